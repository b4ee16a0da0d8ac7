//! The static semantics of Standard ML, for the korma compiler.
