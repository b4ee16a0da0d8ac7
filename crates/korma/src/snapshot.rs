//! A job whose files are read only once.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use korma_syntax::{Disk, Files};
use rustc_hash::FxHashMap;

use crate::driver::with_driver_on;
use crate::{Error, ExplainFormat, Job, Observer, Sources};

/// A [`Job`] that keeps each of the program's files as it first read it. So its methods all see one
/// program, even if a file is being edited, or is a pipe that can be read only once.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("a.sml");
/// std::fs::write(&path, "val first = 1")?;
/// let job = korma::Job::file(&path);
/// let snapshot = korma::Snapshot::of(&job);
/// snapshot.sources(&mut ())?;
/// std::fs::write(&path, "val second = 2")?;
/// assert_eq!(snapshot.transform(&[], &mut ())?, "val first = 1\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Snapshot<'a> {
    job: &'a Job,
    files: ReadOnce,
}

impl Snapshot<'_> {
    /// Reads nothing yet.
    pub fn of(job: &Job) -> Snapshot<'_> {
        Snapshot { job, files: ReadOnce::default() }
    }

    /// As [`Job::sources`].
    pub fn sources(&self, observer: &mut dyn Observer) -> Result<Sources, Error> {
        with_driver_on(&self.files, self.job, observer, |driver| driver.sources())
    }

    /// As [`Job::transform`].
    pub fn transform(&self, passes: &[&str], observer: &mut dyn Observer) -> Result<String, Error> {
        with_driver_on(&self.files, self.job, observer, |driver| driver.transform(passes))
    }

    /// As [`Job::explain`].
    pub fn explain(
        &self,
        format: ExplainFormat,
        function: Option<&str>,
        observer: &mut dyn Observer,
    ) -> Result<String, Error> {
        with_driver_on(&self.files, self.job, observer, |driver| driver.explain(format, function))
    }

    /// As [`Job::build`].
    pub fn build(&self, output: &Path, observer: &mut dyn Observer) -> Result<Sources, Error> {
        with_driver_on(&self.files, self.job, observer, |driver| driver.build(output))
    }
}

/// Failures are kept too: a pipe that held no text would next seem an empty program.
#[derive(Default)]
struct ReadOnce(Mutex<FxHashMap<PathBuf, io::Result<String>>>);

impl Files for ReadOnce {
    fn read(&self, path: &Path) -> io::Result<String> {
        let mut texts = self.0.lock().expect("reading does not panic");
        match texts.entry(path.into()).or_insert_with(|| Disk.read(path)) {
            Ok(text) => Ok(text.clone()),
            Err(error) => Err(io::Error::new(error.kind(), error.to_string())),
        }
    }

    fn exists(&self, path: &Path) -> bool {
        Disk.exists(path)
    }

    fn is_link(&self, path: &Path) -> bool {
        Disk.is_link(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }
}
