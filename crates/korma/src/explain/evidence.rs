//! Joins the source, the passes' journal and the executable, which know a function by different
//! names: a span, a variable or a constructor.

use std::cmp::Reverse;

use korma_core::journal::{ClassNumber, Journal, Lambda, Passage};
use korma_core::{Con, Exp, ExpKind, Origin, Program, Span, Var};
use korma_syntax::SourceMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::executable::{Allocation, Executable};
use super::model::FunctionId;
use super::recorder::Recorder;
use super::remains::{Frequency, Remains};
use super::source::{Mention, Source};

pub struct Evidence<'a> {
    pub recorder: &'a Recorder,
    pub source: &'a Source,
    /// The first-order program.
    pub core: &'a Program,
    pub journal: &'a Journal,
    pub sources: &'a SourceMap,
    pub executable: Executable,
    /// The constructor of each lambda that has one.
    pub cons: FxHashMap<Exp, Con>,
    /// The function that has the code of each closure.
    pub arms: FxHashMap<Con, Var>,
    pub classes: FxHashMap<ClassNumber, Class<'a>>,
    pub remains: Remains,
    /// The uses of each variable that are uses of a variable in the source.
    pub uses: FxHashMap<Var, Vec<Span>>,
    /// The lambda of each function that is only ever called.
    pub named: FxHashMap<Var, &'a Lambda>,
    /// How many parameters `lift` has given each function.
    lifted: FxHashMap<Var, usize>,
    wrappers: FxHashSet<Var>,
    /// The functions of the report, in its order.
    pub listed: Vec<Span>,
    /// The innermost function around each of those.
    pub parents: Vec<Option<FunctionId>>,
}

/// Function values that may meet.
#[derive(Default)]
pub struct Class<'a> {
    pub members: Vec<(&'a Lambda, Con)>,
    pub passages: Vec<Passage>,
}

impl<'a> Evidence<'a> {
    pub fn gather(
        recorder: &'a Recorder,
        core: &'a Program,
        ssa: &korma_ssa::Program,
        sources: &'a SourceMap,
    ) -> Result<Evidence<'a>, korma_codegen::Error> {
        let journal = core.journal.as_deref().expect("the recorder has started a journal");
        let cons: FxHashMap<Exp, Con> = journal.closures.iter().copied().collect();
        let arms: FxHashMap<Con, Var> = journal.arms.iter().copied().collect();
        let mut classes: FxHashMap<ClassNumber, Class> = FxHashMap::default();
        for lambda in &journal.lambdas {
            if let (Some(class), Some(&con)) = (lambda.class, cons.get(&lambda.exp)) {
                classes.entry(class).or_default().members.push((lambda, con));
            }
        }
        for passage in &journal.passages {
            classes.entry(passage.class).or_default().passages.push(*passage);
        }
        let mut choices = FxHashMap::default();
        for &(class, apply) in &journal.applies {
            let members = classes.entry(class).or_default().members.iter();
            let pairs = members.map(|&(_, con)| ((apply, con), arms[&con]));
            choices.extend(pairs.filter(|&(_, arm)| arm != apply));
        }
        let executable = Executable::read(ssa, &choices)?;
        let (source, remains) = (&recorder.source, Remains::of(core, &executable));
        let mut uses: FxHashMap<Var, Vec<Span>> = FxHashMap::default();
        for &(var, span) in journal.uses.iter().filter(|it| source.variables.contains_key(&it.1)) {
            uses.entry(var).or_default().push(span);
        }
        let (listed, parents) = Default::default();
        let mut evidence = Evidence {
            recorder,
            source,
            core,
            journal,
            sources,
            executable,
            cons,
            arms,
            classes,
            remains,
            uses,
            named: journal.lambdas.iter().filter_map(|it| Some((it.name?, it))).collect(),
            lifted: journal.lifted.iter().copied().collect(),
            wrappers: journal.wrappers.iter().copied().collect(),
            listed,
            parents,
        };
        evidence.list_functions();
        Ok(evidence)
    }

    fn list_functions(&mut self) {
        let allocating = self.journal.lambdas.iter().filter(|it| self.allocation(it).bytes > 0);
        let derived = allocating.map(|lambda| self.owner(lambda)).filter(|&it| self.is_own(it));
        let mut listed: Vec<Span> = self.source.functions.keys().copied().chain(derived).collect();
        listed.sort_by_key(|&span| outermost_first(span));
        listed.dedup();
        self.listed = listed;
        for (id, &span) in self.listed.iter().enumerate() {
            self.parents.push(self.around(span, id.checked_sub(1)));
        }
    }

    /// The innermost function that holds `span`.
    pub fn within(&self, span: Span) -> Option<FunctionId> {
        let key = outermost_first(span);
        let before = self.listed.partition_point(|&other| outermost_first(other) <= key);
        self.around(span, before.checked_sub(1))
    }

    fn around(&self, span: Span, first: Option<FunctionId>) -> Option<FunctionId> {
        std::iter::successors(first, |&id| self.parents[id])
            .find(|&id| self.listed[id].contains(span))
    }

    pub fn id(&self, function: Span) -> Option<FunctionId> {
        self.listed.binary_search_by_key(&outermost_first(function), |&it| outermost_first(it)).ok()
    }

    pub fn is_own(&self, span: Span) -> bool {
        self.sources.file(span).is_some_and(|file| !file.is_library)
    }

    /// Whether the user has written the call at `span`. Those that the compiler writes, in wrappers
    /// and in apply functions, have the span of their function.
    pub fn is_written(&self, span: Span) -> bool {
        self.is_own(span) && !self.source.owners.contains_key(&span)
    }

    pub fn allocation(&self, lambda: &Lambda) -> Allocation {
        let Some(&con) = self.cons.get(&lambda.exp) else { return Allocation::default() };
        let allocation = self.executable.allocations.get(&con).copied().unwrap_or_default();
        let ExpKind::Con(_, Some(argument)) = self.core[lambda.exp].kind else { return allocation };
        match self.remains.makings.get(&argument) {
            Some(Frequency::Never) => Allocation::default(),
            Some(Frequency::Once) => Allocation { repeated: false, ..allocation },
            Some(Frequency::Any) | None => allocation,
        }
    }

    /// The function of the first-order program that has the code of `lambda`.
    pub fn code(&self, lambda: &Lambda) -> Option<Var> {
        lambda.name.or_else(|| self.arms.get(self.cons.get(&lambda.exp)?).copied())
    }

    /// The lambda of the function `var`.
    pub fn lambda_of(&self, var: Var) -> Span {
        self.recorder.lambdas.get(&var).copied().unwrap_or(self.core[var].span)
    }

    /// The written function that a lambda at `span` is a part, a wrapper or a partial application
    /// of; or else `span`.
    pub fn function_at(&self, span: Span) -> Span {
        let mentioned =
            self.source.mentions.get(&span).and_then(|mention| {
                mention.function.filter(|known| mention.arguments < known.arity)
            });
        let lambda = mentioned.map_or(span, |known| known.span);
        self.source.owners.get(&lambda).copied().unwrap_or(span)
    }

    /// The function that `lambda` was made to pass as a value, with or without some arguments.
    pub fn wrapped(&self, lambda: &Lambda) -> Option<&'a Lambda> {
        let callee = lambda.callee.filter(|_| self.wrappers.contains(&lambda.params[0]))?;
        self.named.get(&callee).copied()
    }

    /// Like [`Self::function_at`], but it sees through a variable that has turned out to be the
    /// name of a function.
    pub fn owner(&self, lambda: &Lambda) -> Span {
        if let Some(wrapped) = self.wrapped(lambda) {
            // Where the user has named or applied a function of the library, that text says more.
            let owner = self.owner(wrapped);
            let is_named = |text: &str| text.rsplit('.').next() == Some(&self.name(owner));
            let is_shown = self.is_applied(lambda.span)
                || self.library_name(lambda.span).is_some_and(is_named);
            if self.is_own(owner) || !is_shown {
                return owner;
            }
        }
        let is_variable = match self.source.mentions.get(&lambda.span) {
            Some(mention) => matches!(mention, Mention { function: None, arguments: 0, .. }),
            None => !self.is_own(lambda.span) && lambda.body == lambda.span,
        };
        let callee = lambda.callee.filter(|_| is_variable);
        let named = callee.and_then(|var| self.recorder.lambdas.get(&var));
        self.function_at(named.copied().unwrap_or_else(|| self.place(lambda)))
    }

    /// Where the user's text has `lambda`. All that is inlined into `foldl` has the place of that
    /// name, so in `foldl (op o) f fs` only its parameter tells that the closure is of `op o`.
    pub fn place(&self, lambda: &Lambda) -> Span {
        let operand = || {
            let whole = self.source.mentions.get(&lambda.span)?.whole;
            let param = *self.params(lambda).1.first()?;
            let (maker, _) = self.source.library_value(self.core[param].span)?;
            self.source.library_operands.get(&maker)?.iter().copied().find(|&it| whole.contains(it))
        };
        operand().unwrap_or(lambda.span)
    }

    pub fn is_applied(&self, span: Span) -> bool {
        self.source.mentions.get(&span).is_some_and(|mention| mention.arguments > 0)
    }

    /// The parameters that `lift` has given `lambda`, and its own.
    pub fn params<'l>(&self, lambda: &'l Lambda) -> (&'l [Var], &'l [Var]) {
        let lifted = lambda.name.and_then(|name| self.lifted.get(&name));
        lambda.params.split_at(lifted.copied().unwrap_or(0).min(lambda.params.len()))
    }

    /// The partial application that has made `lambda` by being inlined, or else its own place.
    pub fn made_at(&self, lambda: &Lambda) -> Span {
        let is_hidden = self.is_partial(lambda) && !self.is_applied(lambda.span);
        let Some(partials) = self.source.partials.get(&self.owner(lambda)).filter(|_| is_hidden)
        else {
            return lambda.span;
        };
        // The variable that was made for an operand has its place.
        let made =
            lambda.captured.iter().filter(|&&var| self.core[var].origin == Origin::Generated);
        let holding = made.filter_map(|&var| {
            let (operand, all) = (self.core[var].span, partials.iter().copied());
            all.filter(|&it| it != operand && it.contains(operand)).max_by_key(|it| it.start)
        });
        // Code of the library that is inlined has the place of its name.
        let contexts = [lambda.span, lambda.context].map(|span| match self.library_name(span) {
            Some(_) => self.source.mentions[&span].whole,
            None => span,
        });
        let inside = contexts.into_iter().filter(|&it| it != lambda.span).filter_map(|context| {
            let mut inside = partials.iter().copied().filter(|&it| context.contains(it));
            let first = inside.next()?;
            inside.all(|other| other == first).then_some(first)
        });
        holding.chain(inside).next().unwrap_or(lambda.span)
    }

    /// Whether `lambda` waits for a later argument of a curried function.
    pub fn is_partial(&self, lambda: &Lambda) -> bool {
        self.source.functions.get(&self.owner(lambda)).is_some_and(|written| {
            let first = self.params(lambda).1.first().map(|&param| self.core[param].span);
            // A clone keeps the name of its function, though it may lose the first parameter.
            let is_whole = lambda
                .name
                .zip(written.name)
                .is_some_and(|(var, (_, name))| self.core[var].span == name);
            lambda.is_inner
                || !is_whole && first.is_some_and(|first| written.params[1..].contains(&first))
                || self.is_applied(lambda.span)
                || self.wrapped(lambda).is_some_and(|wrapped| self.is_partial(wrapped))
        })
    }
}

pub fn outermost_first(span: Span) -> (u32, Reverse<u32>) {
    (span.start, Reverse(span.end))
}

/// Sorts `items`, and drops the repeated ones.
pub fn distinct<T: Ord>(items: &mut Vec<T>) {
    items.sort();
    items.dedup();
}
