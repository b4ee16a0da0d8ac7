//! Structures and functors (rules 50 to 61 and 85 to 86).

use std::rc::Rc;

use cranelift_entity::entity_impl;
use korma_core::{Origin, Span, Symbol};
use korma_syntax::ast::{self, StrDec, StrExpKind};
use korma_syntax::{Diagnostic, ResolveScope};

use super::matching::{Matching, Role};
use super::prefix;
use crate::elaborator::{Elaborator, Place};
use crate::env::{Basis, Env, Item, Scope, Signature, Space, Structure};
use crate::types::{Class, Meaning, NameData, Realisation, TyFun, TyName};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FunctorId(u32);
entity_impl!(FunctorId);

/// The most text that all the applications of functors may expand to, in bytes.
const EXPANSION_LIMIT: usize = 50_000_000;
/// The most components of all structures together. `open` copies those of one into another.
const COMPONENT_LIMIT: usize = 15_000_000;

/// A functor's text, with what it could see.
#[derive(Clone)]
pub struct Functor<'a> {
    bind: &'a ast::FunctorBind,
    param: Rc<Signature>,
    basis: Basis,
    place: Place,
    /// Its body belongs to a library that is not part of the program.
    pub is_external: bool,
}

impl<'a> Elaborator<'a> {
    /// Rules 59 and 60.
    fn strdecs(&mut self, decs: &'a [StrDec]) {
        decs.iter().for_each(|dec| self.strdec(dec));
        self.resolve_pending(ResolveScope::Strdec);
    }

    /// `B ⊢ strdec ⇒ E`, where `E` is added to the scope.
    pub fn strdec(&mut self, dec: &'a StrDec) {
        match dec {
            // Rule 56.
            StrDec::Core(dec) => self.dec(dec),
            // Rules 57 and 61.
            StrDec::Structure(binds) => {
                self.resolve_pending(ResolveScope::Strdec);
                let (outer, mut bound) = (self.place.home, Env::default());
                for ast::StrBind { name, body } in binds {
                    self.place.home = Symbol::new(&format!("{outer}{}.", name.name));
                    let structure = Structure { env: self.strexp(body), span: name.span };
                    bound.insert(name.name, Item::Structure(structure));
                }
                self.place.home = outer;
                self.scope.open(&bound);
            }
            // Rule 58.
            StrDec::Local(hidden, shown) => {
                self.resolve_pending(ResolveScope::Strdec);
                let start = self.scope.mark();
                self.strdecs(hidden);
                let end = self.scope.mark();
                self.strdecs(shown);
                self.scope.hide(start, end);
            }
        }
    }

    /// `B ⊢ strexp ⇒ E`
    fn strexp(&mut self, exp: &'a ast::StrExp) -> Rc<Env> {
        if self.clues.is_full {
            return Env::unknown();
        }
        let mark = self.scope.mark();
        match &exp.kind {
            // Rule 50.
            StrExpKind::Struct(decs) => {
                self.strdecs(decs);
                let env = self.scope.take(mark);
                self.count_components(env, exp.span)
            }
            // Rule 51.
            StrExpKind::Path(path) => self.lookup_structure(path),
            // Rules 52 and 53.
            StrExpKind::Constrained(body, constraint) => {
                let actual = self.strexp(body);
                let signature = self.signature(&constraint.sig);
                let mut matching = Matching::new(constraint.sig.span, Role::Ascription);
                let funs = self.realise(&signature, &actual, &mut matching);
                if constraint.opaque {
                    let names = self.hide(&signature, funs, self.place.home, true);
                    matching.seal(self.renaming(&signature, &names));
                }
                self.enrich(&signature.env, &actual, &mut matching)
            }
            // Rule 54.
            StrExpKind::Apply(name, argument) => {
                let functor = self.lookup(Space::Functor, &(*name).into());
                let actual = self.strexp(argument);
                match functor {
                    Some(Item::Functor(id)) => self.apply_functor(id, *name, &actual),
                    _ => Env::unknown(),
                }
            }
            // Rule 55.
            StrExpKind::Let(decs, body) => {
                self.strdecs(decs);
                let env = self.strexp(body);
                self.scope.restore(mark);
                env
            }
        }
    }

    /// The environment of a new structure, unless that is one too many.
    fn count_components(&mut self, env: Env, span: Span) -> Rc<Env> {
        let before = self.components;
        self.components += env.iter().count();
        if self.components <= COMPONENT_LIMIT {
            return Rc::new(env);
        }
        if before <= COMPONENT_LIMIT {
            let label = format!("with this one they pass {COMPONENT_LIMIT}, which is the limit");
            let title = "the structures of this program have too many components";
            self.report_always(Diagnostic::error("E0407", title, span).label(label));
        }
        Env::unknown()
    }

    /// Fresh names for the bound names of a signature, which `funs` represent. If they `last`,
    /// those that the library calls `int`, `word` and so on keep their literals and operators.
    fn hide(&mut self, sig: &Signature, funs: Vec<TyFun>, home: Symbol, last: bool) -> Vec<TyName> {
        let hide = |((name, path), fun): (&(TyName, Vec<Symbol>), TyFun)| {
            let (own, structures) = path.split_last().expect("a path is not empty");
            let class = Class::NAMED.into_iter().find(|named| named.1 == own.as_str());
            let class = class.map(|named| named.0).filter(|&class| {
                let node = self.types.node(fun.ty);
                last && self.place.origin == Origin::Basis
                    && self.types.classes(&node) == Some(class)
            });
            let home = Symbol::new(&format!("{home}{}", prefix(structures)));
            let meaning = Meaning::Hidden(fun);
            self.types.declare(NameData { home, class, meaning, ..self.types[*name].clone() })
        };
        sig.bound.iter().zip(funs).map(hide).collect()
    }

    /// Replaces the bound names of a signature by `names`.
    pub fn renaming(&mut self, signature: &Signature, names: &[TyName]) -> Realisation {
        let mut realisation = Realisation::default();
        for ((bound, _), &name) in signature.bound.iter().zip(names) {
            let fun = self.types.fun_of_name(name);
            realisation.insert(&self.types, *bound, fun);
        }
        realisation
    }

    /// Rules 85 and 86. The basis must hold all that is in scope.
    pub fn functor(&mut self, bind: &'a ast::FunctorBind) -> Item {
        let param = self.signature(&bind.sig);
        let (basis, place) = (self.scope.basis.clone(), self.place);
        let mut functor = Functor { bind, param, basis, place, is_external: false };
        if self.is_scrutinized() {
            let emitted = self.decs.len();
            let param = self.fresh_instance(&functor.param, parameter_home(bind));
            self.functor_body(&functor, param, Symbol::new(""));
            self.decs.truncate(emitted);
            functor.place.repeated = true;
        }
        Item::Functor(self.functors.push(functor))
    }

    fn functor_body(&mut self, functor: &Functor<'a>, param: Rc<Env>, home: Symbol) -> Rc<Env> {
        let scope = std::mem::replace(&mut self.scope, Scope::over(functor.basis.clone()));
        let place = std::mem::replace(&mut self.place, Place { home, ..functor.place });
        match functor.bind.param {
            Some(ast::Ident { name, span }) => {
                self.scope.bind(name, Item::Structure(Structure { env: param, span }));
            }
            None => self.scope.open(&param),
        }
        let pending = std::mem::take(&mut self.pending);
        let env = self.strexp(&functor.bind.body);
        self.resolve_pending(ResolveScope::Program);
        self.pending = pending;
        (self.scope, self.place) = (scope, place);
        env
    }

    /// The body sees the argument's types as abstract, just as when it was checked, so that it
    /// means the same. They are revealed afterwards.
    fn apply_functor(&mut self, id: FunctorId, name: ast::Ident, actual: &Rc<Env>) -> Rc<Env> {
        let functor = self.functors[id].clone();
        if functor.is_external {
            return self.external_functor(name.name, name.span);
        }
        if !self.may_expand(&functor, name) {
            return Env::unknown();
        }
        let mut matching = Matching::new(name.span, Role::Argument(name.name));
        let funs = self.realise(&functor.param, actual, &mut matching);
        let names = self.hide(&functor.param, funs.clone(), parameter_home(functor.bind), false);
        matching.seal(self.renaming(&functor.param, &names));
        let param = self.enrich(&functor.param.env, actual, &mut matching);
        let first = self.types.next_name();
        let env = self.functor_body(&functor, param, self.place.home);
        self.applications.push(first..self.types.next_name());
        names.into_iter().zip(funs).for_each(|(name, fun)| self.types.link_name(name, fun));
        env
    }

    fn may_expand(&mut self, functor: &Functor, name: ast::Ident) -> bool {
        let (before, text) = (self.expanded, functor.bind.name.span.to(functor.bind.body.span));
        self.expanded += self.sources.text(text).len();
        if (before..self.expanded).contains(&EXPANSION_LIMIT) {
            let limit = EXPANSION_LIMIT / 1_000_000;
            self.report_always(
                Diagnostic::error(
                    "E0407",
                    "the functors of this program expand too far",
                    name.span,
                )
                .label(format!("with this application they pass {limit} MB, which is the limit"))
                .note("each application of a functor is a copy of its body"),
            );
        }
        self.expanded <= EXPANSION_LIMIT
    }

    fn external_functor(&mut self, name: Symbol, span: Span) -> Rc<Env> {
        let title = format!("`transform` cannot expand the Basis Library's functor `{name}`");
        let error = Diagnostic::error("E0207", title, span);
        self.report(error.note("the printed program has no modules, so it cannot apply one"));
        Env::unknown()
    }
}

fn parameter_home(bind: &ast::FunctorBind) -> Symbol {
    Symbol::new(&bind.param.map_or(String::new(), |param| prefix(&[param.name])))
}
