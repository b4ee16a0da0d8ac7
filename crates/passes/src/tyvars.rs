//! Which type variables occur where.

use cranelift_entity::{EntitySet, SecondaryMap};
use korma_core::{ExpKind, List, Program, TyVar, Type, TypeKind};
use rustc_hash::FxHashMap;

/// `tyvars`, and the type variables in the types that stand for them.
pub(crate) fn with_instantiators(program: &Program, mut tyvars: Vec<TyVar>) -> EntitySet<TyVar> {
    let mut instances: SecondaryMap<TyVar, Vec<Type>> = SecondaryMap::new();
    for root in program.roots() {
        program.walk(root, &mut |exp| {
            let ExpKind::Var(var, args) = &program[exp].kind else { return };
            let pairs = program[*var].tyvars.iter().zip(&**args);
            for (&tyvar, &arg) in pairs.filter(|pair| program.types.has_vars(*pair.1)) {
                instances[tyvar].push(arg);
            }
        });
    }
    let (mut all, mut inside) = (EntitySet::new(), TyVarsIn::default());
    while let Some(tyvar) = tyvars.pop() {
        if all.insert(tyvar) {
            instances[tyvar].iter().for_each(|&ty| tyvars.extend(&*inside.ty(program, ty)));
        }
    }
    all
}

/// The type variables in types, each list found once.
#[derive(Default)]
pub(crate) struct TyVarsIn(FxHashMap<Type, List<TyVar>>);

impl TyVarsIn {
    pub fn ty(&mut self, program: &Program, ty: Type) -> List<TyVar> {
        if let Some(known) = self.0.get(&ty) {
            return known.clone();
        }
        let mut found = Vec::new();
        match &program.types[ty] {
            TypeKind::Var(tyvar) => found.push(*tyvar),
            kind => {
                let parts = kind.children().filter(|&part| program.types.has_vars(part));
                parts.for_each(|part| found.extend_from_slice(&self.ty(program, part)));
            }
        }
        found.sort_unstable();
        found.dedup();
        self.0.entry(ty).or_insert(found.into()).clone()
    }
}
