//! Tail recursion modulo constructors: a function that puts a result of calling itself into a new
//! object, and returns that, becomes a loop that fills in each object after making it. Its other
//! results, such as the rest of a parser's input, must pass through unchanged.
//!
//! As in Bour, Clément and Scherer, "Tail Modulo Cons". The function's first object is made by its
//! own blocks; the rest by a copy of them, which has the first object and the latest at hand.

use cranelift_entity::EntityRef;

use super::graft::{self, Continuation};
use super::local::tidy;
use super::repair::Copies;
use super::{calls, cost};
use crate::{Block, Con, Exit, Func, Function, Inst, Op, Program, Tables, Value};

/// The largest function that is copied for this.
const MAX_SIZE: usize = 300;
/// The most instructions of a shared way out that a call gets its own copy of.
const MAX_SHARED: usize = 4;

/// The field that takes a result of the call.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Hole {
    result: usize,
    con: Con,
    field: u32,
}

pub fn fill_in_loops(program: &mut Program) {
    let tables = &mut program.tables;
    for (func, function) in &mut program.functions {
        if !function.calls(func) || cost::size(function) > MAX_SIZE {
            continue;
        }
        let mut candidate = function.clone();
        unshare_returns(&mut candidate, func, tables);
        let find = |block| Some((block, hole(&candidate, func, block)?));
        let (sites, holes): (Vec<Block>, Vec<Hole>) =
            candidate.blocks.keys().filter_map(find).unzip();
        // With several kinds of hole it descends a tree, whose depth costs little.
        if !holes.is_empty() && holes.iter().all(|&other| other == holes[0]) {
            make_loop(&mut candidate, &sites, holes[0], tables);
            tidy(&mut candidate, tables);
            candidate.trail.note_loop();
            *function = candidate;
        }
    }
}

/// Where a call of `func` goes on to a join that builds an object and returns, copies the join.
fn unshare_returns(function: &mut Function, func: Func, tables: &mut Tables) {
    let (mut copies, mut changed) = (Copies::default(), false);
    for block in function.blocks.keys() {
        if let Exit::Call { callee, next, handler: None, .. } = function.blocks[block].exit
            && let Exit::Jump(join, _) = function.blocks[next].exit
            && let shared = &function.blocks[join]
            && callee == func
            && matches!(shared.exit, Exit::Return(_))
            && (1..=MAX_SHARED).contains(&shared.insts.len())
        {
            let copy = copies.copy(function, &[join])[0];
            function.blocks[next].exit.for_each_successor_mut(|target| *target = copy);
            changed = true;
        }
    }
    if changed {
        copies.finish(function, tables);
        tidy(function, tables);
    }
}

/// Where a result goes, if `block` ends with such a call.
fn hole(function: &Function, func: Func, block: Block) -> Option<Hole> {
    let Exit::Call { callee, next, handler: None, .. } = function.blocks[block].exit else {
        return None;
    };
    let (after, results) = (&function.blocks[next], function.param_values(next));
    let (Exit::Return(returned), true) = (&after.exit, callee == func) else { return None };
    let (last, others) = after.insts.split_last()?;
    let Op::Construct(con) = last.op else { return None };
    let fixed = calls::fixed_results(function);
    let changes = |&index: &usize| returned[index] != results[index] && fixed[index].is_none();
    let mut changed = (0..results.len()).filter(changes);
    let result = changed.next().filter(|_| changed.next().is_none())?;
    let mut places = (0..).zip(&last.args).filter(|(_, arg)| results.contains(arg));
    let (field, &filling) = places.next().filter(|_| places.next().is_none())?;
    // What else follows the call must be free to precede it.
    let movable = |inst: &Inst| {
        matches!(inst.op, Op::Construct(_) | Op::Field(..))
            && inst.args.iter().all(|arg| !results.contains(arg))
    };
    let fits = returned[result] == last.result?.into() && filling == results[result];
    (fits && others.iter().all(movable)).then_some(Hole { result, con, field })
}

fn make_loop(function: &mut Function, sites: &[Block], hole: Hole, tables: &mut Tables) {
    let Hole { result, con, field } = hole;
    let ty = function.results[result];
    let copies: Vec<Block> = graft::adopt(function, function.clone()).collect();
    let head = copies[0];
    let [first, latest] = [ty; 2].map(|ty| Value::from(function.add_param(head, ty)));
    let done = function.add_block(&function.results.clone());
    let mut results = function.param_values(done);
    let last = std::mem::replace(&mut results[result], first);
    function.append_effect(done, Op::Fill(con, field), &[latest, last, first]);
    function.blocks[done].exit = Exit::Return(results);

    for block in sites.iter().flat_map(|&site| [site, copies[site.index()]]) {
        let Exit::Call { mut args, next, .. } = std::mem::take(&mut function.blocks[block].exit)
        else {
            continue;
        };
        let mut insts = std::mem::take(&mut function.blocks[next]).insts;
        let Some(Inst { args: mut fields, .. }) = insts.pop() else { continue };
        fields[field as usize] = tables.undefined(ty);
        function.blocks[block].insts.append(&mut insts);
        let object = function.append(block, Op::Reserve(con), &fields, ty);
        if block >= head {
            function.append_effect(block, Op::Fill(con, field), &[latest, object, first]);
        }
        args.extend([if block >= head { first } else { object }, object]);
        function.blocks[block].exit = Exit::Jump(head, args);
    }
    let continuation = Continuation { next: Some(done), handler: None };
    copies.into_iter().for_each(|block| continuation.redirect(function, block));
}
