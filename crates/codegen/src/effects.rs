//! Facts about the graph of calls.

use cranelift_entity::{EntityRef, SecondaryMap};
use korma_ssa::{Exit, Func, Function, Op, Program, Tables};

use crate::layout::{Form, Layouts};

/// The functions that `main` reaches, in the order of their code: callers near their callees, and
/// those that seldom run last.
pub fn reachable(program: &Program) -> Vec<Func> {
    let mut seen = vec![false; program.functions.len()];
    let (mut order, mut stack) = (Vec::new(), vec![program.main]);
    while let Some(func) = stack.pop() {
        if !std::mem::replace(&mut seen[func.index()], true) {
            order.push(func);
            stack.extend(program.functions[func].callees());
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

/// What a call of a function may do.
#[derive(Clone, Copy, Default)]
pub struct Effects {
    pub collects: bool,
    /// It leaves four registers as they were. Only leaves do, which seldom need them.
    pub preserves: bool,
}

/// Whether `exit` is a call after which its function may go on.
fn is_returning_call(function: &Function, exit: &Exit) -> bool {
    let Exit::Call { next, handler, .. } = *exit else { return false };
    let next = &function.blocks[next];
    handler.is_some() || !next.insts.is_empty() || !matches!(next.exit, Exit::Unreachable)
}

/// Whether `exit` is a call after which no register but the results holds what it did.
pub fn clobbers(function: &Function, exit: &Exit, effects: &SecondaryMap<Func, Effects>) -> bool {
    let Exit::Call { callee, handler, .. } = *exit else { return false };
    handler.is_some() || !effects[callee].preserves && is_returning_call(function, exit)
}

pub fn analyze(
    program: &Program,
    functions: &[Func],
    layouts: &Layouts,
) -> SecondaryMap<Func, Effects> {
    let allocates = |function: &Function| {
        let mut insts = function.blocks.values().flat_map(|block| &block.insts);
        insts.any(|inst| may_collect(inst.op, &program.tables, layouts))
    };
    let calls = |function: &Function| {
        function.blocks.values().any(|block| is_returning_call(function, &block.exit))
    };
    let collects = with_callers(program, functions, allocates, |_| true);
    let clobbers =
        with_callers(program, functions, calls, |exit| matches!(exit, Exit::TailCall { .. }));
    let mut effects = SecondaryMap::new();
    for &func in functions {
        effects[func] = Effects { collects: collects[func], preserves: !clobbers[func] };
    }
    effects
}

/// The functions that have a `property`, or reach one that has by calls that `count`.
fn with_callers(
    program: &Program,
    functions: &[Func],
    property: impl Fn(&Function) -> bool,
    count: impl Fn(&Exit) -> bool,
) -> SecondaryMap<Func, bool> {
    let mut callers: SecondaryMap<Func, Vec<Func>> = SecondaryMap::new();
    let mut found = Vec::new();
    for &func in functions {
        let function = &program.functions[func];
        let exits = function.blocks.values().map(|block| &block.exit).filter(|exit| count(exit));
        exits.filter_map(Exit::call).for_each(|(callee, _)| callers[callee].push(func));
        found.extend(property(function).then_some(func));
    }
    let mut reached = SecondaryMap::new();
    while let Some(func) = found.pop() {
        if !std::mem::replace(&mut reached[func], true) {
            found.extend(&callers[func]);
        }
    }
    reached
}
