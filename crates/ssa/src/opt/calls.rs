//! The call graph, and estimates of how large code is and how often it runs.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::cfg::{self, Cfg};
use crate::loops::Loops;
use crate::{Block, BlockData, Exit, Func, Function, Op, Program};

/// No function grows past this size, since register allocation takes more than linear time.
pub const MAX_SIZE: usize = 2500;

/// A larger function, or a loop of more blocks in one, spreads its time too thin to be hot.
const MAX_HOT_SIZE: usize = 500;
const MAX_HOT_BLOCKS: usize = 80;

pub fn callees(function: &Function) -> impl Iterator<Item = Func> {
    function.blocks.values().filter_map(|data| Some(data.exit.call()?.0))
}

/// Roughly, the number of machine instructions.
pub fn size(function: &Function) -> usize {
    function.blocks.values().map(block_size).sum()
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

/// The functions that `main` reaches, each after those that it calls but for recursion.
pub fn bottom_up(program: &Program) -> Vec<Func> {
    let mut order = cfg::reverse_postorder(program.main, program.functions.len(), |func, visit| {
        callees(&program.functions[func]).for_each(visit);
    });
    order.reverse();
    order
}

/// Drops the functions that nothing calls, and numbers the rest in the order of [`bottom_up`].
pub fn drop_unreachable(program: &mut Program) {
    let order = bottom_up(program);
    let mut numbers = vec![program.main; program.functions.len()];
    for (number, func) in order.iter().enumerate() {
        numbers[func.index()] = Func::new(number);
    }
    let functions = std::mem::take(&mut program.functions);
    let mut functions: Vec<Option<Function>> = functions.into_iter().map(|f| Some(f.1)).collect();
    program.functions = order
        .iter()
        .filter_map(|func| functions[func.index()].take())
        .collect::<PrimaryMap<_, _>>();
    program.main = numbers[program.main.index()];
    for data in program.functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
        if let Some((callee, _)) = data.exit.call_mut() {
            *callee = numbers[callee.index()];
        }
    }
}

pub struct CallGraph {
    /// How many calls name each function.
    pub sites: SecondaryMap<Func, usize>,
    /// It may be called while it runs.
    pub recursive: SecondaryMap<Func, bool>,
    /// A loop or a recursion leads to it.
    pub repeated: SecondaryMap<Func, bool>,
}

impl CallGraph {
    pub fn new(program: &Program) -> CallGraph {
        let (mut sites, mut recursive) = (SecondaryMap::new(), SecondaryMap::new());
        let mut graph: DiGraph<(), ()> = DiGraph::new();
        program.functions.keys().for_each(|_| _ = graph.add_node(()));
        for (func, function) in &program.functions {
            for callee in callees(function) {
                sites[callee] += 1;
                recursive[func] |= callee == func;
                graph.add_edge(NodeIndex::new(func.index()), NodeIndex::new(callee.index()), ());
            }
        }
        let mut repeated: SecondaryMap<Func, bool> = SecondaryMap::new();
        // Callers come first.
        for component in petgraph::algo::kosaraju_scc(&graph).iter().rev() {
            for func in component.iter().map(|node| Func::new(node.index())) {
                recursive[func] |= component.len() > 1;
                repeated[func] |= recursive[func];
                let function = &program.functions[func];
                let in_cycles = if repeated[func] { Vec::new() } else { cfg::in_cycles(function) };
                for (block, data) in &function.blocks {
                    if let Some((callee, _)) = data.exit.call() {
                        repeated[callee] |= repeated[func] || in_cycles[block.index()];
                    }
                }
            }
        }
        CallGraph { sites, recursive, repeated }
    }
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
    let base = match is_small && callees(function).any(|callee| callee == func) {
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
