//! Functions, blocks and instructions.

use cranelift_entity::{PrimaryMap, entity_impl};
use korma_syntax::{Span, Symbol};
use smallvec::SmallVec;

use super::{Con, Const, Func, Op, Tables, Trail, Type};

/// A variable, bound exactly once in its function, where it dominates its uses.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var, "v");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "b");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Var(Var),
    Const(Const),
}

impl Value {
    pub fn var(self) -> Option<Var> {
        match self {
            Value::Var(var) => Some(var),
            Value::Const(_) => None,
        }
    }

    pub fn constant(self) -> Option<Const> {
        match self {
            Value::Var(_) => None,
            Value::Const(constant) => Some(constant),
        }
    }
}

impl From<Var> for Value {
    fn from(var: Var) -> Value {
        Value::Var(var)
    }
}

impl From<Const> for Value {
    fn from(constant: Const) -> Value {
        Value::Const(constant)
    }
}

pub type Args = SmallVec<[Value; 3]>;
pub type Vars = SmallVec<[Var; 4]>;

#[derive(Clone, Debug)]
pub struct Inst {
    /// Absent only where the operation has no result.
    pub result: Option<Var>,
    pub op: Op,
    pub args: Args,
}

/// How a block ends.
///
/// Paths join only by `Jump`: a block that any other exit names has that one edge into it and no
/// other. So many blocks are empty, and just jump on or raise a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Exit {
    Jump(Block, Args),
    /// The targets of `Branch`, `Switch` and `Case` have no parameters.
    Branch {
        test: Value,
        yes: Block,
        no: Block,
    },
    /// On an integer, with its values zero-extended.
    Switch {
        subject: Value,
        cases: Vec<(u64, Block)>,
        default: Block,
    },
    /// On a datatype. Without a default, the subject is one of the cases.
    Case {
        subject: Value,
        cases: Vec<(Con, Block)>,
        default: Option<Block>,
    },
    /// `next` takes the results, and `handler` the exception. Without a handler, an exception
    /// leaves this function too.
    Call {
        callee: Func,
        args: Args,
        next: Block,
        handler: Option<Block>,
    },
    /// The callee has the results of this function.
    TailCall {
        callee: Func,
        args: Args,
    },
    Return(Args),
    /// Leaves the function. A raise that this function handles is a jump.
    Raise(Value),
    #[default]
    Unreachable,
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub params: Vars,
    pub insts: Vec<Inst>,
    pub exit: Exit,
    /// The source of the exit, for calls and raises.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// Names need not differ.
    pub name: Symbol,
    pub span: Span,
    pub results: Vec<Type>,
    /// Its parameters are the function's, and no edge leads to it.
    pub entry: Block,
    /// Between passes, every block is reachable.
    pub blocks: PrimaryMap<Block, BlockData>,
    pub vars: PrimaryMap<Var, Type>,
    /// It is a part of the top level: it runs at most once.
    pub top_level: bool,
    /// It is seldom called: it handles a rare case, or it never returns.
    pub cold: bool,
    pub trail: Trail,
}

impl Function {
    /// A function whose entry takes `params`, and is its only block.
    pub(crate) fn new(name: Symbol, span: Span, params: &[Type], results: Vec<Type>) -> Function {
        let (blocks, vars) = (PrimaryMap::new(), PrimaryMap::new());
        let mut function = Function {
            name,
            span,
            results,
            entry: Block(0),
            blocks,
            vars,
            top_level: false,
            cold: false,
            trail: Trail::default(),
        };
        function.add_block(params);
        function
    }

    /// A new, empty block with parameters of these types.
    pub(crate) fn add_block(&mut self, params: &[Type]) -> Block {
        let params = params.iter().map(|&ty| self.vars.push(ty)).collect();
        self.blocks.push(BlockData { params, ..BlockData::default() })
    }

    /// A new block that takes parameters of these types, and only hands them on to `target`.
    pub(crate) fn add_forwarder(&mut self, params: &[Type], target: Block) -> Block {
        let block = self.add_block(params);
        self.blocks[block].exit = Exit::Jump(target, self.param_values(block));
        block
    }

    /// Appends an instruction to `block`, and gives its result.
    pub(crate) fn append(&mut self, block: Block, op: Op, args: &[Value], ty: Type) -> Value {
        let result = self.vars.push(ty);
        self.blocks[block].insts.push(Inst { result: Some(result), op, args: args.into() });
        result.into()
    }

    /// Appends an instruction that has no result.
    pub(crate) fn append_effect(&mut self, block: Block, op: Op, args: &[Value]) {
        self.blocks[block].insts.push(Inst { result: None, op, args: args.into() });
    }

    pub(crate) fn param_values(&self, block: Block) -> Args {
        self.blocks[block].params.iter().map(|&param| param.into()).collect()
    }

    pub(crate) fn param_types(&self, block: Block) -> Vec<Type> {
        self.blocks[block].params.iter().map(|&param| self.vars[param]).collect()
    }

    /// The operands of the jump that ends `block`.
    pub(crate) fn jump_args(&self, block: Block) -> &[Value] {
        self.blocks[block].exit.operands()
    }

    /// Adds an operand to the jump that ends `block`.
    pub(crate) fn push_jump_arg(&mut self, block: Block, value: Value) {
        match &mut self.blocks[block].exit {
            Exit::Jump(_, args) => args.push(value),
            _ => unreachable!("paths join only by jumps"),
        }
    }

    /// Gives `block` a last parameter. Every jump to it needs one more operand.
    pub(crate) fn add_param(&mut self, block: Block, ty: Type) -> Var {
        let param = self.vars.push(ty);
        self.blocks[block].params.push(param);
        param
    }

    pub fn params(&self) -> &[Var] {
        &self.blocks[self.entry].params
    }

    /// The function that each of its calls names.
    pub fn callees(&self) -> impl Iterator<Item = Func> {
        self.blocks.values().filter_map(|data| Some(data.exit.call()?.0))
    }

    pub fn calls(&self, func: Func) -> bool {
        self.callees().any(|callee| callee == func)
    }

    /// Whether an edge leads back. The blocks must be sorted.
    pub fn has_cycle(&self) -> bool {
        let mut found = false;
        for (block, data) in &self.blocks {
            data.exit.for_each_successor(|next| found |= next <= block);
        }
        found
    }

    pub fn type_of(&self, value: Value, tables: &Tables) -> Type {
        match value {
            Value::Var(var) => self.vars[var],
            Value::Const(constant) => tables.const_type(constant),
        }
    }
}

impl Inst {
    /// The operands, but for a cell that is only read or written.
    pub(crate) fn stored_operands(&self) -> &[Value] {
        &self.args[usize::from(matches!(self.op, Op::CellGet { .. } | Op::CellSet { .. }))..]
    }
}

impl BlockData {
    /// Every value that the block uses.
    pub fn operands(&self) -> impl Iterator<Item = Value> + '_ {
        self.insts.iter().flat_map(|inst| &inst.args).chain(self.exit.operands()).copied()
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.insts.iter_mut().flat_map(|inst| &mut inst.args).chain(self.exit.operands_mut())
    }

    /// Every variable that the block binds.
    pub fn definitions(&self) -> impl Iterator<Item = Var> + '_ {
        self.params.iter().copied().chain(self.insts.iter().filter_map(|inst| inst.result))
    }
}

impl Exit {
    pub fn operands(&self) -> &[Value] {
        match self {
            Exit::Jump(_, args)
            | Exit::Call { args, .. }
            | Exit::TailCall { args, .. }
            | Exit::Return(args) => args,
            Exit::Branch { test: value, .. }
            | Exit::Switch { subject: value, .. }
            | Exit::Case { subject: value, .. }
            | Exit::Raise(value) => std::slice::from_ref(value),
            Exit::Unreachable => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Value] {
        match self {
            Exit::Jump(_, args)
            | Exit::Call { args, .. }
            | Exit::TailCall { args, .. }
            | Exit::Return(args) => args,
            Exit::Branch { test: value, .. }
            | Exit::Switch { subject: value, .. }
            | Exit::Case { subject: value, .. }
            | Exit::Raise(value) => std::slice::from_mut(value),
            Exit::Unreachable => &mut [],
        }
    }

    pub fn for_each_successor(&self, mut visit: impl FnMut(Block)) {
        match self {
            Exit::Jump(target, _) => visit(*target),
            Exit::Branch { yes, no, .. } => [*yes, *no].into_iter().for_each(visit),
            Exit::Switch { cases, default, .. } => {
                cases.iter().map(|case| case.1).chain([*default]).for_each(visit);
            }
            Exit::Case { cases, default, .. } => {
                cases.iter().map(|case| case.1).chain(*default).for_each(visit);
            }
            Exit::Call { next, handler, .. } => [*next].into_iter().chain(*handler).for_each(visit),
            Exit::TailCall { .. } | Exit::Return(_) | Exit::Raise(_) | Exit::Unreachable => {}
        }
    }

    pub fn for_each_successor_mut(&mut self, mut visit: impl FnMut(&mut Block)) {
        match self {
            Exit::Jump(target, _) => visit(target),
            Exit::Branch { yes, no, .. } => [yes, no].into_iter().for_each(visit),
            Exit::Switch { cases, default, .. } => {
                cases.iter_mut().map(|case| &mut case.1).chain([default]).for_each(visit);
            }
            Exit::Case { cases, default, .. } => {
                cases.iter_mut().map(|case| &mut case.1).chain(default).for_each(visit);
            }
            Exit::Call { next, handler, .. } => [next].into_iter().chain(handler).for_each(visit),
            Exit::TailCall { .. } | Exit::Return(_) | Exit::Raise(_) | Exit::Unreachable => {}
        }
    }

    /// What this exit tests, if it is a choice.
    pub fn subject(&self) -> Option<Value> {
        match *self {
            Exit::Branch { test: subject, .. }
            | Exit::Switch { subject, .. }
            | Exit::Case { subject, .. } => Some(subject),
            _ => None,
        }
    }

    /// Where a `Branch` or a `Switch` goes if its subject has these bits.
    pub(crate) fn arm_for(&self, bits: u64) -> Option<Block> {
        match self {
            Exit::Branch { yes, no, .. } => Some(if bits == 0 { *no } else { *yes }),
            Exit::Switch { cases, default, .. } => {
                Some(cases.iter().find(|case| case.0 == bits).map_or(*default, |case| case.1))
            }
            _ => None,
        }
    }

    /// Where a `Case` goes if its subject is built by `con`.
    pub(crate) fn arm_for_con(&self, con: Con) -> Option<Block> {
        let Exit::Case { cases, default, .. } = self else { return None };
        cases.iter().find(|case| case.0 == con).map(|case| case.1).or(*default)
    }

    /// The function that this exit calls, with its operands.
    pub fn call(&self) -> Option<(Func, &Args)> {
        match self {
            Exit::Call { callee, args, .. } | Exit::TailCall { callee, args } => {
                Some((*callee, args))
            }
            _ => None,
        }
    }

    pub fn call_mut(&mut self) -> Option<(&mut Func, &mut Args)> {
        match self {
            Exit::Call { callee, args, .. } | Exit::TailCall { callee, args } => {
                Some((callee, args))
            }
            _ => None,
        }
    }
}
