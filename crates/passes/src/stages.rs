//! Keeps uncurrying safe for space.
//!
//! In `fun f {a, ...} = fn x => a + x`, the closure `f r` holds only `a`. Once `f` is uncurried, that
//! closure would wait for `x` with all of `r`. So where a stage of a named function lets go of
//! something that may be large, and some use stops before the last stage, the next stage gets a name:
//! `fun f {a, ...} = let val g = fn x => a + x in g end`. No pass uncurries that.

use cranelift_entity::SecondaryMap;
use korma_core::journal::{Obstacle, Staged};
use korma_core::{Dec, Exp, ExpKind, Pat, PatKind, Program, Span, TyConKind, Type, Var};

use crate::curried::{fresh_var, lambda_parts, named_functions, run};

/// How often each variable is used.
pub(crate) type Uses = SecondaryMap<Var, u32>;

/// Says whether it has changed anything. `simplify` undoes it.
pub fn keep_stages(program: &mut Program) -> bool {
    let uses = program.use_counts();
    let mut lambdas: SecondaryMap<Var, Vec<Exp>> = SecondaryMap::new();
    let mut declare = |dec: &Dec| {
        for binding in named_functions(program, dec).unwrap_or_default().1.iter() {
            let stages: Vec<Exp> = run(program, binding.lambda).collect();
            if stages.windows(2).any(|pair| released(program, &uses, pair[0], pair[1]).is_some()) {
                lambdas[binding.var] = stages;
            }
        }
    };
    program.decs.iter().for_each(&mut declare);
    let mut calls = Vec::new();
    for root in program.roots() {
        program.walk(root, &mut |exp| match &program[exp].kind {
            ExpKind::Let(decs, _) => decs.iter().for_each(&mut declare),
            ExpKind::Apply(..) => calls.push(exp),
            _ => {}
        });
    }

    // An operator comes after its application.
    let mut heads: SecondaryMap<Exp, Option<(Var, usize)>> = SecondaryMap::new();
    let mut incomplete = uses.clone();
    for &call in calls.iter().rev() {
        let ExpKind::Apply(operator, _) = program[call].kind else { continue };
        heads[call] = match program[operator].kind {
            ExpKind::Var(var, _) => Some((var, 1)),
            _ => heads[operator].map(|(var, applications)| (var, applications + 1)),
        };
        if let Some((var, applications)) = heads[call] {
            incomplete[var] -= u32::from(applications == lambdas[var].len());
        }
    }
    let mut changed = false;
    for (_, stages) in lambdas.iter().filter(|(var, _)| incomplete[*var] > 0) {
        // Naming a lambda moves it, so the last goes first.
        for pair in stages.windows(2).rev() {
            if let Some(place) = released(program, &uses, pair[0], pair[1]) {
                program.record(|program, journal| {
                    let function = program[pair[0]].span;
                    journal.staged.push(Staged { function, obstacle: Obstacle::Release, place });
                });
                name(program, pair[1]);
                changed = true;
            }
        }
    }
    changed
}

fn name(program: &mut Program, exp: Exp) {
    let (lambda, span) = (program.relocate(exp), program[exp].span);
    let var = fresh_var(program, program[lambda].ty, span);
    let (dec, body) = (program.val(var, lambda), program.use_var(var, span));
    program.set_let(exp, vec![dec], body);
}

/// The place of an operand of `lambda`, or of a part of one, that `next` in its run does without.
fn released(program: &Program, uses: &Uses, lambda: Exp, next: Exp) -> Option<Span> {
    let (params, mut exp) = lambda_parts(program, lambda);
    let is_dropped = |&&param: &&Var| uses[param] == 0 && may_be_large(program, program[param].ty);
    let mut found = params.iter().find(is_dropped).map(|&param| program[param].span);
    while exp != next {
        found = found.or_else(|| dropped_part(program, uses, exp));
        exp = match &program[exp].kind {
            ExpKind::Case(_, rules) => rules[0].body,
            ExpKind::Let(_, body) => *body,
            _ => unreachable!("only patterns lie between the lambdas of a run"),
        };
    }
    found
}

/// The place where a pattern of this `let` or `case` leaves something unused that may be large.
pub(crate) fn dropped_part(program: &Program, uses: &Uses, exp: Exp) -> Option<Span> {
    fn dropped(program: &Program, uses: &Uses, pat: Pat) -> Option<Span> {
        match &program[pat].kind {
            PatKind::Var(var, _) if uses[*var] > 0 => None,
            PatKind::Wild | PatKind::Var(_, None) => {
                may_be_large(program, program[pat].ty).then_some(program[pat].span)
            }
            kind => kind.children().iter().find_map(|&part| dropped(program, uses, part)),
        }
    }
    let mut found = None;
    program[exp].kind.for_each_pat(|pat| found = found.or_else(|| dropped(program, uses, pat)));
    found
}

pub(crate) fn is_scalar(program: &Program, ty: Type) -> bool {
    use TyConKind::{Char, Int, Real, Word};
    ty == program.builtins.bool
        || matches!(program.tycon_kind(ty), Some(Int(_) | Word(_) | Char(_) | Real(_)))
}

fn may_be_large(program: &Program, ty: Type) -> bool {
    !is_scalar(program, ty) && ty != program.builtins.unit
}
