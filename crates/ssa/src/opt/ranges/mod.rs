//! Range analysis, which removes the checks of bounds and of overflow that cannot fail.
//!
//! Each integer gets an interval, narrowed by the tests that dominate its use. Bounds by other
//! variables are chained on demand, as in Bodík, Gupta and Sarkar, "ABCD: Eliminating Array Bounds
//! Checks on Demand". For the variable of a loop it guesses that it stays at most its first value,
//! or what the loop compares it with, and withdraws a guess that some jump does not keep.

mod facts;
mod interval;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use self::facts::Facts;
use self::interval::Interval;
use super::local::simplify;
use super::rename::Renaming;
use crate::cfg::Cfg;
use crate::{Binary, Block, Compare, Exit, Function, Inst, Op, Program, Tables, Type, Value, Var};

/// Deeply nested loops take a sweep for each level. Past this, the function is left alone.
const MAX_SWEEPS: usize = 24;
/// No address space holds a longer array of elements that take room, and the Basis allows none.
const MAX_LENGTH: i128 = 1 << 56;

pub fn remove_checks(program: &mut Program) {
    for (func, function) in &mut program.functions {
        let has_checks = function.blocks.values().flat_map(|data| &data.insts).any(|inst| {
            matches!(
                inst.op,
                Op::Overflows(_) | Op::Compare(Compare::UnsignedLess | Compare::SignedLess)
            )
        });
        let findings = if has_checks { analyze(function, &program.tables) } else { Vec::new() };
        if findings.is_empty() {
            continue;
        }
        let mut renaming = Renaming::default();
        for (block, index, finding) in findings {
            let inst = &mut function.blocks[block].insts[index];
            match (finding, inst.result) {
                (Finding::Truth(truth), Some(result)) => {
                    renaming.set(result, program.tables.bool(truth))
                }
                (Finding::Same(value), Some(result)) => renaming.set(result, value),
                (Finding::Cheaper(op), _) => inst.op = op,
                (_, None) => {}
            }
        }
        renaming.apply(function);
        simplify(func, function, &mut program.tables);
    }
}

#[derive(Clone, Copy)]
enum Finding {
    Truth(bool),
    Same(Value),
    Cheaper(Op),
}

/// What carries over from one sweep to the next.
#[derive(Default)]
struct Assumptions {
    /// Of the parameters of blocks, over all the jumps so far.
    intervals: SecondaryMap<Var, Option<Interval>>,
    /// For the parameters of loops, the variables that each is guessed not to exceed.
    ceilings: FxHashMap<Var, Vec<Value>>,
}

struct Sweep<'a> {
    function: &'a Function,
    tables: &'a Tables,
    cfg: &'a Cfg,
    definitions: &'a SecondaryMap<Var, Option<(Block, &'a Inst)>>,
    assumptions: &'a mut Assumptions,
    facts: Facts<'a>,
    results: FxHashMap<(Binary, Value, Value), Var>,
    findings: Vec<(Block, usize, Finding)>,
    settled: bool,
}

fn is_integer(ty: Type) -> bool {
    ty != Type::Bool && ty.bits().is_some()
}

fn analyze(function: &Function, tables: &Tables) -> Vec<(Block, usize, Finding)> {
    let cfg = Cfg::new(function);
    let mut definitions = SecondaryMap::new();
    for (block, data) in &function.blocks {
        data.insts.iter().for_each(|inst| {
            inst.result.into_iter().for_each(|var| definitions[var] = Some((block, inst)))
        });
    }
    let mut assumptions =
        Assumptions { ceilings: guess_ceilings(function, &cfg), ..Default::default() };
    for _ in 0..MAX_SWEEPS {
        let mut sweep = Sweep {
            function,
            tables,
            cfg: &cfg,
            definitions: &definitions,
            assumptions: &mut assumptions,
            facts: Facts::new(function, tables, &cfg),
            results: FxHashMap::default(),
            findings: Vec::new(),
            settled: true,
        };
        function.blocks.keys().for_each(|block| sweep.block(block));
        if sweep.settled {
            return sweep.findings;
        }
    }
    Vec::new()
}

fn guess_ceilings(function: &Function, cfg: &Cfg) -> FxHashMap<Var, Vec<Value>> {
    let mut homes: SecondaryMap<Var, Option<Block>> = SecondaryMap::new();
    let mut ceilings: FxHashMap<Var, Vec<Value>> = FxHashMap::default();
    for (block, data) in &function.blocks {
        data.definitions().for_each(|var| homes[var] = Some(block));
        let mut guess = |param: Var, ceiling: Value| {
            let (Some(header), Some(home)) =
                (homes[param], ceiling.var().map_or(Some(function.entry), |var| homes[var]))
            else {
                return;
            };
            let is_loop_param =
                cfg.is_reentered(header) && function.blocks[header].params.contains(&param);
            if is_loop_param
                && is_integer(function.vars[param])
                && home != header
                && cfg.dominates(home, header)
            {
                ceilings.entry(param).or_default().push(ceiling);
            }
        };
        if cfg.is_reentered(block) {
            let first = function.jump_args(cfg.preds[block][0]);
            data.params.iter().zip(first).for_each(|(&param, &value)| guess(param, value));
        }
        for inst in data.insts.iter().filter(|inst| matches!(inst.op, Op::Compare(_))) {
            for (a, b) in [(inst.args[0], inst.args[1]), (inst.args[1], inst.args[0])] {
                a.var().into_iter().for_each(|param| guess(param, b));
            }
        }
    }
    ceilings
}

impl Sweep<'_> {
    fn block(&mut self, block: Block) {
        let data = &self.function.blocks[block];
        self.facts.block = block;
        if let [pred] = self.cfg.preds[block][..] {
            self.edge(&self.function.blocks[pred].exit, block);
        }
        for &param in &data.params {
            if let Some(interval) = self.assumptions.intervals[param] {
                self.facts.assume_within(param.into(), interval);
            }
            for &ceiling in self.assumptions.ceilings.get(&param).into_iter().flatten() {
                self.facts.assume_at_most(param.into(), ceiling, 0);
            }
        }
        for (index, inst) in data.insts.iter().enumerate() {
            if let Some(result) = inst.result
                && let Some(finding) = self.inst(inst, result)
            {
                self.findings.push((block, index, finding));
            }
        }
        if let Exit::Jump(target, args) = &data.exit {
            self.jump(block, *target, args);
        }
    }

    fn jump(&mut self, block: Block, target: Block, args: &[Value]) {
        for (&param, &arg) in self.function.blocks[target].params.iter().zip(args) {
            let ty = self.function.vars[param];
            if !is_integer(ty) {
                continue;
            }
            let (old, new) = (self.assumptions.intervals[param], self.facts.interval(arg));
            let grown = match old {
                Some(old) if target <= block => old.widen(new, ty),
                Some(old) => old.hull(new),
                None => new,
            };
            self.assumptions.intervals[param] = Some(grown);
            self.settled &= target > block || Some(grown) == old;
            if let Some(ceilings) = self.assumptions.ceilings.get_mut(&param) {
                let count = ceilings.len();
                ceilings.retain(|&ceiling| self.facts.at_most(arg, ceiling, 0));
                self.settled &= target > block || ceilings.len() == count;
            }
        }
    }

    /// Learns what it shows that `exit` has led to `block`.
    fn edge(&mut self, exit: &Exit, block: Block) {
        let Exit::Branch { test: Value::Var(test), yes, .. } = *exit else { return };
        let Some((_, &Inst { op, ref args, .. })) = self.definitions[test] else { return };
        let &[a, b] = &args[..] else { return };
        let ty = self.function.type_of(a, self.tables);
        if !is_integer(ty) {
            return;
        }
        let facts = &mut self.facts;
        match (op, block == yes) {
            (Op::Compare(Compare::SignedLess), true) => facts.assume_at_most(a, b, -1),
            (Op::Compare(Compare::SignedLess), false) => facts.assume_at_most(b, a, 0),
            (Op::Compare(Compare::UnsignedLess), less) => {
                let (small, large) = if less { (a, b) } else { (b, a) };
                if facts.interval(large).low >= 0 {
                    facts.assume_within(small, Interval::new(0, Interval::full(ty).high));
                    facts.assume_at_most(small, large, -i64::from(less));
                }
            }
            (Op::Compare(Compare::Equal), true) => {
                facts.assume_at_most(a, b, 0);
                facts.assume_at_most(b, a, 0);
            }
            (Op::Compare(Compare::Equal), false) => {
                if let Some((low, high)) =
                    [(a, b), (b, a)].into_iter().find(|&(x, y)| facts.at_most(x, y, 0))
                {
                    facts.assume_at_most(low, high, -1);
                }
            }
            (Op::Overflows(op), false) => {
                // The result may be computed before the test or after it.
                let here = self.function.blocks[block]
                    .insts
                    .iter()
                    .find(|inst| inst.op == Op::Binary(op) && inst.args == *args);
                let result = here
                    .and_then(|inst| inst.result)
                    .or_else(|| self.results.get(&(op, a, b)).copied());
                result.into_iter().for_each(|result| self.is_exact(result, op, a, b));
            }
            _ => {}
        }
    }

    /// Learns that `result` is `op` of `a` and `b`, and has not wrapped.
    fn is_exact(&mut self, result: Var, op: Binary, a: Value, b: Value) {
        let (left, right) = (self.facts.interval(a), self.facts.interval(b));
        let exact = Interval::exact(op, left, right, self.function.vars[result]);
        let (facts, result) = (&mut self.facts, Value::Var(result));
        facts.assume_within(result, exact);
        let mut at_most = |a, b, offset: i128| {
            // A bound that loose proves nothing.
            if let Ok(offset) = i32::try_from(offset) {
                facts.assume_at_most(a, b, offset.into());
            }
        };
        match op {
            Binary::Add => {
                at_most(result, a, right.high);
                at_most(a, result, -right.low);
            }
            Binary::Sub => at_most(result, a, -right.low),
            Binary::FloorMod => at_most(result, b, -1),
            Binary::UnsignedRem | Binary::SignedRem if right.low >= 0 => at_most(result, b, -1),
            Binary::And if right.low >= 0 => at_most(result, b, 0),
            Binary::FloorDiv | Binary::SignedShiftRight | Binary::UnsignedShiftRight
                if left.low >= 0 =>
            {
                at_most(result, a, 0);
            }
            _ => {}
        }
        if op == Binary::Sub && self.facts.at_most(b, a, 0) {
            let least = i128::from(self.facts.at_most(b, a, -1));
            self.facts.assume_within(result, Interval::new(least, exact.high));
        }
    }

    fn inst(&mut self, inst: &Inst, result: Var) -> Option<Finding> {
        let (&a, &b) = inst.args.first().zip(inst.args.last())?;
        let (from, ty) = (self.function.type_of(a, self.tables), self.function.vars[result]);
        if inst.op == Op::ArrayLength {
            self.facts.assume_within(result.into(), Interval::new(0, MAX_LENGTH));
        } else if inst.op == Op::ZeroExtend && from == Type::Bool {
            self.facts.assume_within(result.into(), Interval::new(0, 1));
        }
        if !is_integer(from) {
            return None;
        }
        let (left, right) = (self.facts.interval(a), self.facts.interval(b));
        let facts = &mut self.facts;
        let less = |facts: &Facts| {
            facts
                .at_most(a, b, -1)
                .then_some(true)
                .or_else(|| facts.at_most(b, a, 0).then_some(false))
        };
        match inst.op {
            Op::Binary(op) => {
                self.results.insert((op, a, b), result);
                if Interval::exact(op, left, right, ty).fits(ty) {
                    self.is_exact(result, op, a, b);
                }
                let unsigned = match op {
                    Binary::FloorDiv | Binary::SignedDiv => Binary::UnsignedDiv,
                    Binary::FloorMod | Binary::SignedRem => Binary::UnsignedRem,
                    _ => return None,
                };
                (left.low >= 0 && right.low >= 0).then_some(Finding::Cheaper(Op::Binary(unsigned)))
            }
            Op::Overflows(op) => {
                Interval::exact(op, left, right, from).fits(from).then_some(Finding::Truth(false))
            }
            Op::Compare(Compare::SignedLess) => less(facts).map(Finding::Truth),
            Op::Compare(Compare::UnsignedLess) if left.low >= 0 && right.low >= 0 => {
                less(facts).map(Finding::Truth)
            }
            Op::Compare(Compare::Equal) => (facts.at_most(a, b, -1) || facts.at_most(b, a, -1))
                .then_some(Finding::Truth(false)),
            Op::ZeroExtend | Op::SignExtend | Op::Truncate => {
                let value = if inst.op == Op::ZeroExtend { left.unsigned(from) } else { left };
                if value.fits(ty) {
                    facts.assume_within(result.into(), value);
                }
                self.widening(inst.op, a, ty)
            }
            Op::BigFits => left.fits(Type::I32).then_some(Finding::Truth(true)),
            _ => None,
        }
    }

    /// What becomes of `op`, which takes `narrow` to type `ty`, if it extends a sign.
    fn widening(&self, op: Op, narrow: Value, ty: Type) -> Option<Finding> {
        if op != Op::SignExtend {
            return None;
        }
        if let Some((_, inst)) = self.definitions[narrow.var()?]
            && inst.op == Op::Truncate
            && self.function.type_of(inst.args[0], self.tables) == ty
            && self.facts.interval(inst.args[0]).fits(self.function.type_of(narrow, self.tables))
        {
            return Some(Finding::Same(inst.args[0]));
        }
        (self.facts.interval(narrow).low >= 0).then_some(Finding::Cheaper(Op::ZeroExtend))
    }
}
