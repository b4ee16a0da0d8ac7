//! Types and their kinds (Figures 1 and 2).
//!
//! Types are interned, and a quantifier's variable is a de Bruijn index, so two types are the same
//! up to renaming just when their ids are equal.

use std::ops::Index;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::term::Name;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type(u32);
entity_impl!(Type, "type");

/// Also tells the two arrows, the two quantifiers and the two abstractions apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The types of the base language.
    V,
    /// Extensional types.
    E,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Form {
    Int,
    Bool,
    /// The variable of an enclosing type abstraction.
    Free(Name),
    /// The variable of the quantifier this many quantifiers further out.
    Bound(u32),
    Arrow(Kind, Type, Type),
    Forall(Kind, Type),
}

#[derive(Clone, Default)]
pub struct Types {
    forms: PrimaryMap<Type, Form>,
    ids: FxHashMap<Form, Type>,
    /// What the first quantifier of each form called its variable.
    hints: FxHashMap<Type, Name>,
}

impl Index<Type> for Types {
    type Output = Form;

    fn index(&self, ty: Type) -> &Form {
        &self.forms[ty]
    }
}

/// The replacement of one variable, given the number of quantifiers around a leaf.
type Leaf<'a> = &'a dyn Fn(Form, u32) -> Option<Form>;

impl Types {
    pub fn intern(&mut self, form: Form) -> Type {
        *self.ids.entry(form).or_insert_with(|| self.forms.push(form))
    }

    pub fn kind(&self, ty: Type) -> Kind {
        match self[ty] {
            Form::Int | Form::Bool | Form::Free(_) | Form::Bound(_) => Kind::V,
            Form::Arrow(kind, ..) | Form::Forall(kind, _) => kind,
        }
    }

    /// `forall var. body`.
    pub fn forall(&mut self, kind: Kind, var: Name, body: Type) -> Type {
        let bind = |form, depth| (form == Form::Free(var)).then_some(Form::Bound(depth));
        let body = self.replace(body, 0, &bind, &mut FxHashMap::default());
        let ty = self.intern(Form::Forall(kind, body));
        self.hints.entry(ty).or_insert(var);
        ty
    }

    /// The body of a quantifier, with `arg` for its variable.
    pub fn instantiate(&mut self, body: Type, arg: Type) -> Type {
        let arg = self[arg];
        let fill = |form, depth| (form == Form::Bound(depth)).then_some(arg);
        self.replace(body, 0, &fill, &mut FxHashMap::default())
    }

    /// A name for the variable of the quantified type `ty`.
    pub fn hint(&self, ty: Type) -> Name {
        self.hints[&ty]
    }

    fn replace(
        &mut self,
        ty: Type,
        depth: u32,
        leaf: Leaf,
        done: &mut FxHashMap<(Type, u32), Type>,
    ) -> Type {
        if let Some(&result) = done.get(&(ty, depth)) {
            return result;
        }
        let form = match self[ty] {
            Form::Arrow(kind, param, result) => {
                let param = self.replace(param, depth, leaf, done);
                Form::Arrow(kind, param, self.replace(result, depth, leaf, done))
            }
            Form::Forall(kind, body) => {
                Form::Forall(kind, self.replace(body, depth + 1, leaf, done))
            }
            form => leaf(form, depth).unwrap_or(form),
        };
        let result = self.intern(form);
        if let Some(&hint) = self.hints.get(&ty) {
            self.hints.entry(result).or_insert(hint);
        }
        done.insert((ty, depth), result);
        result
    }
}
