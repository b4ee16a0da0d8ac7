//! The nursery, and the choice of its size.
//!
//! It is as small as the cache while little survives. Otherwise it grows, which gives objects more
//! time to die.

use crate::abi::{NURSERY_END, NURSERY_ZONE, ZONE_BYTES};
use crate::fault;
use crate::machine::HEAP_POINTER;
use crate::memory::{HUGE_PAGE, Mapping, PAGE};

pub const END: usize = NURSERY_END as usize;
pub const SMALLEST: usize = 256 << 10;
const LARGEST: usize = ZONE_BYTES as usize;
/// The size that it may reach however little is live.
const AFFORDABLE: usize = 6 << 20;

/// It grows when more than one byte in this many survives.
const GROW_ABOVE: usize = 50;
/// It shrinks when fewer than one byte in this many has survived `PATIENCE` collections in a row.
const SHRINK_BELOW: usize = 500;
const PATIENCE: u32 = 8;

pub const POISON: u8 = 0xDB;

pub struct Nursery {
    mapping: Mapping,
    /// A bit for each word of the largest nursery.
    moved: Mapping,
    /// Whole pages, including the page after `END`.
    pub size: usize,
    /// Where allocation began after the last collection.
    start: usize,
    quiet_collections: u32,
}

impl Nursery {
    pub const fn new() -> Nursery {
        Nursery {
            mapping: Mapping::EMPTY,
            moved: Mapping::EMPTY,
            size: SMALLEST,
            start: END,
            quiet_collections: 0,
        }
    }

    pub fn map(&mut self) {
        let Some(mapping) = Mapping::at(NURSERY_ZONE as usize, LARGEST) else {
            fault::fatal(format_args!("out of memory: the system refuses the heap its addresses"))
        };
        mapping.prefer_huge_pages(mapping.start, mapping.end);
        self.mapping = mapping;
        self.moved = Mapping::new(LARGEST / 64).unwrap_or_else(|| fault::out_of_memory());
    }

    pub fn used(&self) -> usize {
        HEAP_POINTER.get() - self.start
    }

    /// A clear bit for each word in use, and the address that the first stands for.
    pub fn cleared_bits(&mut self) -> (&mut [u64], usize) {
        let first = self.start / 512 * 512;
        let words = (HEAP_POINTER.get() - first).div_ceil(512);
        // SAFETY: the mapping has a bit for each word of the largest nursery.
        let bits = unsafe { core::slice::from_raw_parts_mut(self.moved.start as *mut u64, words) };
        bits.fill(0);
        (bits, first)
    }

    pub fn poison(&self) {
        // SAFETY: these bytes are in the nursery, and its objects have been moved out.
        unsafe { (self.start as *mut u8).write_bytes(POISON, self.used()) };
    }

    /// Chooses the next size, given what `survived` just now and the size of the older `heap`.
    pub fn resize(&mut self, survived: usize, heap: usize) {
        let quiet = survived * SHRINK_BELOW < self.used();
        self.quiet_collections = if quiet { self.quiet_collections + 1 } else { 0 };
        if survived * GROW_ABOVE > self.size {
            let most = heap.clamp(AFFORDABLE, LARGEST) / HUGE_PAGE * HUGE_PAGE;
            self.size = (2 * self.size).min(most).max(self.size);
        } else if self.quiet_collections >= PATIENCE && self.size > SMALLEST {
            self.quiet_collections = 0;
            self.size = self.size.next_power_of_two() / 2;
            if self.size >= AFFORDABLE {
                self.mapping.release(0, (END + PAGE - self.size) / HUGE_PAGE * HUGE_PAGE);
            }
        }
    }

    /// Starts allocation afresh, with room for at least `needed` bytes and at most `most` more.
    pub fn reset(&mut self, needed: usize, most: usize) {
        self.start = END - (self.size - PAGE).min(needed.saturating_add(most) & !7).max(needed);
        HEAP_POINTER.set(self.start);
    }
}
