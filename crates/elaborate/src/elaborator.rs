//! The state of elaboration, and the look-up of identifiers.

use std::ops::Range;
use std::rc::Rc;

use cranelift_entity::PrimaryMap;
use korma_core::{Origin, Span, Symbol};
use korma_syntax::ast::{Ident, Path};
use korma_syntax::{Annotations, Diagnostic, Report, Severity, SourceMap};
use rustc_hash::FxHashSet;

use crate::Options;
use crate::builtins::{Builtins, Sharing};
use crate::core::Pending;
use crate::env::{Env, Item, Scope, Space, TyStr, Value};
use crate::modules::{Functor, FunctorId};
use crate::report::Clues;
use crate::typed::{Constructor, ConstructorData, Dec, Variable, VariableData};
use crate::types::{Equality, Meaning, NameData, Ty, TyName, Types};

/// What depends on where the text being elaborated stands.
#[derive(Clone, Copy)]
pub struct Place {
    /// `Origin::Source` or `Origin::Basis`.
    pub origin: Origin,
    pub annotations: Annotations,
    /// The structures being declared, as in `A.B.`.
    pub home: Symbol,
    /// The text has been checked before, so that its diagnostics would be repeats.
    pub repeated: bool,
}

pub struct Elaborator<'a> {
    pub sources: &'a SourceMap,
    pub options: &'a Options,
    pub types: Types,
    pub builtins: Builtins,
    pub variables: PrimaryMap<Variable, VariableData>,
    pub constructors: PrimaryMap<Constructor, ConstructorData>,
    pub functors: PrimaryMap<FunctorId, Functor<'a>>,
    /// The type names before this one are declared outside the program.
    pub first_internal_name: TyName,
    pub scope: Scope,
    /// Where the values that proposals add to standard structures are declared.
    pub proposed: FxHashSet<Span>,
    pub place: Place,
    /// The declarations so far of the innermost `let`, or else of the program.
    pub decs: Vec<Dec<'a>>,
    /// How much text the applications of functors have expanded to.
    pub expanded: usize,
    /// The type names that each of them has declared.
    pub applications: Vec<Range<TyName>>,
    /// How many components all the structures so far have.
    pub components: usize,
    /// How many times a `sig ... end` has been elaborated.
    pub shapes: u32,
    pub pending: Pending<'a>,
    pub clues: Clues,
    pub diagnostics: Vec<Diagnostic>,
    /// How often an error has been met, be it a repeat or a consequence that goes unreported.
    pub errors: usize,
}

impl<'a> Elaborator<'a> {
    pub fn new(sources: &'a SourceMap, options: &'a Options, sharing: Sharing) -> Elaborator<'a> {
        let mut types = Types::new();
        let mut constructors = PrimaryMap::new();
        let builtins = Builtins::new(&mut types, &mut constructors, &options.defaults, sharing);
        Elaborator {
            sources,
            options,
            first_internal_name: types.next_name(),
            types,
            builtins,
            variables: PrimaryMap::new(),
            constructors,
            functors: PrimaryMap::new(),
            scope: Scope::default(),
            proposed: FxHashSet::default(),
            place: Place {
                origin: Origin::Basis,
                annotations: Annotations::default(),
                home: Symbol::new(""),
                repeated: false,
            },
            decs: Vec::new(),
            expanded: 0,
            applications: Vec::new(),
            components: 0,
            shapes: 0,
            pending: Pending::default(),
            clues: Clues::default(),
            diagnostics: Vec::new(),
            errors: 0,
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_error = diagnostic.is_error();
        // A repeated text has errors only if it, or the argument of its functor, had some before.
        let is_repeat = self.place.repeated && self.errors > 0;
        // Once there is no room for types, what is found says nothing about the program.
        if ((is_error && !is_repeat) || self.is_scrutinized()) && !self.clues.is_full {
            self.diagnostics.push(diagnostic);
        }
        self.errors += usize::from(is_error);
    }

    /// Reports an error even in a text that has been checked before.
    pub fn report_always(&mut self, error: Diagnostic) {
        self.diagnostics.push(error);
        self.errors += 1;
    }

    /// Reports a warning as severely as an annotation asks.
    pub fn report_as(&mut self, level: Report, diagnostic: Diagnostic) {
        match level {
            Report::Ignore => {}
            Report::Warn => self.report(diagnostic),
            Report::Error => self.report(Diagnostic { severity: Severity::Error, ..diagnostic }),
        }
    }

    /// Whether the text at hand gets warnings.
    pub fn is_scrutinized(&self) -> bool {
        !self.place.repeated && (self.place.origin == Origin::Source || self.options.check_library)
    }

    /// Whether the text at hand is known to have no errors, from when its functor was declared.
    pub fn has_passed(&self) -> bool {
        self.place.repeated && self.errors == 0
    }

    /// Whether types that do not agree are let pass.
    pub fn is_untyped(&self) -> bool {
        self.options.untyped && self.place.origin == Origin::Source
    }

    pub fn new_variable(&mut self, name: Ident, ty: Ty) -> Variable {
        let (Ident { name, span }, origin) = (name, self.place.origin);
        self.variables.push(VariableData { name, scheme: ty.into(), span, origin })
    }

    pub fn new_constructor(&mut self, name: Ident, owner: TyName, arg: Option<Ty>) -> Constructor {
        let (Ident { name, span }, origin) = (name, self.place.origin);
        self.constructors.push(ConstructorData { name, owner, arg, span, origin })
    }

    pub fn new_name(
        &mut self,
        Ident { name, span }: Ident,
        arity: usize,
        equality: Equality,
        meaning: Meaning,
    ) -> TyName {
        let home = self.place.home;
        self.types.declare(NameData { name, home, arity, equality, class: None, meaning, span })
    }

    /// What a long identifier stands for. It is an error if that is nothing.
    pub fn lookup(&mut self, space: Space, path: &Path) -> Option<Item> {
        self.lookup_in(None, space, path)
    }

    /// Looks a long identifier up in `root`, or else in the scope.
    pub fn lookup_in(&mut self, root: Option<&Rc<Env>>, space: Space, path: &Path) -> Option<Item> {
        let mut env = root;
        let qualifiers = path.qualifiers.iter().map(|&ident| (Space::Structure, ident));
        for (depth, (space, ident)) in qualifiers.chain([(space, path.last)]).enumerate() {
            let item = match env {
                Some(env) => env.get(space, ident.name),
                None => self.scope.get(space, ident.name),
            };
            match item {
                Some(item) if depth == path.qualifiers.len() => return Some(item.clone()),
                Some(Item::Structure(structure)) => env = Some(&structure.env),
                _ => {
                    let env = env.cloned();
                    self.unbound(env.as_deref(), space, path, depth);
                    break;
                }
            }
        }
        None
    }

    /// What a long value identifier stands for, if anything.
    pub fn peek(&self, path: &Path) -> Option<Rc<Value>> {
        let mut spaces = path.qualifiers.iter().map(|_| Space::Structure).chain([Space::Value]);
        let mut item = self.scope.get(spaces.next()?, path.first().name)?;
        for (ident, space) in path.qualifiers.iter().chain([&path.last]).skip(1).zip(spaces) {
            let Item::Structure(structure) = item else { return None };
            item = structure.env.get(space, ident.name)?;
        }
        if let Item::Value(value) = item { Some(Rc::clone(value)) } else { None }
    }

    pub fn lookup_value(&mut self, path: &Path) -> Option<Rc<Value>> {
        let Item::Value(value) = self.lookup(Space::Value, path)? else { return None };
        Some(value)
    }

    pub fn lookup_type(&mut self, path: &Path) -> Option<Rc<TyStr>> {
        let Item::Type(tystr) = self.lookup(Space::Type, path)? else { return None };
        Some(tystr)
    }

    pub fn lookup_structure(&mut self, path: &Path) -> Rc<Env> {
        match self.lookup(Space::Structure, path) {
            Some(Item::Structure(structure)) => structure.env,
            _ => Env::unknown(),
        }
    }

    /// Whether a span is in one of the user's files, so that a message may show it.
    pub fn is_users(&self, span: Span) -> bool {
        self.sources.file(span).is_some_and(|file| !file.is_library)
    }
}
