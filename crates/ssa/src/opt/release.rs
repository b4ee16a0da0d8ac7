//! Empties each top-level variable once no code that can still run mentions it.
//!
//! Such variables are static, so the collector would keep their values for the whole run. This walks
//! the program backwards along the blocks that run at most once, and into the functions that are
//! called only from one of those. At each step it marks all the code that can be reached. A static cell
//! that is first met in a step is dead after it.
//!
//! Runs late: the passes before it take a top-level variable never to change.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::calls::CallGraph;
use crate::cfg::{self, Cfg};
use crate::{Block, Const, ConstData, Exit, Func, Function, Inst, Op, Program, Shape, Type, Value};

type Point = (Func, Block);

/// Cells that are dead at one end of a block's instructions.
struct Release {
    point: Point,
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
    /// The earliest block so far that every run goes through.
    join: Option<Point>,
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
        join: None,
        releases: Vec::new(),
    };
    walk.function(program.main, None, true);
    for Release { point: (func, block), is_at_start, cells } in walk.releases {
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

/// A function's dominator tree, with the way on from each block that runs are expected to take. That
/// leads to the farthest return, or else to the farthest block. Any other choice would be as correct.
struct Ways {
    /// Those of each block, with the way on last.
    children: SecondaryMap<Block, Vec<Block>>,
    in_cycles: Vec<bool>,
}

impl Ways {
    fn new(function: &Function) -> Ways {
        let cfg = Cfg::new(function);
        let mut children: SecondaryMap<Block, Vec<Block>> = SecondaryMap::new();
        function.blocks.keys().skip(1).for_each(|block| children[cfg.parent(block)].push(block));
        let mut reach: SecondaryMap<Block, (bool, usize)> = SecondaryMap::new();
        for (block, data) in function.blocks.iter().rev() {
            let below = &mut children[block];
            reach[block] = match (0..below.len()).max_by_key(|&index| reach[below[index]]) {
                Some(index) => {
                    let (returns, distance) = reach[below[index]];
                    below[index..].rotate_left(1);
                    (returns, distance + 1)
                }
                None => (matches!(data.exit, Exit::Return(_) | Exit::TailCall { .. }), 0),
            };
        }
        Ways { children, in_cycles: cfg::in_cycles(function) }
    }

    /// The blocks on the way from `block` that run at most once, itself first.
    fn onward(&self, block: Block) -> impl Iterator<Item = Block> {
        let way = std::iter::successors(Some(block), |&block| self.children[block].last().copied());
        way.filter(|block| !self.in_cycles[block.index()])
    }

    /// The blocks that run at most once, each after the way on from it and then its other branches.
    fn backwards(&self, entry: Block) -> impl Iterator<Item = Block> {
        let order = cfg::reverse_postorder(entry, self.in_cycles.len(), |block, visit| {
            self.children[block].iter().copied().for_each(visit);
        });
        order.into_iter().rev().filter(|block| !self.in_cycles[block.index()])
    }
}

impl Walk<'_> {
    /// All that can follow a call of `func` is marked, and `returned` is a block of that.
    /// `is_certain`: the call is on the way that every run takes.
    fn function(&mut self, func: Func, returned: Option<Point>, is_certain: bool) {
        let function = &self.program.functions[func];
        let (ways, mut certain) = (Ways::new(function), EntitySet::new());
        certain.extend(ways.onward(function.entry).filter(|_| is_certain));
        for block in ways.backwards(function.entry) {
            if self.marked[func].contains(block) {
                continue;
            }
            let after = ways.onward(block).nth(1).map(|next| (func, next)).or(returned);
            let exit = &function.blocks[block].exit;
            exit.for_each_successor(|next| self.mark(func, next));
            self.release(after, true);
            match exit.call() {
                Some((callee, _)) if self.graph.sites[callee] == 1 => {
                    let next = if let Exit::Call { next, .. } = *exit {
                        Some((func, next))
                    } else {
                        after
                    };
                    self.function(callee, next, certain.contains(block));
                }
                Some((callee, _)) => self.mark(callee, self.program.functions[callee].entry),
                None => {}
            }
            self.meet(function, exit.operands());
            self.release(after, true);
            self.mark(func, block);
            if certain.contains(block) {
                self.join = Some((func, block));
            }
            self.release(Some((func, block)), false);
        }
    }

    /// Empties the cells just met at `point`, and again for the runs that do not come there.
    fn release(&mut self, point: Option<Point>, is_at_start: bool) {
        let cells = std::mem::take(&mut self.found);
        let join = self.join.filter(|&join| Some(join) != point);
        for (point, is_at_start) in [(point, is_at_start), (join, true)] {
            if let Some(point) = point.filter(|_| !cells.is_empty()) {
                self.releases.push(Release { point, is_at_start, cells: cells.clone() });
            }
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
