//! Monomorphization: a polymorphic declaration gets a clone for each of its instances.
//!
//! A use asks for its instance, whose clone is made and walked at once, so only what the program
//! reaches is cloned. Standard ML has no polymorphic recursion, hence this ends; but the instances
//! can double with each function, so there is a limit. The clones take the place of their declaration.
//!
//! Datatypes stay parametric. An exception that is declared under a type variable is cloned with
//! the function around it.

use cranelift_entity::{EntitySet, SecondaryMap};
use korma_core::{Dec, Exp, ExpKind, Program, Refusal, TyVar, Type, Var};
use rustc_hash::FxHashMap;

use crate::copy::Copier;
use crate::purity::is_irrefutable;
use crate::sets::set_of;

/// How many nodes the clones may add, and how many more for each that the program has.
const MAX_GROWTH: usize = 2_000_000;
const MAX_GROWTH_FACTOR: usize = 10;

/// Leaves no type variable in any term.
pub fn monomorphize(program: &mut Program) {
    let all = set_of(program.tyvars.keys());
    eliminate_tyvars(program, all, false);
}

/// Clones for the instances of `doomed` alone, leaving the clones polymorphic in the other type
/// variables. Whatever stands for a doomed type variable must mention only doomed ones.
///
/// With `keep_exports`, an exported declaration also stays as it is, and so does each one that it
/// uses at its own type variables.
pub(crate) fn eliminate_tyvars(
    program: &mut Program,
    doomed: EntitySet<TyVar>,
    keep_exports: bool,
) {
    let max_size = size(program) * (1 + MAX_GROWTH_FACTOR) + MAX_GROWTH;
    let mut cloner =
        Cloner { doomed, max_size, families: Vec::new(), members: SecondaryMap::new() };
    let decs = std::mem::take(&mut program.decs);
    let families = cloner.open_scope(program, &decs);
    if let Some(uncaught) = program.uncaught {
        cloner.exp(program, uncaught.body);
    }
    let mut exports = std::mem::take(&mut program.exports);
    if keep_exports {
        for &export in &exports {
            if let Some((family, _)) = cloner.members[export] {
                cloner.keep_original(program, family);
            }
        }
    }
    program.decs = cloner.close_scope(decs, &families);
    if !keep_exports {
        exports = exports.into_iter().filter_map(|export| cloner.heir(export)).collect();
    }
    program.exports = exports;
}

fn size(program: &Program) -> usize {
    program.exps.len() + program.pats.len() + program.types.count()
}

fn refuse(program: &Program, var: Var) -> ! {
    Refusal(format!(
        "the polymorphic functions of this program are used at too many types, among them `{}`\n\
         each type needs a copy, and the limit is {MAX_GROWTH} parts more than \
         {MAX_GROWTH_FACTOR} times the program's size",
        program[var].name
    ))
    .raise()
}

/// A declaration that binds a doomed type variable, and its clones.
struct Family {
    original: Dec,
    keeps_original: bool,
    /// The variables of each clone, in the order of the original's.
    instances: FxHashMap<Vec<Type>, Vec<Var>>,
    clones: Vec<Dec>,
}

struct Cloner {
    doomed: EntitySet<TyVar>,
    max_size: usize,
    families: Vec<Family>,
    /// The family of a variable, and its place among the variables of the declaration.
    members: SecondaryMap<Var, Option<(usize, usize)>>,
}

impl Cloner {
    /// Starts a family for each of `decs` that needs one, and walks the others.
    fn open_scope(&mut self, program: &mut Program, decs: &[Dec]) -> Vec<Option<usize>> {
        let families: Vec<_> = decs.iter().map(|dec| self.start_family(program, dec)).collect();
        for (dec, family) in decs.iter().zip(&families) {
            match (dec, *family) {
                (_, None) => dec.for_each_child(|exp| self.exp(program, exp)),
                // It may raise `Bind` even if nothing uses it.
                (Dec::Val { tyvars, pat, .. }, Some(family)) if !is_irrefutable(program, *pat) => {
                    let args = vec![program.builtins.unit; tyvars.len()];
                    self.instance(program, family, &args);
                }
                _ => {}
            }
        }
        families
    }

    fn close_scope(&mut self, decs: Vec<Dec>, families: &[Option<usize>]) -> Vec<Dec> {
        let mut result = Vec::with_capacity(decs.len());
        for (dec, family) in decs.into_iter().zip(families) {
            if let Some(family) = *family {
                result.append(&mut self.families[family].clones);
            }
            if family.is_none_or(|family| self.families[family].keeps_original) {
                result.push(dec);
            }
        }
        result
    }

    fn start_family(&mut self, program: &Program, dec: &Dec) -> Option<usize> {
        dec.tyvars().iter().find(|&&tyvar| self.doomed.contains(tyvar))?;
        let (family, mut place) = (self.families.len(), 0..);
        program.for_each_dec_var(dec, &mut |var| {
            self.members[var] = place.next().map(|place| (family, place));
        });
        self.families.push(Family {
            original: dec.clone(),
            keeps_original: false,
            instances: FxHashMap::default(),
            clones: Vec::new(),
        });
        Some(family)
    }

    fn exp(&mut self, program: &mut Program, exp: Exp) {
        match program[exp].kind.clone() {
            ExpKind::Var(var, args) => self.use_var(program, exp, var, &args),
            ExpKind::Let(decs, body) => {
                let families = self.open_scope(program, &decs);
                self.exp(program, body);
                if families.iter().any(Option::is_some) {
                    let decs = self.close_scope(decs.to_vec(), &families);
                    program.set_let(exp, decs, body);
                }
            }
            kind => kind.for_each_child(|child| self.exp(program, child)),
        }
    }

    fn use_var(&mut self, program: &mut Program, exp: Exp, var: Var, args: &[Type]) {
        let Some((family, place)) = self.members[var] else { return };
        let tyvars = program[var].tyvars.clone();
        let pairs = || tyvars.iter().zip(args);
        if pairs().any(|(&tyvar, &arg)| self.doomed.contains(tyvar) && program.types.has_vars(arg))
        {
            return self.keep_original(program, family);
        }
        if size(program) > self.max_size {
            refuse(program, var);
        }
        let kept = pairs().filter(|pair| !self.doomed.contains(*pair.0)).map(|pair| *pair.1);
        let kept = kept.collect();
        program[exp].kind = ExpKind::Var(self.instance(program, family, args)[place], kept);
    }

    /// The variables of the clone that serves a use at `args`.
    fn instance(&mut self, program: &mut Program, family: usize, args: &[Type]) -> &[Var] {
        let tyvars = self.families[family].original.tyvars();
        let doomed = tyvars.iter().zip(args).filter(|pair| self.doomed.contains(*pair.0));
        let (tyvars, args): (Vec<TyVar>, Vec<Type>) = doomed.unzip();
        if !self.families[family].instances.contains_key(&args) {
            let (clone, mut vars) = (self.copy(program, family, &tyvars, &args), Vec::new());
            program.for_each_dec_var(&clone, &mut |var| vars.push(var));
            self.families[family].instances.insert(args.clone(), vars);
            self.families[family].clones.push(clone.clone());
            clone.for_each_child(|exp| self.exp(program, exp));
        }
        &self.families[family].instances[&args]
    }

    fn copy(&mut self, program: &mut Program, family: usize, vars: &[TyVar], args: &[Type]) -> Dec {
        let mut copier = Copier::instantiating(program, vars, args);
        let copy = copier.dec(program, &self.families[family].original);
        for (old, new) in copier.fresh_tyvars {
            if self.doomed.contains(old) {
                self.doomed.insert(new);
            }
        }
        copy
    }

    fn keep_original(&mut self, program: &mut Program, family: usize) {
        if std::mem::replace(&mut self.families[family].keeps_original, true) {
            return;
        }
        // The walk changes the original, so later clones come from a copy of it.
        let template = self.copy(program, family, &[], &[]);
        let original = std::mem::replace(&mut self.families[family].original, template);
        original.for_each_child(|exp| self.exp(program, exp));
    }

    /// The variable that inherits the name of `var`: itself, or its only clone.
    fn heir(&self, var: Var) -> Option<Var> {
        let Some((family, place)) = self.members[var] else { return Some(var) };
        let mut instances = self.families[family].instances.values();
        instances.next().filter(|_| instances.next().is_none()).map(|vars| vars[place])
    }
}
