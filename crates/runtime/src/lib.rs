//! The runtime that korma links into programs.
