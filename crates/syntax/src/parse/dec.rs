//! Declarations of the core language (Definition, figure 21).

use super::{Parsed, Parser};
use crate::Diagnostic;
use crate::ast::{
    ConBind, DataBind, Datatypes, Dec, DecKind, ExBind, Ident, PatKind, Path, TypeBind, ValBind,
};
use crate::fixity::Infix;
use crate::lex::Kind;

impl Parser<'_> {
    /// A declaration; nothing for a fixity directive.
    pub(super) fn dec(&mut self) -> Parsed<Option<Dec>> {
        let start = self.span();
        let kind = if self.at(Kind::Local) {
            let (private, public) = self.local(Self::dec)?;
            DecKind::Local(private, public)
        } else {
            let keyword = self.advance();
            match keyword.kind {
                Kind::Val => self.val_dec()?,
                Kind::Fun => self.fun_dec()?,
                Kind::Type => DecKind::Type(self.type_binds()?),
                Kind::Datatype => match self.replication()? {
                    Some((name, original)) => DecKind::Replicate(name, original),
                    None => DecKind::Datatype(self.datatypes()?),
                },
                Kind::Abstype => {
                    let datatypes = self.datatypes()?;
                    self.expect(Kind::With, "`with`")?;
                    let decs = self.items(Self::dec)?;
                    self.close(keyword)?;
                    DecKind::Abstype(datatypes, decs)
                }
                Kind::Exception => DecKind::Exception(self.exception_binds()?),
                Kind::Open => {
                    let mut paths = vec![self.structure_path()?];
                    while self.at_structure_path() {
                        paths.push(self.take_path());
                    }
                    DecKind::Open(paths)
                }
                Kind::Do => {
                    self.require(self.allow.do_decs, "a `do` declaration", "DoDecls", start);
                    DecKind::Do(self.exp()?)
                }
                Kind::Infix | Kind::Infixr | Kind::Nonfix => {
                    return self.fixity_directive(keyword.kind).map(|()| None);
                }
                _ => return Err(self.misplaced(keyword)),
            }
        };
        Ok(Some(Dec { kind, span: self.since(start) }))
    }

    fn fixity_directive(&mut self, keyword: Kind) -> Parsed<()> {
        let mut precedence = 0;
        if keyword != Kind::Nonfix && self.at(Kind::Int) {
            let &[digit] = self.text(self.token()).as_bytes() else {
                return Err(self.expected("a precedence from 0 to 9"));
            };
            precedence = digit - b'0';
            self.advance();
        }
        let right = keyword == Kind::Infixr;
        let status = (keyword != Kind::Nonfix).then_some(Infix { precedence, right });
        let start = self.position;
        while self.at_value_name() || self.at(Kind::Equals) {
            let name = self.take_ident().name;
            self.fixities.declare([(name, status)]);
        }
        if self.position == start { Err(self.expected_name("a name")) } else { Ok(()) }
    }

    fn val_dec(&mut self) -> Parsed<DecKind> {
        let tyvars = self.tyvars()?;
        let (mut plain, mut recursive) = (Vec::new(), Vec::new());
        let mut is_recursive = false;
        self.separated(Kind::And, |parser| {
            while parser.eat(Kind::Rec) {
                is_recursive = true;
            }
            let pat = parser.pat()?;
            if parser.at_atomic_pat() && matches!(pat.kind, PatKind::Apply(..)) {
                return Err(parser.expected_with_help("`=`", "a function is declared with `fun`"));
            }
            parser.expect(Kind::Equals, "`=`")?;
            let bind = ValBind { pat, exp: parser.exp()? };
            if is_recursive {
                parser.check_recursive(&bind);
            }
            if is_recursive { &mut recursive } else { &mut plain }.push(bind);
            Ok(())
        })?;
        Ok(DecKind::Val { tyvars, plain, recursive })
    }

    fn type_binds(&mut self) -> Parsed<Vec<TypeBind>> {
        let binds = self.separated(Kind::And, |parser| {
            let (tyvars, name) = parser.type_head()?;
            parser.expect(Kind::Equals, "`=`")?;
            let ty = parser.ty()?;
            if matches!(parser.kind(), Kind::Bar | Kind::Of) {
                let help = "a type with constructors is declared with `datatype`";
                return Err(parser.expected_with_help("the end of the type", help));
            }
            Ok(TypeBind { tyvars, name, ty })
        })?;
        self.check_distinct("type", binds.iter().map(|bind| bind.name));
        Ok(binds)
    }

    /// `name = datatype original`, if that comes next.
    pub(super) fn replication(&mut self) -> Parsed<Option<(Ident, Path)>> {
        if (self.ahead(1).kind, self.ahead(2).kind) != (Kind::Equals, Kind::Datatype) {
            return Ok(None);
        }
        let (_, name) = self.type_head()?;
        self.position += 2;
        Ok(Some((name, self.type_path()?)))
    }

    /// `datbind withtype typbind`
    pub(super) fn datatypes(&mut self) -> Parsed<Datatypes> {
        let binds = self.separated(Kind::And, |parser| {
            let (tyvars, name) = parser.type_head()?;
            parser.expect(Kind::Equals, "`=`")?;
            if parser.at(Kind::Datatype) {
                let help =
                    "a replication stands alone, with no parameters: `datatype t = datatype u`";
                return Err(parser.expected_with_help("a constructor", help));
            }
            parser.optional_bar();
            let constructors = parser.separated(Kind::Bar, Self::constructor)?;
            Ok(DataBind { tyvars, name, constructors })
        })?;
        let withtype = self.after(Kind::Withtype, Self::type_binds)?.unwrap_or_default();
        let abbreviations = withtype.iter().map(|bind| bind.name);
        self.check_distinct("type", binds.iter().map(|bind| bind.name).chain(abbreviations));
        let constructors = binds.iter().flat_map(|bind| &bind.constructors);
        self.check_distinct("constructor", constructors.map(|constructor| constructor.name));
        Ok(Datatypes { binds, withtype })
    }

    /// `op name of ty`, for a datatype or an exception.
    pub(super) fn constructor(&mut self) -> Parsed<ConBind> {
        let name = self.value_name("the name of a constructor")?;
        self.check_bindable(name);
        if name.name.as_str() == "it" {
            let error = Diagnostic::error("E0121", "a constructor cannot be named `it`", name.span);
            self.report(error.note("`it` is the variable that a top-level expression binds"));
        }
        let arg = self.after(Kind::Of, Self::ty)?;
        let is_at_type =
            matches!(self.kind(), Kind::Name | Kind::OpenParen | Kind::OpenBrace | Kind::TyVar);
        if arg.is_none() && is_at_type && self.leading_column(self.token()).is_none() {
            let help = format!("the type of its argument follows `of`: `{} of int`", name.name);
            return Err(self.expected_with_help("`of`", &help));
        }
        Ok(ConBind { name, arg })
    }

    fn exception_binds(&mut self) -> Parsed<Vec<ExBind>> {
        let binds = self.separated(Kind::And, |parser| {
            let bind = parser.constructor()?;
            Ok(if bind.arg.is_none() && parser.eat(Kind::Equals) {
                ExBind::Alias(bind.name, parser.value_path()?)
            } else {
                ExBind::New(bind)
            })
        })?;
        let name = |bind: &ExBind| match *bind {
            ExBind::New(ConBind { name, .. }) | ExBind::Alias(name, _) => name,
        };
        self.check_distinct("exception", binds.iter().map(name));
        Ok(binds)
    }
}
