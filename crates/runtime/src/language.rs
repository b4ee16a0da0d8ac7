//! What Rust needs where it runs without its standard library.

use core::alloc::{GlobalAlloc, Layout};

use crate::fault;

struct Malloc;

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

fn granted(block: *mut libc::c_void) -> *mut u8 {
    if block.is_null() { fault::out_of_memory() } else { block.cast() }
}

// SAFETY: `malloc` aligns to 16 bytes, and no type in the runtime asks for more.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: any size may be asked for.
        granted(unsafe { libc::malloc(layout.size()) })
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the block came from `malloc`.
        unsafe { libc::free(block.cast()) }
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block came from `malloc`.
        granted(unsafe { libc::realloc(block.cast(), size) })
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    fault::fatal(format_args!("korma's runtime has a bug, which you could report: {info}"))
}

// The precompiled `alloc` crate names the unwinder, which never runs. Standing in for it spares
// programs a shared library.
core::arch::global_asm!(
    ".weak rust_eh_personality, __wrap__Unwind_Resume",
    "rust_eh_personality:",
    "__wrap__Unwind_Resume:",
    "ud2",
);
