//! Specialization: a higher-order function gets a clone for the functions that reach it.
//!
//! Implements section 4 of Bell, Bellegarde and Hook, "Type-driven Defunctionalization" (ICFP 1997):
//! where a call passes a known function for a *variable-only* parameter, one that recursive calls
//! hand on unchanged, the clone loses the parameter and calls the function directly.
//!
//! The same clones give the effect of lambda-set specialization (Brandon and others, "Better
//! Defunctionalization through Lambda Set Specialization", PLDI 2023). Each use has a clone of its
//! own, so the classes of arrows that defunctionalization finds in it hold just the closures of that
//! use. Clones with the same classes are merged again, and datatypes that hold functions are split
//! along the classes. No set is ever expanded, and [`budget`] decides beforehand which functions to
//! clone.
//!
//! Takes polymorphic or monomorphic Core, under lexical scoping.

mod budget;
mod clone;
mod datatypes;
mod merge;
mod variable_only;

use korma_core::Program;

use crate::aliases::name_functions;
use crate::flow::{Flow, FlowOptions};
use crate::functional::Functional;

/// With `keep_interface`, exported variables and constructors also stay as they are.
pub fn specialize(program: &mut Program, keep_interface: bool) {
    let mut functional = Functional::new(program);
    name_functions(program, &mut functional, keep_interface);
    let budget = budget::decide(program, &mut functional);
    let clones = clone::clone_for_uses(program, functional, budget, keep_interface);

    let split_by_flow = !keep_interface && datatypes::make_instances_ground(program);
    let options = FlowOptions { split_by_flow, fresh_uses: true, ..FlowOptions::default() };
    let flow = Flow::analyze(program, options);
    merge::merge(program, &flow, &clones.siblings);
    if split_by_flow {
        datatypes::split(program, &flow);
    }
    clones.finish(program);
}
