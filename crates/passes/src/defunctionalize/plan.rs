//! Decides which classes of arrows become data, which lambdas move to the top level, and what
//! those capture.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use indexmap::IndexSet;
use korma_core::{ExpKind, List, Prim, Program, Var};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Target;
use super::scopes::{Lambda, Name, Scopes};
use crate::flow::{Class, Flow, FlowOptions};
use crate::sets::set_of;

/// A local function that needs more variables than this gets them in one record, which is made
/// where it is declared. Its callers then capture the record alone, so that neither calls nor
/// chains of functions grow without bound.
pub(super) const MAX_LIFTED: usize = 6;

#[derive(Clone, Default)]
pub(super) struct Captures {
    /// The variables that a lambda needs from around it. None is a named function.
    pub vars: List<Var>,
    /// The record that holds them, if there is one. Functions that call each other share it. Its
    /// type is set when it is declared.
    pub record: Option<Var>,
}

impl Captures {
    /// What a call has to pass.
    pub fn passed(&self) -> &[Var] {
        if self.record.is_some() { self.record.as_slice() } else { &self.vars }
    }
}

pub(super) struct Plan {
    pub target: Target,
    pub flow: Flow,
    pub scopes: Scopes,
    pub encoded: EntitySet<Class>,
    /// The classes that some unknown call has, or whose functions `MLton.eq` may have to tell apart.
    pub called: EntitySet<Class>,
    /// Present for the lambdas that move.
    pub captures: SecondaryMap<Lambda, Option<Captures>>,
}

impl Plan {
    pub fn new(program: &mut Program, target: Target) -> Plan {
        let keep_interface = target.keeps_interface();
        let options =
            FlowOptions { keep_interface, split_datatypes: !keep_interface, ..Default::default() };
        let (flow, scopes) = (Flow::analyze(program, options), Scopes::analyze(program));
        let mut plan = Plan {
            target,
            encoded: encodable_classes(program, &flow, &scopes),
            called: EntitySet::new(),
            flow,
            scopes,
            captures: SecondaryMap::new(),
        };
        let (mut compared, mut seen) = (Vec::new(), FxHashSet::default());
        for root in program.roots() {
            program.walk(root, &mut |exp| match &program[exp].kind {
                ExpKind::Apply(function, _) => plan.called.extend(plan.flow.class_of(*function)),
                ExpKind::Prim(Prim::Identical, args) => compared.push(plan.flow.exp(args[0])),
                _ => {}
            });
        }
        while let Some(shape) = compared.pop() {
            if seen.insert(shape) {
                plan.called.extend(plan.flow.arrow(shape).map(|arrow| arrow.class));
                compared.extend(plan.flow.parts(shape));
            }
        }
        let moving = match target {
            Target::Native => set_of(plan.scopes.lambdas.keys()),
            Target::Source { .. } => {
                let closures = plan.scopes.anonymous().filter(|&lambda| {
                    plan.encoded_class(plan.scopes.lambdas[lambda].exp).is_some()
                });
                plan.scopes.with_callees(closures)
            }
        };
        for lambda in moving.iter() {
            if plan.captures[lambda].is_none() {
                plan.capture_for_group(program, plan.scopes.lambdas[lambda].group().collect());
            }
        }
        plan
    }

    /// The class of `exp`, if it is a function that becomes data.
    pub fn encoded_class(&self, exp: korma_core::Exp) -> Option<Class> {
        self.flow.class_of(exp).filter(|&class| self.encoded.contains(class))
    }

    /// What the named function `var` captures, if it moves.
    pub fn captures_of(&self, var: Var) -> Option<&Captures> {
        self.captures[self.scopes.of_function[var]?].as_ref()
    }

    /// The functions that a group mentions from outside come earlier, so theirs are known.
    fn capture_for_group(&mut self, program: &mut Program, group: Vec<Lambda>) {
        for component in self.components(&group) {
            let mut vars: IndexSet<Var, FxBuildHasher> = IndexSet::default();
            for &name in component.iter().flat_map(|&lambda| &self.scopes.lambdas[lambda].free) {
                match (name, self.scopes.function(name)) {
                    (_, Some(callee)) => {
                        vars.extend(self.captures[callee].iter().flat_map(Captures::passed));
                    }
                    (Name::Var(var), None) => _ = vars.insert(var),
                    _ => unreachable!("a lambda that moves mentions only variables"),
                }
            }
            let name = self.scopes.lambdas[component[0]].name;
            let record = name.filter(|_| vars.len() > MAX_LIFTED).map(|name| {
                let (text, span) = (super::names::word(program[name].name), program[name].span);
                program.fresh_var(&format!("{text}Env"), program.builtins.unit, span)
            });
            let captures = Captures { vars: vars.into_iter().collect(), record };
            component.iter().for_each(|&lambda| self.captures[lambda] = Some(captures.clone()));
        }
    }

    /// The sets of functions in `group` that call each other, callees first.
    pub fn components(&self, group: &[Lambda]) -> Vec<Vec<Lambda>> {
        if group.len() == 1 {
            return vec![group.to_vec()];
        }
        let mut graph: DiGraph<(), ()> = DiGraph::new();
        let nodes: Vec<_> = group.iter().map(|_| graph.add_node(())).collect();
        for (&lambda, &caller) in group.iter().zip(&nodes) {
            let free = self.scopes.lambdas[lambda].free.iter();
            for callee in free.filter_map(|&name| self.scopes.function(name)) {
                if let Some(place) = callee.index().checked_sub(group[0].index()) {
                    graph.add_edge(caller, nodes[place], ());
                }
            }
        }
        let lambdas = |nodes: Vec<petgraph::graph::NodeIndex>| {
            nodes.into_iter().map(|node| group[node.index()]).collect()
        };
        kosaraju_scc(&graph).into_iter().map(lambdas).collect()
    }
}

/// All classes but those of named functions, unless an interface has to stay. Then a class may be
/// fixed or polymorphic, or have a lambda that cannot leave its place.
fn encodable_classes(program: &Program, flow: &Flow, scopes: &Scopes) -> EntitySet<Class> {
    let mut classes: EntitySet<Class> = set_of(flow.classes().filter(|&c| !flow.is_fixed(c)));
    for arrow in flow.arrows() {
        let mut parts = arrow.params.iter().chain([&arrow.result]);
        if parts.any(|&part| program.types.has_vars(flow.ty(part))) {
            classes.remove(arrow.class);
        }
    }
    let mut stuck: EntitySet<Lambda> = EntitySet::new();
    for (lambda, data) in &scopes.lambdas {
        let holds_back = |&name: &Name| match (name, scopes.function(name)) {
            (_, Some(callee)) => stuck.contains(callee),
            (Name::Var(var), None) => !program[var].tyvars.is_empty(),
            _ => true,
        };
        if lambda == data.group.0
            && data.group().any(|member| scopes.lambdas[member].free.iter().any(holds_back))
        {
            stuck.extend(data.group());
        }
        if let Some(class) = flow.class_of(data.exp)
            && (data.name.is_some() || stuck.contains(lambda))
        {
            classes.remove(class);
        }
    }
    classes
}
