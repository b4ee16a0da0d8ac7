//! Expressions. Each is atomic, so that it can stand anywhere.

use super::Generator;
use super::data::constructed;
use super::types::{Container, Ty, record, tuple};
use crate::sample::{optional, piece};

impl Generator {
    /// An expression of type `ty` with about `size` operations.
    pub fn exp(&mut self, ty: &Ty, size: usize) -> String {
        let text = match self.kernel {
            Some(number) => self.kernel_exp(number, ty, size),
            None if size == 0 => self.leaf(ty),
            None => self.compound(ty, size),
        };
        piece(&self.simplest(ty), &text)
    }

    fn leaf(&mut self, ty: &Ty) -> String {
        let variable = if self.chance(80) { self.use_variable(ty, 0) } else { None };
        variable.unwrap_or_else(|| self.construct(ty, 0))
    }

    fn compound(&mut self, ty: &Ty, size: usize) -> String {
        let (rest, half) = (size - 1, size / 2);
        let text = match self.below(100) {
            0..30 => self.use_variable(ty, size),
            30..42 if size > 2 => Some(self.block(ty, rest)),
            42..48 => {
                let test = self.exp(&Ty::Bool, size / 3);
                Some(format!("(if {test} then {} else {})", self.exp(ty, half), self.exp(ty, half)))
            }
            48..56 => Some(self.case(ty, rest)),
            56..62 => Some(format!("({}; {})", self.effect(size / 3), self.exp(ty, rest))),
            62..66 => Some(self.handle(ty, rest)),
            66..68 => {
                let (test, raise) = (self.exp(&Ty::Bool, 1), self.raise(half));
                Some(format!("(if {test} then {raise} else {})", self.exp(ty, rest)))
            }
            68..73 => Some(self.basis_call(ty, size)),
            73..76 => {
                let param = self.ty(1);
                let function = self.exp(&Ty::fun(param.clone(), ty.clone()), half);
                Some(format!("({function} {})", self.exp(&param, half)))
            }
            76..80 if size > 3 => Some(self.iteration(ty, &Ty::Int, rest)),
            80..84 if size > 2 => Some(self.detour(ty, rest)),
            _ => None,
        };
        text.or_else(|| self.operation(ty, size)).unwrap_or_else(|| self.construct(ty, size))
    }

    /// The form that introduces `ty`.
    pub fn construct(&mut self, ty: &Ty, size: usize) -> String {
        let half = size / 2;
        match ty {
            Ty::Tuple(parts) => {
                tuple(parts.iter().map(|part| self.exp(part, size / parts.len().max(2))))
            }
            Ty::Record(parts) => record("=", parts.iter().map(|part| self.exp(part, half))),
            Ty::Of(Container::List, element) if size > 0 && self.chance(30) => {
                format!("(clip ({} :: {}))", self.exp(element, half), self.exp(ty, half))
            }
            Ty::Of(Container::List, element) => {
                format!(
                    "([{}] : {ty})",
                    self.some(0, 3, |this| this.exp(element, size / 3)).join(", ")
                )
            }
            Ty::Of(Container::Option, element) if self.chance(75) => {
                format!("(SOME {})", self.exp(element, half))
            }
            Ty::Of(Container::Ref, element) => format!("(ref {})", self.exp(element, half)),
            Ty::Of(container @ (Container::Array | Container::Vector), element) => {
                let elements = self.some(1, 3, |this| this.exp(element, size / 3));
                format!("({container:?}.fromList [{}])", elements.join(", "))
            }
            Ty::Fun(param, result) => self.lambda(param, result, size.saturating_sub(1)),
            Ty::Exn => self.packet(size),
            Ty::Data(data, element) => {
                let args = self.constructor_args(*data, element);
                let mut number = self.below(args.len());
                // With no size left, it must soon stop growing.
                if size == 0
                    && args[number].iter().any(|arg| arg.any(&|part| part == ty))
                    && self.chance(80)
                {
                    number = 0;
                }
                let arg = args[number].as_ref().map(|arg| self.exp(arg, half));
                format!("({} : {ty})", constructed(*data, number, arg))
            }
            _ => self.base_value(ty).unwrap_or_else(|| self.simplest(ty)),
        }
    }

    fn lambda(&mut self, param: &Ty, result: &Ty, size: usize) -> String {
        let ty = Ty::fun(param.clone(), result.clone());
        match (param, result) {
            (_, Ty::Of(Container::Option, element)) if **element == *param => {
                format!("(SOME : {ty})")
            }
            (Ty::Tuple(parts), _) if parts.last() == Some(result) && self.chance(20) => {
                format!("(#{} : {ty})", parts.len())
            }
            _ if size > 1 && self.chance(25) => {
                let write = |pats: &[String], body: &str| format!("{} => {body}", pats[0]);
                format!(
                    "(fn {})",
                    self.rules(std::slice::from_ref(param), result, size, &[], &write)
                )
            }
            _ => self.scoped(|this| {
                if this.chance(30) {
                    let (dec, name) = this.function_of_type(param, result, size);
                    return format!("let {dec} in {name} end");
                }
                let pat = this.pat(param, false, &mut Vec::new());
                format!("(fn {pat} : {param} => {})", this.body(result, size))
            }),
        }
    }

    /// The body of a function, which tends to be the next function of a curried one.
    pub fn body(&mut self, ty: &Ty, size: usize) -> String {
        match matches!(ty, Ty::Fun(..)) && self.chance(60) {
            true => piece(&self.simplest(ty), &self.construct(ty, size)),
            false => self.exp(ty, size),
        }
    }

    fn block(&mut self, ty: &Ty, size: usize) -> String {
        self.scoped(|this| {
            let decs = this.some(1, 3, |this| {
                let dec = this.dec(size / 2);
                let declared = this.scope.entries.last().cloned().filter(|_| this.chance(50));
                let check = declared
                    .map(|entry| format!("val () = note {}\n", this.digest_entry(&entry, 2)));
                optional(&format!("{dec}\n")) + &optional(&check.unwrap_or_default())
            });
            format!("let {}in {} end", decs.concat(), this.exp(ty, size / 2 + 1))
        })
    }

    fn case(&mut self, ty: &Ty, size: usize) -> String {
        let known = self.entry().filter(|entry| !matches!(entry.ty, Ty::Fun(..)));
        let subject = match known {
            Some(entry) => self.instance(&entry),
            None => self.ty(2),
        };
        let text = self.exp(&subject, size / 3);
        self.case_of(&text, &subject, ty, size)
    }

    /// A value that each arm of a branch builds, and that is taken apart after something else.
    fn detour(&mut self, ty: &Ty, size: usize) -> String {
        let subject = match self.ty(2) {
            subject @ Ty::Data(..) => subject,
            _ if self.chance(25) => Ty::Bool,
            _ => Ty::of(Container::Option, self.ty(1)),
        };
        let (name, test, between) =
            (self.unique("v"), self.exp(&Ty::Bool, 1), self.effect(size / 4));
        let [yes, no] = [(); 2].map(|()| self.construct(&subject, 1));
        let rest = self.case_of(&name, &subject, ty, size / 2);
        format!("let val {name} = if {test} then {yes} else {no}\n  in {between}; {rest} end")
    }

    /// A `case` on `text`, which has the type `subject`.
    pub fn case_of(&mut self, text: &str, subject: &Ty, ty: &Ty, size: usize) -> String {
        let write = |pats: &[String], body: &str| format!("{} => {body}", pats[0]);
        format!(
            "(case {text} of\n    {})",
            self.rules(std::slice::from_ref(subject), ty, size, &[], &write)
        )
    }
}
