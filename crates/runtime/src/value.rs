//! Standard ML values, as the runtime's services see them.
//!
//! A function that is imported with `allocates` may make sequences, and each time the collector may
//! move every other. A [`Seq`] or a [`Big`] from before, and any slice of one, is then invalid,
//! unless it was passed to [`Seq::new_keeping`].

use alloc::vec::Vec;

use crate::abi::{ADDRESS_MASK, BIG_NEGATIVE, ELEMENTS, Kind, Layout, TypeRef};
use crate::heap;

/// An array, vector or string of numbers or characters: the address of its elements.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Seq<T>(*mut T);

/// An `IntInf.int`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Big(u64);

/// A value that can be kept across a collection.
pub trait Root {
    #[doc(hidden)]
    fn traced(&self) -> (u64, TypeRef);
    #[doc(hidden)]
    fn moved_to(&mut self, word: u64);
}

const fn scalars(bytes: usize) -> Layout {
    Layout { kind: Kind::Array, bytes: bytes as u32, traced: 0, fields: 0 }
}

/// The runtime is linked at low addresses, so its own layouts can be named in 32 bits.
fn type_ref(layouts: &'static [Layout]) -> TypeRef {
    TypeRef(layouts.as_ptr() as u32)
}

impl<T: Copy> Seq<T> {
    const LAYOUT: &'static [Layout] = &[scalars(size_of::<T>())];

    /// A sequence whose elements hold anything.
    pub fn new(length: usize) -> Seq<T> {
        Seq::new_keeping(length, &mut [])
    }

    /// As [`Seq::new`], updating the values in `kept` if they move.
    #[inline]
    pub fn new_keeping(length: usize, kept: &mut [&mut dyn Root]) -> Seq<T> {
        let layout = &Self::LAYOUT[0];
        Seq::at(
            heap::bump_array(length, layout).unwrap_or_else(|| collecting(length, layout, kept)),
        )
    }

    /// A copy of `elements`, which are not in the heap.
    pub fn from_slice(elements: &[T]) -> Seq<T> {
        let sequence = Seq::new(elements.len());
        sequence.as_mut_slice().copy_from_slice(elements);
        sequence
    }

    fn at(array: usize) -> Seq<T> {
        Seq((array + ELEMENTS) as *mut T)
    }

    fn array(self) -> usize {
        self.0 as usize - ELEMENTS
    }

    pub fn len(self) -> usize {
        // SAFETY: an array starts with its length.
        unsafe { *(self.array() as *const usize) }
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    pub fn as_slice<'a>(self) -> &'a [T] {
        // SAFETY: the elements stay where they are until the next allocation.
        unsafe { core::slice::from_raw_parts(self.0, self.len()) }
    }

    /// No other slice of this sequence may be in use.
    pub fn as_mut_slice<'a>(self) -> &'a mut [T] {
        // SAFETY: as in `as_slice`.
        unsafe { core::slice::from_raw_parts_mut(self.0, self.len()) }
    }

    /// Keeps the first `length` elements of a sequence that the program has not seen yet.
    #[inline]
    pub fn shrink(self, length: usize) {
        assert!(length <= self.len());
        let layout = &Self::LAYOUT[0];
        let end = |length| self.array() + layout.array_bytes(length);
        heap::retract(end(self.len()), end(length));
        // SAFETY: an array starts with its length.
        unsafe { *(self.array() as *mut usize) = length };
    }
}

#[cold]
fn collecting(length: usize, layout: &Layout, kept: &mut [&mut dyn Root]) -> usize {
    let mut words: Vec<_> = kept.iter().map(|root| root.traced()).collect();
    let array = heap::allocate_array(length, layout, &mut words);
    kept.iter_mut().zip(words).for_each(|(root, (word, _))| root.moved_to(word));
    array
}

impl<T: Copy> Root for Seq<T> {
    fn traced(&self) -> (u64, TypeRef) {
        (self.array() as u64, type_ref(Self::LAYOUT))
    }

    fn moved_to(&mut self, word: u64) {
        *self = Seq::at(word as usize);
    }
}

impl Big {
    pub fn from_small(value: i64) -> Option<Big> {
        value.checked_mul(2).map(|double| Big(double as u64 | 1))
    }

    pub fn small(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(self.0 as i64 >> 1)
    }

    pub fn is_negative(self) -> bool {
        self.small().map_or(self.0 & BIG_NEGATIVE != 0, |value| value < 0)
    }

    /// The magnitude of a number that is not small, least significant limb first. The last limb is
    /// not zero.
    pub fn limbs(self) -> Seq<u64> {
        debug_assert!(self.small().is_none());
        Seq::at((self.0 & ADDRESS_MASK) as usize)
    }

    /// The negation of a number that is not small.
    pub fn negated_large(self) -> Big {
        Big::signed(!self.is_negative(), self.limbs())
    }

    /// The number with a magnitude that is new, and may end in zeros.
    #[inline]
    pub fn from_limbs(negative: bool, limbs: Seq<u64>) -> Big {
        limbs.shrink(limbs.as_slice().iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1));
        Big::signed(negative, limbs)
    }

    #[inline]
    fn signed(negative: bool, limbs: Seq<u64>) -> Big {
        let small = match *limbs.as_slice() {
            [] => Some(0),
            [limb] if negative => 0i64.checked_sub_unsigned(limb),
            [limb] => i64::try_from(limb).ok(),
            _ => None,
        };
        let large = Big(limbs.array() as u64 + if negative { BIG_NEGATIVE } else { 0 });
        small.and_then(Big::from_small).unwrap_or(large)
    }
}

impl Root for Big {
    fn traced(&self) -> (u64, TypeRef) {
        const SMALL: Layout = Layout { kind: Kind::Immediate, ..scalars(0) };
        const LARGE: Layout = scalars(8);
        (self.0, type_ref(&[LARGE, SMALL, LARGE, SMALL, SMALL, SMALL, SMALL, SMALL]))
    }

    fn moved_to(&mut self, word: u64) {
        self.0 = word;
    }
}
