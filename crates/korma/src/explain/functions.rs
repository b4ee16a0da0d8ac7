//! What has become of each function of the source.

use korma_core::journal::Lambda;
use korma_core::{Span, TypeKind, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{Evidence, distinct};
use super::executable::Code;
use super::model::{Closure, ClosureKind, Fate, Function, FunctionId, FunctionKind};
use super::model::{Instance, LibraryClosure, Specialization};
use super::reasons::Reasons;

struct Describer<'a> {
    evidence: &'a Evidence<'a>,
    functions: Vec<Function>,
    /// The calls of each function of the first-order program.
    callers: FxHashMap<Var, Vec<Span>>,
    /// The apply functions that choose among several closures.
    choosers: FxHashSet<Var>,
}

pub fn describe(evidence: &Evidence) -> (Vec<Function>, Vec<LibraryClosure>) {
    let arms: FxHashSet<&Var> = evidence.arms.values().collect();
    let applies = evidence.journal.applies.iter().map(|it| it.1);
    let mut describer = Describer {
        evidence,
        functions: (0..evidence.listed.len()).map(|id| as_written(evidence, id)).collect(),
        callers: FxHashMap::default(),
        choosers: applies.filter(|apply| !arms.contains(apply)).collect(),
    };
    for site in &evidence.remains.sites {
        describer.callers.entry(site.callee).or_default().push(site.span);
    }
    describer.inlining();
    describer.instances();
    describer.clones();
    describer.closures();
    for function in &mut describer.functions {
        function.instances.sort();
        distinct(&mut function.inlined_at);
        function.inlined_at.dedup_by_key(|call| call.start);
        distinct(&mut function.clones);
        distinct(&mut function.specializes);
        distinct(&mut function.closures);
        distinct(&mut function.missed);
    }
    (describer.functions, library_closures(evidence))
}

fn as_written(evidence: &Evidence, id: FunctionId) -> Function {
    let span = evidence.listed[id];
    let written = evidence.source.functions.get(&span);
    let (kind, mark) = match written.map(|written| written.name) {
        Some(Some((_, name))) => (FunctionKind::Named, name),
        Some(None) => {
            let start = span.start + evidence.sources.text(span).find("fn").unwrap_or(0) as u32;
            (FunctionKind::Anonymous, Span { start, end: span.end.min(start + 2) })
        }
        None => (FunctionKind::Derived, evidence.first_line(span)),
    };
    Function {
        name: evidence.name(span),
        kind,
        span,
        mark,
        parent: evidence.parents[id],
        arity: written.map_or(1, |written| written.params.len()),
        fate: Fate::Removed,
        instances: Vec::new(),
        inlined_at: Vec::new(),
        clones: Vec::new(),
        specializes: Vec::new(),
        closures: Vec::new(),
        missed: Vec::new(),
    }
}

fn library_closures(evidence: &Evidence) -> Vec<LibraryClosure> {
    let mut closures = Vec::new();
    for lambda in &evidence.journal.lambdas {
        let (allocation, owner) = (evidence.allocation(lambda), evidence.owner(lambda));
        if allocation.bytes > 0 && !evidence.is_own(owner) {
            let (name, bytes, repeated) =
                (evidence.name(owner), allocation.bytes, allocation.repeated);
            closures.push(LibraryClosure { name, bytes, repeated });
        }
    }
    distinct(&mut closures);
    closures
}

impl Describer<'_> {
    /// The function whose own code a lambda at `span` is. A wrapper has the span of the name.
    fn with_code_at(&self, span: Span) -> Option<FunctionId> {
        let id = self.evidence.id(*self.evidence.source.owners.get(&span).unwrap_or(&span))?;
        let function = &self.functions[id];
        (function.kind != FunctionKind::Named || function.mark != span).then_some(id)
    }

    fn note_inlined(&mut self, id: FunctionId, calls: impl IntoIterator<Item = Span>) {
        let written = calls.into_iter().filter(|&call| self.evidence.is_written(call));
        self.functions[id].inlined_at.extend(written);
    }

    fn inlining(&mut self) {
        for inlined in &self.evidence.journal.inlined {
            let Some(id) = self.with_code_at(inlined.function) else { continue };
            let function = &mut self.functions[id];
            // Uncurrying joins the lambdas of one function too.
            let has_joined_another =
                function.kind == FunctionKind::Anonymous && function.span == inlined.function;
            if inlined.call.is_some() || has_joined_another {
                function.fate = Fate::Inlined;
                self.note_inlined(id, inlined.call);
            }
        }
    }

    fn instances(&mut self) {
        let (evidence, mut seen) = (self.evidence, FxHashSet::default());
        let lambdas = &evidence.journal.lambdas;
        for (index, lambda) in lambdas.iter().enumerate() {
            let only_waits = lambdas.get(index + 1).is_some_and(|next| next.is_inner);
            if let (Some(id), Some(var)) =
                (self.with_code_at(evidence.place(lambda)), evidence.code(lambda))
                && let Some(code) = evidence.executable.code.get(&var)
                && !only_waits
                && (evidence.wrapped(lambda).is_none()
                    || self.functions[id].kind == FunctionKind::Derived)
                && seen.insert((id, var))
            {
                let instance = self.instance(lambda, var, code);
                let (function, span) = (&mut self.functions[id], evidence.listed[id]);
                function.fate = function.fate.max(instance.fate);
                function.instances.push(instance);
                let callers = self.callers.get(&var).into_iter().flatten().copied();
                let mut calls: Vec<Span> =
                    callers.filter(|&it| code.moved && !span.contains(it)).collect();
                calls.extend(code.copies.iter().map(|copy| copy.0));
                self.note_inlined(id, calls);
            }
        }
    }

    fn instance(&self, lambda: &Lambda, var: Var, code: &Code) -> Instance {
        let (evidence, core) = (self.evidence, self.evidence.core);
        let TypeKind::Arrow(params, result) = &core.types[lambda.ty] else {
            unreachable!("a lambda is a function")
        };
        // What `lift` leaves to a named function, defunctionalization lifts.
        let early = evidence.params(lambda).0;
        let late = if lambda.name.is_some() { &lambda.captured[..] } else { &[] };
        let params = &params[early.len()..];
        let returns_to_itself = code.loops || code.calls_itself;
        let is_recursive = returns_to_itself && evidence.remains.is_recursive(var, &self.choosers);
        Instance {
            is_rest: evidence.is_partial(lambda),
            ty: korma_core::show_signature(core, params, *result),
            arity: params.len(),
            lifted: evidence.variables(lambda, &[early, late].concat()),
            fate: evidence.executable.fate(var, is_recursive),
            calls_itself: code.calls_itself,
            reenters: returns_to_itself && !is_recursive,
        }
    }

    fn clones(&mut self) {
        let evidence = self.evidence;
        for cloned in evidence.journal.clones.iter().filter(|it| !it.bindings.is_empty()) {
            let original = evidence.target(evidence.lambda_of(cloned.function));
            let mut bindings = Vec::new();
            for &(param, value) in &cloned.bindings {
                let value = evidence.target(evidence.lambda_of(value));
                if let Some(id) = value.function {
                    self.functions[id].specializes.push(original.clone());
                }
                bindings.push((
                    param.map_or("_".into(), |var| evidence.core[var].name.to_string()),
                    value,
                ));
            }
            if let Some(id) = original.function {
                let call = Some(cloned.call).filter(|&call| evidence.is_written(call));
                self.functions[id].clones.push(Specialization { call, bindings });
            }
        }
    }

    fn closures(&mut self) {
        let (evidence, mut reasons) = (self.evidence, Reasons::new(self.evidence));
        let (mut partials, mut explained) = (Vec::new(), FxHashSet::default());
        for lambda in
            evidence.journal.lambdas.iter().filter(|it| evidence.cons.contains_key(&it.exp))
        {
            let (owner, allocation) = (evidence.owner(lambda), evidence.allocation(lambda));
            let runs =
                evidence.code(lambda).is_some_and(|it| evidence.executable.code.contains_key(&it));
            let Some(id) = evidence.id(owner).filter(|_| runs || allocation.bytes > 0) else {
                continue;
            };
            let kind = match lambda.name {
                Some(_) => ClosureKind::Environment,
                None if evidence.is_partial(lambda) => ClosureKind::Partial,
                None => ClosureKind::Value,
            };
            let (function, place) = (&mut self.functions[id], evidence.made_at(lambda));
            function.closures.push(Closure {
                span: if evidence.is_written(place) {
                    evidence.first_line(place)
                } else {
                    function.mark
                },
                kind,
                captures: evidence.variables(lambda, &lambda.captured),
                bytes: allocation.bytes,
                repeated: allocation.repeated,
            });
            match kind {
                ClosureKind::Partial => {
                    let miss = reasons.applied_in_part(owner, lambda);
                    explained.extend(miss.as_ref().map(|_| id));
                    function.missed.extend(miss);
                    function.missed.extend(reasons.kept_apart(owner));
                }
                ClosureKind::Value => function.missed.extend(reasons.staged(owner)),
                ClosureKind::Environment => {}
            }
            if allocation.bytes > 0 {
                function.missed.push(reasons.allocated(lambda));
            }
            partials.extend((kind == ClosureKind::Partial).then_some(id));
        }
        // Where inlining has hidden the origin of every closure, uncurrying still knows a cause.
        for id in partials {
            let function = &mut self.functions[id];
            if explained.insert(id) {
                function.missed.push(reasons.curried(function.span));
            }
        }
    }
}
