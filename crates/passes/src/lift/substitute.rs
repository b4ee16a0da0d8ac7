//! Replaces type variables throughout a declaration, in place.

use korma_core::{Binding, Dec, Exp, ExpKind, List, Pat, PatKind, Program, Substitution};
use korma_core::{TyVar, Type, Var};

/// Replaces each of `old` in `bindings` by its type in `new`, and makes them polymorphic in `tyvars`.
pub(super) fn substitute(
    program: &mut Program,
    bindings: &[Binding],
    old: &[TyVar],
    new: &[Type],
    tyvars: &List<TyVar>,
) {
    let mut substituter = Substituter(Substitution::new(&mut program.types, old, new));
    for binding in bindings {
        program[binding.var].tyvars = tyvars.clone();
        if !old.is_empty() {
            substituter.var(program, binding.var);
            substituter.exp(program, binding.lambda);
        }
    }
}

/// The declaration of `bindings` with type variables of its own in the place of `tyvars`.
pub(super) fn declare_afresh(program: &mut Program, bindings: Vec<Binding>, old: &[TyVar]) -> Dec {
    let tyvars: List<TyVar> = old.iter().map(|&old| program.tyvars.push(program[old])).collect();
    let new: Vec<Type> = tyvars.iter().map(|&tyvar| program.types.var(tyvar)).collect();
    substitute(program, &bindings, old, &new, &tyvars);
    Dec::Fun { tyvars, bindings: bindings.into() }
}

struct Substituter(Substitution);

impl Substituter {
    fn ty(&mut self, program: &mut Program, ty: Type) -> Type {
        self.0.apply(&mut program.types, ty)
    }

    fn var(&mut self, program: &mut Program, var: Var) {
        program[var].ty = self.ty(program, program[var].ty);
    }

    fn pat(&mut self, program: &mut Program, pat: Pat) {
        program[pat].ty = self.ty(program, program[pat].ty);
        let kind = program[pat].kind.clone();
        if let PatKind::Var(var, _) = kind {
            self.var(program, var);
        }
        kind.children().iter().for_each(|&child| self.pat(program, child));
    }

    fn dec(&mut self, program: &mut Program, dec: &Dec) {
        match dec {
            Dec::Val { pat, .. } => self.pat(program, *pat),
            Dec::Fun { bindings, .. } => bindings.iter().for_each(|b| self.var(program, b.var)),
            Dec::Exception(con) => {
                program[*con].arg = program[*con].arg.map(|arg| self.ty(program, arg));
            }
        }
    }

    fn exp(&mut self, program: &mut Program, exp: Exp) {
        program[exp].ty = self.ty(program, program[exp].ty);
        let kind = program[exp].kind.clone();
        match &kind {
            ExpKind::Var(var, args) if !args.is_empty() => {
                let args = args.iter().map(|&arg| self.ty(program, arg)).collect();
                program[exp].kind = ExpKind::Var(*var, args);
            }
            ExpKind::Fn(params, _) => params.iter().for_each(|&param| self.var(program, param)),
            ExpKind::Let(decs, _) => decs.iter().for_each(|dec| self.dec(program, dec)),
            ExpKind::Case(_, rules) | ExpKind::Handle(_, rules) => {
                rules.iter().flat_map(|rule| &*rule.pats).for_each(|&pat| self.pat(program, pat));
            }
            _ => {}
        }
        kind.for_each_child(|child| self.exp(program, child));
    }
}
