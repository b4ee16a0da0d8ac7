//! The runtime that korma links into programs, as the compiler sees it: an object file, and the
//! conventions that generated code shares with it. The object's own root is `linked.rs`.

pub mod abi;

/// The runtime, as a relocatable object file.
pub static OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));
