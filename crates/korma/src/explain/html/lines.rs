//! Lines of Standard ML with their colours. The stages have most of theirs in common, so each
//! distinct line is kept once.

use std::fmt::Write;
use std::ops::Range;

use indexmap::IndexSet;
use korma_syntax::{Kind, SourceFile, lex};

/// A class of `page.css`.
type Colour = u8;

const PLAIN: Colour = b'x';
const COMMENT: Colour = b'c';

/// The text of each line, and its colours as runs such as `4k6x`.
#[derive(Default)]
pub struct Lines(IndexSet<(String, String)>);

impl Lines {
    /// The numbers of the file's lines in the table.
    pub fn add(&mut self, file: &SourceFile) -> Vec<usize> {
        let colours = colours(file);
        let mut start = 0;
        let mut add = |line: &str| {
            let text = line.trim_end_matches(['\n', '\r']);
            let entry = (text.to_owned(), runs(text, &colours[start..]));
            start += line.len();
            self.0.insert_full(entry).0
        };
        file.text.split_inclusive('\n').map(&mut add).collect()
    }

    pub fn into_columns(self) -> (Vec<String>, Vec<String>) {
        self.0.into_iter().unzip()
    }
}

/// The length of a text as JavaScript counts it.
pub fn width(text: &str) -> usize {
    text.encode_utf16().count()
}

/// A colour for each byte. What lies between tokens is blank, or a comment.
fn colours(file: &SourceFile) -> Vec<Colour> {
    // Where line comments are used, they read as comments that never end.
    let Ok(tokens) = lex(file, false).or_else(|_| lex(file, true)) else {
        return vec![PLAIN; file.text.len()];
    };
    let mut colours = vec![COMMENT; file.text.len()];
    for token in tokens {
        let range: Range<usize> = file.range(token.span);
        colours[range.clone()].fill(colour(token.kind, &file.text[range]));
    }
    colours
}

fn colour(kind: Kind, text: &str) -> Colour {
    let last_name = text.rsplit('.').next().unwrap_or(text);
    match kind {
        Kind::String | Kind::Char => b's',
        Kind::Int | Kind::Word | Kind::Real => b'n',
        Kind::TyVar => b'u',
        Kind::Name | Kind::LongName if last_name.starts_with(char::is_uppercase) => b'u',
        Kind::Name | Kind::LongName | Kind::Symbolic | Kind::Star => PLAIN,
        _ if kind.is_reserved_word() => b'k',
        _ => b'p',
    }
}

/// Blanks have no colour to show, so they join the run before them.
fn runs(text: &str, colours: &[Colour]) -> String {
    let mut runs = String::new();
    let mut end_run = |length: usize, colour: Colour| {
        if length > 0 {
            write!(runs, "{length}{}", char::from(colour)).expect("a string takes any text");
        }
    };
    let (mut length, mut current) = (0, PLAIN);
    for (byte, character) in text.char_indices() {
        if colours[byte] != current && !character.is_whitespace() {
            end_run(length, current);
            (length, current) = (0, colours[byte]);
        }
        length += character.len_utf16();
    }
    end_run(length, current);
    runs
}

#[cfg(test)]
mod tests {
    use korma_syntax::SourceMap;

    use super::*;

    #[test]
    fn runs_count_as_javascript_does_and_equal_lines_are_shared() {
        let text = "val s = \"😀\" (* a\nb *) val n = 1\n(*) it's\n(*) it's";
        let mut lines = Lines::default();
        assert_eq!(lines.add(&SourceMap::default().add("a.sml", text.into())), [0, 1, 2, 2]);
        assert_eq!(lines.into_columns().1, ["4k2x2p5s4c", "5c4k2x2p1n", "8c"]);
    }
}
