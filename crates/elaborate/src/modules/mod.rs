//! The static semantics of modules (section 5), and of whole programs.
//!
//! Structures exist in environments only: their declarations join those of the program, in order.
//! A functor is checked where it is declared, and its body is elaborated anew at each application.

mod alike;
mod matching;
mod project;
mod signature;
mod structure;

pub use matching::{Matching, Role};
pub use structure::{Functor, FunctorId};

use korma_core::Symbol;

/// The prefix `A.B.` of a long identifier.
pub fn prefix(structures: &[Symbol]) -> String {
    structures.iter().flat_map(|name| [name.as_str(), "."]).collect()
}

pub fn dotted(path: &[Symbol]) -> String {
    path.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(".")
}
