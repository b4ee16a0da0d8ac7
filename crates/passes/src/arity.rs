//! Arity: a function takes at once all the operands that it needs before it does any work.
//!
//! Carries Downen, Sullivan, Ariola and Peyton Jones, "Making a Faster Curry with Extensional
//! Types" (Haskell 2019) over to Standard ML, which has no extensional arrow. An arrow can be
//! treated as one where eta-expansion cannot be observed: the function is computed without effect
//! and without work. Such a function is expanded (Figure 5), and each named function of arity two
//! or more is split into a worker and a wrapper (section 2.3). A parameter of a worker that is
//! always called on values takes them at once.
//!
//! Takes and leaves Core, polymorphic or not. Every existing variable keeps its type.
//! A recursive call counts as work until its function is known to have a greater arity, so
//! expansion neither repeats a traversal nor hides a loop.

use std::cell::Cell;

use cranelift_entity::SecondaryMap;
use korma_core::journal::{Obstacle, Staged};
use korma_core::{Dec, Exp, ExpKind, List, PatKind, Program, Span, TypeKind, Var};

use crate::coerce::coerce_workers;
use crate::curried::{arrow_parts, eta_expand, fresh_var, lambda_parts, named_functions};
use crate::curried::{param_like, run, spine};
use crate::purity::{Effect, binding_effect, own_effect};
use crate::stages::{Uses, dropped_part, is_scalar};
use crate::uncurry::{Split, split_workers};

/// How many cheap operations may come to be repeated at each call.
const CHEAP_STEPS: u32 = 24;

/// How often the functions of one declaration may learn from each other.
const GROUP_ROUNDS: usize = 8;

pub fn arity(program: &mut Program) {
    Expander::run(program, Branching::Allowed);
    let workers = split_workers(program, Split::All);
    coerce_workers(program, workers);
}

/// The expansion alone, for a compiler that uncurries afterwards. It is safe for space.
pub fn expand_arity(program: &mut Program) {
    Expander::run(program, Branching::Barred);
}

/// Whether to expand through a choice or a selection. The closure then holds all that was chosen
/// from, where before it held only what was chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Branching {
    Allowed,
    Barred,
}

struct Expander<'a> {
    program: &'a mut Program,
    branching: Branching,
    uses: Uses,
    /// How many applications a variable takes before it works, where that is known.
    arities: SecondaryMap<Var, usize>,
    /// The parameters of lambdas that expansion has applied, and what they were applied to.
    renamed: SecondaryMap<Var, Option<Var>>,
    /// The first expression that the latest attempt at expansion could not pass.
    obstacle: Cell<Option<Exp>>,
}

impl Expander<'_> {
    fn run(program: &mut Program, branching: Branching) {
        let (decs, roots) = (program.decs.clone(), program.roots());
        let (arities, renamed) = (SecondaryMap::new(), SecondaryMap::new());
        let uses = program.use_counts();
        let obstacle = Cell::new(None);
        let mut expander = Expander { program, branching, uses, arities, renamed, obstacle };
        decs.iter().for_each(|dec| expander.dec(dec));
        roots.into_iter().for_each(|root| expander.rename(root));
    }

    fn rename(&mut self, exp: Exp) {
        if let ExpKind::Var(var, _) = &mut self.program[exp].kind {
            while let Some(new) = self.renamed[*var] {
                *var = new;
            }
        }
        self.program[exp].kind.clone().for_each_child(|child| self.rename(child));
    }

    fn dec(&mut self, dec: &Dec) {
        let bindings = named_functions(self.program, dec).unwrap_or_default().1;
        bindings.iter().for_each(|binding| _ = self.record(binding.var, binding.lambda));
        dec.for_each_child(|exp| self.exp(exp));
        for _ in 0..GROUP_ROUNDS {
            let mut grew = false;
            for binding in bindings.iter() {
                self.expand_result(binding.lambda);
                grew |= self.record(binding.var, binding.lambda);
            }
            if !grew {
                break;
            }
        }
        if let Dec::Val { pat, exp, .. } = *dec
            && let PatKind::Var(var, None) = self.program[pat].kind
        {
            if let ExpKind::Var(original, _) = self.program[exp].kind {
                self.arities[var] = self.arities[original];
            } else if bindings.is_empty() && self.expand(exp) {
                self.expand_result(exp);
                self.record(var, exp);
            }
        }
    }

    /// Notes the arity that `lambda` shows, and whether that is news.
    fn record(&mut self, var: Var, lambda: Exp) -> bool {
        let arity = run(self.program, lambda).count();
        std::mem::replace(&mut self.arities[var], arity) != arity
    }

    fn exp(&mut self, exp: Exp) {
        match self.program[exp].kind.clone() {
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.exp(body);
            }
            ExpKind::Fn(_, body) => {
                self.exp(body);
                self.expand_result(exp);
            }
            kind => kind.for_each_child(|child| self.exp(child)),
        }
    }

    /// Adds to the run of `lambda` as many lambdas as can be.
    fn expand_result(&mut self, lambda: Exp) {
        let mut last = run(self.program, lambda).last().unwrap_or(lambda);
        loop {
            let (_, body) = lambda_parts(self.program, last);
            if !self.expand(body) {
                return self.record_staged(lambda, body);
            }
            last = run(self.program, body).last().unwrap_or(body);
        }
    }

    fn record_staged(&mut self, lambda: Exp, result: Exp) {
        let Some(stop) = self.obstacle.get() else { return };
        self.program.record(|program, journal| {
            if matches!(program.types[program[result].ty], TypeKind::Arrow(..)) {
                let (obstacle, place) = obstacle_in(program, &self.uses, stop);
                journal.staged.push(Staged { function: program[lambda].span, obstacle, place });
            }
        });
    }

    /// The rule η⇝: overwrites `exp` by `fn x => exp x`, if that is safe and lets some branch meet
    /// an operand that it is waiting for.
    fn expand(&mut self, exp: Exp) -> bool {
        let mut ends = Vec::new();
        self.obstacle.set(None);
        if self.ends(exp, CHEAP_STEPS, &mut ends).is_none()
            || !ends.iter().any(|&end| self.waits(end))
        {
            return false;
        }
        let program = &mut *self.program;
        let span = program[exp].span;
        let model = ends.iter().find(|&&end| matches!(program[end].kind, ExpKind::Fn(..)));
        let params: List<Var> = match model {
            Some(&lambda) => (lambda_parts(program, lambda).0.iter())
                .map(|&param| param_like(program, param, program[param].ty))
                .collect(),
            None => (arrow_parts(program, program[exp].ty).0.iter())
                .map(|&ty| fresh_var(program, ty, span))
                .collect(),
        };
        let body = eta_expand(program, exp, params.clone());
        ends.into_iter().for_each(|end| self.beta(if end == exp { body } else { end }, &params));
        true
    }

    /// Reduces `call` if its operator is a lambda. Its operands are the variables `operands`.
    fn beta(&mut self, call: Exp, operands: &[Var]) {
        if let ExpKind::Apply(operator, _) = self.program[call].kind
            && let ExpKind::Fn(params, body) = self.program[operator].kind.clone()
        {
            self.program.record_inlined(operator, None);
            params.iter().zip(operands).for_each(|(&old, &new)| self.renamed[old] = Some(new));
            self.program[call] = self.program[body].clone();
        }
    }

    /// Whether `exp` is a lambda, or a known function that has too few operands.
    fn waits(&self, exp: Exp) -> bool {
        let (head, groups) = spine(self.program, exp);
        match self.program[head].kind {
            ExpKind::Var(var, _) => groups.len() < self.arities[var],
            ExpKind::Fn(..) => groups.is_empty(),
            _ => false,
        }
    }

    /// Collects the expressions in which the branches of `exp` end. Fails unless each path is
    /// cheap; otherwise gives what the dearest leaves of `fuel`.
    fn ends(&self, exp: Exp, fuel: u32, ends: &mut Vec<Exp>) -> Option<u32> {
        let left = self.paths(exp, fuel, ends);
        if left.is_none() && self.obstacle.get().is_none() {
            self.obstacle.set(Some(exp));
        }
        left
    }

    fn paths(&self, exp: Exp, mut fuel: u32, ends: &mut Vec<Exp>) -> Option<u32> {
        let program = &*self.program;
        let chooses = is_choice(program, exp) || dropped_part(program, &self.uses, exp).is_some();
        if chooses && self.branching == Branching::Barred {
            return None;
        }
        let (tests, branches) = match &program[exp].kind {
            ExpKind::Let(decs, body) => {
                let mut values = Vec::new();
                for dec in decs.iter() {
                    fuel = fuel.checked_sub(1)?;
                    (binding_effect(program, dec) == Effect::None).then_some(())?;
                    dec.for_each_child(|value| values.push(value));
                }
                (values, vec![*body])
            }
            ExpKind::If(test, yes, no) => (vec![*test], vec![*yes, *no]),
            ExpKind::Case(subjects, rules) => {
                (subjects.to_vec(), rules.iter().map(|rule| rule.body).collect())
            }
            _ => {
                ends.push(exp);
                return self.operation(exp, fuel);
            }
        };
        let fuel = self.all_cheap(&tests, fuel.checked_sub(1)?)?;
        let mut left = branches.into_iter().map(|branch| self.ends(branch, fuel, ends));
        let least = left.try_fold(fuel, |least, left| Some(least.min(left?)))?;
        (own_effect(program, exp) == Effect::None).then_some(least)
    }

    fn all_cheap(&self, exps: &[Exp], fuel: u32) -> Option<u32> {
        exps.iter().try_fold(fuel, |fuel, &exp| self.ends(exp, fuel, &mut Vec::new()))
    }

    /// What `exp`, which does not branch, leaves of `fuel` if it is cheap.
    fn operation(&self, exp: Exp, fuel: u32) -> Option<u32> {
        let mut operands = Vec::new();
        match &self.program[exp].kind {
            ExpKind::Const(_) | ExpKind::Var(..) | ExpKind::Fn(..) => return Some(fuel),
            ExpKind::Apply(..) if self.waits(exp) => operands = spine(self.program, exp).1.concat(),
            ExpKind::Prim(_, args) if self.is_cheap(exp, args) => operands.extend(&**args),
            kind @ (ExpKind::Record(_) | ExpKind::Select(..) | ExpKind::Con(..)) => {
                kind.for_each_child(|operand| operands.push(operand))
            }
            ExpKind::List(elements) if elements.len() <= fuel as usize => {
                operands.extend(&**elements)
            }
            _ => return None,
        }
        self.all_cheap(&operands, fuel.checked_sub(1)?)
    }

    /// Whether a primitive has no effect and takes an instruction or two.
    fn is_cheap(&self, exp: Exp, operands: &[Exp]) -> bool {
        let is_scalar = |&operand: &Exp| is_scalar(self.program, self.program[operand].ty);
        own_effect(self.program, exp) == Effect::None && operands.iter().all(is_scalar)
    }
}

/// Why expansion has stopped at `exp`, and the part of it that is to blame.
fn obstacle_in(program: &Program, uses: &Uses, exp: Exp) -> (Obstacle, Span) {
    let mut work = None;
    if let ExpKind::Let(decs, _) = &program[exp].kind
        && let Some(dec) = decs.iter().find(|dec| binding_effect(program, dec) != Effect::None)
    {
        dec.for_each_child(|value| work = Some(value));
    }
    match (work, dropped_part(program, uses, exp)) {
        _ if is_choice(program, exp) => (Obstacle::Choice, program[exp].span),
        (None, Some(part)) => (Obstacle::Release, part),
        _ => (Obstacle::Work, program[work.unwrap_or(exp)].span),
    }
}

fn is_choice(program: &Program, exp: Exp) -> bool {
    match &program[exp].kind {
        ExpKind::If(..) | ExpKind::Select(..) => true,
        ExpKind::Case(_, rules) => rules.len() > 1,
        _ => false,
    }
}
