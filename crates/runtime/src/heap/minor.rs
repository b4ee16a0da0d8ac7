//! A minor collection: copies all that lives in the nursery to the end of the old space.
//!
//! The copying is depth first, so a list or a tree ends up in the order in which it is usually
//! read. An object has no header in which to say that it has moved: a bit on the side does, and its
//! first word is then its new address.

use core::ptr::copy_nonoverlapping;

use super::object::{Run, Slot, address, is_young};
use super::trace::Tracer;
use crate::abi::Layout;

/// Small objects are copied by this many bytes, whatever their size, so both spaces need as many to
/// spare at their ends.
pub const OVERRUN: usize = 32;

pub struct Copier {
    /// The end of the old space.
    pub top: usize,
    /// Where the bit of address zero would be, among those that say which objects have moved.
    moved: usize,
}

impl Copier {
    /// `moved` has a clear bit for each word from `start` on, which is a multiple of 512.
    ///
    /// # Safety
    /// The old space has room at `top` for the whole nursery, and `moved` outlives the copier.
    pub unsafe fn new(top: usize, moved: &mut [u64], start: usize) -> Copier {
        Copier { top, moved: (moved.as_mut_ptr() as usize).wrapping_sub(start / 64) }
    }

    #[inline(always)]
    fn bit(&self, object: usize) -> (*mut u64, u64) {
        (self.moved.wrapping_add(object / 512 * 8) as *mut u64, 1 << (object / 8 % 64))
    }

    /// Where an object of the nursery has gone, if it has moved.
    ///
    /// # Safety
    /// The nursery has not been used since the collection began.
    #[inline(always)]
    pub unsafe fn moved_to(&self, object: usize) -> Option<usize> {
        let (bits, bit) = self.bit(object);
        // SAFETY: each word in use has a bit, and an object that has moved starts with its address.
        unsafe { (*bits & bit != 0).then(|| *(object as *const usize)) }
    }

    /// Points `slot` to the new place of its object. The first time, makes and gives that place.
    #[inline(always)]
    unsafe fn evacuate(&mut self, slot: Slot, bytes: impl FnOnce(usize) -> usize) -> Option<usize> {
        // SAFETY: the slot points to an object in the nursery, for which the old space has room.
        unsafe {
            let from = address(*slot);
            let tag = *slot - from as u64;
            if let Some(to) = self.moved_to(from) {
                *slot = to as u64 + tag;
                return None;
            }
            let ((bits, bit), to, bytes) = (self.bit(from), self.top, bytes(from));
            *bits |= bit;
            self.top = to + bytes;
            *slot = to as u64 + tag;
            copy(from, to, bytes);
            *(from as *mut usize) = to;
            Some(to)
        }
    }
}

impl Tracer for Copier {
    const CHILDREN_PRECEDE: bool = true;

    #[inline(always)]
    fn may_follow(word: u64) -> bool {
        is_young(word)
    }

    #[inline(always)]
    unsafe fn record(&mut self, slot: Slot, bytes: usize) -> Option<usize> {
        // SAFETY: the caller passes a slot that points to a young record of this size.
        unsafe { self.evacuate(slot, |_| bytes) }
    }

    unsafe fn array(&mut self, slot: Slot, layout: &'static Layout) -> Option<Run> {
        // SAFETY: the caller passes a slot that points to a young array, which starts with its length.
        unsafe {
            let array =
                self.evacuate(slot, |array| layout.array_bytes(*(array as *const usize)))?;
            Run::of_array(array, layout)
        }
    }
}

#[inline(always)]
unsafe fn copy(from: usize, to: usize, bytes: usize) {
    // Out of line, since its call would take registers from the loop around.
    #[inline(never)]
    unsafe fn copy_long(from: *const u8, to: *mut u8, bytes: usize) {
        // SAFETY: as below.
        unsafe { copy_nonoverlapping(from, to, bytes) }
    }

    let (from, to) = (from as *const u8, to as *mut u8);
    // SAFETY: the caller passes an object and room for it, each followed by `OVERRUN` bytes.
    unsafe {
        copy_nonoverlapping(from, to, OVERRUN);
        if bytes > 2 * OVERRUN {
            core::hint::cold_path();
            copy_long(from, to, bytes);
        } else if bytes > OVERRUN {
            copy_nonoverlapping(from.add(OVERRUN), to.add(OVERRUN), OVERRUN);
        }
    }
}
