//! What the analyses of the whole program share: one numbering of all that can hold a value, and
//! a compact graph over it.

use cranelift_entity::{EntityRef, SecondaryMap};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use crate::{Con, Const, ConstData, Exit, Func, Op, Program, Type, Value, Var};

pub type Node = usize;

/// Numbers each variable, each result of a function, and each field of a constructor.
pub struct Numbering {
    vars: SecondaryMap<Func, Node>,
    results: SecondaryMap<Func, Node>,
    fields: SecondaryMap<Con, Node>,
    pub count: usize,
}

impl Numbering {
    /// With `share_results`, functions that tail calls link have the same results.
    pub fn new(program: &Program, share_results: bool) -> Numbering {
        let (vars, results, fields) = Default::default();
        let mut numbering = Numbering { vars, results, fields, count: 0 };
        let mut linked: UnionFind<usize> = UnionFind::new(program.functions.len());
        for (func, function) in &program.functions {
            numbering.vars[func] = numbering.add(function.vars.len());
            numbering.results[func] = numbering.add(function.results.len());
            for data in function.blocks.values().filter(|_| share_results) {
                if let Exit::TailCall { callee, .. } = data.exit {
                    linked.union(func.index(), callee.index());
                }
            }
        }
        for func in program.functions.keys() {
            numbering.results[func] = numbering.results[Func::new(linked.find_mut(func.index()))];
        }
        for (con, data) in &program.tables.cons {
            numbering.fields[con] = numbering.add(data.fields.len());
        }
        numbering
    }

    /// The first of `count` new nodes.
    pub fn add(&mut self, count: usize) -> Node {
        self.count += count;
        self.count - count
    }

    pub fn var(&self, func: Func, var: Var) -> Node {
        self.vars[func] + var.index()
    }

    pub fn value(&self, func: Func, value: Value) -> Option<Node> {
        Some(self.var(func, value.var()?))
    }

    pub fn result(&self, func: Func, index: usize) -> Node {
        self.results[func] + index
    }

    /// The parameter or result that takes an operand of `exit`, an exit of `func`.
    pub fn receiver(
        &self,
        program: &Program,
        func: Func,
        exit: &Exit,
        index: usize,
    ) -> Option<Node> {
        match *exit {
            Exit::Jump(target, _) => {
                Some(self.var(func, program.functions[func].blocks[target].params[index]))
            }
            Exit::Call { callee, .. } | Exit::TailCall { callee, .. } => {
                Some(self.var(callee, program.functions[callee].params()[index]))
            }
            Exit::Return(_) => Some(self.result(func, index)),
            _ => None,
        }
    }

    pub fn field(&self, con: Con, index: usize) -> Node {
        self.fields[con] + index
    }
}

/// For each node, a list of items.
pub struct Adjacency<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Adjacency<T> {
    pub fn new(count: usize, edges: &[(Node, T)]) -> Adjacency<T> {
        let mut starts = vec![0u32; count + 1];
        edges.iter().for_each(|edge| starts[edge.0] += 1);
        (1..=count).for_each(|node| starts[node] += starts[node - 1]);
        let mut items: Vec<T> = edges.iter().map(|edge| edge.1).collect();
        for &(node, item) in edges.iter().rev() {
            starts[node] -= 1;
            items[starts[node] as usize] = item;
        }
        Adjacency { starts, items }
    }

    pub fn of(&self, node: Node) -> &[T] {
        &self.items[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}

/// Visits once each constant that the program uses as a value, and each part of one.
pub fn for_each_stored_constant(program: &Program, mut visit: impl FnMut(Const, &ConstData)) {
    let mut seen = vec![false; program.tables.const_count()];
    let mut stack: Vec<Const> = Vec::new();
    for data in program.functions.values().flat_map(|function| function.blocks.values()) {
        let values = data.insts.iter().flat_map(|inst| inst.stored_operands());
        stack.extend(values.chain(data.exit.operands()).filter_map(|value| value.constant()));
        while let Some(constant) = stack.pop() {
            if !std::mem::replace(&mut seen[constant.index()], true) {
                visit(constant, &program.tables[constant]);
                if let ConstData::Construct(_, fields) = &program.tables[constant] {
                    stack.extend_from_slice(fields);
                }
            }
        }
    }
}

/// The static cells that the program uses as values, and may so reach by other names. It only
/// ever reads and writes the others directly.
pub fn escaping_cells(program: &Program) -> FxHashSet<Const> {
    let mut cells = FxHashSet::default();
    for_each_stored_constant(program, |constant, data| {
        if let ConstData::Cell(..) = data {
            cells.insert(constant);
        }
    });
    cells
}

/// Mutable places that an analysis does not tell apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Store {
    /// A field of a static cell that does not escape.
    Private(Const, u32),
    /// A field of every other cell or array of a type.
    Shared(Type, u32),
}

impl Store {
    /// What `op` reads or writes in `container`, which has type `ty`.
    pub fn of(op: Op, container: Value, ty: Type, escaping: &FxHashSet<Const>) -> Option<Store> {
        let (Op::CellGet { field, .. }
        | Op::CellSet { field }
        | Op::ArrayGet { field, .. }
        | Op::ArraySet { field }) = op
        else {
            return None;
        };
        Some(match (ty, container.constant().filter(|cell| !escaping.contains(cell))) {
            (Type::Cell(_), Some(cell)) => Store::Private(cell, field),
            _ => Store::Shared(ty, field),
        })
    }
}
