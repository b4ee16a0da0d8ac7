//! What has become of each call of a function value.

use std::collections::BTreeMap;

use korma_core::journal::{ClassNumber, Through};
use korma_core::{Con, Span, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{Evidence, distinct, outermost_first};
use super::model::{Call, Dispatch, Miss, Target};
use super::reasons::Reasons;
use super::remains::Site;

/// What one copy of a call does.
#[derive(Clone)]
struct Outcome {
    dispatch: Dispatch,
    targets: Vec<Target>,
    missed: Vec<Miss>,
}

struct Describer<'a> {
    evidence: &'a Evidence<'a>,
    reasons: Reasons<'a>,
    calls: BTreeMap<Span, Call>,
    /// The closures of each class that the executable may make and call.
    live: FxHashMap<ClassNumber, (Vec<Con>, Vec<Target>)>,
}

pub fn describe(evidence: &Evidence) -> Vec<Call> {
    let written = evidence.source.calls.iter();
    let calls = written.map(|(&span, &operator)| (span, new_call(evidence, span, operator)));
    let mut describer = Describer {
        evidence,
        reasons: Reasons::new(evidence),
        calls: calls.collect(),
        live: FxHashMap::default(),
    };
    for inlined in &evidence.journal.inlined {
        for call in written_calls(evidence, inlined.call, inlined.operator) {
            describer.note(call, direct(vec![evidence.target(inlined.function)]));
        }
    }
    describer.sites();
    describer.absorbed();

    let mut calls: Vec<Call> = describer.calls.into_values().collect();
    calls.sort_by_key(|call| outermost_first(call.span));
    for call in &mut calls {
        distinct(&mut call.targets);
        distinct(&mut call.missed);
    }
    calls
}

/// The calls of the source that have become the one at `span`, whose operator is at `operator`.
fn written_calls(evidence: &Evidence, span: Option<Span>, operator: Option<Span>) -> Vec<Span> {
    let by_span = span.and_then(|span| evidence.source.applications.get(&span));
    let by_operator = operator.and_then(|operator| evidence.source.operators.get(&operator));
    by_span.into_iter().chain(by_operator.filter(|&it| Some(it) != by_span)).copied().collect()
}

/// The call `List.nth (fs, n) x`, given the place of `List.nth`. A library function that asks for no
/// function calls none, unless it has taken over the call of its result.
fn call_of_result(evidence: &Evidence, span: Span) -> Option<Span> {
    let mention = evidence.source.mentions.get(&span)?;
    let known = mention.function.filter(|known| !known.takes_function)?;
    let is_called = evidence.source.calls.contains_key(&mention.whole);
    (is_called && !evidence.is_own(known.span)).then_some(mention.whole)
}

fn new_call(evidence: &Evidence, span: Span, operator: Span) -> Call {
    Call {
        span,
        mark: evidence.first_line(operator),
        within: evidence.within(span),
        in_library: false,
        dispatch: Dispatch::Removed,
        targets: Vec::new(),
        missed: Vec::new(),
    }
}

fn direct(targets: Vec<Target>) -> Outcome {
    Outcome { dispatch: Dispatch::Direct, targets, missed: Vec::new() }
}

impl Describer<'_> {
    /// A call that the source does not show, such as one in library code, counts if it is a choice.
    fn note(&mut self, span: Span, outcome: Outcome) {
        let evidence = self.evidence;
        let written = evidence.source.applications.get(&span).copied();
        let span = written.or_else(|| call_of_result(evidence, span)).unwrap_or(span);
        if outcome.dispatch == Dispatch::Choice && evidence.is_own(span) {
            self.calls.entry(span).or_insert_with(|| {
                let mention = evidence.source.mentions.get(&span);
                let known = mention.and_then(|mention| mention.function);
                let in_library = known.is_some_and(|known| !evidence.is_own(known.span));
                let operator = mention.map_or(span, |mention| mention.operator);
                Call { in_library, ..new_call(evidence, span, operator) }
            });
        }
        if let Some(call) = self.calls.get_mut(&span) {
            call.dispatch = call.dispatch.max(outcome.dispatch);
            call.targets.extend(outcome.targets);
            call.missed.extend(outcome.missed);
        }
    }

    fn sites(&mut self) {
        let evidence = self.evidence;
        let classes: FxHashMap<Var, ClassNumber> =
            evidence.journal.applies.iter().map(|&(class, apply)| (apply, class)).collect();
        let (twins, mut seen) = (twins(evidence), FxHashSet::default());
        let sites = evidence.remains.sites.iter();
        for &site in sites.filter(|site| evidence.executable.code.contains_key(&site.callee)) {
            let class = classes.get(&site.callee).copied();
            let operator = if class.is_some() { site.first } else { Some(site.name) };
            if !seen.insert((site.span, operator, site.callee)) {
                continue;
            }
            let mut spans = written_calls(evidence, Some(site.span), operator);
            let outcome = match class {
                Some(class) => self.through_apply(site, class),
                None if spans.is_empty() => continue,
                None => direct(vec![evidence.target(evidence.lambda_of(site.callee))]),
            };
            if !evidence.source.applications.contains_key(&site.span) {
                spans.push(site.span);
            }
            spans.extend(twins.get(&site.span).into_iter().flatten());
            if let (Some(class), Dispatch::Choice) = (class, outcome.dispatch) {
                spans.extend(self.callers_of_library(site.span, class));
            }
            spans.into_iter().for_each(|span| self.note(span, outcome.clone()));
        }
    }

    /// The call of what a named function returns may have become part of the call of that function.
    fn absorbed(&mut self) {
        let evidence = self.evidence;
        let called = evidence.remains.sites.iter().map(|site| site.name);
        let inlined = evidence.journal.inlined.iter().filter_map(|inlined| inlined.operator);
        let operators: FxHashSet<Span> = called.chain(inlined).collect();
        for (&span, operator) in &evidence.source.calls {
            if operators.contains(operator) {
                self.note(span, direct(Vec::new()));
            }
        }
    }

    fn through_apply(&mut self, site: Site, class: ClassNumber) -> Outcome {
        let (evidence, executable) = (self.evidence, &self.evidence.executable);
        let (cons, targets) = self.live.entry(class).or_insert_with(|| {
            let unused = &evidence.recorder.constructors.unused;
            members(evidence, class, |con| {
                !unused.contains(&con) && executable.code.contains_key(&evidence.arms[&con])
            })
        });
        let is_hidden = !evidence.is_own(site.span);
        if cons.len() > 1 && (is_hidden || executable.chooses(site.span, site.callee, cons)) {
            let (targets, missed) = (targets.clone(), self.reasons.choice(site.span, class));
            return Outcome { dispatch: Dispatch::Choice, targets, missed };
        }
        let copies = executable.code[&site.callee].copies.iter().filter(|it| it.0 == site.span);
        let known: Option<Vec<Con>> = copies.map(|copy| copy.1).collect();
        let known = members(evidence, class, |con| known.iter().any(|cons| cons.contains(&con))).1;
        direct(if known.is_empty() { targets.clone() } else { known })
    }

    /// Where the user's code hands functions of `class` to the library function that has `call`.
    fn callers_of_library(&self, call: Span, class: ClassNumber) -> Vec<Span> {
        let evidence = self.evidence;
        let Some((function, _)) = evidence.source.library_value(call) else { return Vec::new() };
        let passages = evidence.classes[&class].passages.iter().filter(|passage| {
            let Through::Operand(Some(callee)) = passage.through else { return false };
            function.contains(evidence.lambda_of(callee))
        });
        passages.map(|passage| passage.span).collect()
    }
}

/// The closures of `class` that are `wanted`, and their functions.
fn members(
    evidence: &Evidence,
    class: ClassNumber,
    wanted: impl Fn(Con) -> bool,
) -> (Vec<Con>, Vec<Target>) {
    let members = evidence.classes[&class].members.iter().filter(|member| wanted(member.1));
    let (mut cons, mut owners): (Vec<Con>, Vec<Span>) =
        members.map(|&(lambda, con)| (con, evidence.owner(lambda))).unzip();
    distinct(&mut cons);
    distinct(&mut owners);
    (cons, owners.into_iter().map(|owner| evidence.target(owner)).collect())
}

/// Equal lambdas share the code of the first. For the call that is its body, those of the others.
fn twins(evidence: &Evidence) -> FxHashMap<Span, Vec<Span>> {
    let (mut firsts, mut twins) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
    for lambda in &evidence.journal.lambdas {
        let Some(&con) = evidence.cons.get(&lambda.exp) else { continue };
        let first = *firsts.entry(con).or_insert(lambda.body);
        if first != lambda.body && evidence.source.applications.contains_key(&lambda.body) {
            twins.entry(first).or_default().push(lambda.body);
        }
    }
    twins
}
