//! Identities of operations.
//!
//! They also bring operations into one form: a constant is the right operand, subtracting a
//! constant is adding one, and every comparison is `Equal` or a strict one, perhaps under `Not`.

use super::fold::Folder;
use crate::{Binary, Compare, FloatBinary, Op, Type, Value};

impl Folder<'_> {
    /// A simpler way to the result, of type `ty`, of `op` on `args`.
    pub fn rewrite(&mut self, op: Op, args: &[Value], ty: Type) -> Option<Value> {
        match (op, args) {
            (Op::Binary(binary), &[a, b]) => self.binary(binary, a, b, ty),
            (Op::Overflows(binary), &[a, b]) => self.overflows(binary, a, b),
            (Op::Compare(compare), &[a, b]) => self.compare(compare, a, b),
            (Op::Choose, &[test, yes, no]) => self.choose(test, yes, no, ty),
            (Op::Field(con, field), &[object]) => self.known_field(object, con, field),
            (Op::Construct(con), _) => {
                // The fields of one object, put together again.
                let object = *self.definition(*args.first()?)?.1.first()?;
                let taken = |(&arg, field)| {
                    self.definition(arg) == Some((Op::Field(con, field), &[object]))
                };
                args.iter().zip(0..).all(taken).then_some(object)
            }
            (Op::FloatBinary(FloatBinary::Add | FloatBinary::Mul), &[a @ Value::Const(_), b]) => {
                b.var().map(|_| self.emit(op, &[b, a], ty))
            }
            (Op::FloatBinary(FloatBinary::Div), &[a, b]) if ty == Type::F64 => {
                // The reciprocal of a power of two is exact.
                let divisor = f64::from_bits(self.tables.scalar(b)?);
                let exact = divisor.to_bits() << 12 == 0 && (1.0 / divisor).is_normal();
                let factor = self.tables.int(ty, (1.0 / divisor).to_bits() as i64);
                (exact && divisor.is_normal())
                    .then(|| self.emit(Op::FloatBinary(FloatBinary::Mul), &[a, factor], ty))
            }
            (_, &[operand]) => self.unary(op, operand, ty),
            _ => None,
        }
    }

    fn type_of(&self, value: Value) -> Type {
        self.function.type_of(value, self.tables)
    }

    fn not(&mut self, test: Value) -> Value {
        self.emit(Op::Not, &[test], Type::Bool)
    }

    fn unary(&mut self, op: Op, operand: Value, ty: Type) -> Option<Value> {
        let (inner, &[source]) = self.definition(operand)? else { return None };
        let from = self.type_of(source);
        Some(match (op, inner) {
            (Op::Not, Op::Not)
            | (Op::BigToSmall, Op::BigFromSmall)
            | (Op::BigFromSmall, Op::BigToSmall) => source,
            (Op::Bitcast, Op::Bitcast) if from == ty => source,
            (Op::BigIsSmall, Op::BigFromSmall) | (Op::BigFits, Op::BigToSmall) => {
                self.tables.bool(true)
            }
            (Op::ArrayLength, Op::ArrayNew) if ty == from => source,
            (Op::ArrayLength, Op::ArrayNew) => self.emit(Op::Truncate, &[source], ty),
            (Op::ZeroExtend | Op::SignExtend, Op::ZeroExtend)
            | (Op::SignExtend, Op::SignExtend)
            | (Op::Truncate, Op::Truncate) => self.emit(inner, &[source], ty),
            (Op::Truncate, Op::ZeroExtend | Op::SignExtend) => match from.cmp(&ty) {
                std::cmp::Ordering::Equal => source,
                std::cmp::Ordering::Less => self.emit(inner, &[source], ty),
                std::cmp::Ordering::Greater => self.emit(Op::Truncate, &[source], ty),
            },
            _ => return None,
        })
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value, ty: Type) -> Option<Value> {
        use Binary::*;
        if matches!(op, Add | Mul | And | Or | Xor) && is_swapped(a, b) {
            return Some(self.emit(Op::Binary(op), &[b, a], ty));
        }
        let Some(bits) = self.tables.scalar(b) else {
            return match op {
                And | Or if a == b => Some(a),
                Sub | Xor if a == b => Some(self.tables.int(ty, 0)),
                _ => None,
            };
        };
        let all_ones = bits == ty.truncate(u64::MAX);
        let (op, constant) = match (op, bits) {
            (Add | Sub | Or | Xor | ShiftLeft | UnsignedShiftRight | SignedShiftRight, 0)
            | (Mul | SignedDiv | UnsignedDiv | FloorDiv, 1) => return Some(a),
            (Mul | And, 0) => return Some(b),
            (And, _) if all_ones => return Some(a),
            (Or, _) if all_ones => return Some(b),
            (Xor, 1) if ty == Type::Bool => return Some(self.not(a)),
            (Sub, _) => (Add, bits.wrapping_neg()),
            (UnsignedDiv, _) if bits.is_power_of_two() => (UnsignedShiftRight, bits.ilog2().into()),
            (FloorDiv, _) if bits.is_power_of_two() => (SignedShiftRight, bits.ilog2().into()),
            (UnsignedRem | FloorMod, _) if bits.is_power_of_two() => (And, bits - 1),
            _ => return None,
        };
        let constant = self.tables.int(ty, constant as i64);
        Some(self.emit(Op::Binary(op), &[a, constant], ty))
    }

    fn overflows(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        if op != Binary::Sub && is_swapped(a, b) {
            return Some(self.emit(Op::Overflows(op), &[b, a], Type::Bool));
        }
        let (ty, bits) = (self.type_of(b), self.tables.scalar(b)?);
        match op {
            _ if bits == 0 || (op == Binary::Mul && bits == 1) => Some(self.tables.bool(false)),
            // The least integer is its own negation.
            Binary::Sub if ty.truncate(bits.wrapping_neg()) != bits => {
                let negated = self.tables.int(ty, bits.wrapping_neg() as i64);
                Some(self.emit(Op::Overflows(Binary::Add), &[a, negated], Type::Bool))
            }
            _ => None,
        }
    }

    fn compare(&mut self, op: Compare, a: Value, b: Value) -> Option<Value> {
        let opposite = match op {
            Compare::NotEqual => Compare::Equal,
            Compare::SignedLessEqual => Compare::SignedLess,
            Compare::UnsignedLessEqual => Compare::UnsignedLess,
            _ if a == b => return Some(self.tables.bool(op == Compare::Equal)),
            Compare::Equal => return self.equal(a, b),
            Compare::UnsignedLess if self.tables.scalar(b) == Some(0) => {
                return Some(self.tables.bool(false));
            }
            Compare::SignedLess | Compare::UnsignedLess => return None,
        };
        let test = self.emit(Op::Compare(opposite), &[b, a], Type::Bool);
        Some(self.not(test))
    }

    fn equal(&mut self, a: Value, b: Value) -> Option<Value> {
        let equal = Op::Compare(Compare::Equal);
        if is_swapped(a, b) {
            return Some(self.emit(equal, &[b, a], Type::Bool));
        }
        let (ty, bits) = (self.type_of(b), self.tables.scalar(b)?);
        if ty == Type::Bool {
            return Some(if bits == 1 { a } else { self.not(a) });
        }
        let narrow = match self.definition(a)? {
            (Op::ZeroExtend, &[narrow]) => narrow,
            (Op::Binary(op), &[dividend, divisor]) if bits == 0 => {
                return self.is_multiple(op, dividend, divisor);
            }
            _ => return None,
        };
        let from = self.type_of(narrow);
        if from.truncate(bits) != bits {
            return Some(self.tables.bool(false));
        }
        let constant = self.tables.int(from, bits as i64);
        Some(self.emit(equal, &[narrow, constant], Type::Bool))
    }

    /// Whether the remainder `op` by a constant is zero, without dividing: Granlund and Montgomery,
    /// "Division by Invariant Integers using Multiplication", section 9.
    fn is_multiple(&mut self, op: Binary, dividend: Value, divisor: Value) -> Option<Value> {
        use Binary::*;
        let ty = self.type_of(dividend);
        let (divisor, all_ones) = (self.tables.scalar(divisor)?, ty.truncate(u64::MAX));
        let is_remainder = matches!(op, FloorMod | SignedRem | UnsignedRem);
        if !is_remainder || ty.signed(divisor) <= 0 || divisor.is_power_of_two() {
            return None;
        }
        let twos = divisor.trailing_zeros();
        let odd = divisor >> twos;
        // Each step of Newton's method doubles the bits that are right.
        let inverse =
            (0..6).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))));
        // The multiples map to their quotients, which `bias` makes start at zero.
        let (bias, most) = match op {
            UnsignedRem => (0, all_ones / divisor),
            _ => ((all_ones / 2 / divisor) << twos, 2 * (all_ones / 2 / divisor)),
        };
        let with = |this: &mut Self, op: Binary, value: Value, bits: u64| {
            let constant = this.tables.int(ty, bits as i64);
            this.emit(Op::Binary(op), &[value, constant], ty)
        };
        let product = with(self, Mul, dividend, inverse);
        let mut quotient = with(self, Add, product, bias);
        if twos > 0 {
            let low = with(self, UnsignedShiftRight, quotient, twos.into());
            let high = with(self, ShiftLeft, quotient, (ty.bits()? - twos).into());
            quotient = self.emit(Op::Binary(Or), &[low, high], ty);
        }
        let limit = self.tables.int(ty, most as i64 + 1);
        Some(self.emit(Op::Compare(Compare::UnsignedLess), &[quotient, limit], Type::Bool))
    }

    fn choose(&mut self, test: Value, yes: Value, no: Value, ty: Type) -> Option<Value> {
        if let Some(truth) = self.tables.scalar(test) {
            return Some(if truth == 0 { no } else { yes });
        }
        match (self.tables.scalar(yes), self.tables.scalar(no)) {
            _ if yes == no => Some(yes),
            (Some(1), Some(0)) if ty == Type::Bool => Some(test),
            (Some(0), Some(1)) if ty == Type::Bool => Some(self.not(test)),
            (Some(1), Some(0)) if ty.bits().is_some() => {
                Some(self.emit(Op::ZeroExtend, &[test], ty))
            }
            _ => match self.definition(test)? {
                (Op::Not, &[test]) => Some(self.emit(Op::Choose, &[test, no, yes], ty)),
                _ => None,
            },
        }
    }
}

/// Whether the operands of a commutative operation are out of order. Variables sort first.
fn is_swapped(a: Value, b: Value) -> bool {
    a > b
}
