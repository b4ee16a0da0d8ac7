//! Type schemes, type functions and realisations (sections 4.4, 4.5, 4.8 and 5.2).

use korma_core::List;
use rustc_hash::FxHashMap;

use super::unify::same_labels;
use super::{Bounds, GENERIC, Level, Node, Ty, TyName, Types};

/// `∀ params . ty`. A parameter is a `Node::Param`, or a `Node::Flexible` that stands for the types
/// of the fields that it leaves out.
#[derive(Clone)]
pub struct Scheme {
    pub params: List<Ty>,
    pub ty: Ty,
}

/// `Λ params . ty`
pub type TyFun = Scheme;

impl From<Ty> for Scheme {
    fn from(ty: Ty) -> Scheme {
        Scheme { params: List::default(), ty }
    }
}

/// A replacement of type names by type functions, which remembers the types that it has met.
#[derive(Default)]
pub struct Realisation {
    names: FxHashMap<TyName, TyFun>,
    /// A type that is replaced too, wherever it is spelt out, and its replacement.
    spelt: Option<(Ty, Ty)>,
    /// The level of the oldest name that is replaced.
    floor: Option<Level>,
    results: FxHashMap<Ty, Ty>,
}

impl Realisation {
    /// Replaces `from`, which is one name applied to another, by `to`.
    pub fn of_application(from: Ty, to: Ty) -> Realisation {
        Realisation { spelt: Some((from, to)), floor: Some(0), ..Realisation::default() }
    }

    pub fn insert(&mut self, types: &Types, name: TyName, fun: TyFun) {
        let level = types.names[name].level;
        self.floor = Some(self.floor.map_or(level, |floor| floor.min(level)));
        self.names.insert(name, fun);
    }

    pub fn is_identity(&self) -> bool {
        self.floor.is_none()
    }

    pub fn scheme(&mut self, types: &mut Types, scheme: &Scheme) -> Scheme {
        Scheme { params: scheme.params.clone(), ty: self.ty(types, scheme.ty) }
    }

    /// Whether `ty` is realised as `other`. Where it is, `other` serves in place of a copy.
    pub fn gives(&mut self, types: &mut Types, ty: Ty, other: Ty) -> bool {
        let ty = types.find(ty);
        let is_new = !self.spares(types, ty) && !self.results.contains_key(&ty);
        let (ours, theirs) = (types.node(ty), types.node(other));
        let has_same_head = match (&ours, &theirs) {
            (Node::App(m, _), Node::App(n, _)) => m == n && !self.names.contains_key(m),
            (Node::Record(xs), Node::Record(ys)) => same_labels(xs, ys),
            (Node::Arrow(..), Node::Arrow(..)) => true,
            _ => false,
        };
        if !(is_new && has_same_head) {
            let result = self.ty(types, ty);
            return types.equal(result, other);
        }
        let is_same = ours.children().zip(theirs.children()).all(|(x, y)| self.gives(types, x, y));
        if is_same {
            self.results.insert(ty, other);
        }
        is_same
    }

    /// Whether `ty` is too old to mention a name that is replaced.
    fn spares(&self, types: &Types, ty: Ty) -> bool {
        self.floor.is_none_or(|floor| types.entries[ty].level < floor)
    }

    fn ty(&mut self, types: &mut Types, ty: Ty) -> Ty {
        let ty = types.find(ty);
        if self.spares(types, ty) {
            return ty;
        }
        if let Some(&result) = self.results.get(&ty) {
            return result;
        }
        let mut changed = false;
        let node = types.node(ty).map(|child| {
            let result = self.ty(types, child);
            changed |= result != types.find(child);
            result
        });
        let result = match (&node, self.spelt) {
            (Node::App(name, args), _) if let Some(fun) = self.names.get(name) => {
                types.apply(fun, args)
            }
            (Node::App(..), Some((from, to))) if types.equal(ty, from) => to,
            _ if changed => types.compound(node),
            _ => ty,
        };
        self.results.insert(ty, result);
        result
    }
}

impl Types {
    pub fn is_generic(&self, ty: Ty) -> bool {
        self.entries[ty].level == GENERIC
    }

    /// Binds the type variables of `ty` that are no older than `since`, and adds them to `params`.
    /// Returns whether `ty` contains a bound one.
    pub fn generalize(&mut self, ty: Ty, since: Level, params: &mut Vec<Ty>) -> bool {
        let walk = self.start_walk();
        self.generalize_in(ty, since, params, walk)
    }

    fn generalize_in(&mut self, ty: Ty, since: Level, params: &mut Vec<Ty>, walk: u32) -> bool {
        let ty = self.find(ty);
        let level = self.entries[ty].level;
        if level < since || level == GENERIC || !self.first_visit(ty, walk) {
            return level == GENERIC;
        }
        let node = self.entries[ty].node.clone();
        let mut generic = false;
        for child in node.children() {
            generic |= self.generalize_in(child, since, params, walk);
        }
        let is_param = match node {
            Node::Unknown(bounds @ Bounds { class: None, .. }) => {
                self.entries[ty].node = Node::Param(None, bounds);
                true
            }
            Node::Param(..) | Node::Flexible { .. } => true,
            _ => false,
        };
        if is_param {
            params.push(ty);
        }
        if generic || is_param {
            self.entries[ty].level = GENERIC;
        }
        generic || is_param
    }

    /// An instance of `scheme`, and what its parameters are there. Given `args`, which may mention
    /// the parameters, it gives their instances instead.
    pub fn instantiate(&mut self, scheme: &Scheme, args: Option<&[Ty]>) -> (Ty, Box<[Ty]>) {
        self.instantiate_at(scheme, args, self.clock)
    }

    pub fn instantiate_at(
        &mut self,
        scheme: &Scheme,
        args: Option<&[Ty]>,
        level: Level,
    ) -> (Ty, Box<[Ty]>) {
        if scheme.params.is_empty() {
            return (scheme.ty, args.unwrap_or_default().into());
        }
        let walk = self.start_walk();
        for &param in scheme.params.iter() {
            if let Node::Param(_, bounds) = self.entries[param].node {
                self.entries[param].visit = (walk, self.add(Node::Unknown(bounds), level));
            }
        }
        let args = args.unwrap_or(&scheme.params);
        let args = args.iter().map(|&arg| self.copy(arg, level, walk)).collect();
        (self.copy(scheme.ty, level, walk), args)
    }

    pub fn apply(&mut self, fun: &TyFun, args: &[Ty]) -> Ty {
        if args.is_empty() {
            return fun.ty;
        }
        // `find` may bring us here in the middle of another copy, whose marks must survive.
        let walk = self.start_walk();
        let pairs = fun.params.iter().zip(args);
        let saved: Vec<_> = pairs
            .map(|(&param, &arg)| std::mem::replace(&mut self.entries[param].visit, (walk, arg)))
            .collect();
        let result = self.copy(fun.ty, self.clock, walk);
        for (&param, visit) in fun.params.iter().zip(saved) {
            self.entries[param].visit = visit;
        }
        result
    }

    /// Copies the generic part of `ty`, replacing the parameters that `walk` has marked.
    fn copy(&mut self, ty: Ty, level: Level, walk: u32) -> Ty {
        let ty = self.find(ty);
        let entry = &self.entries[ty];
        if entry.level != GENERIC {
            return ty;
        }
        if entry.visit.0 == walk {
            return entry.visit.1;
        }
        let copy = match entry.node.clone().map(|child| self.copy(child, level, walk)) {
            Node::Unknown(_) | Node::Param(..) => ty,
            node @ Node::Flexible { .. } => self.add(node, level),
            node => self.compound(node),
        };
        self.entries[ty].visit = (walk, copy);
        copy
    }

    pub fn generic_params(&mut self, count: usize) -> List<Ty> {
        (0..count).map(|_| self.generic(Bounds::default())).collect()
    }

    /// The type function that applies `name`.
    pub fn fun_of_name(&mut self, name: TyName) -> TyFun {
        let params = self.generic_params(self[name].arity);
        TyFun { ty: self.app(name, params.clone()), params }
    }

    /// The name that `fun` is, up to η-conversion.
    pub fn name_of_fun(&mut self, fun: &TyFun) -> Option<TyName> {
        let Node::App(name, args) = self.node(fun.ty) else { return None };
        args.iter().map(|&arg| self.find(arg)).eq(fun.params.iter().copied()).then_some(name)
    }

    /// Whether two types without unknowns are the same.
    pub fn equal(&mut self, a: Ty, b: Ty) -> bool {
        self.unify(a, b).is_ok()
    }
}
