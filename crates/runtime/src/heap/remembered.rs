//! The places outside the nursery that may point into it.
//!
//! The write barrier appends to a short log. When that is full, its entries join a list of runs, so
//! that filling a large array costs one entry, and a collection looks at only what was written.

use alloc::vec::Vec;

use super::object::Run;
use crate::abi::Layout;
use crate::global::Global;

pub const LOG_ENTRIES: usize = 512;
pub static LOG: Global<[[usize; 2]; LOG_ENTRIES]> = Global::new([[0; 2]; _]);
pub static LOG_LENGTH: Global<usize> = Global::new(0);

pub const RECENT_ENTRIES: usize = 128;
/// Places that were logged lately, by the low bits of their addresses. One that holds young and
/// other values by turns, such as the top of an interpreter's stack, is then logged only once.
pub static RECENT: Global<[usize; RECENT_ENTRIES]> = Global::new([0; _]);

/// Fewer runs than this are not worth searching for repeats.
const FEW_RUNS: usize = 1 << 19;

pub struct Remembered {
    runs: Vec<Run>,
    /// How many runs were left when repeats were last removed.
    distinct: usize,
}

/// Extends `run` by `other`, if they touch.
fn merge(run: &mut Run, other: Run) -> bool {
    let touch = other.start <= run.end && run.start <= other.end;
    let merges = touch && core::ptr::eq(run.layout, other.layout);
    if merges {
        (run.start, run.end) = (run.start.min(other.start), run.end.max(other.end));
    }
    merges
}

impl Remembered {
    pub const fn new() -> Remembered {
        Remembered { runs: Vec::new(), distinct: 0 }
    }

    #[inline]
    pub fn add(&mut self, run: Run) {
        if self.runs.last_mut().is_some_and(|last| merge(last, run)) {
            return;
        }
        self.runs.push(run);
        // A loop that only moves pointers about never collects, but keeps on writing.
        if self.runs.len() > FEW_RUNS + 2 * self.distinct {
            self.remove_repeats();
        }
    }

    #[cold]
    fn remove_repeats(&mut self) {
        self.runs.sort_unstable_by_key(|run| run.start);
        self.runs.dedup_by(|later, earlier| merge(earlier, *later));
        self.distinct = self.runs.len();
    }

    pub fn digest_log(&mut self) {
        // SAFETY: generated code, which alone writes the log, is not running.
        let log = unsafe { &*LOG.as_ptr() };
        for &[start, layout] in &log[..LOG_LENGTH.get()] {
            // SAFETY: the barrier passes the address of a layout.
            let layout = unsafe { &*(layout as *const Layout) };
            self.add(Run { start, end: start + layout.bytes as usize, layout });
        }
        LOG_LENGTH.set(0);
    }

    pub fn runs(&mut self) -> &[Run] {
        self.digest_log();
        &self.runs
    }

    pub fn clear(&mut self) {
        if !self.runs.is_empty() {
            RECENT.set([0; _]);
        }
        self.runs.clear();
        self.distinct = 0;
    }
}
