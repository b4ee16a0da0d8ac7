//! `korma explain`.

use std::io;
use std::path::PathBuf;

use clap::Args;
use korma::{Error, ExplainFormat, Snapshot};

use super::args::Compile;
use super::guard::Guard;
use super::job::{job, other_inputs};
use super::output;
use super::terminal::{Terminal, wants_colour};

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    compile: Compile,
    /// Say all about the functions of this name, such as `map` or `Queue.map`
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Write the whole report as one web page
    #[arg(long, value_name = "OUT", conflicts_with_all = ["json", "function"])]
    html: Option<PathBuf>,
}

pub fn explain(Explain { compile, function, json, html }: Explain) -> Result<(), Error> {
    let job = job(&compile)?;
    let format = match html {
        Some(_) => ExplainFormat::Html,
        None if json => ExplainFormat::Json,
        None if wants_colour(compile.color, &io::stdout()) => ExplainFormat::Coloured,
        None => ExplainFormat::Text,
    };
    let program = Snapshot::of(&job);
    let guard = Guard { program: &program, others: other_inputs(&compile, &job) };
    output::file(html.as_deref()).map_or(Ok(()), |page| guard.spare_sources(page))?;
    let report = program.explain(format, function.as_deref(), &mut Terminal::new(&compile))?;
    output::write(html.as_deref(), &report)
}
