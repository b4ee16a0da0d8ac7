//! Patterns and matches.
//!
//! Core has neither or-patterns nor vector patterns. A rule with a few alternatives becomes a rule
//! for each, which call one local function for the body. In any other rule such a pattern becomes a
//! variable, which is examined once the rest has matched; what follows a failure is then a local
//! function too. So no code is copied.

use korma_core::{self as core, Con, List, Span, Type, TypeKind, Var};
use korma_core::{ExpKind as Core, PatKind as CorePat};

use super::Lowerer;
use crate::typed::{Exp, Pat, PatKind, Rule, Variable};

/// The most rules that one rule with or-patterns becomes.
const MOST_ALTERNATIVES: usize = 256;

/// What becomes of the or-patterns and vector patterns inside a pattern.
pub enum Extensions<'p, 'a> {
    /// They are put off, and these variables stand for them.
    Deferred(Vec<(Var, &'p Pat<'a>)>),
    /// Each or-pattern in turn takes the first of the alternatives that it has left. The number
    /// counts the ones met so far.
    Chosen(Vec<&'p [Pat<'a>]>, usize),
}

impl Default for Extensions<'_, '_> {
    fn default() -> Self {
        Extensions::Deferred(Vec::new())
    }
}

/// How many patterns of Core it takes to match what `pat` does, if any number will do.
fn alternatives(pat: &Pat) -> usize {
    let parts = pat.children().map(alternatives);
    match pat.kind {
        PatKind::Vector(_) => usize::MAX,
        PatKind::Or(_) => parts.fold(0, usize::saturating_add),
        _ => parts.fold(1, usize::saturating_mul),
    }
}

/// Whether a pattern can fail before the parts that are put off are examined.
fn can_fail(pat: &Pat) -> bool {
    match pat.kind {
        PatKind::Literal(_) | PatKind::Constructor(..) => true,
        PatKind::Vector(_) | PatKind::Or(_) => false,
        _ => pat.children().any(can_fail),
    }
}

fn is_deferred(rule: &Rule) -> bool {
    rule.pats.iter().map(alternatives).fold(1, usize::saturating_mul) > MOST_ALTERNATIVES
}

fn is_extended(rule: &Rule) -> bool {
    rule.pats.iter().any(Pat::is_extended)
}

impl Lowerer<'_, '_> {
    pub fn pat<'p, 'a>(
        &mut self,
        pat: &'p Pat<'a>,
        extensions: &mut Extensions<'p, 'a>,
    ) -> core::Pat {
        let (ty, span) = (self.ty(pat.ty), pat.span);
        let kind = match &pat.kind {
            PatKind::Wild => CorePat::Wild,
            PatKind::Variable(variable, inner) => {
                CorePat::Var(self.var(*variable), inner.as_ref().map(|it| self.pat(it, extensions)))
            }
            PatKind::Literal(literal) => CorePat::Const(self.constant(literal, ty)),
            PatKind::Record(given) => {
                let TypeKind::Record(fields) = self.to.types[ty].clone() else {
                    unreachable!("a record pattern has a record's type")
                };
                let mut given = given.iter().peekable();
                let pats =
                    fields.iter().map(|&(label, ty)| match given.next_if(|it| it.0 == label) {
                        Some((_, pat)) => self.pat(pat, extensions),
                        None => self.to.pat(CorePat::Wild, ty, span),
                    });
                CorePat::Record(pats.collect())
            }
            PatKind::Constructor(constructor, arg) => CorePat::Con(
                self.con(*constructor),
                arg.as_ref().map(|it| self.pat(it, extensions)),
            ),
            PatKind::Ref(inner) => CorePat::Ref(self.pat(inner, extensions)),
            PatKind::Vector(pats) | PatKind::Or(pats) => match extensions {
                Extensions::Deferred(deferred) => {
                    let var = self.to.fresh_var("x", ty, span);
                    deferred.push((var, pat));
                    CorePat::Var(var, None)
                }
                Extensions::Chosen(choices, met) => {
                    if *met == choices.len() {
                        choices.push(pats);
                    }
                    *met += 1;
                    return self.pat(&choices[*met - 1][0], extensions);
                }
            },
        };
        self.to.pat(kind, ty, span)
    }

    fn plain_rule<'p, 'a: 'p>(
        &mut self,
        pats: impl IntoIterator<Item = &'p Pat<'a>>,
        body: &Exp,
    ) -> core::Rule {
        let pats = pats.into_iter().map(|pat| self.pat(pat, &mut Extensions::default())).collect();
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

    /// Rules that put nothing off. The bodies that alternatives share are declared in `decs`.
    fn expanded(&mut self, rules: &[Rule], decs: &mut Vec<core::Dec>) -> Vec<core::Rule> {
        let mut lowered = Vec::with_capacity(rules.len());
        for rule in rules {
            if !is_extended(rule) {
                lowered.push(self.plain_rule(&rule.pats, &rule.body));
                continue;
            }
            let variables: Vec<Variable> = rule.pats.iter().flat_map(Pat::variables).collect();
            let params: Vec<Var> = variables.iter().map(|&variable| self.var(variable)).collect();
            let body = self.exp(&rule.body);
            let shared = self.join(&params, body, decs);
            let mut choices = Vec::new();
            loop {
                let vars: Vec<Var> = variables.iter().map(|&it| self.rename(it)).collect();
                let mut chosen = Extensions::Chosen(choices, 0);
                let pats = rule.pats.iter().map(|pat| self.pat(pat, &mut chosen)).collect();
                lowered.push(core::Rule { pats, body: self.call(shared, &vars) });
                let Extensions::Chosen(made, _) = chosen else { unreachable!("it stays as it is") };
                choices = made;
                while choices.pop_if(|left| left.len() == 1).is_some() {}
                let Some(left) = choices.last_mut() else { break };
                *left = &left[1..];
            }
        }
        lowered
    }

    pub fn case(&mut self, subjects: &[core::Exp], rules: &[Rule], span: Span) -> core::Exp {
        let mut decs = Vec::new();
        if !rules.iter().any(is_deferred) {
            let rules = self.expanded(rules, &mut decs);
            let case = self.core_case(subjects, rules.into(), span);
            return self.to.let_in(decs, case);
        }
        let subjects: Vec<Var> = subjects.iter().map(|&exp| self.named(exp, &mut decs)).collect();
        let packet = self.packet(self.to.builtins.match_exn, span);
        self.deferring_case(decs, &subjects, rules, packet)
    }

    pub fn handle(&mut self, body: &Exp, rules: &[Rule], span: Span) -> core::Exp {
        let (body, mut decs) = (self.exp(body), Vec::new());
        let rules = if rules.iter().any(is_deferred) {
            let var = self.to.fresh_var("packet", self.to.builtins.exn, span);
            let packet = self.to.use_var(var, Span::NONE);
            let body = self.deferring_case(Vec::new(), &[var], rules, packet);
            vec![core::Rule { pats: [self.to.var_pat(var)].into(), body }]
        } else {
            self.expanded(rules, &mut decs)
        };
        let handle = self.to.exp(Core::Handle(body, rules.into()), self.to[body].ty, span);
        self.to.let_in(decs, handle)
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
    fn deferring_case(
        &mut self,
        mut decs: Vec<core::Dec>,
        subjects: &[Var],
        rules: &[Rule],
        packet: core::Exp,
    ) -> core::Exp {
        let ty = self.ty(rules[0].body.ty);
        let mut otherwise = self.raiser(packet, ty, &mut decs);
        for group in rules.split_inclusive(is_deferred).rev() {
            let (last, plain) = group.split_last().expect("a group is not empty");
            let (earlier, body) = (self.expanded(plain, &mut decs), self.exp(&last.body));
            let body = self.attempt(subjects, earlier, (&last.pats, body), otherwise);
            otherwise = self.join(&[], body, &mut decs);
        }
        let start = self.call(otherwise, &[]);
        self.to.let_in(decs, start)
    }

    /// Matches `subjects` against `rules`, and then against patterns that may be extended.
    fn attempt(
        &mut self,
        subjects: &[Var],
        mut rules: Vec<core::Rule>,
        (pats, mut body): (&[Pat], core::Exp),
        otherwise: Var,
    ) -> core::Exp {
        let (span, mut extensions) = (pats[0].span, Extensions::default());
        let needs_default = pats.iter().any(can_fail);
        let pats = pats.iter().map(|pat| self.pat(pat, &mut extensions)).collect();
        if let Extensions::Deferred(deferred) = extensions {
            let guard = |body, (var, pat)| self.examine(var, pat, body, otherwise);
            body = deferred.into_iter().rfold(body, guard);
        }
        rules.push(core::Rule { pats, body });
        if needs_default {
            let pats = subjects.iter().map(|&it| self.to.pat(CorePat::Wild, self.to[it].ty, span));
            rules.push(core::Rule { pats: pats.collect(), body: self.call(otherwise, &[]) });
        }
        let subjects: Vec<_> = subjects.iter().map(|&var| self.to.use_var(var, span)).collect();
        self.core_case(&subjects, rules.into(), span)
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
        for index in 0..pats.len() {
            let element = self.element(subject, index, span);
            elements.push(self.named(element, &mut decs));
        }
        let yes = match pats.is_empty() {
            true => body,
            false => self.attempt(&elements, Vec::new(), (pats, body), otherwise),
        };
        let (yes, no) = (self.to.let_in(decs, yes), self.call(otherwise, &[]));
        let test = self.has_length(subject, pats.len(), span);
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
        let exp =
            self.attempt(&[subject], Vec::new(), (std::slice::from_ref(pat), body), otherwise);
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
        core::Dec::monomorphic_val(pat, self.to.let_in(decs, body))
    }
}
