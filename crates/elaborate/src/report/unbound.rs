//! Names that mean nothing where they stand.

use korma_core::Symbol;
use korma_syntax::Diagnostic;
use korma_syntax::ast::Path;

use super::closest;
use crate::elaborator::Elaborator;
use crate::env::{Env, Space};

impl Elaborator<'_> {
    /// Reports that the identifier at `depth` of `path` is not in `env`, or else in the scope.
    pub fn unbound(&mut self, env: Option<&Env>, space: Space, path: &Path, depth: usize) {
        let ident = *path.qualifiers.get(depth).unwrap_or(&path.last);
        let name = ident.name;
        let home: Vec<Symbol> = path.qualifiers[..depth].iter().map(|it| it.name).collect();
        let home = crate::modules::dotted(&home);
        let is_excused = env.map_or_else(|| self.scope.is_incomplete(), |env| env.incomplete);
        if is_excused || !self.clues.unbound.insert((space, format!("{home}.{name}"))) {
            self.errors += 1;
            return;
        }
        let noun = space.noun();
        let title = match env {
            Some(_) if depth == 0 => format!("the signature has no {noun} `{name}`"),
            Some(_) => format!("`{home}` has no {noun} `{name}`"),
            None => format!("there is no {noun} `{name}` in scope"),
        };
        let mut error = Diagnostic::error("E0201", title, ident.span);
        let visible: Vec<Symbol> = match env {
            Some(env) => env.iter().filter(|it| it.1.space() == space).map(|it| it.0).collect(),
            None => self.scope.iter().filter(|it| it.1.space() == space).map(|it| it.0).collect(),
        };
        if let Some(near) = closest(name, visible) {
            error = error.help(format!("did you mean `{near}`?"));
        }
        self.report(error);
    }
}
