//! The Core shrinker: it makes calls known and closures few.
//!
//! After Appel and Jim, "Shrinking Lambda Expressions in Linear Time" (JFP 1997): a census counts
//! the uses of each variable, and one walk does every reduction that the counts allow. These are
//! beta reduction, aliases, functions used once, known records and constructors, and the
//! flattening of `let`. It also copies small higher-order functions to their calls, under a budget.
//! First-order inlining is left to SSA.
//!
//! Takes and leaves lexically scoped Core, polymorphic or not; no type changes. Only values are
//! copied or moved under a lambda, so no effect is reordered, repeated or dropped, and no work is
//! repeated.

mod bind;
mod census;
mod matching;
mod policy;
mod reduce;
mod saturate;

use korma_core::Program;

use crate::compact::compact;
use census::Census;
use reduce::Reducer;
pub use saturate::saturate;

/// One round seldom leaves much to the next, and the bound keeps the pass linear.
const MAX_ROUNDS: usize = 4;

/// How many nodes the copies of functions may add to a program.
fn budget(census: &Census) -> usize {
    20_000 + census.nodes
}

pub fn simplify(program: &mut Program) {
    let mut census = Census::take(program);
    let mut budget = budget(&census);
    for _ in 0..MAX_ROUNDS {
        let nodes = census.nodes;
        let inlined = Reducer::run(program, census, &mut budget);
        census = Census::take(program);
        // A large program is not walked again for the sake of a few calls.
        if inlined <= nodes / 2_000 {
            break;
        }
    }
    // The passes that follow gain more than this costs once a third of the arena is garbage.
    if 2 * program.exps.len() > 3 * census.nodes {
        compact(program);
    }
}
