//! Clones the polymorphic functions that call back into a function around them.
//!
//! At the top level the two would be one recursive declaration, inside which Standard ML allows no
//! polymorphism (section 7 has polymorphic recursion). So the inner one gets a clone for each of
//! its instances.

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexMap;
use korma_core::{Dec, Exp, ExpKind, List, Program, TyVar, Type, Var};
use rustc_hash::FxBuildHasher;

use super::needs::{Goal, Needs};
use super::survey::Survey;
use crate::copy::Copier;
use crate::sets::set_of;
use crate::tyvars::TyVarsIn;

/// A clone may hold further such functions, for the next round. Instances can double with each, so
/// any that are nested deeper than this stay local.
const ROUNDS: usize = 4;

/// Returns the survey of the program as it leaves it.
pub(super) fn clone_polymorphic_callers(program: &mut Program) -> Survey {
    let mut survey = Survey::of(program);
    for _ in 0..ROUNDS {
        let needs = Needs::solve(program, &survey, Goal::Recursion);
        let doomed = survey.functions.iter().filter(|&(function, data)| {
            !program[data.var].tyvars.is_empty()
                && !needs.stays(function)
                && needs.recursion(function).is_some()
        });
        let doomed = set_of(doomed.map(|(_, data)| data.var));
        if doomed.is_empty() {
            break;
        }
        let mut cloner = Cloner {
            doomed,
            uses: SecondaryMap::new(),
            in_scope: EntitySet::new(),
            tyvars_in: TyVarsIn::default(),
        };
        program.decs.clone().iter().for_each(|dec| cloner.inside(program, dec));
        if let Some(uncaught) = program.uncaught {
            cloner.exp(program, uncaught.body);
        }
        survey = Survey::of(program);
    }
    survey
}

/// Walks backwards, so that it has met all the uses of a function when it comes to its declaration.
struct Cloner {
    doomed: EntitySet<Var>,
    uses: SecondaryMap<Var, Vec<Exp>>,
    in_scope: EntitySet<TyVar>,
    tyvars_in: TyVarsIn,
}

impl Cloner {
    fn inside(&mut self, program: &mut Program, dec: &Dec) {
        self.in_scope.extend(dec.tyvars().iter().copied());
        dec.for_each_child(|exp| self.exp(program, exp));
        dec.tyvars().iter().for_each(|&tyvar| _ = self.in_scope.remove(tyvar));
    }

    fn exp(&mut self, program: &mut Program, exp: Exp) {
        match program[exp].kind.clone() {
            ExpKind::Var(var, args) if !args.is_empty() => self.uses[var].push(exp),
            ExpKind::Let(decs, body) => {
                self.exp(program, body);
                let mut backwards = Vec::new();
                for dec in decs.iter().rev() {
                    for dec in self.clones(program, dec).unwrap_or_else(|| vec![dec.clone()]) {
                        self.inside(program, &dec);
                        backwards.push(dec);
                    }
                }
                program[exp].kind = ExpKind::Let(backwards.into_iter().rev().collect(), body);
            }
            kind => kind.for_each_child(|child| self.exp(program, child)),
        }
    }

    /// Replaces `dec` if it is doomed, and its instances can be written where it stands.
    fn clones(&mut self, program: &mut Program, dec: &Dec) -> Option<Vec<Dec>> {
        let Dec::Fun { tyvars, bindings } = dec else { return None };
        bindings.iter().find(|binding| self.doomed.contains(binding.var))?;
        let mut instances: IndexMap<List<Type>, Vec<(Exp, Var)>, FxBuildHasher> =
            IndexMap::default();
        for &exp in bindings.iter().flat_map(|binding| &self.uses[binding.var]) {
            if let ExpKind::Var(var, args) = &program[exp].kind {
                instances.entry(args.clone()).or_default().push((exp, *var));
            }
        }
        let mut args = instances.keys().flat_map(|args| args.iter());
        let is_writable = args.all(|&arg| {
            self.tyvars_in.ty(program, arg).iter().all(|&tyvar| self.in_scope.contains(tyvar))
        });
        let clone = |(args, uses): (List<Type>, Vec<(Exp, Var)>)| {
            let mut copier = Copier::instantiating(program, tyvars, &args);
            let clone = copier.dec(program, dec);
            for (exp, var) in uses {
                program[exp].kind = ExpKind::Var(copier.renamed(var), List::default());
            }
            clone
        };
        (is_writable && !instances.is_empty()).then(|| instances.into_iter().map(clone).collect())
    }
}
