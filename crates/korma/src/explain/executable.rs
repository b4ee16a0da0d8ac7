//! What the optimized SSA says: which code is left, what it allocates, and where it chooses.

use korma_core::{Con, Span, Var};
use korma_ssa::{self as ssa, Exit, Guest, History};
use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Fate;

/// What is seen of the constructors on the way through the optimizer.
#[derive(Default)]
pub struct Constructors {
    /// How many machine values each had when it was lowered.
    pub widths: FxHashMap<Con, usize>,
    /// Those that constant propagation has found the program never to build.
    pub unused: FxHashSet<Con>,
    is_flattened: bool,
}

impl Constructors {
    pub fn watch(&mut self, next_pass: &str, program: &ssa::Program) {
        for (con, data) in program.tables.cons.iter().filter(|_| !self.is_flattened) {
            let Some(source) = data.source else { continue };
            self.widths.entry(source).or_insert(data.fields.len());
            if program.tables.datas[data.data].cons.binary_search(&con).is_err() {
                self.unused.insert(source);
            }
        }
        // Once flattened, a constructor may be in use without being built.
        self.is_flattened |= next_pass == "flatten";
    }
}

/// What has become of a function of the first-order program that still has code.
#[derive(Default)]
pub struct Code {
    pub stands_alone: bool,
    pub calls_itself: bool,
    pub loops: bool,
    /// It has moved into another function, with all its calls.
    pub moved: bool,
    /// The calls that copies of it have replaced, each with the constructor of its first operand.
    pub copies: Vec<(Span, Option<Con>)>,
}

#[derive(Clone, Copy, Default)]
pub struct Allocation {
    pub bytes: u32,
    pub repeated: bool,
}

#[derive(Default)]
pub struct Executable {
    pub code: FxHashMap<Var, Code>,
    pub allocations: FxHashMap<Con, Allocation>,
    calls: FxHashSet<(Span, Var)>,
    /// The tests of a value of a datatype, by the constructors that they name.
    cases: FxHashSet<(Span, Con)>,
    /// The tests of an integer, which a flattened closure has for a tag.
    switches: FxHashSet<Span>,
}

impl Executable {
    /// `arms` has the function to which each apply function sends each closure.
    pub fn read(
        program: &ssa::Program,
        arms: &FxHashMap<(Var, Con), Var>,
    ) -> Result<Executable, korma_codegen::Error> {
        let mut reader =
            Reader { program, arms, seen: FxHashSet::default(), found: Executable::default() };
        program.functions.iter().for_each(|(func, function)| reader.function(func, function));
        let (mut found, sizes) = (reader.found, korma_codegen::object_sizes(program)?);
        for (con, repeated) in ssa::constructions(program) {
            if let Some(source) = program.tables.cons[con].source.filter(|_| sizes[con] > 0) {
                let allocation = found.allocations.entry(source).or_default();
                allocation.bytes = sizes[con];
                allocation.repeated |= repeated;
            }
        }
        Ok(found)
    }

    /// A function that is not recursive jumps back too, if a choice in it may lead to itself. That is
    /// no loop of the user's.
    pub fn fate(&self, function: Var, is_recursive: bool) -> Fate {
        match self.code.get(&function) {
            None => Fate::Removed,
            Some(Code { loops: true, .. }) if is_recursive => Fate::Loop,
            Some(Code { stands_alone: true, .. }) => Fate::Compiled,
            Some(_) => Fate::Inlined,
        }
    }

    /// Whether the `call` of the function `apply`, which chooses among `cons`, still does so.
    pub fn chooses(&self, call: Span, apply: Var, cons: &[Con]) -> bool {
        // A call that has become a jump to the shared test leaves no trace of its own.
        self.code.get(&apply).is_some_and(|code| code.moved || code.loops)
            || self.calls.contains(&(call, apply))
            || self.switches.contains(&call)
            || cons.iter().any(|&con| self.cases.contains(&(call, con)))
    }
}

struct Reader<'a> {
    program: &'a ssa::Program,
    arms: &'a FxHashMap<(Var, Con), Var>,
    /// Histories share their parts.
    seen: FxHashSet<(*const History, Option<Var>)>,
    found: Executable,
}

impl<'a> Reader<'a> {
    fn source(&self, func: ssa::Func) -> Option<Var> {
        self.program.functions[func].trail.history()?.source
    }

    fn function(&mut self, func: ssa::Func, function: &'a ssa::Function) {
        let mut calls_itself = false;
        for block in function.blocks.values() {
            match &block.exit {
                Exit::Call { callee, .. } | Exit::TailCall { callee, .. } => {
                    calls_itself |= *callee == func;
                    self.found.calls.extend(self.source(*callee).map(|var| (block.span, var)));
                }
                Exit::Case { cases, default, .. } if cases.len() + default.iter().len() > 1 => {
                    let cons = cases.iter().filter_map(|c| self.program.tables.cons[c.0].source);
                    self.found.cases.extend(cons.map(|con| (block.span, con)));
                }
                Exit::Switch { .. } => _ = self.found.switches.insert(block.span),
                _ => {}
            }
        }
        if let Some(var) = self.source(func) {
            let code = self.found.code.entry(var).or_default();
            (code.stands_alone, code.calls_itself) = (true, calls_itself);
        }
        function.trail.history().into_iter().for_each(|history| self.history(history, None));
    }

    /// With `only`, the code is that one arm of an apply function.
    fn history(&mut self, history: &'a History, only: Option<Var>) {
        if !self.seen.insert((history, only)) {
            return;
        }
        if let Some(var) = history.source {
            self.found.code.entry(var).or_default().loops |= history.loops;
        }
        let is_kept = |guest: &&Guest| only.is_none() || only == guest.history.source;
        history.guests.iter().filter(is_kept).for_each(|guest| self.guest(guest));
    }

    fn guest(&mut self, guest: &'a Guest) {
        let con = guest.first_operand.and_then(|con| self.program.tables.cons[con].source);
        let source = guest.history.source;
        if let Some(var) = source {
            let code = self.found.code.entry(var).or_default();
            code.moved |= guest.call.is_none();
            code.copies.extend(guest.call.map(|call| (call, con)));
        }
        let arm = con.and_then(|con| self.arms.get(&(source?, con)).copied());
        self.history(&guest.history, arm);
    }
}
