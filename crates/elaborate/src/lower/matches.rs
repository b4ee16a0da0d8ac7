//! Patterns and matches.
//!
//! Core has neither or-patterns nor vector patterns. Each becomes a variable, which is examined
//! once the rest of its rule has matched. What follows a failure, and what follows any alternative
//! of an or-pattern, are local functions, so that no code is copied.

use korma_core::{self as core, Con, List, Prim, Span, Type, TypeKind, Var};
use korma_core::{ExpKind as Core, PatKind as CorePat};

use super::Lowerer;
use crate::typed::{Exp, Pat, PatKind, Rule};

/// The extended patterns that have been put off, with the variables that stand for them.
type Deferred<'p, 'a> = Vec<(Var, &'p Pat<'a>)>;

fn is_extended(rule: &Rule) -> bool {
    rule.pats.iter().any(Pat::is_extended)
}

impl Lowerer<'_, '_> {
    pub fn pat<'p, 'a>(&mut self, pat: &'p Pat<'a>, deferred: &mut Deferred<'p, 'a>) -> core::Pat {
        let (ty, span) = (self.ty(pat.ty), pat.span);
        let kind = match &pat.kind {
            PatKind::Wild => CorePat::Wild,
            PatKind::Variable(variable, inner) => {
                CorePat::Var(self.var(*variable), inner.as_ref().map(|it| self.pat(it, deferred)))
            }
            PatKind::Literal(literal) => CorePat::Const(self.constant(literal, ty)),
            PatKind::Record(given) => {
                let TypeKind::Record(fields) = self.to.types[ty].clone() else {
                    unreachable!("a record pattern has a record's type")
                };
                let mut given = given.iter().peekable();
                let pats =
                    fields.iter().map(|&(label, ty)| match given.next_if(|it| it.0 == label) {
                        Some((_, pat)) => self.pat(pat, deferred),
                        None => self.to.pat(CorePat::Wild, ty, span),
                    });
                CorePat::Record(pats.collect())
            }
            PatKind::Constructor(constructor, arg) => {
                CorePat::Con(self.con(*constructor), arg.as_ref().map(|it| self.pat(it, deferred)))
            }
            PatKind::Ref(inner) => CorePat::Ref(self.pat(inner, deferred)),
            PatKind::Vector(_) | PatKind::Or(_) => {
                let var = self.to.fresh_var("x", ty, span);
                deferred.push((var, pat));
                CorePat::Var(var, None)
            }
        };
        self.to.pat(kind, ty, span)
    }

    fn plain_rule<'p, 'a: 'p>(
        &mut self,
        pats: impl IntoIterator<Item = &'p Pat<'a>>,
        body: &Exp,
    ) -> core::Rule {
        let pats = pats.into_iter().map(|pat| self.pat(pat, &mut Vec::new())).collect();
        core::Rule { pats, body: self.exp(body) }
    }

    fn core_case(
        &mut self,
        subjects: &[core::Exp],
        rules: List<core::Rule>,
        at: Span,
    ) -> core::Exp {
        let ty = self.to[rules[0].body].ty;
        self.to.exp(Core::Case(subjects.into(), rules), ty, at)
    }

    pub fn case(&mut self, subjects: &[core::Exp], rules: &[Rule], span: Span) -> core::Exp {
        if !rules.iter().any(is_extended) {
            let rules = rules.iter().map(|it| self.plain_rule(&it.pats, &it.body)).collect();
            return self.core_case(subjects, rules, span);
        }
        let mut decs = Vec::new();
        let subjects: Vec<Var> = subjects.iter().map(|&exp| self.named(exp, &mut decs)).collect();
        let packet = self.packet(self.to.builtins.match_exn, span);
        self.extended_case(decs, &subjects, rules, packet)
    }

    pub fn handler(&mut self, rules: &[Rule], span: Span) -> List<core::Rule> {
        if !rules.iter().any(is_extended) {
            return rules.iter().map(|rule| self.plain_rule(&rule.pats, &rule.body)).collect();
        }
        let var = self.to.fresh_var("packet", self.to.builtins.exn, span);
        let packet = self.to.use_var(var, Span::NONE);
        let body = self.extended_case(Vec::new(), &[var], rules, packet);
        [core::Rule { pats: [self.to.var_pat(var)].into(), body }].into()
    }

    /// A `Fn` for each column of patterns, around a `Case` unless there is nothing to examine.
    pub fn function(&mut self, rules: &[Rule], span: Span) -> core::Exp {
        let first = &rules[0];
        let is_simple = rules.len() == 1 && !is_extended(first);
        let (mut params, mut subjects, mut examined) = (Vec::new(), Vec::new(), Vec::new());
        for pat in &first.pats {
            if let (PatKind::Variable(variable, None), true) = (&pat.kind, is_simple) {
                params.push(self.var(*variable));
                continue;
            }
            let ty = self.ty(pat.ty);
            let param = self.to.fresh_var("x", ty, pat.span);
            params.push(param);
            subjects.push(self.to.use_var(param, pat.span));
            examined.push(pat);
        }
        let body = if subjects.is_empty() {
            self.exp(&first.body)
        } else if is_simple {
            let rule = self.plain_rule(examined, &first.body);
            self.core_case(&subjects, [rule].into(), span)
        } else {
            self.case(&subjects, rules, span)
        };
        params.into_iter().rfold(body, |body, param| self.to.lambda([param], body, span))
    }

    fn packet(&mut self, con: Con, span: Span) -> core::Exp {
        self.to.exp(Core::Con(con, None), self.to.builtins.exn, span)
    }

    /// Declares a function whose body is `body`.
    fn join(&mut self, params: &[Var], body: core::Exp, decs: &mut Vec<core::Dec>) -> Var {
        let function = self.to.fresh_var("next", self.to.builtins.unit, self.to[body].span);
        decs.push(self.define(function, params, body));
        function
    }

    fn raiser(&mut self, packet: core::Exp, ty: Type, decs: &mut Vec<core::Dec>) -> Var {
        let raise = self.to.exp(Core::Raise(packet), ty, self.to[packet].span);
        self.join(&[], raise, decs)
    }

    /// `let decs in case subjects of rules | _ => raise packet end`
    fn extended_case(
        &mut self,
        mut decs: Vec<core::Dec>,
        subjects: &[Var],
        rules: &[Rule],
        packet: core::Exp,
    ) -> core::Exp {
        let ty = self.ty(rules[0].body.ty);
        let mut otherwise = self.raiser(packet, ty, &mut decs);
        for group in rules.split_inclusive(is_extended).rev() {
            let group: Vec<_> = group.iter().map(|it| (&it.pats[..], self.exp(&it.body))).collect();
            let body = self.attempt(subjects, &group, otherwise);
            otherwise = self.join(&[], body, &mut decs);
        }
        let start = self.call(otherwise, &[]);
        self.to.let_in(decs, start)
    }

    /// Matches `subjects` against rules of which only the last may be extended.
    fn attempt(
        &mut self,
        subjects: &[Var],
        rules: &[(&[Pat], core::Exp)],
        otherwise: Var,
    ) -> core::Exp {
        let span = rules[0].0[0].span;
        let mut lowered = Vec::new();
        for &(pats, body) in rules {
            let mut deferred = Vec::new();
            let pats = pats.iter().map(|pat| self.pat(pat, &mut deferred)).collect();
            let guard = |body, (var, pat)| self.examine(var, pat, body, otherwise);
            lowered.push(core::Rule { pats, body: deferred.into_iter().rfold(body, guard) });
        }
        let pats = subjects.iter().map(|&it| self.to.pat(CorePat::Wild, self.to[it].ty, span));
        lowered.push(core::Rule { pats: pats.collect(), body: self.call(otherwise, &[]) });
        let subjects: Vec<_> = subjects.iter().map(|&var| self.to.use_var(var, span)).collect();
        self.core_case(&subjects, lowered.into(), span)
    }

    /// Runs `body` if `subject` matches an extended pattern.
    fn examine(&mut self, subject: Var, pat: &Pat, body: core::Exp, otherwise: Var) -> core::Exp {
        let (ty, span, mut decs) = (self.to[body].ty, pat.span, Vec::new());
        if let PatKind::Or(alternatives) = &pat.kind {
            let params = self.vars_of(pat);
            let (success, mut next) = (self.join(&params, body, &mut decs), otherwise);
            for alternative in alternatives.iter().rev() {
                let body =
                    self.apart(subject, alternative, next, |it, vars| it.call(success, vars));
                next = self.join(&[], body, &mut decs);
            }
            let start = self.call(next, &[]);
            return self.to.let_in(decs, start);
        }
        let PatKind::Vector(pats) = &pat.kind else { unreachable!("no other pattern is put off") };
        let mut elements = Vec::new();
        for (index, pat) in pats.iter().enumerate() {
            let operands = [self.to.use_var(subject, span), self.index(index, span)];
            let ty = self.ty(pat.ty);
            let element = self.to.exp(Core::Prim(Prim::Index, operands.into()), ty, span);
            elements.push(self.named(element, &mut decs));
        }
        let yes = match pats.is_empty() {
            true => body,
            false => self.attempt(&elements, &[(pats, body)], otherwise),
        };
        let (yes, no) = (self.to.let_in(decs, yes), self.call(otherwise, &[]));
        let length = Core::Prim(Prim::Length, [self.to.use_var(subject, span)].into());
        let lengths =
            [self.to.exp(length, self.to.builtins.int, span), self.index(pats.len(), span)];
        let test =
            self.to.exp(Core::Prim(Prim::Equal, lengths.into()), self.to.builtins.bool, span);
        self.to.exp(Core::If(test, yes, no), ty, span)
    }

    /// The variables of a pattern, in an order that all the alternatives of an or-pattern share.
    fn vars_of(&mut self, pat: &Pat) -> Vec<Var> {
        pat.variables().into_iter().map(|variable| self.var(variable)).collect()
    }

    /// Matches a pattern with new variables in place of its own, and hands those to `body`.
    fn apart(
        &mut self,
        subject: Var,
        pat: &Pat,
        otherwise: Var,
        body: impl FnOnce(&mut Self, &[Var]) -> core::Exp,
    ) -> core::Exp {
        let (variables, own) = (pat.variables(), self.vars_of(pat));
        let vars: Vec<Var> = variables.iter().map(|&variable| self.rename(variable)).collect();
        let body = body(self, &vars);
        let exp = self.attempt(&[subject], &[(std::slice::from_ref(pat), body)], otherwise);
        variables.into_iter().zip(own).for_each(|(variable, var)| self.vars[variable] = Some(var));
        exp
    }

    /// `val (vars) = case exp of pat => (vars) | _ => raise Bind`
    pub fn extended_val(&mut self, pat: &Pat, exp: &Exp) -> core::Dec {
        let (span, mut decs) = (pat.span, Vec::new());
        let vars = self.vars_of(pat);
        let types: Vec<Type> = vars.iter().map(|&var| self.to[var].ty).collect();
        let (ty, subject) = (self.to.types.tuple(&types), self.exp(exp));
        let subject = self.named(subject, &mut decs);
        let packet = self.packet(self.to.builtins.bind_exn, span);
        let otherwise = self.raiser(packet, ty, &mut decs);
        let body = self.apart(subject, pat, otherwise, |this, vars| {
            let values: Vec<_> = vars.iter().map(|&var| this.to.use_var(var, span)).collect();
            this.to.tuple(&values, span)
        });
        let pats = vars.iter().map(|&var| self.to.var_pat(var)).collect();
        let pat = self.to.pat(CorePat::Record(pats), ty, span);
        core::Dec::Val { tyvars: List::default(), pat, exp: self.to.let_in(decs, body) }
    }
}
