//! Inlining of small functions, from the leaves of the call graph up.
//!
//! Where a function starts by testing the constructor of a parameter, and the caller knows that
//! constructor, only the arm for it counts and is copied. That makes a call of a known closure
//! direct. Functions that are called from one place are left to contification, which copies nothing.

use std::cmp::Reverse;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{self, CallGraph};
use super::cost::{self, Heat, MAX_SIZE};
use super::graft::{self, Excerpt};
use super::local::simplify;
use crate::{Args, Block, BlockData, Con, Exit, Func, Function, Op, Program, Value, Var};

/// Beyond the size of the call itself, what is inlined at each heat.
const COLD_ALLOWANCE: usize = 2;
const WARM_ALLOWANCE: usize = 14;
const HOT_ALLOWANCE: usize = 40;
/// What each new object among the operands adds, since it may no longer need to be made.
const OBJECT_BONUS: usize = 15;
/// A larger function is inlined where it is not cold, if all its copies come to no more than this.
const COPIES_ALLOWANCE: usize = 160;
/// Where they come to more than this, only half as much is inlined at a warm call.
const WARM_COPIES_ALLOWANCE: usize = 600;
/// A function grows by this much and by a share of its own size; then all its calls count as cold.
const GROWTH: usize = 150;
const GROWTH_DIVISOR: usize = 4;
/// A larger program spreads its time over more code, so each copy gains less. The allowances for
/// copies and for growth shrink in proportion, down to this share.
const SMALL_PROGRAM: usize = 12_000;
const LEAST_SHARE_DIVISOR: usize = 8;
/// The largest arm that is inlined.
const MAX_ARM: usize = 60;
/// Inlining shows constructors, which allow more inlining.
const MAX_SWEEPS: usize = 8;

struct Inliner<'a> {
    program: &'a mut Program,
    graph: CallGraph,
    /// The size of each function that is finished and may be inlined.
    sizes: SecondaryMap<Func, Option<usize>>,
    arms: FxHashMap<(Func, Con), Option<Function>>,
    /// The size to which the current function may grow.
    limit: usize,
    program_size: usize,
}

pub fn inline(program: &mut Program) {
    let (graph, order) = (CallGraph::new(program), calls::bottom_up(program));
    let mut inliner = Inliner {
        program_size: program.functions.values().map(cost::size).sum(),
        program,
        graph,
        sizes: SecondaryMap::new(),
        arms: FxHashMap::default(),
        limit: 0,
    };
    for func in order {
        let size = cost::size(&inliner.program.functions[func]);
        inliner.limit = MAX_SIZE.min(size + size / GROWTH_DIVISOR + inliner.share(GROWTH));
        for sweep in 0..MAX_SWEEPS {
            if !inliner.sweep(func, sweep > 0) {
                break;
            }
            let Program { functions, tables, .. } = &mut *inliner.program;
            simplify(func, &mut functions[func], tables);
        }
        let function = &inliner.program.functions[func];
        if !function.top_level && !function.calls(func) {
            inliner.sizes[func] = Some(cost::size(function));
        }
    }
    calls::drop_unreachable(program);
}

impl Inliner<'_> {
    fn share(&self, allowance: usize) -> usize {
        let size = self.program_size.clamp(SMALL_PROGRAM, LEAST_SHARE_DIVISOR * SMALL_PROGRAM);
        allowance * SMALL_PROGRAM / size
    }

    /// Inlines calls of `func` as they stand, the hottest first. Says whether it found any.
    fn sweep(&mut self, func: Func, again: bool) -> bool {
        let function = &self.program.functions[func];
        let mut sites: Vec<Block> =
            function.blocks.iter().filter(|b| b.1.exit.call().is_some()).map(|b| b.0).collect();
        if sites.is_empty() {
            return false;
        }
        let mut built: SecondaryMap<Var, Option<Con>> = SecondaryMap::new();
        for inst in function.blocks.values().flat_map(|data| &data.insts) {
            if let (Some(result), Op::Construct(con)) = (inst.result, inst.op) {
                built[result] = Some(con);
            }
        }
        let (heat, mut size) = (cost::heat(func, function, &self.graph), cost::size(function));
        sites.sort_by_key(|&site| Reverse(heat[site]));
        let mut changed = false;
        for site in sites {
            let exit = &self.program.functions[func].blocks[site].exit;
            let Some((callee, args)) = exit.call().map(|call| (call.0, call.1.clone())) else {
                continue;
            };
            let heat = if size > self.limit { Heat::Cold } else { heat[site] };
            // A call that inlining has brought in may be the next turn of a recursion.
            let unrolls = again && self.graph.recursive[callee];
            let Some(body) = self.body_for(callee, &args, &built, heat, unrolls) else { continue };
            let added = cost::size(&body);
            if self.graph.sites[callee] == 1 {
                self.limit = MAX_SIZE.min(self.limit + added);
            }
            self.graph.sites[callee] = self.graph.sites[callee].saturating_sub(1);
            body.callees().for_each(|callee| self.graph.sites[callee] += 1);
            size = (size + added).saturating_sub(call_size(&args));
            let first = args.first().and_then(|&arg| self.constructor(arg, &built));
            let guest = self.program.functions[callee].trail.clone();
            let host = &mut self.program.functions[func];
            host.trail.note_guest(guest, Some(host.blocks[site].span), first);
            graft::replace_call(host, site, body);
            changed = true;
        }
        changed
    }

    fn constructor(&self, value: Value, built: &SecondaryMap<Var, Option<Con>>) -> Option<Con> {
        match value {
            Value::Var(var) => built[var],
            constant => Some(self.program.tables.construction(constant)?.0),
        }
    }

    /// The code that should stand for a call, if any.
    fn body_for(
        &mut self,
        callee: Func,
        args: &Args,
        built: &SecondaryMap<Var, Option<Con>>,
        heat: Heat,
        unrolls: bool,
    ) -> Option<Function> {
        let function = &self.program.functions[callee];
        if let Some(size) = self.sizes[callee] {
            let is_new = |arg: &&Value| arg.var().is_some_and(|var| built[var].is_some());
            let bonus = OBJECT_BONUS * args.iter().filter(is_new).count();
            let copies = self.graph.sites[callee].saturating_sub(1);
            let allowance = match heat {
                _ if function.cold || heat == Heat::Cold => COLD_ALLOWANCE,
                _ if unrolls => COLD_ALLOWANCE + bonus,
                _ if copies > 0 && copies * size <= self.share(COPIES_ALLOWANCE) => size,
                Heat::Hot => HOT_ALLOWANCE + bonus,
                _ if copies * size > self.share(WARM_COPIES_ALLOWANCE) => {
                    WARM_ALLOWANCE / 2 + bonus
                }
                _ => WARM_ALLOWANCE + bonus,
            };
            if size <= call_size(args) + allowance {
                return Some(function.clone());
            }
        }

        let subject = function.blocks[function.entry].exit.subject()?;
        let index = function.params().iter().position(|&param| subject == param.into())?;
        let con = self.constructor(args[index], built)?;
        let arm = self.arms.entry((callee, con)).or_insert_with(|| arm(function, callee, con));
        arm.as_ref().filter(|arm| heat > Heat::Cold || cost::size(arm) <= WARM_ALLOWANCE).cloned()
    }
}

fn call_size(args: &Args) -> usize {
    2 + args.len()
}

/// What `function`, which is `func`, does where its first test meets `con`, if that is little.
fn arm(function: &Function, func: Func, con: Con) -> Option<Function> {
    let entry = &function.blocks[function.entry];
    let start = entry.exit.arm_for_con(con)?;
    let (mut blocks, mut seen) = (vec![start], FxHashSet::from_iter([start]));
    let (mut done, mut size) = (0, entry.insts.len());
    while let Some(&block) = blocks.get(done) {
        let data = &function.blocks[block];
        size += cost::block_size(data);
        // On a constant list, an arm that recurs would unroll to its end.
        let unrolls = data.exit.call().is_some_and(|(callee, _)| callee == func);
        if size > MAX_ARM || unrolls {
            return None;
        }
        data.exit.for_each_successor(|next| blocks.extend(seen.insert(next).then_some(next)));
        done += 1;
    }
    blocks.sort();
    let (params, insts) = (entry.params.clone(), entry.insts.clone());
    let head = BlockData { params, insts, exit: Exit::Jump(start, Args::new()), span: entry.span };
    let rest = blocks.into_iter().map(|block| (block, function.blocks[block].clone()));
    let blocks = [(function.entry, head)].into_iter().chain(rest).collect();
    Some(Excerpt { blocks }.finish(function))
}
