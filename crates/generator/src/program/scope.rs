//! What is in scope, and the ways to get a value of some type out of it.

use super::Generator;
use super::types::{Container, LABELS, Substitution, Ty};

#[derive(Clone, Default)]
pub struct Scope {
    pub entries: Vec<Entry>,
    pub exceptions: Vec<(String, Option<Ty>)>,
    /// Each opaque type, with a variable of that type that is never hidden.
    pub opaque: Vec<(String, String)>,
}

#[derive(Clone)]
pub struct Entry {
    /// The variable that it mentions, which a later binding may hide.
    pub name: String,
    /// An atomic expression. A recursive function comes with the counter that makes it end, and
    /// then a `$` may mark the place of its first operand.
    pub text: String,
    pub tyvars: Vec<String>,
    pub ty: Ty,
}

impl Entry {
    pub fn variable(name: &str, ty: Ty) -> Entry {
        Entry { name: name.into(), text: name.into(), tyvars: Vec::new(), ty }
    }

    /// An expression for its value.
    pub fn value(&self) -> String {
        match self.text.contains('$') {
            true => format!("(fn operand => {})", self.text.replace('$', "operand")),
            false => self.text.clone(),
        }
    }
}

/// One step from a value to a part of it.
#[derive(Clone)]
enum Step {
    Apply(Ty),
    Select(String, Ty),
    Read(Container, Ty),
}

/// Names that are bound again and again, some of them the Basis Library's.
const COMMON_NAMES: [&str; 9] = ["x", "y", "f", "g", "k", "x_2", "length", "map", "it"];

impl Generator {
    pub fn scoped<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let result = generate(self);
        self.scope = outer;
        result
    }

    /// A name that is not among `taken`, and is added to it.
    pub fn name(&mut self, stem: &str, taken: &mut Vec<String>) -> String {
        let common = self.pick(&COMMON_NAMES).to_string();
        let name =
            if self.chance(25) && !taken.contains(&common) { common } else { self.unique(stem) };
        taken.push(name.clone());
        name
    }

    pub fn hide(&mut self, name: &str) {
        self.scope.entries.retain(|entry| entry.name != name);
    }

    pub fn bind(&mut self, entry: Entry) {
        self.hide(&entry.name);
        self.scope.entries.push(entry);
    }

    /// An entry in scope, more likely a recent one.
    pub fn entry(&mut self) -> Option<Entry> {
        let count = self.scope.entries.len();
        let range = if self.chance(60) { count.min(5) } else { count };
        let index = (count > 0).then(|| count - 1 - self.below(range))?;
        Some(self.scope.entries[index].clone())
    }

    /// `entry` at some instance of its type.
    pub fn instance(&mut self, entry: &Entry) -> Ty {
        let substitution = self.complete(entry, Vec::new());
        entry.ty.substitute(&substitution)
    }

    fn complete(&mut self, entry: &Entry, mut substitution: Substitution) -> Substitution {
        for tyvar in &entry.tyvars {
            if !substitution.iter().any(|(name, _)| name == tyvar) {
                substitution.push((tyvar.clone(), self.ty(1)));
            }
        }
        substitution
    }

    /// An expression of type `target` that starts from a variable. With no size, it calls nothing.
    pub fn use_variable(&mut self, target: &Ty, size: usize) -> Option<String> {
        for _ in 0..8 {
            let entry = self.entry()?;
            let mut found = Vec::new();
            routes(&entry, &entry.ty, target, &mut Vec::new(), &mut found);
            found.retain(|route| size > 0 || !route.0.iter().any(|s| matches!(s, Step::Apply(_))));
            if !found.is_empty() {
                let (steps, substitution) = self.pick(&found);
                let substitution = self.complete(&entry, substitution);
                return Some(self.follow(&entry, &steps, &substitution, size));
            }
        }
        None
    }

    fn follow(
        &mut self,
        entry: &Entry,
        steps: &[Step],
        types: &Substitution,
        size: usize,
    ) -> String {
        let mut text = if steps.is_empty() { entry.value() } else { entry.text.clone() };
        for (index, step) in steps.iter().enumerate() {
            text = match step {
                Step::Apply(param) => {
                    let operand = self.exp(&param.substitute(types), size / (steps.len() + 1));
                    match index == 0 && text.contains('$') {
                        true => text.replace('$', &operand),
                        false => format!("({text} {operand})"),
                    }
                }
                Step::Select(label, ty) => {
                    format!("(#{label} ({text} : {}))", ty.substitute(types))
                }
                Step::Read(container, element) => {
                    let index = self.pick(&["0", "0", "0", "0", "1"]);
                    read(*container, &element.substitute(types), &text, index)
                }
            };
        }
        text
    }
}

/// What precedes fetching a value of type `ty` from where it could have been put by its own code.
pub fn spending(ty: &Ty) -> &'static str {
    if ty.is_plain() { "" } else { "spend (); " }
}

/// The contents of a reference, or the element at `index` of an array or vector.
pub fn read(container: Container, element: &Ty, text: &str, index: &str) -> String {
    let spend = spending(element);
    match container {
        Container::Ref => format!("({spend}! {text})"),
        _ => format!("({spend}{container:?}.sub ({text}, {index}))"),
    }
}

/// Finds the ways from `ty`, which `steps` reach from `entry`, to `target`.
fn routes(
    entry: &Entry,
    ty: &Ty,
    target: &Ty,
    steps: &mut Vec<Step>,
    found: &mut Vec<(Vec<Step>, Substitution)>,
) {
    let mut substitution = Vec::new();
    if ty.matches(target, &entry.tyvars, &mut substitution) {
        found.push((steps.clone(), substitution));
    }
    let select = |label: String, part| (Step::Select(label, ty.clone()), part);
    let onward: Vec<(Step, &Ty)> = match ty {
        Ty::Fun(param, result) => vec![(Step::Apply((**param).clone()), result)],
        Ty::Tuple(parts) => parts.iter().zip(1..).map(|(t, i)| select(i.to_string(), t)).collect(),
        Ty::Record(parts) => parts.iter().zip(LABELS).map(|(t, l)| select(l.into(), t)).collect(),
        Ty::Of(container @ (Container::Ref | Container::Array | Container::Vector), element) => {
            vec![(Step::Read(*container, (**element).clone()), element)]
        }
        _ => Vec::new(),
    };
    for (step, part) in onward {
        steps.push(step);
        routes(entry, part, target, steps, found);
        steps.pop();
    }
}
