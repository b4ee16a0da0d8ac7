//! Special constants (Definition, section 2.2).

use dashu_int::{IBig, UBig};

use super::Kind;
use crate::ast::Literal;
use crate::{Diagnostic, SourceFile};

/// The value of an `Int`, `Word` or `Real` token.
pub fn number(kind: Kind, text: &str) -> Literal {
    if kind == Kind::Real {
        return Literal::Real(text.replace('_', "").replace('~', "-").into());
    }
    let unsigned = text.trim_start_matches('~');
    let marked = unsigned.strip_prefix("0w").or(unsigned.strip_prefix('0')).unwrap_or_default();
    let (radix, digits) = match marked.split_at_checked(1) {
        Some(("x", digits)) => (16, digits),
        Some(("b", digits)) => (2, digits),
        _ => (10, if kind == Kind::Word { marked } else { unsigned }),
    };
    let value = IBig::from(UBig::from_str_radix(digits, radix).expect("the lexer saw digits"));
    match kind {
        Kind::Word => Literal::Word(value),
        _ if text.starts_with('~') => Literal::Int(-value),
        _ => Literal::Int(value),
    }
}

/// Checks the string whose opening quote is at `start`, and finds its end.
pub fn string_extent(file: &SourceFile, start: usize) -> Result<usize, Box<Diagnostic>> {
    scan_string(file, start, |_| ())
}

/// The characters of the string whose opening quote is at `start`, which has been checked.
pub fn string_value(file: &SourceFile, start: usize) -> Vec<u32> {
    let mut codes = Vec::new();
    scan_string(file, start, |code| codes.push(code)).expect("the lexer checked the string");
    codes
}

/// As `string_value`, for a string that names something.
pub fn string_text(file: &SourceFile, start: usize) -> String {
    let bytes: Vec<u8> = string_value(file, start).into_iter().map(|code| code as u8).collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

fn scan_string(
    file: &SourceFile,
    start: usize,
    mut emit: impl FnMut(u32),
) -> Result<usize, Box<Diagnostic>> {
    let bytes = file.text.as_bytes();
    let mut at = start + 1;
    loop {
        match bytes.get(at) {
            Some(b'"') => return Ok(at + 1),
            Some(b'\\') => {
                let (code, length) = escape(&bytes[at..]).ok_or_else(|| bad_escape(file, at))?;
                code.into_iter().for_each(&mut emit);
                at += length;
            }
            None | Some(b'\n' | b'\r') => return Err(open_string(file, start, at).into()),
            Some(&byte) if byte.is_ascii_control() => {
                let (what, escape) = match byte {
                    b'\t' => ("a tab", "t".into()),
                    _ => ("a control character", format!("{byte:03}")),
                };
                let title = format!("a string cannot hold {what} as it stands");
                let error = Diagnostic::error("E0104", title, file.span(at..at + 1));
                return Err(error.help(format!("write `\\{escape}`")).into());
            }
            Some(&byte) => {
                emit(byte.into());
                at += 1;
            }
        }
    }
}

/// The character, if any, and the length of the escape sequence that `bytes` starts with.
fn escape(bytes: &[u8]) -> Option<(Option<u32>, usize)> {
    let is_blank = |byte: &u8| byte.is_ascii_whitespace() || *byte == 0x0B;
    let numeric = |from: usize, to: usize, radix: u32| {
        let digit = |code: u32, &byte| Some(code * radix + char::from(byte).to_digit(radix)?);
        Some((Some(bytes.get(from..to)?.iter().try_fold(0, digit)?), to))
    };
    let letter = bytes.get(1)?;
    let code = match letter {
        b'a' => 7,
        b'b' => 8,
        b't' => 9,
        b'n' => 10,
        b'v' => 11,
        b'f' => 12,
        b'r' => 13,
        b'"' | b'\\' => *letter,
        b'^' => {
            let control = bytes.get(2).filter(|byte| (b'@'..=b'_').contains(byte))?;
            return Some((Some((control - b'@').into()), 3));
        }
        b'0'..=b'9' => return numeric(1, 4, 10),
        b'u' => return numeric(2, 6, 16),
        b'U' => return numeric(2, 10, 16),
        _ if is_blank(letter) => {
            let close = 1 + bytes[1..].iter().take_while(|byte| is_blank(byte)).count();
            return (bytes.get(close) == Some(&b'\\')).then_some((None, close + 1));
        }
        _ => return None,
    };
    Some((Some(code.into()), 2))
}

fn bad_escape(file: &SourceFile, at: usize) -> Diagnostic {
    let letter = file.text[at + 1..].chars().next().filter(|letter| !letter.is_whitespace());
    let help = match letter {
        Some('0'..='9') => "a character code has exactly three decimal digits, as in `\\007`",
        Some('u' | 'x') => "a hexadecimal code has a `u` and four digits, as in `\\u001B`",
        Some('^') => "a control character is one of `\\^@` to `\\^_`, with a capital letter",
        Some('\'') => "an apostrophe needs no backslash",
        None => "a string goes on after a `\\`, blank space and a second `\\`",
        _ => "for a backslash itself, write `\\\\`",
    };
    let span = file.span(at..at + 1 + letter.map_or(0, char::len_utf8));
    Diagnostic::error("E0104", "this is not an escape sequence", span).help(help)
}

fn open_string(file: &SourceFile, start: usize, line_end: usize) -> Diagnostic {
    let contents = &file.text[start..line_end];
    let help = if contents.contains(['“', '”']) {
        "a curly quote does not end a string: write a straight one, `\"`"
    } else {
        "end it with `\"`; to go on in the next line, end this one with `\\` and start that with `\\`"
    };
    Diagnostic::error("E0103", "this string is not closed on its line", file.span(start..line_end))
        .help(help)
}
