//! Several files in one input, so that no fuzzed path can lead to the disk.

use std::io;
use std::path::{Path, PathBuf};

use korma_syntax::{Files, read_source};

/// A line that starts so names the file that follows it. Folders are ignored.
pub const HEADING: &str = "==> ";

/// The names of the text before the first heading.
pub const MAIN_SML: &str = "main.sml";
pub const MAIN_MLB: &str = "main.mlb";

pub struct Archive<'a>(pub &'a [u8]);

impl Archive<'_> {
    fn find(&self, path: &Path) -> Option<Vec<u8>> {
        let name = path.file_name()?.to_str()?;
        let mut lines = self.0.split_inclusive(|&byte| byte == b'\n');
        if ![MAIN_SML, MAIN_MLB].contains(&name) {
            let heading = format!("{HEADING}{name}\n");
            lines.find(|&line| line == heading.as_bytes())?;
        }
        Some(
            lines
                .take_while(|line| !line.starts_with(HEADING.as_bytes()))
                .flatten()
                .copied()
                .collect(),
        )
    }
}

impl Files for Archive<'_> {
    fn read(&self, path: &Path) -> io::Result<String> {
        read_source(&*self.find(path).ok_or(io::ErrorKind::NotFound)?)
    }

    fn exists(&self, path: &Path) -> bool {
        self.find(path).is_some()
    }

    fn is_link(&self, _: &Path) -> bool {
        false
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.file_name().unwrap_or_default().into()
    }
}
