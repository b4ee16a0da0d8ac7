//! The fixed point: a block is evaluated again whenever something that it reads has grown.

use std::collections::VecDeque;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lattice::Abstract;
use crate::evaluate::evaluate;
use crate::opt::graft::Continuation;
use crate::opt::numbering::{self, Adjacency, Node, Numbering, Store};
use crate::{Args, Block, Con, Const, ConstData, Effect, Exit, Func, Function, Inst, Op, Program};
use crate::{Tables, Type, Value, Var};

pub struct Analysis {
    numbering: Numbering,
    /// Two nodes for each function: whether it returns, and what it raises.
    first_outcome: Node,
    /// A node for each constructor: whether it is built.
    first_con: Node,
    first_block: SecondaryMap<Func, usize>,
    stores: FxHashMap<Store, Node>,
    escaping: FxHashSet<Const>,
    values: Vec<Abstract>,
    reached: Vec<bool>,
}

impl Analysis {
    pub fn run(program: &mut Program) -> Analysis {
        let mut numbering = Numbering::new(program, false);
        let mut first_block = SecondaryMap::new();
        let mut blocks = 0;
        for (func, function) in &program.functions {
            first_block[func] = blocks;
            blocks += function.blocks.len();
        }
        let mut analysis = Analysis {
            first_outcome: numbering.add(2 * program.functions.len()),
            first_con: numbering.add(program.tables.cons.len()),
            numbering,
            first_block,
            stores: FxHashMap::default(),
            escaping: numbering::escaping_cells(program),
            values: Vec::new(),
            reached: vec![false; blocks],
        };
        let readers = analysis.find_readers(program);
        analysis.values = vec![Abstract::Never; analysis.numbering.count];
        let arms = find_arms(program);
        let mut solver = Solver {
            analysis,
            functions: &program.functions,
            met: vec![false; program.tables.const_count()],
            tables: &mut program.tables,
            readers,
            arms,
            queued: vec![false; blocks],
            queue: VecDeque::new(),
            func: program.main,
        };
        solver.reach(program.main, program.functions[program.main].entry);
        while let Some((func, block)) = solver.queue.pop_front() {
            solver.evaluate(func, block);
        }
        solver.analysis
    }

    pub fn var(&self, func: Func, var: Var) -> Abstract {
        self.values[self.numbering.var(func, var)]
    }

    pub fn reaches(&self, func: Func, block: Block) -> bool {
        self.reached[self.block(func, block)]
    }

    pub fn returns(&self, func: Func) -> bool {
        self.values[self.returns_node(func)] != Abstract::Never
    }

    pub fn is_built(&self, con: Con) -> bool {
        self.values[self.first_con + con.index()] != Abstract::Never
    }

    fn block(&self, func: Func, block: Block) -> usize {
        self.first_block[func] + block.index()
    }

    fn returns_node(&self, func: Func) -> Node {
        self.first_outcome + 2 * func.index()
    }

    fn raises_node(&self, func: Func) -> Node {
        self.returns_node(func) + 1
    }

    /// The store that `inst` reads or writes, unless C code or a bit cast may reach it.
    fn store(&self, inst: &Inst, function: &Function, tables: &Tables) -> Option<Store> {
        let container = *inst.args.first()?;
        let store =
            Store::of(inst.op, container, function.type_of(container, tables), &self.escaping)?;
        match store {
            Store::Shared(Type::Array(shape) | Type::Cell(shape), field) => {
                matches!(tables[shape][field as usize], Type::Data(_)).then_some(store)
            }
            _ => Some(store),
        }
    }

    fn find_readers(&mut self, program: &Program) -> Adjacency<(Func, Block)> {
        let mut edges = Vec::new();
        for (func, function) in &program.functions {
            for (block, data) in &function.blocks {
                let mut reads = |node: Node| edges.push((node, (func, block)));
                data.operands().filter_map(|v| self.numbering.value(func, v)).for_each(&mut reads);
                for inst in &data.insts {
                    if let Op::Field(con, index) = inst.op {
                        reads(self.numbering.field(con, index as usize));
                    } else if inst.result.is_some()
                        && let Some(store) = self.store(inst, function, &program.tables)
                    {
                        reads(*self.stores.entry(store).or_insert_with(|| self.numbering.add(1)));
                    }
                }
                if let Some((callee, _)) = data.exit.call() {
                    let results = 0..program.functions[callee].results.len();
                    results.for_each(|index| reads(self.numbering.result(callee, index)));
                    reads(self.returns_node(callee));
                    reads(self.raises_node(callee));
                }
            }
        }
        Adjacency::new(self.numbering.count, &edges)
    }
}

/// A `Case`, and its arm for some constructor.
type Arm = (Func, Block, Block);

/// The arms for each constructor. When it is first built only these are looked at, since going
/// through each whole `Case` again would take quadratic time.
fn find_arms(program: &Program) -> Adjacency<Arm> {
    let mut edges = Vec::new();
    for (func, function) in &program.functions {
        for (block, data) in &function.blocks {
            if let Exit::Case { cases, .. } = &data.exit {
                edges.extend(cases.iter().map(|&(con, arm)| (con.index(), (func, block, arm))));
            }
        }
    }
    Adjacency::new(program.tables.cons.len(), &edges)
}

struct Solver<'a> {
    analysis: Analysis,
    functions: &'a PrimaryMap<Func, Function>,
    tables: &'a mut Tables,
    readers: Adjacency<(Func, Block)>,
    arms: Adjacency<Arm>,
    /// The constants of the code whose fields have been entered.
    met: Vec<bool>,
    queued: Vec<bool>,
    queue: VecDeque<(Func, Block)>,
    func: Func,
}

impl Solver<'_> {
    fn reach(&mut self, func: Func, block: Block) {
        let index = self.analysis.block(func, block);
        if !std::mem::replace(&mut self.analysis.reached[index], true) {
            self.queued[index] = true;
            self.queue.push_back((func, block));
        }
    }

    fn grow(&mut self, node: Node, value: Abstract) {
        let old = self.analysis.values[node];
        self.analysis.values[node] = old.join(value, self.tables);
        if self.analysis.values[node] == old {
            return;
        }
        for &(func, block) in self.readers.of(node) {
            let index = self.analysis.block(func, block);
            if self.analysis.reached[index] && !std::mem::replace(&mut self.queued[index], true) {
                self.queue.push_back((func, block));
            }
        }
    }

    fn bind(&mut self, func: Func, var: Var, value: Abstract) {
        self.grow(self.analysis.numbering.var(func, var), value);
    }

    fn of_constant(&self, constant: Const) -> Abstract {
        if self.tables.is_undefined(constant.into()) {
            Abstract::Never
        } else {
            Abstract::Const(constant)
        }
    }

    fn value(&mut self, value: Value) -> Abstract {
        let constant = match value {
            Value::Var(var) => return self.analysis.var(self.func, var),
            Value::Const(constant) => constant,
        };
        let mut stack = Vec::new();
        let mut next = Some(constant);
        while let Some(part) = next.take().or_else(|| stack.pop()) {
            if !std::mem::replace(&mut self.met[part.index()], true)
                && let ConstData::Construct(con, fields) = self.tables[part].clone()
            {
                let values: Vec<Abstract> = fields.iter().map(|&f| self.of_constant(f)).collect();
                self.build(con, &values);
                stack.extend(fields);
            }
        }
        self.of_constant(constant)
    }

    fn build(&mut self, con: Con, fields: &[Abstract]) {
        if !self.analysis.is_built(con) {
            self.grow(self.analysis.first_con + con.index(), Abstract::Any);
            self.open_arms(con);
        }
        for (index, &value) in fields.iter().enumerate() {
            self.grow(self.analysis.numbering.field(con, index), value);
        }
    }

    fn open_arms(&mut self, con: Con) {
        for (func, block, arm) in self.arms.of(con.index()).to_vec() {
            let subject = match self.functions[func].blocks[block].exit.operands()[0] {
                Value::Var(var) => self.analysis.var(func, var),
                Value::Const(constant) => self.of_constant(constant),
            };
            if self.analysis.reaches(func, block) && subject.admits(con, self.tables) {
                self.reach(func, arm);
            }
        }
    }

    fn write(&mut self, store: Store, value: Abstract) {
        if let Some(&node) = self.analysis.stores.get(&store) {
            self.grow(node, value);
        }
    }

    fn evaluate(&mut self, func: Func, block: Block) {
        self.func = func;
        let function = &self.functions[func];
        let data = &function.blocks[block];
        self.queued[self.analysis.block(func, block)] = false;
        let mut args = Vec::new();
        for inst in &data.insts {
            args.clear();
            args.extend(inst.args.iter().map(|&arg| self.value(arg)));
            let store = self.analysis.store(inst, function, self.tables);
            match (inst.result, store) {
                (Some(result), Some(store)) => {
                    self.bind(func, result, self.analysis.values[self.analysis.stores[&store]]);
                }
                (Some(result), None) => {
                    let value = self.operation(inst.op, &args, function.vars[result]);
                    self.bind(func, result, value);
                }
                (None, Some(store)) => self.write(store, args[args.len() - 1]),
                (None, None) => {}
            }
        }
        args.clear();
        args.extend(data.exit.operands().iter().map(|&arg| self.value(arg)));
        self.exit(&data.exit, &args);
    }

    fn operation(&mut self, op: Op, args: &[Abstract], ty: Type) -> Abstract {
        let first = args.first().copied().unwrap_or(Abstract::Any);
        let mut otherwise = Abstract::Any;
        match (op, first) {
            (Op::Construct(con), _) => {
                self.build(con, args);
                otherwise = Abstract::built_by(con, self.tables);
            }
            (Op::CellNew, _) => {
                args.iter().zip(0..).for_each(|(&arg, i)| self.write(Store::Shared(ty, i), arg));
                return Abstract::Any;
            }
            (Op::Field(con, _), _) if !first.admits(con, self.tables) => return Abstract::Never,
            (Op::Field(con, index), _) => {
                otherwise =
                    self.analysis.values[self.analysis.numbering.field(con, index as usize)];
            }
            (Op::Choose, _) => return args[1].join(args[2], self.tables),
            (Op::ArrayLength, Abstract::Length(length)) => {
                return Abstract::Const(self.tables.constant(ConstData::Scalar(ty, length)));
            }
            (Op::ArrayNew, Abstract::Const(length)) => {
                return self.tables.scalar(length.into()).map_or(Abstract::Any, Abstract::Length);
            }
            _ if op.effect(self.tables) != Effect::Pure => return Abstract::Any,
            _ if args.contains(&Abstract::Never) => return Abstract::Never,
            _ => {}
        }
        let mut constants = Args::new();
        for (index, arg) in args.iter().enumerate() {
            constants.push(match (*arg, op) {
                (Abstract::Const(constant), _) => constant.into(),
                (Abstract::Never, Op::Construct(con)) => {
                    self.tables.undefined(self.tables.cons[con].fields[index])
                }
                _ => return otherwise,
            });
        }
        let result = evaluate(self.tables, op, &constants, ty).and_then(Value::constant);
        result.map_or(otherwise, |constant| self.of_constant(constant))
    }

    fn enter(&mut self, func: Func, block: Block, args: &[Abstract]) {
        for (&param, &arg) in self.functions[func].blocks[block].params.iter().zip(args) {
            self.bind(func, param, arg);
        }
        self.reach(func, block);
    }

    fn give_back(&mut self, results: &[Abstract]) {
        self.grow(self.analysis.returns_node(self.func), Abstract::Any);
        for (index, &result) in results.iter().enumerate() {
            self.grow(self.analysis.numbering.result(self.func, index), result);
        }
    }

    fn exit(&mut self, exit: &Exit, args: &[Abstract]) {
        let func = self.func;
        match exit {
            Exit::Jump(target, _) => self.enter(func, *target, args),
            Exit::Case { cases, default, .. } => {
                let mut rest = args[0].widened(self.tables);
                for &(con, arm) in cases {
                    if self.analysis.is_built(con) && args[0].admits(con, self.tables) {
                        self.reach(func, arm);
                    }
                    rest = rest.without(con, self.tables);
                }
                if let Some(arm) = default.filter(|_| rest != Abstract::Never) {
                    self.reach(func, arm);
                }
            }
            Exit::Branch { .. } | Exit::Switch { .. } => match args[0] {
                Abstract::Never => {}
                Abstract::Const(constant) => {
                    let bits = self.tables.scalar(constant.into());
                    bits.and_then(|bits| exit.arm_for(bits))
                        .into_iter()
                        .for_each(|arm| self.reach(func, arm));
                }
                _ => exit.for_each_successor(|arm| self.reach(func, arm)),
            },
            Exit::Call { callee, .. } | Exit::TailCall { callee, .. } => {
                self.enter(*callee, self.functions[*callee].entry, args);
                self.after_call(*callee, Continuation::of(exit));
            }
            Exit::Return(_) => self.give_back(args),
            Exit::Raise(_) => self.grow(self.analysis.raises_node(func), args[0]),
            Exit::Unreachable => {}
        }
    }

    fn after_call(&mut self, callee: Func, continuation: Continuation) {
        if self.analysis.returns(callee) {
            let nodes = (0..self.functions[callee].results.len())
                .map(|i| self.analysis.numbering.result(callee, i));
            let results: Vec<Abstract> = nodes.map(|node| self.analysis.values[node]).collect();
            match continuation.next {
                Some(next) => self.enter(self.func, next, &results),
                None => self.give_back(&results),
            }
        }
        match (self.analysis.values[self.analysis.raises_node(callee)], continuation.handler) {
            (Abstract::Never, _) => {}
            (packet, Some(handler)) => self.enter(self.func, handler, &[packet]),
            (packet, None) => self.grow(self.analysis.raises_node(self.func), packet),
        }
    }
}
