//! Makes every use of a named function a call with all its operands.
//!
//! A curried function takes its adjacent parameters at once. A use with fewer operands evaluates
//! those that it has, and becomes a `fn` that waits for the rest. So known calls stay direct, and
//! each escaping use starts a class of arrows of its own. External functions stay curried.

use cranelift_entity::{EntitySet, SecondaryMap};
use korma_core::{Binding, Dec, Exp, ExpKind, List, Origin, Program, Symbol};
use korma_core::{Type, TypeKind, Var};

use super::Target;
use crate::curried::{absorb_next, lambda_parts, named_functions, next_lambda};
use crate::sets::interface;

pub(super) fn make_direct(program: &mut Program, target: Target) {
    let curried = interface(program, target.keeps_interface());
    let mut saturator = Saturator { target, curried, functions: SecondaryMap::new() };
    let uses = program.use_counts();
    let decs = std::mem::take(&mut program.decs);
    for dec in &decs {
        let dec = saturator.dec(program, dec);
        if target == Target::Native {
            saturator.declare_globals(program, &dec, &uses);
        }
        program.decs.push(dec);
    }
    if let Some(uncaught) = program.uncaught {
        saturator.exp(program, uncaught.body);
    }
}

struct Saturator {
    target: Target,
    /// The functions whose types must stay.
    curried: EntitySet<Var>,
    /// For each named function, the number of applications that make a call, and its parameters.
    functions: SecondaryMap<Var, Option<(usize, List<Var>)>>,
}

impl Saturator {
    fn dec(&mut self, program: &mut Program, dec: &Dec) -> Dec {
        if let Dec::Fun { bindings, .. } = dec {
            bindings.iter().for_each(|&binding| self.declare(program, binding));
        }
        dec.for_each_child(|exp| self.exp(program, exp));
        // The walk has made a `fn` of any other name for a function, or for a partial application.
        if let (Dec::Val { .. }, Some((tyvars, bindings))) = (dec, named_functions(program, dec)) {
            self.declare(program, bindings[0]);
            return Dec::Fun { tyvars, bindings };
        }
        dec.clone()
    }

    /// Treats the closures in top-level variables like named functions. Otherwise one that is handed
    /// to many places, such as a parser for blanks, would join all their classes.
    fn declare_globals(&mut self, program: &Program, dec: &Dec, uses: &SecondaryMap<Var, u32>) {
        let Dec::Val { pat, .. } = *dec else { return };
        program.for_each_pat_var(pat, &mut |var| {
            if uses[var] > 1 && matches!(program.types[program[var].ty], TypeKind::Arrow(..)) {
                self.functions[var] = Some((1, List::default()));
            }
        });
    }

    /// Merges the adjacent lambdas of a function.
    fn declare(&mut self, program: &mut Program, Binding { var, lambda }: Binding) {
        let mut levels = 1;
        while !self.curried.contains(var) && next_lambda(program, lambda).is_some() {
            absorb_next(program, lambda);
            levels += 1;
        }
        program[var].ty = program[lambda].ty;
        self.functions[var] = Some((levels, lambda_parts(program, lambda).0));
    }

    fn exp(&mut self, program: &mut Program, exp: Exp) {
        match program[exp].kind.clone() {
            ExpKind::Var(..) | ExpKind::Apply(..) => self.application(program, exp),
            ExpKind::Let(decs, body) => {
                let decs = decs.iter().map(|dec| self.dec(program, dec)).collect();
                program[exp].kind = ExpKind::Let(decs, body);
                self.exp(program, body);
            }
            kind => kind.for_each_child(|child| self.exp(program, child)),
        }
    }

    /// An operator, applied any number of times.
    fn application(&mut self, program: &mut Program, exp: Exp) {
        let (head, spine) = program.spine(exp);
        match (program[head].kind.clone(), spine.first()) {
            (ExpKind::Fn(params, body), Some((call, args))) => {
                program.record_inlined(head, Some(*call));
                let decs = params.iter().zip(&**args).map(|(&v, &arg)| program.val(v, arg));
                program[*call].kind = ExpKind::Let(decs.collect(), body);
                return self.exp(program, exp);
            }
            (ExpKind::Var(..), _) => {}
            _ => self.exp(program, head),
        }
        spine.iter().flat_map(|level| &*level.1).for_each(|&arg| self.exp(program, arg));
        let ExpKind::Var(function, _) = program[head].kind else { return };
        let (levels, params) = match &self.functions[function] {
            Some(known) => known.clone(),
            None if program[function].origin == Origin::External => {
                (arrows_in_a_row(program, program[function].ty), List::default())
            }
            None => return,
        };
        let mut operands: Vec<List<Exp>> = spine.iter().map(|level| level.1.clone()).collect();
        if spine.len() < levels {
            self.partial_application(program, exp, head, operands, levels, &params);
        } else if levels > 1 && !params.is_empty() {
            operands.truncate(levels);
            let whole = spine[levels - 1].0;
            let call = call(program, head, &operands, program[whole].ty);
            program[whole].kind = program[call].kind.clone();
        }
    }

    fn partial_application(
        &mut self,
        program: &mut Program,
        exp: Exp,
        head: Exp,
        mut operands: Vec<List<Exp>>,
        levels: usize,
        params: &[Var],
    ) {
        let (mut ty, span) = (program[exp].ty, program[exp].span);
        let names: Vec<Symbol> = params.iter().map(|&param| program[param].name).collect();
        let mut names = names.into_iter();
        let mut name = || names.next().map_or("x", Symbol::as_str);

        let mut decs = Vec::new();
        for level in &mut operands {
            let evaluate = |&arg: &Exp| match (name(), &program[arg].kind) {
                (_, ExpKind::Var(..)) => arg,
                // In print, `Add 1` and `Add 2` read better than a constructor for each.
                (_, ExpKind::Const(_)) if self.target == Target::Native => arg,
                (name, _) => {
                    let var = program.fresh_var(name, program[arg].ty, span);
                    decs.push(program.val(var, arg));
                    program.use_var(var, span)
                }
            };
            *level = level.iter().map(evaluate).collect();
        }
        let mut awaited: Vec<Vec<Var>> = Vec::new();
        while operands.len() < levels
            && let TypeKind::Arrow(types, result) = program.types[ty].clone()
        {
            let vars: Vec<Var> =
                types.iter().map(|&t| program.fresh_var(name(), t, span)).collect();
            operands.push(vars.iter().map(|&var| program.use_var(var, span)).collect());
            awaited.push(vars);
            ty = result;
        }
        program
            .record(|_, journal| journal.wrappers.extend(awaited.iter().flat_map(|v| v.first())));
        // `head` may be `exp` itself, which is about to be overwritten.
        let head = program.relocate(head);
        let call = call(program, head, &operands, ty);
        let function =
            awaited.into_iter().rfold(call, |body, vars| program.lambda(vars, body, span));
        program.set_let(exp, decs, function);
    }
}

fn arrows_in_a_row(program: &Program, ty: Type) -> usize {
    match program.types[ty] {
        TypeKind::Arrow(_, result) => 1 + arrows_in_a_row(program, result),
        _ => 0,
    }
}

/// The call of the named function `head` on all its operands.
fn call(program: &mut Program, head: Exp, operands: &[List<Exp>], result: Type) -> Exp {
    let span = program[head].span;
    if matches!(program[head].kind, ExpKind::Var(var, _) if program[var].origin == Origin::External)
    {
        return operands.iter().fold(head, |head, args| program.apply(head, args.clone(), span));
    }
    let args = operands.concat();
    let types: List<Type> = args.iter().map(|&arg| program[arg].ty).collect();
    program[head].ty = program.types.arrow(types, result);
    program.apply(head, args, span)
}
