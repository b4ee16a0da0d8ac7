//! The examples in `docs/passes` are what the passes print.
//!
//! A block that opens with `sml` alone is a source. One that opens with `sml` and flags is what
//! `korma transform` prints, under those flags, for the nearest source above it.

use std::fs;
use std::path::Path;

use libtest_mimic::Trial;

use crate::Outcome;
use crate::case::{expect_status, korma, root, text};

pub fn trials() -> Vec<Trial> {
    let pages = root().join("../../../docs/passes").read_dir().into_iter().flatten();
    let mut pages: Vec<_> = pages.map(|page| page.expect("the docs are readable").path()).collect();
    pages.sort();
    let trial = |page: std::path::PathBuf| {
        let name = page.file_stem().unwrap_or_default().display();
        Trial::test(format!("docs/{name}"), move || check(&page))
    };
    pages.into_iter().map(trial).collect()
}

fn check(page: &Path) -> Outcome {
    let (page, folder) = (fs::read_to_string(page)?, tempfile::tempdir()?);
    let blocks = page.split("```").skip(1).step_by(2);
    let mut results = 0;
    for (flags, code) in blocks.filter_map(|block| block.strip_prefix("sml")?.split_once('\n')) {
        if flags.is_empty() {
            fs::write(folder.path().join("example.sml"), code)?;
            continue;
        }
        let mut transform = korma();
        transform.current_dir(&folder).args(["transform", "--verify", "example.sml"]);
        let printed = text(&expect_status(transform.args(flags.split_whitespace()), 0)?.stdout);
        if printed != code {
            return Err(format!("with{flags} korma prints\n{printed}\ninstead of\n{code}").into());
        }
        results += 1;
    }
    if results == 0 { Err("the page shows no result of a pass".into()) } else { Ok(()) }
}
