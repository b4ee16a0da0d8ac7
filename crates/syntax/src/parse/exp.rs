//! Expressions (Definition, figure 20).

use super::infix::Operand;
use super::{Abandoned, Parsed, Parser};
use crate::ast::{Exp, ExpKind, Ident, Import, Label, Rule};
use crate::lex::{Kind, Token};
use crate::{Diagnostic, Span, Symbol};

impl Operand for Exp {
    const HAS_EQUALS: bool = true;

    fn parse(parser: &mut Parser) -> Parsed<Exp> {
        parser.application()
    }

    fn join(left: Exp, operator: Ident, right: Exp) -> Exp {
        let span = left.span.to(right.span);
        Exp { kind: ExpKind::Infix(left.into(), operator, right.into()), span }
    }
}

impl Parser<'_> {
    pub(super) fn exp(&mut self) -> Parsed<Exp> {
        self.nested(|parser| {
            let mut exp = parser.chain(Kind::Orelse, ExpKind::Orelse, |parser| {
                parser.chain(Kind::Andalso, ExpKind::Andalso, Self::typed_exp)
            })?;
            if parser.eat(Kind::Handle) {
                let start = exp.span;
                let kind = ExpKind::Handle(exp.into(), parser.rules()?);
                exp = Exp { kind, span: parser.since(start) };
            }
            Ok(exp)
        })
    }

    pub(super) fn at_exp(&self) -> bool {
        self.at_open_exp() || self.at_atomic_exp() || self.at_value_name()
    }

    /// Whether an expression that extends as far to the right as it can starts here.
    fn at_open_exp(&self) -> bool {
        matches!(self.kind(), Kind::Raise | Kind::If | Kind::While | Kind::Case | Kind::Fn)
    }

    fn at_atomic_exp(&self) -> bool {
        use Kind::*;
        match self.kind() {
            Name | Symbolic | Star => self.operator(true).is_none(),
            LongName | Op | OpenParen | OpenBracket | OpenBrace | Hash | Let => true,
            Underscore => self.at_extension(),
            _ => self.at_literal(),
        }
    }

    /// Operands joined by `andalso`, or by `orelse`.
    fn chain(
        &mut self,
        joiner: Kind,
        join: fn(Box<Exp>, Box<Exp>) -> ExpKind,
        operand: fn(&mut Self) -> Parsed<Exp>,
    ) -> Parsed<Exp> {
        let mut left = operand(self)?;
        let outer = self.depth;
        while self.eat(joiner) {
            let depth = self.deepen().map(|()| self.depth)?;
            let right = operand(self)?;
            self.depth = depth;
            left = Exp { span: left.span.to(right.span), kind: join(left.into(), right.into()) };
        }
        self.depth = outer;
        Ok(left)
    }

    fn typed_exp(&mut self) -> Parsed<Exp> {
        if self.at_open_exp() {
            return self.open_exp();
        }
        let mut exp: Exp = self.infixed()?;
        while let Some(ty) = self.after(Kind::Colon, Self::ty)? {
            self.deepen()?;
            exp = Exp { span: exp.span.to(ty.span), kind: ExpKind::Typed(exp.into(), ty.into()) };
        }
        Ok(exp)
    }

    #[inline(never)]
    fn open_exp(&mut self) -> Parsed<Exp> {
        let keyword = self.advance();
        let kind = match keyword.kind {
            Kind::Fn => ExpKind::Fn(self.rules()?),
            Kind::Raise => ExpKind::Raise(self.exp()?.into()),
            Kind::While => {
                let condition = self.exp()?;
                self.continue_form(keyword, Kind::Do, "`do`")?;
                ExpKind::While(condition.into(), self.exp()?.into())
            }
            Kind::Case => {
                let subject = self.exp()?;
                self.continue_form(keyword, Kind::Of, "`of`")?;
                ExpKind::Case(subject.into(), self.rules()?)
            }
            _ => {
                let condition = self.exp()?;
                self.continue_form(keyword, Kind::Then, "`then`")?;
                let yes = self.exp()?;
                self.continue_form(keyword, Kind::Else, "`else`")?;
                ExpKind::If(condition.into(), yes.into(), self.exp()?.into())
            }
        };
        Ok(Exp { kind, span: self.since(keyword.span) })
    }

    /// Takes the next keyword of the form that `opener` began.
    fn continue_form(&mut self, opener: Token, keyword: Kind, spelling: &str) -> Parsed<()> {
        if self.eat(keyword) {
            return Ok(());
        }
        let error = self.expectation(spelling);
        let error = error.secondary(opener.span, format!("for this `{}`", self.text(opener)));
        let error = match (keyword, self.kind()) {
            (Kind::Else, Kind::Then) => error.help("a further condition starts with `else if`"),
            (Kind::Else, Kind::Semicolon) => error
                .help("every `if` has an `else`; to do nothing, write `else ()`")
                .help("to do several things in a branch, write `(first; second)`"),
            (Kind::Else, _) => {
                error.help("every `if` has an `else`; to do nothing, write `else ()`")
            }
            _ => error,
        };
        Err(self.fail(error))
    }

    /// `match`
    fn rules(&mut self) -> Parsed<Vec<Rule>> {
        let keyword = self.previous();
        self.optional_bar();
        let mut is_first = true;
        self.separated(Kind::Bar, |parser| {
            let start = parser.position;
            let pat = parser.pat()?;
            if !parser.eat(Kind::FatArrow) {
                return Err(parser.missing_arrow(keyword, is_first, start));
            }
            is_first = false;
            Ok(Rule { pat, body: parser.exp()? })
        })
    }

    /// The pattern of a rule, which started at token `start`, is not followed by `=>`.
    #[cold]
    fn missing_arrow(&mut self, keyword: Token, is_first: bool, start: usize) -> Abandoned {
        let is_clause = !is_first && self.at_clause(start);
        if is_clause {
            let form = if keyword.kind == Kind::Of { "case" } else { self.text(keyword) };
            let title = format!("this clause is read as a rule of the `{form}` before it");
            let error = Diagnostic::error("E0114", title, self.tokens[start].span)
                .secondary(keyword.span, "these rules go on as far as they can")
                .help(format!("put the whole `{form}` expression in parentheses"));
            return self.fail(error);
        }
        match self.kind() {
            Kind::Equals | Kind::Arrow => {
                self.expected_with_help("`=>`", "a rule is written `pattern => expression`")
            }
            _ if keyword.kind == Kind::Fn && self.at_atomic_pat() => self
                .expected_with_help("`=>`", "a `fn` has one parameter: write `fn x => fn y => …`"),
            _ => self.expected("`=>`"),
        }
    }

    /// Whether the tokens from `start` look like `name parameters =`.
    fn at_clause(&self, start: usize) -> bool {
        let name = self.tokens[start];
        let is_function = self.tokens[..start].windows(2).rev().any(|pair| {
            matches!(pair[0].kind, Kind::Fun | Kind::And) && self.text(pair[1]) == self.text(name)
        });
        is_function && (self.at(Kind::Equals) || self.at_atomic_pat())
    }

    fn application(&mut self) -> Parsed<Exp> {
        if let Some((operator, _)) = self.operator(true).filter(|_| !self.at(Kind::Equals)) {
            return Err(self.missing_operand(operator));
        }
        let outer = self.depth;
        let mut exp = self.atomic_exp()?;
        while self.at_atomic_exp() {
            self.deepen()?;
            let arg = self.atomic_exp()?;
            exp = Exp { span: exp.span.to(arg.span), kind: ExpKind::Apply(exp.into(), arg.into()) };
        }
        self.depth = outer;
        if self.at_open_exp() {
            return Err(self.bare_operand("an argument"));
        }
        Ok(exp)
    }

    #[cold]
    fn bare_operand(&mut self, role: &str) -> Abandoned {
        let keyword = self.token();
        let text = self.text(keyword);
        let title = format!("this `{text}` is read as {role}, and as such it needs parentheses");
        let help = if self.leading_column(keyword).is_some() && role == "an argument" {
            "if it is meant to start something new, a `;`, `in` or `val () =` is missing before it"
                .into()
        } else {
            format!("write `({text} …)`")
        };
        self.fail(Diagnostic::error("E0114", title, keyword.span).help(help))
    }

    fn atomic_exp(&mut self) -> Parsed<Exp> {
        use Kind::*;
        let start = self.span();
        let kind = match self.kind() {
            Name | Symbolic | Star | LongName | Op => ExpKind::Path(self.value_path()?),
            OpenParen => self.parenthesized_exp()?,
            OpenBracket => ExpKind::List(self.bracketed(Self::exp)?),
            OpenBrace => ExpKind::Record(self.record(Self::field_exp)?),
            Hash if self.at_vector() => {
                self.require(self.allow.vector_exps, "a vector expression", "VectorExps", start);
                self.advance();
                ExpKind::Vector(self.bracketed(Self::exp)?)
            }
            Hash => {
                self.advance();
                ExpKind::Selector(self.label()?.0)
            }
            Let => self.scoped(Self::let_exp)?,
            Underscore if self.at_extension() => self.extension()?,
            _ if self.at_literal() => {
                let literal = self.take_literal();
                if self.at(Underscore) && !self.at_extension() {
                    self.skip_separated_digits();
                }
                ExpKind::Literal(literal)
            }
            _ => return Err(self.not_an_exp()),
        };
        Ok(Exp { kind, span: self.since(start) })
    }

    /// The `_000` of `1_000`, where no annotation allows it. The rest of the declaration is still read.
    #[cold]
    fn skip_separated_digits(&mut self) {
        let touches = |parser: &Self| parser.previous().span.end == parser.span().start;
        if touches(self) {
            self.report(self.expectation("an operator"));
        }
        while touches(self)
            && matches!(self.kind(), Kind::Underscore | Kind::Int | Kind::Real | Kind::Name)
        {
            self.advance();
        }
    }

    #[cold]
    fn not_an_exp(&mut self) -> Abandoned {
        let token = self.token();
        let text = self.text(token);
        let help = match token.kind {
            _ if self.at_open_exp() => return self.bare_operand("an operand"),
            Kind::Fun if self.leading_column(token).is_none() => {
                "a function without a name is written `fn x => …`".into()
            }
            Kind::Val | Kind::Fun if self.leading_column(token) != Some(0) => {
                "inside an expression, declarations go in `let … in … end`".into()
            }
            Kind::TyVar if text.len() > 1 && text.ends_with('\'') => {
                let inner = text.trim_matches('\'');
                format!("write `#\"{inner}\"` for a character, or `\"{inner}\"` for a string")
            }
            Kind::Equals if self.previous().kind == Kind::OpenParen => {
                "to use it as a function, write `op =`".into()
            }
            _ => return self.expected("an expression"),
        };
        self.expected_with_help("an expression", &help)
    }

    fn field_exp(&mut self, label: Label, span: Span) -> Parsed<Exp> {
        if self.eat(Kind::Equals) {
            return self.exp();
        }
        match label {
            Label::Name(name)
                if matches!(self.kind(), Kind::Comma | Kind::CloseBrace)
                    || self.allow.record_puns && self.at(Kind::Colon) =>
            {
                self.require(self.allow.record_puns, "a field without `=`", "RecordPunExps", span);
                let variable = Exp { kind: ExpKind::Path(Ident { name, span }.into()), span };
                Ok(match self.after(Kind::Colon, Self::ty)? {
                    Some(ty) => Exp {
                        span: span.to(ty.span),
                        kind: ExpKind::Typed(variable.into(), ty.into()),
                    },
                    None => variable,
                })
            }
            _ => Err(self.expected_with_help("`=`", "a record is written `{label = value, …}`")),
        }
    }

    fn parenthesized_exp(&mut self) -> Parsed<ExpKind> {
        let opener = self.advance();
        if self.eat(Kind::CloseParen) {
            return Ok(ExpKind::Tuple(Vec::new()));
        }
        let first = self.exp()?;
        let kind = if self.at(Kind::Comma) {
            let mut components = vec![first];
            while self.eat(Kind::Comma) {
                components.push(self.exp()?);
            }
            ExpKind::Tuple(components)
        } else {
            self.sequence(first, Kind::CloseParen)?.kind
        };
        self.close(opener)?;
        Ok(kind)
    }

    /// `first; exp; …`, up to `closer`.
    fn sequence(&mut self, first: Exp, closer: Kind) -> Parsed<Exp> {
        let mut rest = Vec::new();
        while self.at(Kind::Semicolon) {
            // A top-level `;` after a block that was left open.
            let next = self.ahead(1);
            if next.kind == Kind::Eof
                || next.kind.starts_declaration() && self.leading_column(next) == Some(0)
            {
                self.advance();
                break;
            }
            let semicolon = self.advance().span;
            if self.at(closer) {
                let what = "a `;` after the last expression";
                self.require(self.allow.optional_semicolon, what, "OptSemicolon", semicolon);
                rest.push(Exp { kind: ExpKind::Tuple(Vec::new()), span: semicolon });
            } else {
                rest.push(self.exp()?);
            }
        }
        if rest.is_empty() {
            return Ok(first);
        }
        let span = self.since(first.span);
        rest.insert(0, first);
        Ok(Exp { kind: ExpKind::Sequence(rest), span })
    }

    #[inline(never)]
    fn let_exp(&mut self) -> Parsed<ExpKind> {
        let opener = self.advance();
        let decs = self.items(Self::dec)?;
        self.expect_in(opener)?;
        let first = self.exp()?;
        let body = self.sequence(first, Kind::End)?;
        self.close(opener)?;
        Ok(ExpKind::Let(decs, body.into()))
    }

    /// Whether a word such as `_import` comes next. In a pattern, it would be two tokens.
    fn at_extension(&self) -> bool {
        let word = self.ahead(1);
        word.kind == Kind::Name
            && word.span.start == self.span().end
            && matches!(
                self.text(word),
                "prim" | "import" | "export" | "symbol" | "address" | "const" | "build_const"
            )
    }

    #[inline(never)]
    fn extension(&mut self) -> Parsed<ExpKind> {
        let span = self.advance().span.to(self.advance().span);
        match self.source(span) {
            "_prim" if self.allow.prim => {
                let name = self.quoted_name()?;
                self.expect(Kind::Colon, "`:`")?;
                Ok(ExpKind::Prim(name, self.ty()?.into()))
            }
            "_import" if !self.at(Kind::Star) => {
                self.require(self.allow.ffi, "`_import`", "FFI", span);
                self.import()
            }
            word => {
                let star = if word == "_import" { " *" } else { "" };
                let title = format!("korma does not support MLton's `{word}{star}`");
                let error = Diagnostic::error("E0117", title, span);
                Err(self.fail(error.note("`_import \"name\" : type;` calls a C function")))
            }
        }
    }

    fn import(&mut self) -> Parsed<ExpKind> {
        let symbol = self.quoted_name()?;
        let (mut pure, mut allocates) = (false, false);
        while self.at(Kind::Name) {
            match self.text(self.token()) {
                "pure" => pure = true,
                "allocates" if self.allow.prim => allocates = true,
                "impure" | "cdecl" | "stdcall" | "external" | "private" | "public"
                | "reentrant" => {}
                _ => return Err(self.expected("an attribute such as `pure`, or `:`")),
            }
            self.advance();
        }
        self.expect(Kind::Colon, "`:`")?;
        let ty = self.ty()?;
        self.expect(Kind::Semicolon, "the `;` that ends an `_import`")?;
        Ok(ExpKind::Import(Box::new(Import { symbol, pure, allocates, ty })))
    }

    fn quoted_name(&mut self) -> Parsed<Ident> {
        let token = self.token();
        self.expect(Kind::String, "a name in quotes")?;
        Ok(Ident { name: Symbol::new(&self.string_text(token)), span: token.span })
    }
}
