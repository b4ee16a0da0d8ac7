//! The explicit type variables that occur unguarded in a value declaration (section 4.6).

use indexmap::IndexMap;
use korma_core::{Span, Symbol};
use korma_syntax::ast::{Dec, DecKind, ExBind, Exp, ExpKind, Function, Ident};
use korma_syntax::ast::{Pat, PatKind, Rule, Ty, TyKind, ValBind};
use rustc_hash::FxBuildHasher;

/// Each type variable found so far, with its first occurrence.
#[derive(Default)]
pub struct Unguarded(IndexMap<Symbol, Span, FxBuildHasher>);

impl Unguarded {
    pub fn found(self) -> Vec<Ident> {
        self.0.into_iter().map(|(name, span)| Ident { name, span }).collect()
    }

    pub fn ty(&mut self, ty: &Ty) {
        match &ty.kind {
            TyKind::Var(name) => _ = self.0.entry(*name).or_insert(ty.span),
            TyKind::Record(fields) => fields.iter().for_each(|field| self.ty(&field.value)),
            TyKind::Tuple(tys) | TyKind::Apply(tys, _) => tys.iter().for_each(|ty| self.ty(ty)),
            TyKind::Arrow(from, to) => [from, to].into_iter().for_each(|ty| self.ty(ty)),
        }
    }

    pub fn binding(&mut self, binding: &ValBind) {
        self.pat(&binding.pat);
        self.exp(&binding.exp);
    }

    pub fn function(&mut self, function: &Function) {
        for clause in &function.clauses {
            clause.params.iter().for_each(|pat| self.pat(pat));
            clause.result.iter().for_each(|ty| self.ty(ty));
            self.exp(&clause.body);
        }
    }

    fn pat(&mut self, pat: &Pat) {
        match &pat.kind {
            PatKind::Wild | PatKind::Literal(_) | PatKind::Path(_) => {}
            PatKind::Record { fields, .. } => fields.iter().for_each(|it| self.pat(&it.value)),
            PatKind::Tuple(pats)
            | PatKind::List(pats)
            | PatKind::Vector(pats)
            | PatKind::Or(pats) => pats.iter().for_each(|pat| self.pat(pat)),
            PatKind::Apply(_, pat) => self.pat(pat),
            PatKind::Infix(left, _, right) => [left, right].into_iter().for_each(|it| self.pat(it)),
            PatKind::Typed(pat, ty) => {
                self.pat(pat);
                self.ty(ty);
            }
            PatKind::Layered { ty, pat, .. } => {
                ty.iter().for_each(|ty| self.ty(ty));
                self.pat(pat);
            }
        }
    }

    fn rules(&mut self, rules: &[Rule]) {
        for rule in rules {
            self.pat(&rule.pat);
            self.exp(&rule.body);
        }
    }

    pub fn exp(&mut self, exp: &Exp) {
        match &exp.kind {
            ExpKind::Literal(_) | ExpKind::Path(_) | ExpKind::Selector(_) => {}
            ExpKind::Record(fields) => fields.iter().for_each(|field| self.exp(&field.value)),
            ExpKind::Tuple(exps)
            | ExpKind::List(exps)
            | ExpKind::Vector(exps)
            | ExpKind::Sequence(exps) => exps.iter().for_each(|exp| self.exp(exp)),
            ExpKind::Let(decs, body) => {
                self.decs(decs);
                self.exp(body);
            }
            ExpKind::Apply(a, b)
            | ExpKind::Infix(a, _, b)
            | ExpKind::Andalso(a, b)
            | ExpKind::Orelse(a, b)
            | ExpKind::While(a, b) => [a, b].into_iter().for_each(|exp| self.exp(exp)),
            ExpKind::If(a, b, c) => [a, b, c].into_iter().for_each(|exp| self.exp(exp)),
            ExpKind::Typed(exp, ty) => {
                self.exp(exp);
                self.ty(ty);
            }
            ExpKind::Handle(exp, rules) | ExpKind::Case(exp, rules) => {
                self.exp(exp);
                self.rules(rules);
            }
            ExpKind::Raise(exp) => self.exp(exp),
            ExpKind::Fn(rules) => self.rules(rules),
            ExpKind::Prim(_, ty) => self.ty(ty),
            ExpKind::Import(import) => self.ty(&import.ty),
        }
    }

    /// Adds the variables of `ty` that are not the parameters of its type binding.
    fn ty_under(&mut self, params: &[Ident], ty: &Ty) {
        let mut inner = Unguarded::default();
        inner.ty(ty);
        for (name, span) in inner.0 {
            if params.iter().all(|param| param.name != name) {
                self.0.entry(name).or_insert(span);
            }
        }
    }

    fn decs(&mut self, decs: &[Dec]) {
        for dec in decs {
            let (datatypes, abbreviations) = match &dec.kind {
                DecKind::Type(binds) => (&[][..], &binds[..]),
                DecKind::Datatype(it) | DecKind::Abstype(it, _) => {
                    (&it.binds[..], &it.withtype[..])
                }
                _ => (&[][..], &[][..]),
            };
            abbreviations.iter().for_each(|bind| self.ty_under(&bind.tyvars, &bind.ty));
            for bind in datatypes {
                let args = bind.constructors.iter().filter_map(|it| it.arg.as_ref());
                args.for_each(|ty| self.ty_under(&bind.tyvars, ty));
            }
            match &dec.kind {
                DecKind::Val { .. } | DecKind::Fun { .. } | DecKind::Do(_) => {}
                DecKind::Type(_) | DecKind::Datatype(_) => {}
                DecKind::Replicate(..) | DecKind::Open(_) => {}
                DecKind::Abstype(_, decs) => self.decs(decs),
                DecKind::Local(hidden, shown) => {
                    self.decs(hidden);
                    self.decs(shown);
                }
                DecKind::Exception(binds) => {
                    for bind in binds {
                        if let ExBind::New(new) = bind {
                            new.arg.iter().for_each(|ty| self.ty(ty));
                        }
                    }
                }
            }
        }
    }
}
