//! Lambdas that only hand variables and constants on to a function, as partial applications do.
//! Equal ones of a class share a constructor, which often leaves the class with just one.

use indexmap::IndexMap;
use korma_core::{Con, Const, Dec, Exp, ExpKind, List, Program, Type, Var};
use rustc_hash::FxBuildHasher;

use crate::flow::{Flow, FlowOptions};

/// What a forwarder does.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Forwarding {
    captured: Vec<Type>,
    /// The operator, then the operands.
    atoms: Vec<Atom>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Atom {
    Param(usize),
    Captured(usize),
    Outer(Var, List<Type>),
    Const(Const),
    Con(Con),
}

impl Forwarding {
    pub fn of(program: &Program, lambda: Exp, captured: &[Var]) -> Option<Forwarding> {
        let atoms = atoms(program, lambda, captured)?.into_iter().map(|atom| atom.1).collect();
        Some(Forwarding { captured: captured.iter().map(|&var| program[var].ty).collect(), atoms })
    }
}

/// The parameters of `lambda` and of the lambdas directly inside it, and the body of the last.
pub(super) fn params_and_body(program: &Program, lambda: Exp) -> (Vec<Var>, Exp) {
    let (mut params, mut body) = (Vec::new(), lambda);
    while let ExpKind::Fn(more, inner) = &program[body].kind {
        params.extend_from_slice(more);
        body = *inner;
    }
    (params, body)
}

/// The operator and the operands of `lambda`, if it is a forwarder.
fn atoms(program: &Program, lambda: Exp, captured: &[Var]) -> Option<Vec<(Exp, Atom)>> {
    let (params, body) = params_and_body(program, lambda);
    let (head, spine) = program.spine(body);
    let atom = |exp: Exp| match &program[exp].kind {
        ExpKind::Const(constant) => Some((exp, Atom::Const(constant.clone()))),
        ExpKind::Con(con, None) => Some((exp, Atom::Con(*con))),
        ExpKind::Var(var, args) => {
            let place = |vars: &[Var]| vars.iter().position(|other| other == var);
            let local = place(&params).map(Atom::Param).or(place(captured).map(Atom::Captured));
            Some((exp, local.unwrap_or_else(|| Atom::Outer(*var, args.clone()))))
        }
        _ => None,
    };
    let operands = spine.iter().flat_map(|level| &*level.1).copied();
    [head].into_iter().chain(operands).map(atom).collect()
}

/// A forwarder, with its atoms.
type Forwarder = (Exp, Vec<(Exp, Atom)>);

/// Makes `fn x => f (0, x)` and `fn x => f (n, x)` equal where they may meet, by naming the operands
/// in which they differ. Expects monomorphic Core.
pub(super) fn make_alike(program: &mut Program) {
    let mut found = Vec::new();
    program.decs.iter().for_each(|dec| find_in_dec(program, dec, &mut found));
    let operator_and_params = |(_, atoms): &Forwarder| -> Vec<Option<Atom>> {
        let stays = |index, atom: &Atom| index == 0 || matches!(atom, Atom::Param(_));
        atoms
            .iter()
            .enumerate()
            .map(|(i, atom)| stays(i, &atom.1).then(|| atom.1.clone()))
            .collect()
    };
    let similar = unequal_groups(found, operator_and_params);
    if similar.is_empty() {
        return;
    }
    let flow = Flow::analyze(program, FlowOptions { split_datatypes: true, ..Default::default() });
    for group in similar.into_iter().flat_map(|all| unequal_groups(all, |one| flow.class_of(one.0)))
    {
        let differing: Vec<usize> = (0..group[0].1.len()).filter(|&i| differ(&group, i)).collect();
        for (lambda, atoms) in group {
            let mut decs = Vec::new();
            for operand in differing.iter().map(|&index| atoms[index].0) {
                let value = program.relocate(operand);
                let var = program.fresh_var("x", program[value].ty, program[value].span);
                program[operand].kind = ExpKind::Var(var, List::default());
                decs.push(program.val(var, value));
            }
            let body = program.relocate(lambda);
            program.set_let(lambda, decs, body);
        }
    }
}

fn differ(group: &[Forwarder], index: usize) -> bool {
    group.iter().any(|forwarder| forwarder.1[index].1 != group[0].1[index].1)
}

/// The sets of forwarders with one `key` that are not all equal.
fn unequal_groups<K: std::hash::Hash + Eq>(
    forwarders: Vec<Forwarder>,
    key: impl Fn(&Forwarder) -> K,
) -> Vec<Vec<Forwarder>> {
    let mut groups: IndexMap<K, Vec<Forwarder>, FxBuildHasher> = IndexMap::default();
    forwarders.into_iter().for_each(|one| groups.entry(key(&one)).or_default().push(one));
    let is_unequal = |group: &Vec<Forwarder>| (0..group[0].1.len()).any(|i| differ(group, i));
    groups.into_values().filter(is_unequal).collect()
}

fn find_in_dec(program: &Program, dec: &Dec, found: &mut Vec<Forwarder>) {
    dec.for_each_child(|exp| match dec {
        Dec::Fun { .. } => program[exp].kind.for_each_child(|body| find(program, body, found)),
        _ => find(program, exp, found),
    });
}

fn find(program: &Program, exp: Exp, found: &mut Vec<Forwarder>) {
    match &program[exp].kind {
        ExpKind::Fn(..) => match atoms(program, exp, &[]) {
            Some(atoms) => found.push((exp, atoms)),
            None => find(program, params_and_body(program, exp).1, found),
        },
        ExpKind::Let(decs, body) => {
            decs.iter().for_each(|dec| find_in_dec(program, dec, found));
            find(program, *body, found);
        }
        kind => kind.for_each_child(|child| find(program, child, found)),
    }
}
