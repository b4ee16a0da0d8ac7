//! What the uncurrying passes must leave nothing of.

use std::collections::HashMap;

use korma_core::{Exp, ExpKind, Program, Var};

use super::properties::groups;

fn applications(program: &Program) -> Vec<Exp> {
    let mut applications = Vec::new();
    for root in program.roots() {
        program.walk(root, &mut |exp| {
            applications.extend(matches!(program[exp].kind, ExpKind::Apply(..)).then_some(exp));
        });
    }
    applications
}

/// A maximal result is not changed by a second run.
pub fn uncurries_further(program: &Program) -> Option<String> {
    let mut again = program.clone();
    korma_passes::uncurry(&mut again, false);
    let gone = applications(program).len() - applications(&again).len();
    (gone > 0).then(|| format!("a second run removes {gone} more applications"))
}

/// A call that gives a curried `fun` all its operands, one at a time.
pub fn curried_complete_call(program: &Program) -> Option<String> {
    let depth = |lambda: Exp| {
        let body = |&exp: &Exp| match program[exp].kind {
            ExpKind::Fn(_, body) => Some(body),
            _ => None,
        };
        std::iter::successors(Some(lambda), body).count() - 1
    };
    let bindings = groups(program).into_iter().flat_map(|group| group.0);
    let depths: HashMap<Var, usize> = bindings.map(|b| (b.var, depth(b.lambda))).collect();
    applications(program).into_iter().find_map(|call| {
        let (head, calls) = program.spine(call);
        let ExpKind::Var(function, _) = program[head].kind else { return None };
        (calls.len() > 1 && depths.get(&function) == Some(&calls.len()))
            .then(|| format!("`{}` is still called one operand at a time", program[function].name))
    })
}
