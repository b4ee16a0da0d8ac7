//! The tokens of ML Basis files.

use crate::lex::{comment_end, shebang_length, stray_character, string_extent};
use crate::{Diagnostic, SourceFile, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A reserved word, `=` or `;`.
    Reserved,
    Name,
    Path,
    String,
    Eof,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

const RESERVED: [&str; 14] = [
    "=",
    ";",
    "and",
    "ann",
    "bas",
    "basis",
    "end",
    "functor",
    "in",
    "let",
    "local",
    "open",
    "signature",
    "structure",
];

/// The tokens of a file, ending with `Eof`.
pub fn lex(file: &SourceFile) -> Result<Vec<Token<'_>>, Box<Diagnostic>> {
    let (mut tokens, mut at) = (Vec::new(), shebang_length(&file.text));
    loop {
        let rest = file.text[at..].trim_start_matches(|c: char| c.is_ascii_whitespace());
        let start = file.text.len() - rest.len();
        if rest.is_empty() {
            tokens.push(Token { kind: Kind::Eof, text: "", span: file.span(at..at) });
            return Ok(tokens);
        }
        if rest.starts_with("(*") {
            at = comment_end(file, start, true)?;
            continue;
        }
        at = match rest.as_bytes()[0] {
            b'"' => string_extent(file, start)?,
            b'=' | b';' => start + 1,
            _ => start + word_length(rest),
        };
        let text = &file.text[start..at];
        let kind = match text {
            "" => return Err(stray_character(file, start).into()),
            _ if text.starts_with('"') => Kind::String,
            _ if RESERVED.contains(&text) => Kind::Reserved,
            _ if text.contains(['.', '/', '$']) => Kind::Path,
            _ => Kind::Name,
        };
        tokens.push(Token { kind, text, span: file.span(start..at) });
    }
}

/// The length of a name or an unquoted path.
fn word_length(text: &str) -> usize {
    let mut in_variable = false;
    for (at, character) in text.char_indices() {
        match character {
            '(' if text[..at].ends_with('$') => in_variable = true,
            ')' if in_variable => in_variable = false,
            '_' | '\'' | '-' | '.' | '/' | '$' | '+' | '@' | '~' => {}
            // The second case is an accent that is stored apart from its letter.
            _ if character.is_alphanumeric() || ('\u{300}'..='\u{36F}').contains(&character) => {}
            _ => return at,
        }
    }
    text.len()
}
