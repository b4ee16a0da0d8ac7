//! The way from source to executable. Every stage has a name, by which it is timed and dumped.

mod eval;
mod front;
mod passes;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::Instant;

use korma_core::{Program, Refusal};
use korma_elaborate::Goal;
use korma_syntax::{Disk, Files, SourceMap};

pub use self::eval::{Evaluation, Order, Show};
use self::front::Parsed;
use self::passes::{Pass, Policy};
pub use self::passes::{PassInfo, dump_names, nearest, optional_passes, passes};
use crate::explain::Recorder;
use crate::{Error, ExplainFormat, Job, Observer, Sources};

/// Passes recurse on terms, so the stack bounds how deep a program may nest. Only the pages that
/// are touched cost memory. The smaller sizes are for a limited address space.
const STACK_SIZES: [usize; 4] = [4 << 30, 3 << 29, 1 << 29, 1 << 27];

pub struct Driver<'a> {
    job: &'a Job,
    files: &'a (dyn Files + Sync),
    observer: &'a mut dyn Observer,
    /// What is running, for an internal error to name.
    stage: &'static str,
}

/// Runs `work` on a large stack, and turns a panic into an internal error.
pub fn with_driver<T: Send>(
    job: &Job,
    observer: &mut dyn Observer,
    work: impl Fn(&mut Driver) -> Result<T, Error> + Sync,
) -> Result<T, Error> {
    with_driver_on(&Disk, job, observer, work)
}

/// Likewise, but the program is read from `files`.
pub fn with_driver_on<T: Send>(
    files: &(dyn Files + Sync),
    job: &Job,
    observer: &mut dyn Observer,
    work: impl Fn(&mut Driver) -> Result<T, Error> + Sync,
) -> Result<T, Error> {
    passes::check_names(&job.options)?;
    let mut driver = Driver { job, files, observer, stage: "start" };
    for size in STACK_SIZES {
        let outcome = thread::scope(|scope| {
            let builder = thread::Builder::new().name("korma".into()).stack_size(size);
            let guarded = || catch_unwind(AssertUnwindSafe(|| work(&mut driver)));
            builder.spawn_scoped(scope, guarded).map(|thread| thread.join().flatten())
        });
        if let Ok(result) = outcome {
            return result.unwrap_or_else(|panic| match panic.downcast::<Refusal>() {
                Ok(refusal) => Err(Error::Environment(refusal.0)),
                Err(panic) => Err(driver.internal(panic_text(&*panic))),
            });
        }
    }
    Err(Error::Environment("there is not enough memory for the compiler's stack".into()))
}

/// Finds out before the work, rather than after it, that its result has nowhere to go.
fn check_place(output: &Path) -> Result<(), Error> {
    let folder = Path::new(".").join(output.parent().unwrap_or(output));
    if folder.is_dir() && !output.is_dir() {
        return Ok(());
    }
    let cause = if output.is_dir() { "it is a folder" } else { "its folder does not exist" };
    Err(Error::Environment(format!("cannot write `{}`: {cause}", output.display())))
}

fn panic_text(panic: &dyn Any) -> String {
    let fixed = panic.downcast_ref::<&str>().map(|text| text.to_string());
    fixed.or_else(|| panic.downcast_ref::<String>().cloned()).unwrap_or_default()
}

impl Driver<'_> {
    pub fn sources(&mut self) -> Result<Sources, Error> {
        let parsed = self.parse(korma_basis::Needs { exit: true, ..Default::default() })?;
        Ok(parsed.summary(&self.job.options))
    }

    pub fn check(&mut self) -> Result<(), Error> {
        let parsed = self.parse(Default::default())?;
        self.elaborate(parsed, Goal::Check).map(drop)
    }

    pub fn transform(&mut self, names: &[&str]) -> Result<String, Error> {
        let core = self.transformed(names)?;
        let is_ill_typed = self.job.options.untyped && korma_core::check(&core).is_err();
        let print = if is_ill_typed { korma_core::print_untyped } else { korma_core::print };
        Ok(self.timed("print", || print(&core)))
    }

    pub fn transformed(&mut self, names: &[&str]) -> Result<Program, Error> {
        let options = &self.job.options;
        let plan = passes::transform_plan(names, options)?;
        let portable = plan.iter().any(|pass| pass.needs_basis_code);
        let parsed = self.parse(korma_basis::Needs { portable, ..Default::default() })?;
        let (mut core, _) = self.core(parsed, Goal::Interface)?;
        let (keep_interface, untyped) = (options.keep_interface, options.untyped);
        let policy = Policy { native: false, keep_interface, untyped };
        plan.into_iter().try_for_each(|pass| self.run_pass(&mut core, pass, policy))?;
        Ok(core)
    }

    pub fn build(&mut self, output: &Path) -> Result<Sources, Error> {
        let options = &self.job.options;
        let parsed = self.parse(korma_basis::Needs { exit: true, ..Default::default() })?;
        let sources = parsed.summary(options);
        sources.protect(output)?;
        check_place(output)?;
        let (mut core, source_map) = self.first_order(parsed, None)?;
        let mut ssa = self.timed("lower", move || korma_ssa::lower(&mut core));
        self.optimize(&mut ssa, &source_map, None)?;

        let settings = korma_codegen::Options { optimize: !options.quick, verify: options.verify };
        let object = self.timed("codegen", || korma_codegen::compile(&ssa, &source_map, &settings));
        let object = object.map_err(|error| Error::Environment(error.to_string()))?;
        self.timed("link", || korma_codegen::link(&object, output, &options.link_options))
            .map_err(|error| Error::Environment(error.to_string()))?;
        Ok(sources)
    }

    /// A build, as far as the decisions that it makes.
    pub fn explain(
        &mut self,
        format: ExplainFormat,
        function: Option<&str>,
    ) -> Result<String, Error> {
        let parsed = self.parse(korma_basis::Needs { exit: true, ..Default::default() })?;
        let mut recorder = Recorder::new(parsed.project(), format == ExplainFormat::Html);
        let (mut core, sources) = self.first_order(parsed, Some(&mut recorder))?;
        let mut ssa = self.timed("lower", || korma_ssa::lower(&mut core));
        self.optimize(&mut ssa, &sources, Some(&mut recorder))?;
        let report = self.timed("explain", || recorder.report(&core, &ssa, sources));
        let report = report.map_err(|error| self.internal(error.to_string()))?;
        self.timed("print", || report.render(format, function))
    }

    /// The Core passes of a build.
    fn first_order(
        &mut self,
        parsed: Parsed,
        mut recorder: Option<&mut Recorder>,
    ) -> Result<(Program, Arc<SourceMap>), Error> {
        let stand_ins = parsed.stand_ins();
        let (mut core, sources) = self.core(parsed, Goal::Executable)?;
        recorder.iter_mut().for_each(|recorder| recorder.start(&mut core));
        self.refuse_stand_ins(&mut core, &stand_ins, &sources)?;
        let policy = Policy { native: true, keep_interface: false, untyped: false };
        for pass in passes::build_plan(&self.job.options) {
            self.run_pass(&mut core, pass, policy)?;
            recorder.iter_mut().for_each(|recorder| recorder.core(pass.name, &core));
        }
        self.verify(|| korma_core::check_first_order(&core))?;
        Ok((core, sources))
    }

    /// The SSA passes of a build.
    fn optimize(
        &mut self,
        ssa: &mut korma_ssa::Program,
        sources: &SourceMap,
        mut recorder: Option<&mut Recorder>,
    ) -> Result<(), Error> {
        let options = &self.job.options;
        ssa.forget_library_places(sources);
        self.inspect(|| ssa.to_string(), || korma_ssa::check(ssa))?;
        for pass in korma_ssa::PASSES {
            if (pass.quick || !options.quick) && !passes::is_disabled(pass.name, options) {
                recorder.iter_mut().for_each(|recorder| recorder.ssa(pass.name, ssa));
                self.timed(pass.name, || (pass.run)(ssa));
                self.inspect(|| ssa.to_string(), || korma_ssa::check(ssa))?;
            }
        }
        Ok(())
    }

    fn run_pass(&mut self, core: &mut Program, pass: &Pass, policy: Policy) -> Result<(), Error> {
        self.timed(pass.name, || (pass.run)(core, policy));
        self.inspect_core(core)
    }

    fn timed<T>(&mut self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        self.stage = stage;
        self.observer.started(stage);
        let start = Instant::now();
        let result = work();
        self.observer.finished(stage, start.elapsed());
        result
    }

    fn inspect_core(&mut self, core: &Program) -> Result<(), Error> {
        let untyped = self.job.options.untyped;
        self.inspect(
            || korma_core::print(core),
            || if untyped { Ok(()) } else { korma_core::check(core) },
        )
    }

    /// Dumps and verifies the result of the stage that has just run, if the options say so.
    fn inspect(
        &mut self,
        print: impl FnOnce() -> String,
        check: impl FnOnce() -> Result<(), String>,
    ) -> Result<(), Error> {
        if self.job.options.dumps.iter().any(|name| name == self.stage || name == "all") {
            self.observer.dump(self.stage, &print());
        }
        self.verify(check)
    }

    fn verify(&self, check: impl FnOnce() -> Result<(), String>) -> Result<(), Error> {
        if !self.job.options.verify {
            return Ok(());
        }
        check().map_err(|fault| self.internal(format!("its result is ill-formed: {fault}")))
    }

    fn internal(&self, detail: String) -> Error {
        Error::Internal { stage: self.stage, detail }
    }
}
