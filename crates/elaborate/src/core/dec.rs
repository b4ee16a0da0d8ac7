//! Declarations (rules 15 to 26), and functions by clauses (appendix A).

use std::rc::Rc;

use korma_core::{List, Origin, Span, Symbol};
use korma_syntax::Diagnostic;
use korma_syntax::ast::{self, DecKind, Ident};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::exp::Series;
use super::pat::Binder;
use super::tyvars::Unguarded;
use super::{Phrase, Sibling, Why};
use crate::coverage::Construct;
use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Mark, Space, Status, Value};
use crate::typed::{Dec, Exp, ExpKind, Pat, PatKind, Rule, Target, Variable};
use crate::types::{Level, Node, Scheme, Ty, Types};

/// A value declaration that is being elaborated.
struct Opened<'t> {
    mark: Mark,
    /// What is no older than this belongs to the declaration.
    level: Level,
    /// The explicit type variables that are scoped at it, as written and as types.
    tyvars: &'t [Ident],
    explicit: List<Ty>,
    errors: usize,
}

/// A function whose patterns have been elaborated, but not its bodies.
struct Heads<'a> {
    variable: Variable,
    results: Series<'a>,
    clauses: Vec<(Vec<Pat<'a>>, Binder)>,
    is_sound: bool,
}

type Functions<'a> = Vec<(Variable, Exp<'a>)>;

/// Every use of a function instantiates the type variables of its whole group, so a group of more
/// functions than this is split where it can be.
const LARGE_GROUP: usize = 16;

/// Splits functions into groups that share no type variable, each after those that it calls.
fn split(functions: Functions, mut is_polymorphic: impl FnMut(Variable) -> bool) -> Vec<Functions> {
    // Numbering them backwards leaves groups that do not call each other in the order of the source.
    let mut calls = DiGraph::<(), ()>::new();
    let mut describe = |variable| (variable, (calls.add_node(()), is_polymorphic(variable)));
    let nodes: FxHashMap<_, _> = functions.iter().rev().map(|it| describe(it.0)).collect();
    for (variable, lambda) in &functions {
        let caller = nodes[variable].0;
        lambda.for_each_use(&mut |used| {
            if let Some(&(callee, shares_tyvars)) = nodes.get(&used) {
                calls.add_edge(caller, callee, ());
                calls.extend_with_edges(shares_tyvars.then_some((callee, caller)));
            }
        });
    }
    let mut rest: Vec<_> = functions.into_iter().rev().map(Some).collect();
    let group = |mut members: Vec<NodeIndex>| {
        members.sort_unstable();
        members.iter().rev().filter_map(|member| rest[member.index()].take()).collect()
    };
    kosaraju_scc(&calls).into_iter().map(group).collect()
}

impl<'a> Elaborator<'a> {
    /// Rules 23 and 24.
    pub fn decs(&mut self, decs: &'a [ast::Dec]) {
        decs.iter().for_each(|dec| self.dec(dec));
    }

    /// `C ⊢ dec ⇒ E`, where `E` is added to the scope.
    pub fn dec(&mut self, dec: &'a ast::Dec) {
        let mut unguarded = Unguarded::default();
        match &dec.kind {
            // Rule 15.
            DecKind::Val { tyvars, plain, recursive } => {
                plain.iter().chain(recursive).for_each(|binding| unguarded.binding(binding));
                let tyvars = self.scoped_here(tyvars, unguarded);
                self.values(&tyvars, plain, recursive);
            }
            DecKind::Fun { tyvars, functions } => {
                functions.iter().for_each(|function| unguarded.function(function));
                let tyvars = self.scoped_here(tyvars, unguarded);
                self.functions(&tyvars, functions);
            }
            DecKind::Do(exp) => {
                unguarded.exp(exp);
                let opened_tyvars = self.scoped_here(&[], unguarded);
                let opened = self.open_value(&opened_tyvars);
                let exp = self.check(exp, Why::Inferred.wants(Types::UNIT));
                self.scope.restore(opened.mark);
                let pat = Pat { kind: PatKind::Wild, ty: exp.ty, span: dec.span };
                self.decs.push(Dec::Val { params: List::default(), pat, exp });
            }
            // Rule 16.
            DecKind::Type(binds) => {
                let env = self.abbreviations(binds);
                self.scope.open(&env);
            }
            // Rule 17.
            DecKind::Datatype(datatypes) => {
                let env = self.datatypes(datatypes, Phrase::Declaration);
                self.scope.open(&env);
            }
            // Rule 18.
            DecKind::Replicate(name, original) => {
                let env = self.replicate(*name, original);
                self.scope.open(&env);
            }
            // Rule 19.
            DecKind::Abstype(datatypes, decs) => self.abstype(datatypes, decs),
            // Rule 20.
            DecKind::Exception(binds) => self.exceptions(binds),
            // Rule 21.
            DecKind::Local(hidden, shown) => {
                let start = self.scope.mark();
                self.decs(hidden);
                let end = self.scope.mark();
                self.decs(shown);
                self.scope.hide(start, end);
            }
            // Rule 22.
            DecKind::Open(paths) => {
                let envs: Vec<Rc<Env>> = paths.iter().map(|it| self.lookup_structure(it)).collect();
                envs.iter().for_each(|env| self.scope.open_yielding(env, &self.proposed));
            }
        }
    }

    /// The type variables that are scoped at a value declaration (section 4.6).
    fn scoped_here(&mut self, listed: &[Ident], unguarded: Unguarded) -> Vec<Ident> {
        for tyvar in listed {
            if self.scope.get(Space::TypeVariable, tyvar.name).is_some() {
                let title = format!("the type variable `{}` is already in scope", tyvar.name);
                let error = Diagnostic::error("E0215", title, tyvar.span);
                self.report(error.label("an enclosing declaration binds it").help("rename it"));
            }
        }
        let implicit = unguarded.found().into_iter().filter(|tyvar| {
            listed.iter().all(|other| other.name != tyvar.name)
                && self.scope.get(Space::TypeVariable, tyvar.name).is_none()
        });
        listed.iter().copied().chain(implicit).collect()
    }

    fn open_value<'t>(&mut self, tyvars: &'t [Ident]) -> Opened<'t> {
        let (mark, level, errors) = (self.scope.mark(), self.types.tick(), self.errors);
        Opened { mark, level, tyvars, explicit: self.bind_tyvars(tyvars, level), errors }
    }

    /// Gives `variables` the closures of their types (section 4.8), and returns the parameters.
    fn generalize(&mut self, opened: &Opened, variables: &[Variable], whole: &[Ty]) -> List<Ty> {
        let mut params = Vec::new();
        for &ty in whole.iter().chain(&*opened.explicit) {
            self.types.generalize(ty, opened.level, &mut params);
        }
        let params: List<Ty> = params.into();
        for &variable in variables {
            self.variables[variable].scheme.params = params.clone();
        }
        params
    }

    /// Rule 25. The bindings of one declaration do not see each other.
    fn values(&mut self, tyvars: &[Ident], plain: &'a [ast::ValBind], rec: &'a [ast::ValBind]) {
        let mut bound = Env::default();
        let mut add = |this: &mut Self, mark| {
            for (name, item) in this.scope.take(mark).iter() {
                if let Some(first) = bound.get(Space::Value, name) {
                    let title = format!("`{name}` is bound twice in this declaration");
                    let error = Diagnostic::error("E0210", title, item.span());
                    let error = error.label("bound again here");
                    this.report(error.secondary(first.span(), "first bound here"));
                }
                bound.insert(name, item.clone());
            }
        };
        let mark = self.scope.mark();
        if let ([binding], []) = (plain, rec) {
            return self.value(tyvars, binding);
        }
        for binding in plain {
            self.value(tyvars, binding);
            add(self, mark);
        }
        if !rec.is_empty() {
            self.recursive_values(tyvars, rec);
            add(self, mark);
        }
        self.scope.open(&bound);
    }

    fn value(&mut self, tyvars: &[Ident], binding: &'a ast::ValBind) {
        let opened = self.open_value(tyvars);
        let mut binder = Binder::default();
        let ty = self.types.fresh();
        let pat = self.pat(&binding.pat, Why::Inferred.wants(ty), &mut binder);
        let why = match &binding.pat.kind {
            ast::PatKind::Typed(_, annotation) => Why::Annotation(annotation.span),
            _ if self.types.is_unknown(ty) => Why::Inferred,
            _ => Why::Pattern(pat.span, ty),
        };
        let outer = self.clues.binding.len();
        if let ast::ExpKind::Fn(_) = binding.exp.kind {
            self.clues.binding.extend(binder.bound.keys());
        }
        let exp = self.check(&binding.exp, why.wants(ty));
        self.clues.binding.truncate(outer);
        if self.errors == opened.errors {
            self.check_binding(&pat);
        } else if let (ast::PatKind::Path(_), Some(&variable)) =
            (&binding.pat.kind, binder.bound.values().next())
        {
            // Only the wrong expression vouches for the variable's type.
            self.variables[variable].scheme.ty = Types::ERROR;
        }
        self.close_value(&opened, &binder, pat, exp);
    }

    /// `exp;` at the top level.
    pub fn bind_it(&mut self, exp: &'a ast::Exp) {
        let mut unguarded = Unguarded::default();
        unguarded.exp(exp);
        let tyvars = unguarded.found();
        let opened = self.open_value(&tyvars);
        let exp = self.infer(exp);
        let (name, span) = (Symbol::new("it"), exp.span);
        let variable = self.new_variable(Ident { name, span }, exp.ty);
        let mut binder = Binder::default();
        binder.bound.insert(name, variable);
        let pat = Pat { kind: PatKind::Variable(variable, None), ty: exp.ty, span };
        self.close_value(&opened, &binder, pat, exp);
    }

    fn close_value(&mut self, opened: &Opened, binder: &Binder, pat: Pat<'a>, exp: Exp<'a>) {
        self.scope.restore(opened.mark);
        let variables: Vec<Variable> = binder.bound.values().copied().collect();
        let mut params = List::default();
        if !exp.is_nonexpansive() || pat.is_extended() {
            self.restrict(opened, &variables, exp.span);
        } else if !variables.is_empty() {
            // Under a constructor, a variable's type is no part of the pattern's.
            let parts = variables.iter().map(|&it| self.variables[it].scheme.ty);
            let types: Vec<Ty> = [pat.ty].into_iter().chain(parts).collect();
            params = self.generalize(opened, &variables, &types);
        }
        // A name for a primitive is that primitive, so that its calls cost nothing.
        if let (PatKind::Variable(variable, None), Origin::Basis) = (&pat.kind, self.place.origin)
            && let ExpKind::Value(target @ (Target::Prim(_) | Target::Import(_)), ..) = exp.kind
        {
            let data = &self.variables[*variable];
            let value = Value::new(data.scheme.clone(), Status::Variable, target, data.span);
            return self.scope.bind(data.name, Item::Value(value));
        }
        self.bind_variables(binder);
        self.decs.push(Dec::Val { params, pat, exp });
    }

    /// The value restriction: no type variable of an expansive binding is generalized.
    fn restrict(&mut self, opened: &Opened, variables: &[Variable], exp: Span) {
        for &variable in variables {
            let ty = self.variables[variable].scheme.ty;
            if self.types.search(ty, opened.level, |_, node| node.is_unknown()).is_some() {
                self.clues.ungeneralized.insert(variable, exp);
            }
            let is_explicit = |ty, _: &Node| opened.explicit.contains(&ty);
            if let Some(param) = self.types.search(ty, opened.level, is_explicit) {
                let index = opened.explicit.iter().position(|&ty| ty == param);
                let tyvar = opened.tyvars[index.expect("the search found it there")];
                self.cannot_generalize(variable, tyvar, exp);
                self.variables[variable].scheme = Scheme::from(Types::ERROR);
            }
        }
    }

    /// Rule 26.
    fn recursive_values(&mut self, tyvars: &[Ident], bindings: &'a [ast::ValBind]) {
        let opened = self.open_value(tyvars);
        let mut binder = Binder::default();
        binder.recursive = true;
        let mut names = Vec::new();
        let mut heads = Vec::new();
        for binding in bindings {
            let (ty, first) = (self.types.fresh(), binder.bound.len());
            self.pat(&binding.pat, Why::Inferred.wants(ty), &mut binder);
            let variable = match binder.bound.get_index(first) {
                Some((_, &variable)) => variable,
                None => {
                    let name = Ident { name: Symbol::new("unused"), span: binding.pat.span };
                    self.new_variable(name, ty)
                }
            };
            names.extend(binder.bound[first..].keys().map(|&name| (name, variable)));
            heads.push((variable, ty));
        }
        names.iter().for_each(|&(name, variable)| self.bind_variable(name, variable));
        let mut functions = Vec::new();
        for (binding, (variable, ty)) in bindings.iter().zip(heads) {
            let data = &self.variables[variable];
            let why = match &binding.pat.kind {
                ast::PatKind::Typed(_, annotation) => Why::Annotation(annotation.span),
                _ => Why::Recursion(Ident { name: data.name, span: data.span }),
            };
            functions.push((variable, self.check(&binding.exp, why.wants(ty))));
        }
        self.close_functions(&opened, &names, functions);
    }

    fn close_functions(
        &mut self,
        opened: &Opened,
        names: &[(Symbol, Variable)],
        functions: Functions<'a>,
    ) {
        self.scope.restore(opened.mark);
        let may_split = functions.len() > LARGE_GROUP && opened.explicit.is_empty();
        let is_polymorphic = |variable: Variable| {
            let is_open =
                |_, node: &Node| node.is_unknown() || matches!(node, Node::Flexible { .. });
            self.types.search(self.variables[variable].scheme.ty, opened.level, is_open).is_some()
        };
        for functions in if may_split { split(functions, is_polymorphic) } else { vec![functions] }
        {
            let variables: Vec<Variable> = functions.iter().map(|function| function.0).collect();
            let types: Vec<Ty> = variables.iter().map(|&it| self.variables[it].scheme.ty).collect();
            let params = self.generalize(opened, &variables, &types);
            self.decs.push(Dec::Fun { params, functions });
        }
        names.iter().for_each(|&(name, variable)| self.bind_variable(name, variable));
    }

    /// `fun`. All the patterns come before any body, so that a wrong call is blamed rather than
    /// the function that it calls.
    fn functions(&mut self, tyvars: &[Ident], functions: &'a [ast::Function]) {
        let opened = self.open_value(tyvars);
        let heads: Vec<Heads> = functions.iter().map(|function| self.heads(function)).collect();
        let names: Vec<(Symbol, Variable)> =
            functions.iter().zip(&heads).map(|(f, heads)| (f.name.name, heads.variable)).collect();
        names.iter().for_each(|&(name, variable)| self.bind_variable(name, variable));
        let errors = self.errors;
        let bodies = functions.iter().zip(heads).map(|(f, heads)| self.bodies(f, heads)).collect();
        if self.errors > errors {
            for (function, &(_, variable)) in functions.iter().zip(&names) {
                self.distrust(function, variable);
            }
        }
        self.close_functions(&opened, &names, bodies);
    }

    /// What a wrong body says of a function's type may be wrong too, so its calls are held only to
    /// what its patterns and annotations say.
    fn distrust(&mut self, function: &'a ast::Function, variable: Variable) {
        if self.variables[variable].scheme.ty != Types::ERROR {
            let (since, declared) = (self.types.tick(), self.heads(function).variable);
            let ty = self.variables[declared].scheme.ty;
            self.types.abandon_unknowns(ty, since);
            self.variables[variable].scheme.ty = ty;
        }
    }

    fn heads(&mut self, function: &'a ast::Function) -> Heads<'a> {
        let errors = self.errors;
        let mut columns = Vec::new();
        for _ in &function.clauses[0].params {
            let want = Why::Inferred.wants(self.types.fresh());
            columns.push(Series::new(&mut self.types, want, Sibling::Pattern));
        }
        let mut result = Why::Recursion(function.name).wants(self.types.fresh());
        let mut clauses = Vec::new();
        for clause in &function.clauses {
            let mut binder = Binder::default();
            let pats = clause.params.iter().zip(&mut columns);
            let pats = pats.map(|(pat, column)| self.pat_next(pat, column, &mut binder)).collect();
            clauses.push((pats, binder));
            if let Some(annotation) = &clause.result {
                let ty = self.ty(annotation);
                match self.types.unify(ty, result.ty) {
                    Ok(()) => result.why = Why::Annotation(annotation.span),
                    Err(_) => {
                        self.conflicting_results(annotation.span, ty, result);
                        result.ty = Types::ERROR;
                    }
                }
            }
        }
        let is_sound = self.errors == errors;
        let ty = columns.iter().rfold(result.ty, |to, from| self.types.arrow(from.want.ty, to));
        // Wrong patterns make a type that the calls should not be held to.
        let variable = self.new_variable(function.name, if is_sound { ty } else { Types::ERROR });
        let results = Series::new(&mut self.types, result, Sibling::Clause);
        Heads { variable, results, clauses, is_sound }
    }

    fn bodies(&mut self, function: &'a ast::Function, heads: Heads<'a>) -> (Variable, Exp<'a>) {
        let Heads { variable, mut results, clauses, is_sound } = heads;
        let (errors, ty) = (self.errors, self.variables[variable].scheme.ty);
        let mut rules = Vec::new();
        for (clause, (pats, binder)) in function.clauses.iter().zip(clauses) {
            let mark = self.scope.mark();
            self.bind_variables(&binder);
            rules.push(Rule { pats, body: self.check_next(&clause.body, &mut results) });
            self.scope.restore(mark);
        }
        if is_sound && self.errors == errors && !matches!(self.types.node(ty), Node::Error) {
            self.check_rules(&rules, Construct::Function(function.name.name), function.name.span);
        }
        (variable, Exp { kind: ExpKind::Fn(rules), ty, span: function.span })
    }
}
