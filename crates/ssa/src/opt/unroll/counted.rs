//! Finds the inner loops that count up or down by one, to a bound that does not change.

use cranelift_entity::SecondaryMap;

use crate::cfg::Cfg;
use crate::opt::peel::inner_loops;
use crate::{Binary, Block, Compare, Exit, Function, Inst, Op, Tables, Value, Var};

/// A loop whose header tests a parameter, which each round changes by `step`.
pub struct Counted {
    /// The parameter's place.
    pub index: usize,
    pub step: i64,
    /// Which values of the parameter end the loop.
    pub end: End,
    pub bound: Value,
    /// Where the header goes while the loop lasts.
    pub inside: Block,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// The bound itself.
    At,
    /// The bound, and any beyond it.
    From,
    /// Any beyond the bound.
    After,
}

type Definitions<'a> = SecondaryMap<Var, Option<(Block, Option<&'a Inst>)>>;

/// Those that call nothing, each with its sorted blocks.
pub fn counted_loops(
    function: &Function,
    tables: &Tables,
    cfg: &Cfg,
) -> Vec<(Vec<Block>, Counted)> {
    let mut definitions = Definitions::new();
    for (block, data) in &function.blocks {
        data.params.iter().for_each(|&param| definitions[param] = Some((block, None)));
        for inst in &data.insts {
            inst.result.iter().for_each(|&var| definitions[var] = Some((block, Some(inst))));
        }
    }
    let is_plain = |&block: &Block| {
        let data = &function.blocks[block];
        let calls = |inst: &Inst| matches!(inst.op, Op::Foreign(_) | Op::ArrayNew | Op::ArrayCopy);
        data.exit.call().is_none() && !data.insts.iter().any(calls)
    };
    let plain = inner_loops(function, cfg).into_iter().filter(|body| body.iter().all(is_plain));
    let counted = |body: Vec<Block>| {
        counted(function, tables, cfg, &definitions, &body).map(|counted| (body, counted))
    };
    plain.filter_map(counted).collect()
}

fn counted(
    function: &Function,
    tables: &Tables,
    cfg: &Cfg,
    definitions: &Definitions,
    body: &[Block],
) -> Option<Counted> {
    let header = &function.blocks[body[0]];
    let Exit::Branch { test, yes, no } = header.exit else { return None };
    let is_inside = |block: Block| body.binary_search(&block).is_ok();
    let inst = |value: Value| definitions[value.var()?]?.1;
    let (Op::Compare(compare), &[left, right]) = (inst(test)?.op, &inst(test)?.args[..]) else {
        return None;
    };
    let place = |value: Value| header.params.iter().position(|&param| value == param.into());
    let is_left = place(left).is_some();
    let (counter, bound) = if is_left { (left, right) } else { (right, left) };
    let varies = bound.var().and_then(|var| definitions[var]).is_some_and(|(b, _)| is_inside(b));
    if varies || is_inside(yes) == is_inside(no) {
        return None;
    }

    let (index, ty) = (place(counter)?, function.type_of(counter, tables));
    let step_of = |&latch: &Block| match inst(function.jump_args(latch)[index])? {
        Inst { op: Op::Binary(Binary::Add), args, .. } if args[0] == counter => {
            Some(ty.signed(tables.scalar(args[1])?))
        }
        _ => None,
    };
    let (_, latches) = cfg.entries_and_latches(body[0]);
    let mut steps = latches.iter().map(step_of);
    let step = steps.next()?.filter(|&step| matches!(step, -1 | 1))?;
    if !steps.all(|other| other == Some(step)) {
        return None;
    }
    let end = match (compare, is_inside(yes)) {
        (Compare::Equal, false) => End::At,
        (Compare::SignedLess, true) if is_left == (step > 0) => End::From,
        (Compare::SignedLess, false) if is_left == (step < 0) => End::After,
        _ => return None,
    };
    Some(Counted { index, step, end, bound, inside: if is_inside(yes) { yes } else { no } })
}

impl Counted {
    /// How many rounds it does when the jump that ends `entry` starts it, if that is constant.
    pub fn rounds_from(&self, entry: Block, function: &Function, tables: &Tables) -> Option<usize> {
        let ty = function.type_of(self.bound, tables);
        let number = |value| Some(i128::from(ty.signed(tables.scalar(value)?)));
        let distance = number(self.bound)? - number(function.jump_args(entry)[self.index])?;
        (distance * i128::from(self.step) + i128::from(self.end == End::After)).try_into().ok()
    }
}
