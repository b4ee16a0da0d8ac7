//! Keeps an output from destroying what the user has written.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use korma::{Error, Snapshot, Sources};

const SOURCE_SUFFIXES: [&str; 11] =
    ["sml", "sig", "fun", "ml", "mlb", "cm", "lex", "grm", "c", "h", "s"];

/// Linux follows no more symbolic links than this.
const MOST_LINKS: usize = 40;

pub struct Guard<'a> {
    pub program: &'a Snapshot<'a>,
    /// The inputs that are not Standard ML.
    pub others: Sources,
}

impl Guard<'_> {
    /// Fails if `output` is one of the inputs.
    pub fn spare_inputs(&self, output: &Path) -> Result<(), Error> {
        self.others.protect(output)?;
        // A program that cannot be read gets its messages from the command itself.
        let sources = output.exists().then(|| self.program.sources(&mut ()).ok()).flatten();
        sources.map_or(Ok(()), |sources| sources.protect(output))
    }

    /// Fails also if `output` is any other source, as when the name after `--html` is forgotten.
    pub fn spare_sources(&self, output: &Path) -> Result<(), Error> {
        self.spare_inputs(output)?;
        if !is_source(output) {
            return Ok(());
        }
        let name = output.display();
        Err(Error::Usage(format!(
            "the output `{name}` would replace a source file\nname another output, or remove the file"
        )))
    }

    /// The same for an executable. The build spares its own sources, without a second parse.
    pub fn before_build(&self, output: &Path) -> Result<(), Error> {
        if is_source(output) { self.spare_sources(output) } else { self.others.protect(output) }
    }
}

fn is_source(path: &Path) -> bool {
    let has_suffix = |path: &Path| {
        let suffix = path.extension().unwrap_or_default();
        SOURCE_SUFFIXES.iter().any(|known| suffix.eq_ignore_ascii_case(known))
    };
    path.is_file() && (has_suffix(path) || has_suffix(&destination(path))) && !is_executable(path)
}

/// An earlier build may have written it, whatever its name.
fn is_executable(path: &Path) -> bool {
    let mut start = [0; 4];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"\x7FELF"
}

/// Fails if the rule for make would replace the executable.
pub fn keep_apart(executable: &Path, rule: &Path) -> Result<(), Error> {
    let is_device = rule.exists() && !rule.is_file();
    if is_device || destination(executable) != destination(rule) {
        return Ok(());
    }
    Err(Error::Usage(format!("`--dep-file {}` would replace the executable", rule.display())))
}

/// The file that writing to `path` reaches, which need not exist yet.
fn destination(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let links = std::iter::successors(Some(Path::new(".").join(path)), follow);
    let end = links.take(MOST_LINKS).last().unwrap_or_default();
    let resolved = || Some(end.parent()?.canonicalize().ok()?.join(end.file_name()?));
    resolved().unwrap_or(end)
}
