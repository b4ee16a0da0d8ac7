//! Entering and leaving blocks.

use std::ops::RangeInclusive;

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use korma_runtime::abi::WIDE_TAG_SHIFT;
use korma_ssa::{Block, BlockData, Con, Exit, Inst, Op, Type, Value, Var};

use super::saving::State;
use super::{Emitter, Role, Site, Values};
use crate::layout::{Form, Tagging};

const UNREACHABLE: ir::TrapCode = ir::TrapCode::unwrap_user(1);
const CHECK: ir::TrapCode = ir::TrapCode::unwrap_user(2);

/// Up to this many cases are tested one by one.
const FEW_CASES: usize = 3;
/// A jump table has at most this many entries for each case.
const SPARSENESS: usize = 8;

/// A way into a block, whose jump is written once all the ways are known.
#[derive(Clone)]
pub struct Edge {
    /// It lacks its last instruction.
    from: ir::Block,
    args: Values,
    /// Of the variables that are live in the target.
    pub state: State,
    pub cold: bool,
}

type Cases = [(u64, ir::Block)];

impl Emitter<'_> {
    /// Joins the ways into the present block. False if there are none: it has become a [`Role::Check`].
    pub(super) fn enter_block(&mut self) -> bool {
        let (function, flow) = (self.function, self.flow);
        let params = &function.blocks[self.block].params;
        let mut edges = std::mem::take(&mut self.edges[self.block]);
        let heads = flow.loops.get(&self.block);
        let args = if edges.is_empty() {
            return false;
        } else if edges.len() == 1 && heads.is_none() {
            let edge = edges.remove(0);
            self.resume(edge.from);
            self.state = edge.state;
            edge.args
        } else {
            let block = self.new_block(flow.cold[self.block]);
            let types = params.iter().map(|&param| self.layouts.machine_type(function.vars[param]));
            let types: Vec<ir::Type> = types.collect();
            let args = types.into_iter().map(|ty| self.add_param(block, ty)).collect();
            let agreed = self.agree(&edges, block, heads);
            for edge in edges {
                self.resume(edge.from);
                self.state = edge.state;
                self.conform(&agreed, block, edge.args);
            }
            if heads.is_some() {
                self.headers.insert(self.block, (block, agreed.clone()));
            }
            self.resume(block);
            self.state = agreed;
            args
        };
        params.iter().zip(args).for_each(|(&param, value)| self.define(param, value));
        true
    }

    pub(super) fn add_edge(&mut self, from: ir::Block, target: Block, args: Values) {
        let state = self.state.narrowed(&self.flow.live[target]);
        self.edges[target].push(Edge { from, args, state, cold: self.flow.cold[self.block] });
    }

    pub(super) fn current_block(&self) -> ir::Block {
        self.cursor.current_block().expect("a block is open")
    }

    /// The start of a block that has no parameters, and that only the present exit leads to.
    fn target(&mut self, target: Block) -> ir::Block {
        let block = self.new_block(self.flow.cold[target]);
        self.add_edge(block, target, Values::new());
        block
    }

    pub(super) fn exit(&mut self, exit: &Exit) {
        match *exit {
            Exit::Jump(target, ref args) => self.jump_to(target, args),
            Exit::Branch { test, yes, no } => {
                let test = self.value(test);
                self.branch(test, yes, no);
            }
            Exit::Switch { subject, ref cases, default } => {
                let subject = self.value(subject);
                self.switch(subject, cases, default);
            }
            Exit::Case { subject, ref cases, default } => self.case(subject, cases, default),
            Exit::Call { callee, ref args, next, handler } => {
                self.call(callee, args, next, handler)
            }
            Exit::TailCall { callee, ref args } => self.tail_call(callee, args),
            Exit::Return(ref results) => self.return_results(results),
            Exit::Raise(packet) => self.raise(packet),
            Exit::Unreachable => self.unreachable(),
        }
    }

    pub(super) fn unreachable(&mut self) {
        self.ins().trap(UNREACHABLE);
    }

    fn jump_to(&mut self, target: Block, args: &[Value]) {
        for (arg, &param) in args.iter().zip(&self.function.blocks[target].params) {
            if arg.var().is_some_and(|var| self.caught.contains(&var)) {
                self.caught.insert(param);
            }
        }
        let args = self.all_values(args);
        match self.headers.remove(&target) {
            Some((block, agreed)) => {
                self.conform(&agreed, block, args);
                self.headers.insert(target, (block, agreed));
            }
            None => self.add_edge(self.current_block(), target, args),
        }
    }

    /// The packet that `block` raises, if it is constant and the block does nothing else.
    fn raised_constant(&self, block: Block) -> Option<u64> {
        match &self.function.blocks[block] {
            BlockData { exit: Exit::Raise(packet), insts, .. } if insts.is_empty() => {
                self.bits_of(*packet)
            }
            _ => None,
        }
    }

    /// The result of an `Overflows` whose only use is the branch that ends the present block.
    pub(super) fn branched_overflow(&self) -> Option<Var> {
        let data = &self.function.blocks[self.block];
        let Exit::Branch { test: Value::Var(test), .. } = data.exit else { return None };
        let defines =
            |inst: &Inst| inst.result == Some(test) && matches!(inst.op, Op::Overflows(_));
        let sole = self.flow.uses[test] == 1 && data.insts.iter().rev().take(4).any(defines);
        sole.then_some(test)
    }

    /// Cranelift falls through to the second target, and keeps invariants out of a loop only if that
    /// is the one that stays in it.
    fn branch(&mut self, mut test: ir::Value, mut yes: Block, mut no: Block) {
        if self.raised_constant(no).is_some() && self.raised_constant(yes).is_none() {
            (test, yes, no) = (self.negate(test), no, yes);
        }
        let on_overflow = self.branched_overflow().is_some();
        if let Some(packet) = self.raised_constant(yes) {
            let span = self.function.blocks[yes].span;
            self.begin(Site { span, ..self.site(Role::Check { packet, on_overflow }) });
            self.ins().trapnz(test, CHECK);
            self.begin_plain();
            return self.add_edge(self.current_block(), no, Values::new());
        }
        let likelihood = |block| (!self.flow.cold[block], self.flow.depth[block]);
        if likelihood(yes) > likelihood(no) {
            (test, yes, no) = (self.negate(test), no, yes);
        }
        let (yes, no) = (self.target(yes), self.target(no));
        self.begin(self.site(Role::Branch { on_overflow }));
        self.ins().brif(test, yes, &[], no, &[]);
        self.begin_plain();
    }

    fn case(&mut self, subject: Value, cases: &[(Con, Block)], default: Option<Block>) {
        let Type::Data(data) = self.type_of(subject) else { panic!("a case is on a datatype") };
        let word = self.value(subject);
        let layouts = self.layouts;
        let is_nullary = |con| matches!(layouts.con(con).form, Form::Nullary);

        // The last case needs no test. Best that it is one with fields, whose test is the dearer.
        let mut cases = cases.to_vec();
        cases.sort_by_key(|&(con, _)| layouts.con(con).number);
        // A lone constructor has no tag to test, so a default that nothing reaches must go.
        let cons = &self.tables.datas[data].cons;
        let default = default.filter(|_| cases.len() < cons.len());
        let Some(default) = default.or_else(|| Some(cases.pop()?.1)) else {
            return self.unreachable();
        };
        if let ([(con, block)], &[first, second]) = (&cases[..], &cons[..])
            && let other = if *con == first { second } else { first }
            && is_nullary(other)
        {
            return self.switch(word, &[(layouts.con(other).tag, default)], *block);
        }
        if cases.len() <= FEW_CASES && cases.iter().all(|&(con, _)| is_nullary(con)) {
            let cases = cases.iter().map(|&(con, block)| (layouts.con(con).tag, block));
            return self.switch(word, &Vec::from_iter(cases), default);
        }

        let number = match layouts.tagging(data) {
            Tagging::Enumeration => word,
            Tagging::Narrow => {
                let low = self.ins().ireduce(types::I32, word);
                self.ins().band_imm_u(low, 7)
            }
            Tagging::Wide => {
                let high = self.ins().ushr_imm_u(word, i64::from(WIDE_TAG_SHIFT));
                self.ins().ireduce(types::I32, high)
            }
            Tagging::Giant => {
                let rotated = self.ins().rotr_imm_u(word, i64::from(WIDE_TAG_SHIFT));
                self.ins().band_imm_u(rotated, (8 << (64 - WIDE_TAG_SHIFT)) - 1)
            }
        };
        let cases = cases.iter().map(|&(con, block)| (layouts.con(con).number.into(), block));
        let cases = Vec::from_iter(cases);
        if cases.len() > FEW_CASES && cons.len() <= SPARSENESS * cases.len() {
            let (cases, default) = (self.targets(&cases), self.target(default));
            return self.jump_table(number, 0..=cons.len() as u64 - 1, &cases, default, true);
        }
        self.switch(number, &cases, default);
    }

    fn equals(&mut self, subject: ir::Value, key: u64) -> ir::Value {
        let key = self.constant(self.machine_type_of(subject), key);
        self.ins().icmp(IntCC::Equal, subject, key)
    }

    fn switch(&mut self, subject: ir::Value, cases: &[(u64, Block)], default: Block) {
        if let [(key, block)] = *cases {
            let test = self.equals(subject, key);
            return self.branch(test, block, default);
        }
        let (cases, default) = (self.targets(cases), self.target(default));
        self.search(subject, &cases, default);
    }

    fn targets(&mut self, cases: &[(u64, Block)]) -> Vec<(u64, ir::Block)> {
        let mut cases: Vec<_> =
            cases.iter().map(|&(key, block)| (key, self.target(block))).collect();
        cases.sort_by_key(|&(key, _)| key);
        cases
    }

    /// By a table where the keys are dense, and otherwise by halving.
    fn search(&mut self, subject: ir::Value, cases: &Cases, default: ir::Block) {
        if cases.len() <= FEW_CASES {
            for &(key, block) in cases {
                let test = self.equals(subject, key);
                self.leave_if(test, block);
            }
            return self.jump(default, &[]);
        }
        let (low, high) = (cases[0].0, cases[cases.len() - 1].0);
        if high - low < (SPARSENESS * cases.len()) as u64 {
            let low = if low < SPARSENESS as u64 { 0 } else { low };
            return self.jump_table(subject, low..=high, cases, default, false);
        }
        let (lower, upper) = cases.split_at(cases.len() / 2);
        let pivot = self.constant(self.machine_type_of(subject), upper[0].0);
        let test = self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, subject, pivot);
        let above = self.continuation();
        self.leave_if(test, above);
        self.search(subject, lower, default);
        self.resume(above);
        self.search(subject, upper, default);
    }

    /// `total`: the subject is always one of `keys`.
    fn jump_table(
        &mut self,
        subject: ir::Value,
        keys: RangeInclusive<u64>,
        cases: &Cases,
        default: ir::Block,
        total: bool,
    ) {
        let low = *keys.start();
        let mut targets: Vec<ir::Block> = keys.map(|_| default).collect();
        cases.iter().for_each(|&(key, block)| targets[(key - low) as usize] = block);

        let wide = self.machine_type_of(subject) == types::I64;
        let index = if wide { subject } else { self.resize(subject, types::I32) };
        let index = self.plus(index, (low as i64).wrapping_neg());
        if wide && !total {
            let beyond = self.ins().icmp_imm_u(
                IntCC::UnsignedGreaterThanOrEqual,
                index,
                targets.len() as i64,
            );
            self.leave_if(beyond, default);
        }
        let index = self.resize(index, types::I32);
        let dfg = &mut self.cursor.func.dfg;
        let targets: Vec<_> = targets.into_iter().map(|block| dfg.block_call(block, &[])).collect();
        let table = ir::JumpTableData::new(dfg.block_call(default, &[]), &targets);
        let table = self.cursor.func.create_jump_table(table);
        self.begin(self.site(Role::Table { total, entries: targets.len() as u32 + 1 }));
        self.ins().br_table(index, table);
        self.begin_plain();
    }
}
