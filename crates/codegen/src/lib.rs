//! Data layout, machine code and linking for the korma compiler.
//!
//! [`compile`] chooses how each type is held (`layout`), lays out constants (`statics`), turns each
//! function into Cranelift's IR (`emit`) and machine code (`machine`), and gathers the code with the
//! tables that the runtime reads (`image`) in an object file (`elf`). [`link`] adds the runtime.

mod effects;
mod elf;
mod emit;
mod flow;
mod image;
mod layout;
mod lines;
mod link;
mod machine;
mod sections;
mod statics;

use std::cmp::Reverse;
use std::fmt;

use cranelift_entity::SecondaryMap;
use korma_ssa::{Con, Func, Function, Program};
use korma_syntax::SourceMap;
use rayon::prelude::*;

use self::layout::{Form, Layouts};
pub use self::link::link;
use self::machine::Machine;
use self::statics::Statics;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether Cranelift optimizes.
    pub optimize: bool,
    /// Whether Cranelift checks its IR.
    pub verify: bool,
}

/// A compiled program, as an object file that lacks only the runtime.
pub struct Object(Vec<u8>);

/// Why no executable could be made, in words for the user.
#[derive(Debug)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// What is known of the whole program before any function is compiled.
struct Shared<'a> {
    program: &'a Program,
    layouts: &'a Layouts<'a>,
    statics: &'a Statics,
    effects: SecondaryMap<Func, effects::Effects>,
}

/// The bytes that each constructor takes from the heap in the code that [`compile`] makes.
pub fn object_sizes(program: &Program) -> Result<SecondaryMap<Con, u32>, Error> {
    let layouts = Layouts::new(program, &effects::reachable(program))?;
    let mut sizes = SecondaryMap::new();
    for con in program.tables.cons.keys() {
        if let Form::Boxed(record) = &layouts.con(con).form {
            sizes[con] = record.bytes();
        }
    }
    Ok(sizes)
}

pub fn compile(program: &Program, sources: &SourceMap, options: &Options) -> Result<Object, Error> {
    let functions = effects::reachable(program);
    let mut layouts = Layouts::new(program, &functions)?;
    let statics = Statics::new(program, &functions, &mut layouts)?;
    let effects = effects::analyze(program, &functions, &layouts);
    let shared = Shared { program, layouts: &layouts, statics: &statics, effects };

    // The largest go first, so that no thread is left with one at the end.
    let size = |function: &Function| function.vars.len() + function.blocks.len();
    let mut queue: Vec<(usize, Func)> = functions.into_iter().enumerate().collect();
    queue.sort_by_key(|&(_, func)| Reverse(size(&program.functions[func])));
    let machine = Machine::new(options);
    let mut compiled: Vec<_> = (queue.into_iter().par_bridge())
        .map_init(cranelift_codegen::Context::new, |context, (place, func)| {
            (place, machine.compile(context, &shared, func))
        })
        .collect();
    compiled.sort_by_key(|&(place, _)| place);

    let code = compiled.into_iter().map(|(_, code)| code).collect::<Result<Vec<_>, Error>>()?;
    let image = image::assemble(program, sources, statics, code)?;
    Ok(Object(elf::write(image)))
}
