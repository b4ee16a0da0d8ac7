//! Turns what a function binds by patterns into plain parameters, where it prints the same.
//!
//! `fun f (a, b)` takes a tuple apart, and each clause of `fun g x [] | g x (_ :: _)` binds an `x`
//! of its own. Afterwards `a`, `b` and `x` are parameters, so that a pass can follow each from its
//! operands to its uses.

use cranelift_entity::SecondaryMap;
use korma_core::{Binding, Exp, ExpKind, Label, List, Pat, PatKind, Program, Rule, TypeKind};
use korma_core::{Var, VarData};

use super::survey::Survey;
use crate::curried::{chain, chain_body, components, lambda_parts, set_lambda};

/// The applications around the uses of functions.
pub(super) struct Calls {
    applied_by: SecondaryMap<Exp, Option<Exp>>,
}

impl Calls {
    pub fn of(program: &Program, survey: &Survey) -> Calls {
        let mut applied_by = SecondaryMap::new();
        for &exp in &survey.exps {
            if let ExpKind::Apply(function, _) = program[exp].kind {
                applied_by[function] = Some(exp);
            }
        }
        Calls { applied_by }
    }

    /// `f a`, `f a b` and so on, where `name` is the `f`.
    pub fn spine(&self, name: Exp) -> impl Iterator<Item = Exp> {
        std::iter::successors(self.applied_by[name], |&call| self.applied_by[call])
    }

    /// The operand at `index` in the application at `level`.
    pub fn operand(&self, program: &Program, name: Exp, level: usize, index: usize) -> Option<Exp> {
        match &program[self.spine(name).nth(level)?].kind {
            ExpKind::Apply(_, args) => args.get(index).copied(),
            _ => None,
        }
    }

    /// Gives the use `name`, and the applications around it, the types that follow from its variable's.
    pub fn retype(&self, program: &mut Program, name: Exp) {
        let ExpKind::Var(var, args) = &program.exps[name].kind else { return };
        let data = &program.vars[*var];
        let mut ty = program.types.instantiate(data.ty, &data.tyvars, args);
        program[name].ty = ty;
        for call in self.spine(name) {
            let TypeKind::Arrow(_, result) = program.types[ty] else { break };
            (program[call].ty, ty) = (result, result);
        }
    }
}

/// Gives `binding` and its lambdas the types that follow from their parameters.
pub(super) fn retype_function(program: &mut Program, binding: Binding) {
    for lambda in chain(program, binding.lambda).collect::<Vec<_>>().into_iter().rev() {
        let (params, body) = lambda_parts(program, lambda);
        set_lambda(program, lambda, params, body);
    }
    program[binding.var].ty = program[binding.lambda].ty;
}

/// Works on the named functions that are `chosen`.
pub(super) fn make_plain(program: &mut Program, chosen: &dyn Fn(&Program, Binding) -> bool) {
    let survey = Survey::of(program);
    let calls = Calls::of(program, &survey);
    let mut emptied = Vec::new();
    for binding in survey.bindings(program) {
        let Some(mut clauses) = Clauses::of(program, &survey, binding) else { continue };
        if !chosen(program, binding) {
            continue;
        }
        let uses = &survey.uses[binding.var];
        for (level, lambda) in
            chain(program, binding.lambda).collect::<Vec<_>>().into_iter().enumerate()
        {
            let tuples = uses.iter().map(|&name| calls.operand(program, name, level, 0));
            let tuples: Option<Vec<_>> = tuples.map(|exp| components(program, exp?)).collect();
            if let Some(tuples) = tuples
                && clauses.flatten(program, lambda)
            {
                for (call, args) in
                    uses.iter().filter_map(|&e| calls.spine(e).nth(level)).zip(tuples)
                {
                    if let ExpKind::Apply(_, old) = &mut program[call].kind {
                        *old = args.into();
                    }
                }
            }
        }
        clauses.bind_variable_columns(program, &survey);
        emptied.extend(clauses.write(program));
        retype_function(program, binding);
        uses.iter().for_each(|&name| calls.retype(program, name));
    }
    // Last, and inner ones first, since this moves an expression that the survey refers to.
    emptied.sort_by_key(|&(case, _)| std::cmp::Reverse(survey.positions[case]));
    for (case, body) in emptied {
        program.set_let(case, Vec::new(), body);
    }
}

/// The match that is the body of a function, by columns.
struct Clauses {
    case: Exp,
    /// A parameter that nothing else uses, and its pattern in each clause.
    columns: Vec<(Var, Vec<Pat>)>,
    bodies: Vec<Exp>,
}

impl Clauses {
    fn of(program: &Program, survey: &Survey, binding: Binding) -> Option<Clauses> {
        let case = chain_body(program, binding.lambda);
        let ExpKind::Case(subjects, rules) = &program[case].kind else { return None };
        let is_param =
            |var| chain(program, binding.lambda).any(|l| lambda_parts(program, l).0.contains(&var));
        let column = |(index, &subject): (usize, &Exp)| match program[subject].kind {
            ExpKind::Var(var, _) if survey.uses[var].len() == 1 && is_param(var) => {
                Some((var, rules.iter().map(|rule| rule.pats[index]).collect()))
            }
            _ => None,
        };
        let columns = subjects.iter().enumerate().map(column).collect::<Option<_>>()?;
        Some(Clauses { case, columns, bodies: rules.iter().map(|rule| rule.body).collect() })
    }

    /// Gives `lambda` a parameter for each component of its tuple, if every clause takes that apart.
    fn flatten(&mut self, program: &mut Program, lambda: Exp) -> bool {
        let (params, body) = lambda_parts(program, lambda);
        let Some(index) = self.columns.iter().position(|column| *params == [column.0]) else {
            return false;
        };
        let VarData { ty, span, .. } = program[params[0]];
        let TypeKind::Record(fields) = program.types[ty].clone() else { return false };
        let takes_apart =
            |&pat: &Pat| matches!(program[pat].kind, PatKind::Record(_) | PatKind::Wild);
        let is_tuple = !fields.is_empty() && Label::is_tuple(&fields);
        if !is_tuple || !self.columns[index].1.iter().all(takes_apart) {
            return false;
        }
        let mut columns = Vec::new();
        for (position, &(_, ty)) in fields.iter().enumerate() {
            let part = |&pat: &Pat| match &program[pat].kind {
                PatKind::Record(parts) => parts[position],
                _ => program.pat(PatKind::Wild, ty, span),
            };
            let pats = self.columns[index].1.iter().map(part).collect();
            columns.push((program.fresh_var("x", ty, span), pats));
        }
        set_lambda(program, lambda, columns.iter().map(|column| column.0).collect(), body);
        self.columns.splice(index..=index, columns);
        true
    }

    /// Removes each column that only names its parameter.
    fn bind_variable_columns(&mut self, program: &mut Program, survey: &Survey) {
        self.columns.retain(|(param, pats)| {
            let only_names =
                |&pat: &Pat| matches!(program[pat].kind, PatKind::Wild | PatKind::Var(_, None));
            if !pats.iter().all(only_names) {
                return true;
            }
            for &pat in pats.iter().rev() {
                let PatKind::Var(var, _) = program[pat].kind else { continue };
                program[*param] = program[var].clone();
                for &exp in &survey.uses[var] {
                    program[exp].kind = ExpKind::Var(*param, List::default());
                }
            }
            false
        });
    }

    /// Returns the match and its body if nothing is left to match.
    fn write(self, program: &mut Program) -> Option<(Exp, Exp)> {
        let span = program[self.case].span;
        let subjects = self.columns.iter().map(|column| program.use_var(column.0, span)).collect();
        let rule = |(row, &body): (usize, &Exp)| Rule {
            pats: self.columns.iter().map(|column| column.1[row]).collect(),
            body,
        };
        program[self.case].kind =
            ExpKind::Case(subjects, self.bodies.iter().enumerate().map(rule).collect());
        self.bodies.first().filter(|_| self.columns.is_empty()).map(|&body| (self.case, body))
    }
}
