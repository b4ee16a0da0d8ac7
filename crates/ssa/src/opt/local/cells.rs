//! References that never leave their function become variables.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::opt::rename::Renaming;
use crate::opt::repair::{Definitions, Repair};
use crate::{Function, Inst, Op, Tables, Type, Value, Var, Vars};

/// Says whether there were any.
pub fn promote(function: &mut Function, tables: &mut Tables) -> bool {
    let names = name_fields(function, tables);
    if names.is_empty() {
        return false;
    }
    // The names of the fields that an instruction writes, with their values; or of the one it reads.
    let fields = |inst: &Inst| match inst.op {
        Op::CellNew => Some((&names.get(&inst.result?)?[..], 0)),
        Op::CellGet { field, .. } | Op::CellSet { field } => {
            Some((&names.get(&inst.args[0].var()?)?[field as usize..=field as usize], 1))
        }
        _ => None,
    };

    let (mut definitions, mut renaming) = (Definitions::default(), Renaming::default());
    let mut open_reads = Vec::new();
    let mut current: FxHashMap<Var, Value> = FxHashMap::default();
    for (block, data) in &mut function.blocks {
        current.clear();
        data.insts.retain(|inst| {
            let Some((names, first_value)) = fields(inst) else { return true };
            current.extend(names.iter().copied().zip(inst.args[first_value..].iter().copied()));
            if let (Op::CellGet { .. }, Some(result)) = (inst.op, inst.result) {
                match current.get(&names[0]) {
                    Some(&value) => renaming.set(result, value),
                    None => open_reads.push((result, names[0], block)),
                }
            }
            false
        });
        current.iter().for_each(|(&name, &value)| definitions.set(name, block, value));
    }
    let mut repair = Repair::new(function, definitions);
    for (result, name, block) in open_reads {
        renaming.set(result, repair.read(function, tables, name, block));
    }
    repair.finish(function, tables);
    renaming.apply(function);
    true
}

/// A name for each field of each cell that is only read and written.
fn name_fields(function: &mut Function, tables: &Tables) -> FxHashMap<Var, Vars> {
    let insts = function.blocks.values().flat_map(|data| &data.insts);
    let made = insts.filter(|inst| inst.op == Op::CellNew).filter_map(|inst| inst.result);
    let cells: Vec<Var> = made.collect();
    let mut names = FxHashMap::default();
    if cells.is_empty() {
        return names;
    }
    let mut escapes: SecondaryMap<Var, bool> = SecondaryMap::new();
    for data in function.blocks.values() {
        let stored = data.insts.iter().flat_map(Inst::stored_operands);
        stored.chain(data.exit.operands()).filter_map(|v| v.var()).for_each(|v| escapes[v] = true);
    }
    for cell in cells.into_iter().filter(|&cell| !escapes[cell]) {
        if let Type::Cell(shape) = function.vars[cell] {
            names.insert(cell, tables[shape].iter().map(|&ty| function.vars.push(ty)).collect());
        }
    }
    names
}
