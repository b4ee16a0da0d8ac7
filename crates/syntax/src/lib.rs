//! Source files, diagnostics, lexer and parser of the korma compiler.

mod annotations;
pub mod ast;
mod diagnostic;
mod encoding;
mod fixity;
mod label;
mod lex;
mod load;
mod mentions;
mod parse;
mod render;
mod source;
mod span;
mod symbol;

pub use annotations::{AnnotationError, Annotations, Extensions, Report, ResolveScope};
pub use diagnostic::{Diagnostic, Marker, Severity};
pub use encoding::{describe_io_error, read_source};
pub use fixity::Fixities;
pub use label::Label;
pub use lex::{Kind, Token, lex};
pub use load::{Disk, Files, Input, Loaded, Settings, StandIns, load};
pub use mentions::Mentions;
pub use parse::parse;
pub use source::{Location, SourceFile, SourceMap};
pub use span::Span;
pub use symbol::Symbol;
