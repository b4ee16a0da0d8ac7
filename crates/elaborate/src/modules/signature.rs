//! Signatures and specifications (rules 62 to 84).
//!
//! The flexible names of a signature expression are those declared since it began. `where type` and
//! `sharing` link such a name to what it equals, and copy nothing.

use std::rc::Rc;

use indexmap::IndexMap;
use korma_core::{Span, Symbol};
use korma_syntax::Diagnostic;
use korma_syntax::ast::{self, SigExpKind, SpecKind};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::alike::merge_alike;
use super::{dotted, prefix};
use crate::core::Phrase;
use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Mark, Signature, Space, Status, Structure, TyStr, Value};
use crate::typed::Target;
use crate::types::{Equality, Meaning, NameData, TyName, Types};

/// The most components that a signature may have, with those of its structures.
const COMPONENT_LIMIT: usize = 200_000;

/// A type in a sharing constraint: how it is written, where, and what it is.
type Shared = (String, Span, Rc<TyStr>);

impl Elaborator<'_> {
    /// `B ⊢ sigexp ⇒ Σ` (rule 65).
    pub fn signature(&mut self, exp: &ast::SigExp) -> Rc<Signature> {
        if let SigExpKind::Name(name) = exp.kind {
            return match self.lookup(Space::Signature, &name.into()) {
                Some(Item::Signature(signature)) => signature,
                _ => Rc::new(Signature { bound: Vec::new(), env: Env::unknown() }),
            };
        }
        let first = self.types.next_name();
        let home = std::mem::replace(&mut self.place.home, Symbol::new(""));
        let env = self.sigexp(exp);
        let env = merge_alike(&mut self.types, &env);
        self.place.home = home;
        let (mut bound, mut seen) = (Vec::new(), FxHashSet::default());
        env.for_each_type_once(|path, tystr| {
            if let Some(name) = self.flexible_name(tystr, first)
                && seen.insert(name)
            {
                bound.push((name, path.to_vec()));
            }
        });
        Rc::new(Signature { bound, env })
    }

    fn flexible_name(&mut self, tystr: &TyStr, first: TyName) -> Option<TyName> {
        self.types.name_of_fun(&tystr.fun).filter(|&name| name >= first)
    }

    /// The environment of a signature, with new names for its bound ones.
    pub fn fresh_instance(&mut self, signature: &Signature, home: Symbol) -> Rc<Env> {
        if self.clues.is_full {
            return Env::unknown();
        }
        let copy = |(name, path): &(TyName, Vec<Symbol>)| {
            let home = Symbol::new(&format!("{home}{}", prefix(&path[..path.len() - 1])));
            self.types.declare(NameData { home, ..self.types[*name].clone() })
        };
        let names: Vec<TyName> = signature.bound.iter().map(copy).collect();
        self.renaming(signature, &names).env(&mut self.types, &signature.env)
    }

    /// `B ⊢ sigexp ⇒ E`
    fn sigexp(&mut self, exp: &ast::SigExp) -> Rc<Env> {
        let first = self.types.next_name();
        match &exp.kind {
            // Rules 62, 76 and 77.
            SigExpKind::Sig(specs) => {
                let mark = self.scope.mark();
                specs.iter().for_each(|spec| self.spec(spec, mark, first));
                let mut env = self.scope.take(mark);
                env.shape = Some(self.shapes);
                self.shapes += 1;
                let is_lost = |(_, item): (_, &Item)| matches!(item, Item::Structure(it) if it.env.incomplete);
                if self.clues.has_oversized_signature && env.iter().any(is_lost) {
                    return Env::unknown();
                }
                if env.size() <= COMPONENT_LIMIT {
                    return Rc::new(env);
                }
                self.clues.has_oversized_signature = true;
                let label =
                    format!("it has more than {COMPONENT_LIMIT} components, which is the limit");
                self.report(
                    Diagnostic::error("E0407", "this signature is too large", exp.span)
                        .label(label),
                );
                Env::unknown()
            }
            // Rule 63.
            SigExpKind::Name(_) => {
                let signature = self.signature(exp);
                self.fresh_instance(&signature, self.place.home)
            }
            // Rule 64.
            SigExpKind::Where(inner, clauses) => {
                let env = self.sigexp(inner);
                clauses.iter().for_each(|clause| self.where_type(&env, clause, first));
                env
            }
        }
    }

    fn where_type(&mut self, env: &Rc<Env>, clause: &ast::WhereType, first: TyName) {
        let (path, mut fun) = (&clause.path, self.type_function(&clause.tyvars, &clause.ty));
        let Some(Item::Type(tystr)) = self.lookup_in(Some(env), Space::Type, path) else { return };
        let title = format!("`where type` cannot define `{path}` like this");
        let error = |span, label: String| Diagnostic::error("E0405", &title, span).label(label);
        let Some(name) = self.flexible_name(&tystr, first) else {
            let label = format!("it is already defined as `{}`", self.show(tystr.fun.ty));
            let error = error(path.span(), label);
            return self.report(self.pointing(error, tystr.span, "it is specified here"));
        };
        let NameData { arity, equality, meaning, .. } = self.types[name].clone();
        let shown = |this: &mut Self| this.show(fun.ty);
        let problem = if arity != fun.params.len() {
            let given = fun.params.len();
            Some(error(path.span(), format!("it has {arity} type parameters, not {given}")))
        } else if equality != Equality::Never && !self.types.admits_equality(fun.ty) {
            let label = format!("`{}` does not admit equality, but `{path}` must", shown(self));
            Some(error(clause.ty.span, label))
        } else if meaning.constructors().is_some()
            && self.types.name_of_fun(&fun).is_none()
            && self.types.find(fun.ty) != Types::ERROR
        {
            let label = format!("`{}` cannot be a datatype, but `{path}` is one", shown(self));
            Some(error(clause.ty.span, label))
        } else {
            None
        };
        if let Some(error) = problem {
            self.report(self.pointing(error, tystr.span, "it is specified here"));
            fun.ty = Types::ERROR;
        }
        self.types.link_name(name, fun);
    }

    /// `B ⊢ spec ⇒ E`, where `E` is added to the scope. The signature began at `mark`, and its
    /// names at `first`.
    fn spec(&mut self, spec: &ast::Spec, mark: Mark, first: TyName) {
        let mut env = Env::default();
        match &spec.kind {
            // Rules 68 and 79.
            SpecKind::Val(descs) => {
                for ast::ValDesc { name, ty } in descs {
                    let scheme = self.closed_scheme(ty);
                    let value = Value::new(scheme, Status::Variable, Target::Absent, name.span);
                    self.specify(mark, name.name, &Item::Value(value), name.span);
                }
            }
            // Rules 69, 70 and 80.
            SpecKind::Type { equality, descs } => {
                let equality = if *equality { Equality::IfArgumentsDo } else { Equality::Never };
                for desc in descs {
                    let meaning = Meaning::Specified(None);
                    let name = self.new_name(desc.name, desc.tyvars.len(), equality, meaning);
                    let tystr = TyStr::plain(self.types.fun_of_name(name), desc.name.span);
                    env.insert(desc.name.name, Item::Type(tystr));
                }
            }
            // Unlike in a declaration, each sees those before it (appendix A).
            SpecKind::Abbreviation(binds) => {
                for bind in binds {
                    for (name, item) in self.abbreviations(std::slice::from_ref(bind)).iter() {
                        self.specify(mark, name, item, item.span());
                    }
                }
            }
            // Rule 71.
            SpecKind::Datatype(datatypes) => env = self.datatypes(datatypes, Phrase::Specification),
            // Rule 72.
            SpecKind::Replicate(name, original) => env = self.replicate(*name, original),
            // Rule 73.
            SpecKind::Exception(descs) => {
                for desc in descs {
                    env.insert(desc.name.name, self.exception(desc, Phrase::Specification));
                }
            }
            // Rules 74 and 84.
            SpecKind::Structure(descs) => {
                let outer = self.place.home;
                for ast::SigBind { name, sig } in descs {
                    self.place.home = Symbol::new(&format!("{outer}{}.", name.name));
                    let structure = Structure { env: self.sigexp(sig), span: name.span };
                    env.insert(name.name, Item::Structure(structure));
                }
                self.place.home = outer;
            }
            // Rule 75.
            SpecKind::Include(sigs) => {
                for sig in sigs {
                    let included = self.sigexp(sig);
                    included
                        .iter()
                        .for_each(|(name, item)| self.specify(mark, name, item, sig.span));
                    env.incomplete |= included.incomplete;
                }
            }
            // Rule 78.
            SpecKind::SharingTypes(paths) => {
                let shared = paths.iter().filter_map(|path| {
                    let tystr = self.lookup_type(path)?;
                    self.is_specified(mark, Space::Type, path)
                        .then(|| (path.to_string(), path.span(), tystr))
                });
                let shared: Vec<Shared> = shared.collect();
                self.share(&shared, first);
            }
            SpecKind::SharingStructures(paths) => self.share_structures(paths, mark, first),
        }
        for (name, item) in env.iter() {
            let is_written_here = spec.span.start <= item.span().start;
            self.specify(mark, name, item, if is_written_here { item.span() } else { spec.span });
        }
        if env.incomplete {
            self.scope.open(&Env::unknown());
        }
    }

    fn specify(&mut self, mark: Mark, name: Symbol, item: &Item, span: Span) {
        if let Some(earlier) = self.scope.get_since(mark, item.space(), name) {
            let title = format!("the {} `{name}` is specified twice", item.space().noun());
            let error = Diagnostic::error("E0404", title, span).label("specified again here");
            self.report(self.pointing(error, earlier.span(), "first specified here"));
        }
        self.scope.bind(name, item.clone());
    }

    /// Requires a path of a sharing constraint to be part of the signature itself.
    fn is_specified(&mut self, mark: Mark, space: Space, path: &ast::Path) -> bool {
        let space = if path.qualifiers.is_empty() { space } else { Space::Structure };
        let is_specified = self.scope.get_since(mark, space, path.first().name).is_some();
        if !is_specified {
            self.report(
                Diagnostic::error("E0406", format!("`{path}` cannot be shared"), path.span())
                    .label("this signature does not specify it")
                    .help("to equate a type with one from outside, use `where type`"),
            );
        }
        is_specified
    }

    /// Shares the types that any two of the structures have in common (appendix A).
    fn share_structures(&mut self, paths: &[ast::Path], mark: Mark, first: TyName) {
        let mut groups: IndexMap<Vec<Symbol>, Vec<Shared>, FxBuildHasher> = IndexMap::default();
        for path in paths {
            let env = self.lookup_structure(path);
            if !env.incomplete && self.is_specified(mark, Space::Structure, path) {
                env.for_each_type(|inner, tystr| {
                    let shared = (format!("{path}.{}", dotted(inner)), path.span(), tystr.clone());
                    groups.entry(inner.to_vec()).or_default().push(shared);
                });
            }
        }
        groups.values().filter(|group| group.len() > 1).for_each(|group| self.share(group, first));
    }

    fn share(&mut self, types: &[Shared], first: TyName) {
        let mut leader: Option<(TyName, &str)> = None;
        for (written, span, tystr) in types {
            let error = |label: String| {
                let title = format!("`{written}` cannot be shared");
                Diagnostic::error("E0406", title, *span).label(label)
            };
            let Some(name) = self.flexible_name(tystr, first) else {
                if self.types.find(tystr.fun.ty) != Types::ERROR {
                    let label = format!("it is already defined as `{}`", self.show(tystr.fun.ty));
                    let error = self.pointing(error(label), tystr.span, "it is specified here");
                    return self.report(error.help("define the other type with `where type`"));
                }
                continue;
            };
            let (other, other_written) = *leader.get_or_insert((name, written));
            if self.types[name].arity != self.types[other].arity {
                let label = format!("it and `{other_written}` differ in their type parameters");
                return self.report(error(label));
            }
            if name != other {
                let (older, younger) = (name.min(other), name.max(other));
                let NameData { equality, meaning, .. } = self.types[younger].clone();
                self.types[older].equality = self.types[older].equality.max(equality);
                if meaning.constructors().is_some() {
                    self.types[older].meaning = meaning;
                }
                let fun = self.types.fun_of_name(older);
                self.types.link_name(younger, fun);
                leader = Some((older, other_written));
            }
        }
    }
}
