//! First-order SSA and its optimizer, for the korma compiler.

mod ir;

pub use ir::*;
