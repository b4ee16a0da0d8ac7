//! The wording of syntax errors that many rules share, and the closing of brackets and blocks.

use super::{Abandoned, Parsed, Parser};
use crate::lex::{Kind, Token};
use crate::{Diagnostic, Span};

fn not_allowed(what: &str, name: &str, span: Span) -> Diagnostic {
    Diagnostic::error("E0118", format!("{what} is not part of Standard ML '97"), span).help(
        format!(
            "to allow it, pass `--default-ann 'allow{name} true'`, or use `ann` in an `.mlb` file"
        ),
    )
}

/// Puts one message in the place of all the errors that start or end within one of `numbers`,
/// which were lexed as several tokens and so were most likely meant as one.
pub(crate) fn blame_split_numbers(numbers: &[Span], diagnostics: &mut Vec<Diagnostic>) {
    let mut numbers = numbers.to_vec();
    numbers.sort();
    let around = |byte: u32| {
        let number = numbers.get(numbers.partition_point(|number| number.end <= byte))?;
        (number.start <= byte).then_some(*number)
    };
    let mut is_told = false;
    diagnostics.retain_mut(|error| {
        let touched = std::iter::once(&error.primary)
            .chain(&error.secondary)
            .map(|it| it.span)
            .find_map(|it| around(it.start).or(around(it.end.saturating_sub(1))));
        let Some(number) = touched.filter(|_| error.is_error()) else { return true };
        *error = not_allowed("a binary constant, or one with `_`,", "ExtendedNumConsts", number);
        !std::mem::replace(&mut is_told, true)
    });
}

impl Parser<'_> {
    /// Reports an error after which the parser can go on.
    pub(super) fn report(&mut self, error: Diagnostic) {
        // Each construct that is left open would otherwise complain about the same token.
        if self.diagnostics.last().is_none_or(|last| last.primary.span != error.primary.span) {
            self.diagnostics.push(error);
        }
    }

    pub(super) fn fail(&mut self, error: Diagnostic) -> Abandoned {
        self.report(error);
        Abandoned
    }

    #[cold]
    pub(super) fn expected(&mut self, what: &str) -> Abandoned {
        self.fail(self.expectation(what))
    }

    #[cold]
    pub(super) fn expected_with_help(&mut self, what: &str, help: &str) -> Abandoned {
        self.fail(self.mismatch(what).help(help))
    }

    /// As `expected`, where a reserved word may have been meant as a name.
    #[cold]
    pub(super) fn expected_name(&mut self, what: &str) -> Abandoned {
        let token = self.token();
        if token.kind.is_reserved_word() && self.leading_column(token).is_none() {
            let help = format!("`{}` is a reserved word: choose another name", self.text(token));
            return self.expected_with_help(what, &help);
        }
        self.expected(what)
    }

    /// Says that the next token is not `what`, with the advice that the token alone suggests.
    #[cold]
    pub(super) fn expectation(&self, what: &str) -> Diagnostic {
        let error = self.mismatch(what);
        let is_closer =
            |kind| matches!(kind, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace);
        match (self.previous().kind, self.kind()) {
            (Kind::Comma, next) if is_closer(next) => error.help("remove the last `,`"),
            (Kind::Star, Kind::CloseParen) if self.previous().span.end == self.span().start => {
                error.help("this `*)` closes no comment")
            }
            (_, next) if what == "a declaration" && (is_closer(next) || next == Kind::End) => {
                error.label("this closes nothing")
            }
            (_, Kind::And)
                if what != "a declaration" && self.leading_column(self.token()).is_none() =>
            {
                error.help("`and` joins declarations; for both of two conditions, write `andalso`")
            }
            (_, Kind::In) if what == "a declaration" => error.label("no `let` or `local` is open"),
            (_, Kind::Else) if what == "a declaration" => error.label("no `if` is open"),
            _ => error,
        }
    }

    fn mismatch(&self, what: &str) -> Diagnostic {
        let token = self.token();
        let found = match token.kind {
            Kind::Eof => "the end of the file".into(),
            Kind::String => "a string".into(),
            Kind::Char => "a character".into(),
            _ if self.text(token).len() > 40 => "this".into(),
            _ => format!("`{}`", self.text(token)),
        };
        Diagnostic::error("E0110", format!("expected {what}, but found {found}"), token.span)
    }

    /// Reports the use of an extension whose annotation, `allow` and then `name`, is off.
    pub(super) fn require(&mut self, allowed: bool, what: &str, name: &str, span: Span) {
        if allowed {
            return;
        }
        let error = not_allowed(what, name, span);
        if self.diagnostics.iter().all(|earlier| earlier.help != error.help) {
            self.report(error);
        }
    }

    /// The `in` of a `let` or `local`.
    pub(super) fn expect_in(&mut self, opener: Token) -> Parsed<()> {
        if self.eat(Kind::In) {
            return Ok(());
        }
        let mut error = self.expectation("a declaration or `in`");
        error = error.secondary(opener.span, format!("in this `{}`", self.text(opener)));
        if self.at(Kind::Name) || self.at(Kind::Rec) {
            error =
                error.help("a declaration starts with `val` or `fun`: `let val x = 1 in x end`");
        }
        Err(self.fail(error))
    }

    /// Takes the bracket or the `end` that closes `opener`.
    #[inline(never)]
    pub(super) fn close(&mut self, opener: Token) -> Parsed<()> {
        let (closer, spelling) = match opener.kind {
            Kind::OpenParen => (Kind::CloseParen, "`)`"),
            Kind::OpenBracket => (Kind::CloseBracket, "`]`"),
            Kind::OpenBrace => (Kind::CloseBrace, "`}`"),
            _ => (Kind::End, "`end`"),
        };
        let token = self.token();
        if self.eat(closer) {
            if closer == Kind::End
                && self.leading_column(token).is_some_and(|at| at < self.indentation(opener))
            {
                self.doubtful_ends.push((opener, token));
            }
            return Ok(());
        }
        let is_left_open = token.kind.starts_declaration()
            || matches!(token.kind, Kind::Eof | Kind::In | Kind::End)
            || closer == Kind::End
                && matches!(token.kind, Kind::CloseParen | Kind::Bar | Kind::And);
        let error = if is_left_open {
            self.left_open(opener, spelling)
        } else {
            let error = self.expectation(spelling);
            let error =
                error.secondary(opener.span, format!("to close this `{}`", self.text(opener)));
            match (opener.kind, token.kind) {
                (Kind::OpenBracket | Kind::OpenBrace, Kind::Semicolon) => {
                    error.help("separate the items with `,`")
                }
                _ => error,
            }
        };
        Err(self.fail(error))
    }

    #[cold]
    fn left_open(&self, opener: Token, closer: &str) -> Diagnostic {
        let unclosed = |opener: Token| {
            let title = format!("this `{}` has no {closer}", self.text(opener));
            Diagnostic::error("E0111", title, opener.span)
        };
        let inner = self.doubtful_ends.iter().find(|(inner, _)| inner.span > opener.span);
        match inner {
            Some(&(inner, end)) if closer == "`end`" => unclosed(inner)
                .secondary(end.span, "by its indentation, this `end` is meant for an outer block"),
            _ if self.at(Kind::Eof) => unclosed(opener)
                .secondary(self.span(), format!("the file ends here, with no {closer}")),
            _ => unclosed(opener).secondary(self.span(), format!("expected {closer} before this")),
        }
    }
}
