//! The executables that `korma run` has built.
//!
//! An entry is named by a digest of the compiler, the processor, the options and the text of every
//! source, so it cannot be stale. Beside the executable lie the warnings that its build gave, after
//! a line with its length, which tells if it was cut short.

use std::env;
use std::fs::{self, DirBuilder, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use korma::Sources;

use super::output;

/// How many programs are kept.
const CAPACITY: usize = 64;

pub struct Cache {
    folder: PathBuf,
    /// A digest of this compiler, of the instructions that it may use, and of how it prints messages.
    compiler: u64,
}

impl Cache {
    /// Nothing if there is no folder that korma can write in.
    pub fn open(message_style: impl Hash) -> Option<Cache> {
        let variable =
            |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let caches =
            variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")))?;
        let folder = caches.join("korma");
        DirBuilder::new().recursive(true).mode(0o700).create(&folder).ok()?;
        tempfile::tempfile_in(&folder).ok()?;
        let file = env::current_exe().ok()?.metadata().ok()?;
        let mut hasher = DefaultHasher::new();
        (file.ino(), file.len(), file.ctime(), file.ctime_nsec(), message_style).hash(&mut hasher);
        processor_features().hash(&mut hasher);
        Some(Cache { folder, compiler: hasher.finish() })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    fn entry(&self, sources: &Sources) -> PathBuf {
        self.folder.join(format!("{:016x}{:032x}", self.compiler, sources.fingerprint))
    }

    /// The executable for these sources, and its warnings.
    pub fn find(&self, sources: &Sources) -> Option<(File, String)> {
        let entry = self.entry(sources);
        let record = fs::read_to_string(entry.with_extension("warnings")).ok()?;
        let executable = File::open(entry).ok()?;
        let metadata = executable.metadata().ok().filter(|file| file.mode() & 0o100 != 0)?;
        let warnings = record.strip_prefix(&length_line(metadata))?.to_owned();
        let _ = executable.set_modified(SystemTime::now());
        Some((executable, warnings))
    }

    /// Moves an executable in. A failure costs only a later build.
    pub fn store(&self, sources: &Sources, executable: &Path, warnings: &str) {
        let entry = self.entry(sources);
        let Ok(record) = executable.metadata().map(|file| length_line(file) + warnings) else {
            return;
        };
        if output::write(Some(&entry.with_extension("warnings")), &record).is_ok() {
            let _ = fs::rename(executable, entry);
        }
        self.evict();
    }

    fn evict(&self) {
        let paths =
            self.folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let entries =
            paths.filter(|path| path.extension().is_some_and(|suffix| suffix == "warnings"));
        let last_use = |path: &PathBuf| {
            path.with_extension("").metadata().and_then(|file| file.modified()).ok()
        };
        let mut entries: Vec<_> = entries.map(|path| (last_use(&path), path)).collect();
        entries.sort();
        for (_, path) in entries.iter().rev().skip(CAPACITY) {
            let _ = fs::remove_file(path.with_extension(""));
            let _ = fs::remove_file(path);
        }
    }
}

fn length_line(executable: fs::Metadata) -> String {
    format!("{}\n", executable.len())
}

/// Machines that share a home folder may not run one another's code.
fn processor_features() -> Option<String> {
    let lines = BufReader::new(File::open("/proc/cpuinfo").ok()?).lines();
    lines.map_while(Result::ok).find(|line| line.starts_with("flags"))
}
