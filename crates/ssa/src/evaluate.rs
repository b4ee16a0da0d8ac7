//! Operations on constants, done at compile time.

use dashu_int::IBig;

use crate::{Binary, Compare, Const, ConstData, FloatBinary, FloatCompare, FloatUnary};
use crate::{Op, Tables, Type, Value};

/// Integers of this many bits are small `Big`s in any layout, and those of 64 bits in none.
const SURELY_SMALL_BITS: u32 = 48;

/// The result, of type `ty`, of `op` on `args`, if they are constants that determine it.
pub fn evaluate(tables: &mut Tables, op: Op, args: &[Value], ty: Type) -> Option<Value> {
    if args.iter().any(|arg| arg.var().is_some()) {
        return None;
    }
    let constants = args.iter().filter_map(|arg| arg.constant());
    if let Op::Construct(con) = op {
        return Some(tables.constant(ConstData::Construct(con, constants.collect())).into());
    }
    let first: Const = args.first()?.constant()?;
    let second = args.get(1).and_then(|&arg| tables.scalar(arg));
    let bits = match (op, &tables[first]) {
        (Op::Field(con, field), ConstData::Construct(built, fields)) if con == *built => {
            return Some(fields[field as usize].into());
        }
        (Op::Field(..), _) => return Some(tables.undefined(ty)),
        (Op::BigFromSmall, &ConstData::Scalar(_, bits)) => {
            return Some(tables.constant(ConstData::Big(IBig::from(bits as i64))).into());
        }
        (_, &ConstData::Scalar(from, a)) if from.is_float() => on_floats(op, from, a, second, ty)?,
        (_, &ConstData::Scalar(from, a)) => on_integers(op, from, a, second, ty)?,
        (Op::BigIsSmall, ConstData::Big(big)) => match i64::try_from(big) {
            Ok(small) => surely_small(small).then_some(1)?,
            Err(_) => 0,
        },
        (Op::BigToSmall, ConstData::Big(big)) => i64::try_from(big).ok()? as u64,
        (Op::ArrayLength, ConstData::Bytes(shape, bytes)) => {
            bytes.len() as u64 * 8 / u64::from(tables[*shape][0].bits()?)
        }
        (Op::ArrayGet { .. }, ConstData::Bytes(_, bytes)) if ty == Type::I8 => {
            (*bytes.get(usize::try_from(second?).ok()?)?).into()
        }
        (Op::Compare(test @ (Compare::Equal | Compare::NotEqual)), _) => {
            let same = same_word(tables, first, args[1].constant()?)?;
            (same == (test == Compare::Equal)).into()
        }
        _ => return None,
    };
    Some(tables.constant(ConstData::Scalar(ty, ty.truncate(bits))).into())
}

fn surely_small(value: i64) -> bool {
    value.unsigned_abs() < 1 << SURELY_SMALL_BITS
}

/// Whether two constants are the same machine word, where that does not depend on the layout.
fn same_word(tables: &Tables, a: Const, b: Const) -> Option<bool> {
    match (&tables[a], &tables[b]) {
        _ if a == b => Some(true),
        (ConstData::Construct(..), ConstData::Construct(..))
        | (ConstData::Cell(..), ConstData::Cell(..))
        | (ConstData::Big(_), ConstData::Big(_)) => Some(false),
        _ => None,
    }
}

fn on_integers(op: Op, from: Type, a: u64, b: Option<u64>, to: Type) -> Option<u64> {
    let width = from.bits()?;
    let signed = from.signed(a);
    Some(match op {
        Op::Binary(binary) => {
            let b = b?;
            let amount = (b % u64::from(width)) as u32;
            match binary {
                Binary::Add => a.wrapping_add(b),
                Binary::Sub => a.wrapping_sub(b),
                Binary::Mul => a.wrapping_mul(b),
                Binary::SignedDiv => signed.checked_div(from.signed(b))? as u64,
                Binary::SignedRem => signed.checked_rem(from.signed(b))? as u64,
                Binary::FloorDiv => signed.checked_div_euclid(from.signed(b))? as u64,
                Binary::FloorMod => signed.checked_rem_euclid(from.signed(b))? as u64,
                Binary::UnsignedDiv => a.checked_div(b)?,
                Binary::UnsignedRem => a.checked_rem(b)?,
                Binary::And => a & b,
                Binary::Or => a | b,
                Binary::Xor => a ^ b,
                Binary::ShiftLeft => a << amount,
                Binary::UnsignedShiftRight => a >> amount,
                Binary::SignedShiftRight => (signed >> amount) as u64,
            }
        }
        Op::Compare(compare) => u64::from(match compare {
            Compare::Equal => a == b?,
            Compare::NotEqual => a != b?,
            Compare::SignedLess => signed < from.signed(b?),
            Compare::SignedLessEqual => signed <= from.signed(b?),
            Compare::UnsignedLess => a < b?,
            Compare::UnsignedLessEqual => a <= b?,
        }),
        Op::Overflows(binary) => {
            let (x, y) = (i128::from(signed), i128::from(from.signed(b?)));
            let exact = match binary {
                Binary::Add => x + y,
                Binary::Sub => x - y,
                _ => x * y,
            };
            u64::from(exact != i128::from(from.signed(exact as u64)))
        }
        Op::Not => a ^ 1,
        Op::LeadingZeros => u64::from(a.leading_zeros() - (64 - width)),
        Op::CountOnes => u64::from(a.count_ones()),
        Op::ZeroExtend | Op::Truncate | Op::Bitcast => a,
        Op::SignExtend => signed as u64,
        Op::IntToFloat if signed.unsigned_abs() < 1 << f64::MANTISSA_DIGITS => {
            exact_float(signed as f64, to)?
        }
        Op::BigFits => surely_small(signed).then_some(1)?,
        _ => return None,
    })
}

/// The program may change the rounding mode, so only results that need no rounding are computed.
fn on_floats(op: Op, from: Type, bits: u64, other: Option<u64>, to: Type) -> Option<u64> {
    let widen = |bits: u64| match from {
        Type::F32 => f64::from(f32::from_bits(bits as u32)),
        _ => f64::from_bits(bits),
    };
    let (a, b) = (widen(bits), other.map(widen));
    match op {
        Op::Bitcast => Some(bits),
        Op::FloatResize => exact_float(a, to),
        Op::FloatUnary(FloatUnary::Negate) => exact_float(-a, to),
        Op::FloatUnary(FloatUnary::Abs) => exact_float(a.abs(), to),
        Op::FloatCompare(FloatCompare::Equal) => Some((a == b?).into()),
        Op::FloatCompare(FloatCompare::Less) => Some((a < b?).into()),
        Op::FloatCompare(FloatCompare::LessEqual) => Some((a <= b?).into()),
        Op::FloatBinary(binary) => {
            let b = if binary == FloatBinary::Sub { -b? } else { b? };
            let (result, exact) = match binary {
                FloatBinary::Add | FloatBinary::Sub => (a + b, a + b - a == b && a + b - b == a),
                FloatBinary::Mul => (a * b, a.mul_add(b, -(a * b)) == 0.0),
                FloatBinary::Div => (a / b, (a / b).mul_add(b, -a) == 0.0),
            };
            // Far from underflow, the tests above are themselves exact.
            let ordinary = [a, b, result].iter().all(|x| (1e-100..1e100).contains(&x.abs()));
            (exact && ordinary).then(|| exact_float(result, to))?
        }
        _ => None,
    }
}

fn exact_float(value: f64, ty: Type) -> Option<u64> {
    match ty {
        _ if value.is_nan() => None,
        Type::F32 => (f64::from(value as f32) == value).then(|| (value as f32).to_bits().into()),
        _ => Some(value.to_bits()),
    }
}
