//! Random Standard ML programs that are well typed, end, and print what they compute.
//!
//! A seed always gives the same program. Each top-level declaration is followed by a line of output
//! that digests its value and the order of the effects so far. No exception escapes. Matches may be
//! redundant or inexhaustive, so a compiler may warn.
//!
//! ```
//! use korma_generator::{Options, generate};
//!
//! let sample = generate(7, Options::default());
//! let small = sample.clone().shrink(|text| text.contains("fun "));
//! assert!(small.text().len() < sample.text().len());
//! ```

mod dec;
mod digest;
mod exp;
mod operators;
mod pat;
mod sample;
mod scope;
mod types;

pub use sample::Sample;

use fastrand::Rng;
use scope::Scope;
use types::Datatype;

/// What kind of program to make.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// How many top-level declarations it has. Each takes about 10 lines.
    pub declarations: usize,
    /// It uses only the numeric types that Poly/ML has.
    pub portable: bool,
    /// It may allocate enough to be collected, which takes some milliseconds.
    pub allocating: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { declarations: 16, portable: true, allocating: false }
    }
}

/// The program for `seed`.
pub fn generate(seed: u64, options: Options) -> Sample {
    let rng = Rng::with_seed(seed);
    let mut generator = Generator {
        rng,
        options,
        scope: Scope::default(),
        datatypes: Vec::new(),
        names: 0,
        tests: 0,
    };
    let prelude = include_str!("prelude.sml").split("\n\n").map(|dec| format!("{dec}\n"));
    let mut marked: String = prelude.map(|dec| sample::optional(&dec)).collect();
    for _ in 0..options.declarations {
        marked += &generator.top_level();
    }
    Sample::parse(&marked)
}

struct Generator {
    rng: Rng,
    options: Options,
    scope: Scope,
    datatypes: Vec<Datatype>,
    /// How many names have been made up.
    names: usize,
    /// How many patterns have been made that can fail.
    tests: usize,
}

impl Generator {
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
