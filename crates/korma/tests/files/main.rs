//! The tests that are files. `tests/README.md` describes each kind.

mod case;
mod explain;
mod generated;
mod oracle;
mod papers;
mod programs;

use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Failed, Trial};

use crate::case::{Case, root};

type Outcome = Result<(), Failed>;

/// Each program is built in both ways, and checked after every pass.
const MODES: [(&str, &[&str]); 2] = [("", &["--verify"]), (":O0", &["--verify", "-O0"])];

fn main() {
    let mut trials = Vec::new();
    let mut add = |path: &Path, variant: &str, test: Box<dyn FnOnce(&Case) -> Outcome + Send>| {
        let case = Case::read(path);
        trials.push(Trial::test(format!("{}{variant}", case.name()), move || test(&case)));
    };
    for path in cases("run").iter().chain(&cases("acceptance/language")) {
        if Case::read(path).rejected_line().is_some() {
            add(path, "", Box::new(programs::rejected_at_line));
            continue;
        }
        for (variant, flags) in MODES {
            add(path, variant, Box::new(|case| programs::runs(case, flags)));
        }
    }
    for path in cases("optimized") {
        add(&path, "", Box::new(|case| programs::runs(case, &["--verify"])));
    }
    for path in cases("reject") {
        add(&path, "", Box::new(|case| programs::reports(case, 1)));
    }
    for path in cases("warn") {
        add(&path, "", Box::new(|case| programs::reports(case, 0)));
    }
    for path in cases("passes") {
        add(&path, "", Box::new(papers::snapshot));
    }
    for path in cases("explain") {
        add(&path, "", Box::new(explain::snapshot));
        add(&path, ":allocation", Box::new(explain::allocation));
    }
    for path in cases("acceptance/papers") {
        let is_calculus = path.extension().is_some_and(|suffix| suffix == "core");
        add(&path, "", Box::new(if is_calculus { papers::evaluates } else { papers::transforms }));
    }
    for path in cases("acceptance/bench") {
        for (variant, flags) in MODES {
            add(&path, variant, Box::new(|case| programs::benchmark(case, flags)));
        }
        add(&path, ":explain", Box::new(explain::gives_reasons));
        for pass in ["uncurry", "lift", "defunctionalize"] {
            add(&path, &format!(":{pass}"), Box::new(|case| papers::benchmark(case, pass)));
        }
    }
    trials.extend(generated::trials());
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

/// The cases in a folder and in its direct subfolders. Files that lie deeper serve the cases.
fn cases(folder: &str) -> Vec<PathBuf> {
    let entries = |folder: &Path| {
        let entries = folder.read_dir().into_iter().flatten();
        entries.map(|entry| entry.expect("the tests are readable").path()).collect::<Vec<_>>()
    };
    let mut paths = entries(&root().join(folder));
    paths.extend(paths.iter().flat_map(|path| entries(path)).collect::<Vec<_>>());
    paths.retain(|path| {
        let name = path.to_string_lossy();
        [".sml", ".mlb", ".core"].iter().any(|suffix| name.ends_with(suffix))
            && !name.ends_with(".want.sml")
    });
    paths.sort();
    paths
}
