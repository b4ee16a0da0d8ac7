//! What the emitter needs to know of a function's control flow: cold blocks, loops and liveness.

use cranelift_entity::{EntityRef, SecondaryMap};
use korma_ssa::{Block, BlockData, Cfg, Exit, Function, Op, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Shared;
use crate::effects::{clobbers, may_collect};

/// How often a loop makes a call that values must be saved for. That decides where it keeps those
/// that it does not change.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Calls {
    #[default]
    Never,
    /// In heap checks and cold calls.
    Seldom,
    /// In calls on some of the ways round.
    Often,
    /// In a call on every way round.
    Always,
}

#[derive(Default)]
pub struct Loop {
    pub calls: Calls,
    /// The variables that its blocks use, but for the cold ones.
    pub used: FxHashSet<Var>,
}

pub struct Flow {
    pub cfg: Cfg,
    pub cold: SecondaryMap<Block, bool>,
    /// The number of loops around each block.
    pub depth: SecondaryMap<Block, u32>,
    /// By their headers: the blocks that a later block jumps to.
    pub loops: FxHashMap<Block, Loop>,
    pub uses: SecondaryMap<Var, u32>,
    /// The variables that may have to be saved in the frame: pointers, if the function may collect,
    /// and whatever lives across a call that changes every register.
    pub is_tracked: SecondaryMap<Var, bool>,
    /// The tracked variables that are live on entry to each block, in order, without its parameters.
    pub live: SecondaryMap<Block, Vec<Var>>,
}

impl Flow {
    /// The blocks of `function` are in reverse postorder.
    pub fn new(function: &Function, shared: &Shared) -> Flow {
        let mut flow = Flow {
            cfg: Cfg::new(function),
            cold: SecondaryMap::new(),
            depth: SecondaryMap::new(),
            loops: FxHashMap::default(),
            uses: SecondaryMap::new(),
            is_tracked: SecondaryMap::new(),
            live: SecondaryMap::new(),
        };
        let calls: Vec<Calls> =
            function.blocks.keys().map(|block| calls(function, block, shared)).collect();
        if calls.iter().any(|&calls| calls != Calls::Never) {
            flow.track(function, shared);
        }
        let operands = function.blocks.values().flat_map(BlockData::operands);
        operands.filter_map(|value| value.var()).for_each(|var| flow.uses[var] += 1);
        flow.find_cold(function, shared);
        flow.find_loops(function, &calls);
        flow
    }

    fn track(&mut self, function: &Function, shared: &Shared) {
        let clobbering = || {
            function
                .blocks
                .values()
                .map(|block| &block.exit)
                .filter(|exit| clobbers(function, exit, &shared.effects))
        };
        let is_pointer = |var| shared.layouts.is_traced(function.vars[var]);
        let any_clobbers = clobbering().next().is_some();
        self.find_live(function, |var| any_clobbers || is_pointer(var));
        for var in function.blocks.values().flat_map(BlockData::definitions) {
            self.is_tracked[var] = is_pointer(var);
        }
        for exit in clobbering() {
            exit.for_each_successor(|next| {
                self.live[next].iter().for_each(|&var| self.is_tracked[var] = true)
            });
        }
        self.live.values_mut().for_each(|live| live.retain(|&var| self.is_tracked[var]));
    }

    /// Walks back from each use of a variable that is `wanted` to its definition.
    fn find_live(&mut self, function: &Function, wanted: impl Fn(Var) -> bool) {
        let mut homes: SecondaryMap<Var, usize> = SecondaryMap::new();
        let mut uses = Vec::new();
        for (block, data) in &function.blocks {
            data.definitions().for_each(|var| homes[var] = block.index());
            let outside = |&var: &Var| homes[var] != block.index() && wanted(var);
            uses.extend(
                data.operands().filter_map(|v| v.var()).filter(outside).map(|var| (var, block)),
            );
        }
        uses.sort_unstable();
        while let Some((var, block)) = uses.pop() {
            if block.index() != homes[var] && self.live[block].last() != Some(&var) {
                self.live[block].push(var);
                uses.extend(self.cfg.preds[block].iter().map(|&pred| (var, pred)));
            }
        }
        self.live.values_mut().for_each(|live| live.reverse());
    }

    /// A block is cold if it can only lead to a raise or a cold call, or only follow one.
    fn find_cold(&mut self, function: &Function, shared: &Shared) {
        for (block, data) in function.blocks.iter().rev() {
            let mut cold = true;
            match data.exit {
                Exit::Return(_) => cold = false,
                Exit::TailCall { callee, .. } => cold = shared.program.functions[callee].cold,
                Exit::Call { callee, next, .. } => {
                    cold = shared.program.functions[callee].cold || self.cold[next];
                }
                _ => data.exit.for_each_successor(|next| cold &= self.cold[next]),
            }
            self.cold[block] = cold;
        }
        self.cold[function.entry] = false;
        for block in function.blocks.keys().skip(1) {
            let cold_edge = |&pred: &Block| {
                self.cold[pred]
                    || matches!(function.blocks[pred].exit, Exit::Call { next, .. } if next != block)
            };
            self.cold[block] |= self.cfg.preds[block].iter().all(cold_edge);
        }
    }

    fn find_loops(&mut self, function: &Function, calls: &[Calls]) {
        let mut visited_for: SecondaryMap<Block, usize> = SecondaryMap::new();
        for header in function.blocks.keys() {
            let (_, latches) = self.cfg.entries_and_latches(header);
            if latches.is_empty() {
                continue;
            }
            let (mut found, mut stack) = (Loop::default(), latches.to_vec());
            while let Some(block) = stack.pop() {
                if block < header
                    || std::mem::replace(&mut visited_for[block], header.index()) == header.index()
                {
                    continue;
                }
                if block != header {
                    stack.extend(&self.cfg.preds[block]);
                }
                self.depth[block] += 1;
                found.calls = found.calls.max(match calls[block.index()] {
                    Calls::Often if self.cold[block] => Calls::Seldom,
                    Calls::Often if latches.iter().all(|&l| self.cfg.dominates(block, l)) => {
                        Calls::Always
                    }
                    calls => calls,
                });
                if !self.cold[block] {
                    let vars = function.blocks[block].operands().filter_map(|value| value.var());
                    found.used.extend(vars.filter(|&var| self.is_tracked[var]));
                }
            }
            self.loops.insert(header, found);
        }
    }
}

fn calls(function: &Function, block: Block, shared: &Shared) -> Calls {
    let block = &function.blocks[block];
    let collects =
        matches!(block.exit, Exit::Call { callee, .. } if shared.effects[callee].collects);
    let calls = collects || clobbers(function, &block.exit, &shared.effects);
    let ops = block.insts.iter().map(|inst| inst.op);
    let ops = ops.filter(|&op| may_collect(op, &shared.program.tables, shared.layouts));
    let each =
        ops.map(|op| if matches!(op, Op::Foreign(_)) { Calls::Often } else { Calls::Seldom });
    if calls { Calls::Often } else { each.max().unwrap_or_default() }
}
