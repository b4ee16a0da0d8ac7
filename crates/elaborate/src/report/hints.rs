//! Advice on the type errors that people often make. A message gets the first hint that fits.

use korma_core::{Label, Span};
use korma_syntax::Diagnostic;
use korma_syntax::ast::{self, ExpKind, Literal};

use super::mismatch::Mismatch;
use super::{closest, count, listing, spine};
use crate::core::{Sibling, Site, Why};
use crate::elaborator::Elaborator;
use crate::typed::Target;
use crate::types::{Class, Fields, Meaning, Node, Ty, Types, field, is_tuple};

type Hint<'a> = fn(&mut Elaborator<'a>, Mismatch<'a>) -> Option<String>;

impl<'a> Elaborator<'a> {
    pub(super) fn with_hint(&mut self, error: Diagnostic, mismatch: Mismatch<'a>) -> Diagnostic {
        if let Site::Pat(_) = mismatch.site
            && let Some(inner) = self.swallowing_match(mismatch.found)
        {
            return with_nesting_advice(error, inner);
        }
        if let Some((name, exp)) = self.restricted_variable(mismatch) {
            return error
                .secondary(exp, format!("this is computed, so `{name}` is not polymorphic"))
                .note(format!("the first use of `{name}` decided its type (the value restriction)"))
                .help(format!("if it is a function, give it a parameter: `fun {name} x = ... x`"));
        }
        let hints: [Hint<'a>; 11] = [
            Self::hint_precedence,
            Self::hint_operator,
            Self::hint_list_operator,
            Self::hint_currying,
            Self::hint_unapplied,
            Self::hint_conversion,
            Self::hint_wrapper,
            Self::hint_fields,
            Self::hint_context,
            Self::hint_type_variable,
            Self::hint_abstract,
        ];
        match hints.into_iter().find_map(|hint| hint(self, mismatch)) {
            Some(help) => error.help(help),
            None => error,
        }
    }

    /// The innermost match, if it lacks parentheses and so has taken rules that would suit the
    /// match around it, whose patterns have type `ty`.
    pub fn swallowing_match(&mut self, ty: Ty) -> Option<Span> {
        let &[.., (outer_ty, outer), (_, inner)] = &self.clues.matches[..] else { return None };
        let rest = self.sources.text(Span { start: inner.end, end: outer.end.max(inner.end) });
        let text = self.sources.text(inner);
        let is_last = rest.chars().all(|c| c == ')' || c.is_whitespace());
        let is_bare = !(text.starts_with('(') && text.ends_with(')'));
        let first_word = text.find(|c: char| !c.is_alphanumeric()).unwrap_or(0).max(1);
        (is_last && is_bare && self.types.resembles(ty, outer_ty))
            .then_some(Span { start: inner.start, end: inner.start + first_word as u32 })
    }

    /// A variable of the mismatch that the value restriction has kept from being polymorphic.
    fn restricted_variable(&mut self, it: Mismatch<'a>) -> Option<(String, Span)> {
        let Site::Exp(exp) = it.site else { return None };
        let other = match it.why {
            Why::Argument { function, .. } => Some(spine(function).0),
            Why::Operand { left, .. } => left.map(|left| left.0),
            _ => None,
        };
        other.into_iter().chain([exp]).find_map(|exp| {
            let ExpKind::Path(path) = &exp.kind else { return None };
            let value = self.peek(path)?;
            let Target::Variable(variable) = value.target else { return None };
            let is_function = matches!(self.types.node(value.scheme.ty), Node::Arrow(..));
            let exp = self.clues.ungeneralized.get(&variable).filter(|_| is_function)?;
            Some((path.to_string(), *exp))
        })
    }

    /// The parameters of a curried function's type, and its final result.
    pub(super) fn curried(&mut self, mut ty: Ty) -> (Vec<Ty>, Ty) {
        let mut params = Vec::new();
        while let Node::Arrow(from, to) = self.types.node(ty) {
            params.push(from);
            ty = to;
        }
        (params, ty)
    }

    /// Whether `ty` is known to be `known`.
    fn is(&mut self, ty: Ty, known: Ty) -> bool {
        let is_vague = match self.types.node(ty) {
            Node::Unknown(bounds) => bounds.class.is_none_or(|it| it.default().0 != it),
            node => matches!(node, Node::Error),
        };
        !is_vague && self.types.resembles(ty, known)
    }

    /// The overloading class that `ty` is shown as being in.
    fn class_of(&mut self, ty: Ty) -> Option<Class> {
        let node = self.types.node(ty);
        self.types.classes(&node).filter(|_| !node.is_unknown()).map(|class| class.default().0)
    }

    fn components(&mut self, ty: Ty) -> Option<Vec<Ty>> {
        match self.types.node(ty) {
            Node::Record(fields) if is_tuple(&fields) => {
                Some(fields.iter().map(|it| it.1).collect())
            }
            _ => None,
        }
    }

    /// The source of the mismatched expression, fit to be an argument.
    fn operand_text(&self, site: Site) -> String {
        match site {
            Site::Exp(exp) => self.atomic(exp),
            Site::Pat(pat) => self.quote(pat.span).unwrap_or("...").to_owned(),
        }
    }

    pub(super) fn atomic(&self, exp: &ast::Exp) -> String {
        use ExpKind::{List, Literal, Path, Record, Selector};
        let text = self.quote(exp.span).unwrap_or("(...)");
        let is_atom = matches!(exp.kind, Literal(_) | Path(_) | Record(_) | Selector(_) | List(_));
        let is_enclosed = text.starts_with('(') && text.ends_with(')');
        if is_atom || is_enclosed { text.to_owned() } else { format!("({text})") }
    }

    /// `f x + y` for `f (x + y)`, and `f g x` for `f (g x)`.
    fn hint_precedence(&mut self, it: Mismatch<'a>) -> Option<String> {
        let Site::Exp(exp) = it.site else { return None };
        let (function, argument) = match (it.why, &exp.kind) {
            (Why::Argument { function, argument, .. }, _) if argument.span == exp.span => {
                (function, argument)
            }
            (Why::Operand { operator, operator_ty, .. }, ExpKind::Apply(function, argument))
                if exp.span.end <= operator.span.start =>
            {
                let ExpKind::Path(path) = &function.kind else { return None };
                let (Node::Arrow(takes, _), gives) =
                    (self.types.node(self.peek(path)?.scheme.ty), self.curried(operator_ty).1)
                else {
                    return None;
                };
                let is_bare = !self.sources.text(exp.span).starts_with('(');
                let (argument, name) = (self.quote(argument.span)?, operator.name);
                return (is_bare && self.types.resembles(takes, gives)).then(|| {
                    format!(
                        "a call binds tighter than `{name}`; write `{path} ({argument} {name} ...)`"
                    )
                });
            }
            _ => return None,
        };
        let (callee, text) = (self.quote(function.span)?, self.quote(argument.span)?);
        let next = self.rest_of_line(argument.span);
        let element = self.types.argument_of(self.builtins.list, it.wanted);
        if next.starts_with("::") && element.is_some_and(|ty| self.types.resembles(ty, it.found)) {
            return Some(format!(
                "a call binds tighter than `::`; write `{callee} ({text} :: ...)`"
            ));
        }
        let (params, result) = self.curried(it.found);
        (starts_operand(next) && !params.is_empty() && self.types.resembles(result, it.wanted)).then(
            || format!("`f g x` means `(f g) x`; put the inner call in parentheses: `{callee} ({text} ...)`"),
        )
    }

    pub(super) fn rest_of_line(&self, span: Span) -> &'a str {
        let text = self.sources.file(span).map_or("", |file| &file.text[file.range(span).end..]);
        text.lines().next().unwrap_or("").trim_start()
    }

    /// An operator in the place of another.
    fn hint_operator(&mut self, it: Mismatch<'a>) -> Option<String> {
        let text = self.operand_text(it.site);
        if let Why::Argument { function, .. } = it.why
            && self.quote(function.span) == Some("!")
        {
            return Some(match self.is(it.found, self.builtins.bool) {
                true => format!("`!` reads a reference; to negate a `bool`, write `not {text}`"),
                false => format!("`!` reads a reference, and `{text}` is not one"),
            });
        }
        let Why::Operand { operator, left, .. } = it.why else { return None };
        let class = self.class_of(it.found);
        let is_list = self.types.argument_of(self.builtins.list, it.found).is_some();
        let is_function = matches!(self.types.node(it.found), Node::Arrow(..));
        let is_left = it.site.span().end <= operator.span.start;
        let left_is_ref =
            left.is_some_and(|it| self.types.argument_of(self.builtins.reference, it.1).is_some());
        let is_number = self.class_of(it.wanted) == Some(Class::INT);
        Some(match (operator.name.as_str(), class) {
            ("-", _) if is_function && is_left => {
                format!("`-` always subtracts; a negative argument is written `{text} ~1`")
            }
            ("+", Some(Class::STRING)) if is_left || !is_number => {
                "strings are joined by `^`".into()
            }
            ("+" | "^", _) if is_list => "lists are joined by `@`".to_owned(),
            ("@", Some(Class::STRING)) => "strings are joined by `^`".to_owned(),
            ("/", Some(Class::INT)) if is_left => {
                "`/` divides reals: use `div` for integers, or convert both operands with `real`"
                    .into()
            }
            ("div", Some(Class::REAL)) => "`div` divides integers: use `/` for reals".to_owned(),
            ("mod", Some(Class::REAL)) => {
                "`mod` takes integers: use `Real.rem` for reals".to_owned()
            }
            (":=", _) if is_left => format!(
                "only a reference can change: declare it as `val {text} = ref ...`, and read it as `!{text}`"
            ),
            ("=", _) if left_is_ref => {
                "`=` compares: `r := x` assigns to a reference, and `!r = x` tests what it holds"
                    .into()
            }
            _ => return None,
        })
    }

    /// `::` against `@`.
    fn hint_list_operator(&mut self, it: Mismatch<'a>) -> Option<String> {
        let Why::Operand { operator, left, operator_ty } = it.why else { return None };
        let (list, text) = (self.builtins.list, self.quote(it.site.span()).unwrap_or("..."));
        let is_left = it.site.span().end <= operator.span.start;
        let operands = self.curried(operator_ty).0.first().copied()?;
        let operand = *self.components(operands)?.get(usize::from(!is_left))?;
        let is_whole = self.types.find(operand) == self.types.find(it.wanted);
        let is_element = is_whole && self.types.argument_of(list, it.found).is_none();
        let left = left.filter(|left| self.types.argument_of(list, left.1).is_some());
        Some(match (operator.name.as_str(), left) {
            ("::", Some((left, _))) if is_element => format!(
                "`::` adds at the front only; to add at the end, write `{} @ [{text}]`",
                self.atomic(left)
            ),
            ("::", Some(_)) => {
                "`::` puts one element before a list; two lists are joined by `@`".into()
            }
            ("::", None) if is_element => {
                format!("the right operand of `::` is a list: write `[{text}]`")
            }
            ("@", _) if is_element && is_left => {
                format!("to put one element before a list, write `{text} :: ...`")
            }
            ("@", _) if is_element => format!("`@` joins two lists: write `[{text}]`"),
            _ => return None,
        })
    }

    /// One tuple against several arguments.
    fn hint_currying(&mut self, it: Mismatch<'a>) -> Option<String> {
        let (ours, theirs) = (self.curried(it.found).0, self.curried(it.wanted).0);
        if let (Some(&first), Some(&expected)) = (ours.first(), theirs.first()) {
            return match (self.components(first), self.components(expected)) {
                (None, Some(parts)) if ours.len() >= parts.len() => Some(
                    "it must take one tuple, as in `fn (x, y) => ...`, not its arguments one by one",
                ),
                (Some(parts), None) if theirs.len() >= parts.len() => Some(
                    "it must take its arguments one by one, as in `fn x => fn y => ...`, not a tuple",
                ),
                _ => None,
            }
            .map(str::to_owned);
        }
        let Why::Argument { function, argument, param } = it.why else { return None };
        let (head, earlier) = spine(function);
        let ExpKind::Path(path) = &head.kind else { return None };
        let callee = self.quote(function.span).filter(|_| argument.span == it.site.span())?;
        let arity = self.curried(self.peek(path)?.scheme.ty).0.len().saturating_sub(earlier.len());
        match (&argument.kind, self.components(param)) {
            (ExpKind::Tuple(parts), None) if parts.len() > 1 && arity >= parts.len() => {
                let parts: Vec<String> = parts.iter().map(|part| self.atomic(part)).collect();
                let call = format!("{callee} {}", parts.join(" "));
                Some(format!("`{path}` takes its arguments one by one, not in a tuple: `{call}`"))
            }
            (ExpKind::Tuple(parts), Some(wanted)) if parts.len() != wanted.len() => Some(format!(
                "`{path}` takes a tuple of {} values, but this has {}",
                wanted.len(),
                parts.len()
            )),
            (_, Some(wanted)) if self.types.resembles(it.found, wanted[0]) => {
                let first = self.quote(argument.span)?;
                let call = format!("{callee} ({first}{})", ", ...".repeat(wanted.len() - 1));
                Some(format!("`{path}` takes its {} values in one tuple: `{call}`", wanted.len()))
            }
            _ => None,
        }
    }

    /// A function in the place of its result.
    fn hint_unapplied(&mut self, it: Mismatch<'a>) -> Option<String> {
        let Site::Exp(exp) = it.site else { return None };
        let (params, result) = self.curried(it.found);
        let is_plain = self.curried(it.wanted).0.is_empty();
        if params.is_empty() || !is_plain || matches!(exp.kind, ExpKind::Fn(_)) {
            return None;
        }
        let is_generic = self.types.is_unknown(result);
        (is_generic || self.types.resembles(result, it.wanted)).then(|| match params[..] {
            [only] if self.is(only, Types::UNIT) => {
                format!(
                    "to call the function, write `{} ()`",
                    self.quote(exp.span).unwrap_or("...")
                )
            }
            _ => format!("this function still needs {}", count(params.len(), "argument")),
        })
    }

    /// One basic type in the place of another.
    fn hint_conversion(&mut self, it: Mismatch<'a>) -> Option<String> {
        let text = self.operand_text(it.site);
        let literal = match it.site {
            Site::Exp(ast::Exp { kind: ExpKind::Literal(literal), .. })
            | Site::Pat(ast::Pat { kind: ast::PatKind::Literal(literal), .. }) => Some(literal),
            Site::Exp(_) => None,
            Site::Pat(_) => return None,
        };
        let bare = text.trim_matches(['(', ')']);
        let left = match it.why {
            Why::Operand { left: Some((left, _)), .. } => Some(left),
            _ => None,
        };
        let never = "Standard ML never converts an `int` to a `real` by itself";
        let wanted = self.class_of(it.wanted)?;
        let is_bool = self.is(it.found, self.builtins.bool);
        Some(match (self.class_of(it.found), wanted, literal) {
            (Some(Class::INT), Class::REAL, Some(_)) => format!("write `{bare}.0`; {never}"),
            (Some(Class::INT), Class::REAL, None) => format!("write `real {text}`; {never}"),
            (Some(Class::REAL), Class::INT, _) => match left {
                Some(left) if matches!(left.kind, ExpKind::Literal(_)) => {
                    format!("write `{}.0`; {never}", self.atomic(left))
                }
                Some(left) => format!("write `real {}`; {never}", self.atomic(left)),
                None => format!("`round {text}` makes it an `int`, as do `floor` and `ceil`"),
            },
            (Some(Class::INT), Class::WORD, Some(_)) => {
                format!("as a word it is written `0w{bare}`")
            }
            (Some(Class::INT), Class::INT, _) => {
                "integers of different sizes do not mix: convert with `fromInt` or `toInt`"
                    .to_owned()
            }
            (_, Class::CHAR, Some(Literal::String(codes))) if codes.len() == 1 => {
                format!("as a character it is written `#{bare}`")
            }
            (_, Class::STRING, Some(Literal::Char(_))) => {
                format!("as a string it is written `{}`", bare.trim_start_matches('#'))
            }
            (found, Class::STRING, _)
                if matches!(it.why, Why::Argument { .. } | Why::Operand { .. }) =>
            {
                let function = match found {
                    Some(Class::INT) => "Int.toString",
                    Some(Class::REAL) => "Real.toString",
                    Some(Class::CHAR) => "str",
                    None if is_bool => "Bool.toString",
                    _ => {
                        let element = self.types.argument_of(self.builtins.list, it.found)?;
                        self.is(element, self.builtins.char).then_some("implode")?
                    }
                };
                format!("`{function} {text}` makes it a string")
            }
            _ => return None,
        })
    }

    /// The type inside `ty`, if it is an `option`.
    fn optional(&mut self, ty: Ty) -> Option<Ty> {
        let Node::App(name, args) = self.types.node(ty) else { return None };
        let data = &self.types[name];
        (data.name.as_str() == "option" && !self.is_users(data.span)).then(|| args[0])
    }

    /// A value against a reference, an option or a list of it.
    fn hint_wrapper(&mut self, it: Mismatch<'a>) -> Option<String> {
        let Site::Exp(exp) = it.site else { return None };
        let (text, list) = (self.atomic(exp), self.builtins.list);
        let fits = |this: &mut Self, inner: Option<Ty>, other| {
            inner.is_some_and(|inner| this.types.resembles(inner, other))
        };
        let referent = self.types.argument_of(self.builtins.reference, it.found);
        let (ours, theirs) = (self.optional(it.found), self.optional(it.wanted));
        let element = self.types.argument_of(list, it.wanted);
        if fits(self, referent, it.wanted) {
            Some(format!("to read the reference, write `!{text}`"))
        } else if fits(self, ours, it.wanted) {
            Some(
                "it may be `NONE`: take it apart with `case ... of SOME x => ... | NONE => ...`"
                    .into(),
            )
        } else if fits(self, theirs, it.found) {
            Some(format!("write `SOME {text}`"))
        } else if self.is(it.found, self.builtins.string) && fits(self, element, self.builtins.char)
        {
            Some(format!("a string is not a list: `explode {text}` gives its characters"))
        } else if element.is_some() && matches!(&exp.kind, ExpKind::Tuple(it) if it.len() > 1) {
            Some("a list is written in square brackets: `[a, b, c]`".to_owned())
        } else {
            None
        }
    }

    fn hint_fields(&mut self, it: Mismatch<'a>) -> Option<String> {
        let (Node::Record(ours), Node::Record(theirs)) =
            (self.types.node(it.found), self.types.node(it.wanted))
        else {
            return None;
        };
        let only_in = |these: &Fields, those: &Fields| -> Vec<_> {
            let labels = these.iter().map(|it| it.0).filter(|&it| field(those, it).is_none());
            labels
                .filter_map(|it| if let Label::Name(name) = it { Some(name) } else { None })
                .collect()
        };
        let (extra, missing) = (only_in(&ours, &theirs), only_in(&theirs, &ours));
        let ignore = "to ignore the other fields, end the pattern with `, ...`";
        if missing.is_empty() && !extra.is_empty() && matches!(it.why, Why::Pattern(..)) {
            return (!theirs.is_empty() && !is_tuple(&theirs)).then(|| ignore.to_owned());
        }
        if ours.is_empty() || is_tuple(&ours) || missing.is_empty() {
            return None;
        }
        Some(match (extra.first(), it.site) {
            (Some(&name), _) => format!("did you mean `{}` for `{name}`?", closest(name, missing)?),
            (None, Site::Exp(_)) => {
                format!("a record needs all its fields: add {}", listing(missing))
            }
            (None, Site::Pat(_)) => ignore.to_owned(),
        })
    }

    /// What is usually meant in a condition, a `raise` or a statement.
    fn hint_context(&mut self, it: Mismatch<'a>) -> Option<String> {
        let Site::Exp(exp) = it.site else { return None };
        let (text, class) = (self.atomic(exp), self.class_of(it.found));
        let is_test = matches!(&exp.kind, ExpKind::Infix(_, it, _) if it.name.as_str() == "=");
        let has_unit = self.is(it.found, Types::UNIT) || self.is(it.wanted, Types::UNIT);
        Some(match (it.why, class) {
            (Why::Boolean(_), Some(Class::INT)) => {
                format!("a number is neither true nor false: compare it, as in `{text} <> 0`")
            }
            (Why::Raised, Some(Class::STRING)) => format!("write `raise Fail {text}`"),
            _ if is_test && has_unit => "`=` compares; `:=` assigns to a reference".to_owned(),
            (Why::Like(Sibling::Element, ..), _) => {
                "values of different types can go in a tuple, or in the cases of a datatype".into()
            }
            (Why::Like(Sibling::Branch | Sibling::Rule | Sibling::Handled, ..), _) if has_unit => {
                "to do something and then give a value, write `(action; value)`".to_owned()
            }
            _ => return None,
        })
    }

    fn hint_type_variable(&mut self, it: Mismatch<'a>) -> Option<String> {
        [it.wanted, it.found].into_iter().find_map(|ty| {
            let Node::Param(Some(name), _) = self.types.node(ty) else { return None };
            Some(format!(
                "`{name}` promises that the code works for every type; name the type that it needs"
            ))
        })
    }

    fn hint_abstract(&mut self, it: Mismatch<'a>) -> Option<String> {
        [(it.found, it.wanted), (it.wanted, it.found)].into_iter().find_map(|(ty, other)| {
            let Node::App(name, args) = self.types.node(ty) else { return None };
            let data = self.types[name].clone();
            let Meaning::Hidden(fun) = data.meaning else { return None };
            let representation = self.types.apply(&fun, &args);
            (self.is_users(data.span) && self.types.resembles(representation, other)).then(|| {
                format!(
                    "`:>` hides what `{}{}` is: use the functions of its structure, or define the \
                     type in the signature",
                    data.home, data.name
                )
            })
        })
    }
}

/// Points to a match that has taken the rules of the one around it.
pub fn with_nesting_advice(error: Diagnostic, inner: Span) -> Diagnostic {
    error
        .secondary(inner, "all the rules that follow belong to this inner match")
        .help("put the inner match in parentheses, to end it before the outer one goes on")
}

/// Whether `text` starts with what could be one more argument.
fn starts_operand(text: &str) -> bool {
    const ENDINGS: [&str; 14] = [
        "then", "else", "of", "in", "end", "do", "andalso", "orelse", "handle", "val", "fun",
        "and", "div", "mod",
    ];
    let word = text.split(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
    text.starts_with(|c: char| c.is_alphanumeric() || "([{\"~".contains(c))
        && !text.starts_with("(*")
        && !ENDINGS.contains(&word)
}
