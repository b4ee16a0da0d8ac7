//! The Core passes by name, and the orders in which they run. Those on SSA are `korma_ssa::PASSES`.

use korma_core::Program;
use korma_passes::{self as passes, LiftPolicy, Prune, Target};

use crate::{Error, Options};

pub struct Pass {
    pub name: &'static str,
    summary: &'static str,
    pub run: fn(&mut Program, Policy),
    /// An executable cannot be made without it.
    required: bool,
    /// Under `transform`, it needs the code of the Basis Library's higher-order functions.
    pub needs_basis_code: bool,
}

/// What a pass is run for.
#[derive(Clone, Copy)]
pub struct Policy {
    /// For an executable, rather than to be printed.
    pub native: bool,
    pub keep_interface: bool,
    pub untyped: bool,
}

const CORE_PASSES: &[Pass] = &[
    pass("prune", "Removes unused declarations of the Basis Library", |program, policy| {
        passes::prune(program, if policy.native { Prune::All } else { Prune::Basis });
    }),
    pass("monomorphize", "Copies each polymorphic function for each type", |program, _| {
        passes::monomorphize(program);
    })
    .required(),
    pass("hoist-exceptions", "Moves local exceptions to the top level", |program, _| {
        passes::hoist_exceptions(program);
    })
    .required(),
    pass("unwrap", "Removes datatypes that only wrap a function", |program, policy| {
        passes::unwrap(program, policy.keep_interface);
    }),
    pass("simplify", "Inlines and reduces, and removes dead code", |program, _| {
        passes::simplify(program);
    }),
    pass("saturate", "Passes the operands of a returned function along", |program, _| {
        passes::saturate(program);
    }),
    pass("uncurry", "Uncurries functions, higher-order ones too", |program, policy| {
        let uncurry = if policy.untyped { passes::uncurry_untyped } else { passes::uncurry };
        uncurry(program, policy.keep_interface);
    }),
    pass("uncurry-wrap", "Uncurries, and wraps the uses that stay curried", |program, policy| {
        policy.before_uncurrying(program);
        passes::uncurry_wrap(program, policy.keep_interface);
    }),
    pass("uncurry-known", "Uncurries the complete calls of named functions only", |program, _| {
        passes::uncurry_known(program);
    }),
    pass("coerce", "Uncurries known and unknown calls by local coercions", |program, policy| {
        policy.before_uncurrying(program);
        passes::coerce(program, policy.keep_interface);
    }),
    pass("arity", "Splits functions into wrappers and workers of full arity", |program, policy| {
        if policy.native { passes::expand_arity(program) } else { passes::arity(program) }
    }),
    pass("lift", "Moves local functions to the top level", |program, policy| {
        let policy = if policy.native { LiftPolicy::Profitable } else { LiftPolicy::Always };
        passes::lift(program, policy);
    }),
    pass("lift-ho", "Lifts, and lets a function's caller pass its variables", |program, policy| {
        passes::lift_higher_order(program, policy.keep_interface);
    }),
    pass("lift-dependent", "Lifts, with one parameter for several variables", |program, policy| {
        passes::lift_dependent(program, policy.keep_interface);
    }),
    pass("lift-lazy", "Lifts, and passes the values of free expressions", |program, _| {
        passes::lift_lazy(program);
    }),
    pass("drop", "Moves functions in to their uses, and drops parameters", |program, _| {
        passes::lambda_drop(program);
    }),
    pass("specialize", "Clones higher-order functions for their arguments", |program, policy| {
        passes::specialize(program, policy.keep_interface);
    })
    .with_basis_code(),
    pass("defunctionalize", "Replaces function values by constructors", |program, policy| {
        policy.before_uncurrying(program);
        passes::defunctionalize(program, policy.target());
    })
    .required()
    .with_basis_code(),
];

/// The Core passes of an optimizing build.
const OPTIMIZED: &[&str] = &[
    // Dead code goes first: all that follows costs by the size of the program.
    "prune",
    "monomorphize",
    "hoist-exceptions",
    "unwrap",
    "simplify",
    // These two make calls complete, so they precede uncurrying.
    "arity",
    "saturate",
    "uncurry-wrap",
    "simplify",
    "specialize",
    "simplify",
    "lift",
    "defunctionalize",
];

/// The Core passes of `-O0`.
const QUICK: &[&str] = &["prune", "monomorphize", "hoist-exceptions", "coerce", "defunctionalize"];

/// The stages that are no passes, but whose results can be dumped.
const OTHER_DUMPS: [&str; 3] = ["elaborate", "lower", "all"];

const fn pass(name: &'static str, summary: &'static str, run: fn(&mut Program, Policy)) -> Pass {
    Pass { name, summary, run, required: false, needs_basis_code: false }
}

impl Pass {
    const fn required(self) -> Pass {
        Pass { required: true, ..self }
    }

    const fn with_basis_code(self) -> Pass {
        Pass { needs_basis_code: true, ..self }
    }
}

impl Policy {
    /// An executable is safe for space, whereas a printed program is as the papers have it.
    fn before_uncurrying(self, program: &mut Program) {
        if self.native {
            passes::keep_stages(program);
        }
    }

    fn target(self) -> Target {
        if self.native {
            Target::Native
        } else {
            Target::Source { keep_interface: self.keep_interface }
        }
    }
}

/// A pass that [`Job::transform`](crate::Job::transform) can run.
#[derive(Clone, Copy, Debug)]
pub struct PassInfo {
    /// As `--pass` spells it.
    pub name: &'static str,
    /// What it does, in a line.
    pub summary: &'static str,
}

/// The passes from Standard ML to Standard ML.
pub fn passes() -> impl Iterator<Item = PassInfo> {
    CORE_PASSES.iter().map(|&Pass { name, summary, .. }| PassInfo { name, summary })
}

/// The passes that an optimizing build runs and that may be disabled, by name.
pub fn optional_passes() -> Vec<&'static str> {
    let core = build_plan(&Options::default()).into_iter().filter(|pass| !pass.required);
    let ssa = korma_ssa::PASSES.iter().map(|pass| pass.name);
    let mut names: Vec<_> = core.map(|pass| pass.name).chain(ssa).collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn find(name: &str) -> Option<&'static Pass> {
    CORE_PASSES.iter().find(|pass| pass.name == name)
}

pub fn is_disabled(name: &str, options: &Options) -> bool {
    options.disabled.iter().any(|disabled| disabled == name)
}

pub fn build_plan(options: &Options) -> Vec<&'static Pass> {
    let order = if options.quick { QUICK } else { OPTIMIZED };
    let enabled = order.iter().filter(|name| !is_disabled(name, options));
    enabled.map(|name| find(name).expect("the orders name passes of the table")).collect()
}

pub fn transform_plan(names: &[&str], options: &Options) -> Result<Vec<&'static Pass>, Error> {
    if options.untyped && names != ["uncurry"] {
        return Err(Error::Usage("`--untyped` works with `--pass uncurry` only".into()));
    }
    let mut plan = Vec::new();
    for name in names.iter().filter(|name| !is_disabled(name, options)) {
        plan.push(
            find(name)
                .ok_or_else(|| unknown_pass(name, passes().map(|pass| pass.name).collect()))?,
        );
    }
    if plan.iter().any(|pass| pass.needs_basis_code) {
        plan.splice(..0, find("prune"));
        plan.extend(find("prune"));
    }
    Ok(plan)
}

fn all_names() -> Vec<&'static str> {
    let mut names: Vec<_> = passes().map(|pass| pass.name).collect();
    for pass in korma_ssa::PASSES {
        if !names.contains(&pass.name) {
            names.push(pass.name);
        }
    }
    names
}

/// The names that [`Options::dumps`] may hold.
pub fn dump_names() -> Vec<&'static str> {
    all_names().into_iter().chain(OTHER_DUMPS).collect()
}

/// Checks the names of the passes to skip and to dump.
pub fn check_names(options: &Options) -> Result<(), Error> {
    let known = all_names();
    let dumps = options.dumps.iter().filter(|name| !OTHER_DUMPS.contains(&name.as_str()));
    if let Some(name) = dumps.chain(&options.disabled).find(|name| !known.contains(&name.as_str()))
    {
        return Err(unknown_pass(name, known));
    }
    match options.disabled.iter().find(|name| find(name).is_some_and(|pass| pass.required)) {
        Some(name) => {
            Err(Error::Usage(format!("`{name}` cannot be disabled: later stages need it")))
        }
        None => Ok(()),
    }
}

/// The one of `known` that `name` may be a slip for.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |other: &str| strsim::damerau_levenshtein(name, other);
    let is_near = |other: &&str| distance(other) <= 2 || name.len() > 2 && other.starts_with(name);
    known.filter(is_near).min_by_key(|other| distance(other))
}

fn unknown_pass(name: &str, known: Vec<&str>) -> Error {
    let nearest = nearest(name, known.iter().copied());
    let guess = nearest.map(|other| format!("; did you mean `{other}`?")).unwrap_or_default();
    Error::Usage(format!("there is no pass `{name}`{guess}\nthe passes are {}", known.join(", ")))
}
