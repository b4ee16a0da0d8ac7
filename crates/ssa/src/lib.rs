//! First-order SSA and its optimizer, for the korma compiler.

mod cfg;
mod check;
mod evaluate;
mod ir;
mod loops;
mod lower;
mod opt;
mod print;

pub use cfg::{Cfg, sort};
pub use check::check;
pub use ir::*;
pub use lower::{MAX_LEAVES, lower};
pub use opt::{PASSES, Pass, constructions};
