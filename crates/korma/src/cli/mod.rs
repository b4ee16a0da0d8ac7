//! The commands, and their exit statuses.

mod args;
mod cache;
mod completions;
mod eval;
mod explain;
mod guard;
mod interrupt;
mod job;
mod make;
mod manual;
mod mlton;
mod output;
mod progress;
mod run;
mod terminal;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use korma::{Error, Snapshot};

use self::args::{Cli, Command, Compile};
use self::guard::Guard;
use self::job::job;
use self::terminal::Terminal;

pub fn main() -> ExitCode {
    terminal::quiet_panics();
    interrupt::catch_file_size_limit();
    let outcome = mlton::translate(std::env::args_os().collect())
        .and_then(|arguments| execute(Cli::read(arguments).command));
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    terminal::explain(&error);
    ExitCode::from(match error {
        Error::Rejected | Error::Environment(_) => 1,
        Error::Usage(_) | Error::Stopped => 2,
        Error::Internal { .. } => 70,
    })
}

fn execute(command: Command) -> Result<(), Error> {
    match command {
        Command::Run { compile, arguments } => run::run(&compile, &arguments),
        Command::Build { compile, output, dep_file } => build(&compile, output, dep_file),
        Command::Check { compile } => job(&compile)?.check(&mut Terminal::new(&compile)),
        Command::Transform { compile, passes, keep_interface, untyped, output } => {
            let mut job = job(&compile)?;
            job.options.keep_interface = keep_interface;
            job.options.untyped = untyped;
            let passes: Vec<&str> = passes.iter().map(String::as_str).collect();
            let program = Snapshot::of(&job);
            let guard = Guard { program: &program, others: job::other_inputs(&compile, &job) };
            output::file(output.as_deref()).map_or(Ok(()), |path| guard.spare_inputs(path))?;
            let text = program.transform(&passes, &mut Terminal::new(&compile))?;
            output::write(output.as_deref(), &text)
        }
        Command::Explain(arguments) => explain::explain(arguments),
        Command::Eval(arguments) => eval::eval(arguments),
        Command::Completions { shell } => output::write(None, &completions::script(shell)),
        Command::Manual => output::write(None, &manual::page()),
        Command::Files { compile } => {
            let sources = job(&compile)?.sources(&mut Terminal::new(&compile))?;
            let lines: String =
                sources.files.iter().map(|file| format!("{}\n", file.display())).collect();
            output::write(None, &lines)
        }
    }
}

fn build(compile: &Compile, output: Option<PathBuf>, rule: Option<PathBuf>) -> Result<(), Error> {
    let job = job(compile)?;
    let output = output.map_or_else(|| default_output(compile), Ok)?;
    if output == Path::new("-") {
        let text = "an executable cannot go to standard output; for a file of that name, say `./-`";
        return Err(Error::Usage(text.into()));
    }
    let program = Snapshot::of(&job);
    let guard = Guard { program: &program, others: job::other_inputs(compile, &job) };
    guard.before_build(&output)?;
    if let Some(rule) = output::file(rule.as_deref()) {
        guard.spare_sources(rule)?;
        guard::keep_apart(&output, rule)?;
    }
    let mut files = program.build(&output, &mut Terminal::new(compile))?.files;
    files.extend(guard.others.files);
    rule.map_or(Ok(()), |path| output::write(Some(&path), &make::rule(&output, &files)))
}

/// The last file of Standard ML, which names the program.
fn main_file(compile: &Compile) -> &Path {
    compile.files.iter().rfind(|file| !job::is_foreign(file)).unwrap_or(&compile.files[0])
}

fn default_output(compile: &Compile) -> Result<PathBuf, Error> {
    let file = main_file(compile);
    if file.extension().is_none() && (file.is_file() || file == Path::new("-")) {
        return Err(Error::Usage("say where to write the executable, with `-o OUT`".into()));
    }
    Ok(file.with_extension(""))
}
