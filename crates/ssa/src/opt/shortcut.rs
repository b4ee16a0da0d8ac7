//! Inlines the quick ways out of functions that are too large to inline: the base case of a
//! recursion, or a fast path.
//!
//! A function's *shortcut* is its first few tests, with those outcomes that return at once; the
//! others call the function. Where every call has taken the shortcut, the function itself drops
//! those outcomes, and with them the tests. A result that is then constant is folded into its callers.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::calls::{self, CallGraph};
use super::cost::{self, Heat};
use super::graft::{self, Excerpt};
use super::local::simplify;
use super::rename::Renaming;
use crate::cfg::{self, Predecessors};
use crate::{Args, Block, BlockData, Const, Effect, Exit, Func, Function, Op, Program, Tables};

/// The largest shortcut, the most tests on its way, and the most code that its copies may add.
const MAX_SIZE: usize = 16;
const MAX_DEPTH: usize = 4;
const MAX_TOTAL: usize = 250;
const MAX_ARMS: usize = 64;

struct Shortcut {
    code: Function,
    /// It is inlined at every call, and not only at the hot ones.
    everywhere: bool,
}

pub fn inline_shortcuts(program: &mut Program) {
    let graph = CallGraph::new(program);
    let mut shortcuts: SecondaryMap<Func, Option<std::rc::Rc<Shortcut>>> = SecondaryMap::new();
    for (func, function) in &mut program.functions {
        if function.top_level || function.cold || !graph.repeated[func] {
            continue;
        }
        let preds = cfg::predecessors(function);
        let mut search = Search {
            function,
            tables: &program.tables,
            preds,
            excerpt: Excerpt::default(),
            spent: 0,
            own: Vec::new(),
        };
        if !search.visit(function.entry, 0, true)
            || search.spent * graph.sites[func] > 4 * MAX_TOTAL
        {
            continue;
        }
        let Search { mut excerpt, spent, own, .. } = search;
        let exit = Exit::TailCall { callee: func, args: function.param_values(function.entry) };
        // It has no place, so that each copy takes that of the call which it stands for.
        let call = BlockData { exit, ..BlockData::default() };
        excerpt.blocks.push((function.blocks.next_key(), call));
        let everywhere =
            graph.recursive[func] && !own.is_empty() && spent * graph.sites[func] <= MAX_TOTAL;
        shortcuts[func] = Some(Shortcut { code: excerpt.finish(function), everywhere }.into());
        if everywhere {
            own.into_iter().for_each(|block| function.blocks[block] = BlockData::default());
        }
    }
    let is_split = |func: Func| shortcuts[func].as_ref().is_some_and(|code| code.everywhere);
    let fixed_results: FxHashMap<Func, Vec<Option<Const>>> = (program.functions.iter())
        .filter(|&(func, _)| is_split(func))
        .map(|(func, function)| (func, calls::fixed_results(function)))
        .collect();
    for (func, function) in &mut program.functions {
        let mut changed = is_split(func);
        let heat = cost::heat(func, function, &graph);
        for block in function.blocks.keys() {
            let exit = &function.blocks[block].exit;
            let hot = heat[block] == Heat::Hot && matches!(exit, Exit::Call { .. });
            if let Some(shortcut) = exit.call().and_then(|call| shortcuts[call.0].as_ref())
                && (shortcut.everywhere || hot)
            {
                graft::replace_call(function, block, shortcut.code.clone());
                changed = true;
            }
        }
        if changed {
            use_fixed_results(function, &fixed_results);
            simplify(func, function, &mut program.tables);
        }
    }
}

/// Replaces the fixed results of calls by their constants.
fn use_fixed_results(function: &mut Function, fixed: &FxHashMap<Func, Vec<Option<Const>>>) {
    let mut renaming = Renaming::default();
    for data in function.blocks.values() {
        if let Exit::Call { callee, next, .. } = data.exit {
            let constants = fixed.get(&callee).into_iter().flatten();
            for (&result, constant) in function.blocks[next].params.iter().zip(constants) {
                constant.iter().for_each(|&constant| renaming.set(result, constant.into()));
            }
        }
    }
    renaming.apply(function);
}

struct Search<'a> {
    function: &'a Function,
    tables: &'a Tables,
    preds: Predecessors,
    excerpt: Excerpt,
    spent: usize,
    /// The blocks that return at once, and that no other way reaches.
    own: Vec<Block>,
}

impl Search<'_> {
    /// Adds `block` to the shortcut if it leads to a quick return, and says whether it does.
    fn visit(&mut self, block: Block, depth: usize, unshared: bool) -> bool {
        let data = &self.function.blocks[block];
        let (start, spent) = (self.excerpt.blocks.len(), self.spent);
        let unshared = unshared && self.preds[block].len() <= 1;
        // The arms of a choice that lead to the call merge, and cost nothing.
        let size = spent + cost::insts_size(data) + 1;
        if depth > MAX_DEPTH || size > MAX_SIZE || self.excerpt.blocks.iter().any(|b| b.0 == block)
        {
            return false;
        }
        self.spent = size;
        self.excerpt.blocks.push((block, data.clone()));
        // The function starts afresh if the shortcut does not apply, so the way there has no effect.
        let repeatable = data.insts.iter().all(|inst| {
            matches!(inst.op.effect(self.tables), Effect::Pure | Effect::Reads)
                && !matches!(inst.op, Op::Construct(_) | Op::Foreign(_))
        });
        let (mut found, mut slow) = (false, Vec::new());
        match data.exit {
            Exit::Return(_) => {
                self.own.extend(unshared.then_some(block));
                return depth > 0;
            }
            Exit::Call { .. } => {}
            Exit::Case { ref cases, .. } if cases.len() > MAX_ARMS => {}
            Exit::Switch { ref cases, .. } if cases.len() > MAX_ARMS => {}
            _ if repeatable => {
                data.exit.for_each_successor(|next| match self.visit(next, depth + 1, unshared) {
                    true => found = true,
                    false => slow.push(next),
                })
            }
            _ => {}
        }
        if found {
            let exit = Exit::Jump(self.function.blocks.next_key(), Args::new());
            let to_call = BlockData { exit, ..BlockData::default() };
            self.excerpt.blocks.extend(slow.into_iter().map(|next| (next, to_call.clone())));
        } else {
            self.excerpt.blocks.truncate(start);
            self.spent = spent;
        }
        found
    }
}
