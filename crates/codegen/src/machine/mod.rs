//! Machine code, and all in the code generator that depends on the processor.
//!
//! Cranelift's output is read back ([`listing`]), edited ([`frame`], [`polish`]) and laid out afresh
//! ([`assemble`]).

mod assemble;
mod decode;
mod frame;
mod listing;
mod optimize;
mod polish;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CodegenError, CompiledCode, Context};
use korma_runtime::abi::Root;
use korma_ssa::Func;
use korma_syntax::Span;

use self::listing::Listing;
use crate::emit::{Callee, Emitted, emit};
use crate::{Error, Options, Shared};

/// How many integers, and how many floats, Cranelift's tail calls pass in registers.
pub const ARGUMENT_REGISTERS: [usize; 2] = [6, 8];
pub const RESULT_REGISTERS: [usize; 2] = [8, 8];

/// Functions start at one. A short loop that straddles two may take twice the time.
pub const CACHE_LINE: u32 = 64;
/// `int3`, between functions.
pub const PADDING: u8 = 0xCC;

/// A compiled function. All offsets are from its start.
pub struct Code {
    pub func: Func,
    pub bytes: Vec<u8>,
    /// The offsets of 32-bit displacements, each from its own end to a function.
    pub calls: Vec<(u32, Callee)>,
    /// The offsets of 32-bit offsets that are to become addresses.
    pub addresses: Vec<u32>,
    /// By return address.
    pub frames: Vec<(u32, Vec<Root>)>,
    /// The source of the code from each offset on.
    pub spans: Vec<(u32, Span)>,
    pub largest_check: u32,
}

pub struct Machine {
    /// Compiles a function as it stands.
    plain: OwnedTargetIsa,
    optimizer: Option<OwnedTargetIsa>,
}

/// Whether this processor has all of x86-64-v3 that Cranelift uses.
fn has_modern_extensions() -> bool {
    use std::arch::is_x86_feature_detected as has;
    has!("avx2") && has!("bmi1") && has!("bmi2") && has!("fma") && has!("lzcnt")
}

fn target(level: &str, verify: bool) -> OwnedTargetIsa {
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", level),
        ("enable_verifier", if verify { "true" } else { "false" }),
        ("enable_pinned_reg", "true"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
    ] {
        flags.set(name, value).expect("Cranelift has this setting");
    }
    let mut target =
        isa::lookup_by_name("x86_64-unknown-linux-gnu").expect("Cranelift has this target");
    // The preset of the later level leaves out AVX itself.
    let extensions: &[&str] =
        if has_modern_extensions() { &["x86-64-v3", "has_avx"] } else { &["x86-64-v2"] };
    extensions.iter().for_each(|name| target.enable(name).expect("Cranelift has this setting"));
    target.finish(settings::Flags::new(flags)).expect("the settings agree")
}

impl Machine {
    pub fn new(options: &Options) -> Machine {
        let optimizer = options.optimize.then(|| target("speed", options.verify));
        Machine { plain: target("none", options.verify), optimizer }
    }

    pub fn compile(
        &self,
        context: &mut Context,
        shared: &Shared,
        func: Func,
    ) -> Result<Code, Error> {
        context.clear();
        let emitted = emit(shared, func, &mut context.func);
        let function = &shared.program.functions[func];
        let (name, control) = (function.name.as_str(), &mut ControlPlane::default());
        if let Some(optimizer) = &self.optimizer
            && optimize::is_worth_optimizing(func, function)
        {
            if let Err(error) = context.optimize(&**optimizer, control) {
                panic!("Cranelift refuses `{name}`: {error:?}\n{}", context.func);
            }
            optimize::repeat_constants(&mut context.func);
            optimize::repeat_addresses(&mut context.func);
        }
        match context.compile(&*self.plain, control) {
            Ok(compiled) => Ok(finish(func, compiled, &emitted, shared.effects[func].preserves)),
            Err(error) => match error.inner {
                CodegenError::ImplLimitExceeded | CodegenError::CodeTooLarge => {
                    Err(Error(format!("the function `{name}` is too large to compile")))
                }
                inner => panic!("Cranelift refuses `{name}`: {inner:?}\n{}", error.func),
            },
        }
    }
}

fn finish(func: Func, compiled: &CompiledCode, emitted: &Emitted, preserves: bool) -> Code {
    let frame = compiled.buffer.frame_layout().expect("a function has a frame");
    let root_area =
        frame.stackslots[emitted.root_area].offset as i32 - frame.frame_to_fp_offset as i32;
    let mut listing = Listing::new(compiled, emitted);
    let root_area = root_area + frame::trim(&mut listing, preserves) as i32;
    polish::polish(&mut listing, emitted);
    let mut code = Code {
        func,
        bytes: Vec::with_capacity(compiled.code_buffer().len()),
        calls: Vec::new(),
        addresses: Vec::new(),
        frames: Vec::new(),
        spans: Vec::new(),
        largest_check: emitted.largest_check,
    };
    assemble::assemble(&listing, emitted, root_area, &mut code);
    code
}
