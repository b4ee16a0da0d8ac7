//! Adding instructions and control flow to the function being lowered.
//!
//! After an exit, what is emitted before the next [`Lowering::resume`] is unreachable, and is
//! dropped in the end. So no caller needs to know whether an expression returns.

use korma_core as core;
use korma_syntax::Symbol;

use super::Lowering;
use super::repr::ConRepr;
use crate::evaluate::evaluate;
use crate::{Args, Binary, Block, Compare, Exit, ForeignData, Func, Function, Op, Type, Value};

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
pub enum Dest {
    Return,
    Jump(Block),
    /// It is a `bool`, and chooses between two blocks without parameters.
    Test {
        yes: Block,
        no: Block,
    },
}

impl Lowering<'_> {
    fn function(&mut self) -> &mut Function {
        &mut self.functions[self.func]
    }

    pub(super) fn type_of(&self, value: Value) -> Type {
        self.functions[self.func].type_of(value, &self.tables)
    }

    pub(super) fn new_block(&mut self, params: &[Type]) -> Block {
        self.function().add_block(params)
    }

    /// Goes on in `block`, and gives its parameters.
    pub(super) fn resume(&mut self, block: Block) -> Args {
        self.block = block;
        self.function().param_values(block)
    }

    pub(super) fn exit(&mut self, exit: Exit) {
        let data = &mut self.functions[self.func].blocks[self.block];
        (data.exit, data.span) = (exit, self.span);
    }

    pub(super) fn jump(&mut self, target: Block, args: &[Value]) {
        self.exit(Exit::Jump(target, args.into()));
    }

    /// Stands for the value of an expression that does not return.
    pub(super) fn no_value(&mut self, types: &[Type]) -> Args {
        self.block = self.new_block(&[]);
        types.iter().map(|&ty| self.tables.undefined(ty)).collect()
    }

    pub(super) fn op(&mut self, op: Op, args: &[Value], ty: Type) -> Value {
        evaluate(&mut self.tables, op, args, ty)
            .unwrap_or_else(|| self.functions[self.func].append(self.block, op, args, ty))
    }

    pub(super) fn effect(&mut self, op: Op, args: &[Value]) {
        self.functions[self.func].append_effect(self.block, op, args);
    }

    pub(super) fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        self.op(Op::Binary(op), &[a, b], self.type_of(a))
    }

    pub(super) fn compare(&mut self, op: Compare, a: Value, b: Value) -> Value {
        self.op(Op::Compare(op), &[a, b], Type::Bool)
    }

    pub(super) fn not(&mut self, test: Value) -> Value {
        self.op(Op::Not, &[test], Type::Bool)
    }

    /// The integer `value`, at the type of `like`.
    pub(super) fn int_like(&mut self, like: Value, value: i64) -> Value {
        self.tables.int(self.type_of(like), value)
    }

    /// Calls a pure function of the runtime or the C library.
    pub(super) fn foreign(&mut self, symbol: &str, args: &[Value], ty: Type) -> Value {
        let params = args.iter().map(|&arg| self.type_of(arg)).collect();
        let (symbol, allocates) = (Symbol::new(symbol), ty == Type::Big);
        let data = ForeignData { symbol, params, result: Some(ty), pure: true, allocates };
        let foreign = self.tables.foreign(data);
        self.op(Op::Foreign(foreign), args, ty)
    }

    /// Ends the block with a choice between two new ones, which it gives.
    pub(super) fn branch(&mut self, test: Value) -> (Block, Block) {
        let (yes, no) = (self.new_block(&[]), self.new_block(&[]));
        match self.tables.scalar(test) {
            Some(0) => self.jump(no, &[]),
            Some(_) => self.jump(yes, &[]),
            None => self.exit(Exit::Branch { test, yes, no }),
        }
        (yes, no)
    }

    /// Goes on where `test` holds, and otherwise leaves as `otherwise` says.
    pub(super) fn require(&mut self, test: Value, otherwise: impl FnOnce(&mut Self)) {
        let (yes, no) = self.branch(test);
        self.resume(no);
        otherwise(self);
        self.resume(yes);
    }

    pub(super) fn raise(&mut self, packet: Value) {
        match self.handler {
            Some(handler) => self.jump(handler, &[packet]),
            None => self.exit(Exit::Raise(packet)),
        }
    }

    /// The exception `con`, which takes no argument.
    pub(super) fn packet(&mut self, con: core::Con) -> Value {
        match self.con(con, self.core.builtins.exn) {
            ConRepr::Tagged { con, .. } => self.construct(con, &[]),
            ConRepr::Bool(_) | ConRepr::Transparent => unreachable!("exceptions are tagged"),
        }
    }

    pub(super) fn raise_if(&mut self, test: Value, con: core::Con) {
        let (yes, no) = self.branch(test);
        self.resume(yes);
        let packet = self.packet(con);
        self.raise(packet);
        self.resume(no);
    }

    pub(super) fn call(&mut self, callee: Func, args: Args) -> Args {
        let results = self.functions[callee].results.clone();
        let next = self.new_block(&results);
        let handler = self.handler.map(|handler| {
            let packet = self.function().param_types(handler);
            self.function().add_forwarder(&packet, handler)
        });
        self.exit(Exit::Call { callee, args, next, handler });
        self.resume(next)
    }

    pub(super) fn call_to(&mut self, callee: Func, args: Args, dest: Dest) {
        if matches!(dest, Dest::Return) && self.handler.is_none() {
            return self.exit(Exit::TailCall { callee, args });
        }
        let results = self.call(callee, args);
        self.finish(dest, results);
    }

    pub(super) fn finish(&mut self, dest: Dest, values: Args) {
        match dest {
            Dest::Return => self.exit(Exit::Return(values)),
            Dest::Jump(target) => self.exit(Exit::Jump(target, values)),
            Dest::Test { yes, no } => {
                self.require(values[0], |this| this.jump(no, &[]));
                self.jump(yes, &[]);
            }
        }
    }

    pub(super) fn finish_with(&mut self, dest: Dest, value: Value) {
        self.finish(dest, Args::from_elem(value, 1));
    }

    /// The values that `body` sends to the destination that it is given.
    pub(super) fn joined(&mut self, types: &[Type], body: impl FnOnce(&mut Self, Dest)) -> Args {
        let join = self.new_block(types);
        body(self, Dest::Jump(join));
        self.resume(join)
    }

    /// Runs `body` on each index below `length`.
    pub(super) fn for_each_index(&mut self, length: Value, body: impl FnOnce(&mut Self, Value)) {
        let (head, zero, one) =
            (self.new_block(&[Type::I64]), self.int_like(length, 0), self.int_like(length, 1));
        self.jump(head, &[zero]);
        let index = self.resume(head)[0];
        let more = self.compare(Compare::SignedLess, index, length);
        let (inside, done) = self.branch(more);
        self.resume(inside);
        body(self, index);
        let next = self.binary(Binary::Add, index, one);
        self.jump(head, &[next]);
        self.resume(done);
    }
}
