//! Block floating: each closed function moves to just before its top-level declaration.
//!
//! It takes the type variables that it mentions with it. Functions that now call each other share
//! a declaration, which may be the one that they came out of.

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexSet;
use korma_core::{Binding, Dec, Exp, ExpKind, List, Program, TyVar, Var};
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;

use super::instances::clone_polymorphic_callers;
use super::needs::{Goal, Needs};
use super::substitute::{declare_afresh, substitute};
use super::survey::{Function, Place, Survey};
use crate::sets::set_of;

/// A declaration of the new top level.
struct Group {
    /// The old top-level declaration that it extends.
    home: Option<usize>,
    functions: Vec<Function>,
}

pub(super) fn float(program: &mut Program) {
    let survey = clone_polymorphic_callers(program);
    let needs = Needs::solve(program, &survey, Goal::Floating);
    let groups = groups(program, &survey, &needs);
    let tyvars: Vec<List<TyVar>> =
        groups.iter().map(|group| generalize(program, &survey, &needs, group)).collect();

    let moving = groups.iter().flat_map(|group| &group.functions);
    let moving = set_of(moving.map(|&function| survey.functions[function].var));
    survey.exps.iter().rev().for_each(|&exp| remove_functions(program, exp, &moving));

    let old = std::mem::take(&mut program.decs);
    for (group, tyvars) in groups.iter().zip(tyvars) {
        let moved = group.functions.iter().map(|&function| &survey.functions[function]);
        let moved: Vec<_> = moved.map(|f| Binding { var: f.var, lambda: f.lambda }).collect();
        let dec = match group.home.map(|home| &old[home]) {
            None => declare_afresh(program, moved, &tyvars),
            Some(Dec::Fun { bindings, .. }) => {
                substitute(program, &moved, &[], &[], &tyvars);
                Dec::Fun { tyvars, bindings: bindings.iter().copied().chain(moved).collect() }
            }
            Some(dec) => dec.clone(),
        };
        program.decs.push(dec);
    }
}

/// The declarations of the new top level, in order.
fn groups(program: &Program, survey: &Survey, needs: &Needs) -> Vec<Group> {
    let mut graph: DiGraph<Result<Function, usize>, ()> = DiGraph::new();
    // Where the code of each function goes, if not with its top-level declaration.
    let mut owners: SecondaryMap<Function, Option<NodeIndex>> = SecondaryMap::new();
    let mut homes = Vec::new();
    let mut functions = survey.functions.iter().peekable();
    for home in 0..=program.decs.len() {
        while let Some((function, data)) = functions.next_if(|(_, data)| data.place.home == home) {
            owners[function] = match needs.stays(function) {
                true => data.place.within.and_then(|parent| owners[parent]),
                false => Some(graph.add_node(Ok(function))),
            };
        }
        homes.extend((home < program.decs.len()).then(|| graph.add_node(Err(home))));
    }

    let owner =
        |place: Place| place.within.and_then(|f| owners[f]).or(homes.get(place.home).copied());
    let mut named = |var: Var, node: NodeIndex, home: usize| {
        let places = survey.uses[var].iter().map(|&exp| survey.places[exp]);
        for user in places.filter(|place| place.home == home).filter_map(owner) {
            graph.add_edge(user, node, ());
        }
    };
    for (function, data) in survey.functions.iter().filter(|entry| !needs.stays(entry.0)) {
        owners[function].into_iter().for_each(|node| named(data.var, node, data.place.home));
    }
    for (home, dec) in program.decs.iter().enumerate() {
        program.for_each_dec_var(dec, &mut |var| named(var, homes[home], home));
    }

    let group = |mut nodes: Vec<NodeIndex>| {
        nodes.sort_unstable();
        let home = nodes.iter().find_map(|&node| graph[node].err());
        Group { home, functions: nodes.iter().filter_map(|&node| graph[node].ok()).collect() }
    };
    tarjan_scc(&graph).into_iter().map(group).collect()
}

/// Finds the type variables of `group`, and gives each use of its functions an argument for each.
fn generalize(program: &mut Program, survey: &Survey, needs: &Needs, group: &Group) -> List<TyVar> {
    let mut tyvars: IndexSet<TyVar, FxBuildHasher> = IndexSet::default();
    tyvars.extend(group.home.iter().flat_map(|&home| program.decs[home].tyvars()));
    for &function in &group.functions {
        tyvars.extend(needs.tyvars(function));
        tyvars.extend(program[survey.functions[function].var].tyvars.iter());
    }
    for &function in group.functions.iter().filter(|_| !tyvars.is_empty()) {
        let var = survey.functions[function].var;
        let own = program[var].tyvars.clone();
        for &exp in &survey.uses[var] {
            let ExpKind::Var(_, old) = program[exp].kind.clone() else { continue };
            let args = tyvars.iter().map(|&tyvar| match own.iter().position(|&t| t == tyvar) {
                Some(index) => old[index],
                None => program.types.var(tyvar),
            });
            program[exp].kind = ExpKind::Var(var, args.collect());
        }
    }
    tyvars.into_iter().collect()
}

/// Takes the functions that are `moving` out of `exp`, if it is a `let`.
pub(super) fn remove_functions(program: &mut Program, exp: Exp, moving: &EntitySet<Var>) {
    let ExpKind::Let(decs, body) = program[exp].kind.clone() else { return };
    let remainder = |dec: &Dec| {
        let Dec::Fun { tyvars, bindings } = dec else { return Some(dec.clone()) };
        let bindings: List<Binding> =
            bindings.iter().copied().filter(|binding| !moving.contains(binding.var)).collect();
        (!bindings.is_empty()).then(|| Dec::Fun { tyvars: tyvars.clone(), bindings })
    };
    program.set_let(exp, decs.iter().filter_map(remainder).collect(), body);
}
