//! The ML Basis language. A file is parsed and evaluated in one go: each path is loaded as it is met.

use std::path::Path;
use std::rc::Rc;

use super::mlb_lex::{Kind, Token, lex};
use super::paths::{Target, resolve};
use super::scope::{Exports, Scope};
use super::{Loader, is_mlb};
use crate::ast::{BasDec, BasExp, Ident, ModuleKind, Rename};
use crate::lex::string_text;
use crate::parse::{MAX_NESTING, too_deep};
use crate::{AnnotationError, Annotations, Diagnostic, SourceFile, Symbol};

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// The declarations of an ML Basis file in `folder`. What it binds is added to `scope`.
pub fn evaluate(
    loader: &mut Loader,
    file: &SourceFile,
    folder: &Path,
    scope: &mut Scope,
) -> Vec<BasDec> {
    let annotations = loader.settings.annotations;
    let decs = lex(file).and_then(|tokens| {
        Reader { loader, file, folder, scope, tokens: &tokens, annotations, depth: 0 }.whole_file()
    });
    decs.unwrap_or_else(|error| {
        loader.lose(*error);
        Vec::new()
    })
}

struct Reader<'a, 'l> {
    loader: &'a mut Loader<'l>,
    file: &'a SourceFile,
    folder: &'a Path,
    scope: &'a mut Scope,
    /// Those that remain, never without `Eof`.
    tokens: &'a [Token<'a>],
    annotations: Annotations,
    depth: usize,
}

impl<'a> Reader<'a, '_> {
    fn whole_file(&mut self) -> Parsed<Vec<BasDec>> {
        let decs = self.decs()?;
        if self.tokens[0].kind == Kind::Eof {
            Ok(decs)
        } else {
            Err(self.expected("a file or a declaration"))
        }
    }

    fn take(&mut self, kind: Kind) -> Option<Token<'a>> {
        let token = self.tokens[0];
        (token.kind == kind).then(|| {
            self.tokens = &self.tokens[1..];
            token
        })
    }

    fn eat(&mut self, word: &str) -> bool {
        self.tokens[0].text == word && self.take(Kind::Reserved).is_some()
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let Token { kind, text, span } = self.tokens[0];
        let found =
            if kind == Kind::Eof { "the end of the file".into() } else { format!("`{text}`") };
        let error = Diagnostic::error("E0005", format!("expected {what}, but found {found}"), span);
        Box::new(match (kind, text) {
            (Kind::Name, "_prim") => {
                error.note("MLton's primitive environment is not part of korma")
            }
            (Kind::Name, "val" | "fun" | "struct" | "sig" | "datatype" | "type") => {
                error.help("Standard ML goes in an `.sml` file, which this file then names")
            }
            (Kind::Name, _) => {
                error.help("name a file with its suffix, in quotes if it has spaces")
            }
            _ => error,
        })
    }

    fn name(&mut self) -> Parsed<Ident> {
        let token = self.take(Kind::Name).ok_or_else(|| self.expected("a name"))?;
        Ok(Ident { name: Symbol::new(token.text), span: token.span })
    }

    fn string(&self, token: Token) -> String {
        string_text(self.file, self.file.range(token.span).start)
    }

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(too_deep(self.tokens[0].span).into());
        }
        let result = rule(self);
        self.depth -= 1;
        result
    }

    fn decs(&mut self) -> Parsed<Vec<BasDec>> {
        let mut decs = Vec::new();
        while self.nested(|reader| reader.dec(&mut decs))? {}
        Ok(decs)
    }

    /// Adds the next declaration to `decs`, and says whether there was one.
    fn dec(&mut self, decs: &mut Vec<BasDec>) -> Parsed<bool> {
        if let Some(token) = self.take(Kind::Path) {
            decs.extend(self.file(token.text, token));
        } else if let Some(token) = self.take(Kind::String) {
            decs.extend(self.file(&self.string(token), token));
        } else if self.eat("local") {
            let private_mark = self.scope.mark();
            let private = self.decs()?;
            self.expect("in")?;
            let (public, exports) = self.block()?;
            self.scope.undo(private_mark);
            self.scope.open(&exports);
            decs.push(BasDec::Local(private, public));
        } else if self.eat("basis") {
            let binds =
                self.bindings(|reader, _| reader.expect("=").and_then(|()| reader.exp()))?;
            for (ident, (_, exports)) in &binds {
                self.scope.bind(ident.name, Rc::clone(exports));
            }
            decs.push(BasDec::Basis(
                binds.into_iter().map(|(ident, (exp, _))| (ident, exp)).collect(),
            ));
        } else if self.eat("open") {
            let mut bases = vec![self.named_basis()?];
            while self.tokens[0].kind == Kind::Name {
                bases.push(self.named_basis()?);
            }
            bases.iter().for_each(|(_, exports)| self.scope.open(exports));
            decs.push(BasDec::Open(bases.into_iter().map(|(ident, _)| ident).collect()));
        } else if self.eat("ann") {
            decs.extend(self.annotated()?);
        } else if self.eat("structure") {
            decs.push(self.renames(ModuleKind::Structure)?);
        } else if self.eat("signature") {
            decs.push(self.renames(ModuleKind::Signature)?);
        } else if self.eat("functor") {
            decs.push(self.renames(ModuleKind::Functor)?);
        } else {
            return Ok(self.eat(";"));
        }
        Ok(true)
    }

    fn file(&mut self, written: &str, Token { span, .. }: Token) -> Option<BasDec> {
        match resolve(written, span, self.folder, self.loader.settings, self.loader.files) {
            Ok(Target::BuiltIn(name)) => self.loader.built_in(&name, span, self.scope),
            Ok(Target::File(path)) if is_mlb(&path) => self.loader.include(&path, span, self.scope),
            Ok(Target::File(path)) => self.loader.source(&path, span, self.annotations, self.scope),
            Err(error) => {
                self.loader.lose(*error);
                None
            }
        }
    }

    /// `decs end`, with what they bind taken out of the scope.
    fn block(&mut self) -> Parsed<(Vec<BasDec>, Rc<Exports>)> {
        let mark = self.scope.mark();
        let decs = self.decs()?;
        self.expect("end")?;
        Ok((decs, self.scope.undo(mark)))
    }

    fn exp(&mut self) -> Parsed<(BasExp, Rc<Exports>)> {
        if self.eat("bas") {
            return self.block().map(|(decs, exports)| (BasExp::Bas(decs), exports));
        }
        if !self.eat("let") {
            return self.named_basis().map(|(ident, exports)| (BasExp::Name(ident), exports));
        }
        let mark = self.scope.mark();
        let decs = self.decs()?;
        self.expect("in")?;
        let (body, exports) = self.nested(Self::exp)?;
        self.expect("end")?;
        self.scope.undo(mark);
        Ok((BasExp::Let(decs, body.into()), exports))
    }

    fn named_basis(&mut self) -> Parsed<(Ident, Rc<Exports>)> {
        let ident = self.name()?;
        let title = || format!("there is no basis named `{}`", ident.name);
        let exports = self.scope.basis(ident.name);
        Ok((ident, exports.ok_or_else(|| Diagnostic::error("E0006", title(), ident.span))?))
    }

    /// `name … and name …`, where `rest` reads what follows each name.
    fn bindings<T>(
        &mut self,
        mut rest: impl FnMut(&mut Self, Ident) -> Parsed<T>,
    ) -> Parsed<Vec<(Ident, T)>> {
        let mut binds: Vec<(Ident, T)> = Vec::new();
        while binds.is_empty() || self.eat("and") {
            let ident = self.name()?;
            if let Some((first, _)) = binds.iter().find(|(other, _)| other.name == ident.name) {
                let title = format!("`{}` is bound twice in one declaration", ident.name);
                let error = Diagnostic::error("E0120", title, ident.span);
                return Err(error.secondary(first.span, "first here").into());
            }
            binds.push((ident, rest(self, ident)?));
        }
        Ok(binds)
    }

    fn renames(&mut self, kind: ModuleKind) -> Parsed<BasDec> {
        let binds =
            self.bindings(|reader, new| if reader.eat("=") { reader.name() } else { Ok(new) })?;
        binds.iter().for_each(|&(_, old)| self.loader.loaded.mentions.module(kind, old));
        Ok(BasDec::Rename(kind, binds.into_iter().map(|(new, old)| Rename { new, old }).collect()))
    }

    /// `"annotation" … in decs end`
    fn annotated(&mut self) -> Parsed<Vec<BasDec>> {
        let outer = self.annotations;
        while let Some(token) = self.take(Kind::String) {
            let text = self.string(token);
            let diagnostic = match self.annotations.apply(&text) {
                Ok(()) => continue,
                Err(AnnotationError::Unknown) => Diagnostic::warning(
                    "W0001",
                    "this annotation is unknown, and ignored",
                    token.span,
                ),
                Err(AnnotationError::BadValue(values)) => Diagnostic::error(
                    "E0007",
                    format!("this annotation takes {values}"),
                    token.span,
                ),
            };
            self.loader.diagnostics.push(diagnostic);
        }
        self.expect("in")?;
        let decs = self.decs()?;
        self.expect("end")?;
        self.annotations = outer;
        Ok(decs)
    }
}
