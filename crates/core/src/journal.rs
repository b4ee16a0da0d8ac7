//! What the passes have decided, for `korma explain`.
//!
//! A pass writes a decision down where it makes it, by [`Program::record`], which does nothing
//! unless the program has a journal. No pass reads the journal. A function is named by the span of
//! its lambda, which its copies keep.

use crate::{Con, Exp, ExpKind, Program, Span, Type, Var};

/// The number of a class of arrows, in the analysis of the pass that wrote it down.
pub type ClassNumber = u32;

#[derive(Clone, Default)]
pub struct Journal {
    pub inlined: Vec<Inlined>,
    pub staged: Vec<Staged>,
    /// The curried functions that uncurrying has left as they were.
    pub curried: Vec<(Span, ClassNumber)>,
    pub groundings: Vec<Grounding>,
    pub clones: Vec<Cloned>,
    /// The higher-order functions that are too dear to clone.
    pub over_budget: Vec<Var>,
    /// Each function whose clone keeps a known operand, with the recursive call that changes it.
    pub varying: Vec<(Var, Span)>,
    /// Each function that lambda lifting has given parameters, with their number.
    pub lifted: Vec<(Var, usize)>,
    pub lambdas: Vec<Lambda>,
    /// The first parameter of each lambda that was made to pass a named function as a value.
    pub wrappers: Vec<Var>,
    /// The uses of variables in those lambdas' program. Inlining renames a use, but keeps its place.
    pub uses: Vec<(Var, Span)>,
    pub passages: Vec<Passage>,
    /// The constructor that each function value, or the variables of a named function, became.
    pub closures: Vec<(Exp, Con)>,
    /// The function that has the code of each closure.
    pub arms: Vec<(Con, Var)>,
    /// The function that stands for the calls of each class.
    pub applies: Vec<(ClassNumber, Var)>,
}

#[derive(Clone, Copy)]
pub struct Inlined {
    pub function: Span,
    /// Absent where it has become part of the function that returned it.
    pub call: Option<Span>,
    /// The operator of that call. It keeps its place when two applications are joined.
    pub operator: Option<Span>,
}

/// A function that cannot take the arguments of its result along with its own.
#[derive(Clone, Copy)]
pub struct Staged {
    pub function: Span,
    pub obstacle: Obstacle,
    pub place: Span,
}

/// What a function does between two of its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// Work, or an effect.
    Work,
    Choice,
    /// It lets go of a value, which a closure that waited for the later argument would keep alive.
    Release,
}

/// What keeps a class of arrows curried.
#[derive(Clone, Copy)]
pub struct Grounding {
    pub class: ClassNumber,
    pub span: Span,
    /// The number of arguments after which a call stops. Absent for a lambda that does.
    pub arguments: Option<usize>,
}

#[derive(Clone)]
pub struct Cloned {
    pub function: Var,
    pub call: Span,
    /// Each parameter that the clone has lost, with the function in its place.
    pub bindings: Vec<(Option<Var>, Var)>,
}

/// A lambda, as defunctionalization has found it.
#[derive(Clone)]
pub struct Lambda {
    pub exp: Exp,
    pub span: Span,
    pub ty: Type,
    /// The nearest expression around it that is not its own text, as after inlining.
    pub context: Span,
    pub params: Vec<Var>,
    /// Present for a function that is only ever called.
    pub name: Option<Var>,
    /// Present for a function value.
    pub class: Option<ClassNumber>,
    pub captured: Vec<Var>,
    /// The body under all its parameters, the variable that this applies, and those that it passes.
    pub body: Span,
    pub callee: Option<Var>,
    pub operands: Vec<Option<Var>>,
    /// It waits for a further argument of the expression that made the lambda around it.
    pub is_inner: bool,
}

/// A place through which the functions of a class pass, and so may meet.
#[derive(Clone, Copy)]
pub struct Passage {
    pub class: ClassNumber,
    pub span: Span,
    pub through: Through,
    /// What passes is not these functions, but others that return them.
    pub is_indirect: bool,
}

/// The sooner in this order, the surer it is that no clone can tell the functions apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Through {
    Assignment,
    NewRef,
    Array,
    List,
    Constructor(Con),
    Branches,
    /// An operand of this function, or of a function value.
    Operand(Option<Var>),
}

impl Program {
    /// Lets `note` write in the journal, if there is one.
    pub fn record(&mut self, note: impl FnOnce(&Program, &mut Journal)) {
        if let Some(mut journal) = self.journal.take() {
            note(self, &mut journal);
            self.journal = Some(journal);
        }
    }

    /// Records that the body of `lambda` takes the place of `call`, or joins the lambda around it.
    pub fn record_inlined(&mut self, lambda: Exp, call: Option<Exp>) {
        self.record(|program, journal| {
            let operator = call.and_then(|call| match program[call].kind {
                ExpKind::Apply(operator, _) => Some(program[operator].span),
                _ => None,
            });
            let call = call.map(|call| program[call].span);
            journal.inlined.push(Inlined { function: program[lambda].span, call, operator });
        });
    }
}
