//! Running Cranelift, and what depends on the processor.

mod checks;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{
    CompiledCode, Context, FinalizedMachExceptionHandler, FinalizedRelocTarget, ir,
};
use korma_runtime::abi::Root;
use korma_ssa::Func;
use korma_syntax::Span;

use crate::emit::{Callee, Emitted, emit};
use crate::{Error, Options, Shared};

/// How many integers, and how many floats, Cranelift's tail calls pass in registers.
pub const ARGUMENT_REGISTERS: [usize; 2] = [6, 8];
pub const RESULT_REGISTERS: [usize; 2] = [8, 8];

pub const FUNCTION_ALIGNMENT: usize = 32;
/// `int3`, between functions.
pub const PADDING: u8 = 0xCC;

/// A compiled function. All offsets are from its start.
pub struct Code {
    pub func: Func,
    pub bytes: Vec<u8>,
    /// The offsets of 32-bit displacements, each from its own end to a function.
    pub calls: Vec<(u32, Callee)>,
    /// By return address.
    pub frames: Vec<(u32, Vec<Root>)>,
    /// A return address, and where an exception goes instead.
    pub handlers: Vec<(u32, u32)>,
    /// The source of the code from each offset on.
    pub spans: Vec<(u32, Span)>,
    pub largest_check: u32,
}

pub struct Machine(OwnedTargetIsa);

/// Whether this processor has all of x86-64-v3 that Cranelift uses.
fn has_modern_extensions() -> bool {
    use std::arch::is_x86_feature_detected as has;
    has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt")
}

impl Machine {
    pub fn new(options: &Options) -> Machine {
        let mut flags = settings::builder();
        for (name, value) in [
            ("opt_level", if options.optimize { "speed" } else { "none" }),
            ("enable_verifier", if options.verify { "true" } else { "false" }),
            ("enable_pinned_reg", "true"),
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
        ] {
            flags.set(name, value).expect("Cranelift has this setting");
        }
        let mut target =
            isa::lookup_by_name("x86_64-unknown-linux-gnu").expect("Cranelift has this target");
        let level = if has_modern_extensions() { "x86-64-v3" } else { "x86-64-v2" };
        target.enable(level).expect("Cranelift has this preset");
        Machine(target.finish(settings::Flags::new(flags)).expect("the settings agree"))
    }

    pub fn compile(
        &self,
        context: &mut Context,
        shared: &Shared,
        func: Func,
    ) -> Result<Code, Error> {
        context.clear();
        let emitted = emit(shared, func, &mut context.func);
        let name = shared.program.functions[func].name.as_str();
        match context.compile(&*self.0, &mut ControlPlane::default()) {
            Ok(compiled) => {
                let mut code = read_code(func, compiled, &emitted);
                checks::raise_instead_of_trapping(&mut code, compiled, &emitted);
                Ok(code)
            }
            Err(error) => match error.inner {
                cranelift_codegen::CodegenError::ImplLimitExceeded
                | cranelift_codegen::CodegenError::CodeTooLarge => {
                    Err(Error(format!("the function `{name}` is too large to compile")))
                }
                inner => panic!("Cranelift refuses `{name}`: {inner:?}\n{}", error.func),
            },
        }
    }
}

fn read_code(func: Func, compiled: &CompiledCode, emitted: &Emitted) -> Code {
    let buffer = &compiled.buffer;
    let calls = buffer.relocs().iter().map(|reloc| match (reloc.kind, &reloc.target) {
        (
            Reloc::X86CallPCRel4,
            FinalizedRelocTarget::ExternalName(ir::ExternalName::User(name)),
        ) => (reloc.offset, emitted.callees[name.as_u32() as usize]),
        _ => panic!("unexpected relocation {reloc:?}"),
    });

    let ranges = buffer.get_srclocs_sorted();
    let spans =
        ranges.iter().filter_map(|range| Some((range.start, emitted.site(range.loc)?.span)));

    let frame = buffer.frame_layout().expect("a function has a frame");
    let slots = frame.stackslots[emitted.root_area].offset as i32 - frame.frame_to_fp_offset as i32;
    let (mut frames, mut handlers) = (Vec::new(), Vec::new());
    for call in buffer.call_sites() {
        let range = &ranges[ranges.partition_point(|range| range.end < call.ret_addr)];
        let roots = &emitted.site(range.loc).expect("a call has a site").roots;
        if !roots.is_empty() {
            let roots = roots.iter().map(|root| Root { offset: slots + root.offset, ..*root });
            frames.push((call.ret_addr, roots.collect()));
        }
        if let [FinalizedMachExceptionHandler::Default(handler)] = *call.exception_handlers {
            handlers.push((call.ret_addr, handler));
        }
    }
    Code {
        func,
        bytes: buffer.data().to_vec(),
        calls: calls.collect(),
        frames,
        handlers,
        spans: spans.collect(),
        largest_check: emitted.largest_check,
    }
}
