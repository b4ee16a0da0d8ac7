//! Which identifiers are infix (Definition, section 2.6), with the scoping of fixity directives.

use rustc_hash::FxHashMap;

use crate::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Infix {
    pub precedence: u8,
    pub right: bool,
}

/// An identifier and its new status, which is absent for `nonfix`.
pub(crate) type Directive = (Symbol, Option<Infix>);

#[derive(Clone, Debug, Default)]
pub struct Fixities {
    infix: FxHashMap<Symbol, Infix>,
    /// The directives in force, oldest first, each with the status that it hides.
    log: Vec<(Directive, Option<Infix>)>,
}

/// A point to which the directives can be undone.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

impl Fixities {
    pub(crate) fn get(&self, name: Symbol) -> Option<Infix> {
        self.infix.get(&name).copied()
    }

    pub(crate) fn declare(&mut self, directives: impl IntoIterator<Item = Directive>) {
        for directive in directives {
            let hidden = self.set(directive);
            self.log.push((directive, hidden));
        }
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.log.len())
    }

    /// Undoes the directives since `mark`, and gives them, oldest first.
    pub(crate) fn undo(&mut self, mark: Mark) -> Vec<Directive> {
        let undone = self.log.split_off(mark.0);
        for &((name, _), hidden) in undone.iter().rev() {
            self.set((name, hidden));
        }
        undone.into_iter().map(|(directive, _)| directive).collect()
    }

    /// Ends a `local` whose private part began at `private` and whose body began at `public`.
    pub(crate) fn end_local(&mut self, private: Mark, public: Mark) {
        let exported = self.undo(public);
        self.undo(private);
        self.declare(exported);
    }

    fn set(&mut self, (name, status): Directive) -> Option<Infix> {
        match status {
            Some(infix) => self.infix.insert(name, infix),
            None => self.infix.remove(&name),
        }
    }
}
