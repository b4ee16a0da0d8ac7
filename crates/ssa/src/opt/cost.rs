//! Estimates of how large code is, and of how often it runs.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::calls::CallGraph;
use crate::cfg::{self, Cfg};
use crate::loops::Loops;
use crate::{Block, BlockData, Exit, Func, Function, Op};

/// No function grows past this size, since register allocation takes more than linear time.
pub const MAX_SIZE: usize = 2500;

/// A larger function, or a loop of more blocks in one, spreads its time too thin to be hot.
const MAX_HOT_SIZE: usize = 500;
const MAX_HOT_BLOCKS: usize = 80;

/// Roughly, the number of machine instructions.
pub fn size(function: &Function) -> usize {
    function.blocks.values().map(block_size).sum()
}

pub fn blocks_size(function: &Function, blocks: &[Block]) -> usize {
    blocks.iter().map(|&block| block_size(&function.blocks[block])).sum()
}

pub fn insts_size(data: &BlockData) -> usize {
    let sizes = data.insts.iter().map(|inst| match inst.op {
        Op::Construct(_) | Op::Reserve(_) | Op::CellNew | Op::Foreign(_) => 2 + inst.args.len(),
        Op::ArrayNew | Op::ArrayCopy => 8,
        Op::Overflows(_) | Op::Compare(_) | Op::Not | Op::Truncate | Op::ZeroExtend => 0,
        _ => 1,
    });
    sizes.sum()
}

pub fn block_size(data: &BlockData) -> usize {
    let exit = match &data.exit {
        Exit::Call { args, .. } | Exit::TailCall { args, .. } => 2 + args.len(),
        Exit::Switch { cases, .. } => 1 + cases.len(),
        Exit::Case { cases, .. } => cases.len(),
        Exit::Branch { .. } => 1,
        Exit::Jump(..) | Exit::Return(_) | Exit::Raise(_) | Exit::Unreachable => 0,
    };
    insts_size(data) + exit
}

/// How often a block is likely to run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Heat {
    /// Once, or only on the way to an exception.
    Cold,
    Warm,
    /// In a tight loop, or in a small function that calls itself.
    Hot,
}

/// The heat of each block of `function`, which is `func`.
pub fn heat(func: Func, function: &Function, graph: &CallGraph) -> SecondaryMap<Block, Heat> {
    let in_cycles = cfg::in_cycles(function);
    let is_small = size(function) <= MAX_HOT_SIZE;
    let base = match is_small && function.calls(func) {
        true => Heat::Hot,
        false if graph.repeated[func] && !function.cold => Heat::Warm,
        false => Heat::Cold,
    };
    let loops = (!is_small).then(|| Loops::new(function, &Cfg::new(function)));
    let mut heat = SecondaryMap::with_default(Heat::Cold);
    let mut doomed = vec![false; function.blocks.len()];
    for (block, data) in function.blocks.iter().rev() {
        let mut fails = !matches!(data.exit, Exit::Return(_) | Exit::TailCall { .. });
        data.exit.for_each_successor(|next| fails &= doomed[next.index()]);
        doomed[block.index()] = fails;
        let is_tight = |loops: &Loops| {
            loops.innermost(block).is_some_and(|header| loops.blocks(header) <= MAX_HOT_BLOCKS)
        };
        heat[block] = match in_cycles[block.index()] {
            true if loops.as_ref().is_none_or(is_tight) => Heat::Hot,
            true => Heat::Warm,
            false => base,
        };
    }
    // A function that can only raise does so in the ordinary course of things.
    if !doomed[function.entry.index()] {
        function.blocks.keys().filter(|b| doomed[b.index()]).for_each(|b| heat[b] = Heat::Cold);
    }
    heat
}
