//! The syntactic restrictions that need no environment (Definition, sections 2.9 and 3.5).

use std::fmt::Display;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Abandoned, Parser};
use crate::ast::{ExpKind, Field, Ident, PatKind, ValBind};
use crate::lex::{Kind, Token};
use crate::{Diagnostic, Span};

impl Parser<'_> {
    pub(super) fn check_labels<T>(&mut self, fields: &[Field<T>]) {
        self.check_repeats("field", fields.iter().map(|field| (field.label, field.label_span)));
    }

    pub(super) fn check_distinct(&mut self, what: &str, names: impl Iterator<Item = Ident>) {
        self.check_repeats(what, names.map(|ident| (ident.name, ident.span)));
    }

    fn check_repeats<K: Copy + Display + Eq + Hash>(
        &mut self,
        what: &str,
        keys: impl Iterator<Item = (K, Span)>,
    ) {
        if keys.size_hint().1.is_some_and(|count| count < 2) {
            return;
        }
        let mut seen = FxHashMap::default();
        for (key, span) in keys {
            if let Some(first) = seen.insert(key, span) {
                let error =
                    Diagnostic::error("E0120", format!("the {what} `{key}` appears twice"), span);
                self.report(error.label("again here").secondary(first, "first here"));
            }
        }
    }

    /// Checks the name of a new function, constructor, exception or specified value.
    pub(super) fn check_bindable(&mut self, ident: Ident) {
        // The Basis Library's signatures specify the built-in constructors.
        if !self.allow.prim
            && matches!(ident.name.as_str(), "true" | "false" | "nil" | "::" | "ref" | "=")
        {
            self.reserved_name(ident);
        }
    }

    #[cold]
    pub(super) fn reserved_name(&mut self, ident: Ident) {
        let title = format!("`{}` cannot be declared anew", ident.name);
        let error = Diagnostic::error("E0121", title, ident.span);
        self.report(
            error.note("`true`, `false`, `nil`, `::`, `ref` and `=` always keep their meaning"),
        );
    }

    pub(super) fn check_recursive(&mut self, bind: &ValBind) {
        let (mut pat, mut exp) = (&bind.pat, &bind.exp);
        while let PatKind::Typed(inner, _) = &pat.kind {
            pat = inner;
        }
        if let PatKind::Path(path) = &pat.kind {
            self.check_bindable(path.last);
        }
        while let ExpKind::Typed(inner, _) = &exp.kind {
            exp = inner;
        }
        if !matches!(exp.kind, ExpKind::Fn(_)) {
            let title = "the right side of `val rec` must be a `fn` expression";
            let error = Diagnostic::error("E0122", title, exp.span);
            self.report(error.help("only functions can be recursive; `fun` declares one"));
        }
    }

    /// A declaration or specification of a kind that cannot stand here. Its keyword was just taken.
    #[cold]
    pub(super) fn misplaced(&mut self, keyword: Token) -> Abandoned {
        let text = self.text(keyword);
        let help = match keyword.kind {
            Kind::Signature | Kind::Functor => "declare it at the top level; is an `end` missing?",
            Kind::Structure => "a structure cannot be declared inside an expression",
            Kind::Eqtype | Kind::Include | Kind::Sharing => "it belongs between `sig` and `end`",
            Kind::Fun => "a signature gives only the type of a function: `val f : int -> int`",
            _ => "a signature holds only specifications, such as `val`, `type` and `structure`",
        };
        let error =
            Diagnostic::error("E0123", format!("`{text}` cannot be used here"), keyword.span);
        self.fail(error.help(help))
    }
}
