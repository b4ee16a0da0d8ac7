//! Match compilation.
//!
//! Builds a decision tree, as in Maranget, "Compiling Pattern Matching to Good Decision Trees",
//! testing what the first remaining rule needs and the most rules below it share. Each rule's body
//! is emitted once, and the leaves jump to it.
//!
//! A tree copies the rules that do not care about a test into each of its branches, which can take
//! exponential space. Past a budget, the rest of the match backtracks instead, as in Augustsson,
//! "Compiling Pattern Matching", which copies nothing.

use indexmap::IndexMap;
use korma_core as core;
use korma_core::{Exp, ExpKind, Pat, PatKind, Rule};
use rustc_hash::FxBuildHasher;

use super::Lowering;
use super::emit::Dest;
use super::repr::ConRepr;
use crate::{Args, Block, Exit, Op, Value};

/// How many copies of rules a tree may make: this many for each rule, and for as many more.
const COPIES_PER_RULE: usize = 12;

/// A value under test, or a part of one.
pub struct Subject {
    ty: core::Type,
    values: Args,
    /// It is a record, and `values` are the leaves of its fields.
    spread: bool,
    /// Where its fields, or the contents of a reference, start among the subjects.
    parts: Option<usize>,
}

impl Subject {
    pub fn whole(ty: core::Type, values: Args) -> Subject {
        Subject { ty, values, spread: false, parts: None }
    }
}

/// What is left to do for one rule.
#[derive(Clone)]
struct Row {
    rule: usize,
    /// Subjects with the constructor or constant patterns that they must match.
    tests: Vec<(usize, Pat)>,
    bindings: Vec<(core::Var, usize)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Head {
    Con(core::Con),
    Const(core::Const),
}

/// The rows that follow each outcome of a test, each with the pattern for the constructor's
/// argument.
type Arms = IndexMap<Head, Vec<(Row, Option<Pat>)>, FxBuildHasher>;

/// A place in the tree where a rule applies, with the values of its variables.
type Leaf = (Block, Vec<(core::Var, Args)>);

struct Tree {
    subjects: Vec<Subject>,
    leaves: Vec<Vec<Leaf>>,
    budget: usize,
}

impl Lowering<'_> {
    pub(super) fn subject(&mut self, exp: Exp) -> Subject {
        let spread = matches!(self.core[exp].kind, ExpKind::Record(_));
        let values = if spread { self.spread(exp) } else { self.value(exp) };
        Subject { ty: self.core[exp].ty, values, spread, parts: None }
    }

    /// Runs the first rule that applies, or raises `failure`.
    pub(super) fn rules(&mut self, on: Vec<Subject>, rules: &[Rule], failure: Value, dest: Dest) {
        let pats: Vec<&[Pat]> = rules.iter().map(|rule| &rule.pats[..]).collect();
        for (rule, block) in rules.iter().zip(self.select_rule(on, &pats, failure)) {
            self.resume(block);
            self.exp(rule.body, dest);
        }
    }

    /// For each rule, the block that runs if it is the first to apply, with its variables bound.
    pub(super) fn select_rule(
        &mut self,
        subjects: Vec<Subject>,
        rules: &[&[Pat]],
        failure: Value,
    ) -> Vec<Block> {
        let budget = COPIES_PER_RULE * (rules.len() + COPIES_PER_RULE);
        let mut tree = Tree { subjects, leaves: vec![Vec::new(); rules.len()], budget };
        let mut rows = Vec::new();
        for (rule, pats) in rules.iter().enumerate() {
            let mut row = Row { rule, tests: Vec::new(), bindings: Vec::new() };
            for (subject, &pat) in pats.iter().enumerate() {
                self.expand(&mut tree, &mut row, subject, pat);
            }
            rows.push(row);
        }
        let fail = self.new_block(&[]);
        self.decide(&mut tree, rows, fail);
        self.resume(fail);
        self.raise(failure);
        rules.iter().zip(tree.leaves).map(|(pats, leaves)| self.join_leaves(pats, leaves)).collect()
    }

    fn join_leaves(&mut self, pats: &[Pat], mut leaves: Vec<Leaf>) -> Block {
        if let [(block, bindings)] = &mut leaves[..] {
            bindings.drain(..).for_each(|(var, values)| self.bind(var, values));
            return *block;
        }
        let mut vars = Vec::new();
        pats.iter().for_each(|&pat| self.core.for_each_pat_var(pat, &mut |var| vars.push(var)));
        vars.sort();
        let types: Vec<core::Type> = vars.iter().map(|&var| self.core[var].ty).collect();
        let params = self.all_leaves(&types);
        let join = self.new_block(&params);
        for (block, mut bindings) in leaves {
            bindings.sort_by_key(|binding| binding.0);
            self.resume(block);
            self.exit(Exit::Jump(join, bindings.into_iter().flat_map(|b| b.1).collect()));
        }
        let values = self.resume(join);
        self.bind_all(&vars, &values);
        join
    }

    /// Adds to `row` that `subject` matches `pat`, taking apart whatever needs no test.
    fn expand(&mut self, tree: &mut Tree, row: &mut Row, subject: usize, pat: Pat) {
        let inner = match self.core[pat].kind.clone() {
            PatKind::Wild => return,
            PatKind::Var(var, inner) => {
                row.bindings.push((var, subject));
                return inner.into_iter().for_each(|pat| self.expand(tree, row, subject, pat));
            }
            PatKind::Con(con, _) if !self.is_transparent(self.core[con].tycon) => {
                return row.tests.push((subject, pat));
            }
            PatKind::Const(_) => return row.tests.push((subject, pat)),
            kind => kind.children().to_vec(),
        };
        let first = match tree.subjects[subject].parts {
            Some(first) => first,
            None => self.take_apart(tree, subject, pat),
        };
        for (index, pat) in inner.into_iter().enumerate() {
            self.expand(tree, row, first + index, pat);
        }
    }

    /// Adds the parts of `subject` that the children of `pat` match, and says where they start.
    fn take_apart(&mut self, tree: &mut Tree, subject: usize, pat: Pat) -> usize {
        let first = tree.subjects.len();
        tree.subjects[subject].parts = Some(first);
        let Subject { ty, spread, .. } = tree.subjects[subject];
        let values = tree.subjects[subject].values.clone();
        match self.core[pat].kind {
            PatKind::Record(_) => {
                let leaves = if spread { values } else { self.unpack(ty, values) };
                let starts = self.record(ty).starts;
                for (field, range) in self.field_types(ty).into_iter().zip(starts.windows(2)) {
                    tree.subjects.push(Subject::whole(field, leaves[range[0]..range[1]].into()));
                }
            }
            PatKind::Ref(inner) => {
                let contents = self.core[inner].ty;
                let get = |field| Op::CellGet { field, frozen: false };
                tree.subjects.push(Subject::whole(contents, self.read(contents, get, &values)));
            }
            PatKind::Con(_, Some(arg)) => {
                tree.subjects.push(Subject::whole(self.core[arg].ty, values));
            }
            _ => {}
        }
        first
    }

    fn decide(&mut self, tree: &mut Tree, mut rows: Vec<Row>, fail: Block) {
        if let Some(certain) = rows.iter().position(|row| row.tests.is_empty()) {
            rows.truncate(certain + 1);
        }
        let Some(first) = rows.first() else { return self.jump(fail, &[]) };
        let tests = |row: &Row, subject: usize| row.tests.iter().any(|test| test.0 == subject);
        let runs = first.tests.iter().map(|&(subject, _)| {
            (subject, rows.iter().take_while(|row| tests(row, subject)).count())
        });
        let Some((subject, run)) = runs.rev().max_by_key(|&(_, run)| run) else {
            return self.leaf(tree, first);
        };

        // No tree gains by copying a rule that tests nothing.
        let rest_is_certain = run + 1 == rows.len() && rows[run].tests.is_empty();
        let copies = (rows.len() - run) * rows.iter().filter(|row| tests(row, subject)).count();
        if rest_is_certain || copies > tree.budget {
            let (rest, retry) = (rows.split_off(run), self.new_block(&[]));
            self.test(tree, rows, subject, retry);
            self.resume(retry);
            return self.decide(tree, rest, fail);
        }
        tree.budget -= copies;
        self.test(tree, rows, subject, fail);
    }

    fn leaf(&mut self, tree: &mut Tree, row: &Row) {
        let mut bindings = Vec::new();
        for &(var, subject) in &row.bindings {
            let Subject { ty, ref values, spread, .. } = tree.subjects[subject];
            bindings
                .push((var, if spread { self.pack(ty, values.clone()) } else { values.clone() }));
        }
        tree.leaves[row.rule].push((self.block, bindings));
    }

    fn test(&mut self, tree: &mut Tree, rows: Vec<Row>, subject: usize, fail: Block) {
        let (arms, others) = self.sort_rows(rows, subject);
        let (ty, value) = (tree.subjects[subject].ty, tree.subjects[subject].values[0]);
        let heads: Vec<Head> = arms.keys().cloned().collect();
        let (blocks, default) = self.dispatch(value, ty, &heads);

        for ((head, arm), block) in arms.into_iter().zip(blocks) {
            self.resume(block);
            let payload = tree.subjects.len();
            if let Head::Con(source) = head
                && let Some(arg) = self.core.con_arg(source, ty)
                && let ConRepr::Tagged { con, spread } = self.con(source, ty)
            {
                let values = self.fields(con, value);
                tree.subjects.push(Subject { ty: arg, values, spread, parts: None });
            }
            let mut rows = Vec::new();
            for (mut row, pat) in arm {
                pat.into_iter().for_each(|pat| self.expand(tree, &mut row, payload, pat));
                rows.push(row);
            }
            self.decide(tree, rows, fail);
        }
        if let Some(default) = default {
            self.resume(default);
            self.decide(tree, others, fail);
        }
    }

    /// The rows for each head that `subject` is tested for, and those for any other.
    fn sort_rows(&self, rows: Vec<Row>, subject: usize) -> (Arms, Vec<Row>) {
        let (mut arms, mut others) = (Arms::default(), Vec::new());
        for mut row in rows {
            let Some(index) = row.tests.iter().position(|test| test.0 == subject) else {
                arms.values_mut().for_each(|arm| arm.push((row.clone(), None)));
                others.push(row);
                continue;
            };
            let (head, arg) = match &self.core[row.tests.remove(index).1].kind {
                PatKind::Con(con, arg) => (Head::Con(*con), *arg),
                PatKind::Const(constant) => (Head::Const(constant.clone()), None),
                _ => unreachable!("only constructors and constants are tested"),
            };
            let earlier = || others.iter().map(|row: &Row| (row.clone(), None)).collect();
            arms.entry(head).or_insert_with(earlier).push((row, arg));
        }
        (arms, others)
    }

    /// Ends the block with a choice by the head of `subject`. Gives a block for each of `heads`,
    /// and one for the others if there are any.
    fn dispatch(
        &mut self,
        subject: Value,
        ty: core::Type,
        heads: &[Head],
    ) -> (Vec<Block>, Option<Block>) {
        let blocks: Vec<Block> = heads.iter().map(|_| self.new_block(&[])).collect();
        let default = self.new_block(&[]);
        let (mut truths, mut cons, mut numbers) = ([default; 2], Vec::new(), Vec::new());
        let mut complete = false;
        for (head, &block) in heads.iter().zip(&blocks) {
            match head {
                Head::Con(con) => {
                    complete = self.constructors(self.core[*con].tycon).len() == heads.len();
                    match self.con(*con, ty) {
                        ConRepr::Bool(truth) => truths[usize::from(truth)] = block,
                        ConRepr::Tagged { con, .. } => cons.push((con, block)),
                        ConRepr::Transparent => unreachable!("a lone constructor needs no test"),
                    }
                }
                Head::Const(constant) => {
                    let constant = self.literal(constant, ty);
                    if let Some(bits) = self.tables.scalar(constant) {
                        numbers.push((bits, block));
                    } else {
                        let no = self.new_block(&[]);
                        self.equal(ty, &[subject], &[constant], Dest::Test { yes: block, no });
                        self.resume(no);
                    }
                }
            }
        }
        let otherwise = (!complete).then_some(default);
        self.exit(if ty == self.core.builtins.bool {
            Exit::Branch { test: subject, yes: truths[1], no: truths[0] }
        } else if !cons.is_empty() {
            Exit::Case { subject, cases: cons, default: otherwise }
        } else if !numbers.is_empty() {
            Exit::Switch { subject, cases: numbers, default }
        } else {
            Exit::Jump(default, Args::new())
        });
        (blocks, otherwise)
    }
}
