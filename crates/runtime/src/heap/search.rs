//! A minor collection that searches the old space too, and so needs no remembered set.
//!
//! An ordinary one takes each old object to be alive. In a mutable queue or a lazy list, one dead
//! cell that is old then keeps every later cell, and the last of those becomes the next such cell: all
//! that the program allocates is copied. While the heap is small, it is cheaper to look.

use alloc::vec;
use alloc::vec::Vec;

use super::large;
use super::minor::Copier;
use super::object::{Run, Slot, address, is_permanent, is_young};
use super::trace::Tracer;
use crate::abi::Layout;

pub struct Searcher<'a> {
    copier: &'a mut Copier,
    /// The old space, as it was before this collection.
    start: usize,
    bytes: usize,
    /// A bit for each of its words.
    seen: Vec<u64>,
    /// About how many bytes it has had to read outside the nursery.
    pub cost: usize,
}

impl<'a> Searcher<'a> {
    /// The old space begins at `start`. Large arrays are marked, and must be swept afterwards.
    pub fn new(copier: &'a mut Copier, start: usize) -> Searcher<'a> {
        let bytes = copier.top - start;
        Searcher { copier, start, bytes, seen: vec![0; bytes.div_ceil(512)], cost: bytes / 512 }
    }

    /// Whether `object` is in the old space, and if so whether this is the first visit.
    #[inline(always)]
    fn is_first_visit(&mut self, object: usize) -> Option<bool> {
        let offset = Some(object.wrapping_sub(self.start)).filter(|&offset| offset < self.bytes)?;
        let (bits, bit) = (&mut self.seen[offset / 512], 1 << (offset / 8 % 64));
        let first = *bits & bit == 0;
        *bits |= bit;
        Some(first)
    }
}

impl Tracer for Searcher<'_> {
    const CHILDREN_PRECEDE: bool = false;

    #[inline(always)]
    fn may_follow(word: u64) -> bool {
        address(word) != 0
    }

    #[inline(always)]
    unsafe fn record(&mut self, slot: Slot, bytes: usize) -> Option<usize> {
        // SAFETY: the caller passes a slot that points to a record of this size.
        unsafe {
            if is_young(*slot) {
                return self.copier.record(slot, bytes);
            }
            let record = address(*slot);
            self.is_first_visit(record)?.then(|| {
                self.cost += bytes;
                record
            })
        }
    }

    unsafe fn array(&mut self, slot: Slot, layout: &'static Layout) -> Option<Run> {
        // SAFETY: the caller passes a slot that points to an array. One that is nowhere else is large.
        unsafe {
            if is_young(*slot) {
                return self.copier.array(slot, layout);
            }
            let array = address(*slot);
            let first = (self.is_first_visit(array))
                .unwrap_or_else(|| !is_permanent(array) && large::mark(array, layout));
            let run = first.then(|| Run::of_array(array, layout))?;
            self.cost += run.map_or(0, |run| run.end - run.start) + size_of::<Slot>();
            run
        }
    }
}
