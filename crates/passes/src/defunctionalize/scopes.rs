//! What each lambda mentions that is bound outside it, below the top level.

use crate::tyvars::TyVarsIn;
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};
use indexmap::IndexSet;
use korma_core::{Con, Dec, Exp, ExpKind, Origin, Pat, PatKind, Program};
use korma_core::{TyVar, Type, Var};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// An `ExpKind::Fn`. One that is around another, or declared before it, has the smaller number.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Lambda(u32);
entity_impl!(Lambda, "lambda");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Name {
    Var(Var),
    TyVar(TyVar),
    Exception(Con),
}

pub(super) struct LambdaData {
    pub exp: Exp,
    /// The `Dec::Fun` variable that it is bound to.
    pub name: Option<Var>,
    /// The first lambda of its declaration, and their number.
    pub group: (Lambda, u32),
    /// In the order of their first mention.
    pub free: IndexSet<Name, FxBuildHasher>,
}

impl LambdaData {
    pub fn group(&self) -> impl Iterator<Item = Lambda> + use<> {
        let (first, count) = self.group;
        (first.0..first.0 + count).map(Lambda)
    }
}

#[derive(Default)]
pub(super) struct Scopes {
    pub lambdas: PrimaryMap<Lambda, LambdaData>,
    pub of_exp: FxHashMap<Exp, Lambda>,
    pub of_function: SecondaryMap<Var, Option<Lambda>>,
    /// The innermost named function around the binder of each local variable.
    pub owners: SecondaryMap<Var, Option<Var>>,
    pub uses: SecondaryMap<Var, u32>,
}

impl Scopes {
    pub fn analyze(program: &Program) -> Scopes {
        let mut walk = Walk {
            program,
            scopes: Scopes::default(),
            around: Vec::new(),
            function: None,
            var_depths: SecondaryMap::new(),
            depths: FxHashMap::default(),
            tyvars: TyVarsIn::default(),
        };
        program.decs.iter().for_each(|dec| walk.dec(dec, false));
        if let Some(uncaught) = program.uncaught {
            walk.bind(uncaught.packet);
            walk.exp(uncaught.body);
        }
        walk.scopes
    }

    /// The local function that `name` is.
    pub fn function(&self, name: Name) -> Option<Lambda> {
        match name {
            Name::Var(var) => self.of_function[var],
            Name::TyVar(_) | Name::Exception(_) => None,
        }
    }

    /// `moving`, and the local functions that must go to the top level along with those.
    pub fn with_callees(&self, moving: impl Iterator<Item = Lambda>) -> EntitySet<Lambda> {
        let (mut pending, mut found): (Vec<Lambda>, _) = (moving.collect(), EntitySet::new());
        while let Some(lambda) = pending.pop() {
            if found.insert(lambda) {
                let data = &self.lambdas[lambda];
                pending.extend(data.free.iter().filter_map(|&name| self.function(name)));
                if lambda == data.group.0 {
                    pending.extend(data.group());
                } else {
                    pending.push(data.group.0);
                }
            }
        }
        found
    }

    pub fn anonymous(&self) -> impl Iterator<Item = Lambda> {
        self.lambdas.keys().filter(|&lambda| self.lambdas[lambda].name.is_none())
    }

    /// Whether `exp` is the variable of a named or external function, which is only ever called.
    pub fn is_known(&self, program: &Program, exp: Exp) -> bool {
        matches!(program[exp].kind, ExpKind::Var(var, _)
            if self.of_function[var].is_some() || program[var].origin == Origin::External)
    }
}

struct Walk<'a> {
    program: &'a Program,
    scopes: Scopes,
    around: Vec<Lambda>,
    /// The innermost named one among them.
    function: Option<Var>,
    /// The number of lambdas around each binder. Top-level variables and exceptions have none.
    var_depths: SecondaryMap<Var, Option<u32>>,
    depths: FxHashMap<Name, u32>,
    tyvars: TyVarsIn,
}

impl Walk<'_> {
    fn depth(&self) -> u32 {
        self.around.len() as u32
    }

    fn bind(&mut self, var: Var) {
        self.var_depths[var] = Some(self.depth());
        self.scopes.owners[var] = self.function;
    }

    fn mention(&mut self, name: Name) {
        let depth = match name {
            Name::Var(var) => self.var_depths[var],
            Name::TyVar(_) | Name::Exception(_) => self.depths.get(&name).copied(),
        };
        let Some(depth) = depth else { return };
        for &lambda in self.around.iter().skip(depth as usize).rev() {
            if !self.scopes.lambdas[lambda].free.insert(name) {
                break;
            }
        }
    }

    fn ty(&mut self, ty: Type) {
        if self.program.types.has_vars(ty) {
            let tyvars = self.tyvars.ty(self.program, ty);
            tyvars.iter().for_each(|&tyvar| self.mention(Name::TyVar(tyvar)));
        }
    }

    fn declare(&mut self, exp: Exp, name: Option<Var>, group: (Lambda, u32)) -> Lambda {
        let data = LambdaData { exp, name, group, free: IndexSet::default() };
        let lambda = self.scopes.lambdas.push(data);
        self.scopes.of_exp.insert(exp, lambda);
        lambda
    }

    fn dec(&mut self, dec: &Dec, is_local: bool) {
        let program = self.program;
        // A function takes its own type variables with it wherever it goes.
        let depth = self.depth() + u32::from(matches!(dec, Dec::Fun { .. }));
        self.depths.extend(dec.tyvars().iter().map(|&tyvar| (Name::TyVar(tyvar), depth)));
        match dec {
            Dec::Val { pat, exp, .. } => {
                self.exp(*exp);
                if is_local {
                    self.pat(*pat);
                }
            }
            Dec::Fun { bindings, .. } => {
                let group = (self.scopes.lambdas.next_key(), bindings.len() as u32);
                for binding in bindings.iter() {
                    let lambda = self.declare(binding.lambda, Some(binding.var), group);
                    self.scopes.of_function[binding.var] = Some(lambda);
                    if is_local {
                        self.bind(binding.var);
                    }
                }
                bindings.iter().for_each(|b| self.lambda(self.scopes.of_exp[&b.lambda]));
            }
            Dec::Exception(con) if is_local => {
                self.depths.insert(Name::Exception(*con), depth);
                program[*con].arg.into_iter().for_each(|arg| self.ty(arg));
            }
            Dec::Exception(_) => {}
        }
    }

    fn lambda(&mut self, lambda: Lambda) {
        let data = &self.program[self.scopes.lambdas[lambda].exp];
        let ExpKind::Fn(params, body) = &data.kind else { unreachable!("a lambda is a `Fn`") };
        let outer = self.function;
        self.function = self.scopes.lambdas[lambda].name.or(outer);
        self.around.push(lambda);
        params.iter().for_each(|&param| self.bind(param));
        self.ty(data.ty);
        self.exp(*body);
        self.around.pop();
        self.function = outer;
    }

    fn constructor(&mut self, con: Con, built: Type) {
        if built == self.program.builtins.exn {
            self.mention(Name::Exception(con));
            self.program[con].arg.into_iter().for_each(|arg| self.ty(arg));
        }
    }

    fn pat(&mut self, pat: Pat) {
        let data = &self.program[pat];
        match data.kind {
            PatKind::Var(var, _) => self.bind(var),
            PatKind::Con(con, _) => self.constructor(con, data.ty),
            _ => {}
        }
        data.kind.children().iter().for_each(|&child| self.pat(child));
    }

    fn exp(&mut self, exp: Exp) {
        let data = &self.program[exp];
        self.ty(data.ty);
        match &data.kind {
            ExpKind::Var(var, args) => {
                self.scopes.uses[*var] += 1;
                self.mention(Name::Var(*var));
                args.iter().for_each(|&arg| self.ty(arg));
            }
            ExpKind::Con(con, _) => self.constructor(*con, data.ty),
            ExpKind::Fn(..) => {
                let lambda = self.declare(exp, None, (self.scopes.lambdas.next_key(), 1));
                return self.lambda(lambda);
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec, true));
                return self.exp(*body);
            }
            ExpKind::Case(_, rules) | ExpKind::Handle(_, rules) => {
                rules.iter().flat_map(|rule| &*rule.pats).for_each(|&pat| self.pat(pat));
            }
            _ => {}
        }
        data.kind.for_each_child(|child| self.exp(child));
    }
}
