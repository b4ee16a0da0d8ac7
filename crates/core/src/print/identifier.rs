//! What Standard ML allows as an identifier, and which identifiers every program starts with.

use crate::Prim;

const SYMBOLS: [(char, &str); 20] = [
    ('!', "bang"),
    ('%', "percent"),
    ('&', "and"),
    ('$', "dollar"),
    ('#', "hash"),
    ('+', "plus"),
    ('-', "minus"),
    ('/', "slash"),
    (':', "colon"),
    ('<', "less"),
    ('=', "equal"),
    ('>', "greater"),
    ('?', "query"),
    ('@', "at"),
    ('\\', "backslash"),
    ('~', "tilde"),
    ('`', "quote"),
    ('^', "caret"),
    ('|', "bar"),
    ('*', "star"),
];

const RESERVED_WORDS: &str = "abstype and andalso as case datatype do else end eqtype exception fn \
    fun functor handle if in include infix infixr let local nonfix of op open orelse raise rec \
    sharing sig signature struct structure then type val where while with withtype \
    : :> | = => -> # true false nil :: ref";

/// The constructors of the top-level environment, which a pattern cannot bind as variables.
pub const BASIS_CONSTRUCTORS: &str = "NONE SOME LESS EQUAL GREATER Bind Chr Div Domain Empty Fail \
    Interrupt Match Option Overflow Size Span Subscript";

pub fn reserved_words() -> impl Iterator<Item = &'static str> {
    RESERVED_WORDS.split(' ')
}

fn spelling(symbol: char) -> Option<&'static str> {
    SYMBOLS.iter().find(|entry| entry.0 == symbol).map(|entry| entry.1)
}

pub fn is_symbolic(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| spelling(c).is_some())
}

fn continues_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

pub fn is_well_formed(name: &str) -> bool {
    is_symbolic(name)
        || name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(continues_word)
}

/// An alphanumeric identifier that recalls `name`, so that a suffix can follow it.
pub fn spell_out(name: &str) -> String {
    let mut word = String::new();
    for c in name.chars() {
        match spelling(c) {
            _ if continues_word(c) => word.push(c),
            Some(spelled) if word.is_empty() => word.push_str(spelled),
            spelled => word.extend(["_", spelled.unwrap_or("")]),
        }
    }
    if !word.starts_with(|c: char| c.is_ascii_alphabetic()) {
        word.insert(0, 'x');
    }
    word
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Fixity {
    pub precedence: u8,
    pub is_right: bool,
}

/// The fixity of `name` in the top-level environment.
pub fn basis_fixity(name: &str) -> Option<Fixity> {
    let precedence = match name {
        "*" | "/" | "div" | "mod" => 7,
        "+" | "-" | "^" => 6,
        "::" | "@" => 5,
        "=" | "<>" | ">" | ">=" | "<" | "<=" => 4,
        ":=" | "o" => 3,
        "before" => 0,
        _ => return None,
    };
    Some(Fixity { precedence, is_right: precedence == 5 })
}

/// The identifier of the top-level environment that is `prim`, if there is one.
pub fn operator(prim: Prim) -> Option<&'static str> {
    Some(match prim {
        Prim::Add => "+",
        Prim::Subtract => "-",
        Prim::Multiply => "*",
        Prim::Negate => "~",
        Prim::Abs => "abs",
        Prim::Div => "div",
        Prim::Mod => "mod",
        Prim::Divide => "/",
        Prim::Less => "<",
        Prim::LessEqual => "<=",
        Prim::Greater => ">",
        Prim::GreaterEqual => ">=",
        Prim::Equal => "=",
        Prim::NotEqual => "<>",
        Prim::Ref => "ref",
        Prim::Deref => "!",
        Prim::Assign => ":=",
        Prim::ExnName => "exnName",
        _ => return None,
    })
}
