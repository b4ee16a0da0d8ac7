//! Functions by clauses (Definition, figure 21 and the note on `fvalbind` in appendix B).

use super::{Abandoned, Parsed, Parser};
use crate::ast::{Clause, DecKind, Function, Ident, Pat, PatKind};
use crate::lex::Kind;
use crate::{Diagnostic, Span};

impl Parser<'_> {
    pub(super) fn fun_dec(&mut self) -> Parsed<DecKind> {
        let tyvars = self.tyvars()?;
        let functions = self.separated(Kind::And, Self::function)?;
        self.check_distinct("function", functions.iter().map(|function| function.name));
        Ok(DecKind::Fun { tyvars, functions })
    }

    fn function(&mut self) -> Parsed<Function> {
        self.optional_bar();
        let (name, first) = self.clause()?;
        self.check_bindable(name);
        let (start, arity) = (first.span, first.params.len());
        let first_params = params_span(&first);
        let mut clauses = vec![first];
        while self.eat(Kind::Bar) {
            let (other, clause) = self.clause()?;
            if other.name != name.name {
                let title = format!("this clause is for `{}`, not `{}`", other.name, name.name);
                let error = Diagnostic::error("E0116", title, other.span)
                    .secondary(name.span, "the first clause names the function")
                    .help("correct the name, or start another function with `fun` or `and`");
                self.report(error);
            } else if clause.params.len() != arity {
                let title =
                    format!("the clauses of `{}` differ in their number of parameters", name.name);
                let mut error = Diagnostic::error("E0116", title, params_span(&clause))
                    .label(format!("this clause has {}", clause.params.len()))
                    .secondary(first_params, format!("the first has {arity}"));
                if clause.params.iter().chain(&clauses[0].params).any(looks_like_constructor) {
                    error =
                        error.help("a constructor and its argument need parentheses: `(SOME x)`");
                }
                self.report(error);
            }
            clauses.push(clause);
        }
        Ok(Function { name, clauses, span: self.since(start) })
    }

    fn clause(&mut self) -> Parsed<(Ident, Clause)> {
        let start = self.span();
        let (name, params) = self.clause_head()?;
        let result = self.after(Kind::Colon, Self::ty)?;
        if self.at(Kind::FatArrow) {
            return Err(
                self.expected_with_help("`=`", "`fun` takes `=`; `fn` and `case` take `=>`")
            );
        }
        if !self.eat(Kind::Equals) {
            return Err(self.expected_name("`=`"));
        }
        let body = self.exp()?;
        Ok((name, Clause { params, result, body, span: self.since(start) }))
    }

    /// `name params`, `left name right` or `(left name right) params`.
    fn clause_head(&mut self) -> Parsed<(Ident, Vec<Pat>)> {
        if let Some((operator, _)) = self.operator(false) {
            return Err(self.missing_operand(operator));
        }
        if !self.at_atomic_pat() {
            return Err(self.expected_name("the name of a function"));
        }
        let is_parenthesized = self.at(Kind::OpenParen);
        let first = self.atomic_pat()?;
        if let Some((name, _)) = self.operator(false) {
            self.advance();
            return Ok((name, vec![pair(first, self.atomic_pat()?)]));
        }
        let (name, mut params) = match first.kind {
            PatKind::Path(path) if path.qualifiers.is_empty() && !is_parenthesized => {
                (path.last, Vec::new())
            }
            PatKind::Infix(left, name, right) => (name, vec![pair(*left, *right)]),
            _ => {
                let title = "a clause must start with the name of its function";
                return Err(self.fail(Diagnostic::error("E0116", title, first.span)));
            }
        };
        while self.at_atomic_pat() {
            params.push(self.atomic_pat()?);
        }
        match params.last() {
            Some(last) if self.operator(false).is_some() || self.at(Kind::As) => {
                Err(self.bare_parameter(last.span))
            }
            Some(_) => Ok((name, params)),
            None if self.at(Kind::Equals) => {
                let help =
                    format!("write `fun {0} () = …`, or `val {0} = …` for a value", name.name);
                Err(self.expected_with_help("a parameter", &help))
            }
            None => Err(self.expected_name("a parameter")),
        }
    }

    /// A parameter at `left` goes on with an operator, as in `fun f x::xs`.
    #[cold]
    fn bare_parameter(&mut self, left: Span) -> Abandoned {
        let operator = self.token();
        while self.operator(false).is_some() || self.at(Kind::As) {
            self.advance();
            if self.at_atomic_pat() && self.atomic_pat().is_err() {
                return Abandoned;
            }
        }
        let span = self.since(left);
        let text = self.text(operator);
        let error = if text.starts_with(char::is_alphabetic)
            && self.previous().span == operator.span
        {
            Diagnostic::error("E0116", format!("`{text}` cannot name a parameter"), operator.span)
                .help(format!("`{text}` is an infix word: choose another name"))
        } else {
            Diagnostic::error("E0116", "this parameter needs parentheses", span)
                .help(format!("write `({})`", self.source(span)))
        };
        self.fail(error)
    }
}

fn pair(left: Pat, right: Pat) -> Pat {
    Pat { span: left.span.to(right.span), kind: PatKind::Tuple(vec![left, right]) }
}

fn params_span(clause: &Clause) -> Span {
    clause.params.iter().map(|param| param.span).reduce(Span::to).unwrap_or(clause.span)
}

fn looks_like_constructor(pat: &Pat) -> bool {
    matches!(&pat.kind, PatKind::Path(path) if path.last.name.as_str().starts_with(char::is_uppercase))
}
