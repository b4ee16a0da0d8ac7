//! The manual is true. `docs/contributing.md` says how each kind of block is checked.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use regex_lite::Regex;

use crate::sandbox::{Sandbox, repository};

struct Page {
    /// From the root of the repository.
    path: PathBuf,
    text: String,
}

impl Page {
    fn read(path: impl Into<PathBuf>) -> Page {
        let path = path.into();
        Page { text: fs::read_to_string(repository().join(&path)).unwrap(), path }
    }

    /// The words after each opening fence, and the lines that follow them.
    fn blocks(&self) -> impl Iterator<Item = (&str, &str)> {
        let blocks = self.text.split("\n```").skip(1).step_by(2);
        blocks.map(|block| block.split_once('\n').unwrap_or((block, "")))
    }

    fn prose(&self) -> String {
        self.text.split("\n```").step_by(2).collect()
    }

    fn has_heading(&self, anchor: &str) -> bool {
        let slug = |heading: &str| {
            let kept = |c: &char| c.is_alphanumeric() || "-_".contains(*c);
            heading.trim().to_lowercase().replace(' ', "-").chars().filter(kept).collect::<String>()
        };
        let is_it = |line: &str| line.starts_with('#') && slug(line.trim_matches('#')) == anchor;
        self.prose().lines().any(is_it)
    }
}

/// The files under a folder of the repository, from its root.
fn files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let folder = folder.as_ref();
    let Ok(entries) = repository().join(folder).read_dir() else { return vec![folder.into()] };
    entries.flat_map(|entry| files(folder.join(entry.unwrap().file_name()))).collect()
}

fn pages() -> Vec<Page> {
    let paths = ["README.md", "docs", "examples", "crates/korma/tests"].into_iter().flat_map(files);
    paths.filter(|path| path.extension().is_some_and(|end| end == "md")).map(Page::read).collect()
}

/// What the first group of a pattern matches, at each place in a text.
fn matches(pattern: &str, text: &str) -> Vec<String> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()).collect()
}

#[test]
fn blocks_are_true() {
    let mut faults = Vec::new();
    for page in pages() {
        let sandbox = Sandbox::with(&[]);
        let folders =
            format!("cp -r '{0}/examples' . && ln -s '{0}/basis' .", repository().display());
        sandbox.prints(&folders, "");
        let blocks: Vec<_> = page.blocks().collect();
        for (command, expected) in (0..blocks.len()).flat_map(|at| steps(&blocks[at..], &sandbox)) {
            let printed = sandbox.run(&format!("exec 2>&1; {command}")).out;
            if !fits(&printed, expected) {
                faults.push(format!("{}: {command}\n{printed}", page.path.display()));
            }
        }
    }
    assert!(faults.is_empty(), "these print something else:\n\n{}", faults.join("\n"));
}

/// The commands that check the first of some blocks, each with what it must print.
fn steps<'a>(blocks: &[(&str, &'a str)], sandbox: &Sandbox) -> Vec<(String, &'a str)> {
    let ((kind, text), next) = (blocks[0], blocks.get(1).map_or("", |block| block.0));
    match kind.split_once(' ').unwrap_or((kind, "")) {
        ("console", _) => {
            let steps =
                text.strip_prefix("$ ").expect("a session opens with a command").split("\n$ ");
            let steps = steps.map(|step| step.split_once('\n').unwrap_or((step, "")));
            steps.map(|(command, expected)| (command.into(), expected)).collect()
        }
        ("sh", _) => {
            let succeeds = |line| format!("({}\n) > /dev/null 2>&1; echo $?", without_cargo(line));
            text.lines().map(|line| (succeeds(line), "0")).collect()
        }
        ("sml", "") => {
            let name = matches(r"^\(\* (\S+\.sml) \*\)", text).pop();
            sandbox.write(name.as_deref().unwrap_or("block.sml"), format!("{text}\n"));
            let check = ("korma check block.sml 2>&1 | grep ^error".into(), "");
            if name.is_some() || next.starts_with("sml ") { Vec::new() } else { vec![check] }
        }
        ("sml", flags) => vec![(format!("korma transform --verify {flags} block.sml"), text)],
        _ => Vec::new(),
    }
}

/// Cargo cannot run within its own tests. In its place, this runs korma, or looks for what it names.
fn without_cargo(line: &str) -> String {
    if let Some(arguments) = line.strip_prefix("cargo run --release -- ") {
        return format!("korma {arguments}");
    }
    if !line.contains("cargo ") {
        return line.into();
    }
    let places = [
        (r"--path (\S+)", "@/Cargo.toml"),
        (r" -p korma-(\S+)", "crates/@"),
        (r"--test (\S+)", "crates/*/tests/@*"),
        (r"--example (\S+)", "crates/*/examples/@.rs"),
        (r"--bench (\S+)", "crates/*/benches/@*"),
    ];
    let named = places.iter().flat_map(|(pattern, place)| {
        matches(pattern, line).into_iter().map(|name| place.replace('@', &name))
    });
    format!("cd '{}' && ls -d {}", repository().display(), named.collect::<Vec<_>>().join(" "))
}

/// A line `...` stands for any lines.
fn fits(printed: &str, expected: &str) -> bool {
    let line = |line: &str| match line {
        "..." => "(?:.*\n)*".into(),
        _ => regex_lite::escape(line) + "\n",
    };
    let pattern: String = expected.trim_end().split('\n').map(line).collect();
    Regex::new(&format!("^{pattern}$")).unwrap().is_match(&format!("{}\n", printed.trim_end()))
}

#[test]
fn links_and_paths_lead_somewhere() {
    for page in pages() {
        for link in matches(r"\]\(([^):]+)\)", &page.prose()) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let path =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let is_there = repository().join(&path).exists()
                && (anchor.is_empty() || Page::read(path).has_heading(anchor));
            assert!(is_there, "{}: {link}", page.path.display());
        }
        for path in matches(r"`((?:crates|examples|docs)/[\w./-]+)`", &page.prose()) {
            assert!(repository().join(&path).exists(), "{}: {path}", page.path.display());
        }
    }
}

#[test]
fn every_page_pass_and_example_is_listed() {
    let lists = Page::read("README.md").text + &Page::read("docs/passes.md").text;
    for path in files("docs") {
        let name = path.strip_prefix("docs").unwrap().display();
        assert!(lists.contains(&format!("{name})")), "{name}");
    }
    for pass in korma::passes() {
        assert!(lists.contains(&format!("`{}`", pass.name)), "{}", pass.name);
    }
    let examples = Page::read("examples/README.md").text;
    for entry in repository().join("examples").read_dir().unwrap() {
        let name = entry.unwrap().file_name().display().to_string();
        assert!(name == "README.md" || examples.contains(&format!(" examples/{name}")), "{name}");
    }
}

#[test]
fn every_command_and_option_is_listed() {
    let (sandbox, page) = (Sandbox::with(&[]), Page::read("docs/command-line.md").text);
    for command in sandbox.commands() {
        assert!(page.contains(&format!("| `korma {command}")), "{command}");
        let help = sandbox.run(&format!("korma {command} -h")).out;
        for option in matches(r"(?m)^ +(?:-\w, )?(--[\w-]+)", &help) {
            assert!(page.contains(&option), "{command} {option}");
        }
    }
}

#[test]
fn every_code_is_listed() {
    let sources = ["syntax", "elaborate", "calculus"].map(|name| format!("crates/{name}/src"));
    let sources = sources.into_iter().flat_map(files).map(|path| Page::read(path).text);
    let used: BTreeSet<_> = sources.flat_map(|text| matches(r#""([EW]\d{4})""#, &text)).collect();
    let listed = matches(r"\| ([EW]\d{4}) \|", &Page::read("docs/errors.md").text);
    assert_eq!(BTreeSet::from_iter(listed), used);
}
