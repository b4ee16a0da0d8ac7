//! Runs printed programs: under Poly/ML where it is installed, and otherwise under korma.

use std::fs;

use korma_generator::differential::poly;
use libtest_mimic::Failed;

use crate::case::{expect_status, is_full_run, korma, limited, text};

/// What these pieces of a program print, when run in turn with `SCALE=1`.
pub fn run(pieces: &[&str]) -> Result<Vec<u8>, Failed> {
    let folder = tempfile::tempdir()?;
    if poly::is_installed() {
        let output = poly::command(pieces, folder.path())?.env("SCALE", "1").output()?;
        let errors = text(&output.stderr);
        if output.status.success() {
            return Ok(output.stdout);
        }
        if !poly::has_given_up(&errors) {
            return Err(format!("Poly/ML failed on {errors}\n{}", pieces.join("\n")).into());
        }
    } else if is_full_run() {
        return Err("a full run needs Poly/ML".into());
    }
    fs::write(folder.path().join("program.sml"), pieces.join("\n;\n"))?;
    let mut build = korma();
    build.current_dir(&folder).args(["build", "-O0", "program.sml"]);
    expect_status(&mut build, 0)?;
    let mut program = limited(folder.path().join("program"));
    Ok(expect_status(program.current_dir(&folder).env("SCALE", "1"), 0)?.stdout)
}
