//! As much monomorphization as is needed, and no more.

use cranelift_entity::{EntitySet, SecondaryMap};
use korma_core::{Con, Dec, Exp, ExpKind, Program, TyCon, TyVar, Type, TypeKind};

use super::scopes::{Name, Scopes};
use crate::flow::datatypes_to_split;
use crate::sets::set_of;
use crate::tyvars::{TyVarsIn, with_instantiators};

/// What the code that goes into apply functions, or along with it, mentions from around it.
fn mentioned_by_closures(scopes: &Scopes) -> Vec<Name> {
    let moving = scopes.with_callees(scopes.anonymous());
    moving.iter().flat_map(|lambda| &scopes.lambdas[lambda].free).copied().collect()
}

/// The local exceptions that must be in scope at the top level, and can be.
pub(super) fn exceptions_in_closures(program: &Program, scopes: &Scopes) -> EntitySet<Con> {
    let is_ground = |con: Con| program[con].arg.is_none_or(|arg| !program.types.has_vars(arg));
    let exception = |name| match name {
        Name::Exception(con) if is_ground(con) => Some(con),
        _ => None,
    };
    set_of(mentioned_by_closures(scopes).into_iter().filter_map(exception))
}

/// The type variables that occur in the type of a function value, or in its code.
pub(super) fn for_closures(program: &Program, scopes: &Scopes) -> EntitySet<TyVar> {
    let mut search = Search {
        program,
        scopes,
        split: datatypes_to_split(program),
        seen: EntitySet::new(),
        tyvars: TyVarsIn::default(),
        found: Vec::new(),
    };
    program.decs.iter().for_each(|dec| search.dec(dec));
    for name in mentioned_by_closures(scopes) {
        match name {
            Name::TyVar(tyvar) => search.found.push(tyvar),
            // A constructor cannot hold a polymorphic value.
            Name::Var(var) if scopes.of_function[var].is_none() => {
                search.found.extend_from_slice(&program[var].tyvars);
            }
            Name::Var(_) | Name::Exception(_) => {}
        }
    }
    with_instantiators(program, search.found)
}

struct Search<'a> {
    program: &'a Program,
    scopes: &'a Scopes,
    split: SecondaryMap<TyCon, bool>,
    seen: EntitySet<Type>,
    tyvars: TyVarsIn,
    found: Vec<TyVar>,
}

impl Search<'_> {
    /// Looks at the type of a value.
    fn ty(&mut self, ty: Type) {
        if !self.program.types.has_vars(ty) || !self.seen.insert(ty) {
            return;
        }
        match &self.program.types[ty] {
            kind @ TypeKind::App(tycon, _) if !self.split[*tycon] => {
                kind.children().for_each(|part| self.ty(part));
            }
            TypeKind::Record(fields) => fields.iter().for_each(|field| self.ty(field.1)),
            TypeKind::App(..) | TypeKind::Arrow(..) => {
                self.found.extend_from_slice(&self.tyvars.ty(self.program, ty));
            }
            TypeKind::Var(_) => {}
        }
    }

    fn dec(&mut self, dec: &Dec) {
        match dec {
            Dec::Val { exp, .. } => self.exp(*exp),
            Dec::Fun { bindings, .. } => bindings.iter().for_each(|b| self.operator(b.lambda)),
            Dec::Exception(con) => self.program[*con].arg.into_iter().for_each(|arg| self.ty(arg)),
        }
    }

    /// A named function or a use of it, whose own arrow is not that of a value.
    fn operator(&mut self, exp: Exp) {
        let program = self.program;
        match &program[exp].kind {
            ExpKind::Fn(params, body) => {
                params.iter().for_each(|&param| self.ty(program[param].ty));
                self.exp(*body);
            }
            ExpKind::Var(_, args) => args.iter().for_each(|&arg| self.ty(arg)),
            _ => unreachable!("a named function is a `Fn`, and its use a variable"),
        }
    }

    fn exp(&mut self, exp: Exp) {
        let program = self.program;
        self.ty(program[exp].ty);
        match &program[exp].kind {
            ExpKind::Var(_, args) => args.iter().for_each(|&arg| self.ty(arg)),
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.exp(*body);
            }
            ExpKind::Apply(..) => {
                let (head, spine) = program.spine(exp);
                spine.iter().flat_map(|level| &*level.1).for_each(|&arg| self.exp(arg));
                if !self.scopes.is_known(program, head) {
                    return self.exp(head);
                }
                self.operator(head);
                if matches!(program[head].kind, ExpKind::Var(f, _) if self.scopes.of_function[f].is_some())
                {
                    self.ty(program[spine[0].0].ty);
                }
            }
            kind => kind.for_each_child(|child| self.exp(child)),
        }
    }
}
