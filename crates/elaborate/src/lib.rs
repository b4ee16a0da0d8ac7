//! The static semantics of Standard ML: from the syntax tree to Core.
//!
//! Implements sections 4 and 5 of Milner, Tofte, Harper and MacQueen, "The Definition of Standard
//! ML (Revised)", whose rule numbers the code cites. Elaboration infers types and builds a typed
//! tree without modules ([`typed`]); [`lower`] turns that into Core once every type is known.
//! After an error it carries on with a placeholder type that agrees with every other.
//!
//! Where the Definition leaves a choice, we do as MLton does:
//!
//! - Overloading and flexible records are resolved at the end of each longest run of core
//!   declarations in a structure or at the top level.
//! - A function may be polymorphic in the types of the fields that a flexible record leaves out.
//! - A type variable that cannot be generalized may be determined by any later declaration. One
//!   that never is stands for `unit`.
//!
//! Departs from the Definition, also as MLton does, and with warnings: an `abstype` keeps its
//! equality, and a functor's datatype matches a specification that has equality by its argument.

mod builtins;
mod core;
mod coverage;
mod elaborator;
mod env;
mod external;
mod lower;
mod modules;
mod report;
mod typed;
mod types;

use korma_core::{Defaults, Program};
use korma_syntax::ast::{LibraryUnit, Project};
use korma_syntax::{Diagnostic, SourceMap};

use crate::builtins::Sharing;
use crate::elaborator::Elaborator;

/// What the program is elaborated for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    /// Errors and warnings only.
    #[default]
    Check,
    /// A whole program, with the parts of the Basis Library that it uses. It ends by calling
    /// `Exit.finish`, and hands uncaught exceptions to `Exit.uncaught`.
    Executable,
    /// The user's declarations, which refer to the Basis Library by external names.
    Interface,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub goal: Goal,
    pub defaults: Defaults,
    /// Holds the Basis Library to the standard of the user's code: checks its functors where they
    /// are declared, warns of its matches, and keeps the functions that nothing uses.
    pub check_library: bool,
    /// Accepts a program whose expressions have no ML types.
    pub untyped: bool,
}

pub struct Elaborated {
    /// Absent after an error, and for [`Goal::Check`].
    pub program: Option<Program>,
    /// In the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks a project against the files of the Basis Library that it needs.
pub fn elaborate(
    library: &[LibraryUnit],
    project: &Project,
    sources: &SourceMap,
    options: &Options,
) -> Elaborated {
    let attempt = |sharing| {
        let mut elaborator = Elaborator::new(sources, options, sharing);
        let roots = elaborator.program(library, project);
        let wanted = options.goal != Goal::Check && elaborator.errors == 0;
        let program = wanted.then(|| lower::lower(&mut elaborator, &roots));
        let mut diagnostics = elaborator.diagnostics;
        diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
        Elaborated { program, diagnostics }
    };
    if options.goal == Goal::Interface {
        let portable = attempt(Sharing::Portable);
        if portable.program.is_some() {
            return portable;
        }
    }
    attempt(Sharing::Native)
}
