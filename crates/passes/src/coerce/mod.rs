//! Local uncurrying, with coercions where a definition and a use disagree.
//!
//! Implements Rhiger, "Type-Based Uncurrying for Unknown Function Calls". A named function takes
//! all its adjacent parameters at once, at the type `[t1, …, tn] → u` (abs*). A parameter of one
//! that is only ever called on values takes those at once, at the type `{t1, …, tn} → u` (appv*).
//! Every other value keeps its source type. Both kinds of arrow become Core's arrow of several
//! parameters, so ≤-lift does nothing; ≤-curry and ≤-uncurry are eta-expansions whose subject is
//! evaluated first.
//!
//! Takes and leaves Core, polymorphic or not.
//! Departs from the paper: a parameter may also be handed to a named function that calls it
//! likewise, and a coercion of a partial application keeps the early operands in their call.

mod conventions;

use korma_core::{Dec, Exp, ExpKind, List, PatKind, Program, Rule, Type, Var};

use crate::curried::{absorb_next, arrow_parts, fresh_var, named_functions};
use crate::curried::{is_atom, join_operands, run, set_lambda, spine};
use crate::sets::{interface, set_of};
use crate::stages::keep_stages;
use crate::uncurry::{Worker, Workers};
use conventions::{Aim, Conventions};

/// With `keep_interface`, top-level functions keep their types.
pub fn coerce(program: &mut Program, keep_interface: bool) {
    let kept = interface(program, keep_interface);
    let chosen = |var| !kept.contains(var);
    let conventions = Conventions::choose(program, &chosen, Aim::AllCalls);
    translate(program, conventions, Workers::new());
}

/// Changes the parameters of `workers` alone.
pub(crate) fn coerce_workers(program: &mut Program, workers: Workers) {
    let chosen = set_of(workers.values().flatten().map(|worker| worker.var));
    let conventions = Conventions::choose(program, &|var| chosen.contains(var), Aim::AllCalls);
    translate(program, conventions, workers);
}

/// Changes only the private functions with a parameter that gains, and tells whether there were
/// any.
pub(crate) fn coerce_unknown_calls(program: &mut Program) -> bool {
    let exported = set_of(program.exports.iter().copied());
    let private = |var| !exported.contains(var);
    let choose = |program: &Program| Conventions::choose(program, &private, Aim::UnknownCalls);
    let mut conventions = choose(program);
    let gains = !conventions.are_all_curried();
    if gains {
        if keep_stages(program) {
            conventions = choose(program);
        }
        translate(program, conventions, Workers::new());
    }
    gains
}

fn translate(program: &mut Program, conventions: Conventions, workers: Workers) {
    let (decs, uncaught) = (program.decs.clone(), program.uncaught);
    let mut translator = Translator { program, conventions, workers };
    decs.iter().for_each(|dec| translator.dec(dec));
    if let Some(uncaught) = uncaught {
        translator.exp(uncaught.body, 1);
    }
}

/// Rewrites in place. An expression has its source type until its turn comes.
struct Translator<'a> {
    program: &'a mut Program,
    conventions: Conventions,
    workers: Workers,
}

impl Translator<'_> {
    /// `ty` with its first `arity` arrows made one.
    fn joined(&mut self, ty: Type, arity: usize) -> Type {
        if arity == 1 {
            return ty;
        }
        let (mut params, mut result) = (Vec::new(), ty);
        for _ in 0..arity {
            let (more, rest) = arrow_parts(self.program, result);
            params.extend_from_slice(&more);
            result = rest;
        }
        self.program.types.arrow(params, result)
    }

    /// The type that represents `var` where its source type is `ty`.
    fn represented(&mut self, var: Var, ty: Type) -> Type {
        let ty = self.joined(ty, self.conventions.arity(var));
        if self.conventions.has_plain_params(var) {
            return ty;
        }
        let (params, result) = arrow_parts(self.program, ty);
        let params = params.iter().enumerate();
        let params: List<Type> =
            params.map(|(i, &ty)| self.joined(ty, self.conventions.param_arity(var, i))).collect();
        self.program.types.arrow(params, result)
    }

    fn retype_var(&mut self, var: Var) -> Type {
        self.program[var].ty = self.represented(var, self.program[var].ty);
        self.program[var].ty
    }

    fn dec(&mut self, dec: &Dec) {
        match *dec {
            Dec::Val { pat, exp, .. } => match self.program[pat].kind {
                PatKind::Var(var, None) => {
                    self.program[pat].ty = self.retype_var(var);
                    self.exp(exp, self.conventions.arity(var));
                }
                _ => self.exp(exp, 1),
            },
            Dec::Fun { .. } | Dec::Exception(_) => {
                for binding in named_functions(self.program, dec).unwrap_or_default().1.iter() {
                    self.retype_var(binding.var);
                    self.exp(binding.lambda, self.conventions.arity(binding.var));
                }
            }
        }
    }

    /// Translates `exp` to a value that takes the operands of `arity` applications at once.
    fn exp(&mut self, exp: Exp, arity: usize) {
        match self.program[exp].kind.clone() {
            ExpKind::Var(..) | ExpKind::Apply(..) => self.call(exp, arity),
            ExpKind::Fn(params, body) if run(self.program, exp).nth(arity - 1).is_some() => {
                params.iter().for_each(|&param| _ = self.retype_var(param));
                self.exp(body, 1);
                set_lambda(self.program, exp, params, body);
                (1..arity).for_each(|_| absorb_next(self.program, exp));
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.exp(body, arity);
                self.program[exp].ty = self.program[body].ty;
            }
            _ if arity > 1 => self.uncurry(exp, arity),
            ExpKind::Case(subjects, rules) => {
                for (column, &subject) in subjects.iter().enumerate() {
                    self.subject(subject, &rules, column);
                }
                rules.iter().for_each(|rule| self.exp(rule.body, 1));
            }
            kind => kind.for_each_child(|child| self.exp(child, 1)),
        }
    }

    /// The clauses of a function only rename a parameter that is a function.
    fn subject(&mut self, subject: Exp, rules: &[Rule], column: usize) {
        match self.program[subject].kind {
            ExpKind::Var(var, _) if self.conventions.is_param(var) => {
                let ty = self.program[var].ty;
                self.program[subject].ty = ty;
                for pat in rules.iter().map(|rule| rule.pats[column]) {
                    self.program[pat].ty = ty;
                    if let PatKind::Var(alias, _) = self.program[pat].kind {
                        self.program[alias].ty = ty;
                    }
                }
            }
            _ => self.exp(subject, 1),
        }
    }

    /// Translates a variable or an application.
    fn call(&mut self, exp: Exp, wanted: usize) {
        let (head, groups) = spine(self.program, exp);
        if self.bypass_wrapper(exp, head, groups.len(), wanted) {
            return self.call(exp, if groups.is_empty() { 1 } else { wanted });
        }
        let (callee, arity) = match self.program[head].kind {
            ExpKind::Var(var, _) => (Some(var), self.conventions.arity(var)),
            ExpKind::Fn(..) => (None, run(self.program, head).take(groups.len()).count()),
            _ => (None, 1),
        };
        let plain_params = callee.is_none_or(|var| self.conventions.has_plain_params(var));
        let fits = groups.is_empty() && arity == wanted && plain_params;
        if !fits && groups.len() < arity && (arity > 1 || !plain_params) {
            return self.curry(exp, wanted.max(arity - groups.len()), wanted);
        }
        if !fits && wanted > 1 {
            return self.uncurry(exp, wanted);
        }

        match callee {
            Some(var) => self.program[head].ty = self.represented(var, self.program[head].ty),
            None => self.exp(head, arity),
        }
        if fits {
            return;
        }
        let (first, rest) = groups.split_at(arity);
        let first: List<Exp> = first.iter().flat_map(|group| group.iter().copied()).collect();
        for (index, &operand) in first.iter().enumerate() {
            self.exp(operand, callee.map_or(1, |var| self.conventions.param_arity(var, index)));
        }
        rest.iter().flat_map(|group| group.iter()).for_each(|&operand| self.exp(operand, 1));
        if arity > 1 {
            let call = self.apply(head, std::iter::once(first).chain(rest.iter().cloned()));
            self.program[exp].kind = self.program[call].kind.clone();
        }
    }

    /// Puts the worker in the place of a wrapper at the `head` of `exp`, where a coercion has made
    /// the call complete or would only undo the wrapper.
    fn bypass_wrapper(&mut self, exp: Exp, head: Exp, applications: usize, wanted: usize) -> bool {
        let ExpKind::Var(wrapper, args) = self.program[head].kind.clone() else { return false };
        let Some(Worker { var, depth }) = self.workers[wrapper] else { return false };
        if applications >= depth {
            let complete = self.program.spine(exp).1[depth - 1].0;
            (1..depth).for_each(|_| join_operands(self.program, complete));
        } else if applications > 0 || wanted != depth {
            return false;
        }
        self.program[head].kind = ExpKind::Var(var, args);
        self.program[head].ty = self.joined(self.program[head].ty, depth);
        true
    }

    /// ≤-curry, of a named function with too few operands: it waits for `missing` more.
    fn curry(&mut self, exp: Exp, missing: usize, wanted: usize) {
        let source = self.program.relocate(exp);
        let (head, groups) = spine(self.program, source);
        let ExpKind::Var(callee, _) = self.program[head].kind else { unreachable!("it is named") };
        let mut decs = Vec::new();
        for (index, &operand) in groups.iter().flat_map(|group| group.iter()).enumerate() {
            self.name(operand, self.conventions.param_arity(callee, index), &mut decs);
        }
        self.expand(exp, decs, source, missing);
        self.exp(exp, wanted);
    }

    /// ≤-uncurry: the operands are variables by then, so the stages run as they did.
    fn uncurry(&mut self, exp: Exp, wanted: usize) {
        let source = self.program.relocate(exp);
        let mut decs = Vec::new();
        self.name(source, 1, &mut decs);
        self.expand(exp, decs, source, wanted);
        self.exp(exp, wanted);
    }

    /// Replaces `exp`, unless it is a variable or a literal, by a variable that `decs` bind to it.
    fn name(&mut self, exp: Exp, arity: usize, decs: &mut Vec<Dec>) {
        if is_atom(self.program, exp) {
            return;
        }
        let value = self.program.relocate(exp);
        let var = fresh_var(self.program, self.program[value].ty, self.program[value].span);
        self.conventions.set_arity(var, arity);

        decs.push(self.program.val(var, value));
        self.program[exp].kind = ExpKind::Var(var, List::default());
    }

    /// Overwrites `exp` by the source term `let decs in fn x1 => … => function x1 … xn end`.
    fn expand(&mut self, exp: Exp, decs: Vec<Dec>, function: Exp, count: usize) {
        let span = self.program[exp].span;
        let (mut body, mut groups) = (function, Vec::new());
        for _ in 0..count {
            let (types, _) = arrow_parts(self.program, self.program[body].ty);
            let params: List<Var> =
                types.iter().map(|&ty| fresh_var(self.program, ty, span)).collect();
            let operands = params.iter().map(|&param| self.program.use_var(param, span)).collect();
            body = self.apply(body, [operands]);
            groups.push(params);
        }
        let lambda = groups.into_iter().rfold(body, |body, ps| self.program.lambda(ps, body, span));
        let whole = self.program.let_in(decs, lambda);
        self.program[exp] = self.program[whole].clone();
    }

    fn apply(&mut self, function: Exp, groups: impl IntoIterator<Item = List<Exp>>) -> Exp {
        let span = self.program[function].span;
        groups.into_iter().fold(function, |f, operands| self.program.apply(f, operands, span))
    }
}
