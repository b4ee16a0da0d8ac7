//! Cuts a huge function into pieces that go on in one another by tail calls.
//!
//! Machine-written code may put a hundred thousand expressions in one function. The code generator
//! takes more than linear time for that, and holds all its work in memory at once. A piece is a part
//! of the dominator tree, and takes the variables that are live at its first block as parameters.
//!
//! Runs last, since contification would undo it.

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::cost::{self, MAX_SIZE};
use super::graft::Excerpt;
use crate::cfg::{self, Cfg};
use crate::{Args, Block, BlockData, Exit, Func, Function, Program, Value, Var};

/// The largest function that is left whole, and the size at which a piece ends.
const MAX_WHOLE: usize = 4 * MAX_SIZE;
const PIECE_SIZE: usize = MAX_SIZE;
/// A longer block is first made into a row of blocks, between which a piece can end.
const MAX_BLOCK: usize = 500;

#[derive(Default)]
struct Piece {
    blocks: Vec<Block>,
    /// The variables of other pieces that it needs, or that it hands on.
    live: BTreeSet<Var>,
}

/// By their first blocks. The function's entry leads.
type Pieces = IndexMap<Block, Piece, FxBuildHasher>;

pub fn split_functions(program: &mut Program) {
    for func in program.functions.keys() {
        if cost::size(&program.functions[func]) <= MAX_WHOLE {
            continue;
        }
        let before = program.functions.len() - 1;
        let name = |index: usize| if index == 0 { func } else { Func::new(before + index) };
        let mut parts = split(&mut program.functions[func], name).into_iter();
        program.functions[func] = parts.next().expect("the entry starts a piece");
        parts.for_each(|part| _ = program.functions.push(part));
    }
}

/// `name` gives the function that the piece of each index is to be.
fn split(function: &mut Function, name: impl Fn(usize) -> Func) -> Vec<Function> {
    break_long_blocks(function);
    let heads = find_heads(function);
    let mut pieces = Pieces::default();
    for (block, &head) in function.blocks.keys().zip(&heads) {
        pieces.entry(head).or_default().blocks.push(block);
    }
    find_live(function, &heads, &mut pieces);
    let parts = pieces.iter().map(|(&head, piece)| {
        let leave = |target: Block, mut args: Args| {
            let (index, _, other) = pieces.get_full(&target).filter(|_| target != head)?;
            args.extend(other.live.iter().map(|&var| Value::from(var)));
            Some(Exit::TailCall { callee: name(index), args })
        };
        extract(function, piece, leave)
    });
    parts.collect()
}

fn break_long_blocks(function: &mut Function) {
    for block in function.blocks.keys() {
        while function.blocks[block].insts.len() > MAX_BLOCK {
            let jump = Exit::Jump(function.blocks.next_key(), Args::new());
            let data = &mut function.blocks[block];
            let insts = data.insts.split_off(data.insts.len() - MAX_BLOCK);
            let (exit, span) = (std::mem::replace(&mut data.exit, jump), data.span);
            function.blocks.push(BlockData { insts, exit, span, ..BlockData::default() });
        }
    }
    cfg::sort(function);
}

/// For each block, the first block of its piece. Only that one is entered from another piece.
fn find_heads(function: &Function) -> Vec<Block> {
    let cfg = Cfg::new(function);
    let mut sizes: Vec<usize> = function.blocks.values().map(cost::block_size).collect();
    let mut is_head = vec![true; sizes.len()];
    for block in function.blocks.keys().skip(1).rev() {
        let size = sizes[block.index()];
        if size < PIECE_SIZE {
            is_head[block.index()] = false;
            sizes[cfg.parent(block).index()] += size;
        }
    }
    let mut heads: Vec<Block> = function.blocks.keys().collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for backward in [false, true] {
            for block in function.blocks.keys() {
                let head = heads[cfg.parent(block).index()];
                let mut edges = cfg.preds[block].iter().filter(|&&p| (p >= block) == backward);
                if !is_head[block.index()] && edges.any(|pred| heads[pred.index()] != head) {
                    (is_head[block.index()], changed) = (true, true);
                }
                heads[block.index()] = if is_head[block.index()] { block } else { head };
            }
        }
    }
    heads
}

/// Takes each variable back from the pieces that use it to the one that defines it.
fn find_live(function: &Function, heads: &[Block], pieces: &mut Pieces) {
    let mut homes: SecondaryMap<Var, Option<Block>> = SecondaryMap::new();
    let mut callers: SecondaryMap<Block, BTreeSet<Block>> = SecondaryMap::new();
    let mut work = Vec::new();
    for (data, &head) in function.blocks.values().zip(heads) {
        data.definitions().for_each(|var| homes[var] = Some(head));
        work.extend(data.operands().filter_map(|value| Some((value.var()?, head))));
        data.exit.for_each_successor(|next| _ = callers[heads[next.index()]].insert(head));
    }
    while let Some((var, head)) = work.pop() {
        if homes[var] != Some(head) && pieces[&head].live.insert(var) {
            work.extend(callers[head].iter().map(|&caller| (var, caller)));
        }
    }
}

/// `leave` gives the exit that stands for a jump, if its target is in another piece.
fn extract(
    function: &mut Function,
    piece: &Piece,
    leave: impl Fn(Block, Args) -> Option<Exit>,
) -> Function {
    let head = piece.blocks[0];
    let entry = function.add_forwarder(&function.param_types(head), head);
    function.blocks[entry].params.extend(piece.live.iter().copied());
    let mut blocks = vec![(entry, function.blocks[entry].clone())];
    for &block in &piece.blocks {
        let mut data = function.blocks[block].clone();
        let mut stubs = Vec::new();
        if let Exit::Jump(target, args) = &data.exit {
            data.exit = leave(*target, args.clone()).unwrap_or(data.exit);
        } else {
            data.exit.for_each_successor(|next| {
                let BlockData { ref params, span, .. } = function.blocks[next];
                let stub = |exit| BlockData { params: params.clone(), insts: vec![], exit, span };
                stubs.extend(leave(next, function.param_values(next)).map(|e| (next, stub(e))));
            });
        }
        blocks.push((block, data));
        blocks.append(&mut stubs);
    }
    let mut part = Excerpt { blocks }.finish(function);
    (part.top_level, part.cold, part.trail) =
        (function.top_level, function.cold, function.trail.clone());
    cfg::sort(&mut part);
    part
}
