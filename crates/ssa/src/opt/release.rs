//! Empties each top-level variable once no code that can still run mentions it.
//!
//! Such variables are static, so the collector would keep their values for the whole run. This walks
//! the program backwards along the blocks that every run goes through, and into the functions that
//! are called only from there. At each step it marks all the code that can be reached. A static cell
//! that is first met in a step is dead after it.
//!
//! Runs late: the passes before it take a top-level variable never to change.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::calls::CallGraph;
use crate::cfg::Cfg;
use crate::{Block, Const, ConstData, Exit, Func, Function, Inst, Op, Program, Shape, Type, Value};

/// Cells that are dead at one end of a block's instructions.
struct Release {
    func: Func,
    block: Block,
    is_at_start: bool,
    cells: Vec<Const>,
}

struct Walk<'a> {
    program: &'a Program,
    graph: CallGraph,
    /// The unmet cells that variables may hold, and that any use of such a variable may read.
    escaped: FxHashMap<Shape, Vec<Const>>,
    marked: SecondaryMap<Func, EntitySet<Block>>,
    met: EntitySet<Const>,
    /// The cells that the present step has met.
    found: Vec<Const>,
    releases: Vec<Release>,
}

pub fn release_statics(program: &mut Program) {
    let mut walk = Walk {
        program,
        graph: CallGraph::new(program),
        escaped: escaped_cells(program),
        marked: SecondaryMap::new(),
        met: EntitySet::new(),
        found: Vec::new(),
        releases: Vec::new(),
    };
    walk.function(program.main, None);
    for Release { func, block, is_at_start, cells } in walk.releases {
        let mut stores = Vec::new();
        for cell in cells {
            let ConstData::Cell(shape, _) = program.tables[cell] else { continue };
            let fields = (0..).zip(program.tables[shape].to_vec());
            for (field, ty) in fields.filter(|(_, ty)| !ty.is_scalar()) {
                let args = [cell.into(), program.tables.undefined(ty)][..].into();
                stores.push(Inst { result: None, op: Op::CellSet { field }, args });
            }
        }
        let insts = &mut program.functions[func].blocks[block].insts;
        let place = if is_at_start { 0 } else { insts.len() };
        insts.splice(place..place, stores);
    }
}

fn escaped_cells(program: &Program) -> FxHashMap<Shape, Vec<Const>> {
    let tables = &program.tables;
    let blocks = program.functions.values().flat_map(|function| function.blocks.values());
    let passed = blocks.flat_map(|data| {
        data.insts.iter().flat_map(Inst::stored_operands).chain(data.exit.operands())
    });
    let held = (0..tables.const_count()).flat_map(|index| match &tables[Const::new(index)] {
        ConstData::Construct(_, parts) => &parts[..],
        _ => &[],
    });
    let mut escaped: FxHashMap<Shape, Vec<Const>> = FxHashMap::default();
    for constant in passed.filter_map(|value| value.constant()).chain(held.copied()) {
        if let ConstData::Cell(shape, _) = tables[constant] {
            escaped.entry(shape).or_default().push(constant);
        }
    }
    escaped
}

/// The blocks that lead to the farthest return, or to the farthest block if there is no return, from
/// the last. Any other choice would be as correct.
fn spine(function: &Function) -> Vec<Block> {
    let cfg = Cfg::new(function);
    let mut depths: SecondaryMap<Block, usize> = SecondaryMap::new();
    function.blocks.keys().for_each(|block| depths[block] = depths[cfg.parent(block)] + 1);
    let last = function.blocks.iter().max_by_key(|&(block, data)| {
        (matches!(data.exit, Exit::Return(_) | Exit::TailCall { .. }), depths[block])
    });
    let above = |&block: &Block| (block != function.entry).then(|| cfg.parent(block));
    std::iter::successors(last.map(|last| last.0), above).collect()
}

impl Walk<'_> {
    /// All that can follow a call of `func` is marked, and `after` is a block of that.
    fn function(&mut self, func: Func, mut after: Option<(Func, Block)>) {
        let function = &self.program.functions[func];
        for block in spine(function) {
            let exit = &function.blocks[block].exit;
            exit.for_each_successor(|next| self.mark(func, next));
            self.release(after, true);
            if self.marked[func].contains(block) {
                continue;
            }
            match exit.call() {
                Some((callee, _)) if self.graph.sites[callee] == 1 => {
                    let next = if let Exit::Call { next, .. } = *exit {
                        Some((func, next))
                    } else {
                        after
                    };
                    self.function(callee, next);
                }
                Some((callee, _)) => self.mark(callee, self.program.functions[callee].entry),
                None => {}
            }
            self.meet(function, exit.operands());
            self.release(after, true);
            self.mark(func, block);
            after = Some((func, block));
            self.release(after, false);
        }
    }

    fn release(&mut self, place: Option<(Func, Block)>, is_at_start: bool) {
        let cells = std::mem::take(&mut self.found);
        if let Some((func, block)) = place.filter(|_| !cells.is_empty()) {
            self.releases.push(Release { func, block, is_at_start, cells });
        }
    }

    /// Marks all the code that `block` can reach without returning.
    fn mark(&mut self, func: Func, block: Block) {
        let mut work = vec![(func, block)];
        while let Some((func, block)) = work.pop() {
            if !self.marked[func].insert(block) {
                continue;
            }
            let function = &self.program.functions[func];
            let data = &function.blocks[block];
            data.insts.iter().for_each(|inst| self.meet(function, &inst.args));
            self.meet(function, data.exit.operands());
            data.exit.for_each_successor(|next| work.push((func, next)));
            let callee = data.exit.call().map(|call| call.0);
            work.extend(callee.map(|callee| (callee, self.program.functions[callee].entry)));
        }
    }

    fn meet(&mut self, function: &Function, operands: &[Value]) {
        for &operand in operands {
            let Type::Cell(shape) = function.type_of(operand, &self.program.tables) else {
                continue;
            };
            let cells = match operand {
                Value::Const(cell) => vec![cell],
                Value::Var(_) => self.escaped.remove(&shape).unwrap_or_default(),
            };
            self.found.extend(cells.into_iter().filter(|&cell| self.met.insert(cell)));
        }
    }
}
