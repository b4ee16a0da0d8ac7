//! The simplifier of one function, which every other pass runs on what it has changed.

mod algebra;
mod cells;
mod exits;
mod fold;
mod memory;
mod thread;
mod tidy;

pub use memory::{Place, Places};
pub use tidy::tidy;

use crate::{Exit, Func, Function, Tables};

/// Each round can expose work for the next, but few functions need more than two.
const MAX_ROUNDS: usize = 6;

/// Takes `function`, which is `func`, with its blocks in any order, and leaves them sorted.
pub fn simplify(func: Func, function: &mut Function, tables: &mut Tables) {
    tidy(function, tables);
    for _ in 0..MAX_ROUNDS {
        if make_loop(func, function) | cells::promote(function, tables) {
            tidy(function, tables);
        }
        let outcome = fold::fold(function, tables);
        let tail_calls = outcome.changed && tidy(function, tables);
        if !(outcome.again || tail_calls) {
            break;
        }
    }
}

/// Turns the function's tail calls of itself into jumps. Says whether there were any.
fn make_loop(func: Func, function: &mut Function) -> bool {
    let head = function.entry;
    let mut found = false;
    for data in function.blocks.values_mut() {
        if let Exit::TailCall { callee, args } = &mut data.exit
            && *callee == func
        {
            data.exit = Exit::Jump(head, std::mem::take(args));
            found = true;
        }
    }
    if found {
        function.trail.note_loop();
        function.entry = function.add_forwarder(&function.param_types(head), head);
    }
    found
}
