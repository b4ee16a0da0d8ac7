//! Removal of useless values: the parameters, results, fields of constructors, top-level variables
//! and elements of arrays on which no effect and no test depends.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::arrays::ArrayClasses;
use super::local::tidy;
use super::numbering::{self, Adjacency, Node, Numbering};
use crate::{Const, ConstData, Exit, Func, Function, Inst, Op, Program, Tables, Type, Value};

/// The node that is useful from the start.
type Root = Node;

struct Analysis {
    numbering: Numbering,
    root: Root,
    /// Where the first is useful, it counts toward the second.
    edges: Vec<(Node, Node)>,
    /// The first of a node for each datatype, which is useful where its values are compared as words.
    first_compared: Node,
    /// The first of the nodes that are useful only where both of two others are.
    first_conjunction: Node,
    places: Places,
    /// A node for each place, which is useful where something useful is loaded from it.
    stores: FxHashMap<Place, Node>,
}

/// Memory all of whose loads are known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Static(Const, u32),
    /// Those of a class of arrays.
    Elements(Node),
}

struct Places {
    escaping: FxHashSet<Const>,
    arrays: ArrayClasses,
    /// The class of the arrays that C code may read.
    foreign: Node,
}

impl Places {
    /// What `inst`, an instruction of `func`, loads or stores.
    fn of(&self, inst: &Inst, func: Func, numbering: &Numbering) -> Option<Place> {
        match (inst.op, *inst.args.first()?) {
            (Op::ArrayGet { .. } | Op::ArraySet { .. } | Op::ArrayCopy, Value::Var(array)) => {
                let class = self.arrays.of(numbering.var(func, array));
                (class != self.foreign).then_some(Place::Elements(class))
            }
            (Op::CellGet { field, .. } | Op::CellSet { field }, Value::Const(cell)) => {
                (!self.escaping.contains(&cell)).then_some(Place::Static(cell, field))
            }
            _ => None,
        }
    }
}

pub fn remove_useless(program: &mut Program) {
    let mut analysis = Analysis::new(program);
    for (func, function) in &program.functions {
        analysis.function(program, func, function);
    }
    let useful = analysis.solve();

    let field_is_useful = |con, index| useful[analysis.numbering.field(con, index)];
    let mut constants = Constants { known: vec![None; program.tables.const_count()] };
    let params: Vec<Vec<bool>> = program
        .functions
        .iter()
        .map(|(func, function)| {
            function
                .params()
                .iter()
                .map(|&param| useful[analysis.numbering.var(func, param)])
                .collect()
        })
        .collect();
    for (func, function) in &mut program.functions {
        let changed = analysis.rewrite(func, function, &useful, &params);
        for operand in function.blocks.values_mut().flat_map(|data| data.operands_mut()) {
            if let Value::Const(constant) = operand {
                *constant = constants.narrow(*constant, &mut program.tables, field_is_useful);
            }
        }
        if changed {
            tidy(function, &program.tables);
        }
    }
    for (con, data) in &mut program.tables.cons {
        data.fields = keep(&data.fields, |index| field_is_useful(con, index));
    }
}

fn keep<T: Copy, C: FromIterator<T>>(items: &[T], wanted: impl Fn(usize) -> bool) -> C {
    items.iter().enumerate().filter(|item| wanted(item.0)).map(|item| *item.1).collect()
}

impl Analysis {
    fn new(program: &Program) -> Analysis {
        let mut numbering = Numbering::new(program, true);
        let (root, escaping) = (numbering.add(1), numbering::escaping_cells(program));
        let mut stores = FxHashMap::default();
        let arrays = ArrayClasses::new(program, &numbering, root);
        let places = Places { escaping, foreign: arrays.of(root), arrays };
        for (func, function) in &program.functions {
            for inst in function.blocks.values().flat_map(|data| &data.insts) {
                if let Some(store) = places.of(inst, func, &numbering) {
                    stores.entry(store).or_insert_with(|| numbering.add(1));
                }
            }
        }
        // Values that differ in any field, however deep, must not become the same word.
        let first_compared = numbering.add(program.tables.datas.len());
        let mut edges = Vec::new();
        for (con, data) in &program.tables.cons {
            let compared = first_compared + data.data.index();
            for (index, &ty) in data.fields.iter().enumerate() {
                edges.push((compared, numbering.field(con, index)));
                if let Type::Data(inner) = ty {
                    edges.push((compared, first_compared + inner.index()));
                }
            }
        }
        let first_conjunction = numbering.count;
        Analysis { numbering, root, edges, first_compared, first_conjunction, places, stores }
    }

    fn needs(&mut self, user: Node, func: Func, values: &[Value]) {
        self.edges
            .extend(values.iter().filter_map(|&v| Some((user, self.numbering.value(func, v)?))));
    }

    fn store(&self, inst: &Inst, func: Func) -> Option<Node> {
        Some(self.stores[&self.places.of(inst, func, &self.numbering)?])
    }

    fn function(&mut self, program: &Program, func: Func, function: &Function) {
        for data in function.blocks.values() {
            data.insts.iter().for_each(|inst| self.inst(inst, func, function, &program.tables));
            for (index, &value) in data.exit.operands().iter().enumerate() {
                let receiver = self.numbering.receiver(program, func, &data.exit, index);
                self.needs(receiver.unwrap_or(self.root), func, &[value]);
            }
            if let Exit::Call { callee, next, handler, .. } = data.exit {
                for (index, &param) in function.blocks[next].params.iter().enumerate() {
                    let (param, result) =
                        (self.numbering.var(func, param), self.numbering.result(callee, index));
                    self.edges.extend([(param, result), (result, param)]);
                }
                if let Some(handler) = handler {
                    self.needs(self.root, func, &function.param_values(handler));
                }
            }
        }
    }

    fn inst(&mut self, inst: &Inst, func: Func, function: &Function, tables: &Tables) {
        let store = self.store(inst, func);
        let Some(result) = inst.result.map(|var| self.numbering.var(func, var)) else {
            return self.needs(store.unwrap_or(self.root), func, &inst.args);
        };
        self.edges.extend(store.map(|store| (result, store)));
        match inst.op {
            Op::Construct(con) => {
                for (index, value) in inst.args.iter().enumerate().filter(|a| a.1.var().is_some()) {
                    let both = self.numbering.add(1);
                    self.edges.extend([(result, both), (self.numbering.field(con, index), both)]);
                    self.needs(both, func, &[*value]);
                }
                return;
            }
            Op::Field(con, index) => {
                self.edges.push((result, self.numbering.field(con, index as usize)))
            }
            Op::Compare(_) => {
                if let Type::Data(data) = function.type_of(inst.args[0], tables)
                    && !inst.args.iter().any(|&arg| tables.is_nullary(arg))
                {
                    self.edges.push((result, self.first_compared + data.index()));
                }
            }
            op if op.must_run(tables) => self.edges.push((self.root, result)),
            _ => {}
        }
        self.needs(result, func, &inst.args);
    }

    fn solve(&self) -> Vec<bool> {
        let graph = Adjacency::new(self.numbering.count, &self.edges);
        let mut missing = vec![1u8; self.numbering.count];
        missing[self.first_conjunction..].fill(2);
        let mut work = vec![self.root];
        while let Some(node) = work.pop() {
            if missing[node] == 1 {
                work.extend_from_slice(graph.of(node));
            }
            missing[node] = missing[node].saturating_sub(1);
        }
        missing.into_iter().map(|missing| missing == 0).collect()
    }

    /// `params` says which parameters of each function are useful. Says whether code has gone.
    fn rewrite(
        &self,
        func: Func,
        function: &mut Function,
        useful: &[bool],
        params: &[Vec<bool>],
    ) -> bool {
        let var = |var| useful[self.numbering.var(func, var)];
        let result = |index| useful[self.numbering.result(func, index)];
        let mut changed = false;
        for block in function.blocks.keys() {
            let mut insts = std::mem::take(&mut function.blocks[block].insts);
            let count = insts.len();
            insts.retain(|inst| match inst.result {
                Some(result) => var(result),
                None => self.store(inst, func).is_none_or(|store| useful[store]),
            });
            changed |= insts.len() < count;
            for inst in &mut insts {
                let field = |con, index| useful[self.numbering.field(con, index)];
                match &mut inst.op {
                    Op::Construct(con) => inst.args = keep(&inst.args, |index| field(*con, index)),
                    Op::Field(con, index) => {
                        *index = (0..*index).filter(|&i| field(*con, i as usize)).count() as u32;
                    }
                    _ => {}
                }
            }
            let mut exit = std::mem::take(&mut function.blocks[block].exit);
            let count = exit.operands().len();
            match &mut exit {
                Exit::Jump(target, args) => {
                    *args = keep(args, |i| var(function.blocks[*target].params[i]))
                }
                Exit::Call { callee, args, .. } | Exit::TailCall { callee, args } => {
                    *args = keep(args, |index| params[callee.index()][index]);
                }
                Exit::Return(values) => *values = keep(values, result),
                _ => {}
            }
            changed |= exit.operands().len() < count;
            (function.blocks[block].insts, function.blocks[block].exit) = (insts, exit);
        }
        function.blocks.values_mut().for_each(|data| data.params.retain(|param| var(*param)));
        function.results = keep(&function.results, result);
        changed
    }
}

/// Constants without their useless fields.
struct Constants {
    known: Vec<Option<Const>>,
}

impl Constants {
    fn narrow(
        &mut self,
        constant: Const,
        tables: &mut Tables,
        is_useful: impl Fn(crate::Con, usize) -> bool,
    ) -> Const {
        let mut stack = Vec::new();
        let mut current = constant;
        loop {
            if self.known[current.index()].is_none() {
                let mut narrowed = current;
                if let ConstData::Construct(con, fields) = &tables[current] {
                    let fields: Vec<Const> = keep(fields, |index| is_useful(*con, index));
                    if let Some(&field) = fields.iter().find(|f| self.known[f.index()].is_none()) {
                        stack.push(std::mem::replace(&mut current, field));
                        continue;
                    }
                    let fields = fields.iter().filter_map(|field| self.known[field.index()]);
                    narrowed = tables.constant(ConstData::Construct(*con, fields.collect()));
                }
                self.known[current.index()] = Some(narrowed);
            }
            match stack.pop() {
                Some(parent) => current = parent,
                None => return self.known[constant.index()].unwrap_or(constant),
            }
        }
    }
}
