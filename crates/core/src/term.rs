//! Expressions, patterns and declarations.

use std::rc::Rc;

use cranelift_entity::entity_impl;
use dashu_int::IBig;
use korma_syntax::Span;

use crate::{Con, Label, List, Prim, TyVar, Type, Var};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Exp(u32);
entity_impl!(Exp, "exp");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pat(u32);
entity_impl!(Pat, "pat");

/// A literal. The type of the node that holds it gives its width.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Const {
    /// An integer, a word or the code of a character, within the range of its type.
    Int(Rc<IBig>),
    /// The bits of an `f64`, which for a 32-bit real holds the rounded value.
    Real(u64),
    /// The characters; a wide one takes four bytes, little-endian.
    String(List<u8>),
}

impl Const {
    pub fn int(value: impl Into<IBig>) -> Const {
        Const::Int(Rc::new(value.into()))
    }
}

#[derive(Clone, Debug)]
pub struct ExpData {
    pub kind: ExpKind,
    pub ty: Type,
    pub span: Span,
}

/// Operands are evaluated from left to right, an operator before its operands.
#[derive(Clone, Debug)]
pub enum ExpKind {
    Const(Const),
    /// A variable, with a type for each of its type variables. Inside its own `Dec::Fun`, those
    /// are the declaration's type variables themselves.
    Var(Var, List<Type>),
    /// The fields in the order of their evaluation.
    Record(List<(Label, Exp)>),
    Select(Label, Exp),
    /// A constructor of a datatype or of `exn`, with its argument if it takes one. As a function
    /// value, a constructor is written `fn x => C x`; so are selectors and primitives.
    Con(Con, Option<Exp>),
    /// `[a, b, c]`, kept flat so that a long list is not a deep term.
    List(List<Exp>),
    Prim(Prim, List<Exp>),
    /// One parameter or more. A function by clauses is a `Fn` for each parameter around a `Case`.
    Fn(List<Var>, Exp),
    /// As many operands as the operator's arrow has parameters.
    Apply(Exp, List<Exp>),
    Let(List<Dec>, Exp),
    If(Exp, Exp, Exp),
    /// Each rule has a pattern for each subject. Raises `Match` if no rule applies.
    Case(List<Exp>, List<Rule>),
    Raise(Exp),
    /// Each rule has one pattern. The exception passes on if no rule applies.
    Handle(Exp, List<Rule>),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub pats: List<Pat>,
    pub body: Exp,
}

#[derive(Clone, Debug)]
pub struct PatData {
    pub kind: PatKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatKind {
    Wild,
    /// `x`, or `x as pat`.
    Var(Var, Option<Pat>),
    Const(Const),
    /// A pattern for every field, in the order of the type's labels.
    Record(List<Pat>),
    /// Two different constructors of `exn` never match the same exception: `exception A = B` makes
    /// no new one.
    Con(Con, Option<Pat>),
    /// `ref pat`, which reads the reference when it is matched.
    Ref(Pat),
}

/// Every variable that a declaration binds has exactly the declaration's type variables, even
/// those that its own type does not mention.
#[derive(Clone, Debug)]
pub enum Dec {
    /// Raises `Bind` if the pattern does not match. With type variables, `exp` is a value.
    Val { tyvars: List<TyVar>, pat: Pat, exp: Exp },
    /// Functions that may call each other.
    Fun { tyvars: List<TyVar>, bindings: List<Binding> },
    /// Makes a new exception each time that it is evaluated. The constructor is in scope as a
    /// variable would be, and its argument may mention the type variables in scope.
    Exception(Con),
}

/// A named function.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub var: Var,
    /// Always an `ExpKind::Fn`.
    pub lambda: Exp,
}
