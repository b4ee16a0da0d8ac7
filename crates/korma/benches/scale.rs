//! Builds large programs at full size and at a tenth, and prints the table of `docs/limits.md`.
//!
//!     cargo bench -p korma --bench scale
//!
//! `KORMA=PATH` measures another `korma` executable.

#[path = "../tests/cli/machine_written.rs"]
mod machine_written;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use machine_written::Program;
use wait4::Wait4;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Each figure is the least of this many builds.
const RUNS: usize = 3;

fn main() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    println!("| Program | Build | Memory | At a tenth | Memory |\n|---|---:|---:|---:|---:|");
    for (full, tenth) in machine_written::programs(1).iter().zip(&machine_written::programs(10)) {
        let [large, small] = [full, tenth].map(|program| cost(program, "a.sml", folder.path()));
        println!("| {} | {} | {} |", full.name, large?, small?);
    }
    let (full, tenth) = (benchmarks(10)?, benchmarks(1)?);
    let [large, small] = [&full, &tenth].map(|program| cost(program, "a.mlb", folder.path()));
    println!("| {} | {} | {} |", full.name, large?, small?);
    Ok(())
}

/// A project that runs every benchmark, each compiled anew for each of the `copies`.
fn benchmarks(copies: usize) -> Outcome<Program> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/acceptance/bench");
    let (mut parts, mut output, mut lines) = (String::new(), String::new(), 0);
    for entry in fs::read_dir(&folder)? {
        let source = entry?.path();
        let file = source.file_name().unwrap_or_default().to_string_lossy();
        if let Some(name) = file.strip_suffix(".sml") {
            let expected = format!("{}.small.out", name.trim_end_matches(".first-order"));
            parts += &format!("local \"{}\" in end\n", source.display());
            output += &fs::read_to_string(folder.join(expected))?;
            lines += fs::read_to_string(&source)?.lines().count();
        }
    }
    Ok(Program {
        name: format!("The benchmarks {copies} times over, {} lines", copies * lines),
        text: format!("$(SML_LIB)/basis/basis.mlb\n{}", parts.repeat(copies)),
        output: output.repeat(copies),
    })
}

/// The processor time and the peak memory of a build, with the linker's, as two cells.
fn cost(program: &Program, file: &str, folder: &Path) -> Outcome<String> {
    fs::write(folder.join(file), &program.text)?;
    let mut korma =
        Command::new(std::env::var_os("KORMA").unwrap_or(env!("CARGO_BIN_EXE_korma").into()));
    korma.arg("build").arg(folder.join(file)).stderr(Stdio::null());
    let (mut seconds, mut bytes) = (f64::MAX, u64::MAX);
    for _ in 0..RUNS {
        let usage = korma.spawn()?.wait4()?;
        if !usage.status.success() {
            return Err(format!("{}: korma ended with {}", program.name, usage.status).into());
        }
        seconds = seconds.min((usage.rusage.utime + usage.rusage.stime).as_secs_f64());
        bytes = bytes.min(usage.rusage.maxrss);
    }
    if Command::new(folder.join("a")).env("SCALE", "1").output()?.stdout
        != program.output.as_bytes()
    {
        return Err(format!("{}: the output is wrong", program.name).into());
    }
    Ok(format!("{seconds:.2} s | {} MB", bytes >> 20))
}
