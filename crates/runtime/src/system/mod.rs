//! The Basis Library's services, where it cannot call the C library itself: for want of a constant,
//! of the layout of a structure, or of an offset into an array.
//!
//! They fail as the C library does, by giving -1 and setting `errno`. A C string is a Standard ML
//! string that the Basis has ended with a null character.

mod constants;
mod files;
mod output;
mod posix;
mod reals;
mod rounding;
mod signals;
mod sockets;
mod time;

use core::ffi::{CStr, c_char, c_int};

pub use files::{hold_standard_descriptors, write_all};
pub use signals::catch_failed_writes;
pub use time::start_clock;

use crate::start;
use crate::value::Seq;

fn errno() -> c_int {
    // SAFETY: the C library gives a valid address.
    unsafe { *libc::__errno_location() }
}

fn set_errno(code: c_int) {
    // SAFETY: as in `errno`.
    unsafe { *libc::__errno_location() = code }
}

fn c_string(text: Seq<u8>) -> *const c_char {
    assert!(text.as_slice().last() == Some(&0));
    text.as_slice().as_ptr().cast()
}

/// A structure of the C library, for it to fill in.
///
/// # Safety
/// It holds only numbers and raw pointers.
unsafe fn blank<T>() -> T {
    // SAFETY: the caller's promise.
    unsafe { core::mem::zeroed() }
}

#[unsafe(no_mangle)]
extern "C" fn korma_errno() -> c_int {
    errno()
}

/// # Safety
/// `text` is a C string outside the heap.
#[unsafe(no_mangle)]
unsafe extern "C" fn korma_string_at(text: *const c_char) -> Seq<u8> {
    // SAFETY: the caller's promise.
    Seq::from_slice(unsafe { CStr::from_ptr(text) }.to_bytes())
}

/// The command line, which C ends with a null pointer.
#[unsafe(no_mangle)]
extern "C" fn korma_arguments() -> *const *const c_char {
    start::arguments().as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn korma_find_newline(text: Seq<u8>, start: usize) -> isize {
    let rest = &text.as_slice()[start..];
    // SAFETY: the pointer and length are those of a slice.
    let found = unsafe { libc::memchr(rest.as_ptr().cast(), b'\n'.into(), rest.len()) };
    if found.is_null() { -1 } else { found as isize - text.as_slice().as_ptr() as isize }
}
