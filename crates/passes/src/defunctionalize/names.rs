//! Names for what defunctionalization declares. The printer tells equal ones apart.

use korma_core::{Exp, ExpKind, Label, Origin, Program, Symbol, VarData};

use super::forwarders::params_and_body;

/// `name` as an alphanumeric identifier: `List.map` is `listMap`, and `>>=` is `bind`.
pub(super) fn word(name: Symbol) -> String {
    let text = name.as_str();
    let (structure, last) = text.rsplit_once('.').unwrap_or(("", text));
    let last = match last {
        "o" => "compose".to_owned(),
        ">>=" => "bind".to_owned(),
        "@" => "append".to_owned(),
        "^" => "concat".to_owned(),
        "::" => "cons".to_owned(),
        _ if last.starts_with(char::is_alphabetic) => last.to_owned(),
        _ => last.chars().map(spelled).collect(),
    };
    let words = structure.split('.').chain([last.as_str()]).flat_map(|part| part.split('_'));
    with_initial(&words.map(capitalized).collect::<String>(), char::to_ascii_lowercase)
}

fn spelled(symbol: char) -> &'static str {
    match symbol {
        '+' => "Plus",
        '-' => "Minus",
        '*' => "Star",
        '/' => "Slash",
        '<' => "Less",
        '>' => "Greater",
        '=' => "Equal",
        '|' => "Bar",
        '&' => "And",
        '$' => "Dollar",
        '!' => "Bang",
        '?' => "Query",
        ':' => "Colon",
        '~' => "Tilde",
        '%' => "Percent",
        _ => "Op",
    }
}

fn with_initial(word: &str, case: fn(&char) -> char) -> String {
    let mut chars = word.chars();
    chars.next().iter().map(case).chain(chars).collect()
}

fn capitalized(word: &str) -> String {
    with_initial(word, char::to_ascii_uppercase)
}

fn place_word(place: Option<Symbol>) -> String {
    place.map_or_else(|| "main".to_owned(), word)
}

pub(super) enum Role {
    Field(Symbol),
    OperandOf(Symbol),
}

/// The roles of the expressions that are written directly in `exp`.
pub(super) fn roles(program: &Program, exp: Exp) -> Vec<(Exp, Role)> {
    let mut roles = Vec::new();
    match &program[exp].kind {
        ExpKind::Record(fields) => {
            for &(label, field) in fields.iter() {
                if let Label::Name(name) = label {
                    roles.push((field, Role::Field(name)));
                }
            }
        }
        ExpKind::Apply(function, args) => {
            if let ExpKind::Var(var, _) = program[*function].kind {
                let mut note = |arg: Exp| roles.push((arg, Role::OperandOf(program[var].name)));
                for &arg in args.iter() {
                    match &program[arg].kind {
                        ExpKind::Record(fields) => fields.iter().for_each(|field| note(field.1)),
                        _ => note(arg),
                    }
                }
            }
        }
        _ => {}
    }
    roles.retain(|role| matches!(program[role.0].kind, ExpKind::Fn(..)));
    roles
}

/// The constructor for `lambda`: after the function, constructor, selector or primitive that it
/// stands for, or else after its place.
pub(super) fn constructor(
    program: &Program,
    place: Option<Symbol>,
    role: Option<&Role>,
    lambda: Exp,
) -> String {
    let (params, body) = params_and_body(program, lambda);
    let is_made_up = params.iter().all(|&param| program[param].origin == Origin::Generated);
    let is_param =
        |exp: Exp| matches!(program[exp].kind, ExpKind::Var(v, _) if params.contains(&v));
    match program[program.spine(body).0].kind {
        ExpKind::Var(var, _) if is_made_up && !params.contains(&var) => {
            capitalized(&word(program[var].name))
        }
        ExpKind::Var(..) if params.len() == 1 && is_param(body) => "Identity".to_owned(),
        ExpKind::Con(con, Some(arg)) if is_param(arg) => {
            format!("Make{}", capitalized(&word(program[con].name)))
        }
        ExpKind::Select(label, record) if is_param(record) => {
            format!("Select{}", capitalized(&label.to_string()))
        }
        ExpKind::Prim(prim, _) if is_made_up => capitalized(&word(Symbol::new(prim.name()))),
        _ => match (role, place) {
            (Some(&Role::Field(label)), _) => capitalized(&word(label)),
            (Some(&Role::OperandOf(function)), None) => {
                format!("For{}", capitalized(&word(function)))
            }
            _ => format!("In{}", capitalized(&place_word(place))),
        },
    }
}

/// The datatype for the functions that `place` calls through the variable `through`.
pub(super) fn set(place: Option<Symbol>, through: Option<&VarData>) -> String {
    let through = through.filter(|var| var.origin != Origin::Generated);
    let through = through.map_or_else(|| "fn".to_owned(), |var| word(var.name));
    format!("{}_{through}", place_word(place))
}

/// The apply function of the datatype `set`.
pub(super) fn apply(set: &str) -> String {
    format!("apply_{set}")
}

/// The function that holds the code of a lambda.
pub(super) fn function(place: Option<Symbol>) -> Symbol {
    Symbol::new(&set(place, None))
}
