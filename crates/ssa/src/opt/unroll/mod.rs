//! Unrolling, which spreads the cost of a test or of a call over several rounds.

mod counted;
mod loops;
mod recursion;

use crate::Program;

pub fn unroll(program: &mut Program) {
    recursion::unroll_recursions(program);
    loops::unroll_loops(program);
}
