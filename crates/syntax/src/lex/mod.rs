//! The lexer: text to tokens. The values of constants are read when the parser asks for them.

mod extended;
mod literal;
mod token;

use logos::Logos;

pub use literal::{number, string_extent, string_text, string_value};
pub use token::{Kind, Token};

use self::extended::extended_number;
use crate::{Diagnostic, Extensions, SourceFile, Span};

pub(crate) struct Lexed {
    /// The last is `Eof`.
    pub tokens: Vec<Token>,
    /// The runs of tokens that would be one constant if extended numbers were allowed.
    pub split_numbers: Vec<Span>,
}

/// The tokens of a file, ending with `Eof`, where a constant such as `1_000` is one.
pub fn lex(file: &SourceFile, line_comments: bool) -> Result<Vec<Token>, Box<Diagnostic>> {
    let allow = Extensions { line_comments, extended_numbers: true, ..Extensions::default() };
    Ok(lex_dialect(file, allow)?.tokens)
}

/// What follows a lexical error cannot be trusted, so the first one ends the work.
pub(crate) fn lex_dialect(file: &SourceFile, allow: Extensions) -> Result<Lexed, Box<Diagnostic>> {
    let text = &*file.text;
    let (mut split_numbers, mut split_end) = (Vec::new(), 0);
    let mut tokens = Vec::with_capacity(text.len() / 5 + 1);
    let mut lexer = Kind::lexer(text);
    lexer.bump(shebang_length(text));
    while let Some(kind) = lexer.next() {
        let opening = lexer.span();
        let Ok(mut kind) = kind else { return Err(stray_character(file, opening.start).into()) };
        match kind {
            Kind::Comment => {
                lexer.bump(comment_end(file, opening.start, allow.line_comments)? - opening.end);
                continue;
            }
            Kind::String | Kind::Char => {
                lexer.bump(string_extent(file, opening.end - 1)? - opening.end);
            }
            Kind::Int | Kind::Word | Kind::Real if opening.start >= split_end => {
                match extended_number(&text[opening.start..], opening.len()) {
                    Some((extended, length)) if allow.extended_numbers => {
                        kind = extended;
                        lexer.bump(length - opening.len());
                    }
                    Some((_, length)) => {
                        split_end = opening.start + length;
                        split_numbers.push(file.span(opening.start..split_end));
                    }
                    None => {}
                }
            }
            _ => {}
        }
        tokens.push(Token { kind, span: file.span(lexer.span()) });
    }
    let end = tokens.last().map_or(0, |last| file.range(last.span).end);
    tokens.push(Token { kind: Kind::Eof, span: file.span(end..end) });
    Ok(Lexed { tokens, split_numbers })
}

/// The length of the `#!` line that opens a script, or 0.
pub fn shebang_length(text: &str) -> usize {
    if text.starts_with("#!") { line_length(text) } else { 0 }
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// The end of the comment that opens at `start`.
pub fn comment_end(
    file: &SourceFile,
    start: usize,
    line_comments: bool,
) -> Result<usize, Box<Diagnostic>> {
    let bytes = file.text.as_bytes();
    let (mut at, mut depth) = (start, 0usize);
    let mut last_inner = None;
    loop {
        match bytes[at..] {
            [b'(', b'*', b')', ..] if line_comments => at += line_length(&file.text[at..]),
            [b'(', b'*', ..] => {
                if depth == 1 {
                    last_inner = Some(at);
                }
                depth += 1;
                at += 2;
            }
            [b'*', b')', ..] => {
                depth -= 1;
                at += 2;
            }
            [] => return Err(open_comment(file, start, last_inner).into()),
            _ => at += 1,
        }
        if depth == 0 {
            return Ok(at);
        }
    }
}

fn open_comment(file: &SourceFile, start: usize, last_inner: Option<usize>) -> Diagnostic {
    let error =
        Diagnostic::error("E0102", "this comment is never closed", file.span(start..start + 2))
            .label("no `*)` matches this");
    if file.text[start..].starts_with("(*)") {
        error.help("for the multiplication function write `(op * )`").help(
            "a line comment needs the annotation `allowLineComments`: \
             pass `--default-ann 'allowLineComments true'`",
        )
    } else if let Some(inner) = last_inner {
        error.secondary(file.span(inner..inner + 2), "comments nest, so this opens another")
    } else {
        error
    }
}

/// Names the character at `at`, which can start no token.
pub fn stray_character(file: &SourceFile, at: usize) -> Diagnostic {
    if looks_binary(&file.text) {
        let title = format!("cannot read `{}`: it is a binary file, not text", file.name);
        return Diagnostic::error("E0001", title, Span::NONE);
    }
    let character = file.text[at..].chars().next().unwrap_or_default();
    let span = file.span(at..at + character.len_utf8());
    let code = format!("U+{:04X}", character as u32);
    let (what, help) = match character {
        '“' | '”' | '„' => ("a curly quote".into(), "write a straight quote, `\"`"),
        '‘' | '’' => ("a curly apostrophe".into(), "write a straight one, `'`"),
        '\u{A0}' | '\u{202F}' => ("a no-break space".into(), "replace it with a plain space"),
        '–' | '—' | '−' => {
            ("a typographic dash".into(), "write `-` to subtract, `~` to negate")
        }
        '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' => {
            (format!("the invisible character {code}"), "delete it")
        }
        '.' => ("a `.` on its own".into(), stray_dot_help(&file.text, at)),
        // Standard ML takes every other visible character of ASCII, so this is an ML Basis file.
        '\\' => ("a backslash".into(), "write `/` between the folders of a path"),
        _ if character.is_ascii_graphic() => {
            (format!("`{character}`"), "a path with this character goes in double quotes")
        }
        _ if character.is_control() => (format!("the control character {code}"), "delete it"),
        _ if character.is_whitespace() => {
            (format!("the special space {code}"), "replace it with a plain space")
        }
        _ => (format!("`{character}` ({code})"), "outside strings and comments, write in ASCII"),
    };
    Diagnostic::error("E0101", format!("{what} cannot appear here"), span).help(help)
}

/// A binary file need not hold a zero byte, but one byte in ten or so is a control character.
fn looks_binary(text: &str) -> bool {
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    controls > 3 && controls * 25 > text.len()
}

fn stray_dot_help(text: &str, at: usize) -> &'static str {
    let word = text[..at].rsplit(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
    let is_digit = |c: char| c.is_ascii_digit();
    if word.starts_with(is_digit) || (word.is_empty() && text[at + 1..].starts_with(is_digit)) {
        "a real number has digits on both sides of its point, as in `1.0` and `0.5`"
    } else if text[..at].ends_with(['+', '-', '*', '/']) {
        "the same operators serve integers and reals: leave out the `.`"
    } else {
        "a dot joins a structure to a name, as in `List.map`; to select a field, write `#field record`"
    }
}
