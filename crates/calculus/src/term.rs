//! Expressions (Figure 1), in an arena where each comes after its parts.

use std::ops::Index;

use cranelift_entity::{PrimaryMap, entity_impl};
use korma_syntax::{Span, Symbol};

use crate::types::{Kind, Type, Types};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Term(u32);
entity_impl!(Term, "term");

/// A variable or a type variable. Each has one binder.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(u32);
entity_impl!(Name, "name");

/// A variable with its type.
#[derive(Clone, Copy)]
pub struct Var {
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone, Copy)]
pub enum Binder {
    Term(Var),
    Type(Name),
}

#[derive(Clone, Copy)]
pub enum Arg {
    Term(Term),
    Type(Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Less,
    Equal,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Less => "<",
            Operator::Equal => "==",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Let {
    pub recursive: bool,
    pub var: Var,
    pub value: Term,
    pub body: Term,
}

#[derive(Clone, Copy)]
pub enum Node {
    Var(Var),
    Int(i64),
    Bool(bool),
    Lambda(Kind, Binder, Term),
    Apply(Term, Arg),
    Error(Type),
    Let(Let),
    If(Term, Term, Term),
    Binary(Operator, Term, Term),
    Seq(Term, Term),
    Tick(Term),
}

#[derive(Clone, Default)]
pub struct Arena {
    pub types: Types,
    pub names: PrimaryMap<Name, Symbol>,
    pub nodes: PrimaryMap<Term, (Node, Span)>,
    /// The types of the terms that have been checked, which are the earliest ones.
    pub checked: PrimaryMap<Term, Type>,
}

impl Index<Term> for Arena {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.nodes[term].0
    }
}

impl Arena {
    pub fn push(&mut self, node: Node, span: Span) -> Term {
        self.nodes.push((node, span))
    }

    pub fn span(&self, term: Term) -> Span {
        self.nodes[term].1
    }

    pub fn ty(&self, term: Term) -> Type {
        self.checked[term]
    }

    pub fn kind(&self, term: Term) -> Kind {
        self.types.kind(self.ty(term))
    }
}
