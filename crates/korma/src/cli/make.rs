//! The rule that `--dep-file` writes.

use std::path::{Path, PathBuf};

/// Each source gets an empty rule too, so that deleting one breaks nothing.
pub fn rule(target: &Path, sources: &[PathBuf]) -> String {
    let needs: String = sources.iter().map(|it| format!(" \\\n  {}", escape(it, '|'))).collect();
    let empty_rules: String = sources.iter().map(|it| format!("{}:\n", escape(it, '%'))).collect();
    format!("{}:{needs}\n\n{empty_rules}", escape(target, '%'))
}

/// `special` has a meaning on this side of the colon only; on the other, its backslash would stay.
fn escape(path: &Path, special: char) -> String {
    let mut text = String::new();
    for c in path.display().to_string().chars() {
        match c {
            '$' => text.push_str("$$"),
            // make looks for these before it expands a line, and no backslash hides them from that.
            '=' => text.push_str("$(strip =)"),
            ';' => text.push_str("$(strip \\;)"),
            _ if c == special || " #:*?[".contains(c) => {
                let backslashes = text.len() - text.trim_end_matches('\\').len();
                text.push_str(&"\\".repeat(backslashes + 1));
                text.push(c);
            }
            _ => text.push(c),
        }
    }
    text
}
