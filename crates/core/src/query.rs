//! Questions about a program and its terms that several stages ask.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::{Dec, Exp, ExpKind, Prim, Program, Var};

impl Program {
    /// How often each variable is used. Being exported is not a use.
    pub fn use_counts(&self) -> SecondaryMap<Var, u32> {
        let mut counts = SecondaryMap::new();
        for root in self.roots() {
            self.walk(root, &mut |exp| {
                if let ExpKind::Var(var, _) = self[exp].kind {
                    counts[var] += 1;
                }
            });
        }
        counts
    }

    /// The variables that the top-level declarations bind.
    pub fn top_level_vars(&self) -> EntitySet<Var> {
        let mut vars = EntitySet::new();
        for dec in &self.decs {
            self.for_each_dec_var(dec, &mut |var| {
                vars.insert(var);
            });
        }
        vars
    }

    /// Whether the function `exp` starts with [`Prim::Rarely`].
    pub fn is_rare(&self, exp: Exp) -> bool {
        match &self[exp].kind {
            ExpKind::Fn(_, body) => self.is_rare(*body),
            ExpKind::Case(_, rules) => rules.len() == 1 && self.is_rare(rules[0].body),
            ExpKind::Let(decs, _) => decs.iter().any(|dec| {
                matches!(dec, Dec::Val { exp, .. }
                    if matches!(self[*exp].kind, ExpKind::Prim(Prim::Rarely, _)))
            }),
            _ => false,
        }
    }

    /// Whether `exp` is non-expansive (Definition, section 4.7), so that it may be polymorphic.
    pub fn is_value(&self, exp: Exp) -> bool {
        match &self[exp].kind {
            ExpKind::Const(_) | ExpKind::Var(..) | ExpKind::Fn(..) | ExpKind::Con(_, None) => true,
            ExpKind::Con(_, Some(arg)) => self.is_value(*arg),
            ExpKind::Record(fields) => fields.iter().all(|field| self.is_value(field.1)),
            ExpKind::List(items) => items.iter().all(|&item| self.is_value(item)),
            ExpKind::Let(decs, body) => decs.is_empty() && self.is_value(*body),
            ExpKind::Select(..)
            | ExpKind::Prim(..)
            | ExpKind::Apply(..)
            | ExpKind::If(..)
            | ExpKind::Case(..)
            | ExpKind::Raise(_)
            | ExpKind::Handle(..) => false,
        }
    }
}
