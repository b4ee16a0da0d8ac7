//! All that the loader asks of a file system.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::read_source;

pub trait Files {
    /// The decoded text of a source file.
    fn read(&self, path: &Path) -> io::Result<String>;

    fn exists(&self, path: &Path) -> bool;

    fn is_link(&self, path: &Path) -> bool;

    /// The same for all paths to one file.
    fn identity(&self, path: &Path) -> PathBuf;
}

/// The machine's own files.
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<String> {
        File::open(path).and_then(read_source)
    }

    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.into())
    }
}
