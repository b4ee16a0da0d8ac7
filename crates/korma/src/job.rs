//! What to compile, and how.

use std::path::{Path, PathBuf};

use crate::driver::with_driver;
use crate::{Error, ExplainFormat, Observer, Sources};

/// A program, with the options to compile it under.
#[derive(Clone, Debug, Default)]
pub struct Job {
    /// The parts of the program, in order.
    pub inputs: Vec<Input>,
    /// How to compile it.
    pub options: Options,
}

/// A part of a program.
#[derive(Clone, Debug)]
pub enum Input {
    /// A source file, or an ML Basis file if its suffix is `.mlb`.
    File(PathBuf),
    /// Standard ML that is in no file.
    Text {
        /// What messages call it.
        name: String,
        /// The source.
        text: String,
    },
}

/// The options of the command line. Each is off or empty by default.
#[derive(Clone, Debug, Default, Hash)]
#[non_exhaustive]
pub struct Options {
    /// Takes the shortest way to an executable, as `-O0` does.
    pub quick: bool,
    /// What `int`, `word` and `real` are. A later choice overrides an earlier one.
    pub default_types: Vec<DefaultType>,
    /// Passes to skip.
    pub disabled: Vec<String>,
    /// Passes after which the observer is shown the program.
    pub dumps: Vec<String>,
    /// Checks the intermediate program after every pass.
    pub verify: bool,
    /// For `transform`: top-level names keep their types.
    pub keep_interface: bool,
    /// For `transform` with `uncurry` alone: accepts a program that has no ML type.
    pub untyped: bool,
    /// ML Basis annotations that hold where no `ann` says otherwise, such as `"allowFFI true"`.
    pub annotations: Vec<String>,
    /// Names and values for the paths in ML Basis files.
    pub path_variables: Vec<(String, String)>,
    /// Where `$(SML_LIB)` is looked for, in order.
    pub library_folders: Vec<PathBuf>,
    /// Further arguments for the C compiler that links.
    pub link_options: Vec<String>,
    /// A folder to read the Basis Library from, in place of the embedded one.
    pub basis: Option<PathBuf>,
    /// Loads and checks all of the Basis Library, not only what the program uses.
    pub check_basis: bool,
}

/// A choice for one of the types `int`, `word` and `real`. Each has 64 bits unless chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
#[allow(missing_docs)]
pub enum DefaultType {
    Int32,
    Int64,
    Intinf,
    Word32,
    Word64,
    Real64,
}

impl Job {
    /// The program in a source file or an ML Basis file.
    pub fn file(path: impl Into<PathBuf>) -> Job {
        Job { inputs: vec![Input::File(path.into())], ..Job::default() }
    }

    /// The program in `text`, which messages call `name`.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Job {
        Job { inputs: vec![Input::Text { name: name.into(), text: text.into() }], ..Job::default() }
    }

    /// Reads and parses the program, and says what it is made of.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let (main, part) = (folder.path().join("main.sml"), folder.path().join("part.sml"));
    /// std::fs::write(&main, r#"use "part.sml";"#)?;
    /// std::fs::write(&part, "val answer = 42")?;
    /// assert_eq!(korma::Job::file(&main).sources(&mut ())?.files, [main, part]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sources(&self, observer: &mut dyn Observer) -> Result<Sources, Error> {
        with_driver(self, observer, |driver| driver.sources())
    }

    /// Reports the errors and warnings of the program.
    ///
    /// ```
    /// let mut messages = Vec::new();
    /// korma::Job::text("first.sml", "fun first (x :: _) = x").check(&mut messages)?;
    /// assert!(messages[0].to_string().starts_with("warning"));
    /// # Ok::<(), korma::Error>(())
    /// ```
    pub fn check(&self, observer: &mut dyn Observer) -> Result<(), Error> {
        with_driver(self, observer, |driver| driver.check())
    }

    /// Runs the named passes in order, and prints the result as Standard ML.
    ///
    /// ```
    /// let job = korma::Job::text("scale.sml", "fun scale k xs = let fun by x = k * x in map by xs end");
    /// let printed = job.transform(&["lift"], &mut ())?;
    /// assert_eq!(printed, "fun by k x = k * x\nfun scale k xs = map (by k) xs\n");
    /// # Ok::<(), korma::Error>(())
    /// ```
    pub fn transform(&self, passes: &[&str], observer: &mut dyn Observer) -> Result<String, Error> {
        with_driver(self, observer, |driver| driver.transform(passes))
    }

    /// Runs the named passes in order, and shows the resulting Core to `look`. It is for korma's own
    /// tests and measurements: Core may change in any release.
    #[doc(hidden)]
    pub fn inspect<T: Send>(
        &self,
        passes: &[&str],
        observer: &mut dyn Observer,
        look: impl Fn(&korma_core::Program) -> T + Sync,
    ) -> Result<T, Error> {
        with_driver(self, observer, |driver| Ok(look(&driver.transformed(passes)?)))
    }

    /// Says what [`Job::build`] would make of the program's functions and calls, or of those inside
    /// the functions that are named `function`.
    ///
    /// ```
    /// let job = korma::Job::text("down.sml", "fun down 0 = () | down n = down (n - 1)  val _ = down 9");
    /// let report = job.explain(korma::ExplainFormat::Text, Some("down"), &mut ())?;
    /// assert!(report.contains("`down`: became a loop"));
    /// # Ok::<(), korma::Error>(())
    /// ```
    pub fn explain(
        &self,
        format: ExplainFormat,
        function: Option<&str>,
        observer: &mut dyn Observer,
    ) -> Result<String, Error> {
        with_driver(self, observer, |driver| driver.explain(format, function))
    }

    /// Writes a stand-alone executable. On failure, `output` is left as it was.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let executable = folder.path().join("largest");
    /// let mut job = korma::Job::text("largest.sml", "val () = print (Int.toString (valOf Int.maxInt))");
    /// job.options.default_types.push(korma::DefaultType::Int32);
    /// job.build(&executable, &mut ())?;
    /// assert_eq!(std::process::Command::new(executable).output()?.stdout, b"2147483647");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn build(&self, output: &Path, observer: &mut dyn Observer) -> Result<Sources, Error> {
        with_driver(self, observer, |driver| driver.build(output))
    }
}
