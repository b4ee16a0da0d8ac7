//! What the collector has done, for `KORMA_GC_STATS` and `MLton.GC`.

use core::fmt::{self, Write};

use crate::fault::Stderr;
use crate::global::Global;

#[derive(Clone, Copy)]
pub struct Statistics {
    /// In bytes, as are the next three.
    pub allocated: usize,
    pub promoted: usize,
    pub last_live: usize,
    pub most_live: usize,
    pub minor: Collections,
    pub major: Collections,
}

#[derive(Clone, Copy)]
pub struct Collections {
    pub count: usize,
    pub nanoseconds: usize,
}

/// Processor time is the truer measure on a busy machine, but reading it takes a system call.
pub static CLOCK: Global<libc::clockid_t> = Global::new(libc::CLOCK_MONOTONIC);

pub fn now() -> usize {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a `timespec`.
    unsafe { libc::clock_gettime(CLOCK.get(), &mut time) };
    time.tv_sec as usize * 1_000_000_000 + time.tv_nsec as usize
}

impl Collections {
    pub fn add_since(&mut self, start: usize) {
        self.count += 1;
        self.nanoseconds += now() - start;
    }
}

impl fmt::Display for Collections {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} in {} ms", self.count, self.nanoseconds / 1_000_000)
    }
}

impl Statistics {
    pub const fn new() -> Statistics {
        let none = Collections { count: 0, nanoseconds: 0 };
        Statistics {
            allocated: 0,
            promoted: 0,
            last_live: 0,
            most_live: 0,
            minor: none,
            major: none,
        }
    }

    pub fn print(self) {
        let Statistics { allocated, promoted, most_live, minor, major, .. } = self;
        // There is nowhere to report a broken standard error.
        let _ = write!(
            Stderr,
            "bytes allocated: {allocated}\nbytes promoted: {promoted}\n\
             most bytes live: {most_live}\nminor collections: {minor}\nmajor collections: {major}\n"
        );
    }
}
