//! Types as the programmer would write them, and the marking of where two differ.

use std::fmt::Write;
use std::ops::Range;

use korma_core::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::elaborator::Elaborator;
use crate::env::{Item, Space};
use crate::types::{Bounds, Fields, Node, Ty, TyName, field, is_tuple};

/// How tightly a type must hold together where it stands.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Free,
    LeftOfArrow,
    Operand,
}

/// The width past which a type is cut short.
const WIDTH: usize = 300;

/// The width past which the parts that two types agree on are left out.
const COMPARED_WIDTH: usize = 72;

/// Shows the types of one message, so that its type variables have the same names throughout.
#[derive(Default)]
pub struct Namer {
    variables: FxHashMap<Ty, String>,
    taken: FxHashSet<String>,
    /// The type names that have been shown, with their spelling.
    pub names: Vec<(TyName, String)>,
}

struct Writer<'n, 'e, 'a> {
    namer: &'n mut Namer,
    from: &'e mut Elaborator<'a>,
    text: String,
    marks: Vec<Range<usize>>,
    /// Writes `_` for the parts that agree with the other type.
    elide: bool,
}

impl Elaborator<'_> {
    pub fn show(&mut self, ty: Ty) -> String {
        Namer::default().show(self, ty)
    }
}

impl Namer {
    pub fn show(&mut self, from: &mut Elaborator, ty: Ty) -> String {
        self.write(from, ty, None, false).0
    }

    fn write(
        &mut self,
        from: &mut Elaborator,
        ty: Ty,
        other: Option<Ty>,
        elide: bool,
    ) -> (String, Vec<Range<usize>>) {
        for ty in [ty].into_iter().chain(other) {
            from.types.search(ty, 0, |_, node| {
                if let Node::Param(Some(name), _) = node {
                    self.taken.insert(name.as_str().trim_start_matches('\'').to_owned());
                }
                false
            });
        }
        let mut writer =
            Writer { namer: self, from, text: String::new(), marks: Vec::new(), elide };
        writer.ty(ty, other, Position::Free);
        (writer.text, writer.marks)
    }

    /// Two types, one above the other, with marks under the parts that differ. None if they differ
    /// as wholes, or in no visible way.
    pub fn compare(&mut self, from: &mut Elaborator, sides: [(&str, Ty); 2]) -> Option<String> {
        let [(_, a), (_, b)] = sides;
        let mut both = |elide| [(a, b), (b, a)].map(|(x, y)| self.write(from, x, Some(y), elide));
        let mut lines = both(false);
        if lines.iter().any(|line| line.0.len() > COMPARED_WIDTH) {
            lines = both(true);
        }
        let is_whole = |(text, marks): &(String, Vec<Range<usize>>)| {
            marks.first().is_some_and(|mark| mark.len() == text.len())
        };
        if lines.iter().all(is_whole) || lines.iter().all(|line| line.1.is_empty()) {
            return None;
        }
        let indent = sides[0].0.len().max(sides[1].0.len());
        let mut out = Vec::new();
        for ((heading, _), (text, marks)) in sides.into_iter().zip(lines) {
            out.push(format!("{heading:>indent$}: {text}"));
            let mut carets = String::new();
            for mark in marks {
                carets += &" ".repeat(mark.start.saturating_sub(carets.len()));
                carets += &"^".repeat(mark.len());
            }
            if !carets.is_empty() {
                out.push(format!("{:indent$}  {carets}", ""));
            }
        }
        Some(out.join("\n"))
    }
}

impl Writer<'_, '_, '_> {
    /// Writes `ty`, and marks what differs from `other`.
    fn ty(&mut self, ty: Ty, other: Option<Ty>, position: Position) {
        if self.text.len() > WIDTH {
            if !self.text.ends_with("...") {
                self.text += "...";
            }
            return;
        }
        let node = self.from.types.node(ty);
        let start = self.text.len();
        let their_node = other.map(|other| self.from.types.node(other));
        let differs = other.is_some_and(|other| !self.from.types.heads_agree(ty, other));
        let is_compound = node.children().next().is_some();
        if self.elide && is_compound && other.is_some_and(|it| self.from.types.resembles(ty, it)) {
            return self.text.push('_');
        }
        // A record goes by its name, unless its fields are at issue.
        let is_at_issue = matches!(their_node, Some(Node::Record(_) | Node::Flexible { .. }))
            && other.is_some_and(|other| !self.from.types.resembles(ty, other));
        let root = self.from.types.find(ty);
        if let Some(name) = self.from.clues.abbreviations.get(&root).filter(|_| !is_at_issue) {
            self.text += name.as_str();
            return self.marks.extend(differs.then_some(start..self.text.len()));
        }
        let counterparts: Vec<Ty> = match &their_node {
            Some(theirs) if !differs => theirs.children().collect(),
            _ => Vec::new(),
        };
        let counterpart = |index: usize| counterparts.get(index).copied();
        let loosest = match &node {
            Node::Arrow(..) => Position::Free,
            Node::Record(fields) if is_tuple(fields) => Position::LeftOfArrow,
            _ => Position::Operand,
        };
        if position > loosest {
            self.text.push('(');
        }
        match &node {
            Node::Arrow(from, to) => {
                self.ty(*from, counterpart(0), Position::LeftOfArrow);
                self.text += " -> ";
                self.ty(*to, counterpart(1), Position::Free);
            }
            Node::Record(fields) if fields.is_empty() => self.text += "unit",
            Node::Record(fields) if is_tuple(fields) => {
                for (index, &(label, ty)) in fields.iter().enumerate().take(WIDTH / 4) {
                    self.text += if index == 0 { "" } else { " * " };
                    let theirs = their_node.as_ref().and_then(fields_of).filter(|_| !differs);
                    self.ty(ty, theirs.and_then(|it| field(it, label)), Position::Operand);
                }
            }
            Node::Record(fields) | Node::Flexible { fields, .. } => {
                let theirs = their_node.as_ref().filter(|node| match node {
                    Node::Record(fields) => !fields.is_empty() && !is_tuple(fields),
                    _ => matches!(node, Node::Flexible { .. }),
                });
                self.record(fields, matches!(node, Node::Flexible { .. }), theirs);
                if theirs.is_some() {
                    return;
                }
            }
            Node::App(..) if self.is_string(&node) => self.text += "string",
            Node::App(name, args) => {
                if let [arg] = **args {
                    self.ty(arg, counterpart(0), Position::Operand);
                    self.text.push(' ');
                } else if !args.is_empty() {
                    for (index, &arg) in args.iter().enumerate() {
                        self.text += if index == 0 { "(" } else { ", " };
                        self.ty(arg, counterpart(index), Position::Free);
                    }
                    self.text += ") ";
                }
                self.name(*name);
            }
            Node::Unknown(Bounds { class: Some(class), .. }) => self.text += class.default().1,
            Node::Param(Some(name), _) => self.text += name.as_str(),
            Node::Unknown(bounds) | Node::Param(None, bounds) => self.variable(ty, bounds.equality),
            Node::Error | Node::Link(_) => self.text.push('_'),
        }
        if position > loosest {
            self.text.push(')');
        }
        if differs {
            self.marks.push(start..self.text.len());
        }
    }

    /// Marks the fields that the other record lacks.
    fn record(&mut self, fields: &Fields, is_flexible: bool, theirs: Option<&Node>) {
        self.text.push('{');
        let (mut separator, mut is_partial) = ("", is_flexible);
        for &(label, ty) in fields.iter() {
            let counterpart = theirs.and_then(fields_of).and_then(|theirs| field(theirs, label));
            let is_extra = counterpart.is_none() && matches!(theirs, Some(Node::Record(_)));
            let agrees = counterpart.is_none_or(|it| self.from.types.resembles(ty, it));
            let is_dull = self.elide && theirs.is_some() && agrees && !is_extra;
            if is_dull || self.text.len() > WIDTH {
                is_partial = true;
                continue;
            }
            self.text += std::mem::replace(&mut separator, ", ");
            let start = self.text.len();
            _ = write!(self.text, "{label} : ");
            self.ty(ty, counterpart, Position::Free);
            if is_extra {
                self.marks.push(start..self.text.len());
            }
        }
        if is_partial {
            _ = write!(self.text, "{separator}...");
        }
        self.text.push('}');
    }

    fn is_string(&mut self, node: &Node) -> bool {
        let Node::App(name, args) = node else { return false };
        let string = self.from.builtins.string;
        let Some(char) = self.from.types.argument_of(*name, string) else { return false };
        !self.from.types.is_unknown(args[0]) && self.from.types.resembles(args[0], char)
    }

    /// Writes a type name by the shortest end of its path that means it here.
    fn name(&mut self, name: TyName) {
        let data = &self.from.types[name];
        let mut path: Vec<Symbol> = data.home.as_str().split('.').map(Symbol::new).collect();
        path.pop();
        path.push(data.name);
        let means_it = |&start: &usize| {
            let rest = &path[start..];
            let space = if rest.len() == 1 { Space::Type } else { Space::Structure };
            let fun = match self.from.scope.get(space, rest[0]) {
                Some(Item::Type(tystr)) => Some(tystr.fun.clone()),
                Some(Item::Structure(it)) => it.env.type_at(&rest[1..]).map(|it| it.fun.clone()),
                _ => None,
            };
            fun.is_some_and(|fun| self.from.types.name_of_fun(&fun) == Some(name))
        };
        let start = (0..path.len()).rev().find(means_it).unwrap_or(0);
        let text = crate::modules::dotted(&path[start..]);
        self.text += &text;
        if !self.namer.names.iter().any(|shown| shown.0 == name) {
            self.namer.names.push((name, text));
        }
    }

    fn variable(&mut self, ty: Ty, equality: bool) {
        let Namer { variables, taken, .. } = &mut *self.namer;
        let scope = &self.from.scope;
        let letters = variables.entry(self.from.types.find(ty)).or_insert_with(|| {
            let spell = |n: usize| match (char::from(b'a' + (n % 26) as u8), n / 26) {
                (letter, 0) => letter.to_string(),
                (letter, round) => format!("{letter}{round}"),
            };
            let is_free = |letters: &String| {
                scope.get(Space::TypeVariable, Symbol::new(&format!("'{letters}"))).is_none()
                    && taken.insert(letters.clone())
            };
            (0..).map(spell).find(is_free).expect("the names never run out")
        });
        self.text += if equality { "''" } else { "'" };
        self.text += letters;
    }
}

fn fields_of(node: &Node) -> Option<&Fields> {
    match node {
        Node::Record(fields) | Node::Flexible { fields, .. } => Some(fields),
        _ => None,
    }
}
