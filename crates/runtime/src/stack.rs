//! The program's stack: its guard, the roots in its frames, and the trail of the last exception.
//!
//! A minor collection need not look at a frame that has not run since the last one. To know which
//! those are, it replaces a return address every so often by [`machine::barrier`], and next time
//! stops at the first that is still there (Cheng, Harper and Lee, "Generational Stack Collection
//! and Profile-Driven Pretenuring").

use alloc::format;
use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int, c_void};
use core::mem::zeroed;
use core::ptr::null_mut;

use crate::abi::{Place, Root, TypeRef, site_hash};
use crate::fault;
use crate::global::{Global, header, list};
use crate::machine::{self, FRAME, RETURN_ADDRESS};
use crate::memory::{HUGE_PAGE, Mapping};
use crate::value::Seq;

/// Larger than any frame, so that none steps over it.
const GUARD: usize = 8 << 20;
const SMALLEST: usize = 256 << 10;
const BARRIER_SPACING: usize = 2 << 10;

static STACK: Global<Mapping> = Global::new(Mapping::EMPTY);

/// The return addresses that barriers replace, the oldest first. Returns and raises pop them by
/// lowering `BARRIER_TOP`.
static REPLACED: Global<Vec<usize>> = Global::new(Vec::new());
pub static BARRIER_TOP: Global<usize> = Global::new(0);

/// The first calls that the last exception went through, by their return addresses. The rest overwrite
/// one spare entry.
pub const TRAIL_ENTRIES: usize = 32;
pub static TRAIL: Global<[u32; TRAIL_ENTRIES + 1]> = Global::new([0; _]);
pub static TRAIL_LENGTH: Global<usize> = Global::new(0);
pub static TRAIL_PACKET: Global<u64> = Global::new(0);

fn stack() -> &'static Mapping {
    // SAFETY: only `start` writes it.
    unsafe { &*STACK.as_ptr() }
}

/// Reserves a stack of about `bytes`, and gives its top.
pub fn start(bytes: usize) -> usize {
    let mapping = Mapping::up_to(bytes.saturating_add(GUARD), SMALLEST + GUARD);
    let Some(mapping) = mapping.filter(|mapping| mapping.guard(GUARD)) else {
        fault::out_of_memory()
    };
    // Most programs stay within a few small pages.
    mapping.prefer_huge_pages(mapping.start + GUARD, mapping.end - SMALLEST);
    // SAFETY: nothing refers to the old value.
    unsafe { *STACK.as_ptr() = mapping };
    catch_overflow();
    stack().end
}

fn catch_overflow() {
    const BYTES: usize = 64 << 10;
    static SIGNAL_STACK: Global<[u8; BYTES]> = Global::new([0; _]);
    // SAFETY: the handler gets a stack that nothing else uses, and has the type that `SA_SIGINFO`
    // asks for. If a call fails, an overflow still stops at the guard.
    unsafe {
        let spare =
            libc::stack_t { ss_sp: SIGNAL_STACK.as_ptr().cast(), ss_flags: 0, ss_size: BYTES };
        libc::sigaltstack(&spare, null_mut());
        let mut action: libc::sigaction = zeroed();
        action.sa_sigaction = on_segmentation_fault as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESETHAND;
        libc::sigaction(libc::SIGSEGV, &action, null_mut());
    }
}

extern "C" fn on_segmentation_fault(_: c_int, info: &libc::siginfo_t, _: *mut c_void) {
    // SAFETY: this signal comes with an address.
    let address = unsafe { info.si_addr() } as usize;
    if address.wrapping_sub(stack().start) < GUARD {
        let megabytes = (stack().bytes() - GUARD).div_ceil(1 << 20);
        fault::fatal(format_args!(
            "stack overflow: recursion went deeper than {megabytes} MB (KORMA_MAX_STACK sets the limit)"
        ));
    }
    fault::fatal(format_args!(
        "invalid memory access at {address:#x}; unless the program uses `Unsafe` or calls C, \
         this is a bug in korma"
    ))
}

/// The bytes in use.
pub fn depth() -> usize {
    stack().end - FRAME.get()
}

/// Gives back the pages that deeper recursion than the present one has used, but for `spare` bytes.
pub fn release(spare: usize) {
    let kept = FRAME.get().saturating_sub(spare + HUGE_PAGE);
    stack().release(stack().start + GUARD, kept / HUGE_PAGE * HUGE_PAGE);
}

fn roots_at(return_address: usize) -> &'static [Root] {
    let table = header().frames;
    let key = return_address as u32;
    let mut entry =
        (table.entries + 8 * (site_hash(key) >> table.shift)) as usize as *const [u32; 2];
    // SAFETY: the compiler ends each run of entries with a free one.
    unsafe {
        loop {
            match *entry {
                [found, roots] if found == key => return list(roots),
                [0, _] => return &[],
                _ => entry = entry.add(1),
            }
        }
    }
}

/// Visits the roots of each frame, from the newest. `caller` is given a frame, and tells where it
/// returns to, or that the walk should stop.
///
/// # Safety
/// Generated code has entered the runtime by a call that may collect.
#[inline(always)]
unsafe fn walk(
    mut visit: impl FnMut(*mut u64, TypeRef),
    mut caller: impl FnMut(usize, &mut usize) -> Option<usize>,
) {
    let (mut frame, mut site) = (FRAME.get(), RETURN_ADDRESS.get());
    let mut roots = roots_at(site);
    loop {
        for root in roots {
            visit(frame.wrapping_add_signed(root.offset as isize) as *mut u64, root.ty);
        }
        // SAFETY: a frame pointer points to the caller's frame pointer and the return address.
        let [older, return_address] = unsafe { &mut *(frame as *mut [usize; 2]) };
        if *older == 0 {
            return;
        }
        let Some(next) = caller(frame, return_address) else { return };
        if next != site {
            (site, roots) = (next, roots_at(next));
        }
        frame = *older;
    }
}

/// Visits the roots of the frames that have run since this was last called.
///
/// # Safety
/// As for [`walk`].
#[inline(always)]
pub unsafe fn visit_recent_roots(visit: impl FnMut(*mut u64, TypeRef)) {
    // SAFETY: there is no other reference to it.
    let replaced = unsafe { &mut *REPLACED.as_ptr() };
    replaced.truncate(BARRIER_TOP.get().saturating_sub(replaced.as_ptr() as usize) / 8);
    let (standing, barrier) = (replaced.len(), machine::barrier as *const () as usize);
    let mut next_barrier = FRAME.get() + BARRIER_SPACING;
    let caller = |frame, return_address: &mut usize| {
        let site = Some(*return_address).filter(|&site| site != barrier)?;
        if frame >= next_barrier {
            replaced.push(core::mem::replace(return_address, barrier));
            next_barrier = frame + BARRIER_SPACING;
        }
        Some(site)
    };
    // SAFETY: the caller's promise.
    unsafe { walk(visit, caller) };
    replaced[standing..].reverse();
    BARRIER_TOP.set(replaced.as_mut_ptr_range().end as usize);
}

/// # Safety
/// As for [`walk`].
#[inline(always)]
pub unsafe fn visit_all_roots(visit: impl FnMut(*mut u64, TypeRef)) {
    let mut replaced = BARRIER_TOP.get() as *const usize;
    // SAFETY: the caller's promise; and each barrier on the stack has its entry, in order.
    unsafe {
        walk(visit, |_, return_address| {
            if *return_address != machine::barrier as *const () as usize {
                return Some(*return_address);
            }
            replaced = replaced.sub(1);
            Some(*replaced)
        });
    }
}

/// `FILE:LINE:COLUMN` of the place in the user's code that the last exception came from, or nothing
/// if that is not known.
#[unsafe(no_mangle)]
extern "C" fn korma_raise_place() -> Seq<u8> {
    // SAFETY: the header gives the address of such a list.
    let places: &[Place] = unsafe { list(header().places) };
    let place_of =
        |&site: &u32| places[..places.partition_point(|place| place.address < site)].last();
    let trail = TRAIL.get();
    let found =
        trail[..TRAIL_LENGTH.get()].iter().filter_map(place_of).find(|place| place.line != 0);
    let Some(Place { file, line, column, .. }) = found else { return Seq::new(0) };
    // SAFETY: a place names its file by a C string.
    let file = unsafe { CStr::from_ptr(*file as usize as *const c_char) };
    Seq::from_slice(&[file.to_bytes(), format!(":{line}:{column}").as_bytes()].concat())
}
