//! Expressions. Each is atomic, so that it can stand anywhere.

use crate::Generator;
use crate::sample::{optional, piece};
use crate::types::{Container, Ty, record, tuple};

impl Generator {
    /// An expression of type `ty` with about `size` operations.
    pub fn exp(&mut self, ty: &Ty, size: usize) -> String {
        let text = if size == 0 { self.leaf(ty) } else { self.compound(ty, size) };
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
            _ => None,
        };
        text.or_else(|| self.operation(ty, size)).unwrap_or_else(|| self.construct(ty, size))
    }

    /// The form that introduces `ty`.
    pub fn construct(&mut self, ty: &Ty, size: usize) -> String {
        let half = size / 2;
        match ty {
            Ty::Tuple(parts) => tuple(parts.iter().map(|part| self.exp(part, half))),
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
            Ty::Data(index, element) if self.chance(if size > 0 { 90 } else { 30 }) => {
                let args = self.constructor_args(*index, element);
                let number = self.below(args.len());
                format!("(C{index}_{} {} : {ty})", number + 1, self.exp(&args[number], half))
            }
            _ => self.literal(ty).unwrap_or_else(|| self.simplest(ty)),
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
        let write = |pats: &[String], body: &str| format!("{} => {body}", pats[0]);
        format!("(case {text} of\n    {})", self.rules(&[subject], ty, size, &[], &write))
    }

    fn exception(&mut self) -> (String, Option<Ty>) {
        let count = self.scope.exceptions.len();
        match count > 0 && self.chance(80) {
            true => {
                let back = self.below(count.min(3));
                self.scope.exceptions[count - 1 - back].clone()
            }
            false => (self.pick(&["Div", "Overflow", "Subscript", "Match"]).into(), None),
        }
    }

    fn raise(&mut self, size: usize) -> String {
        let (name, arg) = self.exception();
        format!("(raise {name} {})", arg.map(|arg| self.exp(&arg, size)).unwrap_or_default())
    }

    fn handle(&mut self, ty: &Ty, size: usize) -> String {
        let body = match self.chance(40) {
            true => format!(
                "(if {} then {} else {})",
                self.exp(&Ty::Bool, 1),
                self.raise(1),
                self.exp(ty, size / 2)
            ),
            false => self.exp(ty, size),
        };
        let rules = self.some(1, 2, |this| {
            this.scoped(|this| {
                let (name, arg) =
                    if this.chance(20) { ("_".into(), None) } else { this.exception() };
                let spend =
                    if arg.as_ref().is_some_and(Ty::may_hold_code) { "spend (); " } else { "" };
                let may_fail = this.chance(25);
                let pat =
                    arg.map(|arg| this.pat(&arg, may_fail, &mut Vec::new())).unwrap_or_default();
                format!("{name} {pat} => ({spend}{})", this.exp(ty, size / 3))
            })
        });
        format!("({body}\n  handle {})", rules.join(" | "))
    }
}
