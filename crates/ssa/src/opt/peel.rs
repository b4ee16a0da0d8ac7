//! Moves invariant loads and tests out of inner loops, by peeling off the first iteration.
//!
//! What that iteration has loaded or checked is then known in all the others, and the simplifier
//! drops it there. Nothing is evaluated that the loop would not have evaluated, so a load stays
//! behind the test that makes it safe.

use cranelift_entity::SecondaryMap;

use super::cost;
use super::local::{Place, Places, simplify};
use super::repair::Copies;
use crate::cfg::Cfg;
use crate::loops::Loops;
use crate::{Block, Effect, Exit, Function, Op, Program, Tables, Value, Var};

/// The largest loop that is peeled, for one invariant and for each further one.
const BASE_SIZE: usize = 12;
const SIZE_PER_INVARIANT: usize = 12;
const MAX_LOOP_SIZE: usize = 120;

pub fn peel_loops(program: &mut Program) {
    let cold: Vec<bool> = program.functions.values().map(|function| function.cold).collect();
    for (func, function) in &mut program.functions {
        if function.cold || !function.has_cycle() {
            continue;
        }
        let cfg = Cfg::new(function);
        let mut copies = Copies::default();
        let mut changed = false;
        for body in inner_loops(function, &cfg) {
            // Across a call, a value that is kept costs as much as one that is loaded again.
            let calls = |&block: &Block| {
                function.blocks[block]
                    .exit
                    .call()
                    .is_some_and(|call| !cold[call.0.as_u32() as usize])
            };
            let size = cost::blocks_size(function, &body);
            if size > MAX_LOOP_SIZE || body.iter().any(calls) {
                continue;
            }
            let invariants = count_invariants(function, &program.tables, &cfg, &body);
            if invariants > 0 && size <= BASE_SIZE + SIZE_PER_INVARIANT * invariants {
                let (entries, _) = cfg.entries_and_latches(body[0]);
                peel(function, &body, entries, &mut copies);
                changed = true;
            }
        }
        if changed {
            copies.finish(function, &mut program.tables);
            simplify(func, function, &mut program.tables);
        }
    }
}

/// The sorted blocks of each loop that holds no other.
pub fn inner_loops(function: &Function, cfg: &Cfg) -> Vec<Vec<Block>> {
    let loops = Loops::new(function, cfg);
    let mut bodies: SecondaryMap<Block, Vec<Block>> = SecondaryMap::new();
    for block in function.blocks.keys() {
        loops.innermost(block).into_iter().for_each(|header| bodies[header].push(block));
    }
    loops
        .headers
        .iter()
        .filter_map(|&header| loops.parent(header))
        .for_each(|outer| bodies[outer].clear());
    bodies.values_mut().map(std::mem::take).filter(|body| !body.is_empty()).collect()
}

/// How many loads and tests would leave the loop. The code generator moves arithmetic itself.
fn count_invariants(function: &Function, tables: &Tables, cfg: &Cfg, body: &[Block]) -> usize {
    let blocks = || body.iter().map(|&block| (block, &function.blocks[block]));
    let mut writes = Places::default();
    let mut varying: Vec<Var> = Vec::new();
    for (_, data) in blocks() {
        writes.add(Places::written_by_exit(&data.exit));
        data.insts.iter().for_each(|inst| writes.add(Places::written_by(inst, function, tables)));
    }
    let mut count = 0;
    for (block, data) in blocks() {
        let always =
            cfg.preds[body[0]].iter().all(|&latch| latch < body[0] || cfg.dominates(block, latch));
        varying.extend_from_slice(&data.params);
        let fixed = |varying: &[Var], values: &[Value]| {
            values.iter().all(|value| value.var().is_none_or(|var| !varying.contains(&var)))
        };
        for inst in &data.insts {
            let stable = match Place::new(inst.op, &inst.args, function, tables) {
                Some(place) => !place.kind.meets(writes),
                None => inst.op.effect(tables) == Effect::Pure,
            };
            if always && stable && fixed(&varying, &inst.args) {
                use Op::{ArrayGet, ArrayLength, CellGet, Field, Foreign};
                count += usize::from(matches!(
                    inst.op,
                    ArrayGet { .. } | ArrayLength | CellGet { .. } | Field(..) | Foreign(_)
                ));
            } else {
                varying.extend(inst.result);
            }
        }
        count += usize::from(
            always && data.exit.subject().is_some_and(|subject| fixed(&varying, &[subject])),
        );
    }
    count
}

/// Sends the jumps that end `entries` to a copy of `body`, whose first block dominates the rest. An
/// edge of the copy back to that block leads to the original.
pub fn peel(function: &mut Function, body: &[Block], entries: &[Block], copies: &mut Copies) {
    let first = copy_round(function, body, body[0], copies);
    redirect(function, entries, first[0]);
}

/// A copy of `body`, whose edges back to its first block lead to `next`.
pub fn copy_round(
    function: &mut Function,
    body: &[Block],
    next: Block,
    copies: &mut Copies,
) -> Vec<Block> {
    let round = copies.copy(function, body);
    for &copy in &round {
        function.blocks[copy].exit.for_each_successor_mut(|to| match body.binary_search(to) {
            Ok(0) => *to = next,
            Ok(index) => *to = round[index],
            Err(_) => {}
        });
    }
    round
}

/// Sends the jumps that end `blocks` to `target`.
pub fn redirect(function: &mut Function, blocks: &[Block], target: Block) {
    for &block in blocks {
        if let Exit::Jump(to, _) = &mut function.blocks[block].exit {
            *to = target;
        }
    }
}
