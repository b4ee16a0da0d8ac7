//! A whole-program optimizing compiler for Standard ML.
//!
//! A [`Job`] names a program and how to compile it. It can be checked, transformed by named passes
//! and printed as Standard ML, or built into an executable. An [`Observer`] hears the errors and
//! warnings; a `Vec<Message>` is one.
//!
//! ```
//! use korma::{Error, Job, Message};
//!
//! let job = Job::text("add.sml", "fun add x y = x + y  val three = add 1 2");
//! let printed = job.transform(&["uncurry"], &mut ())?;
//! assert!(printed.contains("fun add (x, y)"));
//!
//! let mut messages: Vec<Message> = Vec::new();
//! let verdict = Job::text("bad.sml", "val x = (1, 2").check(&mut messages);
//! assert_eq!(verdict, Err(Error::Rejected));
//! assert!(messages[0].to_string().contains("bad.sml:1:9"));
//! # Ok::<(), Error>(())
//! ```
//!
//! [`passes`] lists what [`Job::transform`] can run. `examples/stages.rs` prints a program after
//! each of several passes, and times them.

#![warn(missing_docs)]

mod driver;
mod explain;
mod job;
mod report;
mod snapshot;

pub use driver::{Evaluation, Order, PassInfo, Show, dump_names, optional_passes, passes};
pub use explain::ExplainFormat;
pub use job::{DefaultType, Input, Job, Options};
pub use report::{Error, Message, Observer, Sources};
pub use snapshot::Snapshot;
