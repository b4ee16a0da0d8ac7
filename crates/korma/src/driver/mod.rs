//! The way from source to executable. Every stage has a name, by which it is timed and dumped.

mod eval;
mod front;
mod passes;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::thread;
use std::time::Instant;

use korma_core::Program;
use korma_elaborate::Goal;

pub use self::eval::{Evaluation, Show};
use self::passes::{Pass, Policy};
pub use self::passes::{PassInfo, optional_passes, passes};
use crate::{Error, Job, Observer, Sources};

/// Passes recurse on terms, so the stack bounds how deep a program may nest. Only the pages that
/// are touched cost memory. The smaller sizes are for a limited address space.
const STACK_SIZES: [usize; 4] = [4 << 30, 3 << 29, 1 << 29, 1 << 27];

pub struct Driver<'a> {
    job: &'a Job,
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
    passes::check_names(&job.options)?;
    let mut driver = Driver { job, observer, stage: "start" };
    for size in STACK_SIZES {
        let outcome = thread::scope(|scope| {
            let builder = thread::Builder::new().name("korma".into()).stack_size(size);
            let guarded = || catch_unwind(AssertUnwindSafe(|| work(&mut driver)));
            builder.spawn_scoped(scope, guarded).map(|thread| thread.join().flatten())
        });
        if let Ok(result) = outcome {
            return result.unwrap_or_else(|panic| Err(driver.internal(panic_text(&*panic))));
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
        self.run_passes(&mut core, &plan, Policy { native: false, keep_interface, untyped })?;
        Ok(core)
    }

    pub fn build(&mut self, output: &Path) -> Result<Sources, Error> {
        let options = &self.job.options;
        let parsed = self.parse(korma_basis::Needs { exit: true, ..Default::default() })?;
        let sources = parsed.summary(options);
        sources.protect(output)?;
        check_place(output)?;
        let stand_ins = parsed.stand_ins();
        let (mut core, source_map) = self.core(parsed, Goal::Executable)?;
        self.refuse_stand_ins(&mut core, &stand_ins, &source_map)?;
        let policy = Policy { native: true, keep_interface: false, untyped: false };
        self.run_passes(&mut core, &passes::build_plan(options), policy)?;
        self.verify(|| korma_core::check_first_order(&core))?;

        let mut ssa = self.timed("lower", move || korma_ssa::lower(&mut core));
        ssa.forget_library_places(&source_map);
        self.inspect(|| ssa.to_string(), || korma_ssa::check(&ssa))?;
        for pass in korma_ssa::PASSES {
            if (pass.quick || !options.quick) && !passes::is_disabled(pass.name, options) {
                self.timed(pass.name, || (pass.run)(&mut ssa));
                self.inspect(|| ssa.to_string(), || korma_ssa::check(&ssa))?;
            }
        }

        let settings = korma_codegen::Options { optimize: !options.quick, verify: options.verify };
        let object = self.timed("codegen", || korma_codegen::compile(&ssa, &source_map, &settings));
        let object = object.map_err(|error| self.internal(error.to_string()))?;
        self.timed("link", || korma_codegen::link(&object, output, &options.link_options))
            .map_err(|error| Error::Environment(error.to_string()))?;
        Ok(sources)
    }

    fn run_passes(
        &mut self,
        core: &mut Program,
        plan: &[&Pass],
        policy: Policy,
    ) -> Result<(), Error> {
        for pass in plan {
            self.timed(pass.name, || (pass.run)(core, policy));
            self.inspect_core(core)?;
        }
        Ok(())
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
