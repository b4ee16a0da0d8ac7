//! How many applications each variable takes at once.

use cranelift_entity::SecondaryMap;
use korma_core::{Dec, Exp, ExpKind, List, PatKind, Program, TypeKind, Var};

use crate::curried::{lambda_parts, named_functions, run, spine};
use crate::purity::is_pure;

/// The arity of a parameter that nothing has limited yet.
const UNLIMITED: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// The paper's translation.
    AllCalls,
    /// A function whose parameters stay curried stays so too. The check is wider: no stage runs
    /// before the first operand anyway, and a later one need only be pure.
    UnknownCalls,
}

pub(super) struct Conventions {
    arities: SecondaryMap<Var, usize>,
    /// The parameters of a named function, those of its whole run of lambdas.
    params: SecondaryMap<Var, List<Var>>,
    /// For a parameter that is a function, and for each name that a clause gives it: the parameter.
    origins: SecondaryMap<Var, Option<Var>>,
}

impl Conventions {
    pub fn choose(program: &Program, chosen: &dyn Fn(Var) -> bool, aim: Aim) -> Conventions {
        let conventions = Conventions {
            arities: SecondaryMap::with_default(1),
            params: SecondaryMap::new(),
            origins: SecondaryMap::new(),
        };
        let mut check = Check { program, chosen, aim, conventions, givers: SecondaryMap::new() };
        program.decs.iter().for_each(|dec| check.dec(dec));
        if let Some(uncaught) = program.uncaught {
            check.exp(uncaught.body);
        }
        let mut conventions = check.solve();
        if aim == Aim::UnknownCalls {
            for (function, _) in conventions.params.iter().filter(|entry| !entry.1.is_empty()) {
                if conventions.has_plain_params(function) {
                    conventions.arities[function] = 1;
                }
            }
        }
        conventions
    }

    pub fn are_all_curried(&self) -> bool {
        self.arities.values().all(|&arity| arity == 1)
    }

    pub fn arity(&self, var: Var) -> usize {
        self.arities[self.origins[var].unwrap_or(var)]
    }

    pub fn set_arity(&mut self, var: Var, arity: usize) {
        self.arities[var] = arity;
    }

    pub fn is_param(&self, var: Var) -> bool {
        self.origins[var].is_some()
    }

    /// The arity at which `function` wants its operand number `index`.
    pub fn param_arity(&self, function: Var, index: usize) -> usize {
        self.params[function].get(index).map_or(1, |&param| self.arity(param))
    }

    pub fn has_plain_params(&self, function: Var) -> bool {
        self.params[function].iter().all(|&param| self.arity(param) == 1)
    }
}

/// The syntactic check of section 3.1.
struct Check<'a> {
    program: &'a Program,
    chosen: &'a dyn Fn(Var) -> bool,
    aim: Aim,
    conventions: Conventions,
    /// The parameters that are handed to this one. They may not take more at once than it does:
    /// currying them again would delay the early stages of the function behind them.
    givers: SecondaryMap<Var, Vec<Var>>,
}

impl Check<'_> {
    fn dec(&mut self, dec: &Dec) {
        let program = self.program;
        let bindings = named_functions(program, dec).unwrap_or_default().1;
        for binding in bindings.iter().filter(|binding| (self.chosen)(binding.var)) {
            let groups: Vec<List<Var>> =
                run(program, binding.lambda).map(|fun| lambda_parts(program, fun).0).collect();
            let params: List<Var> = groups.concat().into();
            for &param in params.iter() {
                if matches!(program.types[program[param].ty], TypeKind::Arrow(..)) {
                    self.conventions.origins[param] = Some(param);
                    self.conventions.arities[param] = UNLIMITED;
                }
            }
            self.conventions.arities[binding.var] = groups.len();
            self.conventions.params[binding.var] = params;
        }
        dec.for_each_child(|exp| self.exp(exp));
    }

    /// The parameter that `exp` names, if it names one that is a function.
    fn param(&self, exp: Exp) -> Option<Var> {
        let ExpKind::Var(var, _) = self.program[exp].kind else { return None };
        self.conventions.origins[var]
    }

    fn limit(&mut self, param: Var, arity: usize) {
        self.conventions.arities[param] = self.conventions.arities[param].min(arity);
    }

    fn exp(&mut self, exp: Exp) {
        let program = self.program;
        match &program[exp].kind {
            ExpKind::Var(..) => self.param(exp).into_iter().for_each(|param| self.limit(param, 1)),
            ExpKind::Apply(..) => self.call(exp),
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.exp(*body);
            }
            ExpKind::Case(subjects, rules) => {
                for (column, &subject) in subjects.iter().enumerate() {
                    let Some(param) = self.param(subject) else {
                        self.exp(subject);
                        continue;
                    };
                    for rule in rules.iter() {
                        match program[rule.pats[column]].kind {
                            PatKind::Wild => {}
                            PatKind::Var(name, None) => {
                                self.conventions.origins[name] = Some(param)
                            }
                            _ => self.limit(param, 1),
                        }
                    }
                }
                rules.iter().for_each(|rule| self.exp(rule.body));
            }
            kind => kind.for_each_child(|child| self.exp(child)),
        }
    }

    fn call(&mut self, exp: Exp) {
        let (head, groups) = spine(self.program, exp);
        let operands = groups.concat();
        let mut receivers = List::default();
        if let Some(param) = self.param(head) {
            let trivial = match self.aim {
                Aim::AllCalls => operands.iter().all(|&exp| self.program.is_value(exp)),
                Aim::UnknownCalls => {
                    operands[groups[0].len()..].iter().all(|&exp| is_pure(self.program, exp))
                }
            };
            self.limit(param, if trivial { groups.len() } else { 1 });
        } else if let ExpKind::Var(callee, _) = self.program[head].kind {
            receivers = self.conventions.params[callee].clone();
        } else {
            self.exp(head);
        }
        for (index, &operand) in operands.iter().enumerate() {
            match (self.param(operand), receivers.get(index)) {
                (Some(giver), Some(&receiver)) if self.conventions.is_param(receiver) => {
                    self.givers[receiver].push(giver)
                }
                _ => self.exp(operand),
            }
        }
    }

    /// The greatest arities that the limits allow. A parameter that no call limits stays curried.
    fn solve(mut self) -> Conventions {
        let origins = self.conventions.origins.iter();
        let params: Vec<Var> = origins.filter_map(|(v, &o)| o.filter(|&o| o == v)).collect();
        self.propagate(params.clone());
        let mut uncalled = params;
        uncalled.retain(|&param| self.conventions.arities[param] == UNLIMITED);
        uncalled.iter().for_each(|&param| self.conventions.arities[param] = 1);
        self.propagate(uncalled);
        self.conventions
    }

    fn propagate(&mut self, mut pending: Vec<Var>) {
        let arities = &mut self.conventions.arities;
        while let Some(receiver) = pending.pop() {
            for &giver in &self.givers[receiver] {
                if arities[giver] > arities[receiver] {
                    arities[giver] = arities[receiver];
                    pending.push(giver);
                }
            }
        }
    }
}
