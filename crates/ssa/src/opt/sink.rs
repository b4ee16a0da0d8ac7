//! Moves each load and allocation down into the branch that needs it.
//!
//! A load never moves past a call, where it would keep its whole object alive, and nothing moves
//! into a loop.

use cranelift_entity::SecondaryMap;

use crate::cfg::Cfg;
use crate::{Block, Effect, Exit, Function, Inst, Op, Program, Tables, Var};

/// How many blocks an instruction may move past. Looking further would take quadratic time.
const MAX_DISTANCE: usize = 100;

pub fn sink(program: &mut Program) {
    for function in program.functions.values_mut().filter(|function| function.blocks.len() > 1) {
        sink_in(function, &program.tables);
    }
}

fn sink_in(function: &mut Function, tables: &Tables) {
    let cfg = Cfg::new(function);
    // The deepest block that dominates all the uses so far.
    let mut needed: SecondaryMap<Var, Option<Block>> = SecondaryMap::new();
    // In reverse order.
    let mut arrivals: SecondaryMap<Block, Vec<Inst>> = SecondaryMap::new();
    for block in function.blocks.keys().rev() {
        let note = |needed: &mut SecondaryMap<Var, Option<Block>>, var: Var, user: Block| {
            needed[var] = Some(needed[var].map_or(user, |other| cfg.meet(other, user)));
        };
        for var in function.blocks[block].exit.operands().iter().filter_map(|value| value.var()) {
            note(&mut needed, var, block);
        }
        let mut kept = Vec::new();
        for inst in std::mem::take(&mut function.blocks[block].insts).into_iter().rev() {
            let allocates = matches!(inst.op, Op::Construct(_));
            let loads = matches!(
                inst.op,
                Op::Field(..) | Op::CellGet { .. } | Op::ArrayGet { .. } | Op::ArrayLength
            );
            let home = match inst.result.and_then(|result| needed[result]) {
                Some(user) if (allocates || loads) && inst.op.effect(tables) == Effect::Pure => {
                    destination(function, &cfg, block, user, allocates)
                }
                _ => block,
            };
            inst.args
                .iter()
                .filter_map(|value| value.var())
                .for_each(|var| note(&mut needed, var, home));
            if home == block { kept.push(inst) } else { arrivals[home].push(inst) }
        }
        kept.reverse();
        function.blocks[block].insts = kept;
    }
    for (block, insts) in arrivals.iter_mut() {
        function.blocks[block].insts.splice(..0, insts.drain(..).rev());
    }
}

/// The deepest block between `block` and `user` to which an instruction should move.
fn destination(
    function: &Function,
    cfg: &Cfg,
    block: Block,
    user: Block,
    allocates: bool,
) -> Block {
    let mut path = Vec::new();
    let mut below = user;
    while below != block {
        if path.len() == MAX_DISTANCE {
            return block;
        }
        path.push(below);
        below = cfg.parent(below);
    }
    let (mut best, mut past_call) = (block, false);
    for &next in path.iter().rev() {
        let exit = &function.blocks[cfg.parent(next)].exit;
        let straight = cfg.preds[next].len() == 1 && !matches!(exit, Exit::Call { .. });
        if cfg.is_reentered(next) || !(straight || allocates) {
            break;
        }
        // Past a call the fields take more of the frame than the object would, which is only worth
        // it if the object may not be needed at all.
        past_call |= !straight;
        let mut goes_on = 0;
        exit.for_each_successor(|arm| {
            goes_on += usize::from(!matches!(function.blocks[arm].exit, Exit::Raise(_)))
        });
        if straight && (!past_call || goes_on > 1) {
            best = next;
        }
    }
    best
}
