//! Annotations for a program that may have no type (section 9).
//!
//! Every variable has one partial type. Unification always succeeds (Figure 13): where two types
//! clash, or one would contain itself, they become Ω, in which every arrow is ε. Base types are Ω
//! from the start. Records, constructors and references, which the paper lacks, are open sets of
//! named parts, and may be recursive.

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use korma_core::{Con, Dec, Exp, ExpKind, Label, Origin, Pat, PatKind, Prim, Program, Rule};
use korma_core::{TyConKind, TypeKind, Var};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

use super::Sites;
use crate::cycles::on_cycles;

/// A partial type, as an element of the union-find structure.
type Partial = u32;

const OMEGA: Partial = 0;

/// Names a part of a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Param(usize),
    Result,
    Field(Label),
    Argument(Con),
    Content,
}

impl Key {
    fn is_of_arrow(self) -> bool {
        matches!(self, Key::Param(_) | Key::Result)
    }
}

/// A type with no parts is a type variable.
type Parts = IndexMap<Key, Partial, FxBuildHasher>;

/// The lambdas and operators whose arrows are ↑.
pub(super) fn joining(
    program: &Program,
    sites: &Sites,
    keep_interface: bool,
) -> SecondaryMap<Exp, bool> {
    let mut inference = Inference {
        program,
        sets: UnionFind::new(1),
        parts: vec![Parts::default()],
        exps: SecondaryMap::new(),
        vars: SecondaryMap::new(),
        exceptions: SecondaryMap::new(),
        keep_interface,
    };
    program.decs.iter().for_each(|dec| inference.dec(dec));
    for &var in program.exports.iter().filter(|_| keep_interface) {
        let ty = inference.var(var);
        inference.unify(ty, OMEGA);
    }
    inference.occurs_check();

    let ty = |function: Exp| inference.sets.find(inference.exps[function]) as usize;
    let mut grounded = vec![false; inference.parts.len()];
    grounded[inference.sets.find(OMEGA) as usize] = true;
    sites.grounded(program).for_each(|function| grounded[ty(function)] = true);
    let mut joins = SecondaryMap::new();
    sites.functions().for_each(|function| joins[function] = !grounded[ty(function)]);
    joins
}

struct Inference<'a> {
    program: &'a Program,
    sets: UnionFind<Partial>,
    /// Valid for the representative of each set.
    parts: Vec<Parts>,
    exps: SecondaryMap<Exp, Partial>,
    vars: SecondaryMap<Var, Option<Partial>>,
    /// The argument of each exception, which any handler may receive.
    exceptions: SecondaryMap<Con, Option<Partial>>,
    keep_interface: bool,
}

impl Inference<'_> {
    fn fresh(&mut self) -> Partial {
        self.parts.push(Parts::default());
        self.sets.new_set()
    }

    fn unify(&mut self, left: Partial, right: Partial) {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (self.sets.find_mut(left), self.sets.find_mut(right));
            if !self.sets.union(left, right) {
                continue;
            }
            let mut both = [left, right].map(|ty| std::mem::take(&mut self.parts[ty as usize]));
            both.sort_by_key(Parts::len);
            let [few, mut many] = both;
            let is_arrow = |parts: &Parts| parts.first().map(|(key, _)| key.is_of_arrow());
            let clash = is_arrow(&few).is_some() && is_arrow(&few) != is_arrow(&many);
            if clash || self.sets.equiv(left, OMEGA) {
                let parts = few.values().chain(many.values()).chain([&left]);
                pending.extend(parts.map(|&part| (part, OMEGA)));
                continue;
            }
            for (key, part) in few {
                pending.push((part, *many.entry(key).or_insert(part)));
            }
            self.parts[self.sets.find_mut(left) as usize] = many;
        }
    }

    /// Requires `whole` to have `part` under `key`.
    fn has(&mut self, whole: Partial, key: Key, part: Partial) {
        let required = self.fresh();
        self.parts[required as usize].insert(key, part);
        self.unify(whole, required);
    }

    fn part(&mut self, whole: Partial, key: Key) -> Partial {
        let part = self.fresh();
        self.has(whole, key, part);
        part
    }

    /// Grounds each function type that contains itself by way of arrows alone.
    fn occurs_check(&mut self) {
        let mut edges = Vec::new();
        for (whole, parts) in (0..).zip(&self.parts) {
            let parts = parts.iter().filter(|(key, _)| key.is_of_arrow());
            edges.extend(parts.map(|(_, &part)| (whole, self.sets.find(part))));
        }
        on_cycles(edges).for_each(|ty| self.unify(ty, OMEGA));
    }

    fn var(&mut self, var: Var) -> Partial {
        if self.program[var].origin == Origin::External {
            return OMEGA;
        }
        let ty = self.vars[var].unwrap_or_else(|| self.fresh());
        *self.vars[var].insert(ty)
    }

    fn argument(&mut self, built: Partial, con: Con) -> Partial {
        let argument = self.part(built, Key::Argument(con));
        let data = &self.program[con];
        if self.program[data.tycon].kind == TyConKind::Exn {
            let outside = self.keep_interface || data.origin == Origin::External;
            let shared =
                *self.exceptions[con].get_or_insert(if outside { OMEGA } else { argument });
            self.unify(argument, shared);
        }
        argument
    }

    fn dec(&mut self, dec: &Dec) {
        match dec {
            Dec::Val { pat, exp, .. } => {
                let ty = self.exp(*exp);
                self.pat(*pat, ty);
            }
            Dec::Fun { bindings, .. } => bindings.iter().for_each(|binding| {
                let ty = self.var(binding.var);
                self.flow(binding.lambda, ty);
            }),
            Dec::Exception(_) => {}
        }
    }

    fn pat(&mut self, pat: Pat, ty: Partial) {
        let program = self.program;
        let types = match program[pat].kind {
            PatKind::Wild | PatKind::Con(_, None) => return,
            PatKind::Const(_) => return self.unify(ty, OMEGA),
            PatKind::Var(var, _) => {
                let bound = self.var(var);
                self.unify(bound, ty);
                vec![ty]
            }
            PatKind::Record(_) => match &program.types[program[pat].ty] {
                TypeKind::Record(fields) => {
                    fields.iter().map(|field| self.part(ty, Key::Field(field.0))).collect()
                }
                _ => unreachable!("a record pattern keeps the type of its form"),
            },
            PatKind::Con(con, Some(_)) => vec![self.argument(ty, con)],
            PatKind::Ref(_) => vec![self.part(ty, Key::Content)],
        };
        program[pat].kind.children().iter().zip(types).for_each(|(&pat, ty)| self.pat(pat, ty));
    }

    /// Infers `exp`, whose value goes where values of type `ty` are.
    fn flow(&mut self, exp: Exp, ty: Partial) {
        let found = self.exp(exp);
        self.unify(found, ty);
    }

    fn flow_into_part(&mut self, exp: Exp, whole: Partial, key: Key) {
        let part = self.exp(exp);
        self.has(whole, key, part);
    }

    fn rules(&mut self, subjects: &[Partial], rules: &[Rule], result: Partial) {
        for rule in rules {
            rule.pats.iter().zip(subjects).for_each(|(&pat, &ty)| self.pat(pat, ty));
            self.flow(rule.body, result);
        }
    }

    fn exp(&mut self, exp: Exp) -> Partial {
        let program = self.program;
        let ty = self.fresh();
        self.exps[exp] = ty;
        match &program[exp].kind {
            ExpKind::Con(_, None) => {}
            ExpKind::Const(_) => self.unify(ty, OMEGA),
            ExpKind::Var(var, _) => {
                let bound = self.var(*var);
                self.unify(ty, bound);
            }
            ExpKind::Record(fields) => {
                fields.iter().for_each(|&(label, e)| self.flow_into_part(e, ty, Key::Field(label)))
            }
            ExpKind::Select(label, record) => {
                let record = self.exp(*record);
                self.has(record, Key::Field(*label), ty);
            }
            ExpKind::Con(con, Some(arg)) => {
                let argument = self.argument(ty, *con);
                self.flow(*arg, argument);
            }
            ExpKind::List(elements) => {
                let cell = self.argument(ty, program.builtins.cons);
                let [head, tail] = [0, 1].map(|index| Key::Field(Label::position(index)));
                self.has(cell, tail, ty);
                elements.iter().for_each(|&element| self.flow_into_part(element, cell, head));
            }
            ExpKind::Prim(Prim::Ref, operands) => {
                self.flow_into_part(operands[0], ty, Key::Content)
            }
            ExpKind::Prim(Prim::Deref, operands) => {
                let reference = self.exp(operands[0]);
                self.has(reference, Key::Content, ty);
            }
            ExpKind::Prim(Prim::Assign, operands) => {
                let reference = self.exp(operands[0]);
                self.flow_into_part(operands[1], reference, Key::Content);
            }
            ExpKind::Prim(_, operands) => {
                operands.iter().for_each(|&operand| self.flow(operand, OMEGA));
                self.unify(ty, OMEGA);
            }
            ExpKind::Fn(params, body) => {
                for (index, &param) in params.iter().enumerate() {
                    let param = self.var(param);
                    self.has(ty, Key::Param(index), param);
                }
                self.flow_into_part(*body, ty, Key::Result);
            }
            ExpKind::Apply(operator, operands) => {
                let function = self.exp(*operator);
                for (index, &operand) in operands.iter().enumerate() {
                    self.flow_into_part(operand, function, Key::Param(index));
                }
                self.has(function, Key::Result, ty);
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.flow(*body, ty);
            }
            ExpKind::If(test, yes, no) => {
                self.flow(*test, OMEGA);
                [*yes, *no].into_iter().for_each(|branch| self.flow(branch, ty));
            }
            ExpKind::Case(subjects, rules) => {
                let subjects: Vec<Partial> = subjects.iter().map(|&exp| self.exp(exp)).collect();
                self.rules(&subjects, rules, ty);
            }
            ExpKind::Raise(packet) => _ = self.exp(*packet),
            ExpKind::Handle(body, rules) => {
                self.flow(*body, ty);
                let packet = self.fresh();
                self.rules(&[packet], rules, ty);
            }
        }
        ty
    }
}
