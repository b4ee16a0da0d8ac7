//! Uncurrying: parameters that always arrive together are passed in one call.
//!
//! Implements Hannan and Hicks, "Higher-Order UnCurrying" (HOSC 2000). Each arrow has an
//! annotation: ↑ joins its parameters to those of the next arrow, ε does not. [`Flow`] unifies the
//! annotations as Figure 9 does; `grndAbs` and `grndApp` of Figure 10 set some to ε; all others
//! become ↑, which is maximal (Theorem 7).
//!
//! Takes and leaves Core, polymorphic or not.
//! Departs from the paper: joined operands run from left to right; a lambda may take its parameter
//! apart before the next one if that cannot fail; and an arrow whose result is anywhere declared as
//! a type variable is ε, since its type could not be written otherwise.

mod untyped;
mod workers;

use cranelift_entity::{EntitySet, SecondaryMap};
use korma_core::journal::{Grounding, Journal};
use korma_core::{Exp, ExpKind, List, Program, Type};
use rustc_hash::FxHashMap;

use crate::curried::{absorb_next, arrow_parts, join_operands, next_lambda};
use crate::flow::{Arrow, ArrowRule, Class, Flow, FlowOptions, Retyper};

pub(crate) use workers::{Split, Worker, Workers, split_workers};

/// Uncurries every function that all its uses allow. With `keep_interface`, the types of top-level
/// bindings stay as they are.
pub fn uncurry(program: &mut Program, keep_interface: bool) {
    uncurry_typed(program, &Sites::of(program), keep_interface, |_| true);
}

/// Uncurries by section 9's analysis, which needs no types and finds less. A program that is well
/// typed stays so; the types in any other mean nothing, before or after.
pub fn uncurry_untyped(program: &mut Program, keep_interface: bool) {
    let sites = Sites::of(program);
    let joins = untyped::joining(program, &sites, keep_interface);
    if korma_core::check(program).is_ok() {
        uncurry_typed(program, &sites, keep_interface, |function| joins[function]);
    } else {
        sites.translate(program, |function| joins[function]);
    }
}

/// The greatest annotation in which only lambdas and operators that `may_join` are ↑.
fn uncurry_typed(
    program: &mut Program,
    sites: &Sites,
    keep_interface: bool,
    may_join: impl Fn(Exp) -> bool,
) {
    let flow = Flow::analyze(program, FlowOptions { keep_interface, ..FlowOptions::default() });
    let mut grounded = SecondaryMap::new();
    for arrow in flow.arrows() {
        grounded[arrow.class] |= flow.is_fixed(arrow.class) || flow.arrow(arrow.result).is_none();
    }
    let barred = sites.functions().filter(|&function| !may_join(function));
    for function in sites.grounded(program).chain(barred) {
        grounded[class_of(&flow, function)] = true;
    }
    let mut annotations = Annotations { grounded };
    program.record(|program, journal| sites.record(program, &flow, &annotations, journal));
    Retyper::new(&flow).program(program, &mut annotations);
    sites.translate(program, |function| annotations.joins(class_of(&flow, function)));
}

/// Uncurries, then gives each named function that is still curried an uncurried worker for its
/// complete calls (section 10).
pub fn uncurry_wrap(program: &mut Program, keep_interface: bool) {
    uncurry(program, keep_interface);
    uncurry_known(program);
}

/// First-order uncurrying: only the complete calls of named functions change, and no type does.
pub fn uncurry_known(program: &mut Program) {
    split_workers(program, Split::Called);
}

fn class_of(flow: &Flow, function: Exp) -> Class {
    flow.class_of(function).expect("lambdas and operators are functions")
}

/// Every lambda and application, each after those inside it.
#[derive(Default)]
struct Sites {
    lambdas: Vec<Exp>,
    calls: Vec<Call>,
}

struct Call {
    exp: Exp,
    operator: Exp,
    /// The application of which this one is the operator.
    next: Option<Exp>,
}

impl Sites {
    fn of(program: &Program) -> Sites {
        let mut sites = Sites::default();
        program.roots().into_iter().for_each(|root| sites.collect(program, root, None));
        sites
    }

    fn collect(&mut self, program: &Program, exp: Exp, next: Option<Exp>) {
        match &program[exp].kind {
            ExpKind::Apply(operator, operands) => {
                self.collect(program, *operator, Some(exp));
                operands.iter().for_each(|&operand| self.collect(program, operand, None));
                self.calls.push(Call { exp, operator: *operator, next });
            }
            ExpKind::Fn(_, body) => {
                self.collect(program, *body, None);
                self.lambdas.push(exp);
            }
            kind => kind.for_each_child(|child| self.collect(program, child, None)),
        }
    }

    /// Every lambda and operator.
    fn functions(&self) -> impl Iterator<Item = Exp> {
        self.lambdas.iter().copied().chain(self.calls.iter().map(|call| call.operator))
    }

    /// The functions whose arrows must be ε, by `grndAbs` and `grndApp`.
    fn grounded(&self, program: &Program) -> impl Iterator<Item = Exp> {
        let last = self.lambdas.iter().filter(|&&lambda| next_lambda(program, lambda).is_none());
        let outermost = self.calls.iter().filter(|call| call.next.is_none());
        last.copied().chain(outermost.map(|call| call.operator))
    }

    /// Writes down the lambdas that stay curried, and what has made their arrows ε.
    fn record(&self, program: &Program, flow: &Flow, solved: &Annotations, journal: &mut Journal) {
        let mut curried = EntitySet::new();
        for &lambda in self.lambdas.iter().filter(|&&exp| next_lambda(program, exp).is_some()) {
            let class = class_of(flow, lambda);
            if !solved.joins(class) {
                curried.insert(class);
                journal.curried.push((program[lambda].span, class.as_u32()));
            }
        }
        let calls: FxHashMap<Exp, Exp> = self.calls.iter().map(|c| (c.operator, c.exp)).collect();
        for function in self.grounded(program).filter(|&f| curried.contains(class_of(flow, f))) {
            let call = calls.get(&function).copied();
            journal.groundings.push(Grounding {
                class: class_of(flow, function).as_u32(),
                span: program[call.unwrap_or(function)].span,
                arguments: call.map(|call| program.spine(call).1.len()),
            });
        }
    }

    /// Figure 8. `joins` tells whether the arrow of a lambda or of an operator is ↑.
    fn translate(&self, program: &mut Program, joins: impl Fn(Exp) -> bool) {
        for call in self.calls.iter().filter(|call| joins(call.operator)) {
            join_operands(program, call.next.expect("an outermost application is ε"));
        }
        for &lambda in self.lambdas.iter().filter(|&&lambda| joins(lambda)) {
            absorb_next(program, lambda);
        }
    }
}

/// The classes that are ε.
struct Annotations {
    grounded: SecondaryMap<Class, bool>,
}

impl Annotations {
    fn joins(&self, class: Class) -> bool {
        !self.grounded[class]
    }
}

impl ArrowRule for Annotations {
    fn arrow(&mut self, retyper: &mut Retyper, program: &mut Program, arrow: Arrow) -> Type {
        let params = retyper.types(program, self, arrow.params);
        let result = retyper.ty(program, self, arrow.result);
        if !self.joins(arrow.class) {
            return program.types.arrow(params, result);
        }
        let (more, result) = arrow_parts(program, result);
        let params: List<Type> = params.iter().chain(&*more).copied().collect();
        program.types.arrow(params, result)
    }
}
