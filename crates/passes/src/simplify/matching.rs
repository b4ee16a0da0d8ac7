//! Selections from, and matches on, values whose form the reducer knows.

use korma_core::{Const, Dec, Exp, ExpKind, Label, List, Pat, PatKind, Rule};

use super::bind::Known;
use super::reduce::Reducer;
use crate::curried::is_atom;
use crate::purity::is_irrefutable;

/// Whether a pattern matches. That of several is the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Fails,
    Unknown,
    Matches,
}

impl Reducer<'_> {
    /// The form of the value of `subject`, as far as it is known.
    fn form(&self, subject: Exp) -> &ExpKind {
        match self.program[subject].kind {
            ExpKind::Var(var, _) if let Known::Built(value) = self.known[var] => {
                &self.program[value].kind
            }
            ref kind => kind,
        }
    }

    /// A use of the atom `part` of the known value of `whole`.
    fn extract(&mut self, whole: Exp, part: Exp) -> Exp {
        if matches!(self.program[whole].kind, ExpKind::Var(var, _) if self.census.uses[var] > 1) {
            self.add_uses(part, 1);
        }
        self.program.exps.push(self.program[part].clone())
    }

    fn field(&self, subject: Exp, label: Label) -> Option<Exp> {
        let ExpKind::Record(fields) = self.form(subject) else { return None };
        Some(fields.iter().find(|field| field.0 == label)?.1)
    }

    pub fn known_field(&mut self, subject: Exp, label: Label) -> Option<Exp> {
        let field = self.field(subject, label)?;
        Some(self.extract(subject, field))
    }

    /// The patterns inside `pat` with the atoms that they meet, if `subject` is known to be built
    /// as `pat` asks.
    fn parts(&self, pat: Pat, subject: Exp) -> Option<Vec<(Pat, Exp)>> {
        match (&self.program[pat].kind, self.form(subject)) {
            (PatKind::Record(pats), _) => {
                Some(pats.iter().copied().zip(self.sorted_fields(subject)?).collect())
            }
            (PatKind::Con(wanted, pat), ExpKind::Con(con, arg)) if wanted == con => {
                Some(pat.zip(*arg).into_iter().collect())
            }
            (PatKind::Const(wanted), ExpKind::Const(constant)) if wanted == constant => {
                Some(Vec::new())
            }
            _ => None,
        }
    }

    pub fn verdict(&self, pat: Pat, subject: Exp) -> Verdict {
        if let Some(parts) = self.parts(pat, subject) {
            let verdicts = parts.into_iter().map(|(pat, part)| self.verdict(pat, part));
            return verdicts.min().unwrap_or(Verdict::Matches);
        }
        match (&self.program[pat].kind, self.form(subject)) {
            (&PatKind::Var(_, Some(inner)), _) => self.verdict(inner, subject),
            (PatKind::Con(..), ExpKind::Con(..))
            | (PatKind::Const(Const::Int(_)), ExpKind::Const(_)) => Verdict::Fails,
            _ if is_irrefutable(self.program, pat) => Verdict::Matches,
            _ => Verdict::Unknown,
        }
    }

    /// Binds the variables of `pat`. What is not known to match stays as a `val`.
    pub fn bind_pat(&mut self, pat: Pat, subject: Exp, out: &mut Vec<Dec>) {
        if let Some(parts) = self.parts(pat, subject) {
            for (pat, part) in parts {
                let part = self.extract(subject, part);
                self.bind_pat(pat, part, out);
            }
            return;
        }
        match self.program[pat].kind {
            PatKind::Wild if is_atom(self.program, subject) => {}
            PatKind::Var(var, None) => self.bind(var, subject, 0, out),
            PatKind::Var(var, Some(inner)) if is_atom(self.program, subject) => {
                self.add_uses(subject, 1);
                let again = self.program.exps.push(self.program[subject].clone());
                self.bind(var, again, 0, out);
                self.bind_pat(inner, subject, out);
            }
            _ => {
                self.finish(subject);
                out.push(Dec::Val { tyvars: [].into(), pat, exp: subject });
            }
        }
    }

    /// Takes the known functions out of the subjects of a match that stays, where its rules only
    /// name them. Their calls become known, and they need no closure.
    pub fn without_functions(
        &mut self,
        subjects: &[Exp],
        rules: &[&Rule],
        out: &mut Vec<Dec>,
    ) -> (List<Exp>, Vec<Rule>) {
        if !subjects.iter().any(|&subject| self.shows_function(subject)) {
            return (subjects.into(), rules.iter().map(|&rule| rule.clone()).collect());
        }
        let mut kept = Vec::new();
        for (index, &subject) in subjects.iter().enumerate() {
            self.column(
                subject,
                rules.iter().map(|rule| rule.pats[index]).collect(),
                &mut kept,
                out,
            );
        }
        let rules = rules.iter().enumerate().map(|(row, rule)| Rule {
            pats: kept.iter().map(|(_, pats)| pats[row]).collect(),
            body: rule.body,
        });
        (kept.iter().map(|column| column.0).collect(), rules.collect())
    }

    /// Adds to `kept` what is left of a subject and of its pattern in each rule.
    fn column(
        &mut self,
        subject: Exp,
        pats: Vec<Pat>,
        kept: &mut Vec<(Exp, Vec<Pat>)>,
        out: &mut Vec<Dec>,
    ) {
        let all = |test: fn(&PatKind) -> bool| {
            let mut kinds = pats.iter().map(|&pat| &self.program[pat].kind);
            self.shows_function(subject) && kinds.all(|k| matches!(k, PatKind::Wild) || test(k))
        };
        if all(|kind| matches!(kind, PatKind::Var(_, None))) {
            self.add_uses(subject, pats.len() as u32 - 1);
            pats.into_iter().for_each(|pat| self.bind_pat(pat, subject, out));
        } else if all(|kind| matches!(kind, PatKind::Record(_)))
            && let Some(fields) = self.sorted_fields(subject)
        {
            for (index, field) in fields.into_iter().enumerate() {
                let (ty, span) = (self.program[field].ty, self.program[field].span);
                let part = |&pat: &Pat| match self.program[pat].kind.children().get(index) {
                    Some(&part) => part,
                    None => self.program.pat(PatKind::Wild, ty, span),
                };
                let parts = pats.iter().map(part).collect();
                let field = self.extract(subject, field);
                self.column(field, parts, kept, out);
            }
        } else {
            kept.push((subject, pats));
        }
    }

    /// The atoms of a known record, in the order of their labels.
    fn sorted_fields(&self, subject: Exp) -> Option<Vec<Exp>> {
        let ExpKind::Record(fields) = self.form(subject) else { return None };
        let mut fields = fields.to_vec();
        fields.sort_by_key(|field| field.0);
        Some(fields.into_iter().map(|field| field.1).collect())
    }

    /// Whether `atom` is a known function, or holds one near the top of its known structure.
    pub fn shows_function(&self, atom: Exp) -> bool {
        self.shows_function_within(atom, 3)
    }

    fn shows_function_within(&self, atom: Exp, levels: u32) -> bool {
        let ExpKind::Var(var, _) = self.program[atom].kind else { return false };
        match self.known[var] {
            Known::Function(_) => true,
            Known::Built(value) if levels > 0 => {
                let mut shows = false;
                let kind = &self.program[value].kind;
                kind.for_each_child(|part| shows |= self.shows_function_within(part, levels - 1));
                shows
            }
            _ => false,
        }
    }
}
