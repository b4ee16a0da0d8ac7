//! `korma run`: builds a program, or finds it built, and then becomes it.

use std::ffi::OsString;
use std::fs::{self, File};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Command};

use korma::{Error, Snapshot};

use super::args::{Compile, MessageFormat};
use super::cache::Cache;
use super::job::{cannot, job};
use super::main_file;
use super::terminal::{Terminal, say};

/// Returns only if the program could not be started.
pub fn run(compile: &Compile, arguments: &[OsString]) -> Result<(), Error> {
    let job = job(compile).inspect_err(|_| advise_on_arguments(compile))?;
    let program = Snapshot::of(&job);
    let mut terminal = Terminal::new(compile);
    // What the linker reads is not among the sources; and to inspect a build, there must be one.
    let is_cacheable =
        job.options.link_options.is_empty() && compile.dump.is_empty() && !compile.timings;
    if let Some(cache) = is_cacheable.then(|| Cache::open(terminal.style())).flatten() {
        match cached(&program, &cache, terminal) {
            // If this returns, the cache may lie where nothing can be executed.
            Ok(executable) => _ = start(&executable, compile, arguments),
            // The cache was deleted under the build.
            Err(Error::Environment(_)) if !cache.folder().exists() => {}
            Err(error) => {
                advise_on_arguments(compile);
                return Err(error);
            }
        }
        terminal = Terminal::new(compile);
        terminal.skip_warnings();
    }
    let executable =
        build(&program, None, terminal).inspect_err(|_| advise_on_arguments(compile))?;
    let error = start(&executable, compile, arguments);
    Err(cannot("run a program from", &folder(None), &error))
}

/// An open file outlives its name, so the program runs whatever becomes of the cache.
fn start(executable: &File, compile: &Compile, arguments: &[OsString]) -> std::io::Error {
    let mut command = Command::new(format!("/proc/self/fd/{}", executable.as_raw_fd()));
    command.arg0(main_file(compile)).args(arguments).exec()
}

fn advise_on_arguments(compile: &Compile) {
    let is_word = |file: &Path| file.extension().is_none() && file != "-" && !file.exists();
    if compile.message_format == MessageFormat::Text
        && compile.files[1..].iter().any(|file| is_word(file))
    {
        say("help: arguments for the program go after `--`");
    }
}

fn cached(program: &Snapshot, cache: &Cache, terminal: Terminal) -> Result<File, Error> {
    if let Ok(sources) = program.sources(&mut ())
        && let Some((executable, warnings)) = cache.find(&sources)
    {
        warnings.lines().for_each(say);
        return Ok(executable);
    }
    build(program, Some(cache), terminal)
}

fn folder(cache: Option<&Cache>) -> PathBuf {
    cache.map_or_else(std::env::temp_dir, |cache| cache.folder().into())
}

/// It takes the terminal, which must have had its last word before the program starts.
fn build(program: &Snapshot, cache: Option<&Cache>, mut terminal: Terminal) -> Result<File, Error> {
    let time = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    let path = folder(cache).join(format!("korma-{}-{time}", process::id()));
    let sources = program.build(&path, &mut terminal)?;
    let executable = File::open(&path).map_err(|error| cannot("read", &path, &error));
    if let Some(cache) = cache {
        cache.store(&sources, &path, terminal.transcript());
    }
    let _ = fs::remove_file(&path);
    executable
}
