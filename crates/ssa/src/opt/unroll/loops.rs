//! Unrolls small inner loops that count up or down by one.
//!
//! A loop of a few rounds that are known becomes those rounds, in which the counter is constant. Any
//! other gets a loop before it that does several rounds for one test, while that many are left.

use std::cmp::Reverse;

use super::counted::{Counted, End, counted_loops};
use crate::cfg::Cfg;
use crate::loops::Loops;
use crate::opt::calls::CallGraph;
use crate::opt::cost::{self, MAX_SIZE};
use crate::opt::local::simplify;
use crate::opt::peel::{copy_round, redirect};
use crate::opt::repair::Copies;
use crate::{Args, Binary, Block, Compare, Exit, Func, Function, Op, Program, Tables, Type, Value};

/// The most code that all the rounds of a loop may come to.
const MAX_UNROLLED: usize = 64;
/// How many rounds share a test, in a loop of at most this size. In a larger one the test is lost
/// among the rest.
const FACTOR: usize = 4;
const MAX_ROUND: usize = 10;
/// How much the whole program may grow. The most deeply nested loops go first.
const GROWTH: usize = 2000;

struct Plan {
    func: Func,
    body: Vec<Block>,
    /// The blocks outside the loop that jump to it.
    entries: Vec<Block>,
    counted: Counted,
    /// All of its rounds, if they are known and few.
    rounds: Option<usize>,
    growth: usize,
    depth: usize,
}

pub fn unroll_loops(program: &mut Program) {
    let graph = CallGraph::new(program);
    let mut plans = Vec::new();
    for (func, function) in &program.functions {
        if !function.cold && function.has_cycle() && cost::size(function) <= MAX_SIZE {
            plans.extend(plan(func, function, &program.tables, graph.repeated[func]));
        }
    }
    plans.sort_by_key(|plan| (Reverse(plan.depth), plan.growth));
    let mut growth = 0;
    plans.retain(|plan| {
        growth += plan.growth;
        growth <= GROWTH
    });
    plans.sort_by_key(|plan| plan.func);
    for plans in plans.chunk_by(|a, b| a.func == b.func) {
        let (func, tables, mut copies) = (plans[0].func, &mut program.tables, Copies::default());
        let function = &mut program.functions[func];
        plans.iter().for_each(|plan| unroll(function, tables, plan, &mut copies));
        copies.finish(function, tables);
        simplify(func, function, tables);
    }
}

fn plan(func: Func, function: &Function, tables: &Tables, is_repeated: bool) -> Vec<Plan> {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let plan = |(body, counted): (Vec<Block>, Counted)| {
        let entries = cfg.entries_and_latches(body[0]).0.to_vec();
        let size = cost::blocks_size(function, &body);
        let rounds = match entries[..] {
            [entry] => counted.rounds_from(entry, function, tables),
            _ => None,
        };
        let rounds = rounds.filter(|&rounds| rounds <= MAX_UNROLLED / size);
        // One that follows pointers waits for each load, and is mostly short.
        let follows = function.param_types(body[0]).iter().any(|ty| !ty.is_scalar());
        let growth = size * rounds.or((size <= MAX_ROUND && !follows).then_some(FACTOR))?;
        let depth = loops.around(body[0]).count() + usize::from(is_repeated);
        Some(Plan { func, body, entries, counted, rounds, growth, depth })
    };
    counted_loops(function, tables, &cfg).into_iter().filter_map(plan).collect()
}

fn unroll(function: &mut Function, tables: &mut Tables, plan: &Plan, copies: &mut Copies) {
    let Plan { body, counted, .. } = plan;
    let inside = body.binary_search(&counted.inside).expect("the block is in the loop");
    let guard = plan.rounds.is_none().then(|| function.add_block(&function.param_types(body[0])));
    let mut next = guard.unwrap_or(body[0]);
    for _ in 0..plan.rounds.unwrap_or(FACTOR) {
        let round = copy_round(function, body, next, copies);
        function.blocks[round[0]].exit = Exit::Jump(round[inside], Args::new());
        next = round[0];
    }
    if let Some(guard) = guard {
        test_rounds(function, tables, guard, counted, [next, body[0]]);
    }
    redirect(function, &plan.entries, guard.unwrap_or(next));
}

/// Has `guard` hand its parameters to the first of `targets` if `FACTOR` more rounds are due, and
/// otherwise to the second.
fn test_rounds(
    function: &mut Function,
    tables: &mut Tables,
    guard: Block,
    counted: &Counted,
    targets: [Block; 2],
) {
    let params = function.param_values(guard);
    let (counter, bound) = (params[counted.index], counted.bound);
    let ty = function.type_of(counter, tables);
    let mut append = |op: Op, args: &[Value]| {
        let ty = if matches!(op, Op::Compare(_)) { Type::Bool } else { ty };
        function.append(guard, op, args, ty)
    };
    let in_order =
        |near: Value, far: Value| if counted.step > 0 { [near, far] } else { [far, near] };
    let further = FACTOR as i64 - 1 - i64::from(counted.end == End::After);
    let test = if counted.end == End::At {
        let [low, high] = in_order(counter, bound);
        let left = append(Op::Binary(Binary::Sub), &[high, low]);
        append(Op::Compare(Compare::UnsignedLess), &[tables.int(ty, further), left])
    } else {
        // Where moving the bound wraps around, the nearest end of the type stops every counter.
        let moved =
            append(Op::Binary(Binary::Sub), &[bound, tables.int(ty, further * counted.step)]);
        let fits = append(Op::Compare(Compare::SignedLess), &in_order(moved, bound));
        let least = i64::MIN >> (64 - ty.bits().expect("a counter is an integer"));
        let nearest = tables.int(ty, if counted.step > 0 { least } else { !least });
        let limit = append(Op::Choose, &[fits, moved, nearest]);
        append(Op::Compare(Compare::SignedLess), &in_order(counter, limit))
    };
    let [yes, no] = targets.map(|target| {
        let arm = function.add_block(&[]);
        function.blocks[arm].exit = Exit::Jump(target, params.clone());
        arm
    });
    function.blocks[guard].exit = Exit::Branch { test, yes, no };
}
