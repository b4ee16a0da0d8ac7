//! Keeps long-lived variables in arrays, in a function where hundreds are live at once.
//!
//! The code generator's work, and the tables of roots, grow with the number of live variables times
//! the length of the code. That is quadratic for a machine-written `a :: b :: …` of computed elements,
//! or for thousands of `let`s whose variables are all used at the end. Here each such variable is
//! stored once and loaded for each distant use, so that only one array for each type stays live.
//!
//! Runs late, since other passes would undo it.

use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::cfg::{self, Cfg};
use crate::{Args, Block, Function, Inst, Op, Program, Tables, Type, Value, Var};

/// A function is left alone while the lengths of its variables' lives come to no more than this,
/// and this much for each instruction.
const ALLOWANCE: usize = 500_000;
const ALLOWANCE_PER_INST: usize = 200;

/// A use within this many instructions of the definition takes the variable itself.
const NEAR: usize = 64;
/// A load serves the uses among this many instructions after it.
const SHARING: usize = 4;

/// Positions count the parameters, each instruction and the exit of each block in turn.
#[derive(Clone, Copy, Default)]
struct Life {
    start: usize,
    /// The last use. A loop may keep the variable alive for longer.
    end: usize,
}

/// The array for the variables of one type.
struct Stash {
    array: Var,
    length: i64,
    /// Where it is made: the last block that dominates all their definitions.
    home: Block,
}

pub fn stash_variables(program: &mut Program) {
    for function in program.functions.values_mut() {
        let (lives, positions) = lives(function);
        let total: usize = lives.values().map(|life| life.end - life.start).sum();
        if total > ALLOWANCE + ALLOWANCE_PER_INST * positions {
            let tables = &mut program.tables;
            let (stashes, slots) = Default::default();
            let mut rewriter = Rewriter { function, tables, lives, stashes, slots, position: 0 };
            rewriter.assign_slots();
            rewriter.rewrite();
        }
    }
}

/// The life of each variable, and the number of positions.
fn lives(function: &Function) -> (SecondaryMap<Var, Life>, usize) {
    let mut lives = SecondaryMap::with_capacity(function.vars.len());
    let mut position = 0;
    let mut step = |used: &[Value], defined: &[Var]| {
        defined.iter().for_each(|&var| lives[var] = Life { start: position, end: position });
        used.iter().filter_map(|value| value.var()).for_each(|var| lives[var].end = position);
        position += 1;
    };
    for data in function.blocks.values() {
        step(&[], &data.params);
        data.insts.iter().for_each(|inst| step(&inst.args, inst.result.as_slice()));
        step(data.exit.operands(), &[]);
    }
    (lives, position)
}

struct Rewriter<'a> {
    function: &'a mut Function,
    tables: &'a mut Tables,
    lives: SecondaryMap<Var, Life>,
    stashes: IndexMap<Type, Stash, FxBuildHasher>,
    /// The array and the index of each variable that has a distant use.
    slots: FxHashMap<Var, [Value; 2]>,
    position: usize,
}

impl Rewriter<'_> {
    fn assign_slots(&mut self) {
        let cfg = Cfg::new(self.function);
        let Function { blocks, vars, .. } = self.function;
        for (block, data) in blocks.iter() {
            let is_long = |&var: &Var| self.lives[var].end - self.lives[var].start > NEAR;
            for var in data.definitions().filter(is_long) {
                let ty = vars[var];
                let stash = self.stashes.entry(ty).or_insert_with(|| {
                    let array = vars.push(Type::Array(self.tables.shape(&[ty])));
                    Stash { array, length: 0, home: block }
                });
                let index = self.tables.int(Type::I64, stash.length);
                self.slots.insert(var, [stash.array.into(), index]);
                stash.length += 1;
                stash.home = cfg.meet(stash.home, block);
            }
        }
        // A type's only variable is no more trouble than its array would be.
        self.stashes.retain(|_, stash| stash.length > 1);
        self.slots.retain(|&var, _| self.stashes.contains_key(&vars[var]));
    }

    fn rewrite(&mut self) {
        let mut allocations: SecondaryMap<Block, Vec<Inst>> = SecondaryMap::new();
        for &Stash { array, length, home } in self.stashes.values() {
            let args = Args::from_elem(self.tables.int(Type::I64, length), 1);
            allocations[home].push(Inst { result: Some(array), op: Op::ArrayNew, args });
        }
        let in_cycles = cfg::in_cycles(self.function);
        for block in self.function.blocks.keys() {
            let data = &mut self.function.blocks[block];
            let insts = std::mem::replace(&mut data.insts, std::mem::take(&mut allocations[block]));
            let (params, mut exit) = (data.params.clone(), std::mem::take(&mut data.exit));
            let runs_once = !in_cycles[block.index()];
            self.store(block, &params);
            for mut inst in insts {
                self.load(block, &mut inst.args, runs_once);
                let result = inst.result;
                self.function.blocks[block].insts.push(inst);
                self.store(block, result.as_slice());
            }
            self.load(block, exit.operands_mut(), runs_once);
            self.function.blocks[block].exit = exit;
            self.position += 1;
        }
    }

    /// Stores those of the variables just defined that have slots, and moves to the next position.
    fn store(&mut self, block: Block, defined: &[Var]) {
        for &var in defined {
            if let Some(&[array, index]) = self.slots.get(&var) {
                let args = [array, index, var.into()];
                self.function.append_effect(block, Op::ArraySet { field: 0 }, &args);
            }
        }
        self.position += 1;
    }

    /// Loads the operands that are far from their definitions. A last use empties the slot, so that
    /// the array does not keep the value alive.
    fn load(&mut self, block: Block, operands: &mut [Value], runs_once: bool) {
        let mut dead = Vec::new();
        for operand in operands {
            let Some(var) = operand.var() else { continue };
            let (life, ty) = (self.lives[var], self.function.vars[var]);
            let Some(slot) = self.slots.get(&var).filter(|_| self.position - life.start > NEAR)
            else {
                continue;
            };
            let get = Op::ArrayGet { field: 0, frozen: false };
            // An operation and its test for overflow are one instruction if they share operands.
            let mut recent = self.function.blocks[block].insts.iter().rev().take(SHARING);
            *operand = match recent.find(|inst| inst.op == get && inst.args[..] == slot[..]) {
                Some(&Inst { result: Some(loaded), .. }) => loaded.into(),
                _ => self.function.append(block, get, slot, ty),
            };
            if runs_once && life.end == self.position && !ty.is_scalar() {
                dead.push([slot[0], slot[1], self.tables.undefined(ty)]);
            }
        }
        for args in dead {
            self.function.append_effect(block, Op::ArraySet { field: 0 }, &args);
        }
    }
}
