//! Patterns (Definition, figure 22).

use super::infix::Operand;
use super::{Parsed, Parser};
use crate::ast::{Field, Ident, Label, Literal, Pat, PatKind, Ty};
use crate::lex::Kind;
use crate::{Diagnostic, Span};

impl Operand for Pat {
    const HAS_EQUALS: bool = false;

    fn parse(parser: &mut Parser) -> Parsed<Pat> {
        parser.constructed_pat()
    }

    fn join(left: Pat, operator: Ident, right: Pat) -> Pat {
        let span = left.span.to(right.span);
        Pat { kind: PatKind::Infix(left.into(), operator, right.into()), span }
    }
}

impl Parser<'_> {
    pub(super) fn pat(&mut self) -> Parsed<Pat> {
        let first = self.nested(Self::alternative)?;
        if !self.at(Kind::Bar) {
            return Ok(first);
        }
        self.require(self.allow.or_patterns, "an or-pattern", "OrPats", self.span());
        let start = first.span;
        let mut alternatives = vec![first];
        while self.eat(Kind::Bar) {
            alternatives.push(self.nested(Self::alternative)?);
        }
        Ok(Pat { kind: PatKind::Or(alternatives), span: self.since(start) })
    }

    fn alternative(&mut self) -> Parsed<Pat> {
        let pat = self.infixed()?;
        self.pat_suffixes(pat)
    }

    /// The type constraints and the `as` that follow a pattern.
    fn pat_suffixes(&mut self, mut pat: Pat) -> Parsed<Pat> {
        while let Some(ty) = self.after(Kind::Colon, Self::ty)? {
            self.deepen()?;
            pat = Pat { span: pat.span.to(ty.span), kind: PatKind::Typed(pat.into(), ty.into()) };
        }
        match self.after(Kind::As, |parser| parser.nested(Self::alternative))? {
            Some(inner) => self.layer(pat, None, inner),
            None => Ok(pat),
        }
    }

    /// `outer : ty as inner`. In `x :: y as z`, the variable is `y`.
    fn layer(&mut self, outer: Pat, ty: Option<Box<Ty>>, inner: Pat) -> Parsed<Pat> {
        let span = outer.span.to(inner.span);
        match outer.kind {
            PatKind::Path(path) if path.qualifiers.is_empty() => {
                Ok(Pat { kind: PatKind::Layered { name: path.last, ty, pat: inner.into() }, span })
            }
            PatKind::Typed(outer, constraint) if ty.is_none() => {
                self.layer(*outer, Some(constraint), inner)
            }
            PatKind::Infix(left, operator, right) if right.span.end == outer.span.end => {
                Ok(Pat::join(*left, operator, self.layer(*right, ty, inner)?))
            }
            _ => {
                let error =
                    Diagnostic::error("E0115", "only a variable can precede `as`", outer.span);
                Err(self.fail(error.help("the name comes first: `whole as (x :: rest)`")))
            }
        }
    }

    fn constructed_pat(&mut self) -> Parsed<Pat> {
        if let Some((operator, _)) = self.operator(false) {
            return Err(self.missing_operand(operator));
        }
        let is_name = self.at_value_name() || matches!(self.kind(), Kind::LongName | Kind::Op);
        let head = self.atomic_pat()?;
        match head.kind {
            PatKind::Path(path) if is_name && self.at_atomic_pat() => {
                let arg = self.atomic_pat()?;
                Ok(Pat { span: head.span.to(arg.span), kind: PatKind::Apply(path, arg.into()) })
            }
            _ => Ok(head),
        }
    }

    pub(super) fn at_atomic_pat(&self) -> bool {
        use Kind::*;
        match self.kind() {
            Name | Symbolic | Star => self.operator(false).is_none(),
            Underscore | LongName | Op | OpenParen | OpenBracket | OpenBrace => true,
            _ => self.at_literal() || self.at_vector(),
        }
    }

    pub(super) fn atomic_pat(&mut self) -> Parsed<Pat> {
        use Kind::*;
        let start = self.span();
        let kind = match self.kind() {
            Underscore => {
                self.advance();
                PatKind::Wild
            }
            Name | Symbolic | Star | LongName | Op => {
                let path = self.value_path()?;
                if path.last.name.as_str() == "=" {
                    self.reserved_name(path.last);
                }
                PatKind::Path(path)
            }
            OpenParen => match <[Pat; 1]>::try_from(self.bracketed(Self::component_pat)?) {
                Ok([only]) => only.kind,
                Err(components) => PatKind::Tuple(components),
            },
            OpenBracket => PatKind::List(self.bracketed(Self::component_pat)?),
            OpenBrace => self.record_pat()?,
            _ if self.at_vector() => {
                self.require(self.allow.vector_pats, "a vector pattern", "VectorPats", start);
                self.advance();
                PatKind::Vector(self.bracketed(Self::component_pat)?)
            }
            _ if self.at_literal() => {
                let literal = self.take_literal();
                if matches!(literal, Literal::Real(_)) {
                    let error = Diagnostic::error("E0115", "a real number is not a pattern", start);
                    self.report(
                        error.help("bind a variable, and compare it with `Real.==` or `<`"),
                    );
                }
                PatKind::Literal(literal)
            }
            _ => return Err(self.expected_name("a pattern")),
        };
        Ok(Pat { kind, span: self.since(start) })
    }

    /// A pattern inside brackets.
    fn component_pat(&mut self) -> Parsed<Pat> {
        let pat = self.pat()?;
        if self.at_atomic_pat() {
            let help = "a constructor has one argument: for several, write `Node (left, right)`";
            if matches!(pat.kind, PatKind::Apply(..)) {
                return Err(self.expected_with_help("`,` or a closing bracket", help));
            }
        }
        Ok(pat)
    }

    #[inline(never)]
    fn record_pat(&mut self) -> Parsed<PatKind> {
        let mut flexible = false;
        let rows = self.bracketed(|parser| {
            if flexible {
                return Err(parser.expected_with_help("`}`", "the `...` must come last"));
            }
            flexible = parser.eat(Kind::Ellipsis);
            if flexible {
                return Ok(None);
            }
            let (label, label_span) = parser.label()?;
            Ok(Some(Field { label, label_span, value: parser.field_pat(label, label_span)? }))
        })?;
        let fields: Vec<_> = rows.into_iter().flatten().collect();
        self.check_labels(&fields);
        Ok(PatKind::Record { fields, flexible })
    }

    fn field_pat(&mut self, label: Label, span: Span) -> Parsed<Pat> {
        match label {
            _ if self.eat(Kind::Equals) => self.pat(),
            Label::Name(name) => {
                let variable = Pat { kind: PatKind::Path(Ident { name, span }.into()), span };
                self.nested(|parser| parser.pat_suffixes(variable))
            }
            Label::Number(_) => Err(self.expected("`=`")),
        }
    }
}
