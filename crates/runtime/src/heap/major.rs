//! A major collection: marks what lives, and slides the old space together in place.
//!
//! Marking notes, in bitmaps on the side, each live word and each word that points into the old
//! space. An object's new address is then the number of live words before it, so one pass in
//! address order moves objects and mends pointers, with no need of their types (Kermany and
//! Petrank, "The Compressor").
//!
//! Expects an empty nursery.

use alloc::vec::Vec;

use super::large::{self, LargeSpace};
use super::object::{Run, Slot, address, for_each_bit, is_permanent};
use super::trace::Tracer;
use crate::abi::{ELEMENTS, Kind, Layout, TypeRef};
use crate::fault;
use crate::machine::{CACHE_LINE, prefetch};
use crate::memory::Mapping;

/// The facts about 64 words of the old space.
struct Chunk {
    live: u64,
    pointers: u64,
    /// The number of live words in earlier chunks.
    before: usize,
}

const CHUNK_BYTES: usize = 64 * 8;
const CHUNKS_AHEAD: usize = 8;

/// The old space is left as it is up to where more than one word in this many is garbage.
const TOLERATED_GARBAGE: usize = 16;

pub struct Compactor<'a> {
    start: usize,
    bytes: usize,
    chunks: &'a mut [Chunk],
    /// Objects below this address stay where they are.
    dense_end: usize,
    large: &'a LargeSpace,
    /// The holders of weak pointers by increasing address, and those that marking has reached.
    holders: &'a [usize],
    reached_holders: Vec<Run>,
    check: bool,
}

/// Room for the bitmaps of an old space of this size.
pub fn side_table(bytes: usize) -> Mapping {
    let table = Mapping::new((bytes / CHUNK_BYTES + 1) * size_of::<Chunk>());
    let table = table.unwrap_or_else(|| fault::out_of_memory());
    table.prefer_huge_pages(table.start, table.end);
    table
}

impl<'a> Compactor<'a> {
    /// `table` is a new [`side_table`]. With `check`, a pointer to no object ends the program.
    pub fn new(
        (start, top): (usize, usize),
        table: &'a mut Mapping,
        large: &'a LargeSpace,
        holders: &'a [usize],
        check: bool,
    ) -> Compactor<'a> {
        let bytes = top - start;
        // SAFETY: the table has room for these chunks, and zero is right for each of their fields.
        let chunks = unsafe {
            core::slice::from_raw_parts_mut(table.start as *mut _, bytes / CHUNK_BYTES + 1)
        };
        Compactor {
            start,
            bytes,
            chunks,
            dense_end: start,
            large,
            holders,
            reached_holders: Vec::new(),
            check,
        }
    }

    /// Notes that `slot`, if it is in the old space, points there.
    #[inline(always)]
    fn note_pointer(&mut self, slot: Slot) {
        let place = (slot as usize).wrapping_sub(self.start);
        if let Some(chunk) = self.chunks.get_mut(place / CHUNK_BYTES) {
            chunk.pointers |= 1 << (place / 8 % 64);
        }
    }

    /// Marks the object at `offset` in the old space, and tells whether it was not marked before.
    #[inline(always)]
    unsafe fn mark(&mut self, slot: Slot, offset: usize, bytes: impl FnOnce() -> usize) -> bool {
        self.note_pointer(slot);
        // SAFETY: the caller passes an object of the old space, all of which has chunks.
        unsafe {
            let (chunk, first) =
                (self.chunks.as_mut_ptr().add(offset / CHUNK_BYTES), offset / 8 % 64);
            let new = (*chunk).live >> first & 1 == 0;
            if new {
                set_live(chunk, first, bytes() / 8);
            }
            new
        }
    }

    /// Empties each weak pointer to something that is not marked, and gives the other holders.
    ///
    /// # Safety
    /// Every root has been marked.
    pub unsafe fn settle_holders(&mut self) -> Vec<usize> {
        let mut kept = Vec::new();
        for run in core::mem::take(&mut self.reached_holders) {
            let (holder, mut lives) = (run.start - ELEMENTS, true);
            // SAFETY: the run is the element of an array, which starts with its length.
            unsafe {
                run.for_each_slot(|slot, ty| lives &= self.is_marked(*slot, ty));
                if lives {
                    run.for_each_slot(|slot, ty| {
                        if self.is_inside(*slot, ty) {
                            self.note_pointer(slot);
                        }
                    });
                    kept.push(holder);
                } else {
                    *(holder as *mut usize) = 0;
                }
            }
        }
        kept
    }

    /// Whether `word`, a value of type `ty`, points to nothing that is about to be freed.
    unsafe fn is_marked(&self, word: u64, ty: TypeRef) -> bool {
        let (object, offset) = (address(word), address(word).wrapping_sub(self.start));
        // SAFETY: the caller's promise; and an object that is nowhere else is large.
        unsafe {
            if ty.layout(word).kind == Kind::Immediate || is_permanent(object) {
                true
            } else if offset < self.bytes {
                self.chunks[offset / CHUNK_BYTES].live >> (offset / 8 % 64) & 1 == 1
            } else {
                large::is_marked(object)
            }
        }
    }

    /// Whether `word`, a value of type `ty`, points into the old space.
    #[inline(always)]
    unsafe fn is_inside(&self, word: u64, ty: TypeRef) -> bool {
        // SAFETY: the caller's promise.
        address(word).wrapping_sub(self.start) < self.bytes
            && unsafe { ty.layout(word) }.kind != Kind::Immediate
    }

    /// Decides where objects go, and gives the new end of the old space.
    pub fn plan(&mut self) -> usize {
        let (mut garbage, mut dense) = (0, 0);
        for (count, chunk) in (1..).zip(&self.chunks[..self.bytes / CHUNK_BYTES]) {
            garbage += chunk.live.count_zeros() as usize;
            if chunk.live == !0 && garbage * TOLERATED_GARBAGE <= count * 64 {
                dense = count;
            }
        }
        self.dense_end = self.start + dense * CHUNK_BYTES;
        let mut words = dense * 64;
        for chunk in &mut self.chunks[dense..] {
            chunk.before = words;
            words += chunk.live.count_ones() as usize;
        }
        self.start + words * 8
    }

    /// What `word`, which points into the old space, becomes.
    #[inline(always)]
    pub fn relocated(&self, word: u64) -> u64 {
        if address(word) < self.dense_end {
            return word;
        }
        let offset = address(word) - self.start;
        let chunk = &self.chunks[offset / CHUNK_BYTES];
        let earlier = chunk.live & ((1 << (offset / 8 % 64)) - 1);
        word - (offset - 8 * (chunk.before + earlier.count_ones() as usize)) as u64
    }

    /// Mends a slot outside the old space. Each must be mended exactly once.
    ///
    /// # Safety
    /// `slot` holds a value of type `ty`, and has been marked.
    #[inline(always)]
    pub unsafe fn mend(&self, slot: Slot, ty: TypeRef) {
        // SAFETY: the caller's promise.
        unsafe {
            if self.is_inside(*slot, ty) {
                *slot = self.relocated(*slot);
            }
        }
    }

    /// Moves the objects, and mends the pointers in them.
    ///
    /// # Safety
    /// Every root has been marked, and the move planned.
    pub unsafe fn slide(&self) {
        let mut to = self.dense_end as Slot;
        for (index, chunk) in self.chunks.iter().enumerate() {
            let from = self.start + index * CHUNK_BYTES;
            let words = from as Slot;
            // The gaps between what lives defeat the processor's own prefetching.
            if self.chunks.get(index + CHUNKS_AHEAD).is_some_and(|later| later.live != 0) {
                let later = from + CHUNKS_AHEAD * CHUNK_BYTES;
                (later..later + CHUNK_BYTES).step_by(CACHE_LINE).for_each(prefetch);
            }
            // SAFETY: the bits stand for words of the old space, and `to` never overtakes them.
            unsafe {
                for_each_bit(chunk.pointers, |index| {
                    let slot = words.add(index);
                    *slot = self.relocated(*slot);
                });
                if from < self.dense_end {
                } else if is_one_run(chunk.live) {
                    let count = chunk.live.count_ones() as usize;
                    to.copy_from(words.add(chunk.live.trailing_zeros() as usize), count);
                    to = to.add(count);
                } else {
                    for_each_bit(chunk.live, |index| {
                        *to = *words.add(index);
                        to = to.add(1);
                    });
                }
            }
        }
    }
}

impl Tracer for Compactor<'_> {
    const CHILDREN_PRECEDE: bool = false;

    #[inline(always)]
    fn may_follow(word: u64) -> bool {
        address(word) != 0
    }

    #[inline(always)]
    fn prefetch_mark(&self, object: usize) {
        let index = object.wrapping_sub(self.start) / CHUNK_BYTES;
        let chunk = self.chunks.as_ptr().wrapping_add(index) as usize;
        prefetch(chunk);
        prefetch(chunk.wrapping_add(CACHE_LINE));
    }

    #[inline(always)]
    unsafe fn record(&mut self, slot: Slot, bytes: usize) -> Option<usize> {
        // SAFETY: the caller passes a slot that points to a record of this size.
        unsafe {
            let record = address(*slot);
            match record.wrapping_sub(self.start) {
                offset if offset < self.bytes => {
                    self.mark(slot, offset, || bytes).then_some(record)
                }
                _ if is_permanent(record) => None,
                _ => corrupt(record),
            }
        }
    }

    unsafe fn array(&mut self, slot: Slot, layout: &'static Layout) -> Option<Run> {
        // SAFETY: the caller passes a slot that points to an array, which starts with its length. One
        // that is nowhere else is large.
        unsafe {
            let array = address(*slot);
            let length = || *(array as *const usize);
            let new = match array.wrapping_sub(self.start) {
                offset if offset < self.bytes => {
                    self.mark(slot, offset, || layout.array_bytes(length()))
                }
                _ if is_permanent(array) => false,
                _ if self.check && !self.large.contains(array) => corrupt(array),
                _ => large::mark(array, layout),
            };
            let run = new.then(|| Run::of_array(array, layout))??;
            if length() == 1 && self.holders.binary_search(&array).is_ok() {
                self.reached_holders.push(run);
                return None;
            }
            Some(run)
        }
    }
}

#[cold]
fn corrupt(object: usize) -> ! {
    fault::fatal(format_args!(
        "the heap is corrupt: there is no object at {object:#x}; unless the program uses `Unsafe` \
         or calls C, this is a bug in korma"
    ))
}

fn is_one_run(bits: u64) -> bool {
    (bits & !(bits << 1)).is_power_of_two()
}

/// Sets the bits of one or more `words`, from bit `first` of `chunk` on.
#[inline(always)]
unsafe fn set_live(mut chunk: *mut Chunk, mut first: usize, mut words: usize) {
    // SAFETY: the caller passes an object of the old space, all of which has chunks.
    unsafe {
        while first + words > 64 {
            core::hint::cold_path();
            (*chunk).live |= !0 << first;
            words -= 64 - first;
            (chunk, first) = (chunk.add(1), 0);
        }
        (*chunk).live |= !0 >> (64 - words) << first;
    }
}

#[test]
fn a_run_has_no_gap() {
    assert!([1, 0b1110, 1 << 63, !0 << 9, !0].into_iter().all(is_one_run));
    assert!(![0, 0b101, 1 << 63 | 1, !0b10].into_iter().any(is_one_run));
}
