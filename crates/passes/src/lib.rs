//! The Core to Core passes of the korma compiler.

pub mod copy;
mod defunctionalize;
pub mod flow;
mod hoist_exceptions;
mod monomorphize;
mod prune;
pub mod purity;
mod sets;
mod specialize;

pub use defunctionalize::{Target, defunctionalize};
pub use hoist_exceptions::hoist_exceptions;
pub use monomorphize::monomorphize;
pub use prune::{Prune, prune};
pub use specialize::specialize;
