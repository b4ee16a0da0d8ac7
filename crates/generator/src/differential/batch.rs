//! Which programs run in which modes. All follows from the seeds, so a run can go on where another
//! has stopped.

use std::ops::Range;

use super::compiler::{Compiler, Mode};
use super::poly;
use crate::{Options, Sample, generate};

/// The seeds in a block of this many have one dialect, and may share an executable.
pub const BLOCK: u64 = 100;

/// The most declarations of a program. The time of a run is in proportion.
const DECLARATIONS: usize = 3;

/// The dialects repeat after this many blocks.
const DIALECTS: usize = 7;

/// The values of `KORMA_GC_STRESS`, which take turns.
const STRESS: [u32; 4] = [0, 700, 0, 5000];

/// The programs for some seeds of one block.
#[derive(Clone)]
pub struct Batch {
    pub seeds: Range<u64>,
    /// It runs with each pass disabled and after each pass of `transform`, rather than with the one
    /// of each kind whose turn it is.
    pub every_mode: bool,
}

impl Batch {
    /// The batches of at most `size` programs that make up `seeds`.
    pub fn split(seeds: Range<u64>, size: u64, every_mode: bool) -> impl Iterator<Item = Batch> {
        let mut start = seeds.start;
        std::iter::from_fn(move || {
            let end = (start + size).min((start + 1).next_multiple_of(BLOCK)).min(seeds.end);
            let seeds = std::mem::replace(&mut start, end)..end;
            (!seeds.is_empty()).then_some(Batch { seeds, every_mode })
        })
    }

    fn block(&self) -> usize {
        (self.seeds.start / BLOCK) as usize
    }

    fn is_portable(&self) -> bool {
        self.block().is_multiple_of(DIALECTS)
    }

    fn default_type(&self) -> Option<&'static str> {
        match self.block() % DIALECTS {
            3 => Some("int32"),
            6 => Some("intinf"),
            _ => None,
        }
    }

    pub(super) fn dialect(&self) -> String {
        match self.default_type() {
            _ if self.is_portable() => "with the types that Poly/ML has".into(),
            Some(name) => format!("with all widths, and --default-type {name}"),
            None => "with all widths".into(),
        }
    }

    /// What every mode tells the compiler.
    pub(super) fn flags(&self) -> Vec<&'static str> {
        self.default_type().into_iter().flat_map(|name| ["--default-type", name]).collect()
    }

    pub fn sample(&self) -> Sample {
        let (portable, odd_width) = (self.is_portable(), 31 - self.block() as u32 % 31);
        generate(self.seeds.clone(), Options { declarations: DECLARATIONS, portable, odd_width })
    }

    fn build(&self, flags: &[&str], is_stressed: bool) -> Mode {
        let stress = is_stressed.then_some(STRESS[self.block() % STRESS.len()]);
        Mode::Build { flags: flags.iter().map(|flag| flag.to_string()).collect(), stress }
    }

    pub(super) fn reference(&self) -> Mode {
        self.build(&["-O0"], self.block() % 5 == 1)
    }

    /// The modes that are compared with the reference.
    pub(super) fn modes(&self, compiler: &Compiler) -> Vec<Mode> {
        let disabled =
            self.due(&compiler.optional).map(|(pass, _)| self.build(&["--disable", pass], false));
        let transformed = self.due(&compiler.transforms).map(|(passes, round)| Mode::Transform {
            passes: passes.clone(),
            keep_interface: round % 2 == 1,
            is_for_poly: self.every_mode && self.is_portable(),
        });
        let peer = (self.is_portable() && poly::is_installed()).then_some(Mode::Peer);
        [self.build(&[], true)].into_iter().chain(disabled).chain(transformed).chain(peer).collect()
    }

    /// Those of `choices` whose turn it is, each with the round that this turn is in. The blocks of
    /// each dialect go through all the choices, however many there are.
    fn due<'a>(&self, choices: &'a [String]) -> impl Iterator<Item = (&'a String, usize)> {
        let first = self.block() / DIALECTS + 3 * (self.block() % DIALECTS);
        let turns = first..first + if self.every_mode { choices.len() } else { 1 };
        turns.map(|turn| (&choices[turn % choices.len()], turn / choices.len()))
    }
}

#[test]
fn batches_cover_the_seeds_and_stay_within_blocks() {
    let batches = Batch::split(70..230, 60, false).map(|batch| batch.seeds);
    assert_eq!(batches.collect::<Vec<_>>(), [70..100, 100..160, 160..200, 200..230]);
}

#[test]
fn each_dialect_gives_every_choice_a_turn() {
    let choices: Vec<String> = (0..2 * DIALECTS).map(|number| number.to_string()).collect();
    let blocks = Batch::split(0..(DIALECTS * choices.len()) as u64 * BLOCK, BLOCK, false);
    let turns = blocks.map(|batch| (batch.block() % DIALECTS, batch.due(&choices).next()));
    let met = turns.map(|(dialect, turn)| (dialect, turn.map(|turn| turn.0)));
    assert_eq!(std::collections::BTreeSet::from_iter(met).len(), DIALECTS * choices.len());
}
