//! Sorts the top level, so that each declaration comes after those that it mentions.
//!
//! An apply function gathers code from all over the program, so it may be called before something
//! that it mentions is declared. Functions, exceptions and values without effects can come earlier;
//! every other value is *anchored* to its order of evaluation. A function that is needed before an
//! anchored value that it mentions reads that value from a cell. It never does so too early, since
//! only code that was in the value's scope mentions it.

use cranelift_entity::SecondaryMap;
use korma_core::{Binding, Con, ConData, Dec, Exp, ExpKind, List, Origin, PatKind, Prim};
use korma_core::{Program, Rule, Span, Symbol, TyConData, TyConKind, TyVar, TyVarData, Var};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::names;
use crate::monomorphize::eliminate_tyvars;
use crate::purity::{Effect, binding_effect, own_effect};
use crate::tyvars::with_instantiators;

pub(super) fn order(program: &mut Program, keep_interface: bool) {
    let mut mentions = Mentions::of(program);
    loop {
        let tyvars = mentions.tyvars_in_the_way(program);
        if tyvars.is_empty() {
            break;
        }
        eliminate_tyvars(program, with_instantiators(program, tyvars), keep_interface);
        mentions = Mentions::of(program);
    }
    let late = mentions.late();
    if !late.is_empty() {
        read_from_cells(program, &mentions, &late);
        mentions = Mentions::of(program);
    }
    mentions.sort(program);
}

/// The graph of the top-level declarations, which are numbered by their places.
struct Mentions {
    edges: Vec<Vec<usize>>,
    anchored: Vec<bool>,
    homes: SecondaryMap<Var, Option<usize>>,
}

impl Mentions {
    fn of(program: &Program) -> Mentions {
        let mut homes = SecondaryMap::new();
        let mut exceptions: FxHashMap<Con, usize> = FxHashMap::default();
        for (index, dec) in program.decs.iter().enumerate() {
            program.for_each_dec_var(dec, &mut |var| homes[var] = Some(index));
            if let Dec::Exception(con) = *dec {
                exceptions.insert(con, index);
            }
        }
        let mut mentions = Mentions { edges: Vec::new(), anchored: Vec::new(), homes };
        for dec in &program.decs {
            let (mut edges, mut pats) = (Vec::new(), Vec::from_iter(dec.pat()));
            let mut note = |exp: Exp| match &program[exp].kind {
                ExpKind::Var(var, _) => edges.extend(mentions.homes[*var]),
                ExpKind::Con(con, _) => edges.extend(exceptions.get(con)),
                kind => kind.for_each_pat(|pat| pats.push(pat)),
            };
            dec.for_each_child(|exp| program.walk(exp, &mut note));
            for pat in pats {
                program.walk_pat(pat, &mut |kind| {
                    if let PatKind::Con(con, _) = kind {
                        edges.extend(exceptions.get(con));
                    }
                });
            }
            edges.sort_unstable();
            edges.dedup();
            let is_free = |&other: &usize| mentions.anchored.get(other) == Some(&false);
            let anchored = matches!(*dec, Dec::Val { exp, .. }
                if binding_effect(program, dec) != Effect::None
                    || !only_allocates(program, exp)
                    || !edges.iter().all(is_free));
            mentions.anchored.push(anchored);
            mentions.edges.push(edges);
        }
        mentions
    }

    /// The mentions of anchored values by declarations that are needed before them.
    fn late(&self) -> Vec<(usize, usize)> {
        let (mut seen, mut late) = (self.anchored.clone(), Vec::new());
        for now in (0..self.edges.len()).filter(|&index| self.anchored[index]) {
            let mut pending = vec![now];
            while let Some(user) = pending.pop() {
                for &used in &self.edges[user] {
                    if self.anchored[used] && used >= now {
                        late.push((user, used));
                    } else if !std::mem::replace(&mut seen[used], true) {
                        pending.push(used);
                    }
                }
            }
        }
        late
    }

    /// The sets of declarations that mention each other, each after those that it mentions. An
    /// anchored value counts as mentioning nothing.
    fn components(&self) -> Vec<Vec<usize>> {
        let mut graph: DiGraph<(), ()> = DiGraph::new();
        self.edges.iter().for_each(|_| _ = graph.add_node(()));
        for (user, edges) in self.edges.iter().enumerate().filter(|pair| !self.anchored[pair.0]) {
            graph.extend_with_edges(edges.iter().map(|&used| (user as u32, used as u32)));
        }
        let places = |nodes: Vec<NodeIndex>| {
            let mut places: Vec<usize> = nodes.into_iter().map(NodeIndex::index).collect();
            places.sort_unstable();
            places
        };
        kosaraju_scc(&graph).into_iter().map(places).collect()
    }

    /// Functions that are recursive through an apply function must be monomorphic, and so must
    /// the contents of a cell.
    fn tyvars_in_the_way(&self, program: &Program) -> Vec<TyVar> {
        let recursive = self.components().into_iter().filter(|members| members.len() > 1).flatten();
        let places = recursive.chain(self.late().into_iter().map(|mention| mention.1));
        places.flat_map(|place| program.decs[place].tyvars()).copied().collect()
    }

    /// Puts each declaration where it was, or after the last one that it mentions, or before the
    /// first anchored value that needs it.
    fn sort(&self, program: &mut Program) {
        let components = self.components();
        let mut component_of = vec![0; self.edges.len()];
        let mut dues: Vec<usize> = Vec::new();
        for (index, members) in components.iter().enumerate() {
            members.iter().for_each(|&member| component_of[member] = index);
            let mut due = members[members.len() - 1];
            for &member in members.iter().filter(|&&member| !self.anchored[member]) {
                let used = self.edges[member].iter().filter_map(|&u| dues.get(component_of[u]));
                due = used.copied().fold(due, usize::max);
            }
            dues.push(due);
        }
        let mut turns: Vec<usize> = (0..components.len()).collect();
        turns.sort_by_key(|&index| (dues[index], components[index][0]));
        let decs = std::mem::take(&mut program.decs);
        let mut placed = vec![false; components.len()];
        let mut pending: Vec<(usize, bool)> = turns.into_iter().rev().map(|c| (c, false)).collect();
        while let Some((index, is_ready)) = pending.pop() {
            let members = &components[index];
            if is_ready {
                program.decs.push(merge(&decs, members));
            } else if !std::mem::replace(&mut placed[index], true) {
                pending.push((index, true));
                let used = members.iter().flat_map(|&member| &self.edges[member]);
                pending.extend(used.rev().map(|&used| (component_of[used], false)));
            }
        }
    }
}

/// Whether `exp` does nothing but make references.
fn only_allocates(program: &Program, exp: Exp) -> bool {
    let kind = &program[exp].kind;
    let mut harmless =
        matches!(kind, ExpKind::Prim(Prim::Ref, _)) || own_effect(program, exp) == Effect::None;
    kind.for_each_child(|child| harmless = harmless && only_allocates(program, child));
    harmless
}

fn merge(decs: &[Dec], members: &[usize]) -> Dec {
    if let [only] = *members {
        return decs[only].clone();
    }
    let bindings = members.iter().flat_map(|&member| match &decs[member] {
        Dec::Fun { bindings, .. } => bindings.iter().copied(),
        _ => unreachable!("only functions are recursive"),
    });
    Dec::monomorphic_fun(bindings.collect::<List<_>>())
}

fn read_from_cells(program: &mut Program, mentions: &Mentions, late: &[(usize, usize)]) {
    let cells = Cells::declare(program);
    let mut late_for: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    late.iter().for_each(|&(user, used)| late_for.entry(user).or_default().push(used));
    let mut cell_of: SecondaryMap<Var, Option<Var>> = SecondaryMap::new();
    let decs = std::mem::take(&mut program.decs);
    for (user, dec) in decs.iter().enumerate() {
        let Some(late) = late_for.get(&user) else { continue };
        let mut reads = Vec::new();
        let mut note = |exp: Exp| match program[exp].kind {
            ExpKind::Var(var, _)
                if mentions.homes[var].is_some_and(|home| late.contains(&home)) =>
            {
                reads.push((exp, var));
            }
            _ => {}
        };
        dec.for_each_child(|exp| program.walk(exp, &mut note));
        for (exp, var) in reads {
            let cell = *cell_of[var].get_or_insert_with(|| cells.fresh(program, var));
            program[exp].kind = cells.read(program, cell, exp);
        }
    }
    program.decs.push(cells.force.clone());
    for dec in decs {
        let mut vars = Vec::new();
        program.for_each_dec_var(&dec, &mut |var| vars.extend(cell_of[var].map(|c| (var, c))));
        program.decs.push(dec);
        vars.into_iter().for_each(|(var, cell)| cells.fill(program, cell, var));
    }
}

/// `datatype 'a later = NotYet | Known of 'a`, and `fun force (ref (Known x)) = x`.
struct Cells {
    not_yet: Con,
    known: Con,
    force_var: Var,
    force: Dec,
}

impl Cells {
    fn declare(program: &mut Program) -> Cells {
        let (span, origin, tycon) = (Span::NONE, Origin::Generated, program.tycons.next_key());
        let [param, tyvar] = [(); 2].map(|()| program.tyvars.push(TyVarData { equality: false }));
        let [not_yet, known] = [("NotYet", None), ("Known", Some(program.types.var(param)))]
            .map(|(name, arg)| ConData { name: Symbol::new(name), tycon, arg, span, origin })
            .map(|data| program.cons.push(data));
        let (name, kind) = (Symbol::new("later"), TyConKind::Data([not_yet, known].into()));
        program.tycons.push(TyConData { name, params: [param].into(), kind, span, origin });

        let (ty, builtins) = (program.types.var(tyvar), program.builtins);
        let later = program.types.app(tycon, [ty]);
        let cell_ty = program.types.app(builtins.reference, [later]);
        let (cell, x) =
            (program.fresh_var("cell", cell_ty, span), program.fresh_var("x", ty, span));
        let arg = program.var_pat(x);
        let contents = program.pat(PatKind::Con(known, Some(arg)), later, span);
        let full = program.pat(PatKind::Ref(contents), cell_ty, span);
        let empty = program.pat(PatKind::Wild, cell_ty, span);

        let rules = [
            Rule { pats: [full].into(), body: program.use_var(x, span) },
            Rule { pats: [empty].into(), body: program.raise(builtins.bind_exn, ty, span) },
        ];
        let subject = program.use_var(cell, span);
        let body = program.exp(ExpKind::Case([subject].into(), rules.into()), ty, span);
        let lambda = program.lambda([cell], body, span);
        let var = program.fresh_var("force", program[lambda].ty, span);
        program[var].tyvars = [tyvar].into();
        let force = Dec::Fun { tyvars: [tyvar].into(), bindings: [Binding { var, lambda }].into() };
        Cells { not_yet, known, force_var: var, force }
    }

    fn fresh(&self, program: &mut Program, var: Var) -> Var {
        let later = program.types.app(program[self.known].tycon, [program[var].ty]);
        let ty = program.types.app(program.builtins.reference, [later]);
        program.fresh_var(&format!("{}Cell", names::word(program[var].name)), ty, Span::NONE)
    }

    /// What replaces `exp`, a use of the variable that `cell` is for.
    fn read(&self, program: &mut Program, cell: Var, exp: Exp) -> ExpKind {
        let (ty, span) = (program[exp].ty, program[exp].span);
        let arrow = program.types.arrow([program[cell].ty], ty);
        let force = program.exp(ExpKind::Var(self.force_var, [ty].into()), arrow, span);
        ExpKind::Apply(force, [program.use_var(cell, span)].into())
    }

    /// Declares `cell`, which is free to move up, and stores `var` in it.
    fn fill(&self, program: &mut Program, cell: Var, var: Var) {
        let (span, unit) = (program[var].span, program.builtins.unit);
        let later = program.types.app(program[self.known].tycon, [program[var].ty]);
        let empty = program.exp(ExpKind::Con(self.not_yet, None), later, span);
        let fresh = program.exp(ExpKind::Prim(Prim::Ref, [empty].into()), program[cell].ty, span);
        let value = program.use_var(var, span);
        let full = program.exp(ExpKind::Con(self.known, Some(value)), later, span);
        let operands = [program.use_var(cell, span), full];
        let exp = program.exp(ExpKind::Prim(Prim::Assign, operands.into()), unit, span);
        let pat = program.pat(PatKind::Record(List::default()), unit, span);
        let decs = [program.val(cell, fresh), Dec::monomorphic_val(pat, exp)];
        program.decs.extend(decs);
    }
}
