//! Arithmetic on `IntInf.int`: in line while the numbers are small, else in the runtime.

use korma_core::Prim;

use super::arithmetic::Fixed;
use super::emit::Dest;
use super::{Callee, Lowering};
use crate::{Args, Binary, Block, Compare, ConstData, Op, Type, Value};

/// The result of the function for `prim`.
pub fn result_type(prim: Prim) -> Type {
    match prim {
        Prim::Equal | Prim::Less => Type::Bool,
        _ => Type::Big,
    }
}

impl Lowering<'_> {
    fn big_zero(&mut self) -> Value {
        self.tables.constant(ConstData::Big(0.into())).into()
    }

    fn call_big(&mut self, prim: Prim, a: Value, b: Value) -> Value {
        let callee = self.callee(Callee::Big(prim));
        self.call(callee, Args::from_slice(&[a, b]))[0]
    }

    pub(super) fn on_bigs(&mut self, prim: Prim, args: &[Value]) -> Value {
        let (a, b, zero) = (args[0], args[args.len() - 1], self.big_zero());
        match prim {
            Prim::UncheckedAdd => self.call_big(Prim::Add, a, b),
            Prim::UncheckedSubtract => self.call_big(Prim::Subtract, a, b),
            Prim::Negate => self.call_big(Prim::Subtract, zero, a),
            Prim::Abs => self.joined(&[Type::Big], |this, dest| {
                let negative = this.call_big(Prim::Less, a, zero);
                this.require(negative, |this| this.finish_with(dest, a));
                let negated = this.call_big(Prim::Subtract, zero, a);
                this.finish_with(dest, negated);
            })[0],
            Prim::Greater => self.call_big(Prim::Less, b, a),
            Prim::LessEqual => {
                let greater = self.call_big(Prim::Less, b, a);
                self.not(greater)
            }
            Prim::GreaterEqual => self.on_bigs(Prim::LessEqual, &[b, a]),
            Prim::InBounds => {
                let above = self.on_bigs(Prim::LessEqual, &[zero, a]);
                let below = self.call_big(Prim::Less, a, b);
                self.binary(Binary::And, above, below)
            }
            Prim::IsSmall => self.op(Op::BigIsSmall, args, Type::Bool),
            _ => self.call_big(prim, a, b),
        }
    }

    /// Goes on with the value of `big` if it is small, and otherwise jumps to `large`.
    fn small_or(&mut self, big: Value, large: Block) -> Value {
        let small = self.op(Op::BigIsSmall, &[big], Type::Bool);
        self.require(small, |this| this.jump(large, &[]));
        self.op(Op::BigToSmall, &[big], Type::I64)
    }

    /// Sends `value` to `dest` if it fits a small big, and otherwise jumps to `large`.
    fn fit_or(&mut self, value: Value, dest: Dest, large: Block) {
        let fits = self.op(Op::BigFits, &[value], Type::Bool);
        self.require(fits, |this| this.jump(large, &[]));
        let big = self.op(Op::BigFromSmall, &[value], Type::Big);
        self.finish_with(dest, big);
    }

    pub(super) fn define_big(&mut self, prim: Prim, a: Value, b: Value) {
        let slow = self.new_block(&[]);
        if prim == Prim::Equal {
            // A small number equals nothing but the same word.
            let small = [a, b].map(|big| self.op(Op::BigIsSmall, &[big], Type::Bool));
            let either = self.binary(Binary::Or, small[0], small[1]);
            self.require(either, |this| this.jump(slow, &[]));
            let same = self.compare(Compare::Equal, a, b);
            self.finish_with(Dest::Return, same);
        } else {
            let (x, y) = (self.small_or(a, slow), self.small_or(b, slow));
            self.on_small(prim, x, y, slow);
        }

        self.resume(slow);
        let result = if result_type(prim) == Type::Bool {
            let order = self.foreign("korma_big_compare", &[a, b], Type::I64);
            let zero = self.int_like(order, 0);
            let test = if prim == Prim::Equal { Compare::Equal } else { Compare::SignedLess };
            self.compare(test, order, zero)
        } else {
            if matches!(prim, Prim::Div | Prim::Mod | Prim::Quot | Prim::Rem) {
                let zero = self.big_zero();
                self.raise_if_zero(b, zero);
            }
            self.foreign(&format!("korma_big_{}", prim.name()), &[a, b], Type::Big)
        };
        self.finish_with(Dest::Return, result);
    }

    /// Returns `prim` of two small numbers, or jumps to `slow`. Their sum fits in 64 bits.
    fn on_small(&mut self, prim: Prim, x: Value, y: Value, slow: Block) {
        let result = match prim {
            Prim::Less => {
                let less = self.compare(Compare::SignedLess, x, y);
                return self.finish_with(Dest::Return, less);
            }
            Prim::Add => self.binary(Binary::Add, x, y),
            Prim::Subtract => self.binary(Binary::Sub, x, y),
            Prim::Multiply => {
                let product = self.binary(Binary::Mul, x, y);
                let overflows = self.op(Op::Overflows(Binary::Mul), &[x, y], Type::Bool);
                let exact = self.not(overflows);
                self.require(exact, |this| this.jump(slow, &[]));
                product
            }
            Prim::Div | Prim::Mod | Prim::Quot | Prim::Rem => {
                let zero = self.int_like(y, 0);
                let positive = self.compare(Compare::SignedLess, zero, y);
                self.require(positive, |this| this.jump(slow, &[]));
                self.divide_by_positive(prim, x, y)
            }
            _ => panic!("`{}` does not apply to `IntInf.int`", prim.name()),
        };
        self.fit_or(result, Dest::Return, slow);
    }

    pub(super) fn fixed_to_big(&mut self, value: Value, from: Fixed) -> Value {
        let wide = self.resize(value, from, Fixed::INT64);
        if from.bits <= 32 {
            return self.op(Op::BigFromSmall, &[wide], Type::Big);
        }
        self.joined(&[Type::Big], |this, dest| {
            let large = this.new_block(&[]);
            if !from.signed {
                let zero = this.int_like(wide, 0);
                let natural = this.compare(Compare::SignedLessEqual, zero, wide);
                this.require(natural, |this| this.jump(large, &[]));
            }
            this.fit_or(wide, dest, large);
            this.resume(large);
            let symbol = if from.signed { "korma_big_from_i64" } else { "korma_big_from_u64" };
            let big = this.foreign(symbol, &[wide], Type::Big);
            this.finish_with(dest, big);
        })[0]
    }

    /// The low 64 bits of `big`, in two's complement.
    pub(super) fn low_bits(&mut self, big: Value) -> Value {
        self.joined(&[Type::I64], |this, dest| {
            let large = this.new_block(&[]);
            let small = this.small_or(big, large);
            this.finish_with(dest, small);
            this.resume(large);
            let bits = this.foreign("korma_big_low_bits", &[big], Type::I64);
            this.finish_with(dest, bits);
        })[0]
    }
}
