//! Runs compilers and programs.

use std::ffi::OsStr;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

/// A loop soon meets the limit on processor time. That on the clock is far off, since a long run on a
/// busy machine may get little of it.
const LIMITS: &str = r#"ulimit -t 60; exec timeout 1800 "$@""#;

/// What a program has printed, if all has gone well.
pub type Printed = Result<String, Failure>;

#[derive(Debug)]
pub struct Failure {
    pub message: String,
    /// What was printed before it.
    pub output: String,
}

impl Failure {
    /// Whether the two start alike but for numbers, and so may have one cause.
    pub fn is_like(&self, other: &Failure) -> bool {
        let start = |failure: &Failure| -> Vec<u8> {
            failure.message.bytes().filter(u8::is_ascii_alphabetic).take(20).collect()
        };
        start(self) == start(other)
    }

    pub fn is_rejection(&self) -> bool {
        self.message.starts_with("error[")
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure { message: error.to_string(), output: String::new() }
    }
}

/// A command that runs in `folder`, and cannot hang.
pub fn limited(program: impl AsRef<OsStr>, folder: &Path) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", LIMITS, "sh"]).arg(program).current_dir(folder).stdin(Stdio::null());
    command
}

pub fn printed(command: &mut Command) -> Printed {
    let done = command.output()?;
    let [output, errors] = [&done.stdout, &done.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    if done.status.success() {
        return Ok(output.into());
    }
    let errors: String = errors.split_inclusive('\n').take(30).collect();
    Err(Failure {
        message: format!("{errors}it ended with {}", done.status),
        output: output.into(),
    })
}
