//! `korma run`: builds a program, then becomes it.

use std::ffi::OsString;
use std::fs::File;
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::process::Command;

use korma::Error;

use super::args::Compile;
use super::job::{cannot, job};
use super::main_file;
use super::terminal::Terminal;

/// Returns only if the program could not be started.
pub fn run(compile: &Compile, arguments: &[OsString]) -> Result<(), Error> {
    let job = job(compile)?;
    let folder =
        tempfile::tempdir().map_err(|error| cannot("write in", &std::env::temp_dir(), &error))?;
    let path = folder.path().join("program");
    job.build(&path, &mut Terminal::new(compile))?;
    // An open file outlives its name, so nothing is left to clean up.
    let file = File::open(&path).map_err(|error| cannot("run", &path, &error))?;
    drop(folder);
    let mut command = Command::new(format!("/proc/self/fd/{}", file.as_raw_fd()));
    Err(cannot("run", &path, &command.arg0(main_file(compile)).args(arguments).exec()))
}
