//! Where the code of a function has come from, for `korma explain`. No pass reads it.

use std::sync::Arc;

use korma_syntax::Span;

use super::Con;

/// It is empty, and stays so, unless the Core program had a journal.
#[derive(Clone, Debug, Default)]
pub struct Trail(Option<Arc<History>>);

#[derive(Clone, Debug, Default)]
pub struct History {
    /// Absent for the top level, and for a function of the compiler's own.
    pub source: Option<korma_core::Var>,
    /// Some of its calls of itself have become jumps.
    pub loops: bool,
    pub guests: Vec<Guest>,
}

/// A function that has become part of another, as it was then.
#[derive(Clone, Debug)]
pub struct Guest {
    pub history: Arc<History>,
    /// The call that a copy of it has replaced. Absent if it has moved, with all its calls.
    pub call: Option<Span>,
    /// The constructor of its first operand, if that was known at the call.
    pub first_operand: Option<Con>,
}

impl Trail {
    pub(crate) fn of(source: Option<korma_core::Var>) -> Trail {
        Trail(Some(Arc::new(History { source, ..History::default() })))
    }

    pub fn history(&self) -> Option<&History> {
        self.0.as_deref()
    }

    pub(crate) fn note_loop(&mut self) {
        self.0.iter_mut().for_each(|history| Arc::make_mut(history).loops = true);
    }

    pub(crate) fn note_guest(&mut self, guest: Trail, call: Option<Span>, first: Option<Con>) {
        if let (Some(host), Some(history)) = (&mut self.0, guest.0) {
            Arc::make_mut(host).guests.push(Guest { history, call, first_operand: first });
        }
    }
}
