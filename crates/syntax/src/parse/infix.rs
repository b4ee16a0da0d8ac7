//! Infixed expressions and patterns, resolved by operator precedence (Definition, section 2.6).

use super::{Abandoned, Parsed, Parser};
use crate::ast::Ident;
use crate::fixity::Infix;
use crate::lex::Kind;
use crate::{Diagnostic, Symbol};

/// What differs between expressions and patterns.
pub(super) trait Operand: Sized {
    /// Whether `=` is an identifier here.
    const HAS_EQUALS: bool;
    fn parse(parser: &mut Parser) -> Parsed<Self>;
    fn join(left: Self, operator: Ident, right: Self) -> Self;
}

impl Parser<'_> {
    /// The next token, if it is an infix identifier.
    pub(super) fn operator(&self, has_equals: bool) -> Option<(Ident, Infix)> {
        if !(self.at_value_name() || has_equals && self.at(Kind::Equals)) {
            return None;
        }
        let name = Symbol::new(self.text(self.token()));
        Some((Ident { name, span: self.span() }, self.fixities.get(name)?))
    }

    pub(super) fn infixed<T: Operand>(&mut self) -> Parsed<T> {
        let mut pending: Vec<(T, Ident, Infix)> = Vec::new();
        let mut right = T::parse(self)?;
        while let Some((operator, infix)) = self.operator(T::HAS_EQUALS) {
            while let Some((left, earlier, before)) = pending.pop_if(|(_, _, before)| {
                before.precedence > infix.precedence
                    || before.precedence == infix.precedence && !(before.right && infix.right)
            }) {
                if before.precedence == infix.precedence && before.right != infix.right {
                    self.mixed_associativity(earlier, operator);
                }
                right = T::join(left, earlier, right);
            }
            pending.push((right, operator, infix));
            self.advance();
            self.deepen()?;
            right = T::parse(self)?;
        }
        Ok(pending.into_iter().rfold(right, |right, (left, name, _)| T::join(left, name, right)))
    }

    #[cold]
    fn mixed_associativity(&mut self, earlier: Ident, later: Ident) {
        let title =
            format!("`{}` and `{}` cannot be mixed without parentheses", earlier.name, later.name);
        let error = Diagnostic::error("E0113", title, later.span)
            .secondary(earlier.span, "")
            .note("they have the same precedence, but one groups to the left and one to the right");
        self.report(error);
    }

    /// An infix identifier stands where an operand should.
    #[cold]
    pub(super) fn missing_operand(&mut self, operator: Ident) -> Abandoned {
        let name = operator.name.as_str();
        let next = self.ahead(1);
        if name == "*" && next.kind == Kind::CloseParen && next.span.start == operator.span.end {
            let span = operator.span.to(next.span);
            return self.fail(Diagnostic::error("E0113", "this `*)` closes no comment", span));
        }
        let title = format!("the infix operator `{name}` has no left operand");
        let help = match name {
            "-" if matches!(next.kind, Kind::Int | Kind::Real) => {
                format!("a negative number is written with a tilde: `~{}`", self.text(next))
            }
            "-" if next.kind != Kind::CloseParen => "to negate a number, write `~`".into(),
            _ if name.starts_with(char::is_alphabetic) => {
                format!("`{name}` is infix here: choose another name, or write `op {name}`")
            }
            "*" => "to use it as a function, write `(op * )`".into(),
            _ => format!("to use it as a function, write `op {name}`"),
        };
        self.fail(Diagnostic::error("E0113", title, operator.span).help(help))
    }
}
