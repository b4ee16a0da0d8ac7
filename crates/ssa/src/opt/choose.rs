//! If-conversion: a branch that only picks one of two cheap values becomes a conditional move.

use super::local::simplify;
use crate::{Args, Binary, Block, Exit, Function, Op, Program};

/// The most instructions of one arm, and the most values picked, that are computed regardless.
const MAX_ARM: usize = 2;
const MAX_PICKED: usize = 2;

pub fn convert_branches(program: &mut Program) {
    for (func, function) in &mut program.functions {
        let converted = function.blocks.keys().filter(|&block| convert(function, block).is_some());
        if converted.count() > 0 {
            simplify(func, function, &mut program.tables);
        }
    }
}

fn is_cheap(op: Op) -> bool {
    use Binary::{Add, And, Or, ShiftLeft, SignedShiftRight, Sub, UnsignedShiftRight, Xor};
    matches!(
        op,
        Op::Binary(Add | Sub | And | Or | Xor | ShiftLeft | SignedShiftRight | UnsignedShiftRight)
            | Op::ZeroExtend
            | Op::SignExtend
            | Op::Truncate
    )
}

fn convert(function: &mut Function, block: Block) -> Option<()> {
    let Exit::Branch { test, yes, no } = function.blocks[block].exit else { return None };
    // An overflow is rare, so its branch is predicted and costs nothing.
    let last = function.blocks[block].insts.last();
    if last.is_some_and(|inst| matches!(inst.op, Op::Overflows(_))) {
        return None;
    }
    let arms = [yes, no].map(|arm| &function.blocks[arm]);
    let types = match (&arms[0].exit, &arms[1].exit) {
        (Exit::Jump(a, _), Exit::Jump(b, _)) if a == b => function.param_types(*a),
        (Exit::Return(_), Exit::Return(_)) => function.results.clone(),
        _ => return None,
    };
    let [first, second] = arms.map(|arm| Args::from_slice(arm.exit.operands()));
    let picked: Vec<usize> =
        (0..types.len()).filter(|&index| first[index] != second[index]).collect();
    // A pointer that is picked delays the loads through it, where a branch would be predicted.
    let is_integer = |&index: &usize| types[index].bits().is_some();
    let cheap = arms
        .iter()
        .all(|arm| arm.insts.len() <= MAX_ARM && arm.insts.iter().all(|inst| is_cheap(inst.op)));
    if !cheap || picked.len() > MAX_PICKED || !picked.iter().all(is_integer) {
        return None;
    }

    for arm in [yes, no] {
        let mut insts = std::mem::take(&mut function.blocks[arm].insts);
        function.blocks[block].insts.append(&mut insts);
    }
    let mut exit = std::mem::take(&mut function.blocks[yes].exit);
    for index in picked {
        exit.operands_mut()[index] =
            function.append(block, Op::Choose, &[test, first[index], second[index]], types[index]);
    }
    function.blocks[block].exit = exit;
    Some(())
}
