//! Comparing and searching strings, through the C library's vectorized routines.
//!
//! The Basis Library has checked each range.

use crate::value::Seq;

fn range<'a>(text: Seq<u8>, start: usize, count: usize) -> &'a [u8] {
    &text.as_slice()[start..start + count]
}

/// The order of `count` bytes of two strings, as -1, 0 or 1.
#[unsafe(no_mangle)]
extern "C" fn korma_bytes_compare(
    left: Seq<u8>,
    left_start: usize,
    right: Seq<u8>,
    right_start: usize,
    count: usize,
) -> i64 {
    range(left, left_start, count).cmp(range(right, right_start, count)) as i64
}

/// The offset in a range of `text` at which `pattern` first stands, or else -1.
#[unsafe(no_mangle)]
extern "C" fn korma_bytes_search(
    pattern: Seq<u8>,
    text: Seq<u8>,
    start: usize,
    count: usize,
) -> i64 {
    let (pattern, text) = (pattern.as_slice(), range(text, start, count));
    // SAFETY: each address comes with the length of its slice.
    let found = unsafe {
        libc::memmem(text.as_ptr().cast(), text.len(), pattern.as_ptr().cast(), pattern.len())
    };
    if found.is_null() { -1 } else { (found.addr() - text.as_ptr().addr()) as i64 }
}
