//! The walk that reduces expressions.
//!
//! [`Reducer::head`] reduces an expression until its outermost form is known. It leaves a variable,
//! lambda, record or constructor untouched, so that the context may take it apart or apply it, and
//! each piece of code is reduced once, in the place where it ends up. [`Reducer::finish`] completes
//! a head that stays.

use cranelift_entity::SecondaryMap;
use korma_core::{Dec, Exp, ExpKind, List, Origin, Program, Rule, Var};

use super::bind::{Function, Known, Progress};
use super::census::Census;
use super::matching::Verdict;
use super::policy::{MAX_DEPTH, SMALL, TINY, holds_function, is_higher_order};
use crate::copy::Copier;
use crate::curried::{apply_in_branches, is_atom, lambda_parts};

pub(super) struct Reducer<'a> {
    pub program: &'a mut Program,
    /// For a variable that is still `Progress::Waiting`, the count is never too low.
    pub census: Census,
    pub known: SecondaryMap<Var, Known>,
    pub progress: SecondaryMap<Var, Progress>,
    pub exported: SecondaryMap<Var, bool>,
    budget: &'a mut usize,
    depth: u32,
    inlined: usize,
}

impl Reducer<'_> {
    /// Reduces the program once, and returns the number of calls that it replaced.
    pub fn run(program: &mut Program, census: Census, budget: &mut usize) -> usize {
        let mut exported = SecondaryMap::new();
        program.exports.iter().for_each(|&var| exported[var] = true);
        let decs = std::mem::take(&mut program.decs);
        let (known, progress) = (SecondaryMap::new(), SecondaryMap::new());
        let mut reducer =
            Reducer { program, census, known, progress, exported, budget, depth: 0, inlined: 0 };

        let mut out = Vec::new();
        decs.iter().for_each(|dec| reducer.top_level_dec(dec, &mut out));
        if let Some(mut uncaught) = reducer.program.uncaught {
            uncaught.body = reducer.closed(uncaught.body);
            reducer.program.uncaught = Some(uncaught);
        }
        reducer.program.decs = reducer.demanded(out);
        reducer.inlined
    }

    /// Reduces `exp` completely, and keeps its declarations inside it.
    pub fn closed(&mut self, exp: Exp) -> Exp {
        let mut decs = Vec::new();
        let head = self.head(exp, &mut decs);
        self.close(decs, head)
    }

    pub fn close(&mut self, decs: Vec<Dec>, head: Exp) -> Exp {
        self.finish(head);
        let decs = self.demanded(decs);
        self.program.let_in(decs, head)
    }

    fn all_closed(&mut self, exps: &[Exp]) -> List<Exp> {
        exps.iter().map(|&exp| self.closed(exp)).collect()
    }

    fn rules(&mut self, rules: &[Rule]) -> List<Rule> {
        let reduce = |rule: &Rule| Rule { pats: rule.pats.clone(), body: self.closed(rule.body) };
        rules.iter().map(reduce).collect()
    }

    /// Reduces what [`Self::head`] left untouched.
    pub fn finish(&mut self, head: Exp) {
        self.program[head].kind = match self.program[head].kind.clone() {
            ExpKind::Var(var, _) => return self.demand(var),
            ExpKind::Fn(params, body) => ExpKind::Fn(params, self.closed(body)),
            ExpKind::Con(con, Some(arg)) => ExpKind::Con(con, Some(self.closed(arg))),
            ExpKind::Record(fields) => {
                ExpKind::Record(fields.iter().map(|&(l, field)| (l, self.closed(field))).collect())
            }
            _ => return,
        };
    }

    /// Reduces `exp` to a head that is to be evaluated after the declarations added to `out`.
    pub fn head(&mut self, exp: Exp, out: &mut Vec<Dec>) -> Exp {
        self.program[exp].kind = match self.program[exp].kind.clone() {
            ExpKind::Var(var, _) => match self.known[var] {
                Known::Alias(atom) => self.program[atom].kind.clone(),
                _ => return exp,
            },
            ExpKind::Const(_) | ExpKind::Fn(..) | ExpKind::Record(_) | ExpKind::Con(..) => {
                return exp;
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec, out));
                return self.head(body, out);
            }
            ExpKind::Select(label, record) => {
                let record = self.head(record, out);
                let record = self.subject(record, out);
                if let Some(field) = self.known_field(record, label) {
                    return field;
                }
                self.finish(record);
                ExpKind::Select(label, record)
            }
            ExpKind::Apply(operator, operands) => return self.apply(exp, operator, &operands, out),
            ExpKind::Case(subjects, rules) => return self.case(exp, &subjects, &rules, out),
            ExpKind::If(test, yes, no) => {
                let test = self.head(test, out);
                if let ExpKind::Con(con, _) = self.program[test].kind {
                    return self
                        .head(if con == self.program.builtins.true_con { yes } else { no }, out);
                }
                self.finish(test);
                ExpKind::If(test, self.closed(yes), self.closed(no))
            }
            ExpKind::List(elements) => ExpKind::List(self.all_closed(&elements)),
            ExpKind::Prim(prim, operands) => ExpKind::Prim(prim, self.all_closed(&operands)),
            ExpKind::Raise(packet) => ExpKind::Raise(self.closed(packet)),
            ExpKind::Handle(body, rules) => ExpKind::Handle(self.closed(body), self.rules(&rules)),
        };
        exp
    }

    fn case(&mut self, exp: Exp, subjects: &[Exp], rules: &[Rule], out: &mut Vec<Dec>) -> Exp {
        let subjects: List<Exp> = match *subjects {
            [subject] => {
                let head = self.head(subject, out);
                [self.subject(head, out)].into()
            }
            _ => subjects.iter().map(|&subject| self.atom(subject, out)).collect(),
        };
        let mut possible = Vec::new();
        for rule in rules {
            let verdicts = rule.pats.iter().zip(&*subjects).map(|(&p, &s)| self.verdict(p, s));
            match verdicts.min().unwrap_or(Verdict::Matches) {
                Verdict::Fails => {}
                Verdict::Matches if possible.is_empty() => {
                    for (&pat, &subject) in rule.pats.iter().zip(&*subjects) {
                        self.bind_pat(pat, subject, out);
                    }
                    return self.head(rule.body, out);
                }
                Verdict::Matches | Verdict::Unknown => possible.push(rule),
            }
        }
        // A match that must fail keeps a rule, to raise `Match` by.
        if possible.is_empty() {
            possible.extend(rules.first());
        }
        let (subjects, rules) = self.without_functions(&subjects, &possible, out);
        subjects.iter().for_each(|&subject| self.finish(subject));
        self.program[exp].kind = ExpKind::Case(subjects, self.rules(&rules));
        exp
    }

    fn apply(&mut self, call: Exp, operator: Exp, operands: &[Exp], out: &mut Vec<Dec>) -> Exp {
        if self.push_into_branches(call, operator, operands) {
            return self.head(operator, out);
        }
        let operator = self.head(operator, out);
        let mut operands: List<Exp> = operands.into();
        match self.program[operator].kind {
            ExpKind::Fn(..) => {
                self.program.record_inlined(operator, Some(call));
                return self.beta(operator, &operands, out);
            }
            ExpKind::Var(var, _) => {
                if let Some(lambda) = self.take_if_used_once(var) {
                    self.program.record_inlined(lambda, Some(call));
                    self.locate_at_call(var, lambda, operator);
                    return self.beta(lambda, &operands, out);
                }
                if let Some((lambda, size)) = self.small_function(var) {
                    operands = operands.iter().map(|&operand| self.atom(operand, out)).collect();
                    if size <= TINY || self.gains_by_copy(call, &operands) {
                        self.program.record_inlined(lambda, Some(call));
                        return self.inline(operator, lambda, &operands, out);
                    }
                }
            }
            // The next round may find lambdas in the branches.
            ExpKind::If(..) | ExpKind::Case(..) => self.inlined += 1,
            _ => {}
        }
        self.finish(operator);
        self.program[call].kind = ExpKind::Apply(operator, self.all_closed(&operands));
        call
    }

    fn beta(&mut self, lambda: Exp, operands: &[Exp], out: &mut Vec<Dec>) -> Exp {
        self.inlined += 1;
        let (params, body) = lambda_parts(self.program, lambda);
        for (&param, &operand) in params.iter().zip(operands) {
            let head = self.head(operand, out);
            self.bind_operand(param, head, out);
        }
        self.head(body, out)
    }

    /// The lambda of `var`, if this call is its only use and it should move here.
    fn take_if_used_once(&mut self, var: Var) -> Option<Exp> {
        let Known::Function(Function { lambda, top_level, .. }) = self.known[var] else {
            return None;
        };
        let movable = self.progress[var] == Progress::Waiting
            && self.census.uses[var] == 1
            && self.program[var].tyvars.is_empty();
        // SSA decides better how large first-order functions should grow.
        (movable && (!top_level || is_higher_order(self.program, lambda))).then_some(lambda)
    }

    /// The reduced lambda of `var` and its size, if it may be copied.
    fn small_function(&mut self, var: Var) -> Option<(Exp, usize)> {
        let Known::Function(_) = self.known[var] else { return None };
        self.demand(var);
        let Known::Function(Function { lambda, size: Some(size), .. }) = self.known[var] else {
            return None;
        };
        let affordable = *self.budget > 0 && self.depth < MAX_DEPTH && !self.census.is_pinned(var);
        let small = size <= TINY || (size <= SMALL && is_higher_order(self.program, lambda));
        (affordable && small).then_some((lambda, size))
    }

    fn gains_by_copy(&self, call: Exp, atoms: &[Exp]) -> bool {
        holds_function(self.program, self.program[call].ty)
            || atoms.iter().any(|&atom| self.shows_function(atom))
    }

    fn inline(&mut self, operator: Exp, lambda: Exp, atoms: &[Exp], out: &mut Vec<Dec>) -> Exp {
        let ExpKind::Var(var, args) = self.program[operator].kind.clone() else {
            unreachable!("the function has a name")
        };
        let tyvars = self.program[var].tyvars.clone();
        let copy = Copier::instantiating(self.program, &tyvars, &args).exp(self.program, lambda);
        self.locate_at_call(var, copy, operator);
        let before = self.census.nodes;
        self.census.exp(self.program, copy);
        *self.budget = self.budget.saturating_sub(self.census.nodes - before);
        self.depth += 1;
        let head = self.beta(copy, atoms, out);
        self.depth -= 1;
        head
    }

    /// An exception that inlined code of the Basis Library raises is reported at the call. The
    /// user's functions that it was given keep their places.
    fn locate_at_call(&mut self, function: Var, lambda: Exp, call: Exp) {
        if self.program[function].origin == Origin::Basis {
            let mut nodes = Vec::new();
            self.program.walk(lambda, &mut |node| nodes.push(node));
            nodes.retain(|&node| !self.program.own_source.contains(self.program[node].span));
            let span = self.program[call].span;
            nodes.into_iter().for_each(|node| self.program[node].span = span);
        }
    }

    /// Turns `(if c then f else g) x` into `if c then f x else g x`, in the place of `operator`.
    fn push_into_branches(&mut self, call: Exp, operator: Exp, operands: &[Exp]) -> bool {
        let branches = |kind: &ExpKind| matches!(kind, ExpKind::If(..) | ExpKind::Case(..));
        let mut last = operator;
        while let ExpKind::Let(_, body) = self.program[last].kind {
            last = body;
        }
        if !branches(&self.program[last].kind)
            || !operands.iter().all(|&exp| is_atom(self.program, exp))
        {
            return false;
        }
        let program = &mut *self.program;
        let mut copies = 0;
        apply_in_branches(program, operator, Some(program[call].span), &mut |program| {
            copies += 1;
            operands.iter().map(|&atom| program.exps.push(program[atom].clone())).collect()
        });
        for &operand in operands {
            self.head(operand, &mut Vec::new());
            self.add_uses(operand, copies);
        }
        true
    }
}
