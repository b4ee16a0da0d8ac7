//! Full laziness: the rule (lift-abs) of Figure 4, which lifts expressions rather than variables.
//!
//! That is sound by name only. By value the expression must be unable to raise, loop or touch
//! state. Each largest such expression that is free in a local function is bound just before the
//! function's declaration, so that it is evaluated once and ordinary lifting passes its value.

use cranelift_entity::SecondaryMap;
use korma_core::{Dec, Exp, ExpKind, Program};
use rustc_hash::FxHashMap;

use super::survey::{Position, Survey};
use crate::curried::{chain_body, is_atom};
use crate::purity::{Effect, own_effect};

pub(super) fn bind_free_expressions(program: &mut Program) {
    let survey = Survey::of(program);
    let mut binders: SecondaryMap<Exp, Vec<Position>> = SecondaryMap::new();
    for mention in &survey.mentions {
        binders[mention.at].push(survey.position(&mention.need));
    }
    let mut bound: FxHashMap<Exp, Vec<Dec>> = FxHashMap::default();
    for data in survey.functions.values() {
        let mut search = Search {
            program,
            survey: &survey,
            binders: &binders,
            start: data.start,
            found: Vec::new(),
        };
        search.function(data.lambda);
        let found = search.found;
        bound.insert(data.lambda, found.into_iter().map(|exp| bind(program, exp)).collect());
    }
    // The arena also holds `let`s that earlier passes have left behind, so this goes by the tree.
    let mut work = program.roots();
    while let Some(exp) = work.pop() {
        if let ExpKind::Let(decs, body) = program[exp].kind.clone() {
            let mut extended = Vec::new();
            for dec in decs.iter() {
                dec.for_each_child(|lambda| {
                    extended.extend(bound.remove(&lambda).into_iter().flatten())
                });
                extended.push(dec.clone());
            }
            program[exp].kind = ExpKind::Let(extended.into(), body);
        }
        program[exp].kind.for_each_child(|child| work.push(child));
    }
}

/// Overwrites `exp` by a variable, and returns the declaration of that variable.
fn bind(program: &mut Program, exp: Exp) -> Dec {
    let data = program[exp].clone();
    let name = match data.kind {
        ExpKind::Select(label, _) if label.to_string().starts_with(char::is_alphabetic) => {
            label.to_string()
        }
        _ if data.ty == program.builtins.bool => "test".into(),
        _ => "value".into(),
    };
    let var = program.fresh_var(&name, data.ty, data.span);
    program[exp].kind = ExpKind::Var(var, [].into());
    let moved = program.exps.push(data);
    program.val(var, moved)
}

#[derive(Clone, Copy)]
struct Summary {
    /// The first binder that it mentions among those inside the function.
    first_inner: Position,
    /// Whether it mentions a local variable from outside the function. If not, there is nothing to
    /// gain by passing it.
    is_open: bool,
    is_pure: bool,
}

struct Search<'a> {
    program: &'a Program,
    survey: &'a Survey,
    /// The positions of the binders that each expression itself mentions.
    binders: &'a SecondaryMap<Exp, Vec<Position>>,
    /// Where the function's declaration starts.
    start: Position,
    found: Vec<Exp>,
}

impl Search<'_> {
    /// The lambdas of a named function stay, whatever they mention.
    fn function(&mut self, lambda: Exp) -> Summary {
        let body = self.exp(chain_body(self.program, lambda));
        let first_inner = self.own(lambda).first_inner.min(body.first_inner);
        Summary { first_inner, is_pure: true, ..body }
    }

    fn own(&self, exp: Exp) -> Summary {
        let var = match self.program[exp].kind {
            ExpKind::Var(var, _) => Some(self.survey.scopes[var].start),
            _ => None,
        };
        let binders = self.binders[exp].iter().copied().chain(var);
        Summary {
            first_inner: binders.filter(|&at| at >= self.start).min().unwrap_or(Position::MAX),
            is_open: var.is_some_and(|at| (1..self.start).contains(&at)),
            is_pure: own_effect(self.program, exp) == Effect::None,
        }
    }

    fn exp(&mut self, exp: Exp) -> Summary {
        let (program, survey, mark) = (self.program, self.survey, self.found.len());
        let mut whole = self.own(exp);
        program[exp].kind.for_each_child(|child| {
            let is_named = survey.named_by(child).is_some();
            let part = if is_named { self.function(child) } else { self.exp(child) };
            whole.first_inner = whole.first_inner.min(part.first_inner);
            whole.is_open |= part.is_open;
            whole.is_pure &= part.is_pure;
        });
        whole.is_pure |= matches!(program[exp].kind, ExpKind::Fn(..));
        let is_free = whole.first_inner > survey.positions[exp];
        if is_free && whole.is_open && whole.is_pure && !is_atom(program, exp) {
            self.found.truncate(mark);
            self.found.push(exp);
        }
        whole
    }
}
