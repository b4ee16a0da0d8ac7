//! The program's stack: its guard, and the roots in its frames.
//!
//! A minor collection need not look at a frame that has not run since the last one. To know which
//! those are, it replaces a return address every so often by [`machine::barrier`], and next time
//! stops at the first that is still there (Cheng, Harper and Lee, "Generational Stack Collection
//! and Profile-Driven Pretenuring").

use alloc::vec::Vec;
use core::ffi::{c_int, c_void};
use core::mem::zeroed;
use core::ptr::null_mut;

use crate::abi::{Root, TypeRef, site_hash};
use crate::fault;
use crate::global::{Global, header, list};
use crate::machine::{self, FRAME, RETURN_ADDRESS};
use crate::memory::{HUGE_PAGE, Mapping};

/// Larger than any frame, so that none steps over it.
const GUARD: usize = 8 << 20;
const SMALLEST: usize = 256 << 10;
const BARRIER_SPACING: usize = 2 << 10;

static STACK: Global<Mapping> = Global::new(Mapping::EMPTY);

/// The return addresses that barriers replace, the oldest first. Returns and raises pop them by
/// lowering `BARRIER_TOP`.
static REPLACED: Global<Vec<usize>> = Global::new(Vec::new());
pub static BARRIER_TOP: Global<usize> = Global::new(0);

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
    catch_traps();
    stack().end
}

/// Has the faults that the processor finds, an overflow of the stack among them, end with a message.
fn catch_traps() {
    let spare = Mapping::new(64 << 10).unwrap_or_else(|| fault::out_of_memory());
    let spare = core::mem::ManuallyDrop::new(spare);
    // SAFETY: the handler gets a stack that nothing else uses, and has the type that `SA_SIGINFO`
    // asks for. If a call fails, an overflow still stops at the guard.
    unsafe {
        let spare =
            libc::stack_t { ss_sp: spare.start as *mut _, ss_flags: 0, ss_size: spare.bytes() };
        libc::sigaltstack(&spare, null_mut());
        let mut action: libc::sigaction = zeroed();
        action.sa_sigaction = on_trap as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESETHAND;
        for signal in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE] {
            libc::sigaction(signal, &action, null_mut());
        }
    }
}

extern "C" fn on_trap(signal: c_int, info: &libc::siginfo_t, _: *mut c_void) {
    if info.si_code <= libc::SI_USER {
        // SAFETY: a signal that was sent, and is no fault, takes its usual effect on return.
        unsafe { libc::raise(signal) };
        return;
    }
    // SAFETY: these signals come with an address.
    let address = unsafe { info.si_addr() } as usize;
    if address.wrapping_sub(stack().start) < GUARD {
        let megabytes = (stack().bytes() - GUARD).div_ceil(1 << 20);
        fault::fatal(format_args!(
            "stack overflow: recursion went deeper than {megabytes} MB (KORMA_MAX_STACK sets the limit)"
        ));
    }
    let (what, excuse) = match signal {
        libc::SIGILL => ("illegal instruction", "was built for a newer processor"),
        libc::SIGFPE => ("arithmetic fault", "calls C"),
        _ => ("invalid memory access", "uses `Unsafe` or calls C"),
    };
    fault::fatal(format_args!(
        "{what} at {address:#x}; unless the program {excuse}, this is a bug in korma"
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
