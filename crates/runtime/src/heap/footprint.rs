//! Guesses which lines of the cache the walk from an array's element will read.
//!
//! The parts of a value may lie before it, after it or on both sides, by the order in which the
//! program made them. But the elements of one array tend to be alike, so a few are measured.

use super::object::{Run, Slot, address, for_each_bit};
use super::trace::Tracer;
use crate::abi::Layout;
use crate::machine::{CACHE_LINE, prefetch};

/// How far a footprint reaches on either side of its origin.
const REACH: usize = 32 * CACHE_LINE;

/// A bit for each line of the cache around an object.
#[derive(Clone, Copy)]
pub struct Footprint(u64);

impl Footprint {
    /// That of a small object with no parts.
    pub const ALONE: Footprint = Footprint::of_object(0);

    /// An object at this distance from the origin may reach into the next line.
    #[inline(always)]
    const fn of_object(distance: usize) -> Footprint {
        let line = distance.wrapping_add(REACH) / CACHE_LINE;
        Footprint(if line < 64 { 0b11 << line } else { 0 })
    }

    #[inline(always)]
    pub fn union(self, other: Footprint) -> Footprint {
        Footprint(self.0 | other.0)
    }

    #[inline(always)]
    pub fn prefetch(self, origin: usize) {
        for_each_bit(self.0, |line| prefetch((origin + line * CACHE_LINE).wrapping_sub(REACH)));
    }
}

/// Does what its tracer does, and notes where the objects were.
pub struct Surveyor<'a, T> {
    tracer: &'a mut T,
    origin: usize,
    pub footprint: Footprint,
}

impl<'a, T> Surveyor<'a, T> {
    pub fn new(tracer: &'a mut T, origin: usize) -> Surveyor<'a, T> {
        Surveyor { tracer, origin, footprint: Footprint::ALONE }
    }

    #[inline(always)]
    fn note(&mut self, word: u64) {
        let object = Footprint::of_object(address(word).wrapping_sub(self.origin));
        self.footprint = self.footprint.union(object);
    }
}

impl<T: Tracer> Tracer for Surveyor<'_, T> {
    const CHILDREN_PRECEDE: bool = T::CHILDREN_PRECEDE;

    #[inline(always)]
    fn may_follow(word: u64) -> bool {
        T::may_follow(word)
    }

    #[inline(always)]
    fn prefetch_mark(&self, object: usize) {
        self.tracer.prefetch_mark(object);
    }

    #[inline(always)]
    unsafe fn record(&mut self, slot: Slot, bytes: usize) -> Option<usize> {
        // SAFETY: the caller's promise is the one that the tracer needs.
        unsafe {
            self.note(*slot);
            self.tracer.record(slot, bytes)
        }
    }

    unsafe fn array(&mut self, slot: Slot, layout: &'static Layout) -> Option<Run> {
        // SAFETY: as above.
        unsafe {
            self.note(*slot);
            self.tracer.array(slot, layout)
        }
    }
}

#[test]
fn footprints_reach_to_both_sides_and_no_further() {
    let line = |distance: isize| Footprint::of_object(distance as usize).0.trailing_zeros();
    assert_eq!([-2048, -1, 0, 63, 64, 2047].map(line), [0, 31, 32, 32, 33, 63]);
    for far in [-2049, 2048, isize::MIN] {
        assert_eq!(Footprint::of_object(far as usize).0, 0);
    }
}
