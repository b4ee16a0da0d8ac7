//! The report as JSON. `docs/explain.md` describes every field; a release may add some.

use korma_syntax::Span;
use serde_json::{Value, json};

use super::model::{Call, Closure, ClosureKind, Function, FunctionId, FunctionKind, Instance};
use super::model::{LibraryClosure, Miss, MissKind, Report, Specialization, Target};
use super::selection::Selection;

/// It changes only if a field goes, or changes its meaning.
const VERSION: u32 = 1;

pub fn document(report: &Report, selection: &Selection) -> String {
    let writer = Writer(report);
    let library = |LibraryClosure { name, bytes, repeated }: &LibraryClosure| json!({ "name": name, "bytes": bytes, "repeated": repeated });
    let document = json!({
        "version": VERSION,
        "files": report.files().map(|file| file.name.as_str()).collect::<Value>(),
        "functions": all(&selection.functions, |&(id, function)| writer.function(id, function)),
        "calls": all(&selection.calls, |call| writer.call(call)),
        "libraryClosures": all(&report.library, library),
    });
    format!("{document}\n")
}

fn all<T>(items: &[T], write: impl Fn(&T) -> Value) -> Value {
    items.iter().map(write).collect()
}

struct Writer<'a>(&'a Report);

impl Writer<'_> {
    fn place(&self, span: impl Into<Option<Span>>) -> Value {
        span.into().and_then(|span| self.0.sources.place_json(span)).into()
    }

    fn function(&self, id: FunctionId, function: &Function) -> Value {
        json!({
            "id": id,
            "name": function.name,
            "kind": match function.kind {
                FunctionKind::Named => "named",
                FunctionKind::Anonymous => "anonymous",
                FunctionKind::Derived => "derived",
            },
            "place": self.place(function.span),
            "parent": function.parent,
            "arityBefore": function.arity,
            "arityAfter": function.final_arity(),
            "fate": function.fate.word(),
            "instances": all(&function.instances, instance),
            "inlinedAt": all(&function.inlined_at, |&call| self.place(call)),
            "clones": all(&function.clones, |clone| self.specialization(clone)),
            "specializes": all(&function.specializes, |target| self.target(target)),
            "closures": all(&function.closures, |closure| self.closure(closure)),
            "missed": all(&function.missed, |miss| self.miss(miss)),
        })
    }

    fn specialization(&self, clone: &Specialization) -> Value {
        let binding =
            |(name, target): &(_, _)| json!({ "parameter": name, "target": self.target(target) });
        json!({ "call": self.place(clone.call), "bindings": all(&clone.bindings, binding) })
    }

    fn target(&self, target: &Target) -> Value {
        json!({ "name": target.name, "place": self.place(target.span), "function": target.function })
    }

    fn closure(&self, closure: &Closure) -> Value {
        json!({
            "kind": match closure.kind {
                ClosureKind::Value => "value",
                ClosureKind::Partial => "partial",
                ClosureKind::Environment => "environment",
            },
            "place": self.place(closure.span),
            "captures": closure.captures.names,
            "libraryCaptures": closure.captures.of_library,
            "bytes": closure.bytes,
            "repeated": closure.repeated,
        })
    }

    fn call(&self, call: &Call) -> Value {
        json!({
            "place": self.place(call.span),
            "within": call.within,
            "inLibrary": call.in_library,
            "dispatch": call.dispatch.word(),
            "targets": all(&call.targets, |target| self.target(target)),
            "missed": all(&call.missed, |miss| self.miss(miss)),
        })
    }

    fn miss(&self, miss: &Miss) -> Value {
        json!({
            "kind": match miss.kind {
                MissKind::StaysCurried => "staysCurried",
                MissKind::NotSpecialized => "notSpecialized",
                MissKind::Allocated => "allocated",
            },
            "message": self.0.miss_fact(miss).text,
            "cause": self.place(miss.cause),
        })
    }
}

fn instance(instance: &Instance) -> Value {
    json!({
        "type": instance.ty,
        "arity": instance.arity,
        "partial": instance.is_rest,
        "lifted": instance.lifted.names,
        "fate": instance.fate.word(),
        "callsItself": instance.calls_itself,
    })
}
