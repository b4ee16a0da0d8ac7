//! The types that programs are generated at.

use std::fmt;

use super::data::constructed;
use super::numbers::Number;
use super::{Generator, Options};

#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    /// Its values stay small, since compilers differ in its width.
    Int,
    Bool,
    Char,
    String,
    Exn,
    /// With the name of its structure.
    Real(&'static str),
    Number(Number),
    /// `unit` has no components.
    Tuple(Vec<Ty>),
    /// With the first few of [`LABELS`].
    Record(Vec<Ty>),
    Of(Container, Box<Ty>),
    Fun(Box<Ty>, Box<Ty>),
    Data(Data, Box<Ty>),
    /// A type variable or a functor's abstract type.
    Opaque(String),
}

pub const REAL: Ty = Ty::Real("Real");
pub const UNIT: Ty = Ty::Tuple(Vec::new());

/// Not in alphabetical order, so that the order of evaluation differs from that of the fields.
pub const LABELS: [&str; 4] = ["p", "b", "q", "a"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    List,
    Option,
    Ref,
    /// Never empty; nor is a vector.
    Array,
    Vector,
}

/// The datatype `tN`, which has one parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Data {
    pub index: usize,
    /// It holds no function, and no constructor recurs twice.
    pub is_plain: bool,
}

/// The name of the parameter of every datatype.
pub const PARAMETER: &str = "'t";

pub type Substitution = Vec<(String, Ty)>;

impl Ty {
    pub fn fun(param: Ty, result: Ty) -> Ty {
        Ty::Fun(param.into(), result.into())
    }

    pub fn of(container: Container, element: Ty) -> Ty {
        Ty::Of(container, element.into())
    }

    pub fn reals(options: Options) -> &'static [Ty] {
        if options.portable { &[REAL] } else { &[REAL, Ty::Real("Real32")] }
    }

    /// The structure that has the operations of a base type.
    pub fn structure(&self) -> String {
        match self {
            Ty::Real(name) => name.to_string(),
            Ty::Number(number) => number.to_string(),
            _ => format!("{self:?}"),
        }
    }

    fn parts(&self) -> Vec<&Ty> {
        match self {
            Ty::Tuple(parts) | Ty::Record(parts) => parts.iter().collect(),
            Ty::Of(_, part) | Ty::Data(_, part) => vec![part],
            Ty::Fun(param, result) => vec![param, result],
            _ => Vec::new(),
        }
    }

    fn map(&self, f: &impl Fn(&Ty) -> Ty) -> Ty {
        match self {
            Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(f).collect()),
            Ty::Record(parts) => Ty::Record(parts.iter().map(f).collect()),
            Ty::Of(container, part) => Ty::of(*container, f(part)),
            Ty::Data(data, part) => Ty::Data(*data, f(part).into()),
            Ty::Fun(param, result) => Ty::fun(f(param), f(result)),
            _ => self.clone(),
        }
    }

    pub fn any(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    /// Whether no value of this type holds a function, or a tree that doubles at each step.
    pub fn is_plain(&self) -> bool {
        !self.any(&|ty| {
            matches!(ty, Ty::Fun(..) | Ty::Exn | Ty::Opaque(_))
                || matches!(ty, Ty::Data(data, _) if !data.is_plain)
        })
    }

    pub fn substitute(&self, substitution: &Substitution) -> Ty {
        match substitution.iter().find(|(name, _)| matches!(self, Ty::Opaque(n) if n == name)) {
            Some((_, ty)) => ty.clone(),
            None => self.map(&|part| part.substitute(substitution)),
        }
    }

    /// Extends `found` so that it turns this type into `target`, by choosing types for `vars`.
    pub fn matches(&self, target: &Ty, vars: &[String], found: &mut Substitution) -> bool {
        if let Ty::Opaque(name) = self
            && vars.contains(name)
        {
            if let Some((_, earlier)) = found.iter().find(|entry| entry.0 == *name) {
                return earlier == target;
            }
            found.push((name.clone(), target.clone()));
            return true;
        }
        self.map(&|_| UNIT) == target.map(&|_| UNIT)
            && self.parts().into_iter().zip(target.parts()).all(|(a, b)| a.matches(b, vars, found))
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ty::Int | Ty::Bool | Ty::Char | Ty::String | Ty::Exn | Ty::Real("Real") => {
                f.write_str(&self.structure().to_lowercase())
            }
            Ty::Real(name) => write!(f, "{name}.real"),
            Ty::Number(n) => write!(f, "{n}.{}", if n.is_word { "word" } else { "int" }),
            Ty::Tuple(parts) if parts.is_empty() => f.write_str("unit"),
            Ty::Tuple(parts) => {
                write!(f, "({})", parts.iter().map(Ty::to_string).collect::<Vec<_>>().join(" * "))
            }
            Ty::Record(parts) => f.write_str(&record(":", parts.iter().map(Ty::to_string))),
            Ty::Of(container, part) => {
                write!(f, "{part} {}", format!("{container:?}").to_lowercase())
            }
            Ty::Fun(param, result) => write!(f, "({param} -> {result})"),
            Ty::Data(data, part) => write!(f, "{part} t{}", data.index),
            Ty::Opaque(name) => f.write_str(name),
        }
    }
}

pub fn tuple(parts: impl IntoIterator<Item = String>) -> String {
    format!("({})", parts.into_iter().collect::<Vec<_>>().join(", "))
}

pub fn record(separator: &str, fields: impl IntoIterator<Item = String>) -> String {
    let fields =
        LABELS.iter().zip(fields).map(|(label, field)| format!("{label} {separator} {field}"));
    format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
}

impl Generator {
    /// Few types are frequent, so that the variables in scope often fit.
    pub fn ty(&mut self, depth: usize) -> Ty {
        if depth > 0 && !self.favourites.is_empty() && self.chance(15 * depth) {
            return self.pick(&self.favourites.clone());
        }
        if depth == 0 || self.chance(40) {
            return match self.chance(15) && !self.scope.opaque.is_empty() {
                true => Ty::Opaque(self.pick(&self.scope.opaque.clone()).0),
                false if self.chance(4) => Ty::Exn,
                false => self.base_ty(),
            };
        }
        let part = |this: &mut Self| this.ty(depth - 1);
        match self.below(20) {
            0..5 => Ty::fun(part(self), part(self)),
            5..8 => Ty::fun(part(self), Ty::fun(self.ty(0), self.ty(0))),
            8..11 => Ty::Tuple(self.some(2, 3, part)),
            11 => Ty::Record(self.some(1, 4, part)),
            12..15 if !self.datatypes.is_empty() => {
                let index = self.below(self.datatypes.len());
                Ty::Data(self.datatypes[index].data, part(self).into())
            }
            _ => Ty::of(self.container(), part(self)),
        }
    }

    pub fn plain_ty(&mut self, depth: usize) -> Ty {
        std::iter::repeat_with(|| self.ty(depth)).take(9).find(Ty::is_plain).unwrap_or(Ty::Int)
    }

    pub fn base_ty(&mut self) -> Ty {
        match self.below(20) {
            0..11 => Ty::Int,
            11..14 => Ty::Number(self.number()),
            14..16 => self.pick(Ty::reals(self.options)),
            _ => self.pick(&[Ty::Bool, Ty::Char, Ty::String, Ty::String, UNIT]),
        }
    }

    /// A type that may fit in a word beside others.
    pub fn narrow_ty(&mut self) -> Ty {
        let number = Ty::Number(self.number());
        self.pick(&[Ty::Bool, Ty::Char, number.clone(), number])
    }

    pub fn container(&mut self) -> Container {
        use Container::{Array, List, Option, Ref, Vector};
        self.pick(&[List, List, List, Option, Option, Ref, Ref, Array, Vector])
    }

    /// The parts of a tuple that is too large for registers.
    pub fn wide_tuple(&mut self) -> Vec<Ty> {
        let usual = self.pick(&[Ty::Int, Ty::Int, REAL, Ty::String]);
        self.some(5, 12, |this| if this.chance(75) { usual.clone() } else { this.plain_ty(1) })
    }

    pub fn favourite(&mut self) -> Ty {
        match self.datatypes.last().map(|datatype| datatype.data) {
            Some(data) if self.chance(75) => Ty::Data(data, self.base_ty().into()),
            _ if self.chance(15) => Ty::Tuple(self.some(5, 6, Self::base_ty)),
            _ if self.chance(40) => Ty::of(self.container(), self.ty(1)),
            _ => self.ty(1),
        }
    }

    /// The simplest expression of type `ty`.
    pub fn simplest(&self, ty: &Ty) -> String {
        match ty {
            Ty::Int => "0".into(),
            Ty::Bool => "false".into(),
            Ty::Char => "#\"a\"".into(),
            Ty::String => "\"\"".into(),
            Ty::Exn => "Div".into(),
            Ty::Real(_) => format!("(0.0 : {ty})"),
            Ty::Number(number) => number.literal(0),
            Ty::Tuple(parts) => tuple(parts.iter().map(|part| self.simplest(part))),
            Ty::Record(parts) => record("=", parts.iter().map(|part| self.simplest(part))),
            Ty::Of(Container::List, _) => format!("([] : {ty})"),
            Ty::Of(Container::Option, _) => format!("(NONE : {ty})"),
            Ty::Of(Container::Ref, part) => format!("(ref {})", self.simplest(part)),
            Ty::Of(container, part) => {
                format!("({container:?}.fromList [{}])", self.simplest(part))
            }
            Ty::Fun(param, result) => format!("(fn _ : {param} => {})", self.simplest(result)),
            Ty::Data(data, element) => {
                let arg = self.constructor_args(*data, element).swap_remove(0);
                format!("({} : {ty})", constructed(*data, 0, arg.map(|arg| self.simplest(&arg))))
            }
            Ty::Opaque(name) => {
                let witness = self.scope.opaque.iter().find(|entry| entry.0 == *name);
                witness.expect("an opaque type in scope has a value").1.clone()
            }
        }
    }
}
