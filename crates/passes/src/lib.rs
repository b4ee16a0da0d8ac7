//! The Core to Core passes of the korma compiler.

pub mod flow;
