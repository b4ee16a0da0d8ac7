//! The wording of the errors that need more than a line: what is wrong, why, and what to try.

mod forms;
mod hints;
mod mismatch;
mod show;
mod signatures;
mod unbound;

use indexmap::IndexMap;
use korma_core::{Span, Symbol};
use korma_syntax::Diagnostic;
use korma_syntax::ast::{Exp, ExpKind};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub use hints::with_nesting_advice;
pub use signatures::Fault;

use crate::elaborator::Elaborator;
use crate::env::Space;
use crate::typed::Variable;
use crate::types::Ty;

/// What is remembered only to make messages better.
#[derive(Default)]
pub struct Clues {
    /// The variables that the value restriction kept from being polymorphic, with their values.
    pub ungeneralized: IndexMap<Variable, Span, FxBuildHasher>,
    /// The matches that are being elaborated, with the types of their patterns.
    pub matches: Vec<(Ty, Span)>,
    /// The names that the enclosing `val`s are about to bind to a `fn`.
    pub binding: Vec<Symbol>,
    /// The types that have been reported as too large.
    pub oversized: Vec<Ty>,
    /// Likewise for all the types together.
    pub is_full: bool,
    /// Likewise for a signature.
    pub has_oversized_signature: bool,
    /// The names of record types.
    pub abbreviations: FxHashMap<Ty, Symbol>,
    /// The long identifiers that have been reported as unbound.
    unbound: FxHashSet<(Space, String)>,
}

impl<'a> Elaborator<'a> {
    /// Marks a related place, unless it is in the library.
    pub fn pointing(&self, error: Diagnostic, span: Span, text: impl Into<String>) -> Diagnostic {
        if self.is_users(span) { error.secondary(span, text) } else { error }
    }

    /// Says something at a related place, or in a note if that is in the library.
    fn pointing_or_noting(&self, error: Diagnostic, span: Span, text: String) -> Diagnostic {
        if self.is_users(span) { error.secondary(span, text) } else { error.note(text) }
    }

    /// The source of a phrase, if it is short enough to repeat.
    fn quote(&self, span: Span) -> Option<&'a str> {
        Some(self.sources.text(span)).filter(|text| text.len() <= 40 && !text.contains('\n'))
    }
}

/// `a, b and c`
pub fn enumerate(items: &[String], conjunction: &str) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => {
            format!("{} {conjunction} {last}", first.join(", "))
        }
        _ => items.concat(),
    }
}

/// Names in backquotes, as a phrase. A long list is cut short.
fn listing<T: std::fmt::Display>(names: impl IntoIterator<Item = T>) -> String {
    let mut items: Vec<String> = names.into_iter().map(|name| format!("`{name}`")).collect();
    if items.len() > 7 {
        let rest = items.split_off(6).len();
        items.push(format!("{rest} more"));
    }
    enumerate(&items, "and")
}

/// A type in backquotes, after its article.
fn indefinite(ty: &str) -> String {
    let mut depth = 0;
    let mut is_outermost = |c: &char| {
        depth += i32::from("({".contains(*c)) - i32::from(")}".contains(*c));
        depth == 0
    };
    let outermost: String = ty.chars().filter(&mut is_outermost).collect();
    let start = ty.trim_start_matches(['(', '\'']);
    let phrase = match outermost.as_str() {
        text if text.contains(" -> ") => "a function",
        text if text.contains(" * ") => "a tuple",
        "}" => "a record",
        _ if start.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) => "an",
        _ => "a",
    };
    format!("{phrase} `{ty}`")
}

fn ordinal(number: usize) -> String {
    let words = ["first", "second", "third", "fourth", "fifth"];
    words.get(number - 1).map_or_else(|| "next".to_owned(), |&word| word.to_owned())
}

/// The function at the head of a curried call, and its arguments from the last to the first.
fn spine(mut call: &Exp) -> (&Exp, Vec<&Exp>) {
    let mut arguments = Vec::new();
    while let ExpKind::Apply(function, argument) = &call.kind {
        arguments.push(&**argument);
        call = function;
    }
    (call, arguments)
}

/// `1 argument`, `2 arguments`
fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// The first of the candidates that `name` is most likely a slip for.
pub fn closest(name: Symbol, candidates: impl IntoIterator<Item = Symbol>) -> Option<Symbol> {
    let plain = |name: Symbol| name.as_str().replace('_', "").to_lowercase();
    let wanted = plain(name);
    let allowed = (wanted.len() / 3).min(3);
    let near = candidates.into_iter().filter(|&it| it != name).filter_map(|candidate| {
        let text = plain(candidate);
        let distance = (text.len().abs_diff(wanted.len()) <= allowed)
            .then(|| strsim::osa_distance(&wanted, &text))?;
        (distance <= allowed && distance < text.len()).then_some((distance, candidate))
    });
    near.min_by_key(|near| near.0).map(|near| near.1)
}
