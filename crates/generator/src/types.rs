//! The types that programs are generated at.

use std::fmt;

use crate::Generator;

#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    /// Its values stay small, since compilers differ in its width.
    Int,
    Bool,
    Char,
    String,
    Real,
    Number(Number),
    /// `unit` has no components.
    Tuple(Vec<Ty>),
    /// With the first few of [`LABELS`].
    Record(Vec<Ty>),
    Of(Container, Box<Ty>),
    Fun(Box<Ty>, Box<Ty>),
    /// The datatype `tN`, which has one parameter.
    Data(usize, Box<Ty>),
    /// A type variable or a functor's abstract type.
    Opaque(String),
}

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

/// A type of integers or words that is used up to its extremes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub structure: &'static str,
    pub is_word: bool,
    pub bits: u32,
}

const fn number(structure: &'static str, is_word: bool, bits: u32) -> Number {
    Number { structure, is_word, bits }
}

/// The literals of `IntInf` go up to the width given here.
const PORTABLE_NUMBERS: [Number; 5] = [
    number("Int32", false, 32),
    number("IntInf", false, 100),
    number("Word8", true, 8),
    number("Word32", true, 32),
    number("Word64", true, 64),
];

const OTHER_NUMBERS: [Number; 4] = [
    number("Int8", false, 8),
    number("Int16", false, 16),
    number("Int64", false, 64),
    number("Word16", true, 16),
];

/// The name of the parameter of every datatype.
pub const PARAMETER: &str = "'t";

/// The constructors of `tN` are `CN_0`, which takes no argument, and `CN_1` and so on.
#[derive(Clone)]
pub struct Datatype {
    pub args: Vec<Ty>,
}

pub type Substitution = Vec<(String, Ty)>;

impl Ty {
    pub fn fun(param: Ty, result: Ty) -> Ty {
        Ty::Fun(param.into(), result.into())
    }

    pub fn of(container: Container, element: Ty) -> Ty {
        Ty::Of(container, element.into())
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
            Ty::Data(index, part) => Ty::Data(*index, f(part).into()),
            Ty::Fun(param, result) => Ty::fun(f(param), f(result)),
            _ => self.clone(),
        }
    }

    pub fn any(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    /// Whether a value of this type could hold a function.
    pub fn may_hold_code(&self) -> bool {
        self.any(&|ty| matches!(ty, Ty::Fun(..) | Ty::Data(..) | Ty::Opaque(_)))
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
            Ty::Int | Ty::Bool | Ty::Char | Ty::String | Ty::Real => {
                f.write_str(&format!("{self:?}").to_lowercase())
            }
            Ty::Number(n) => {
                write!(f, "{}.{}", n.structure, if n.is_word { "word" } else { "int" })
            }
            Ty::Tuple(parts) if parts.is_empty() => f.write_str("unit"),
            Ty::Tuple(parts) => {
                write!(f, "({})", parts.iter().map(Ty::to_string).collect::<Vec<_>>().join(" * "))
            }
            Ty::Record(parts) => f.write_str(&record(":", parts.iter().map(Ty::to_string))),
            Ty::Of(container, part) => {
                write!(f, "{part} {}", format!("{container:?}").to_lowercase())
            }
            Ty::Fun(param, result) => write!(f, "({param} -> {result})"),
            Ty::Data(index, part) => write!(f, "{part} t{index}"),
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
    pub fn number(&mut self) -> Number {
        match self.options.portable || self.chance(50) {
            true => self.pick(&PORTABLE_NUMBERS),
            false => self.pick(&OTHER_NUMBERS),
        }
    }

    /// Few types are frequent, so that the variables in scope often fit.
    pub fn ty(&mut self, depth: usize) -> Ty {
        if depth == 0 || self.chance(40) {
            return match self.below(20) {
                0..3 if !self.scope.opaque.is_empty() => {
                    let (name, _) = self.pick(&self.scope.opaque.clone());
                    Ty::Opaque(name)
                }
                0..12 => Ty::Int,
                12..15 => Ty::Number(self.number()),
                _ => self.pick(&[Ty::Bool, Ty::Char, Ty::String, Ty::Real, UNIT]),
            };
        }
        let part = |this: &mut Self| this.ty(depth - 1);
        match self.below(20) {
            0..5 => Ty::fun(part(self), part(self)),
            5..8 => Ty::fun(part(self), Ty::fun(self.ty(0), self.ty(0))),
            8..11 => Ty::Tuple(self.some(2, 3, part)),
            11 => Ty::Record(self.some(1, 4, part)),
            12..15 if !self.datatypes.is_empty() => {
                Ty::Data(self.below(self.datatypes.len()), part(self).into())
            }
            _ => {
                use Container::{Array, List, Option, Ref, Vector};
                Ty::of(
                    self.pick(&[List, List, List, Option, Option, Ref, Ref, Array, Vector]),
                    part(self),
                )
            }
        }
    }

    /// The arguments of the constructors of `element tN`, but for the first.
    pub fn constructor_args(&self, index: usize, element: &Ty) -> Vec<Ty> {
        let substitution = vec![(PARAMETER.to_string(), element.clone())];
        self.datatypes[index].args.iter().map(|arg| arg.substitute(&substitution)).collect()
    }

    /// The simplest expression of type `ty`.
    pub fn simplest(&self, ty: &Ty) -> String {
        match ty {
            Ty::Int => "0".into(),
            Ty::Bool => "false".into(),
            Ty::Char => "#\"a\"".into(),
            Ty::String => "\"\"".into(),
            Ty::Real => "0.0".into(),
            Ty::Number(number) => format!("({} : {ty})", if number.is_word { "0w0" } else { "0" }),
            Ty::Tuple(parts) => tuple(parts.iter().map(|part| self.simplest(part))),
            Ty::Record(parts) => record("=", parts.iter().map(|part| self.simplest(part))),
            Ty::Of(Container::List, _) => format!("([] : {ty})"),
            Ty::Of(Container::Option, _) => format!("(NONE : {ty})"),
            Ty::Of(Container::Ref, part) => format!("(ref {})", self.simplest(part)),
            Ty::Of(container, part) => {
                format!("({container:?}.fromList [{}])", self.simplest(part))
            }
            Ty::Fun(param, result) => format!("(fn _ : {param} => {})", self.simplest(result)),
            Ty::Data(index, _) => format!("(C{index}_0 : {ty})"),
            Ty::Opaque(name) => {
                let witness = self.scope.opaque.iter().find(|entry| entry.0 == *name);
                witness.expect("an opaque type in scope has a value").1.clone()
            }
        }
    }
}
