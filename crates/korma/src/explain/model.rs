//! The report, as data. The terminal, JSON and the page all show this and nothing else.
//!
//! Every span in it lies in one of the user's files.

use std::sync::Arc;

use korma_syntax::{SourceFile, SourceMap, Span, Symbol};

use super::modules::Module;

/// A place in [`Report::functions`].
pub type FunctionId = usize;

pub struct Report {
    pub sources: Arc<SourceMap>,
    /// In the order of the source; one that holds another comes first.
    pub functions: Vec<Function>,
    /// The calls of function values, in the order of the source.
    pub calls: Vec<Call>,
    /// The closures that the Basis Library's own code allocates.
    pub library: Vec<LibraryClosure>,
    /// The other variables that a `val` declares, as in `val f = g o h`.
    pub values: Vec<Value>,
    pub modules: Vec<Module>,
    /// The program as elaborated and after each paper's pass. Empty unless the page is wanted.
    pub stages: Vec<Stage>,
}

impl Report {
    /// The user's files of Standard ML, in the order in which they were read.
    pub fn files(&self) -> impl Iterator<Item = &SourceFile> {
        self.sources.files().filter(|file| !file.is_library && !file.name.ends_with(".mlb"))
    }
}

pub struct Value {
    pub name: Symbol,
    pub declared_at: Span,
    /// Its expression, or the function that it renames.
    pub text: Span,
}

pub struct Stage {
    /// `elaborate`, or the pass that has just run.
    pub pass: &'static str,
    pub program: String,
}

/// A function of the source, with all that functors, polymorphism and cloning have made of it.
pub struct Function {
    /// Its name; for one without a name, the start of its text.
    pub name: String,
    pub kind: FunctionKind,
    /// All of its text.
    pub span: Span,
    /// Its name, its `fn`, or the start of its expression: what a mark should cover.
    pub mark: Span,
    /// The innermost function around it.
    pub parent: Option<FunctionId>,
    /// How many curried arguments the source gives it.
    pub arity: usize,
    pub fate: Fate,
    /// The copies that were left when the program became first-order.
    pub instances: Vec<Instance>,
    /// The calls that its body has replaced.
    pub inlined_at: Vec<Span>,
    pub clones: Vec<Specialization>,
    /// The higher-order functions that have a clone for it.
    pub specializes: Vec<Target>,
    /// The values that stand for it at run time.
    pub closures: Vec<Closure>,
    pub missed: Vec<Miss>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FunctionKind {
    /// By `fun`, or by `val f = fn`.
    Named,
    Anonymous,
    /// Another expression that makes a function, such as `f o g`. It is listed if it allocates.
    Derived,
}

/// What has become of some code. A function has the greatest fate among its instances.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    /// Nothing runs it.
    Removed,
    /// It is part of its callers.
    Inlined,
    /// It is a function of the executable.
    Compiled,
    /// It jumps where it called itself, in a function of its own or as part of its caller.
    Loop,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instance {
    /// It is what a partial application has left to do, and takes only the later arguments.
    pub is_rest: bool,
    /// Its type, without the lifted variables.
    pub ty: String,
    /// How many arguments it takes in one call, without the lifted variables.
    pub arity: usize,
    /// The variables from around it that it takes as parameters.
    pub lifted: Variables,
    pub fate: Fate,
    /// It is recursive in the executable, and so takes stack.
    pub calls_itself: bool,
    /// It calls or jumps to itself, but only by way of a choice among function values.
    pub reenters: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variables {
    pub names: Vec<String>,
    /// How many more there are, which only inlined code of the library names.
    pub of_library: usize,
}

/// A clone of a higher-order function, which calls some of its operands directly.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Specialization {
    /// The call that it was made for.
    pub call: Option<Span>,
    /// Each parameter that it has lost, with the function that stands in its place.
    pub bindings: Vec<(String, Target)>,
}

/// A function that is called or passed, which may be the Basis Library's.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Target {
    pub span: Option<Span>,
    pub name: String,
    pub function: Option<FunctionId>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Closure {
    /// Where it is made.
    pub span: Span,
    pub kind: ClosureKind,
    pub captures: Variables,
    /// What making it takes from the heap; 0 if it is a constant, a tag or its bare variables.
    pub bytes: u32,
    /// A loop or a recursion leads to its allocation.
    pub repeated: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ClosureKind {
    /// The function, as a value.
    Value,
    /// The function, with some of its arguments.
    Partial,
    /// The variables of a local function that has too many to pass one by one.
    Environment,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct LibraryClosure {
    /// The function of the library that makes it.
    pub name: String,
    pub bytes: u32,
    pub repeated: bool,
}

/// A call whose operator is not the name of a function.
pub struct Call {
    pub span: Span,
    /// Its operator: what a mark should cover.
    pub mark: Span,
    /// The innermost function around it.
    pub within: Option<FunctionId>,
    /// The call is in the library function that the source names here.
    pub in_library: bool,
    pub dispatch: Dispatch,
    /// The functions that reach it, in any copy of the code around it.
    pub targets: Vec<Target>,
    pub missed: Vec<Miss>,
}

/// How a call finds its function. It has the greatest among the copies of the code around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dispatch {
    /// It never runs.
    Removed,
    /// Each copy knows its function, and calls or inlines it.
    Direct,
    /// It tests which function it has.
    Choice,
}

/// An optimization that was not made.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Miss {
    pub kind: MissKind,
    /// Words that `at FILE:LINE` may follow, such as "applied to one argument".
    pub reason: String,
    /// The place that causes it, unless that is in the library or is the whole program.
    pub cause: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum MissKind {
    StaysCurried,
    NotSpecialized,
    Allocated,
}

/// One sentence about a function or a call.
pub struct Fact {
    /// Code in it stands between backquotes.
    pub text: String,
    /// The place that it speaks of.
    pub place: Option<Span>,
    /// It tells of something that costs time or memory.
    pub is_cost: bool,
}
