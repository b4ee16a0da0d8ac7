//! From terms and types back to text that parses as the same program.

use std::fmt::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Arena, Arg, Binder, Let, Name, Node, Operator, Term};
use crate::types::{Form, Kind, Type};

/// Where a term in a trace, or a type in a message, is cut short.
const BRIEF_TERM: usize = 48;
const BRIEF_TYPE: usize = 200;

/// How tightly a form binds. It is put in brackets where a tighter one is wanted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Open,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

/// Prints the outermost bindings each on a line.
pub fn program(arena: &Arena, mut term: Term, out: &mut dyn Write) -> fmt::Result {
    let mut printer = Printer::new(arena);
    while let Node::Let(binding) = arena[term] {
        printer.binding(binding, out)?;
        out.write_char('\n')?;
        term = binding.body;
    }
    printer.term(term, Level::Open, out)
}

pub fn show_type(arena: &Arena, ty: Type) -> String {
    truncated(BRIEF_TYPE, |out| Printer::new(arena).ty(ty, Level::Open, out))
}

fn truncated(limit: usize, print: impl FnOnce(&mut dyn Write) -> fmt::Result) -> String {
    struct Limited(String, usize);
    impl Write for Limited {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            if self.0.len() > self.1 { Err(fmt::Error) } else { self.0.write_str(text) }
        }
    }
    let mut out = Limited(String::new(), limit);
    if print(&mut out).is_err() {
        out.0.push_str("...");
    }
    out.0
}

fn tilde(kind: Kind) -> &'static str {
    if kind == Kind::E { "~" } else { "" }
}

/// Gives each binder a spelling of its own, since expansion moves names under other binders.
pub struct Printer<'a> {
    arena: &'a Arena,
    spellings: FxHashMap<Name, String>,
    taken: FxHashSet<String>,
    /// The last number that was added to each spelling.
    suffixes: FxHashMap<&'static str, u32>,
    /// The variables of the enclosing quantifiers, from the outermost in.
    quantified: Vec<String>,
}

impl<'a> Printer<'a> {
    pub fn new(arena: &'a Arena) -> Printer<'a> {
        let (spellings, taken, suffixes) = Default::default();
        Printer { arena, spellings, taken, suffixes, quantified: Vec::new() }
    }

    /// The start of a term.
    pub fn brief(&mut self, term: Term) -> String {
        self.quantified.clear();
        truncated(BRIEF_TERM, |out| self.term(term, Level::Open, out))
    }

    pub fn name(&mut self, name: Name) -> &str {
        self.spellings.entry(name).or_insert_with(|| {
            let base = self.arena.names[name].as_str();
            let mut spelling = base.to_owned();
            while self.quantified.contains(&spelling) || !self.taken.insert(spelling.clone()) {
                let suffix = self.suffixes.entry(base).or_default();
                *suffix += 1;
                spelling = format!("{base}{suffix}");
            }
            spelling
        })
    }

    fn ty(&mut self, ty: Type, wanted: Level, out: &mut dyn Write) -> fmt::Result {
        match self.arena.types[ty] {
            Form::Int => out.write_str("int"),
            Form::Bool => out.write_str("bool"),
            Form::Free(name) => out.write_str(self.name(name)),
            Form::Bound(index) => {
                out.write_str(&self.quantified[self.quantified.len() - 1 - index as usize])
            }
            Form::Arrow(..) | Form::Forall(..) if wanted > Level::Open => {
                out.write_char('(')?;
                self.ty(ty, Level::Open, out)?;
                out.write_char(')')
            }
            Form::Arrow(kind, param, result) => {
                self.ty(param, Level::Atom, out)?;
                out.write_str(if kind == Kind::E { " ~> " } else { " -> " })?;
                self.ty(result, Level::Open, out)
            }
            Form::Forall(kind, body) => {
                let mut spelling = self.arena.names[self.arena.types.hint(ty)].to_string();
                while self.taken.contains(&spelling) || self.quantified.contains(&spelling) {
                    spelling.push('\'');
                }
                write!(out, "forall{} {spelling}. ", tilde(kind))?;
                self.quantified.push(spelling);
                self.ty(body, Level::Open, out)?;
                self.quantified.pop();
                Ok(())
            }
        }
    }

    fn binding(&mut self, binding: Let, out: &mut dyn Write) -> fmt::Result {
        let keyword = if binding.recursive { "letrec" } else { "let" };
        write!(out, "{keyword} {}: ", self.name(binding.var.name))?;
        self.ty(binding.var.ty, Level::Open, out)?;
        self.after(" = ", binding.value, Level::Open, out)?;
        out.write_str(" in")
    }

    fn after(&mut self, text: &str, term: Term, wanted: Level, out: &mut dyn Write) -> fmt::Result {
        out.write_str(text)?;
        self.term(term, wanted, out)
    }

    fn term(&mut self, term: Term, wanted: Level, out: &mut dyn Write) -> fmt::Result {
        let node = self.arena[term];
        if level(node) < wanted {
            self.after("(", term, Level::Open, out)?;
            return out.write_char(')');
        }
        match node {
            Node::Var(var) => out.write_str(self.name(var.name)),
            Node::Int(number) => write!(out, "{number}"),
            Node::Bool(truth) => write!(out, "{truth}"),
            Node::Lambda(kind, Binder::Term(var), body) => {
                write!(out, "\\{}{}: ", tilde(kind), self.name(var.name))?;
                self.ty(var.ty, Level::Open, out)?;
                self.after(". ", body, Level::Open, out)
            }
            Node::Lambda(kind, Binder::Type(name), body) => {
                write!(out, "/\\{}{}", tilde(kind), self.name(name))?;
                self.after(". ", body, Level::Open, out)
            }
            Node::Apply(function, Arg::Term(operand)) => {
                self.term(function, Level::Application, out)?;
                self.after(" ", operand, Level::Atom, out)
            }
            Node::Apply(function, Arg::Type(ty)) => {
                self.term(function, Level::Application, out)?;
                out.write_str(" @")?;
                self.ty(ty, Level::Atom, out)
            }
            Node::Error(ty) => {
                out.write_str("error @")?;
                self.ty(ty, Level::Atom, out)
            }
            Node::Let(binding) => {
                self.binding(binding, out)?;
                self.after(" ", binding.body, Level::Open, out)
            }
            Node::If(test, yes, no) => {
                self.after("if ", test, Level::Open, out)?;
                self.after(" then ", yes, Level::Open, out)?;
                self.after(" else ", no, Level::Open, out)
            }
            Node::Binary(operator, left, right) => {
                let tighter = match level(node) {
                    Level::Comparison => Level::Sum,
                    Level::Sum => Level::Product,
                    _ => Level::Application,
                };
                self.term(left, level(node), out)?;
                write!(out, " {} ", operator.symbol())?;
                self.term(right, tighter, out)
            }
            Node::Seq(first, second) => {
                self.after("seq ", first, Level::Atom, out)?;
                self.after(" ", second, Level::Atom, out)
            }
            Node::Tick(operand) => self.after("tick ", operand, Level::Atom, out),
        }
    }
}

fn level(node: Node) -> Level {
    match node {
        Node::Var(_) | Node::Int(_) | Node::Bool(_) => Level::Atom,
        Node::Apply(..) | Node::Error(_) | Node::Seq(..) | Node::Tick(_) => Level::Application,
        Node::Binary(Operator::Multiply, ..) => Level::Product,
        Node::Binary(Operator::Add | Operator::Subtract, ..) => Level::Sum,
        Node::Binary(Operator::Less | Operator::Equal, ..) => Level::Comparison,
        Node::Lambda(..) | Node::Let(_) | Node::If(..) => Level::Open,
    }
}
