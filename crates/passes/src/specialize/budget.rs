//! Decides which functions to clone, before any is.
//!
//! The *cost* of a higher-order declaration is the size of one clone, with the clones that it asks
//! for in turn. All those up to some cost are cloned, and the limit is the greatest at which the
//! program fits its budget. One that is too dear stays shared and costs its callers nothing, so a
//! chain in which costs double is cut every few links.

use cranelift_entity::{EntitySet, SecondaryMap};
use korma_core::{Binding, Dec, Exp, ExpKind, Program, Var};

use crate::functional::Functional;

/// A program may grow by this many percent, counted in expressions.
const GROWTH: usize = 60;
/// And by this many expressions, which is what the smallest executable has to spare.
const SLACK: usize = 2500;

pub(super) struct Budget {
    /// The functions to clone for each use.
    pub cloned: EntitySet<Var>,
    /// The greatest cost among them.
    pub limit: usize,
    /// How many expressions all clones together may have. Passing a function into a clone can give
    /// it uses that the costs did not foresee.
    pub fuel: usize,
}

/// A higher-order declaration, or the whole program.
#[derive(Default)]
struct Group {
    vars: Vec<Var>,
    /// Without the groups that are declared inside it.
    size: usize,
    inner: Vec<usize>,
    /// An entry for each use of a group from outside that group.
    uses: Vec<usize>,
}

pub(super) fn decide(program: &mut Program, functional: &mut Functional) -> Budget {
    let mut survey = Survey { program, functional, groups: Vec::new(), ids: SecondaryMap::new() };
    let mut whole = Group::default();
    program.decs.iter().for_each(|dec| survey.dec(dec, &mut whole));
    program.uncaught.into_iter().for_each(|uncaught| survey.exp(uncaught.body, &mut whole));
    let mut groups = survey.groups;
    groups.push(whole);

    let size: usize = groups.iter().map(|group| group.size).sum();
    let allowed = size + size * GROWTH / 100 + SLACK;
    let mut limit = allowed;
    let mut costs = costs_under(&groups, limit);
    while limit > 0 && costs.last().is_some_and(|&total| total > allowed) {
        limit = limit * 3 / 4;
        costs = costs_under(&groups, limit);
    }
    let mut cloned = EntitySet::new();
    for (group, _) in groups.iter().zip(costs).filter(|pair| pair.1 <= limit) {
        cloned.extend(group.vars.iter().copied());
    }
    program.record(|_, journal| {
        let vars = groups.iter().flat_map(|group| &group.vars);
        journal.over_budget.extend(vars.filter(|&&var| !cloned.contains(var)));
    });
    Budget { cloned, limit, fuel: 2 * allowed }
}

/// The cost of each group, if those of at most `limit` are cloned.
fn costs_under(groups: &[Group], limit: usize) -> Vec<usize> {
    let mut costs: Vec<usize> = Vec::with_capacity(groups.len());
    for group in groups {
        let clones = group.uses.iter().map(|&used| costs[used]).filter(|&cost| cost <= limit);
        let shared = group.inner.iter().map(|&inner| costs[inner]).filter(|&cost| cost > limit);
        costs.push(clones.chain(shared).fold(group.size, usize::saturating_add));
    }
    costs
}

struct Survey<'a> {
    program: &'a Program,
    functional: &'a mut Functional,
    /// Each after those that it holds or uses.
    groups: Vec<Group>,
    ids: SecondaryMap<Var, Option<usize>>,
}

impl Survey<'_> {
    fn dec(&mut self, dec: &Dec, around: &mut Group) {
        match dec {
            Dec::Fun { bindings, .. } if self.functional.group(self.program, bindings) => {
                around.inner.push(self.group(bindings));
            }
            _ => dec.for_each_child(|exp| self.exp(exp, around)),
        }
    }

    fn group(&mut self, bindings: &[Binding]) -> usize {
        let vars = bindings.iter().map(|binding| binding.var).collect();
        let mut group = Group { vars, ..Group::default() };
        bindings.iter().for_each(|binding| self.exp(binding.lambda, &mut group));
        let id = self.groups.len();
        group.vars.iter().for_each(|&var| self.ids[var] = Some(id));
        self.groups.push(group);
        id
    }

    fn exp(&mut self, exp: Exp, around: &mut Group) {
        around.size += 1;
        match &self.program[exp].kind {
            ExpKind::Var(var, _) => around.uses.extend(self.ids[*var]),
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec, around));
                self.exp(*body, around);
            }
            kind => kind.for_each_child(|child| self.exp(child, around)),
        }
    }
}
