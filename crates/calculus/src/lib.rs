//! System F with extensional types.
//!
//! The language of Downen, Sullivan, Ariola and Peyton Jones, "Making a Faster Curry with
//! Extensional Types" (Haskell 2019), with integers, booleans, `let`, `letrec`, `seq` and `tick`.
//! Besides `->` and `forall` it has `~>` and `forall~`, whose types have kind E: they obey the eta
//! law without condition, so an expression of such a type is evaluated anew at each call.
//!
//! [`Program::parse`] reads and checks a program, [`Program::expand`] makes its arities explicit,
//! and the [`Expanded`] program runs on a stock machine.

mod check;
mod eta_long;
mod expand;
mod machine;
mod parse;
mod print;
mod term;
#[cfg(test)]
mod tests;
mod types;

use std::fmt;

use korma_syntax::{Diagnostic, SourceFile};

pub use machine::Outcome;
use term::{Arena, Term};

/// How operands and bindings of kind V are evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// At once: the machine of Figure 4.
    Value,
    /// When first needed: the machine of Figure 7.
    Need,
    /// Whenever needed: the machine of Figure 7 without its memo step.
    Name,
}

/// A closed, well-typed expression of kind V. It displays as source text.
#[derive(Clone)]
pub struct Program {
    arena: Arena,
    root: Term,
}

/// A program in eta-long form, ready for the machine of one order. It displays as source text.
pub struct Expanded {
    program: Program,
    order: Order,
}

impl Program {
    /// Reads a `.core` file and checks its types and kinds.
    pub fn parse(file: &SourceFile) -> Result<Program, Box<Diagnostic>> {
        let (mut arena, root) = parse::parse(file)?;
        arena.check()?;
        arena.check_program(root)?;
        Ok(Program { arena, root })
    }

    /// Eta-expands every expression of kind E (Figure 5 and section 6.1).
    pub fn expand(mut self, order: Order) -> Expanded {
        self.root = expand::expand(&mut self.arena, self.root, order);
        debug_assert!(self.is_eta_long(), "expansion leaves eta-long form");
        Expanded { program: self, order }
    }

    /// Whether the program obeys the restricted typing rules of Figure 6.
    pub fn is_eta_long(&self) -> bool {
        eta_long::is_expanded(&self.arena, self.root)
    }
}

impl Expanded {
    /// Runs the program. `trace`, if there is one, is shown each step; it stops the
    /// machine by answering `false`.
    pub fn run(
        &self,
        trace: Option<&mut dyn FnMut(&str) -> bool>,
    ) -> Result<Outcome, Box<Diagnostic>> {
        machine::run(&self.program.arena, self.program.root, self.order, trace)
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::program(&self.arena, self.root, f)
    }
}

impl fmt::Display for Expanded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.program.fmt(f)
    }
}
