//! What differs between two printed programs: first the lines, then the words within them.
//!
//! The printer lays out and numbers each program afresh, so blanks, the numbers of names such as
//! `x_12`, and the semicolons that end its units do not count as changes.

use std::collections::BTreeMap;
use std::ops::Range;

use indexmap::IndexSet;
use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::lines::width;

/// The words of a larger hunk are not compared, which may take quadratic time.
const MOST_WORDS: usize = 4000;

/// The starts and ends of the changed words, by line.
type Words = BTreeMap<usize, Vec<usize>>;

#[derive(Default)]
pub struct Changes {
    /// The start and end of some old lines, and of the new ones that replace them.
    pub hunks: Vec<[usize; 4]>,
    pub removed: Words,
    pub added: Words,
}

struct Word<'a> {
    /// What is compared.
    key: &'a str,
    line: usize,
    columns: Range<usize>,
    starts_line: bool,
}

pub fn between(old: &str, new: &str) -> Changes {
    let (old, new): (Vec<&str>, Vec<&str>) = (old.lines().collect(), new.lines().collect());
    let mut distinct = IndexSet::new();
    let [old_keys, new_keys] = [&old, &new].map(|lines| {
        let number = |line| distinct.insert_full(keys(&words(lines, line..line + 1))).0;
        (0..lines.len()).map(number).collect::<Vec<_>>()
    });
    let mut changes = Changes::default();
    for step in capture_diff_slices(Algorithm::Patience, &old_keys, &new_keys) {
        let (tag, from, to) = step.as_tag_tuple();
        if tag != DiffTag::Equal {
            let hunk = [from.start, from.end, to.start, to.end];
            changes.add(hunk, &words(&old, from), &words(&new, to));
        }
    }
    changes
}

impl Changes {
    /// Cuts the hunk wherever a word that both sides share starts a line of each, so that the
    /// lines that correspond stand side by side.
    fn add(&mut self, hunk: [usize; 4], old: &[Word], new: &[Word]) {
        let [mut old_start, old_end, mut new_start, new_end] = hunk;
        if !old.is_empty() && !new.is_empty() && old.len() + new.len() <= MOST_WORDS {
            for step in capture_diff_slices(Algorithm::Patience, &keys(old), &keys(new)) {
                let (tag, from, to) = step.as_tag_tuple();
                if tag != DiffTag::Equal {
                    mark(&mut self.removed, &old[from]);
                    mark(&mut self.added, &new[to]);
                    continue;
                }
                for (old, new) in old[from].iter().zip(&new[to]) {
                    let is_cut = old.starts_line && new.starts_line;
                    if is_cut && (old.line, new.line) != (old_start, new_start) {
                        self.hunks.push([old_start, old.line, new_start, new.line]);
                        (old_start, new_start) = (old.line, new.line);
                    }
                }
            }
        }
        self.hunks.push([old_start, old_end, new_start, new_end]);
    }
}

fn mark(marked: &mut Words, words: &[Word]) {
    for run in words.chunk_by(|a, b| a.line == b.line) {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        marked.entry(first.line).or_default().extend([first.columns.start, last.columns.end]);
    }
}

fn keys<'a>(words: &[Word<'a>]) -> Vec<&'a str> {
    words.iter().map(|word| word.key).collect()
}

/// A word is a name, a number, or any other one character.
fn words<'a>(lines: &[&'a str], range: Range<usize>) -> Vec<Word<'a>> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let mut words: Vec<Word> = Vec::new();
    for line in range {
        let (mut rest, mut column) = (lines[line].trim_end_matches(';'), 0);
        while let Some(first) = rest.chars().next() {
            let letters = rest.find(|c| !is_letter(c)).unwrap_or(rest.len());
            let text;
            (text, rest) = rest.split_at(letters.max(first.len_utf8()));
            let columns = column..column + width(text);
            column = columns.end;
            if !first.is_whitespace() {
                let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
                let key = if stem.ends_with('_') { stem } else { text };
                let starts_line = words.last().is_none_or(|last| last.line != line);
                words.push(Word { key, line, columns, starts_line });
            }
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_paired_and_their_words_marked() {
        let changes = between(
            "val x_2 = 1;\nfun f a\n  b = a\nfun g c = f c c\n",
            "val  x_3 = 1\nfun f (a, b) = a\nfun g c = f (c, c)\nval y = 2\n",
        );
        assert_eq!(changes.hunks, [[1, 3, 1, 2], [3, 4, 2, 4]]);
        assert_eq!(changes.added[&1], [6, 7, 8, 9, 11, 12]);
        assert!(changes.removed.is_empty());
    }
}
