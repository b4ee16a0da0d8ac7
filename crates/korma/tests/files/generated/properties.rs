//! What must hold of the Core that passes leave. The checker runs after each of them too.

use std::collections::{HashMap, HashSet};

use korma::Job;
use korma_core::{Binding, Con, Dec, Exp, ExpKind, Origin, PatKind, Program, Span, TyConKind, Var};
use korma_generator::{Options, generate};

use super::uncurrying::{curried_complete_call, uncurries_further};
use crate::Outcome;

pub struct Property {
    pub name: &'static str,
    /// Finds a fault in what passes make of a source.
    fault: fn(&str) -> Result<Option<String>, korma::Error>,
}

pub const PROPERTIES: &[Property] = &[
    Property { name: "lift", fault: |source| after(source, &["lift"], liftable_function) },
    Property { name: "lift-ho", fault: |source| after(source, &["lift-ho"], liftable_function) },
    Property {
        name: "lift-dependent",
        fault: |source| after(source, &["lift-dependent"], liftable_function),
    },
    Property {
        name: "lift-lazy",
        fault: |source| after(source, &["lift-lazy"], liftable_function),
    },
    Property {
        name: "lift-is-least",
        fault: |source| after(source, &["lift"], needless_parameter),
    },
    Property { name: "drop", fault: |source| after(source, &["lift", "drop"], lifted_parameter) },
    Property {
        name: "defunctionalize",
        fault: |source| after(source, &["defunctionalize"], function_value),
    },
    Property {
        name: "specialize",
        fault: |source| after(source, &["specialize", "defunctionalize"], function_value),
    },
    Property { name: "uncurry", fault: |source| after(source, &["uncurry"], uncurries_further) },
    Property {
        name: "uncurry-wrap",
        fault: |source| after(source, &["uncurry-wrap"], curried_complete_call),
    },
    Property { name: "coerce", fault: |source| after(source, &["coerce"], curried_complete_call) },
    Property { name: "arity", fault: |source| after(source, &["arity"], curried_complete_call) },
];

impl Property {
    pub fn test(&self, seed: u64) -> Outcome {
        let fault = |source: &str| match (self.fault)(source) {
            Ok(fault) => fault,
            Err(korma::Error::Rejected) => None,
            Err(error) => Some(error.to_string()),
        };
        let sample = generate(seed..seed + 1, Options::default());
        match (self.fault)(sample.text()) {
            Ok(None) => return Ok(()),
            Err(korma::Error::Rejected) => return Err(format!("seed {seed} is rejected").into()),
            Ok(Some(_)) | Err(_) => {}
        }
        let small = sample.shrink(|source| fault(source).is_some());
        let fault = fault(small.text()).unwrap_or_default();
        Err(format!("seed {seed}:\n\n{}\n{fault}", small.text()).into())
    }
}

fn after<T: Send>(
    source: &str,
    passes: &[&str],
    look: fn(&Program) -> T,
) -> Result<T, korma::Error> {
    let mut job = Job::text("generated.sml", source);
    job.options.verify = true;
    job.inspect(passes, &mut (), look)
}

/// The groups of functions that `fun`s declare, and whether each is local.
pub fn groups(program: &Program) -> Vec<(&[Binding], bool)> {
    let mut decs: Vec<(&Dec, bool)> = program.decs.iter().map(|dec| (dec, false)).collect();
    for root in program.roots() {
        program.walk(root, &mut |exp| {
            if let ExpKind::Let(local, _) = &program[exp].kind {
                decs.extend(local.iter().map(|dec| (dec, true)));
            }
        });
    }
    let groups = decs.into_iter().filter_map(|(dec, is_local)| match dec {
        Dec::Fun { bindings, .. } => Some((&**bindings, is_local)),
        _ => None,
    });
    groups.collect()
}

/// What a lambda mentions that is bound outside it, but below the top level.
#[derive(Default)]
struct Free {
    vars: HashSet<Var>,
    exceptions: HashSet<Con>,
}

impl Free {
    fn of(program: &Program, lambda: Exp) -> Free {
        let (mut free, mut bound) = (Free::default(), program.top_level_vars());
        let mut decs: Vec<&Dec> = program.decs.iter().collect();
        program.walk(lambda, &mut |exp| {
            let kind = &program[exp].kind;
            match kind {
                ExpKind::Var(var, _) => _ = free.vars.insert(*var),
                ExpKind::Con(con, _) => _ = free.exceptions.insert(*con),
                ExpKind::Fn(params, _) => bound.extend(params.iter().copied()),
                ExpKind::Let(local, _) => decs.extend(local.iter()),
                _ => {}
            }
            kind.for_each_pat(|pat| {
                program.walk_pat(pat, &mut |kind| match *kind {
                    PatKind::Var(var, _) => _ = bound.insert(var),
                    PatKind::Con(con, _) => _ = free.exceptions.insert(con),
                    _ => {}
                });
            });
        });
        for dec in decs {
            program.for_each_dec_var(dec, &mut |var| _ = bound.insert(var));
            if let Dec::Exception(con) = dec {
                free.exceptions.remove(con);
            }
        }
        free.vars.retain(|&var| !bound.contains(var) && program[var].origin != Origin::External);
        free.exceptions.retain(|&con| {
            program[con].origin != Origin::External
                && program[program[con].tycon].kind == TyConKind::Exn
        });
        free
    }
}

/// A local function is excused by a local exception, a polymorphic value or a function that stays,
/// and by calling back into a function around it, with which it might not be typable.
fn liftable_function(program: &Program) -> Option<String> {
    let groups = groups(program);
    let local = groups.iter().filter(|group| group.1).map(|group| group.0);
    let functions: HashSet<Var> = local.clone().flatten().map(|binding| binding.var).collect();
    let is_excused = |group: &[Binding], binding: &Binding| {
        let free = Free::of(program, binding.lambda);
        let is_own = |var: &Var| group.iter().any(|binding| binding.var == *var);
        let holds_back = |var: &Var| functions.contains(var) || !program[*var].tyvars.is_empty();
        !free.exceptions.is_empty()
            || free.vars.iter().any(|var| !is_own(var) && holds_back(var))
            || free.vars.iter().all(is_own) && calls_back(program, &groups, binding)
    };
    let mut liftable =
        local.filter(|group| !group.iter().any(|binding| is_excused(group, binding)));
    liftable.next().map(|group| format!("`{}` is still local", program[group[0].var].name))
}

fn calls_back(program: &Program, groups: &[(&[Binding], bool)], inner: &Binding) -> bool {
    let holds = |outer: &Binding| {
        let mut holds = false;
        program.walk(outer.lambda, &mut |exp| holds |= exp == inner.lambda && exp != outer.lambda);
        holds
    };
    let around = groups.iter().filter(|group| group.0.iter().any(holds)).flat_map(|group| group.0);
    let around: HashSet<Var> = around.map(|binding| binding.var).collect();
    let mut calls = false;
    program.walk(inner.lambda, &mut |exp| {
        calls |= matches!(program[exp].kind, ExpKind::Var(var, _) if around.contains(&var));
    });
    calls
}

/// The leading parameters that lifting gave a function: they keep the place of a variable that is
/// bound outside its text.
fn lifted_parameters(program: &Program, binding: &Binding) -> Vec<Var> {
    let (mut lifted, mut exp) = (Vec::new(), binding.lambda);
    let is_before = |span: Span| span != Span::NONE && span.end <= program[binding.var].span.start;
    while let ExpKind::Fn(params, body) = &program[exp].kind {
        lifted.extend(params.iter().filter(|&&param| is_before(program[param].span)));
        exp = *body;
    }
    lifted
}

/// The functions that `roots` lead to, through the uses of their names.
fn reached(program: &Program, lambdas: &HashMap<Var, Exp>, mut roots: Vec<Exp>) -> HashSet<Var> {
    let (named, mut reached): (HashSet<_>, _) = (lambdas.values().collect(), HashSet::new());
    while let Some(exp) = roots.pop() {
        match &program[exp].kind {
            ExpKind::Var(var, _) if reached.insert(*var) => roots.extend(lambdas.get(var)),
            kind => kind.for_each_child(|e| roots.extend((!named.contains(&e)).then_some(e))),
        }
    }
    reached
}

/// Nothing tells where an unused function came from, so it stays out, with those that it names.
fn lifted_parameter(program: &Program) -> Option<String> {
    let bindings: Vec<&Binding> = groups(program).into_iter().flat_map(|group| group.0).collect();
    let lambdas: HashMap<Var, Exp> = bindings.iter().map(|b| (b.var, b.lambda)).collect();
    let mut roots = program.roots();
    roots.retain(|root| {
        !bindings.iter().any(|b| b.lambda == *root && !program.exports.contains(&b.var))
    });
    let used = reached(program, &lambdas, roots);
    let is_used =
        |binding: &Binding| used.contains(&binding.var) || program.exports.contains(&binding.var);
    let unused = bindings.iter().filter(|binding| !is_used(binding)).map(|binding| binding.lambda);
    let held_out = reached(program, &lambdas, unused.collect());
    bindings.iter().filter(|b| is_used(b) && !held_out.contains(&b.var)).find_map(|binding| {
        let param = *lifted_parameters(program, binding).first()?;
        Some(format!("`{}` still takes `{}`", program[binding.var].name, program[param].name))
    })
}

/// A lifted parameter that is only ever handed on to others that are never used.
fn needless_parameter(program: &Program) -> Option<String> {
    let bindings = groups(program).into_iter().flat_map(|group| group.0);
    let lifted: HashMap<Var, Vec<Var>> =
        bindings.map(|b| (b.var, lifted_parameters(program, b))).collect();
    let (mut other_uses, mut handed_on) = (program.use_counts(), Vec::new());
    for root in program.roots() {
        program.walk(root, &mut |exp| {
            let (head, calls) = program.spine(exp);
            if let (ExpKind::Var(function, _), Some((_, args))) =
                (&program[head].kind, calls.last())
                && let Some(&param) = lifted.get(function).and_then(|all| all.get(calls.len() - 1))
                && let ExpKind::Var(operand, _) = program[args[0]].kind
            {
                other_uses[operand] -= 1;
                handed_on.push((operand, param));
            }
        });
    }
    while let Some(&(operand, _)) = handed_on
        .iter()
        .find(|&&(operand, param)| other_uses[operand] == 0 && other_uses[param] > 0)
    {
        other_uses[operand] = 1;
    }
    let needless = lifted.values().flatten().filter(|&&param| other_uses[param] == 0).min();
    needless.map(|&param| format!("`{}` is lifted needlessly", program[param].name))
}

/// An arrow in the type of anything but a named function, or the operator of a call of one.
fn function_value(program: &Program) -> Option<String> {
    let bindings: Vec<&Binding> = groups(program).into_iter().flat_map(|group| group.0).collect();
    let functions: HashSet<Var> = bindings.iter().map(|binding| binding.var).collect();
    let mut excused: HashSet<Exp> = bindings.iter().map(|binding| binding.lambda).collect();
    let mut fault = None;
    for root in program.roots() {
        program.walk(root, &mut |exp| {
            let (head, calls) = program.spine(exp);
            if let (&ExpKind::Var(var, _), [(_, _), more @ ..]) = (&program[head].kind, &calls[..])
            {
                if program[var].origin == Origin::External {
                    excused.extend(calls[..more.len()].iter().map(|call| call.0));
                }
                if program[var].origin == Origin::External || functions.contains(&var) {
                    excused.insert(head);
                }
            }
            let has_arrow = |ty| program.types.has_arrow(ty);
            let is_higher_order = match &program[exp].kind {
                ExpKind::Fn(params, _) => params.iter().any(|&param| has_arrow(program[param].ty)),
                _ => false,
            };
            if is_higher_order || has_arrow(program[exp].ty) && !excused.contains(&exp) {
                fault.get_or_insert_with(|| format!("{:?} holds a function", program[exp].kind));
            }
        });
    }
    fault
}
