//! Literals, and the operations that give a value of each base type.

use super::Generator;
use super::prelude::literals;
use super::scope::Entry;
use super::types::{Container, Ty, UNIT};

impl Generator {
    pub fn literal(&mut self, ty: &Ty) -> Option<String> {
        Some(match ty {
            Ty::Int => (self.below(24) as i32 - 4).to_string().replace('-', "~"),
            Ty::Bool => self.pick(&["true", "false"]).into(),
            Ty::Char | Ty::String => self.pick(&literals(ty)),
            Ty::Real(_) => format!("({} : {ty})", self.pick(&literals(ty))),
            Ty::Number(number) => self.number_literal(*number),
            _ => return None,
        })
    }

    /// A literal, or more often a value that depends on an `int` in scope.
    pub fn base_value(&mut self, ty: &Ty) -> Option<String> {
        let literal = self.literal(ty)?;
        let input = if self.chance(65) { self.use_variable(&Ty::Int, 0) } else { None };
        Some(match (ty, input) {
            (_, None) => literal,
            (Ty::Int, Some(input)) => input,
            (Ty::Bool, Some(input)) => format!("({input} < {})", self.below(4)),
            (_, Some(input)) => format!("(some{} {input})", ty.structure()),
        })
    }

    /// One of `templates`, with an operand of the type at its place in `types` for each digit after a `%`.
    fn fill(&mut self, templates: &[&str], types: &[Ty], size: usize) -> String {
        let mut parts = self.pick(templates).split('%');
        let mut text = format!("({}", parts.next().unwrap_or_default());
        for part in parts {
            let ty = &types[usize::from(part.as_bytes()[0] - b'0')];
            text += &self.exp(ty, size / 2);
            text += &part[1..];
        }
        text + ")"
    }

    pub fn operation(&mut self, ty: &Ty, size: usize) -> Option<String> {
        Some(match ty {
            Ty::Int if self.chance(30) => match self.entry() {
                Some(entry) if self.chance(70) => self.digest_entry(&entry, size),
                _ => {
                    let ty = self.ty(1);
                    let value = self.exp(&ty, size - 1);
                    self.digest(&ty, &value, size / 2)
                }
            },
            Ty::Int => self.fill(
                &[
                    "%0 + 1",
                    "%0 - 7",
                    "~ %0",
                    "abs %0",
                    "mix (%0, %0)",
                    "mix (%0, %0)",
                    "(%0 - %0) mod 1009",
                    "%0 * %0 mod 10007",
                    "%0 div 4",
                    "%0 div (%0 + 2)",
                    "Int.rem (%0, ~3)",
                    "Int.quot (%0, 8)",
                    "Int.max (%0, %0)",
                    "size %1",
                    "List.length %2",
                ],
                &[Ty::Int, Ty::String, Ty::of(Container::List, Ty::Int)],
                size,
            ),
            Ty::Bool => self.condition(size),
            Ty::Char => self.fill(
                &["chr (%0 mod 256)", "String.sub (%1 ^ \"xy\", %0 mod 3)"],
                &[Ty::Int, Ty::String],
                size,
            ),
            Ty::String => self.fill(
                &[
                    "shorten (%0 ^ %0)",
                    "Int.toString %1",
                    "str %2",
                    "implode (List.rev (explode %0))",
                ],
                &[Ty::String, Ty::Int, Ty::Char],
                size,
            ),
            Ty::Real(name) => {
                let template = self.pick(&[
                    "%0 + %0",
                    "%0 - %0",
                    "%0 * %0",
                    "%0 / %0",
                    "%0 / 4.0",
                    "%0 / 3.0",
                    "~ %0",
                    "abs %0",
                    "R.fromInt %1",
                    "R.Math.sqrt %0",
                    "R.realFloor %0",
                    // Which of two zeros is the greater is not specified, so the sign is dropped.
                    "R.max (%0, %0) + 0.0",
                ]);
                self.fill(&[&template.replace('R', name)], &[ty.clone(), Ty::Int], size)
            }
            Ty::Number(number) => {
                let text = self.arithmetic(*number, size);
                match self.chance(70) {
                    true => format!(
                        "({text} handle Overflow => {} | Div => {})",
                        self.exp(ty, 0),
                        self.exp(ty, 0)
                    ),
                    false => text,
                }
            }
            _ if *ty == UNIT => self.effect(size),
            _ => return None,
        })
    }

    fn condition(&mut self, size: usize) -> String {
        let ty = self.ty(1);
        let templates: &[&str] = match ty {
            _ if self.chance(25) => &["%1 andalso %1", "%1 orelse %1", "not %1", "%2 mod 2 = 0"],
            Ty::Real("Real") if self.chance(30) => &["Real.== (%0, %0)", "Real.isNan %0"],
            Ty::Real(_) => &["%0 < %0", "%0 <= %0", "%0 > %0", "not (%0 >= %0)"],
            Ty::Int | Ty::Char | Ty::String | Ty::Number(_) => {
                &["%0 < %0", "%0 <= %0", "%0 > %0", "%0 >= %0", "%0 = %0", "%0 <> %0"]
            }
            _ if !self.is_comparable(&ty) => &["%2 < %2"],
            _ => &["%0 = %0", "%0 <> %0"],
        };
        self.fill(templates, &[ty, Ty::Bool, Ty::Int], size)
    }

    /// An expression of type `unit` that leaves a trace, or may raise.
    pub fn effect(&mut self, size: usize) -> String {
        let is_mutable = |entry: &Entry| {
            entry.tyvars.is_empty()
                && matches!(entry.ty, Ty::Of(Container::Ref | Container::Array, _))
        };
        let cell = (0..3).find_map(|_| self.entry().filter(is_mutable));
        match cell.as_ref().map(|entry| (&entry.text, &entry.ty)) {
            Some((text, Ty::Of(Container::Ref, element))) => {
                format!("({text} := {})", self.exp(element, size))
            }
            Some((text, Ty::Of(Container::Array, element))) => {
                let (index, value) = (self.exp(&Ty::Int, 0), self.exp(element, size));
                format!("(Array.update ({text}, {index} mod 2, {value}))")
            }
            _ if self.chance(8) => self.fill(
                &["ignore (7 div %0)", "ignore (7 mod %0)", "ignore (chr %0)"],
                &[Ty::Int],
                size,
            ),
            _ if self.chance(40) => format!("(tick 0w{})", 1 + self.below(9)),
            _ => self.fill(&["note %0"], &[Ty::Int], size),
        }
    }

    /// A value of type `ty` by way of a higher-order function of the Basis Library.
    pub fn basis_call(&mut self, ty: &Ty, size: usize) -> String {
        let (other, list) = (self.ty(1), |ty: &Ty| Ty::of(Container::List, ty.clone()));
        let from_other = |result: &Ty| Ty::fun(other.clone(), result.clone());
        let (templates, types): (&[&str], _) = match ty {
            Ty::Of(Container::List, element) => (
                &["List.map %0 %1", "List.filter %2 %3", "clip (%3 @ %3)", "List.rev %3"],
                vec![
                    from_other(element),
                    list(&other),
                    Ty::fun((**element).clone(), Ty::Bool),
                    ty.clone(),
                ],
            ),
            Ty::Of(container @ (Container::Array | Container::Vector), element) => {
                let template = format!("{container:?}.tabulate (2, %0)");
                return self.fill(&[&template], &[Ty::fun(Ty::Int, (**element).clone())], size);
            }
            Ty::Of(Container::Option, element) => (
                &["Option.map %0 %1"],
                vec![from_other(element), Ty::of(Container::Option, other.clone())],
            ),
            Ty::Fun(param, result) => {
                (&["%0 o %1"], vec![from_other(result), Ty::fun((**param).clone(), other.clone())])
            }
            _ => {
                let step = Ty::fun(Ty::Tuple(vec![other.clone(), ty.clone()]), ty.clone());
                (
                    &[
                        "List.foldl %0 %1 %2",
                        "List.foldr %0 %1 %2",
                        "List.app %3 %2; %1",
                        "%1 before %4",
                    ],
                    vec![step, ty.clone(), list(&other), from_other(&UNIT), UNIT],
                )
            }
        };
        self.fill(templates, &types, size)
    }
}
