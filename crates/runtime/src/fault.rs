//! Faults that end a program: each flushes its output and names the cause.

use core::fmt::{self, Write};

use crate::global::Global;

static FLUSH: Global<Option<fn()>> = Global::new(None);

/// Has `flush` run before a fault is reported. It may be called from a signal handler.
pub fn on_fault(flush: fn()) {
    FLUSH.set(Some(flush));
}

/// Standard error, without a buffer, so that writing to it allocates nothing.
pub struct Stderr;

impl Write for Stderr {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut rest = text.as_bytes();
        while !rest.is_empty() {
            // SAFETY: the pointer and length are those of a slice.
            let written = unsafe { libc::write(2, rest.as_ptr().cast(), rest.len()) };
            match usize::try_from(written) {
                Ok(written) => rest = &rest[written..],
                // SAFETY: the C library gives a valid address.
                Err(_) if unsafe { *libc::__errno_location() } == libc::EINTR => {}
                Err(_) => return Err(fmt::Error),
            }
        }
        Ok(())
    }
}

pub fn fatal(message: fmt::Arguments) -> ! {
    if let Some(flush) = FLUSH.get() {
        FLUSH.set(None);
        flush();
    }
    // Where standard error is broken, the status alone must do.
    let _ = writeln!(Stderr, "error: {message}");
    // SAFETY: ending the process is always sound.
    unsafe { libc::_exit(1) }
}

pub fn out_of_memory() -> ! {
    fatal(format_args!("out of memory: the system refuses to give the program more"))
}
