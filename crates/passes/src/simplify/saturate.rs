//! Calls that apply a function's result at once go to an eta-expanded copy of the function.
//!
//! In `eval e s`, the closure that `eval e` builds is called once and at once. If `s` has no
//! effect, it may be passed along with `e` whatever work `eval` does first, and then no closure is
//! needed. Shrinking the copy turns the calls inside it into such calls too, so that monadic code
//! becomes direct. Other uses keep the original, which stays staged; if there are none, it is
//! dropped.

use korma_core::{Binding, Dec, Exp, ExpKind, List, Program, Var};
use rustc_hash::FxHashMap;

use super::census::Census;
use super::policy::size;
use super::reduce::Reducer;
use crate::coerce::coerce_unknown_calls;
use crate::copy::Copier;
use crate::curried::{arrow_parts, eta_expand, fresh_var, lambda_parts, run, spine};
use crate::purity::is_pure;

/// Each round follows the chain of calls one function further.
const MAX_ROUNDS: usize = 4;

/// No larger function is copied.
const MAX_SIZE: usize = 1500;

/// The copy of each function that takes so many applications. It may since have been dropped.
type Copies = FxHashMap<(Var, usize), Var>;

/// Takes and leaves what [`simplify`](super::simplify) does, and works best after it. Exported
/// variables keep their types.
pub fn saturate(program: &mut Program) {
    let mut budget = super::budget(&Census::take(program));
    let mut copies = Copies::default();
    rounds(program, &mut copies, &mut budget);
    // After `mapM eval` has become `mapM (fn (x, s) => eval x s)`, that call is saturated too.
    if coerce_unknown_calls(program) {
        shrink(program, &mut budget, []);
        rounds(program, &mut copies, &mut budget);
    }
}

fn rounds(program: &mut Program, copies: &mut Copies, budget: &mut usize) {
    for _ in 0..MAX_ROUNDS {
        let (declared, fresh) = Default::default();
        let mut round = Round { program, copies, budget, declared, fresh };
        round.program();
        let fresh = round.fresh;
        if fresh.is_empty() {
            break;
        }
        // A copy that was inlined now would be unrolled for ever, and never come to call itself.
        shrink(program, budget, fresh.into_values().flatten().map(|(copy, _)| copy));
    }
}

fn shrink(program: &mut Program, budget: &mut usize, pinned: impl IntoIterator<Item = Var>) {
    let mut census = Census::take(program);
    pinned.into_iter().for_each(|function| census.pin(function));
    Reducer::run(program, census, budget);
    Census::take(program);
}

struct Round<'a> {
    program: &'a mut Program,
    copies: &'a mut Copies,
    budget: &'a mut usize,
    /// The functions that have come into scope.
    declared: FxHashMap<Var, Exp>,
    /// The copies that this round asks for of each function, with how many more applications each
    /// takes. They are made at the end of its scope, when nothing inside it is left to change.
    fresh: FxHashMap<Var, Vec<(Var, usize)>>,
}

impl Round<'_> {
    fn program(&mut self) {
        let mut decs = std::mem::take(&mut self.program.decs);
        decs.iter().for_each(|dec| self.dec(dec));
        self.add_copies(&mut decs);
        self.program.decs = decs;
    }

    fn dec(&mut self, dec: &Dec) {
        if let Dec::Fun { bindings, .. } = dec {
            self.declared.extend(bindings.iter().map(|binding| (binding.var, binding.lambda)));
        }
        dec.for_each_child(|exp| self.exp(exp));
    }

    /// Puts each copy beside its original, and tells whether there were any.
    fn add_copies(&mut self, decs: &mut [Dec]) -> bool {
        let mut added = false;
        for dec in decs {
            let Dec::Fun { bindings, .. } = dec else { continue };
            let mut copies = Vec::new();
            for original in bindings.iter() {
                for &(var, extra) in self.fresh.get(&original.var).into_iter().flatten() {
                    let lambda = expanded_copy(self.program, original.lambda, extra);
                    copies.push(Binding { var, lambda });
                }
            }
            if !copies.is_empty() {
                *bindings = [bindings, &copies[..]].concat().into();
                added = true;
            }
        }
        added
    }

    fn exp(&mut self, exp: Exp) {
        match self.program[exp].kind.clone() {
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.exp(body);
                let mut decs = decs.to_vec();
                if self.add_copies(&mut decs) {
                    self.program.set_let(exp, decs, body);
                }
            }
            ExpKind::Apply(..) => {
                let (head, groups) = spine(self.program, exp);
                self.redirect(head, &groups);
                self.exp(head);
                groups.concat().into_iter().for_each(|operand| self.exp(operand));
            }
            kind => kind.for_each_child(|child| self.exp(child)),
        }
    }

    fn redirect(&mut self, head: Exp, groups: &[List<Exp>]) -> Option<()> {
        let program = &*self.program;
        let ExpKind::Var(function, args) = program[head].kind.clone() else { return None };
        let lambda = *self.declared.get(&function)?;
        let own = run(program, lambda).count();
        let pure = |group: &&List<Exp>| group.iter().all(|&operand| is_pure(program, operand));
        let extra = groups.get(own..)?.iter().take_while(pure).count();
        if extra == 0 || !args.is_empty() {
            return None;
        }
        let key = (function, own + extra);
        let has_same_type = |copy: &&Var| program[**copy].ty == program[function].ty;
        let is_live = |copy: &&Var| {
            self.declared.contains_key(copy)
                || self.fresh.get(&function).is_some_and(|new| new.iter().any(|b| b.0 == **copy))
        };
        let copy = match self.copies.get(&key).filter(is_live).filter(has_same_type) {
            Some(&copy) => copy,
            None => self.request(function, lambda, extra)?,
        };
        self.copies.insert(key, copy);
        self.program[head].kind = ExpKind::Var(copy, args);
        Some(())
    }

    fn request(&mut self, function: Var, lambda: Exp, extra: usize) -> Option<Var> {
        let program = &mut *self.program;
        let cost = size(program, lambda, MAX_SIZE);
        if cost > MAX_SIZE || !builds_function(program, result(program, lambda)) {
            return None;
        }
        *self.budget = self.budget.checked_sub(cost)?;
        let var = program.vars.push(program[function].clone());
        self.fresh.entry(function).or_default().push((var, extra));
        Some(var)
    }
}

/// What `lambda` computes once its whole run has its operands.
fn result(program: &Program, lambda: Exp) -> Exp {
    lambda_parts(program, run(program, lambda).last().unwrap_or(lambda)).1
}

fn expanded_copy(program: &mut Program, lambda: Exp, extra: usize) -> Exp {
    let copy = Copier::default().exp(program, lambda);
    let mut body = result(program, copy);
    for _ in 0..extra {
        let span = program[body].span;
        let (types, _) = arrow_parts(program, program[body].ty);
        let params = types.iter().map(|&ty| fresh_var(program, ty, span)).collect();
        body = eta_expand(program, body, params);
    }
    copy
}

/// Whether some branch of `exp` makes a function or has one made, rather than looking one up.
fn builds_function(program: &Program, exp: Exp) -> bool {
    match &program[exp].kind {
        ExpKind::Fn(..) | ExpKind::Apply(..) => true,
        ExpKind::Let(_, body) => builds_function(program, *body),
        ExpKind::If(_, yes, no) => builds_function(program, *yes) || builds_function(program, *no),
        ExpKind::Case(_, rules) => rules.iter().any(|rule| builds_function(program, rule.body)),
        _ => false,
    }
}
