//! The part of a report that `--function` asks for.

use korma_syntax::Span;
use rustc_hash::FxHashSet;

use super::model::{Call, Function, FunctionId, FunctionKind, Report};
use crate::Error;

/// All that is inside the declarations of one name; or else everything.
pub struct Selection<'a> {
    pub functions: Vec<(FunctionId, &'a Function)>,
    pub calls: Vec<&'a Call>,
}

impl Report {
    pub fn select(&self, name: Option<&str>) -> Result<Selection<'_>, Error> {
        let mut selection = Selection {
            functions: self.functions.iter().enumerate().collect(),
            calls: self.calls.iter().collect(),
        };
        let Some(name) = name else { return Ok(selection) };
        let wanted = self.declarations_of(name);
        if wanted.is_empty() {
            return Err(self.unknown(name));
        }
        let is_wanted = |span| wanted.iter().any(|whole| whole.contains(span));
        selection.functions.retain(|(_, function)| is_wanted(function.span));
        selection.calls.retain(|call| is_wanted(call.span));
        Ok(selection)
    }

    /// The name, the place and the text of each function, and of each other value.
    fn declarations(&self) -> impl Iterator<Item = (&str, Span, Span)> {
        let named = self.functions.iter().filter(|function| function.kind == FunctionKind::Named);
        let values = self.values.iter().map(|it| (it.name.as_str(), it.declared_at, it.text));
        named.map(|function| (function.name.as_str(), function.mark, function.span)).chain(values)
    }

    fn declarations_of(&self, path: &str) -> Vec<Span> {
        let mut parts = path.split('.');
        let name = parts.next_back().unwrap_or(path);
        let mut scope = vec![Span { start: 0, end: u32::MAX }];
        parts.for_each(|structure| scope = self.bodies_of(structure, &scope));
        let found = self.declarations().filter(|it| it.0 == name && is_inside(it.1, &scope));
        found.map(|it| it.2).collect()
    }

    /// The text of the modules in `scope` that are called `name`, and of those that they are made of.
    fn bodies_of(&self, name: &str, scope: &[Span]) -> Vec<Span> {
        let all = self.modules.iter();
        let named = all.clone().filter(|it| it.name.as_str() == name && is_inside(it.body, scope));
        let (mut pending, mut seen) = (Vec::from_iter(named), FxHashSet::default());
        let mut bodies = Vec::new();
        while let Some(module) = pending.pop() {
            bodies.push(module.body);
            for &part in module.made_of.iter().filter(|&&part| seen.insert(part)) {
                pending.extend(all.clone().filter(|other| other.name == part));
            }
        }
        bodies
    }

    fn unknown(&self, path: &str) -> Error {
        let name = path.rsplit('.').next().unwrap_or(path);
        // Any two short names are near each other.
        let names = self.declarations().map(|it| it.0).filter(|it| it.len().min(name.len()) > 2);
        let advice = match crate::driver::nearest(name, names) {
            _ if !self.declarations_of(name).is_empty() => {
                format!("\n`--function {name}` shows those of any structure")
            }
            Some(other) => format!("; did you mean `{other}`?"),
            None => "\n`--function` takes a name that your own code declares".into(),
        };
        Error::Usage(format!("the program declares no function `{path}`{advice}"))
    }
}

fn is_inside(span: Span, bodies: &[Span]) -> bool {
    bodies.iter().any(|body| body.contains(span))
}
