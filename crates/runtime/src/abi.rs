//! What generated code and the runtime agree on.
//!
//! Objects have no headers: the collector knows the type of each root, and a type's [`Layout`]s give
//! the types of its fields. A value of a traced type is one word, an address plus a constructor's
//! tag. A *narrow* type keeps the tag in the low three bits; a *wide* one, in the high sixteen and,
//! if those run out, the low three.
//!
//! Code, static data and the nursery lie at fixed addresses below 2 GB, so that generated code names
//! them, and tests for room or youth, with immediate operands.

/// Where the program's code starts.
pub const CODE: u32 = 0x0200_0000;
pub const MAX_CODE: u32 = STATICS - CODE;

/// Where the program's static data starts, with a [`Header`].
pub const STATICS: u32 = 0x1000_0000;
pub const MAX_STATICS: u32 = 0x1000_0000;

/// An address is in the nursery if its [`ZONE_MASK`] bits are these. The runtime maps the whole
/// zone, so that nothing else can come to lie in it.
pub const NURSERY_ZONE: u64 = 0x7C00_0000;
pub const ZONE_BYTES: u64 = 32 << 20;
pub const ZONE_MASK: u64 = (1 << 48) - ZONE_BYTES;
/// Allocation goes up to here, a page before the zone ends. A larger nursery starts lower.
pub const NURSERY_END: u64 = NURSERY_ZONE + ZONE_BYTES - 4096;
/// The largest array, in bytes, that generated code allocates by itself.
pub const MAX_INLINE_ARRAY: u64 = 8 << 10;

/// The bits of a traced value that are not its tag.
pub const ADDRESS_MASK: u64 = 0x0000_FFFF_FFFF_FFF8;
pub const WIDE_TAG_SHIFT: u32 = 48;

/// An array is its length, then its elements.
pub const ELEMENTS: usize = 8;

/// A small big integer `n` is `2n + 1`. A large one points to an array of limbs, with this added
/// if it is negative.
pub const BIG_NEGATIVE: u64 = 2;

/// The address of a type's layouts, one for each tag, plus one if it is wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(transparent)]
pub struct TypeRef(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Kind {
    /// The word points to nothing.
    Immediate,
    Record,
    Array,
}

/// A record, or one element of an array. Its traced fields come first, a word each.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Layout {
    pub kind: Kind,
    pub bytes: u32,
    pub traced: u32,
    /// The address of a [`TypeRef`] for each traced field.
    pub fields: u32,
}

/// A traced word at an offset: from the frame pointer in a frame, from zero for a static cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Root {
    pub offset: i32,
    pub ty: TypeRef,
}

/// A hash table with linear probing, from a return address to a number. An
/// entry is the key and the number, 32 bits each; a key of zero marks a free one.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct SiteTable {
    pub entries: u32,
    /// Probing starts at [`site_hash`] shifted right by this, and does not wrap around.
    pub shift: u32,
}

pub fn site_hash(key: u32) -> u32 {
    key.wrapping_mul(0x61C8_8647)
}

/// A call that has a handler is followed by these bytes and the handler's address, which together
/// are an instruction that does nothing. No other call is followed by them.
pub const HANDLER_MARK: [u8; 3] = [0x0F, 0x1F, 0x80];

/// The place in the user's source of the code from `address` on. Line zero stands for the Basis.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Place {
    pub address: u32,
    /// The address of a C string.
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

/// What the compiler tells the runtime of a program. A *list* is a 32-bit count, then the items.
#[repr(C)]
pub struct Header {
    /// The address of its entry.
    pub main: u32,
    pub statics_end: u32,
    /// Gives the address of a list of [`Root`]s. A frame with none has no entry.
    pub frames: SiteTable,
    /// The address of a list of [`Root`]s.
    pub globals: u32,
    /// The address of a list of [`Place`]s, by increasing address.
    pub places: u32,
    /// The most room that a heap check asks for.
    pub largest_check: u64,
    /// Set by generated code before it calls `korma_enter`: the function to run.
    pub callee: u64,
    /// Set by `korma_new_array`, which preserves every register.
    pub new_array: u64,
}
