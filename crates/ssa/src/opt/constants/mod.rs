//! Constant propagation over the whole program.
//!
//! Extends Wegman and Zadeck, "Constant Propagation with Conditional Branches", through calls,
//! exceptions, fields and top-level variables, and from constants to sets of constructors and lengths
//! of arrays. Drops the code that cannot run and the constructors that are never built.

mod analysis;
mod lattice;

use cranelift_entity::{EntityRef, EntitySet};

use self::analysis::Analysis;
use self::lattice::Abstract;
use super::calls;
use super::local::simplify;
use super::rename::Renaming;
use crate::{Con, Exit, Func, Function, Inst, Op, Program, Tables, Type, Value, Var, cfg};

pub fn propagate_constants(program: &mut Program) {
    let mut common = EntitySet::new();
    common.extend(calls::constructions(program).into_iter().filter(|c| c.1).map(|c| c.0));
    for function in program.functions.values_mut().filter(|function| function.top_level) {
        make_cells_static(function, &mut program.tables, &common);
    }
    let analysis = Analysis::run(program);
    for data in program.tables.datas.values_mut() {
        data.cons.retain(|&con| analysis.is_built(con));
    }
    for (func, function) in &mut program.functions {
        function.cold |= !analysis.returns(func) && !function.top_level && is_straight(function);
        if rewrite(func, function, &mut program.tables, &analysis) {
            simplify(func, function, &mut program.tables);
        }
    }
    calls::drop_unreachable(program);
}

/// Whether the function has no loop, and makes no tail call that could be part of one.
fn is_straight(function: &Function) -> bool {
    let tail_calls =
        function.blocks.values().any(|data| matches!(data.exit, Exit::TailCall { .. }));
    !tail_calls && !function.has_cycle()
}

/// A reference that is made only once gets a fixed address, and is then a constant. So that it
/// keeps nothing alive for longer, it must hold no pointer, or be a top-level variable's value. One
/// that belongs to an object of a `common` kind, such as a list's sentinel, is left for `embed`.
fn make_cells_static(function: &mut Function, tables: &mut Tables, common: &EntitySet<Con>) {
    let (mut published, mut owned) = (EntitySet::<Var>::new(), EntitySet::<Var>::new());
    for inst in function.blocks.values().flat_map(|data| &data.insts) {
        match (inst.op, &inst.args[..]) {
            (Op::CellSet { .. }, &[Value::Const(_), Value::Var(var)]) => _ = published.insert(var),
            (Op::Construct(con), fields)
                if common.contains(con) && !tables.cons[con].is_closure =>
            {
                owned.extend(fields.iter().filter_map(|field| field.var()));
            }
            _ => {}
        }
    }
    let in_cycles = cfg::in_cycles(function);
    let mut renaming = Renaming::default();
    for (_, data) in function.blocks.iter_mut().filter(|(block, _)| !in_cycles[block.index()]) {
        for inst in std::mem::take(&mut data.insts) {
            if let (Op::CellNew, Some(result)) = (inst.op, inst.result)
                && let Type::Cell(shape) = function.vars[result]
                && (published.contains(result)
                    || !owned.contains(result) && tables[shape].iter().all(|ty| ty.is_scalar()))
            {
                let cell = tables.static_cell(shape).into();
                renaming.set(result, cell);
                data.insts.extend(inst.args.iter().zip(0..).map(|(&value, field)| Inst {
                    result: None,
                    op: Op::CellSet { field },
                    args: [cell, value][..].into(),
                }));
            } else {
                data.insts.push(inst);
            }
        }
    }
    renaming.apply(function);
}

/// Says whether anything has changed.
fn rewrite(func: Func, function: &mut Function, tables: &mut Tables, analysis: &Analysis) -> bool {
    let mut changed = false;
    for (block, data) in &mut function.blocks {
        if !analysis.reaches(func, block) {
            changed |= !data.insts.is_empty() || data.exit != Exit::Unreachable;
            (data.insts, data.exit) = (Vec::new(), Exit::Unreachable);
            continue;
        }
        match &mut data.exit {
            Exit::Call { handler, .. } => {
                changed |= handler.take_if(|&mut block| !analysis.reaches(func, block)).is_some();
            }
            Exit::Case { cases, .. } => {
                let count = cases.len();
                cases.retain(|case| analysis.reaches(func, case.1));
                changed |= cases.len() < count;
            }
            _ => {}
        }
        for operand in data.operands_mut() {
            let Value::Var(var) = *operand else { continue };
            *operand = match analysis.var(func, var) {
                Abstract::Never => tables.undefined(function.vars[var]),
                Abstract::Const(constant) => constant.into(),
                _ => continue,
            };
            changed = true;
        }
    }
    changed
}
