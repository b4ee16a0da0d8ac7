//! Values that a match misses, written as patterns.

use korma_core::Label;
use korma_syntax::ast::Literal;

use crate::elaborator::Elaborator;
use crate::typed::{Constructor, Pat, PatKind};
use crate::types::{Node, is_tuple};

#[derive(Clone)]
pub enum Example {
    Any,
    Text(String),
    /// Any value made by one of these constructors.
    OneOf(Vec<Constructor>),
    Constructor(Constructor, Option<Box<Example>>),
    Ref(Box<Example>),
    /// Sorted by label, and whether those are all the fields.
    Record(Vec<(Label, Example)>, bool),
    Vector(Vec<Example>),
}

/// How tightly a pattern must hold together where it stands.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Position {
    Free,
    LeftOfCons,
    Argument,
}

impl Example {
    pub fn literal(literal: &Literal) -> Example {
        let escape = |&code: &u32| match u8::try_from(code) {
            Ok(byte @ (b'"' | b'\\')) => format!("\\{}", char::from(byte)),
            Ok(byte @ b' '..=b'~') => char::from(byte).to_string(),
            Ok(byte) => format!("\\{byte:03}"),
            Err(_) => format!("\\u{code:04X}"),
        };
        Example::Text(match literal {
            Literal::Int(value) => value.to_string().replace('-', "~"),
            Literal::Word(value) => format!("0w{value}"),
            Literal::Real(text) => text.replace('-', "~"),
            Literal::Char(code) => format!("#\"{}\"", escape(code)),
            Literal::String(codes) => {
                format!("\"{}\"", codes.iter().map(escape).collect::<String>())
            }
        })
    }

    /// The value with the head of `pat` and these parts, which in a record have `labels`.
    pub fn like(
        from: &mut Elaborator,
        pat: &Pat,
        labels: &[Label],
        parts: Vec<Example>,
    ) -> Example {
        let only = |mut parts: Vec<Example>| parts.pop().map(Box::new);
        match &pat.kind {
            PatKind::Literal(literal) => Example::literal(literal),
            PatKind::Constructor(constructor, _) => Example::Constructor(*constructor, only(parts)),
            PatKind::Ref(_) => only(parts).map_or(Example::Any, Example::Ref),
            PatKind::Vector(_) => Example::Vector(parts),
            _ => {
                let mut parts = labels.iter().copied().zip(parts).peekable();
                let Node::Record(all) = from.types.node(pat.ty) else {
                    return Example::Record(parts.collect(), false);
                };
                let field =
                    |label| parts.next_if(|it| it.0 == label).unwrap_or((label, Example::Any));
                Example::Record(all.iter().map(|it| it.0).map(field).collect(), true)
            }
        }
    }
}

/// Writes examples, taking one of the constructors on offer where there is first a choice.
pub struct Writer<'e, 'a> {
    pub from: &'e Elaborator<'a>,
    pub choice: usize,
    /// How many were on offer there.
    pub choices: Option<usize>,
}

impl Writer<'_, '_> {
    pub fn write(&mut self, example: &Example, position: Position) -> String {
        let wrap = |text: String, from: Position| match position >= from {
            true => format!("({text})"),
            false => text,
        };
        match example {
            Example::Any => "_".to_owned(),
            Example::Text(text) => text.clone(),
            Example::OneOf(all) => {
                let is_first_choice = all.len() > 1 && self.choices.is_none();
                if is_first_choice {
                    self.choices = Some(all.len());
                }
                let constructor = all[if is_first_choice { self.choice } else { 0 }];
                let arg = self.from.constructors[constructor].arg.map(|_| Box::new(Example::Any));
                self.write(&Example::Constructor(constructor, arg), position)
            }
            Example::Constructor(constructor, None) if *constructor == self.from.builtins.nil => {
                "[]".to_owned()
            }
            Example::Constructor(constructor, Some(cell))
                if *constructor == self.from.builtins.cons =>
            {
                let (head, tail) = match &**cell {
                    Example::Record(pair, true) => (&pair[0].1, &pair[1].1),
                    _ => (&Example::Any, &Example::Any),
                };
                let (head, tail) =
                    (self.write(head, Position::LeftOfCons), self.write(tail, Position::Free));
                match tail.strip_prefix('[').filter(|rest| !rest.contains("::")) {
                    Some("]") => format!("[{head}]"),
                    Some(rest) => format!("[{head}, {rest}"),
                    None => wrap(format!("{head} :: {tail}"), Position::LeftOfCons),
                }
            }
            Example::Constructor(constructor, arg) => {
                let name = self.from.constructors[*constructor].name;
                let Some(arg) = arg else { return name.to_string() };
                wrap(format!("{name} {}", self.write(arg, Position::Argument)), Position::Argument)
            }
            Example::Ref(inner) => {
                wrap(format!("ref {}", self.write(inner, Position::Argument)), Position::Argument)
            }
            Example::Record(fields, true) if fields.is_empty() || is_tuple(fields) => {
                format!("({})", self.list(fields.iter().map(|field| &field.1)))
            }
            Example::Record(fields, is_whole) => {
                let telling = fields.iter().filter(|field| !matches!(field.1, Example::Any));
                let mut parts: Vec<String> = telling
                    .map(|(label, it)| format!("{label} = {}", self.write(it, Position::Free)))
                    .collect();
                if !is_whole || parts.len() < fields.len() {
                    parts.push("...".to_owned());
                }
                format!("{{{}}}", parts.join(", "))
            }
            Example::Vector(elements) => format!("#[{}]", self.list(elements.iter())),
        }
    }

    fn list<'x>(&mut self, examples: impl Iterator<Item = &'x Example>) -> String {
        examples.map(|it| self.write(it, Position::Free)).collect::<Vec<_>>().join(", ")
    }
}
