//! The meaning of a program that has not been expanded, read off the equations of Figure 3: an
//! operand or a binding of kind E is substituted unevaluated (β_E), in every order.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::term::{Arena, Arg, Binder, Let, Name, Node, Operator, Term};
use crate::types::Kind;
use crate::{Order, Outcome, Program};

#[derive(Clone)]
enum Value {
    Number(i64),
    Truth(bool),
    Function(Binder, Term, Scope),
}

type Scope = Vec<(Name, Rc<Suspension>)>;

struct Suspension {
    term: Term,
    scope: Scope,
    /// The name by which `term` refers to itself.
    itself: Option<Name>,
    shared: Option<OnceCell<Value>>,
}

/// The outcome, or `None` for a run-time error.
pub fn run(program: &Program, order: Order) -> Option<Outcome> {
    let mut evaluator = Evaluator { arena: &program.arena, order, ticks: 0 };
    let value = match evaluator.eval(program.root, &Scope::new())? {
        Value::Number(number) => number.to_string(),
        Value::Truth(truth) => truth.to_string(),
        Value::Function(..) => "<fn>".to_owned(),
    };
    Some(Outcome { value, ticks: evaluator.ticks })
}

struct Evaluator<'a> {
    arena: &'a Arena,
    order: Order,
    ticks: u64,
}

impl Evaluator<'_> {
    fn pass(&mut self, term: Term, scope: &Scope, itself: Option<Name>) -> Option<Rc<Suspension>> {
        let by_name = self.order == Order::Name || self.arena.kind(term) == Kind::E;
        let shared = (!by_name).then(OnceCell::new);
        let suspension = Rc::new(Suspension { term, scope: scope.clone(), itself, shared });
        if self.order == Order::Value && !by_name {
            self.force(&suspension)?;
        }
        Some(suspension)
    }

    fn force(&mut self, suspension: &Rc<Suspension>) -> Option<Value> {
        if let Some(value) = suspension.shared.as_ref().and_then(OnceCell::get) {
            return Some(value.clone());
        }
        let mut scope = suspension.scope.clone();
        scope.extend(suspension.itself.map(|name| (name, Rc::clone(suspension))));
        let value = self.eval(suspension.term, &scope)?;
        suspension.shared.iter().for_each(|shared| _ = shared.set(value.clone()));
        Some(value)
    }

    fn eval(&mut self, term: Term, scope: &Scope) -> Option<Value> {
        let with = |scope: &Scope, name, suspension| [&scope[..], &[(name, suspension)]].concat();
        match self.arena[term] {
            Node::Var(var) => self.force(&scope.iter().rfind(|entry| entry.0 == var.name)?.1),
            Node::Int(number) => Some(Value::Number(number)),
            Node::Bool(truth) => Some(Value::Truth(truth)),
            Node::Lambda(_, binder, body) => Some(Value::Function(binder, body, scope.clone())),
            Node::Apply(function, arg) => {
                let operand = match arg {
                    Arg::Term(operand) => Some(self.pass(operand, scope, None)?),
                    Arg::Type(_) => None,
                };
                match (self.eval(function, scope)?, operand) {
                    (Value::Function(Binder::Term(var), body, inner), Some(operand)) => {
                        self.eval(body, &with(&inner, var.name, operand))
                    }
                    (Value::Function(Binder::Type(_), body, inner), None) => {
                        self.eval(body, &inner)
                    }
                    _ => unreachable!("the program is well typed"),
                }
            }
            Node::Error(_) => None,
            Node::Let(Let { recursive, var, value, body }) => {
                let value = self.pass(value, scope, recursive.then_some(var.name))?;
                self.eval(body, &with(scope, var.name, value))
            }
            Node::If(test, yes, no) => {
                let holds = matches!(self.eval(test, scope)?, Value::Truth(true));
                self.eval(if holds { yes } else { no }, scope)
            }
            Node::Binary(operator, left, right) => {
                let (Value::Number(a), Value::Number(b)) =
                    (self.eval(left, scope)?, self.eval(right, scope)?)
                else {
                    unreachable!("the generator compares only numbers")
                };
                Some(match operator {
                    Operator::Add => Value::Number(a.checked_add(b)?),
                    Operator::Subtract => Value::Number(a.checked_sub(b)?),
                    Operator::Multiply => Value::Number(a.checked_mul(b)?),
                    Operator::Less => Value::Truth(a < b),
                    Operator::Equal => Value::Truth(a == b),
                })
            }
            Node::Seq(first, second) => {
                self.eval(first, scope).and_then(|_| self.eval(second, scope))
            }
            Node::Tick(operand) => {
                self.ticks += 1;
                self.eval(operand, scope)
            }
        }
    }
}
