//! Damaged copies of the test files are accepted or rejected, and never break the compiler.
//! `KORMA_MUTATIONS` sets how many are tried.

use std::fs;
use std::path::PathBuf;

use korma::{Error, Job, Message};

use crate::sandbox::{Sandbox, repository};

fn corpus() -> Vec<(PathBuf, String)> {
    let mut folders = vec![repository().join("crates/korma/tests"), repository().join("examples")];
    let mut files = Vec::new();
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|suffix| suffix == "sml" || suffix == "mlb") {
                let text =
                    fs::read_to_string(&path).ok().filter(|text| (1..3000).contains(&text.len()));
                files.extend(text.map(|text| (path, text)));
            }
        }
    }
    files.sort();
    files
}

/// Words, and single characters of any other kind, each with the blank space after it.
fn pieces(text: &str) -> Vec<&str> {
    let pattern = regex_lite::Regex::new(r"(?s)(\w+|.)\s*").unwrap();
    pattern.find_iter(text).map(|found| found.as_str()).collect()
}

fn mutate(text: &str, donor: &str, random: &mut fastrand::Rng) -> String {
    let (mut words, spare) = (pieces(text), pieces(donor));
    for _ in 0..random.usize(1..=2) {
        let (at, other) = (random.usize(..words.len()), random.usize(..words.len()));
        let from = random.usize(..spare.len());
        let graft = spare[from..].iter().copied().take(random.usize(1..4));
        let is_name = |word: &&str| {
            word.starts_with(char::is_alphanumeric) == words[at].starts_with(char::is_alphanumeric)
        };
        match random.usize(..8) {
            0 => words[at] = "",
            1 => words.swap(at, other),
            2 => words.truncate(at + 1),
            3 => drop(words.splice(at..at, graft)),
            // Like for like, which often parses and so reaches the elaborator.
            _ => words[at] = words[other..].iter().copied().find(is_name).unwrap_or(""),
        }
    }
    words.concat()
}

#[test]
fn damaged_files_never_break_the_compiler() {
    let count = std::env::var("KORMA_MUTATIONS").map_or(150, |count| count.parse().unwrap());
    let (corpus, sandbox) = (corpus(), Sandbox::with(&[]));
    let mut failures = Vec::new();
    for seed in 0..count {
        let mut random = fastrand::Rng::with_seed(seed);
        let [(path, text), (_, donor)] = [(); 2].map(|()| &corpus[random.usize(..corpus.len())]);
        let (name, text) =
            (path.file_name().unwrap().to_str().unwrap(), mutate(text, donor, &mut random));
        sandbox.write(name, &text);
        let mut job = Job::file(sandbox.path(name));
        job.options.verify = true;
        job.options.annotations.push(format!("allowSuccessorML {}", random.bool()));
        let mut messages: Vec<Message> = Vec::new();
        let result = job.transform(&[], &mut messages);
        assert!(messages.iter().all(|message| message.json().contains(name)), "{text}");
        match result {
            Ok(_) => {}
            Err(Error::Rejected) if messages.iter().any(Message::is_error) => {}
            Err(error) => failures.push(format!("seed {seed}, from {name}: {error}\n{text}")),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
