//! Data layout, machine code and linking for the korma compiler.
