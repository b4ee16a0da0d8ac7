//! The sessions in the manual are true: each `$ ` line of a `console` block prints what follows it.

use std::collections::BTreeSet;
use std::fs;

use crate::sandbox::{Sandbox, repository};

#[test]
fn sessions_in_the_manual() {
    let mut pages = vec![repository().join("README.md")];
    pages.extend(repository().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()));
    let mut commands = 0;
    for page in pages.iter().filter(|page| page.extension().is_some_and(|suffix| suffix == "md")) {
        let sandbox = Sandbox::with(&[]);
        sandbox.prints(&format!("cp -r '{}' .", repository().join("examples").display()), "");
        let text = fs::read_to_string(page).unwrap();
        for block in text.split("\n```console").skip(1) {
            let session = block.split("\n```").next().unwrap();
            for step in session.split("\n$ ").skip(1) {
                let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
                let printed = sandbox.run(&format!("exec 2>&1; {command}")).out;
                assert_eq!(
                    printed.trim_end(),
                    expected.trim_end(),
                    "{}: {command}",
                    page.display()
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 0);
}

/// The codes such as `E0301` that stand between two of `delimiter`.
fn codes(text: &str, delimiter: char) -> impl Iterator<Item = String> {
    let is_code = |word: &&str| {
        word.strip_prefix(['E', 'W']).is_some_and(|n| n.len() == 4 && n.parse::<u16>().is_ok())
    };
    text.split(delimiter).map(str::trim).filter(is_code).map(str::to_owned)
}

#[test]
fn every_code_is_listed() {
    let folders = ["syntax", "elaborate", "calculus"];
    let mut pending =
        Vec::from(folders.map(|name| repository().join("crates").join(name).join("src")));
    let mut used = BTreeSet::new();
    while let Some(path) = pending.pop() {
        match path.read_dir() {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => used.extend(codes(&fs::read_to_string(path).unwrap(), '"')),
        }
    }
    let page = fs::read_to_string(repository().join("docs/errors.md")).unwrap();
    assert_eq!(codes(&page, '|').collect::<BTreeSet<_>>(), used);
}
