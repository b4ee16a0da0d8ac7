//! Faults that end a program: each flushes its output and names the cause.

use core::fmt::{self, Write};

use crate::global::Global;
use crate::system;

static FLUSH: Global<Option<fn()>> = Global::new(None);

/// Has `flush` run before a fault is reported. It may be called from a signal handler.
pub fn on_fault(flush: fn()) {
    FLUSH.set(Some(flush));
}

/// Standard error, without a buffer, so that writing to it allocates nothing.
pub struct Stderr;

impl Write for Stderr {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let failure = system::write_all(libc::STDERR_FILENO, text.as_bytes());
        if failure == 0 { Ok(()) } else { Err(fmt::Error) }
    }
}

/// Does nothing the second time, since flushing may itself end in a fault.
pub fn flush_output() {
    if let Some(flush) = FLUSH.get() {
        FLUSH.set(None);
        flush();
    }
}

pub fn fatal(message: fmt::Arguments) -> ! {
    flush_output();
    // Where standard error is broken, the status alone must do.
    let _ = writeln!(Stderr, "error: {message}");
    // SAFETY: ending the process is always sound.
    unsafe { libc::_exit(1) }
}

pub fn out_of_memory() -> ! {
    fatal(format_args!("out of memory: the system refuses to give the program more"))
}
