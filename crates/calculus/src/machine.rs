//! The abstract machines of Figure 4 (by value) and Figure 7 (by need).
//!
//! They share a state and the rule β*, which passes all the arguments of an extensional call in
//! one step. They differ in how an operand or a binding comes to be a parameter. Departs from the
//! paper: the lazy machine too keeps an environment, where Figure 7 substitutes; and types are
//! erased from environments.

use std::cell::RefCell;
use std::fmt::{self, Write};
use std::rc::Rc;

use korma_syntax::Diagnostic;

use crate::Order;
use crate::print::Printer;
use crate::term::{Arena, Arg, Binder, Let, Name, Node, Operator, Term};
use crate::types::Kind;

/// A deeper stack is taken for a recursion without end.
const MAX_FRAMES: usize = 20_000_000;

/// How many frames a line of the trace shows.
const TRACED_FRAMES: usize = 6;

/// What a program gives. It displays as `korma eval` prints it.
#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// A number, `true`, `false` or `<fn>`.
    pub value: String,
    /// How often a `tick` was evaluated.
    pub ticks: u64,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\nticks {}", self.value, self.ticks)
    }
}

#[derive(Clone)]
enum Value {
    Int(i64),
    Bool(bool),
    /// An abstraction, with its environment.
    Closure(Term, Env),
}

/// What a variable stands for: a place in the heap of Figure 7, or a closure of Figure 4.
type Cell = Rc<RefCell<Content>>;

#[derive(Clone)]
enum Content {
    Value(Value),
    Thunk(Term, Env),
    /// Its value is being computed.
    Hole,
}

#[derive(Clone, Default)]
struct Env(Option<Rc<(Name, Cell, Env)>>);

impl Env {
    fn with(&self, name: Name, cell: Cell) -> Env {
        Env(Some(Rc::new((name, cell, self.clone()))))
    }

    fn get(&self, name: Name) -> Cell {
        let mut bindings = std::iter::successors(self.0.as_deref(), |link| link.2.0.as_deref());
        Rc::clone(&bindings.find(|link| link.0 == name).expect("the program is closed").1)
    }
}

enum Frame {
    /// `P r S`: a parameter, which is `None` for a type, and the kind of the function that takes
    /// it.
    Param(Option<Cell>, Kind),
    /// `eB ∘ S`: a function that waits for its operand.
    Function(Term, Env),
    /// `!x; S`.
    Update(Name, Cell),
    /// A `let` by value that waits to fill its cell and run its body.
    Body(Cell, Term, Env),
    /// An `if`, `seq` or operator that waits for its first operand.
    First(Term, Env),
    /// An operator that waits for its second operand.
    Second(Term, Value),
}

enum Control {
    Eval(Term, Env),
    Return(Value),
}

struct Machine<'a> {
    arena: &'a Arena,
    order: Order,
    stack: Vec<Frame>,
    ticks: u64,
}

/// The name of the rule that applied, and where it leads.
type Step = Result<(&'static str, Control), Box<Diagnostic>>;

pub fn run(
    arena: &Arena,
    root: Term,
    order: Order,
    trace: Option<&mut dyn FnMut(&str) -> bool>,
) -> Result<Outcome, Box<Diagnostic>> {
    let mut machine = Machine { arena, order, stack: Vec::new(), ticks: 0 };
    let mut trace = trace.map(|trace| (trace, Printer::new(arena)));
    let mut control = machine.enter(root, Env::default());
    loop {
        let state = trace.as_mut().map(|(_, printer)| machine.describe(printer, &control));
        let step = match control {
            Control::Eval(term, env) => machine.eval(term, env),
            Control::Return(value) => match machine.stack.pop() {
                Some(frame) => machine.resume(frame, value),
                None => return Ok(Outcome { value: show(&value), ticks: machine.ticks }),
            },
        };
        if let (Some((trace, _)), Some(state)) = (&mut trace, state)
            && !trace(&format!("{:<6} {state}", step.as_ref().map_or("stop", |step| step.0)))
        {
            return Err(machine.fail("E0905", "the machine was stopped", root));
        }
        control = step?.1;
    }
}

fn show(value: &Value) -> String {
    match value {
        Value::Int(number) => number.to_string(),
        Value::Bool(truth) => truth.to_string(),
        Value::Closure(..) => "<fn>".to_owned(),
    }
}

fn cell(content: Content) -> Cell {
    Rc::new(RefCell::new(content))
}

impl Machine<'_> {
    fn fail(&self, code: &'static str, title: &str, term: Term) -> Box<Diagnostic> {
        Diagnostic::error(code, title, self.arena.span(term)).into()
    }

    /// The state in which `term` is next. A weak head normal form takes no step.
    fn enter(&self, term: Term, env: Env) -> Control {
        match self.arena[term] {
            Node::Int(number) => Control::Return(Value::Int(number)),
            Node::Bool(truth) => Control::Return(Value::Bool(truth)),
            Node::Lambda(..) => Control::Return(Value::Closure(term, env)),
            _ => Control::Eval(term, env),
        }
    }

    /// A step that pushes `frame` and goes on to `term`.
    fn descend(&mut self, rule: &'static str, frame: Frame, term: Term, env: Env) -> Step {
        if self.stack.len() == MAX_FRAMES {
            return Err(self.fail("E0905", "the machine's stack is full", term));
        }
        self.stack.push(frame);
        Ok((rule, self.enter(term, env)))
    }

    fn eval(&mut self, term: Term, env: Env) -> Step {
        let eager = self.order == Order::Value;
        match self.arena[term] {
            Node::Int(_) | Node::Bool(_) | Node::Lambda(..) => unreachable!("it takes no step"),
            Node::Var(var) => self.force(term, var.name, &env),
            Node::Apply(function, Arg::Type(_)) => {
                let frame = Frame::Param(None, self.arena.kind(function));
                self.descend(if eager { "spec" } else { "push" }, frame, function, env)
            }
            Node::Apply(function, Arg::Term(operand)) if eager => {
                self.descend("arg", Frame::Function(function, env.clone()), operand, env)
            }
            Node::Apply(function, Arg::Term(operand)) => {
                let Node::Var(var) = self.arena[operand] else { return Err(self.stuck(term)) };
                let frame = Frame::Param(Some(env.get(var.name)), self.arena.kind(function));
                self.descend("push", frame, function, env)
            }
            Node::Let(Let { recursive, var, value, body }) => {
                let cell = cell(Content::Hole);
                let inner = env.with(var.name, Rc::clone(&cell));
                let scope = if recursive { inner.clone() } else { env };
                if eager {
                    return self.descend("let", Frame::Body(cell, body, inner), value, scope);
                }
                cell.replace(Content::Thunk(value, scope));
                Ok(("alloc", self.enter(body, inner)))
            }
            Node::If(first, ..) | Node::Binary(_, first, _) | Node::Seq(first, _) => {
                self.descend("first", Frame::First(term, env.clone()), first, env)
            }
            Node::Tick(operand) => {
                self.ticks += 1;
                Ok(("tick", self.enter(operand, env)))
            }
            Node::Error(_) => Err(self.fail("E0905", "the program evaluated `error`", term)),
        }
    }

    /// The rules var and force.
    fn force(&mut self, term: Term, name: Name, env: &Env) -> Step {
        let cell = env.get(name);
        let content = cell.borrow().clone();
        match content {
            Content::Value(value) => Ok(("var", Control::Return(value))),
            Content::Thunk(term, env) if self.order == Order::Name => {
                Ok(("force", self.enter(term, env)))
            }
            Content::Thunk(term, env) => {
                cell.replace(Content::Hole);
                self.descend("force", Frame::Update(name, cell), term, env)
            }
            Content::Hole => Err(self.fail("E0905", "this variable needs its own value", term)),
        }
    }

    fn resume(&mut self, frame: Frame, value: Value) -> Step {
        match frame {
            Frame::Param(param, kind) => self.beta(value, param, kind),
            Frame::Function(function, env) => {
                let param = Some(cell(Content::Value(value)));
                self.descend("fun", Frame::Param(param, self.arena.kind(function)), function, env)
            }
            Frame::Update(_, cell) => {
                cell.replace(Content::Value(value.clone()));
                Ok(("memo", Control::Return(value)))
            }
            Frame::Body(cell, body, env) => {
                cell.replace(Content::Value(value));
                Ok(("bind", self.enter(body, env)))
            }
            Frame::First(term, env) => match (self.arena[term], &value) {
                (Node::If(_, next, _), Value::Bool(true))
                | (Node::If(_, _, next), Value::Bool(false)) => Ok(("if", self.enter(next, env))),
                (Node::Seq(_, next), _) => Ok(("seq", self.enter(next, env))),
                (Node::Binary(_, _, right), _) => {
                    self.descend("second", Frame::Second(term, value), right, env)
                }
                _ => Err(self.stuck(term)),
            },
            Frame::Second(term, left) => {
                Ok(("op", Control::Return(self.operate(term, left, value)?)))
            }
        }
    }

    /// β*, with `app*`: after the first parameter, each `\~` must find a parameter of kind E.
    fn beta(&mut self, function: Value, mut param: Option<Cell>, mut kind: Kind) -> Step {
        let Value::Closure(mut term, mut env) = function else { unreachable!("it is well typed") };
        loop {
            let Node::Lambda(own_kind, binder, body) = self.arena[term] else {
                return Err(self.stuck(term));
            };
            match (binder, param) {
                (Binder::Term(var), Some(cell)) if own_kind == kind => {
                    env = env.with(var.name, cell)
                }
                (Binder::Type(_), None) if own_kind == kind => {}
                _ => return Err(self.stuck(term)),
            }
            term = body;
            match self.stack.pop_if(|frame| matches!(frame, Frame::Param(_, Kind::E))) {
                Some(Frame::Param(next, next_kind)) => (param, kind) = (next, next_kind),
                _ if matches!(self.arena[term], Node::Lambda(Kind::E, ..)) => {
                    return Err(self.stuck(term));
                }
                _ => return Ok(("beta*", self.enter(term, env))),
            }
        }
    }

    fn operate(&self, term: Term, left: Value, right: Value) -> Result<Value, Box<Diagnostic>> {
        let Node::Binary(operator, ..) = self.arena[term] else { return Err(self.stuck(term)) };
        let result = match (operator, left, right) {
            (Operator::Add, Value::Int(a), Value::Int(b)) => a.checked_add(b).map(Value::Int),
            (Operator::Subtract, Value::Int(a), Value::Int(b)) => a.checked_sub(b).map(Value::Int),
            (Operator::Multiply, Value::Int(a), Value::Int(b)) => a.checked_mul(b).map(Value::Int),
            (Operator::Less, Value::Int(a), Value::Int(b)) => Some(Value::Bool(a < b)),
            (Operator::Equal, Value::Int(a), Value::Int(b)) => Some(Value::Bool(a == b)),
            (Operator::Equal, Value::Bool(a), Value::Bool(b)) => Some(Value::Bool(a == b)),
            _ => return Err(self.stuck(term)),
        };
        result.ok_or_else(|| self.fail("E0905", "this result does not fit in 64 bits", term))
    }

    /// No rule applies. That happens only to a program that is not eta-long (section 4.2).
    fn stuck(&self, term: Term) -> Box<Diagnostic> {
        self.fail("E0906", "the machine is stuck", term)
    }

    /// The control, and the top of the stack.
    fn describe(&self, printer: &mut Printer, control: &Control) -> String {
        let mut line = match control {
            Control::Eval(term, _) | Control::Return(Value::Closure(term, _)) => {
                printer.brief(*term)
            }
            Control::Return(value) => show(value),
        };
        line.push_str("  |");
        for frame in self.stack.iter().rev().take(TRACED_FRAMES) {
            let text = match frame {
                Frame::Param(None, kind) => format!("@type {kind:?}"),
                Frame::Param(Some(cell), kind) => match &*cell.borrow() {
                    Content::Value(value) => format!("{} {kind:?}", show(value)),
                    Content::Thunk(..) | Content::Hole => format!("<thunk> {kind:?}"),
                },
                Frame::Function(function, _) => format!("({}) []", printer.brief(*function)),
                Frame::Update(name, _) => format!("!{}", printer.name(*name)),
                Frame::Body(..) => "let []".to_owned(),
                Frame::First(term, _) | Frame::Second(term, _) => {
                    match (self.arena[*term], frame) {
                        (Node::Binary(operator, ..), Frame::Second(_, left)) => {
                            format!("{} {} []", show(left), operator.symbol())
                        }
                        (Node::Binary(operator, ..), _) => format!("[] {} _", operator.symbol()),
                        (Node::If(..), _) => "if []".to_owned(),
                        _ => "seq []".to_owned(),
                    }
                }
            };
            _ = write!(line, " {text};");
        }
        if self.stack.len() > TRACED_FRAMES {
            _ = write!(line, " and {} more", self.stack.len() - TRACED_FRAMES);
        }
        line
    }
}
