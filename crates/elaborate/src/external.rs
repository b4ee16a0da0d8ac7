//! The Basis Library as seen from outside, for a program that is to be printed.
//!
//! Each value, type and constructor of the library becomes an external one, called by the long
//! identifier that reaches it. A type that the library hides stays hidden.

use std::rc::Rc;

use korma_core::{Origin, Prim, Symbol, TyConKind};
use rustc_hash::FxHashMap;

use crate::builtins::{Sharing, primitive};
use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Status, Structure, TyStr, Value};
use crate::modules::{dotted, prefix};
use crate::typed::{Constructor, ConstructorData, Target, VariableData};
use crate::types::{Meaning, Node, Realisation, TyName};

/// The external constructors so far. Those of datatypes go by their owners and names, as two
/// abstract types may share one representation; exceptions go by the originals.
#[derive(Default)]
struct Constructors {
    of_datatypes: FxHashMap<(TyName, Symbol), Constructor>,
    exceptions: FxHashMap<Constructor, Constructor>,
}

impl Elaborator<'_> {
    pub fn externalize(&mut self, public: &Env) -> Rc<Env> {
        let mut public = Rc::new(public.clone());
        if self.builtins.sharing == Sharing::Portable {
            let name = primitive(&mut self.types, "", "string", TyConKind::String);
            let string = self.types.app(name, []);
            let spelt = std::mem::replace(&mut self.builtins.string, string);
            public = Realisation::of_application(spelt, string).env(&mut self.types, &public);
        }
        let mut constructors = Constructors::default();
        self.externalize_types(&public, &mut constructors);
        self.functors.values_mut().for_each(|functor| functor.is_external = true);
        self.externalize_values(&public, &mut Vec::new(), &mut constructors)
    }

    /// Calls each type of the library by a long identifier that users can write, whatever private
    /// structure declared it. Gives the types, each with the structures that lead to it.
    pub fn name_types_publicly(&mut self, public: &Env) -> Vec<(TyName, Vec<Symbol>, Rc<TyStr>)> {
        let declared = self.first_internal_name;
        // Every path to each name, the best first: one with constructors, a top-level one, the one
        // that it was declared by, a short one.
        let mut paths = Vec::new();
        public.for_each_type(|path, tystr| {
            if let Some(name) = self.types.name_of_fun(&tystr.fun).filter(|&it| it >= declared) {
                let data = &self.types[name];
                let is_alias = dotted(path) != format!("{}{}", data.home, data.name);
                let rank = (tystr.constructors.is_empty(), path.len() > 1, is_alias, path.len());
                paths.push((name, rank, path.to_vec(), Rc::clone(tystr)));
            }
        });
        paths.sort_by_key(|path| (path.0, path.1));
        paths.dedup_by_key(|path| path.0);
        let mut named = Vec::new();
        for (owner, _, mut path, tystr) in paths {
            self.types[owner].name = path.pop().expect("a path is not empty");
            self.types[owner].home = Symbol::new(&prefix(&path));
            named.push((owner, path, tystr));
        }
        named
    }

    fn externalize_types(&mut self, public: &Env, constructors: &mut Constructors) {
        let declared = self.first_internal_name;
        let names: Vec<TyName> = self.types.names().filter(|&name| name >= declared).collect();
        let meanings = names.iter().map(|&name| {
            let ty = self.types.fun_of_name(name).ty;
            match self.types[name].class.map(|_| self.types.primitive(ty)) {
                Some(Some(TyConKind::Vector)) => Meaning::Primitive(TyConKind::String),
                Some(Some(kind)) => Meaning::Primitive(kind),
                _ => Meaning::External,
            }
        });
        for (name, meaning) in names.iter().zip(meanings.collect::<Vec<_>>()) {
            self.types[*name].meaning = meaning;
        }
        let named = self.name_types_publicly(public);
        self.first_internal_name = self.types.next_name();

        for (owner, path, tystr) in named {
            let mut ids = Vec::new();
            for (name, value) in &tystr.constructors {
                let id = self.external_constructor(&path, *name, owner, value);
                constructors.of_datatypes.insert((owner, *name), id);
                ids.push(id);
            }
            if let Some((_, first)) = tystr.constructors.first() {
                self.types[owner].meaning = Meaning::datatype(first.scheme.params.clone(), ids);
            }
        }
    }

    fn external_constructor(
        &mut self,
        path: &[Symbol],
        name: Symbol,
        owner: TyName,
        value: &Value,
    ) -> Constructor {
        let name = Symbol::new(&format!("{}{name}", prefix(path)));
        let arg = match self.types.node(value.scheme.ty) {
            Node::Arrow(from, _) => Some(from),
            _ => None,
        };
        let (span, origin) = (value.span, Origin::External);
        self.constructors.push(ConstructorData { name, owner, arg, span, origin })
    }

    /// The prelude comes first, so an exception gets its top-level name if it has one.
    fn externalize_values(
        &mut self,
        env: &Env,
        path: &mut Vec<Symbol>,
        constructors: &mut Constructors,
    ) -> Rc<Env> {
        env.map(|name, item| match item {
            Item::Value(value) => Item::Value(self.external_value(path, name, value, constructors)),
            Item::Type(tystr) => {
                let external = |(name, value): &(Symbol, Rc<Value>)| {
                    (*name, self.external_value(path, *name, value, constructors))
                };
                let constructors = tystr.constructors.iter().map(external).collect();
                Item::Type(Rc::new(TyStr {
                    fun: tystr.fun.clone(),
                    constructors,
                    span: tystr.span,
                }))
            }
            Item::Structure(Structure { env, span }) => {
                path.push(name);
                let env = self.externalize_values(env, path, constructors);
                path.pop();
                Item::Structure(Structure { env, span: *span })
            }
            _ => item.clone(),
        })
    }

    fn external_value(
        &mut self,
        path: &[Symbol],
        name: Symbol,
        value: &Value,
        constructors: &mut Constructors,
    ) -> Rc<Value> {
        let target = match (value.status, value.target) {
            (_, Target::Constructor(id)) if self.constructors[id].origin == Origin::External => {
                value.target
            }
            (_, Target::Prim(Prim::Ref | Prim::Deref | Prim::Assign)) => value.target,
            (_, Target::Prim(_)) if value.span == korma_core::Span::NONE => value.target,
            (Status::Exception, Target::Constructor(original)) => {
                let owner = self.builtins.exn_name;
                let external = || self.external_constructor(path, name, owner, value);
                Target::Constructor(
                    *constructors.exceptions.entry(original).or_insert_with(external),
                )
            }
            (Status::Constructor, _)
                if let Some(owner) = self.constructed_name(value)
                    && let Some(&id) = constructors.of_datatypes.get(&(owner, name)) =>
            {
                Target::Constructor(id)
            }
            _ => Target::Variable(self.variables.push(VariableData {
                name: Symbol::new(&format!("{}{name}", prefix(path))),
                scheme: value.scheme.clone(),
                span: value.span,
                origin: Origin::External,
            })),
        };
        Value::new(value.scheme.clone(), value.status, target, value.span)
    }

    fn constructed_name(&mut self, constructor: &Value) -> Option<TyName> {
        let result = match self.types.node(constructor.scheme.ty) {
            Node::Arrow(_, to) => self.types.node(to),
            node => node,
        };
        if let Node::App(name, _) = result { Some(name) } else { None }
    }
}
