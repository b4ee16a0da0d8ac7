//! Writes the plan into the journal: every lambda, and the places where function values meet.

use korma_core::journal::{Journal, Lambda, Passage, Through};
use korma_core::{Exp, ExpKind, Prim, Program, Span, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::Plan;
use crate::curried::{chain_body, lambda_parts};
use crate::flow::Shape;

/// How deep in records, lists and the like a function still counts as passing through a place.
const MAX_DEPTH: usize = 3;

/// Call it before the program is rewritten.
pub(super) fn record(program: &Program, plan: &Plan, journal: &mut Journal) {
    let mut walk =
        Walk { program, plan, journal, around: Vec::new(), contexts: FxHashMap::default() };
    program.roots().into_iter().for_each(|root| walk.exp(root));
    let (contexts, mut inner) = (walk.contexts, FxHashSet::default());
    for (lambda, data) in &plan.scopes.lambdas {
        let (exp, body) = (data.exp, chain_body(program, data.exp));
        let (params, next) = lambda_parts(program, exp);
        let (operator, applications) = program.spine(body);
        let operands = applications.iter().flat_map(|level| &*level.1);
        inner.extend(Some(next).filter(|&next| program[next].span == program[exp].span));
        journal.lambdas.push(Lambda {
            exp,
            span: program[exp].span,
            ty: program[exp].ty,
            context: contexts[&exp],
            params: params.to_vec(),
            name: data.name,
            class: plan.encoded_class(exp).map(|class| class.as_u32()),
            captured: plan.captures[lambda].iter().flat_map(|all| all.vars.to_vec()).collect(),
            body: program[body].span,
            callee: variable(program, operator),
            operands: operands.map(|&operand| variable(program, operand)).collect(),
            is_inner: inner.contains(&exp),
        });
    }
}

struct Walk<'a> {
    program: &'a Program,
    plan: &'a Plan,
    journal: &'a mut Journal,
    around: Vec<Span>,
    contexts: FxHashMap<Exp, Span>,
}

impl Walk<'_> {
    fn exp(&mut self, exp: Exp) {
        let (program, span) = (self.program, self.program[exp].span);
        match program[exp].kind {
            ExpKind::Var(var, _) => self.journal.uses.push((var, span)),
            ExpKind::Fn(..) => {
                let context = self.around.iter().rfind(|&&outer| !span.contains(outer));
                self.contexts.insert(exp, context.copied().unwrap_or_default());
            }
            _ => {}
        }
        for (value, through) in passages(program, exp) {
            let mut note = |class, is_indirect| {
                self.journal.passages.push(Passage { class, span, through, is_indirect });
            };
            for_each_class(self.plan, self.plan.flow.exp(value), MAX_DEPTH, false, &mut note);
        }
        self.around.push(span);
        program[exp].kind.for_each_child(|child| self.exp(child));
        self.around.pop();
    }
}

fn variable(program: &Program, exp: Exp) -> Option<Var> {
    if let ExpKind::Var(var, _) = program[exp].kind { Some(var) } else { None }
}

/// The values that `exp` stores, passes or chooses among.
fn passages(program: &Program, exp: Exp) -> Vec<(Exp, Through)> {
    match &program[exp].kind {
        ExpKind::Prim(Prim::Assign, operands) => vec![(operands[1], Through::Assignment)],
        ExpKind::Prim(Prim::Ref, operands) => vec![(operands[0], Through::NewRef)],
        ExpKind::Prim(Prim::Update, operands) => vec![(operands[2], Through::Array)],
        ExpKind::List(_) => vec![(exp, Through::List)],
        &ExpKind::Con(con, Some(_)) if con == program.builtins.cons => vec![(exp, Through::List)],
        &ExpKind::Con(con, Some(arg)) => vec![(arg, Through::Constructor(con))],
        ExpKind::If(..) | ExpKind::Handle(..) => vec![(exp, Through::Branches)],
        ExpKind::Case(_, rules) if rules.len() > 1 => vec![(exp, Through::Branches)],
        ExpKind::Apply(function, operands) => {
            let through = Through::Operand(variable(program, *function));
            operands.iter().map(|&operand| (operand, through)).collect()
        }
        _ => Vec::new(),
    }
}

/// `visit` also hears whether the class lies in the result of another.
fn for_each_class(
    plan: &Plan,
    shape: Shape,
    depth: usize,
    in_result: bool,
    visit: &mut impl FnMut(u32, bool),
) {
    let arrow = plan.flow.arrow(shape);
    arrow.iter().for_each(|arrow| visit(arrow.class.as_u32(), in_result));
    let Some(depth) = depth.checked_sub(1) else { return };
    match arrow {
        Some(arrow) => for_each_class(plan, arrow.result, depth, true, visit),
        None => {
            let parts = plan.flow.parts(shape).iter();
            parts.for_each(|&part| for_each_class(plan, part, depth, in_result, visit));
        }
    }
}
