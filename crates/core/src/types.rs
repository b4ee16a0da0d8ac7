//! Types, interned so that equal ids mean equal types.

use std::ops::Index;

use cranelift_entity::{PrimaryMap, entity_impl};
use korma_syntax::Label;
use rustc_hash::FxHashMap;

use crate::{List, TyCon};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(u32);
entity_impl!(Type, "type");

/// A type variable, bound by one declaration or one datatype.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TyVar(u32);
entity_impl!(TyVar, "'t");

#[derive(Clone, Copy, Debug)]
pub struct TyVarData {
    /// It stands for equality types only.
    pub equality: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Var(TyVar),
    App(TyCon, List<Type>),
    /// Sorted by label. Tuples and `unit` are records.
    Record(List<(Label, Type)>),
    /// One parameter or more. Several parameters differ from one tuple, though both print alike.
    Arrow(List<Type>, Type),
}

impl TypeKind {
    /// The types directly inside this one, from left to right.
    pub fn children(&self) -> impl Iterator<Item = Type> + '_ {
        let (types, fields, result): (&[Type], &[(Label, Type)], Option<Type>) = match self {
            TypeKind::Var(_) => (&[], &[], None),
            TypeKind::App(_, args) => (args, &[], None),
            TypeKind::Record(fields) => (&[], fields, None),
            TypeKind::Arrow(params, result) => (params, &[], Some(*result)),
        };
        types.iter().copied().chain(fields.iter().map(|field| field.1)).chain(result)
    }

    /// The same constructor around other children.
    pub fn map(&self, mut f: impl FnMut(Type) -> Type) -> TypeKind {
        match self {
            TypeKind::Var(var) => TypeKind::Var(*var),
            TypeKind::App(tycon, args) => {
                TypeKind::App(*tycon, args.iter().map(|&t| f(t)).collect())
            }
            TypeKind::Record(fields) => {
                TypeKind::Record(fields.iter().map(|&(label, t)| (label, f(t))).collect())
            }
            TypeKind::Arrow(params, result) => {
                TypeKind::Arrow(params.iter().map(|&t| f(t)).collect(), f(*result))
            }
        }
    }
}

#[derive(Clone)]
struct Entry {
    kind: TypeKind,
    has_vars: bool,
    has_arrow: bool,
}

/// Every type of a program. Types share their parts, so a walk over one must memoize.
#[derive(Clone, Default)]
pub struct Types {
    entries: PrimaryMap<Type, Entry>,
    ids: FxHashMap<TypeKind, Type>,
}

impl Index<Type> for Types {
    type Output = TypeKind;

    fn index(&self, ty: Type) -> &TypeKind {
        &self.entries[ty].kind
    }
}

impl Types {
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&ty) = self.ids.get(&kind) {
            return ty;
        }
        let has_vars =
            matches!(kind, TypeKind::Var(_)) || kind.children().any(|t| self.has_vars(t));
        let has_arrow =
            matches!(kind, TypeKind::Arrow(..)) || kind.children().any(|t| self.has_arrow(t));
        let ty = self.entries.push(Entry { kind: kind.clone(), has_vars, has_arrow });
        self.ids.insert(kind, ty);
        ty
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn var(&mut self, var: TyVar) -> Type {
        self.intern(TypeKind::Var(var))
    }

    pub fn app(&mut self, tycon: TyCon, args: impl Into<List<Type>>) -> Type {
        self.intern(TypeKind::App(tycon, args.into()))
    }

    pub fn arrow(&mut self, params: impl Into<List<Type>>, result: Type) -> Type {
        self.intern(TypeKind::Arrow(params.into(), result))
    }

    /// The record type with these fields, given in any order.
    pub fn record(&mut self, mut fields: Vec<(Label, Type)>) -> Type {
        fields.sort_by_key(|field| field.0);
        self.intern(TypeKind::Record(fields.into()))
    }

    pub fn tuple(&mut self, components: &[Type]) -> Type {
        let fields = components.iter().enumerate().map(|(i, &ty)| (Label::position(i), ty));
        self.intern(TypeKind::Record(fields.collect()))
    }

    /// Whether a type variable occurs in `ty`.
    pub fn has_vars(&self, ty: Type) -> bool {
        self.entries[ty].has_vars
    }

    /// Whether an arrow is written in `ty`. It does not look into the constructors of datatypes.
    pub fn has_arrow(&self, ty: Type) -> bool {
        self.entries[ty].has_arrow
    }

    /// The position and type of a field of a record type.
    pub fn field(&self, record: Type, label: Label) -> Option<(usize, Type)> {
        let TypeKind::Record(fields) = &self[record] else { return None };
        let index = fields.binary_search_by(|field| field.0.cmp(&label)).ok()?;
        Some((index, fields[index].1))
    }

    /// `ty` with each of `vars` replaced by the type at its place in `args`.
    pub fn instantiate(&mut self, ty: Type, vars: &[TyVar], args: &[Type]) -> Type {
        if vars.is_empty() || !self.has_vars(ty) {
            return ty;
        }
        Substitution::new(self, vars, args).apply(self, ty)
    }
}

/// A simultaneous replacement of type variables, which remembers the types that it has met.
#[derive(Clone, Default)]
pub struct Substitution {
    results: FxHashMap<Type, Type>,
}

impl Substitution {
    pub fn new(types: &mut Types, vars: &[TyVar], args: &[Type]) -> Substitution {
        let results = vars.iter().zip(args).map(|(&var, &arg)| (types.var(var), arg)).collect();
        Substitution { results }
    }

    /// Adds `var`, which must not be in any type that the substitution has met.
    pub fn bind(&mut self, types: &mut Types, var: TyVar, arg: Type) {
        self.results.insert(types.var(var), arg);
    }

    pub fn apply(&mut self, types: &mut Types, ty: Type) -> Type {
        if !types.has_vars(ty) {
            return ty;
        }
        if let Some(&result) = self.results.get(&ty) {
            return result;
        }
        let kind = types[ty].clone().map(|child| self.apply(types, child));
        let result = types.intern(kind);
        self.results.insert(ty, result);
        result
    }
}
