//! What a compilation tells its caller.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use korma_syntax::{Diagnostic, SourceMap};

/// Why a job has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The program has errors, which the observer has heard.
    Rejected,
    /// An evaluation ended in a run-time error, which the observer has heard.
    Stopped,
    /// The options make no sense.
    Usage(String),
    /// Something outside the program failed, such as the linker or the disk; or the program is past
    /// a limit of the later stages.
    Environment(String),
    /// korma itself is at fault.
    Internal {
        /// The stage or pass that was running.
        stage: &'static str,
        /// What went wrong there.
        detail: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Rejected => f.write_str("the program has errors"),
            Error::Stopped => f.write_str("the program stopped with an error"),
            Error::Usage(text) | Error::Environment(text) => f.write_str(text),
            Error::Internal { stage, detail } => write!(f, "internal error in `{stage}`: {detail}"),
        }
    }
}

impl std::error::Error for Error {}

/// An error or a warning about the program. It displays as plain text, with source excerpts.
#[derive(Clone)]
pub struct Message {
    pub(crate) diagnostic: Diagnostic,
    pub(crate) sources: Arc<SourceMap>,
}

impl Message {
    /// Whether it stops the compilation.
    pub fn is_error(&self) -> bool {
        self.diagnostic.is_error()
    }

    /// The text, with ANSI colours.
    pub fn coloured(&self) -> String {
        self.diagnostic.render(&self.sources, true)
    }

    /// One line of JSON.
    pub fn json(&self) -> String {
        self.diagnostic.to_json(&self.sources)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.diagnostic.render(&self.sources, false))
    }
}

/// Hears what happens during a compilation. `()` ignores it all.
pub trait Observer: Send {
    /// An error or a warning.
    fn message(&mut self, _message: Message) {}
    /// A stage or a pass begins.
    fn started(&mut self, _stage: &'static str) {}
    /// A stage or a pass has ended.
    fn finished(&mut self, _stage: &'static str, _time: Duration) {}
    /// The program after a pass that the options ask to see.
    fn dump(&mut self, _stage: &'static str, _program: &str) {}
}

impl Observer for () {}

impl Observer for Vec<Message> {
    fn message(&mut self, message: Message) {
        self.push(message);
    }
}

/// What a program is made of.
#[derive(Clone, Debug)]
pub struct Sources {
    /// Every file that was read, in order.
    pub files: Vec<PathBuf>,
    /// A digest of the options, and of the names and texts of all the sources.
    pub fingerprint: u128,
}

impl Sources {
    /// Fails if writing to `output` would destroy one of the files.
    pub fn protect(&self, output: &Path) -> Result<(), Error> {
        let Ok(target) = output.canonicalize() else { return Ok(()) };
        if self.files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == target)) {
            let text = format!("the output `{}` is one of the program's sources", output.display());
            return Err(Error::Usage(text));
        }
        Ok(())
    }
}
