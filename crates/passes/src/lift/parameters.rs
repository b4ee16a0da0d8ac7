//! Parameter lifting: the rules (lift-abs) and (lift-app) of Figure 3, where a plan says.

use korma_core::{Dec, Exp, ExpKind, List, Program, Type, Var, VarData};
use rustc_hash::FxHashMap;

use super::survey::{Function, Survey, Value};
use crate::curried::{arrow_parts, fresh_var, lambda_parts};

#[derive(Default)]
pub(super) struct Plan {
    /// What each lambda takes in front of its own parameters.
    pub lambdas: FxHashMap<Exp, List<Value>>,
    /// What each use of a function's name is applied to on the spot.
    pub uses: FxHashMap<Exp, List<Value>>,
    /// What each application passes ahead of its own operands.
    pub calls: FxHashMap<Exp, List<Value>>,
    /// The functions whose types do not yet show their new parameters, with their lambdas.
    pub to_retype: Vec<(Var, Exp)>,
}

impl Plan {
    pub fn apply_where_named(&mut self, survey: &Survey, function: Function, values: List<Value>) {
        let data = &survey.functions[function];
        if !values.is_empty() {
            self.uses.extend(survey.uses[data.var].iter().map(|&exp| (exp, values.clone())));
            self.lambdas.insert(data.lambda, values);
            self.to_retype.push((data.var, data.lambda));
        }
    }

    pub fn carry_out(self, program: &mut Program) {
        for &(var, lambda) in &self.to_retype {
            program.record(|_, journal| journal.lifted.push((var, self.lambdas[&lambda].len())));
            for value in self.lambdas[&lambda].iter().rev() {
                let (param, result) = (type_of(program, value), program[var].ty);
                program[var].ty = program.types.arrow([param], result);
            }
        }
        let mut rewriter = Rewriter { plan: &self, params: FxHashMap::default() };
        program.decs.clone().iter().for_each(|dec| rewriter.dec(program, dec));
        if let Some(uncaught) = program.uncaught {
            rewriter.exp(program, uncaught.body);
        }
    }
}

pub(super) fn type_of(program: &mut Program, value: &Value) -> Type {
    let data = &program.vars[value.var];
    program.types.instantiate(data.ty, &data.tyvars, &value.args)
}

struct Rewriter<'a> {
    plan: &'a Plan,
    /// The parameter that stands for each lifted value here.
    params: FxHashMap<Value, Var>,
}

impl Rewriter<'_> {
    fn dec(&mut self, program: &mut Program, dec: &Dec) {
        if let Dec::Val { tyvars, exp, .. } = dec
            && !tyvars.is_empty()
        {
            self.value(program, *exp);
        } else {
            dec.for_each_child(|exp| self.exp(program, exp));
        }
    }

    /// Rewrites what must remain a value, which `f x` is not, but `fn y => f x y` is.
    fn value(&mut self, program: &mut Program, exp: Exp) {
        match program[exp].kind.clone() {
            ExpKind::Var(..) if self.plan.uses.contains_key(&exp) => {
                self.exp(program, exp);
                let (function, span) = (program.relocate(exp), program[exp].span);
                let types = arrow_parts(program, program[exp].ty).0;
                let params: Vec<Var> = types.iter().map(|&t| fresh_var(program, t, span)).collect();
                let args: List<Exp> = params.iter().map(|&v| program.use_var(v, span)).collect();
                let call = program.apply(function, args, span);
                program[exp].kind = ExpKind::Fn(params.into(), call);
            }
            ExpKind::Var(..) | ExpKind::Fn(..) => self.exp(program, exp),
            kind => kind.for_each_child(|part| self.value(program, part)),
        }
    }

    fn exp(&mut self, program: &mut Program, exp: Exp) {
        let plan = self.plan;
        match program[exp].kind.clone() {
            ExpKind::Var(var, args) => {
                let value = Value { var, args };
                if let Some(values) = plan.uses.get(&exp) {
                    let function = self.operand(program, &value, exp);
                    let applied = self.supply(program, function, values);
                    program[exp] = program[applied].clone();
                } else if let Some(&param) = self.params.get(&value) {
                    program[exp].kind = ExpKind::Var(param, List::default());
                }
            }
            ExpKind::Fn(..) if let Some(values) = plan.lambdas.get(&exp) => {
                self.lambda(program, exp, values);
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(program, dec));
                self.exp(program, body);
            }
            kind => {
                kind.for_each_child(|child| self.exp(program, child));
                if let (ExpKind::Apply(function, args), Some(values)) = (kind, plan.calls.get(&exp))
                {
                    program[exp].kind =
                        ExpKind::Apply(self.supply(program, function, values), args);
                }
            }
        }
    }

    /// Rule (lift-abs).
    fn lambda(&mut self, program: &mut Program, lambda: Exp, values: &[Value]) {
        let (mut lifted, mut hidden) = (Vec::new(), Vec::new());
        for value in values {
            let (ty, tyvars) = (type_of(program, value), List::default());
            let param = program.vars.push(VarData { ty, tyvars, ..program[value.var] });
            lifted.push(param);
            hidden.push(self.params.insert(value.clone(), param));
        }
        let ((params, body), span) = (lambda_parts(program, lambda), program[lambda].span);
        self.exp(program, body);
        for (value, outer) in values.iter().zip(hidden).rev() {
            match outer {
                Some(outer) => self.params.insert(value.clone(), outer),
                None => self.params.remove(value),
            };
        }
        let inner = program.lambda(params, body, span);
        let whole = lifted.iter().rfold(inner, |body, &param| program.lambda([param], body, span));
        program[lambda] = program[whole].clone();
    }

    /// Rule (lift-app).
    fn supply(&mut self, program: &mut Program, function: Exp, values: &[Value]) -> Exp {
        values.iter().fold(function, |function, value| {
            let operand = self.operand(program, value, function);
            program.apply(function, [operand], program[function].span)
        })
    }

    fn operand(&mut self, program: &mut Program, value: &Value, near: Exp) -> Exp {
        let span = program[near].span;
        match self.params.get(value) {
            Some(&param) => program.use_var(param, span),
            None => {
                let ty = type_of(program, value);
                program.exp(ExpKind::Var(value.var, value.args.clone()), ty, span)
            }
        }
    }
}
