//! References that never leave their function become variables.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::opt::rename::Renaming;
use crate::opt::repair::{Definitions, Repair};
use crate::{Block, Function, Inst, Op, Shape, Tables, Type, Value, Var, Vars};

/// Each field gets a parameter at every join in its life. Past this many fields times blocks, and
/// this many for each block, only the cells that live for at most `SHORT_LIFE` blocks are promoted.
const ALLOWANCE: usize = 200_000;
const ALLOWANCE_PER_BLOCK: usize = 30;
const SHORT_LIFE: usize = 64;

/// Takes a sorted function. Says whether there were any.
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

/// A name for each field of each cell that is to be promoted.
fn name_fields(function: &mut Function, tables: &Tables) -> FxHashMap<Var, Vars> {
    let mut cells = local_cells(function);
    let work: usize = cells.iter().map(|cell| cell.life * tables[cell.shape].len()).sum();
    if work > ALLOWANCE + ALLOWANCE_PER_BLOCK * function.blocks.len() {
        cells.retain(|cell| cell.life <= SHORT_LIFE);
    }
    let mut names = |shape: Shape| tables[shape].iter().map(|&ty| function.vars.push(ty)).collect();
    cells.into_iter().map(|cell| (cell.var, names(cell.shape))).collect()
}

/// One that is only read and written.
struct LocalCell {
    var: Var,
    shape: Shape,
    /// The number of blocks from its making to its last use.
    life: usize,
}

fn local_cells(function: &Function) -> Vec<LocalCell> {
    let mut made = Vec::new();
    for (block, data) in &function.blocks {
        let cells = data.insts.iter().filter(|inst| inst.op == Op::CellNew);
        made.extend(cells.filter_map(|inst| Some((inst.result?, block))));
    }
    if made.is_empty() {
        return Vec::new();
    }
    let mut escapes: SecondaryMap<Var, bool> = SecondaryMap::new();
    let mut last_use: SecondaryMap<Var, usize> = SecondaryMap::new();
    for (block, data) in &function.blocks {
        let stored = data.insts.iter().flat_map(Inst::stored_operands);
        stored.chain(data.exit.operands()).filter_map(|v| v.var()).for_each(|v| escapes[v] = true);
        data.operands().filter_map(|v| v.var()).for_each(|v| last_use[v] = block.index());
    }
    let local = |(var, block): (Var, Block)| match function.vars[var] {
        Type::Cell(shape) if !escapes[var] => {
            Some(LocalCell { var, shape, life: last_use[var].saturating_sub(block.index()) })
        }
        _ => None,
    };
    made.into_iter().filter_map(local).collect()
}
