//! Declarations. Each brings what it declares into scope.

use super::Generator;
use super::scope::Entry;
use super::types::{Container, Ty};
use crate::sample::optional;

/// About how many operations a top-level declaration has.
const SIZE: usize = 14;

/// How many inputs a declaration is tried on.
const TURNS: usize = 16;

pub struct Signature {
    pub name: String,
    pub params: Vec<Ty>,
    pub result: Ty,
}

impl Signature {
    pub fn ty(&self) -> Ty {
        self.params
            .iter()
            .rfold(self.result.clone(), |result, param| Ty::fun(param.clone(), result))
    }
}

impl Generator {
    /// A declaration, and the lines that report on what it declares.
    pub fn top_level(&mut self) -> String {
        let dec = match self.below(100) {
            0..4 => return self.functor(),
            4..6 => return self.churn(),
            6..14 => return self.mutation(),
            14..28 => return self.deep_recursion(),
            28..50 => return self.kernel_dec(),
            50..54 => return self.pipeline(),
            54..57 => return self.generative_exceptions(),
            57..62 => return self.owners(),
            _ => self.outer_dec(),
        };
        let declared = self.scope.entries.last().cloned();
        let count = self.pick(&[1, 1, 2]);
        let reports = declared.map(|entry| self.some(count, count, |this| this.report_on(&entry)));
        optional(&format!("{dec}\n")) + &reports.unwrap_or_default().concat()
    }

    fn report_on(&mut self, entry: &Entry) -> String {
        let turns = if entry.ty.is_plain() || self.chance(15) { 1 } else { TURNS };
        self.report(turns, |this| this.digest_entry(entry, 4))
    }

    /// A line of output from the `int` that `digest` writes, for `turns` values of `i` and `j`. It is
    /// computed once, in a loop or in a closure, which a compiler weighs differently.
    pub fn report(&mut self, turns: usize, digest: impl FnOnce(&mut Self) -> String) -> String {
        let digest = self.scoped(|this| {
            this.bind_all(&["i", "j"], &Ty::Int);
            digest(this)
        });
        let given = format!("case inputs () of (i, j) => ({digest} handle e => code e)");
        optional(&match self.chance(70) {
            true if turns == 1 => format!("val () = show ({given})\n"),
            true => format!("val () = while another {turns} do note ({given})\n"),
            false => format!("val () = report {turns} (fn (i, j) => {digest})\n"),
        })
    }

    /// A declaration that raises nothing.
    fn outer_dec(&mut self) -> String {
        if self.chance(75) {
            return self.harmless_dec(SIZE);
        }
        let ty = self.ty(2);
        let value = format!("{} handle _ => {}", self.exp(&ty, SIZE), self.simplest(&ty));
        format!("val {} : {ty} = {value}", self.pat(&ty, false, &mut Vec::new()))
    }

    pub fn dec(&mut self, size: usize) -> String {
        if self.chance(55) {
            return self.harmless_dec(size);
        }
        let ty = self.ty(2);
        let (value, may_fail) = (self.exp(&ty, size), self.chance(2));
        format!("val {} : {ty} = {value}", self.pat(&ty, may_fail, &mut Vec::new()))
    }

    fn harmless_dec(&mut self, size: usize) -> String {
        match self.below(100) {
            0..10 if size < SIZE => self.exception_dec(),
            10..14 => self.polymorphic_value(),
            14..38 => self.polymorphic_function(size),
            38..65 => self.recursive_functions(size),
            _ => {
                let signature = self.signature();
                let dec = self.function(&signature, size);
                self.bind(Entry::variable(&signature.name, signature.ty()));
                dec
            }
        }
    }

    pub fn signature(&mut self) -> Signature {
        let name = self.name("f", &mut Vec::new());
        let depth = self.below(3);
        Signature { name, params: self.some(1, 3, |this| this.ty(2)), result: self.ty(depth) }
    }

    /// A function that does not call itself.
    fn function(&mut self, Signature { name, params, result }: &Signature, size: usize) -> String {
        self.hide(name);
        let write = |pats: &[String], body: &str| {
            format!("{name} {} : {result} =\n    {body}", pats.join(" "))
        };
        format!("fun {}", self.rules(params, result, size, std::slice::from_ref(name), &write))
    }

    /// A named function, and its name.
    pub fn function_of_type(&mut self, param: &Ty, result: &Ty, size: usize) -> (String, String) {
        let name = self.unique("f");
        let signature = Signature { name, params: vec![param.clone()], result: result.clone() };
        (self.function(&signature, size), signature.name)
    }

    /// Its first parameters are values of its type variables.
    fn polymorphic_function(&mut self, size: usize) -> String {
        let tyvars = self.some(1, 2, |this| this.unique("'a"));
        let (text, signature) = self.scoped(|this| {
            let mut pats = Vec::new();
            for tyvar in &tyvars {
                let witness = this.unique("w");
                pats.push(format!("({witness} : {tyvar})"));
                this.bind(Entry::variable(&witness, Ty::Opaque(tyvar.clone())));
                this.scope.opaque.push((tyvar.clone(), witness));
            }
            let mut signature = this.signature();
            this.hide(&signature.name);
            let mut taken = vec![signature.name.clone()];
            pats.extend(this.params(&signature.params, &mut taken));
            signature.params.splice(..0, tyvars.iter().cloned().map(Ty::Opaque));
            let Signature { name, result, .. } = &signature;
            let (binders, body) = (tyvars.join(", "), this.body(result, size));
            (
                format!("fun ({binders}) {name} {} : {result} =\n    {body}", pats.join(" ")),
                signature,
            )
        });
        self.bind(Entry { tyvars, ..Entry::variable(&signature.name, signature.ty()) });
        text
    }

    /// A value that is polymorphic without being a `fun`: another name for one, or a pair with one.
    fn polymorphic_value(&mut self) -> String {
        let name = self.unique("p");
        let (text, tyvars, ty) = match self.entry().filter(|entry| !entry.tyvars.is_empty()) {
            Some(Entry { text, tyvars, ty, .. }) if self.chance(50) => (text, tyvars, ty),
            Some(Entry { text, tyvars, ty, .. }) => {
                (format!("(1, {text})"), tyvars, Ty::Tuple(vec![Ty::Int, ty]))
            }
            None => {
                let tyvar = self.unique("'a");
                let element = Ty::Opaque(tyvar.clone());
                let parts = vec![
                    Ty::of(Container::List, element.clone()),
                    Ty::fun(element.clone(), element),
                ];
                ("([], fn x => x)".into(), vec![tyvar], Ty::Tuple(parts))
            }
        };
        let dec = format!("val ({}) {name} : {ty} = {text}", tyvars.join(", "));
        self.bind(Entry { tyvars, ..Entry::variable(&name, ty) });
        dec
    }

    /// A functor over a type, a value and a function, and its applications.
    fn functor(&mut self) -> String {
        let (functor, t) = (self.unique("F"), Ty::Opaque("X.t".into()));
        let step = |t: &Ty| Ty::fun(t.clone(), Ty::fun(Ty::Int, t.clone()));
        let (body, exports) = self.scoped(|this| {
            this.scope.opaque.push(("X.t".into(), "X.zero".into()));
            this.bind(Entry::variable("X.zero", t.clone()));
            this.bind(Entry::variable("X.step", step(&t)));
            let decs = this.some(1, 2, |this| optional(&format!("{}\n", this.outer_dec())));
            let types = [Ty::fun(t.clone(), t.clone()), this.ty(2)];
            let exports = types.map(|ty| (this.unique("m"), ty));
            let values = exports.iter().map(|(name, ty)| {
                format!(
                    "val {name} : {ty} = {} handle _ => {}\n",
                    this.exp(ty, 6),
                    this.simplest(ty)
                )
            });
            (decs.concat() + &values.collect::<String>(), exports)
        });
        let parameter = "X : sig type t val zero : t val step : t -> int -> t end";
        let mut text = optional(&format!("functor {functor} ({parameter}) = struct\n{body}end\n"));
        for _ in 0..1 + self.below(2) {
            let (structure, actual) = (self.unique("S"), self.ty(1));
            let (zero, next) = (self.simplest(&actual), self.exp(&step(&actual), 4));
            text += &optional(&format!(
                "structure {structure} = {functor} (type t = {actual} val zero = {zero}\n  \
                 val step = {next} handle _ => (fn x => fn _ => x))\n"
            ));
            for (name, ty) in &exports {
                let ty = ty.substitute(&vec![("X.t".into(), actual.clone())]);
                let entry = Entry::variable(&format!("{structure}.{name}"), ty);
                text += &self.report_on(&entry);
                self.bind(entry);
            }
        }
        text
    }
}
