//! Names that mean nothing where they stand.

use korma_core::{Origin, Span, Symbol};
use korma_syntax::Diagnostic;
use korma_syntax::ast::{Ident, Path};

use super::{closest, enumerate};
use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Space};
use crate::modules::dotted;

/// The structures of other compilers that korma lacks, by what they provide.
const UNSUPPORTED: [(&str, &[&str]); 4] = [
    ("continuations", &["MLton.Cont", "SMLofNJ.Cont"]),
    ("threads", &["MLton.Thread", "CML"]),
    ("signal handlers", &["MLton.Signal", "MLton.Itimer", "Signals", "SMLofNJ.IntervalTimer"]),
    ("saved worlds", &["MLton.World", "SMLofNJ.exportML", "SMLofNJ.exportFn"]),
];

/// What other languages call things, and what Standard ML does.
const FOREIGN_VALUES: [(&[&str], &str); 14] = [
    (&["==", "==="], "="),
    (&["!=", "/="], "<>"),
    (&["&&", "&"], "andalso"),
    (&["||", "or"], "orelse"),
    (&["%"], "mod"),
    (&["++"], "@"),
    (&["**", "pow"], "Math.pow"),
    (&["fst"], "#1"),
    (&["snd"], "#2"),
    (&["head", "car"], "hd"),
    (&["tail", "cdr"], "tl"),
    (&["len"], "length"),
    (&["reverse"], "rev"),
    (&["printf", "println", "puts", "print_string"], "print"),
];

const FOREIGN_TYPES: [(&[&str], &str); 5] = [
    (&["integer", "long"], "int"),
    (&["float", "double"], "real"),
    (&["boolean"], "bool"),
    (&["str"], "string"),
    (&["void"], "unit"),
];

/// The structures of the Basis Library that a bare name is most likely to come from.
const COMMON_STRUCTURES: [&str; 10] =
    ["List", "Int", "String", "Real", "Math", "Char", "Option", "ListPair", "Array", "TextIO"];

fn names_in<'e>(items: impl Iterator<Item = (Symbol, &'e Item)>, space: Space) -> Vec<Symbol> {
    items.filter(|(_, item)| item.space() == space).map(|(name, _)| name).collect()
}

impl Elaborator<'_> {
    /// Reports that the identifier at `depth` of `path` is not in `env`, or else in the scope.
    pub fn unbound(&mut self, env: Option<&Env>, space: Space, path: &Path, depth: usize) {
        let ident = *path.qualifiers.get(depth).unwrap_or(&path.last);
        let mut names: Vec<Symbol> = path.qualifiers[..depth].iter().map(|it| it.name).collect();
        let (home, name) = (dotted(&names), ident.name);
        names.push(name);
        let written = dotted(&names);
        let is_excused = env.map_or_else(|| self.scope.is_incomplete(), |env| env.incomplete);
        if is_excused || !self.clues.unbound.insert((space, written.clone())) {
            self.errors += 1;
            return;
        }
        // The structure that would hold it may have been opened.
        let is_meant = |long: &&str| {
            *long == written || (space != Space::Type && long.rsplit('.').next() == Some(&written))
        };
        if let Some((feature, _)) = UNSUPPORTED.iter().find(|it| it.1.iter().any(is_meant)) {
            let error = Diagnostic::error(
                "E0207",
                format!("korma does not support {feature}"),
                path.span(),
            );
            return self.report(error.label(format!("so it has no `{written}`")));
        }
        let noun = space.noun();
        let title = match env {
            Some(_) if depth == 0 => format!("the signature has no {noun} `{name}`"),
            Some(_) => format!("`{home}` has no {noun} `{name}`"),
            None => format!("there is no {noun} `{name}` in scope"),
        };
        let error = Diagnostic::error("E0201", title, ident.span);
        let error = match env {
            _ if !self.has_time_for_advice() => error,
            Some(env) => self.with_component_advice(error, env, space, name),
            None => self.with_scope_advice(error, space, ident, path),
        };
        self.report(error);
    }

    /// Advice searches all the names there are, which a flood of errors does not merit.
    pub(super) fn has_time_for_advice(&self) -> bool {
        self.diagnostics.len() < 200
    }

    fn with_component_advice(
        &self,
        error: Diagnostic,
        env: &Env,
        space: Space,
        name: Symbol,
    ) -> Diagnostic {
        if let Some(span) = env.hides(space, name).filter(|&span| self.is_users(span)) {
            return error
                .secondary(span, "it is declared here, but the signature does not list it")
                .help(format!("to use `{name}` outside its structure, add it to the signature"));
        }
        let near = closest(name, names_in(env.iter(), space));
        match near.map(|near| format!("`{near}`")).or_else(|| self.qualified(space, name)) {
            Some(near) => error.help(format!("did you mean {near}?")),
            None => error,
        }
    }

    fn with_scope_advice(
        &self,
        error: Diagnostic,
        space: Space,
        ident: Ident,
        path: &Path,
    ) -> Diagnostic {
        let name = ident.name;
        let foreign: &[(&[&str], &str)] = match space {
            Space::Value => &FOREIGN_VALUES,
            Space::Type => &FOREIGN_TYPES,
            _ => &[],
        };
        if let Some(error) = self.with_declaration(error.clone(), space, ident) {
            return error;
        }
        if let Some((_, ours)) = foreign.iter().find(|it| it.0.contains(&name.as_str())) {
            return error.help(format!("Standard ML writes this as `{ours}`"));
        }
        let is_bound = |space| self.scope.get(space, name).is_some();
        let near = closest(name, names_in(self.scope.iter(), space));
        let help = match space {
            Space::Structure if is_bound(Space::Value) && path.qualifiers.len() == 1 => {
                format!("to select a field of a record, write `#{} {name}`", path.last.name)
            }
            Space::Value if name.as_str() == "return" => {
                "there is no `return`: the body of a function is its result".to_owned()
            }
            _ if let Some(long) = self.qualified(space, name) => format!("did you mean {long}?"),
            _ if let Some(near) = near => format!("did you mean `{near}`?"),
            Space::Type if name.as_str().len() == 1 => {
                format!("a type variable starts with a quote: `'{name}`")
            }
            _ => {
                let all = [Space::Structure, Space::Functor, Space::Signature, Space::Type];
                let other = all.into_iter().chain([Space::Value]).find(|&other| is_bound(other));
                let Some(other) = other else { return error };
                format!("`{name}` is a {}, not a {}", other.noun(), space.noun())
            }
        };
        error.help(help)
    }

    /// The long identifiers that end in `name`: of the user's structures, or else of common ones.
    pub(super) fn qualified(&self, space: Space, name: Symbol) -> Option<String> {
        let has_it = |structure: &Symbol| {
            let item = self.scope.get(Space::Structure, *structure);
            matches!(item, Some(Item::Structure(it)) if it.env.get(space, name).is_some())
        };
        let own =
            names_in(self.scope.iter().filter(|it| self.is_users(it.1.span())), Space::Structure);
        let mut homes: Vec<Symbol> = own.into_iter().filter(has_it).collect();
        if homes.is_empty() {
            homes.extend(COMMON_STRUCTURES.map(Symbol::new).into_iter().filter(has_it));
        }
        let long: Vec<_> = homes.iter().take(3).map(|home| format!("`{home}.{name}`")).collect();
        (!long.is_empty()).then(|| enumerate(&long, "or"))
    }

    /// Points to a declaration of the name that does not reach this far, or not yet.
    fn with_declaration(
        &self,
        error: Diagnostic,
        space: Space,
        ident: Ident,
    ) -> Option<Diagnostic> {
        let name = ident.name;
        if space == Space::Value && self.clues.binding.contains(&name) {
            return Some(error.label("a `val` cannot refer to itself").help(format!(
                "a recursive function is declared with `fun {name} x = ...`, or with `val rec`"
            )));
        }
        if let Some(span) = self.later_declaration(space, ident) {
            let error = error.secondary(span, "it is declared later, here");
            return Some(error.help(match space {
                Space::Value => {
                    "declare it first; functions that call each other are joined by `and`"
                }
                Space::Type => {
                    "declare it first; datatypes that use each other are joined by `and`"
                }
                _ => "move that declaration before this use",
            }));
        }
        let is_near =
            |span: Span| span.start < ident.span.start && ident.span.start < span.end + 400;
        let mut earlier = self.variables.values().rev().filter(|it| it.origin == Origin::Source);
        let ended = earlier.find(|it| it.name == name && is_near(it.span))?;
        (space == Space::Value && self.qualified(space, name).is_none())
            .then(|| error.secondary(ended.span, format!("the scope of this `{name}` has ended")))
    }

    /// Searches the text, since the rest of the file has no environment yet.
    fn later_declaration(&self, space: Space, ident: Ident) -> Option<Span> {
        let keywords: &[&str] = match space {
            Space::Value => &["fun", "val", "exception"],
            Space::Type => &["datatype", "type"],
            _ => &[space.noun()],
        };
        let (file, name) = (self.sources.file(ident.span)?, ident.name.as_str());
        let start = file.range(ident.span).end;
        let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
        let found = file.text[start..].match_indices(name).map(|it| start + it.0).find(|&at| {
            let (before, after) = (&file.text[..at], &file.text[at + name.len()..]);
            let word = before.trim_end().rsplit(|c| !is_word(c)).next().unwrap_or("");
            !before.ends_with(is_word) && !after.starts_with(is_word) && keywords.contains(&word)
        })?;
        Some(file.span(found..found + name.len()))
    }
}
