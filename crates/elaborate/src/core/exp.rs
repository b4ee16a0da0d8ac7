//! Expressions and matches (rules 1 to 14, and the derived forms of appendix A).

use korma_core::{Label, Span};
use korma_syntax::Report;
use korma_syntax::ast::{self, ExpKind as Syntax};

use super::pat::Binder;
use super::{Sibling, Site, Want, Why, labelled, numbered};
use crate::coverage::Construct;
use crate::elaborator::Elaborator;
use crate::env::{Status, Value};
use crate::typed::{Exp, ExpKind, Rule, Target};
use crate::types::{Fields, Node, SIZE_LIMIT, Ty, TyName, Types, field};

/// The expectation for a series of phrases that must have one type. Once one of them has decided
/// the type, it is the reason for the rest.
pub struct Series<'a> {
    pub want: Want<'a>,
    sibling: Sibling,
    undecided: bool,
}

impl<'a> Series<'a> {
    pub fn new(types: &mut Types, want: Want<'a>, sibling: Sibling) -> Series<'a> {
        let undecided = matches!(want.why, Why::Inferred) || types.is_unknown(want.ty);
        Series { want, sibling, undecided }
    }

    /// Notes that the phrase at `span` has been checked.
    pub fn passed(&mut self, types: &mut Types, span: Span, is_sound: bool) {
        // After a mismatch, either side may be the one at fault.
        if !is_sound {
            self.want.ty = Types::ERROR;
        } else if self.undecided && !types.is_unknown(self.want.ty) {
            self.want.why = Why::Like(self.sibling, span, self.want.ty);
            self.undecided = false;
        }
    }
}

impl<'a> Elaborator<'a> {
    pub fn infer(&mut self, exp: &'a ast::Exp) -> Exp<'a> {
        if let Syntax::Path(path) = &exp.kind {
            return self.identifier(path);
        }
        let ty = self.types.fresh();
        self.check(exp, Why::Inferred.wants(ty))
    }

    /// `C ⊢ exp ⇒ τ`, for the τ that is wanted.
    pub fn check(&mut self, exp: &'a ast::Exp, want: Want<'a>) -> Exp<'a> {
        let (site, span, bool) = (Site::Exp(exp), exp.span, self.builtins.bool);
        // An arm that passes the wanted type on gives it back; the others give the type they find.
        let (kind, ty) = match &exp.kind {
            // Rule 1.
            Syntax::Literal(literal) => {
                (ExpKind::Literal(literal), self.literal(literal, span, want.ty))
            }
            // Rule 2.
            Syntax::Path(path) => {
                let Exp { kind, ty, .. } = self.identifier(path);
                (kind, ty)
            }
            // Rules 3 and 6.
            Syntax::Record(fields) => self.record(labelled(fields), want),
            Syntax::Tuple(components) => self.record(numbered(components), want),
            Syntax::Selector(name) => {
                let (name, result) = (*name, self.types.fresh());
                let record = self.flexible(vec![(name, result)], site);
                (atom(Target::Selector(name)), self.types.arrow(record, result))
            }
            Syntax::List(elements) => {
                let (elements, ty) = self.elements(elements, self.builtins.list, want);
                (ExpKind::List(elements), ty)
            }
            Syntax::Vector(elements) => {
                let (elements, ty) = self.elements(elements, self.builtins.vector, want);
                (ExpKind::Vector(elements), ty)
            }
            Syntax::Sequence(exps) => {
                let (last, effects) = exps.split_last().expect("a sequence is not empty");
                let mut exps: Vec<Exp> = effects.iter().map(|exp| self.effect(exp)).collect();
                exps.push(self.check(last, want));
                (ExpKind::Sequence(exps), want.ty)
            }
            // Rule 4. The wanted type is older than the names of `decs`, so they cannot escape.
            Syntax::Let(decs, body) => {
                let (mark, outer) = (self.scope.mark(), std::mem::take(&mut self.decs));
                self.decs(decs);
                let decs = std::mem::replace(&mut self.decs, outer);
                let body = self.check(body, want);
                self.scope.restore(mark);
                (ExpKind::Let(decs, Box::new(body)), want.ty)
            }
            // Rule 8.
            Syntax::Apply(function, argument) => self.apply(exp, function, argument),
            Syntax::Infix(left, operator, right) => self.infix(exp, left, *operator, right),
            // Rule 9.
            Syntax::Typed(inner, annotation) => {
                let ty = self.ty(annotation);
                (self.check(inner, Why::Annotation(annotation.span).wants(ty)).kind, ty)
            }
            Syntax::Andalso(left, right) => {
                let want = Why::Boolean("andalso").wants(bool);
                let (left, right) = (self.check(left, want), self.check(right, want));
                (ExpKind::If(Box::new([left, right, self.boolean(false, span)])), bool)
            }
            Syntax::Orelse(left, right) => {
                let want = Why::Boolean("orelse").wants(bool);
                let (left, right) = (self.check(left, want), self.check(right, want));
                (ExpKind::If(Box::new([left, self.boolean(true, span), right])), bool)
            }
            // Rule 10.
            Syntax::Handle(body, rules) => {
                let mut results = Series::new(&mut self.types, want, Sibling::Handled);
                let body = self.check_next(body, &mut results);
                let packet = Why::Caught.wants(self.builtins.exn);
                let rules = self.rules(rules, packet, results.want, Construct::Handle, span);
                (ExpKind::Handle(Box::new(body), rules), want.ty)
            }
            // Rule 11.
            Syntax::Raise(packet) => {
                let packet = self.check(packet, Why::Raised.wants(self.builtins.exn));
                (ExpKind::Raise(Box::new(packet)), want.ty)
            }
            Syntax::If(test, yes, no) => {
                let test = self.check(test, Why::Boolean("if").wants(bool));
                let mut branches = Series::new(&mut self.types, want, Sibling::Branch);
                let [yes, no] = [yes, no].map(|branch| self.check_next(branch, &mut branches));
                (ExpKind::If(Box::new([test, yes, no])), want.ty)
            }
            Syntax::While(test, body) => {
                let test = self.check(test, Why::Boolean("while").wants(bool));
                (ExpKind::While(Box::new([test, self.effect(body)])), Types::UNIT)
            }
            Syntax::Case(subject, rules) => {
                let subject = self.infer(subject);
                let pattern = Why::Subject(subject.span, subject.ty).wants(subject.ty);
                let rules = self.rules(rules, pattern, want, Construct::Case, span);
                (ExpKind::Case(Box::new(subject), rules), want.ty)
            }
            // Rule 12.
            Syntax::Fn(rules) => {
                let (from, to, why) = match self.types.node(want.ty) {
                    Node::Arrow(from, to) if !self.is_curried_otherwise(rules, from, to) => {
                        (from, to, want.why)
                    }
                    _ => (self.types.fresh(), self.types.fresh(), Why::Inferred),
                };
                let rules = self.rules(rules, why.wants(from), why.wants(to), Construct::Fn, span);
                (ExpKind::Fn(rules), self.types.arrow(from, to))
            }
            Syntax::Prim(name, ty) => {
                let (target, ty) = self.primitive(*name, ty);
                (atom(target), ty)
            }
            Syntax::Import(import) => {
                let (target, ty) = self.import(import);
                (atom(target), ty)
            }
        };
        self.expect(site, ty, want);
        Exp { kind, ty, span }
    }

    /// Requires the type `found` at `site` to be the wanted one.
    pub fn expect(&mut self, site: Site<'a>, found: Ty, want: Want<'a>) -> bool {
        let outcome = self.types.unify(found, want.ty);
        if let Some(name) = self.types.compared_abstype.take() {
            self.abstype_compared(name, site.span());
        }
        self.is_untyped()
            || outcome.map_err(|failure| self.mismatch(site, found, want, failure)).is_ok()
    }

    pub fn check_next(&mut self, exp: &'a ast::Exp, series: &mut Series<'a>) -> Exp<'a> {
        let errors = self.errors;
        let exp = self.check(exp, series.want);
        series.passed(&mut self.types, result_span(&exp), self.errors == errors);
        exp
    }

    fn identifier(&mut self, path: &ast::Path) -> Exp<'a> {
        match self.lookup_value(path) {
            Some(value) => self.use_value(&value, path.span()),
            None => Exp { kind: ExpKind::error(), ty: Types::ERROR, span: path.span() },
        }
    }

    pub fn use_value(&mut self, value: &Value, span: Span) -> Exp<'a> {
        if self.is_oversized(value.scheme.ty, span) {
            return Exp { kind: ExpKind::error(), ty: Types::ERROR, span };
        }
        let before = self.types.size();
        let (mut ty, args) = self.types.instantiate(&value.scheme, value.args.as_deref());
        if self.types.size() - before > SIZE_LIMIT {
            ty = self.too_large(value.scheme.ty, span);
        }
        if let (Target::Prim(_), &[operand]) = (value.target, &*args) {
            self.pending.overloaded.push(operand);
        }
        Exp { kind: ExpKind::Value(value.target, value.status, args), ty, span }
    }

    fn boolean(&self, value: bool, span: Span) -> Exp<'a> {
        let target = Target::Constructor(self.builtins.booleans[usize::from(value)]);
        Exp { kind: atom(target), ty: self.builtins.bool, span }
    }

    /// An expression whose value is thrown away.
    fn effect(&mut self, exp: &'a ast::Exp) -> Exp<'a> {
        let exp = self.infer(exp);
        if self.place.annotations.sequence_non_unit != Report::Ignore {
            self.pending.discarded.push((exp.ty, exp.span));
        }
        exp
    }

    /// The fields of `ty`, if it is a record with the labels of `phrases` and, unless they are
    /// `partial`, no others.
    pub fn fields_like<T>(
        &mut self,
        ty: Ty,
        phrases: &[(Label, T)],
        partial: bool,
    ) -> Option<Fields> {
        let Node::Record(fields) = self.types.node(ty) else { return None };
        let has_all = phrases.iter().all(|phrase| field(&fields, phrase.0).is_some());
        (has_all && (partial || fields.len() == phrases.len())).then_some(fields)
    }

    fn record(&mut self, fields: Vec<(Label, &'a ast::Exp)>, want: Want<'a>) -> (ExpKind<'a>, Ty) {
        let wanted = self.fields_like(want.ty, &fields, false);
        let elaborate = |(label, exp)| match wanted.as_ref().and_then(|it| field(it, label)) {
            Some(ty) => (label, self.check(exp, want.why.wants(ty))),
            None => (label, self.infer(exp)),
        };
        let fields: Vec<(Label, Exp)> = fields.into_iter().map(elaborate).collect();
        let ty = match wanted {
            Some(_) => want.ty,
            None => self.types.record(fields.iter().map(|(label, exp)| (*label, exp.ty)).collect()),
        };
        (ExpKind::Record(fields), ty)
    }

    /// What is wanted of the elements of a list or vector, and the type of the whole.
    pub fn element_series(
        &mut self,
        container: TyName,
        want: Want<'a>,
        sibling: Sibling,
    ) -> (Series<'a>, Ty) {
        let element = match self.types.argument_of(container, want.ty) {
            Some(element) => want.why.wants(element),
            None => Why::Inferred.wants(self.types.fresh()),
        };
        (Series::new(&mut self.types, element, sibling), self.types.app(container, [element.ty]))
    }

    fn elements(
        &mut self,
        elements: &'a [ast::Exp],
        container: TyName,
        want: Want<'a>,
    ) -> (Vec<Exp<'a>>, Ty) {
        let (mut series, ty) = self.element_series(container, want, Sibling::Element);
        (elements.iter().map(|element| self.check_next(element, &mut series)).collect(), ty)
    }

    /// Whether a `fn` seems to take a tuple where it should be curried, or the reverse. If that is a
    /// mistake, it is a mistake of the whole `fn`.
    fn is_curried_otherwise(&mut self, rules: &[ast::Rule], from: Ty, to: Ty) -> bool {
        let takes_tuple = matches!(rules[0].pat.kind, ast::PatKind::Tuple(_));
        match (takes_tuple, matches!(rules[0].body.kind, Syntax::Fn(_))) {
            (false, true) => matches!(self.types.node(from), Node::Record(_)),
            (true, false) => matches!(self.types.node(to), Node::Arrow(..)),
            _ => false,
        }
    }

    /// The parameter and result of what `call` applies.
    fn expect_function(&mut self, function: &Exp<'a>, call: &'a ast::Exp) -> (Ty, Ty) {
        match self.types.node(function.ty) {
            Node::Arrow(from, to) => return (from, to),
            Node::Error => return (Types::ERROR, Types::ERROR),
            _ => {}
        }
        // An unknown name, as in `a == b`, was probably meant as an operator and not an argument.
        if let Syntax::Apply(_, argument) = &call.kind
            && matches!(&argument.kind, Syntax::Path(path) if self.peek(path).is_none())
        {
            return (Types::ERROR, Types::ERROR);
        }
        let (from, to) = (self.types.fresh(), self.types.fresh());
        let arrow = self.types.arrow(from, to);
        if self.types.unify(function.ty, arrow).is_ok() || self.is_untyped() {
            return (from, to);
        }
        self.not_a_function(call, function.ty, function.span);
        (Types::ERROR, Types::ERROR)
    }

    fn apply(
        &mut self,
        call: &'a ast::Exp,
        function: &'a ast::Exp,
        argument: &'a ast::Exp,
    ) -> (ExpKind<'a>, Ty) {
        let operator = self.infer(function);
        let (param, result) = self.expect_function(&operator, call);
        let errors = self.errors;
        let operand =
            self.check(argument, Why::Argument { function, argument, param }.wants(param));
        self.application(operator, operand, result, errors)
    }

    fn infix(
        &mut self,
        call: &'a ast::Exp,
        left: &'a ast::Exp,
        operator: ast::Ident,
        right: &'a ast::Exp,
    ) -> (ExpKind<'a>, Ty) {
        let since = self.types.tick();
        let function = self.identifier(&operator.into());
        let (param, result) = self.expect_function(&function, call);
        let errors = self.errors;
        let why = |left| Why::Operand { operator, left, operator_ty: function.ty };
        let pair = [(Label::position(0), left), (Label::position(1), right)];
        let (kind, ty) = match self.fields_like(param, &pair, false) {
            Some(fields) => {
                let left_decides = self.types.is_open(fields[1].1, since);
                let first = self.check(left, why(None).wants(fields[0].1));
                // A wrong left operand says nothing of what the right one should be.
                let ty = if self.errors == errors { fields[1].1 } else { Types::ERROR };
                let second =
                    self.check(right, why(left_decides.then_some((left, first.ty))).wants(ty));
                (ExpKind::Record(vec![(pair[0].0, first), (pair[1].0, second)]), param)
            }
            None => {
                let (kind, ty) = self.record(pair.into(), why(None).wants(param));
                self.expect(Site::Exp(call), ty, why(None).wants(param));
                (kind, ty)
            }
        };
        self.application(function, Exp { kind, ty, span: call.span }, result, errors)
    }

    /// A call whose argument has an error may not be the call that was meant, so its result is
    /// not held against it.
    fn application(
        &self,
        function: Exp<'a>,
        argument: Exp<'a>,
        result: Ty,
        errors_before: usize,
    ) -> (ExpKind<'a>, Ty) {
        let ty = if self.errors == errors_before { result } else { Types::ERROR };
        (ExpKind::Apply(Box::new([function, argument])), ty)
    }

    /// Rules 13 and 14.
    fn rules(
        &mut self,
        rules: &'a [ast::Rule],
        pattern: Want<'a>,
        result: Want<'a>,
        construct: Construct,
        span: Span,
    ) -> Vec<Rule<'a>> {
        let mut patterns = Series::new(&mut self.types, pattern, Sibling::Pattern);
        let mut results = Series::new(&mut self.types, result, Sibling::Rule);
        let errors = self.errors;
        let mut elaborated = Vec::with_capacity(rules.len());
        self.clues.matches.push((pattern.ty, span));
        for rule in rules {
            let mut binder = Binder::default();
            let pat = self.pat_next(&rule.pat, &mut patterns, &mut binder);
            let mark = self.scope.mark();
            self.bind_variables(&binder);
            let body = self.check_next(&rule.body, &mut results);
            self.scope.restore(mark);
            elaborated.push(Rule { pats: vec![pat], body });
        }
        if self.errors == errors {
            self.check_rules(&elaborated, construct, span);
        }
        self.clues.matches.pop();
        elaborated
    }
}

fn atom<'a>(target: Target) -> ExpKind<'a> {
    let is_constructor = matches!(target, Target::Constructor(_));
    let status = if is_constructor { Status::Constructor } else { Status::Variable };
    ExpKind::Value(target, status, Box::default())
}

/// The part of an expression that gives it its value.
fn result_span(exp: &Exp) -> Span {
    match &exp.kind {
        ExpKind::Let(_, body) => result_span(body),
        ExpKind::Sequence(exps) => exps.last().map_or(exp.span, result_span),
        _ => exp.span,
    }
}
