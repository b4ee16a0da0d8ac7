//! The optimizer.

use crate::Program;

pub struct Pass {
    pub name: &'static str,
    pub run: fn(&mut Program),
    /// It also runs in a quick build.
    pub quick: bool,
}

pub const PASSES: &[Pass] = &[];
