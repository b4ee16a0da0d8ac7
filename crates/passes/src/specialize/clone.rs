//! Gives each use of a higher-order function its clone.
//!
//! The walk goes from the end of each scope to its start. So a declaration is still as written
//! whenever it is cloned, and once the walk reaches it, it is known whether any use is left. A clone
//! is walked as soon as it is made, since the functions put into it make further operands known.
//!
//! A clone is declared right after the last function that it needs. Where that is not possible,
//! because a `fn` or a type of the use mentions something local, it is declared at the use.

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexMap;
use korma_core::journal::Cloned;
use korma_core::{Binding, Con, Dec, Exp, ExpKind, List, Origin, Pat, PatKind, Program};
use korma_core::{TyConKind, Type, Var};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::budget::Budget;
use super::variable_only::{Analysis, Removed, Slot, operands, redirect};
use crate::copy::Copier;
use crate::functional::Functional;
use crate::prune::{Prune, prune_also};
use crate::sets::{interface, set_of};

/// A `fn` that is passed to a clone, and is itself higher-order, is cloned up to this size.
const MAX_CLONED_OPERAND: usize = 60;

pub(super) fn clone_for_uses(
    program: &mut Program,
    functional: Functional,
    budget: Budget,
    keep_interface: bool,
) -> Clones {
    let mut cloner = Cloner {
        functional,
        budget,
        scopes: Vec::new(),
        homes: SecondaryMap::new(),
        exceptions: FxHashMap::default(),
        functions: EntitySet::new(),
        used: interface(program, keep_interface),
        clones: SecondaryMap::new(),
        shared: FxHashMap::default(),
        siblings: IndexMap::default(),
    };
    let decs = std::mem::take(&mut program.decs);
    program.decs = cloner.scope(program, decs, program.uncaught.map(|uncaught| uncaught.body));

    let declared = program.top_level_vars();
    let (kept, replaced) = program.exports.iter().partition(|&&export| declared.contains(export));
    program.exports = kept;
    Clones { siblings: cloner.siblings.into_values().collect(), of: cloner.clones, replaced }
}

pub(super) struct Clones {
    /// Sets of clones with the same code, which stand side by side.
    pub siblings: Vec<Vec<Binding>>,
    of: SecondaryMap<Var, Vec<Var>>,
    /// The exported functions that are gone.
    replaced: Vec<Var>,
}

impl Clones {
    /// Drops the clones that have lost their uses, and exports each one that is alone of its kind.
    pub fn finish(self, program: &mut Program) {
        prune_also(program, Prune::Basis, set_of(self.of.values().flatten().copied()));
        let declared = program.top_level_vars();
        for export in self.replaced {
            let mut heirs = self.of[export].iter().filter(|&&clone| declared.contains(clone));
            if let (Some(&only), None) = (heirs.next(), heirs.next()) {
                program.exports.push(only);
            }
        }
    }
}

/// The place of a declaration. Of two that are in scope at once, the later is the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Home {
    scope: usize,
    index: usize,
}

struct Scope {
    /// Those that the walk has not reached.
    decs: Vec<Dec>,
    /// The clones that follow each of them.
    clones: Vec<Vec<Dec>>,
}

/// A function, with the types that it is used at.
type Instance = (Var, List<Type>);

/// A function, with the named functions among its operands.
type Use = (Instance, Vec<(Slot, Instance)>);

struct Cloner {
    functional: Functional,
    budget: Budget,
    scopes: Vec<Scope>,
    homes: SecondaryMap<Var, Option<Home>>,
    exceptions: FxHashMap<Con, Home>,
    functions: EntitySet<Var>,
    /// The functions with a use that no clone has taken over.
    used: EntitySet<Var>,
    clones: SecondaryMap<Var, Vec<Var>>,
    /// The clones that have become first-order, by what they were made of. All equal uses share one.
    shared: FxHashMap<Use, (Var, Removed)>,
    /// The other clones that need no `fn` of their use, by what they were made of and have lost.
    siblings: IndexMap<(Use, Vec<Slot>), Vec<Binding>, FxBuildHasher>,
}

impl Cloner {
    /// Walks `body` and then `decs`, and gives what replaces those.
    fn scope(&mut self, program: &mut Program, decs: Vec<Dec>, body: Option<Exp>) -> Vec<Dec> {
        let scope = self.scopes.len();
        decs.iter()
            .enumerate()
            .for_each(|(index, d)| self.settle(program, d, Home { scope, index }));
        self.scopes.push(Scope { clones: vec![Vec::new(); decs.len()], decs });
        body.into_iter().for_each(|body| self.exp(program, body));
        let mut reversed = Vec::new();
        while let Some(dec) = self.scopes[scope].decs.pop() {
            reversed.extend(self.scopes[scope].clones.pop().into_iter().flatten().rev());
            if !self.is_replaced(&dec) {
                dec.for_each_child(|exp| self.exp(program, exp));
                reversed.push(dec);
            }
        }
        self.scopes.pop();
        reversed.reverse();
        reversed
    }

    fn settle(&mut self, program: &Program, dec: &Dec, home: Home) {
        program.for_each_dec_var(dec, &mut |var| self.homes[var] = Some(home));
        match dec {
            Dec::Fun { bindings, .. } => self.functions.extend(bindings.iter().map(|b| b.var)),
            Dec::Exception(con) => _ = self.exceptions.insert(*con, home),
            Dec::Val { .. } => {}
        }
    }

    fn is_replaced(&self, dec: &Dec) -> bool {
        let Dec::Fun { bindings, .. } = dec else { return false };
        bindings.iter().all(|binding| !self.used.contains(binding.var))
            && bindings.iter().any(|binding| !self.clones[binding.var].is_empty())
    }

    /// The home of `var`, if something can be declared between it and the place of the walk.
    fn home_ahead(&self, var: Var) -> Option<Home> {
        self.homes[var].filter(|home| home.index < self.scopes[home.scope].decs.len())
    }

    fn exp(&mut self, program: &mut Program, exp: Exp) {
        match program[exp].kind.clone() {
            ExpKind::Var(..) | ExpKind::Apply(..) => self.application(program, exp),
            ExpKind::Let(decs, body) => {
                let decs = self.scope(program, decs.to_vec(), Some(body));
                program.set_let(exp, decs, body);
            }
            kind => kind.for_each_child(|child| self.exp(program, child)),
        }
    }

    /// An operator, applied any number of times.
    fn application(&mut self, program: &mut Program, exp: Exp) {
        let (head, spine) = program.spine(exp);
        let mut operands = operands(program, &spine);
        // `map f` may turn into the name of a clone, which is a known operand in its turn.
        operands.retain(|&(_, operand)| {
            if !matches!(program[operand].kind, ExpKind::Var(..) | ExpKind::Fn(..)) {
                self.exp(program, operand);
                return matches!(program[operand].kind, ExpKind::Var(..));
            }
            true
        });
        let mut taken = Vec::new();
        match program[head].kind.clone() {
            ExpKind::Var(var, args) => {
                match self.specialize(program, exp, (var, args), &operands) {
                    Some(removed) => taken = removed.slots,
                    None => _ = self.used.insert(var),
                }
            }
            _ => self.exp(program, head),
        }
        for (_, operand) in operands.into_iter().filter(|operand| !taken.contains(&operand.0)) {
            self.exp(program, operand);
        }
    }

    /// Makes `call` go to a clone of `function`, if that is to have one.
    fn specialize(
        &mut self,
        program: &mut Program,
        call: Exp,
        function: Instance,
        operands: &[(Slot, Exp)],
    ) -> Option<Removed> {
        let home =
            self.home_ahead(function.0).filter(|_| self.budget.cloned.contains(function.0))?;
        let is_ground = |types: &[Type]| !types.iter().any(|&ty| program.types.has_vars(ty));
        let home = Some(home).filter(|_| is_ground(&function.1));
        // A `let` around a bare variable would spoil a polymorphic value.
        if home.is_none() && matches!(program[call].kind, ExpKind::Var(..)) {
            return None;
        }
        let (mut known, mut named) = (Vec::new(), Vec::new());
        for &(slot, operand) in operands {
            match &program[operand].kind {
                ExpKind::Fn(..) => known.push(slot),
                ExpKind::Var(var, args)
                    if self.functions.contains(*var)
                        || program[*var].origin == Origin::External =>
                {
                    known.push(slot);
                    named.push((slot, (*var, args.clone())));
                }
                _ => {}
            }
        }
        let key = (function, named);
        if let Some((clone, removed)) = self.shared.get(&key)
            && self.home_ahead(*clone).is_some()
        {
            redirect(program, call, *clone, removed);
            return Some(removed.clone());
        }

        let (group, entry) = self.copy(program, &key.0)?;
        let analysis = Analysis::new(program, &group, entry, &known);
        let (mut decs, mut home, mut values) = (Vec::new(), home, FxHashMap::default());
        for (slot, param) in analysis.entry_slots() {
            let operand = operands.iter().find(|operand| operand.0 == slot)?.1;
            home = home.and_then(|home| self.home_with(program, home, operand));
            values.insert(slot, self.name(program, operand, param, &mut decs));
        }
        program.record(|program, journal| {
            let binding = |(slot, param)| match values[&slot] {
                ExpKind::Var(value, _) => Some((param, value)),
                _ => None,
            };
            let (function, bindings) =
                (key.0.0, analysis.entry_slots().filter_map(binding).collect());
            journal.clones.push(Cloned { function, call: program[call].span, bindings });
            journal.varying.extend(analysis.varied_by.map(|call| (function, program[call].span)));
        });
        let (bindings, removed) = analysis.substitute(program, |slot| values[&slot].clone());
        let Binding { var: clone, lambda } = group[entry];
        let names_none = decs.is_empty();
        decs.push(Dec::monomorphic_fun(bindings));
        redirect(program, call, clone, &removed);

        let decs = self.scope_of_clone(program, decs);
        if let Some(home) = home {
            decs.iter().for_each(|dec| self.settle(program, dec, home));
            self.scopes[home.scope].clones[home.index].extend(decs);
            if names_none && self.functional.lambda(program, lambda) {
                self.siblings.entry((key, removed.slots.clone())).or_default().push(group[entry]);
            } else if names_none {
                self.shared.insert(key, (clone, removed.clone()));
            }
        } else {
            let body = program.relocate(call);
            program.set_let(call, decs, body);
        }
        Some(removed)
    }

    /// Walks a clone and the functions that were named for it. They have no home afterwards.
    fn scope_of_clone(&mut self, program: &mut Program, decs: Vec<Dec>) -> Vec<Dec> {
        let decs = self.scope(program, decs, None);
        decs.iter().for_each(|dec| program.for_each_dec_var(dec, &mut |v| self.homes[v] = None));
        decs
    }

    /// A copy of the declaration of `function` at its types, and the function's place in it.
    fn copy(
        &mut self,
        program: &mut Program,
        function: &Instance,
    ) -> Option<(List<Binding>, usize)> {
        if self.budget.fuel == 0 {
            program.record(|_, journal| journal.over_budget.push(function.0));
            return None;
        }
        let home = self.homes[function.0]?;
        let original = self.scopes[home.scope].decs[home.index].clone();
        let Dec::Fun { tyvars, bindings: originals } = &original else { return None };
        let (mut copier, before) =
            (Copier::instantiating(program, tyvars, &function.1), program.exps.len());
        let Dec::Fun { bindings, .. } = copier.dec(program, &original) else { return None };
        self.budget.fuel = self.budget.fuel.saturating_sub(program.exps.len() - before);
        for (old, new) in copier.renamings() {
            if self.budget.cloned.contains(old) {
                self.budget.cloned.insert(new);
            }
        }
        for (original, copy) in originals.iter().zip(&*bindings) {
            self.budget.cloned.remove(copy.var);
            self.clones[original.var].push(copy.var);
        }
        Some((bindings, originals.iter().position(|binding| binding.var == function.0)?))
    }

    /// A variable for the known function `operand`. A `fn` is declared under the name of `param`.
    fn name(
        &mut self,
        program: &mut Program,
        operand: Exp,
        param: Option<Var>,
        decs: &mut Vec<Dec>,
    ) -> ExpKind {
        if let kind @ ExpKind::Var(..) = &program[operand].kind {
            return kind.clone();
        }
        let name = param.map_or("f", |param| program[param].name.as_str());
        let var = program.fresh_var(name, program[operand].ty, program[operand].span);
        if self.functional.lambda(program, operand) {
            let mut size = 0;
            program.walk(operand, &mut |_| size += 1);
            if size <= MAX_CLONED_OPERAND.min(self.budget.limit) {
                self.budget.cloned.insert(var);
            }
        }
        decs.push(Dec::monomorphic_fun([Binding { var, lambda: operand }]));
        ExpKind::Var(var, List::default())
    }

    /// The first home, from `home` on, at which all that `operand` mentions is in scope. A `fn`
    /// moves only if it mentions nothing local.
    fn home_with(&self, program: &Program, home: Home, operand: Exp) -> Option<Home> {
        let mut needs = Needs { cloner: self, program, bound: FxHashSet::default(), home };
        needs.exp(operand)?;
        let is_named = matches!(program[operand].kind, ExpKind::Var(..));
        Some(needs.home).filter(|home| is_named || home.scope == 0)
    }
}

/// Finds the last declaration that an expression needs.
struct Needs<'a> {
    cloner: &'a Cloner,
    program: &'a Program,
    bound: FxHashSet<Var>,
    home: Home,
}

impl Needs<'_> {
    fn constructor(&mut self, con: Con) -> Option<()> {
        let data = &self.program[con];
        if data.origin != Origin::External && self.program[data.tycon].kind == TyConKind::Exn {
            self.home = self.home.max(*self.cloner.exceptions.get(&con)?);
        }
        Some(())
    }

    fn pat(&mut self, pat: Pat) -> Option<()> {
        let kind = &self.program[pat].kind;
        match *kind {
            PatKind::Var(var, _) => _ = self.bound.insert(var),
            PatKind::Con(con, _) => self.constructor(con)?,
            _ => {}
        }
        kind.children().iter().try_for_each(|&child| self.pat(child))
    }

    fn exp(&mut self, exp: Exp) -> Option<()> {
        let program = self.program;
        let kind = &program[exp].kind;
        let mut is_movable = !program.types.has_vars(program[exp].ty);
        match kind {
            ExpKind::Var(var, args) => {
                is_movable &= !args.iter().any(|&arg| program.types.has_vars(arg));
                if !self.bound.contains(var) && program[*var].origin != Origin::External {
                    self.home = self.home.max(self.cloner.home_ahead(*var)?);
                }
            }
            ExpKind::Con(con, _) => self.constructor(*con)?,
            ExpKind::Fn(params, _) => self.bound.extend(params.iter()),
            ExpKind::Let(decs, _) => {
                for dec in decs.iter() {
                    match dec {
                        Dec::Val { pat, .. } => self.pat(*pat)?,
                        _ => program.for_each_dec_var(dec, &mut |var| _ = self.bound.insert(var)),
                    }
                }
            }
            ExpKind::Case(_, rules) | ExpKind::Handle(_, rules) => {
                rules.iter().flat_map(|rule| &*rule.pats).try_for_each(|&pat| self.pat(pat))?;
            }
            _ => {}
        }
        kind.for_each_child(|child| is_movable = is_movable && self.exp(child).is_some());
        is_movable.then_some(())
    }
}
