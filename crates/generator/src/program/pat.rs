//! Patterns and matches.

use super::Generator;
use super::data::constructed;
use super::scope::Entry;
use super::types::{Container, LABELS, Ty, record, tuple};
use crate::sample::optional;

impl Generator {
    /// An atomic pattern, whose variables come into scope. Their names are added to `taken`.
    pub fn pat(&mut self, ty: &Ty, may_fail: bool, taken: &mut Vec<String>) -> String {
        let is_compound = matches!(ty, Ty::Tuple(_) | Ty::Record(_));
        if self.chance(if may_fail || is_compound { 75 } else { 10 })
            && let Some(pat) = self.structured_pat(ty, may_fail, taken)
        {
            self.tests += usize::from(!is_compound && !matches!(ty, Ty::Of(Container::Ref, _)));
            return match self.chance(10) {
                true => format!("({} as {pat})", self.variable_pat(ty, taken)),
                false => pat,
            };
        }
        if self.chance(8) { "_".into() } else { self.variable_pat(ty, taken) }
    }

    /// Patterns for curried parameters, which cannot fail.
    pub fn params(&mut self, types: &[Ty], taken: &mut Vec<String>) -> Vec<String> {
        types.iter().map(|ty| format!("({} : {ty})", self.pat(ty, false, taken))).collect()
    }

    fn variable_pat(&mut self, ty: &Ty, taken: &mut Vec<String>) -> String {
        let name = self.name("v", taken);
        self.bind(Entry::variable(&name, ty.clone()));
        name
    }

    fn structured_pat(
        &mut self,
        ty: &Ty,
        may_fail: bool,
        taken: &mut Vec<String>,
    ) -> Option<String> {
        let mut part = |this: &mut Self, ty: &Ty| {
            let may_fail = may_fail && this.chance(60);
            this.pat(ty, may_fail, taken)
        };
        Some(match ty {
            Ty::Tuple(parts) => tuple(parts.iter().map(|ty| part(self, ty))),
            Ty::Record(parts) if self.chance(30) => {
                let index = self.below(parts.len());
                format!("({{{} = {}, ...}} : {ty})", LABELS[index], part(self, &parts[index]))
            }
            Ty::Record(parts) => record("=", parts.iter().map(|ty| part(self, ty))),
            Ty::Of(Container::Ref, element) if element.is_plain() => {
                format!("(ref {})", part(self, element))
            }
            _ if !may_fail => return None,
            Ty::Int => self.pick(&["0", "1", "2", "3", "~1"]).into(),
            Ty::Bool | Ty::Char | Ty::String | Ty::Number(_) => self.literal(ty)?,
            Ty::Exn => match self.exception() {
                (name, None) => name,
                (name, Some(arg)) if arg.is_plain() => format!("({name} {})", part(self, &arg)),
                // A function that is taken from a packet could be given that packet.
                (name, Some(_)) => format!("({name} _)"),
            },
            Ty::Of(Container::Option, _) if self.chance(30) => "NONE".into(),
            Ty::Of(Container::Option, element) => format!("(SOME {})", part(self, element)),
            Ty::Of(Container::List, element) if self.chance(40) => {
                format!("[{}]", self.some(0, 2, |this| part(this, element)).join(", "))
            }
            Ty::Of(Container::List, element) => {
                format!("({} :: {})", part(self, element), part(self, ty))
            }
            Ty::Data(data, element) => {
                let args = self.constructor_args(*data, element);
                let number = self.below(args.len());
                let arg = args[number].as_ref().map(|arg| part(self, arg));
                format!("({})", constructed(*data, number, arg))
            }
            _ => return None,
        })
    }

    /// Rules that `write` makes from their patterns and bodies. The last nearly always matches.
    pub fn rules(
        &mut self,
        subjects: &[Ty],
        result: &Ty,
        size: usize,
        reserved: &[String],
        write: &dyn Fn(&[String], &str) -> String,
    ) -> String {
        let count = self.pick(&[1, 1, 2, 3, 3, 4]);
        let mut text = String::new();
        for index in 1..=count {
            let (rule, is_last) = self.scoped(|this| {
                let (may_fail, mut taken) = (index < count || this.chance(2), reserved.to_vec());
                let tests = this.tests;
                let pats = subjects
                    .iter()
                    .map(|ty| format!("({} : {ty})", this.pat(ty, may_fail, &mut taken)));
                let pats: Vec<String> = pats.collect();
                let is_last = index == count || this.tests == tests && this.chance(95);
                let size = if is_last { size / index } else { size / count };
                (write(&pats, &this.exp(result, size)), is_last)
            });
            if is_last {
                return text + &rule;
            }
            text += &optional(&format!("{rule}\n  | "));
        }
        text
    }
}
