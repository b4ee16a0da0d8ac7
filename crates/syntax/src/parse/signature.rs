//! Signatures and specifications (Definition, figures 6, 7 and 19).

use super::{Parsed, Parser};
use crate::ast::{
    Path, SigBind, SigExp, SigExpKind, Spec, SpecKind, TypeBind, TypeDesc, ValDesc, WhereType,
};
use crate::lex::Kind;

impl Parser<'_> {
    /// `name = sig and …` for signatures, or `name : sig and …` for structures.
    pub(super) fn signature_binds(
        &mut self,
        what: &str,
        sign: Kind,
        spelling: &str,
    ) -> Parsed<Vec<SigBind>> {
        let binds = self.separated(Kind::And, |parser| {
            let name = parser.module_name("a name")?;
            parser.expect(sign, spelling)?;
            Ok(SigBind { name, sig: parser.sig_exp()? })
        })?;
        self.check_distinct(what, binds.iter().map(|bind| bind.name));
        Ok(binds)
    }

    pub(super) fn sig_exp(&mut self) -> Parsed<SigExp> {
        let start = self.span();
        let kind = match self.kind() {
            Kind::Name => SigExpKind::Name(self.take_ident()),
            Kind::Sig => {
                let opener = self.advance();
                let specs = self.items(Self::spec)?;
                self.close(opener)?;
                SigExpKind::Sig(specs)
            }
            _ => {
                return Err(
                    self.expected_with_help("a signature", "a signature is written `sig … end`")
                );
            }
        };
        let sig = SigExp { kind, span: self.since(start) };
        let mut refinements = Vec::new();
        while self.at(Kind::Where)
            || !refinements.is_empty() && self.at(Kind::And) && self.ahead(1).kind == Kind::Type
        {
            self.advance();
            refinements.push(self.where_type()?);
        }
        if refinements.is_empty() {
            return Ok(sig);
        }
        Ok(SigExp { kind: SigExpKind::Where(sig.into(), refinements), span: self.since(start) })
    }

    fn where_type(&mut self) -> Parsed<WhereType> {
        if !self.eat(Kind::Type) {
            let help = "`where A = B` is an extension of SML/NJ: write `where type A.t = B.t`";
            return Err(self.expected_with_help("`type`", help));
        }
        let tyvars = self.tyvars()?;
        let path = self.type_path()?;
        self.expect(Kind::Equals, "`=`")?;
        Ok(WhereType { tyvars, path, ty: self.ty()? })
    }

    pub(super) fn spec(&mut self) -> Parsed<Option<Spec>> {
        let keyword = self.advance();
        let kind = match keyword.kind {
            Kind::Val => SpecKind::Val(self.val_descs()?),
            Kind::Type => self.type_spec(false)?,
            Kind::Eqtype => self.type_spec(true)?,
            Kind::Datatype => match self.replication()? {
                Some((name, original)) => SpecKind::Replicate(name, original),
                None => {
                    let datatypes = self.datatypes()?;
                    if let Some(first) = datatypes.withtype.first() {
                        let what = "`withtype` in a signature";
                        self.require(self.allow.sig_withtype, what, "SigWithtype", first.name.span);
                    }
                    SpecKind::Datatype(datatypes)
                }
            },
            Kind::Exception => {
                let descs = self.separated(Kind::And, Self::constructor)?;
                self.check_distinct("exception", descs.iter().map(|desc| desc.name));
                SpecKind::Exception(descs)
            }
            Kind::Structure => {
                SpecKind::Structure(self.signature_binds("structure", Kind::Colon, "`:`")?)
            }
            Kind::Include => {
                let mut sigs = vec![self.sig_exp()?];
                while matches!(sigs[0].kind, SigExpKind::Name(_)) && self.at(Kind::Name) {
                    let name = self.take_ident();
                    sigs.push(SigExp { kind: SigExpKind::Name(name), span: name.span });
                }
                SpecKind::Include(sigs)
            }
            Kind::Sharing if self.eat(Kind::Type) => {
                SpecKind::SharingTypes(self.equated(Self::type_path)?)
            }
            Kind::Sharing => SpecKind::SharingStructures(self.equated(Self::structure_path)?),
            _ => return Err(self.misplaced(keyword)),
        };
        Ok(Some(Spec { kind, span: self.since(keyword.span) }))
    }

    fn val_descs(&mut self) -> Parsed<Vec<ValDesc>> {
        let descs = self.separated(Kind::And, |parser| {
            let name = parser.value_name("the name of a value")?;
            parser.check_bindable(name);
            if !parser.eat(Kind::Colon) {
                let help = "a signature gives the type of a value: `val name : type`";
                return Err(parser.expected_with_help("`:`", help));
            }
            Ok(ValDesc { name, ty: parser.ty()? })
        })?;
        self.check_distinct("value", descs.iter().map(|desc| desc.name));
        Ok(descs)
    }

    /// Descriptions that are all abstract, or all abbreviations, as the first one is.
    fn type_spec(&mut self, equality: bool) -> Parsed<SpecKind> {
        let (mut descs, mut binds) = (Vec::new(), Vec::new());
        let names = self.separated(Kind::And, |parser| {
            let (tyvars, name) = parser.type_head()?;
            if !equality && descs.is_empty() && (parser.at(Kind::Equals) || !binds.is_empty()) {
                parser.expect(Kind::Equals, "`=`")?;
                binds.push(TypeBind { tyvars, name, ty: parser.ty()? });
            } else {
                descs.push(TypeDesc { tyvars, name });
            }
            Ok(name)
        })?;
        self.check_distinct("type", names.into_iter());
        Ok(if binds.is_empty() {
            SpecKind::Type { equality, descs }
        } else {
            SpecKind::Abbreviation(binds)
        })
    }

    /// `a = b = …`
    fn equated(&mut self, path: fn(&mut Self) -> Parsed<Path>) -> Parsed<Vec<Path>> {
        let paths = self.separated(Kind::Equals, path)?;
        if paths.len() < 2 { Err(self.expected("`=`")) } else { Ok(paths) }
    }
}
