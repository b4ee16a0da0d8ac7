//! Arithmetic, comparison and conversion of numbers of fixed width.
//!
//! A number whose width is not that of a machine type is held in the next larger one, extended as
//! its sign requires.

use korma_core as core;
use korma_core::{Prim, TyConKind};

use super::emit::Dest;
use super::{Callee, Lowering};
use crate::{Args, Binary, Compare, FloatBinary, FloatCompare, FloatUnary, Op, Type, Value};

/// An integer, a word or a character of fixed width.
#[derive(Clone, Copy)]
pub struct Fixed {
    pub ty: Type,
    pub bits: u32,
    pub signed: bool,
}

impl Fixed {
    pub const INT64: Fixed = Fixed { ty: Type::I64, bits: 64, signed: true };

    fn spare_bits(self) -> u32 {
        self.ty.bits().unwrap_or(self.bits) - self.bits
    }
}

impl Lowering<'_> {
    pub(super) fn fixed(&mut self, ty: core::Type) -> Option<Fixed> {
        let (bits, signed) = match *self.core.tycon_kind(ty)? {
            TyConKind::Int(bits) => (bits, true),
            TyConKind::Word(bits) | TyConKind::Char(bits) => (bits, false),
            _ => return None,
        };
        Some(Fixed { ty: self.leaves(ty)[0], bits: bits.into(), signed })
    }

    /// `prim` on operands of the fixed-width type `ty`.
    pub(super) fn on_fixed(&mut self, prim: Prim, ty: core::Type, args: &[Value]) -> Value {
        let kind = self.fixed(ty).expect("the operand is a number");
        let (a, b) = (args[0], args[args.len() - 1]);
        let zero = self.int_like(a, 0);
        let (less, at_most) = match kind.signed {
            true => (Compare::SignedLess, Compare::SignedLessEqual),
            false => (Compare::UnsignedLess, Compare::UnsignedLessEqual),
        };
        match prim {
            Prim::Add => self.checked(Binary::Add, kind, a, b),
            Prim::Subtract => self.checked(Binary::Sub, kind, a, b),
            Prim::Multiply => self.checked(Binary::Mul, kind, a, b),
            Prim::Negate => self.checked(Binary::Sub, kind, zero, a),
            Prim::Abs => {
                let least = self.int_like(a, -1 << (kind.bits - 1));
                let overflows = self.compare(Compare::Equal, a, least);
                self.raise_if(overflows, self.core.builtins.overflow_exn);
                let (negative, negated) =
                    (self.compare(less, a, zero), self.binary(Binary::Sub, zero, a));
                self.op(Op::Choose, &[negative, negated, a], kind.ty)
            }
            Prim::Div | Prim::Mod | Prim::Quot | Prim::Rem => self.divide(prim, ty, kind, a, b),
            Prim::UncheckedAdd => self.wrapping(Binary::Add, kind, a, b),
            Prim::UncheckedSubtract => self.wrapping(Binary::Sub, kind, a, b),
            Prim::Less => self.compare(less, a, b),
            Prim::LessEqual => self.compare(at_most, a, b),
            Prim::Greater => self.compare(less, b, a),
            Prim::GreaterEqual => self.compare(at_most, b, a),
            Prim::InBounds => self.compare(Compare::UnsignedLess, a, b),
            Prim::And => self.binary(Binary::And, a, b),
            Prim::Or => self.binary(Binary::Or, a, b),
            Prim::Xor => self.binary(Binary::Xor, a, b),
            Prim::Not => {
                let ones = self.int_like(a, -1);
                self.wrapping(Binary::Xor, kind, a, ones)
            }
            Prim::ShiftLeft => self.wrapping(Binary::ShiftLeft, kind, a, b),
            Prim::ShiftRight => {
                let bits = self.wrap(Fixed { signed: false, ..kind }, a);
                self.wrapping(Binary::UnsignedShiftRight, kind, bits, b)
            }
            Prim::ShiftRightSigned => {
                let bits = self.wrap(Fixed { signed: true, ..kind }, a);
                self.wrapping(Binary::SignedShiftRight, kind, bits, b)
            }
            Prim::LeadingZeros => self.op(Op::LeadingZeros, args, kind.ty),
            Prim::CountOnes => self.op(Op::CountOnes, args, kind.ty),
            _ => panic!("`{}` does not apply to integers", prim.name()),
        }
    }

    pub(super) fn on_reals(&mut self, prim: Prim, args: &[Value]) -> Value {
        let (a, b, ty) = (args[0], args[args.len() - 1], self.type_of(args[0]));
        let mut compare = |op, a, b| self.op(Op::FloatCompare(op), &[a, b], Type::Bool);
        let op = match prim {
            Prim::Less => return compare(FloatCompare::Less, a, b),
            Prim::LessEqual => return compare(FloatCompare::LessEqual, a, b),
            Prim::Greater => return compare(FloatCompare::Less, b, a),
            Prim::GreaterEqual => return compare(FloatCompare::LessEqual, b, a),
            Prim::Add => Op::FloatBinary(FloatBinary::Add),
            Prim::Subtract => Op::FloatBinary(FloatBinary::Sub),
            Prim::Multiply => Op::FloatBinary(FloatBinary::Mul),
            Prim::Divide => Op::FloatBinary(FloatBinary::Div),
            Prim::Negate => Op::FloatUnary(FloatUnary::Negate),
            Prim::Abs => Op::FloatUnary(FloatUnary::Abs),
            Prim::Sqrt => Op::FloatUnary(FloatUnary::Sqrt),
            Prim::Floor => Op::FloatUnary(FloatUnary::Floor),
            Prim::Ceil => Op::FloatUnary(FloatUnary::Ceil),
            Prim::Trunc => Op::FloatUnary(FloatUnary::Trunc),
            Prim::RoundEven => Op::FloatUnary(FloatUnary::RoundEven),
            _ => panic!("`{}` does not apply to reals", prim.name()),
        };
        self.op(op, args, ty)
    }

    /// `value` modulo the width of `kind`.
    fn wrap(&mut self, kind: Fixed, value: Value) -> Value {
        if kind.spare_bits() == 0 {
            return value;
        }
        if !kind.signed {
            let mask = self.int_like(value, ((1u64 << kind.bits) - 1) as i64);
            return self.binary(Binary::And, value, mask);
        }
        let spare = self.int_like(value, kind.spare_bits().into());
        let raised = self.binary(Binary::ShiftLeft, value, spare);
        self.binary(Binary::SignedShiftRight, raised, spare)
    }

    fn wrapping(&mut self, op: Binary, kind: Fixed, a: Value, b: Value) -> Value {
        let result = self.binary(op, a, b);
        self.wrap(kind, result)
    }

    /// Raises `Overflow` on integers, and wraps on words.
    fn checked(&mut self, op: Binary, kind: Fixed, a: Value, b: Value) -> Value {
        let exact = self.binary(op, a, b);
        let result = self.wrap(kind, exact);
        if kind.signed {
            let mut overflows = self.op(Op::Overflows(op), &[a, b], Type::Bool);
            if kind.spare_bits() > 0 {
                let wrapped = self.compare(Compare::NotEqual, exact, result);
                overflows = self.binary(Binary::Or, overflows, wrapped);
            }
            self.raise_if(overflows, self.core.builtins.overflow_exn);
        }
        result
    }

    pub(super) fn raise_if_zero(&mut self, divisor: Value, zero: Value) {
        let is_zero = self.compare(Compare::Equal, divisor, zero);
        self.raise_if(is_zero, self.core.builtins.div_exn);
    }

    fn divide(&mut self, prim: Prim, ty: core::Type, kind: Fixed, a: Value, b: Value) -> Value {
        let zero = self.int_like(a, 0);
        if !kind.signed {
            self.raise_if_zero(b, zero);
            let quotient = matches!(prim, Prim::Div | Prim::Quot);
            let op = if quotient { Binary::UnsignedDiv } else { Binary::UnsignedRem };
            return self.binary(op, a, b);
        }
        // One test sets aside both exceptions and the negative divisors.
        let positive = self.compare(Compare::SignedLess, zero, b);
        self.joined(&[kind.ty], |this, dest| {
            this.require(positive, |this| {
                let rare = this.callee(Callee::RareDivision(prim, ty));
                this.call_to(rare, Args::from_slice(&[a, b]), dest);
            });
            let result = this.divide_by_positive(prim, a, b);
            this.finish_with(dest, result);
        })[0]
    }

    pub(super) fn divide_by_positive(&mut self, prim: Prim, a: Value, b: Value) -> Value {
        let op = match prim {
            Prim::Quot => Binary::SignedDiv,
            Prim::Rem => Binary::SignedRem,
            Prim::Div => Binary::FloorDiv,
            _ => Binary::FloorMod,
        };
        self.binary(op, a, b)
    }

    pub(super) fn define_rare_division(&mut self, prim: Prim, ty: core::Type, a: Value, b: Value) {
        let kind = self.fixed(ty).expect("the operand is a number");
        let (zero, minus_one) = (self.int_like(a, 0), self.int_like(a, -1));
        let wants_quotient = matches!(prim, Prim::Div | Prim::Quot);
        self.raise_if_zero(b, zero);
        let ordinary = self.compare(Compare::NotEqual, b, minus_one);
        self.require(ordinary, |this| {
            let result =
                if wants_quotient { this.checked(Binary::Sub, kind, zero, a) } else { zero };
            this.finish_with(Dest::Return, result);
        });

        let remainder = self.binary(Binary::SignedRem, a, b);
        let mut result =
            if wants_quotient { self.binary(Binary::SignedDiv, a, b) } else { remainder };
        if matches!(prim, Prim::Div | Prim::Mod) {
            // The divisor is negative, so truncation has rounded up if the remainder is positive.
            let rounded_up = self.compare(Compare::SignedLess, zero, remainder);
            let lower =
                self.binary(Binary::Add, result, if wants_quotient { minus_one } else { b });
            result = self.op(Op::Choose, &[rounded_up, lower, result], kind.ty);
        }
        self.finish_with(Dest::Return, result);
    }

    /// `value`, of kind `from`, modulo the width of `to`.
    pub(super) fn resize(&mut self, value: Value, from: Fixed, to: Fixed) -> Value {
        let resized = match from.ty.cmp(&to.ty) {
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.op(Op::Truncate, &[value], to.ty),
            std::cmp::Ordering::Less if from.signed => self.op(Op::SignExtend, &[value], to.ty),
            std::cmp::Ordering::Less => self.op(Op::ZeroExtend, &[value], to.ty),
        };
        self.wrap(to, resized)
    }

    pub(super) fn convert(&mut self, value: Value, from: core::Type, to: core::Type) -> Value {
        let (source, target) = (self.type_of(value), self.leaves(to)[0]);
        match (self.fixed(from), self.fixed(to)) {
            (Some(from), Some(to)) => self.resize(value, from, to),
            (Some(from), None) if target == Type::Big => self.fixed_to_big(value, from),
            (Some(from), None) => {
                let exact = from.signed && from.ty == Type::I32;
                let wide = if exact { value } else { self.resize(value, from, Fixed::INT64) };
                self.op(Op::IntToFloat, &[wide], target)
            }
            (None, Some(to)) => {
                let wide = match source {
                    Type::Big => self.low_bits(value),
                    _ => self.op(Op::FloatToInt, &[value], Type::I64),
                };
                self.resize(wide, Fixed::INT64, to)
            }
            (None, None) if source == target => value,
            (None, None) if source.is_float() && target.is_float() => {
                self.op(Op::FloatResize, &[value], target)
            }
            // Where `int` is `IntInf.int`, the Basis converts values that fit in 64 bits.
            (None, None) if source == Type::Big => {
                let wide = self.low_bits(value);
                self.op(Op::IntToFloat, &[wide], target)
            }
            (None, None) => {
                let wide = self.op(Op::FloatToInt, &[value], Type::I64);
                self.fixed_to_big(wide, Fixed::INT64)
            }
        }
    }

    /// A length, an index or a shift, which is not negative, as a machine integer of type `to`.
    pub(super) fn natural(&mut self, value: Value, from: core::Type, to: Type) -> Value {
        let unsigned = |ty: Type| Fixed { ty, bits: ty.bits().unwrap_or(64), signed: false };
        let value = match self.fixed(from) {
            Some(_) => value,
            None => self.op(Op::BigToSmall, &[value], Type::I64),
        };
        self.resize(value, unsigned(self.type_of(value)), unsigned(to))
    }
}
