//! Workers and wrappers: first-order uncurrying of named functions.
//!
//! `fun f x y = e` becomes `fun f_w (x, y) = e` and `fun f x y = f_w (x, y)`. Complete calls go to
//! the worker; every other use keeps the wrapper, whose type is the old one.

use cranelift_entity::SecondaryMap;
use korma_core::{Binding, Dec, Exp, ExpKind, List, Program, Substitution, Symbol, TyVar, Type};
use korma_core::{Var, VarData};

use crate::curried::{absorb_next, join_operands, lambda_parts, named_functions, param_like, run};

/// Which curried functions get a worker.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Split {
    /// Those with a complete call.
    Called,
    All,
}

#[derive(Clone, Copy)]
pub(crate) struct Worker {
    pub var: Var,
    /// How many applications of the wrapper make one call of it.
    pub depth: usize,
}

/// The worker of each wrapper.
pub(crate) type Workers = SecondaryMap<Var, Option<Worker>>;

/// Splits curried named functions.
pub(crate) fn split_workers(program: &mut Program, which: Split) -> Workers {
    let mut census = Census::default();
    census.declares(program, &program.decs);
    if let Some(uncaught) = program.uncaught {
        census.exp(program, uncaught.body);
    }

    let mut splitter = Splitter { functions: census.functions, which, workers: Workers::new() };
    for exp in census.lets {
        let ExpKind::Let(decs, body) = program[exp].kind.clone() else { continue };
        program[exp].kind = ExpKind::Let(splitter.decs(program, &decs).into(), body);
    }
    let decs = std::mem::take(&mut program.decs);
    program.decs = splitter.decs(program, &decs);
    splitter.workers
}

#[derive(Clone, Default)]
struct Function {
    /// The number of lambdas in its run, if that is more than one.
    depth: usize,
    /// The applications that supply the last of them.
    complete_calls: Vec<Exp>,
    /// The walk is inside its declaration.
    open: bool,
    /// How often its own declaration mentions it other than in a complete call.
    inner_partial_uses: u32,
}

#[derive(Default)]
struct Census {
    functions: SecondaryMap<Var, Function>,
    /// The `let`s that declare a curried function.
    lets: Vec<Exp>,
}

impl Census {
    /// Whether `dec` declares a curried function.
    fn dec(&mut self, program: &Program, dec: &Dec) -> bool {
        let bindings = named_functions(program, dec).unwrap_or_default().1;
        let mut curried = Vec::new();
        for binding in bindings.iter() {
            let depth = run(program, binding.lambda).count();
            if depth > 1 {
                self.functions[binding.var] = Function { depth, open: true, ..Function::default() };
                curried.push(binding.var);
            }
        }
        dec.for_each_child(|exp| _ = self.exp(program, exp));
        curried.iter().for_each(|&var| self.functions[var].open = false);
        !curried.is_empty()
    }

    fn declares(&mut self, program: &Program, decs: &[Dec]) -> bool {
        decs.iter().fold(false, |any, dec| self.dec(program, dec) | any)
    }

    /// If `exp` applies a curried function in part: that function, and the applications to come.
    fn exp(&mut self, program: &Program, exp: Exp) -> Option<(Var, usize)> {
        match &program[exp].kind {
            &ExpKind::Var(var, _) if self.functions[var].depth > 0 => {
                let function = &mut self.functions[var];
                function.inner_partial_uses += u32::from(function.open);
                return Some((var, function.depth));
            }
            ExpKind::Apply(operator, operands) => {
                let partial = self.exp(program, *operator);
                operands.iter().for_each(|&operand| _ = self.exp(program, operand));
                let (var, missing) = partial?;
                if missing > 1 {
                    return Some((var, missing - 1));
                }
                let function = &mut self.functions[var];
                function.inner_partial_uses -= u32::from(function.open);
                function.complete_calls.push(exp);
            }
            ExpKind::Let(decs, body) => {
                if self.declares(program, decs) {
                    self.lets.push(exp);
                }
                self.exp(program, *body);
            }
            kind => kind.for_each_child(|child| _ = self.exp(program, child)),
        }
        None
    }
}

struct Splitter {
    functions: SecondaryMap<Var, Function>,
    which: Split,
    workers: Workers,
}

impl Splitter {
    fn is_split(&self, var: Var) -> bool {
        let function = &self.functions[var];
        function.depth > 0 && (self.which == Split::All || !function.complete_calls.is_empty())
    }

    fn decs(&mut self, program: &mut Program, decs: &[Dec]) -> Vec<Dec> {
        let mut result = Vec::with_capacity(decs.len());
        for dec in decs {
            match named_functions(program, dec) {
                Some((tyvars, bindings)) if bindings.iter().any(|b| self.is_split(b.var)) => {
                    self.group(program, tyvars, &bindings, &mut result)
                }
                _ => result.push(dec.clone()),
            }
        }
        result
    }

    /// A wrapper stays in the group only if the group needs it.
    fn group(
        &mut self,
        program: &mut Program,
        tyvars: List<TyVar>,
        bindings: &[Binding],
        out: &mut Vec<Dec>,
    ) {
        let (mut group, mut after) = (Vec::new(), Vec::new());
        for &Binding { var, lambda } in bindings {
            if !self.is_split(var) {
                group.push(Binding { var, lambda });
                continue;
            }
            let params: Vec<List<Var>> =
                run(program, lambda).map(|lambda| lambda_parts(program, lambda).0).collect();
            let worker = self.make_worker(program, var, lambda);
            group.push(Binding { var: worker, lambda });
            if self.functions[var].inner_partial_uses > 0 {
                group.push(make_wrapper(program, var, worker, &params, &tyvars));
            } else {
                let own: List<TyVar> =
                    tyvars.iter().map(|&tyvar| program.tyvars.push(program[tyvar])).collect();
                let bindings = [make_wrapper(program, var, worker, &params, &own)].into();
                after.push(Dec::Fun { tyvars: own, bindings });
            }
        }
        out.push(Dec::Fun { tyvars, bindings: group.into() });
        out.extend(after);
    }

    /// Uncurries `lambda`, names it, and sends the complete calls of `var` to it.
    fn make_worker(&mut self, program: &mut Program, var: Var, lambda: Exp) -> Var {
        let lambdas: Vec<Exp> = run(program, lambda).collect();
        lambdas.iter().rev().skip(1).for_each(|&lambda| absorb_next(program, lambda));
        let name = Symbol::new(&worker_name(program[var].name.as_str()));
        let worker = VarData { name, ty: program[lambda].ty, ..program[var].clone() };
        let worker = program.vars.push(worker);
        self.workers[var] = Some(Worker { var: worker, depth: lambdas.len() });

        for &call in &self.functions[var].complete_calls {
            (1..lambdas.len()).for_each(|_| join_operands(program, call));
            let ExpKind::Apply(operator, _) = program[call].kind else { unreachable!("a call") };
            let ExpKind::Var(_, args) = program[operator].kind.clone() else {
                unreachable!("a call of a named function")
            };
            let VarData { ty, tyvars, .. } = program[worker].clone();
            program[operator].ty = program.types.instantiate(ty, &tyvars, &args);
            program[operator].kind = ExpKind::Var(worker, args);
        }
        worker
    }
}

/// A symbolic name cannot take letters, so its worker gets a symbol more.
fn worker_name(name: &str) -> String {
    let suffix = if name.starts_with(char::is_alphabetic) { "_w" } else { "!" };
    format!("{name}{suffix}")
}

/// Defines `var`, over the type variables `tyvars`, as a curried call of `worker`.
fn make_wrapper(
    program: &mut Program,
    var: Var,
    worker: Var,
    groups: &[List<Var>],
    tyvars: &List<TyVar>,
) -> Binding {
    let VarData { span, ty, tyvars: generic, .. } = program[worker].clone();
    let args: List<Type> = tyvars.iter().map(|&tyvar| program.types.var(tyvar)).collect();
    let mut renaming = Substitution::new(&mut program.types, &generic, &args);
    let ty = renaming.apply(&mut program.types, ty);
    let operator = program.exp(ExpKind::Var(worker, args), ty, span);

    let mut copy = |&param: &Var| {
        let ty = renaming.apply(&mut program.types, program.vars[param].ty);
        param_like(program, param, ty)
    };
    let groups: Vec<List<Var>> =
        groups.iter().map(|group| group.iter().map(&mut copy).collect()).collect();
    let params = groups.iter().flat_map(|group| group.iter());
    let operands: List<Exp> = params.map(|&param| program.use_var(param, span)).collect();
    let call = program.apply(operator, operands, span);
    let lambda = groups.into_iter().rfold(call, |body, group| program.lambda(group, body, span));

    program[var].ty = program[lambda].ty;
    program[var].tyvars = tyvars.clone();
    Binding { var, lambda }
}
