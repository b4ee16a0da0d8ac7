//! Top-level declarations (rules 87 to 89), the files of the Basis Library, and ML Basis scoping.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use korma_core::{Origin, Span, Symbol};
use korma_syntax::ResolveScope;
use korma_syntax::ast::{BasDec, BasExp, Ident, LibraryRole, LibraryUnit, Mlb, ModuleKind};
use korma_syntax::ast::{LibraryPart, Path, Project, TopDec, Unit};
use rustc_hash::FxHashMap;

use crate::Goal;
use crate::elaborator::Elaborator;
use crate::env::{Basis, Env, Item, Mark, Space};
use crate::typed::{Dec, Exp, ExpKind, Pat, PatKind, Roots, Target};
use crate::types::Types;

/// What a project's declarations can ask for.
struct Imports<'a> {
    project: &'a Project,
    library: Env,
    parts: FxHashMap<LibraryPart, Rc<Env>>,
    elaborated: SecondaryMap<Mlb, Option<Rc<Env>>>,
}

impl Imports<'_> {
    fn part(&mut self, part: LibraryPart) -> Rc<Env> {
        Rc::clone(self.parts.entry(part).or_insert_with(|| {
            let mut env = Env::default();
            for (name, item) in self.library.iter() {
                let is_module = !matches!(item.space(), Space::Value | Space::Type);
                if part.includes(is_module.then(|| name.as_str())) {
                    env.insert(name, item.clone());
                }
            }
            Rc::new(env)
        }))
    }
}

impl<'a> Elaborator<'a> {
    pub fn program(&mut self, library: &'a [LibraryUnit], project: &'a Project) -> Roots<'a> {
        let mut public = self.library(library);
        self.name_types_publicly(&public);
        let mut roots = Roots::default();
        let mut finish = None;
        match self.options.goal {
            Goal::Check => {}
            Goal::Executable => {
                finish = self.exit_function("finish");
                roots.uncaught = self.exit_function("uncaught");
            }
            Goal::Interface => public = self.portable_library(&public, library),
        }
        self.add_proposals(&mut public, library);

        self.place.origin = Origin::Source;
        self.scope.basis = Basis::default();
        let elaborated = SecondaryMap::new();
        let mut imports =
            Imports { project, library: public, parts: FxHashMap::default(), elaborated };
        let declared = self.basdecs(&project.root, &mut imports);
        self.warn_of_undetermined_types(&declared);

        if let Some(finish) = finish {
            let (ty, span) = (Types::UNIT, Span::NONE);
            let unit = Exp { kind: ExpKind::Record(Vec::new()), ty, span };
            let exp = Exp { kind: ExpKind::Apply(Box::new([finish, unit])), ty, span };
            let pat = Pat { kind: PatKind::Wild, ty, span };
            self.decs.push(Dec::Val { params: Default::default(), pat, exp });
        }
        if self.options.goal == Goal::Interface {
            for (name, item) in declared.iter() {
                if let Item::Value(value) = item
                    && let Target::Variable(variable) = value.target
                    && let data = &self.variables[variable]
                    && (data.origin, data.name, value.span) == (Origin::Source, name, data.span)
                {
                    roots.exports.push(variable);
                }
            }
        }
        Roots { decs: std::mem::take(&mut self.decs), ..roots }
    }

    /// Leaves the library's own view in scope, and returns the users'.
    fn library(&mut self, library: &'a [LibraryUnit]) -> Env {
        let mut public = Env::clone(&self.builtins.public);
        self.scope.basis.extend(Rc::clone(&self.builtins.public));
        self.scope.basis.extend(Rc::clone(&self.builtins.internal));
        for LibraryUnit { role, unit } in library {
            match role {
                LibraryRole::Public => public.extend(&self.unit(unit)),
                LibraryRole::Internal => _ = self.unit(unit),
                LibraryRole::TopLevel => {
                    let basis = self.scope.basis.clone();
                    public.extend(&self.unit(unit));
                    self.scope.basis = basis;
                }
                LibraryRole::Portable | LibraryRole::Proposal => {}
            }
        }
        public
    }

    /// The library as something outside the program, with the portable definitions on top.
    fn portable_library(&mut self, public: &Env, library: &'a [LibraryUnit]) -> Env {
        self.decs.clear();
        let external = self.externalize(public);
        let mut public = Env::clone(&external);
        self.scope.basis = Basis::default();
        self.scope.basis.extend(external);
        for portable in library.iter().filter(|file| file.role == LibraryRole::Portable) {
            public.extend(&self.unit(&portable.unit));
        }
        public
    }

    /// Extends the users' view of the library, and notes which values are new.
    fn add_proposals(&mut self, public: &mut Env, library: &'a [LibraryUnit]) {
        self.scope.basis = Basis::default();
        self.scope.basis.extend(Rc::new(public.clone()));
        for proposal in library.iter().filter(|file| file.role == LibraryRole::Proposal) {
            for (name, item) in self.unit(&proposal.unit).iter() {
                if let Item::Structure(new) = item
                    && let Some(Item::Structure(old)) = public.get(Space::Structure, name)
                {
                    let is_new = |&(name, it): &(_, &Item)| old.env.get(it.space(), name).is_none();
                    self.proposed.extend(new.env.iter().filter(is_new).map(|(_, it)| it.span()));
                }
                // Its functors are its own helpers.
                if item.space() != Space::Functor {
                    public.insert(name, item.clone());
                }
            }
        }
    }

    fn exit_function(&mut self, name: &str) -> Option<Exp<'a>> {
        let ident = |name| Ident { name: Symbol::new(name), span: Span::NONE };
        let path = Path { qualifiers: Box::new([ident("Exit")]), last: ident(name) };
        let value = self.lookup_value(&path)?;
        Some(self.use_value(&value, Span::NONE))
    }

    /// Adds what a file declares to the basis, and returns it.
    fn unit(&mut self, unit: &'a Unit) -> Env {
        self.place.annotations = unit.annotations;
        let mut declared = Env::default();
        for group in &unit.groups {
            group.iter().for_each(|dec| self.topdec(dec, &mut declared));
            self.resolve_pending(ResolveScope::Topdec);
        }
        self.resolve_pending(ResolveScope::Program);
        self.flush(&mut declared);
        declared
    }

    /// Moves the scope's recent bindings into the basis.
    fn flush(&mut self, declared: &mut Env) {
        let env = self.scope.take(Mark::default());
        self.declare(Rc::new(env), declared);
    }

    fn declare(&mut self, env: Rc<Env>, declared: &mut Env) {
        declared.extend(&env);
        self.scope.basis.extend(env);
    }

    fn topdec(&mut self, dec: &'a TopDec, declared: &mut Env) {
        let mut bound = Env::default();
        match dec {
            // Rule 87.
            TopDec::Str(dec) => return self.strdec(dec),
            TopDec::Exp(exp) => return self.bind_it(exp),
            // Rules 66, 67 and 88.
            TopDec::Signature(binds) => {
                self.resolve_pending(ResolveScope::Topdec);
                for bind in binds {
                    bound.insert(bind.name.name, Item::Signature(self.signature(&bind.sig)));
                }
            }
            // Rule 89.
            TopDec::Functor(binds) => {
                self.resolve_pending(ResolveScope::Topdec);
                self.flush(declared);
                binds.iter().for_each(|bind| bound.insert(bind.name.name, self.functor(bind)));
            }
        }
        self.scope.open(&bound);
    }

    /// Returns what the declarations bind, and leaves the basis as it was.
    fn basdecs(&mut self, decs: &'a [BasDec], imports: &mut Imports<'a>) -> Env {
        let basis = self.scope.basis.clone();
        let mut declared = Env::default();
        for dec in decs {
            let env = match dec {
                BasDec::Library(part) => imports.part(*part),
                BasDec::Source(unit) => {
                    declared.extend(&self.unit(unit));
                    continue;
                }
                BasDec::Include(mlb) => self.include(*mlb, imports),
                BasDec::Local(hidden, shown) => {
                    self.within(hidden, imports, |this, it| Rc::new(this.basdecs(shown, it)))
                }
                BasDec::Basis(binds) => {
                    let mut env = Env::default();
                    for (name, exp) in binds {
                        env.insert(name.name, Item::Basis(self.basexp(exp, imports)));
                    }
                    Rc::new(env)
                }
                BasDec::Open(names) => {
                    let mut env = Env::default();
                    names.iter().for_each(|&name| env.extend(&self.named_basis(name)));
                    Rc::new(env)
                }
                BasDec::Rename(kind, renames) => {
                    let space = match kind {
                        ModuleKind::Structure => Space::Structure,
                        ModuleKind::Signature => Space::Signature,
                        ModuleKind::Functor => Space::Functor,
                    };
                    let mut env = Env::default();
                    for rename in renames {
                        match self.lookup(space, &rename.old.into()) {
                            Some(item) => env.insert(rename.new.name, item),
                            None => env.incomplete = true,
                        }
                    }
                    Rc::new(env)
                }
            };
            self.declare(env, &mut declared);
        }
        self.scope.basis = basis;
        declared
    }

    fn include(&mut self, mlb: Mlb, imports: &mut Imports<'a>) -> Rc<Env> {
        if let Some(env) = &imports.elaborated[mlb] {
            return Rc::clone(env);
        }
        let basis = std::mem::take(&mut self.scope.basis);
        let env = Rc::new(self.basdecs(&imports.project.mlbs[mlb], imports));
        self.scope.basis = basis;
        imports.elaborated[mlb] = Some(Rc::clone(&env));
        env
    }

    /// Runs `body` with what `hidden` binds in scope.
    fn within(
        &mut self,
        hidden: &'a [BasDec],
        imports: &mut Imports<'a>,
        body: impl FnOnce(&mut Self, &mut Imports<'a>) -> Rc<Env>,
    ) -> Rc<Env> {
        let basis = self.scope.basis.clone();
        let hidden = self.basdecs(hidden, imports);
        self.scope.basis.extend(Rc::new(hidden));
        let env = body(self, imports);
        self.scope.basis = basis;
        env
    }

    fn basexp(&mut self, exp: &'a BasExp, imports: &mut Imports<'a>) -> Rc<Env> {
        match exp {
            BasExp::Bas(decs) => Rc::new(self.basdecs(decs, imports)),
            BasExp::Name(name) => self.named_basis(*name),
            BasExp::Let(hidden, body) => self.within(hidden, imports, |it, to| it.basexp(body, to)),
        }
    }

    fn named_basis(&mut self, name: Ident) -> Rc<Env> {
        match self.lookup(Space::Basis, &name.into()) {
            Some(Item::Basis(env)) => env,
            _ => Env::unknown(),
        }
    }
}
