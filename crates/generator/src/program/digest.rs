//! Boils a value of any type down to an `int`, which is how programs show what they computed.

use super::Generator;
use super::data::constructed;
use super::scope::{Entry, read, spending};
use super::types::{Container, Data, PARAMETER, REAL, Ty, record, tuple};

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
            Ty::Exn => {
                let (name, arg) = self.exception();
                let digest = match &arg {
                    Some(arg) if arg.is_plain() => self.digest(arg, &part, 0),
                    _ => "17".into(),
                };
                let pat = if arg.is_some() { format!("{name} {part}") } else { name };
                format!("(case {text} of {pat} => {digest} | {part} => code {part})")
            }
            Ty::Real(_) if *ty == REAL => format!("(hashReal {text})"),
            Ty::Real(name) => format!("(hashReal ({name}.toLarge {text}))"),
            Ty::Number(number) => format!("(hashLarge ({} {text}))", number.large()[0]),
            Ty::Tuple(parts) | Ty::Record(parts) => {
                let names: Vec<String> = (0..parts.len()).map(|i| format!("{part}_{i}")).collect();
                let sum = parts.iter().zip(&names).fold("3".into(), |sum: String, (ty, name)| {
                    // A part that nothing reads is one that a compiler may remove.
                    match self.chance(8) {
                        true => sum,
                        false => format!("(blend ({sum}, {}))", self.digest(ty, name, size / 2)),
                    }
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
                let spend = if *container == Container::Array { spending(element) } else { "" };
                let step =
                    format!("({spend}blend (sum, {}))", self.digest(element, &part, size / 2));
                format!("({container:?}.foldl (fn ({part} : {element}, sum) => {step}) 11 {text})")
            }
            Ty::Fun(param, result) => {
                let operand = self.exp(param, size / 2);
                self.digest(result, &format!("({text} {operand})"), size / 2)
            }
            // The parameter is in scope only in the digest of its datatype.
            Ty::Data(data, element) if **element == Ty::Opaque(PARAMETER.into()) => {
                format!("(digest{} element (depth - 1) {text})", data.index)
            }
            Ty::Opaque(name) if name == PARAMETER => format!("(element {text})"),
            Ty::Data(data, element) => self.digest_data(*data, element, text, 3, size),
            Ty::Opaque(_) => format!("(ignore {text}; 13)"),
        }
    }

    pub fn digest_data(
        &mut self,
        data: Data,
        element: &Ty,
        text: &str,
        depth: usize,
        size: usize,
    ) -> String {
        let part = self.unique("d");
        let digest = self.digest(element, &part, size / 2);
        format!("(digest{} (fn {part} : {element} => {digest}) {depth} {text})", data.index)
    }

    /// `digestN`, which looks into the datatype `tN` down to a given depth.
    pub fn datatype_digest(&mut self, data: Data) -> String {
        let index = data.index;
        let mut text = format!(
            "fun digest{index} (element : {PARAMETER} -> int) (depth : int) (v : {PARAMETER} t{index}) : int =\n  \
             if depth = 0 then 0 else case v of\n    "
        );
        for (number, arg) in self.datatypes[index].args.clone().iter().enumerate() {
            let digest = match arg {
                Some(arg) => format!("blend ({number}, {})", self.digest(arg, "v", 0)),
                None => number.to_string(),
            };
            let pat = constructed(data, number, arg.as_ref().map(|_| "v".into()));
            text += &format!("{}{pat} => {digest}", if number == 0 { "" } else { "\n  | " });
        }
        text
    }
}
