//! The `korma` command, as its users meet it.

mod docs;
mod encodings;
mod habits;
mod limits;
mod mutations;
mod projects;
mod runtime;
mod sandbox;
mod surroundings;
