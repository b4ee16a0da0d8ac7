//! A test file, and the running of commands on it.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use libtest_mimic::Failed;

use crate::Outcome;

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests")
}

/// Whether to run the benchmarks at full size, and to insist on Poly/ML.
pub fn is_full_run() -> bool {
    std::env::var_os("KORMA_TEST_FULL").is_some()
}

pub struct Case {
    pub path: PathBuf,
    pub source: String,
}

impl Case {
    pub fn read(path: &Path) -> Case {
        let bytes = fs::read(path).expect("the test is readable");
        Case { path: path.into(), source: String::from_utf8_lossy(&bytes).into_owned() }
    }

    pub fn name(&self) -> String {
        let relative = self.path.strip_prefix(root()).expect("cases lie under tests/");
        relative.with_extension("").display().to_string()
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().expect("a case is in a folder")
    }

    /// The values of the lines `field: value` in the comment that opens the file.
    pub fn header(&self, field: &str) -> impl Iterator<Item = &str> {
        let comment = self.source.strip_prefix("(*").and_then(|rest| rest.split("*)").next());
        let lines = comment.unwrap_or_default().lines();
        lines.filter_map(move |line| {
            Some(line.trim().strip_prefix(field)?.strip_prefix(':')?.trim())
        })
    }

    /// The words of a header field. Single quotes hold a word together.
    pub fn words(&self, field: &str) -> Vec<&str> {
        let pieces = self.header(field).flat_map(|line| line.split('\'').enumerate());
        let split = |(index, piece)| match index % 2 {
            0 => str::split_whitespace(piece).collect(),
            _ => vec![piece],
        };
        pieces.flat_map(split).collect()
    }

    pub fn rejected_line(&self) -> Option<&str> {
        self.header("rejected").next()?.strip_prefix("line ")
    }

    /// The file with another suffix. A variant such as `x.first-order.sml` shares those of `x`.
    pub fn sibling(&self, suffix: &str) -> PathBuf {
        self.path.with_extension("").with_extension(suffix)
    }

    /// `korma ARGUMENTS FLAGS FILE`, in the folder of the case.
    pub fn korma(&self, arguments: &[&str]) -> Command {
        let mut command = korma();
        command.current_dir(self.folder()).args(arguments).args(self.words("flags"));
        command.arg(self.path.file_name().expect("a case is a file"));
        command
    }

    /// Compares `output`, under the source, with the `.snap` file beside the case.
    pub fn snapshot(&self, output: &str) {
        let mut settings = insta::Settings::new();
        settings.set_snapshot_path(self.folder());
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        let name = self.path.file_stem().expect("a case is a file").display().to_string();
        let text = format!("{}\n(* korma says *)\n{output}", self.source);
        settings.bind(|| insta::assert_snapshot!(name, text));
    }
}

/// The compiler under test: this build's, or the one that `KORMA` names.
pub fn korma_path() -> OsString {
    std::env::var_os("KORMA").unwrap_or(env!("CARGO_BIN_EXE_korma").into())
}

pub fn korma() -> Command {
    limited(korma_path())
}

/// A command that cannot hang the tests.
pub fn limited(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("timeout");
    command.arg("300").arg(program).stdin(Stdio::null());
    command.env_remove("CLICOLOR_FORCE").env_remove("SCALE");
    command
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// Runs a command that must end with `status`.
pub fn expect_status(command: &mut Command, status: i32) -> Result<Output, Failed> {
    let output = command.output()?;
    if output.status.code() == Some(status) {
        return Ok(output);
    }
    let (found, errors) = (output.status, text(&output.stderr));
    Err(format!("{command:?}\nended with {found}, not {status}\n{errors}").into())
}

/// Compares what was printed with a file, and names the first line that differs.
pub fn expect_contents(found: &[u8], file: &Path) -> Outcome {
    let expected = fs::read(file).map_err(|error| format!("{}: {error}", file.display()))?;
    if found == expected {
        return Ok(());
    }
    let same = found.iter().zip(&expected).take_while(|(left, right)| left == right).count();
    let index = found[..same].iter().filter(|&&byte| byte == b'\n').count();
    let line = |bytes: &[u8]| bytes.split_inclusive(|&byte| byte == b'\n').nth(index).map(text);
    let (place, expected, found) = (file.display(), line(&expected), line(found));
    Err(format!("{place}:{}\nexpected {expected:?}\n   found {found:?}", index + 1).into())
}
