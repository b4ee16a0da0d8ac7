//! Continuations and threads, in name only, for the libraries under `$(SML_LIB)`.
//!
//! A corner of smlnj-lib needs them, and most programs include all of smlnj-lib without using that
//! corner. So these libraries see structures of the right types, whose functions all stand for one
//! that is named after the missing feature. A program that still needs that function once dead
//! code is gone is refused.

use super::Loader;
use crate::ast::{BasDec, LibraryPart, Mlb};
use crate::{Annotations, Diagnostic, Fixities, Span, Symbol, parse};

impl Loader<'_> {
    /// The stand-ins that extend a part of the Basis Library, if it has any.
    pub(super) fn stand_in(&mut self, part: LibraryPart) -> Option<Mlb> {
        let (name, text) = match part {
            LibraryPart::MLton => ("<basis>/mlton.mlb", include_str!("stand_ins/mlton.sml")),
            LibraryPart::SmlNj => ("<basis>/sml-nj.mlb", include_str!("stand_ins/sml-nj.sml")),
            _ => return None,
        };
        Some(*self.stand_ins.entry(part).or_insert_with(|| {
            let file = self.sources.add_library(name.into(), text.into());
            let unit =
                parse(&file, Annotations::default(), &mut Fixities::default(), self.diagnostics);
            self.loaded.mentions.add_unit(&unit);
            self.loaded.stand_ins.0.push(file.span(0..text.len()));
            let source =
                BasDec::Local(vec![BasDec::Library(LibraryPart::All)], vec![BasDec::Source(unit)]);
            self.loaded.project.mlbs.push(vec![BasDec::Library(part), source])
        }))
    }
}

/// The files of stand-ins that a program has loaded.
#[derive(Clone, Default)]
pub struct StandIns(Vec<Span>);

impl StandIns {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The error for needing the variable `name` that is declared at `span`, if it is a stand-in.
    pub fn refuse(&self, name: Symbol, span: Span) -> Option<Diagnostic> {
        let is_stand_in = self.0.iter().any(|file| file.contains(span))
            && matches!(name.as_str(), "continuations" | "threads");
        is_stand_in.then(|| {
            Diagnostic::error("E0008", format!("korma does not support {name}"), Span::NONE)
                .note("the program uses a part of a library under `$(SML_LIB)` that needs them")
        })
    }
}
