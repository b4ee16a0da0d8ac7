//! Types as far as another compiler's inference will know them.
//!
//! The true types are a solution of every constraint, so unification cannot fail, and a node needs
//! no type constructor: only its children. Generalization is by levels.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{List, TyVar, Type, TypeKind, Types, Var};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(u32);
entity_impl!(Node, "node");

#[derive(Clone)]
enum Knowledge {
    Same(Node),
    /// With a variable that has this very type, whose binder could carry an annotation.
    Nothing(Option<Var>),
    /// The outermost constructor, around these children.
    Outline(List<Node>),
    /// All of a type without variables.
    Ground(Type),
}

struct NodeData {
    knowledge: Knowledge,
    /// No unknown inside belongs to a deeper declaration.
    level: u32,
}

pub struct Inferred<'a> {
    types: &'a Types,
    nodes: PrimaryMap<Node, NodeData>,
    grounds: FxHashMap<Type, Node>,
    /// How many generalizing declarations lie around the current term.
    pub level: u32,
}

impl<'a> Inferred<'a> {
    pub fn new(types: &'a Types) -> Inferred<'a> {
        Inferred { types, nodes: PrimaryMap::new(), grounds: FxHashMap::default(), level: 0 }
    }

    pub fn unknown(&mut self, owner: Option<Var>) -> Node {
        self.nodes.push(NodeData { knowledge: Knowledge::Nothing(owner), level: self.level })
    }

    pub fn outline(&mut self, children: List<Node>) -> Node {
        let level = children.iter().map(|&child| self.level_of(child)).max().unwrap_or(0);
        self.nodes.push(NodeData { knowledge: Knowledge::Outline(children), level })
    }

    pub fn ground(&mut self, ty: Type) -> Node {
        let data = NodeData { knowledge: Knowledge::Ground(ty), level: 0 };
        *self.grounds.entry(ty).or_insert_with(|| self.nodes.push(data))
    }

    /// `ty`, with `leaf` for each of its variables.
    pub fn written(&mut self, ty: Type, leaf: &mut impl FnMut(&mut Self, TyVar) -> Node) -> Node {
        self.convert(ty, leaf, &mut FxHashMap::default())
    }

    fn convert(
        &mut self,
        ty: Type,
        leaf: &mut impl FnMut(&mut Self, TyVar) -> Node,
        done: &mut FxHashMap<Type, Node>,
    ) -> Node {
        if !self.types.has_vars(ty) {
            return self.ground(ty);
        }
        if let Some(&node) = done.get(&ty) {
            return node;
        }
        let node = match &self.types[ty] {
            TypeKind::Var(tyvar) => leaf(self, *tyvar),
            kind => {
                let children = kind.children().map(|ty| self.convert(ty, leaf, done)).collect();
                self.outline(children)
            }
        };
        done.insert(ty, node);
        node
    }

    fn find(&mut self, mut node: Node) -> Node {
        while let Knowledge::Same(next) = self.nodes[node].knowledge {
            if let Knowledge::Same(beyond) = self.nodes[next].knowledge {
                self.nodes[node].knowledge = Knowledge::Same(beyond);
            }
            node = next;
        }
        node
    }

    pub fn level_of(&mut self, node: Node) -> u32 {
        let root = self.find(node);
        self.nodes[root].level
    }

    pub fn is_known(&mut self, node: Node) -> bool {
        let root = self.find(node);
        !matches!(self.nodes[root].knowledge, Knowledge::Nothing(_))
    }

    pub fn owner(&mut self, node: Node) -> Option<Var> {
        let root = self.find(node);
        if let Knowledge::Nothing(owner) = self.nodes[root].knowledge { owner } else { None }
    }

    pub fn is_wholly_known(&mut self, node: Node) -> bool {
        let (mut pending, mut seen) = (vec![node], FxHashSet::default());
        while let Some(node) = pending.pop() {
            let root = self.find(node);
            match &self.nodes[root].knowledge {
                Knowledge::Nothing(_) => return false,
                Knowledge::Outline(children) if seen.insert(root) => {
                    pending.extend(children.iter())
                }
                _ => {}
            }
        }
        true
    }

    pub fn child(&mut self, node: Node, index: usize) -> Option<Node> {
        let root = self.find(node);
        match &self.nodes[root].knowledge {
            Knowledge::Outline(children) => children.get(index).copied(),
            Knowledge::Ground(ty) => {
                self.types[*ty].children().nth(index).map(|ty| self.ground(ty))
            }
            Knowledge::Same(_) | Knowledge::Nothing(_) => None,
        }
    }

    /// Keeps declarations deeper than `level` from generalizing anything in `node`.
    pub fn lower(&mut self, node: Node, level: u32) {
        let root = self.find(node);
        if self.nodes[root].level > level {
            self.nodes[root].level = level;
            if let Knowledge::Outline(children) = self.nodes[root].knowledge.clone() {
                children.iter().for_each(|&child| self.lower(child, level));
            }
        }
    }

    pub fn unify(&mut self, a: Node, b: Node) {
        let (a, b) = (self.find(a), self.find(b));
        let rank = |node: Node| match self.nodes[node].knowledge {
            Knowledge::Ground(_) => (0, node),
            Knowledge::Outline(_) => (1, node),
            Knowledge::Nothing(Some(_)) => (2, node),
            Knowledge::Nothing(None) | Knowledge::Same(_) => (3, node),
        };
        let (kept, merged) = if rank(a) < rank(b) { (a, b) } else { (b, a) };
        if a == b || matches!(self.nodes[merged].knowledge, Knowledge::Ground(_)) {
            return;
        }
        let known = std::mem::replace(&mut self.nodes[merged].knowledge, Knowledge::Same(kept));
        self.lower(kept, self.nodes[merged].level);
        if let Knowledge::Outline(children) = known {
            for (index, &child) in children.iter().enumerate() {
                if let Some(other) = self.child(kept, index) {
                    self.unify(child, other);
                }
            }
        }
    }

    /// A copy of `node` with new unknowns for those deeper than `level`.
    pub fn instantiate(&mut self, node: Node, level: u32) -> Node {
        self.copy(node, level, &mut FxHashMap::default())
    }

    fn copy(&mut self, node: Node, level: u32, copies: &mut FxHashMap<Node, Node>) -> Node {
        let root = self.find(node);
        if self.nodes[root].level <= level {
            return root;
        }
        if let Some(&copy) = copies.get(&root) {
            return copy;
        }
        // The copy is noted before its children, since an untyped program's types may be cyclic.
        let copy = self.unknown(None);
        copies.insert(root, copy);
        if let Knowledge::Outline(children) = self.nodes[root].knowledge.clone() {
            let children = children.iter().map(|&child| self.copy(child, level, copies)).collect();
            let outline = self.outline(children);
            self.nodes[copy].knowledge = Knowledge::Same(outline);
        }
        copy
    }
}
