//! Writes programs, from the type that is wanted to an expression that has it.

mod data;
mod dec;
mod digest;
mod exceptions;
mod exp;
mod heap;
mod kernel;
mod numbers;
mod operators;
mod owners;
mod pat;
mod prelude;
mod recursion;
mod scope;
mod streams;
mod types;

use std::ops::Range;

use fastrand::Rng;

use self::data::Datatype;
use self::numbers::Number;
use self::scope::{Entry, Scope};
use self::types::Ty;
use crate::sample::{Sample, optional};

/// The line that opens a program in the text, and the one that opens its output, go on with its seed.
pub const HEADING: &str = "(* Program ";
pub const OUTPUT_HEADING: &str = "program ";

/// What kind of program to make.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The most top-level declarations that it has, apart from those of types. One program in fifty
    /// may have five times as many.
    pub declarations: usize,
    /// It prints the same under Poly/ML, which has few numeric types and an `int` of 63 bits.
    pub portable: bool,
    /// If it is not portable, it uses `IntN` and `WordN` of this width besides the usual ones.
    pub odd_width: u32,
}

impl Default for Options {
    fn default() -> Options {
        Options { declarations: 24, portable: false, odd_width: 31 }
    }
}

/// The programs for `seeds`, one after the other. They share only a prelude, and what each prints
/// does not depend on the others.
pub fn generate(seeds: Range<u64>, options: Options) -> Sample {
    let programs = seeds.map(|seed| Generator::new(seed, options).program(seed));
    Sample::parse(&(prelude::text(options) + &programs.collect::<String>()))
}

struct Generator {
    rng: Rng,
    options: Options,
    scope: Scope,
    datatypes: Vec<Datatype>,
    /// Types that are chosen often, so that one part of the program takes what another gives.
    favourites: Vec<Ty>,
    /// The type that the present function computes with, if it is a [`kernel`].
    kernel: Option<Number>,
    /// How many names have been made up.
    names: usize,
    /// How many patterns have been made that can fail.
    tests: usize,
}

impl Generator {
    fn new(seed: u64, options: Options) -> Generator {
        Generator {
            rng: Rng::with_seed(seed),
            options,
            scope: Scope::default(),
            datatypes: Vec::new(),
            favourites: Vec::new(),
            kernel: None,
            names: 0,
            tests: 0,
        }
    }

    fn program(&mut self, seed: u64) -> String {
        let mut text = format!("\n{HEADING}{seed} *)\n");
        text += &format!("val (u1, u2) = start (\"{OUTPUT_HEADING}{seed}\", {});\n", seed % 65536);
        self.bind_all(&["u1", "u2"], &Ty::Int);
        let most = self.options.declarations * if self.chance(2) { 5 } else { 1 };
        let count = 1 + self.below(most);
        for _ in 0..self.below(2 + count / 3) {
            text += &optional(&self.datatype());
        }
        self.favourites = self.some(1, 2, Self::favourite);
        if self.chance(40) {
            text += &optional(&(self.exception_dec() + "\n"));
        }
        (0..count).fold(text, |text, _| text + &self.top_level())
    }

    fn bind_all(&mut self, names: &[&str], ty: &Ty) {
        names.iter().for_each(|name| self.bind(Entry::variable(name, ty.clone())));
    }

    fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound as u32) as usize
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// Between `fewest` and `most` things.
    fn some<T>(
        &mut self,
        fewest: usize,
        most: usize,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..fewest + self.below(most - fewest + 1)).map(|_| make(self)).collect()
    }

    fn unique(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }
}
