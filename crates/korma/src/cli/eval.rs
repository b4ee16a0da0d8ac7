//! `korma eval`.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};
use korma::{Error, Evaluation, Order, Show};
use korma_syntax::read_source;

use super::job::cannot;
use super::terminal::Terminal;

#[derive(Args)]
pub struct Eval {
    /// A `.core` file; `-` is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// When operands and bindings of kind V are evaluated
    #[arg(long, value_name = "ORDER", default_value = "value")]
    by: By,
    /// Print each step of the machine
    #[arg(long)]
    trace: bool,
    /// Print the eta-expanded program instead of running it
    #[arg(long, conflicts_with = "trace")]
    expanded: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum By {
    /// At once
    Value,
    /// When first needed
    Need,
    /// Whenever needed
    Name,
}

pub fn eval(Eval { file, by, trace, expanded }: Eval) -> Result<(), Error> {
    let (name, text) = if file == Path::new("-") {
        ("<stdin>".into(), read_source(io::stdin()))
    } else {
        (file.display().to_string(), File::open(&file).and_then(read_source))
    };
    let text = text.map_err(|error| cannot("read", &file, &error))?;
    let order = match by {
        By::Value => Order::Value,
        By::Need => Order::Need,
        By::Name => Order::Name,
    };
    let show = match (trace, expanded) {
        (true, _) => Show::Trace,
        (_, true) => Show::Expanded,
        _ => Show::Outcome,
    };
    Evaluation { name, text, order, show }.run(BufWriter::new(io::stdout()), &mut Terminal::plain())
}
