//! A phrase whose type is not the one that its context asks for.

use korma_syntax::Diagnostic;

use super::show::Namer;
use crate::core::{Site, Want};
use crate::elaborator::Elaborator;
use crate::types::{Failure, Ty};

impl<'a> Elaborator<'a> {
    pub fn mismatch(&mut self, site: Site<'a>, found: Ty, want: Want<'a>, failure: Failure) {
        let mut namer = Namer::default();
        let (ours, theirs) = (namer.show(self, found), namer.show(self, want.ty));
        let span = match site {
            Site::Exp(exp) => exp.span,
            Site::Pat(pat) => pat.span,
        };
        let title = match failure {
            Failure::Clash | Failure::NotInClass(_) => "this has the wrong type",
            Failure::Circular => "this would need a type that contains itself",
            Failure::NoEquality(_) => "this type does not admit equality",
            Failure::NameEscapes(_) | Failure::ParamEscapes(_) => "this type escapes its scope",
        };
        let label = format!("expected `{theirs}`, but this is `{ours}`");
        let mut error = Diagnostic::error("E0301", title, span).label(label);
        error.notes.extend(namer.compare(self, [("expected", want.ty), ("found", found)]));
        self.report(error);
    }
}
