//! Reading objects by their types.

use crate::abi::{
    ADDRESS_MASK, ELEMENTS, Layout, NURSERY_ZONE, STATICS, TypeRef, WIDE_TAG_SHIFT, ZONE_MASK,
};
use crate::global::header;

/// A place that holds a traced value.
pub type Slot = *mut u64;

pub fn address(word: u64) -> usize {
    (word & ADDRESS_MASK) as usize
}

/// Whether `word` points into the nursery, if it is a pointer at all.
pub fn is_young(word: u64) -> bool {
    word & ZONE_MASK == NURSERY_ZONE
}

/// Whether `object` is null or static.
pub fn is_permanent(object: usize) -> bool {
    object == 0 || (STATICS as usize..header().statics_end as usize).contains(&object)
}

#[inline(always)]
pub fn for_each_bit(mut bits: u64, mut visit: impl FnMut(usize)) {
    while bits != 0 {
        visit(bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}

impl TypeRef {
    /// # Safety
    /// `word` is a value of this type.
    #[inline(always)]
    pub(crate) unsafe fn layout(self, word: u64) -> &'static Layout {
        let wide = self.0 & 1 == 1;
        let tag = if wide { word.rotate_right(WIDE_TAG_SHIFT) & 0x7_FFFF } else { word & 7 };
        // SAFETY: a type has a layout for each of its tags.
        unsafe { &*((self.0 & !1) as usize as *const Layout).add(tag as usize) }
    }
}

impl Layout {
    #[inline(always)]
    pub(crate) fn field_types(&self) -> &'static [TypeRef] {
        if self.traced == 0 {
            return &[];
        }
        // SAFETY: the compiler lists a type for each traced field.
        unsafe {
            core::slice::from_raw_parts(self.fields as usize as *const _, self.traced as usize)
        }
    }

    /// The size of an array of such elements, in whole words.
    #[inline(always)]
    pub(crate) fn array_bytes(&self, length: usize) -> usize {
        ELEMENTS + ((length * self.bytes as usize + 7) & !7)
    }
}

/// Records or elements of one layout, side by side.
#[derive(Clone, Copy)]
pub struct Run {
    pub start: usize,
    pub end: usize,
    pub layout: &'static Layout,
}

impl Run {
    /// The elements of an array, if they hold anything to trace.
    ///
    /// # Safety
    /// There is an array of this layout at `array`.
    pub unsafe fn of_array(array: usize, layout: &'static Layout) -> Option<Run> {
        // SAFETY: an array starts with its length.
        let (start, length) = (array + ELEMENTS, unsafe { *(array as *const usize) });
        (layout.traced != 0).then(|| Run {
            start,
            end: start + length * layout.bytes as usize,
            layout,
        })
    }

    #[inline(always)]
    pub fn for_each_slot(self, mut visit: impl FnMut(Slot, TypeRef)) {
        let (types, mut element) = (self.layout.field_types(), self.start);
        while element < self.end {
            for (field, &ty) in types.iter().enumerate() {
                visit((element + 8 * field) as Slot, ty);
            }
            element += self.layout.bytes as usize;
        }
    }
}
