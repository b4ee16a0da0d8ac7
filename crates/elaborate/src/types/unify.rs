//! Unification, with equality, overloading classes, flexible records and scope.

use korma_core::{Label, List, TyConKind};

use super::{Bounds, Class, Equality, Fields, Level, Meaning, Node, Spine, SpineNode};
use super::{Ty, TyName, Types, field};

/// Why two types cannot be made equal.
#[derive(Clone, Copy)]
pub enum Failure {
    /// They differ in a constructor, in their labels or in their overloading classes.
    Clash,
    /// An unknown would have to contain itself.
    Circular,
    /// This part does not admit equality.
    NoEquality(Ty),

    /// An unknown is older than this name.
    NameEscapes(TyName),
    /// An unknown is older than this explicit type variable.
    ParamEscapes(Ty),
}

type Outcome = Result<(), Failure>;

fn require(condition: bool, failure: Failure) -> Outcome {
    if condition { Ok(()) } else { Err(failure) }
}

pub(super) fn same_labels(a: &Fields, b: &Fields) -> bool {
    a.iter().map(|field| field.0).eq(b.iter().map(|field| field.0))
}

impl Types {
    /// Makes two types equal. What was solved before a failure stays solved.
    pub fn unify(&mut self, a: Ty, b: Ty) -> Outcome {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return Ok(());
        }
        match (self.entries[a].node.clone(), self.entries[b].node.clone()) {
            (Node::Unknown(bounds), _) => return self.solve(a, bounds, b),
            (_, Node::Unknown(bounds)) => return self.solve(b, bounds, a),
            (Node::Error, _) | (_, Node::Error) => return Ok(()),
            (Node::Flexible { .. }, _) => return self.solve_flexible(a, b),
            (_, Node::Flexible { .. }) => return self.solve_flexible(b, a),
            (Node::App(m, xs), Node::App(n, ys)) if m == n => {
                xs.iter().zip(&*ys).try_for_each(|(&x, &y)| self.unify(x, y))?;
            }
            (Node::Record(xs), Node::Record(ys)) if same_labels(&xs, &ys) => {
                xs.iter().zip(&*ys).try_for_each(|(x, y)| self.unify(x.1, y.1))?;
            }
            (Node::Arrow(from_a, to_a), Node::Arrow(from_b, to_b)) => {
                self.unify(from_a, from_b)?;
                self.unify(to_a, to_b)?;
            }
            _ => return Err(Failure::Clash),
        }
        // Merging the nodes keeps shared parts from being compared twice.
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            let is_older = (self.entries[a].level, a.0) < (self.entries[b].level, b.0);
            let (older, younger) = if is_older { (a, b) } else { (b, a) };
            self.entries[younger].node = Node::Link(older);
        }
        Ok(())
    }

    fn solve(&mut self, unknown: Ty, bounds: Bounds, ty: Ty) -> Outcome {
        if let Some(class) = bounds.class {
            self.require_class(ty, class)?;
        }
        if bounds.equality {
            self.require_equality(ty)?;
        }
        self.absorb(unknown, ty)
    }

    /// Links an unknown or flexible node to `ty`, if scope allows.
    fn absorb(&mut self, unknown: Ty, ty: Ty) -> Outcome {
        let walk = self.start_walk();
        self.lower_levels(ty, unknown, self.entries[unknown].level, walk)?;
        self.entries[unknown].node = Node::Link(ty);
        Ok(())
    }

    /// Brings `ty` down to `level`, checks that `unknown` is not in it, and gives its new level.
    fn lower_levels(
        &mut self,
        ty: Ty,
        unknown: Ty,
        level: Level,
        walk: u32,
    ) -> Result<Level, Failure> {
        let ty = self.find(ty);
        let own = self.entries[ty].level;
        require(ty != unknown, Failure::Circular)?;
        if own < level || !self.first_visit(ty, walk) {
            return Ok(own);
        }
        let node = self.entries[ty].node.clone();
        let mut highest = match node {
            Node::Unknown(_) | Node::Flexible { .. } => level,
            Node::Param(..) if own > level => return Err(Failure::ParamEscapes(ty)),
            Node::Param(..) => own,
            Node::App(name, _) if self.names[name].level > level => {
                return Err(Failure::NameEscapes(name));
            }
            Node::App(name, _) => self.names[name].level,
            Node::Record(_) | Node::Arrow(..) | Node::Link(_) | Node::Error => 0,
        };
        for child in node.children() {
            highest = highest.max(self.lower_levels(child, unknown, level, walk)?);
        }
        self.entries[ty].level = highest;
        Ok(highest)
    }

    fn solve_flexible(&mut self, flexible: Ty, other: Ty) -> Outcome {
        let Node::Flexible { fields, spine, equality } = self.entries[flexible].node.clone() else {
            unreachable!("the caller has looked at the node")
        };
        let (theirs, their_spine) = match self.entries[other].node.clone() {
            Node::Record(fields) => {
                let labels = fields.iter().map(|field| field.0).collect();
                (fields, self.spines.push(SpineNode::Labels(labels, true)))
            }
            Node::Flexible { fields, spine, .. } => (fields, spine),
            _ => return Err(Failure::Clash),
        };
        let merged = self.merged_labels(spine, their_spine)?;
        let walk = self.start_walk();
        self.lower_levels(other, flexible, self.entries[flexible].level, walk)?;

        let mut extra = Vec::new();
        for &(label, ty) in fields.iter() {
            match field(&theirs, label) {
                Some(their_ty) => self.unify(ty, their_ty)?,
                None => extra.push((label, ty)),
            }
        }
        if let Node::Flexible { equality: their_equality, .. } = self.entries[other].node {
            let walk = self.start_walk();
            for &(_, ty) in &extra {
                self.lower_levels(ty, other, self.entries[other].level, walk)?;
                if their_equality {
                    self.require_equality(ty)?;
                }
            }
            extra.extend(theirs.iter());
            extra.sort_by_key(|field| field.0);
            self.entries[other].node =
                Node::Flexible { fields: extra.into(), spine, equality: their_equality };
        }
        if equality {
            self.require_equality(other)?;
        }
        let (ours, theirs) = (self.spine(spine).0, self.spine(their_spine).0);
        self.spines[theirs] = SpineNode::Link(ours);
        self.spines[ours] = merged;
        self.entries[flexible].node = Node::Link(other);
        Ok(())
    }

    fn merged_labels(&mut self, a: Spine, b: Spine) -> Result<SpineNode, Failure> {
        let ((_, ours, we_are_closed), (_, theirs, they_are_closed)) =
            (self.spine(a), self.spine(b));
        let mut labels: Vec<Label> = ours.iter().chain(&*theirs).copied().collect();
        labels.sort();
        labels.dedup();
        let fits = |own: &List<Label>, closed: bool| !closed || own.len() == labels.len();
        require(fits(&ours, we_are_closed) && fits(&theirs, they_are_closed), Failure::Clash)?;
        Ok(SpineNode::Labels(labels.into(), we_are_closed || they_are_closed))
    }

    pub fn require_class(&mut self, ty: Ty, class: Class) -> Outcome {
        let ty = self.find(ty);
        let failure = Failure::Clash;
        match self.entries[ty].node.clone() {
            Node::Unknown(Bounds { equality, class: own }) => {
                let mut class = own.unwrap_or(class).and(class).ok_or(failure)?;
                if equality {
                    class = class.and(Class::EQUALITY).ok_or(Failure::NoEquality(ty))?;
                }
                self.entries[ty].node = Node::Unknown(Bounds { equality, class: Some(class) });
                Ok(())
            }
            Node::App(name, args) => match &self[name].meaning {
                Meaning::Primitive(TyConKind::Vector) if class.meets(Class::STRING) => {
                    self.require_class(args[0], Class::CHAR).map_err(|_| failure)
                }
                _ => require(self[name].class.is_some_and(|own| own.meets(class)), failure),
            },
            Node::Error => Ok(()),
            _ => Err(failure),
        }
    }

    /// Makes `ty` admit equality (section 4.4).
    fn require_equality(&mut self, ty: Ty) -> Outcome {
        let walk = self.start_walk();
        self.equality(ty, false, walk)
    }

    /// Whether the body of a type function admits equality where its parameters do.
    pub fn admits_equality(&mut self, ty: Ty) -> bool {
        let walk = self.start_walk();
        self.equality(ty, true, walk).is_ok()
    }

    fn equality(&mut self, ty: Ty, trust_params: bool, walk: u32) -> Outcome {
        let ty = self.find(ty);
        if !self.first_visit(ty, walk) {
            return Ok(());
        }
        let failure = Failure::NoEquality(ty);
        match &mut self.entries[ty].node {
            Node::Unknown(bounds) => {
                if let Some(class) = bounds.class {
                    bounds.class = Some(class.and(Class::EQUALITY).ok_or(failure)?);
                }
                bounds.equality = true;
            }
            Node::Flexible { equality, .. } => *equality = true,
            Node::Param(_, bounds) => {
                let equality = bounds.equality;
                require(equality || (trust_params && self.is_generic(ty)), failure)?;
            }
            Node::App(name, _) => match self.names[*name].data.equality {
                Equality::Never => return Err(failure),
                Equality::Tolerated if !trust_params => self.compared_abstype = Some(*name),
                Equality::Tolerated | Equality::IfArgumentsDo => {}
                Equality::Always => return Ok(()),
            },
            Node::Arrow(..) => return Err(failure),
            Node::Record(_) | Node::Link(_) | Node::Error => {}
        }
        let node = self.entries[ty].node.clone();
        node.children().try_for_each(|child| self.equality(child, trust_params, walk))
    }

    /// Whether the outermost constructors of two types might be made equal. It solves nothing.
    pub fn heads_agree(&mut self, a: Ty, b: Ty) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        match (self.node(a), self.node(b)) {
            (Node::Error, _) | (_, Node::Error) => true,
            (Node::Unknown(bounds), other) | (other, Node::Unknown(bounds)) => bounds
                .class
                .is_none_or(|class| self.classes(&other).is_some_and(|c| c.meets(class))),
            (Node::App(m, _), Node::App(n, _)) => m == n,
            (Node::Record(xs), Node::Record(ys)) => same_labels(&xs, &ys),
            (Node::Flexible { fields, .. }, Node::Record(all))
            | (Node::Record(all), Node::Flexible { fields, .. }) => {
                fields.iter().all(|&(label, _)| field(&all, label).is_some())
            }
            (Node::Flexible { .. }, Node::Flexible { .. }) | (Node::Arrow(..), Node::Arrow(..)) => {
                true
            }
            _ => a == b,
        }
    }

    /// The classes that a node may turn out to be in.
    pub fn classes(&mut self, node: &Node) -> Option<Class> {
        match node {
            Node::Unknown(bounds) => bounds.class.or(Some(Class::NUM_TEXT)),
            Node::App(name, args) => match self[*name].meaning {
                Meaning::Primitive(TyConKind::Vector) => {
                    let element = self.node(args[0]);
                    self.classes(&element)?.meets(Class::CHAR).then_some(Class::STRING)
                }
                _ => self[*name].class,
            },
            _ => None,
        }
    }

    /// Whether two types look alike near their roots: enough to choose a hint by.
    pub fn resembles(&mut self, a: Ty, b: Ty) -> bool {
        self.resembles_within(a, b, &mut 1000)
    }

    fn resembles_within(&mut self, a: Ty, b: Ty, budget: &mut u32) -> bool {
        if *budget == 0 {
            return true;
        }
        *budget -= 1;
        let (x, y) = (self.node(a), self.node(b));
        let is_partial = [&x, &y].iter().any(|node| matches!(node, Node::Flexible { .. }));
        self.heads_agree(a, b)
            && (is_partial
                || x.children().zip(y.children()).all(|(x, y)| self.resembles_within(x, y, budget)))
    }
}
