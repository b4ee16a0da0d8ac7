//! Eta-expansion (Figure 5), with the clauses of section 6.1 for the lazy machine.
//!
//! It gives every operand, binding and body of kind E as many `\~` as its type has, which makes it
//! a value. So a machine that knows nothing of kinds evaluates it anew at each call.

use korma_syntax::{Span, Symbol};

use crate::Order;
use crate::term::{Arena, Arg, Binder, Let, Node, Term, Var};
use crate::types::{Form, Kind, Type};

pub fn expand(arena: &mut Arena, root: Term, order: Order) -> Term {
    Expander { arena, lazy: order != Order::Value }.full(root)
}

struct Expander<'a> {
    arena: &'a mut Arena,
    /// Every operand must be a variable.
    lazy: bool,
}

impl Expander<'_> {
    fn node(&mut self, node: Node, span: Span) -> Term {
        let term = self.arena.push(node, span);
        self.arena.check().expect("expansion preserves types");
        term
    }

    fn fresh_var(&mut self, ty: Type, span: Span) -> (Var, Arg) {
        let var = Var { name: self.arena.names.push(Symbol::new("x")), ty };
        (var, Arg::Term(self.node(Node::Var(var), span)))
    }

    /// `E⟦e⟧ε : τ`.
    fn full(&mut self, term: Term) -> Term {
        match self.arena[term] {
            // (λ~)
            Node::Lambda(Kind::E, ..) => self.generic(term, Vec::new()),
            _ => self.eta(term, Vec::new(), self.arena.ty(term)),
        }
    }

    /// `E⟦e⟧ḡ : τ`, where `e ḡ` has type `ty`.
    fn eta(&mut self, term: Term, mut args: Vec<Arg>, ty: Type) -> Term {
        let span = self.arena.span(term);
        let (binder, arg, rest) = match self.arena.types[ty] {
            // (η⇝)
            Form::Arrow(Kind::E, param, result) => {
                let (var, arg) = self.fresh_var(param, span);
                (Binder::Term(var), arg, result)
            }
            // (η∀~)
            Form::Forall(Kind::E, body) => {
                let spelling = self.arena.names[self.arena.types.hint(ty)];
                let name = self.arena.names.push(spelling);
                let var = self.arena.types.intern(Form::Free(name));
                (Binder::Type(name), Arg::Type(var), self.arena.types.instantiate(body, var))
            }
            // (V)
            _ => {
                args.reverse();
                return self.generic(term, args);
            }
        };
        args.push(arg);
        let body = self.eta(term, args, rest);
        self.node(Node::Lambda(Kind::E, binder, body), span)
    }

    /// `C⟦e⟧ḡ`. The first argument is the last of `args`.
    fn generic(&mut self, term: Term, mut args: Vec<Arg>) -> Term {
        let span = self.arena.span(term);
        let head = match self.arena[term] {
            // (var), (err)
            node @ (Node::Var(_) | Node::Error(_) | Node::Int(_) | Node::Bool(_)) => node,
            // (λ)
            Node::Lambda(kind, binder, body) => Node::Lambda(kind, binder, self.full(body)),
            // Section 6.1: an operand gets a name.
            Node::Apply(function, arg @ Arg::Term(operand)) if self.lazy && !self.is_param(arg) => {
                let value = self.full(operand);
                let (var, arg) = self.fresh_var(self.arena.ty(operand), self.arena.span(operand));
                args.push(arg);
                let body = self.generic(function, args);
                return self.node(Node::Let(Let { recursive: false, var, value, body }), span);
            }
            // (app), (spec)
            Node::Apply(function, arg) => {
                args.push(match arg {
                    Arg::Term(operand) if !self.lazy => Arg::Term(self.full(operand)),
                    _ => arg,
                });
                return self.generic(function, args);
            }
            // Section 6.1: arguments that need no evaluation move into the body.
            Node::Let(binding) => {
                let movable = args.iter().all(|&arg| self.is_param(arg));
                let inner = if movable { std::mem::take(&mut args) } else { Vec::new() };
                let value = self.full(binding.value);
                Node::Let(Let { value, body: self.generic(binding.body, inner), ..binding })
            }
            Node::If(test, yes, no) => Node::If(self.head(test), self.head(yes), self.head(no)),
            Node::Binary(op, left, right) => Node::Binary(op, self.head(left), self.head(right)),
            Node::Seq(first, second) => Node::Seq(self.head(first), self.head(second)),
            Node::Tick(operand) => Node::Tick(self.head(operand)),
        };
        let head = self.node(head, span);
        args.into_iter().rfold(head, |function, arg| self.node(Node::Apply(function, arg), span))
    }

    /// `C⟦e⟧ε`, for a term that runs with all its arguments on the stack.
    fn head(&mut self, term: Term) -> Term {
        self.generic(term, Vec::new())
    }

    /// Whether `arg` is a parameter in the sense of Figure 7.
    fn is_param(&self, arg: Arg) -> bool {
        match arg {
            Arg::Type(_) => true,
            Arg::Term(term) => matches!(self.arena[term], Node::Var(_)),
        }
    }
}
