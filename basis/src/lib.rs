//! The Standard ML Basis Library of the korma compiler.
