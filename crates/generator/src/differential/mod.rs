//! A generated program prints the same however it is compiled.
//!
//! Starting the compiler and linking cost more than a program does, so a [`Batch`] of programs goes
//! into each executable. `-O0` is the reference for the other modes, and is itself compared with
//! Poly/ML where the programs are portable.

mod batch;
mod compiler;
pub mod poly;
mod process;
mod referee;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

pub use self::batch::{BLOCK, Batch};
pub use self::compiler::Compiler;
use self::compiler::Mode;
use self::process::{Failure, Printed};
use crate::program::OUTPUT_HEADING;

/// The most programs that are shrunk as one. Each step compiles them all.
const MAX_SHRUNK: u64 = 4;

/// How many programs have come through each mode.
#[derive(Default)]
pub struct Tally(BTreeMap<String, u64>);

impl Tally {
    fn count(&mut self, what: impl Into<String>, amount: u64) {
        *self.0.entry(what.into()).or_default() += amount;
    }

    pub fn add(&mut self, other: Tally) {
        other.0.into_iter().for_each(|(what, amount)| self.count(what, amount));
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(what, amount)| writeln!(f, "{amount:>10}  {what}"))
    }
}

/// A mode that has failed on some programs, or made them print something else.
pub struct Fault {
    batch: Batch,
    mode: Mode,
    failure: Failure,
    /// The first program that shows it, if the output tells.
    seed: Option<u64>,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "fault in seeds {:?}", self.batch.seeds)?;
        self.seed.iter().try_for_each(|seed| write!(f, ", first in {seed}"))?;
        let flags = self.batch.flags().join(" ");
        write!(f, ", under `{}` {flags}\n{}", self.mode, self.failure.message)
    }
}

/// The output of each program, which starts with its seed.
fn sections(output: &str) -> impl Iterator<Item = &str> + Clone {
    output.split(OUTPUT_HEADING).skip(1)
}

fn seed_of(section: &str) -> Option<u64> {
    section.lines().next()?.parse().ok()
}

/// `found`, if it is what is `expected`. Otherwise a failure whose output ends with the first
/// program that differs.
fn agreeing(found: Printed, expected: &str) -> Printed {
    let (output, failure) = match found {
        Ok(output) if output == expected => return Ok(output),
        Ok(output) => (output, None),
        Err(failure) => (failure.output.clone(), Some(failure)),
    };
    let difference = sections(&output).zip(sections(expected)).find(|(a, b)| a != b);
    let (found, expected) = difference.unwrap_or((&output, expected));
    let message = match failure {
        Some(failure) => failure.message,
        None => format!("the output differs: it is {found:?}, not {expected:?}"),
    };
    Err(Failure { message, output: format!("{OUTPUT_HEADING}{found}") })
}

impl Batch {
    /// Runs the programs in each mode that is due.
    pub fn compare(&self, compiler: &Compiler) -> Result<Tally, Box<Fault>> {
        let (sample, mut tally) = (self.sample(), Tally::default());
        let (source, programs) = (sample.text(), self.seeds.end - self.seeds.start);
        let fault = |mode: &Mode, failure: Failure| {
            let seed = sections(&failure.output).last().and_then(seed_of);
            Box::new(Fault { batch: self.clone(), mode: mode.clone(), failure, seed })
        };
        let (reference, others) = (self.reference(), self.modes(compiler));
        let expected = compiler.run(self, &reference, source).map_err(|f| fault(&reference, f))?;
        for mode in &others {
            if let Mode::Peer = mode {
                tally.add(referee::compare(source, &expected).map_err(|f| fault(mode, f))?);
            } else {
                agreeing(compiler.run(self, mode, source), &expected)
                    .map_err(|f| fault(mode, f))?;
            }
        }
        for mode in others.iter().chain([&reference]) {
            mode.labels().into_iter().for_each(|label| tally.count(label, programs));
        }
        tally.count(format!("programs, {}", self.dialect()), programs);
        tally.count("programs", programs);
        tally.count("bytes of source", source.len() as u64);
        tally.count("lines of source", source.lines().count() as u64);
        Ok(tally)
    }
}

impl Fault {
    /// A small program that shows the fault, and what it shows.
    pub fn shrunk(&self, compiler: &Compiler) -> String {
        let recurrence = |source: &str| {
            let failure = self.attempt(compiler, source)?.err()?;
            failure.is_like(&self.failure).then_some(failure)
        };
        let sample = |seeds: &Range<u64>| Batch { seeds: seeds.clone(), ..self.batch }.sample();
        let mut seeds = self.batch.seeds.clone();
        let mut suspect = self.seed.map(|seed| seed..seed + 1);
        while seeds.end - seeds.start > 1 {
            let middle = seeds.start.midpoint(seeds.end);
            let mut parts =
                suspect.take().into_iter().chain([seeds.start..middle, middle..seeds.end]);
            match parts.find(|part| recurrence(sample(part).text()).is_some()) {
                Some(part) => seeds = part,
                None => break,
            }
        }
        let mut small = sample(&seeds);
        if recurrence(small.text()).is_none() {
            return "It does not recur.".into();
        }
        if seeds.end - seeds.start > MAX_SHRUNK {
            return format!(
                "It takes the programs {seeds:?} together, which are too many to shrink."
            );
        }
        // A program that the compiler rejects would shrink to any ill-typed text.
        if !self.failure.is_rejection() || self.mode != self.batch.reference() {
            small = small.shrink(|source| recurrence(source).is_some());
        }
        let message = recurrence(small.text()).map(|failure| failure.message).unwrap_or_default();
        format!("It shrinks to\n\n{}\n{message}", small.text())
    }

    /// How `source` fares in the faulty mode; nothing if there is no reference to compare with.
    fn attempt(&self, compiler: &Compiler, source: &str) -> Option<Result<(), Failure>> {
        let reference = self.batch.reference();
        let expected = compiler.run(&self.batch, &reference, source);
        Some(match &self.mode {
            mode if *mode == reference => expected.map(drop),
            Mode::Peer => referee::compare(source, &expected.ok()?).map(drop),
            mode => {
                let expected = expected.ok()?;
                agreeing(compiler.run(&self.batch, mode, source), &expected).map(drop)
            }
        })
    }
}

#[test]
fn a_difference_names_the_first_program_that_shows_it() {
    let expected = "program 1\n5\nprogram 2\n6\nprogram 3\n7\n";
    assert!(agreeing(Ok(expected.into()), expected).is_ok());
    let first_seed = |found: &str| {
        let failure = agreeing(Ok(found.into()), expected).expect_err("they differ");
        sections(&failure.output).last().and_then(seed_of)
    };
    assert_eq!(first_seed("program 1\n5\nprogram 2\n0\nprogram 3\n0\n"), Some(2));
    assert_eq!(first_seed("program 1\n5\n"), Some(1));
}
