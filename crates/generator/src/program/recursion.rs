//! Recursion and loops, which are sure to end.

use super::Generator;
use super::data::constructed;
use super::dec::Signature;
use super::kernel::TRIPS;
use super::scope::Entry;
use super::types::{Container, Ty, tuple};
use crate::sample::optional;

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

/// What a function that calls itself once does with the result.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Return,
    Construct,
    Use,
    Handle,
    /// It returns it, having made the continuation that it passes longer.
    Continue,
}

/// Functions that each make one call within their group, or none.
struct Chain {
    group: Vec<Signature>,
    steps: &'static [Step],
}

impl Chain {
    fn has_continuation(&self) -> bool {
        self.steps.contains(&Step::Continue)
    }
}

impl Signature {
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
    pub fn recursive_functions(&mut self, size: usize) -> String {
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
        let pats = self.params(params, &mut taken);
        let (opening, base) = (self.opening(), self.exp(result, size / 3));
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
        let body =
            format!(": {result} =\n    ({opening}if {measure} <= 0 then {base}\n    else {step})");
        match descent {
            Descent::Curried => format!("{name} ({measure} : int) {all} {body}"),
            Descent::Tupled => format!("{name} ({measure} : int, {}) {rest} {body}", pats[0]),
            Descent::List => format!(
                "{name} ([] : {element} list) {all} : {result} = {base}\n  \
                 | {name} ({first} :: {measure}) {all} =\n    {step}"
            ),
        }
    }

    /// Sometimes an effect, and its semicolon, for a function to start with.
    fn opening(&mut self) -> String {
        let effect = self.chance(25).then(|| format!("{}; ", self.effect(0)));
        optional(&effect.unwrap_or_default())
    }

    /// Functions that go hundreds of calls deep, perhaps with more operands and results than
    /// registers hold, and the line that reports on them.
    pub fn deep_recursion(&mut self) -> String {
        use Step::*;
        let all: [&[Step]; 6] = [
            &[Return],
            &[Return, Construct, Construct],
            &[Construct],
            &[Return, Use, Use, Handle],
            &[Use],
            &[Return, Continue, Continue],
        ];
        let steps = self.pick(&all);
        let wide = self.chance(35).then(|| self.wide_tuple());
        let result = match (self.plain_ty(2), &wide) {
            (ty @ Ty::Data(..), _) if steps.contains(&Construct) => ty,
            _ if steps.contains(&Construct) => self.growing_ty(),
            (_, Some(wide)) if self.chance(70) => Ty::Tuple(wide.clone()),
            (ty, _) => ty,
        };
        let count = if wide.is_none() && self.chance(25) { 2 } else { 1 };
        let group = self.some(count, count, |this| {
            let params = match &wide {
                Some(wide) if this.chance(50) => wide.clone(),
                Some(wide) => vec![Ty::Tuple(wide.clone())],
                None => this.some(1, 3, |this| this.plain_ty(2)),
            };
            Signature { name: this.unique("r"), params, result: result.clone() }
        });
        let chain = Chain { group, steps };
        let clauses = chain.group.iter().map(|own| self.scoped(|this| this.link(own, &chain)));
        let dec = format!("fun {}\n", clauses.collect::<Vec<_>>().join("\nand "));
        let report = self.report(3, |this| {
            let depth = format!("({} + i)", this.pick(&[2, 40, 300, 300]));
            let call = this.call(
                &chain.group[0],
                &depth,
                chain.has_continuation().then_some("(fn r => r)"),
            );
            match &result {
                Ty::Data(data, element) => this.digest_data(*data, element, &call, 1000, 0),
                _ => this.digest(&result, &call, 0),
            }
        });
        if !chain.has_continuation() {
            self.bind(chain.group[0].entry(Descent::Curried, "3"));
        }
        optional(&dec) + &report
    }

    /// A list, perhaps beside another result and perhaps in an option, as a parser gives.
    fn growing_ty(&mut self) -> Ty {
        let mut ty = Ty::of(Container::List, self.plain_ty(1));
        if self.chance(60) {
            let other = if self.chance(30) { ty.clone() } else { self.plain_ty(1) };
            let mut parts = vec![ty, other];
            parts.rotate_left(self.below(2));
            ty = Ty::Tuple(parts);
        }
        if self.chance(30) { Ty::of(Container::Option, ty) } else { ty }
    }

    fn call(&mut self, callee: &Signature, measure: &str, continuation: Option<&str>) -> String {
        let operands = callee.params.iter().map(|ty| match ty {
            Ty::Tuple(_) if self.chance(80) => self.construct(ty, 3),
            _ => self.exp(ty, 3 / callee.params.len()),
        });
        let operands: Vec<String> = operands.chain(continuation.map(String::from)).collect();
        format!("({} {measure} {})", callee.name, operands.join(" "))
    }

    /// One function of a chain.
    fn link(&mut self, Signature { name, params, result }: &Signature, chain: &Chain) -> String {
        let mut pats = self.params(params, &mut Vec::new());
        let (opening, mut base) = (self.opening(), self.construct(result, 1));
        if chain.has_continuation() {
            pats.push(format!("(next : {result} -> {result})"));
            base = format!("next {base}");
        } else if chain.steps.contains(&Step::Handle) && self.chance(60) {
            base = format!("(if {} then {} else {base})", self.exp(&Ty::Bool, 1), self.raise(0));
        }
        self.bind_all(&["n"], &Ty::Int);
        let branches = self.some(0, 2, |this| {
            let test = match this.chance(50) {
                true => format!("n mod {} = 0", this.pick(&[2, 3, 17, 100])),
                false => this.exp(&Ty::Bool, 1),
            };
            optional(&format!("if {test} then {}\n    else ", this.descend(chain, result)))
        });
        format!(
            "{name} (n : int) {} : {result} =\n    ({opening}if n <= 0 then {base}\n    else {}{})",
            pats.join(" "),
            branches.concat(),
            self.descend(chain, result)
        )
    }

    fn descend(&mut self, chain: &Chain, result: &Ty) -> String {
        let step = self.pick(chain.steps);
        let using = |this: &mut Self| {
            this.scoped(|this| {
                let pat = this.pat(result, false, &mut Vec::new());
                let is_rebuilt = matches!(result, Ty::Tuple(_)) && this.chance(70);
                (pat, if is_rebuilt { this.construct(result, 4) } else { this.exp(result, 4) })
            })
        };
        let continuation = match step {
            Step::Continue => {
                let (pat, value) = using(self);
                Some(format!("(fn {pat} : {result} => next {value})"))
            }
            _ => chain.has_continuation().then(|| "next".into()),
        };
        let callee = &chain.group[self.below(chain.group.len())];
        let call = self.call(callee, "(n - 1)", continuation.as_deref());
        match step {
            Step::Return | Step::Continue => call,
            Step::Construct => {
                let mut before = String::new();
                let longer = self.around(result, &call, &mut before);
                format!("let {before}in {longer} end")
            }
            Step::Use => {
                let (pat, value) = using(self);
                format!("let val {pat} : {result} = {call}\n    in {value} end")
            }
            Step::Handle => self.handled(&call, result, 4),
        }
    }

    /// A part of a new link. Most are declared `before` the call, which can then become a jump.
    fn link_part(&mut self, ty: &Ty, size: usize, before: &mut String) -> String {
        let value = self.exp(ty, size);
        if self.chance(20) {
            return value;
        }
        let name = self.unique("v");
        *before += &format!("val {name} = {value}\n    ");
        name
    }

    /// `rest`, with one more link in its list or its datatype's value.
    fn around(&mut self, ty: &Ty, rest: &str, before: &mut String) -> String {
        let (data, args) = match ty {
            Ty::Data(data, element) => (*data, self.constructor_args(*data, element)),
            Ty::Of(Container::Option, inner) => {
                let (name, none) = (self.unique("v"), self.chance(20).then(|| self.exp(ty, 1)));
                let (none, some) =
                    (none.unwrap_or("NONE".into()), self.around(inner, &name, before));
                return format!("(case {rest} of NONE => {none} | SOME {name} => SOME {some})");
            }
            Ty::Tuple(parts) => {
                let names: Vec<String> = parts.iter().map(|_| self.unique("v")).collect();
                let longer = parts.iter().zip(&names).map(|(part, name)| match part {
                    Ty::Of(Container::List, _) if self.chance(80) => {
                        self.around(part, name, before)
                    }
                    _ if self.chance(15) => self.link_part(part, 1, before),
                    _ => name.clone(),
                });
                let longer = tuple(longer);
                return format!("(case {rest} of {} => {longer})", tuple(names));
            }
            Ty::Of(Container::List, element) => {
                let firsts = self.some(1, 2, |this| this.link_part(element, 2, before));
                return format!("({} :: {rest})", firsts.join(" :: "));
            }
            _ => return rest.into(),
        };
        let links = args.iter().enumerate().filter_map(|(number, arg)| match arg {
            Some(Ty::Tuple(fields)) if fields.contains(ty) => Some((number, fields)),
            _ => None,
        });
        let links: Vec<_> = links.collect();
        if links.is_empty() {
            return rest.into();
        }
        let (number, fields) = self.pick(&links);
        let fields = fields
            .iter()
            .map(|field| if field == ty { rest.into() } else { self.link_part(field, 1, before) });
        format!("({})", constructed(data, number, Some(tuple(fields))))
    }

    /// A loop that steps a variable of type `counter` towards a bound, and carries a value of type
    /// `ty`. A second variable ends it if the first does not.
    pub fn iteration(&mut self, ty: &Ty, counter: &Ty, size: usize) -> String {
        let [name, index, value, left] = ["loop", "i", "s", "left"].map(|stem| self.unique(stem));
        let (mut test, op) = self.pick(&[("<", "+"), ("<=", "+"), (">", "-"), (">=", "-")]);
        if self.chance(25) {
            test = self.comparison();
        }
        let stride = self.pick(&[1, 1, 1, 2, 3]);
        let (stride, zero, trips) = match counter {
            Ty::Number(number) => (number.literal(stride), number.literal(0), TRIPS),
            _ => (stride.to_string(), "0".into(), 3),
        };
        let low = if self.chance(40) { zero } else { self.exp(counter, 0) };
        let kernel = self.kernel;
        let high = match kernel {
            Some(number) if self.chance(40) => self.length(number),
            _ => self.exp(counter, 0),
        };
        let mut ends = [low, high];
        if op == "-" {
            ends.reverse();
        }
        let ([first, bound], initial) = (ends, self.exp(ty, size / 4));
        let next = self.scoped(|this| {
            this.bind_all(&[&value], ty);
            this.bind_all(&[&index], counter);
            match ty {
                Ty::Number(_) if this.chance(40) => {
                    format!("({value} + {})", this.exp(ty, size / 2))
                }
                Ty::Data(..) | Ty::Of(Container::Option, _) if this.chance(60) => {
                    this.case_of(&value, ty, ty, size)
                }
                _ => this.exp(ty, size * 2 / 3),
            }
        });
        let goes_on = format!("{index} {test} {bound} andalso {left} > 0");
        let (state, start) = (
            format!("({index} : {counter}, {value} : {ty}, {left} : int)"),
            format!("({first}, {initial}, {trips})"),
        );
        let advanced = format!("({index} {op} {stride}, {next}, {left} - 1)");
        match self.chance(70) {
            true => format!(
                "let fun {name} {state} : {ty} =\n    if {goes_on} then {name} {advanced} else {value}\n  \
                 in {name} {start} end"
            ),
            false => format!(
                "let val {name} = ref {start}\n  \
                 in while (case !{name} of {state} => {goes_on})\n    \
                 do {name} := (case !{name} of {state} => {advanced});\n    #2 (!{name}) end"
            ),
        }
    }
}
