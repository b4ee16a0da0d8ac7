//! Makes one environment of the structures of a signature that sharing has made alike.
//!
//! A functorized program specifies the same structure along many paths, and then shares them. As a
//! tree its signatures have tens of times the components that they have as a graph. Instantiation
//! and matching keep the graph, so they do their work once for each distinct structure.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHasher};

use crate::env::{Env, Item, Structure, Value};
use crate::types::{Node, Scheme, Ty, Types};

/// The environment of a finished signature, in which structures that are alike are one.
pub fn merge_alike(types: &mut Types, env: &Rc<Env>) -> Rc<Env> {
    let (merged, distinct, env_hashes, type_hashes) = Default::default();
    Merger { types, merged, distinct, env_hashes, type_hashes }.within(env)
}

struct Merger<'t> {
    types: &'t mut Types,
    merged: FxHashMap<*const Env, Rc<Env>>,
    /// By their hashes. A collision only leaves two structures apart.
    distinct: FxHashMap<u64, Rc<Env>>,
    env_hashes: FxHashMap<*const Env, u64>,
    type_hashes: FxHashMap<Ty, u64>,
}

impl Merger<'_> {
    fn within(&mut self, env: &Rc<Env>) -> Rc<Env> {
        if env.structures().next().is_none() {
            return Rc::clone(env);
        }
        env.map(|_, item| match item {
            Item::Structure(Structure { env, span }) => {
                Item::Structure(Structure { env: self.structure(env), span: *span })
            }
            _ => item.clone(),
        })
    }

    fn structure(&mut self, env: &Rc<Env>) -> Rc<Env> {
        if let Some(known) = self.merged.get(&Rc::as_ptr(env)) {
            return Rc::clone(known);
        }
        let own = self.within(env);
        let hash = self.hash_env(&own);
        let first = Rc::clone(self.distinct.entry(hash).or_insert_with(|| Rc::clone(&own)));
        let result = if Rc::ptr_eq(&first, &own) || self.alike(&first, &own) { first } else { own };
        self.env_hashes.insert(Rc::as_ptr(&result), hash);
        self.merged.insert(Rc::as_ptr(env), Rc::clone(&result));
        result
    }

    fn hash_env(&mut self, env: &Env) -> u64 {
        let mut hasher = FxHasher::default();
        for (name, item) in env.iter() {
            let content = match item {
                Item::Value(value) => self.hash_type(value.scheme.ty),
                Item::Type(tystr) => self.hash_type(tystr.fun.ty),
                Item::Structure(structure) => self.env_hashes[&Rc::as_ptr(&structure.env)],
                _ => 0,
            };
            (name, item.span(), content).hash(&mut hasher);
        }
        hasher.finish()
    }

    fn hash_type(&mut self, ty: Ty) -> u64 {
        let ty = self.types.find(ty);
        if let Some(&known) = self.type_hashes.get(&ty) {
            return known;
        }
        let (node, mut hasher) = (self.types.node(ty), FxHasher::default());
        std::mem::discriminant(&node).hash(&mut hasher);
        if let Node::App(name, _) = node {
            name.hash(&mut hasher);
        }
        node.children().for_each(|child| hasher.write_u64(self.hash_type(child)));
        self.type_hashes.insert(ty, hasher.finish());
        hasher.finish()
    }

    /// Whether both are instances of the same specifications, at the same types.
    fn alike(&mut self, a: &Env, b: &Env) -> bool {
        (a.len(), a.incomplete) == (b.len(), b.incomplete)
            && a.iter().zip(b.iter()).all(|((m, a), (n, b))| m == n && self.same_item(a, b))
    }

    fn same_item(&mut self, a: &Item, b: &Item) -> bool {
        a.span() == b.span()
            && match (a, b) {
                (Item::Value(a), Item::Value(b)) => self.same_value(a, b),
                (Item::Type(a), Item::Type(b)) => {
                    let mut pairs = a.constructors.iter().zip(&b.constructors);
                    self.same_scheme(&a.fun, &b.fun)
                        && a.constructors.len() == b.constructors.len()
                        && pairs.all(|(a, b)| a.0 == b.0 && self.same_value(&a.1, &b.1))
                }
                (Item::Structure(a), Item::Structure(b)) => Rc::ptr_eq(&a.env, &b.env),
                _ => false,
            }
    }

    fn same_value(&mut self, a: &Value, b: &Value) -> bool {
        a.status == b.status && self.same_scheme(&a.scheme, &b.scheme)
    }

    fn same_scheme(&mut self, a: &Scheme, b: &Scheme) -> bool {
        a.params == b.params && self.types.equal(a.ty, b.ty)
    }
}
