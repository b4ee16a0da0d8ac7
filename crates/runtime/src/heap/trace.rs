//! The walk over objects that every kind of collection makes.
//!
//! It is depth first, and takes an object's first field before its others: a list then needs no more
//! room on the stack than its deepest element. The elements of arrays wait in a list of their own.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::footprint::{Footprint, Surveyor};
use super::object::{Run, Slot, address};
use crate::abi::{Kind, Layout, TypeRef};
use crate::machine::{CACHE_LINE, prefetch};

/// What a collection does to the objects that it reaches.
pub trait Tracer {
    /// Whether the objects that one points to tend to lie before it, or else after it.
    const CHILDREN_PRECEDE: bool;

    /// False if `word` surely needs no visit.
    fn may_follow(word: u64) -> bool;

    /// Has the cache fetch what says whether `object` has been visited.
    fn prefetch_mark(&self, _object: usize) {}

    /// Visits the record that `slot` points to. The first time, gives the address that it now has.
    unsafe fn record(&mut self, slot: Slot, bytes: usize) -> Option<usize>;

    /// Visits the array that `slot` points to, and gives any elements that are still to be visited.
    unsafe fn array(&mut self, slot: Slot, layout: &'static Layout) -> Option<Run>;
}

type Edge = (Slot, TypeRef);

/// How many slots wait for their objects to be fetched.
const WAITING: usize = 8;
/// One of so many slots that have waited has its footprint measured.
const SURVEYED: usize = 32;
/// How many bytes ahead of the walk the cache is asked to fetch.
const AHEAD: usize = 4 * CACHE_LINE;

/// An address on the side of `object` where what it points to tends to lie.
#[inline(always)]
fn beyond<T: Tracer>(object: usize) -> usize {
    if T::CHILDREN_PRECEDE { object.wrapping_sub(AHEAD) } else { object + AHEAD }
}

pub struct Walk {
    /// Only its capacity is used.
    stack: Vec<Edge>,
    arrays: Vec<Run>,
    waiting: VecDeque<Edge>,
    /// How many slots have waited.
    turns: usize,
    /// The last two that were measured.
    footprints: [Footprint; 2],
}

impl Walk {
    pub const fn new() -> Walk {
        Walk {
            stack: Vec::new(),
            arrays: Vec::new(),
            waiting: VecDeque::new(),
            turns: 0,
            footprints: [Footprint::ALONE; 2],
        }
    }

    /// Visits all that `slot` reaches, but for the elements of arrays.
    ///
    /// # Safety
    /// `slot` holds a value of type `ty`.
    #[inline(always)]
    pub unsafe fn visit<T: Tracer>(&mut self, tracer: &mut T, slot: Slot, ty: TypeRef) {
        // SAFETY: the caller's promise.
        unsafe {
            if T::may_follow(*slot) {
                self.follow(tracer, slot, ty);
            }
        }
    }

    /// Visits the `written` places, and then the elements of the arrays that have been reached.
    ///
    /// # Safety
    /// Each run has its layout.
    pub unsafe fn finish(&mut self, tracer: &mut impl Tracer, written: &[Run]) {
        // SAFETY: the caller's promise; and the run of an array has that array's layout.
        unsafe {
            for (index, &run) in written.iter().enumerate() {
                written.get(index + 2 * WAITING).inspect(|later| prefetch(later.start));
                self.enqueue(tracer, run);
            }
            loop {
                while let Some(run) = self.arrays.pop() {
                    self.enqueue(tracer, run);
                }
                let Some((slot, ty)) = self.waiting.pop_front() else { return };
                self.visit(tracer, slot, ty);
            }
        }
    }

    /// What a run points to may be far apart, so each slot waits its turn while that is fetched.
    #[inline(always)]
    unsafe fn enqueue<T: Tracer>(&mut self, tracer: &mut T, run: Run) {
        // SAFETY: the caller passes a run that has its layout.
        run.for_each_slot(|slot, ty| unsafe {
            if T::may_follow(*slot) {
                self.footprints[0].union(self.footprints[1]).prefetch(address(*slot));
                tracer.prefetch_mark(address(*slot));
                self.waiting.push_back((slot, ty));
                if self.waiting.len() > WAITING
                    && let Some((slot, ty)) = self.waiting.pop_front()
                {
                    self.turns += 1;
                    if self.turns.is_multiple_of(SURVEYED) {
                        let mut surveyor = Surveyor::new(tracer, address(*slot));
                        self.visit(&mut surveyor, slot, ty);
                        self.footprints = [surveyor.footprint, self.footprints[0]];
                    } else {
                        self.visit(tracer, slot, ty);
                    }
                }
            }
        });
    }

    #[inline(never)]
    unsafe fn follow<T: Tracer>(&mut self, tracer: &mut T, mut slot: Slot, mut ty: TypeRef) {
        let mut top = self.stack.as_mut_ptr();
        // SAFETY: each slot holds a value of its type, and room is made on the stack before a push.
        unsafe {
            loop {
                let layout = ty.layout(*slot);
                if layout.kind == Kind::Record {
                    prefetch(beyond::<T>(address(*slot)));
                    if let Some(record) = tracer.record(slot, layout.bytes as usize)
                        && let Some((&first, others)) = layout.field_types().split_first()
                    {
                        let fields = record as Slot;
                        for (index, &ty) in others.iter().enumerate().rev() {
                            let field = fields.add(index + 1);
                            if T::may_follow(*field) {
                                prefetch(address(*field));
                                if top == self.stack.as_mut_ptr().add(self.stack.capacity()) {
                                    top = self.grow();
                                }
                                *top = (field, ty);
                                top = top.add(1);
                            }
                        }
                        if T::may_follow(*fields) {
                            (slot, ty) = (fields, first);
                            continue;
                        }
                    }
                } else if layout.kind == Kind::Array {
                    self.array(tracer, slot, layout);
                }
                if top == self.stack.as_mut_ptr() {
                    return;
                }
                top = top.sub(1);
                (slot, ty) = *top;
            }
        }
    }

    #[inline(never)]
    unsafe fn array(&mut self, tracer: &mut impl Tracer, slot: Slot, layout: &'static Layout) {
        // SAFETY: `slot` points to an array of this layout.
        self.arrays.extend(unsafe { tracer.array(slot, layout) });
    }

    /// Enlarges the stack, which is full, and gives its new top.
    #[cold]
    fn grow(&mut self) -> *mut Edge {
        let depth = self.stack.capacity();
        // SAFETY: a full stack has been written up to its capacity.
        unsafe {
            self.stack.set_len(depth);
            self.stack.reserve(256);
            self.stack.set_len(0);
            self.stack.as_mut_ptr().add(depth)
        }
    }
}
