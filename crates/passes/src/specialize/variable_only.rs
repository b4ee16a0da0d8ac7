//! Finds and removes the variable-only parameters of a clone.

use korma_core::{Binding, Exp, ExpKind, List, Pat, PatKind, Program, Rule, Type};
use korma_core::{TypeKind, Var};
use rustc_hash::FxHashMap;

use crate::curried::components;

/// Where a function takes an operand: in which of its adjacent lambdas, as which parameter, and as
/// which component if that is a tuple.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Slot {
    level: usize,
    param: usize,
    component: Option<usize>,
}

/// The operands of the applications in `spine`, with tuples that are written out taken apart.
pub(super) fn operands(program: &Program, spine: &[(Exp, List<Exp>)]) -> Vec<(Slot, Exp)> {
    let mut operands = Vec::new();
    for (level, (_, args)) in spine.iter().enumerate() {
        for (param, &arg) in args.iter().enumerate() {
            let slot = |component| Slot { level, param, component };
            match components(program, arg) {
                Some(exps) => operands.extend((0..).map(Some).map(slot).zip(exps)),
                None => operands.push((slot(None), arg)),
            }
        }
    }
    operands
}

/// A function, taken apart.
struct Function {
    binding: Binding,
    levels: Vec<List<Var>>,
    body: Exp,
    /// The slots that take a function, each with the variables that stand for it.
    slots: Vec<(Slot, Vec<Var>)>,
    /// The uses of the group's functions in it: the whole application, and the function's place.
    calls: Vec<(Exp, usize)>,
    /// For each slot, the slot of the entry whose operand it always gets. `None` until the analysis
    /// reaches the function.
    sources: Option<Vec<Option<Slot>>>,
}

/// The slots that a function has lost.
#[derive(Clone, Default)]
pub(super) struct Removed {
    pub slots: Vec<Slot>,
    /// The level that takes `()`, if nothing else is left to take.
    unit_level: Option<usize>,
}

pub(super) struct Analysis {
    functions: Vec<Function>,
    entry: usize,
    /// The first recursive call of the entry that does not hand a known operand on.
    pub varied_by: Option<Exp>,
}

impl Analysis {
    /// Follows the operands in the `known` slots of a call of the function at `entry`.
    pub fn new(program: &Program, group: &[Binding], entry: usize, known: &[Slot]) -> Analysis {
        let places = group.iter().enumerate().map(|(place, b)| (b.var, place)).collect();
        let mut functions: Vec<Function> =
            group.iter().map(|&binding| Function::new(program, binding, &places)).collect();
        let slots = functions[entry].slots.iter();
        functions[entry].sources =
            Some(slots.map(|(slot, _)| known.contains(slot).then_some(*slot)).collect());
        let (mut pending, mut varied_by) = (vec![entry], None);
        while let Some(caller) = pending.pop() {
            for (call, callee) in functions[caller].calls.clone() {
                let operands = operands(program, &program.spine(call).1);
                let source = |(slot, _): &(Slot, _)| {
                    let operand = operands.iter().find(|operand| operand.0 == *slot)?.1;
                    let ExpKind::Var(var, _) = program[operand].kind else { return None };
                    functions[caller]
                        .substituted()
                        .find(|found| found.1.contains(&var))
                        .map(|f| f.2)
                };
                let mut sources: Vec<_> = functions[callee].slots.iter().map(source).collect();
                for (new, old) in sources.iter_mut().zip(functions[callee].sources.iter().flatten())
                {
                    new.take_if(|new| Some(*new) != *old);
                }
                if functions[callee].sources.as_ref() != Some(&sources) {
                    varied_by = varied_by.or((callee == entry).then_some(call));
                    functions[callee].sources = Some(sources);
                    pending.push(callee);
                }
            }
        }
        Analysis { functions, entry, varied_by }
    }

    /// The slots of the entry that are variable-only, each with a variable that stands for it.
    pub fn entry_slots(&self) -> impl Iterator<Item = (Slot, Option<Var>)> {
        let substituted = self.functions[self.entry].substituted();
        substituted.map(|(slot, vars, _)| (slot, vars.last().copied()))
    }

    /// Puts the function that `operand` gives for each of [`Self::entry_slots`] in the place of the
    /// parameters that it reaches. Gives the functions that the entry reaches, and what it has lost.
    pub fn substitute(
        self,
        program: &mut Program,
        operand: impl Fn(Slot) -> ExpKind,
    ) -> (Vec<Binding>, Removed) {
        let removed: Vec<Removed> = self.functions.iter().map(|f| f.shorten(program)).collect();
        let reached = || self.functions.iter().filter(|function| function.sources.is_some());
        for function in reached() {
            for &(call, callee) in &function.calls {
                redirect(program, call, self.functions[callee].binding.var, &removed[callee]);
            }
        }
        for function in reached().filter(|function| function.substituted().next().is_some()) {
            let mut uses = Vec::new();
            program.walk(function.binding.lambda, &mut |exp| {
                if let ExpKind::Var(var, _) = program[exp].kind {
                    let found = function.substituted().find(|found| found.1.contains(&var));
                    uses.extend(found.map(|found| (exp, found.2)));
                }
            });
            uses.into_iter().for_each(|(exp, source)| program[exp].kind = operand(source));
        }
        (reached().map(|function| function.binding).collect(), removed[self.entry].clone())
    }
}

impl Function {
    fn new(program: &Program, binding: Binding, places: &FxHashMap<Var, usize>) -> Function {
        let (mut levels, mut body) = (Vec::new(), binding.lambda);
        while let ExpKind::Fn(params, inner) = &program[body].kind {
            levels.push(params.clone());
            body = *inner;
        }
        let mut function =
            Function { binding, levels, body, slots: vec![], calls: vec![], sources: None };
        let mut uses = function.levels.iter().flat_map(|l| &**l).map(|&var| (var, 0)).collect();
        function.survey(program, body, places, &mut uses);
        for (level, params) in function.levels.clone().iter().enumerate() {
            for (param, &var) in params.iter().enumerate() {
                function.find_slots(program, Slot { level, param, component: None }, uses[&var]);
            }
        }
        function
    }

    /// Finds the calls, and counts the uses of the parameters.
    fn survey(
        &mut self,
        program: &Program,
        exp: Exp,
        places: &FxHashMap<Var, usize>,
        uses: &mut FxHashMap<Var, usize>,
    ) {
        let (head, spine) = program.spine(exp);
        if let ExpKind::Var(var, _) = program[head].kind {
            self.calls.extend(places.get(&var).map(|&place| (exp, place)));
            uses.entry(var).and_modify(|count| *count += 1);
        }
        let mut survey = |child| self.survey(program, child, places, uses);
        program[head].kind.for_each_child(&mut survey);
        spine.iter().flat_map(|level| &*level.1).copied().for_each(survey);
    }

    /// The patterns that the clauses have for `param`, if the body starts by matching it.
    fn column(&self, program: &Program, param: Var) -> Option<Vec<Pat>> {
        let ExpKind::Case(subjects, rules) = &program[self.body].kind else { return None };
        let column = subjects.iter().position(|&subject| is_var(program, subject, param))?;
        Some(rules.iter().map(|rule| rule.pats[column]).collect())
    }

    fn find_slots(&mut self, program: &Program, slot: Slot, uses: usize) {
        let param = self.levels[slot.level][slot.param];
        let column = self.column(program, param);
        let is_arrow = |ty: Type| matches!(program.types[ty], TypeKind::Arrow(..));
        let named_by = |pats: &[Pat]| {
            let mut vars = Vec::new();
            pats.iter().for_each(|&pat| program.for_each_pat_var(pat, &mut |var| vars.push(var)));
            vars
        };
        if is_arrow(program[param].ty) {
            self.slots.push((slot, [vec![param], named_by(&column.unwrap_or_default())].concat()));
        } else if let Some(column) = column.filter(|_| uses == 1)
            && let TypeKind::Record(fields) = &program.types[program[param].ty]
            && column.iter().all(|&p| matches!(program[p].kind, PatKind::Record(_) | PatKind::Wild))
        {
            for (index, _) in fields.iter().enumerate().filter(|pair| is_arrow(pair.1.1)) {
                let part = |&pat: &Pat| program[pat].kind.children().get(index).copied();
                let parts: Vec<Pat> = column.iter().filter_map(part).collect();
                self.slots.push((Slot { component: Some(index), ..slot }, named_by(&parts)));
            }
        }
    }

    /// The slots that always get one operand: each with its variables, and its source.
    fn substituted(&self) -> impl Iterator<Item = (Slot, &[Var], Slot)> {
        let pairs = self.slots.iter().zip(self.sources.iter().flatten());
        pairs.filter_map(|((slot, vars), source)| Some((*slot, &vars[..], (*source)?)))
    }

    /// Removes the substituted slots from the parameters and the clauses. The other components of
    /// a tuple become parameters of their own.
    fn shorten(&self, program: &mut Program) -> Removed {
        let slots: Vec<Slot> = self.substituted().map(|found| found.0).collect();
        let mut removed = Removed { slots, unit_level: None };
        if removed.slots.is_empty() {
            return removed;
        }
        let (mut levels, span) = (Vec::new(), program[self.binding.lambda].span);
        for (level, params) in self.levels.iter().enumerate() {
            let mut kept = Vec::new();
            for (param, &var) in params.iter().enumerate() {
                if removed.touches(level, param) {
                    let keeps = |index| removed.keeps(level, param, index);
                    kept.extend(self.split_column(program, var, &keeps));
                } else {
                    kept.push(var);
                }
            }
            levels.push(kept);
        }
        removed.unit_level = levels.iter().all(Vec::is_empty).then(|| levels.len() - 1);
        levels.retain(|params| !params.is_empty());
        if levels.is_empty() {
            levels.push(vec![program.fresh_var("unit", program.builtins.unit, span)]);
        }
        let body = match &program[self.body].kind {
            ExpKind::Case(subjects, rules) if subjects.is_empty() => rules[0].body,
            _ => self.body,
        };
        let lambda = levels.into_iter().rfold(body, |body, vars| program.lambda(vars, body, span));
        program[self.binding.lambda] = program[lambda].clone();
        program[self.binding.var].ty = program[lambda].ty;
        removed
    }

    /// Replaces the column of `param` by one for each component that it `keeps`, and gives a
    /// parameter for each. A function has no components.
    fn split_column(
        &self,
        program: &mut Program,
        param: Var,
        keeps: &dyn Fn(usize) -> bool,
    ) -> Vec<Var> {
        let ExpKind::Case(subjects, rules) = program[self.body].kind.clone() else { return vec![] };
        let Some(column) = subjects.iter().position(|&exp| is_var(program, exp, param)) else {
            return vec![];
        };
        let span = program[param].span;
        let kept: Vec<(usize, Type)> = match &program.types[program[param].ty] {
            kind @ TypeKind::Record(_) => {
                kind.children().enumerate().filter(|p| keeps(p.0)).collect()
            }
            _ => Vec::new(),
        };
        let vars: Vec<Var> = kept.iter().map(|&(_, ty)| program.fresh_var("x", ty, span)).collect();
        let mut subjects = subjects.to_vec();
        subjects.splice(column..=column, vars.iter().map(|&var| program.use_var(var, span)));
        let split = |rule: &Rule| {
            let parts = program[rule.pats[column]].kind.children().to_vec();
            let part = |&(index, ty): &(usize, Type)| {
                parts.get(index).copied().unwrap_or_else(|| program.pat(PatKind::Wild, ty, span))
            };
            let mut pats = rule.pats.to_vec();
            pats.splice(column..=column, kept.iter().map(part));
            Rule { pats: pats.into(), body: rule.body }
        };
        program[self.body].kind = ExpKind::Case(subjects.into(), rules.iter().map(split).collect());
        vars
    }
}

fn is_var(program: &Program, exp: Exp, var: Var) -> bool {
    matches!(program[exp].kind, ExpKind::Var(used, _) if used == var)
}

impl Removed {
    fn touches(&self, level: usize, param: usize) -> bool {
        self.slots.iter().any(|slot| (slot.level, slot.param) == (level, param))
    }

    fn keeps(&self, level: usize, param: usize, component: usize) -> bool {
        !self.slots.contains(&Slot { level, param, component: Some(component) })
    }
}

/// Makes the application `call` one of `clone`, without the operands that it has lost.
pub(super) fn redirect(program: &mut Program, call: Exp, clone: Var, removed: &Removed) {
    let (head, spine) = program.spine(call);
    let mut result = program.use_var(clone, program[head].span);
    for (level, (application, args)) in spine.into_iter().enumerate() {
        let (mut kept, span) = (Vec::new(), program[application].span);
        for (param, &arg) in args.iter().enumerate() {
            if removed.touches(level, param) {
                let parts = components(program, arg).into_iter().flatten().enumerate();
                kept.extend(parts.filter(|part| removed.keeps(level, param, part.0)).map(|p| p.1));
            } else {
                kept.push(arg);
            }
        }
        if removed.unit_level == Some(level) {
            kept.push(program.tuple(&[], span));
        }
        if !kept.is_empty() {
            result = program.apply(result, kept, span);
        }
    }
    program[call] = program[result].clone();
}
