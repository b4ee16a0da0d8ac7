//! Why an optimization was missed, from what the pass that missed it wrote down.

use korma_core::Span;
use korma_core::journal::{ClassNumber, Grounding, Lambda, Obstacle, Passage, Staged, Through};
use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{Class, Evidence};
use super::model::{Miss, MissKind};
use super::words::count;

pub struct Reasons<'a> {
    evidence: &'a Evidence<'a>,
    /// The class of each function that uncurrying has left curried.
    curried: FxHashMap<Span, ClassNumber>,
    groundings: FxHashMap<ClassNumber, Vec<Grounding>>,
    staged: FxHashMap<Span, Vec<Staged>>,
    over_budget: FxHashSet<Span>,
    varying: FxHashMap<Span, Span>,
    /// The passage that best explains each class.
    meetings: FxHashMap<ClassNumber, Option<Passage>>,
}

impl<'a> Reasons<'a> {
    pub fn new(evidence: &'a Evidence<'a>) -> Reasons<'a> {
        let (journal, mut groundings) = (evidence.journal, FxHashMap::<_, Vec<_>>::default());
        journal.groundings.iter().for_each(|it| groundings.entry(it.class).or_default().push(*it));
        let owner = |lambda: Span| evidence.function_at(lambda);
        let mut staged = FxHashMap::<_, Vec<_>>::default();
        journal
            .staged
            .iter()
            .for_each(|it| staged.entry(owner(it.function)).or_default().push(*it));
        Reasons {
            evidence,
            curried: journal.curried.iter().rev().map(|&(it, class)| (owner(it), class)).collect(),
            groundings,
            staged,
            over_budget: journal.over_budget.iter().map(|&var| evidence.lambda_of(var)).collect(),
            varying: journal
                .varying
                .iter()
                .map(|&(var, at)| (evidence.lambda_of(var), at))
                .collect(),
            meetings: FxHashMap::default(),
        }
    }

    fn miss(&self, kind: MissKind, reason: impl Into<String>, cause: Span) -> Miss {
        let cause = self.evidence.is_own(cause).then(|| self.evidence.first_line(cause));
        Miss { kind, reason: reason.into(), cause }
    }

    /// The application that has made `lambda` of `function`, if that is known.
    pub fn applied_in_part(&self, function: Span, lambda: &Lambda) -> Option<Miss> {
        let place = self.evidence.made_at(lambda);
        let mention = self.evidence.source.mentions.get(&place)?;
        let is_it = mention.function.is_none_or(|known| known.span == function);
        (is_it && mention.arguments > 0)
            .then(|| self.miss(MissKind::StaysCurried, applied(mention.arguments), place))
    }

    /// Why uncurrying has left `function` alone, or else where it is applied in part.
    pub fn curried(&self, function: Span) -> Miss {
        let evidence = self.evidence;
        let miss = |reason: String, cause| self.miss(MissKind::StaysCurried, reason, cause);
        let is_another = |call: Span| {
            let known = evidence.source.mentions.get(&call).and_then(|mention| mention.function);
            known.is_some_and(|known| known.span != function)
        };
        let groundings = self.curried.get(&function).and_then(|class| self.groundings.get(class));
        let best = groundings.into_iter().flatten().min_by_key(|it| {
            (it.arguments.is_none(), is_another(it.span), !evidence.is_own(it.span), it.span)
        });
        let Some(&Grounding { span, arguments, .. }) = best else {
            return self.first_partial_use(function);
        };
        match (arguments, self.library_at(span)) {
            (Some(arguments), Some(name)) => {
                miss(format!("{} by the library's `{name}`", applied(arguments)), span)
            }
            (Some(arguments), None) if is_another(span) => {
                miss(format!("it meets a function that is {}", applied(arguments)), span)
            }
            (Some(arguments), None) => miss(applied(arguments), span),
            (None, _) => {
                let other = evidence.function_at(span);
                let (what, cause) = match self.obstacles(other).next_back() {
                    Some(staged) => (between_arguments(staged.obstacle), staged.place),
                    None => ("takes fewer arguments at once", span),
                };
                miss(format!("it meets `{}`, which {what}", evidence.name(other)), cause)
            }
        }
    }

    /// Where `function` gets fewer arguments than it has: in the source, or else once inlined.
    fn first_partial_use(&self, function: Span) -> Miss {
        let (evidence, source) = (self.evidence, self.evidence.source);
        let written = || {
            let at = *source.partials.get(&function)?.first()?;
            Some((applied(source.mentions.get(&at)?.arguments), at))
        };
        let inlined = || {
            let mut copies = evidence.journal.inlined.iter().filter(|it| it.function == function);
            let at = copies.find_map(|inlined| inlined.call)?;
            let by = self.library_at(at).map(|name| format!(" by the library's `{name}`"));
            Some((format!("applied to its first argument{}", by.unwrap_or_default()), at))
        };
        let passed =
            || ("used as a value".into(), *source.passed.get(&function).unwrap_or(&function));
        let (reason, cause) = written().or_else(inlined).unwrap_or_else(passed);
        self.miss(MissKind::StaysCurried, reason, cause)
    }

    /// The function of the Basis Library whose code is at `span`, or has been inlined there.
    fn library_at(&self, span: Span) -> Option<&str> {
        let around = || Some(self.evidence.source.library_value(span)?.1.as_str());
        self.evidence.library_name(span).or_else(around)
    }

    fn obstacles(&self, function: Span) -> impl DoubleEndedIterator<Item = &Staged> {
        self.staged.get(&function).into_iter().flatten()
    }

    /// Whether `staged` lies among the parameters of `function`, rather than in its body.
    fn is_in_params(&self, function: Span, staged: &Staged) -> bool {
        let written = self.evidence.source.functions.get(&function);
        let last = written.and_then(|written| written.params.last());
        function.contains(staged.place) && last.is_some_and(|last| staged.place.end <= last.start)
    }

    /// Why the curried parameters of `function` are not joined even for its complete calls.
    pub fn kept_apart(&self, function: Span) -> Option<Miss> {
        let staged = self.obstacles(function).rfind(|it| self.is_in_params(function, it))?;
        let reason = format!("it {}", between_arguments(staged.obstacle));
        Some(self.miss(MissKind::StaysCurried, reason, staged.place))
    }

    /// Why `function` has not become part of the one that returns it.
    pub fn staged(&self, function: Span) -> Option<Miss> {
        let maker = self.evidence.source.functions.get(&function)?.returned_by?;
        let staged = self.obstacles(maker).rfind(|it| !self.is_in_params(maker, it))?;
        let (name, what) = (self.evidence.name(maker), between_arguments(staged.obstacle));
        let reason = format!("`{name}`, which returns it, {what}");
        Some(self.miss(MissKind::StaysCurried, reason, staged.place))
    }

    /// Why the closure of `lambda` is on the heap.
    pub fn allocated(&mut self, lambda: &Lambda) -> Miss {
        let evidence = self.evidence;
        let Some(class) = lambda.class else {
            let variables = count(lambda.captured.len(), "variable");
            let reason =
                format!("it needs {variables} from around it, too many to pass one by one");
            return self.miss(MissKind::Allocated, reason, Span::NONE);
        };
        let (con, members) = (evidence.cons[&lambda.exp], &evidence.classes[&class].members);
        let what = if members.iter().any(|member| member.1 != con) {
            "it must be told apart from other closures".into()
        } else {
            match evidence.recorder.constructors.widths.get(&con) {
                Some(&width) if width > korma_ssa::MAX_LEAVES => {
                    format!("it holds {width} values, too many to pass one by one")
                }
                _ => "it can hold a closure of its own kind".into(),
            }
        };
        match self.meeting(class).map(|best| self.nearest_like(best, lambda)) {
            Some(passage) => {
                let reason = format!("{what}, and is {}", self.passage(passage));
                self.miss(MissKind::Allocated, reason, passage.span)
            }
            None => self.miss(MissKind::Allocated, what, Span::NONE),
        }
    }

    /// Why the `call` of a function of `class` has not been given a function of its own.
    pub fn choice(&mut self, call: Span, class: ClassNumber) -> Vec<Miss> {
        let (evidence, meeting) = (self.evidence, self.meeting(class));
        let passages = evidence.classes[&class].passages.iter();
        let takers = passages.filter_map(|passage| match passage.through {
            Through::Operand(Some(callee)) if evidence.recorder.lambdas.contains_key(&callee) => {
                Some(evidence.lambda_of(callee))
            }
            _ => None,
        });
        let own = takers.clone().filter(|it| it.contains(call)).find_map(|it| self.uncloned(it));
        let met = meeting.map(|it| self.miss(MissKind::NotSpecialized, self.passage(it), it.span));
        if meeting.is_some_and(|passage| !matches!(passage.through, Through::Operand(_))) {
            return own.into_iter().chain(met).collect();
        }
        // Functions that are only passed would be told apart, if all that take them had clones.
        let other = || takers.filter(|&it| evidence.is_own(it)).find_map(|it| self.uncloned(it));
        let unknown =
            || self.miss(MissKind::NotSpecialized, "several functions reach it", Span::NONE);
        vec![own.or_else(other).or(met).unwrap_or_else(unknown)]
    }

    /// Why the function at `span` has no clone that knows its operand, if it has none.
    fn uncloned(&self, span: Span) -> Option<Miss> {
        let library = self.evidence.library_name(span);
        let name = library.map_or_else(|| self.evidence.target(span).name, String::from);
        let (reason, cause) = if !self.evidence.recorder.passes.contains(&"specialize") {
            (format!("this build makes no clones of `{name}`"), Span::NONE)
        } else if self.over_budget.contains(&span) {
            let mark = self.evidence.source.functions.get(&span).and_then(|written| written.name);
            (
                format!("over budget: the program would grow too much by clones of `{name}`"),
                mark.map_or(span, |it| it.1),
            )
        } else {
            let part = if library.is_some() { "a loop in the library's " } else { "" };
            (format!("{part}`{name}` passes itself another function"), *self.varying.get(&span)?)
        };
        Some(self.miss(MissKind::NotSpecialized, reason, cause))
    }

    fn meeting(&mut self, class: ClassNumber) -> Option<Passage> {
        let evidence = self.evidence;
        *self.meetings.entry(class).or_insert_with(|| meeting(evidence, &evidence.classes[&class]))
    }

    /// The passage of the same kind as `best` in which `lambda` is made, or else `best`.
    fn nearest_like(&self, best: Passage, lambda: &Lambda) -> Passage {
        let places = [lambda.span, self.evidence.made_at(lambda)];
        let around = self.evidence.classes[&best.class].passages.iter().filter(|passage| {
            (passage.through, passage.is_indirect) == (best.through, best.is_indirect)
                && places.iter().any(|&it| passage.span.contains(it))
        });
        around.min_by_key(|passage| passage.span.end - passage.span.start).copied().unwrap_or(best)
    }

    fn passage(&self, passage: Passage) -> String {
        let evidence = self.evidence;
        let what = match passage.through {
            Through::Assignment | Through::NewRef => "stored in the ref".into(),
            Through::Array => "stored in the array".into(),
            Through::List => "stored in the list".into(),
            Through::Constructor(con) => format!("stored in `{}`", evidence.core[con].name),
            Through::Branches => "chosen by the branches".into(),
            Through::Operand(Some(var)) if evidence.recorder.lambdas.contains_key(&var) => {
                let callee = evidence.lambda_of(var);
                match evidence.library_name(callee) {
                    // A function inside inlined library code, which the user has never heard of.
                    Some(_) if callee == passage.span => "passed on".into(),
                    Some(name) => format!("passed to `{name}`"),
                    None => format!("passed to `{}`", evidence.target(callee).name),
                }
            }
            Through::Operand(_) => "passed to a function value".into(),
        };
        let origin = if passage.is_indirect { "returned by a function that is " } else { "" };
        let link = if passage.through == Through::Branches { "of" } else { "by" };
        match self.library_at(passage.span) {
            Some(name) => format!("{origin}{what} {link} `{name}`"),
            None => format!("{origin}{what}"),
        }
    }
}

fn applied(arguments: usize) -> String {
    match arguments {
        1 => "applied to one argument".into(),
        _ => format!("applied to {arguments} arguments"),
    }
}

/// What a function does that parts one of its arguments from the next.
fn between_arguments(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::Work => "does work before its next argument",
        Obstacle::Choice => "branches or selects before its next argument",
        Obstacle::Release => "must not keep alive the value that it ignores",
    }
}

/// The passage that best explains why the functions of `class` meet. Of the user's own, that is
/// an assignment; or else the smallest expression in which they are all made; or else one of the
/// surest kind.
fn meeting(evidence: &Evidence, class: &Class) -> Option<Passage> {
    let made: Vec<Span> = class.members.iter().map(|member| evidence.made_at(member.0)).collect();
    let all = Span {
        start: made.iter().map(|span| span.start).min()?,
        end: made.iter().map(|span| span.end).max()?,
    };
    class.passages.iter().copied().min_by_key(|&Passage { span, through, is_indirect, .. }| {
        let is_passed = matches!(through, Through::Operand(_));
        let gathers = made.len() > 1 && !is_passed && span.contains(all);
        let size = span.end - span.start;
        (
            !evidence.is_own(span),
            is_indirect,
            through != Through::Assignment,
            !gathers,
            if gathers { size } else { 0 },
            through,
            // What a function stores says more than what an array starts with.
            evidence.within(span).is_none(),
            size,
            span,
        )
    })
}
