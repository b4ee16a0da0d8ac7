//! The first inputs of each target: the repository's own test files.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Target;
use crate::archive::HEADING;

/// Longer programs run slowly, and a change to one seldom matters.
const MAX_PROGRAM_SIZE: usize = 3000;

impl Target {
    pub fn seeds(&self) -> Vec<Vec<u8>> {
        let mut paths = Vec::new();
        for folder in ["../crates", "../examples"] {
            collect(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &mut paths);
        }
        paths.retain(|path| path.extension().is_some_and(|suffix| suffix == self.suffix));
        paths.sort();
        let seeds = paths.iter().filter_map(|path| match self.suffix {
            "mlb" => project(path),
            _ => fs::read(path).ok().filter(|text| text.len() <= MAX_PROGRAM_SIZE),
        });
        seeds.collect()
    }
}

fn collect(path: &Path, files: &mut Vec<PathBuf>) {
    match path.read_dir() {
        Ok(entries) => entries.flatten().for_each(|entry| collect(&entry.path(), files)),
        Err(_) => files.push(path.into()),
    }
}

/// An ML Basis file and the files that it names, as an archive.
fn project(path: &Path) -> Option<Vec<u8>> {
    let text = fs::read_to_string(path).ok()?;
    let named = text.split([' ', '\n', '"']).map(|word| path.with_file_name("").join(word));
    let parts = named.filter_map(|part| {
        let contents = fs::read_to_string(&part).ok()?;
        Some(format!("\n{HEADING}{}\n{contents}", part.file_name()?.display()))
    });
    Some(format!("{text}{}", parts.collect::<String>()).into())
}
