//! The report as text, in the manner of korma's error messages.

use indexmap::IndexMap;
use korma_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::evidence::distinct;
use super::model::{Call, Closure, Fact, Function, FunctionId, FunctionKind, Miss, Report};
use super::selection::Selection;
use super::words::{count, list};

/// More costs than this are only counted.
const MOST_SHOWN: usize = 20;
/// One cost shows no more closures than this, reasons of a kind, or calls.
const MOST_ALIKE: usize = 3;

struct Entry {
    label: &'static str,
    message: Diagnostic,
}

/// The summary, and then what still costs something: first the closures that are made repeatedly.
pub fn costs(report: &Report, colour: bool) -> String {
    let mut closures: IndexMap<_, Vec<&Function>> = IndexMap::new();
    for function in report.functions.iter().filter(|function| function.is_costly()) {
        closures.entry((function.is_repeated(), likeness(function))).or_default().push(function);
    }
    // An entry tells only of its first function, which is a poor bargain for a pair.
    let groups =
        closures.values().flat_map(|all| all.chunks(if all.len() > 2 { all.len() } else { 1 }));
    let (repeated, once): (Vec<_>, Vec<_>) = groups.partition(|alike| alike[0].is_repeated());
    let mut choices: IndexMap<_, Vec<&Call>> = IndexMap::new();
    for call in report.calls.iter().filter(|call| call.is_costly()) {
        let library = call.in_library.then(|| report.sources.text(call.mark));
        choices.entry((&call.targets, &call.missed, library)).or_default().push(call);
    }
    let choices: Vec<Vec<&Call>> = choices.into_values().collect();
    let hidden = (repeated.len() + choices.len() + once.len()).saturating_sub(MOST_SHOWN);
    // However many closures there are, some of the choices are seen.
    let room = MOST_SHOWN - choices.len().min(MOST_SHOWN / 2);
    let repeated = sample(report, repeated, room, |alike| alike[0].mark);
    let choices = sample(report, choices, MOST_SHOWN - repeated.len(), |alike| alike[0].mark);
    let once = sample(report, once, MOST_SHOWN - repeated.len() - choices.len(), |it| it[0].mark);
    let entries = (repeated.iter().map(|alike| allocations(report, alike)))
        .chain(choices.iter().map(|alike| choice(report, alike)))
        .chain(once.iter().map(|alike| allocations(report, alike)));

    let mut paragraphs = vec![report.summary().join("\n") + "\n"];
    paragraphs.extend(entries.map(|entry| entry.render(report, colour)));
    if hidden > 0 {
        paragraphs.push(format!(
            "and {hidden} more: `--function NAME` shows one function, `--html OUT` or `--json` all\n"
        ));
    }
    paragraphs.join("\n")
}

/// What the functions of one entry have in common.
#[derive(PartialEq, Eq, Hash)]
enum Likeness<'a> {
    Reasons(&'a [Miss]),
    /// Anonymous functions inside one other, whose reasons differ only in names, numbers and places,
    /// as do those of the thunks in a generated parser.
    Siblings(FunctionId, Vec<String>),
}

fn likeness(function: &Function) -> Likeness<'_> {
    let without_names = |miss: &Miss| {
        let words = miss.reason.split('`').step_by(2).flat_map(str::chars);
        words.filter(|c| !c.is_ascii_digit()).collect()
    };
    match function.parent.filter(|_| function.kind == FunctionKind::Anonymous) {
        Some(parent) => {
            let mut reasons = function.missed.iter().map(without_names).collect();
            distinct(&mut reasons);
            Likeness::Siblings(parent, reasons)
        }
        None => Likeness::Reasons(&function.missed),
    }
}

/// At most `room` of `items`, in their order. The files take turns, so that one generated parser
/// does not crowd out the rest.
fn sample<T>(report: &Report, items: Vec<T>, room: usize, place: impl Fn(&T) -> Span) -> Vec<T> {
    let (mut turns, mut ranked) = (FxHashMap::default(), Vec::new());
    for item in items {
        let file = report.sources.file(place(&item)).map(|file| file.start);
        ranked.push((*turns.entry(file).and_modify(|turn| *turn += 1).or_insert(0), item));
    }
    ranked.sort_by_key(|entry| entry.0);
    let mut kept: Vec<T> = ranked.into_iter().take(room).map(|entry| entry.1).collect();
    kept.sort_by_key(|item| place(item).start);
    kept
}

/// All that is known of the functions and calls that `name` has selected, in the order of the source.
pub fn details(report: &Report, name: &str, selection: &Selection, colour: bool) -> String {
    let functions = selection.functions.iter().map(|&(id, _)| function(report, id));
    let mut entries: Vec<Entry> =
        functions.chain(selection.calls.iter().map(|it| call(report, it))).collect();
    if entries.is_empty() {
        return format!(
            "the text of `{name}` has no function, no closure and no call of a function value\n"
        );
    }
    entries.sort_by_key(|entry| entry.message.primary.span.start);
    entries.iter().map(|entry| entry.render(report, colour)).collect::<Vec<_>>().join("\n")
}

fn function(report: &Report, id: FunctionId) -> Entry {
    let function = &report.functions[id];
    let facts = report.function_facts(function);
    let title = format!("`{}`: {}", function.name, facts[0].text);
    let mut entry = Entry::new("function", title, function.mark, &facts[1..], &function.missed);
    let is_reached = |call: &&Call| call.targets.iter().any(|target| target.function == Some(id));
    let choices = report.calls.iter().filter(|call| call.is_costly()).filter(is_reached);
    entry.note_places(report, "among the choices at", choices.map(|call| call.mark));
    entry
}

/// One entry for functions that allocate for like reasons. It tells of the first.
fn allocations(report: &Report, alike: &[&Function]) -> Entry {
    let function = alike[0];
    let sizes = || function.allocations().map(|closure| closure.bytes);
    let size = match (sizes().min().unwrap_or(0), sizes().max().unwrap_or(0)) {
        (least, most) if least < most => format!("{least} to {most} bytes"),
        (bytes, _) => count(bytes as usize, "byte"),
    };
    let mut closures: Vec<&Closure> = function.allocations().collect();
    closures.sort_by_key(|closure| std::cmp::Reverse((closure.repeated, closure.bytes)));
    let missed = first_of_each_kind(&function.missed);
    let shown = closures.iter().take(MOST_ALIKE).map(|closure| report.closure_fact(closure));
    let facts: Vec<Fact> = shown.chain(missed.iter().map(|miss| report.miss_fact(miss))).collect();
    let title = match closures.len() {
        ..=MOST_ALIKE => format!("`{}` allocates {size}", function.name),
        forms => format!("`{}` allocates {size}, in {forms} forms", function.name),
    };
    let title = match alike.len() - 1 {
        0 => title,
        others => format!("{title}, with {} like it", count(others, "more function")),
    };
    let entry = Entry::new("closure", title, function.mark, &facts, &missed);
    entry.show_others(report, "allocates likewise", &Vec::from_iter(alike.iter().map(|it| it.mark)))
}

fn first_of_each_kind(missed: &[Miss]) -> Vec<Miss> {
    let kinds = missed.chunk_by(|one, other| one.kind == other.kind);
    kinds.flat_map(|alike| alike.iter().take(MOST_ALIKE)).cloned().collect()
}

fn call(report: &Report, call: &Call) -> Entry {
    let facts = report.call_facts(call);
    match call.is_costly() {
        true => {
            Entry::new("choice", choice_title(report, &[call]), call.mark, &facts, &call.missed)
        }
        false => Entry::new("call", facts[0].text.clone(), call.mark, &facts[1..], &call.missed),
    }
}

/// One entry for calls that have the same functions, for the same reasons.
fn choice(report: &Report, alike: &[&Call]) -> Entry {
    let (first, missed) = (alike[0], first_of_each_kind(&alike[0].missed));
    let facts = &report.call_facts(first)[..=missed.len()];
    let entry = Entry::new("choice", choice_title(report, alike), first.mark, facts, &missed);
    entry.show_others(report, "the same choice", &Vec::from_iter(alike.iter().map(|it| it.mark)))
}

fn choice_title(report: &Report, alike: &[&Call]) -> String {
    match (alike.len(), alike[0].in_library.then(|| report.sources.text(alike[0].mark))) {
        (1, None) => "this call finds its function at run time".into(),
        (number, None) => format!("{number} calls find their function at run time"),
        (_, Some(name)) => {
            format!("a call inside the library's `{name}` finds its function at run time")
        }
    }
}

impl Entry {
    fn new(
        label: &'static str,
        title: String,
        mark: Span,
        facts: &[Fact],
        missed: &[Miss],
    ) -> Entry {
        let mut message = Diagnostic::warning("", title, mark);
        message.notes = facts.iter().map(|fact| fact.text.clone()).collect();
        message.notes.dedup();
        let mut causes: Vec<_> =
            missed.iter().filter_map(|it| Some((it.cause?, it.kind))).collect();
        distinct(&mut causes);
        for (cause, kind) in causes {
            message = message.secondary(cause, format!("{} because of this", kind.phrase()));
        }
        Entry { label, message }
    }

    /// Marks a few of the `marks` after the first, and lists the rest.
    fn show_others(mut self, report: &Report, label: &str, marks: &[Span]) -> Entry {
        for &mark in marks.iter().take(MOST_ALIKE).skip(1) {
            self.message = self.message.secondary(mark, label);
        }
        self.note_places(report, "the others are at", marks.iter().skip(MOST_ALIKE).copied());
        self
    }

    /// Adds a note of `words` and the lines of `places`, if there are any.
    fn note_places(&mut self, report: &Report, words: &str, places: impl Iterator<Item = Span>) {
        let mut lines: Vec<String> = places.map(|place| report.line(place)).collect();
        lines.dedup();
        if !lines.is_empty() {
            self.message.notes.push(format!("{words} {}", list(lines)));
        }
    }

    fn render(&self, report: &Report, colour: bool) -> String {
        self.message.render_remark(self.label, &report.sources, colour)
    }
}
