//! Declarations. Each brings what it declares into scope.

use crate::Generator;
use crate::sample::optional;
use crate::scope::{Entry, Scope};
use crate::types::{Container, Datatype, PARAMETER, Ty, UNIT};

/// About how many operations a top-level declaration has.
const SIZE: usize = 14;

/// The names that a line of output may show, since compilers agree on them.
const HANDLER: &str = "handle Div => ~1 | Overflow => ~2 | Subscript => ~3 | Match => ~4 | _ => ~5";

/// How a recursive function is sure to end.
#[derive(Clone, Copy, PartialEq)]
enum Descent {
    /// `f n x y`, where `n` counts down.
    Curried,
    /// `f (n, x) y`.
    Tupled,
    /// `f (_ :: rest) x y`.
    List,
}

struct Signature {
    name: String,
    params: Vec<Ty>,
    result: Ty,
}

impl Signature {
    fn ty(&self) -> Ty {
        self.params
            .iter()
            .rfold(self.result.clone(), |result, param| Ty::fun(param.clone(), result))
    }

    /// The function, given `measure` as what it descends on.
    fn entry(&self, descent: Descent, measure: &str) -> Entry {
        let text = match descent {
            Descent::Tupled => format!("({} ({measure}, $))", self.name),
            Descent::Curried | Descent::List => format!("({} ({measure}))", self.name),
        };
        Entry { text, ..Entry::variable(&self.name, self.ty()) }
    }
}

impl Generator {
    /// A declaration, and the lines that report on what it declares.
    pub fn top_level(&mut self) -> String {
        let dec = match self.below(100) {
            0..10 => return optional(&self.datatype()),
            10..15 => return self.functor(),
            15..21 if self.options.allocating => return optional(&self.churn()),
            _ => self.outer_dec(),
        };
        let declared = self.scope.entries.last().cloned();
        let reports = declared.map(|entry| self.some(1, 2, |this| this.report(&entry)).concat());
        optional(&format!("{dec}\n")) + &reports.unwrap_or_default()
    }

    fn report(&mut self, entry: &Entry) -> String {
        optional(&format!("val () = report ({} {HANDLER})\n", self.digest_entry(entry, 6)))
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
            0..10 => {
                let (name, arg) = (self.unique("E"), self.chance(70).then(|| self.ty(2)));
                self.scope.exceptions.push((name.clone(), arg.clone()));
                format!(
                    "exception {name}{}",
                    arg.map(|arg| format!(" of {arg}")).unwrap_or_default()
                )
            }
            10..16 => self.polymorphic_value(),
            16..38 => self.polymorphic_function(size),
            38..65 => self.recursive_functions(size),
            _ => {
                let signature = self.signature();
                let dec = self.function(&signature, size);
                self.bind(Entry::variable(&signature.name, signature.ty()));
                dec
            }
        }
    }

    fn signature(&mut self) -> Signature {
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
            for ty in &signature.params {
                pats.push(format!("({} : {ty})", this.pat(ty, false, &mut taken)));
            }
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

    fn recursive_functions(&mut self, size: usize) -> String {
        let descent = self.pick(&[Descent::Curried, Descent::Tupled, Descent::List]);
        let count = self.pick(&[1, 1, 1, 2, 3]);
        let group = self
            .some(count, count, |this| Signature { name: this.unique("r"), ..this.signature() });
        let element = self.ty(1);
        let clauses = group.iter().map(|signature| {
            self.scoped(|this| {
                this.recursive_function(signature, &group, descent, &element, size / count)
            })
        });
        let text = format!("fun {}", clauses.collect::<Vec<_>>().join("\nand "));
        for signature in &group {
            let entry = match descent {
                Descent::List => {
                    let list = Ty::of(Container::List, element.clone());
                    Entry::variable(&signature.name, Ty::fun(list, signature.ty()))
                }
                _ => signature.entry(descent, self.pick(&["1", "2", "3"])),
            };
            self.bind(entry);
        }
        text
    }

    fn recursive_function(
        &mut self,
        Signature { name, params, result }: &Signature,
        group: &[Signature],
        descent: Descent,
        element: &Ty,
        size: usize,
    ) -> String {
        let (measure, mut taken) = (self.unique("n"), Vec::new());
        let pats = params.iter().map(|ty| format!("({} : {ty})", self.pat(ty, false, &mut taken)));
        let pats: Vec<String> = pats.collect();
        let base = self.exp(result, size / 3);
        let (first, smaller) = match descent {
            Descent::List => (self.pat(element, false, &mut taken), measure.clone()),
            _ => (String::new(), format!("{measure} - 1")),
        };
        if descent != Descent::List {
            self.bind(Entry::variable(&measure, Ty::Int));
        }
        group.iter().for_each(|callee| self.bind(callee.entry(descent, &smaller)));
        let step = match self.chance(50) {
            true => self.use_variable(result, size + 1),
            false => None,
        };
        let step = step.unwrap_or_else(|| self.exp(result, size + 1));
        let (all, rest) = (pats.join(" "), pats[1..].join(" "));
        let body = format!(": {result} =\n    if {measure} <= 0 then {base}\n    else {step}");
        match descent {
            Descent::Curried => format!("{name} ({measure} : int) {all} {body}"),
            Descent::Tupled => format!("{name} ({measure} : int, {}) {rest} {body}", pats[0]),
            Descent::List => format!(
                "{name} ([] : {element} list) {all} : {result} = {base}\n  \
                 | {name} ({first} :: {measure}) {all} =\n    {step}"
            ),
        }
    }

    /// It recurs only in positive places, so that it cannot tie a knot.
    fn datatype(&mut self) -> String {
        let (index, element) = (self.datatypes.len(), Ty::Opaque(PARAMETER.into()));
        let itself = Ty::Data(index, element.clone().into());
        let field = |this: &mut Self| match this.below(10) {
            0..3 => element.clone(),
            3..5 => itself.clone(),
            5 => Ty::fun(UNIT, itself.clone()),
            6 => Ty::fun(Ty::Int, Ty::fun(Ty::Int, element.clone())),
            7 => Ty::fun(Ty::Int, Ty::Int),
            _ => this.ty(0),
        };
        let args = self.some(1, 4, |this| match this.chance(50) {
            true => field(this),
            false => Ty::Tuple(this.some(2, 3, field)),
        });
        let cons = (1..).zip(&args).map(|(number, arg)| format!(" | C{index}_{number} of {arg}"));
        let cons: String = cons.collect();
        self.datatypes.push(Datatype { args });
        format!(
            "datatype {PARAMETER} t{index} = C{index}_0{cons}\n{}\n",
            self.datatype_digest(index)
        )
    }

    /// A functor over a type, a value and a function, and its applications.
    fn functor(&mut self) -> String {
        let (functor, t) = (self.unique("F"), Ty::Opaque("X.t".into()));
        let step = |t: &Ty| Ty::fun(t.clone(), Ty::fun(Ty::Int, t.clone()));
        let (body, exports) = self.scoped(|this| {
            this.scope.opaque.push(("X.t".into(), "X.zero".into()));
            this.bind(Entry::variable("X.zero", t.clone()));
            this.bind(Entry::variable("X.step", step(&t)));
            let decs = this.some(1, 3, |this| optional(&format!("{}\n", this.outer_dec())));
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
                text += &self.report(&entry);
                self.bind(entry);
            }
        }
        text
    }

    /// Builds and digests a long list, so that what the program holds lives through collections.
    fn churn(&mut self) -> String {
        self.scoped(|this| {
            let mut entries = std::mem::take(&mut this.scope.entries);
            entries.retain(|entry| !entry.ty.may_hold_code());
            this.scope = Scope { entries, ..Scope::default() };
            this.bind(Entry::variable("i", Ty::Int));
            let element = Ty::Tuple(this.some(2, 3, |this| this.ty(2)));
            let (item, store) = (this.construct(&element, 0), this.effect(0));
            let list = format!("(List.tabulate (40000, fn i => ({store} handle _ => (); {item})))");
            this.hide("i");
            let digest = this.digest(&Ty::of(Container::List, element), &list, 0);
            format!("val () = report ({digest} {HANDLER})\n")
        })
    }
}
