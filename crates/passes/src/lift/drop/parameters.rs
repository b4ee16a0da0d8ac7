//! Parameter dropping: a parameter of a local function that always receives one variable, which is
//! in scope where the function is declared, is replaced by that variable.
//!
//! Parameters may hand the variable round among themselves, so they are taken a strongly connected
//! component at a time, as redundant φ-functions are in Braun and others, "Simple and Efficient
//! Construction of Static Single Assignment Form" (CC 2013).

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexMap;
use korma_core::{Binding, Dec, Exp, ExpKind, List, Program, TyVar, Type, TypeKind, Var};
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::curried::{chain, chain_body, lambda_parts};
use crate::lift::float::remove_functions;
use crate::lift::parameters::type_of;
use crate::lift::plain_params::{Calls, retype_function};
use crate::lift::substitute::substitute;
use crate::lift::survey::{Function, Survey, Value};
use crate::tyvars::TyVarsIn;

pub(super) fn drop_parameters(program: &mut Program) {
    let survey = Survey::of(program);
    let calls = Calls::of(program, &survey);
    let mut homes = SecondaryMap::new();
    for (home, dec) in program.decs.iter().enumerate() {
        program.for_each_dec_var(dec, &mut |var| homes[var] = Some(home));
    }
    let params = candidates(program, &survey, &calls);
    let mut analysis =
        Analysis { survey: &survey, homes, params: &params, sources: FxHashMap::default() };
    analysis.solve(&params.keys().copied().collect::<Vec<Var>>());

    let mut dropper = Dropper {
        survey: &survey,
        calls,
        sources: analysis.sources,
        uses: survey.uses.clone(),
        dropped: EntitySet::new(),
        tyvars_in: TyVarsIn::default(),
    };
    program.roots().into_iter().rev().for_each(|root| dropper.exp(program, root));
    dropper.remove_dropped(program);
}

/// A parameter whose operands are all variables.
struct Candidate {
    function: Function,
    operands: Vec<Value>,
}

type Candidates = IndexMap<Var, Candidate, FxBuildHasher>;

fn candidates(program: &Program, survey: &Survey, calls: &Calls) -> Candidates {
    let mut candidates = Candidates::default();
    for (function, data) in &survey.functions {
        for (level, lambda) in chain(program, data.lambda).enumerate() {
            for (index, &param) in lambda_parts(program, lambda).0.iter().enumerate() {
                let operand = |&name: &Exp| match &program
                    [calls.operand(program, name, level, index)?]
                .kind
                {
                    ExpKind::Var(var, args) => Some(Value { var: *var, args: args.clone() }),
                    _ => None,
                };
                if let Some(operands) = survey.uses[data.var].iter().map(operand).collect() {
                    candidates.insert(param, Candidate { function, operands });
                }
            }
        }
    }
    candidates
}

struct Analysis<'a> {
    survey: &'a Survey,
    /// The declaration of each top-level variable.
    homes: SecondaryMap<Var, Option<usize>>,
    params: &'a Candidates,
    /// The variable that a parameter always is.
    sources: FxHashMap<Var, Value>,
}

impl Analysis<'_> {
    fn solve(&mut self, params: &[Var]) {
        let mut graph: DiGraph<Var, ()> = DiGraph::new();
        let nodes: FxHashMap<Var, _> = params.iter().map(|&p| (p, graph.add_node(p))).collect();
        for param in params {
            for operand in self.params[param].operands.iter().filter_map(|v| nodes.get(&v.var)) {
                graph.add_edge(nodes[param], *operand, ());
            }
        }
        for component in tarjan_scc(&graph) {
            self.component(component.iter().map(|&node| graph[node]).collect());
        }
    }

    fn component(&mut self, mut params: Vec<Var>) {
        params.sort_unstable();
        let inputs = |param: Var| {
            let operands = self.params[&param].operands.iter();
            let outer = operands.filter(|value| params.binary_search(&value.var).is_err());
            outer.map(|value| self.sources.get(&value.var).unwrap_or(value))
        };
        let Some(source) = params.iter().flat_map(|&param| inputs(param)).next().cloned() else {
            return;
        };
        let is_only = params.iter().flat_map(|&param| inputs(param)).all(|value| *value == source);
        let rest: Vec<Var> = match is_only {
            true => params.iter().copied().filter(|&param| self.sees(param, source.var)).collect(),
            false => {
                params.iter().copied().filter(|&param| inputs(param).next().is_none()).collect()
            }
        };
        if rest.len() == params.len() {
            self.sources.extend(params.into_iter().map(|param| (param, source.clone())));
        } else if !rest.is_empty() {
            self.solve(&rest);
        }
    }

    /// Whether `var` is in scope where the function of `param` is declared.
    fn sees(&self, param: Var, var: Var) -> bool {
        let (data, scope) =
            (&self.survey.functions[self.params[&param].function], self.survey.scopes[var]);
        match self.homes[var] {
            // In its own declaration, a variable is in scope only if it is a function's name.
            Some(home) => home <= data.place.home,
            None => scope.start == 0 || scope.contains(data.start),
        }
    }
}

/// Takes the users of a function before the function, so that it sees their final types.
struct Dropper<'a> {
    survey: &'a Survey,
    calls: Calls,
    sources: FxHashMap<Var, Value>,
    uses: SecondaryMap<Var, Vec<Exp>>,
    dropped: EntitySet<Var>,
    tyvars_in: TyVarsIn,
}

impl Dropper<'_> {
    fn exp(&mut self, program: &mut Program, exp: Exp) {
        let ExpKind::Let(decs, body) = program[exp].kind.clone() else {
            return program[exp].kind.clone().for_each_child(|child| self.exp(program, child));
        };
        self.exp(program, body);
        let mut decs = decs.to_vec();
        for dec in decs.iter_mut().rev() {
            if let Dec::Fun { tyvars, bindings } = dec {
                bindings.iter().for_each(|&binding| self.function(program, binding, bindings));
                *tyvars = program[bindings[0].var].tyvars.clone();
            }
            dec.for_each_child(|exp| self.exp(program, exp));
        }
        program[exp].kind = ExpKind::Let(decs.into(), body);
    }

    fn function(&mut self, program: &mut Program, binding: Binding, group: &[Binding]) {
        let lambdas = chain(program, binding.lambda);
        let mut params: Vec<Var> =
            lambdas.flat_map(|l| lambda_parts(program, l).0.to_vec()).collect();
        // A function needs a parameter.
        if params.iter().all(|param| self.sources.contains_key(param)) {
            params.pop();
        }
        for param in params {
            let Some(source) = self.sources.get(&param).cloned() else { continue };
            if self.specialize(program, group, param, &source).is_some() {
                self.dropped.insert(param);
                for exp in std::mem::take(&mut self.uses[param]) {
                    program[exp].kind = ExpKind::Var(source.var, source.args.clone());
                    self.uses[source.var].push(exp);
                }
            }
        }
    }

    /// Gives `param` the type of `source`, by fixing the type variables of `group` that it mentions.
    /// Fails if the uses of the group do not agree on those.
    fn specialize(
        &mut self,
        program: &mut Program,
        group: &[Binding],
        param: Var,
        source: &Value,
    ) -> Option<()> {
        let tyvars = program[group[0].var].tyvars.clone();
        let start = self.survey.functions[self.survey.of_var[group[0].var]?].start;
        let mentioned = self.tyvars_in.ty(program, program[param].ty);
        let is_fixed = |tyvar: &TyVar| mentioned.contains(tyvar);
        let select = |args: &[Type], fixed: bool| -> Vec<Type> {
            tyvars
                .iter()
                .zip(args)
                .filter(|pair| is_fixed(pair.0) == fixed)
                .map(|pair| *pair.1)
                .collect()
        };
        let (fixed, kept): (Vec<TyVar>, Vec<TyVar>) =
            tyvars.iter().partition(|&tyvar| is_fixed(tyvar));
        let uses: Vec<(Exp, Var, List<Type>)> = (group.iter())
            .flat_map(|binding| &self.uses[binding.var])
            .filter_map(|&exp| match &program[exp].kind {
                ExpKind::Var(var, args) => Some((exp, *var, args.clone())),
                _ => None,
            })
            .collect();
        let is_recursive = |args: &[Type]| {
            args.iter()
                .zip(&*tyvars)
                .all(|(&arg, &tyvar)| program.types[arg] == TypeKind::Var(tyvar))
        };
        let mut instances = uses.iter().filter(|u| !is_recursive(&u.2)).map(|u| select(&u.2, true));
        let types = instances.next().unwrap_or_default();
        let agree = types.len() == fixed.len() && instances.all(|other| other == types);
        let is_in_scope = types.iter().chain(&*source.args).all(|&ty| {
            self.tyvars_in.ty(program, ty).iter().all(|&t| self.survey.tyvars[t].contains(start))
        });
        let is_current = source.args.len() == program[source.var].tyvars.len();
        if !agree || !is_in_scope || !is_current {
            return None;
        }
        let ty = program.types.instantiate(program.vars[param].ty, &fixed, &types);
        if ty != type_of(program, source) {
            return None;
        }
        for (exp, var, args) in uses {
            program[exp].kind = ExpKind::Var(var, select(&args, false).into());
        }
        substitute(program, group, &fixed, &types, &kept.into());
        Some(())
    }

    /// Removes the dropped parameters and their operands, and the blocks that sinking emptied.
    fn remove_dropped(&self, program: &mut Program) {
        let mut emptied = EntitySet::new();
        for data in self.survey.functions.values() {
            let levels: Vec<List<Var>> =
                chain(program, data.lambda).map(|l| lambda_parts(program, l).0).collect();
            if !levels.iter().flat_map(|params| params.iter()).any(|&p| self.dropped.contains(p)) {
                continue;
            }
            let mut body = chain_body(program, data.lambda);
            for params in levels.iter().rev().map(|params| self.kept(params, params)) {
                if !params.is_empty() {
                    body = program.lambda(params, body, program[data.lambda].span);
                }
            }
            program[data.lambda] = program[body].clone();
            retype_function(program, Binding { var: data.var, lambda: data.lambda });
            for &name in &self.survey.uses[data.var] {
                emptied.extend(self.remove_operands(program, name, &levels));
            }
        }
        for &exp in self.survey.exps.iter().rev() {
            match program[exp].kind {
                ExpKind::Apply(function, _) if emptied.contains(exp) => {
                    program[exp] = program[function].clone();
                }
                _ => remove_functions(program, exp, &EntitySet::new()),
            }
        }
    }

    fn kept<T: Copy>(&self, params: &[Var], items: &[T]) -> List<T> {
        params
            .iter()
            .zip(items)
            .filter(|pair| !self.dropped.contains(*pair.0))
            .map(|pair| *pair.1)
            .collect()
    }

    /// Returns the applications that have lost all their operands.
    fn remove_operands(&self, program: &mut Program, name: Exp, levels: &[List<Var>]) -> Vec<Exp> {
        let ExpKind::Var(var, args) = program[name].kind.clone() else { return Vec::new() };
        let mut ty = type_of(program, &Value { var, args });
        program[name].ty = ty;
        let mut emptied = Vec::new();
        for (call, params) in self.calls.spine(name).zip(levels) {
            let ExpKind::Apply(function, args) = &program[call].kind else { break };
            let args = self.kept(params, args);
            if args.is_empty() {
                emptied.push(call);
            } else if let TypeKind::Arrow(_, result) = program.types[ty] {
                ty = result;
            }
            program[call].kind = ExpKind::Apply(*function, args);
            program[call].ty = ty;
        }
        emptied
    }
}
