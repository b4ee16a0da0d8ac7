//! Which rules of a match some value reaches, and a value that reaches none.
//!
//! One search answers both, by splitting the matrix of patterns on a column at a time, as in
//! Maranget, "Warnings for pattern matching" (2007). The problem is NP-hard, so the search has a
//! budget in proportion to the size of the match, and says nothing once that is spent.

use indexmap::IndexMap;
use korma_core::{Label, Symbol, TyConKind};
use korma_syntax::ast::Literal;
use rustc_hash::FxBuildHasher;

use super::example::Example;
use crate::elaborator::Elaborator;
use crate::typed::{Constructor, Pat, PatKind};
use crate::types::Node;

/// The patterns that a rule has left to match, the leftmost last. `None` matches anything.
#[derive(Clone)]
struct Row<'p> {
    pats: Vec<Option<&'p Pat<'p>>>,
    rule: usize,
}

/// What tells a pattern from others of its type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head<'p> {
    /// A record or a reference.
    Only,
    /// By its name, as the datatypes of two specifications may be shared.
    Constructor(Symbol),
    Exception(Constructor),
    Number(&'p dashu_int::IBig),
    Char(u32),
    String(&'p [u32]),
    Length(usize),
}

/// The rows that have each head.
type Groups<'p> = IndexMap<Head<'p>, Vec<usize>, FxBuildHasher>;

/// A value for each column, the leftmost last.
type Missing = Option<Vec<Example>>;

struct OverBudget;

pub struct Coverage {
    pub reached: Vec<bool>,
    pub missing: Missing,
}

struct Search<'e, 'a> {
    elaborator: &'e mut Elaborator<'a>,
    reached: Vec<bool>,
    budget: usize,
}

pub fn coverage<'p>(elaborator: &mut Elaborator, rules: &[&'p [Pat<'p>]]) -> Option<Coverage> {
    fn size(pat: &Pat) -> usize {
        1 + pat.children().map(size).sum::<usize>()
    }
    let total: usize = rules.iter().flat_map(|pats| pats.iter().map(size)).sum();
    let budget = 2_000_000 + 200 * total;
    let mut search = Search { elaborator, reached: vec![false; rules.len()], budget };
    let rows = rules.iter().enumerate();
    let rows = rows.map(|(rule, pats)| Row { pats: pats.iter().rev().map(test).collect(), rule });
    let missing = search.split(rows.collect(), rules[0].len(), true).ok()?;
    Some(Coverage { reached: search.reached, missing })
}

/// The part of a pattern that can fail, if there is one.
fn test<'p>(pat: &'p Pat<'p>) -> Option<&'p Pat<'p>> {
    match &pat.kind {
        PatKind::Wild => None,
        PatKind::Variable(_, inner) => test(inner.as_ref()?),
        _ => Some(pat),
    }
}

/// Takes the leftmost pattern off a row, which makes a row of each alternative.
fn behead<'p>(
    pat: Option<&'p Pat<'p>>,
    row: Row<'p>,
    out: &mut Vec<(Option<&'p Pat<'p>>, Row<'p>)>,
) {
    match pat.map(|pat| &pat.kind) {
        Some(PatKind::Or(pats)) => pats.iter().for_each(|pat| behead(test(pat), row.clone(), out)),
        _ => out.push((pat, row)),
    }
}

impl Search<'_, '_> {
    /// Marks the rules that values reach through `rows`. If `wanted`, also finds values that escape.
    fn split(&mut self, rows: Vec<Row>, width: usize, wanted: bool) -> Result<Missing, OverBudget> {
        let Some(first) = rows.first() else {
            return Ok(wanted.then(|| vec![Example::Any; width]));
        };
        if first.pats.iter().all(Option::is_none) {
            self.reached[first.rule] = true;
            return Ok(None);
        }
        if !wanted && rows.iter().all(|row| self.reached[row.rule]) {
            return Ok(None);
        }
        self.budget = self.budget.checked_sub(rows.len() * (1 + width / 8)).ok_or(OverBudget)?;

        let mut split = Vec::with_capacity(rows.len());
        for mut row in rows {
            behead(row.pats.pop().flatten(), row, &mut split);
        }
        let (mut groups, mut wild) = (Groups::default(), Vec::new());
        for (index, (pat, _)) in split.iter().enumerate() {
            match pat {
                Some(pat) => groups.entry(self.head(pat)).or_default().push(index),
                None => wild.push(index),
            }
        }
        let sample = split.iter().find_map(|(pat, _)| *pat);
        let is_complete =
            sample.is_some_and(|pat| self.span_of(pat).is_some_and(|it| it <= groups.len()));
        let mut missing = None;
        if !is_complete {
            let rows = wild.iter().map(|&index| split[index].1.clone()).collect();
            let is_excused = sample.is_some_and(|pat| self.is_excused(pat));
            missing = self.split(rows, width - 1, wanted && !is_excused)?;
            if let Some(examples) = &mut missing {
                examples.push(sample.map_or(Example::Any, |pat| self.absent(pat, &groups)));
            }
        }
        for own in groups.values() {
            let wanted = wanted && missing.is_none();
            // A wildcard row that is reached here is reached by the absent heads too.
            let cut = if is_complete || wanted { split.len() } else { own[own.len() - 1] };
            let mut indices = own.clone();
            indices.extend(wild.iter().take_while(|&&index| index < cut));
            indices.sort();
            let rows: Vec<_> = indices.into_iter().map(|index| &split[index]).collect();
            let pat = split[own[0]].0.expect("a group has a head");
            missing = missing.or(self.specialize(pat, &rows, width - 1, wanted)?);
        }
        Ok(missing)
    }

    /// Goes on with the rows that match the head of `sample`, whose parts become columns.
    fn specialize<'p>(
        &mut self,
        sample: &Pat,
        rows: &[&(Option<&'p Pat<'p>>, Row<'p>)],
        width: usize,
        wanted: bool,
    ) -> Result<Missing, OverBudget> {
        let fields = |pat: Option<&'p Pat<'p>>| match pat.map(|pat| &pat.kind) {
            Some(PatKind::Record(fields)) => &fields[..],
            _ => &[],
        };
        let tested = rows.iter().flat_map(|row| fields(row.0)).filter(|it| test(&it.1).is_some());
        let mut labels: Vec<Label> = tested.map(|field| field.0).collect();
        labels.sort();
        labels.dedup();
        let is_record = matches!(sample.kind, PatKind::Record(_));
        let arity = if is_record { labels.len() } else { sample.children().count() };
        let widen = |&&(pat, ref row): &&(Option<&'p Pat<'p>>, Row<'p>)| {
            let mut row = row.clone();
            row.pats.resize(width + arity, None);
            let parts = &mut row.pats[width..];
            if is_record {
                for (label, pat) in fields(pat) {
                    labels.binary_search(label).iter().for_each(|&at| parts[at] = test(pat));
                }
            } else if let Some(pat) = pat {
                parts.iter_mut().zip(pat.children()).for_each(|(part, pat)| *part = test(pat));
            }
            parts.reverse();
            row
        };
        self.budget = self.budget.checked_sub(rows.len()).ok_or(OverBudget)?;
        let missing = self.split(rows.iter().map(widen).collect(), width + arity, wanted)?;
        Ok(missing.map(|mut examples| {
            let parts = examples.drain(width..).rev().collect();
            examples.push(Example::like(self.elaborator, sample, &labels, parts));
            examples
        }))
    }

    fn head<'p>(&self, pat: &'p Pat<'p>) -> Head<'p> {
        match pat.kind {
            PatKind::Constructor(id, _) if self.siblings(pat).is_none() => Head::Exception(id),
            PatKind::Constructor(id, _) => Head::Constructor(self.elaborator.constructors[id].name),
            PatKind::Literal(Literal::Int(value) | Literal::Word(value)) => Head::Number(value),
            PatKind::Literal(Literal::Char(code)) => Head::Char(*code),
            PatKind::Literal(Literal::String(codes)) => Head::String(codes),
            PatKind::Vector(ref elements) => Head::Length(elements.len()),
            _ => Head::Only,
        }
    }

    /// The constructors of the datatype that `pat` takes apart.
    fn siblings(&self, pat: &Pat) -> Option<&[Constructor]> {
        let PatKind::Constructor(id, _) = pat.kind else { return None };
        self.elaborator.types[self.elaborator.constructors[id].owner].meaning.constructors()
    }

    /// How many heads the type of `pat` has, unless they are too many to list.
    fn span_of(&mut self, pat: &Pat) -> Option<usize> {
        match (self.head(pat), self.elaborator.types.primitive(pat.ty)) {
            (Head::Only, _) => Some(1),
            (Head::Constructor(_), _) => self.siblings(pat).map(<[_]>::len),
            (_, Some(TyConKind::Int(bits) | TyConKind::Word(bits) | TyConKind::Char(bits))) => {
                1usize.checked_shl(bits.into())
            }
            (Head::Char(_), _) => Some(256),
            _ => None,
        }
    }

    fn is_excused(&mut self, pat: &Pat) -> bool {
        let exn = self.elaborator.builtins.exn_name;
        self.elaborator.place.annotations.ignore_nonexhaustive_exn
            && matches!(self.elaborator.types.node(pat.ty), Node::App(name, _) if name == exn)
    }

    /// Values of the type of `pat` that have none of the heads in `groups`.
    fn absent(&self, pat: &Pat, groups: &Groups) -> Example {
        let first_absent = |is_present: &dyn Fn(usize) -> bool| {
            (0..).find(|&n| !is_present(n)).expect("the heads are finitely many")
        };
        let has = |head: Head| groups.contains_key(&head);
        match self.head(pat) {
            Head::Constructor(_) => {
                let all = self.siblings(pat).unwrap_or_default().iter().copied();
                let name = |id| self.elaborator.constructors[id].name;
                Example::OneOf(all.filter(|&id| !has(Head::Constructor(name(id)))).collect())
            }
            Head::Number(_) => {
                let n = first_absent(&|n| has(Head::Number(&n.into())));
                let is_word = matches!(pat.kind, PatKind::Literal(Literal::Word(_)));
                Example::Text(format!("{}{n}", if is_word { "0w" } else { "" }))
            }
            Head::Char(_) => {
                let code = |n: usize| (n as u32 + u32::from(b'a')) % 256;
                let n = first_absent(&|n| n < 256 && has(Head::Char(code(n))));
                Example::literal(&Literal::Char(if n < 256 { code(n) } else { n as u32 }))
            }
            Head::String(_) => {
                let codes = |n: usize| vec![u32::from(b'a'); n];
                let n = first_absent(&|n| has(Head::String(&codes(n))));
                Example::literal(&Literal::String(codes(n).into()))
            }
            Head::Length(_) => {
                Example::Vector(vec![Example::Any; first_absent(&|n| has(Head::Length(n)))])
            }
            Head::Only | Head::Exception(_) => Example::Any,
        }
    }
}
