//! The executable under test, and the ways to use it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fmt, fs};

use super::process::{Failure, Printed, limited, printed};
use super::{Batch, agreeing, poly};

/// What `transform` runs besides single passes.
const CHAINS: [&str; 6] = [
    "",
    "lift,drop",
    "lift-ho,uncurry",
    "arity,uncurry-wrap,specialize,defunctionalize",
    "coerce,lift-dependent,simplify",
    "monomorphize,simplify,drop,lift-lazy",
];

/// Nothing is optimized on SSA. Even `-O0` shares the simplifier, and so its faults, with the optimizer.
const BARE: [&str; 5] = ["-O0", "--disable", "shrink", "--disable", "release"];

const WARNINGS: [&str; 4] =
    ["nonexhaustiveMatch", "nonexhaustiveBind", "redundantMatch", "redundantRaise"];

#[derive(Clone, PartialEq)]
pub enum Mode {
    /// With `stress`, the executable runs a second time under that `KORMA_GC_STRESS`.
    Build { flags: Vec<String>, stress: Option<u32> },
    /// What it prints is run by Poly/ML if that is asked for and able to, and else built [`BARE`].
    Transform { passes: String, keep_interface: bool, is_for_poly: bool },
    /// Poly/ML runs the source.
    Peer,
}

impl Mode {
    fn arguments(&self) -> Vec<&str> {
        match self {
            Mode::Build { flags, .. } => {
                ["build"].into_iter().chain(flags.iter().map(String::as_str)).collect()
            }
            Mode::Transform { passes, keep_interface, .. } => {
                let mut arguments = vec!["transform"];
                arguments.extend(["--pass", passes].into_iter().filter(|_| !passes.is_empty()));
                arguments.extend(keep_interface.then_some("--keep-interface"));
                arguments
            }
            Mode::Peer => Vec::new(),
        }
    }

    /// What it counts as in a tally.
    pub fn labels(&self) -> Vec<String> {
        let plain = self.arguments().join(" ");
        match self {
            Mode::Build { stress: Some(size), .. } => {
                vec![format!("{plain}, KORMA_GC_STRESS={size}"), plain]
            }
            Mode::Peer => Vec::new(),
            _ => vec![plain],
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Mode::Peer => f.write_str("poly"),
            _ => write!(f, "korma {}", self.arguments().join(" ")),
        }
    }
}

/// A `korma` executable.
pub struct Compiler {
    path: PathBuf,
    /// The passes that a build can do without.
    pub optional: Vec<String>,
    /// The values of `--pass` to try.
    pub transforms: Vec<String>,
}

impl Compiler {
    /// Asks the executable for its passes, since it need not be built from this source.
    pub fn new(path: &Path) -> Result<Compiler, String> {
        Compiler::inquire(path)
            .map_err(|failure| format!("{}: {}", path.display(), failure.message))
    }

    fn inquire(path: &Path) -> Result<Compiler, Failure> {
        let (path, folder) = (path.canonicalize()?, tempfile::tempdir()?);
        fs::write(folder.path().join("empty.sml"), "")?;
        let korma = || limited(&path, folder.path());

        let timings = korma().args(["build", "--timings", "empty.sml"]).output()?.stderr;
        let timings = String::from_utf8_lossy(&timings);
        let mut stages: Vec<&str> =
            timings.lines().filter_map(|line| line.split(' ').next()).collect();
        stages.sort_unstable();
        stages.dedup();
        stages.retain(|stage| {
            printed(korma().args(["transform", "--disable", stage, "empty.sml"])).is_ok()
        });

        let help = printed(korma().args(["transform", "--help"]))?;
        let values = help.lines().skip_while(|line| !line.contains("--pass <")).map(str::trim);
        let values =
            values.skip_while(|line| !line.starts_with("- ")).take_while(|line| !line.is_empty());
        let passes = values.filter_map(|line| Some(line.strip_prefix("- ")?.split_once(':')?.0));
        let passes: Vec<&str> = passes.collect();
        if stages.is_empty() || passes.is_empty() {
            return Err(Failure { message: "it does not name its passes".into(), output: help });
        }
        Ok(Compiler {
            optional: stages.into_iter().map(String::from).collect(),
            transforms: passes.into_iter().chain(CHAINS).map(String::from).collect(),
            path,
        })
    }

    /// What `source`, which has the dialect of `batch`, prints in a mode of korma's.
    pub(super) fn run(&self, batch: &Batch, mode: &Mode, source: &str) -> Printed {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("main.sml"), source)?;
        let mut korma = limited(&self.path, folder.path());
        korma.args(mode.arguments()).args(batch.flags()).args(["--verify", "main.sml"]);
        for warning in WARNINGS {
            korma.arg("--default-ann").arg(format!("{warning} ignore"));
        }
        let text = printed(&mut korma)?;
        let program = || limited(folder.path().join("main"), folder.path());
        match *mode {
            Mode::Build { stress: Some(size), .. } => stressed(program, size),
            Mode::Build { stress: None, .. } | Mode::Peer => printed(&mut program()),
            Mode::Transform { is_for_poly, .. } => {
                let verdict = (is_for_poly && poly::is_installed()).then(|| poly::run(&[&text]));
                let bare = Mode::Build { flags: BARE.map(String::from).into(), stress: None };
                verdict
                    .filter(|verdict| {
                        !verdict.as_ref().is_err_and(|f| poly::has_given_up(&f.message))
                    })
                    .unwrap_or_else(|| self.run(batch, &bare, &text))
            }
        }
    }
}

/// What a program prints, if it prints the same under stress.
fn stressed(program: impl Fn() -> Command, size: u32) -> Printed {
    let calm = printed(&mut program())?;
    let found = printed(program().env("KORMA_GC_STRESS", size.to_string()));
    agreeing(found, &calm).map_err(|failure| Failure {
        message: format!("with KORMA_GC_STRESS={size}, {}", failure.message),
        ..failure
    })
}
