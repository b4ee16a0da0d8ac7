//! Copies of terms, with fresh names for all that they bind.

use korma_core::{Binding, Con, ConData, Dec, Exp, ExpData, ExpKind, List, Pat, PatData, PatKind};
use korma_core::{Program, Rule, Substitution, TyVar, Type, Var, VarData};
use rustc_hash::FxHashMap;

/// Makes one copy. Each variable, type variable and exception that the term binds is replaced by a
/// fresh one; what it only mentions stays, unless [`Copier::rename`] says otherwise.
#[derive(Default)]
pub struct Copier {
    types: Substitution,
    /// The type variables that the copy no longer has.
    instantiated: Vec<TyVar>,
    /// The type variables of the declaration whose binders are being copied.
    tyvars: List<TyVar>,
    vars: FxHashMap<Var, Var>,
    exceptions: FxHashMap<Con, Con>,
    /// Each type variable that the term binds, with the one that the copy binds.
    pub(crate) fresh_tyvars: Vec<(TyVar, TyVar)>,
}

impl Copier {
    /// A copier that replaces each of `tyvars` by the type at its place in `args`. A declaration
    /// that binds some of them loses those.
    pub fn instantiating(program: &mut Program, tyvars: &[TyVar], args: &[Type]) -> Copier {
        let types = Substitution::new(&mut program.types, tyvars, args);
        Copier { types, instantiated: tyvars.to_vec(), ..Copier::default() }
    }

    /// Makes the copy mention `new` wherever the original mentions `old`.
    pub fn rename(&mut self, old: Var, new: Var) {
        self.vars.insert(old, new);
    }

    /// What stands for `var` in the copy.
    pub fn renamed(&self, var: Var) -> Var {
        self.vars.get(&var).copied().unwrap_or(var)
    }

    /// Each renamed variable with what stands for it, in no particular order.
    pub(crate) fn renamings(&self) -> impl Iterator<Item = (Var, Var)> {
        self.vars.iter().map(|(&old, &new)| (old, new))
    }

    pub fn ty(&mut self, program: &mut Program, ty: Type) -> Type {
        self.types.apply(&mut program.types, ty)
    }

    /// A fresh variable to stand for the binder `var`.
    pub fn bind(&mut self, program: &mut Program, var: Var) -> Var {
        let ty = self.ty(program, program[var].ty);
        let new = program.vars.push(VarData { ty, tyvars: self.tyvars.clone(), ..program[var] });
        self.rename(var, new);
        new
    }

    pub fn exp(&mut self, program: &mut Program, exp: Exp) -> Exp {
        let ExpData { kind, ty, span } = program[exp].clone();
        let kind = match kind {
            ExpKind::Const(constant) => ExpKind::Const(constant),
            ExpKind::Var(var, args) => self.var(program, var, args),
            ExpKind::Record(fields) => ExpKind::Record(
                fields.iter().map(|&(label, field)| (label, self.exp(program, field))).collect(),
            ),
            ExpKind::Select(label, record) => ExpKind::Select(label, self.exp(program, record)),
            ExpKind::Con(con, arg) => {
                ExpKind::Con(self.con(con), arg.map(|arg| self.exp(program, arg)))
            }
            ExpKind::List(elements) => ExpKind::List(self.exps(program, &elements)),
            ExpKind::Prim(prim, args) => ExpKind::Prim(prim, self.exps(program, &args)),
            ExpKind::Fn(params, body) => {
                let params = params.iter().map(|&param| self.bind(program, param)).collect();
                ExpKind::Fn(params, self.exp(program, body))
            }
            ExpKind::Apply(function, args) => {
                ExpKind::Apply(self.exp(program, function), self.exps(program, &args))
            }
            ExpKind::Let(decs, body) => {
                let decs = decs.iter().map(|dec| self.dec(program, dec)).collect();
                ExpKind::Let(decs, self.exp(program, body))
            }
            ExpKind::If(test, yes, no) => {
                ExpKind::If(self.exp(program, test), self.exp(program, yes), self.exp(program, no))
            }
            ExpKind::Case(subjects, rules) => {
                ExpKind::Case(self.exps(program, &subjects), self.rules(program, &rules))
            }
            ExpKind::Raise(packet) => ExpKind::Raise(self.exp(program, packet)),
            ExpKind::Handle(body, rules) => {
                ExpKind::Handle(self.exp(program, body), self.rules(program, &rules))
            }
        };
        let ty = self.ty(program, ty);
        program.exp(kind, ty, span)
    }

    pub fn pat(&mut self, program: &mut Program, pat: Pat) -> Pat {
        let PatData { kind, ty, span } = program[pat].clone();
        let kind = match kind {
            PatKind::Wild | PatKind::Const(_) => kind,
            PatKind::Var(var, inner) => {
                PatKind::Var(self.bind(program, var), inner.map(|inner| self.pat(program, inner)))
            }
            PatKind::Record(fields) => PatKind::Record(self.pats(program, &fields)),
            PatKind::Con(con, arg) => {
                PatKind::Con(self.con(con), arg.map(|arg| self.pat(program, arg)))
            }
            PatKind::Ref(inner) => PatKind::Ref(self.pat(program, inner)),
        };
        let ty = self.ty(program, ty);
        program.pat(kind, ty, span)
    }

    pub fn dec(&mut self, program: &mut Program, dec: &Dec) -> Dec {
        match dec {
            Dec::Val { tyvars, pat, exp } => {
                self.tyvars = self.bind_tyvars(program, tyvars);
                let pat = self.pat(program, *pat);
                let tyvars = std::mem::take(&mut self.tyvars);
                Dec::Val { tyvars, pat, exp: self.exp(program, *exp) }
            }
            Dec::Fun { tyvars, bindings } => {
                self.tyvars = self.bind_tyvars(program, tyvars);
                let vars: Vec<Var> = bindings.iter().map(|b| self.bind(program, b.var)).collect();
                let tyvars = std::mem::take(&mut self.tyvars);
                let copy = |(var, old): (Var, &Binding)| Binding {
                    var,
                    lambda: self.exp(program, old.lambda),
                };
                Dec::Fun { tyvars, bindings: vars.into_iter().zip(&**bindings).map(copy).collect() }
            }
            Dec::Exception(con) => {
                let arg = program[*con].arg.map(|arg| self.ty(program, arg));
                let new = program.cons.push(ConData { arg, ..program[*con] });
                self.exceptions.insert(*con, new);
                Dec::Exception(new)
            }
        }
    }

    fn bind_tyvars(&mut self, program: &mut Program, tyvars: &[TyVar]) -> List<TyVar> {
        let mut kept = Vec::new();
        for &old in tyvars.iter().filter(|tyvar| !self.instantiated.contains(tyvar)) {
            let new = program.tyvars.push(program[old]);
            let ty = program.types.var(new);
            self.types.bind(&mut program.types, old, ty);
            self.fresh_tyvars.push((old, new));
            kept.push(new);
        }
        kept.into()
    }

    fn var(&mut self, program: &mut Program, old: Var, args: List<Type>) -> ExpKind {
        let new = self.renamed(old);
        if args.is_empty() {
            return ExpKind::Var(new, args);
        }
        let loses_tyvars = program[new].tyvars.len() < args.len();
        let mut kept = Vec::new();
        for (tyvar, &arg) in program[old].tyvars.clone().iter().zip(&*args) {
            if !(loses_tyvars && self.instantiated.contains(tyvar)) {
                kept.push(self.ty(program, arg));
            }
        }
        ExpKind::Var(new, kept.into())
    }

    fn con(&self, con: Con) -> Con {
        self.exceptions.get(&con).copied().unwrap_or(con)
    }

    fn exps(&mut self, program: &mut Program, exps: &[Exp]) -> List<Exp> {
        exps.iter().map(|&exp| self.exp(program, exp)).collect()
    }

    fn pats(&mut self, program: &mut Program, pats: &[Pat]) -> List<Pat> {
        pats.iter().map(|&pat| self.pat(program, pat)).collect()
    }

    fn rules(&mut self, program: &mut Program, rules: &[Rule]) -> List<Rule> {
        let copy = |rule: &Rule| Rule {
            pats: self.pats(program, &rule.pats),
            body: self.exp(program, rule.body),
        };
        rules.iter().map(copy).collect()
    }
}
