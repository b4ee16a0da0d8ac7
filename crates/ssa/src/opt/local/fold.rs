//! One sweep over a function, with all that the blocks before have shown: constant folding, common
//! subexpressions, redundant loads, and tests whose outcome is known.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::memory::{Memory, Place, Places};
use crate::cfg::Cfg;
use crate::evaluate::evaluate;
use crate::loops::Loops;
use crate::opt::fact_log::FactLog;
use crate::opt::rename::Renaming;
use crate::{
    Block, Compare, Con, Const, Effect, Exit, Function, Inst, Op, Tables, Type, Value, Var,
};

/// How many of the latest facts about a variable are searched.
const FACTS_SEARCHED: usize = 8;

#[derive(Clone, Copy, Default)]
pub struct Outcome {
    pub changed: bool,
    /// The graph has changed, so another sweep may find more.
    pub again: bool,
}

/// What a test has shown of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fact {
    Is(Const),
    Built(Con),
}

#[derive(Clone, Copy, Default)]
enum Origin {
    #[default]
    Unknown,
    Inst(Block, u32),
    /// A parameter that every jump passes a value whose fields are known.
    Joined(Block, u32, Con),
}

type Key = (Op, Type, [Option<Value>; 3]);

pub struct Folder<'a> {
    pub function: &'a mut Function,
    pub tables: &'a mut Tables,
    pub cfg: Cfg,
    pub block: Block,
    pub outcome: Outcome,
    pub renaming: Renaming,
    origins: SecondaryMap<Var, Origin>,
    computed: FxHashMap<Key, (Block, Value)>,
    facts: FactLog<Fact>,
    /// What holds on the one edge into a block.
    pub on_entry: SecondaryMap<Block, Option<(Var, Fact)>>,
    pub reached: Vec<bool>,
    memory: Memory,
    memory_at_end: Vec<Memory>,
    /// For the header of each loop, what the loop writes. Computed when first needed.
    loop_writes: Option<SecondaryMap<Block, Places>>,
}

/// Takes a sorted function. Unless it is unchanged, it needs tidying afterwards.
pub fn fold(function: &mut Function, tables: &mut Tables) -> Outcome {
    let count = function.blocks.len();
    let mut folder = Folder {
        cfg: Cfg::new(function),
        block: function.entry,
        computed: FxHashMap::with_capacity_and_hasher(function.vars.len(), Default::default()),
        function,
        tables,
        outcome: Outcome::default(),
        renaming: Renaming::default(),
        origins: SecondaryMap::new(),
        facts: FactLog::new(),
        on_entry: SecondaryMap::new(),
        reached: vec![false; count],
        memory: Memory::default(),
        memory_at_end: vec![Memory::default(); count],
        loop_writes: None,
    };
    folder.reached[0] = true;
    (0..count).for_each(|block| folder.fold_block(Block::new(block)));
    folder.thread();
    folder.outcome
}

impl Folder<'_> {
    fn fold_block(&mut self, block: Block) {
        self.block = block;
        // A cycle with several entries may yet be entered from a later block.
        let sideways = |&pred: &Block| pred > block && !self.cfg.dominates(block, pred);
        let entered_sideways = self.cfg.preds[block].iter().any(sideways);
        if !self.reached[block.index()] && !entered_sideways {
            self.function.blocks[block].exit = Exit::Unreachable;
            return;
        }
        self.reached[block.index()] = true;
        self.memory = if entered_sideways { Memory::default() } else { self.memory_at_start() };
        self.join_params();
        if let Some((var, fact)) = self.on_entry[block] {
            self.assume(var, fact);
        }

        let insts = std::mem::take(&mut self.function.blocks[block].insts);
        self.function.blocks[block].insts.reserve(insts.len());
        for mut inst in insts {
            for arg in &mut inst.args {
                *arg = self.renaming.get(*arg);
            }
            self.fold_inst(inst);
        }
        self.fold_exit();
        let exit = &self.function.blocks[block].exit;
        exit.for_each_successor(|next| self.reached[next.index()] = true);
        self.memory.forget(Places::written_by_exit(exit));
        self.memory_at_end[block.index()] = std::mem::take(&mut self.memory);
    }

    /// The earlier blocks that still lead to `block`.
    pub fn live_preds(&self, block: Block) -> impl Iterator<Item = Block> {
        let live = move |pred: &Block| *pred < block && self.reached[pred.index()];
        self.cfg.preds[block].iter().copied().filter(live)
    }

    fn memory_at_start(&mut self) -> Memory {
        let mut ends = self.live_preds(self.block).map(|pred| &self.memory_at_end[pred.index()]);
        let mut memory = ends.next().cloned().unwrap_or_default();
        ends.for_each(|other| memory.intersect(other));
        if self.cfg.is_reentered(self.block) && !memory.is_empty() {
            if self.loop_writes.is_none() {
                self.loop_writes = Some(self.find_loop_writes());
            }
            self.loop_writes.iter().for_each(|writes| memory.forget(writes[self.block]));
        }
        memory
    }

    /// It holds for the loops that start at the current block or later, which are still untouched.
    fn find_loop_writes(&self) -> SecondaryMap<Block, Places> {
        let loops = Loops::new(self.function, &self.cfg);
        let mut writes: SecondaryMap<Block, Places> = SecondaryMap::new();
        for (block, data) in &self.function.blocks {
            let Some(header) = loops.innermost(block) else { continue };
            writes[header].add(Places::written_by_exit(&data.exit));
            for inst in &data.insts {
                writes[header].add(Places::written_by(inst, self.function, self.tables));
            }
        }
        for &header in &loops.headers {
            let inner = writes[header];
            loops.parent(header).into_iter().for_each(|outer| writes[outer].add(inner));
        }
        writes
    }

    /// Learns what all the jumps to the current block agree on.
    fn join_params(&mut self) {
        let block = self.block;
        if self.cfg.preds[block].len() < 2 || self.cfg.is_reentered(block) {
            return;
        }
        for index in 0..self.function.blocks[block].params.len() {
            self.join_param(block, index);
        }
    }

    fn join_param(&mut self, block: Block, index: usize) {
        let param = self.function.blocks[block].params[index];
        let args = || self.live_preds(block).map(|pred| self.function.jump_args(pred)[index]);
        let Some(first) = args().next() else { return };
        if args().all(|arg| arg == first) {
            self.renaming.set(param, first);
            self.outcome.changed = true;
        } else if let Some(con) = self.builder(first)
            && args().all(|arg| self.builder(arg) == Some(con))
        {
            self.origins[param] = Origin::Joined(block, index as u32, con);
        }
    }

    /// The constructor of a value whose fields are at hand.
    fn builder(&self, value: Value) -> Option<Con> {
        let Value::Var(var) = value else { return Some(self.tables.construction(value)?.0) };
        match (self.origins[var], self.definition(value)) {
            (Origin::Joined(_, _, con), _) | (_, Some((Op::Construct(con), _))) => Some(con),
            _ => None,
        }
    }

    /// A field of a value, if it is at hand. That of a parameter becomes a parameter too.
    pub fn known_field(&mut self, value: Value, con: Con, field: u32) -> Option<Value> {
        let ty = self.tables.cons[con].fields[field as usize];
        if self.builder(value)? != con {
            return Some(self.tables.undefined(ty));
        }
        let Value::Var(var) = value else {
            return Some(self.tables.construction(value)?.1[field as usize].into());
        };
        let Origin::Joined(block, index, _) = self.origins[var] else {
            return Some(self.definition(value)?.1[field as usize]);
        };
        let key = (Op::Field(con, field), ty, [Some(value), None, None]);
        if let Some(&(_, known)) = self.computed.get(&key) {
            return Some(known);
        }
        for pred in self.live_preds(block).collect::<Vec<Block>>() {
            let arg = self.function.jump_args(pred)[index as usize];
            let part = self.known_field(arg, con, field).expect("each jump passes known fields");
            self.function.push_jump_arg(pred, part);
        }
        let param = self.function.add_param(block, ty);
        self.join_param(block, self.function.blocks[block].params.len() - 1);
        let known = self.renaming.get(param.into());
        self.computed.insert(key, (block, known));
        self.outcome.again = true;
        Some(known)
    }

    /// The instruction that computes `value`.
    pub fn definition(&self, value: Value) -> Option<(Op, &[Value])> {
        let Origin::Inst(block, index) = self.origins[value.var()?] else { return None };
        let inst = &self.function.blocks[block].insts[index as usize];
        Some((inst.op, &inst.args))
    }

    fn assume(&mut self, var: Var, fact: Fact) {
        self.facts.add(var, self.block, fact);
        if let Fact::Is(truth) = fact
            && let Some((Op::Compare(Compare::Equal), &[Value::Var(var), other])) =
                self.definition(var.into())
            && self.tables.scalar(truth.into()) == Some(1)
            && let Some(constant) = other.constant().filter(|_| self.tables.scalar(other).is_some())
        {
            self.assume(var, Fact::Is(constant));
        }
    }

    /// What is known of `value` in `block`.
    pub fn known(&self, value: Value, block: Block) -> Option<Fact> {
        if let Some(con) = self.builder(value) {
            return Some(Fact::Built(con));
        }
        let var = match value {
            Value::Var(var) => var,
            Value::Const(constant) => return Some(Fact::Is(constant)),
        };
        self.facts.about(var, block, &self.cfg, FACTS_SEARCHED).next()
    }

    /// `value`, or the constant that it is known to be in `block`.
    pub fn narrowed(&self, value: Value, block: Block) -> Value {
        let tested = value.var().filter(|&var| self.facts.mentions(var));
        match tested.and_then(|_| self.known(value, block)) {
            Some(Fact::Is(constant)) => constant.into(),
            _ => value,
        }
    }

    fn fold_inst(&mut self, mut inst: Inst) {
        let place = Place::new(inst.op, &inst.args, self.function, self.tables);
        let known = match (place, inst.result) {
            (Some(place), Some(_)) => self.memory.get(place),
            (None, Some(result)) if inst.op.effect(self.tables) == Effect::Pure => {
                if !matches!(inst.op, Op::Construct(_)) {
                    inst.args.iter_mut().for_each(|arg| *arg = self.narrowed(*arg, self.block));
                }
                self.reduce(inst.op, &inst.args, self.function.vars[result])
            }
            _ => None,
        };
        // A load through a bit cast may find a value of another type.
        if let (Some(result), Some(value)) = (inst.result, known)
            && self.function.type_of(value, self.tables) == self.function.vars[result]
        {
            self.renaming.set(result, value);
            self.outcome.changed = true;
            return;
        }
        match (place, inst.result) {
            (Some(place), Some(result)) => self.memory.learn(place, result.into()),
            (Some(place), None) => self.memory.store(place, inst.args[inst.args.len() - 1]),
            (None, _) => self.memory.forget(Places::written_by(&inst, self.function, self.tables)),
        }
        self.keep(inst);
    }

    /// A value that stands for a pure operation, and makes it needless.
    fn reduce(&mut self, op: Op, args: &[Value], ty: Type) -> Option<Value> {
        evaluate(self.tables, op, args, ty).or_else(|| self.rewrite(op, args, ty)).or_else(|| {
            let &(home, value) = self.computed.get(&key(op, args, ty, self.tables)?)?;
            self.cfg.dominates(home, self.block).then_some(value)
        })
    }

    fn keep(&mut self, inst: Inst) {
        let insts = &mut self.function.blocks[self.block].insts;
        if let Some(result) = inst.result {
            self.origins[result] = Origin::Inst(self.block, insts.len() as u32);
            if let Some(key) = key(inst.op, &inst.args, self.function.vars[result], self.tables) {
                self.computed.insert(key, (self.block, result.into()));
            }
        }
        insts.push(inst);
    }

    /// The result of a pure operation, computed here unless it is known.
    pub fn emit(&mut self, op: Op, args: &[Value], ty: Type) -> Value {
        self.reduce(op, args, ty).unwrap_or_else(|| {
            let result = self.function.vars.push(ty);
            self.keep(Inst { result: Some(result), op, args: args.into() });
            result.into()
        })
    }
}

/// Allocations are not shared, since that would keep objects alive.
fn key(op: Op, args: &[Value], ty: Type, tables: &Tables) -> Option<Key> {
    let shared =
        op.effect(tables) == Effect::Pure && !matches!(op, Op::Construct(_) | Op::CellGet { .. });
    (shared && args.len() <= 3).then(|| (op, ty, [0, 1, 2].map(|index| args.get(index).copied())))
}
