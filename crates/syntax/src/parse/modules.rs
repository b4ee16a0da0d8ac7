//! Structures, functors and top-level declarations (Definition, figures 6, 8 and 18).

use super::{Parsed, Parser};
use crate::ast::{
    Constraint, Dec, DecKind, FunctorBind, SigExp, SigExpKind, StrBind, StrDec, StrExp, StrExpKind,
    TopDec,
};
use crate::lex::Kind;

impl Parser<'_> {
    /// Nothing for a fixity directive.
    pub(super) fn top_dec(&mut self) -> Parsed<Option<TopDec>> {
        Ok(if self.eat(Kind::Signature) {
            Some(TopDec::Signature(self.signature_binds("signature", Kind::Equals, "`=`")?))
        } else if self.eat(Kind::Functor) {
            let binds = self.separated(Kind::And, Self::functor_bind)?;
            self.check_distinct("functor", binds.iter().map(|bind| bind.name));
            Some(TopDec::Functor(binds))
        } else if self.at_declaration() {
            self.str_dec()?.map(TopDec::Str)
        } else {
            Some(TopDec::Exp(self.top_exp()?))
        })
    }

    fn str_dec(&mut self) -> Parsed<Option<StrDec>> {
        let start = self.span();
        if self.eat(Kind::Structure) {
            let binds = self.separated(Kind::And, |parser| {
                let name = parser.module_name("the name of a structure")?;
                Ok(StrBind { name, body: parser.module_body()? })
            })?;
            self.check_distinct("structure", binds.iter().map(|bind| bind.name));
            return Ok(Some(StrDec::Structure(binds)));
        }
        if !self.at(Kind::Local) {
            return Ok(self.dec()?.map(StrDec::Core));
        }
        let (private, public) = self.local(Self::str_dec)?;
        if !private.iter().chain(&public).all(|dec| matches!(dec, StrDec::Core(_))) {
            return Ok(Some(StrDec::Local(private, public)));
        }
        let kind = DecKind::Local(core_decs(private), core_decs(public));
        Ok(Some(StrDec::Core(Dec { kind, span: self.since(start) })))
    }

    /// `: sig = strexp`, where the constraint is optional.
    fn module_body(&mut self) -> Parsed<StrExp> {
        let constraint = self.constraint()?;
        self.expect(Kind::Equals, "`=`")?;
        let body = self.str_exp()?;
        Ok(match constraint {
            Some(constraint) => StrExp {
                span: body.span,
                kind: StrExpKind::Constrained(body.into(), constraint.into()),
            },
            None => body,
        })
    }

    fn constraint(&mut self) -> Parsed<Option<Constraint>> {
        let opaque = self.eat(Kind::Seal);
        if !opaque && !self.eat(Kind::Colon) {
            return Ok(None);
        }
        Ok(Some(Constraint { opaque, sig: self.sig_exp()? }))
    }

    fn str_exp(&mut self) -> Parsed<StrExp> {
        self.nested(|parser| {
            let start = parser.span();
            let mut exp =
                StrExp { kind: parser.scoped(Self::atomic_str_exp)?, span: parser.since(start) };
            while let Some(constraint) = parser.constraint()? {
                parser.deepen()?;
                let kind = StrExpKind::Constrained(exp.into(), constraint.into());
                exp = StrExp { kind, span: parser.since(start) };
            }
            Ok(exp)
        })
    }

    fn atomic_str_exp(&mut self) -> Parsed<StrExpKind> {
        match self.kind() {
            Kind::Struct => {
                let opener = self.advance();
                let decs = self.items(Self::str_dec)?;
                self.close(opener)?;
                Ok(StrExpKind::Struct(decs))
            }
            Kind::Let => {
                let opener = self.advance();
                let decs = self.items(Self::str_dec)?;
                self.expect_in(opener)?;
                let body = self.str_exp()?;
                self.close(opener)?;
                Ok(StrExpKind::Let(decs, body.into()))
            }
            Kind::Name if self.ahead(1).kind == Kind::OpenParen => {
                let functor = self.take_ident();
                Ok(StrExpKind::Apply(functor, self.functor_argument()?.into()))
            }
            Kind::Name | Kind::LongName => Ok(StrExpKind::Path(self.take_path())),
            _ => {
                Err(self.expected_with_help("a structure", "a structure is written `struct … end`"))
            }
        }
    }

    fn functor_argument(&mut self) -> Parsed<StrExp> {
        let opener = self.advance();
        if self.at_structure_path() || matches!(self.kind(), Kind::Struct | Kind::Let) {
            let argument = self.str_exp()?;
            self.close(opener)?;
            return Ok(argument);
        }
        let kind = StrExpKind::Struct(self.items(Self::str_dec)?);
        self.close(opener)?;
        Ok(StrExp { kind, span: self.since(opener.span) })
    }

    fn functor_bind(&mut self) -> Parsed<FunctorBind> {
        let name = self.module_name("the name of a functor")?;
        let opener = self.token();
        self.expect(Kind::OpenParen, "`(`")?;
        let param = self.at(Kind::Name).then(|| self.take_ident());
        let sig = if param.is_some() {
            self.expect(Kind::Colon, "`:`")?;
            self.sig_exp()?
        } else {
            let kind = SigExpKind::Sig(self.items(Self::spec)?);
            SigExp { kind, span: opener.span.to(self.span()) }
        };
        self.close(opener)?;
        Ok(FunctorBind { name, param, sig, body: self.module_body()? })
    }
}

fn core_decs(decs: Vec<StrDec>) -> Vec<Dec> {
    let core = |dec| if let StrDec::Core(dec) = dec { Some(dec) } else { None };
    decs.into_iter().filter_map(core).collect()
}
