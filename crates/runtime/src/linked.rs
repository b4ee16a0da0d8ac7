//! What is linked into every program: start-up, the collector, and the Basis Library's services.
//!
//! Each function whose name starts with `korma_` is exported. Programs have one thread.

#![cfg_attr(not(test), no_std)]
#![allow(unsafe_code)]

extern crate alloc;

pub mod abi;
mod big;
mod bytes;
pub mod fault;
mod global;
mod heap;
#[cfg(not(test))]
mod language;
mod machine;
mod memory;
mod settings;
mod stack;
pub mod start;
mod system;
mod trail;
pub mod value;
