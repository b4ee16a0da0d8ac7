//! Programs that run, and programs that get errors or warnings.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::Failed;

use crate::Outcome;
use crate::case::{Case, expect_contents, expect_status, is_full_run, limited, text};

/// The value of `KORMA_GC_STRESS` for a benchmark, which allocates too much to collect every time.
const BENCHMARK_STRESS: &str = "4096";

/// Builds the case in `folder`, and gives the executable.
fn build(case: &Case, flags: &[&str], folder: &Path) -> Result<PathBuf, Failed> {
    let executable = folder.join("program");
    expect_status(case.korma(&["build"]).args(flags).arg("-o").arg(&executable), 0)?;
    Ok(executable)
}

/// Calls `run` with a command for the case, in a folder of its own: as it is, and then with the
/// collector under `stress`, unless that is `none`.
fn run_twice(
    case: &Case,
    flags: &[&str],
    stress: &str,
    run: impl Fn(Command) -> Outcome,
) -> Outcome {
    let built = tempfile::tempdir()?;
    let executable = build(case, flags, built.path())?;
    for stress in ["", stress].into_iter().filter(|&stress| stress != "none") {
        let (folder, mut command) = (tempfile::tempdir()?, limited(&executable));
        command.current_dir(&folder).env("KORMA_GC_STRESS", stress);
        run(command).map_err(|failed| {
            format!("with KORMA_GC_STRESS={stress}\n{}", failed.message().unwrap_or_default())
        })?;
    }
    Ok(())
}

pub fn runs(case: &Case, flags: &[&str]) -> Outcome {
    runs_under(case, flags, case.header("stress").next().unwrap_or("0"))
}

fn runs_under(case: &Case, flags: &[&str], stress: &str) -> Outcome {
    run_twice(case, flags, stress, |mut command| {
        command.args(case.words("args"));
        command.envs(case.words("env").into_iter().filter_map(|setting| setting.split_once('=')));
        if let Ok(input) = File::open(case.sibling("in")) {
            command.stdin(input);
        }
        let status = case.header("status").next().map_or(Ok(0), str::parse)?;
        let output = expect_status(&mut command, status)?;
        if case.sibling("err").exists() {
            expect_contents(&output.stderr, &case.sibling("err"))?;
        }
        expect_contents(&output.stdout, &case.sibling("out"))
    })
}

pub fn benchmark(case: &Case, flags: &[&str]) -> Outcome {
    if is_full_run() && !flags.contains(&"-O0") {
        return runs_under(case, flags, "none");
    }
    run_twice(case, flags, BENCHMARK_STRESS, |mut command| {
        let output = expect_status(command.env("SCALE", "1"), 0)?;
        expect_contents(&output.stdout, &case.sibling("small.out"))
    })
}

/// `korma check` ends with `status`, and says what the snapshot holds.
pub fn reports(case: &Case, status: i32) -> Outcome {
    let report = text(&expect_status(&mut case.korma(&["check"]), status)?.stderr);
    if report.is_empty() {
        return Err("korma said nothing".into());
    }
    case.snapshot(&report);
    Ok(())
}

/// The first error points to the line that the header names.
pub fn rejected_at_line(case: &Case) -> Outcome {
    let report = text(&expect_status(&mut case.korma(&["check"]), 1)?.stderr);
    let mut lines = report.lines().skip_while(|line| !line.starts_with("error"));
    let place = lines.find(|line| line.contains("-->"));
    if place.and_then(|place| place.split(':').nth(1)) == case.rejected_line() {
        Ok(())
    } else {
        Err(format!("the first error is on another line:\n{report}").into())
    }
}
