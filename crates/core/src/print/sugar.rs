//! Recognizes the derived forms that elaboration spells out.

use cranelift_entity::SecondaryMap;

use super::identifier;
use crate::{Con, Dec, Exp, ExpKind, Label, Origin, Pat, PatKind, Program, Rule, TypeKind, Var};

/// A function seen as clauses.
pub struct Clauses<'a> {
    /// The parameters of each lambda in the chain.
    pub params: Vec<&'a [Var]>,
    /// The parameters that only carry a value to the match, in the order of each rule's patterns.
    pub subjects: Vec<Var>,
    /// The patterns and the body of each clause.
    pub rules: Vec<(&'a [Pat], Exp)>,
}

/// Takes the lambdas directly inside `lambda` with it if it is to print as a `fun`.
pub fn clauses<'a>(
    program: &'a Program,
    uses: &SecondaryMap<Var, u32>,
    lambda: Exp,
    is_curried: bool,
) -> Clauses<'a> {
    let (mut params, mut body) = (Vec::<&[Var]>::new(), lambda);
    while let ExpKind::Fn(vars, inner) = &program[body].kind
        && (is_curried || params.is_empty())
    {
        params.push(vars);
        body = *inner;
    }
    let carrier = |&subject: &Exp| match program[subject].kind {
        ExpKind::Var(var, _) if uses[var] == 1 && program[var].origin == Origin::Generated => {
            params.iter().any(|vars| vars.contains(&var)).then_some(var)
        }
        _ => None,
    };
    if let ExpKind::Case(subjects, rules) = &program[body].kind
        && let Some(subjects) = subjects.iter().map(carrier).collect::<Option<Vec<Var>>>()
        && !rules.is_empty()
    {
        let rules = rules.iter().map(|Rule { pats, body }| (&**pats, *body)).collect();
        return Clauses { params, subjects, rules };
    }
    Clauses { params, subjects: Vec::new(), rules: vec![(&[], body)] }
}

/// The two operands of an infix application.
pub fn operand_pair(program: &Program, args: &[Exp]) -> Option<(Exp, Exp)> {
    match *args {
        [left, right] => Some((left, right)),
        [pair] => match &program[pair].kind {
            ExpKind::Record(fields) if fields.len() == 2 && Label::is_tuple(fields) => {
                Some((fields[0].1, fields[1].1))
            }
            _ => None,
        },
        _ => None,
    }
}

pub fn pattern_pair(program: &Program, pat: Pat) -> Option<(Pat, Pat)> {
    match (&program[pat].kind, &program.types[program[pat].ty]) {
        (PatKind::Record(pats), TypeKind::Record(fields)) if Label::is_tuple(fields) => {
            match **pats {
                [left, right] => Some((left, right)),
                _ => None,
            }
        }
        _ => None,
    }
}

/// The constructor `C` of `fn x => C x`.
pub fn constructor_function(program: &Program, lambda: Exp) -> Option<Con> {
    let ExpKind::Fn(params, body) = &program[lambda].kind else { return None };
    let ExpKind::Con(con, Some(arg)) = program[*body].kind else { return None };
    let ExpKind::Var(var, _) = program[arg].kind else { return None };
    (**params == [var] && program[var].origin == Origin::Generated).then_some(con)
}

/// The operator of `fn x => ~x` or `fn x => #1 x + #2 x`, and its operands there.
pub fn operator_function(program: &Program, lambda: Exp) -> Option<(&'static str, &[Exp])> {
    let ExpKind::Fn(params, body) = &program[lambda].kind else { return None };
    let (&[param], ExpKind::Prim(prim, args)) = (&**params, &program[*body].kind) else {
        return None;
    };
    let is_param = |exp: Exp| matches!(program[exp].kind, ExpKind::Var(var, _) if var == param);
    let is_component = |index: usize| {
        matches!(program[args[index]].kind,
            ExpKind::Select(label, pair) if label == Label::position(index) && is_param(pair))
    };
    let is_forwarded = match (&**args, &program.types[program[param].ty]) {
        (&[arg], _) => is_param(arg),
        ([_, _], TypeKind::Record(fields)) => fields.len() == 2 && (0..2).all(is_component),
        _ => false,
    };
    let name = identifier::operator(*prim)?;
    (is_forwarded && program[param].origin == Origin::Generated).then_some((name, args))
}

/// A `let` and those that are directly its body, as `let decs in steps end`. Every step but the
/// last is run for its effect.
pub fn block(program: &Program, exp: Exp) -> (Vec<&Dec>, Vec<Exp>) {
    let (mut decs, mut body) = (Vec::new(), exp);
    while let ExpKind::Let(inner_decs, inner) = &program[body].kind {
        decs.extend(inner_decs.iter());
        body = *inner;
    }
    let mut steps = vec![body];
    while let Some(Dec::Val { tyvars, pat, exp }) = decs.last()
        && tyvars.is_empty()
        && matches!(program[*pat].kind, PatKind::Wild)
    {
        steps.push(*exp);
        decs.pop();
    }
    steps.reverse();
    (decs, steps)
}
