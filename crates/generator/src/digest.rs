//! Boils a value of any type down to an `int`, which is how programs show what they computed.

use crate::Generator;
use crate::scope::{Entry, read};
use crate::types::{Container, Ty, record, tuple};

impl Generator {
    pub fn digest_entry(&mut self, entry: &Entry, size: usize) -> String {
        let ty = self.instance(entry);
        self.digest(&ty, &format!("({} : {ty})", entry.value()), size)
    }

    /// A function is applied to operands of the given size.
    pub fn digest(&mut self, ty: &Ty, text: &str, size: usize) -> String {
        let part = self.unique("d");
        match ty {
            Ty::Int => text.into(),
            Ty::Bool => format!("(if {text} then 1 else 2)"),
            Ty::Char => format!("(ord {text})"),
            Ty::String => format!("(hash {text})"),
            Ty::Real => format!(
                "(case {text} of {part} => if abs {part} < 1.0e6 then floor ({part} * 64.0) else 7)"
            ),
            Ty::Number(number) => format!("(hash ({}.toString {text}))", number.structure),
            Ty::Tuple(parts) | Ty::Record(parts) => {
                let names: Vec<String> = (0..parts.len()).map(|i| format!("{part}_{i}")).collect();
                let sum = parts.iter().zip(&names).fold("3".into(), |sum: String, (ty, name)| {
                    format!("(mix ({sum}, {}))", self.digest(ty, name, size / 2))
                });
                let pat = if let Ty::Tuple(_) = ty { tuple(names) } else { record("=", names) };
                format!("(case {text} of {pat} => {sum})")
            }
            Ty::Of(Container::Option, element) => {
                format!(
                    "(case {text} of NONE => 5 | SOME {part} => {})",
                    self.digest(element, &part, size)
                )
            }
            Ty::Of(Container::Ref, element) => {
                self.digest(element, &read(Container::Ref, element, text, ""), size)
            }
            Ty::Of(container, element) => {
                let spend = *container == Container::Array && element.may_hold_code();
                let spend = if spend { "spend (); " } else { "" };
                let step = format!("({spend}mix (sum, {}))", self.digest(element, &part, size / 2));
                format!("({container:?}.foldl (fn ({part} : {element}, sum) => {step}) 11 {text})")
            }
            Ty::Fun(param, result) => {
                let operand = self.exp(param, size / 2);
                self.digest(result, &format!("({text} {operand})"), size / 2)
            }
            Ty::Data(index, element) => {
                let digest = self.digest(element, &part, size / 2);
                format!("(digest{index} (fn {part} : {element} => {digest}) 3 {text})")
            }
            Ty::Opaque(_) => format!("(ignore {text}; 13)"),
        }
    }

    /// `digestN`, which looks into the datatype `tN` down to a given depth.
    pub fn datatype_digest(&mut self, index: usize) -> String {
        let mut text = format!("fun digest{index} _ 0 _ = 0\n  | digest{index} _ _ C{index}_0 = 1");
        for (arg, number) in self.datatypes[index].args.clone().iter().zip(1..) {
            let digest = self.digest_field(arg, "v");
            text += &format!(
                "\n  | digest{index} element depth (C{index}_{number} v) = mix ({number}, {digest})"
            );
        }
        text
    }

    fn digest_field(&mut self, ty: &Ty, text: &str) -> String {
        match ty {
            Ty::Opaque(_) => format!("(element {text})"),
            Ty::Data(index, _) => format!("(digest{index} element (depth - 1) {text})"),
            Ty::Tuple(parts) => (1..).zip(parts).fold("3".into(), |sum, (label, part)| {
                format!("(mix ({sum}, {}))", self.digest_field(part, &format!("(#{label} {text})")))
            }),
            Ty::Fun(param, result) => {
                self.digest_field(result, &format!("({text} {})", self.simplest(param)))
            }
            _ => self.digest(ty, text, 0),
        }
    }
}
