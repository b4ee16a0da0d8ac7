//! The `korma` command, as its users meet it.

mod browser;
mod docs;
mod encodings;
mod explain;
mod habits;
mod large;
mod limits;
mod machine_written;
mod page;
mod projects;
mod runtime;
mod sandbox;
mod surroundings;
mod tools;
