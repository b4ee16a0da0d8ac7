//! `korma explain`: what a build has made of the user's functions and calls.
//!
//! The driver runs the passes of an ordinary build under a [`Recorder`]. That notes the `source`,
//! has the Core passes keep a journal and the SSA functions a trail, and reads the `executable` off
//! the optimized SSA, and the `remains` off the first-order program. `evidence` joins them;
//! `functions`, `calls`, `reasons` and `names` turn that into the `model`; and `terminal`, `json` and
//! `html` show it, in the sentences of `words`.

mod calls;
mod evidence;
mod executable;
mod functions;
mod html;
mod json;
mod model;
mod modules;
mod names;
mod reasons;
mod recorder;
mod remains;
mod selection;
mod source;
mod terminal;
mod words;

use self::model::Report;
pub use self::recorder::Recorder;
use crate::Error;

/// How [`Job::explain`](crate::Job::explain) writes its report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExplainFormat {
    /// For a terminal: a summary and what still costs something, or all about one function.
    Text,
    /// The same, with ANSI colours.
    Coloured,
    /// One line of JSON.
    Json,
    /// A page that needs no other file. It always shows the whole program.
    Html,
}

impl Report {
    pub fn render(&self, format: ExplainFormat, function: Option<&str>) -> Result<String, Error> {
        let (selection, colour) = (self.select(function)?, format == ExplainFormat::Coloured);
        Ok(match (format, function) {
            (ExplainFormat::Json, _) => json::document(self, &selection),
            (ExplainFormat::Html, _) => html::page(self),
            (_, Some(name)) => terminal::details(self, name, &selection, colour),
            (_, None) => terminal::costs(self, colour),
        })
    }
}
