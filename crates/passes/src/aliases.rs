//! Makes a higher-order function known by its `Dec::Fun` wherever a `val` hides it.

use cranelift_entity::EntitySet;
use korma_core::{Binding, Dec, Exp, ExpKind, List, Origin, PatKind, Program, Type, Var};
use rustc_hash::FxHashMap;

use crate::functional::Functional;
use crate::sets::interface;

/// Turns `val f = fn ...` into `fun f ...`, and uses of `g` after `val g = f` into uses of `f`.
/// The Basis Library's other names for first-order functions go too.
pub(crate) fn name_functions(
    program: &mut Program,
    functional: &mut Functional,
    keep_interface: bool,
) {
    let mut namer = Namer {
        functional,
        kept: interface(program, keep_interface),
        functions: EntitySet::new(),
        aliases: FxHashMap::default(),
        replaced: EntitySet::new(),
    };
    let mut decs = std::mem::take(&mut program.decs);
    decs.iter_mut().for_each(|dec| namer.dec(program, dec));
    if let Some(uncaught) = program.uncaught {
        namer.exp(program, uncaught.body);
    }
    decs.retain(|dec| !namer.is_replaced(program, dec));
    program.decs = decs;
    program.exports.retain(|&export| !namer.replaced.contains(export));
}

struct Namer<'a> {
    functional: &'a mut Functional,
    kept: EntitySet<Var>,
    functions: EntitySet<Var>,
    aliases: FxHashMap<Var, (Var, List<Type>)>,
    /// The aliases whose declarations are no longer needed.
    replaced: EntitySet<Var>,
}

impl Namer<'_> {
    fn dec(&mut self, program: &mut Program, dec: &mut Dec) {
        if let Dec::Val { ref tyvars, pat, exp } = *dec
            && let PatKind::Var(var, None) = program[pat].kind
        {
            if !matches!(program[exp].kind, ExpKind::Fn(..)) {
                self.exp(program, exp);
                if let ExpKind::Var(target, args) = &program[exp].kind
                    && (self.functions.contains(*target) || program[var].origin == Origin::Basis)
                {
                    self.aliases.insert(var, (*target, args.clone()));
                }
                return;
            }
            let bindings = [Binding { var, lambda: exp }];
            if self.functional.group(program, &bindings) {
                *dec = Dec::Fun { tyvars: tyvars.clone(), bindings: bindings.into() };
            }
        }
        if let Dec::Fun { bindings, .. } = dec
            && self.functional.group(program, bindings)
        {
            self.functions.extend(bindings.iter().map(|binding| binding.var));
        }
        dec.for_each_child(|exp| self.exp(program, exp));
    }

    fn is_replaced(&self, program: &Program, dec: &Dec) -> bool {
        matches!(*dec, Dec::Val { pat, .. }
            if matches!(program[pat].kind, PatKind::Var(var, None) if self.replaced.contains(var)))
    }

    fn exp(&mut self, program: &mut Program, exp: Exp) {
        match program[exp].kind.clone() {
            ExpKind::Var(var, args) => {
                let Some((target, target_args)) = self.aliases.get(&var) else { return };
                let tyvars = program[var].tyvars.clone();
                let instantiate = |&arg: &Type| program.types.instantiate(arg, &tyvars, &args);
                program[exp].kind =
                    ExpKind::Var(*target, target_args.iter().map(instantiate).collect());
                if !self.kept.contains(var) {
                    self.replaced.insert(var);
                }
            }
            ExpKind::Let(decs, body) => {
                let mut decs = decs.to_vec();
                decs.iter_mut().for_each(|dec| self.dec(program, dec));
                self.exp(program, body);
                decs.retain(|dec| !self.is_replaced(program, dec));
                program.set_let(exp, decs, body);
            }
            kind => kind.for_each_child(|child| self.exp(program, child)),
        }
    }
}
