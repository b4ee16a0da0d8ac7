//! Restoring single assignment, where one name has come to have several definitions.
//!
//! A use looks backward for the definitions that reach it, as in Braun and others, "Simple and
//! Efficient Construction of Static Single Assignment Form". Each join on the way gets a parameter;
//! `tidy` removes those that were not needed.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::cfg::{self, Predecessors};
use crate::{Block, Function, Tables, Value, Var};

/// The values of names at the ends of blocks. A name is a variable, which gives it its type.
#[derive(Default)]
pub struct Definitions(FxHashMap<(Var, Block), Value>);

impl Definitions {
    pub fn set(&mut self, name: Var, block: Block, value: Value) {
        self.0.insert((name, block), value);
    }
}

pub struct Repair {
    preds: Predecessors,
    at_end: Definitions,
    at_start: FxHashMap<(Var, Block), Value>,
    /// Parameters that the jumps to their blocks do not pass yet.
    pending: Vec<(Var, Block)>,
}

impl Repair {
    pub fn new(function: &Function, at_end: Definitions) -> Repair {
        let preds = cfg::reachable_predecessors(function);
        Repair { preds, at_end, at_start: FxHashMap::default(), pending: Vec::new() }
    }

    /// The value of `name` where `block` starts.
    pub fn read(
        &mut self,
        f: &mut Function,
        tables: &mut Tables,
        name: Var,
        block: Block,
    ) -> Value {
        let mut top = block;
        let value = loop {
            if let Some(&value) = self.at_start.get(&(name, top)) {
                break value;
            }
            match self.preds[top][..] {
                [] => break tables.undefined(f.vars[name]),
                [pred] => match self.at_end.0.get(&(name, pred)) {
                    Some(&value) => break value,
                    None => top = pred,
                },
                _ => {
                    self.pending.push((name, top));
                    break f.add_param(top, f.vars[name]).into();
                }
            }
        };
        self.at_start.insert((name, top), value);
        self.at_start.insert((name, block), value);
        value
    }

    /// Makes the jumps pass the parameters that reading has added.
    pub fn finish(mut self, function: &mut Function, tables: &mut Tables) {
        let mut done = 0;
        while let Some(&(name, join)) = self.pending.get(done) {
            for pred in self.preds[join].clone() {
                let defined = self.at_end.0.get(&(name, pred)).copied();
                let value = defined.unwrap_or_else(|| self.read(function, tables, name, pred));
                function.push_jump_arg(pred, value);
            }
            done += 1;
        }
    }
}

/// Copies of blocks within their own function.
#[derive(Default)]
pub struct Copies {
    definitions: Definitions,
    /// The block that defines each variable that has been copied.
    homes: SecondaryMap<Var, Option<Block>>,
}

impl Copies {
    /// Copies `blocks`, which are in order and which the first of them dominates. The copies still
    /// lead where the originals do.
    pub fn copy(&mut self, function: &mut Function, blocks: &[Block]) -> Vec<Block> {
        let mut names: FxHashMap<Var, Var> = FxHashMap::default();
        let copy = |&block: &Block| {
            let (mut data, copy) = (function.blocks[block].clone(), function.blocks.next_key());
            let results = data.insts.iter_mut().filter_map(|inst| inst.result.as_mut());
            for var in data.params.iter_mut().chain(results) {
                let fresh = function.vars.push(function.vars[*var]);
                self.homes[*var] = Some(block);
                self.definitions.set(*var, block, (*var).into());
                self.definitions.set(*var, copy, fresh.into());
                names.insert(std::mem::replace(var, fresh), fresh);
            }
            for operand in data.operands_mut() {
                if let Some(&fresh) = operand.var().and_then(|var| names.get(&var)) {
                    *operand = fresh.into();
                }
            }
            function.blocks.push(data)
        };
        blocks.iter().map(copy).collect()
    }

    /// Once the copies are wired in, gives each use the definition that reaches it.
    pub fn finish(self, function: &mut Function, tables: &mut Tables) {
        restore_joins(function);
        let mut repair = Repair::new(function, self.definitions);
        for block in function.blocks.keys() {
            let stale = |value: Value| {
                value.var().filter(|&var| self.homes[var].is_some_and(|home| home != block))
            };
            let names: Vec<Var> = function.blocks[block].operands().filter_map(stale).collect();
            if names.is_empty() {
                continue;
            }
            let values: Vec<Value> =
                names.into_iter().map(|name| repair.read(function, tables, name, block)).collect();
            let operands = function.blocks[block].operands_mut().filter(|v| stale(**v).is_some());
            operands.zip(values).for_each(|(operand, value)| *operand = value);
        }
        repair.finish(function, tables);
    }
}

/// Puts a jump on each edge into a join that is not one.
fn restore_joins(function: &mut Function) {
    let mut edges = vec![0u32; function.blocks.len()];
    for data in function.blocks.values() {
        data.exit.for_each_successor(|next| edges[next.as_u32() as usize] += 1);
    }
    for block in function.blocks.keys() {
        let mut exit = std::mem::take(&mut function.blocks[block].exit);
        if !matches!(exit, crate::Exit::Jump(..)) {
            exit.for_each_successor_mut(|next| {
                if edges[next.as_u32() as usize] > 1 {
                    *next = function.add_forwarder(&function.param_types(*next), *next);
                }
            });
        }
        function.blocks[block].exit = exit;
    }
}
