//! Source files, diagnostics, lexer and parser of the korma compiler.

mod span;
mod symbol;

pub use span::Span;
pub use symbol::Symbol;
