//! The optimizer: its passes, and their order.
//!
//! Each pass leaves the functions that it has changed simplified, and their blocks sorted.

mod arrays;
mod calls;
mod choose;
mod constants;
mod contify;
mod cost;
mod embed;
mod fact_log;
mod flatten;
mod graft;
mod inline;
mod local;
mod numbering;
mod peel;
mod ranges;
mod release;
mod rename;
mod repair;
mod settle;
mod shortcut;
mod sink;
mod split;
mod stash;
mod trmc;
mod unroll;
mod useless;

pub use self::calls::constructions;
use crate::Program;

pub struct Pass {
    pub name: &'static str,
    pub run: fn(&mut Program),
    /// It also runs in a quick build.
    pub quick: bool,
}

const fn pass(name: &'static str, run: fn(&mut Program)) -> Pass {
    Pass { name, run, quick: false }
}

const INLINE: Pass = pass("inline", inline::inline);
const CONTIFY: Pass = pass("contify", contify::contify);
const CONSTANTS: Pass = pass("constants", constants::propagate_constants);
const USELESS: Pass = pass("useless", useless::remove_useless);
const TRMC: Pass = pass("trmc", trmc::fill_in_loops);
const FLATTEN: Pass = pass("flatten", flatten_all);

/// How deep objects inside objects are flattened by one pass.
const FLATTEN_DEPTH: usize = 3;

pub const PASSES: &[Pass] = &[
    // It removes more work from the code generator than it costs.
    Pass { name: "shrink", run: shrink, quick: true },
    // Small functions go first: a wrapper must be copied before its body moves into it.
    INLINE,
    // Knowing which closures reach a call leaves more functions with one caller.
    CONSTANTS,
    CONTIFY,
    USELESS,
    FLATTEN,
    // Functions have shrunk, and the fields of flattened objects may be constants or useless.
    INLINE,
    CONSTANTS,
    CONTIFY,
    USELESS,
    FLATTEN,
    pass("settle", settle::settle_tags),
    // The passes above do not know of objects that are filled in later.
    TRMC,
    pass("embed", embed::embed_references),
    // What still recurs, or is too large to inline.
    pass("shortcuts", shortcut::inline_shortcuts),
    // Without its base case, a function may no longer have to test what its own call returns.
    TRMC,
    pass("peel", peel::peel_loops),
    pass("ranges", ranges::remove_checks),
    // Arms are cheap once their checks are gone.
    pass("choose", choose::convert_branches),
    // Rounds are as small as they will get.
    pass("unroll", unroll::unroll),
    pass("sink", sink::sink),
    // The passes above take a top-level variable never to change.
    Pass { name: "release", run: release::release_statics, quick: true },
    Pass { name: "stash", run: stash::stash_variables, quick: true },
    // Few variables are live at once by now, so few go from piece to piece.
    Pass { name: "split", run: split::split_functions, quick: true },
];

fn shrink(program: &mut Program) {
    for (func, function) in &mut program.functions {
        local::simplify(func, function, &mut program.tables);
    }
    calls::drop_unreachable(program);
}

fn flatten_all(program: &mut Program) {
    let rounds = (0..FLATTEN_DEPTH).take_while(|_| flatten::flatten(program)).count();
    if rounds > 0 {
        useless::remove_useless(program);
    }
}
