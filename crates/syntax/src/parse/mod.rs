//! The parser: recursive descent over the full grammar (Definition, appendix B and section 3.4).
//!
//! A syntax error abandons the declaration that holds it. Parsing resumes at the next declaration
//! that is indented alike, so a file yields one message for each broken declaration.
//!
//! Large rules and the wording of errors stay out of line, to keep the recursive frames small.

mod cursor;
mod dec;
mod errors;
mod exp;
mod function;
mod infix;
mod modules;
mod pat;
mod restrict;
mod signature;
mod ty;

pub(crate) use self::errors::blame_split_numbers;
use crate::ast::{Exp, ExpKind, TopDec, Unit};
use crate::lex::{Kind, Lexed, Token, lex_dialect};
use crate::{Annotations, Diagnostic, Extensions, Fixities, SourceFile, Span};

/// How deep phrases may nest. Later stages recurse on the tree.
pub(crate) const MAX_NESTING: usize = 200_000;

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error("E0119", "this phrase is nested too deeply", span)
        .note(format!("the limit is {MAX_NESTING} levels; each operator of a chain is a level"))
}

/// The error has been reported.
struct Abandoned;

type Parsed<T> = Result<T, Abandoned>;

struct Parser<'a> {
    file: &'a SourceFile,
    tokens: &'a [Token],
    position: usize,
    allow: Extensions,
    fixities: &'a mut Fixities,
    diagnostics: &'a mut Vec<Diagnostic>,
    depth: usize,
    /// Openers, each with an `end` that was indented less and so may be meant for an outer one.
    doubtful_ends: Vec<(Token, Token)>,
}

/// Parses a file, and adds its top-level fixity directives to `fixities`.
/// The tree is incomplete if errors were added to `diagnostics`.
pub fn parse(
    file: &SourceFile,
    annotations: Annotations,
    fixities: &mut Fixities,
    diagnostics: &mut Vec<Diagnostic>,
) -> Unit {
    Script::new(file, annotations, diagnostics).whole(fixities, diagnostics)
}

/// A file that is parsed a piece at a time, since each file that it `use`s may change fixities.
pub(crate) struct Script<'a> {
    file: &'a SourceFile,
    annotations: Annotations,
    tokens: Vec<Token>,
    position: usize,
    follows_use: bool,
    pub split_numbers: Vec<Span>,
}

/// A top-level `use "path";`
pub(crate) struct Use {
    pub path: String,
    pub span: Span,
}

impl<'a> Script<'a> {
    pub fn new(
        file: &'a SourceFile,
        annotations: Annotations,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Script<'a> {
        let Lexed { tokens, split_numbers } =
            lex_dialect(file, annotations.allow).unwrap_or_else(|error| {
                diagnostics.push(*error);
                let tokens = vec![Token { kind: Kind::Eof, span: file.span(0..0) }];
                Lexed { tokens, split_numbers: Vec::new() }
            });
        let defines_use = tokens.windows(2).any(|pair| {
            matches!(pair[0].kind, Kind::Fun | Kind::Val | Kind::And)
                && &file.text[file.range(pair[1].span)] == "use"
        });
        Script { file, annotations, tokens, position: 0, follows_use: !defines_use, split_numbers }
    }

    /// All the declarations, with `use` as a name like any other.
    pub fn whole(mut self, fixities: &mut Fixities, diagnostics: &mut Vec<Diagnostic>) -> Unit {
        self.follows_use = false;
        self.next(fixities, diagnostics).0
    }

    /// The declarations up to the next `use`, or to the end of the file.
    pub fn next(
        &mut self,
        fixities: &mut Fixities,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> (Unit, Option<Use>) {
        let mut parser = Parser {
            file: self.file,
            tokens: &self.tokens,
            position: self.position,
            allow: self.annotations.allow,
            fixities,
            diagnostics,
            depth: 0,
            doubtful_ends: Vec::new(),
        };
        let (groups, used) = parser.program(self.follows_use);
        self.position = parser.position;
        (Unit { groups, annotations: self.annotations }, used)
    }
}

impl Parser<'_> {
    /// `program` (Definition, section 8).
    fn program(&mut self, follows_use: bool) -> (Vec<Vec<TopDec>>, Option<Use>) {
        let (mut groups, mut group) = (Vec::new(), Vec::new());
        let mut used = None;
        while !self.at(Kind::Eof) {
            if self.eat(Kind::Semicolon) {
                groups.push(std::mem::take(&mut group));
                continue;
            }
            used = if follows_use { self.use_directive() } else { None };
            if used.is_some() {
                break;
            }
            let start = self.position;
            match self.top_dec() {
                Ok(dec) => group.extend(dec),
                Err(Abandoned) if self.resume_after(start) => {}
                Err(Abandoned) => self.position = self.tokens.len() - 1,
            }
        }
        groups.push(group);
        groups.retain(|group| !group.is_empty());
        (groups, used)
    }

    /// `use "path"`, alone or as the right side of `val _ =` or `val () =`.
    fn use_directive(&mut self) -> Option<Use> {
        use Kind::*;
        let mut at = match [0, 1, 2, 3].map(|ahead| self.ahead(ahead).kind) {
            [Val, Underscore, Equals, _] => 3,
            [Val, OpenParen, CloseParen, Equals] => 4,
            _ => 0,
        };
        if self.text(self.ahead(at)) != "use" {
            return None;
        }
        let parenthesized = self.ahead(at + 1).kind == OpenParen;
        at += 1 + usize::from(parenthesized);
        let path = self.ahead(at);
        if path.kind != String || parenthesized && self.ahead(at + 1).kind != CloseParen {
            return None;
        }
        at += 1 + usize::from(parenthesized);
        let next = self.ahead(at).kind;
        (matches!(next, Semicolon | Eof) || next.starts_declaration()).then(|| {
            self.position += at;
            Use { path: self.string_text(path), span: path.span }
        })
    }

    /// An expression as a program, which must stand between semicolons.
    fn top_exp(&mut self) -> Parsed<Exp> {
        if self.position > 0 && self.previous().kind != Kind::Semicolon || !self.at_exp() {
            return Err(self.expected("a declaration"));
        }
        let exp = self.exp()?;
        if matches!(self.kind(), Kind::Semicolon | Kind::Eof) {
            return Ok(exp);
        }
        let mut error = self.expectation("`;`");
        if matches!(&exp.kind, ExpKind::Infix(_, operator, _) if operator.name.as_str() == "=") {
            error = error.secondary(exp.span, "this is a comparison, not a declaration");
            error = error.help("a declaration starts with `val` or `fun`");
        } else if self.kind().starts_declaration() {
            error = error.help("end a top-level expression with `;`, or write `val () = …`");
        }
        Err(self.fail(error))
    }

    /// Items of a sequence of declarations or specifications, with optional semicolons.
    /// `item` gives nothing for a fixity directive.
    fn items<T>(&mut self, item: fn(&mut Self) -> Parsed<Option<T>>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        loop {
            while self.eat(Kind::Semicolon) {}
            if !self.at_declaration() {
                return Ok(items);
            }
            let start = self.position;
            match self.nested(item) {
                Ok(parsed) => items.extend(parsed),
                Err(Abandoned) if self.resume_after(start) => {}
                Err(Abandoned) => return Err(Abandoned),
            }
        }
    }

    fn at_declaration(&self) -> bool {
        self.kind().starts_declaration() || self.at(Kind::Do)
    }

    /// After an error in the declaration at `start`, moves to its next sibling if the layout shows
    /// one. Where it does not, an enclosing declaration must be abandoned too.
    fn resume_after(&mut self, start: usize) -> bool {
        let Some(column) = self.leading_column(self.tokens[start]) else { return false };
        self.position = self.position.max(start + 1);
        while !self.at(Kind::Eof) {
            let token = self.token();
            match self.leading_column(token) {
                Some(found) if found < column => return false,
                Some(found) if found == column && token.kind.starts_declaration() => return true,
                // A body that is not indented: its siblings cannot be told from its parent's.
                Some(found)
                    if found == column
                        && self.depth > 0
                        && matches!(token.kind, Kind::In | Kind::End) =>
                {
                    return false;
                }
                _ => {}
            }
            self.position += 1;
        }
        false
    }

    /// Runs a rule one level deeper.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.depth;
        let result = self.deepen().and_then(|()| rule(self));
        self.depth = outer;
        result
    }

    /// Counts a level of the tree until the enclosing `nested` ends, for rules that loop.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= MAX_NESTING {
            return Ok(());
        }
        let error = too_deep(self.span());
        self.position = self.tokens.len() - 1;
        Err(self.fail(error))
    }

    /// Runs a rule whose fixity directives end with it.
    fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let mark = self.fixities.mark();
        let result = rule(self);
        self.fixities.undo(mark);
        result
    }

    /// `local items in items end`
    fn local<T>(&mut self, item: fn(&mut Self) -> Parsed<Option<T>>) -> Parsed<(Vec<T>, Vec<T>)> {
        let opener = self.advance();
        let private_mark = self.fixities.mark();
        let private = self.items(item)?;
        self.expect_in(opener)?;
        let public_mark = self.fixities.mark();
        let public = self.items(item)?;
        self.fixities.end_local(private_mark, public_mark);
        self.close(opener)?;
        Ok((private, public))
    }
}
