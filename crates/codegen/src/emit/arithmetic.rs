//! Operations on numbers.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, InstructionData, MemFlagsData, types};
use korma_ssa::{Binary, Compare, FloatBinary, FloatCompare, FloatUnary, Inst, Op, Type};

use super::Emitter;

impl Emitter<'_> {
    /// An instruction that touches no memory, and whose result has type `ty`.
    pub(super) fn arithmetic(&mut self, inst: &Inst, ty: Type, following: &[Inst]) -> ir::Value {
        let values = self.all_values(&inst.args);
        let (a, b, ty) = (values[0], values[values.len() - 1], self.layouts.machine_type(ty));
        match inst.op {
            Op::Binary(op) => {
                let checks = |next: &Inst| next.op == Op::Overflows(op) && next.args == inst.args;
                if let Some(distance) = following.iter().take(4).position(checks) {
                    let (result, overflows) = self.checked(op, &following[distance], a, b);
                    self.overflow = Some((self.position + 1 + distance as u32, overflows));
                    return result;
                }
                self.binary(op, a, b, self.bits_of(inst.args[1]))
            }
            Op::Overflows(op) => match self.overflow {
                Some((position, overflows)) if position == self.position => overflows,
                _ => self.checked(op, inst, a, b).1,
            },
            Op::Compare(compare) => {
                let code = match compare {
                    Compare::Equal => IntCC::Equal,
                    Compare::NotEqual => IntCC::NotEqual,
                    Compare::SignedLess => IntCC::SignedLessThan,
                    Compare::SignedLessEqual => IntCC::SignedLessThanOrEqual,
                    Compare::UnsignedLess => IntCC::UnsignedLessThan,
                    Compare::UnsignedLessEqual => IntCC::UnsignedLessThanOrEqual,
                };
                // A datatype may be held as a float.
                let bits = self.machine_type_of(a).as_int();
                let (a, b) = (self.bitcast(a, bits), self.bitcast(b, bits));
                self.ins().icmp(code, a, b)
            }
            Op::Not => self.negate(a),
            Op::Choose => self.ins().select(a, values[1], b),
            Op::LeadingZeros => self.ins().clz(a),
            Op::CountOnes => self.ins().popcnt(a),

            Op::FloatBinary(FloatBinary::Add) => self.ins().fadd(a, b),
            Op::FloatBinary(FloatBinary::Sub) => self.ins().fsub(a, b),
            Op::FloatBinary(FloatBinary::Mul) => self.ins().fmul(a, b),
            Op::FloatBinary(FloatBinary::Div) => self.ins().fdiv(a, b),
            Op::FloatUnary(FloatUnary::Negate) => self.ins().fneg(a),
            Op::FloatUnary(FloatUnary::Abs) => self.ins().fabs(a),
            Op::FloatUnary(FloatUnary::Sqrt) => self.ins().sqrt(a),
            Op::FloatUnary(FloatUnary::Floor) => self.ins().floor(a),
            Op::FloatUnary(FloatUnary::Ceil) => self.ins().ceil(a),
            Op::FloatUnary(FloatUnary::Trunc) => self.ins().trunc(a),
            Op::FloatUnary(FloatUnary::RoundEven) => self.ins().nearest(a),
            Op::FloatCompare(FloatCompare::Equal) => self.ins().fcmp(FloatCC::Equal, a, b),
            Op::FloatCompare(FloatCompare::Less) => self.ins().fcmp(FloatCC::LessThan, a, b),
            Op::FloatCompare(FloatCompare::LessEqual) => {
                self.ins().fcmp(FloatCC::LessThanOrEqual, a, b)
            }

            Op::ZeroExtend | Op::Truncate => self.resize(a, ty),
            Op::SignExtend | Op::FloatResize if self.machine_type_of(a) == ty => a,
            Op::SignExtend => self.ins().sextend(ty, a),
            Op::IntToFloat => self.ins().fcvt_from_sint(ty, a),
            Op::FloatToInt => self.ins().fcvt_to_sint_sat(ty, a),
            Op::FloatResize if ty == types::F64 => self.ins().fpromote(ty, a),
            Op::FloatResize => self.ins().fdemote(ty, a),
            Op::Bitcast => self.bitcast(a, ty),

            Op::BigIsSmall => {
                let bit = self.ins().band_imm_u(a, 1);
                self.ins().icmp_imm_u(IntCC::NotEqual, bit, 0)
            }
            Op::BigToSmall => self.ins().sshr_imm_u(a, 1),
            Op::BigFits => {
                let double = self.ins().iadd(a, a);
                let signs = self.ins().bxor(a, double);
                self.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, signs, 0)
            }
            Op::BigFromSmall => {
                let double = self.ins().iadd(a, a);
                self.plus(double, 1)
            }
            op => panic!("{op:?} is not arithmetic"),
        }
    }

    pub(super) fn bitcast(&mut self, value: ir::Value, ty: ir::Type) -> ir::Value {
        if self.machine_type_of(value) == ty {
            value
        } else {
            self.ins().bitcast(ty, MemFlagsData::new(), value)
        }
    }

    /// The opposite of a `Bool`, in a form that a branch takes in.
    pub(super) fn negate(&mut self, test: ir::Value) -> ir::Value {
        let dfg = &self.cursor.func.dfg;
        match dfg.value_def(test).inst().map(|inst| dfg.insts[inst]) {
            Some(InstructionData::IntCompare { cond, args: [a, b], .. }) => {
                self.ins().icmp(cond.complement(), a, b)
            }
            Some(InstructionData::FloatCompare { cond, args: [a, b], .. }) => {
                self.ins().fcmp(cond.complement(), a, b)
            }
            _ => self.ins().icmp_imm_u(IntCC::Equal, test, 0),
        }
    }

    /// `known` is the value of `b`, if that is constant.
    fn binary(&mut self, op: Binary, a: ir::Value, b: ir::Value, known: Option<u64>) -> ir::Value {
        let power = known.filter(|bits| bits.is_power_of_two());
        match (op, power) {
            (Binary::FloorDiv, Some(power)) => self.ins().sshr_imm_u(a, i64::from(power.ilog2())),
            (Binary::FloorMod, Some(power)) => self.ins().band_imm_u(a, power as i64 - 1),
            (Binary::FloorDiv | Binary::FloorMod, None) => self.floor_divide(op, a, b),
            (Binary::Add, _) => self.ins().iadd(a, b),
            (Binary::Sub, _) => self.ins().isub(a, b),
            (Binary::Mul, _) => self.ins().imul(a, b),
            (Binary::SignedDiv, _) => self.ins().sdiv(a, b),
            (Binary::SignedRem, _) => self.ins().srem(a, b),
            (Binary::UnsignedDiv, _) => self.ins().udiv(a, b),
            (Binary::UnsignedRem, _) => self.ins().urem(a, b),
            (Binary::And, _) => self.ins().band(a, b),
            (Binary::Or, _) => self.ins().bor(a, b),
            (Binary::Xor, _) => self.ins().bxor(a, b),
            (Binary::ShiftLeft, _) => self.ins().ishl(a, b),
            (Binary::UnsignedShiftRight, _) => self.ins().ushr(a, b),
            (Binary::SignedShiftRight, _) => self.ins().sshr(a, b),
        }
    }

    /// A negative `a` is the complement of a natural number, and so is its quotient.
    fn floor_divide(&mut self, op: Binary, a: ir::Value, b: ir::Value) -> ir::Value {
        let top = self.machine_type_of(a).bits() - 1;
        let sign = self.ins().sshr_imm_u(a, i64::from(top));
        let natural = self.ins().bxor(a, sign);
        if op == Binary::FloorDiv {
            let quotient = self.ins().udiv(natural, b);
            return self.ins().bxor(quotient, sign);
        }
        let remainder = self.ins().urem(natural, b);
        let (remainder, correction) = (self.ins().bxor(remainder, sign), self.ins().band(sign, b));
        self.ins().iadd(remainder, correction)
    }

    /// The result of a signed operation, and whether it overflows.
    fn checked(
        &mut self,
        op: Binary,
        overflows: &Inst,
        a: ir::Value,
        b: ir::Value,
    ) -> (ir::Value, ir::Value) {
        let (operands, fused) = (&overflows.args, self.branched_overflow() == overflows.result);
        match (op, self.bits_of(operands[1]).filter(|_| !fused)) {
            // Adding a constant overflows if it goes the wrong way. That is quicker to test than a
            // flag that goes through a register.
            (Binary::Add, Some(bits)) => {
                let negative = self.type_of(operands[1]).signed(bits) < 0;
                let wrong_way =
                    if negative { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan };
                let sum = self.ins().iadd(a, b);
                (sum, self.ins().icmp(wrong_way, sum, a))
            }
            (Binary::Add, None) => self.ins().sadd_overflow(a, b),
            (Binary::Sub, _) => self.ins().ssub_overflow(a, b),
            _ => self.ins().smul_overflow(a, b),
        }
    }
}
