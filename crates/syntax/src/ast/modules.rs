//! The module language (Definition, section 3 and appendix A).

use super::{ConBind, Datatypes, Dec, Exp, Ident, Path, Ty, TypeBind};
use crate::Span;

#[derive(Clone, Debug)]
pub struct StrExp {
    pub kind: StrExpKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StrExpKind {
    Struct(Vec<StrDec>),
    Path(Path),
    Constrained(Box<StrExp>, Box<Constraint>),
    /// A functor and its argument. `F (decs)` comes as `F (struct decs end)`.
    Apply(Ident, Box<StrExp>),
    Let(Vec<StrDec>, Box<StrExp>),
}

/// `: sig`, or `:> sig` if it is opaque.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub opaque: bool,
    pub sig: SigExp,
}

#[derive(Clone, Debug)]
pub enum StrDec {
    Core(Dec),
    Structure(Vec<StrBind>),
    /// Holds a structure declaration somewhere; any other `local` is a `Core` one.
    Local(Vec<StrDec>, Vec<StrDec>),
}

/// `name = body`. `name : sig = body` comes as `name = body : sig`.
#[derive(Clone, Debug)]
pub struct StrBind {
    pub name: Ident,
    pub body: StrExp,
}

#[derive(Clone, Debug)]
pub struct SigExp {
    pub kind: SigExpKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum SigExpKind {
    Sig(Vec<Spec>),
    Name(Ident),
    /// `sig where type a and type b`, to be applied from left to right.
    Where(Box<SigExp>, Vec<WhereType>),
}

/// `type tyvars path = ty`
#[derive(Clone, Debug)]
pub struct WhereType {
    pub tyvars: Vec<Ident>,
    pub path: Path,
    pub ty: Ty,
}

/// `name = sig` in a signature declaration, or `name : sig` in a structure specification.
#[derive(Clone, Debug)]
pub struct SigBind {
    pub name: Ident,
    pub sig: SigExp,
}

#[derive(Clone, Debug)]
pub struct Spec {
    pub kind: SpecKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum SpecKind {
    Val(Vec<ValDesc>),
    /// `type descs`, or `eqtype descs`.
    Type {
        equality: bool,
        descs: Vec<TypeDesc>,
    },
    /// `type t = ty and u = ty`
    Abbreviation(Vec<TypeBind>),
    /// `withtype` here is Successor ML.
    Datatype(Datatypes),
    /// `datatype name = datatype original`
    Replicate(Ident, Path),
    Exception(Vec<ConBind>),
    Structure(Vec<SigBind>),
    /// One signature, or several by name.
    Include(Vec<SigExp>),
    /// `sharing type a = b`. It constrains the specifications before it in its list.
    SharingTypes(Vec<Path>),
    /// `sharing A = B`
    SharingStructures(Vec<Path>),
}

/// `name : ty`
#[derive(Clone, Debug)]
pub struct ValDesc {
    pub name: Ident,
    pub ty: Ty,
}

/// `tyvars name`
#[derive(Clone, Debug)]
pub struct TypeDesc {
    pub tyvars: Vec<Ident>,
    pub name: Ident,
}

/// `name (param : sig) = body`. A constraint on the result comes as part of the body.
#[derive(Clone, Debug)]
pub struct FunctorBind {
    pub name: Ident,
    /// Absent in `name (specs)`, where the body sees the parameter opened.
    pub param: Option<Ident>,
    pub sig: SigExp,
    pub body: StrExp,
}

#[derive(Clone, Debug)]
pub enum TopDec {
    Str(StrDec),
    Signature(Vec<SigBind>),
    Functor(Vec<FunctorBind>),
    /// `exp;`, which means `val it = exp`.
    Exp(Exp),
}
