//! Finds the files of the library and the names that each declares, without parsing.
//! The build script shares this file, so it uses no other crate.

use std::path::Path;
use std::{fs, io};

/// Each `.sml` file under `root`, as its relative path and its text, in the order of the paths.
pub fn read_folder(root: &Path) -> io::Result<Vec<(String, String)>> {
    let (mut files, mut folders) = (Vec::new(), vec![String::new()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(root.join(&folder))? {
            let entry = entry?;
            let path = format!("{folder}{}", entry.file_name().display());
            if entry.path().is_dir() {
                folders.push(path + "/");
            } else if path.ends_with(".sml") {
                files.push((path, fs::read_to_string(entry.path())?));
            }
        }
    }
    files.sort();
    Ok(files)
}

/// A line for each name that a file declares at its top level: `structure A`, `signature A`,
/// `functor A`, or `name a` for a value, exception or type. `member A.B` stands for a structure
/// that is declared directly in `structure A = struct … end`.
pub fn declared_names(text: &str) -> String {
    let words = words(text);
    let (mut names, mut keyword) = (String::new(), "");
    let mut owner = None;
    // For each block that is open, whether what it declares is seen outside it.
    let mut blocks: Vec<(&str, bool)> = Vec::new();
    for (at, &word) in words.iter().enumerate() {
        let is_exported = blocks.iter().all(|&(_, exports)| exports);
        if blocks.is_empty() {
            owner = match words[..=at] {
                [.., "structure", name, "=", "struct"] => Some(name),
                _ => None,
            };
        }
        match word {
            "structure" if owner.is_some() && blocks.len() == 1 => {
                let member = words.get(at + 1).unwrap_or(&"");
                names += &format!("member {}.{member}\n", owner.unwrap_or_default());
            }
            "struct" | "sig" | "let" | "local" | "abstype" | "(" => blocks.push((word, false)),
            "end" | ")" => drop(blocks.pop()),
            "in" => blocks.last_mut().into_iter().for_each(|block| block.1 = block.0 == "local"),
            _ if !is_exported => {}
            "type" if at > 0 && matches!(words[at - 1], "where" | "and") => {}
            "and" if words.get(at + 1) == Some(&"type") => {}
            "structure" | "signature" | "functor" | "val" | "fun" | "type" | "datatype"
            | "exception" | "and" => {
                keyword = match word {
                    "and" => keyword,
                    "structure" | "signature" | "functor" => word,
                    _ => "name",
                };
                if let Some(name) = bound_name(&words[at + 1..]) {
                    names += &format!("{keyword} {name}\n");
                }
            }
            _ => {}
        }
    }
    names
}

/// The name in the binding that `words` starts with.
fn bound_name<'a>(words: &[&'a str]) -> Option<&'a str> {
    match words {
        ["(", left, operator, _, ")", ..] if !left.starts_with('\'') => Some(operator),
        _ => words.iter().copied().find(|word| {
            !word.starts_with('\'') && !matches!(*word, "(" | "," | ")" | "op" | "rec")
        }),
    }
}

/// The tokens of a file, near enough, without comments and strings.
fn words(text: &str) -> Vec<&str> {
    let is_alphanumeric = |c: char| c.is_alphanumeric() || "_'.".contains(c);
    let is_symbolic = |c: char| "!%&$#+-/:<=>?@\\~`^|*".contains(c);
    let (mut words, mut rest, mut comments) = (Vec::new(), text, 0);
    while let Some(first) = rest.chars().next() {
        let length = if rest.starts_with("(*") {
            comments += 1;
            2
        } else if comments > 0 && rest.starts_with("*)") {
            comments -= 1;
            2
        } else if comments > 0 || first.is_whitespace() {
            first.len_utf8()
        } else if first == '"' {
            string_length(rest)
        } else {
            let after = match first {
                _ if is_alphanumeric(first) => rest.trim_start_matches(is_alphanumeric),
                _ if is_symbolic(first) => rest.trim_start_matches(is_symbolic),
                _ => &rest[first.len_utf8()..],
            };
            words.push(&rest[..rest.len() - after.len()]);
            rest.len() - after.len()
        };
        rest = &rest[length..];
    }
    words
}

fn string_length(text: &str) -> usize {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        if byte == b'"' {
            return at + 1;
        }
        if byte == b'\\' && bytes.next().is_some_and(|(_, next)| next.is_ascii_whitespace()) {
            bytes.find(|&(_, byte)| byte == b'\\');
        }
    }
    text.len()
}
