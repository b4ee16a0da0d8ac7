//! Poly/ML, which runs programs as a second opinion.

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::{fs, io};

use super::process::{Printed, limited, printed};

pub fn is_installed() -> bool {
    static IS_INSTALLED: LazyLock<bool> =
        LazyLock::new(|| printed(limited("poly", Path::new(".")).arg("-v")).is_ok());
    *IS_INSTALLED
}

/// The command that runs these pieces of a program in turn. It writes them to `folder`, as `0.sml`,
/// `1.sml` and so on.
pub fn command(pieces: &[&str], folder: &Path) -> io::Result<Command> {
    for (number, piece) in pieces.iter().enumerate() {
        fs::write(folder.join(format!("{number}.sml")), format!("{piece}\n;"))?;
    }
    fs::write(folder.join("poly.sml"), include_str!("poly.sml"))?;
    let mut command = limited("poly", folder);
    command.args(["--script", "poly.sml"]);
    Ok(command)
}

/// Whether its standard error says that it could not compile a correct program, as version 5.7.1
/// cannot some that use reals or large constants.
pub fn has_given_up(errors: &str) -> bool {
    errors.contains("InternalError") || errors.contains("unexpectedly raised while compiling")
}

pub(super) fn run(pieces: &[&str]) -> Printed {
    let folder = tempfile::tempdir()?;
    printed(&mut command(pieces, folder.path())?)
}
