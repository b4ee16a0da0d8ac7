//! Lambda lifting: local functions take their free variables as parameters, and move to the top
//! level.
//!
//! Implements Fischbach and Hannan, "Specification and Correctness of Lambda Lifting" (JFP 2003),
//! in the two steps of its section 2.2:
//!
//! 1. *Parameter lifting.* [`needs`] finds the least solution of section 5's constraints, which
//!    [`higher_order`] and [`dependent`] may move from where a function is named to where it is
//!    called. [`parameters`] adds the parameters and the operands.
//! 2. *Block floating.* [`float`] moves each function that has become closed.
//!
//! Takes any lexically scoped Core. Lifted variables are curried parameters in front of the old
//! ones, in the order of their binding. No top-level variable changes its type, except under
//! [`lift_dependent`].
//!
//! Departs from the paper: a polymorphic value is passed once for each of its instances, as
//! section 7 suggests, and a function stays where it is if it mentions a local exception.

mod dependent;
mod drop;
mod float;
mod higher_order;
mod instances;
mod lazy;
mod needs;
mod parameters;
mod plain_params;
mod policy;
mod substitute;
mod survey;

use korma_core::{Dec, ExpKind, Program};

pub use self::drop::lambda_drop;
use self::needs::{Goal, Needs};
use self::parameters::Plan;
pub use self::policy::LiftPolicy;
use self::survey::Survey;
use crate::curried::named_functions;

/// Applies each lifted function to its variables wherever it is named (section 5).
pub fn lift(program: &mut Program, policy: LiftPolicy) {
    name_local_functions(program);
    lift_first_order(program, policy);
}

/// Passes a lifted function by its bare name, and applies it to its variables where it is called
/// (section 3), as far as their scope allows.
pub fn lift_higher_order(program: &mut Program, keep_interface: bool) {
    name_local_functions(program);
    higher_order::lift_parameters(program, keep_interface, false);
    float::float(program);
}

/// [`lift_higher_order`], where one parameter may stand for different variables (section 6).
pub fn lift_dependent(program: &mut Program, keep_interface: bool) {
    name_local_functions(program);
    dependent::expose_function_parameters(program, keep_interface);
    higher_order::lift_parameters(program, keep_interface, true);
    float::float(program);
}

/// [`lift`], passing the values of the largest free expressions that have no effect (section 4.2).
pub fn lift_lazy(program: &mut Program) {
    name_local_functions(program);
    lazy::bind_free_expressions(program);
    lift_first_order(program, LiftPolicy::Always);
}

fn lift_first_order(program: &mut Program, policy: LiftPolicy) {
    let survey = Survey::of(program);
    let limits = policy.limits(program, &survey);
    let needs = Needs::solve(program, &survey, Goal::Parameters(&limits));
    let mut plan = Plan::default();
    for function in survey.functions.keys().filter(|&function| !needs.stays(function)) {
        let values = survey.in_binding_order(needs.values(function));
        plan.apply_where_named(&survey, function, values);
    }
    plan.carry_out(program);
    float::float(program);
}

/// Turns each local `val f = fn` into a `fun`.
fn name_local_functions(program: &mut Program) {
    for exp in program.exps.keys() {
        let ExpKind::Let(decs, body) = &program[exp].kind else { continue };
        let as_fun = |dec: &Dec| match named_functions(program, dec) {
            Some((tyvars, bindings)) => Dec::Fun { tyvars, bindings },
            None => dec.clone(),
        };
        program[exp].kind = ExpKind::Let(decs.iter().map(as_fun).collect(), *body);
    }
}
