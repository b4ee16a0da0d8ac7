//! Where variables are bound and used.

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Con, Dec, Exp, ExpKind, Pat, PatKind, Program, Rule, Var};

impl Program {
    /// How often each variable is used. Being exported is not a use.
    pub fn use_counts(&self) -> SecondaryMap<Var, u32> {
        let mut counts = SecondaryMap::new();
        for root in self.roots() {
            self.walk(root, &mut |exp| {
                if let ExpKind::Var(var, _) = self[exp].kind {
                    counts[var] += 1;
                }
            });
        }
        counts
    }

    /// The variables that the top-level declarations bind.
    pub fn top_level_vars(&self) -> EntitySet<Var> {
        let mut vars = EntitySet::new();
        for dec in &self.decs {
            self.for_each_dec_var(dec, &mut |var| {
                vars.insert(var);
            });
        }
        vars
    }

    /// Whether the function `exp` starts with [`crate::Prim::Rarely`].
    pub fn is_rare(&self, exp: Exp) -> bool {
        match &self[exp].kind {
            ExpKind::Fn(_, body) => self.is_rare(*body),
            ExpKind::Case(_, rules) => rules.len() == 1 && self.is_rare(rules[0].body),
            ExpKind::Let(decs, _) => decs.iter().any(|dec| {
                matches!(dec, Dec::Val { exp, .. }
                    if matches!(self[*exp].kind, ExpKind::Prim(crate::Prim::Rarely, _)))
            }),
            _ => false,
        }
    }

    /// Whether `exp` is non-expansive (Definition, section 4.7), so that it may be polymorphic.
    pub fn is_value(&self, exp: Exp) -> bool {
        match &self[exp].kind {
            ExpKind::Const(_) | ExpKind::Var(..) | ExpKind::Fn(..) | ExpKind::Con(_, None) => true,
            ExpKind::Con(_, Some(arg)) => self.is_value(*arg),
            ExpKind::Record(fields) => fields.iter().all(|field| self.is_value(field.1)),
            ExpKind::List(items) => items.iter().all(|&item| self.is_value(item)),
            ExpKind::Let(decs, body) => decs.is_empty() && self.is_value(*body),
            ExpKind::Select(..)
            | ExpKind::Prim(..)
            | ExpKind::Apply(..)
            | ExpKind::If(..)
            | ExpKind::Case(..)
            | ExpKind::Raise(_)
            | ExpKind::Handle(..) => false,
        }
    }
}

/// What a function mentions that is bound outside it, but not at the top level or outside the
/// program. Both sets are in the order of first mention.
#[derive(Clone, Debug, Default)]
pub struct Free {
    /// A recursive local function is free in its own lambda.
    pub vars: IndexSet<Var, FxBuildHasher>,
    pub exceptions: IndexSet<Con, FxBuildHasher>,
}

/// The free local variables of every `ExpKind::Fn` of a program, found in one walk.
pub struct FreeVariables {
    functions: FxHashMap<Exp, Free>,
}

impl FreeVariables {
    pub fn new(program: &Program) -> FreeVariables {
        let mut finder = Finder {
            program,
            var_depths: SecondaryMap::new(),
            con_depths: SecondaryMap::new(),
            open: Vec::new(),
            functions: FxHashMap::default(),
        };
        if let Some(uncaught) = program.uncaught {
            finder.bind(uncaught.packet);
        }
        program.roots().into_iter().for_each(|root| finder.exp(root));
        FreeVariables { functions: finder.functions }
    }

    pub fn of(&self, lambda: Exp) -> &Free {
        &self.functions[&lambda]
    }
}

struct Finder<'a> {
    program: &'a Program,
    /// How many functions lie around the binder of each local name.
    var_depths: SecondaryMap<Var, Option<u32>>,
    con_depths: SecondaryMap<Con, Option<u32>>,
    /// The functions around the current term, outermost first.
    open: Vec<Free>,
    functions: FxHashMap<Exp, Free>,
}

impl Finder<'_> {
    fn bind(&mut self, var: Var) {
        self.var_depths[var] = Some(self.open.len() as u32);
    }

    /// Adds a name to the functions between here and its binder. Once one has it, so do the rest.
    fn mention(&mut self, depth: Option<u32>, insert: impl FnMut(&mut Free) -> bool) {
        if let Some(depth) = depth {
            self.open[depth as usize..].iter_mut().rev().all(insert);
        }
    }

    fn mention_con(&mut self, con: Con) {
        self.mention(self.con_depths[con], |free| free.exceptions.insert(con));
    }

    fn pat(&mut self, pat: Pat) {
        let kind = &self.program[pat].kind;
        match *kind {
            PatKind::Var(var, _) => self.bind(var),
            PatKind::Con(con, _) => self.mention_con(con),
            PatKind::Wild | PatKind::Const(_) | PatKind::Record(_) | PatKind::Ref(_) => {}
        }
        kind.children().iter().for_each(|&child| self.pat(child));
    }

    fn dec(&mut self, dec: &Dec) {
        match dec {
            Dec::Val { pat, .. } => self.pat(*pat),
            Dec::Fun { bindings, .. } => bindings.iter().for_each(|binding| self.bind(binding.var)),
            Dec::Exception(con) => self.con_depths[*con] = Some(self.open.len() as u32),
        }
    }

    fn exp(&mut self, exp: Exp) {
        let kind = &self.program[exp].kind;
        match kind {
            ExpKind::Var(var, _) => {
                self.mention(self.var_depths[*var], |free| free.vars.insert(*var));
            }
            ExpKind::Con(con, _) => self.mention_con(*con),
            ExpKind::Fn(params, _) => {
                self.open.push(Free::default());
                params.iter().for_each(|&param| self.bind(param));
            }
            ExpKind::Let(decs, _) => decs.iter().for_each(|dec| self.dec(dec)),
            ExpKind::Case(_, rules) | ExpKind::Handle(_, rules) => {
                let pats = rules.iter().flat_map(|Rule { pats, .. }| pats.iter());
                pats.for_each(|&pat| self.pat(pat));
            }
            _ => {}
        }
        kind.for_each_child(|child| self.exp(child));
        if let ExpKind::Fn(..) = kind {
            self.functions.extend(self.open.pop().map(|free| (exp, free)));
        }
    }
}
