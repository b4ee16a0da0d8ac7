//! Environments (sections 4.2 and 5.1), and the scope in which names are looked up.

use std::rc::Rc;

use indexmap::IndexMap;
use korma_core::{List, Span, Symbol};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::modules::FunctorId;
use crate::typed::Target;
use crate::types::{Realisation, Scheme, Ty, TyFun, TyName, Types};

/// The classes of identifiers, each with names of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    Value,
    Type,
    TypeVariable,
    Structure,
    Signature,
    Functor,
    Basis,
}

impl Space {
    pub fn noun(self) -> &'static str {
        match self {
            Space::Value => "value",
            Space::Type => "type",
            Space::TypeVariable => "type variable",
            Space::Structure => "structure",
            Space::Signature => "signature",
            Space::Functor => "functor",
            Space::Basis => "basis",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Variable,
    Constructor,
    Exception,
}

#[derive(Clone)]
pub struct Value {
    pub scheme: Scheme,
    pub status: Status,
    /// What the identifier stands for. A signature changes the scheme and leaves the target, so
    /// that matching costs no code.
    pub target: Target,
    /// The target's type arguments in terms of the scheme's parameters, unless they are the same.
    pub args: Option<List<Ty>>,
    pub span: Span,
}

impl Value {
    pub fn new(scheme: Scheme, status: Status, target: Target, span: Span) -> Rc<Value> {
        Rc::new(Value { scheme, status, target, args: None, span })
    }
}

/// A type structure.
pub struct TyStr {
    pub fun: TyFun,
    pub constructors: Vec<(Symbol, Rc<Value>)>,
    pub span: Span,
}

impl TyStr {
    pub fn plain(fun: TyFun, span: Span) -> Rc<TyStr> {
        Rc::new(TyStr { fun, constructors: Vec::new(), span })
    }

    pub fn by_name(&self) -> FxHashMap<Symbol, &Value> {
        self.constructors.iter().map(|(name, value)| (*name, &**value)).collect()
    }
}

#[derive(Clone)]
pub struct Structure {
    pub env: Rc<Env>,
    pub span: Span,
}

/// `(T)E`
pub struct Signature {
    /// Each name of `T`, with the structures and then the type constructor that specify it.
    pub bound: Vec<(TyName, Vec<Symbol>)>,
    pub env: Rc<Env>,
}

#[derive(Clone)]
pub enum Item {
    Value(Rc<Value>),
    Type(Rc<TyStr>),
    TypeVariable(Ty),
    Structure(Structure),
    Signature(Rc<Signature>),
    Functor(FunctorId),
    Basis(Rc<Env>),
}

impl Item {
    pub fn space(&self) -> Space {
        match self {
            Item::Value(_) => Space::Value,
            Item::Type(_) => Space::Type,
            Item::TypeVariable(_) => Space::TypeVariable,
            Item::Structure(_) => Space::Structure,
            Item::Signature(_) => Space::Signature,
            Item::Functor(_) => Space::Functor,
            Item::Basis(_) => Space::Basis,
        }
    }

    /// Where a component of a structure is declared or specified.
    pub fn span(&self) -> Span {
        match self {
            Item::Value(value) => value.span,
            Item::Type(tystr) => tystr.span,
            Item::Structure(structure) => structure.span,
            _ => Span::NONE,
        }
    }
}

type Key = (Space, Symbol);

/// Bindings in the order of their declaration.
#[derive(Clone, Default)]
pub struct Env {
    items: IndexMap<Key, Item, FxBuildHasher>,
    /// An error has left it without some of its names, so their absence is no news.
    pub incomplete: bool,
    /// The environment that a signature has cut down to this one.
    pub original: Option<Rc<Env>>,
    /// Which `sig ... end` gave it its components. Two of one shape differ in types and targets only.
    pub shape: Option<u32>,
}

impl Env {
    /// What stands for a structure or signature that has an error.
    pub fn unknown() -> Rc<Env> {
        Rc::new(Env { incomplete: true, ..Env::default() })
    }

    pub fn get(&self, space: Space, name: Symbol) -> Option<&Item> {
        self.items.get(&(space, name))
    }

    /// As `get`, and faster if the binding is at `index`.
    pub fn get_near(&self, index: usize, space: Space, name: Symbol) -> Option<&Item> {
        match self.items.get_index(index) {
            Some((&key, item)) if key == (space, name) => Some(item),
            _ => self.get(space, name),
        }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn structures(&self) -> impl Iterator<Item = &Rc<Env>> {
        self.items.values().filter_map(|item| match item {
            Item::Structure(structure) => Some(&structure.env),
            _ => None,
        })
    }

    /// The number of its bindings and of those in its structures, once for each path to them.
    pub fn size(&self) -> usize {
        fn size(env: &Env, known: &mut FxHashMap<*const Env, usize>) -> usize {
            let inner = |env: &Rc<Env>| {
                let size = known.get(&Rc::as_ptr(env)).copied().unwrap_or_else(|| size(env, known));
                known.insert(Rc::as_ptr(env), size);
                size
            };
            env.len() + env.structures().map(inner).sum::<usize>()
        }
        size(self, &mut FxHashMap::default())
    }

    /// The structure as it was declared, before any signature.
    pub fn source(&self) -> &Env {
        self.original.as_ref().map_or(self, |original| original.source())
    }

    /// The declaration of a name that a signature has hidden.
    pub fn hides(&self, space: Space, name: Symbol) -> Option<Span> {
        let original = self.original.as_ref()?;
        original.get(space, name).map(Item::span).or_else(|| original.hides(space, name))
    }

    /// The type at the end of a path through structures.
    pub fn type_at(&self, path: &[Symbol]) -> Option<&Rc<TyStr>> {
        let space = if path.len() == 1 { Space::Type } else { Space::Structure };
        match self.get(space, path[0])? {
            Item::Structure(structure) => structure.env.type_at(&path[1..]),
            Item::Type(tystr) => Some(tystr),
            _ => None,
        }
    }

    pub fn insert(&mut self, name: Symbol, item: Item) {
        self.items.insert((item.space(), name), item);
    }

    pub fn extend(&mut self, other: &Env) {
        self.items.extend(other.items.iter().map(|(&key, item)| (key, item.clone())));
        self.incomplete |= other.incomplete;
    }

    pub fn iter(&self) -> impl Iterator<Item = (Symbol, &Item)> {
        self.items.iter().map(|(key, item)| (key.1, item))
    }

    /// The same names, bound to other items.
    pub fn map(&self, mut f: impl FnMut(Symbol, &Item) -> Item) -> Rc<Env> {
        let mut items = self.items.clone();
        items.iter_mut().for_each(|(key, item)| *item = f(key.1, item));
        Rc::new(Env { items, incomplete: self.incomplete, original: None, shape: self.shape })
    }

    /// Visits every type, those of substructures too, with the path that reaches it.
    pub fn for_each_type(&self, mut visit: impl FnMut(&[Symbol], &Rc<TyStr>)) {
        self.walk_types(&mut Vec::new(), &mut |_| true, &mut visit);
    }

    /// Likewise, but a structure that several paths reach is visited by the first alone.
    pub fn for_each_type_once(&self, mut visit: impl FnMut(&[Symbol], &Rc<TyStr>)) {
        let mut seen = FxHashSet::default();
        self.walk_types(&mut Vec::new(), &mut |env| seen.insert(Rc::as_ptr(env)), &mut visit);
    }

    fn walk_types(
        &self,
        path: &mut Vec<Symbol>,
        enters: &mut impl FnMut(&Rc<Env>) -> bool,
        visit: &mut impl FnMut(&[Symbol], &Rc<TyStr>),
    ) {
        for (name, item) in self.iter() {
            path.push(name);
            match item {
                Item::Type(tystr) => visit(path, tystr),
                Item::Structure(it) if enters(&it.env) => it.env.walk_types(path, enters, visit),
                _ => {}
            }
            path.pop();
        }
    }
}

impl Realisation {
    /// A structure that several paths reach stays one.
    pub fn env(&mut self, types: &mut Types, env: &Rc<Env>) -> Rc<Env> {
        if self.is_identity() {
            return Rc::clone(env);
        }
        self.env_once(types, env, &mut FxHashMap::default())
    }

    fn env_once(
        &mut self,
        types: &mut Types,
        env: &Rc<Env>,
        done: &mut FxHashMap<*const Env, Rc<Env>>,
    ) -> Rc<Env> {
        if let Some(known) = done.get(&Rc::as_ptr(env)) {
            return Rc::clone(known);
        }
        let result = env.map(|_, item| match item {
            Item::Value(value) => Item::Value(self.value(types, value)),
            Item::Type(tystr) => {
                let fun = self.scheme(types, &tystr.fun);
                let constructors = tystr.constructors.iter();
                let constructors = constructors.map(|(n, v)| (*n, self.value(types, v))).collect();
                Item::Type(Rc::new(TyStr { fun, constructors, span: tystr.span }))
            }
            Item::Structure(Structure { env, span }) => {
                Item::Structure(Structure { env: self.env_once(types, env, done), span: *span })
            }
            Item::Signature(signature) => Item::Signature(Rc::new(Signature {
                bound: signature.bound.clone(),
                env: self.env_once(types, &signature.env, done),
            })),
            Item::TypeVariable(_) | Item::Functor(_) | Item::Basis(_) => item.clone(),
        });
        done.insert(Rc::as_ptr(env), Rc::clone(&result));
        result
    }

    fn value(&mut self, types: &mut Types, value: &Rc<Value>) -> Rc<Value> {
        let scheme = self.scheme(types, &value.scheme);
        if scheme.ty == value.scheme.ty {
            return Rc::clone(value);
        }
        Rc::new(Value { scheme, ..Value::clone(value) })
    }
}

/// The top-level bindings, in a form that is cheap to keep for later: a stack of shared
/// environments, each less than half the size of the one below.
#[derive(Clone, Default)]
pub struct Basis {
    layers: Vec<Rc<Env>>,
}

impl Basis {
    pub fn extend(&mut self, mut env: Rc<Env>) {
        while let Some(mut below) = self.layers.pop_if(|top| top.items.len() <= 2 * env.items.len())
        {
            Rc::make_mut(&mut below).extend(&env);
            env = below;
        }
        self.layers.push(env);
    }
}

struct Local {
    name: Symbol,
    item: Item,
    shadowed: Option<usize>,
    /// A `local` that has ended declared it.
    is_hidden: bool,
}

impl Local {
    fn unbind(&self, latest: &mut FxHashMap<Key, usize>) {
        let key = (self.item.space(), self.name);
        match self.shadowed {
            Some(index) => latest.insert(key, index),
            None => latest.remove(&key),
        };
    }
}

/// A point in a scope's history.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    locals: usize,
    gaps: usize,
}

/// A basis with a stack of more recent bindings on top.
#[derive(Default)]
pub struct Scope {
    pub basis: Basis,
    locals: Vec<Local>,
    latest: FxHashMap<Key, usize>,
    /// How many incomplete environments are open.
    gaps: usize,
}

impl Scope {
    pub fn over(basis: Basis) -> Scope {
        Scope { basis, ..Scope::default() }
    }

    pub fn get(&self, space: Space, name: Symbol) -> Option<&Item> {
        match self.latest.get(&(space, name)) {
            Some(&index) => Some(&self.locals[index].item),
            None => self.basis.layers.iter().rev().find_map(|env| env.get(space, name)),
        }
    }

    /// What has been bound to a name since `mark`.
    pub fn get_since(&self, mark: Mark, space: Space, name: Symbol) -> Option<&Item> {
        let index = *self.latest.get(&(space, name))?;
        (index >= mark.locals).then(|| &self.locals[index].item)
    }

    /// Every binding, the latest first, shadowed ones too.
    pub fn iter(&self) -> impl Iterator<Item = (Symbol, &Item)> {
        let locals = self.visible(Mark::default()).rev().map(|local| (local.name, &local.item));
        locals.chain(self.basis.layers.iter().rev().flat_map(|env| env.iter()))
    }

    fn visible(&self, since: Mark) -> impl DoubleEndedIterator<Item = &Local> {
        self.locals[since.locals..].iter().filter(|local| !local.is_hidden)
    }

    pub fn is_incomplete(&self) -> bool {
        self.gaps > 0 || self.basis.layers.iter().any(|env| env.incomplete)
    }

    pub fn bind(&mut self, name: Symbol, item: Item) {
        let shadowed = self.latest.insert((item.space(), name), self.locals.len());
        self.locals.push(Local { name, item, shadowed, is_hidden: false });
    }

    pub fn open(&mut self, env: &Env) {
        env.iter().for_each(|(name, item)| self.bind(name, item.clone()));
        self.gaps += usize::from(env.incomplete);
    }

    /// As `open`, but what is declared at one of the places in `weak` hides only its like.
    pub fn open_yielding(&mut self, env: &Env, weak: &FxHashSet<Span>) {
        let is_weak = |item: &Item| weak.contains(&item.span());
        for (name, item) in env.iter() {
            if !is_weak(item) || self.get(item.space(), name).is_none_or(is_weak) {
                self.bind(name, item.clone());
            }
        }
        self.gaps += usize::from(env.incomplete);
    }

    pub fn mark(&self) -> Mark {
        Mark { locals: self.locals.len(), gaps: self.gaps }
    }

    /// Forgets what has been bound since `mark`.
    pub fn restore(&mut self, mark: Mark) {
        self.locals.drain(mark.locals..).rev().for_each(|local| local.unbind(&mut self.latest));
        self.gaps = mark.gaps;
    }

    /// Forgets and returns what has been bound since `mark`.
    pub fn take(&mut self, mark: Mark) -> Env {
        let items =
            self.visible(mark).map(|it| ((it.item.space(), it.name), it.item.clone())).collect();
        let env = Env { items, incomplete: self.gaps > mark.gaps, original: None, shape: None };
        self.restore(mark);
        env
    }

    /// Forgets what was bound between two marks, and keeps what came later. It goes through the
    /// smaller part alone, or nested `local`s would take quadratic time.
    pub fn hide(&mut self, from: Mark, to: Mark) {
        if self.locals.len() - to.locals <= to.locals - from.locals {
            let kept = self.take(to);
            self.restore(from);
            return self.open(&kept);
        }
        for (index, local) in
            self.locals[..to.locals].iter_mut().enumerate().skip(from.locals).rev()
        {
            local.is_hidden = true;
            if self.latest.get(&(local.item.space(), local.name)) == Some(&index) {
                local.unbind(&mut self.latest);
            }
        }
        self.gaps -= to.gaps - from.gaps;
    }
}
