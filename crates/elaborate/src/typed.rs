//! The typed tree: the program without modules or names, while its types are still being solved.

use cranelift_entity::entity_impl;
use korma_core::{ForeignData, Label, List, Origin, Prim, Span, Symbol};
use korma_syntax::ast::Literal;

use crate::env::Status;
use crate::types::{Scheme, Ty, TyName};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variable(u32);
entity_impl!(Variable);

pub struct VariableData {
    pub name: Symbol,
    pub scheme: Scheme,
    pub span: Span,
    pub origin: Origin,
}

/// A constructor of a datatype or of `exn`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Constructor(u32);
entity_impl!(Constructor);

pub struct ConstructorData {
    pub name: Symbol,
    pub owner: TyName,
    pub arg: Option<Ty>,
    pub span: Span,
    pub origin: Origin,
}

/// What a value identifier stands for.
#[derive(Clone, Copy)]
pub enum Target {
    Variable(Variable),
    Constructor(Constructor),
    Prim(Prim),
    Import(ForeignData),
    Selector(Label),
    /// Nothing: it is only specified, or has an error.
    Absent,
}

pub struct Exp<'a> {
    pub kind: ExpKind<'a>,
    pub ty: Ty,
    pub span: Span,
}

pub enum ExpKind<'a> {
    Literal(&'a Literal),
    /// With the target's type arguments, which a recursive use leaves out.
    Value(Target, Status, Box<[Ty]>),
    Record(Vec<(Label, Exp<'a>)>),
    List(Vec<Exp<'a>>),
    Vector(Vec<Exp<'a>>),
    Sequence(Vec<Exp<'a>>),
    Let(Vec<Dec<'a>>, Box<Exp<'a>>),
    Apply(Box<[Exp<'a>; 2]>),
    If(Box<[Exp<'a>; 3]>),
    While(Box<[Exp<'a>; 2]>),
    Raise(Box<Exp<'a>>),
    Handle(Box<Exp<'a>>, Vec<Rule<'a>>),
    Case(Box<Exp<'a>>, Vec<Rule<'a>>),
    /// Curried, with a parameter for each pattern of a rule.
    Fn(Vec<Rule<'a>>),
}

impl<'a> ExpKind<'a> {
    /// What stands for an expression that has an error.
    pub fn error() -> ExpKind<'a> {
        ExpKind::Value(Target::Absent, Status::Variable, Box::default())
    }
}

impl<'a> Exp<'a> {
    /// Section 4.7.
    pub fn is_nonexpansive(&self) -> bool {
        match &self.kind {
            ExpKind::Literal(_) | ExpKind::Value(..) | ExpKind::Fn(_) => true,
            ExpKind::Record(fields) => fields.iter().all(|field| field.1.is_nonexpansive()),
            ExpKind::List(elements) => elements.iter().all(Exp::is_nonexpansive),
            ExpKind::Apply(pair) => {
                let constructs = matches!(
                    pair[0].kind,
                    ExpKind::Value(target, Status::Constructor | Status::Exception, _)
                        if !matches!(target, Target::Prim(Prim::Ref))
                );
                constructs && pair[1].is_nonexpansive()
            }
            _ => false,
        }
    }

    /// Visits every use of a variable.
    pub fn for_each_use(&self, visit: &mut impl FnMut(Variable)) {
        let (exps, rules): (&[Exp], &[Rule]) = match &self.kind {
            ExpKind::Value(Target::Variable(variable), ..) => return visit(*variable),
            ExpKind::Literal(_) | ExpKind::Value(..) => return,
            ExpKind::Record(fields) => {
                return fields.iter().for_each(|field| field.1.for_each_use(visit));
            }
            ExpKind::List(exps) | ExpKind::Vector(exps) | ExpKind::Sequence(exps) => (exps, &[]),
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| dec.for_each_use(visit));
                (std::slice::from_ref(body), &[])
            }
            ExpKind::Apply(exps) | ExpKind::While(exps) => (&exps[..], &[]),
            ExpKind::If(exps) => (&exps[..], &[]),
            ExpKind::Raise(exp) => (std::slice::from_ref(exp), &[]),
            ExpKind::Handle(exp, rules) | ExpKind::Case(exp, rules) => {
                (std::slice::from_ref(exp), rules)
            }
            ExpKind::Fn(rules) => (&[], rules),
        };
        let bodies = rules.iter().map(|rule| &rule.body);
        exps.iter().chain(bodies).for_each(|exp| exp.for_each_use(visit));
    }
}

pub struct Rule<'a> {
    pub pats: Vec<Pat<'a>>,
    pub body: Exp<'a>,
}

pub struct Pat<'a> {
    pub kind: PatKind<'a>,
    pub ty: Ty,
    pub span: Span,
}

pub enum PatKind<'a> {
    Wild,
    Variable(Variable, Option<Box<Pat<'a>>>),
    Literal(&'a Literal),
    /// Sorted by label. A flexible pattern leaves fields out.
    Record(Vec<(Label, Pat<'a>)>),
    Constructor(Constructor, Option<Box<Pat<'a>>>),
    Ref(Box<Pat<'a>>),
    Vector(Vec<Pat<'a>>),
    /// Every alternative binds the same variables.
    Or(Vec<Pat<'a>>),
}

impl<'a> Pat<'a> {
    pub fn children(&self) -> impl Iterator<Item = &Pat<'a>> {
        let (pats, fields): (&[Pat], &[(Label, Pat)]) = match &self.kind {
            PatKind::Variable(_, Some(pat))
            | PatKind::Constructor(_, Some(pat))
            | PatKind::Ref(pat) => (std::slice::from_ref(pat), &[]),
            PatKind::Record(fields) => (&[], fields),
            PatKind::Vector(pats) | PatKind::Or(pats) => (pats, &[]),
            _ => (&[], &[]),
        };
        pats.iter().chain(fields.iter().map(|field| &field.1))
    }

    /// Whether it has a vector pattern or an or-pattern, which Core lacks.
    pub fn is_extended(&self) -> bool {
        matches!(self.kind, PatKind::Vector(_) | PatKind::Or(_))
            || self.children().any(Pat::is_extended)
    }

    /// The variables that it binds, oldest first.
    pub fn variables(&self) -> Vec<Variable> {
        let mut variables = Vec::new();
        self.walk(&mut |pat| {
            if let PatKind::Variable(variable, _) = pat.kind {
                variables.push(variable);
            }
        });
        variables.sort_by_key(|variable| variable.0);
        variables.dedup();
        variables
    }

    /// Visits this pattern and every one inside it.
    pub fn walk<'p>(&'p self, visit: &mut impl FnMut(&'p Pat<'a>)) {
        visit(self);
        self.children().for_each(|child| child.walk(visit));
    }
}

pub enum Dec<'a> {
    Val { params: List<Ty>, pat: Pat<'a>, exp: Exp<'a> },
    Fun { params: List<Ty>, functions: Vec<(Variable, Exp<'a>)> },
    Exception(Constructor),
}

impl Dec<'_> {
    pub fn for_each_use(&self, visit: &mut impl FnMut(Variable)) {
        match self {
            Dec::Val { exp, .. } => exp.for_each_use(visit),
            Dec::Fun { functions, .. } => functions.iter().for_each(|f| f.1.for_each_use(visit)),
            Dec::Exception(_) => {}
        }
    }
}

/// All of a program that is to be lowered.
#[derive(Default)]
pub struct Roots<'a> {
    pub decs: Vec<Dec<'a>>,
    /// A function from `exn`.
    pub uncaught: Option<Exp<'a>>,
    pub exports: Vec<Variable>,
}
