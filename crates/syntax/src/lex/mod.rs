//! The lexer: text to tokens. The values of constants are read when the parser asks for them.

mod literal;
mod token;

use logos::Logos;

pub use literal::{number, string_extent, string_text, string_value};
pub use token::{Kind, Token};

use crate::{Diagnostic, SourceFile};

/// The tokens of a file, ending with `Eof`. What follows a lexical error cannot be trusted, so the
/// first one ends the work.
pub fn lex(file: &SourceFile, line_comments: bool) -> Result<Vec<Token>, Box<Diagnostic>> {
    let text = &*file.text;
    let mut tokens = Vec::with_capacity(text.len() / 5 + 1);
    let mut lexer = Kind::lexer(text);
    if text.starts_with("#!") {
        lexer.bump(line_length(text));
    }
    while let Some(kind) = lexer.next() {
        let opening = lexer.span();
        let Ok(kind) = kind else { return Err(stray_character(file, opening.start).into()) };
        match kind {
            Kind::Comment => {
                lexer.bump(comment_end(file, opening.start, line_comments)? - opening.end);
                continue;
            }
            Kind::String | Kind::Char => {
                lexer.bump(string_extent(file, opening.end - 1)? - opening.end);
            }
            _ => {}
        }
        tokens.push(Token { kind, span: file.span(lexer.span()) });
    }
    let end = tokens.last().map_or(0, |last| file.range(last.span).end);
    tokens.push(Token { kind: Kind::Eof, span: file.span(end..end) });
    Ok(tokens)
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
        _ if character.is_control() => (format!("the control character {code}"), "delete it"),
        _ if character.is_whitespace() => {
            (format!("the special space {code}"), "replace it with a plain space")
        }
        _ => (format!("`{character}` ({code})"), "outside strings and comments, write in ASCII"),
    };
    Diagnostic::error("E0101", format!("{what} cannot appear here"), span).help(help)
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
