//! Tail recursion modulo constructors: a function that puts the result of calling itself into a new
//! object, and returns that, becomes a loop that fills in each object after making it.
//!
//! As in Bour, Clément and Scherer, "Tail Modulo Cons". The function's first object is made by its
//! own blocks; the rest by a copy of them, which has the first object and the latest at hand.

use super::calls;
use super::graft::{self, Continuation};
use super::local::tidy;
use crate::{Args, Block, Con, Exit, Func, Function, Inst, Op, Program, Tables, Value};

/// The largest function that is copied for this.
const MAX_SIZE: usize = 200;

/// The field that takes the result of the call.
type Hole = (Con, u32);

pub fn fill_in_loops(program: &mut Program) {
    for (func, function) in &mut program.functions {
        let mut holes = function.blocks.keys().filter_map(|block| hole(function, func, block));
        // With several kinds of hole it descends a tree, whose depth costs little.
        let Some(first) = holes.next().filter(|&first| holes.all(|other| other == first)) else {
            continue;
        };
        if calls::size(function) <= MAX_SIZE {
            make_loop(function, func, first, &mut program.tables);
            tidy(function, &program.tables);
        }
    }
}

/// Where the result goes, if `block` ends with such a call.
fn hole(function: &Function, func: Func, block: Block) -> Option<Hole> {
    let Exit::Call { callee, next, handler: None, .. } = function.blocks[block].exit else {
        return None;
    };
    let after = &function.blocks[next];
    let (&[result], Exit::Return(returned)) = (&after.params[..], &after.exit) else { return None };
    let (last, others) = after.insts.split_last()?;
    let Op::Construct(con) = last.op else { return None };
    // What else follows the call must be free to precede it.
    let movable = |inst: &Inst| {
        matches!(inst.op, Op::Construct(_) | Op::Field(..)) && !inst.args.contains(&result.into())
    };
    let mut places = (0..).zip(&last.args).filter(|(_, arg)| **arg == result.into());
    let (field, _) = places.next()?;
    let fits = callee == func && returned[..] == [last.result?.into()] && places.next().is_none();
    (fits && others.iter().all(movable)).then_some((con, field))
}

fn make_loop(function: &mut Function, func: Func, (con, field): Hole, tables: &mut Tables) {
    let ty = function.results[0];
    let originals: Vec<Block> = function.blocks.keys().collect();
    let copies: Vec<Block> = graft::adopt(function, function.clone()).collect();
    let head = copies[0];
    let [first, latest] = [ty; 2].map(|ty| Value::from(function.add_param(head, ty)));
    let done = function.add_block(&[ty]);
    function.append_effect(done, Op::Fill(con, field), &[latest, function.param_values(done)[0]]);
    function.blocks[done].exit = Exit::Return(Args::from_elem(first, 1));

    for &block in originals.iter().chain(&copies) {
        if hole(function, func, block).is_none() {
            continue;
        }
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
            function.append_effect(block, Op::Fill(con, field), &[latest, object]);
        }
        args.extend([if block >= head { first } else { object }, object]);
        function.blocks[block].exit = Exit::Jump(head, args);
    }
    let continuation = Continuation { next: Some(done), handler: None };
    copies.into_iter().for_each(|block| continuation.redirect(function, block));
}
