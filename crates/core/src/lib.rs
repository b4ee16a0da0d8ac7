//! Core, the typed functional language of the korma compiler.
//!
//! Core is Standard ML without modules, overloading or inference: every expression, pattern and
//! variable carries its type, and every use of a polymorphic variable its type arguments. It keeps
//! the source's names, spans and nesting, so that it prints as Standard ML that reads well.
//!
//! Terms live in the arenas of a [`Program`] and form a tree: each [`Exp`] and [`Pat`] has one
//! parent, and each [`Var`] one binder. A pass may overwrite a node or leave it behind as garbage.

mod build;
mod check;
pub mod journal;
mod limit;
mod list;
mod prim;
mod print;
mod program;
mod query;
mod term;
mod types;
mod visit;

pub use check::{check, check_first_order};
pub use korma_syntax::{Label, Span, Symbol};
pub use limit::Refusal;
pub use list::List;
pub use prim::{Foreign, ForeignData, Prim};
pub use print::{print, print_untyped, show_signature};
pub use program::{Builtins, Con, ConData, Defaults, Origin, Program, Scoping, Uncaught};
pub use program::{TyCon, TyConData, TyConKind, Var, VarData};
pub use term::{Binding, Const, Dec, Exp, ExpData, ExpKind, Pat, PatData, PatKind, Rule};
pub use types::{Substitution, TyVar, TyVarData, Type, TypeKind, Types};
