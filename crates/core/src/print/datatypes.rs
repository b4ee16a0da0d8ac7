//! Places each datatype that the program needs before the first declaration that does.

use cranelift_entity::EntitySet;
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::annotate::Annotations;
use crate::{Con, Dec, Exp, ExpKind, Origin, Pat, PatKind, Program, TyCon, TyConKind};
use crate::{Type, TypeKind, Var};

pub struct Datatypes {
    /// The recursive groups to declare before each top-level declaration, and after the last.
    pub before: Vec<Vec<Vec<TyCon>>>,
    /// The external types that the printed program may name.
    pub externals: Vec<TyCon>,
}

pub fn place(program: &Program, annotations: &Annotations) -> Datatypes {
    let mut exports = EntitySet::new();
    exports.extend(program.exports.iter().copied());
    let mut needs = Needs {
        program,
        annotations,
        exports,
        types: EntitySet::new(),
        tycons: EntitySet::new(),
        fresh: Vec::new(),
        externals: Vec::new(),
    };
    let mut before = Vec::new();
    for dec in &program.decs {
        needs.binders(dec);
        dec.for_each_child(|root| program.walk(root, &mut |exp| needs.exp(exp)));
        before.push(needs.groups());
    }
    if let Some(uncaught) = program.uncaught {
        program.walk(uncaught.body, &mut |exp| needs.exp(exp));
    }
    before.push(needs.groups());
    Datatypes { before, externals: needs.externals }
}

pub fn constructors(program: &Program, tycon: TyCon) -> &[Con] {
    if let TyConKind::Data(cons) = &program[tycon].kind { cons } else { &[] }
}

/// Visits the type constructors in the parts of `ty` for which `is_new` holds.
fn for_each_tycon(
    program: &Program,
    ty: Type,
    is_new: &mut impl FnMut(Type) -> bool,
    visit: &mut impl FnMut(TyCon),
) {
    if is_new(ty) {
        if let TypeKind::App(tycon, _) = program.types[ty] {
            visit(tycon);
        }
        program.types[ty].children().for_each(|ty| for_each_tycon(program, ty, is_new, visit));
    }
}

struct Needs<'a> {
    program: &'a Program,
    annotations: &'a Annotations,
    exports: EntitySet<Var>,
    types: EntitySet<Type>,
    tycons: EntitySet<TyCon>,
    /// The datatypes first needed by the current declaration.
    fresh: Vec<TyCon>,
    externals: Vec<TyCon>,
}

impl Needs<'_> {
    fn tycon(&mut self, tycon: TyCon) {
        if self.tycons.insert(tycon) {
            let is_ours = self.program[tycon].origin != Origin::External
                && matches!(self.program[tycon].kind, TyConKind::Data(_));
            if is_ours { &mut self.fresh } else { &mut self.externals }.push(tycon);
        }
    }

    fn ty(&mut self, ty: Type) {
        let mut found = Vec::new();
        for_each_tycon(self.program, ty, &mut |ty| self.types.insert(ty), &mut |t| found.push(t));
        found.into_iter().for_each(|tycon| self.tycon(tycon));
    }

    fn con(&mut self, con: Con) {
        if self.program[con].origin != Origin::External {
            self.tycon(self.program[con].tycon);
        }
    }

    fn var(&mut self, var: Var) {
        if self.annotations.vars.contains(var) || self.exports.contains(var) {
            self.ty(self.program[var].ty);
        }
    }

    fn pat(&mut self, pat: Pat) {
        let data = &self.program[pat];
        match data.kind {
            PatKind::Var(var, _) => self.var(var),
            PatKind::Con(con, _) => self.con(con),
            PatKind::Const(_) if self.annotations.pats.contains(pat) => self.ty(data.ty),
            _ => {}
        }
        data.kind.children().iter().for_each(|&child| self.pat(child));
    }

    fn binders(&mut self, dec: &Dec) {
        match dec {
            Dec::Val { pat, .. } => self.pat(*pat),
            Dec::Fun { bindings, .. } => bindings.iter().for_each(|binding| self.var(binding.var)),
            Dec::Exception(con) => self.program[*con].arg.iter().for_each(|&arg| self.ty(arg)),
        }
    }

    fn exp(&mut self, exp: Exp) {
        let data = &self.program[exp];
        if self.annotations.exps.contains(exp) {
            self.ty(data.ty);
        }
        match &data.kind {
            ExpKind::Con(con, _) => self.con(*con),
            ExpKind::Fn(params, _) => params.iter().for_each(|&param| self.var(param)),
            ExpKind::Let(decs, _) => decs.iter().for_each(|dec| self.binders(dec)),
            ExpKind::Case(_, rules) | ExpKind::Handle(_, rules) => {
                rules.iter().flat_map(|rule| rule.pats.iter()).for_each(|&pat| self.pat(pat));
            }
            _ => {}
        }
    }

    /// The fresh datatypes and those that they need, each group after those that it mentions.
    fn groups(&mut self) -> Vec<Vec<TyCon>> {
        let program = self.program;
        let args = |tycon| constructors(program, tycon).iter().filter_map(|&con| program[con].arg);
        let mut next = 0;
        while let Some(&tycon) = self.fresh.get(next) {
            args(tycon).for_each(|arg| self.ty(arg));
            next += 1;
        }
        let mut fresh = std::mem::take(&mut self.fresh);
        fresh.sort_unstable();

        let mut graph = DiGraph::<TyCon, ()>::new();
        let nodes: FxHashMap<_, _> = fresh.iter().map(|&t| (t, graph.add_node(t))).collect();
        for &user in &fresh {
            let mut seen = FxHashSet::default();
            for arg in args(user) {
                for_each_tycon(program, arg, &mut |ty| seen.insert(ty), &mut |used| {
                    if let Some(&used) = nodes.get(&used) {
                        graph.add_edge(nodes[&user], used, ());
                    }
                });
            }
        }
        let group = |mut members: Vec<_>| {
            members.sort_unstable();
            members.into_iter().map(|node| graph[node]).collect()
        };
        tarjan_scc(&graph).into_iter().map(group).collect()
    }
}
