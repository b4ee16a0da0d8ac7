//! A generated program prints the same however it is compiled.
//!
//! Three seeds in four give a program that Poly/ML can run, which is then the judge. The others use
//! the remaining widths of numbers, and are judged by `-O0`.

use std::fs;

use korma_generator::{Options, Sample, generate};
use libtest_mimic::Failed;

use crate::case::{expect_status, is_full_run, korma, limited, text};
use crate::{Outcome, oracle};

/// Passes that are also tried one after the other, in a chain that the seed picks.
const CHAINS: [&str; 5] = [
    "lift,drop",
    "lift-ho,uncurry",
    "arity,uncurry-wrap,specialize,defunctionalize",
    "coerce,lift-dependent,simplify",
    "monomorphize,simplify,drop,lift-lazy",
];

#[derive(Debug)]
enum Mode {
    /// `korma build` with these flags.
    Build(Vec<String>),
    /// An optimized build, which collects and checks its heap every few kilobytes.
    Stressed,
    /// `korma transform` with these flags, whose result the judge runs.
    Transform(Vec<String>),
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(String::from).collect()
}

/// With the optimizer, with `-O0`, and with a pass disabled: each in turn in a full run, and
/// otherwise the one that the seed picks.
pub fn builds(seed: u64) -> Outcome {
    let allocating = seed % 2 == 1;
    let trial = Trial::new(seed, allocating)?;
    let mut passes = korma::optional_passes();
    if !is_full_run() {
        passes = vec![passes[seed as usize % passes.len()]];
    }
    let optimized = if allocating { Mode::Build(Vec::new()) } else { Mode::Stressed };
    let disabled = passes.iter().map(|pass| Mode::Build(words(&format!("--disable {pass}"))));
    let quick = trial.is_portable.then(|| Mode::Build(words("-O0")));
    [optimized].into_iter().chain(quick).chain(disabled).try_for_each(|mode| trial.compare(&mode))
}

/// After no pass, each pass, and a chain of passes. Every other seed keeps the interface.
pub fn transforms(seed: u64) -> Outcome {
    let trial = Trial::new(seed, false)?;
    let interface = if seed % 2 == 1 { "--keep-interface" } else { "" };
    trial.compare(&Mode::Transform(Vec::new()))?;
    let passes =
        korma::passes().map(|pass| pass.name).chain([CHAINS[seed as usize % CHAINS.len()]]);
    for passes in passes.filter(|&pass| pass != "hoist-exceptions") {
        trial.compare(&Mode::Transform(words(&format!("--pass {passes} {interface}"))))?;
    }
    Ok(())
}

struct Trial {
    sample: Sample,
    is_portable: bool,
    expected: Vec<u8>,
}

impl Trial {
    fn new(seed: u64, allocating: bool) -> Result<Trial, Failed> {
        let is_portable = seed / 2 % 4 != 1;
        let sample =
            generate(seed, Options { portable: is_portable, allocating, ..Options::default() });
        let expected = judge(sample.text(), is_portable)?;
        Ok(Trial { sample, is_portable, expected })
    }

    fn compare(&self, mode: &Mode) -> Outcome {
        let found = self.run(mode, self.sample.text());
        if found.as_ref().is_ok_and(|found| *found == self.expected) {
            return Ok(());
        }
        let fault = |source: &str| {
            let expected = judge(source, self.is_portable).ok()?;
            match self.run(mode, source) {
                Ok(output) if output == expected || found.is_err() => None,
                Ok(output) => {
                    Some(format!("printed\n{}instead of\n{}", text(&output), text(&expected)))
                }
                Err(error) => found.is_err().then(|| error.message().unwrap_or_default().into()),
            }
        };
        let small = self.sample.clone().shrink(|source| fault(source).is_some());
        let fault = fault(small.text()).unwrap_or_else(|| "a fault that does not recur".into());
        Err(format!("{mode:?} on\n\n{}\n{fault}", small.text()).into())
    }

    fn run(&self, mode: &Mode, source: &str) -> Result<Vec<u8>, Failed> {
        match mode {
            Mode::Build(flags) => build_and_run(source, flags, &[]),
            Mode::Stressed => build_and_run(source, &[], &[("KORMA_GC_STRESS", "4096")]),
            Mode::Transform(flags) => {
                let folder = folder_with(source)?;
                let mut transform = korma();
                transform
                    .current_dir(&folder)
                    .args(["transform", "--verify", "main.sml"])
                    .args(flags);
                judge(&text(&expect_status(&mut transform, 0)?.stdout), self.is_portable)
            }
        }
    }
}

fn judge(source: &str, is_portable: bool) -> Result<Vec<u8>, Failed> {
    if is_portable { oracle::run(&[source]) } else { build_and_run(source, &words("-O0"), &[]) }
}

fn folder_with(source: &str) -> std::io::Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("main.sml"), source)?;
    Ok(folder)
}

fn build_and_run(source: &str, flags: &[String], env: &[(&str, &str)]) -> Result<Vec<u8>, Failed> {
    let folder = folder_with(source)?;
    let mut build = korma();
    build.current_dir(&folder).args(["build", "--verify", "main.sml", "-o", "main"]).args(flags);
    expect_status(&mut build, 0)?;
    let mut program = limited(folder.path().join("main"));
    Ok(expect_status(program.envs(env.iter().copied()), 0)?.stdout)
}
