//! Whether one variable is kept for long after another is dead.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cfg::Cfg;
use crate::{Block, Exit, Function, Op, Tables, Var};

/// How many blocks a variable may be live in. Following it further would take quadratic time.
const MAX_BLOCKS: usize = 1000;

pub struct Liveness<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    /// It has a call that may collect, and that has no block of its own to be live after.
    calls_runtime: SecondaryMap<Block, bool>,
    definitions: SecondaryMap<Var, Option<Block>>,
    uses: FxHashMap<Var, Vec<Block>>,
}

impl<'a> Liveness<'a> {
    pub fn new(function: &'a Function, tables: &Tables, cfg: &'a Cfg) -> Liveness<'a> {
        let (mut definitions, mut calls_runtime) = (SecondaryMap::new(), SecondaryMap::new());
        let collects = |op| matches!(op, Op::Foreign(callee) if tables[callee].allocates);
        let mut uses: FxHashMap<Var, Vec<Block>> = FxHashMap::default();
        for (block, data) in &function.blocks {
            data.definitions().for_each(|var| definitions[var] = Some(block));
            calls_runtime[block] = data.insts.iter().any(|inst| collects(inst.op));
            let used = data.operands().filter_map(|value| value.var());
            for var in used.filter(|&var| definitions[var] != Some(block)) {
                uses.entry(var).or_default().push(block);
            }
        }
        Liveness { function, cfg, calls_runtime, definitions, uses }
    }

    /// Whether, from `start` on, `var` may be live across a call or round a loop where `other` is not.
    pub fn outlasts(&self, var: Var, start: Block, other: Var) -> bool {
        let Some(live) = self.live_in(var, Some(start)) else { return true };
        if live.iter().chain([&start]).any(|&block| self.calls_runtime[block]) {
            return true;
        }
        let mut waits = live.iter().filter(|&&block| self.follows_a_wait(block)).peekable();
        waits.peek().is_some()
            && (self.live_in(other, self.definitions[other]))
                .is_none_or(|live| waits.any(|block| !live.contains(block)))
    }

    fn follows_a_wait(&self, block: Block) -> bool {
        let calls = |&pred: &Block| matches!(self.function.blocks[pred].exit, Exit::Call { .. });
        self.cfg.is_reentered(block) || self.cfg.preds[block].iter().any(calls)
    }

    /// The blocks after `start` at whose beginning `var` is live, unless they are too many.
    fn live_in(&self, var: Var, start: Option<Block>) -> Option<FxHashSet<Block>> {
        let mut live = FxHashSet::default();
        let mut work = self.uses.get(&var).cloned().unwrap_or_default();
        while let Some(block) = work.pop().filter(|_| live.len() <= MAX_BLOCKS) {
            if Some(block) != start && live.insert(block) {
                work.extend_from_slice(&self.cfg.preds[block]);
            }
        }
        (live.len() <= MAX_BLOCKS).then_some(live)
    }
}
