//! The Core to Core passes of the korma compiler.

mod aliases;
mod arity;
mod coerce;
mod compact;
mod copy;
mod curried;
mod cycles;
mod defunctionalize;
mod flow;
mod functional;
mod hoist_exceptions;
mod lift;
mod monomorphize;
mod prune;
mod purity;
mod sets;
mod simplify;
mod specialize;
mod stages;
mod tyvars;
mod uncurry;
mod unwrap;

pub use arity::{arity, expand_arity};
pub use coerce::coerce;
pub use defunctionalize::{Target, defunctionalize};
pub use hoist_exceptions::hoist_exceptions;
pub use lift::{LiftPolicy, lambda_drop, lift, lift_dependent, lift_higher_order, lift_lazy};
pub use monomorphize::monomorphize;
pub use prune::{Prune, prune};
pub use simplify::{saturate, simplify};
pub use specialize::specialize;
pub use stages::keep_stages;
pub use uncurry::{uncurry, uncurry_known, uncurry_untyped, uncurry_wrap};
pub use unwrap::unwrap;
