//! The walk over objects that both kinds of collection make.
//!
//! It is depth first, and takes an object's first field before its others: a list then needs no more
//! room on the stack than its deepest element. The elements of arrays wait in a list of their own.

use alloc::vec::Vec;

use super::object::{Run, Slot, address};
use crate::abi::{Kind, Layout, TypeRef};
use crate::machine::prefetch;

/// What a collection does to the objects that it reaches.
pub trait Tracer {
    /// False if `word` surely needs no visit.
    fn may_follow(word: u64) -> bool;

    /// Visits the record that `slot` points to. The first time, gives the address that it now has.
    unsafe fn record(&mut self, slot: Slot, bytes: usize) -> Option<usize>;

    /// Visits the array that `slot` points to, and gives any elements that are still to be visited.
    unsafe fn array(&mut self, slot: Slot, layout: &'static Layout) -> Option<Run>;
}

type Edge = (Slot, TypeRef);

pub struct Walk {
    /// Only its capacity is used.
    stack: Vec<Edge>,
    arrays: Vec<Run>,
}

impl Walk {
    pub const fn new() -> Walk {
        Walk { stack: Vec::new(), arrays: Vec::new() }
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

    /// Visits the elements of the arrays that have been reached.
    pub fn finish(&mut self, tracer: &mut impl Tracer) {
        while let Some(run) = self.arrays.pop() {
            // SAFETY: the run has the layout of its array.
            run.for_each_slot(|slot, ty| unsafe { self.visit(tracer, slot, ty) });
        }
    }

    #[inline(never)]
    unsafe fn follow<T: Tracer>(&mut self, tracer: &mut T, mut slot: Slot, mut ty: TypeRef) {
        let mut top = self.stack.as_mut_ptr();
        // SAFETY: each slot holds a value of its type, and room is made on the stack before a push.
        unsafe {
            loop {
                let layout = ty.layout(*slot);
                if layout.kind == Kind::Record {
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
