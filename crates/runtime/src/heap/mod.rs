//! The heap, and when to collect it.
//!
//! Objects are born in the [`nursery`]. A [`minor`] collection moves its survivors to the old space;
//! a [`major`] one compacts that, and frees [`large`] arrays. Where that shows the survivors to have
//! been dead, the next minor collections [`search`] for what really lives.

mod footprint;
mod large;
mod major;
mod minor;
mod nursery;
mod object;
mod remembered;
mod search;
mod statistics;
mod trace;
mod weak;

use self::large::LargeSpace;
use self::major::Compactor;
use self::minor::Copier;
use self::nursery::Nursery;
use self::object::{Run, Slot, is_young};
use self::remembered::Remembered;
pub use self::remembered::{COVERED, LOG, LOG_ENTRIES, LOG_LENGTH, RECENT, RECENT_ENTRIES};
use self::search::Searcher;
use self::statistics::Statistics;
use self::trace::Walk;
use self::weak::Holders;
use crate::abi::{ELEMENTS, Header, Layout, Root, STATICS, TypeRef};
use crate::global::{Global, header, list};
use crate::machine::HEAP_POINTER;
use crate::memory::{HUGE_PAGE, Mapping};
use crate::settings::Settings;
use crate::value::Seq;
use crate::{fault, stack};

/// An array of more bytes than this is large.
const LARGE: usize = 64 << 10;
/// Under stress, a collection precedes each large array until there are this many.
const STRESSED_LARGE: usize = 100;
const LEAST_GROWTH: usize = 4 << 20;
/// How many bytes may be searched for each that was seen to be promoted in vain.
const SEARCH_FACTOR: usize = 8;

/// How much the heap may grow before the next major collection. A small one can afford more.
fn growth(live: usize) -> usize {
    (6 * live).min(2 * live + (24 << 20)).max(LEAST_GROWTH)
}

/// Values that a service keeps across a collection.
type Kept = [(u64, TypeRef)];

struct Heap {
    nursery: Nursery,
    old: Mapping,
    /// The end of the objects in the old space.
    top: usize,
    large: LargeSpace,
    remembered: Remembered,
    walk: Walk,
    weak: Holders,
    /// The size of the old and large spaces at which a major collection is due.
    threshold: usize,
    /// How many more bytes minor collections may search, before an ordinary one is tried again.
    search_budget: usize,
    limit: usize,
    stress: Option<usize>,
    statistics: Statistics,
}

static HEAP: Global<Heap> = Global::new(Heap {
    nursery: Nursery::new(),
    old: Mapping::EMPTY,
    top: 0,
    large: LargeSpace::new(),
    remembered: Remembered::new(),
    walk: Walk::new(),
    weak: Holders::new(),
    threshold: LEAST_GROWTH,
    search_budget: 0,
    limit: 0,
    stress: None,
    statistics: Statistics::new(),
});

fn heap() -> &'static mut Heap {
    // SAFETY: only the entries below call this, once each, and none of them calls another.
    unsafe { &mut *HEAP.as_ptr() }
}

/// Makes a heap that may grow to `limit`, taking no more than `addresses` for the old space.
pub fn start(settings: &Settings, limit: usize, addresses: usize) {
    let heap = heap();
    heap.nursery.map();
    let wish = limit.saturating_add(64 << 20).min(addresses);
    heap.old = Mapping::up_to(wish, HUGE_PAGE).unwrap_or_else(|| fault::out_of_memory());
    heap.old.prefer_huge_pages(heap.old.start + HUGE_PAGE, heap.old.end);
    (heap.top, heap.limit, heap.stress) = (heap.old.start, limit, settings.stress);
    heap.threshold = heap.threshold.min(limit);
    heap.reset_nursery(0);
    LargeSpace::tune_malloc();
    if settings.statistics {
        statistics::CLOCK.set(libc::CLOCK_THREAD_CPUTIME_ID);
        extern "C" fn print() {
            self::heap().statistics().print();
        }
        // SAFETY: `print` may run at any exit.
        unsafe { libc::atexit(print) };
    }
}

fn visit_kept_and_global(kept: &mut Kept, mut visit: impl FnMut(Slot, TypeRef)) {
    kept.iter_mut().for_each(|(word, ty)| visit(word, *ty));
    // SAFETY: the header gives the address of such a list.
    let globals: &[Root] = unsafe { list(header().globals) };
    globals.iter().for_each(|root| visit(root.offset as usize as Slot, root.ty));
}

impl Heap {
    fn size(&self) -> usize {
        self.top - self.old.start + self.large.bytes
    }

    fn statistics(&self) -> Statistics {
        Statistics { allocated: self.statistics.allocated + self.nursery.used(), ..self.statistics }
    }

    /// How much more the old space can take.
    fn old_room(&self) -> usize {
        (self.old.end - self.top).saturating_sub(minor::OVERRUN)
    }

    fn exhausted(&self, wanted: usize) -> ! {
        if self.size().saturating_add(wanted) < self.limit / 8 * 7 {
            fault::out_of_memory();
        }
        let megabytes = self.limit.div_ceil(1 << 20);
        fault::fatal(format_args!(
            "out of memory: the heap would grow beyond {megabytes} MB (KORMA_MAX_HEAP sets the limit)"
        ))
    }

    /// Empties the nursery, and leaves room there for `wanted` bytes and any heap check.
    fn collect(&mut self, kept: &mut Kept, wanted: usize, major: bool) {
        // Under stress, major collections are as frequent as keeps their total time linear, and
        // some of them follow a search.
        let Statistics { minor: minors, major: majors, .. } = self.statistics;
        let stressed = self.stress.is_some()
            && minors.count.is_multiple_of(1 + (self.size() + stack::depth()) / 256);
        let searches = match self.stress {
            Some(_) => stressed && majors.count % 4 == 3,
            None => self.search_budget > 0,
        };
        let survived = self.collect_minor(kept, searches);
        if major || stressed || self.size() > self.threshold || self.old_room() < self.nursery.size
        {
            // What a search has only just freed may yet be wanted.
            if !searches {
                self.large.release_spare();
            }
            self.collect_major(kept);
            let live = self.size() + stack::depth();
            if survived > 2 * live {
                self.search_budget = SEARCH_FACTOR * (survived - live);
            }
        }
        self.reset_nursery(wanted);
    }

    fn reset_nursery(&mut self, wanted: usize) {
        let needed = wanted + header().largest_check as usize;
        let Some(room) = self.old_room().checked_sub(needed) else { self.exhausted(needed) };
        self.nursery.reset(needed, room.min(self.stress.unwrap_or(usize::MAX)));
    }

    /// Gives the bytes that have survived.
    fn collect_minor(&mut self, kept: &mut Kept, searches: bool) -> usize {
        let (began, mut searched) = (statistics::now(), 0);
        let (moved, start) = self.nursery.cleared_bits();
        let walk = &mut self.walk;
        // SAFETY: these are all the roots, with the types that the compiler gave them, and the
        // nursery is never larger than the room in the old space.
        let top = unsafe {
            let copier = &mut Copier::new(self.top, moved, start);
            let written = self.remembered.runs();
            if searches {
                let searcher = &mut Searcher::new(copier, self.old.start);
                visit_kept_and_global(kept, |slot, ty| walk.visit(searcher, slot, ty));
                stack::visit_all_roots(|slot, ty| walk.visit(searcher, slot, ty));
                walk.finish(searcher, &[]);
                self.large.sweep();
                searched = searcher.cost + stack::depth();
            } else {
                kept.iter_mut().for_each(|(word, ty)| walk.visit(copier, word, *ty));
                stack::visit_recent_roots(|slot, ty| walk.visit(copier, slot, ty));
                walk.finish(copier, written);
            }
            self.weak.promote(|holder| copier.moved_to(holder));
            copier.top
        };
        self.remembered.clear();
        let survived = top - self.top;
        self.top = top;
        if self.stress.is_some() {
            self.nursery.poison();
        }
        self.search_budget = self.search_budget.saturating_sub(searched);
        self.nursery.resize(survived + searched, self.size());
        self.statistics.allocated += self.nursery.used();
        self.statistics.promoted += survived;
        self.statistics.minor.add_since(began);
        survived
    }

    fn collect_major(&mut self, kept: &mut Kept) {
        let (began, old_top) = (statistics::now(), self.top);
        let mut table = major::side_table(self.top - self.old.start);
        let check = self.stress.is_some();
        let mut compactor = Compactor::new(
            (self.old.start, self.top),
            &mut table,
            &self.large,
            self.weak.old(),
            check,
        );
        // SAFETY: the nursery is empty, and these are all the roots, each visited once a phase.
        unsafe {
            visit_kept_and_global(kept, |slot, ty| self.walk.visit(&mut compactor, slot, ty));
            stack::visit_all_roots(|slot, ty| self.walk.visit(&mut compactor, slot, ty));
            self.walk.finish(&mut compactor, &[]);
            let mut holders = compactor.settle_holders();
            self.top = compactor.plan();
            holders
                .iter_mut()
                .for_each(|holder| *holder = compactor.relocated(*holder as u64) as _);
            visit_kept_and_global(kept, |slot, ty| compactor.mend(slot, ty));
            stack::visit_all_roots(|slot, ty| compactor.mend(slot, ty));
            for run in self.large.marked_runs() {
                run.for_each_slot(|slot, ty| compactor.mend(slot, ty));
            }
            compactor.slide();
            self.weak.replace_old(holders);
            if check {
                (self.top as *mut u8).write_bytes(nursery::POISON, old_top - self.top);
            }
        }
        self.large.sweep();

        // A heap that is all but full would spend its time collecting.
        let live = self.size();
        let capacity = self.limit.min(self.old.bytes() + self.large.bytes);
        if live > capacity - capacity / 16 {
            self.exhausted(0);
        }
        let growth = growth(live) + stack::depth();
        self.threshold = (live + growth).min(self.limit);
        let needed = (self.top + growth + self.nursery.size).next_multiple_of(HUGE_PAGE);
        if old_top > needed + growth {
            self.old.release(needed, self.old.end);
        }
        stack::release(self.threshold.max(32 << 20));

        self.statistics.last_live = live;
        self.statistics.most_live = self.statistics.most_live.max(live);
        self.statistics.major.add_since(began);
    }

    fn allocate_large(&mut self, bytes: usize, zeroed: bool, kept: &mut Kept) -> usize {
        // An array that is larger than all before it is no reason to think them dead.
        let due = self.size() + bytes.min(self.size()) > self.threshold;
        let stressed = self.stress.is_some() && self.large.count() < STRESSED_LARGE;
        if due || stressed || self.size() + bytes > self.limit {
            self.collect(kept, 0, true);
        }
        if self.size() + bytes > self.limit {
            self.exhausted(bytes);
        }
        let array = self.large.allocate(bytes, zeroed).or_else(|| {
            // Addresses are scarce: the old space gives up some that it has reserved.
            self.collect(kept, 0, true);
            self.large.release_spare();
            let spare = self.old_room().saturating_sub(self.nursery.size + LEAST_GROWTH);
            self.old.truncate(self.old.end - spare.min(bytes + self.old.bytes() / 16));
            self.large.allocate(bytes, zeroed)
        });
        self.statistics.allocated += bytes;
        array.unwrap_or_else(|| fault::out_of_memory())
    }
}

/// A new array in the nursery, if there is room. Its elements hold anything.
#[inline]
pub fn bump_array(length: usize, layout: &Layout) -> Option<usize> {
    let array = HEAP_POINTER.get();
    let bytes = Some(layout.array_bytes(length.min(LARGE))).filter(|&bytes| bytes <= LARGE)?;
    if array + bytes > nursery::END {
        return None;
    }
    HEAP_POINTER.set(array + bytes);
    // SAFETY: the array is in the nursery.
    unsafe { *(array as *mut usize) = length };
    Some(array)
}

/// Frees the bytes from `new_end` to `end`, if they were the last to be allocated.
#[inline]
pub fn retract(end: usize, new_end: usize) {
    if HEAP_POINTER.get() == end {
        HEAP_POINTER.set(new_end);
    }
}

/// A new array, whose traced fields are null. It may collect.
pub fn allocate_array(length: usize, layout: &Layout, kept: &mut Kept) -> usize {
    let heap = heap();
    if length.checked_mul(layout.bytes as usize).is_none_or(|bytes| bytes > heap.limit) {
        heap.exhausted(usize::MAX);
    }
    let (bytes, traced) = (layout.array_bytes(length), layout.traced != 0);
    if bytes > LARGE {
        let array = heap.allocate_large(bytes, traced, kept);
        // SAFETY: the block has room for the length.
        unsafe { *(array as *mut usize) = length };
        return array;
    }
    let array = bump_array(length, layout).unwrap_or_else(|| {
        heap.collect(kept, bytes, false);
        bump_array(length, layout).expect("a collection makes room")
    });
    if traced {
        // SAFETY: these are the array's elements.
        unsafe { ((array + ELEMENTS) as *mut u8).write_bytes(0, bytes - ELEMENTS) };
    }
    array
}

/// Called when a heap check fails.
pub extern "C" fn make_room() {
    heap().collect(&mut [], 0, false);
}

/// Called for an array that generated code cannot allocate by itself.
pub extern "C" fn new_array(length: usize, layout: &Layout) {
    let array = allocate_array(length, layout, &mut []);
    // SAFETY: the header is writable, and no reference to it is in use.
    unsafe { (*(STATICS as usize as *mut Header)).new_array = array as u64 };
}

/// Called when the write barrier's log is full.
pub extern "C" fn digest_log() {
    let heap = heap();
    heap.remembered.digest_full_log(&heap.large);
}

/// `memmove` with a write barrier, for elements that hold pointers.
#[unsafe(no_mangle)]
unsafe extern "C" fn korma_copy_traced(
    to: usize,
    from: usize,
    bytes: usize,
    layout: &'static Layout,
) {
    // SAFETY: generated code passes ranges of two arrays with this layout.
    unsafe { (to as *mut u8).copy_from(from as *const u8, bytes) };
    if !is_young(to as u64) {
        heap().remembered.add(Run { start: to, end: to + bytes, layout });
    }
}

/// A full collection, which the program asks for.
#[unsafe(no_mangle)]
extern "C" fn korma_gc_collect() {
    heap().collect(&mut [], 0, true);
}

/// One of the collector's figures, by its place in this list. It must be imported with `allocates`,
/// to see the allocation pointer.
#[unsafe(no_mangle)]
extern "C" fn korma_gc_statistic(which: u32) -> usize {
    let Statistics { allocated, promoted, last_live, most_live, minor, major } =
        heap().statistics();
    let nanoseconds = minor.nanoseconds + major.nanoseconds;
    [allocated, last_live, most_live, minor.count, major.count, nanoseconds, promoted]
        [which as usize]
}

/// Makes a new array of one element a weak pointer.
#[unsafe(no_mangle)]
extern "C" fn korma_weak_new(elements: usize) {
    heap().weak.add(elements - ELEMENTS);
}

/// Generated code takes the length of an array to be constant, so it has to ask.
#[unsafe(no_mangle)]
extern "C" fn korma_weak_is_set(holder: Seq<u8>) -> u32 {
    u32::from(!holder.is_empty())
}

/// Does nothing, but its operand is alive until it is called.
#[unsafe(no_mangle)]
extern "C" fn korma_weak_touch(_: usize) {}
