//! Random Standard ML programs that are well typed, end, and print what they compute; and the
//! [`differential`] test that runs them.
//!
//! A seed always gives the same program. Each top-level declaration is followed by a line of output
//! that digests its value, for inputs that no compiler knows, and the order of the effects so far.
//! No exception escapes. Matches may be redundant or inexhaustive, so a compiler may warn.
//!
//! ```
//! use korma_generator::{Options, generate};
//!
//! let sample = generate(7..8, Options::default());
//! let small = sample.clone().shrink(|text| text.contains("fun "));
//! assert!(small.text().len() < sample.text().len());
//! ```

pub mod differential;
mod program;
mod sample;

pub use program::{Options, generate};
pub use sample::Sample;
