//! What an instruction does. No operation raises: checks are explicit branches.

use super::{Con, Foreign, Tables};

/// On two integers of one type, wrapping. `And`, `Or` and `Xor` also take `Bool`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// Truncates. The divisor is not zero, and the quotient fits.
    SignedDiv,
    /// Has the sign of the dividend. The divisor is not zero, and the quotient fits.
    SignedRem,
    /// Signed, rounding down. The divisor is positive.
    FloorDiv,
    /// The remainder of `FloorDiv`, which is never negative.
    FloorMod,
    UnsignedDiv,
    UnsignedRem,
    And,
    Or,
    Xor,
    /// By an amount that is taken modulo the width; so are the next two.
    ShiftLeft,
    UnsignedShiftRight,
    SignedShiftRight,
}

/// `Equal` and `NotEqual` compare the machine words of any type but floats; the others, integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compare {
    Equal,
    NotEqual,
    SignedLess,
    SignedLessEqual,
    UnsignedLess,
    UnsignedLessEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatBinary {
    Add,
    Sub,
    Mul,
    Div,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatUnary {
    Negate,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    Trunc,
    RoundEven,
}

/// False where an operand is a NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatCompare {
    Equal,
    Less,
    LessEqual,
}

/// The type of a conversion's or an allocation's result is that of the variable that it defines.
/// Lengths, indices and offsets are `I64`, and in range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Binary(Binary),
    Compare(Compare),
    /// Whether the signed `Add`, `Sub` or `Mul` of the operands overflows. The operation itself,
    /// if its result is used, is an instruction of its own, usually just before this one.
    Overflows(Binary),
    /// On a `Bool`.
    Not,
    /// `(test, yes, no)`.
    Choose,
    LeadingZeros,
    CountOnes,

    FloatBinary(FloatBinary),
    FloatUnary(FloatUnary),
    FloatCompare(FloatCompare),

    /// From a `Bool` or an integer to a wider integer.
    ZeroExtend,
    SignExtend,
    Truncate,
    /// From a signed `I32` or `I64`.
    IntToFloat,
    /// To a signed `I32` or `I64`, truncating; any result will do where it does not fit.
    FloatToInt,
    FloatResize,
    /// Between an integer and a float of one width, or between arrays of such.
    Bitcast,

    /// Whether a `Big` is small. A small one has at most 63 bits, and a value that fits is small.
    BigIsSmall,
    /// A small `Big` as an `I64`.
    BigToSmall,
    /// Whether an `I64` fits a small `Big`. Every 32-bit value, signed or not, does.
    BigFits,
    /// An `I64` that fits as a `Big`.
    BigFromSmall,

    /// An operand for each field.
    Construct(Con),
    /// A field of a value that is known to be built by this constructor.
    Field(Con, u32),
    /// `Construct` for a new object, some of whose operands are `Undefined` until a `Fill`.
    Reserve(Con),
    /// `(reserved object, value, root)`: sets a field for the first time, perhaps after a
    /// collection. The root of the structure that is being built stays alive until then, as the
    /// frames of the recursion would: an endless one exhausts the heap, and so ends.
    Fill(Con, u32),

    /// An operand for each field.
    CellNew,
    /// `frozen`: the field is never written again.
    CellGet {
        field: u32,
        frozen: bool,
    },
    /// `(cell, value)`.
    CellSet {
        field: u32,
    },

    /// `(length)`. No element is read before it is written, but the collector may meet it.
    ArrayNew,
    /// Its result is `I64`, or `I32` where the program keeps every length below 2^31.
    ArrayLength,
    /// `(array, index)`. `frozen`: the array is never written again.
    ArrayGet {
        field: u32,
        frozen: bool,
    },
    /// `(array, index, value)`.
    ArraySet {
        field: u32,
    },
    /// `(array, index, source, source index, count)`. The ranges may overlap.
    ArrayCopy,
    /// `(base, byte offset)`: an unaligned integer or float. The base is an array of scalars or an
    /// `I64` address.
    Load,
    /// `(base, byte offset, value)`.
    Store,

    Foreign(Foreign),
}

/// How an operation may be moved, merged or dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Its result depends on its operands alone. It may still rely on a check that dominates it.
    Pure,
    /// Its result depends on mutable memory.
    Reads,
    /// It makes an object with an identity.
    Creates,
    /// It must run, in its place.
    Writes,
}

impl Op {
    /// Whether it is needed even if its result is not.
    pub fn must_run(self, tables: &Tables) -> bool {
        self.effect(tables) == Effect::Writes
    }

    pub fn effect(self, tables: &Tables) -> Effect {
        match self {
            Op::CellGet { frozen: false, .. } | Op::ArrayGet { frozen: false, .. } | Op::Load => {
                Effect::Reads
            }
            Op::Reserve(_) | Op::CellNew | Op::ArrayNew => Effect::Creates,
            Op::Fill(..) | Op::CellSet { .. } | Op::ArraySet { .. } | Op::ArrayCopy | Op::Store => {
                Effect::Writes
            }
            Op::Foreign(foreign) if !tables[foreign].pure => Effect::Writes,
            _ => Effect::Pure,
        }
    }
}
