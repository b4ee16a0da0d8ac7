//! The names that code may take from the Basis Library, which decide what of it is loaded.
//!
//! The result may hold too many names, never too few: scopes are followed for modules only, and
//! what `open` binds is known only for the structures that the caller describes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Symbol;
use crate::ast::*;

#[derive(Default)]
pub struct Mentions {
    /// Module names that are used where the file itself does not bind them.
    pub modules: FxHashSet<(ModuleKind, Symbol)>,
    /// Unqualified names of values, constructors and types.
    pub unqualified: FxHashSet<Symbol>,
    /// The substructures of some of the library's structures, which `open` brings into scope.
    pub substructures: FxHashMap<Symbol, Vec<Symbol>>,
    /// The module names in scope, oldest first, and how often each is there.
    scope: Vec<(ModuleKind, Symbol)>,
    bound: FxHashMap<(ModuleKind, Symbol), u32>,
}

impl Mentions {
    pub fn add_unit(&mut self, unit: &Unit) {
        for dec in unit.groups.iter().flatten() {
            match dec {
                TopDec::Str(dec) => self.str_dec(dec),
                TopDec::Signature(binds) => self.sig_binds(ModuleKind::Signature, binds),
                TopDec::Functor(binds) => {
                    binds.iter().for_each(|bind| self.functor(bind));
                    binds.iter().for_each(|bind| self.bind(ModuleKind::Functor, bind.name));
                }
                TopDec::Exp(exp) => self.exp(exp),
            }
        }
        self.unbind(0..self.scope.len());
    }

    pub(crate) fn module(&mut self, kind: ModuleKind, ident: Ident) {
        if self.bound.get(&(kind, ident.name)).is_none_or(|&count| count == 0) {
            self.modules.insert((kind, ident.name));
        }
    }

    fn bind(&mut self, kind: ModuleKind, ident: Ident) {
        self.scope.push((kind, ident.name));
        *self.bound.entry((kind, ident.name)).or_default() += 1;
    }

    fn open(&mut self, paths: &[Path]) {
        paths.iter().for_each(|path| self.module(ModuleKind::Structure, path.first()));
        for ident in paths.iter().filter_map(Path::as_ident) {
            for name in self.substructures.get(&ident.name).cloned().unwrap_or_default() {
                self.bind(ModuleKind::Structure, Ident { name, ..ident });
            }
        }
    }

    fn local<T>(&mut self, private: &[T], public: &[T], visit: fn(&mut Self, &[T])) {
        let start = self.scope.len();
        visit(self, private);
        let end = self.scope.len();
        visit(self, public);
        self.unbind(start..end);
    }

    fn unbind(&mut self, range: std::ops::Range<usize>) {
        for name in self.scope.drain(range) {
            self.bound.entry(name).and_modify(|count| *count -= 1);
        }
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let mark = self.scope.len();
        visit(self);
        self.unbind(mark..self.scope.len());
    }

    fn path(&mut self, path: &Path) {
        match path.qualifiers.first() {
            Some(&first) => self.module(ModuleKind::Structure, first),
            None => self.name(path.last),
        }
    }

    fn name(&mut self, ident: Ident) {
        self.unqualified.insert(ident.name);
    }

    fn functor(&mut self, bind: &FunctorBind) {
        self.scoped(|this| {
            match (bind.param, &bind.sig.kind) {
                (None, SigExpKind::Sig(specs)) => specs.iter().for_each(|spec| this.spec(spec)),
                _ => this.sig_exp(&bind.sig),
            }
            bind.param.into_iter().for_each(|param| this.bind(ModuleKind::Structure, param));
            this.str_exp(&bind.body);
        });
    }

    fn str_decs(&mut self, decs: &[StrDec]) {
        decs.iter().for_each(|dec| self.str_dec(dec));
    }

    fn str_dec(&mut self, dec: &StrDec) {
        match dec {
            StrDec::Core(dec) => self.dec(dec),
            StrDec::Structure(binds) => {
                binds.iter().for_each(|bind| self.str_exp(&bind.body));
                binds.iter().for_each(|bind| self.bind(ModuleKind::Structure, bind.name));
            }
            StrDec::Local(private, public) => self.local(private, public, Self::str_decs),
        }
    }

    fn str_exp(&mut self, exp: &StrExp) {
        self.scoped(|this| match &exp.kind {
            StrExpKind::Struct(decs) => this.str_decs(decs),
            StrExpKind::Path(path) => this.module(ModuleKind::Structure, path.first()),
            StrExpKind::Constrained(exp, constraint) => {
                this.str_exp(exp);
                this.sig_exp(&constraint.sig);
            }
            StrExpKind::Apply(functor, arg) => {
                this.module(ModuleKind::Functor, *functor);
                this.str_exp(arg);
            }
            StrExpKind::Let(decs, body) => {
                this.str_decs(decs);
                this.str_exp(body);
            }
        });
    }

    fn sig_binds(&mut self, kind: ModuleKind, binds: &[SigBind]) {
        binds.iter().for_each(|bind| self.sig_exp(&bind.sig));
        binds.iter().for_each(|bind| self.bind(kind, bind.name));
    }

    fn sig_exp(&mut self, sig: &SigExp) {
        match &sig.kind {
            SigExpKind::Sig(specs) => {
                self.scoped(|this| specs.iter().for_each(|spec| this.spec(spec)))
            }
            SigExpKind::Name(name) => self.module(ModuleKind::Signature, *name),
            SigExpKind::Where(sig, refinements) => {
                self.sig_exp(sig);
                refinements.iter().for_each(|refinement| self.ty(&refinement.ty));
            }
        }
    }

    fn spec(&mut self, spec: &Spec) {
        match &spec.kind {
            SpecKind::Val(descs) => descs.iter().for_each(|desc| self.ty(&desc.ty)),
            SpecKind::Abbreviation(binds) => self.type_binds(binds),
            SpecKind::Datatype(datatypes) => self.datatypes(datatypes),
            SpecKind::Replicate(_, original) => self.path(original),
            SpecKind::Exception(descs) => descs.iter().for_each(|desc| self.constructor(desc)),
            SpecKind::Structure(binds) => self.sig_binds(ModuleKind::Structure, binds),
            SpecKind::Include(sigs) => sigs.iter().for_each(|sig| self.sig_exp(sig)),
            SpecKind::Type { .. } | SpecKind::SharingTypes(_) | SpecKind::SharingStructures(_) => {}
        }
    }

    fn type_binds(&mut self, binds: &[TypeBind]) {
        binds.iter().for_each(|bind| self.ty(&bind.ty));
    }

    fn datatypes(&mut self, datatypes: &Datatypes) {
        let constructors = datatypes.binds.iter().flat_map(|bind| &bind.constructors);
        constructors.for_each(|constructor| self.constructor(constructor));
        self.type_binds(&datatypes.withtype);
    }

    fn constructor(&mut self, bind: &ConBind) {
        bind.arg.iter().for_each(|arg| self.ty(arg));
    }

    fn decs(&mut self, decs: &[Dec]) {
        decs.iter().for_each(|dec| self.dec(dec));
    }

    fn dec(&mut self, dec: &Dec) {
        match &dec.kind {
            DecKind::Val { plain, recursive, .. } => {
                for bind in plain.iter().chain(recursive) {
                    self.pat(&bind.pat);
                    self.exp(&bind.exp);
                }
            }
            DecKind::Fun { functions, .. } => {
                for clause in functions.iter().flat_map(|function| &function.clauses) {
                    clause.params.iter().for_each(|param| self.pat(param));
                    clause.result.iter().for_each(|result| self.ty(result));
                    self.exp(&clause.body);
                }
            }
            DecKind::Type(binds) => self.type_binds(binds),
            DecKind::Datatype(datatypes) => self.datatypes(datatypes),
            DecKind::Replicate(_, original) => self.path(original),
            DecKind::Abstype(datatypes, decs) => {
                self.datatypes(datatypes);
                self.decs(decs);
            }
            DecKind::Exception(binds) => binds.iter().for_each(|bind| match bind {
                ExBind::New(bind) => self.constructor(bind),
                ExBind::Alias(_, original) => self.path(original),
            }),
            DecKind::Local(private, public) => self.local(private, public, Self::decs),
            DecKind::Open(paths) => self.open(paths),
            DecKind::Do(exp) => self.exp(exp),
        }
    }

    fn rules(&mut self, rules: &[Rule]) {
        for rule in rules {
            self.pat(&rule.pat);
            self.exp(&rule.body);
        }
    }

    fn exp(&mut self, exp: &Exp) {
        use ExpKind::*;
        match &exp.kind {
            Literal(_) | Selector(_) => {}
            Path(path) => self.path(path),
            Record(fields) => fields.iter().for_each(|field| self.exp(&field.value)),
            Tuple(exps) | List(exps) | Vector(exps) | Sequence(exps) => {
                exps.iter().for_each(|exp| self.exp(exp));
            }
            Let(decs, body) => self.scoped(|this| {
                this.decs(decs);
                this.exp(body);
            }),
            Apply(left, right)
            | Andalso(left, right)
            | Orelse(left, right)
            | While(left, right) => {
                self.exp(left);
                self.exp(right);
            }
            Infix(left, operator, right) => {
                self.name(*operator);
                self.exp(left);
                self.exp(right);
            }
            Typed(exp, ty) => {
                self.exp(exp);
                self.ty(ty);
            }
            Handle(exp, rules) | Case(exp, rules) => {
                self.exp(exp);
                self.rules(rules);
            }
            Raise(exp) => self.exp(exp),
            If(condition, yes, no) => {
                [condition, yes, no].into_iter().for_each(|exp| self.exp(exp))
            }
            Fn(rules) => self.rules(rules),
            Prim(_, ty) => self.ty(ty),
            Import(import) => self.ty(&import.ty),
        }
    }

    fn pat(&mut self, pat: &Pat) {
        use PatKind::*;
        match &pat.kind {
            Wild | Literal(_) => {}
            Path(path) => self.path(path),
            Record { fields, .. } => fields.iter().for_each(|field| self.pat(&field.value)),
            Tuple(pats) | List(pats) | Vector(pats) | Or(pats) => {
                pats.iter().for_each(|pat| self.pat(pat));
            }
            Apply(constructor, arg) => {
                self.path(constructor);
                self.pat(arg);
            }
            Infix(left, constructor, right) => {
                self.name(*constructor);
                self.pat(left);
                self.pat(right);
            }
            Typed(pat, ty) => {
                self.pat(pat);
                self.ty(ty);
            }
            Layered { ty, pat, .. } => {
                ty.iter().for_each(|ty| self.ty(ty));
                self.pat(pat);
            }
        }
    }

    fn ty(&mut self, ty: &Ty) {
        match &ty.kind {
            TyKind::Var(_) => {}
            TyKind::Record(fields) => fields.iter().for_each(|field| self.ty(&field.value)),
            TyKind::Tuple(tys) => tys.iter().for_each(|ty| self.ty(ty)),
            TyKind::Apply(args, tycon) => {
                self.path(tycon);
                args.iter().for_each(|ty| self.ty(ty));
            }
            TyKind::Arrow(domain, range) => {
                self.ty(domain);
                self.ty(range);
            }
        }
    }
}
