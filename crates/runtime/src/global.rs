//! Mutable state of the one thread that a program has.

use core::cell::UnsafeCell;

use crate::abi::{Header, STATICS};

#[repr(transparent)]
pub struct Global<T>(UnsafeCell<T>);

// SAFETY: programs have one thread.
unsafe impl<T> Sync for Global<T> {}

impl<T> Global<T> {
    pub const fn new(value: T) -> Global<T> {
        Global(UnsafeCell::new(value))
    }

    pub fn as_ptr(&self) -> *mut T {
        self.0.get()
    }
}

impl<T: Copy> Global<T> {
    pub fn get(&self) -> T {
        // SAFETY: there is one thread, and no reference to a `Copy` global is kept.
        unsafe { *self.as_ptr() }
    }

    pub fn set(&self, value: T) {
        // SAFETY: as in `get`.
        unsafe { *self.as_ptr() = value }
    }
}

pub fn header() -> &'static Header {
    // SAFETY: the compiler puts a header at this address.
    unsafe { &*(STATICS as usize as *const Header) }
}

/// # Safety
/// `address` is that of a list of `T`s in static data.
pub unsafe fn list<T>(address: u32) -> &'static [T] {
    let count = address as usize as *const u32;
    // SAFETY: the caller's promise.
    unsafe { core::slice::from_raw_parts(count.add(1).cast(), *count as usize) }
}
