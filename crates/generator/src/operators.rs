//! Literals, and the operations that give a value of each base type.

use crate::Generator;
use crate::types::{Container, Number, Ty, UNIT};

impl Generator {
    pub fn literal(&mut self, ty: &Ty) -> Option<String> {
        Some(match ty {
            Ty::Int => (self.below(24) as i32 - 4).to_string().replace('-', "~"),
            Ty::Bool => self.pick(&["true", "false"]).into(),
            Ty::Char => format!("#\"{}\"", self.pick(&["a", "b", "Z", "\\n", "\\000", "\\255"])),
            Ty::String => {
                format!("\"{}\"", self.pick(&["", "a", "ab", "(*", "\\\"\\\\", "\\200z"]))
            }
            Ty::Real => {
                self.pick(&["0.0", "1.0", "~1.5", "0.1", "3.25", "1.0e10", "2.5e~3"]).into()
            }
            Ty::Number(number) => format!("({} : {ty})", self.extreme(*number)),
            _ => return None,
        })
    }

    /// A number that is small, or next to a power of two.
    fn extreme(&mut self, Number { is_word, bits, .. }: Number) -> String {
        let magnitude = if is_word { bits } else { bits - 1 };
        let power = self.pick(&[
            1,
            2,
            3,
            magnitude / 2,
            magnitude.min(62),
            magnitude.min(63),
            magnitude - 1,
            magnitude,
        ]);
        let value = (1i128 << power) + self.below(4) as i128 - 2;
        match is_word || self.chance(60) {
            true => {
                format!("{}{}", if is_word { "0w" } else { "" }, value.min((1 << magnitude) - 1))
            }
            false => format!("~{}", value.clamp(1, 1 << magnitude)),
        }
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
            Ty::Real => self.fill(
                &[
                    "%0 + %0",
                    "%0 - %0",
                    "%0 * %0",
                    "%0 / %0",
                    "~ %0",
                    "abs %0",
                    "real %1",
                    "Math.sqrt %0",
                ],
                &[Ty::Real, Ty::Int],
                size,
            ),
            Ty::Number(number) => self.arithmetic(*number, size),
            _ if *ty == UNIT => self.effect(size),
            _ => return None,
        })
    }

    fn condition(&mut self, size: usize) -> String {
        let ty = self.ty(1);
        let templates: &[&str] = match ty {
            _ if self.chance(25) => &["%1 andalso %1", "%1 orelse %1", "not %1", "%2 mod 2 = 0"],
            Ty::Real => &["%0 < %0", "%0 >= %0", "Real.== (%0, %0)"],
            Ty::Int | Ty::Char | Ty::String | Ty::Number(_) => {
                &["%0 < %0", "%0 <= %0", "%0 > %0", "%0 >= %0", "%0 = %0", "%0 <> %0"]
            }
            _ if ty.may_hold_code() || ty.any(&|ty| *ty == Ty::Real) => &["%2 < %2"],
            _ => &["%0 = %0", "%0 <> %0"],
        };
        self.fill(templates, &[ty, Ty::Bool, Ty::Int], size)
    }

    fn arithmetic(&mut self, number: Number, size: usize) -> String {
        let (name, other) = (number.structure, self.number());
        let to_large =
            if other.is_word { self.pick(&["toLargeInt", "toLargeIntX"]) } else { "toLarge" };
        let from_large = if number.is_word { "fromLargeInt" } else { "fromLarge" };
        let mut templates = vec![
            "%0 + %0".to_string(),
            "%0 - %0".into(),
            "%0 div %0".into(),
            "%0 mod %0".into(),
            // Poly/ML 5.7.1 does not extend the sign in `Word64.fromInt`.
            match name {
                "Word64" if self.options.portable => "Word64.fromInt (abs %1)".into(),
                _ => format!("{name}.fromInt %1"),
            },
            format!("{name}.{from_large} ({}.{to_large} %2)", other.structure),
        ];
        templates.push(match name {
            "IntInf" => "IntInf.rem (%0 * %0, 340282366920938463463374607431768211507)".into(),
            _ => "%0 * %0".into(),
        });
        if number.is_word {
            let shifts =
                ["<<", ">>", "~>>"].map(|op| format!("{name}.{op} (%0, Word.fromInt (%1 mod 70))"));
            templates.extend(["andb", "orb", "xorb"].map(|op| format!("{name}.{op} (%0, %0)")));
            templates.extend(shifts.into_iter().chain([format!("{name}.notb %0")]));
        } else {
            templates.extend(["quot", "rem"].map(|op| format!("{name}.{op} (%0, %0)")));
            templates.extend(["~ %0".into(), "abs %0".into()]);
        }
        let templates: Vec<&str> = templates.iter().map(String::as_str).collect();
        let ty = Ty::Number(number);
        let text = self.fill(&templates, &[ty.clone(), Ty::Int, Ty::Number(other)], size);
        match self.chance(70) {
            true => format!(
                "({text} handle Overflow => {} | Div => {})",
                self.exp(&ty, 0),
                self.exp(&ty, 0)
            ),
            false => text,
        }
    }

    /// An expression of type `unit` that leaves a trace.
    pub fn effect(&mut self, size: usize) -> String {
        let cell = self.entry().filter(|entry| entry.tyvars.is_empty());
        match cell.as_ref().map(|entry| (&entry.text, &entry.ty)) {
            Some((text, Ty::Of(Container::Ref, element))) => {
                format!("({text} := {})", self.exp(element, size))
            }
            Some((text, Ty::Of(Container::Array, element))) => {
                let (index, value) = (self.exp(&Ty::Int, 0), self.exp(element, size));
                format!("(Array.update ({text}, {index} mod 2, {value}))")
            }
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
