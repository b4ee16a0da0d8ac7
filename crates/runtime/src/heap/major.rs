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
use super::object::{Run, Slot, address};
use crate::abi::{ELEMENTS, Kind, Layout, STATICS, TypeRef};
use crate::fault;
use crate::global::header;
use crate::memory::Mapping;

/// The facts about 64 words of the old space.
struct Chunk {
    live: u64,
    pointers: u64,
    /// The number of live words in earlier chunks.
    before: usize,
}

const CHUNK_BYTES: usize = 64 * 8;

/// The old space is left as it is up to where more than one word in this many is garbage.
const TOLERATED_GARBAGE: usize = 16;

pub struct Compactor<'a> {
    start: usize,
    bytes: usize,
    chunks: &'a mut [Chunk],
    /// Objects below this address stay where they are.
    dense_end: usize,
    pending: Vec<(Slot, TypeRef)>,
    arrays: Vec<Run>,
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
        let (pending, arrays, reached_holders) = (Vec::new(), Vec::new(), Vec::new());
        Compactor {
            start,
            bytes,
            chunks,
            dense_end: start,
            pending,
            arrays,
            large,
            holders,
            reached_holders,
            check,
        }
    }

    /// Marks all that `root` reaches.
    ///
    /// # Safety
    /// `root` holds a value of type `ty`.
    #[inline(always)]
    pub unsafe fn mark(&mut self, root: Slot, ty: TypeRef) {
        // SAFETY: the caller's promise; and each run has the layout of its array.
        unsafe {
            self.mark_records(root, ty);
            while let Some(run) = self.arrays.pop() {
                run.for_each_slot(|slot, ty| self.mark_records(slot, ty));
            }
        }
    }

    /// Marks all that `slot` reaches, but for the elements of arrays.
    unsafe fn mark_records(&mut self, mut slot: Slot, mut ty: TypeRef) {
        let (start, used, chunks) = (self.start, self.bytes, self.chunks.as_mut_ptr());
        // SAFETY: each slot holds a value of its type, and offsets below `used` have chunks.
        unsafe {
            loop {
                let word = *slot;
                let (object, layout) = (address(word), ty.layout(word));
                let offset = object.wrapping_sub(start);
                let mut next = None;
                if layout.kind == Kind::Immediate {
                } else if offset >= used {
                    self.mark_outside(object, layout);
                } else {
                    let place = (slot as usize).wrapping_sub(start);
                    if place < used {
                        (*chunks.add(place / CHUNK_BYTES)).pointers |= 1 << (place / 8 % 64);
                    }
                    let (chunk, first) = (chunks.add(offset / CHUNK_BYTES), offset / 8 % 64);
                    if (*chunk).live >> first & 1 == 0 {
                        let mut bytes = layout.bytes as usize;
                        if layout.kind == Kind::Array {
                            bytes = layout.array_bytes(self.scan_later(object, layout));
                        } else {
                            for (field, &ty) in layout.field_types().iter().enumerate().rev() {
                                let slot = (object as Slot).add(field);
                                if !is_null(*slot)
                                    && let Some(later) = next.replace((slot, ty))
                                {
                                    self.pending.push(later);
                                }
                            }
                        }
                        set_live(chunk, first, bytes / 8);
                    }
                }
                let Some(next) = next.or_else(|| self.pending.pop()) else { break };
                (slot, ty) = next;
            }
        }
    }

    /// Gives the length of `array`.
    unsafe fn scan_later(&mut self, array: usize, layout: &'static Layout) -> usize {
        // SAFETY: an array starts with its length.
        let length = unsafe { *(array as *const usize) };
        if layout.traced != 0 {
            let is_weak = length == 1 && self.holders.binary_search(&array).is_ok();
            let runs = if is_weak { &mut self.reached_holders } else { &mut self.arrays };
            runs.push(Run::elements(array, length, layout));
        }
        length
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
                    // This marks nothing new, but notes that the slots hold pointers.
                    run.for_each_slot(|slot, ty| self.mark(slot, ty));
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

    /// `object` is null, static or large.
    unsafe fn mark_outside(&mut self, object: usize, layout: &'static Layout) {
        if is_permanent(object) {
            return;
        }
        if layout.kind != Kind::Array || self.check && !self.large.contains(object) {
            fault::fatal(format_args!(
                "the heap is corrupt: there is no object at {object:#x}; unless the program uses \
                 `Unsafe` or calls C, this is a bug in korma"
            ));
        }
        // SAFETY: an array that is nowhere else is large.
        unsafe {
            if large::mark(object, layout) {
                self.scan_later(object, layout);
            }
        }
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
            let inside = address(*slot).wrapping_sub(self.start) < self.bytes;
            if inside && ty.layout(*slot).kind != Kind::Immediate {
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
        for (chunk, from) in self.chunks.iter().zip((self.start..).step_by(CHUNK_BYTES)) {
            let words = from as Slot;
            // SAFETY: the bits stand for words of the old space, and `to` never overtakes them.
            unsafe {
                for_each_bit(chunk.pointers, |index| {
                    let slot = words.add(index);
                    *slot = self.relocated(*slot);
                });
                if from < self.dense_end {
                } else if chunk.live == !0 {
                    to.copy_from(words, 64);
                    to = to.add(64);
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

/// Whether `object` is null or static.
fn is_permanent(object: usize) -> bool {
    object == 0 || (STATICS as usize..header().statics_end as usize).contains(&object)
}

/// A quick test for the commonest values that point to nothing.
fn is_null(word: u64) -> bool {
    address(word) == 0
}

#[inline(always)]
fn for_each_bit(mut bits: u64, mut visit: impl FnMut(usize)) {
    while bits != 0 {
        visit(bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}

/// Sets the bits of one or more `words`, from bit `first` of `chunk` on.
#[inline(always)]
unsafe fn set_live(mut chunk: *mut Chunk, mut first: usize, mut words: usize) {
    // SAFETY: the caller passes an object of the old space, all of which has chunks.
    unsafe {
        while first + words > 64 {
            (*chunk).live |= !0 << first;
            words -= 64 - first;
            (chunk, first) = (chunk.add(1), 0);
        }
        (*chunk).live |= !0 >> (64 - words) << first;
    }
}
