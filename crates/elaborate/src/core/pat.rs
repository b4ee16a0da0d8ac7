//! Patterns (rules 32 to 43).

use std::rc::Rc;

use indexmap::IndexMap;
use korma_core::{Label, Prim, Span, Symbol};
use korma_syntax::Diagnostic;
use korma_syntax::ast::{self, PatKind as Syntax};
use rustc_hash::FxBuildHasher;

use super::exp::Series;
use super::{Sibling, Site, Want, Why, labelled, numbered};
use crate::elaborator::Elaborator;
use crate::env::{Item, Space, Status, Value};
use crate::typed::{Pat, PatKind, Target, Variable};
use crate::types::{Node, Ty, Types, field};

type Variables = IndexMap<Symbol, Variable, FxBuildHasher>;

/// The variables of the patterns of one rule or binding.
#[derive(Default)]
pub struct Binder {
    pub bound: Variables,
    /// Those of the first alternatives of the enclosing or-patterns.
    shared: Variables,
    /// In a `val rec`, which binds an identifier even if it was a constructor (rule 26).
    pub recursive: bool,
}

impl<'a> Elaborator<'a> {
    pub fn bind_variables(&mut self, binder: &Binder) {
        binder.bound.iter().for_each(|(&name, &variable)| self.bind_variable(name, variable));
    }

    pub fn bind_variable(&mut self, name: Symbol, variable: Variable) {
        let (data, target) = (&self.variables[variable], Target::Variable(variable));
        let value = Value::new(data.scheme.clone(), Status::Variable, target, data.span);
        self.scope.bind(name, Item::Value(value));
    }

    pub fn pat_next(
        &mut self,
        pat: &'a ast::Pat,
        series: &mut Series<'a>,
        binder: &mut Binder,
    ) -> Pat<'a> {
        let errors = self.errors;
        let pat = self.pat(pat, series.want, binder);
        series.passed(&mut self.types, pat.span, self.errors == errors);
        pat
    }

    /// `C ⊢ pat ⇒ (VE, τ)`, for the τ that is wanted.
    pub fn pat(&mut self, pat: &'a ast::Pat, want: Want<'a>, binder: &mut Binder) -> Pat<'a> {
        let (kind, ty) = match &pat.kind {
            // Rule 32.
            Syntax::Wild => (PatKind::Wild, want.ty),
            // Rule 33.
            Syntax::Literal(literal) => {
                (PatKind::Literal(literal), self.literal(literal, pat.span, want.ty))
            }
            Syntax::Path(path) => match path.as_ident() {
                // Rule 34.
                Some(name) if binder.recursive || !self.is_constructor(name.name) => {
                    (PatKind::Variable(self.variable(pat, name, want.ty, binder), None), want.ty)
                }
                // Rule 35.
                _ => self.constructed(pat, path, &[], want, binder),
            },
            // Rules 36, 38 and 39.
            Syntax::Record { fields, flexible } => {
                self.record_pat(labelled(fields), flexible.then_some(pat), want, binder)
            }
            Syntax::Tuple(components) => self.record_pat(numbered(components), None, want, binder),
            Syntax::List(elements) => {
                let list = self.builtins.list;
                let (mut series, ty) = self.element_series(list, want, Sibling::Element);
                let elements = elements.iter().map(|it| self.pat_next(it, &mut series, binder));
                let elements = elements.collect();
                (self.list_pat(elements, series.want.ty, ty, pat.span), ty)
            }
            Syntax::Vector(elements) => {
                let vector = self.builtins.vector;
                let (mut series, ty) = self.element_series(vector, want, Sibling::Element);
                let elements = elements.iter().map(|it| self.pat_next(it, &mut series, binder));
                (PatKind::Vector(elements.collect()), ty)
            }
            Syntax::Or(alternatives) => (self.or_pat(alternatives, want, binder), want.ty),
            // Rule 41.
            Syntax::Apply(path, argument) => self.constructed(pat, path, &[argument], want, binder),
            Syntax::Infix(left, name, right) => {
                self.constructed(pat, &(*name).into(), &[left, right], want, binder)
            }
            // Rule 42.
            Syntax::Typed(inner, annotation) => {
                let want = self.annotated(pat, annotation, want);
                return Pat { span: pat.span, ..self.pat(inner, want, binder) };
            }
            // Rule 43.
            Syntax::Layered { name, ty, pat: inner } => {
                let want = ty.as_ref().map_or(want, |ty| self.annotated(pat, ty, want));
                if !binder.recursive && self.is_constructor(name.name) {
                    let title = format!("`{}` is a constructor, so `as` cannot bind it", name.name);
                    let error = Diagnostic::error("E0214", title, name.span);
                    self.report(error.label("a variable is needed here"));
                }
                let variable = self.variable(pat, *name, want.ty, binder);
                let inner = Box::new(self.pat(inner, want, binder));
                return Pat {
                    kind: PatKind::Variable(variable, Some(inner)),
                    ty: want.ty,
                    span: pat.span,
                };
            }
        };
        self.expect(Site::Pat(pat), ty, want);
        Pat { kind, ty, span: pat.span }
    }

    fn annotated(&mut self, pat: &'a ast::Pat, annotation: &ast::Ty, want: Want<'a>) -> Want<'a> {
        let ty = self.ty(annotation);
        self.expect(Site::Pat(pat), ty, want);
        Why::Annotation(annotation.span).wants(ty)
    }

    pub fn is_constructor(&self, name: Symbol) -> bool {
        let item = self.scope.get(Space::Value, name);
        matches!(item, Some(Item::Value(value)) if value.status != Status::Variable)
    }

    fn variable(
        &mut self,
        pat: &'a ast::Pat,
        name: ast::Ident,
        ty: Ty,
        binder: &mut Binder,
    ) -> Variable {
        let variable = match binder.shared.get(&name.name) {
            Some(&shared) => {
                let first = &self.variables[shared];
                let want =
                    Why::Like(Sibling::Pattern, first.span, first.scheme.ty).wants(first.scheme.ty);
                self.expect(Site::Pat(pat), ty, want);
                shared
            }
            None => self.new_variable(name, ty),
        };
        if let Some(first) = binder.bound.insert(name.name, variable) {
            let title = format!("`{}` is bound twice in this pattern", name.name);
            self.report(
                Diagnostic::error("E0210", title, name.span)
                    .label("bound again here")
                    .secondary(self.variables[first].span, "first bound here")
                    .help("to require two equal values, name them differently and test with `=`"),
            );
        }
        variable
    }

    /// A constructor with no argument, with one, or between two.
    fn constructed(
        &mut self,
        pat: &'a ast::Pat,
        path: &ast::Path,
        operands: &[&'a ast::Pat],
        want: Want<'a>,
        binder: &mut Binder,
    ) -> (PatKind<'a>, Ty) {
        let (mut target, mut param) = (Target::Absent, Why::Inferred.wants(Types::ERROR));
        if let Some(value) = self.constructor(path) {
            let ty = self.types.instantiate(&value.scheme, None).0;
            let (from, result) = match self.types.node(ty) {
                Node::Arrow(from, to) => (Some(from), to),
                _ => (None, ty),
            };
            if from.is_some() == operands.is_empty() {
                self.wrong_constructor_arity(pat, path, &value, from);
            } else if self.expect(Site::Pat(pat), result, want) {
                let (name, declared) = (path.last.name, value.span);
                target = value.target;
                // An exception that is only specified may differ from any other.
                if let (Target::Absent, Status::Exception) = (target, value.status) {
                    let id = self.new_constructor(path.last, self.builtins.exn_name, from);
                    target = Target::Constructor(id);
                }
                if let Some(ty) = from {
                    param = Why::Constructor { name, declared, param: ty }.wants(ty);
                }
            }
        }
        let argument = match operands {
            [] => None,
            [argument] => Some(self.pat(argument, param, binder)),
            _ => {
                let (kind, ty) = self.record_pat(numbered(operands.to_vec()), None, param, binder);
                self.expect(Site::Pat(pat), ty, param);
                Some(Pat { kind, ty, span: pat.span })
            }
        };
        let kind = match (target, argument.map(Box::new)) {
            (Target::Constructor(id), argument) => PatKind::Constructor(id, argument),
            (Target::Prim(Prim::Ref), Some(argument)) => PatKind::Ref(argument),
            _ => PatKind::Wild,
        };
        (kind, want.ty)
    }

    fn constructor(&mut self, path: &ast::Path) -> Option<Rc<Value>> {
        if path.as_ident().is_some_and(|ident| !self.is_constructor(ident.name)) {
            self.not_a_constructor(path);
            return None;
        }
        let value = self.lookup_value(path)?;
        if value.status == Status::Variable {
            self.not_a_constructor(path);
            return None;
        }
        Some(value)
    }

    fn record_pat(
        &mut self,
        fields: Vec<(Label, &'a ast::Pat)>,
        flexible: Option<&'a ast::Pat>,
        want: Want<'a>,
        binder: &mut Binder,
    ) -> (PatKind<'a>, Ty) {
        let wanted = self.fields_like(want.ty, &fields, flexible.is_some());
        let is_wrong = matches!(self.types.node(want.ty), Node::Error);
        let elaborate = |(label, pat)| {
            let want = match wanted.as_ref().and_then(|wanted| field(wanted, label)) {
                Some(ty) => want.why.wants(ty),
                None if is_wrong => want,
                None => Why::Inferred.wants(self.types.fresh()),
            };
            (label, self.pat(pat, want, binder))
        };
        let mut fields: Vec<(Label, Pat)> = fields.into_iter().map(elaborate).collect();
        fields.sort_by_key(|field| field.0);
        let types = || fields.iter().map(|(label, pat)| (*label, pat.ty)).collect();
        let ty = match flexible {
            _ if wanted.is_some() || is_wrong => want.ty,
            Some(pat) => self.flexible(types(), Site::Pat(pat)),
            None => self.types.record(types()),
        };
        (PatKind::Record(fields), ty)
    }

    fn list_pat(&mut self, pats: Vec<Pat<'a>>, element: Ty, ty: Ty, span: Span) -> PatKind<'a> {
        let cell = self.types.tuple(&[element, ty]);
        pats.into_iter().rfold(PatKind::Constructor(self.builtins.nil, None), |kind, head| {
            let tail = Pat { kind, ty, span };
            let kind =
                PatKind::Record(vec![(Label::position(0), head), (Label::position(1), tail)]);
            PatKind::Constructor(self.builtins.cons, Some(Box::new(Pat { kind, ty: cell, span })))
        })
    }

    fn or_pat(&mut self, pats: &'a [ast::Pat], want: Want<'a>, binder: &mut Binder) -> PatKind<'a> {
        let mut series = Series::new(&mut self.types, want, Sibling::Pattern);
        let start = binder.bound.len();
        let mut alternatives = vec![self.pat_next(&pats[0], &mut series, binder)];
        let first = binder.bound.split_off(start);
        let outer = binder.shared.clone();
        binder.shared.extend(&first);
        for pat in &pats[1..] {
            alternatives.push(self.pat_next(pat, &mut series, binder));
            let own = binder.bound.split_off(start);
            let sides = [(&first, &own, pat.span), (&own, &first, pats[0].span)];
            let lacking = sides.into_iter().find_map(|(these, those, span)| {
                Some((these.iter().find(|(name, _)| !those.contains_key(*name))?, span))
            });
            if let Some(((name, &variable), span)) = lacking {
                let title = format!("`{name}` is not bound in every alternative of this pattern");
                self.report(
                    Diagnostic::error("E0213", title, span)
                        .label(format!("this does not bind `{name}`"))
                        .secondary(self.variables[variable].span, "it is bound here"),
                );
            }
        }
        binder.shared = outer;
        binder.bound.extend(first);
        PatKind::Or(alternatives)
    }
}
