//! Moves a program's terms to new arenas, in the order in which passes walk them.
//!
//! Rewriting leaves a term scattered among garbage, so that a walk over a large program misses the
//! cache at nearly every node. This changes nothing but the numbers of expressions and patterns.

use cranelift_entity::PrimaryMap;
use korma_core::{Binding, Dec, Exp, ExpData, ExpKind, List, Pat, PatData, PatKind, Program, Rule};

struct Mover<'a> {
    old: &'a Program,
    exps: PrimaryMap<Exp, ExpData>,
    pats: PrimaryMap<Pat, PatData>,
}

pub(crate) fn compact(program: &mut Program) {
    let exps = PrimaryMap::with_capacity(program.exps.len());
    let pats = PrimaryMap::with_capacity(program.pats.len());
    let mut mover = Mover { old: program, exps, pats };
    let decs = program.decs.iter().map(|dec| mover.dec(dec)).collect();
    let mut uncaught = program.uncaught;
    uncaught.iter_mut().for_each(|uncaught| uncaught.body = mover.exp(uncaught.body));
    let Mover { exps, pats, .. } = mover;
    (program.decs, program.uncaught, program.exps, program.pats) = (decs, uncaught, exps, pats);
}

impl Mover<'_> {
    fn dec(&mut self, dec: &Dec) -> Dec {
        match dec {
            Dec::Val { tyvars, pat, exp } => {
                Dec::Val { tyvars: tyvars.clone(), pat: self.pat(*pat), exp: self.exp(*exp) }
            }
            Dec::Fun { tyvars, bindings } => {
                let moved = |&Binding { var, lambda }| Binding { var, lambda: self.exp(lambda) };
                Dec::Fun { tyvars: tyvars.clone(), bindings: bindings.iter().map(moved).collect() }
            }
            Dec::Exception(con) => Dec::Exception(*con),
        }
    }

    fn exp(&mut self, exp: Exp) -> Exp {
        let ExpData { ref kind, ty, span } = self.old[exp];
        // A parent goes before its children.
        let moved = self.exps.push(ExpData { kind: ExpKind::Raise(exp), ty, span });
        self.exps[moved].kind = match kind {
            ExpKind::Const(_) | ExpKind::Var(..) => kind.clone(),
            ExpKind::Record(fields) => {
                ExpKind::Record(fields.iter().map(|&(label, e)| (label, self.exp(e))).collect())
            }
            ExpKind::Select(label, record) => ExpKind::Select(*label, self.exp(*record)),
            ExpKind::Con(con, arg) => ExpKind::Con(*con, arg.map(|arg| self.exp(arg))),
            ExpKind::List(items) => ExpKind::List(self.exps(items)),
            ExpKind::Prim(prim, args) => ExpKind::Prim(*prim, self.exps(args)),
            ExpKind::Fn(params, body) => ExpKind::Fn(params[..].into(), self.exp(*body)),
            ExpKind::Apply(function, args) => ExpKind::Apply(self.exp(*function), self.exps(args)),
            ExpKind::Let(decs, body) => {
                ExpKind::Let(decs.iter().map(|dec| self.dec(dec)).collect(), self.exp(*body))
            }
            ExpKind::If(test, yes, no) => {
                ExpKind::If(self.exp(*test), self.exp(*yes), self.exp(*no))
            }
            ExpKind::Case(subjects, rules) => ExpKind::Case(self.exps(subjects), self.rules(rules)),
            ExpKind::Raise(packet) => ExpKind::Raise(self.exp(*packet)),
            ExpKind::Handle(body, rules) => ExpKind::Handle(self.exp(*body), self.rules(rules)),
        };
        moved
    }

    fn exps(&mut self, exps: &[Exp]) -> List<Exp> {
        exps.iter().map(|&exp| self.exp(exp)).collect()
    }

    fn rules(&mut self, rules: &[Rule]) -> List<Rule> {
        let moved = |rule: &Rule| Rule { pats: self.pats(&rule.pats), body: self.exp(rule.body) };
        rules.iter().map(moved).collect()
    }

    fn pat(&mut self, pat: Pat) -> Pat {
        let PatData { ref kind, ty, span } = self.old[pat];
        let moved = self.pats.push(PatData { kind: PatKind::Wild, ty, span });
        self.pats[moved].kind = match kind {
            PatKind::Wild | PatKind::Const(_) => kind.clone(),
            PatKind::Var(var, inner) => PatKind::Var(*var, inner.map(|inner| self.pat(inner))),
            PatKind::Record(fields) => PatKind::Record(self.pats(fields)),
            PatKind::Con(con, arg) => PatKind::Con(*con, arg.map(|arg| self.pat(arg))),
            PatKind::Ref(inner) => PatKind::Ref(self.pat(*inner)),
        };
        moved
    }

    fn pats(&mut self, pats: &[Pat]) -> List<Pat> {
        pats.iter().map(|&pat| self.pat(pat)).collect()
    }
}
