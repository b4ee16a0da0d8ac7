//! Runs printed programs: under Poly/ML where it is installed, and otherwise under korma.

use std::fs;
use std::sync::LazyLock;

use libtest_mimic::Failed;

use crate::case::{expect_status, is_full_run, korma, limited, text};

static HAS_POLY: LazyLock<bool> =
    LazyLock::new(|| limited("poly").arg("-v").output().is_ok_and(|done| done.status.success()));

/// What these pieces of a program print, when run in turn with `SCALE=1`.
pub fn run(pieces: &[&str]) -> Result<Vec<u8>, Failed> {
    let folder = tempfile::tempdir()?;
    let names: Vec<String> = (0..pieces.len()).map(|number| format!("{number}.sml")).collect();
    for (name, piece) in names.iter().zip(pieces) {
        fs::write(folder.path().join(name), format!("{piece}\n;"))?;
    }
    if *HAS_POLY {
        let mut poly = limited("poly");
        poly.args(["--script", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/oracle.sml")]);
        let output = poly.current_dir(&folder).env("SCALE", "1").output()?;
        let errors = text(&output.stderr);
        if output.status.success() {
            return Ok(output.stdout);
        }
        // Version 5.7.1 cannot compile some correct programs that use reals.
        if !errors.contains("InternalError") {
            return Err(format!("Poly/ML failed on {errors}\n{}", pieces.join("\n")).into());
        }
    } else if is_full_run() {
        return Err("a full run needs Poly/ML".into());
    }
    let mut build = korma();
    build.current_dir(&folder).args(["build", "-O0", "-o", "program"]).args(names);
    expect_status(&mut build, 0)?;
    let mut program = limited(folder.path().join("program"));
    Ok(expect_status(program.current_dir(&folder).env("SCALE", "1"), 0)?.stdout)
}
