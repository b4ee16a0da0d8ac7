//! Which functions are worth putting in the place of their calls.

use korma_core::{Exp, ExpKind, Prim, Program, TyConKind, Type, TypeKind};

use crate::curried::{arrow_parts, lambda_parts, run};

/// A function of this size is no larger than a call: a wrapper, or an eta-expanded primitive.
pub(super) const TINY: usize = 4;

/// A higher-order function of this size is copied to the calls that tell something about it.
pub(super) const SMALL: usize = 40;

/// How many copies may be under way, one inside another.
pub(super) const MAX_DEPTH: u32 = 24;

/// Nothing deeper is small, or each of many nested functions would be measured to the bottom.
const MAX_SMALL_DEPTH: usize = 100;

/// The number of operations in `exp`, or `limit + 1` if that is less.
pub(super) fn size(program: &Program, exp: Exp, limit: usize) -> usize {
    fn add(program: &Program, exp: Exp, depth: usize, limit: usize, total: &mut usize) {
        let kind = &program[exp].kind;
        *total += match kind {
            ExpKind::Const(_) | ExpKind::Var(..) | ExpKind::Con(_, None) => return,
            _ if depth > MAX_SMALL_DEPTH => limit + 1,
            ExpKind::Fn(..) | ExpKind::Let(..) | ExpKind::Select(..) => 0,
            ExpKind::Case(_, rules) | ExpKind::Handle(_, rules) => rules.len(),
            ExpKind::List(elements) => elements.len(),
            ExpKind::Prim(Prim::Rarely, _) => limit + 1,
            _ => 1,
        };
        kind.for_each_child(|child| {
            if *total <= limit {
                add(program, child, depth + 1, limit, total);
            }
        });
    }
    let mut total = 0;
    add(program, exp, 0, limit, &mut total);
    total.min(limit + 1)
}

/// Whether a function is written in `ty`, or in a datatype that merely wraps it.
pub(super) fn holds_function(program: &Program, ty: Type) -> bool {
    let wraps = |ty: Type| match program.tycon_kind(ty) {
        Some(TyConKind::Data(cons)) if cons.len() == 1 => {
            program[cons[0]].arg.is_some_and(|arg| program.types.has_arrow(arg))
        }
        _ => false,
    };
    program.types.has_arrow(ty)
        || match &program.types[ty] {
            TypeKind::Record(fields) => fields.iter().any(|field| wraps(field.1)),
            _ => wraps(ty),
        }
}

/// Whether `lambda` takes or gives functions, other than by being curried. One that is seldom
/// called does not count, so that it stays where it is.
pub(super) fn is_higher_order(program: &Program, lambda: Exp) -> bool {
    if program.is_rare(lambda) {
        return false;
    }
    let mut result = program[lambda].ty;
    for lambda in run(program, lambda) {
        let (params, _) = arrow_parts(program, program[lambda].ty);
        if params.iter().any(|&param| holds_function(program, param)) {
            return true;
        }
        result = program[lambda_parts(program, lambda).1].ty;
    }
    holds_function(program, result)
}
