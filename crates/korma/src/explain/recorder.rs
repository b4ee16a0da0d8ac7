//! Watches a build, and keeps what the report needs of each stage.

use std::sync::Arc;

use korma_core::{Dec, ExpKind, PatKind, Program, Span, Var};
use korma_syntax::SourceMap;
use korma_syntax::ast::Project;
use rustc_hash::FxHashMap;

use super::evidence::Evidence;
use super::executable::Constructors;
use super::model::{Report, Stage};
use super::modules::{Module, modules};
use super::source::Source;
use super::{calls, functions};

/// These only prepare for the papers' passes, and show with the next.
const UNSHOWN: [&str; 3] = ["prune", "hoist-exceptions", "unwrap"];

#[derive(Default)]
pub struct Recorder {
    pub(super) source: Source,
    /// The lambda of each variable that has named one, at any stage.
    pub(super) lambdas: FxHashMap<Var, Span>,
    pub(super) constructors: Constructors,
    pub(super) passes: Vec<&'static str>,
    modules: Vec<Module>,
    stages: Option<Vec<Stage>>,
}

impl Recorder {
    /// With `prints`, the report has the program's text at each stage.
    pub fn new(project: &Project, prints: bool) -> Recorder {
        Recorder { modules: modules(project), stages: prints.then(Vec::new), ..Recorder::default() }
    }

    /// Takes the program as it was elaborated, and gives it a journal.
    pub fn start(&mut self, program: &mut Program) {
        self.source = Source::of(program);
        program.journal = Some(Box::default());
        self.core("elaborate", program);
    }

    /// Takes the program after a Core pass.
    pub fn core(&mut self, stage: &'static str, program: &Program) {
        self.passes.push(stage);
        self.note_lambdas(program);
        if let Some(stages) = self.stages.as_mut().filter(|_| !UNSHOWN.contains(&stage)) {
            stages.push(Stage { pass: stage, program: print_own_part(program) });
        }
    }

    /// Takes the program before an SSA pass.
    pub fn ssa(&mut self, stage: &'static str, program: &korma_ssa::Program) {
        self.constructors.watch(stage, program);
    }

    /// Takes the first-order program, and what it has been optimized to.
    pub fn report(
        mut self,
        core: &Program,
        ssa: &korma_ssa::Program,
        sources: Arc<SourceMap>,
    ) -> Result<Report, korma_codegen::Error> {
        let stages = self.stages.take().unwrap_or_default();
        let evidence = Evidence::gather(&self, core, ssa, &sources)?;
        let (functions, library) = functions::describe(&evidence);
        let calls = calls::describe(&evidence);
        let (values, modules) = (self.source.values, self.modules);
        Ok(Report { sources, functions, calls, library, values, modules, stages })
    }

    /// Looks at discarded terms too: a pass may name a function that it then drops.
    fn note_lambdas(&mut self, program: &Program) {
        let local = program.exps.values().flat_map(|exp| match &exp.kind {
            ExpKind::Let(decs, _) => &decs[..],
            _ => &[],
        });
        let mut note = |var, span| _ = self.lambdas.entry(var).or_insert(span);
        for dec in program.decs.iter().chain(local) {
            match *dec {
                Dec::Fun { ref bindings, .. } => {
                    bindings.iter().for_each(|it| note(it.var, program[it.lambda].span));
                }
                Dec::Val { pat, exp, .. } => {
                    if let (&PatKind::Var(var, None), ExpKind::Fn(..)) =
                        (&program[pat].kind, &program[exp].kind)
                    {
                        note(var, program[exp].span);
                    }
                }
                Dec::Exception(_) => {}
            }
        }
    }
}

/// The declarations that hold or name some of the user's code, as a clone of `map` may.
fn print_own_part(program: &Program) -> String {
    let is_own = |span| program.own_source.contains(span);
    let is_wanted = |dec: &&Dec| {
        let mut found = matches!(*dec, &Dec::Exception(con) if is_own(program[con].span));
        dec.for_each_child(|root| {
            program.walk(root, &mut |exp| {
                found |= is_own(program[exp].span)
                    || matches!(program[exp].kind, ExpKind::Var(var, _) if is_own(program[var].span));
            });
        });
        found
    };
    let decs = program.decs.iter().filter(is_wanted).cloned().collect();
    korma_core::print(&Program { decs, uncaught: None, journal: None, ..program.clone() })
}
