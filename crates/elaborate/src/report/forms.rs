//! Phrases that are put together wrongly, and the limits of polymorphism.

use korma_core::{Label, Span};
use korma_syntax::ast::{self, ExpKind, Ident, Literal, Path};
use korma_syntax::{Diagnostic, Marker};

use super::{closest, count, indefinite, spine};
use crate::core::{Site, Want, Why};
use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Space, Status, TyStr, Value};
use crate::typed::{Target, Variable, VariableData};
use crate::types::{Node, Ty, TyName, Types};

impl<'a> Elaborator<'a> {
    /// Reports that what `call` applies has type `ty`.
    pub fn not_a_function(&mut self, call: &ast::Exp, ty: Ty, span: Span) {
        let shown = indefinite(&self.show(ty));
        let mut error = Diagnostic::error("E0302", "this is not a function", span)
            .label(format!("this is {shown}"));
        let ExpKind::Apply(function, argument) = &call.kind else { return self.report(error) };
        let (head, earlier) = spine(function);
        error = error.secondary(argument.span, "but this is given to it as an argument");
        let gap = self.sources.text(Span { start: function.span.end, end: argument.span.start });
        let callee = match &head.kind {
            ExpKind::Path(path) if !earlier.is_empty() => Some(path),
            _ => None,
        };
        let is_number = matches!(head.kind, ExpKind::Literal(Literal::Int(_) | Literal::Real(_)));
        let help = match (&argument.kind, callee) {
            _ if gap.contains('\n') => Some(
                "a new line does not end an expression: is a `;`, a `,` or a `val _ =` missing?"
                    .to_owned(),
            ),
            (ExpKind::List(index), _) if index.len() == 1 && gap.is_empty() => {
                let get = match self.types.node(ty) {
                    Node::App(name, _) if name == self.builtins.array => "Array.sub",
                    _ if self.types.resembles(ty, self.builtins.string) => "String.sub",
                    Node::App(name, _) if name == self.builtins.vector => "Vector.sub",
                    _ => "List.nth",
                };
                let (whole, index) = (self.atomic(function), self.atomic(&index[0]));
                Some(format!("to get an element, write `{get} ({whole}, {index})`"))
            }
            (_, Some(path)) => {
                error.title = format!("`{path}` is given too many arguments");
                error.primary = Marker { span: argument.span, text: "this is one too many".into() };
                error.secondary.clear();
                let takes = count(earlier.len(), "argument");
                error = error.secondary(span, format!("with {takes}, this is {shown} already"));
                self.types.resembles(ty, Types::UNIT).then(|| {
                    "to do one thing after another, put `;` between them: `(a; b)`".to_owned()
                })
            }
            _ if is_number && gap.is_empty() => Some("to multiply, write `*`".to_owned()),
            _ => Some("is an operator or a comma missing between the two?".to_owned()),
        };
        error.help.extend(help);
        self.report(error);
    }

    pub fn not_a_constructor(&mut self, path: &Path) {
        if self.scope.is_incomplete()
            || !self.clues.unbound.insert((Space::Value, path.to_string()))
        {
            self.errors += 1;
            return;
        }
        let name = path.last.name;
        let title = format!("`{path}` is not a constructor");
        let error = Diagnostic::error("E0208", title, path.span());
        let constructors = self.scope.iter().filter_map(|(name, item)| {
            matches!(item, Item::Value(value) if value.status != Status::Variable).then_some(name)
        });
        let near = self.has_time_for_advice().then(|| closest(name, constructors)).flatten();
        let error = match (self.peek(path), near) {
            (Some(_), _) if name.as_str() == "@" => error
                .label("a pattern cannot call a function")
                .help("a list is taken apart at its front only, by `x :: rest`"),
            (Some(_), None) => error
                .label("a pattern cannot call a function, or use the value of a variable")
                .help("bind a variable in the pattern, and test it with `if`"),
            (_, _) if let Some(long) = self.qualified(Space::Value, name) => {
                error.help(format!("did you mean {long}?"))
            }
            (_, Some(near)) => error.help(format!("did you mean `{near}`?")),
            (None, None) => error.label("only a constructor can take an argument in a pattern"),
        };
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
        let VariableData { name, span, .. } = self.variables[variable];
        let title = format!("`{name}` cannot be polymorphic in `{}`", tyvar.name);
        let error = self.with_restriction(Diagnostic::error("E0306", title, span), variable, exp);
        self.report(error);
    }

    /// Explains the value restriction, which `exp` has run into.
    fn with_restriction(&mut self, error: Diagnostic, variable: Variable, exp: Span) -> Diagnostic {
        let (name, ty) = (self.variables[variable].name, self.variables[variable].scheme.ty);
        let help = match self.types.node(ty) {
            Node::Arrow(..) => {
                format!(
                    "give it a parameter: `fun {name} x = {} x`",
                    self.quote(exp).unwrap_or("...")
                )
            }
            _ => format!("declare a type without type variables for it: `val {name} : ... =`"),
        };
        let rule = "only a constant, a variable, a `fn`, or a constructor or tuple of those can be \
                    polymorphic (the value restriction)";
        error.secondary(exp, "this has to be computed").note(rule).help(help)
    }

    pub fn unresolved_record(&mut self, site: Site<'a>, ty: Ty) {
        let (title, help) = match site {
            Site::Exp(_) => (
                format!("`{}` needs the whole type of its record", self.sources.text(site.span())),
                "declare the type, as in `fun f (r : {x : int, y : int}) = #x r`, or take the value \
                 apart with a pattern",
            ),
            Site::Pat(_) => (
                "it is not known which fields `...` stands for".to_owned(),
                "declare the type, as in `({x, ...} : point)`, or list all the fields",
            ),
        };
        let is_positional = matches!(
            self.types.node(ty),
            Node::Flexible { fields, .. } if matches!(fields[..], [(Label::Number(_), _), ..])
        );
        let (label, help) = match is_positional {
            true => (
                "nothing tells how many components the tuple has".to_owned(),
                "take the tuple apart with a pattern, as in `fun f (x, y) = x`, or declare its type",
            ),
            false => (format!("all that is known of it is `{}`", self.show(ty)), help),
        };
        self.report(Diagnostic::error("E0307", title, site.span()).label(label).help(help));
    }

    pub fn abstype_compared(&mut self, name: TyName, span: Span) {
        let (name, declared) = (self.types[name].name, self.types[name].span);
        let title = format!("`=` is used on `{name}` outside its `abstype`");
        let warning = Diagnostic::warning("W0207", title, span)
            .label("this compares the hidden representations")
            .note("MLton allows this, but Standard ML '97 and other compilers do not");
        self.report(self.pointing(warning, declared, "it is declared here"));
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
                let warning = Diagnostic::warning("W0204", title, value.span).label(label);
                let warning = self.with_restriction(warning, variable, exp);
                self.report(warning);
            }
        }
    }
}
