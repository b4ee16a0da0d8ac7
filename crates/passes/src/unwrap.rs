//! A datatype that only wraps a function, as `Parser of string -> …` does, becomes that function.
//!
//! The other passes then see through it: a call of the wrapped function joins the call that made
//! it, and each parser or monadic action gets its own class of arrows, where a constructor would
//! have one for all.
//!
//! Takes and leaves Core, polymorphic or not. A datatype that would unfold without end stays.

use cranelift_entity::SecondaryMap;
use korma_core::{Con, ExpKind, Origin, PatKind, Program, TyCon, TyConKind, Type, TypeKind};
use rustc_hash::FxHashSet;

use crate::cycles::on_cycles;

/// With `keep_interface` it does nothing, since any datatype may be part of the interface.
pub fn unwrap(program: &mut Program, keep_interface: bool) {
    let wrapped = wrapped_functions(program);
    if keep_interface || wrapped.values().all(Option::is_none) {
        return;
    }
    let is_wrapper = |program: &Program, con: Con| wrapped[program[con].tycon].is_some();
    let mut unfolder = Unfolder { wrapped: &wrapped, types: SecondaryMap::new() };
    for exp in program.exps.keys() {
        if let ExpKind::Con(con, Some(function)) = program[exp].kind
            && is_wrapper(program, con)
        {
            program[exp] = program[function].clone();
        }
    }
    for pat in program.pats.keys() {
        if let PatKind::Con(con, Some(function)) = program[pat].kind
            && is_wrapper(program, con)
        {
            program[pat].kind = program[function].kind.clone();
        }
        program[pat].ty = unfolder.ty(program, program[pat].ty);
    }
    for exp in program.exps.keys() {
        program[exp].ty = unfolder.ty(program, program[exp].ty);
        if let ExpKind::Var(var, args) = program[exp].kind.clone()
            && !args.is_empty()
        {
            let args = args.iter().map(|&arg| unfolder.ty(program, arg)).collect();
            program[exp].kind = ExpKind::Var(var, args);
        }
    }
    for var in program.vars.keys() {
        program[var].ty = unfolder.ty(program, program[var].ty);
    }
    for con in program.cons.keys() {
        program[con].arg = program[con].arg.map(|arg| unfolder.ty(program, arg));
    }
}

/// The function type that each removable datatype wraps.
fn wrapped_functions(program: &Program) -> SecondaryMap<TyCon, Option<Type>> {
    let mut wrapped = SecondaryMap::new();
    let mut mentions = Vec::new();
    for (tycon, data) in &program.tycons {
        if let TyConKind::Data(cons) = &data.kind
            && let [con] = **cons
            && let Some(arg) = program[con].arg
            && matches!(program.types[arg], TypeKind::Arrow(..))
            && data.origin != Origin::External
        {
            wrapped[tycon] = Some(arg);
            let (mut pending, mut seen) = (vec![arg], FxHashSet::default());
            while let Some(ty) = pending.pop() {
                if let TypeKind::App(inner, _) = program.types[ty] {
                    mentions.push((tycon.as_u32(), inner.as_u32()));
                }
                pending.extend(program.types[ty].children().filter(|&part| seen.insert(part)));
            }
        }
    }
    on_cycles(mentions).for_each(|tycon| wrapped[TyCon::from_u32(tycon)] = None);
    wrapped
}

struct Unfolder<'a> {
    wrapped: &'a SecondaryMap<TyCon, Option<Type>>,
    types: SecondaryMap<Type, Option<Type>>,
}

impl Unfolder<'_> {
    fn ty(&mut self, program: &mut Program, ty: Type) -> Type {
        if let Some(unfolded) = self.types[ty] {
            return unfolded;
        }
        let unfolded = match program.types[ty].clone().map(|part| self.ty(program, part)) {
            TypeKind::App(tycon, args) if let Some(function) = self.wrapped[tycon] => {
                let function = self.ty(program, function);
                program.types.instantiate(function, &program.tycons[tycon].params, &args)
            }
            kind => program.types.intern(kind),
        };
        self.types[ty] = Some(unfolded);
        unfolded
    }
}
