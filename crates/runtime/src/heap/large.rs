//! Large arrays. Each has a block of its own, never moves, and counts as old from the start.

use alloc::vec::Vec;

use super::object::Run;
use crate::abi::Layout;
use crate::memory::Mapping;

/// Smaller blocks come from `malloc`, which reuses them well.
const MAPPED: usize = 1 << 20;

/// The word before an array. A major collection marks the array by setting it.
type Mark = Option<&'static Layout>;
const MARK: usize = size_of::<Mark>();

enum Block {
    Malloc { start: usize, bytes: usize },
    Mapped(Mapping),
}

impl Block {
    fn start(&self) -> usize {
        match self {
            Block::Malloc { start, .. } | Block::Mapped(Mapping { start, .. }) => *start,
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Block::Malloc { bytes, .. } => *bytes,
            Block::Mapped(mapping) => mapping.bytes(),
        }
    }

    fn take_mark(&self) -> Mark {
        // SAFETY: a block starts with its mark.
        unsafe { (self.start() as *mut Mark).replace(None) }
    }
}

pub struct LargeSpace {
    blocks: Vec<Block>,
    /// Freed lately. Using one again saves the system from clearing new pages.
    spare: Vec<Mapping>,
    pub bytes: usize,
}

/// Marks a large array, and tells whether it was not marked before.
///
/// # Safety
/// `array` came from [`LargeSpace::allocate`].
pub unsafe fn mark(array: usize, layout: &'static Layout) -> bool {
    // SAFETY: the caller's promise.
    unsafe { ((array - MARK) as *mut Mark).replace(Some(layout)).is_none() }
}

/// # Safety
/// As for [`mark`].
pub unsafe fn is_marked(array: usize) -> bool {
    // SAFETY: the caller's promise.
    unsafe { (*((array - MARK) as *const Mark)).is_some() }
}

impl LargeSpace {
    pub const fn new() -> LargeSpace {
        LargeSpace { blocks: Vec::new(), spare: Vec::new(), bytes: 0 }
    }

    /// Keeps `malloc` from handing each block back to the system as soon as it is freed.
    pub fn tune_malloc() {
        // SAFETY: `mallopt` has no preconditions.
        #[cfg(target_env = "gnu")]
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, 2 * MAPPED as libc::c_int);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 32 << 20);
        }
    }

    pub fn allocate(&mut self, bytes: usize, zeroed: bool) -> Option<usize> {
        let bytes = bytes + MARK;
        let fits = |spare: &Mapping| (bytes..bytes + bytes / 4).contains(&spare.bytes());
        let (block, clean) = if bytes < MAPPED {
            // SAFETY: any size may be asked for.
            let start = unsafe { libc::malloc(bytes) } as usize;
            ((start != 0).then_some(Block::Malloc { start, bytes })?, false)
        } else if let Some(index) = self.spare.iter().rposition(fits) {
            (Block::Mapped(self.spare.swap_remove(index)), false)
        } else {
            self.spare.clear();
            let mapping = Mapping::new(bytes)?;
            mapping.prefer_huge_pages(mapping.start, mapping.end);
            (Block::Mapped(mapping), true)
        };
        let start = block.start();
        // SAFETY: the block has this many bytes.
        unsafe { (start as *mut u8).write_bytes(0, if zeroed && !clean { bytes } else { MARK }) };
        self.bytes += block.bytes();
        self.blocks.push(block);
        Some(start + MARK)
    }

    pub fn count(&self) -> usize {
        self.blocks.len()
    }

    pub fn contains(&self, array: usize) -> bool {
        self.blocks.iter().any(|block| block.start() + MARK == array)
    }

    pub fn array_around(&self, address: usize) -> Option<usize> {
        let holds = |block: &&Block| address.wrapping_sub(block.start()) < block.bytes();
        self.blocks.iter().rfind(holds).map(|block| block.start() + MARK)
    }

    /// The elements of the marked arrays that hold pointers.
    pub fn marked_runs(&self) -> impl Iterator<Item = Run> {
        self.blocks.iter().filter_map(|block| {
            // SAFETY: a block is its mark, and then its array.
            unsafe { Run::of_array(block.start() + MARK, (*(block.start() as *const Mark))?) }
        })
    }

    /// Frees the arrays that are not marked, and clears the marks of the rest.
    pub fn sweep(&mut self) {
        for block in self.blocks.extract_if(.., |block| block.take_mark().is_none()) {
            self.bytes -= block.bytes();
            match block {
                // SAFETY: the block came from `malloc`, and nothing points to it.
                Block::Malloc { start, .. } => unsafe { libc::free(start as *mut _) },
                Block::Mapped(mapping) => self.spare.push(mapping),
            }
        }
    }

    pub fn release_spare(&mut self) {
        self.spare.clear();
    }
}
