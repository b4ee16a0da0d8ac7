//! Memory from the operating system.

use alloc::ffi::CString;
use alloc::format;
use alloc::string::String;
use core::iter::successors;
use core::mem::MaybeUninit;

use crate::settings::parse_size;

pub const PAGE: usize = 4 << 10;
pub const HUGE_PAGE: usize = 2 << 20;

/// Zeroed pages, which take up memory only once they are touched.
pub struct Mapping {
    pub start: usize,
    pub end: usize,
}

impl Mapping {
    pub const EMPTY: Mapping = Mapping { start: 0, end: 0 };

    fn near(hint: usize, bytes: usize) -> Option<Mapping> {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: without `MAP_FIXED`, no existing mapping is replaced.
        let start = unsafe { libc::mmap(hint as *mut _, bytes, access, flags, -1, 0) };
        let start = (start != libc::MAP_FAILED).then_some(start as usize)?;
        Some(Mapping { start, end: start + bytes })
    }

    pub fn at(start: usize, bytes: usize) -> Option<Mapping> {
        Mapping::near(start, bytes).filter(|mapping| mapping.start == start)
    }

    /// At least `bytes`, starting at a huge page if they would fill one.
    pub fn new(bytes: usize) -> Option<Mapping> {
        let bytes = bytes.checked_next_multiple_of(PAGE)?;
        if bytes < HUGE_PAGE {
            return Mapping::near(0, bytes);
        }
        let mut mapping = Mapping::near(0, bytes.checked_add(HUGE_PAGE)?)?;
        let start = mapping.start.next_multiple_of(HUGE_PAGE);
        drop(Mapping { start: mapping.start, end: start });
        mapping.start = start;
        mapping.truncate(start + bytes);
        Some(mapping)
    }

    /// As much of `wish` as the system grants, but `least` at least.
    pub fn up_to(wish: usize, least: usize) -> Option<Mapping> {
        let smaller = |&bytes: &usize| Some(bytes / 4 * 3).filter(|&bytes| bytes >= least);
        successors(Some(wish.max(least)), smaller).find_map(Mapping::new)
    }

    pub fn bytes(&self) -> usize {
        self.end - self.start
    }

    /// Unmaps the whole pages from `end` on.
    pub fn truncate(&mut self, end: usize) {
        let end = end.next_multiple_of(PAGE).min(self.end);
        drop(Mapping { start: end, end: self.end });
        self.end = end;
    }

    pub fn prefer_huge_pages(&self, from: usize, to: usize) {
        self.advise(from, to, libc::MADV_HUGEPAGE);
    }

    /// Gives back the whole pages between these addresses, which read as zero afterwards.
    pub fn release(&self, from: usize, to: usize) {
        self.advise(from, to, libc::MADV_DONTNEED);
    }

    fn advise(&self, from: usize, to: usize, advice: libc::c_int) {
        let from = from.max(self.start).next_multiple_of(PAGE);
        let to = to.min(self.end) / PAGE * PAGE;
        if from < to {
            // SAFETY: the pages are this mapping's. Advice that fails costs only time or memory.
            unsafe { libc::madvise(from as *mut _, to - from, advice) };
        }
    }

    /// Makes any access to the first `bytes` a fault. False if the system refuses.
    pub fn guard(&self, bytes: usize) -> bool {
        // SAFETY: the pages are this mapping's.
        unsafe { libc::mprotect(self.start as *mut _, bytes, libc::PROT_NONE) == 0 }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if self.start < self.end {
            // SAFETY: the pages are this mapping's, and its owner is done with them.
            unsafe { libc::munmap(self.start as *mut _, self.bytes()) };
        }
    }
}

/// The machine's memory, or the share of its container or service.
pub fn physical() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
    let machine = usize::try_from(pages).map_or(4 << 30, |pages| pages * PAGE);
    let share = |path: String| parse_size(read(&path, &mut [0; 32])?.trim_ascii().as_bytes());
    limit_files(read("/proc/self/cgroup", &mut [0; 2048]).unwrap_or("0::/"))
        .filter_map(share)
        .fold(machine, usize::min)
}

/// The files that limit the memory of the control groups in `membership`, and of all above them.
fn limit_files(membership: &str) -> impl Iterator<Item = String> {
    let groups =
        membership.lines().filter_map(|line| match line.split_once(':')?.1.split_once(':')? {
            ("", group) => Some(("", group, "max")),
            ("memory", group) => Some(("/memory", group, "limit_in_bytes")),
            _ => None,
        });
    groups.flat_map(|(mount, group, name)| {
        successors(Some(group.trim_end_matches('/')), |group| Some(group.rsplit_once('/')?.0))
            .map(move |group| format!("/sys/fs/cgroup{mount}{group}/memory.{name}"))
    })
}

/// As much of a file as fits in `room`.
fn read<'a>(path: &str, room: &'a mut [u8]) -> Option<&'a str> {
    let path = CString::new(path).ok()?;
    // SAFETY: the path is a C string, and the buffer is as long as is said.
    let length = unsafe {
        let file = libc::open(path.as_ptr(), libc::O_RDONLY | libc::O_CLOEXEC);
        if file < 0 {
            return None;
        }
        let length = libc::read(file, room.as_mut_ptr().cast(), room.len());
        libc::close(file);
        length
    };
    str::from_utf8(&room[..usize::try_from(length).ok()?]).ok()
}

/// How much may be mapped, under `ulimit -v` and `ulimit -d`.
pub fn address_space() -> usize {
    let limit = |resource| {
        let mut limit = MaybeUninit::uninit();
        // SAFETY: `getrlimit` fills the structure where it succeeds.
        unsafe {
            let known = libc::getrlimit(resource, limit.as_mut_ptr()) == 0;
            if known { limit.assume_init().rlim_cur as usize } else { usize::MAX }
        }
    };
    limit(libc::RLIMIT_AS).min(limit(libc::RLIMIT_DATA)).min(1 << 46)
}

#[test]
fn control_groups_are_limited_by_those_above() {
    let expected = [
        "/sys/fs/cgroup/memory/memory.limit_in_bytes",
        "/sys/fs/cgroup/a/b.service/memory.max",
        "/sys/fs/cgroup/a/memory.max",
        "/sys/fs/cgroup/memory.max",
    ];
    assert!(limit_files("5:cpu:/c\n4:memory:/\n0::/a/b.service\n").eq(expected));
}
