//! The report in English, for the terminal and for the page.

use korma_syntax::Span;
use rustc_hash::FxHashSet;

use super::model::{Call, Closure, ClosureKind, Dispatch, Fact, Fate, Function, FunctionKind};
use super::model::{Instance, Miss, MissKind, Report, Specialization, Target, Variables};

/// A longer list is cut short.
const MOST_LISTED: usize = 6;

/// "1 call", "2 calls".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a", "a and b", "a, b and c".
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > MOST_LISTED {
        let rest = items.split_off(MOST_LISTED - 1).len();
        items.push(format!("{rest} more"));
    }
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

fn quoted(names: &[String]) -> String {
    list(names.iter().map(|name| format!("`{name}`")))
}

/// Nothing if there are none.
fn variables(Variables { names, of_library }: &Variables) -> Option<String> {
    let others =
        (*of_library > 0).then(|| format!("{} from library code", count(*of_library, "value")));
    Some(list(names.iter().map(|name| format!("`{name}`")).chain(others)))
        .filter(|it| !it.is_empty())
}

fn fact(text: impl Into<String>) -> Fact {
    Fact { text: text.into(), place: None, is_cost: false }
}

impl Fate {
    pub fn word(self) -> &'static str {
        match self {
            Fate::Removed => "removed",
            Fate::Inlined => "inlined",
            Fate::Compiled => "compiled",
            Fate::Loop => "loop",
        }
    }

    fn phrase(self) -> &'static str {
        match self {
            Fate::Removed => "removed, since nothing runs it",
            Fate::Inlined => "inlined",
            Fate::Compiled => "compiled as a function",
            Fate::Loop => "became a loop",
        }
    }
}

impl Dispatch {
    pub fn word(self) -> &'static str {
        match self {
            Dispatch::Removed => "removed",
            Dispatch::Direct => "direct",
            Dispatch::Choice => "choice",
        }
    }
}

impl MissKind {
    pub fn phrase(self) -> &'static str {
        match self {
            MissKind::StaysCurried => "stays curried",
            MissKind::NotSpecialized => "not specialized",
            MissKind::Allocated => "allocated",
        }
    }
}

impl Function {
    /// The closures that take something from the heap.
    pub fn allocations(&self) -> impl Iterator<Item = &Closure> {
        self.closures.iter().filter(|closure| closure.bytes > 0)
    }

    pub fn is_costly(&self) -> bool {
        self.allocations().next().is_some()
    }

    /// Whether it allocates in a loop or a recursion.
    pub fn is_repeated(&self) -> bool {
        self.allocations().any(|closure| closure.repeated)
    }

    /// The most arguments that an instance of the whole function takes in one call.
    pub fn final_arity(&self) -> Option<usize> {
        self.instances.iter().filter(|it| !it.is_rest).map(|instance| instance.arity).max()
    }
}

impl Call {
    pub fn is_costly(&self) -> bool {
        self.dispatch == Dispatch::Choice
    }
}

impl Report {
    /// `FILE:LINE`.
    pub fn line(&self, span: Span) -> String {
        self.sources.locate(span).map(|at| format!("{}:{}", at.file, at.line)).unwrap_or_default()
    }

    /// The figures of the whole program, a sentence for each kind.
    pub fn summary(&self) -> Vec<String> {
        let tally = |total: String, parts: &[(usize, &str)]| {
            let parts = parts.iter().filter(|part| part.0 > 0);
            let parts: Vec<String> = parts.map(|(n, words)| format!("{n} {words}")).collect();
            if parts.is_empty() { total } else { format!("{total}: {}", parts.join(", ")) }
        };
        let written = || self.functions.iter().filter(|f| f.kind != FunctionKind::Derived);
        let fates = |fate| written().filter(|function| function.fate == fate).count();
        let calls = |dispatch| self.calls.iter().filter(|call| call.dispatch == dispatch).count();
        let allocations = || self.functions.iter().flat_map(Function::allocations);
        let repeated = allocations().filter(|closure| closure.repeated).count();
        let closures = match allocations().count() {
            0 => "no closure is allocated by your code".into(),
            total => tally(
                format!("{} on the heap", count(total, "closure")),
                &[(repeated, "made repeatedly"), (total - repeated, "made outside any loop")],
            ),
        };
        let (loops, compiled) = (fates(Fate::Loop), fates(Fate::Compiled));
        let mut lines = vec![
            tally(
                count(written().count(), "function"),
                &[
                    (fates(Fate::Inlined), "inlined"),
                    (loops, if loops == 1 { "turned into a loop" } else { "turned into loops" }),
                    (
                        compiled,
                        if compiled == 1 {
                            "compiled as a function"
                        } else {
                            "compiled as functions"
                        },
                    ),
                    (fates(Fate::Removed), "removed"),
                ],
            ),
            tally(
                match self.calls.len() {
                    1 => "1 call of a function value".into(),
                    number => format!("{number} calls of function values"),
                },
                &[
                    (calls(Dispatch::Direct), "direct"),
                    (calls(Dispatch::Choice), "with a choice at run time"),
                    (calls(Dispatch::Removed), "removed"),
                ],
            ),
            closures,
        ];
        let mut makers: Vec<String> = self.library.iter().map(|made| made.name.clone()).collect();
        makers.dedup();
        if !makers.is_empty() {
            lines.push(format!("the Basis Library allocates closures in {}", quoted(&makers)));
        }
        lines
    }

    /// All that there is to say of `function`. The first is its fate, and the costs come last.
    pub fn function_facts(&self, function: &Function) -> Vec<Fact> {
        let mut facts = vec![fact(function.fate.phrase())];
        let mut instances: Vec<&Instance> = function.instances.iter().collect();
        instances.dedup();
        match instances[..] {
            _ if function.kind == FunctionKind::Derived => {}
            [] => facts.push(fact(format!("arity {} in the source", function.arity))),
            [only] => facts.push(fact(shape(function, only))),
            _ => facts.extend(instances.iter().map(|instance| {
                let (ty, fate) = (&instance.ty, instance.fate.phrase());
                fact(format!("at `{ty}`: {fate}; {}", shape(function, instance)))
            })),
        }
        if function.instances.len() > 1 {
            facts.insert(1, fact(format!("has {} copies", function.instances.len())));
        }
        if function.instances.iter().any(|it| it.calls_itself && !it.reenters) {
            facts.push(fact("has a call of itself that takes stack"));
        }
        if function.instances.iter().any(|instance| instance.reenters) {
            facts.push(fact("may reach itself through a call of a function value"));
        }
        if let Some(&first) = function.inlined_at.first() {
            let mut lines: Vec<String> =
                function.inlined_at.iter().map(|&s| self.line(s)).collect();
            lines.dedup();
            let also = if function.fate == Fate::Compiled { "also " } else { "" };
            let text = format!("{also}inlined at {}", list(lines));
            facts.push(Fact { place: Some(first), ..fact(text) });
        }
        facts.extend(function.clones.iter().map(|clone| self.clone_fact(clone)));
        if !function.specializes.is_empty() {
            let callers = list(function.specializes.iter().map(|target| self.target(target)));
            facts.push(fact(format!("called directly by a clone of {callers}")));
        }
        facts.extend(function.closures.iter().map(|closure| self.closure_fact(closure)));
        facts.extend(function.missed.iter().map(|miss| self.miss_fact(miss)));
        // Copies often have the same to say.
        let mut said = FxHashSet::default();
        facts.retain(|fact| said.insert(fact.text.clone()));
        facts
    }

    /// All that there is to say of `call`. The first is how it finds its function.
    pub fn call_facts(&self, call: &Call) -> Vec<Fact> {
        let targets = list(call.targets.iter().map(|target| self.target(target)));
        let text = match (call.dispatch, call.targets.len()) {
            (Dispatch::Removed, _) => "removed: no such call is left".into(),
            (Dispatch::Direct, 0) => "direct".into(),
            (Dispatch::Direct, 1) => format!("direct, to {targets}"),
            (Dispatch::Direct, _) => format!("direct in each copy, to {targets}"),
            (Dispatch::Choice, 1) => format!("a choice among several forms of {targets}"),
            (Dispatch::Choice, _) => format!("a choice among {targets}"),
        };
        let first = Fact { is_cost: call.is_costly(), ..fact(text) };
        [first].into_iter().chain(call.missed.iter().map(|miss| self.miss_fact(miss))).collect()
    }

    /// Its name, with its place unless it is the library's.
    pub fn target(&self, target: &Target) -> String {
        let place = target.span.map(|span| format!(" ({})", self.line(span))).unwrap_or_default();
        format!("`{}`{place}", target.name)
    }

    fn clone_fact(&self, clone: &Specialization) -> Fact {
        let binding = |(name, target): &(_, _)| format!("`{name}` is {}", self.target(target));
        let call = clone.call.map(|span| format!(" for {}", self.line(span))).unwrap_or_default();
        let text = format!("cloned{call}, where {}", list(clone.bindings.iter().map(binding)));
        Fact { place: clone.call, ..fact(text) }
    }

    pub fn closure_fact(&self, closure: &Closure) -> Fact {
        let what = match closure.kind {
            ClosureKind::Value => "closure",
            ClosureKind::Partial => "partial application",
            ClosureKind::Environment => "environment",
        };
        let holding = variables(&closure.captures).map(|all| format!(", holding {all}"));
        let holding = holding.unwrap_or_default();
        let text = match (closure.bytes, closure.repeated) {
            (0, _) => format!("its {what} takes nothing from the heap{holding}"),
            (bytes, true) => format!("its {what} takes {bytes} bytes each time{holding}"),
            (bytes, false) => format!("its {what} takes {bytes} bytes, outside any loop{holding}"),
        };
        Fact { text, place: Some(closure.span), is_cost: closure.bytes > 0 }
    }

    pub fn miss_fact(&self, miss: &Miss) -> Fact {
        let at = miss.cause.map(|span| format!(" at {}", self.line(span))).unwrap_or_default();
        let text = format!("{}: {}{at}", miss.kind.phrase(), miss.reason);
        Fact { text, place: miss.cause, is_cost: true }
    }
}

/// How `instance` is called.
fn shape(function: &Function, instance: &Instance) -> String {
    let arity = match (function.arity, instance.arity) {
        (before, after) if instance.is_rest => {
            format!("arity {before} in the source, {after} after partial application")
        }
        (1, 1) => "arity 1".into(),
        (before, after) if before == after => {
            format!("arity {before}, uncurried: it takes its arguments in one call")
        }
        (before, after) => format!("arity {before} in the source, {after} after optimization"),
    };
    match variables(&instance.lifted) {
        None => arity,
        Some(lifted) => format!("{arity}; lifted, with {lifted} passed in"),
    }
}
