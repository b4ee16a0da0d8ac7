//! Block sinking: each function moves into the innermost block that holds all its uses.
//!
//! A block is a `let`, or the body of a function or of a rule. Declarations are taken from last to
//! first, so that the users of a function have settled before it does. Among functions that call
//! each other, one that is only reached through another moves into that one.

use cranelift_entity::{EntitySet, SecondaryMap};
use korma_core::{Binding, Dec, Exp, ExpKind, List, Program, TyVar, Var};
use petgraph::algo::{dominators, tarjan_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::curried::chain_body;
use crate::lift::substitute::{declare_afresh, substitute};
use crate::lift::survey::Survey;

/// A function sinks into no more lambdas than this. A chain of thousands of calls would otherwise
/// nest as deep, at a quadratic cost in time and in indentation.
const DEEPEST: usize = 64;

pub(super) fn sink(program: &mut Program, exports: &EntitySet<Var>) {
    let Survey { exps, uses, .. } = Survey::of(program);
    let mut sinker = Sinker { exports, uses, parents: SecondaryMap::new() };
    exps.iter().for_each(|&exp| sinker.adopt_children(program, exp));
    let decs = std::mem::take(&mut program.decs);
    if let Some(uncaught) = program.uncaught {
        sinker.exp(program, uncaught.body);
    }
    program.decs = sinker.decs(program, &decs, None);
}

struct Sinker<'a> {
    exports: &'a EntitySet<Var>,
    uses: SecondaryMap<Var, Vec<Exp>>,
    parents: SecondaryMap<Exp, Option<Exp>>,
}

impl Sinker<'_> {
    fn adopt_children(&mut self, program: &Program, exp: Exp) {
        program[exp].kind.for_each_child(|child| self.parents[child] = Some(exp));
    }

    /// `exp` and the expressions around it, from the inside out.
    fn ancestry(&self, exp: Exp) -> impl Iterator<Item = Exp> {
        std::iter::successors(Some(exp), |&exp| self.parents[exp])
    }

    fn exp(&mut self, program: &mut Program, exp: Exp) {
        match program[exp].kind.clone() {
            ExpKind::Let(decs, body) => {
                self.exp(program, body);
                let decs = self.decs(program, &decs, Some(exp));
                program[exp].kind = ExpKind::Let(decs.into(), body);
            }
            kind => kind.for_each_child(|child| self.exp(program, child)),
        }
    }

    /// Sinks what is inside `decs`, and then `decs` themselves. Returns those that stay in `block`.
    fn decs(&mut self, program: &mut Program, decs: &[Dec], block: Option<Exp>) -> Vec<Dec> {
        let mut backwards = Vec::new();
        for dec in decs.iter().rev() {
            let Dec::Fun { tyvars, bindings } = dec else {
                dec.for_each_child(|exp| self.exp(program, exp));
                backwards.push(dec.clone());
                continue;
            };
            let components = self.components(bindings);
            let is_split = components.len() > 1;
            for component in components.into_iter().rev() {
                let entries = self.nest(program, component);
                entries.iter().for_each(|binding| self.exp(program, binding.lambda));
                let target = self.common_block(program, &entries, block);
                let dec = self.declare(program, entries, tyvars, is_split);
                match target {
                    Some((target, first_use)) => self.insert(program, target, first_use, dec),
                    None => backwards.push(dec),
                }
            }
        }
        backwards.reverse();
        backwards
    }

    fn declare(
        &self,
        program: &mut Program,
        bindings: Vec<Binding>,
        tyvars: &List<TyVar>,
        is_shared: bool,
    ) -> Dec {
        match is_shared {
            true => declare_afresh(program, bindings, tyvars),
            false => Dec::Fun { tyvars: tyvars.clone(), bindings: bindings.into() },
        }
    }

    /// Who names whom among `bindings`. A last node names those that are named from outside.
    fn graph(&self, bindings: &[Binding]) -> (DiGraph<(), ()>, NodeIndex) {
        let mut graph = DiGraph::new();
        let nodes: FxHashMap<Exp, _> =
            bindings.iter().map(|b| (b.lambda, graph.add_node(()))).collect();
        let outside = graph.add_node(());
        for binding in bindings {
            let user = |&exp| self.ancestry(exp).find_map(|exp| nodes.get(&exp).copied());
            let users = self.uses[binding.var].iter().map(|exp| user(exp).unwrap_or(outside));
            for user in users.chain(self.exports.contains(binding.var).then_some(outside)) {
                graph.add_edge(user, nodes[&binding.lambda], ());
            }
        }
        (graph, outside)
    }

    /// The sets of functions that call each other, callees first.
    fn components(&self, bindings: &[Binding]) -> Vec<Vec<Binding>> {
        if bindings.len() == 1 {
            return vec![bindings.to_vec()];
        }
        let (graph, outside) = self.graph(bindings);
        let components = tarjan_scc(&graph).into_iter().filter(|nodes| *nodes != [outside]);
        let members = |mut nodes: Vec<NodeIndex>| {
            nodes.sort_unstable();
            nodes.iter().map(|node| bindings[node.index()]).collect()
        };
        components.map(members).collect()
    }

    /// Moves each function of `component` that another dominates into it, and returns the rest.
    fn nest(&mut self, program: &mut Program, component: Vec<Binding>) -> Vec<Binding> {
        if component.len() == 1 {
            return component;
        }
        let (graph, outside) = self.graph(&component);
        let dominators = dominators::simple_fast(&graph, outside);
        let mut inner = vec![Vec::new(); component.len()];
        let mut entries = Vec::new();
        for (index, &binding) in component.iter().enumerate() {
            let above = dominators.strict_dominators(NodeIndex::new(index)).into_iter().flatten();
            match above.filter(|&node| node != outside).last() {
                Some(entry) => inner[entry.index()].push(binding),
                None => entries.push(binding),
            }
        }
        for (entry, bindings) in component.iter().zip(inner).filter(|pair| !pair.1.is_empty()) {
            // They were used at the type variables of the declaration, which are now in scope.
            substitute(program, &bindings, &[], &[], &List::default());
            for binding in &bindings {
                for &exp in &self.uses[binding.var] {
                    program[exp].kind = ExpKind::Var(binding.var, List::default());
                }
            }
            let body = chain_body(program, entry.lambda);
            self.wrap(program, body, Dec::monomorphic_fun(bindings));
        }
        entries
    }

    /// The innermost block around all outside uses of `bindings`, unless that is `block` itself,
    /// with the parts of it that hold a use.
    fn common_block(
        &self,
        program: &Program,
        bindings: &[Binding],
        block: Option<Exp>,
    ) -> Option<(Exp, FxHashSet<Exp>)> {
        if bindings.iter().any(|binding| self.exports.contains(binding.var)) {
            return None;
        }
        let lambdas: FxHashSet<Exp> = bindings.iter().map(|binding| binding.lambda).collect();
        let uses = bindings.iter().flat_map(|binding| &self.uses[binding.var]);
        let mut uses = uses.filter(|&&exp| !self.ancestry(exp).any(|exp| lambdas.contains(&exp)));
        let path: Vec<Exp> =
            self.ancestry(*uses.next()?).take_while(|&e| Some(e) != block).collect();
        let heights: FxHashMap<Exp, usize> = path.iter().copied().zip(0..).collect();
        let (mut height, mut holders) = (0, path.iter().copied().collect::<FxHashSet<Exp>>());
        for &exp in uses {
            let meeting = self.ancestry(exp).find(|&exp| !holders.insert(exp))?;
            height = height.max(heights.get(&meeting).copied().unwrap_or(0));
        }
        let is_body = |exp: Exp| match self.parents[exp].map(|parent| &program[parent].kind) {
            _ if matches!(program[exp].kind, ExpKind::Fn(..)) => false,
            Some(ExpKind::Fn(..)) => true,
            Some(ExpKind::Case(_, rules) | ExpKind::Handle(_, rules)) => {
                rules.iter().any(|rule| rule.body == exp)
            }
            _ => false,
        };
        let is_block = |&exp: &Exp| matches!(program[exp].kind, ExpKind::Let(..)) || is_body(exp);
        let is_lambda = |&&exp: &&Exp| matches!(program[exp].kind, ExpKind::Fn(..));
        if path[height..].iter().filter(is_lambda).count() > DEEPEST {
            return None;
        }
        Some((path[height..].iter().copied().find(is_block)?, holders))
    }

    /// Declares `dec` in `block`, just before the first part that is among `holders`.
    fn insert(&mut self, program: &mut Program, block: Exp, holders: FxHashSet<Exp>, dec: Dec) {
        let ExpKind::Let(decs, body) = &program[block].kind else {
            return self.wrap(program, block, dec);
        };
        let holds_use = |dec: &Dec| {
            let mut holds = false;
            dec.for_each_child(|exp| holds |= holders.contains(&exp));
            holds
        };
        let (before, after) = decs.split_at(decs.iter().position(holds_use).unwrap_or(decs.len()));
        dec.for_each_child(|lambda| self.parents[lambda] = Some(block));
        program[block].kind = ExpKind::Let([before, &[dec], after].concat().into(), *body);
    }

    /// Puts `let dec in body end` in the place of the body of a function or rule.
    fn wrap(&mut self, program: &mut Program, body: Exp, dec: Dec) {
        let Some(parent) = self.parents[body] else { return };
        let block = program.let_in(vec![dec], body);
        match &mut program[parent].kind {
            ExpKind::Fn(_, old) => *old = block,
            ExpKind::Case(_, rules) | ExpKind::Handle(_, rules) => {
                let rules = List::make_mut(rules).iter_mut();
                rules.filter(|rule| rule.body == body).for_each(|rule| rule.body = block);
            }
            _ => unreachable!("only the body of a function or a rule is wrapped"),
        }
        self.parents[block] = Some(parent);
        self.adopt_children(program, block);
    }
}
