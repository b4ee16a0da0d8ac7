//! The part of a basis that matters before elaboration: fixities, and the names of bases.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::fixity::{Directive, Mark};
use crate::{Fixities, Symbol};

#[derive(Default)]
pub struct Scope {
    pub fixities: Fixities,
    /// Oldest first.
    bases: Vec<(Symbol, Rc<Exports>)>,
}

/// What some declarations add to a scope.
#[derive(Default)]
pub struct Exports {
    directives: Vec<Directive>,
    bases: Vec<(Symbol, Rc<Exports>)>,
}

#[derive(Clone, Copy)]
pub struct ScopeMark(Mark, usize);

impl Scope {
    pub fn with_fixities(fixities: Fixities) -> Scope {
        Scope { fixities, bases: Vec::new() }
    }

    pub fn mark(&self) -> ScopeMark {
        ScopeMark(self.fixities.mark(), self.bases.len())
    }

    /// Takes out what was added since `mark`.
    pub fn undo(&mut self, mark: ScopeMark) -> Rc<Exports> {
        let directives = latest(self.fixities.undo(mark.0));
        Rc::new(Exports { directives, bases: latest(self.bases.split_off(mark.1)) })
    }

    pub fn into_exports(mut self) -> Rc<Exports> {
        self.undo(Scope::default().mark())
    }

    pub fn open(&mut self, exports: &Exports) {
        self.fixities.declare(exports.directives.iter().copied());
        self.bases.extend_from_slice(&exports.bases);
    }

    pub fn bind(&mut self, name: Symbol, basis: Rc<Exports>) {
        self.bases.push((name, basis));
    }

    pub fn basis(&self, name: Symbol) -> Option<Rc<Exports>> {
        self.bases.iter().rfind(|(other, _)| *other == name).map(|(_, basis)| Rc::clone(basis))
    }
}

/// The last binding of each name. Keeping the others would double them at each level of inclusion.
fn latest<T>(bindings: Vec<(Symbol, T)>) -> Vec<(Symbol, T)> {
    let mut seen = FxHashSet::default();
    bindings.into_iter().rev().filter(|(name, _)| seen.insert(*name)).collect()
}
