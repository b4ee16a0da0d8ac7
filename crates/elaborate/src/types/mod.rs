//! Types during inference: a graph whose unknown nodes are linked as they are solved.
//!
//! Scope is decided by *levels*, after Rémy, "Extension of ML Type System with a Sorted Equational
//! Theory on Types" (1992), but ours are readings of a clock that never runs back. An unknown has
//! the time at which it was made, lowered whenever it becomes part of an older one, and a type name
//! has the time of its declaration. So an unknown may be generalized if it is no older than its
//! `val`, and may not stand for a type name that is younger than itself. Any other node has a bound
//! on the levels inside it, which lets a walk skip it.

mod scheme;
mod unify;

use std::ops::{Index, IndexMut};

use cranelift_entity::{PrimaryMap, entity_impl};
use korma_core::{Label, List, Span, Symbol, TyConKind};

pub use scheme::{Realisation, Scheme, TyFun};
pub use unify::Failure;

use crate::typed::Constructor;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ty(u32);
entity_impl!(Ty);

/// A type name (section 4.1). Younger names are greater.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TyName(u32);
entity_impl!(TyName);

/// The labels of a flexible record, shared by all its instances.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Spine(u32);
entity_impl!(Spine);

pub type Level = u32;

/// The level of the bound variables of schemes and type functions, and of all that contains one.
pub const GENERIC: Level = Level::MAX;

/// The most nodes that one instance of a scheme or of an abbreviation may have.
pub const SIZE_LIMIT: usize = 100_000;

/// A union of overloading classes (appendix E).
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Class(u8);

impl Class {
    pub const INT: Class = Class(1);
    pub const WORD: Class = Class(2);
    pub const REAL: Class = Class(4);
    pub const CHAR: Class = Class(8);
    pub const STRING: Class = Class(16);
    pub const WORD_INT: Class = Class::WORD.or(Class::INT);
    pub const REAL_INT: Class = Class::REAL.or(Class::INT);
    pub const NUM: Class = Class::WORD_INT.or(Class::REAL);
    pub const NUM_TEXT: Class = Class::NUM.or(Class::CHAR).or(Class::STRING);
    const EQUALITY: Class = Class::WORD_INT.or(Class::CHAR).or(Class::STRING);

    /// Each class with the name of its default type, in the order of preference as a default.
    pub const NAMED: [(Class, &str); 5] = [
        (Class::INT, "int"),
        (Class::REAL, "real"),
        (Class::WORD, "word"),
        (Class::CHAR, "char"),
        (Class::STRING, "string"),
    ];

    const fn or(self, other: Class) -> Class {
        Class(self.0 | other.0)
    }

    fn and(self, other: Class) -> Option<Class> {
        (self.0 & other.0 != 0).then_some(Class(self.0 & other.0))
    }

    pub fn meets(self, other: Class) -> bool {
        self.and(other).is_some()
    }

    /// The member class that supplies the default type, and that type's name.
    pub fn default(self) -> (Class, &'static str) {
        Class::NAMED.into_iter().find(|named| named.0.meets(self)).expect("no class is empty")
    }
}

/// What a type variable may stand for.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    pub equality: bool,
    pub class: Option<Class>,
}

/// Sorted by label.
pub type Fields = List<(Label, Ty)>;

#[derive(Clone)]
pub enum Node {
    Link(Ty),
    Unknown(Bounds),
    /// A record with these fields and perhaps more.
    Flexible {
        fields: Fields,
        spine: Spine,
        equality: bool,
    },
    /// An explicit or generalized type variable, which equals only itself.
    Param(Option<Symbol>, Bounds),
    App(TyName, List<Ty>),
    Record(Fields),
    Arrow(Ty, Ty),
    /// The type of a phrase whose error has been reported.
    Error,
}

impl Node {
    /// Whether it may still become any type at all.
    pub fn is_unknown(&self) -> bool {
        matches!(self, Node::Unknown(Bounds { class: None, .. }))
    }

    pub fn children(&self) -> impl Iterator<Item = Ty> + '_ {
        let (args, fields, pair): (&[Ty], &[(Label, Ty)], _) = match self {
            Node::Link(_) | Node::Unknown(_) | Node::Param(..) | Node::Error => (&[], &[], None),
            Node::App(_, args) => (args, &[], None),
            Node::Record(fields) | Node::Flexible { fields, .. } => (&[], fields, None),
            Node::Arrow(from, to) => (&[], &[], Some([*from, *to])),
        };
        let fields = fields.iter().map(|field| field.1);
        args.iter().copied().chain(fields).chain(pair.into_iter().flatten())
    }

    fn map(&self, mut f: impl FnMut(Ty) -> Ty) -> Node {
        let mut map = |fields: &Fields| fields.iter().map(|&(label, ty)| (label, f(ty))).collect();
        match *self {
            Node::Link(_) | Node::Unknown(_) | Node::Param(..) | Node::Error => self.clone(),
            Node::Record(ref fields) => Node::Record(map(fields)),
            Node::Flexible { ref fields, spine, equality } => {
                Node::Flexible { fields: map(fields), spine, equality }
            }
            Node::App(name, ref args) => Node::App(name, args.iter().map(|&ty| f(ty)).collect()),
            Node::Arrow(from, to) => Node::Arrow(f(from), f(to)),
        }
    }
}

/// The type of a field.
pub fn field(fields: &[(Label, Ty)], label: Label) -> Option<Ty> {
    fields.binary_search_by(|field| field.0.cmp(&label)).ok().map(|index| fields[index].1)
}

/// Whether these are the fields of a tuple of two components or more.
pub fn is_tuple<T>(fields: &[(Label, T)]) -> bool {
    fields.len() > 1 && fields[fields.len() - 1].0 == Label::position(fields.len() - 1)
}

/// When an application of a type name admits equality.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Equality {
    Never,
    /// As the next, but by the Definition never: it is an `abstype`, outside its declaration.
    Tolerated,
    IfArgumentsDo,
    Always,
}

/// What a type name is at run time.
#[derive(Clone)]
pub enum Meaning {
    Primitive(TyConKind),
    Datatype {
        params: List<Ty>,
        /// The type variables in scope that its constructors depend on.
        captured: List<Ty>,
        constructors: List<Constructor>,
    },
    /// An opaque signature hides this representation.
    Hidden(TyFun),
    /// It is declared outside the program, which does not see its representation.
    External,
    /// A signature specifies it, with these constructors if it is a datatype.
    Specified(Option<List<Constructor>>),
}

impl Meaning {
    pub fn constructors(&self) -> Option<&[Constructor]> {
        match self {
            Meaning::Datatype { constructors, .. } | Meaning::Specified(Some(constructors)) => {
                Some(constructors)
            }
            _ => None,
        }
    }

    pub fn datatype(params: List<Ty>, constructors: impl Into<List<Constructor>>) -> Meaning {
        Meaning::Datatype { params, captured: List::default(), constructors: constructors.into() }
    }
}

#[derive(Clone)]
pub struct NameData {
    pub name: Symbol,
    /// The structures that it was declared in, as in `A.B.`.
    pub home: Symbol,
    pub arity: usize,
    pub equality: Equality,
    /// The overloading class that it belongs to.
    pub class: Option<Class>,
    pub meaning: Meaning,
    pub span: Span,
}

struct NameEntry {
    data: NameData,
    level: Level,
    /// What it has been found or declared to equal.
    link: Option<TyFun>,
}

enum SpineNode {
    Link(Spine),
    /// The labels seen so far, sorted, and whether they are all.
    Labels(List<Label>, bool),
}

struct Entry {
    node: Node,
    level: Level,
    /// The last walk that came here, and the copy that it made.
    visit: (u32, Ty),
}

pub struct Types {
    entries: PrimaryMap<Ty, Entry>,
    names: PrimaryMap<TyName, NameEntry>,
    spines: PrimaryMap<Spine, SpineNode>,
    clock: Level,
    walks: u32,
    /// Set when a unification relies on `Equality::Tolerated`.
    pub compared_abstype: Option<TyName>,
}

impl Index<TyName> for Types {
    type Output = NameData;

    fn index(&self, name: TyName) -> &NameData {
        &self.names[name].data
    }
}

impl IndexMut<TyName> for Types {
    fn index_mut(&mut self, name: TyName) -> &mut NameData {
        &mut self.names[name].data
    }
}

impl Types {
    pub const ERROR: Ty = Ty(0);
    pub const UNIT: Ty = Ty(1);

    pub fn new() -> Types {
        let (entries, names, spines) = Default::default();
        let mut types =
            Types { entries, names, spines, clock: 0, walks: 0, compared_abstype: None };
        types.add(Node::Error, 0);
        types.add(Node::Record(List::default()), 0);
        types
    }

    /// Advances the clock, so that all that exists is older than the result.
    pub fn tick(&mut self) -> Level {
        self.clock += 1;
        self.clock
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    fn add(&mut self, node: Node, level: Level) -> Ty {
        self.entries.push(Entry { node, level, visit: (0, Types::ERROR) })
    }

    /// Adds a node whose level is that of its contents.
    fn compound(&mut self, node: Node) -> Ty {
        let own = if let Node::App(name, _) = node { self.names[name].level } else { 0 };
        let level = node.children().map(|child| self.level(child)).fold(own, Level::max);
        self.add(node, level)
    }

    fn level(&mut self, ty: Ty) -> Level {
        let ty = self.find(ty);
        self.entries[ty].level
    }

    pub fn fresh(&mut self) -> Ty {
        self.add(Node::Unknown(Bounds::default()), self.clock)
    }

    pub fn overloaded(&mut self, class: Class) -> Ty {
        self.add(Node::Unknown(Bounds { equality: false, class: Some(class) }), self.clock)
    }

    /// The type variable that the source calls `name`.
    pub fn explicit(&mut self, name: Symbol, level: Level) -> Ty {
        let bounds = Bounds { equality: name.as_str().starts_with("''"), class: None };
        self.add(Node::Param(Some(name), bounds), level)
    }

    pub fn generic(&mut self, bounds: Bounds) -> Ty {
        self.add(Node::Param(None, bounds), GENERIC)
    }

    pub fn app(&mut self, name: TyName, args: impl Into<List<Ty>>) -> Ty {
        self.compound(Node::App(name, args.into()))
    }

    pub fn arrow(&mut self, from: Ty, to: Ty) -> Ty {
        self.compound(Node::Arrow(from, to))
    }

    /// The record type with these fields, given in any order.
    pub fn record(&mut self, mut fields: Vec<(Label, Ty)>) -> Ty {
        fields.sort_by_key(|field| field.0);
        self.compound(Node::Record(fields.into()))
    }

    pub fn tuple(&mut self, components: &[Ty]) -> Ty {
        let fields = components.iter().enumerate().map(|(i, &ty)| (Label::position(i), ty));
        self.compound(Node::Record(fields.collect()))
    }

    pub fn flexible(&mut self, mut fields: Vec<(Label, Ty)>) -> Ty {
        fields.sort_by_key(|field| field.0);
        let labels = fields.iter().map(|field| field.0).collect();
        let spine = self.spines.push(SpineNode::Labels(labels, false));
        self.add(Node::Flexible { fields: fields.into(), spine, equality: false }, self.clock)
    }

    pub fn declare(&mut self, data: NameData) -> TyName {
        let level = self.tick();
        self.names.push(NameEntry { data, level, link: None })
    }

    /// The name that `declare` will return next.
    pub fn next_name(&self) -> TyName {
        self.names.next_key()
    }

    pub fn names(&self) -> impl Iterator<Item = TyName> + use<> {
        self.names.keys()
    }

    /// Makes `name` stand for `fun` in every type that mentions it.
    pub fn link_name(&mut self, name: TyName, fun: TyFun) {
        self.names[name].link = Some(fun);
    }

    /// The node that stands for `ty`: neither a link, nor an application of a linked name.
    pub fn find(&mut self, ty: Ty) -> Ty {
        let mut root = ty;
        loop {
            root = match &self.entries[root].node {
                Node::Link(next) => *next,
                Node::App(name, args) if let Some(fun) = &self.names[*name].link => {
                    let expansion = self.apply(&fun.clone(), &args.clone());
                    self.entries[root].node = Node::Link(expansion);
                    expansion
                }
                _ => break,
            };
        }
        let mut current = ty;
        while let Node::Link(next) = &mut self.entries[current].node {
            current = std::mem::replace(next, root);
        }
        root
    }

    /// What is known of the outermost constructor of `ty`.
    pub fn node(&mut self, ty: Ty) -> Node {
        let ty = self.find(ty);
        self.entries[ty].node.clone()
    }

    pub fn is_unknown(&mut self, ty: Ty) -> bool {
        self.node(ty).is_unknown()
    }

    /// The argument of `ty`, if it applies `name` to one.
    pub fn argument_of(&mut self, name: TyName, ty: Ty) -> Option<Ty> {
        match self.node(ty) {
            Node::App(head, args) if head == name => args.first().copied(),
            _ => None,
        }
    }

    /// The node of `ty` once the opaque signatures around its head are taken away.
    pub fn reveal(&mut self, ty: Ty) -> Node {
        let node = self.node(ty);
        if let Node::App(name, args) = &node
            && let Meaning::Hidden(fun) = self[*name].meaning.clone()
        {
            let representation = self.apply(&fun, args);
            return self.reveal(representation);
        }
        node
    }

    /// The built-in type that represents `ty`.
    pub fn primitive(&mut self, ty: Ty) -> Option<TyConKind> {
        let Node::App(name, _) = self.reveal(ty) else { return None };
        match &self[name].meaning {
            Meaning::Primitive(kind) => Some(kind.clone()),
            _ => None,
        }
    }

    /// The root of a spine, its labels so far, and whether they are all.
    pub fn spine(&mut self, spine: Spine) -> (Spine, List<Label>, bool) {
        match self.spines[spine] {
            SpineNode::Labels(ref labels, closed) => (spine, labels.clone(), closed),
            SpineNode::Link(next) => {
                let found = self.spine(next);
                self.spines[spine] = SpineNode::Link(found.0);
                found
            }
        }
    }

    fn start_walk(&mut self) -> u32 {
        self.walks += 1;
        self.walks
    }

    /// Whether this is the first time that `walk` comes to `ty`.
    fn first_visit(&mut self, ty: Ty, walk: u32) -> bool {
        std::mem::replace(&mut self.entries[ty].visit.0, walk) != walk
    }

    /// The first node of `ty`, no older than `since`, that passes `test`.
    pub fn search(
        &mut self,
        ty: Ty,
        since: Level,
        mut test: impl FnMut(Ty, &Node) -> bool,
    ) -> Option<Ty> {
        let walk = self.start_walk();
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            let ty = self.find(ty);
            if self.entries[ty].level >= since && self.first_visit(ty, walk) {
                if test(ty, &self.entries[ty].node) {
                    return Some(ty);
                }
                pending.extend(self.entries[ty].node.children());
            }
        }
        None
    }

    /// Makes the unknowns of `ty` that are no older than `since` agree with every type.
    pub fn abandon_unknowns(&mut self, ty: Ty, since: Level) {
        let mut unknowns = Vec::new();
        self.search(ty, since, |ty, node| {
            unknowns.extend(node.is_unknown().then_some(ty));
            false
        });
        unknowns.into_iter().for_each(|ty| self.entries[ty].node = Node::Link(Types::ERROR));
    }

    /// Whether `ty` has an unknown no older than `since`.
    pub fn is_open(&mut self, ty: Ty, since: Level) -> bool {
        self.search(ty, since, |_, node| matches!(node, Node::Unknown(_))).is_some()
    }

    /// The type variables of enclosing declarations that `ty` depends on.
    pub fn captured(&mut self, ty: Ty) -> Vec<Ty> {
        let (mut params, mut names) = (Vec::new(), Vec::new());
        self.search(ty, 0, |ty, node| {
            match node {
                Node::Param(..) => params.push(ty),
                Node::App(name, _) => names.push(*name),
                _ => {}
            }
            false
        });
        params.retain(|&param| !self.is_generic(param));
        for name in names {
            if let Meaning::Datatype { captured, .. } = &self[name].meaning {
                params.extend(captured.iter());
            }
        }
        params.sort_by_key(|param| param.0);
        params.dedup();
        params
    }
}
