//! Higher-order parameter lifting: the singleton types of section 3.1, as classes of arrows.
//!
//! A class that holds a lifted function is *delayed*: it stands for `{x} -> {y} -> t`, where `x` and
//! `y` are all that its functions need. Each of its lambdas takes them, vacuously if need be, and
//! each of its calls supplies them. Figure 3 keeps a singleton type inside the scope of its
//! variable, so a class that any term outside that scope has in its type cannot be delayed. Its
//! functions are applied where they are named instead.

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexSet;
use korma_core::{Con, ExpKind, List, PatKind, Program, Type};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::dependent::Dependents;
use super::needs::{Goal, Needs};
use super::parameters::Plan;
use super::survey::{Function, Need, Position, Scope, Survey, Value};
use crate::flow::{Arrow, ArrowRule, Class, Flow, FlowOptions, Node, Retyper, Shape};

pub(super) fn lift_parameters(program: &mut Program, keep_interface: bool, is_dependent: bool) {
    let mut survey = Survey::of(program);
    // Two instances with one type may come to have different ones, so none can be passed for both.
    for mention in &mut survey.mentions {
        if let Need::Value(value) = &mention.need
            && value.args.iter().any(|&arg| program.types.has_arrow(arg))
        {
            mention.need = Need::Anchor(survey.scopes[value.var].start);
        }
    }
    let limits = SecondaryMap::with_default(usize::MAX);
    let needs = Needs::solve(program, &survey, Goal::Parameters(&limits));
    let flow = Flow::analyze(program, FlowOptions { keep_interface, ..Default::default() });
    let regions = regions(program, &survey, &flow);
    let mut facts = Facts { survey, needs, flow, regions };

    let mut delayed = facts.passed_classes(program);
    let mut dependents = match is_dependent {
        true => Dependents::find(program, &mut facts, &delayed),
        false => Dependents::default(),
    };
    let solution = loop {
        let solution = Solution::solve(program, &facts, &delayed, &dependents);
        solution.escaping.iter().for_each(|&class| _ = delayed.remove(class));
        if solution.escaping.is_empty() && !dependents.give_up_misfits(&facts, &solution) {
            break solution;
        }
    };

    let mut rule = Singletons { flow: &facts.flow, values: SecondaryMap::new() };
    for class in delayed.iter() {
        rule.values[class] =
            dependents.model(class).unwrap_or_else(|| solution.of_class(&facts, class));
    }
    let mut plan = Plan::default();
    for function in facts.moving() {
        let values = solution.of_function(&facts, function);
        if !delayed.contains(facts.class_of(function)) {
            plan.apply_where_named(&facts.survey, function, values);
        }
    }
    for &exp in &facts.survey.exps {
        let (table, function) = match program[exp].kind {
            ExpKind::Fn(..) => (&mut plan.lambdas, exp),
            ExpKind::Apply(function, _) => (&mut plan.calls, function),
            _ => continue,
        };
        if let Some(class) = facts.flow.class_of(function).filter(|&c| !rule.values[c].is_empty()) {
            table.insert(exp, rule.values[class].clone());
        }
    }
    Retyper::new(&facts.flow).program(program, &mut rule);
    dependents.amend(program, &facts, &solution, &mut plan);
    plan.carry_out(program);
}

pub(super) struct Facts {
    pub survey: Survey,
    /// The solution where no class is delayed.
    pub needs: Needs,
    pub flow: Flow,
    /// From the first to the last term that has the class in its type.
    regions: SecondaryMap<Class, Scope>,
}

impl Facts {
    pub fn moving(&self) -> impl Iterator<Item = Function> {
        self.survey.functions.keys().filter(|&function| !self.needs.stays(function))
    }

    pub fn class_of(&self, function: Function) -> Class {
        self.flow.class_of(self.survey.functions[function].lambda).expect("a lambda is a function")
    }

    /// The side condition of the rules (abs) and (letrec).
    pub fn is_confined(&self, class: Class, value: &Value) -> bool {
        let (region, scope) = (self.regions[class], self.survey.scopes[value.var]);
        value.args.is_empty() && scope.contains(region.start) && scope.contains(region.end)
    }

    /// The classes of the functions that are not only called, where their type is ours to change.
    fn passed_classes(&self, program: &Program) -> EntitySet<Class> {
        let mut operators = EntitySet::new();
        operators.extend(self.survey.exps.iter().filter_map(|&exp| match program[exp].kind {
            ExpKind::Apply(function, _) => Some(function),
            _ => None,
        }));
        let mut classes = EntitySet::new();
        for function in self.moving() {
            let (class, var) = (self.class_of(function), self.survey.functions[function].var);
            let is_passed = self.survey.uses[var].iter().any(|&exp| !operators.contains(exp));
            if is_passed && !self.flow.is_fixed(class) && self.regions[class].start > 0 {
                classes.insert(class);
            }
        }
        classes
    }
}

/// A class that may be written in the type of a constructor is everywhere: its region starts at 0.
fn regions(program: &Program, survey: &Survey, flow: &Flow) -> SecondaryMap<Class, Scope> {
    let declares_arrow =
        |con: Con| program[con].arg.is_some_and(|arg| program.types.has_arrow(arg));
    let mut declared = Vec::new();
    for &exp in &survey.exps {
        let kind = &program[exp].kind;
        if let ExpKind::Con(con, Some(arg)) = *kind
            && declares_arrow(con)
        {
            declared.push(flow.exp(arg));
        }
        kind.for_each_pat(|pat| {
            program.walk_pat(pat, &mut |kind| {
                if let PatKind::Con(con, Some(arg)) = *kind
                    && declares_arrow(con)
                {
                    declared.push(flow.pat(arg));
                }
            });
        });
    }
    let terms = survey.exps.iter().map(|&exp| (flow.exp(exp), survey.positions[exp]));
    let starts = first_positions(flow, declared.into_iter().map(|s| (s, 0)).chain(terms.clone()));
    let ends = first_positions(flow, terms.rev());
    let mut regions = SecondaryMap::new();
    for class in flow.classes() {
        regions[class] = Scope { start: starts[class].unwrap_or(0), end: ends[class].unwrap_or(0) };
    }
    regions
}

/// For each class, the position of the first of `shapes` that it is in.
fn first_positions(
    flow: &Flow,
    shapes: impl Iterator<Item = (Shape, Position)>,
) -> SecondaryMap<Class, Option<Position>> {
    let (mut firsts, mut seen) = (SecondaryMap::<_, Option<_>>::new(), EntitySet::<Node>::new());
    let mut pending = Vec::new();
    for (shape, position) in shapes {
        pending.push(shape);
        while let Some(shape) = pending.pop() {
            if matches!(shape, Shape::Labelled(node) if seen.insert(node)) {
                if let Some(arrow) = flow.arrow(shape) {
                    firsts[arrow.class].get_or_insert(position);
                }
                pending.extend(flow.parts(shape));
            }
        }
    }
    firsts
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Function(Function),
    Class(Class),
}

/// The least sets of values, for one choice of the delayed classes.
pub(super) struct Solution {
    sets: FxHashMap<Holder, IndexSet<Value, FxBuildHasher>>,
    /// The delayed classes that turned out to leave the scope of one of their values.
    escaping: IndexSet<Class, FxBuildHasher>,
}

impl Solution {
    fn solve(
        program: &Program,
        facts: &Facts,
        delayed: &EntitySet<Class>,
        dependents: &Dependents,
    ) -> Solution {
        let survey = &facts.survey;
        let shares_values = |class| delayed.contains(class) && dependents.model(class).is_none();
        let mut takers: FxHashMap<Holder, IndexSet<Holder, FxBuildHasher>> = FxHashMap::default();
        let mut flows = |from, to| _ = takers.entry(from).or_default().insert(to);
        for (function, data) in &survey.functions {
            let (holder, class) = (Holder::Function(function), facts.class_of(function));
            if facts.needs.stays(function) {
                data.place.within.into_iter().for_each(|f| flows(holder, Holder::Function(f)));
            } else if shares_values(class) {
                flows(holder, Holder::Class(class));
            } else {
                survey.users(function).for_each(|user| flows(holder, Holder::Function(user)));
            }
        }
        for &exp in &survey.exps {
            if let ExpKind::Apply(function, _) = program[exp].kind
                && let Some(class) = facts.flow.class_of(function).filter(|&c| shares_values(c))
                && let Some(caller) = survey.places[exp].within
            {
                flows(Holder::Class(class), Holder::Function(caller));
            }
        }

        let mentioned = survey.mentions.iter().filter_map(|mention| match &mention.need {
            Need::Value(value) => Some((mention.within, value.clone())),
            _ => None,
        });
        let seeds = mentioned.chain(dependents.mentions(survey));
        let mut pending: Vec<_> = seeds.map(|(f, value)| (Holder::Function(f), value)).collect();
        let mut solution = Solution { sets: FxHashMap::default(), escaping: IndexSet::default() };
        while let Some((holder, value)) = pending.pop() {
            let is_wanted = match holder {
                Holder::Function(f) => survey.scopes[value.var].start < survey.functions[f].start,
                Holder::Class(class) if !facts.is_confined(class, &value) => {
                    solution.escaping.insert(class);
                    false
                }
                Holder::Class(class) => !solution.escaping.contains(&class),
            };
            if is_wanted && solution.sets.entry(holder).or_default().insert(value.clone()) {
                pending.extend(
                    takers.get(&holder).into_iter().flatten().map(|&to| (to, value.clone())),
                );
            }
        }
        solution
    }

    fn of(&self, facts: &Facts, holder: Holder) -> List<Value> {
        facts.survey.in_binding_order(self.sets.get(&holder).into_iter().flatten())
    }

    pub fn of_function(&self, facts: &Facts, function: Function) -> List<Value> {
        self.of(facts, Holder::Function(function))
    }

    fn of_class(&self, facts: &Facts, class: Class) -> List<Value> {
        self.of(facts, Holder::Class(class))
    }
}

/// The erasure of Definition 1: `{x} -> t` becomes an ordinary arrow from the type of `x`.
struct Singletons<'a> {
    flow: &'a Flow,
    values: SecondaryMap<Class, List<Value>>,
}

impl ArrowRule for Singletons<'_> {
    fn arrow(&mut self, retyper: &mut Retyper, program: &mut Program, arrow: Arrow) -> Type {
        let own = retyper.arrow(program, self, arrow);
        self.values[arrow.class].clone().iter().rfold(own, |result, value| {
            let shape = self.flow.var(value.var);
            let param = retyper.ty(program, self, shape);
            program.types.arrow([param], result)
        })
    }
}
