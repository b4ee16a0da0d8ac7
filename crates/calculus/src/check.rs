//! The typing rules (Figure 2), one arm for each.

use korma_syntax::Diagnostic;

use crate::print::show_type;
use crate::term::{Arena, Arg, Binder, Let, Node, Operator, Term};
use crate::types::{Form, Kind, Type};

type Checked<T> = Result<T, Box<Diagnostic>>;

impl Arena {
    /// Finds the type of each term that has none yet.
    pub fn check(&mut self) -> Checked<()> {
        while self.checked.len() < self.nodes.len() {
            let ty = self.infer(self.checked.next_key())?;
            self.checked.push(ty);
        }
        Ok(())
    }

    /// Definition 1.
    pub fn check_program(&self, root: Term) -> Checked<()> {
        let rule =
            "Definition 1: a program has a type of kind V, since one of kind E can only be called";
        self.expect_kind_v(self.ty(root), root, "this program", rule)
    }

    fn infer(&mut self, term: Term) -> Checked<Type> {
        let (int, bool) = (self.types.intern(Form::Int), self.types.intern(Form::Bool));
        Ok(match self[term] {
            // Var, Error
            Node::Var(var) => var.ty,
            Node::Error(ty) => ty,
            Node::Int(_) => int,
            Node::Bool(_) => bool,
            // →I, ⇝I
            Node::Lambda(kind, Binder::Term(var), body) => {
                self.types.intern(Form::Arrow(kind, var.ty, self.ty(body)))
            }
            // ∀I, ∀~I. The variable is not free in Γ, because it has this binder alone.
            Node::Lambda(kind, Binder::Type(var), body) => {
                self.types.forall(kind, var, self.ty(body))
            }
            // →E, ⇝E
            Node::Apply(function, Arg::Term(operand)) => {
                let Form::Arrow(kind, param, result) = self.types[self.ty(function)] else {
                    let rule = "rules ->E and ~>E: only a function takes an operand";
                    return Err(self.mismatch(function, "this is not a function", rule).into());
                };
                let rule = match kind {
                    Kind::V => "rule ->E: an operand has the type of the parameter",
                    Kind::E => "rule ~>E: an operand has the type of the parameter",
                };
                self.expect(operand, param, rule)?;
                result
            }
            // ∀E, ∀~E
            Node::Apply(function, Arg::Type(arg)) => {
                let Form::Forall(kind, body) = self.types[self.ty(function)] else {
                    let rule =
                        "rules forall-E and forall~-E: only a polymorphic value takes a type";
                    return Err(self.mismatch(function, "this is not polymorphic", rule).into());
                };
                let rule = match kind {
                    Kind::V => "rule forall-E: a type variable stands for types of kind V only",
                    Kind::E => "rule forall~-E: a type variable stands for types of kind V only",
                };
                self.expect_kind_v(arg, term, "the last type argument", rule)?;
                self.types.instantiate(body, arg)
            }
            Node::Let(Let { var, value, body, .. }) => {
                self.expect(value, var.ty, "rule Let: a binding has the type that it declares")?;
                self.ty(body)
            }
            Node::If(test, yes, no) => {
                self.expect(test, bool, "rule If: the test is a `bool`")?;
                self.expect(no, self.ty(yes), "rule If: both branches have one type")?;
                self.ty(yes)
            }
            Node::Binary(Operator::Equal, left, right) => {
                let ty = if self.ty(left) == bool { bool } else { int };
                let rule = "rule Equal: `==` compares two `int`s or two `bool`s";
                [left, right].into_iter().try_for_each(|side| self.expect(side, ty, rule))?;
                bool
            }
            Node::Binary(operator, left, right) => {
                let rule = "rule Arithmetic: `+`, `-`, `*` and `<` take two `int`s";
                [left, right].into_iter().try_for_each(|side| self.expect(side, int, rule))?;
                if operator == Operator::Less { bool } else { int }
            }
            Node::Seq(first, second) => {
                let rule =
                    "rule Seq: only kind V can be forced; forcing kind E would break its eta law";
                self.expect_kind_v(self.ty(first), first, "this operand of `seq`", rule)?;
                self.ty(second)
            }
            Node::Tick(operand) => self.ty(operand),
        })
    }

    fn mismatch(&self, term: Term, title: &str, rule: &str) -> Diagnostic {
        Diagnostic::error("E0903", title, self.span(term))
            .label(format!("this has type `{}`", show_type(self, self.ty(term))))
            .note(rule)
    }

    fn expect(&self, term: Term, wanted: Type, rule: &str) -> Checked<()> {
        if self.ty(term) == wanted {
            return Ok(());
        }
        let title = format!("expected an expression of type `{}`", show_type(self, wanted));
        let mut error = self.mismatch(term, &title, rule);
        if let (Form::Arrow(_, a, b), Form::Arrow(_, c, d)) =
            (self.types[self.ty(term)], self.types[wanted])
            && (a, b) == (c, d)
        {
            error = error.help("`->` and `~>` are different types; wrap the function in a lambda");
        }
        Err(error.into())
    }

    fn expect_kind_v(&self, ty: Type, place: Term, what: &str, rule: &str) -> Checked<()> {
        if self.types.kind(ty) == Kind::V {
            return Ok(());
        }
        let error = Diagnostic::error("E0904", format!("{what} has kind E"), self.span(place));
        Err(error.label(format!("`{}` is extensional", show_type(self, ty))).note(rule).into())
    }
}
