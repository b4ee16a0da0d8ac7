//! The differential test at length. `docs/testing.md` describes it.

use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use korma_generator::differential::{BLOCK, Batch, Compiler, Tally, poly};

/// Checks that generated programs print the same however they are compiled
#[derive(Parser)]
struct Arguments {
    /// The seeds of the programs, as FIRST..END
    #[arg(value_parser = range)]
    seeds: Range<u64>,
    /// The compiler to test
    #[arg(long, default_value = "target/release/korma")]
    korma: PathBuf,
    /// How many programs share an executable
    #[arg(long, default_value_t = BLOCK, value_parser = clap::value_parser!(u64).range(1..=BLOCK))]
    batch: u64,
    /// Try every disabled pass and every pass of `transform` on each program, not one in turn
    #[arg(long)]
    every_mode: bool,
    /// Go on after a fault, and do not shrink it
    #[arg(long)]
    keep_going: bool,
    /// Only print the programs
    #[arg(long)]
    print: bool,
}

fn range(text: &str) -> Result<Range<u64>, &'static str> {
    let bounds = text.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    bounds.filter(|seeds| !seeds.is_empty()).ok_or("write FIRST..END, as in 0..1000")
}

fn main() -> Result<ExitCode, String> {
    let arguments = Arguments::parse();
    let batches = Batch::split(arguments.seeds, arguments.batch, arguments.every_mode);
    if arguments.print {
        batches.for_each(|batch| print!("{}", batch.sample().text()));
        return Ok(ExitCode::SUCCESS);
    }
    if !poly::is_installed() {
        eprintln!("warning: `poly` is not installed, so korma is compared only with itself");
    }
    let compiler = Compiler::new(&arguments.korma)?;
    let (mut tally, mut status) = (Tally::default(), ExitCode::SUCCESS);
    for batch in batches {
        match batch.compare(&compiler) {
            Ok(done) => {
                println!("seeds {:?} agree", batch.seeds);
                tally.add(done);
            }
            Err(fault) => {
                status = ExitCode::FAILURE;
                println!("{fault}");
                if !arguments.keep_going {
                    println!("{}", fault.shrunk(&compiler));
                    break;
                }
            }
        }
    }
    print!("\nIn the batches that agree:\n{tally}");
    Ok(status)
}
