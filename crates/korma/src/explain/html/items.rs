//! What the page has marks for: the functions, and after them the calls.

use korma_syntax::{SourceFile, Span};
use serde_json::{Value, json};

use super::lines::width;
use crate::explain::model::{Call, Fact, Function, FunctionKind, Report};

struct Items<'a> {
    report: &'a Report,
    files: Vec<&'a SourceFile>,
}

pub fn items(report: &Report) -> Vec<Value> {
    let items = Items { report, files: report.files().collect() };
    let functions = report.functions.iter().map(|function| items.function(function));
    functions.chain(report.calls.iter().map(|call| items.call(call))).collect()
}

impl Items<'_> {
    fn function(&self, function: &Function) -> Value {
        json!({
            "kind": if function.kind == FunctionKind::Derived { "expression" } else { "function" },
            "name": function.name,
            "fate": function.fate.word(),
            "isCostly": function.is_costly(),
            "isRepeated": function.is_repeated(),
            "mark": self.mark(function.mark),
            "extent": self.extent(function.span),
            "parent": function.parent,
            "facts": self.facts(self.report.function_facts(function)),
            "targets": [],
        })
    }

    fn call(&self, call: &Call) -> Value {
        let targets = call.targets.iter().map(|target| {
            let place = target.span.and_then(|span| self.place(span));
            json!({ "name": target.name, "item": target.function, "place": place })
        });
        json!({
            "kind": "call",
            "name": self.report.sources.text(call.mark).lines().next().unwrap_or_default(),
            "fate": call.dispatch.word(),
            "isCostly": call.is_costly(),
            "isRepeated": false,
            "mark": self.mark(call.mark),
            "extent": self.extent(call.span),
            "parent": call.within,
            "facts": self.facts(self.report.call_facts(call)),
            "targets": targets.collect::<Vec<_>>(),
        })
    }

    fn facts(&self, facts: Vec<Fact>) -> Vec<Value> {
        let fact = |Fact { text, place, is_cost }| json!({ "text": text, "isCost": is_cost, "place": place.and_then(|span| self.place(span)) });
        facts.into_iter().map(fact).collect()
    }

    /// The file and the line where a span starts, both from 0.
    fn place(&self, span: Span) -> Option<[usize; 2]> {
        let start = self.report.sources.file(span)?.start;
        let index = self.files.binary_search_by_key(&start, |file| file.start).ok()?;
        Some([index, self.files[index].line_of((span.start - start) as usize).0 - 1])
    }

    /// The first line of a span, and its last.
    fn extent(&self, span: Span) -> Option<[usize; 2]> {
        Some([self.place(span)?[1], self.place(Span { start: span.end, ..span })?[1]])
    }

    /// A place, with the columns that the span covers on its first line.
    fn mark(&self, span: Span) -> Option<[usize; 4]> {
        let [index, line] = self.place(span)?;
        let (file, range) = (self.files[index], self.files[index].range(span));
        let from = width(&file.text[file.line_of(range.start).1..range.start]);
        Some([index, line, from, from + file.text[range].lines().next().map_or(0, width)])
    }
}
