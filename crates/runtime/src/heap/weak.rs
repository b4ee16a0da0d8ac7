//! Weak pointers.
//!
//! A weak pointer is an array of one element, its *holder*, that has been listed here. A minor
//! collection treats it like any other array. A major one does not look into it; if the element then
//! points to anything that is not marked, the holder is cut to length zero.

use alloc::vec::Vec;

use super::object::is_young;

pub struct Holders {
    young: Vec<usize>,
    /// By increasing address.
    old: Vec<usize>,
}

impl Holders {
    pub const fn new() -> Holders {
        Holders { young: Vec::new(), old: Vec::new() }
    }

    /// `holder` is new. One that the compiler has made static stays strong.
    pub fn add(&mut self, holder: usize) {
        if is_young(holder as u64) {
            self.young.push(holder);
        }
    }

    pub fn old(&self) -> &[usize] {
        &self.old
    }

    /// Follows a minor collection, which has put its survivors after all that was old.
    pub fn promote(&mut self, moved_to: impl Fn(usize) -> Option<usize>) {
        let known = self.old.len();
        self.old.extend(self.young.drain(..).filter_map(moved_to));
        self.old[known..].sort_unstable();
    }

    /// Follows a major collection, after which only these hold anything.
    pub fn replace_old(&mut self, mut survivors: Vec<usize>) {
        survivors.sort_unstable();
        self.old = survivors;
    }
}
