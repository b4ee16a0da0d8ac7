//! The places outside the nursery that may point into it.
//!
//! The write barrier appends to a short log. When that is full, its entries join a list of runs, so
//! that filling a large array costs one entry, and a collection looks at only what was written.
//! Where writes to a large array are dense, a stretch of it is listed in advance, and the barrier
//! logs no more there.

use alloc::vec::Vec;

use super::large::LargeSpace;
use super::object::Run;
use crate::abi::Layout;
use crate::global::Global;

pub const LOG_ENTRIES: usize = 512;
pub static LOG: Global<[[usize; 2]; LOG_ENTRIES]> = Global::new([[0; 2]; _]);
pub static LOG_LENGTH: Global<usize> = Global::new(0);

/// One for each word of an array that is not large.
pub const RECENT_ENTRIES: usize = super::LARGE / 8;
/// Places that were logged lately, by the low bits of their addresses. One that holds young and
/// other values by turns, such as the top of an interpreter's stack, is then logged only once.
pub static RECENT: Global<[usize; RECENT_ENTRIES]> = Global::new([0; _]);

/// The start and the bytes of the stretch that was last listed in advance.
pub static COVERED: Global<[usize; 2]> = Global::new([0; 2]);
/// How many elements may be listed in advance for each write so far.
const COVER_FACTOR: usize = 8;

/// Fewer runs than this are not worth searching for repeats.
const FEW_RUNS: usize = 1 << 19;

pub struct Remembered {
    runs: Vec<Run>,
    /// How many runs were left when repeats were last removed.
    distinct: usize,
    /// How often the log has filled since the last collection.
    full_logs: usize,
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
        Remembered { runs: Vec::new(), distinct: 0, full_logs: 0 }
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

    pub fn digest_full_log(&mut self, large: &LargeSpace) {
        self.digest_log();
        self.full_logs += 1;
        // Each stretch may be twice the last, so all of them stay in proportion to the writes.
        if self.full_logs.is_power_of_two()
            && let Some(&last) = self.runs.last()
            && let Some(run) = self.cover(last, large)
        {
            self.add(run);
            COVERED.set([run.start, run.end - run.start]);
        }
    }

    /// The whole of the large array that holds `last`, or what follows `last` if that is being filled.
    fn cover(&self, last: Run, large: &LargeSpace) -> Option<Run> {
        // SAFETY: a run within a large array has that array's layout.
        let whole = unsafe { Run::of_array(large.array_around(last.start)?, last.layout) }?;
        let logged = LOG_ENTRIES * last.layout.bytes as usize;
        let allowance = COVER_FACTOR * self.full_logs * logged;
        if whole.end - whole.start <= allowance {
            return Some(whole);
        }
        let is_filling = last.end - last.start >= logged / 2;
        is_filling.then(|| Run {
            start: last.end,
            end: whole.end.min(last.end + allowance),
            ..last
        })
    }

    fn digest_log(&mut self) {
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
        // SAFETY: generated code, which alone uses the table, is not running.
        let recent = unsafe { &mut *RECENT.as_ptr() };
        let mut words = self.runs.iter().flat_map(|run| run.start / 8..run.end / 8);
        words.by_ref().take(RECENT_ENTRIES / 8).for_each(|word| recent[word % RECENT_ENTRIES] = 0);
        if words.next().is_some() {
            recent.fill(0);
        }
        COVERED.set([0; 2]);
        self.runs.clear();
        (self.distinct, self.full_logs) = (0, 0);
    }
}
