//! `korma run`: builds a program, or finds it built, and then becomes it.

use std::ffi::OsString;
use std::fs::{self, File};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{self, Command};

use korma::{Error, Job};

use super::args::{Compile, MessageFormat};
use super::cache::Cache;
use super::job::{cannot, job};
use super::main_file;
use super::terminal::{Terminal, say};

/// Returns only if the program could not be started.
pub fn run(compile: &Compile, arguments: &[OsString]) -> Result<(), Error> {
    // An open file outlives its name, so the program runs whatever becomes of the cache.
    let executable = executable(compile).inspect_err(|_| advise_on_arguments(compile))?;
    let name = main_file(compile);
    let mut command = Command::new(format!("/proc/self/fd/{}", executable.as_raw_fd()));
    Err(cannot("run", name, &command.arg0(name).args(arguments).exec()))
}

fn advise_on_arguments(compile: &Compile) {
    let is_word = |file: &Path| file.extension().is_none() && file != "-" && !file.exists();
    if compile.message_format == MessageFormat::Text
        && compile.files[1..].iter().any(|file| is_word(file))
    {
        say("help: arguments for the program go after `--`");
    }
}

fn executable(compile: &Compile) -> Result<File, Error> {
    let job = job(compile)?;
    let mut terminal = Terminal::new(compile);
    // What the linker reads is not among the sources; and to inspect a build, there must be one.
    let is_cacheable =
        job.options.link_options.is_empty() && compile.dump.is_empty() && !compile.timings;
    let Some(cache) = is_cacheable.then(|| Cache::open(terminal.style())).flatten() else {
        return build(&job, None, &mut terminal);
    };
    if let Ok(sources) = job.sources(&mut ())
        && let Some((executable, warnings)) = cache.find(&sources)
    {
        warnings.lines().for_each(say);
        return Ok(executable);
    }
    match build(&job, Some(&cache), &mut terminal) {
        // The cache was deleted under the build.
        Err(Error::Environment(_)) if !cache.folder().exists() => {
            terminal.skip_warnings();
            build(&job, None, &mut terminal)
        }
        outcome => outcome,
    }
}

fn build(job: &Job, cache: Option<&Cache>, terminal: &mut Terminal) -> Result<File, Error> {
    let folder = cache.map_or_else(std::env::temp_dir, |cache| cache.folder().into());
    let time = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    let path = folder.join(format!("korma-{}-{time}", process::id()));
    let sources = job.build(&path, terminal)?;
    let executable = File::open(&path).map_err(|error| cannot("read", &path, &error));
    if let Some(cache) = cache {
        cache.store(&sources, &path, terminal.transcript());
    }
    let _ = fs::remove_file(&path);
    executable
}
