//! Running a program of the calculus with extensional types.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use korma_calculus::Program;
use korma_syntax::{SourceMap, describe_io_error};

use super::{Driver, with_driver};
use crate::{Error, Job, Observer};

/// A program in System F with extensional types, and what to do with it.
#[derive(Clone, Debug)]
pub struct Evaluation {
    /// What messages call it.
    pub name: String,
    /// The source, as in a `.core` file.
    pub text: String,
    /// Which machine runs it.
    pub order: Order,
    /// What to write.
    pub show: Show,
}

/// When an [`Evaluation`] computes operands and bindings of kind V.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// At once.
    Value,
    /// When first needed.
    Need,
    /// Whenever needed.
    Name,
}

/// What an [`Evaluation`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Show {
    /// The value, then the number of ticks.
    Outcome,
    /// Each step of the machine, then the outcome.
    Trace,
    /// The eta-expanded program, which is not run.
    Expanded,
}

impl Evaluation {
    /// Checks, expands and runs the program.
    pub fn run(&self, out: impl Write + Send, observer: &mut dyn Observer) -> Result<(), Error> {
        let out = Mutex::new(out);
        with_driver(&Job::default(), observer, |driver| {
            driver.evaluate(self, &mut *out.lock().unwrap_or_else(PoisonError::into_inner))
        })
    }
}

impl Driver<'_> {
    fn evaluate(&mut self, evaluation: &Evaluation, out: &mut dyn Write) -> Result<(), Error> {
        let mut sources = SourceMap::default();
        let file = sources.add(&evaluation.name, evaluation.text.clone());
        let sources = Arc::new(sources);
        let program = self.timed("parse", || Program::parse(&file)).map_err(|error| {
            self.tell(vec![*error], &sources);
            Error::Rejected
        })?;
        let order = match evaluation.order {
            Order::Value => korma_calculus::Order::Value,
            Order::Need => korma_calculus::Order::Need,
            Order::Name => korma_calculus::Order::Name,
        };
        let expanded = self.timed("expand", || program.expand(order));
        if evaluation.show == Show::Expanded {
            return written(writeln!(out, "{expanded}").and_then(|()| out.flush()));
        }

        let mut traced = Ok(());
        let mut trace = |step: &str| {
            traced = writeln!(out, "{step}");
            traced.is_ok()
        };
        let trace = (evaluation.show == Show::Trace).then_some(&mut trace as _);
        let outcome = self.timed("eval", || expanded.run(trace));
        if let Err(error) = traced.and_then(|()| out.flush()) {
            return written(Err(error));
        }
        let outcome = outcome.map_err(|error| {
            self.tell(vec![*error], &sources);
            Error::Stopped
        })?;
        written(writeln!(out, "{outcome}").and_then(|()| out.flush()))
    }
}

fn written(result: io::Result<()>) -> Result<(), Error> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Environment(
            format!("cannot write the result: {}", describe_io_error(&error)),
        )),
        _ => Ok(()),
    }
}
