//! Races korma against MLton and Poly/ML, and prints the tables of `docs/performance.md`.
//!
//!     cargo bench -p korma                      # against the peers that are installed
//!     cargo bench -p korma -- --passes          # what each pass contributes
//!     cargo bench -p korma -- streams regex     # only programs with these in their names
//!
//! `KORMA=PATH` races another `korma` executable.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Parser;
use wait4::Wait4;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Less than this is the noise of starting a process, and counts as this.
const MEMORY_FLOOR_MB: f64 = 16.0;

/// Passes that are disabled together.
const PASS_GROUPS: [&[&str]; 5] =
    [&["arity", "saturate"], &["uncurry-wrap"], &["specialize"], &["lift"], &["flatten"]];

#[derive(Parser)]
struct Arguments {
    /// Compare korma with itself, with each pass disabled in turn.
    #[arg(long)]
    passes: bool,
    /// Take the best of this many alternating runs.
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Race only the programs whose names contain one of these.
    names: Vec<String>,
    /// Cargo passes it to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

struct Program {
    name: String,
    source: PathBuf,
    expected: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Cost {
    /// Of all threads and child processes, in user and system mode.
    seconds: f64,
    megabytes: f64,
}

/// A program that is ready to run, with what it cost to compile.
struct Entrant {
    command: Command,
    compile_seconds: f64,
}

fn main() -> Outcome<()> {
    let arguments = Arguments::parse();
    let programs = find_programs(&arguments.names)?;
    let folder = tempfile::tempdir()?;
    if arguments.passes {
        compare_passes(&programs, folder.path(), arguments.runs)
    } else {
        compare_peers(&programs, folder.path(), arguments.runs)
    }
}

fn find_programs(filters: &[String]) -> Outcome<Vec<Program>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/acceptance/bench");
    let mut programs = Vec::new();
    for entry in fs::read_dir(&folder)? {
        let source = entry?.path();
        let file = source.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if let Some(name) = file.strip_suffix(".sml")
            && (filters.is_empty() || filters.iter().any(|filter| name.contains(filter)))
        {
            let output = folder.join(format!("{}.out", name.trim_end_matches(".first-order")));
            programs.push(Program { name: name.to_owned(), source, expected: fs::read(output)? });
        }
    }
    programs.sort_by(|a, b| a.name.cmp(&b.name));
    if programs.is_empty() { Err("no program has such a name".into()) } else { Ok(programs) }
}

/// Runs `command`, and gives its cost and its output.
fn measure(command: &mut Command) -> Outcome<(Cost, Vec<u8>)> {
    let output = tempfile::NamedTempFile::new()?;
    command.stdin(Stdio::null()).stdout(output.reopen()?).stderr(Stdio::null());
    let usage = command.env_remove("SCALE").spawn()?.wait4()?;
    if !usage.status.success() {
        return Err(format!("{command:?} ended with {}", usage.status).into());
    }
    let seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
    let megabytes = MEMORY_FLOOR_MB.max(usage.rusage.maxrss as f64 / f64::from(1 << 20));
    Ok((Cost { seconds, megabytes }, fs::read(output)?))
}

fn compile(compiler: &mut Command, executable: &Path) -> Outcome<Entrant> {
    Ok(Entrant { command: Command::new(executable), compile_seconds: measure(compiler)?.0.seconds })
}

fn with_korma(program: &Program, folder: &Path, disabled: &[&str]) -> Outcome<Entrant> {
    let executable = folder.join(format!("korma{}", disabled.concat()));
    let mut korma =
        Command::new(std::env::var_os("KORMA").unwrap_or(env!("CARGO_BIN_EXE_korma").into()));
    korma.arg("build").arg(&program.source).arg("-o").arg(&executable);
    compile(korma.args(disabled.iter().flat_map(|pass| ["--disable", pass])), &executable)
}

fn with_mlton(program: &Program, folder: &Path) -> Outcome<Entrant> {
    let executable = folder.join("mlton");
    let mut mlton = Command::new("mlton");
    mlton.args(["-default-type", "int64", "-default-type", "word64", "-output"]);
    compile(mlton.arg(&executable).arg(&program.source), &executable)
}

/// It compiles as it runs, which takes a few hundredths of a second.
fn with_poly(program: &Program) -> Entrant {
    let mut command = Command::new("poly");
    command.arg("--script").arg(&program.source);
    Entrant { command, compile_seconds: 0.0 }
}

/// The best cost of each entrant, or nothing for one that fails or prints something else.
fn race(program: &Program, entrants: &mut [Entrant], runs: u32) -> Vec<Option<Cost>> {
    let mut costs: Vec<Vec<Option<Cost>>> = vec![Vec::new(); entrants.len()];
    for _ in 0..runs {
        for (entrant, costs) in entrants.iter_mut().zip(&mut costs) {
            let run = measure(&mut entrant.command).ok();
            costs.push(run.filter(|(_, output)| *output == program.expected).map(|run| run.0));
        }
    }
    let best = |costs: Vec<Option<Cost>>| {
        let costs: Vec<Cost> = costs.into_iter().collect::<Option<_>>()?;
        costs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds))
    };
    costs.into_iter().map(best).collect()
}

fn geometric_mean(ratios: impl Iterator<Item = f64>) -> Option<f64> {
    let logs: Vec<f64> = ratios.map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

/// Prints a row for each program as `row` gives it, and then the geometric means.
fn table(
    programs: &[Program],
    headings: &[String],
    mut row: impl FnMut(&Program) -> Outcome<Vec<Option<f64>>>,
) -> Outcome<()> {
    let print = |name: &str, cells: &[Option<f64>]| {
        let cell = |cell: &Option<f64>| match *cell {
            Some(figure) if figure < 0.1 => format!(" {figure:.3} |"),
            Some(figure) => format!(" {figure:.2} |"),
            None => " – |".to_owned(),
        };
        println!("| {name} |{}", cells.iter().map(cell).collect::<String>());
    };
    println!("| Program | {} |\n|---|{}", headings.join(" | "), "--:|".repeat(headings.len()));
    let mut rows = Vec::new();
    for program in programs {
        rows.push(row(program)?);
        print(&program.name, &rows[rows.len() - 1]);
    }
    let mean = |column: usize| geometric_mean(rows.iter().filter_map(|row| row[column]));
    print("**Geometric mean**", &(0..headings.len()).map(mean).collect::<Vec<Option<f64>>>());
    Ok(())
}

fn wrong_result(program: &Program) -> Box<dyn Error> {
    format!("under korma, {} fails or prints a wrong result", program.name).into()
}

fn compare_peers(programs: &[Program], folder: &Path, runs: u32) -> Outcome<()> {
    let has_mlton = Command::new("mlton").output().is_ok();
    let headings =
        ["korma (s)", "Run / MLton", "Run / Poly/ML", "Memory / MLton", "Compile / MLton"];
    table(programs, &headings.map(str::to_owned), |program| {
        let mut entrants = vec![with_korma(program, folder, &[])?, with_poly(program)];
        entrants.extend(has_mlton.then(|| with_mlton(program, folder)).transpose()?);
        let costs = race(program, &mut entrants, runs);
        let korma = costs[0].ok_or_else(|| wrong_result(program))?;
        let (poly, mlton) = (costs[1], costs.get(2).copied().flatten());
        Ok(vec![
            Some(korma.seconds),
            mlton.map(|mlton| korma.seconds / mlton.seconds),
            poly.map(|poly| korma.seconds / poly.seconds),
            mlton.map(|mlton| korma.megabytes / mlton.megabytes),
            entrants.get(2).map(|mlton| entrants[0].compile_seconds / mlton.compile_seconds),
        ])
    })
}

fn compare_passes(programs: &[Program], folder: &Path, runs: u32) -> Outcome<()> {
    let headings = PASS_GROUPS.map(|group| format!("Without `{}`", group.join("`, `")));
    table(programs, &headings, |program| {
        let builds = [&[][..]].into_iter().chain(PASS_GROUPS);
        let entrants = builds.map(|disabled| with_korma(program, folder, disabled));
        let costs = race(program, &mut entrants.collect::<Outcome<Vec<Entrant>>>()?, runs);
        let costs: Vec<Cost> =
            costs.into_iter().collect::<Option<_>>().ok_or_else(|| wrong_result(program))?;
        Ok(costs[1..].iter().map(|cost| Some(cost.seconds / costs[0].seconds)).collect())
    })
}
