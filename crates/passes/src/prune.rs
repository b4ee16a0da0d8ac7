//! Pruning: drops the declarations that nothing uses and that have no effect.
//!
//! One walk from the end of each scope to its start sees every use of a name before its
//! declaration, and never enters what it drops. Expects lexical scoping.

use cranelift_entity::EntitySet;
use korma_core::{Binding, Con, Dec, Exp, ExpKind, Origin, Pat, PatKind, Program, Var};
use rustc_hash::FxHashMap;

use crate::purity::{Effect, binding_effect, own_effect};
use crate::sets::set_of;

/// Which declarations may be dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prune {
    All,
    /// Only those of the Basis Library, so that the user's program prints whole.
    Basis,
}

pub fn prune(program: &mut Program, scope: Prune) {
    prune_also(program, scope, EntitySet::new());
}

/// Drops the unused ones among `functions` too, wherever they come from.
pub(crate) fn prune_also(program: &mut Program, scope: Prune, functions: EntitySet<Var>) {
    let mut pruner = Pruner {
        scope,
        functions,
        vars: set_of(program.exports.iter().copied()),
        exceptions: EntitySet::new(),
        harmless: Harmless::new(program),
    };
    if let Some(uncaught) = program.uncaught {
        pruner.exp(program, uncaught.body);
    }
    let decs = std::mem::take(&mut program.decs);
    program.decs = pruner.decs(program, &decs);
}

struct Pruner {
    scope: Prune,
    functions: EntitySet<Var>,
    /// What the code that stays mentions.
    vars: EntitySet<Var>,
    exceptions: EntitySet<Con>,
    harmless: Harmless,
}

impl Pruner {
    fn exp(&mut self, program: &mut Program, exp: Exp) {
        let kind = program[exp].kind.clone();
        match &kind {
            ExpKind::Var(var, _) => _ = self.vars.insert(*var),
            ExpKind::Con(con, _) => _ = self.exceptions.insert(*con),
            ExpKind::Case(_, rules) | ExpKind::Handle(_, rules) => {
                rules.iter().flat_map(|rule| &*rule.pats).for_each(|&pat| self.pat(program, pat));
            }
            ExpKind::Let(decs, body) => {
                self.exp(program, *body);
                let decs = self.decs(program, decs);
                program.set_let(exp, decs, *body);
                return;
            }
            _ => {}
        }
        kind.for_each_child(|child| self.exp(program, child));
    }

    fn pat(&mut self, program: &Program, pat: Pat) {
        if let PatKind::Con(con, _) = program[pat].kind {
            self.exceptions.insert(con);
        }
        program[pat].kind.children().iter().for_each(|&child| self.pat(program, child));
    }

    fn decs(&mut self, program: &mut Program, decs: &[Dec]) -> Vec<Dec> {
        let mut kept: Vec<Dec> = decs.iter().rev().filter_map(|d| self.dec(program, d)).collect();
        kept.reverse();
        kept
    }

    fn dec(&mut self, program: &mut Program, dec: &Dec) -> Option<Dec> {
        match dec {
            Dec::Val { pat, exp, .. } => {
                let (mut used, mut droppable) = (false, self.scope == Prune::All);
                program.for_each_pat_var(*pat, &mut |var| {
                    used |= self.vars.contains(var);
                    droppable |= self.may_drop(program[var].origin);
                });
                if !used
                    && droppable
                    && binding_effect(program, dec) < Effect::Any
                    && self.harmless.exp(program, *exp, 0)
                {
                    return None;
                }
                self.pat(program, *pat);
                self.exp(program, *exp);
                Some(dec.clone())
            }
            Dec::Fun { tyvars, bindings } => {
                let bindings = self.functions(program, bindings);
                (!bindings.is_empty())
                    .then(|| Dec::Fun { tyvars: tyvars.clone(), bindings: bindings.into() })
            }
            Dec::Exception(con) => {
                let stays = self.exceptions.contains(*con) || !self.may_drop(program[*con].origin);
                stays.then(|| dec.clone())
            }
        }
    }

    /// The functions of a group that its scope reaches.
    fn functions(&mut self, program: &mut Program, bindings: &[Binding]) -> Vec<Binding> {
        let mut reached = vec![false; bindings.len()];
        let mut indices: Vec<usize> = (0..bindings.len()).collect();
        loop {
            let waiting = indices.len();
            indices.retain(|&index| {
                let Binding { var, lambda } = bindings[index];
                let may_drop = self.may_drop(program[var].origin) || self.functions.contains(var);
                reached[index] = self.vars.contains(var) || !may_drop;
                if reached[index] {
                    self.exp(program, lambda);
                }
                !reached[index]
            });
            if indices.len() == waiting {
                break;
            }
            // A chain of calls may run either way through the group.
            indices.reverse();
        }
        bindings.iter().zip(reached).filter(|pair| pair.1).map(|pair| *pair.0).collect()
    }

    fn may_drop(&self, origin: Origin) -> bool {
        self.scope == Prune::All || origin == Origin::Basis
    }
}

/// Tells which expressions may be dropped, looking into calls of top-level functions: libraries
/// build their values with helpers and by partial application.
struct Harmless {
    definitions: FxHashMap<Var, Exp>,
    answers: FxHashMap<(Var, usize), bool>,
}

impl Harmless {
    fn new(program: &Program) -> Harmless {
        let mut definitions = FxHashMap::default();
        for dec in &program.decs {
            match dec {
                Dec::Val { pat, exp, .. } => {
                    if let PatKind::Var(var, None) = program[*pat].kind {
                        definitions.insert(var, *exp);
                    }
                }
                Dec::Fun { bindings, .. } => {
                    definitions.extend(bindings.iter().map(|b| (b.var, b.lambda)));
                }
                Dec::Exception(_) => {}
            }
        }
        Harmless { definitions, answers: FxHashMap::default() }
    }

    /// Whether `exp` may be dropped, along with `calls` applications of its value in a row.
    fn exp(&mut self, program: &Program, exp: Exp, calls: usize) -> bool {
        match &program[exp].kind {
            ExpKind::Var(var, _) => calls == 0 || self.var(program, *var, calls),
            ExpKind::Fn(_, body) => calls == 0 || self.exp(program, *body, calls - 1),
            ExpKind::Apply(function, args) => {
                self.exp(program, *function, calls + 1)
                    && args.iter().all(|&arg| self.exp(program, arg, 0))
            }
            kind => {
                let is_result = |child: Exp| match kind {
                    ExpKind::Let(_, body) => child == *body,
                    ExpKind::If(test, ..) => child != *test,
                    ExpKind::Case(subjects, _) => !subjects.contains(&child),
                    _ => false,
                };
                let chooses =
                    matches!(kind, ExpKind::Let(..) | ExpKind::If(..) | ExpKind::Case(..));
                let mut harmless =
                    (calls == 0 || chooses) && own_effect(program, exp) < Effect::Any;
                kind.for_each_child(|child| {
                    let calls = if is_result(child) { calls } else { 0 };
                    harmless = harmless && self.exp(program, child, calls);
                });
                harmless
            }
        }
    }

    fn var(&mut self, program: &Program, var: Var, calls: usize) -> bool {
        if let Some(&answer) = self.answers.get(&(var, calls)) {
            return answer;
        }
        // Taking the definition out makes a recursive call, which may not end, count as harmful.
        let Some(definition) = self.definitions.remove(&var) else { return false };
        let answer = self.exp(program, definition, calls);
        self.definitions.insert(var, definition);
        self.answers.insert((var, calls), answer);
        answer
    }
}
