//! Runs of lambdas and spines of applications: the two halves of a curried function.

use korma_core::{Binding, Dec, Exp, ExpKind, List, PatKind, Program, Rule, TyVar, Type, TypeKind};
use korma_core::{Label, Origin, Span, Var, VarData};

use crate::purity::{Effect, own_effect};

/// The parameters and the body of a lambda.
pub fn lambda_parts(program: &Program, lambda: Exp) -> (List<Var>, Exp) {
    match &program[lambda].kind {
        ExpKind::Fn(params, body) => (params.clone(), *body),
        _ => unreachable!("the expression is a lambda"),
    }
}

/// The types of the parameters and of the result of a function type.
pub fn arrow_parts(program: &Program, ty: Type) -> (List<Type>, Type) {
    match &program.types[ty] {
        TypeKind::Arrow(params, result) => (params.clone(), *result),
        _ => unreachable!("the type is that of a function"),
    }
}

/// The lambda that `lambda` returns having done nothing but take variables apart, by patterns that
/// can neither fail nor read a reference.
pub fn next_lambda(program: &Program, lambda: Exp) -> Option<Exp> {
    let is_var = |exp: Exp| matches!(program[exp].kind, ExpKind::Var(..));
    let mut exp = lambda_parts(program, lambda).1;
    loop {
        let inner = match &program[exp].kind {
            ExpKind::Fn(..) => return Some(exp),
            ExpKind::Case(subjects, rules) if rules.len() == 1 => {
                subjects.iter().all(|&subject| is_var(subject)).then_some(rules[0].body)?
            }
            ExpKind::Let(decs, body) => {
                let takes_apart = |dec: &Dec| matches!(*dec, Dec::Val { exp, .. } if is_var(exp));
                decs.iter().all(takes_apart).then_some(*body)?
            }
            _ => return None,
        };
        if own_effect(program, exp) != Effect::None {
            return None;
        }
        exp = inner;
    }
}

/// `lambda` and the lambdas that follow it at once.
pub fn run(program: &Program, lambda: Exp) -> impl Iterator<Item = Exp> {
    std::iter::successors(Some(lambda), |&lambda| next_lambda(program, lambda))
}

/// `lambda` and the lambdas that are directly its body: a [`run`] with no match in between.
pub fn chain(program: &Program, lambda: Exp) -> impl Iterator<Item = Exp> {
    std::iter::successors(Some(lambda), |&lambda| {
        let body = lambda_parts(program, lambda).1;
        matches!(program[body].kind, ExpKind::Fn(..)).then_some(body)
    })
}

/// The body of the last lambda of the [`chain`] of `lambda`.
pub fn chain_body(program: &Program, lambda: Exp) -> Exp {
    lambda_parts(program, chain(program, lambda).last().unwrap_or(lambda)).1
}

/// Makes `lambda` take the parameters of its [`next_lambda`] as well.
pub fn absorb_next(program: &mut Program, lambda: Exp) {
    let (outer, body) = lambda_parts(program, lambda);
    let (inner, body) = without_lambda(program, body);
    let params: List<Var> = outer.iter().chain(&*inner).copied().collect();
    let body = join_matches(program, &inner, body);
    set_lambda(program, lambda, params, body);
}

/// Overwrites `lambda`, and its type.
pub fn set_lambda(program: &mut Program, lambda: Exp, params: List<Var>, body: Exp) {
    let types: List<Type> = params.iter().map(|&param| program[param].ty).collect();
    program.exps[lambda].ty = program.types.arrow(types, program.exps[body].ty);
    program[lambda].kind = ExpKind::Fn(params, body);
}

/// Replaces the lambda at the end of `exp` by its body, and gives its parameters too.
fn without_lambda(program: &mut Program, exp: Exp) -> (List<Var>, Exp) {
    let (params, body, kind) = match program[exp].kind.clone() {
        ExpKind::Fn(params, body) => {
            program.record_inlined(exp, None);
            return (params, body);
        }
        ExpKind::Let(decs, body) => {
            let (params, body) = without_lambda(program, body);
            (params, body, ExpKind::Let(decs, body))
        }
        ExpKind::Case(subjects, rules) => {
            let (params, body) = without_lambda(program, rules[0].body);
            (params, body, ExpKind::Case(subjects, [Rule { body, ..rules[0].clone() }].into()))
        }
        _ => unreachable!("a lambda follows"),
    };
    program[exp].ty = program[body].ty;
    program[exp].kind = kind;
    (params, exp)
}

/// Joins `case x of p => case y of q => e` into one match where `y` is among `params`, so that
/// both patterns print as parameters.
fn join_matches(program: &mut Program, params: &[Var], exp: Exp) -> Exp {
    let is_param =
        |&exp: &Exp| matches!(program[exp].kind, ExpKind::Var(var, _) if params.contains(&var));
    if let ExpKind::Case(outer_subjects, outer) = &program[exp].kind
        && let [outer] = &**outer
        && !outer_subjects.iter().any(is_param)
        && let ExpKind::Case(inner_subjects, inner) = &program[outer.body].kind
        && let [inner] = &**inner
        && inner_subjects.iter().all(is_param)
    {
        let subjects = outer_subjects.iter().chain(&**inner_subjects).copied().collect();
        let pats = outer.pats.iter().chain(&*inner.pats).copied().collect();
        program[exp].kind = ExpKind::Case(subjects, [Rule { pats, body: inner.body }].into());
    }
    exp
}

/// Turns the application `f a b` into `f (a, b)`. The caller retypes `f`.
pub fn join_operands(program: &mut Program, call: Exp) {
    let ExpKind::Apply(operator, late) = &program[call].kind else { unreachable!("a call") };
    let ExpKind::Apply(function, early) = &program[*operator].kind else { unreachable!("a call") };
    program[call].kind = ExpKind::Apply(*function, early.iter().chain(&**late).copied().collect());
}

/// The operator at the head of `exp`, and the operands of each application, innermost first.
pub fn spine(program: &Program, exp: Exp) -> (Exp, Vec<List<Exp>>) {
    let (head, applications) = program.spine(exp);
    (head, applications.into_iter().map(|(_, operands)| operands).collect())
}

/// The components of `exp`, if it is a record that is written out with the labels 1, 2, 3 and so on.
pub fn components(program: &Program, exp: Exp) -> Option<Vec<Exp>> {
    let ExpKind::Record(fields) = &program[exp].kind else { return None };
    Label::are_positions(fields).then(|| fields.iter().map(|field| field.1).collect())
}

/// The functions that `dec` names, be it by `fun` or by `val f = fn`, and their type variables.
pub fn named_functions(program: &Program, dec: &Dec) -> Option<(List<TyVar>, List<Binding>)> {
    match dec {
        Dec::Fun { tyvars, bindings } => Some((tyvars.clone(), bindings.clone())),
        Dec::Val { tyvars, pat, exp } => match (&program[*pat].kind, &program[*exp].kind) {
            (&PatKind::Var(var, None), ExpKind::Fn(..)) => {
                Some((tyvars.clone(), [Binding { var, lambda: *exp }].into()))
            }
            _ => None,
        },
        Dec::Exception(_) => None,
    }
}

/// A new parameter of type `ty`, named after `model` if the source names that.
pub fn param_like(program: &mut Program, model: Var, ty: Type) -> Var {
    if program[model].origin == Origin::Generated {
        return fresh_var(program, ty, program[model].span);
    }
    program.vars.push(VarData { ty, ..program[model].clone() })
}

/// Overwrites the function `exp` by a lambda over `params` that applies it, and gives the body.
pub fn eta_expand(program: &mut Program, exp: Exp, params: List<Var>) -> Exp {
    let span = program[exp].span;
    let body = program.relocate(exp);
    apply_in_branches(program, body, None, &mut |program| {
        params.iter().map(|&param| program.use_var(param, span)).collect()
    });
    program[exp].kind = ExpKind::Fn(params, body);
    body
}

/// Overwrites the function `exp` by its application, made at the end of each of its branches.
/// `operands` makes the operands anew for each; they must be values. The applications have the place
/// of the `call` that they replace, or else each that of its operator.
pub fn apply_in_branches(
    program: &mut Program,
    exp: Exp,
    call: Option<Span>,
    operands: &mut impl FnMut(&mut Program) -> List<Exp>,
) {
    match program[exp].kind.clone() {
        ExpKind::Let(_, body) => apply_in_branches(program, body, call, operands),
        ExpKind::If(_, yes, no) => {
            [yes, no].into_iter().for_each(|arm| apply_in_branches(program, arm, call, operands))
        }
        ExpKind::Case(_, rules) => {
            rules.iter().for_each(|rule| apply_in_branches(program, rule.body, call, operands))
        }
        ExpKind::Raise(_) => {}
        _ => {
            let operator = program.relocate(exp);
            program[exp].kind = ExpKind::Apply(operator, operands(program));
            program[exp].span = call.unwrap_or(program[exp].span);
        }
    }
    program[exp].ty = arrow_parts(program, program[exp].ty).1;
}

/// Whether `exp` is a variable, a literal or a constructor without an argument.
pub fn is_atom(program: &Program, exp: Exp) -> bool {
    matches!(program[exp].kind, ExpKind::Var(..) | ExpKind::Const(_) | ExpKind::Con(_, None))
}

/// A new variable, with a name that suits its type.
pub fn fresh_var(program: &mut Program, ty: Type, span: Span) -> Var {
    let name = if matches!(program.types[ty], TypeKind::Arrow(..)) { "f" } else { "x" };
    program.fresh_var(name, ty, span)
}
