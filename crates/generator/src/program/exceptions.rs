//! Exceptions: declared, raised and handled, and passed around as values. One that is declared in a
//! function is new at each call, and may outlive it.

use super::Generator;
use super::scope::spending;
use super::types::Ty;

impl Generator {
    /// A new exception, or another name for one.
    pub fn exception_dec(&mut self) -> String {
        let name = self.unique("E");
        let (definition, arg) = if self.chance(15) {
            let (original, arg) = self.exception();
            (format!(" = {original}"), arg)
        } else {
            let arg = self.chance(70).then(|| self.ty(2));
            (arg.as_ref().map(|arg| format!(" of {arg}")).unwrap_or_default(), arg)
        };
        self.scope.exceptions.push((name.clone(), arg));
        format!("exception {name}{definition}")
    }

    /// A constructor in scope, and the type of its argument.
    pub fn exception(&mut self) -> (String, Option<Ty>) {
        let count = self.scope.exceptions.len();
        match count > 0 && self.chance(80) {
            true => {
                let back = self.below(count.min(3));
                self.scope.exceptions[count - 1 - back].clone()
            }
            false => (self.pick(&["Div", "Overflow", "Subscript", "Match"]).into(), None),
        }
    }

    pub fn packet(&mut self, size: usize) -> String {
        match self.exception() {
            (name, None) => name,
            // With no size left, it must stop growing.
            (_, Some(arg)) if size == 0 && arg.any(&|part| *part == Ty::Exn) => "Div".into(),
            (name, Some(arg)) => format!("({name} {})", self.exp(&arg, size / 2)),
        }
    }

    pub fn raise(&mut self, size: usize) -> String {
        let known = if self.chance(30) { self.use_variable(&Ty::Exn, size) } else { None };
        format!("(raise {})", known.unwrap_or_else(|| self.packet(2 * size)))
    }

    pub fn handle(&mut self, ty: &Ty, size: usize) -> String {
        let body = match self.chance(40) {
            true => format!(
                "(if {} then {} else {})",
                self.exp(&Ty::Bool, 1),
                self.raise(1),
                self.exp(ty, size / 2)
            ),
            false => self.exp(ty, size),
        };
        self.handled(&body, ty, size)
    }

    /// `body` with a handler.
    pub fn handled(&mut self, body: &str, ty: &Ty, size: usize) -> String {
        let rules = self.some(1, 2, |this| {
            this.scoped(|this| {
                let (name, arg) = match this.chance(20) {
                    true => (this.pat(&Ty::Exn, false, &mut Vec::new()), None),
                    false => this.exception(),
                };
                let spend = arg.as_ref().map_or("", spending);
                let may_fail = this.chance(25);
                let pat =
                    arg.map(|arg| this.pat(&arg, may_fail, &mut Vec::new())).unwrap_or_default();
                format!("{name} {pat} => ({spend}{})", this.exp(ty, size / 3))
            })
        });
        format!("({body}\n  handle {})", rules.join(" | "))
    }

    /// A function that declares an exception and calls itself, so that each level meets the packets
    /// of the others; and the line that reports on it.
    pub fn generative_exceptions(&mut self) -> String {
        let (name, result) = (self.unique("g"), self.plain_ty(1));
        self.report(4, |this| {
            let body = this.scoped(|this| {
                this.bind_all(&["n"], &Ty::Int);
                this.bind_all(&["given"], &Ty::Exn);
                let (dec, base) = (this.exception_dec(), this.raise(0));
                let call = format!("({name} (n - 1, {}))", this.exp(&Ty::Exn, 1));
                let note = format!("note {}", this.digest(&Ty::Exn, "given", 0));
                let last = if this.chance(50) { "(raise given)".into() } else { base };
                let step = format!("(if n <= 0 then {last} else {call})");
                format!("let {dec}\n  in {note}; {} end", this.handled(&step, &result, 6))
            });
            let digest = this.digest(&result, &format!("({name} (i mod 4, Div))"), 0);
            format!("let fun {name} (n : int, given : exn) : {result} =\n  {body}\nin {digest} end")
        })
    }
}
