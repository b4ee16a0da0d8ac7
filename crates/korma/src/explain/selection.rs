//! The part of a report that `--function` asks for.

use korma_syntax::Span;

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

    /// The name and the text of each function, and of each other value.
    fn declarations(&self) -> impl Iterator<Item = (&str, Span)> {
        let named = self.functions.iter().filter(|function| function.kind == FunctionKind::Named);
        let values = self.values.iter().map(|&(name, span)| (name.as_str(), span));
        named.map(|function| (function.name.as_str(), function.span)).chain(values)
    }

    fn declarations_of(&self, path: &str) -> Vec<Span> {
        let mut parts = path.rsplit('.');
        let name = parts.next().unwrap_or(path);
        let mut found: Vec<Span> =
            self.declarations().filter(|it| it.0 == name).map(|it| it.1).collect();
        for structure in parts {
            let bodies = self.bodies_of(structure);
            let is_inside = |span: &Span| bodies.iter().any(|body| body.contains(*span));
            // A structure may also have its function from elsewhere, as by `open`.
            if bodies.is_empty() || found.iter().any(is_inside) {
                found.retain(is_inside);
            }
        }
        found
    }

    /// The text of the modules called `name`, and of those that they are made of.
    fn bodies_of(&self, name: &str) -> Vec<Span> {
        let (mut names, mut bodies, mut done) = (vec![name], Vec::new(), 0);
        while let Some(&name) = names.get(done) {
            for module in self.modules.iter().filter(|module| module.name.as_str() == name) {
                bodies.push(module.body);
                let other = module.made_of.map(|other| other.as_str());
                names.extend(other.filter(|other| !names.contains(other)));
            }
            done += 1;
        }
        bodies
    }

    fn unknown(&self, path: &str) -> Error {
        let name = path.rsplit('.').next().unwrap_or(path);
        // Any two short names are near each other.
        let names = self.declarations().map(|it| it.0).filter(|it| it.len().min(name.len()) > 2);
        let advice = match crate::driver::nearest(name, names) {
            Some(other) => format!("; did you mean `{other}`?"),
            None => "\n`--function` takes a name that your own code declares".into(),
        };
        Error::Usage(format!("the program declares no function `{path}`{advice}"))
    }
}
