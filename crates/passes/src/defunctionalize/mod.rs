//! Defunctionalization: function values become constructors, and their calls a dispatch.
//!
//! Implements Bell, Bellegarde and Hook, "Type-driven Defunctionalization" (ICFP 1997). The steps:
//!
//! 1. [`known_calls`] leaves named functions only ever called, so that each function value is a `fn`.
//! 2. [`needed`] finds the type variables that an apply function could not be typed with, and those
//!    alone are cloned away (the paper's FunSpec and ExpandSpec).
//! 3. [`plan`] gives each class of arrows a datatype, and each function what it captures.
//! 4. [`encode`] turns each `fn` into a constructor (Encode) and each unknown call into a call of
//!    an apply function (ApplVar).
//! 5. [`order`] sorts the top level so that it is Standard ML again.
//!
//! Departs from the paper: there is a datatype for each class of arrows that may meet, not for each
//! type; operands are evaluated before they are stored; and datatypes of closures are monomorphic.

mod apply;
mod encode;
mod forwarders;
mod known_calls;
mod names;
mod needed;
mod order;
mod plan;
mod record;
mod scopes;

use korma_core::{Program, Scoping};

use self::plan::Plan;
use self::scopes::Scopes;
use crate::aliases::name_functions;
use crate::functional::Functional;
use crate::hoist_exceptions::hoist_some_exceptions;
use crate::monomorphize::eliminate_tyvars;

/// What is to become of the first-order program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// It is printed as Standard ML. With `keep_interface`, exported variables and constructors keep
    /// their types, and so the functions that pass through them stay functions.
    Source { keep_interface: bool },
    /// It is compiled. Expects monomorphic Core with its exceptions at the top level. Leaves every
    /// function at the top level, under [`Scoping::Global`].
    Native,
}

impl Target {
    fn keeps_interface(self) -> bool {
        self == Target::Source { keep_interface: true }
    }
}

pub fn defunctionalize(program: &mut Program, target: Target) {
    let keep_interface = target.keeps_interface();
    if target != Target::Native {
        name_functions(program, &mut Functional::new(program), keep_interface);
    }
    known_calls::make_direct(program, target);
    if target == Target::Native {
        forwarders::make_alike(program);
    } else {
        let mut doomed = needed::for_closures(program, &Scopes::analyze(program));
        for &export in program.exports.iter().filter(|_| keep_interface) {
            program[export].tyvars.iter().for_each(|&tyvar| _ = doomed.remove(tyvar));
        }
        eliminate_tyvars(program, doomed, keep_interface);
        let exceptions = needed::exceptions_in_closures(program, &Scopes::analyze(program));
        hoist_some_exceptions(program, &|con| exceptions.contains(con));
    }
    let plan = Plan::new(program, target);
    program.record(|program, journal| record::record(program, &plan, journal));
    encode::encode(program, &plan);
    match target {
        Target::Native => program.scoping = Scoping::Global,
        Target::Source { .. } => order::order(program, keep_interface),
    }
}
