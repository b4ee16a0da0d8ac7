//! Clean-up that needs no knowledge of operations: redundant parameters, dead code, and blocks
//! that only pass control on.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use crate::cfg::{self, Predecessors};
use crate::opt::rename::Renaming;
use crate::{Args, Block, BlockData, Exit, Function, Tables, Value, Var};

/// Takes blocks in any order, and leaves them sorted, with their variables numbered densely.
/// Says whether a call has become a tail call.
pub fn tidy(function: &mut Function, tables: &Tables) -> bool {
    cfg::sort(function);
    let preds = cfg::predecessors(function);
    replace_redundant_params(function, &preds);
    let uses = drop_dead_code(function, tables, &preds);
    let tail_calls = shorten_paths(function, &preds, &uses);
    cfg::sort(function);
    tail_calls
}

/// Replaces each parameter that only ever takes one value. It assumes so of all of them, and
/// withdraws that where a jump contradicts it, which also finds those that loops hand around.
fn replace_redundant_params(function: &mut Function, preds: &Predecessors) {
    let is_join = |&block: &Block| {
        let jumped_to = |&pred: &Block| matches!(function.blocks[pred].exit, Exit::Jump(..));
        !function.blocks[block].params.is_empty() && preds[block].first().is_some_and(jumped_to)
    };
    let joins: Vec<Block> = function.blocks.keys().filter(is_join).collect();
    if joins.is_empty() {
        return;
    }
    let mut needed: SecondaryMap<Var, bool> = SecondaryMap::new();
    let mut renaming = Renaming::default();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for backward in [false, true] {
            for &join in &joins {
                for (index, &param) in function.blocks[join].params.iter().enumerate() {
                    if needed[param] {
                        continue;
                    }
                    let arg = |pred: Block| renaming.get(function.jump_args(pred)[index]);
                    let first = arg(preds[join][0]);
                    let mut edges = preds[join].iter().filter(|&&pred| (pred >= join) == backward);
                    needed[param] = edges.any(|&pred| arg(pred) != first);
                    changed |= needed[param] && backward;
                    renaming.set(param, if needed[param] { param.into() } else { first });
                }
            }
        }
    }
    renaming.apply(function);
}

#[derive(Clone, Copy, Default)]
enum Definition {
    #[default]
    Elsewhere,
    Param(Block, u32),
    Inst(Block, u32),
}

/// Drops the instructions and parameters that nothing needs, and renumbers the variables. Gives
/// how often each is used.
fn drop_dead_code(function: &mut Function, tables: &Tables, preds: &Predecessors) -> Vec<u32> {
    let mut definitions = vec![Definition::Elsewhere; function.vars.len()];
    let mut work: Vec<Value> = Vec::new();
    for (block, data) in &function.blocks {
        if preds[block].first().is_some_and(|&p| matches!(function.blocks[p].exit, Exit::Jump(..)))
        {
            for (param, index) in data.params.iter().zip(0..) {
                definitions[param.index()] = Definition::Param(block, index);
            }
        } else {
            work.extend(data.params.iter().map(|&param| Value::Var(param)));
        }
        for (inst, index) in data.insts.iter().zip(0..) {
            match inst.result {
                Some(result) => {
                    definitions[result.index()] = Definition::Inst(block, index);
                    work.extend(inst.op.must_run(tables).then_some(Value::Var(result)));
                }
                None => work.extend_from_slice(&inst.args),
            }
        }
        if !matches!(data.exit, Exit::Jump(..)) {
            work.extend_from_slice(data.exit.operands());
        }
    }

    let mut numbers: Vec<Option<Var>> = vec![None; function.vars.len()];
    let mut vars = PrimaryMap::with_capacity(function.vars.len());
    while let Some(value) = work.pop() {
        let Some(var) = value.var().filter(|var| numbers[var.index()].is_none()) else { continue };
        numbers[var.index()] = Some(var);
        match definitions[var.index()] {
            Definition::Elsewhere => {}
            Definition::Param(block, index) => {
                work.extend(preds[block].iter().map(|&p| function.jump_args(p)[index as usize]));
            }
            Definition::Inst(block, index) => {
                work.extend_from_slice(&function.blocks[block].insts[index as usize].args);
            }
        }
    }

    for block in function.blocks.keys() {
        if let Exit::Jump(target, _) = function.blocks[block].exit {
            let params = &function.blocks[target].params;
            if params.iter().any(|param| numbers[param.index()].is_none()) {
                let args = function.jump_args(block).iter().zip(params);
                let live = args.filter(|(_, param)| numbers[param.index()].is_some());
                function.blocks[block].exit = Exit::Jump(target, live.map(|arg| *arg.0).collect());
            }
        }
    }
    // Numbers rise in the order of definition.
    let mut uses = Vec::with_capacity(function.vars.len());
    for data in function.blocks.values_mut() {
        let mut keep = |var: &mut Var| {
            let number = numbers[var.index()].as_mut()?;
            *number = vars.push(function.vars[*var]);
            *var = *number;
            Some(())
        };
        data.params.retain(|param| keep(param).is_some());
        data.insts.retain_mut(|inst| inst.result.as_mut().is_none_or(|var| keep(var).is_some()));
        uses.resize(vars.len(), 0);
        for operand in data.operands_mut() {
            if let Value::Var(var) = operand {
                *var = numbers[var.index()].expect("what a live instruction uses is live");
                uses[var.index()] += 1;
            }
        }
    }
    function.vars = vars;
    uses
}

/// Merges a block into its only predecessor, skips blocks that do nothing but leave, and drops
/// choices whose outcomes are alike.
fn shorten_paths(function: &mut Function, preds: &Predecessors, uses: &[u32]) -> bool {
    for block in function.blocks.keys() {
        while let Exit::Jump(target, _) = function.blocks[block].exit
            && preds[target].len() == 1
        {
            let BlockData { mut insts, exit, span, .. } =
                std::mem::take(&mut function.blocks[target]);
            let data = &mut function.blocks[block];
            data.insts.append(&mut insts);
            (data.exit, data.span) = (exit, span);
        }
    }

    let mut tail_calls = false;
    // Whether a block does nothing but leave, and no other block needs its parameters.
    let mut passes_on = vec![false; function.blocks.len()];
    for block in function.blocks.keys().rev() {
        let data = &function.blocks[block];
        let local = |param: &Var| {
            let here = data.exit.operands().iter().filter(|&&value| value == Value::Var(*param));
            here.count() == uses[param.index()] as usize
        };
        let empty = data.insts.is_empty() && data.params.iter().all(local);
        match data.exit {
            Exit::Jump(target, _) if passes_on[target.index()] => skip(function, block, target),
            Exit::Call { .. } => tail_calls |= shorten_call(function, block),
            Exit::Branch { .. } | Exit::Switch { .. } | Exit::Case { .. } => {
                shorten_choice(function, block);
            }
            _ => {}
        }
        passes_on[block.index()] = empty && leaves_simply(&function.blocks[block].exit);
    }
    tail_calls
}

/// Whether several blocks may each end with a copy of `exit`, at no cost.
fn leaves_simply(exit: &Exit) -> bool {
    matches!(exit, Exit::Jump(..) | Exit::Return(_) | Exit::Raise(_) | Exit::Unreachable)
}

fn skip(function: &mut Function, block: Block, target: Block) {
    let BlockData { params, exit, span, .. } = &function.blocks[target];
    let (mut exit, span) = (exit.clone(), *span);
    for operand in exit.operands_mut() {
        if let Some(index) = params.iter().position(|&param| *operand == param.into()) {
            *operand = function.jump_args(block)[index];
        }
    }
    (function.blocks[block].exit, function.blocks[block].span) = (exit, span);
}

fn shorten_call(function: &mut Function, block: Block) -> bool {
    let hands_on = |block: Block, leaves: fn(&Exit) -> bool| {
        let BlockData { params, insts, exit, .. } = &function.blocks[block];
        let same =
            params.iter().map(|&param| Value::Var(param)).eq(exit.operands().iter().copied());
        insts.is_empty() && leaves(exit) && same
    };
    let Exit::Call { next, handler, .. } = function.blocks[block].exit else { return false };
    let kept = handler.filter(|&handler| !hands_on(handler, |e| matches!(e, Exit::Raise(_))));
    let is_tail = kept.is_none() && hands_on(next, |exit| matches!(exit, Exit::Return(_)));
    let exit = &mut function.blocks[block].exit;
    if let Exit::Call { callee, args, handler, .. } = exit {
        *handler = kept;
        if is_tail {
            *exit = Exit::TailCall { callee: *callee, args: std::mem::take(args) };
        }
    }
    is_tail
}

fn shorten_choice(function: &mut Function, block: Block) {
    let mut exit = std::mem::take(&mut function.blocks[block].exit);
    let blocks = &function.blocks;
    let dead = |arm: Block| blocks[arm].insts.is_empty() && blocks[arm].exit == Exit::Unreachable;
    let alike = |a: Block, b: Block| {
        let (a, b) = (&blocks[a], &blocks[b]);
        a.insts.is_empty() && b.insts.is_empty() && a.exit == b.exit
    };
    match &mut exit {
        Exit::Case { cases, default, .. } => {
            default.take_if(|&mut arm| dead(arm));
            if default.is_none() {
                let mut jumps = cases
                    .iter()
                    .rev()
                    .map(|case| case.1)
                    .filter(|&arm| matches!(blocks[arm].exit, Exit::Jump(..)));
                let last = jumps.find(|&arm| blocks[arm].insts.is_empty());
                *default = last.filter(|&last| jumps.any(|arm| alike(arm, last)));
            }
            cases.retain(|case| !dead(case.1) && default.is_none_or(|arm| !alike(case.1, arm)));
        }
        Exit::Switch { cases, default, .. } => {
            cases.retain(|case| !dead(case.1) && !alike(case.1, *default));
            if dead(*default)
                && let Some((_, last)) = cases.pop()
            {
                *default = last;
            }
        }
        _ => {}
    }
    let (mut only, mut several) = (None, false);
    exit.for_each_successor(|arm| {
        if !dead(arm) {
            let first = *only.get_or_insert(arm);
            several |= first != arm && !alike(first, arm);
        }
    });
    function.blocks[block].exit = match only {
        _ if several => exit,
        Some(arm) => Exit::Jump(arm, Args::new()),
        None => Exit::Unreachable,
    };
    if let Some(arm) = only.filter(|_| !several)
        && function.blocks[arm].insts.is_empty()
        && leaves_simply(&function.blocks[arm].exit)
    {
        skip(function, block, arm);
    }
}
