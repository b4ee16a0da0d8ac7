//! From text to terms. It also finds the binder of each name.
//!
//! Application binds tightest, then `*`, then `+` and `-`, then `<` and `==`. An abstraction, a
//! `let` and an `if` reach as far to the right as they can; so do arrows and quantifiers.

use korma_syntax::{Diagnostic, SourceFile, Span, Symbol};
use logos::Logos;
use rustc_hash::FxHashMap;

use crate::term::{Arena, Arg, Binder, Let, Name, Node, Operator, Term, Var};
use crate::types::{Form, Kind, Type};

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"\s+")]
#[logos(skip(r"--[^\n]*", allow_greedy = true))]
enum Token {
    #[regex(r"[A-Za-z_][A-Za-z0-9_']*")]
    Name,
    #[regex(r"[0-9]+")]
    Number,
    #[regex("forall~?|int|bool|true|false|let|letrec|in|if|then|else|error|seq|tick", priority = 9)]
    #[regex(r"/?\\~?|->|~>|==|[-+*<=:.@()]")]
    Reserved,
    End,
}

/// It bounds the depth of terms, on which every later stage recurses.
const MAX_TOKENS: usize = 500_000;

type Parsed<T> = Result<T, Box<Diagnostic>>;

pub fn parse(file: &SourceFile) -> Parsed<(Arena, Term)> {
    let mut tokens = Vec::new();
    for (token, range) in Token::lexer(&file.text).spanned() {
        let (text, span) = (&file.text[range.clone()], file.span(range));
        let stray =
            || Diagnostic::error("E0901", "this character is not part of the calculus", span);
        if tokens.len() == MAX_TOKENS {
            let error = Diagnostic::error("E0901", "this program is too long", span);
            return Err(error.note(format!("the limit is {MAX_TOKENS} tokens")).into());
        }
        tokens.push((token.map_err(|()| stray())?, text, span));
    }
    let end = tokens.last().map_or(file.start, |token| token.2.end);
    tokens.push((Token::End, "", Span { start: end, end }));

    let mut parser = Parser { tokens, ..Parser::default() };
    let root = parser.exp()?;
    match parser.tokens[parser.next].0 {
        Token::End => Ok((parser.arena, root)),
        _ => Err(parser.expected("the end of the program")),
    }
}

#[derive(Default)]
struct Parser<'a> {
    tokens: Vec<(Token, &'a str, Span)>,
    next: usize,
    arena: Arena,
    /// For each spelling, its bindings from the outermost in.
    vars: FxHashMap<Symbol, Vec<Var>>,
    type_vars: FxHashMap<Symbol, Vec<Name>>,
}

impl Parser<'_> {
    fn span(&self) -> Span {
        self.tokens[self.next].2
    }

    fn at(&self, text: &str) -> bool {
        self.tokens[self.next].1 == text
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.next += 1;
        }
        found
    }

    /// Reads `plain` or its extensional counterpart.
    fn eat_either(&mut self, plain: &str, extensional: &str) -> Option<Kind> {
        self.eat(plain).then_some(Kind::V).or_else(|| self.eat(extensional).then_some(Kind::E))
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let found = match self.tokens[self.next] {
            (Token::End, ..) => "the program ends here".to_owned(),
            (_, text, _) => format!("found `{text}`"),
        };
        Diagnostic::error("E0901", format!("expected {what}"), self.span()).label(found).into()
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn spelling(&mut self, what: &str) -> Parsed<Symbol> {
        let (Token::Name, text, _) = self.tokens[self.next] else {
            return Err(self.expected(what));
        };
        self.next += 1;
        Ok(Symbol::new(text))
    }

    /// A node that began at `start` and ends with the last token read.
    fn node(&mut self, node: Node, start: Span) -> Term {
        self.arena.push(node, start.to(self.tokens[self.next - 1].2))
    }

    /// Reads `x: t`.
    fn var(&mut self) -> Parsed<Var> {
        let spelling = self.spelling("a variable")?;
        self.expect(":")?;
        Ok(Var { name: self.arena.names.push(spelling), ty: self.ty()? })
    }

    /// Reads an expression in the scope of `var`.
    fn exp_under(&mut self, var: Var) -> Parsed<Term> {
        let spelling = self.arena.names[var.name];
        self.vars.entry(spelling).or_default().push(var);
        let body = self.exp();
        self.vars.entry(spelling).or_default().pop();
        body
    }

    /// Reads `a.`, and then a `body` in the scope of `a`.
    fn quantified<T>(&mut self, body: fn(&mut Self) -> Parsed<T>) -> Parsed<(Name, T)> {
        let spelling = self.spelling("a type variable")?;
        self.expect(".")?;
        let name = self.arena.names.push(spelling);
        self.type_vars.entry(spelling).or_default().push(name);
        let body = body(self)?;
        self.type_vars.entry(spelling).or_default().pop();
        Ok((name, body))
    }

    fn ty(&mut self) -> Parsed<Type> {
        if let Some(kind) = self.eat_either("forall", "forall~") {
            let (name, body) = self.quantified(Self::ty)?;
            return Ok(self.arena.types.forall(kind, name, body));
        }
        let param = self.atomic_ty()?;
        let Some(kind) = self.eat_either("->", "~>") else { return Ok(param) };
        let result = self.ty()?;
        Ok(self.arena.types.intern(Form::Arrow(kind, param, result)))
    }

    fn atomic_ty(&mut self) -> Parsed<Type> {
        let span = self.span();
        let form = if self.eat("(") {
            let ty = self.ty()?;
            return self.expect(")").map(|()| ty);
        } else if self.eat("int") {
            Form::Int
        } else if self.eat("bool") {
            Form::Bool
        } else {
            let spelling = self.spelling("a type")?;
            let name = self.type_vars.get(&spelling).and_then(|names| names.last());
            Form::Free(*name.ok_or_else(|| unbound("type variable", spelling, span))?)
        };
        Ok(self.arena.types.intern(form))
    }

    fn exp(&mut self) -> Parsed<Term> {
        self.binary(0)
    }

    fn binary(&mut self, level: usize) -> Parsed<Term> {
        use Operator::{Add, Equal, Less, Multiply, Subtract};
        const LEVELS: [&[Operator]; 3] = [&[Less, Equal], &[Add, Subtract], &[Multiply]];
        let Some(operators) = LEVELS.get(level) else { return self.application() };
        let start = self.span();
        let mut left = self.binary(level + 1)?;
        while let Some(&operator) = operators.iter().find(|operator| self.eat(operator.symbol())) {
            let right = self.binary(level + 1)?;
            left = self.node(Node::Binary(operator, left, right), start);
        }
        Ok(left)
    }

    fn application(&mut self) -> Parsed<Term> {
        let start = self.span();
        let mut function = if self.eat("tick") {
            let operand = self.required_atom()?;
            self.node(Node::Tick(operand), start)
        } else if self.eat("seq") {
            let (first, second) = (self.required_atom()?, self.required_atom()?);
            self.node(Node::Seq(first, second), start)
        } else {
            self.required_atom()?
        };
        loop {
            let arg = if self.eat("@") {
                Arg::Type(self.atomic_ty()?)
            } else if let Some(operand) = self.atom()? {
                Arg::Term(operand)
            } else {
                return Ok(function);
            };
            function = self.node(Node::Apply(function, arg), start);
        }
    }

    fn required_atom(&mut self) -> Parsed<Term> {
        self.atom()?.ok_or_else(|| self.expected("an expression"))
    }

    /// An atom, or a form that reaches to the right as far as it can.
    fn atom(&mut self) -> Parsed<Option<Term>> {
        let (token, text, start) = self.tokens[self.next];
        let node = if token == Token::Name {
            let spelling = self.spelling("a variable")?;
            let var = self.vars.get(&spelling).and_then(|vars| vars.last());
            Node::Var(*var.ok_or_else(|| unbound("variable", spelling, start))?)
        } else if token == Token::Number {
            self.next += 1;
            let large = || Diagnostic::error("E0901", "this number does not fit in 64 bits", start);
            Node::Int(text.parse().map_err(|_| large())?)
        } else if self.eat("true") || self.eat("false") {
            Node::Bool(text == "true")
        } else if self.eat("(") {
            let inner = self.exp()?;
            return self.expect(")").map(|()| Some(inner));
        } else if self.eat("error") {
            self.expect("@")?;
            Node::Error(self.atomic_ty()?)
        } else if let Some(kind) = self.eat_either("\\", "\\~") {
            let var = self.var()?;
            self.expect(".")?;
            Node::Lambda(kind, Binder::Term(var), self.exp_under(var)?)
        } else if let Some(kind) = self.eat_either("/\\", "/\\~") {
            let (name, body) = self.quantified(Self::exp)?;
            Node::Lambda(kind, Binder::Type(name), body)
        } else if self.eat("let") || self.eat("letrec") {
            Node::Let(self.binding(text == "letrec")?)
        } else if self.eat("if") {
            let test = self.exp()?;
            self.expect("then")?;
            let yes = self.exp()?;
            self.expect("else")?;
            Node::If(test, yes, self.exp()?)
        } else {
            return Ok(None);
        };
        Ok(Some(self.node(node, start)))
    }

    fn binding(&mut self, recursive: bool) -> Parsed<Let> {
        let var = self.var()?;
        self.expect("=")?;
        let value = if recursive { self.exp_under(var)? } else { self.exp()? };
        self.expect("in")?;
        Ok(Let { recursive, var, value, body: self.exp_under(var)? })
    }
}

fn unbound(what: &str, spelling: Symbol, span: Span) -> Diagnostic {
    Diagnostic::error("E0902", format!("the {what} `{spelling}` is not bound here"), span)
        .note("rule Var: every variable must be in the scope of its binder")
}
