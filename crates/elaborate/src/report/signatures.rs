//! Structures that do not match their signatures.

use korma_core::{Span, Symbol};
use korma_syntax::Diagnostic;

use super::show::Namer;
use super::{closest, count, listing};
use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Status, Value};
use crate::modules::{Matching, Role, dotted, prefix};
use crate::types::{Failure, Node, Ty, is_tuple};

/// How a component differs from its specification.
pub enum Fault<'v> {
    /// `instance` is the value's type, as far as it could be made to agree.
    Value {
        actual: &'v Value,
        instance: Ty,
        wanted: Ty,
        failure: Failure,
    },
    /// The specified status, then the actual one.
    Status(Status, Status),
    Type {
        actual: Ty,
        wanted: Ty,
    },
    /// The specified arity, then the actual one.
    Arity(usize, usize),
    Equality(Ty),
    NotDatatype,
    Constructors {
        missing: Vec<Symbol>,
        extra: Vec<Symbol>,
    },
}

fn status_noun(status: Status) -> &'static str {
    match status {
        Status::Variable => "an ordinary value",
        Status::Constructor => "a constructor of a datatype",
        Status::Exception => "an exception",
    }
}

impl Matching {
    /// What the signature is called in messages.
    fn authority(&self) -> String {
        match self.role {
            Role::Ascription => "the signature".to_owned(),
            Role::Argument(functor) => format!("the parameter of `{functor}`"),
        }
    }
}

impl Elaborator<'_> {
    /// Reports the component at `path`, below the one at hand, with its declaration and its
    /// specification.
    pub fn mismatched(
        &mut self,
        matching: &Matching,
        path: &[Symbol],
        (declared, specified): (Span, Span),
        fault: Fault,
    ) {
        let (name, authority) = (dotted(&[&matching.path, path].concat()), matching.authority());
        let mut namer = Namer::default();
        let (mut notes, mut help) = (Vec::new(), None);
        let is_value = matches!(fault, Fault::Value { .. } | Fault::Status(..));
        let (has, asks) = match fault {
            Fault::Value { actual, instance, wanted, failure } => {
                let asks = format!("`{}`", namer.show(self, wanted));
                help = self.value_advice(actual, wanted, failure);
                // The instance may show a difference that the value's own type does not.
                let own = self.types.instantiate(&actual.scheme, None).0;
                let mut compare = |ty| namer.compare(self, [("specified", wanted), ("found", ty)]);
                notes.extend(
                    compare(own).or_else(|| help.map_or_else(|| compare(instance), |_| None)),
                );
                (format!("has type `{}`", self.show(actual.scheme.ty)), asks)
            }
            Fault::Status(wanted, actual) => {
                (format!("is {}", status_noun(actual)), status_noun(wanted).to_owned())
            }
            Fault::Type { actual, wanted } => {
                notes.extend(namer.compare(self, [("specified", wanted), ("found", actual)]));
                (
                    format!("is `{}`", namer.show(self, actual)),
                    format!("`{}`", namer.show(self, wanted)),
                )
            }
            Fault::Arity(wanted, actual) => {
                (format!("has {}", count(actual, "parameter")), count(wanted, "parameter"))
            }
            Fault::Equality(ty) => {
                (format!("is `{}`, which has no `=`", self.show(ty)), "equality".to_owned())
            }
            Fault::NotDatatype => ("is not a datatype".to_owned(), "a datatype".to_owned()),
            Fault::Constructors { missing, extra } => {
                match (missing.is_empty(), extra.is_empty()) {
                    (false, true) => (format!("lacks {}", listing(&missing)), listing(&missing)),
                    (true, _) => {
                        (format!("also has {}", listing(extra)), "fewer constructors".into())
                    }
                    (false, false) => (format!("has {}", listing(extra)), listing(missing)),
                }
            }
        };
        let (code, noun) = if is_value { ("E0402", "") } else { ("E0403", "the type ") };
        let title = format!("{noun}`{name}` does not match {authority}");
        let place = if self.is_users(declared) { declared } else { matching.span };
        let mut error = Diagnostic::error(code, title, place).label(format!("`{name}` {has}"));
        let demand = format!("{authority} asks for {asks}");
        error = match (self.is_users(specified), place == matching.span) {
            (true, _) => error.secondary(specified, demand),
            (false, false) => error.secondary(matching.span, demand),
            (false, true) => error.note(demand),
        };
        if let (Role::Argument(functor), false) = (matching.role, place == matching.span) {
            error = error.secondary(matching.span, format!("`{functor}` is applied here"));
        }
        error.notes.extend(notes);
        error.help.extend(help.map(str::to_owned));
        self.report(self.with_namesakes(error, &namer));
    }

    /// Warns that the datatype at hand, which a functor made, has only its argument to thank for `=`.
    pub fn equality_gained(&mut self, matching: &Matching, (declared, specified): (Span, Span)) {
        let (name, authority) = (dotted(&matching.path), matching.authority());
        let title = format!("the datatype `{name}` had no `=` in the functor that declares it");
        let warning = Diagnostic::warning("W0208", title, matching.span)
            .label(format!("{authority} asks for equality"))
            .note("MLton allows this, but Standard ML '97 does not")
            .help("in the functor's parameter, specify the types that it holds with `eqtype`");
        let warning = self.pointing(warning, declared, "it has no `=` here");
        self.report(self.pointing(warning, specified, "these constructors give it `=`"));
    }

    fn value_advice(
        &mut self,
        actual: &Value,
        wanted: Ty,
        failure: Failure,
    ) -> Option<&'static str> {
        let (ours, theirs) = (self.curried(actual.scheme.ty).0, self.curried(wanted).0);
        let width = |this: &mut Self, params: &[Ty]| match this.types.node(*params.first()?) {
            Node::Record(fields) if is_tuple(&fields) => Some(fields.len()),
            _ => None,
        };
        let is_polymorphic = |_, node: &Node| matches!(node, Node::Param(..));
        Some(match failure {
            Failure::ParamEscapes(_) => {
                "its value is computed, which keeps it from being polymorphic (the value \
                 restriction); if it is a function, declare it with `fun` and a parameter"
            }
            Failure::NoEquality(_) => "it uses `=`, so its specification needs `''a` for `'a`",
            _ if ours.len() > theirs.len()
                && width(self, &theirs).is_some_and(|n| n <= ours.len()) =>
            {
                "it is specified to take a tuple, as in `fun f (x, y)`, not `fun f x y`"
            }
            _ if ours.len() < theirs.len()
                && width(self, &ours).is_some_and(|n| n <= theirs.len()) =>
            {
                "it is specified to take its arguments one by one, as in `fun f x y`, not in a tuple"
            }
            _ if actual.scheme.params.is_empty()
                && self.types.search(wanted, 0, is_polymorphic).is_some() =>
            {
                "a type variable in a specification promises that the value works for every type"
            }
            _ => return None,
        })
    }

    pub fn missing_components(
        &mut self,
        matching: &Matching,
        missing: &[(Symbol, Item)],
        spec: &Env,
        actual: &Env,
    ) {
        let (home, authority) = (prefix(&matching.path), matching.authority());
        let names = listing(missing.iter().map(|(name, _)| format!("{home}{name}")));
        let names = match missing {
            [(_, item)] => format!("the {} {names}", item.space().noun()),
            _ => names,
        };
        let title = match matching.role {
            Role::Ascription => format!("this structure lacks {names}"),
            Role::Argument(functor) => format!("the argument of `{functor}` lacks {names}"),
        };
        let pronoun = if missing.len() == 1 { "it" } else { "them" };
        let mut error = Diagnostic::error("E0401", title, matching.span)
            .label(format!("{authority} requires {pronoun}"));
        for (name, item) in missing.iter().take(6) {
            error = self.pointing(error, item.span(), format!("`{name}` is specified here"));
            let space = item.space();
            let spare = actual.iter().filter(|it| it.1.space() == space).map(|it| it.0);
            if let Some(near) = closest(*name, spare.filter(|&it| spec.get(space, it).is_none())) {
                let span = actual.get(space, near).map_or(Span::NONE, Item::span);
                error = self.pointing(error, span, format!("should this be `{name}`?"));
            }
        }
        self.report(error);
    }
}
