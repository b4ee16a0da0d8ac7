//! Phrases that are put together wrongly, and the limits of polymorphism.

use korma_core::Span;
use korma_syntax::Diagnostic;
use korma_syntax::ast::{self, Ident, Path};

use super::{closest, count};
use crate::core::{Site, Want, Why};
use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Status, TyStr, Value};
use crate::typed::{Target, Variable};
use crate::types::Ty;

impl<'a> Elaborator<'a> {
    pub fn not_a_function(&mut self, _call: &ast::Exp, ty: Ty, span: Span) {
        let label = format!("this has type `{}`", self.show(ty));
        self.report(Diagnostic::error("E0302", "this is not a function", span).label(label));
    }

    pub fn not_a_constructor(&mut self, path: &Path) {
        if self.scope.is_incomplete() {
            self.errors += 1;
            return;
        }
        let title = format!("`{path}` is not a constructor");
        let mut error = Diagnostic::error("E0208", title, path.span());
        let constructors = self.scope.iter().filter_map(|(name, item)| {
            matches!(item, Item::Value(value) if value.status != Status::Variable).then_some(name)
        });
        if let Some(near) = closest(path.last.name, constructors) {
            error = error.help(format!("did you mean `{near}`?"));
        }
        self.report(error);
    }

    pub fn wrong_constructor_arity(
        &mut self,
        pat: &ast::Pat,
        path: &Path,
        constructor: &Value,
        param: Option<Ty>,
    ) {
        let error = match param {
            Some(param) => {
                Diagnostic::error("E0209", format!("`{path}` needs an argument here"), pat.span)
                    .label(format!("it holds a value of type `{}`", self.show(param)))
                    .help(format!("write `({path} x)`, or `({path} _)` to ignore that value"))
            }
            None => Diagnostic::error("E0209", format!("`{path}` takes no argument"), pat.span)
                .label("but it is given one here"),
        };
        self.report(self.pointing(error, constructor.span, "it is declared here"));
    }

    pub fn wrong_type_arity(&mut self, ty: &ast::Ty, path: &Path, tystr: &TyStr, given: usize) {
        let arity = tystr.fun.params.len();
        let title = format!("the type `{path}` takes {}", count(arity, "argument"));
        let mut error = Diagnostic::error("E0211", title, ty.span)
            .label(format!("but here it has {}", count(given, "argument")));
        if given == 0 {
            let args = vec!["int"; arity].join(", ");
            let args = if arity > 1 { format!("({args})") } else { args };
            error = error.help(format!("a type's arguments go before it, as in `{args} {path}`"));
        }
        self.report(self.pointing(error, tystr.span, "it is declared here"));
    }

    pub fn conflicting_results(&mut self, span: Span, ty: Ty, earlier: Want<'a>) {
        let title = "the clauses of this function declare different result types";
        let mut error =
            Diagnostic::error("E0301", title, span).label(format!("this says `{}`", self.show(ty)));
        if let Why::Annotation(span) = earlier.why {
            error = error.secondary(span, format!("this says `{}`", self.show(earlier.ty)));
        }
        self.report(error);
    }

    pub fn cannot_generalize(&mut self, variable: Variable, tyvar: Ident, exp: Span) {
        let name = self.variables[variable].name;
        let title = format!("`{name}` cannot be polymorphic in `{}`", tyvar.name);
        let error = Diagnostic::error("E0306", title, self.variables[variable].span);
        self.report(error.secondary(exp, "this has to be computed"));
    }

    pub fn unresolved_record(&mut self, site: Site<'a>, ty: Ty) {
        let span = match site {
            Site::Exp(exp) => exp.span,
            Site::Pat(pat) => pat.span,
        };
        let label = format!("all that is known of it is `{}`", self.show(ty));
        let title = "the type of this record is not known";
        self.report(Diagnostic::error("E0307", title, span).label(label));
    }

    /// Warns of the top-level variables whose types are still unknown at the end of the program.
    pub fn warn_of_undetermined_types(&mut self, declared: &Env) {
        for (name, item) in declared.iter().filter(|_| self.errors == 0).collect::<Vec<_>>() {
            if let Item::Value(value) = item
                && let Target::Variable(variable) = value.target
                && let Some(&exp) = self.clues.ungeneralized.get(&variable)
                && exp != value.span
                && self.types.search(value.scheme.ty, 0, |_, node| node.is_unknown()).is_some()
            {
                let title = format!("`{name}` is not polymorphic, and nothing decides its type");
                let label = format!("its type is `{}`", self.show(value.scheme.ty));
                self.report(Diagnostic::warning("W0204", title, value.span).label(label));
            }
        }
    }
}
