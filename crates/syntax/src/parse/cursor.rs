//! Moving through the tokens, and the smallest phrases: identifiers, labels and constants.

use super::{Parsed, Parser};
use crate::ast::{Field, Ident, Label, Literal, Path};
use crate::lex::{Kind, Token, number, string_text, string_value};
use crate::{Diagnostic, Span, Symbol};

impl<'a> Parser<'a> {
    pub(super) fn token(&self) -> Token {
        self.tokens[self.position]
    }

    pub(super) fn ahead(&self, count: usize) -> Token {
        self.tokens[(self.position + count).min(self.tokens.len() - 1)]
    }

    pub(super) fn previous(&self) -> Token {
        self.tokens[self.position.saturating_sub(1)]
    }

    pub(super) fn kind(&self) -> Kind {
        self.token().kind
    }

    pub(super) fn span(&self) -> Span {
        self.token().span
    }

    /// From the start of `first` to the end of the last token taken.
    pub(super) fn since(&self, first: Span) -> Span {
        first.to(self.previous().span)
    }

    pub(super) fn text(&self, token: Token) -> &'a str {
        self.source(token.span)
    }

    pub(super) fn source(&self, span: Span) -> &'a str {
        &self.file.text[self.file.range(span)]
    }

    pub(super) fn at(&self, kind: Kind) -> bool {
        self.kind() == kind
    }

    pub(super) fn advance(&mut self) -> Token {
        let token = self.token();
        self.position += usize::from(token.kind != Kind::Eof);
        token
    }

    pub(super) fn eat(&mut self, kind: Kind) -> bool {
        // Not `position += usize::from(found)`: once that is inlined into a branch on `found`,
        // optimizing builds of rustc 1.95 drop the comparison that the sum still needs.
        if !self.at(kind) {
            return false;
        }
        self.position += 1;
        true
    }

    pub(super) fn expect(&mut self, kind: Kind, what: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// The column of a token, from 0, if it is the first thing on its line.
    pub(super) fn leading_column(&self, token: Token) -> Option<usize> {
        let before = &self.file.text[..self.file.range(token.span).start];
        let rest = before.trim_end_matches([' ', '\t']);
        (rest.is_empty() || rest.ends_with('\n')).then(|| width(&before[rest.len()..]))
    }

    /// The indentation of the line that holds a token.
    pub(super) fn indentation(&self, token: Token) -> usize {
        let before = &self.file.text[..self.file.range(token.span).start];
        let line = &before[before.rfind('\n').map_or(0, |newline| newline + 1)..];
        width(&line[..line.len() - line.trim_start_matches([' ', '\t']).len()])
    }

    /// One item or more, with `separator` between them.
    pub(super) fn separated<T>(
        &mut self,
        separator: Kind,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// What follows `kind`, if that comes next.
    pub(super) fn after<T>(
        &mut self,
        kind: Kind,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.eat(kind).then(|| rule(self)).transpose()
    }

    /// An opening bracket, items between commas, and the closing bracket.
    pub(super) fn bracketed<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let opener = self.advance();
        let is_empty =
            matches!(self.kind(), Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace);
        let items = if is_empty { Vec::new() } else { self.separated(Kind::Comma, item)? };
        self.close(opener)?;
        Ok(items)
    }

    /// Takes the next token as an identifier.
    pub(super) fn take_ident(&mut self) -> Ident {
        let token = self.advance();
        Ident { name: Symbol::new(self.text(token)), span: token.span }
    }

    /// Takes the next token as an identifier that may be qualified.
    pub(super) fn take_path(&mut self) -> Path {
        if !self.at(Kind::LongName) {
            return self.take_ident().into();
        }
        let token = self.advance();
        let mut start = token.span.start;
        let mut part = |text: &str| {
            let span = Span { start, end: start + text.len() as u32 };
            start = span.end + 1;
            Ident { name: Symbol::new(text), span }
        };
        let (qualifiers, last) = self.text(token).rsplit_once('.').expect("a long name has a dot");
        Path { qualifiers: qualifiers.split('.').map(&mut part).collect(), last: part(last) }
    }

    /// Whether the next token is an unqualified value identifier other than `=`.
    pub(super) fn at_value_name(&self) -> bool {
        matches!(self.kind(), Kind::Name | Kind::Symbolic | Kind::Star)
    }

    /// `op name`, where a value, constructor or exception is being named. The `op` is optional.
    pub(super) fn value_name(&mut self, what: &str) -> Parsed<Ident> {
        let has_op = self.eat(Kind::Op);
        if self.at_value_name() || has_op && self.at(Kind::Equals) {
            Ok(self.take_ident())
        } else {
            Err(self.expected_name(what))
        }
    }

    /// `op longvid`, with or without the `op`.
    pub(super) fn value_path(&mut self) -> Parsed<Path> {
        self.eat(Kind::Op);
        if self.at_value_name() || matches!(self.kind(), Kind::LongName | Kind::Equals) {
            Ok(self.take_path())
        } else {
            Err(self.expected_name("a name"))
        }
    }

    /// The name of a structure, signature or functor.
    pub(super) fn module_name(&mut self, what: &str) -> Parsed<Ident> {
        if self.at(Kind::Name) { Ok(self.take_ident()) } else { Err(self.expected_name(what)) }
    }

    pub(super) fn at_structure_path(&self) -> bool {
        matches!(self.kind(), Kind::Name | Kind::LongName)
    }

    pub(super) fn structure_path(&mut self) -> Parsed<Path> {
        if self.at_structure_path() {
            Ok(self.take_path())
        } else {
            Err(self.expected_name("the name of a structure"))
        }
    }

    pub(super) fn label(&mut self) -> Parsed<(Label, Span)> {
        let token = self.token();
        if self.at_value_name() {
            return Ok((Label::Name(self.take_ident().name), token.span));
        }
        if token.kind != Kind::Int {
            return Err(self.expected_name("a label"));
        }
        let text = self.text(token);
        match text.parse() {
            Ok(number) if !text.starts_with('0') => {
                self.advance();
                Ok((Label::Number(number), token.span))
            }
            _ => {
                let error = Diagnostic::error("E0112", "this number is not a label", token.span);
                Err(self.fail(error.help("fields are numbered from 1, with no leading zero")))
            }
        }
    }

    /// `{ fields }`, where `value` reads what follows a label.
    pub(super) fn record<T>(
        &mut self,
        mut value: impl FnMut(&mut Self, Label, Span) -> Parsed<T>,
    ) -> Parsed<Vec<Field<T>>> {
        let fields = self.bracketed(|parser| {
            let (label, label_span) = parser.label()?;
            Ok(Field { label, label_span, value: value(parser, label, label_span)? })
        })?;
        self.check_labels(&fields);
        Ok(fields)
    }

    pub(super) fn at_literal(&self) -> bool {
        matches!(self.kind(), Kind::Int | Kind::Word | Kind::Real | Kind::String | Kind::Char)
    }

    #[inline(never)]
    pub(super) fn take_literal(&mut self) -> Literal {
        let token = self.advance();
        let start = self.file.range(token.span).start;
        match token.kind {
            Kind::String => Literal::String(string_value(self.file, start).into()),
            Kind::Char => match string_value(self.file, start + 1)[..] {
                [code] => Literal::Char(code),
                _ => {
                    let title = "a character constant must hold exactly one character";
                    let mut error = Diagnostic::error("E0105", title, token.span);
                    if !self.text(token).is_ascii() {
                        error = error.note("a `char` is one byte; in UTF-8 this takes several");
                    }
                    self.report(error.help("for a string, leave out the `#`"));
                    Literal::Char(0)
                }
            },
            kind => number(kind, self.text(token)),
        }
    }

    /// The contents of a string token that names something.
    pub(super) fn string_text(&self, token: Token) -> String {
        string_text(self.file, self.file.range(token.span).start)
    }

    /// Whether `#[` comes next.
    pub(super) fn at_vector(&self) -> bool {
        self.at(Kind::Hash) && self.ahead(1).kind == Kind::OpenBracket
    }

    /// Takes the `|` that Successor ML allows before the first alternative.
    pub(super) fn optional_bar(&mut self) {
        if self.eat(Kind::Bar) {
            let what = "a `|` before the first alternative";
            self.require(self.allow.optional_bar, what, "OptBar", self.previous().span);
        }
    }
}

/// The width of spaces and tabs.
fn width(blanks: &str) -> usize {
    blanks.bytes().fold(0, |column, byte| if byte == b'\t' { (column | 7) + 1 } else { column + 1 })
}
