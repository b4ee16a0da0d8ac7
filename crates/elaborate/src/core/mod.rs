//! The static semantics of the core language (section 4).

mod datatypes;
mod dec;
mod exp;
mod foreign;
mod pat;
mod pending;
mod ty;
mod tyvars;

use korma_core::{Label, Span, Symbol};
use korma_syntax::ast;

pub use datatypes::Phrase;
pub use pending::Pending;

use crate::types::Ty;

/// The type that the context asks of a phrase. Passing it inwards, rather than comparing on the way
/// out, puts a mismatch on the smallest phrase that is at fault.
#[derive(Clone, Copy)]
pub struct Want<'a> {
    pub ty: Ty,
    pub why: Why<'a>,
}

/// Where an expected type comes from.
#[derive(Clone, Copy)]
pub enum Why<'a> {
    /// Nothing was known of the type at first.
    Inferred,
    /// What `function` takes, which is `param` in all.
    Argument {
        function: &'a ast::Exp,
        argument: &'a ast::Exp,
        param: Ty,
    },
    /// `left` is the other operand, if it has decided the type.
    Operand {
        operator: ast::Ident,
        left: Option<(&'a ast::Exp, Ty)>,
        operator_ty: Ty,
    },
    /// The argument of a constructor in a pattern, and the constructor's declaration.
    Constructor {
        name: Symbol,
        declared: Span,
        param: Ty,
    },
    Annotation(Span),
    /// The condition or operand of this keyword.
    Boolean(&'static str),
    Raised,
    /// A handler's pattern.
    Caught,
    /// An earlier phrase of the same kind, and its type.
    Like(Sibling, Span, Ty),
    /// The pattern of a `val`, and its type.
    Pattern(Span, Ty),
    /// The expression that a `case` examines, and its type.
    Subject(Span, Ty),
    /// The recursive uses of this function.
    Recursion(ast::Ident),
}

/// The kinds of phrases that must agree with each other in type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sibling {
    Branch,
    Rule,
    Clause,
    Element,
    Handled,
    Pattern,
}

impl<'a> Why<'a> {
    pub fn wants(self, ty: Ty) -> Want<'a> {
        Want { ty, why: self }
    }
}

/// The phrase that has a type.
#[derive(Clone, Copy)]
pub enum Site<'a> {
    Exp(&'a ast::Exp),
    Pat(&'a ast::Pat),
}

impl Site<'_> {
    pub fn span(self) -> Span {
        match self {
            Site::Exp(exp) => exp.span,
            Site::Pat(pat) => pat.span,
        }
    }
}

/// The fields of a record phrase.
fn labelled<T>(fields: &[ast::Field<T>]) -> Vec<(Label, &T)> {
    fields.iter().map(|field| (field.label, &field.value)).collect()
}

/// The fields of a tuple phrase.
fn numbered<'t, T>(components: impl IntoIterator<Item = &'t T>) -> Vec<(Label, &'t T)> {
    components.into_iter().enumerate().map(|(i, it)| (Label::position(i), it)).collect()
}
