//! Merges the clones that the same closures turn out to reach.
//!
//! Most uses of a function on output streams, say, get the same streams. Their clones take and give
//! the same classes, so one of them serves all with no loss.

use cranelift_entity::SecondaryMap;
use korma_core::{Binding, ExpKind, Program, Var};
use rustc_hash::FxHashMap;

use crate::flow::{Class, Flow, Shape};

/// Sends the uses of each clone to the first of its `siblings` that has the same classes. Siblings
/// have the same code and the same scope, and are in the order of their declarations.
pub(super) fn merge(program: &mut Program, flow: &Flow, siblings: &[Vec<Binding>]) {
    let mut numbering =
        Numbering { flow, numbers: FxHashMap::default(), forms: FxHashMap::default() };
    let mut replacements: SecondaryMap<Var, Option<Var>> = SecondaryMap::new();
    for clones in siblings.iter().filter(|clones| clones.len() > 1) {
        let mut firsts: FxHashMap<Vec<usize>, Var> = FxHashMap::default();
        for clone in clones.iter().filter(|clone| flow.class_of(clone.lambda).is_some()) {
            let signature = numbering.signature(program, *clone);
            replacements[clone.var] = Some(*firsts.entry(signature).or_insert(clone.var));
        }
    }
    for exp in program.exps.values_mut() {
        if let ExpKind::Var(var, _) = &mut exp.kind {
            *var = replacements[*var].unwrap_or(*var);
        }
    }
}

/// Gives equal numbers to shapes that have the same classes in the same places.
struct Numbering<'a> {
    flow: &'a Flow,
    numbers: FxHashMap<Shape, usize>,
    forms: FxHashMap<Form, usize>,
}

#[derive(PartialEq, Eq, Hash)]
enum Form {
    /// A type without functions, or an instance of a split datatype.
    Leaf(Shape),
    Around(Option<Class>, Vec<usize>),
}

impl Numbering<'_> {
    /// The numbers of all the adjacent parameters of a function, and of its result.
    fn signature(&mut self, program: &Program, function: Binding) -> Vec<usize> {
        let (flow, mut exp) = (self.flow, function.lambda);
        let (mut shape, mut numbers) = (flow.exp(exp), Vec::new());
        while let (ExpKind::Fn(_, body), Some(arrow)) = (&program[exp].kind, flow.arrow(shape)) {
            numbers.extend(arrow.params.iter().map(|&param| self.number(param)));
            (exp, shape) = (*body, arrow.result);
        }
        numbers.push(self.number(shape));
        numbers
    }

    fn number(&mut self, shape: Shape) -> usize {
        if let Some(&number) = self.numbers.get(&shape) {
            return number;
        }
        let flow = self.flow;
        let form = match flow.parts(shape) {
            [] => Form::Leaf(shape),
            parts => {
                let class = flow.arrow(shape).map(|arrow| arrow.class);
                Form::Around(class, parts.iter().map(|&part| self.number(part)).collect())
            }
        };
        let next = self.forms.len();
        let number = *self.forms.entry(form).or_insert(next);
        self.numbers.insert(shape, number);
        number
    }
}
