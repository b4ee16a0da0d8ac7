//! Type expressions (Definition, figure 23).

use super::{Parsed, Parser};
use crate::ast::{Ident, Path, Ty, TyKind};
use crate::lex::Kind;

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Ty> {
        self.nested(|parser| {
            let domain = parser.tuple_ty()?;
            Ok(match parser.after(Kind::Arrow, Self::ty)? {
                Some(range) => Ty {
                    span: domain.span.to(range.span),
                    kind: TyKind::Arrow(domain.into(), range.into()),
                },
                None => domain,
            })
        })
    }

    fn tuple_ty(&mut self) -> Parsed<Ty> {
        let first = self.applied_ty()?;
        if !self.eat(Kind::Star) {
            return Ok(first);
        }
        let start = first.span;
        let mut components = self.separated(Kind::Star, Self::applied_ty)?;
        components.insert(0, first);
        Ok(Ty { kind: TyKind::Tuple(components), span: self.since(start) })
    }

    fn applied_ty(&mut self) -> Parsed<Ty> {
        let start = self.span();
        let kind = match self.kind() {
            Kind::TyVar => TyKind::Var(self.take_ident().name),
            Kind::OpenBrace => TyKind::Record(self.record(Self::field_ty)?),
            Kind::OpenParen if self.ahead(1).kind == Kind::CloseParen => {
                return Err(self.expected_with_help("a type", "the type of `()` is `unit`"));
            }
            Kind::OpenParen => match <[Ty; 1]>::try_from(self.bracketed(Self::ty)?) {
                Ok([only]) => only.kind,
                Err(args) if self.at_type_path() => TyKind::Apply(args, self.take_path()),
                Err(_) => {
                    let help = "the type of a tuple is written with `*`, as in `int * string`";
                    return Err(self.expected_with_help("a type constructor", help));
                }
            },
            Kind::OpenBracket => {
                let help = "the type of a list is written as in `int list`";
                return Err(self.expected_with_help("a type", help));
            }
            _ if self.at_type_path() => TyKind::Apply(Vec::new(), self.take_path()),
            _ => return Err(self.expected("a type")),
        };
        let mut ty = Ty { kind, span: self.since(start) };
        let outer = self.depth;
        while self.at_type_path() {
            self.deepen()?;
            ty = Ty { kind: TyKind::Apply(vec![ty], self.take_path()), span: self.since(start) };
        }
        self.depth = outer;
        if self.at(Kind::TyVar) {
            let help = "a type constructor follows its argument, as in `'a list`";
            return Err(self.expected_with_help("the end of the type", help));
        }
        Ok(ty)
    }

    fn field_ty<L, S>(&mut self, _: L, _: S) -> Parsed<Ty> {
        if !self.eat(Kind::Colon) {
            return Err(
                self.expected_with_help("`:`", "a record type is written `{label : type, …}`")
            );
        }
        self.ty()
    }

    fn at_type_path(&self) -> bool {
        matches!(self.kind(), Kind::Name | Kind::Symbolic | Kind::LongName)
    }

    pub(super) fn type_path(&mut self) -> Parsed<Path> {
        if self.at_type_path() {
            Ok(self.take_path())
        } else {
            Err(self.expected_name("the name of a type"))
        }
    }

    /// `tyvarseq tycon`, where a type is being named.
    pub(super) fn type_head(&mut self) -> Parsed<(Vec<Ident>, Ident)> {
        let tyvars = self.tyvars()?;
        if !matches!(self.kind(), Kind::Name | Kind::Symbolic) {
            return Err(self.expected_name("the name of a type"));
        }
        let name = self.take_ident();
        if self.at(Kind::TyVar) {
            let help = format!("parameters come before the name: `'a {}`", name.name);
            return Err(self.expected_with_help("`=`", &help));
        }
        Ok((tyvars, name))
    }

    /// `tyvarseq`
    pub(super) fn tyvars(&mut self) -> Parsed<Vec<Ident>> {
        let tyvars = match (self.kind(), self.ahead(1).kind) {
            (Kind::TyVar, _) => vec![self.take_ident()],
            (Kind::OpenParen, Kind::TyVar) => self.bracketed(|parser| match parser.kind() {
                Kind::TyVar => Ok(parser.take_ident()),
                _ => Err(parser.expected("a type variable")),
            })?,
            _ => Vec::new(),
        };
        self.check_distinct("type variable", tyvars.iter().copied());
        Ok(tyvars)
    }
}
