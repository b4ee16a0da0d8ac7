//! Primitive operations.
//!
//! The types of its operands and result say which operation a primitive is: `Add` is checked on
//! integers, wraps on words and rounds on reals. The overloaded operators of Standard ML are these
//! primitives, and the Basis Library names one as `_prim "add" : int * int -> int`.
//!
//! Below, an *integer* is a fixed-width integer or an `IntInf.int`; *bits* are a fixed-width
//! integer, a word or a character; a *sequence* is an array, a vector or a string; and an *index*
//! is any integer or word.

use cranelift_entity::entity_impl;
use korma_syntax::Symbol;

/// A function in the C calling convention, in the runtime or in a library.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Foreign(u32);
entity_impl!(Foreign, "foreign");

/// What `_import "symbol" [pure] [allocates] : type;` declares.
///
/// Numbers and characters pass as C passes them, `bool` as a 32-bit integer, and `unit` not at
/// all. A sequence or a reference passes as the address of its contents, and an `IntInf.int` as its
/// machine word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ForeignData {
    pub symbol: Symbol,
    /// It has no effect, and its result depends on its operands alone.
    pub pure: bool,
    /// It is part of the runtime and may collect. Only such a function may return a sequence or an
    /// `IntInf.int` that is not small.
    pub allocates: bool,
}

macro_rules! primitives {
    ($($(#[$doc:meta])* $variant:ident = $name:literal / $arity:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Prim {
            $($(#[$doc])* $variant,)*
            /// A call of a C function, with an operand for each parameter.
            Foreign(Foreign),
        }

        impl Prim {
            /// The primitive that `_prim "name"` stands for.
            pub fn named(name: &str) -> Option<Prim> {
                match name {
                    $($name => Some(Prim::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Prim::$variant => $name,)*
                    Prim::Foreign(_) => "import",
                }
            }

            /// The number of operands, which for a C function its type alone gives.
            pub fn arity(self) -> Option<usize> {
                match self {
                    $(Prim::$variant => Some($arity),)*
                    Prim::Foreign(_) => None,
                }
            }
        }
    };
}

primitives! {
    /// On integers (raising `Overflow`), words and reals of any width; so are the next three.
    Add = "add" / 2,
    Subtract = "subtract" / 2,
    Multiply = "multiply" / 2,
    Negate = "negate" / 1,
    /// On integers (raising `Overflow`) and reals.
    Abs = "abs" / 1,
    /// On integers and words, raising `Div` and `Overflow`; so are the next three.
    Div = "div" / 2,
    Mod = "mod" / 2,
    Quot = "quot" / 2,
    Rem = "rem" / 2,
    /// `/` on reals.
    Divide = "divide" / 2,
    /// `Add` on integers where the Basis knows that the result fits.
    UncheckedAdd = "unchecked_add" / 2,
    UncheckedSubtract = "unchecked_subtract" / 2,

    /// On integers, words, reals, characters and strings; so are the next three.
    Less = "less" / 2,
    LessEqual = "less_equal" / 2,
    Greater = "greater" / 2,
    GreaterEqual = "greater_equal" / 2,
    /// `=`, on any equality type. The Basis may also use it on reals, as IEEE equality.
    Equal = "equal" / 2,
    NotEqual = "not_equal" / 2,
    /// `(i, n)`: whether `0 <= i < n`, for integers with `n >= 0`.
    InBounds = "in_bounds" / 2,
    /// Whether two values of any one type have the same machine representation.
    Identical = "identical" / 2,
    /// Whether a value of any type is held as more than numbers, so that it can be collected.
    HoldsPointer = "holds_pointer" / 1,

    /// On bits; so are the next three.
    And = "and" / 2,
    Or = "or" / 2,
    Xor = "xor" / 2,
    Not = "not" / 1,
    /// `(bits, index)`, by less than the width; so are the next two.
    ShiftLeft = "shift_left" / 2,
    ShiftRight = "shift_right" / 2,
    ShiftRightSigned = "shift_right_signed" / 2,
    /// From a word of 8, 16, 32 or 64 bits to a word of the same type; so is the next.
    LeadingZeros = "leading_zeros" / 1,
    CountOnes = "count_ones" / 1,

    /// Never raises. Between integers, words and characters it keeps the value modulo the width of
    /// the result. From a fixed-width integer or a real to a real it rounds. From a real to a
    /// fixed-width integer it truncates; the result must fit.
    Convert = "convert" / 1,
    /// The same bits at another type: between a real and a word of its width, or between sequences
    /// whose elements have the same width.
    Reinterpret = "reinterpret" / 1,
    /// Whether an `IntInf.int` is held without a heap object, so that it fits in 64 bits.
    IsSmall = "is_small" / 1,

    /// From a real to a real; so are the next four.
    Sqrt = "sqrt" / 1,
    Floor = "floor" / 1,
    Ceil = "ceil" / 1,
    Trunc = "trunc" / 1,
    RoundEven = "round_even" / 1,

    Ref = "ref" / 1,
    Deref = "deref" / 1,
    Assign = "assign" / 2,

    /// An array of a length that is not negative. No element may be read before it is written.
    Allocate = "allocate" / 1,
    /// The length of a sequence, as any integer type.
    Length = "length" / 1,
    /// `(sequence, index)`, unchecked.
    Index = "index" / 2,
    /// `(array, index, element)`, unchecked.
    Update = "update" / 3,
    /// `(array, index, source sequence, source index, count)`, unchecked. The ranges may overlap.
    Copy = "copy" / 5,
    /// An array as a vector or string, without a copy. It may not be written afterwards.
    Freeze = "freeze" / 1,
    /// `(bytes, offset)`: a little-endian word, integer or real from a sequence of bytes, or from C
    /// memory where `bytes` is a 64-bit word. Unchecked and unaligned.
    Load = "load" / 2,
    /// `(bytes, offset, value)`: the converse of `Load`.
    Store = "store" / 3,

    /// The name of an exception's constructor.
    ExnName = "exn_name" / 1,
    /// From `unit` to `unit`. A top-level function that starts with it is seldom called, and is kept
    /// out of its callers' loops.
    Rarely = "rarely" / 1,
}
