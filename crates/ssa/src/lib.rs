//! First-order SSA and its optimizer, for the korma compiler.
