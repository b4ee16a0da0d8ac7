//! When Cranelift's own optimizer runs, and what must be mended after it.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{self, InstBuilder, InstructionData};
use korma_ssa::{Binary, Func, Function, Op};
use smallvec::SmallVec;

/// A function of more blocks than this spends its time in calls and allocation.
const MAX_TIGHT_BLOCKS: usize = 40;

/// SSA has folded constants and shared expressions already. Cranelift adds the hoisting of
/// invariants, division by constants and a better choice of instructions, for a third more time.
pub fn is_worth_optimizing(func: Func, function: &Function) -> bool {
    use Binary::{FloorDiv, FloorMod, SignedDiv, SignedRem, UnsignedDiv, UnsignedRem};
    let is_tight = function.blocks.len() <= MAX_TIGHT_BLOCKS;
    function.blocks.iter().any(|(block, data)| {
        let mut loops = is_tight && data.exit.call().is_some_and(|call| call.0 == func);
        data.exit.for_each_successor(|next| loops |= next <= block);
        let divides = data.insts.iter().any(|inst| {
            matches!(
                inst.op,
                Op::Binary(FloorDiv | FloorMod | SignedDiv | SignedRem | UnsignedDiv | UnsignedRem)
            )
        });
        loops || divides
    })
}

/// Cranelift may share a small constant between the jumps of a whole function, so that it takes a
/// register or is spilled. This has each jump make its own.
pub fn repeat_constants(function: &mut ir::Function) {
    let mut cursor = FuncCursor::new(function);
    while let Some(block) = cursor.next_block() {
        let Some(jump) = cursor.func.layout.last_inst(block) else { continue };
        cursor.goto_inst(jump);
        let mut values: SmallVec<[ir::Value; 8]> = cursor.func.dfg.inst_values(jump).collect();
        let mut changed = false;
        for value in &mut values {
            let (dfg, layout) = (&cursor.func.dfg, &cursor.func.layout);
            let Some(inst) = dfg.value_def(*value).inst() else { continue };
            if let InstructionData::UnaryImm { imm, .. } = dfg.insts[inst]
                && layout.inst_block(inst) != Some(block)
            {
                let ty = dfg.value_type(*value);
                cursor.set_srcloc(cursor.func.srcloc(jump));
                (*value, changed) = (cursor.ins().iconst(ty, imm), true);
            }
        }
        if changed {
            cursor.func.dfg.overwrite_inst_values(jump, values.into_iter());
        }
    }
}

/// Cranelift shares the address of a slot of the frame too, and where a load becomes the operand of
/// another instruction, takes that address from a register. This has each such load make its own.
pub fn repeat_addresses(function: &mut ir::Function) {
    let mut cursor = FuncCursor::new(function);
    while cursor.next_block().is_some() {
        while let Some(load) = cursor.next_inst() {
            let dfg = &cursor.func.dfg;
            if let InstructionData::Load { arg, .. } = dfg.insts[load]
                && let Some(shared) = dfg.value_def(arg).inst()
                && let InstructionData::StackAddr { stack_slot, offset, .. } = dfg.insts[shared]
            {
                cursor.set_srcloc(cursor.func.srcloc(load));
                let own = cursor.ins().stack_addr(ir::types::I64, stack_slot, offset);
                cursor.func.dfg.inst_args_mut(load)[0] = own;
            }
        }
    }
}
