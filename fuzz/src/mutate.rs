//! Changes to whole words and phrases, which parse far more often than changes to bytes.

use std::ops::Range;
use std::sync::LazyLock;

use fastrand::Rng;

/// The entries of the dictionary, each between spaces.
static TOKENS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let entries = include_str!("../tokens.dict").lines();
    let quoted = entries.filter_map(|line| line.strip_prefix('"')?.strip_suffix('"'));
    quoted.map(|token| format!(" {} ", token.replace("\\\"", "\"").replace("\\\\", "\\"))).collect()
});

const OPENING: [&str; 8] = ["(", "[", "{", "let", "local", "struct", "sig", "bas"];
const CLOSING: [&str; 4] = [")", "]", "}", "end"];

#[derive(PartialEq)]
enum Class {
    Word,
    Symbol,
    Blank,
    Single,
}

fn class(byte: u8) -> Class {
    match byte {
        b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';' | b'"' => Class::Single,
        b'_' | b'\'' => Class::Word,
        _ if byte.is_ascii_whitespace() => Class::Blank,
        _ if byte.is_ascii_punctuation() => Class::Symbol,
        _ => Class::Word,
    }
}

/// The tokens of a text, roughly, each with the blank space after it.
fn words(text: &[u8]) -> Vec<&[u8]> {
    let continues = |&left: &u8, &right: &u8| match class(right) {
        Class::Blank => true,
        Class::Single => false,
        other => other == class(left),
    };
    text.chunk_by(continues).collect()
}

/// A word, a bracketed phrase, or a few whole lines.
fn phrase(words: &[&[u8]], random: &mut Rng) -> Range<usize> {
    let start = random.usize(..words.len());
    if random.bool() {
        let mut breaks = (start..words.len()).filter(|&at| words[at].contains(&b'\n'));
        let first = breaks.next().map_or(0, |at| at + 1);
        return first..breaks.nth(random.usize(..3)).map_or(words.len(), |at| at + 1);
    }
    let is_among = |set: &[&str], at: usize| {
        isize::from(set.iter().any(|word| word.as_bytes() == words[at].trim_ascii_end()))
    };
    let mut depth = 0;
    let last = (start..words.len()).find(|&at| {
        depth += is_among(&OPENING, at) - is_among(&CLOSING, at);
        depth <= 0
    });
    start..last.unwrap_or(start) + 1
}

/// Puts a phrase of `donor` into `host`, or in the place of one of its phrases.
pub fn graft(host: &[u8], donor: &[u8], random: &mut Rng) -> Vec<u8> {
    let (mut words, spare) = (words(host), words(donor));
    if words.is_empty() || spare.is_empty() {
        return donor.to_vec();
    }
    let Range { start, end } = phrase(&words, random);
    let replaced = start..if random.bool() { end } else { start };
    let space: &[u8] = b" ";
    words.splice(replaced, spare[phrase(&spare, random)].iter().copied().chain([space]));
    words.concat()
}

/// Makes one change to a text.
pub fn mutate(text: &[u8], random: &mut Rng) -> Vec<u8> {
    let (mut words, token) = (words(text), TOKENS[random.usize(..TOKENS.len())].as_bytes());
    if words.is_empty() {
        return token.to_vec();
    }
    let (at, other) = (random.usize(..words.len()), random.usize(..words.len()));
    match random.u8(..9) {
        0 => drop(words.drain(phrase(&words, random))),
        1 => words.swap(at, other),
        2 => words[at] = token,
        3 => words.insert(at, token),
        4 | 5 => return graft(text, text, random),
        _ => {
            let is_alike = |word: &&[u8]| class(word[0]) == class(words[at][0]);
            words[at] = words[other..].iter().copied().find(is_alike).unwrap_or(token);
            words.insert(at + 1, b" ");
        }
    }
    words.concat()
}
