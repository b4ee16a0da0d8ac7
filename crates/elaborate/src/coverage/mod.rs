//! Warnings about matches that are not exhaustive, or are redundant (section 4.11).

mod example;
mod search;

use korma_core::{Span, Symbol};
use korma_syntax::{Diagnostic, Report};

use self::example::{Example, Position, Writer};
use self::search::coverage;
use crate::elaborator::Elaborator;
use crate::report::{closest, enumerate, with_nesting_advice};
use crate::typed::{Pat, PatKind, Rule, Variable};
use crate::types::Node;

/// What a match belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Construct {
    Case,
    Fn,
    Handle,
    Function(Symbol),
}

/// The most missing cases that a warning lists.
const EXAMPLES: usize = 4;

fn span_of(pats: &[Pat]) -> Span {
    pats[0].span.to(pats[pats.len() - 1].span)
}

/// Whether it is plain at a glance that a pattern cannot fail.
fn is_irrefutable(pat: &Pat) -> bool {
    matches!(pat.kind, PatKind::Wild | PatKind::Variable(..) | PatKind::Record(_) | PatKind::Ref(_))
        && pat.children().all(is_irrefutable)
}

impl Elaborator<'_> {
    pub fn check_rules(&mut self, rules: &[Rule], construct: Construct, span: Span) {
        let is_trivial = rules.len() == 1 && rules[0].pats.iter().all(is_irrefutable);
        if is_trivial || !self.is_scrutinized() || self.is_untyped() {
            return;
        }
        let rows: Vec<&[Pat]> = rules.iter().map(|rule| &rule.pats[..]).collect();
        let Some(coverage) = coverage(self, &rows) else { return };
        let annotations = self.place.annotations;
        let (on_missing, on_redundant) = match construct {
            Construct::Handle => (annotations.nonexhaustive_raise, annotations.redundant_raise),
            _ => (annotations.nonexhaustive_match, annotations.redundant_match),
        };
        let unreached: Vec<usize> = (0..rows.len()).filter(|&it| !coverage.reached[it]).collect();
        if on_redundant != Report::Ignore
            && !self.warn_of_false_constructor(&rows, &unreached)
            && !unreached.is_empty()
        {
            let mut warning = redundant(&rows, &unreached, construct);
            if !matches!(construct, Construct::Function(_))
                && let Some(inner) = self.swallowing_match(rows[0][0].ty)
            {
                warning = with_nesting_advice(warning, inner);
            }
            self.report_as(on_redundant, warning);
        }
        if let Some(examples) = coverage.missing.filter(|_| on_missing != Report::Ignore) {
            let (subject, keyword) = match construct {
                Construct::Case => ("this `case`".to_owned(), "case"),
                Construct::Fn => ("this `fn`".to_owned(), "fn"),
                Construct::Handle => ("this handler".to_owned(), ""),
                Construct::Function(name) => (format!("`{name}`"), ""),
            };
            let span = if keyword.is_empty() { span } else { self.keyword_at(span, keyword) };
            let title = format!("{subject} does not cover every case");
            let label = format!("nothing matches {}", self.list_examples(&examples, construct));
            let mut warning = Diagnostic::warning("W0201", title, span).label(label);
            if construct != Construct::Handle {
                warning = warning.note("such a value raises the exception `Match`");
            }
            self.report_as(on_missing, warning);
        }
    }

    /// The keyword that a phrase starts with, after any parentheses.
    fn keyword_at(&self, phrase: Span, keyword: &str) -> Span {
        let start = phrase.start + self.sources.text(phrase).find(keyword).unwrap_or(0) as u32;
        Span { start, end: start + keyword.len() as u32 }
    }

    pub fn check_binding(&mut self, pat: &Pat) {
        let level = self.place.annotations.nonexhaustive_bind;
        if !is_irrefutable(pat)
            && self.is_scrutinized()
            && !self.is_untyped()
            && let Some(coverage) = coverage(self, &[std::slice::from_ref(pat)])
            && let Some(examples) = coverage.missing
        {
            let label =
                format!("it does not match {}", self.list_examples(&examples, Construct::Fn));
            let warning = Diagnostic::warning("W0203", "this pattern can fail", pat.span);
            let warning = warning.label(label).note("such a value raises the exception `Bind`");
            self.report_as(level, warning);
        }
    }

    fn list_examples(&self, columns: &[Example], construct: Construct) -> String {
        let (mut texts, mut choices) = (Vec::new(), 1);
        while texts.len() < choices.min(EXAMPLES) {
            let mut writer = Writer { from: self, choice: texts.len(), choices: None };
            let (mut words, position) = match construct {
                Construct::Function(name) => (vec![name.to_string()], Position::Argument),
                _ => (Vec::new(), Position::Free),
            };
            words.extend(columns.iter().rev().map(|example| writer.write(example, position)));
            texts.push(format!("`{}`", words.join(" ")));
            choices = writer.choices.unwrap_or(1);
        }
        if choices > EXAMPLES {
            texts.push(format!("{} more", choices - EXAMPLES));
        }
        enumerate(&texts, "or")
    }

    /// Warns of a variable that was probably meant to be a constructor. One that is not capitalized
    /// is suspect only if it makes later rules useless.
    fn warn_of_false_constructor(&mut self, rows: &[&[Pat]], unreached: &[usize]) -> bool {
        for (index, row) in rows.iter().enumerate() {
            let shadows = unreached.last().is_some_and(|&last| last > index);
            let mut candidates = Vec::new();
            let mut collect = |pat: &Pat| {
                if let PatKind::Variable(variable, None) = pat.kind {
                    candidates.push(variable);
                }
            };
            row.iter().for_each(|pat| pat.walk(&mut collect));
            for variable in candidates {
                let (name, span) = (self.variables[variable].name, self.variables[variable].span);
                if (shadows || name.as_str().starts_with(char::is_uppercase))
                    && let Some(help) = self.intended_constructor(variable)
                {
                    let title = format!("`{name}` is a new variable here, not a constructor");
                    let mut warning =
                        Diagnostic::warning("W0206", title, span).label("so it matches anything");
                    for &later in unreached.iter().filter(|&&it| it > index).take(EXAMPLES) {
                        warning = warning.secondary(span_of(rows[later]), "this is never reached");
                    }
                    self.report(warning.help(help));
                    return shadows;
                }
            }
        }
        false
    }

    fn intended_constructor(&mut self, variable: Variable) -> Option<String> {
        let (name, ty) = (self.variables[variable].name, self.variables[variable].scheme.ty);
        let Node::App(tyname, _) = self.types.reveal(ty) else { return None };
        let data = &self.types[tyname];
        let names: Vec<Symbol> = match data.meaning.constructors() {
            Some(constructors) => {
                let all = constructors.iter().map(|&it| &self.constructors[it]);
                all.filter(|it| it.arg.is_none()).map(|it| it.name).collect()
            }
            _ if tyname == self.builtins.exn_name && name.as_str().len() > 2 => {
                let all = self.constructors.values().filter(|it| it.owner == tyname);
                all.map(|it| it.name).filter(|&it| self.is_constructor(it)).collect()
            }
            _ => return None,
        };
        if names.contains(&name) {
            return Some(format!("the constructor is not in scope; write `{}{name}`", data.home));
        }
        Some(format!("did you mean the constructor `{}`?", closest(name, names)?))
    }
}

fn redundant(rows: &[&[Pat]], unreached: &[usize], construct: Construct) -> Diagnostic {
    let noun = if matches!(construct, Construct::Function(_)) { "clause" } else { "rule" };
    let title = format!("this {noun} is never used");
    let mut warning = Diagnostic::warning("W0202", title, span_of(rows[unreached[0]]));
    warning = match rows[..unreached[0]].iter().find(|row| row.iter().all(is_irrefutable)) {
        Some(row) => {
            warning.label("nothing gets here").secondary(span_of(row), "this matches anything")
        }
        None => warning.label(format!("the {noun}s before it match all that it does")),
    };
    for &other in unreached[1..].iter().take(EXAMPLES) {
        warning = warning.secondary(span_of(rows[other]), "nor is this one used");
    }
    warning
}
