//! The core language (Definition, section 2 and appendix A).

use dashu_int::IBig;

use super::{Ident, Path};
use crate::{Label, Span, Symbol};

/// A special constant. Whether it fits its type is for the elaborator to say.
#[derive(Clone, Debug)]
pub enum Literal {
    Int(IBig),
    Word(IBig),
    /// In the notation of `str::parse`, so that it can be rounded once, to its own precision.
    Real(Box<str>),
    Char(u32),
    /// The code of each character. Text outside ASCII stands for its bytes in UTF-8.
    String(Box<[u32]>),
}

/// A field of a record expression, pattern or type. Punned fields come expanded.
#[derive(Clone, Debug)]
pub struct Field<T> {
    pub label: Label,
    pub label_span: Span,
    pub value: T,
}

#[derive(Clone, Debug)]
pub struct Exp {
    pub kind: ExpKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExpKind {
    Literal(Literal),
    /// A variable or a constructor.
    Path(Path),
    Record(Vec<Field<Exp>>),
    /// `#label`
    Selector(Label),
    /// `()`, or two components or more.
    Tuple(Vec<Exp>),
    List(Vec<Exp>),
    /// `#[a, b]` (Successor ML)
    Vector(Vec<Exp>),
    /// `(a; b)`, or the body of a `let`: two expressions or more.
    Sequence(Vec<Exp>),
    Let(Vec<Dec>, Box<Exp>),
    Apply(Box<Exp>, Box<Exp>),
    /// `left operator right`, which means `op operator (left, right)`.
    Infix(Box<Exp>, Ident, Box<Exp>),
    Typed(Box<Exp>, Box<Ty>),
    Andalso(Box<Exp>, Box<Exp>),
    Orelse(Box<Exp>, Box<Exp>),
    Handle(Box<Exp>, Vec<Rule>),
    Raise(Box<Exp>),
    If(Box<Exp>, Box<Exp>, Box<Exp>),
    While(Box<Exp>, Box<Exp>),
    Case(Box<Exp>, Vec<Rule>),
    Fn(Vec<Rule>),
    /// `_prim "name" : ty`, which the parser accepts in the Basis only.
    Prim(Ident, Box<Ty>),
    /// Accepted in the Basis, and under the annotation `allowFFI`.
    Import(Box<Import>),
}

/// `_import "symbol" attributes : ty;`
#[derive(Clone, Debug)]
pub struct Import {
    pub symbol: Ident,
    pub pure: bool,
    pub allocates: bool,
    pub ty: Ty,
}

/// `pat => body`
#[derive(Clone, Debug)]
pub struct Rule {
    pub pat: Pat,
    pub body: Exp,
}

#[derive(Clone, Debug)]
pub struct Pat {
    pub kind: PatKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatKind {
    Wild,
    Literal(Literal),
    /// A variable, or a constructor without an argument.
    Path(Path),
    /// Flexible if it ends with `...`.
    Record {
        fields: Vec<Field<Pat>>,
        flexible: bool,
    },
    /// `()`, or two components or more.
    Tuple(Vec<Pat>),
    List(Vec<Pat>),
    /// `#[a, b]` (Successor ML)
    Vector(Vec<Pat>),
    /// `a | b` (Successor ML): two alternatives or more.
    Or(Vec<Pat>),
    /// A constructor and its argument.
    Apply(Path, Box<Pat>),
    /// `left constructor right`
    Infix(Box<Pat>, Ident, Box<Pat>),
    Typed(Box<Pat>, Box<Ty>),
    /// `name : ty as pat`
    Layered {
        name: Ident,
        ty: Option<Box<Ty>>,
        pat: Box<Pat>,
    },
}

#[derive(Clone, Debug)]
pub struct Ty {
    pub kind: TyKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TyKind {
    /// The name includes its primes.
    Var(Symbol),
    Record(Vec<Field<Ty>>),
    /// Two components or more.
    Tuple(Vec<Ty>),
    /// `(args) tycon`
    Apply(Vec<Ty>, Path),
    Arrow(Box<Ty>, Box<Ty>),
}

#[derive(Clone, Debug)]
pub struct Dec {
    pub kind: DecKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum DecKind {
    /// `val tyvars plain and rec recursive`: every binding after the first `rec` is recursive.
    Val {
        tyvars: Vec<Ident>,
        plain: Vec<ValBind>,
        recursive: Vec<ValBind>,
    },
    Fun {
        tyvars: Vec<Ident>,
        functions: Vec<Function>,
    },
    Type(Vec<TypeBind>),
    Datatype(Datatypes),
    /// `datatype name = datatype original`
    Replicate(Ident, Path),
    /// `abstype datatypes with decs end`
    Abstype(Datatypes, Vec<Dec>),
    Exception(Vec<ExBind>),
    Local(Vec<Dec>, Vec<Dec>),
    Open(Vec<Path>),
    /// `do exp` (Successor ML), which means `val () = exp`.
    Do(Exp),
}

#[derive(Clone, Debug)]
pub struct ValBind {
    pub pat: Pat,
    pub exp: Exp,
}

/// A function by clauses.
#[derive(Clone, Debug)]
pub struct Function {
    /// As the first clause spells it.
    pub name: Ident,
    /// One or more.
    pub clauses: Vec<Clause>,
    pub span: Span,
}

/// `name params : result = body`. The operands of an infix name make one tuple.
#[derive(Clone, Debug)]
pub struct Clause {
    /// One or more.
    pub params: Vec<Pat>,
    pub result: Option<Ty>,
    pub body: Exp,
    pub span: Span,
}

/// `tyvars name = ty`
#[derive(Clone, Debug)]
pub struct TypeBind {
    pub tyvars: Vec<Ident>,
    pub name: Ident,
    pub ty: Ty,
}

/// `binds withtype abbreviations`
#[derive(Clone, Debug)]
pub struct Datatypes {
    pub binds: Vec<DataBind>,
    pub withtype: Vec<TypeBind>,
}

/// `tyvars name = constructors`
#[derive(Clone, Debug)]
pub struct DataBind {
    pub tyvars: Vec<Ident>,
    pub name: Ident,
    pub constructors: Vec<ConBind>,
}

/// `name of arg`
#[derive(Clone, Debug)]
pub struct ConBind {
    pub name: Ident,
    pub arg: Option<Ty>,
}

#[derive(Clone, Debug)]
pub enum ExBind {
    New(ConBind),
    /// `name = original`
    Alias(Ident, Path),
}
