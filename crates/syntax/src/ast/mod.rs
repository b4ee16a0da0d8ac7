//! The syntax tree of Standard ML '97, with Successor ML's extensions and ML Basis files.
//!
//! Infix operators are resolved and fixity declarations are gone. Parentheses are gone too, though
//! a span includes them. Other derived forms are kept, so that messages can speak of them.
//!
//! The parser enforces the syntactic restrictions (Definition, sections 2.9 and 3.5) that need no
//! environment, so in a tree that came without errors:
//!
//! - No record repeats a label, and no sequence of type variables repeats one.
//! - No group of bindings or descriptions repeats a function, type, constructor, exception,
//!   structure, signature or functor, and no `val` specification repeats a name.
//! - No function, constructor, exception or `val` specification is named `true`, `false`, `nil`,
//!   `::`, `ref` or `=`, and no constructor or exception is named `it`.
//! - The clauses of a function agree on its name and on the number of its parameters.
//! - The right side of a `val rec` is a `fn`, perhaps with type constraints.
//! - No pattern is a real constant.
//!
//! Repeated variables of patterns, and the scopes of type variables, are left to the elaborator.

mod core;
mod modules;
mod project;

use std::fmt;

pub use self::core::*;
pub use modules::*;
pub use project::*;

pub use crate::Label;
use crate::{Span, Symbol};

/// An unqualified identifier. A type variable's name includes its primes.
#[derive(Clone, Copy, Debug)]
pub struct Ident {
    pub name: Symbol,
    pub span: Span,
}

/// An identifier, perhaps qualified by structures: `x` or `A.B.x`.
#[derive(Clone, Debug)]
pub struct Path {
    pub qualifiers: Box<[Ident]>,
    pub last: Ident,
}

impl Path {
    pub fn span(&self) -> Span {
        self.first().span.to(self.last.span)
    }

    /// The outermost qualifier, or the identifier itself if it has none.
    pub fn first(&self) -> Ident {
        *self.qualifiers.first().unwrap_or(&self.last)
    }

    /// The identifier, if it is not qualified.
    pub fn as_ident(&self) -> Option<Ident> {
        self.qualifiers.is_empty().then_some(self.last)
    }
}

impl From<Ident> for Path {
    fn from(last: Ident) -> Path {
        Path { qualifiers: Box::new([]), last }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for qualifier in &self.qualifiers {
            write!(f, "{}.", qualifier.name)?;
        }
        self.last.name.fmt(f)
    }
}
