//! Removes the tests of tags that flattening leaves in loops, by copying code until each is constant.
//!
//! Where a join takes a constant that a later block tests, the blocks between are copied for the
//! jumps that pass it. Where a loop tests a tag that has one value after the first iteration, as the
//! state of a stream does, that iteration is peeled off. Most of each copy then folds away.
//!
//! The simplifier does the same where the join itself holds the test.

use cranelift_entity::SecondaryMap;

use super::cost::{self, MAX_SIZE};
use super::local::simplify;
use super::peel::peel;
use super::repair::Copies;
use crate::cfg::Cfg;
use crate::loops::Loops;
use crate::{Block, Compare, Function, Op, Program, Tables, Value, Var};

/// The most code that is copied for a join, and for a loop.
const MAX_PATH_SIZE: usize = 60;
const MAX_LOOP_SIZE: usize = 200;
/// A copy brings the tags behind it into view, so a pipeline takes about a round for each stage.
const MAX_ROUNDS: usize = 12;
/// How much a function may grow in all.
const GROWTH: usize = 300;

pub fn settle_tags(program: &mut Program) {
    for (func, function) in &mut program.functions {
        if function.cold || !function.has_cycle() {
            continue;
        }
        let limit = MAX_SIZE.min(cost::size(function) + GROWTH);
        for _ in 0..MAX_ROUNDS {
            if cost::size(function) > limit || !copy_round(function, &mut program.tables) {
                break;
            }
            simplify(func, function, &mut program.tables);
        }
    }
}

/// Makes copies that do not touch each other. Says whether there were any.
fn copy_round(function: &mut Function, tables: &mut Tables) -> bool {
    let tests = first_tests(function);
    if tests.is_empty() {
        return false;
    }
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let (mut copies, mut changed) = (Copies::default(), false);
    let mut taken: SecondaryMap<Block, bool> = SecondaryMap::new();
    // A later join goes first, since its copy is part of an earlier one's.
    for (join, index, test) in tests.into_iter().rev() {
        let Some(innermost) = loops.innermost(join) else { continue };
        let tag = |pred: Block| tables.scalar(function.jump_args(pred)[index]);
        let preds = &cfg.preds[join];
        let (blocks, entries): (Vec<Block>, Vec<Block>) = if innermost == join {
            let (entries, latches) = cfg.entries_and_latches(join);
            let settled = tag(latches[0]);
            if settled.is_none() || latches.iter().any(|&latch| tag(latch) != settled) {
                continue;
            }
            let body = between(function, &cfg, join, latches, MAX_LOOP_SIZE);
            let Some(body) = body.filter(|body| body.contains(&test)) else { continue };
            (body, entries.into())
        } else {
            let Some(first) = preds.iter().find_map(|&pred| tag(pred)) else { continue };
            if cfg.is_reentered(join) || loops.around(test).all(|header| header != innermost) {
                continue;
            }
            let Some(path) = between(function, &cfg, join, &[test], MAX_PATH_SIZE) else {
                continue;
            };
            (path, preds.iter().copied().filter(|&pred| tag(pred) == Some(first)).collect())
        };
        if blocks.iter().chain(preds).any(|&block| taken[block]) {
            continue;
        }
        blocks.iter().chain(preds).for_each(|&block| taken[block] = true);
        peel(function, &blocks, &entries, &mut copies);
        changed = true;
    }
    if changed {
        copies.finish(function, tables);
    }
    changed
}

/// Each integer parameter of a join, by its place, with the first block that branches on whether it
/// is some constant.
fn first_tests(function: &Function) -> Vec<(Block, usize, Block)> {
    let mut compared: SecondaryMap<Var, Option<Var>> = SecondaryMap::new();
    let mut first: SecondaryMap<Var, Option<Block>> = SecondaryMap::new();
    let mut joins: SecondaryMap<Block, bool> = SecondaryMap::new();
    for (block, data) in &function.blocks {
        for inst in data.insts.iter().filter(|inst| inst.op == Op::Compare(Compare::Equal)) {
            if let (Some(result), &[Value::Var(var), Value::Const(_)]) = (inst.result, &*inst.args)
            {
                compared[result] = Some(var);
            }
        }
        if let Some(Value::Var(subject)) = data.exit.subject() {
            first[compared[subject].unwrap_or(subject)].get_or_insert(block);
        }
        if let crate::Exit::Jump(target, _) = data.exit {
            joins[target] = true;
        }
    }
    let mut tests = Vec::new();
    for (join, data) in function.blocks.iter().filter(|(block, _)| joins[*block]) {
        let params = data.params.iter().enumerate();
        tests.extend(params.filter_map(|(index, &param)| Some((join, index, first[param]?))));
    }
    tests
}

/// The sorted blocks on the ways from `start` to `ends`, if `start` dominates them and they are few.
fn between(
    function: &Function,
    cfg: &Cfg,
    start: Block,
    ends: &[Block],
    limit: usize,
) -> Option<Vec<Block>> {
    let (mut blocks, mut work) = (vec![start], ends.to_vec());
    let mut size = cost::block_size(&function.blocks[start]);
    while let Some(block) = work.pop() {
        if blocks.contains(&block) {
            continue;
        }
        size += cost::block_size(&function.blocks[block]);
        if size > limit || blocks.len() > limit || !cfg.dominates(start, block) {
            return None;
        }
        blocks.push(block);
        work.extend_from_slice(&cfg.preds[block]);
    }
    blocks.sort();
    (size <= limit).then_some(blocks)
}
