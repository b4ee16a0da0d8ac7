//! The dependent types of section 6: one parameter stands for different variables at different
//! calls.
//!
//! A class of arrows is *dependent* if its functions need variables of the same types, and reach
//! their calls only as operands of named functions. Each parameter `k` that receives them then gets
//! *companions*, in front of the other parameters: the rule (Π-lift-abs). A call that passes a
//! function for `k` passes that function's variables for them: the rule (Π-lift-app).

use cranelift_entity::EntitySet;
use indexmap::IndexMap;
use korma_core::{Binding, Exp, ExpKind, List, Program, Var};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::higher_order::{Facts, Solution};
use super::parameters::Plan;
use super::plain_params::{Calls, make_plain};
use super::survey::{Function, Scope, Survey, Value};
use crate::curried::{chain, lambda_parts};
use crate::flow::{Class, Shape};
use crate::sets::interface;

/// Makes plain parameters of the functions that are passed in tuples or bound by clauses.
pub(super) fn expose_function_parameters(program: &mut Program, keep_interface: bool) {
    let kept = interface(program, keep_interface);
    make_plain(program, &|program, Binding { var, lambda }| {
        let takes_function = |lambda| {
            let params = lambda_parts(program, lambda).0;
            params.iter().any(|&param| program.types.has_arrow(program[param].ty))
        };
        !kept.contains(var) && chain(program, lambda).any(takes_function)
    });
}

/// A parameter that receives the functions of a dependent class.
struct Receiver {
    param: Var,
    owner: Binding,
    /// Each use of the owner's name, with the variable that it passes for the parameter.
    sites: Vec<(Exp, Var)>,
    companions: List<Value>,
}

#[derive(Default)]
struct Dependent {
    members: Vec<Function>,
    receivers: Vec<Receiver>,
    /// The variables of the first member. Those of the others have the same types.
    model: List<Value>,
}

#[derive(Default)]
pub(super) struct Dependents {
    classes: IndexMap<Class, Dependent, FxBuildHasher>,
}

impl Dependents {
    pub fn find(program: &mut Program, facts: &mut Facts, passed: &EntitySet<Class>) -> Dependents {
        let mut classes: IndexMap<Class, Dependent, FxBuildHasher> = IndexMap::default();
        let mut known = EntitySet::new();
        for function in facts.moving().filter(|&f| passed.contains(facts.class_of(f))) {
            classes.entry(facts.class_of(function)).or_default().members.push(function);
            known.insert(facts.survey.functions[function].var);
        }
        for receiver in receivers(program, &facts.survey) {
            let class = facts.flow.arrow(facts.flow.var(receiver.param)).map(|arrow| arrow.class);
            if let Some(dependent) = class.and_then(|class| classes.get_mut(&class)) {
                known.insert(receiver.param);
                dependent.receivers.push(receiver);
            }
        }
        let mut strays = EntitySet::new();
        for &exp in &facts.survey.exps {
            let var = match program[exp].kind {
                ExpKind::Var(var, _) => Some(var),
                _ => facts.survey.named_by(exp).map(|f| facts.survey.functions[f].var),
            };
            if !var.is_some_and(|var| known.contains(var)) {
                strays.extend(facts.flow.class_of(exp));
            }
        }

        classes.retain(|&class, dependent| {
            dependent.model = by_type(facts, facts.needs.values(dependent.members[0]));
            // The owners' types will mention those of the companions.
            let is_nameable = |value: &Value| {
                let ty = program[value.var].ty;
                let is_closed = !program.types.has_vars(ty) && !program.types.has_arrow(ty);
                value.args.is_empty() && (is_closed || facts.is_confined(class, value))
            };
            !strays.contains(class)
                && !dependent.receivers.is_empty()
                && !dependent.model.is_empty()
                && dependent.model.iter().all(is_nameable)
        });
        for dependent in classes.values_mut() {
            for receiver in &mut dependent.receivers {
                let name = format!("{}Env", program[receiver.param].name);
                let (span, start) =
                    (program[receiver.param].span, facts.survey.scopes[receiver.param].start);
                let companions = dependent.model.iter().map(|value| {
                    let var = program.fresh_var(&name, program[value.var].ty, span);
                    // With an empty scope, no singleton type can mention it.
                    facts.survey.scopes[var] = Scope { start, end: start };
                    Value { var, args: List::default() }
                });
                receiver.companions = companions.collect();
            }
        }
        Dependents { classes }
    }

    /// Variables that have the types of what the functions of `class` take, if it is dependent.
    pub fn model(&self, class: Class) -> Option<List<Value>> {
        self.classes.get(&class).map(|dependent| dependent.model.clone())
    }

    fn receivers(&self) -> impl Iterator<Item = &Receiver> {
        self.classes.values().flat_map(|dependent| &dependent.receivers)
    }

    /// A function that mentions a receiver needs its companions too.
    pub fn mentions(&self, survey: &Survey) -> impl Iterator<Item = (Function, Value)> {
        self.receivers().flat_map(|receiver| {
            let users = survey.uses[receiver.param].iter().filter_map(|&e| survey.places[e].within);
            users
                .flat_map(|user| receiver.companions.iter().map(move |value| (user, value.clone())))
        })
    }

    /// Gives up the classes whose members do not need the same types. Returns whether there were any.
    pub fn give_up_misfits(&mut self, facts: &Facts, solution: &Solution) -> bool {
        let count = self.classes.len();
        self.classes.retain(|_, dependent| {
            dependent.members.iter().all(|&member| {
                let values = by_type(facts, solution.of_function(facts, member).iter());
                let shape = |value| shape(facts, value);
                values.iter().map(shape).eq(dependent.model.iter().map(shape))
            })
        });
        self.classes.len() < count
    }

    /// Makes `plan`, which has the model for each dependent class, pass the right variables.
    pub fn amend(
        &self,
        program: &mut Program,
        facts: &Facts,
        solution: &Solution,
        plan: &mut Plan,
    ) {
        let survey = &facts.survey;
        let mut variables: FxHashMap<Var, List<Value>> = FxHashMap::default();
        for dependent in self.classes.values() {
            for &member in &dependent.members {
                let values = by_type(facts, solution.of_function(facts, member).iter());
                plan.lambdas.insert(survey.functions[member].lambda, values.clone());
                variables.insert(survey.functions[member].var, values);
            }
            for receiver in &dependent.receivers {
                for (companion, model) in receiver.companions.iter().zip(dependent.model.iter()) {
                    program[companion.var].ty = program[model.var].ty;
                }
                variables.insert(receiver.param, receiver.companions.clone());
            }
        }
        for &exp in &survey.exps {
            if let ExpKind::Apply(function, _) = program[exp].kind
                && let ExpKind::Var(var, _) = program[function].kind
                && let Some(values) = variables.get(&var)
            {
                plan.calls.insert(exp, values.clone());
            }
        }
        let append = |list: &mut List<Value>, more: &[Value]| {
            *list = list.iter().chain(more).cloned().collect();
        };
        for Receiver { owner, sites, companions, .. } in self.receivers() {
            if !plan.lambdas.contains_key(&owner.lambda) {
                plan.to_retype.push((owner.var, owner.lambda));
            }
            append(plan.lambdas.entry(owner.lambda).or_default(), companions);
            for (site, passed) in sites {
                append(plan.uses.entry(*site).or_default(), &variables[passed]);
            }
        }
    }
}

/// The type of `value` with its classes. A companion or an instance has none that others share.
fn shape(facts: &Facts, value: &Value) -> Option<Shape> {
    let scope = facts.survey.scopes[value.var];
    (value.args.is_empty() && scope.start < scope.end).then(|| facts.flow.var(value.var))
}

/// `values` in an order in which those of two functions line up if they can.
fn by_type<'a>(facts: &Facts, values: impl Iterator<Item = &'a Value>) -> List<Value> {
    let mut values = facts.survey.in_binding_order(values).to_vec();
    values.sort_by_key(|value| shape(facts, value).map(|shape| facts.flow.ty(shape)));
    values.into()
}

/// The parameters of named functions for which every use of the function passes a variable.
fn receivers(program: &Program, survey: &Survey) -> Vec<Receiver> {
    let calls = Calls::of(program, survey);
    let mut receivers = Vec::new();
    for owner in survey.bindings(program) {
        for (level, lambda) in chain(program, owner.lambda).enumerate() {
            for (index, &param) in lambda_parts(program, lambda).0.iter().enumerate() {
                let site =
                    |&exp: &Exp| match program[calls.operand(program, exp, level, index)?].kind {
                        ExpKind::Var(passed, _) => Some((exp, passed)),
                        _ => None,
                    };
                if let Some(sites) = survey.uses[owner.var].iter().map(site).collect() {
                    receivers.push(Receiver { param, owner, sites, companions: List::default() });
                }
            }
        }
    }
    receivers
}
