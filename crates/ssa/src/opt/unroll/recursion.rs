//! Unrolls small recursive functions, by inlining each in itself.
//!
//! A processor predicts returns to a depth of a few dozen only, so a walk down a long list pays for
//! a misprediction at each level. Here one frame serves several levels.

use crate::opt::local::simplify;
use crate::opt::{cost, graft};
use crate::{Block, Exit, Func, Function, Program};

/// The most levels in one frame, and the size to which a function may grow for them.
const MAX_LEVELS: usize = 4;
const MAX_UNROLLED: usize = 64;
/// How much the whole program may grow. The smallest functions go first.
const GROWTH: usize = 1500;

pub fn unroll_recursions(program: &mut Program) {
    let mut plans: Vec<(usize, usize, Func)> = Vec::new();
    for (func, function) in program.functions.iter().filter(|(_, function)| !function.cold) {
        let (size, sites) = (cost::size(function), own_calls(func, function).len());
        if sites > 0 {
            // Each level copies the function for each call of the level before.
            let copies = |levels: usize| (1..levels as u32).map(|l| sites.pow(l)).sum::<usize>();
            let fits = |&levels: &usize| size + size * copies(levels) <= MAX_UNROLLED;
            let levels = (2..=MAX_LEVELS).take_while(fits).last();
            plans.extend(levels.map(|levels| (size * copies(levels), levels, func)));
        }
    }
    plans.sort_unstable();
    let mut grown = 0;
    for (growth, levels, func) in plans {
        grown += growth;
        if grown > GROWTH {
            break;
        }
        let function = &mut program.functions[func];
        let body = function.clone();
        for _ in 1..levels {
            for site in own_calls(func, function) {
                graft::replace_call(function, site, body.clone());
            }
        }
        simplify(func, function, &mut program.tables);
    }
}

fn own_calls(func: Func, function: &Function) -> Vec<Block> {
    let is_own = |exit: &Exit| matches!(*exit, Exit::Call { callee, .. } if callee == func);
    function.blocks.keys().filter(|&block| is_own(&function.blocks[block].exit)).collect()
}
