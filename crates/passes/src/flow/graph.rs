//! Making, instantiating and unifying shapes.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use indexmap::IndexMap;
use korma_core::{Con, Origin, Program, TyCon, TyConKind, TyVar, Type, TypeKind};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Class, ConArgs, Flow, FlowOptions, Node, NodeData, Shape, Shapes};

/// Within one fresh shape, equal types that weigh more than this share their labels. Otherwise a
/// type that doubles at each step would get exponentially many.
const SHARING_WEIGHT: u32 = 256;

pub(super) struct Graph<'a> {
    program: &'a Program,
    nodes: PrimaryMap<Node, NodeData>,
    same_node: UnionFind<u32>,
    same_class: UnionFind<u32>,
    weights: SecondaryMap<Type, Option<u32>>,
    split: SecondaryMap<TyCon, bool>,
    split_by_flow: bool,
    instances: FxHashMap<Type, Shape>,
    instance_cons: IndexMap<Node, ConArgs, FxBuildHasher>,
    fixed: Vec<Shape>,
}

/// One instantiation of a polymorphic shape.
struct Instance<'a> {
    tyvars: &'a [TyVar],
    args: &'a [Shape],
    copies: FxHashMap<Shape, Shape>,
}

impl<'a> Graph<'a> {
    pub fn new(program: &'a Program, options: FlowOptions) -> Graph<'a> {
        Graph {
            program,
            nodes: PrimaryMap::new(),
            same_node: UnionFind::new_empty(),
            same_class: UnionFind::new_empty(),
            weights: SecondaryMap::new(),
            split: match options {
                FlowOptions { split_by_flow: true, .. } => datatypes_with_functions(program),
                FlowOptions { split_datatypes: true, .. } => datatypes_to_split(program),
                _ => SecondaryMap::new(),
            },
            split_by_flow: options.split_by_flow,
            instances: FxHashMap::default(),
            instance_cons: IndexMap::default(),
            fixed: Vec::new(),
        }
    }

    pub fn is_split(&self, tycon: TyCon) -> bool {
        self.split[tycon]
    }

    fn is_split_instance(&self, ty: Type) -> bool {
        matches!(self.program.types[ty], TypeKind::App(tycon, _) if self.split[tycon])
    }

    /// The shape of the argument, of type `ty`, of `con` at an instance of a split datatype.
    pub fn instance_con(&mut self, instance: Shape, con: Con, ty: Type) -> Shape {
        let Shape::Labelled(node) = self.find(instance) else {
            unreachable!("a split datatype is labelled")
        };
        if let Some(&shape) = self.instance_cons.get(&node).and_then(|args| args.get(&con)) {
            return shape;
        }
        let shape = self.fresh(ty);
        self.instance_cons.entry(node).or_default().insert(con, shape);
        shape
    }

    /// The number of nodes in the shape of `ty`, counted as a tree.
    fn weight(&mut self, ty: Type) -> u32 {
        if let Some(weight) = self.weights[ty] {
            return weight;
        }
        let weight = match &self.program.types[ty] {
            TypeKind::App(tycon, _) if self.split[*tycon] => 1,
            kind => {
                let inner =
                    kind.children().fold(0u32, |sum, part| sum.saturating_add(self.weight(part)));
                inner.saturating_add(u32::from(inner > 0 || matches!(kind, TypeKind::Arrow(..))))
            }
        };
        self.weights[ty] = Some(weight);
        weight
    }

    pub fn is_plain(&mut self, ty: Type) -> bool {
        self.weight(ty) == 0
    }

    fn push(&mut self, ty: Type, class: Option<Class>, parts: Box<[Shape]>) -> Shape {
        self.same_node.new_set();
        Shape::Labelled(self.nodes.push(NodeData { ty, class, parts }))
    }

    /// The shape of `ty` if it has only one: it is plain, or an instance of a split datatype.
    fn only_shape(&mut self, ty: Type) -> Option<Shape> {
        if self.is_plain(ty) {
            return Some(Shape::Plain(ty));
        }
        if self.split_by_flow || !self.is_split_instance(ty) {
            return None;
        }
        if !self.instances.contains_key(&ty) {
            let shape = self.push(ty, None, Box::default());
            self.instances.insert(ty, shape);
        }
        Some(self.instances[&ty])
    }

    /// The shape of `ty` around `parts`. An arrow gets a new class.
    pub fn around(&mut self, ty: Type, parts: impl IntoIterator<Item = Shape>) -> Shape {
        if let Some(shape) = self.only_shape(ty) {
            return shape;
        }
        let class = matches!(self.program.types[ty], TypeKind::Arrow(..))
            .then(|| Class::from_u32(self.same_class.new_set()));
        self.push(ty, class, parts.into_iter().collect())
    }

    /// A shape of `ty` with new classes.
    pub fn fresh(&mut self, ty: Type) -> Shape {
        self.fresh_sharing(ty, &mut FxHashMap::default())
    }

    fn fresh_sharing(&mut self, ty: Type, heavy: &mut FxHashMap<Type, Shape>) -> Shape {
        if let Some(shape) = self.only_shape(ty).or_else(|| heavy.get(&ty).copied()) {
            return shape;
        }
        if self.is_split_instance(ty) {
            return self.push(ty, None, Box::default());
        }
        let kind = &self.program.types[ty];
        let parts: Vec<Shape> = kind.children().map(|t| self.fresh_sharing(t, heavy)).collect();
        let shape = self.around(ty, parts);
        if self.weight(ty) > SHARING_WEIGHT {
            heavy.insert(ty, shape);
        }
        shape
    }

    pub fn ty(&self, shape: Shape) -> Type {
        match shape {
            Shape::Plain(ty) => ty,
            Shape::Labelled(node) => self.nodes[node].ty,
        }
    }

    /// The shape of the child of the type of `shape` at `index`.
    pub fn part(&self, shape: Shape, index: usize) -> Shape {
        let ty = match shape {
            Shape::Labelled(node) => return self.nodes[node].parts[index],
            Shape::Plain(ty) => ty,
        };
        Shape::Plain(match &self.program.types[ty] {
            TypeKind::Record(fields) => fields[index].1,
            kind => kind.children().nth(index).expect("the type has such a child"),
        })
    }

    pub fn parts(&self, shape: Shape) -> Vec<Shape> {
        match shape {
            Shape::Plain(ty) => self.program.types[ty].children().map(Shape::Plain).collect(),
            Shape::Labelled(node) => self.nodes[node].parts.to_vec(),
        }
    }

    /// `generic` with `args` for `tyvars`, which makes it a shape of `ty`. It keeps its classes.
    pub fn instantiate(
        &mut self,
        generic: Shape,
        tyvars: &[TyVar],
        args: &[Shape],
        ty: Type,
    ) -> Shape {
        self.copy(generic, ty, &mut Instance { tyvars, args, copies: FxHashMap::default() })
    }

    fn copy(&mut self, generic: Shape, ty: Type, instance: &mut Instance) -> Shape {
        if let Some(shape) = self.only_shape(ty) {
            return shape;
        }
        let (generic, types) = (self.find(generic), &self.program.types);
        let generic_ty = self.ty(generic);
        if let TypeKind::Var(var) = types[generic_ty] {
            let position = instance.tyvars.iter().position(|&bound| bound == var);
            return position.map_or(generic, |position| instance.args[position]);
        }
        if generic_ty == ty {
            return generic;
        }
        if let Some(&copy) = instance.copies.get(&generic) {
            return copy;
        }
        let parts = (types[ty].children().enumerate())
            .map(|(index, part_ty)| self.copy(self.part(generic, index), part_ty, instance))
            .collect();
        let class = match generic {
            Shape::Plain(_) => None,
            Shape::Labelled(node) => self.nodes[node].class,
        };
        let copy = self.push(ty, class, parts);
        instance.copies.insert(generic, copy);
        copy
    }

    fn find(&mut self, shape: Shape) -> Shape {
        match shape {
            Shape::Plain(_) => shape,
            Shape::Labelled(node) => {
                Shape::Labelled(Node::from_u32(self.same_node.find_mut(node.as_u32())))
            }
        }
    }

    /// Makes two shapes of one type the same.
    pub fn unify(&mut self, left: Shape, right: Shape) {
        let (Shape::Labelled(a), Shape::Labelled(b)) = (left, right) else { return };
        debug_assert_eq!(self.nodes[a].ty, self.nodes[b].ty, "the program is well typed");
        let roots = [a, b].map(|node| Node::from_u32(self.same_node.find_mut(node.as_u32())));
        if !self.same_node.union(a.as_u32(), b.as_u32()) {
            return;
        }
        if self.nodes[a].parts.is_empty() {
            return self.unify_instances(roots);
        }
        if let (Some(a), Some(b)) = (self.nodes[a].class, self.nodes[b].class) {
            self.same_class.union(a.as_u32(), b.as_u32());
        }
        for index in 0..self.nodes[a].parts.len() {
            self.unify(self.nodes[a].parts[index], self.nodes[b].parts[index]);
        }
    }

    /// Pools the constructors of two instances of a split datatype that have just been joined.
    fn unify_instances(&mut self, roots: [Node; 2]) {
        let mut args = roots.map(|root| self.instance_cons.swap_remove(&root).unwrap_or_default());
        args.sort_by_key(IndexMap::len);
        let [fewer, mut all] = args;
        let both: Vec<(Shape, Shape)> =
            fewer.into_iter().map(|(con, arg)| (*all.entry(con).or_insert(arg), arg)).collect();
        let root = Node::from_u32(self.same_node.find_mut(roots[0].as_u32()));
        self.instance_cons.insert(root, all);
        both.into_iter().for_each(|(left, right)| self.unify(left, right));
    }

    /// Fixes every class in `shape`.
    pub fn fix(&mut self, shape: Shape) {
        self.fixed.push(shape);
    }

    /// Numbers the classes and points every part at the node that stands for its set.
    pub fn finish(mut self, shapes: Shapes) -> Flow {
        let mut fixed: PrimaryMap<Class, bool> = PrimaryMap::new();
        let mut numbers: Vec<Option<Class>> = vec![None; self.same_class.len()];
        let mut arrows = Vec::new();
        for node in self.nodes.keys() {
            for index in 0..self.nodes[node].parts.len() {
                self.nodes[node].parts[index] = self.find(self.nodes[node].parts[index]);
            }
            let Some(class) = self.nodes[node].class else { continue };
            let root = self.same_class.find_mut(class.as_u32()) as usize;
            self.nodes[node].class = Some(*numbers[root].get_or_insert_with(|| fixed.push(false)));
            if self.same_node.find_mut(node.as_u32()) == node.as_u32() {
                arrows.push(node);
            }
        }
        let mut seen = vec![false; self.nodes.len()];
        while let Some(shape) = self.fixed.pop() {
            if let Shape::Labelled(node) = shape
                && !std::mem::replace(&mut seen[node.index()], true)
            {
                self.fixed.extend(&self.nodes[node].parts);
                if let Some(class) = self.nodes[node].class {
                    fixed[class] = true;
                }
            }
        }
        let root = |node: Node| Node::from_u32(self.same_node.find_mut(node.as_u32()));
        let roots = self.nodes.keys().map(root).collect();
        Flow { nodes: self.nodes, roots, shapes, instance_cons: self.instance_cons, fixed, arrows }
    }
}

/// The datatypes whose declarations have an arrow that depends on their parameters, directly or
/// inside another such datatype.
pub(crate) fn datatypes_to_split(program: &Program) -> SecondaryMap<TyCon, bool> {
    datatypes_with_arrows(program, |ty| program.types.has_vars(ty))
}

/// The program's own datatypes whose declarations have an arrow, directly or inside another one.
pub(crate) fn datatypes_with_functions(program: &Program) -> SecondaryMap<TyCon, bool> {
    datatypes_with_arrows(program, |_| true)
}

fn datatypes_with_arrows(
    program: &Program,
    looks_into: impl Fn(Type) -> bool,
) -> SecondaryMap<TyCon, bool> {
    let mut pending = Vec::new();
    let mut dependents: SecondaryMap<TyCon, Vec<TyCon>> = SecondaryMap::new();
    for (tycon, data) in program.tycons.iter().filter(|pair| pair.1.origin != Origin::External) {
        let TyConKind::Data(cons) = &data.kind else { continue };
        let mut types: Vec<Type> = cons.iter().filter_map(|&con| program[con].arg).collect();
        let mut seen = FxHashSet::default();
        while let Some(ty) = types.pop() {
            if !looks_into(ty) || !seen.insert(ty) {
                continue;
            }
            match program.types[ty] {
                TypeKind::Arrow(..) => pending.push(tycon),
                TypeKind::App(inner, _) => dependents[inner].push(tycon),
                TypeKind::Var(_) | TypeKind::Record(_) => {}
            }
            types.extend(program.types[ty].children());
        }
    }
    let mut split = SecondaryMap::new();
    while let Some(tycon) = pending.pop() {
        if !std::mem::replace(&mut split[tycon], true) {
            pending.extend(&dependents[tycon]);
        }
    }
    split
}
