//! Source files, diagnostics, lexer and parser of the korma compiler.

mod annotations;
pub mod ast;
mod diagnostic;
mod source;
mod span;
mod symbol;

pub use annotations::{Annotations, Extensions, Report};
pub use diagnostic::{Diagnostic, Marker, Severity};
pub use source::{Location, SourceFile, SourceMap};
pub use span::Span;
pub use symbol::Symbol;
