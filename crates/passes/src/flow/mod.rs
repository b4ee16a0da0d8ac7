//! Labelled arrows: which functions may meet which calls.
//!
//! Uncurrying, higher-order lifting, arity and defunctionalization all put a variable on each
//! arrow, unify the variables as values flow, solve, and rewrite. [`Flow::analyze`] does the first
//! two steps and leaves [`Class`]es of arrows; a pass decides what each class means; a [`Retyper`]
//! turns those decisions into types.
//!
//! Takes polymorphic or monomorphic Core. A binding has one translation, so all its uses share the
//! classes written in its own type, while its type variables stand for other labelled types at
//! each use. A constructor is a binding in this sense.

mod graph;
mod infer;
mod retype;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use indexmap::IndexMap;
use korma_core::{Con, Exp, Pat, Program, Type, Var};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use graph::{datatypes_to_split, datatypes_with_functions};
pub use retype::{ArrowRule, Retyper};

/// Arrows that must be treated alike, because a function may pass from one to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Class(u32);
entity_impl!(Class, "class");

/// A type constructor, record or arrow around further shapes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(u32);
entity_impl!(Node, "node");

/// A type with a class on each arrow. Shapes share their parts, so a walk over one must memoize.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// There is nothing to label in the type, and no pass changes it.
    Plain(Type),
    Labelled(Node),
}

/// The shape of a function type, taken apart.
#[derive(Clone, Copy, Debug)]
pub struct Arrow<'a> {
    pub class: Class,
    pub params: &'a [Shape],
    pub result: Shape,
}

/// How finely to label.
#[derive(Clone, Copy, Debug, Default)]
pub struct FlowOptions {
    /// Fix the arrows of exported variables and of all constructors but local exceptions.
    pub keep_interface: bool,
    /// Label each instance of a datatype apart where its declaration has an arrow that depends on
    /// its parameters; retyping then declares a datatype for each instance. Terms must apply such
    /// datatypes to ground types only.
    pub split_datatypes: bool,
    /// Label each occurrence of a datatype that holds functions apart, as arrows are; retyping then
    /// declares a datatype for each set of occurrences that meet. Terms must apply such datatypes to
    /// ground types only.
    pub split_by_flow: bool,
    /// Give the outermost arrow of each use of a `Dec::Fun` variable a class of its own, apart from
    /// that of the variable and its lambda.
    pub fresh_uses: bool,
}

struct NodeData {
    /// The type as it was when the program was analyzed.
    ty: Type,
    /// Present on arrows.
    class: Option<Class>,
    /// A shape for each of `TypeKind::children`, but none for an instance of a split datatype.
    parts: Box<[Shape]>,
}

/// The shape of everything that has a type.
#[derive(Default)]
struct Shapes {
    exps: SecondaryMap<Exp, Option<Shape>>,
    pats: SecondaryMap<Pat, Option<Shape>>,
    vars: SecondaryMap<Var, Option<Shape>>,
    /// The type arguments of the uses of variables, where any is labelled.
    type_args: FxHashMap<Exp, Box<[Shape]>>,
    /// The declared arguments of constructors, but for those of split datatypes.
    cons: SecondaryMap<Con, Option<Shape>>,
}

/// The arguments of the constructors that terms build or match at one instance of a split datatype.
type ConArgs = IndexMap<Con, Shape, FxBuildHasher>;

/// The result of the analysis. It describes the program as it was then.
pub struct Flow {
    nodes: PrimaryMap<Node, NodeData>,
    /// The node that stands for each node's set.
    roots: PrimaryMap<Node, Node>,
    shapes: Shapes,
    instance_cons: IndexMap<Node, ConArgs, FxBuildHasher>,
    fixed: PrimaryMap<Class, bool>,
    /// One node for each set of unified arrow nodes.
    arrows: Vec<Node>,
}

impl Flow {
    pub fn analyze(program: &Program, options: FlowOptions) -> Flow {
        infer::infer(program, options)
    }

    pub fn exp(&self, exp: Exp) -> Shape {
        self.shapes.exps[exp].expect("the expression was part of the analyzed program")
    }

    pub fn pat(&self, pat: Pat) -> Shape {
        self.shapes.pats[pat].expect("the pattern was part of the analyzed program")
    }

    pub fn var(&self, var: Var) -> Shape {
        self.shapes.vars[var].expect("the variable was part of the analyzed program")
    }

    /// The class of the outermost arrow of `exp`, if it is a function and was analyzed.
    pub fn class_of(&self, exp: Exp) -> Option<Class> {
        Some(self.arrow(self.shapes.exps[exp]?)?.class)
    }

    /// The type that `shape` labels.
    pub fn ty(&self, shape: Shape) -> Type {
        match shape {
            Shape::Plain(ty) => ty,
            Shape::Labelled(node) => self.nodes[node].ty,
        }
    }

    /// The shapes directly inside a labelled shape, in the order of `TypeKind::children`.
    pub fn parts(&self, shape: Shape) -> &[Shape] {
        match shape {
            Shape::Plain(_) => &[],
            Shape::Labelled(node) => &self.nodes[node].parts,
        }
    }

    /// `shape` taken apart, if it is that of a function.
    pub fn arrow(&self, shape: Shape) -> Option<Arrow<'_>> {
        let Shape::Labelled(node) = shape else { return None };
        let class = self.nodes[node].class?;
        let (&result, params) = self.nodes[node].parts.split_last()?;
        Some(Arrow { class, params, result })
    }

    /// Every arrow in every shape. A class has several if it is written in a polymorphic type.
    pub fn arrows(&self) -> impl Iterator<Item = Arrow<'_>> {
        self.arrows.iter().filter_map(|&node| self.arrow(Shape::Labelled(node)))
    }

    /// The classes, numbered from 0 in an order that depends on the program alone.
    pub fn classes(&self) -> impl Iterator<Item = Class> + use<> {
        self.fixed.keys()
    }

    /// Whether code outside the program makes or calls functions of this class, so that their
    /// calling convention must stay.
    pub fn is_fixed(&self, class: Class) -> bool {
        self.fixed[class]
    }
}
