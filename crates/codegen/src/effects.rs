//! Facts about the graph of calls.

use cranelift_entity::{EntityRef, SecondaryMap};
use korma_ssa::{Func, Function, Op, Program, Tables};

use crate::layout::{Form, Layouts};

fn callees(function: &Function) -> impl Iterator<Item = Func> {
    function.blocks.values().filter_map(|block| Some(block.exit.call()?.0))
}

/// The functions that `main` reaches, in the order of their code: callers near their callees, and
/// those that seldom run last.
pub fn reachable(program: &Program) -> Vec<Func> {
    let mut seen = vec![false; program.functions.len()];
    let (mut order, mut stack) = (Vec::new(), vec![program.main]);
    while let Some(func) = stack.pop() {
        if !std::mem::replace(&mut seen[func.index()], true) {
            order.push(func);
            stack.extend(callees(&program.functions[func]));
        }
    }
    order.sort_by_key(|&func| program.functions[func].cold);
    order
}

pub fn may_collect(op: Op, tables: &Tables, layouts: &Layouts) -> bool {
    match op {
        Op::Construct(con) | Op::Reserve(con) => matches!(layouts.con(con).form, Form::Boxed(_)),
        Op::CellNew | Op::ArrayNew => true,
        Op::Foreign(foreign) => tables[foreign].allocates,
        _ => false,
    }
}

/// Whether a call of each function may collect.
pub fn collecting(
    program: &Program,
    functions: &[Func],
    layouts: &Layouts,
) -> SecondaryMap<Func, bool> {
    let mut callers: SecondaryMap<Func, Vec<Func>> = SecondaryMap::new();
    let mut found = Vec::new();
    for &func in functions {
        let function = &program.functions[func];
        callees(function).for_each(|callee| callers[callee].push(func));
        let mut insts = function.blocks.values().flat_map(|block| &block.insts);
        if insts.any(|inst| may_collect(inst.op, &program.tables, layouts)) {
            found.push(func);
        }
    }
    let mut collects = SecondaryMap::new();
    while let Some(func) = found.pop() {
        if !std::mem::replace(&mut collects[func], true) {
            found.extend(&callers[func]);
        }
    }
    collects
}
