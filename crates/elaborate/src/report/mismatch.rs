//! A phrase whose type is not the one that its context asks for.

use korma_core::TyConKind;
use korma_syntax::Diagnostic;
use korma_syntax::ast::{self, ExpKind};

use super::show::Namer;
use super::{closest, indefinite, listing, ordinal, spine};
use crate::core::{Sibling, Site, Want, Why};
use crate::elaborator::Elaborator;
use crate::types::{Class, Equality, Failure, Meaning, Node, Ty, field, is_tuple};

/// The longest type that is named within a sentence.
const INLINE_WIDTH: usize = 36;

#[derive(Clone, Copy)]
pub struct Mismatch<'a> {
    pub site: Site<'a>,
    pub found: Ty,
    pub wanted: Ty,
    pub why: Why<'a>,
}

fn title(site: Site, why: Why) -> String {
    let of = |keyword: &str| format!("this operand of `{keyword}` has the wrong type");
    match (why, site) {
        (Why::Argument { function, .. }, _) => match &spine(function).0.kind {
            ExpKind::Path(path) => format!("this argument of `{path}` has the wrong type"),
            _ => "this argument has the wrong type".to_owned(),
        },
        (Why::Operand { operator, .. }, _) => of(operator.name.as_str()),
        (Why::Constructor { name, .. }, _) => format!("this pattern does not fit `{name}`"),
        (Why::Annotation(_), _) => "this does not have the type that is declared".to_owned(),
        (Why::Boolean(keyword @ ("if" | "while")), _) => {
            format!("the condition of this `{keyword}` is not a `bool`")
        }
        (Why::Boolean(keyword), _) => of(keyword),
        (Why::Raised, _) => "only an exception can be raised".to_owned(),
        (Why::Caught, _) => "a handler can only match exceptions".to_owned(),
        (Why::Like(sibling, ..), _) => match sibling {
            Sibling::Branch => "the branches of this `if` have different types",
            Sibling::Rule => "the rules of this match give results of different types",
            Sibling::Clause => "the clauses of this function give results of different types",
            Sibling::Element => "the elements of this list have different types",
            Sibling::Handled => "this handler differs in type from the expression that it guards",
            Sibling::Pattern => "these patterns match values of different types",
        }
        .to_owned(),
        (Why::Pattern(..), _) => "this value does not fit the pattern".to_owned(),
        (Why::Subject(..), _) => "this pattern cannot match what the `case` examines".to_owned(),
        (Why::Recursion(name), _) => {
            format!("this does not agree with the uses of `{}`", name.name)
        }
        (Why::Inferred, Site::Exp(_)) => "this expression has the wrong type".to_owned(),
        (Why::Inferred, Site::Pat(_)) => "this pattern has the wrong type".to_owned(),
    }
}

impl<'a> Elaborator<'a> {
    pub fn mismatch(&mut self, site: Site<'a>, found: Ty, want: Want<'a>, failure: Failure) {
        let mismatch = Mismatch { site, found, wanted: want.ty, why: want.why };
        let mut namer = Namer::default();
        let mut error = match failure {
            Failure::Clash => match self.absent_field(mismatch) {
                Some(error) => return self.report(error),
                None => self.clash(mismatch, &mut namer),
            },
            Failure::Circular => {
                let (ours, theirs) = (namer.show(self, found), namer.show(self, want.ty));
                let title = "this would need a type that contains itself";
                let error = Diagnostic::error("E0304", title, site.span())
                    .label(format!("this is {}, not {}", indefinite(&ours), indefinite(&theirs)))
                    .note("no type can be both, as one is a part of the other");
                self.with_reason(error, mismatch, &mut namer)
            }
            Failure::NoEquality(part) => return self.no_equality(mismatch, part),
            Failure::NameEscapes(name) => {
                let (declared, name) = (self.types[name].span, self.types[name].name);
                let title = format!("the type `{name}` is used outside its scope");
                let error = Diagnostic::error("E0305", title, site.span())
                    .label(format!("the type of this mentions `{name}`, and would be seen where `{name}` is not"))
                    .help(format!(
                        "declare `{name}` earlier, and outside any `let` that returns it"
                    ));
                self.pointing(error, declared, format!("`{name}` exists only from here on"))
            }
            Failure::ParamEscapes(param) => {
                let name = namer.show(self, param);
                let title = format!("the type variable `{name}` cannot stand for every type");
                Diagnostic::error("E0306", title, site.span())
                    .label(format!("this ties `{name}` to a type from outside its declaration"))
                    .help(format!(
                        "remove `{name}`, or mention it in the enclosing declaration too"
                    ))
            }
        };
        if matches!(failure, Failure::Clash | Failure::Circular) {
            error = self.with_namesakes(error, &namer);
            error = self.with_hint(error, mismatch);
        }
        self.report(error);
    }

    fn clash(&mut self, mismatch: Mismatch<'a>, namer: &mut Namer) -> Diagnostic {
        let Mismatch { site, found, wanted, why } = mismatch;
        let (ours, theirs) = (namer.show(self, found), namer.show(self, wanted));
        let subject = match site {
            Site::Exp(_) => "this is",
            Site::Pat(_) => "this matches",
        };
        let alternatives = match self.types.node(wanted) {
            Node::Unknown(bounds) => bounds.class.and_then(class_phrase),
            _ => None,
        };
        let is_short = ours.len().max(theirs.len()) <= INLINE_WIDTH;
        let label = match alternatives {
            Some(phrase) => format!("{subject} {}, not {phrase}", indefinite(&ours)),
            None if is_short && ours == theirs => format!("{subject} another `{ours}`"),
            None if is_short => {
                format!("{subject} {}, not {}", indefinite(&ours), indefinite(&theirs))
            }
            None => "its type is not the one expected".to_owned(),
        };
        let mut error = Diagnostic::error("E0301", title(site, why), site.span()).label(label);
        match namer.compare(self, [("expected", wanted), ("found", found)]) {
            Some(comparison) => error = error.note(comparison),
            None if is_short || alternatives.is_some() => {}
            None => error = error.note(format!("expected: {theirs}\n   found: {ours}")),
        }
        if alternatives.is_some() && matches!(why, Why::Operand { left: None, .. }) {
            return error;
        }
        self.with_reason(error, mismatch, namer)
    }

    /// Points to where the expected type came from.
    fn with_reason(
        &mut self,
        error: Diagnostic,
        it: Mismatch<'a>,
        namer: &mut Namer,
    ) -> Diagnostic {
        let mut describe = |this: &mut Self, ty: Ty| match namer.show(this, ty) {
            shown if shown.len() <= 2 * INLINE_WIDTH => indefinite(&shown),
            _ => "a value of the expected type".to_owned(),
        };
        let (span, text) = match it.why {
            Why::Inferred | Why::Boolean(_) | Why::Raised | Why::Caught => return error,
            Why::Argument { function, param, .. } => {
                let takes = describe(self, param);
                return self.with_callee(error, function, &takes);
            }
            Why::Operand { operator, left: Some((left, ty)), .. } => {
                let text = format!("the other operand is {}", describe(self, ty));
                let error = error.secondary(left.span, text);
                return self.with_type_of(error, &operator.into());
            }
            Why::Operand { operator, operator_ty, .. } => {
                let Node::Arrow(param, _) = self.types.node(operator_ty) else { return error };
                let takes = match self.types.node(param) {
                    Node::Record(pair) if pair.len() == 2 => {
                        match [pair[0].1, pair[1].1].map(|ty| describe(self, ty)) {
                            [left, right] if left == right => format!("{left} on each side"),
                            [left, right] => format!("{left} and {right}"),
                        }
                    }
                    _ => describe(self, param),
                };
                (operator.span, format!("`{}` takes {takes}", operator.name))
            }
            Why::Constructor { name, declared, param } => {
                let text = format!("`{name}` holds {}", describe(self, param));
                return self.pointing_or_noting(error, declared, text);
            }
            Why::Annotation(span) => (span, "the type is declared here".to_owned()),
            Why::Like(Sibling::Pattern, span, ty) | Why::Pattern(span, ty) => {
                (span, format!("this matches {}", describe(self, ty)))
            }
            Why::Like(_, span, ty) | Why::Subject(span, ty) => {
                (span, format!("this is {}", describe(self, ty)))
            }
            Why::Recursion(name) => {
                (name.span, "within its own declaration, a function has just one type".to_owned())
            }
        };
        if span == error.primary.span { error } else { self.pointing(error, span, text) }
    }

    /// Says what a function takes, at its declaration if that is the user's.
    fn with_callee(&mut self, error: Diagnostic, function: &ast::Exp, takes: &str) -> Diagnostic {
        let (head, earlier) = spine(function);
        let ExpKind::Path(path) = &head.kind else {
            return error.secondary(function.span, format!("this function takes {takes}"));
        };
        let Some(value) = self.peek(path) else { return error };
        let is_curried = self.curried(value.scheme.ty).0.len() > 1 || !earlier.is_empty();
        let mut text = format!("`{path}` takes {takes}");
        if is_curried {
            text += &format!(" as its {} argument", ordinal(earlier.len() + 1));
        }
        let span = if self.is_users(value.span) { value.span } else { head.span };
        let error = error.secondary(span, text);
        if is_curried { self.with_type_of(error, path) } else { error }
    }

    fn with_type_of(&mut self, error: Diagnostic, path: &ast::Path) -> Diagnostic {
        let Some(value) = self.peek(path) else { return error };
        let is_overloaded = value.scheme.params.iter().any(
            |&param| matches!(self.types.node(param), Node::Param(_, bounds) if bounds.class.is_some() || bounds.equality),
        );
        match is_overloaded {
            true => error.note(format!("both operands of `{path}` must have the same type")),
            false => error.note(format!("`{path}` has type `{}`", self.show(value.scheme.ty))),
        }
    }

    /// Tells apart the types of a message that are spelt alike.
    pub(super) fn with_namesakes(&self, error: Diagnostic, namer: &Namer) -> Diagnostic {
        for (index, (first, spelling)) in namer.names.iter().enumerate() {
            if let Some((second, _)) = namer.names[index + 1..].iter().find(|it| it.1 == *spelling)
            {
                let spans = [*first.min(second), *first.max(second)].map(|it| self.types[it].span);
                let error = error.note(format!("two different types are both called `{spelling}`"));
                if spans[0] == spans[1] {
                    let text = "each use of this declaration makes a new type";
                    return self.pointing(error, spans[0], text);
                }
                let error = self.pointing(error, spans[0], format!("one `{spelling}`"));
                return self.pointing(error, spans[1], format!("another `{spelling}`"));
            }
        }
        error
    }

    /// A selector or flexible pattern that asks for a field which the record lacks.
    fn absent_field(&mut self, it: Mismatch<'a>) -> Option<Diagnostic> {
        let (asked, record, all) = match (self.types.node(it.found), self.types.node(it.wanted)) {
            (Node::Flexible { fields, .. }, Node::Record(all)) => (fields, it.wanted, all),
            (Node::Record(all), Node::Flexible { fields, .. }) => (fields, it.found, all),
            _ => return None,
        };
        let label = asked.iter().map(|it| it.0).find(|&label| field(&all, label).is_none())?;
        let noun = if is_tuple(&all) { "tuple" } else { "record" };
        let mut error = Diagnostic::error(
            "E0303",
            format!("this {noun} has no field `{label}`"),
            it.site.span(),
        )
        .label(format!("the {noun} has type `{}`", self.show(record)));
        if let Why::Argument { function, .. } = it.why {
            error = error.secondary(function.span, format!("this asks for `{label}`"));
        }
        let symbol = |label: korma_core::Label| korma_core::Symbol::new(&label.to_string());
        Some(match closest(symbol(label), all.iter().map(|field| symbol(field.0))) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None if all.is_empty() => error,
            None => error.help(format!("its fields are {}", listing(all.iter().map(|it| it.0)))),
        })
    }

    fn no_equality(&mut self, it: Mismatch<'a>, part: Ty) {
        // Of two unknowns, one is a real constant and the other asks for equality.
        let part = if self.types.is_unknown(part) { self.types.find(it.found) } else { part };
        let is_ours = self.types.search(it.found, 0, |ty, _| ty == part).is_some();
        let mut namer = Namer::default();
        let whole = namer.show(self, if is_ours { it.found } else { it.wanted });
        let title = format!("values of type `{whole}` cannot be compared with `=`");
        let label = match is_ours {
            true => format!("this is {}", indefinite(&whole)),
            false => format!("this is compared with `=`, but must be {}", indefinite(&whole)),
        };
        let mut error = Diagnostic::error("E0312", title, it.site.span()).label(label);
        if let Why::Argument { function, .. } = it.why
            && let ExpKind::Path(path) = &spine(function).0.kind
            && let Some(value) = self.peek(path)
        {
            let ty = self.show(value.scheme.ty);
            let text = format!("`{path}` has type `{ty}`, where `''` asks for equality");
            error = self.pointing_or_noting(error, value.span, text);
        }
        let error = self.with_cause_of_inequality(error, part, &mut namer);
        self.report(error);
    }

    /// Says why `part` does not admit equality, and what to do instead.
    fn with_cause_of_inequality(
        &mut self,
        error: Diagnostic,
        part: Ty,
        namer: &mut Namer,
    ) -> Diagnostic {
        let shown = namer.show(self, part);
        let name = match self.types.node(part) {
            Node::Arrow(..) => return error.note("functions cannot be compared"),
            Node::Param(..) => {
                return error
                    .help(format!("write `'{shown}` for `{shown}`, to allow only types with `=`"));
            }
            Node::App(name, _) if self.types[name].class != Some(Class::REAL) => name,
            _ => {
                return error
                    .note("`real` has no `=`, because rounding makes exact comparison unreliable")
                    .help("test `abs (a - b) < 1E~9`, or use `Real.== (a, b)` to compare exactly");
            }
        };
        let data = self.types[name].clone();
        match data.meaning {
            Meaning::Datatype { constructors, .. } => {
                let own = std::mem::replace(&mut self.types[name].equality, Equality::Always);
                let culprit = constructors.iter().find_map(|&id| {
                    let (arg, span) = (self.constructors[id].arg?, self.constructors[id].span);
                    (!self.types.admits_equality(arg)).then_some((arg, span))
                });
                self.types[name].equality = own;
                let (span, text) = match culprit {
                    Some((arg, span)) => (
                        span,
                        format!("this holds {}, which has no `=`", indefinite(&self.show(arg))),
                    ),
                    None => (data.span, "it had no `=` where it was declared".into()),
                };
                self.pointing(error, span, text).help("use a `case` to tell the values apart")
            }
            Meaning::Primitive(TyConKind::Exn) => {
                error.help("use a `case` to tell exceptions apart")
            }
            _ if self.is_users(data.span) => error
                .secondary(data.span, "it is abstract, and not an `eqtype`")
                .help("specify it with `eqtype`, or provide a function that compares its values"),
            _ => error,
        }
    }
}

/// What an operator takes that is not tied to one type yet.
fn class_phrase(class: Class) -> Option<&'static str> {
    match class {
        Class::NUM_TEXT => Some("a number, a character or a string"),
        Class::NUM | Class::REAL_INT => Some("a number"),
        _ => None,
    }
}
