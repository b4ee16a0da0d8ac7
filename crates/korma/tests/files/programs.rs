//! Programs that run, and programs that get errors or warnings.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use libtest_mimic::Failed;

use crate::Outcome;
use crate::case::{Case, expect_contents, expect_status, is_full_run, limited, text};

/// Builds the case in `folder`, and gives the command that runs it there.
fn build(case: &Case, flags: &[&str], folder: &Path) -> Result<Command, Failed> {
    let executable = folder.join("program");
    expect_status(case.korma(&["build"]).args(flags).arg("-o").arg(&executable), 0)?;
    let mut command = limited(executable);
    command.current_dir(folder);
    Ok(command)
}

pub fn runs(case: &Case, flags: &[&str]) -> Outcome {
    let folder = tempfile::tempdir()?;
    let mut command = build(case, flags, folder.path())?;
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
}

pub fn benchmark(case: &Case, flags: &[&str]) -> Outcome {
    if is_full_run() && !flags.contains(&"-O0") {
        return runs(case, flags);
    }
    let folder = tempfile::tempdir()?;
    let output = expect_status(build(case, flags, folder.path())?.env("SCALE", "1"), 0)?;
    expect_contents(&output.stdout, &case.sibling("small.out"))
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
