//! A minor collection: copies all that lives in the nursery to the end of the old space.
//!
//! The copying is depth first, so a list or a tree ends up in the order in which it is usually
//! read. An object has no header in which to say that it has moved: a bit on the side does, and its
//! first word is then its new address.

use alloc::vec::Vec;
use core::ptr::copy_nonoverlapping;

use super::object::{Run, Slot, address, is_young};
use crate::abi::{Kind, TypeRef};

/// Small objects are copied by this many bytes, whatever their size, so both spaces need as many to
/// spare at their ends.
pub const OVERRUN: usize = 32;

pub struct Copier {
    /// The end of the old space.
    pub top: usize,
    /// Where the bit of address zero would be, among those that say which objects have moved.
    moved: usize,
    pending: Vec<(Slot, TypeRef)>,
    arrays: Vec<Run>,
}

impl Copier {
    pub const fn new() -> Copier {
        Copier { top: 0, moved: 0, pending: Vec::new(), arrays: Vec::new() }
    }

    /// `moved` has a clear bit for each word from `start` on, which is a multiple of 512.
    pub fn begin(&mut self, top: usize, moved: &mut [u64], start: usize) {
        self.top = top;
        self.moved = (moved.as_mut_ptr() as usize).wrapping_sub(start / 64);
    }

    /// # Safety
    /// `slot` holds a value of type `ty`, and the old space has room for the whole nursery.
    #[inline(always)]
    pub unsafe fn visit(&mut self, slot: Slot, ty: TypeRef) {
        // SAFETY: the caller's promise.
        unsafe {
            if is_young(*slot) {
                self.evacuate(slot, ty);
            }
        }
    }

    /// Visits the elements of the arrays that have been copied.
    ///
    /// # Safety
    /// As for [`Copier::visit`].
    pub unsafe fn finish(&mut self) {
        while let Some(run) = self.arrays.pop() {
            // SAFETY: the run has the layout of its array.
            run.for_each_slot(|slot, ty| unsafe { self.visit(slot, ty) });
        }
    }

    /// Where an object of the nursery has gone, if it has survived.
    ///
    /// # Safety
    /// The collection has finished, and the nursery has not been used since.
    pub unsafe fn moved_to(&self, object: usize) -> Option<usize> {
        let bits = self.moved.wrapping_add(object / 512 * 8) as *const u64;
        // SAFETY: each word in use has a bit, and an object that has moved starts with its address.
        unsafe { (*bits >> (object / 8 % 64) & 1 == 1).then(|| *(object as *const usize)) }
    }

    /// Copies all that `slot` reaches, but for the elements of arrays.
    unsafe fn evacuate(&mut self, mut slot: Slot, mut ty: TypeRef) {
        let (mut top, moved) = (self.top, self.moved);
        // SAFETY: each slot holds a value of its type that looks young, so unless its layout says
        // that it is an immediate, it points to an object of that layout in the nursery.
        unsafe {
            loop {
                let word = *slot;
                let (from, layout) = (address(word), ty.layout(word));
                let tag = word - from as u64;
                let bits = moved.wrapping_add(from / 512 * 8) as *mut u64;
                let bit = 1 << (from / 8 % 64);
                let mut next = None;
                if layout.kind == Kind::Immediate {
                } else if *bits & bit != 0 {
                    *slot = *(from as Slot) + tag;
                } else {
                    *bits |= bit;
                    let (to, mut bytes) = (top, layout.bytes as usize);
                    if layout.kind == Kind::Array {
                        let length = *(from as *const usize);
                        bytes = layout.array_bytes(length);
                        if layout.traced != 0 {
                            self.arrays.push(Run::elements(to, length, layout));
                        }
                    } else {
                        // The first young field is next, and the others wait: a list then needs
                        // no more room here than its deepest element.
                        for (field, &ty) in layout.field_types().iter().enumerate().rev() {
                            if is_young(*(from as Slot).add(field))
                                && let Some(later) = next.replace(((to as Slot).add(field), ty))
                            {
                                self.pending.push(later);
                            }
                        }
                    }
                    copy(from, to, bytes);
                    top += bytes;
                    *(from as Slot) = to as u64;
                    *slot = to as u64 + tag;
                }
                let Some(next) = next.or_else(|| self.pending.pop()) else { break };
                (slot, ty) = next;
            }
        }
        self.top = top;
    }
}

#[inline(always)]
unsafe fn copy(from: usize, to: usize, bytes: usize) {
    let (from, to) = (from as *const u8, to as *mut u8);
    // SAFETY: the caller passes an object and room for it, each followed by `OVERRUN` bytes.
    unsafe {
        copy_nonoverlapping(from, to, OVERRUN);
        if bytes > 2 * OVERRUN {
            copy_nonoverlapping(from, to, bytes);
        } else if bytes > OVERRUN {
            copy_nonoverlapping(from.add(OVERRUN), to.add(OVERRUN), OVERRUN);
        }
    }
}
