//! Kernels: functions of arithmetic, comparisons, loops, loads and stores on one type of number.
//!
//! They have few variables, so one test often says something about the next, which is what range
//! analysis and the removal of loads work from. Each is called hundreds of times, with extreme
//! numbers, with arrays of several lengths, and with operands that may be the same array or reference.

use super::Generator;
use super::numbers::{Number, int, word};
use super::scope::Scope;
use super::types::Ty;
use crate::sample::optional;

/// About how many operations a kernel has.
const SIZE: usize = 26;

/// The most times that a loop goes round.
pub const TRIPS: usize = 10;

/// How often a kernel is called.
const CALLS: usize = 400;

/// For the prelude: what makes the operands of a kernel, and what notes its stores.
pub fn helpers(number: Number) -> String {
    let (ty, any) = (Ty::Number(number), format!("some{number} (draw 1000)"));
    let hash = format!("note (hashLarge ({} x))", number.large()[0]);
    format!(
        "type operands{number} = {ty} * {ty} * {ty} * {ty} array * {ty} array * {ty} ref * {ty} ref
fun places{number} () : {ty} array * {ty} ref = (Array.tabulate (draw 9, some{number}), ref ({any}))
fun operands{number} () : operands{number} =
  let val (xs, p) = places{number} () val (ys, q) = if draw 2 = 0 then (xs, p) else places{number} ()
  in ({any}, {any}, {any}, xs, ys, p, q) end
fun stored{number} ((_, _, _, xs, _, p, _) : operands{number}) : unit =
  List.app (fn x => {hash}) (Array.foldl op:: [!p] xs)"
    )
}

impl Generator {
    /// A kernel, and the lines that report on it.
    pub fn kernel_dec(&mut self) -> String {
        let natural = int(if self.options.portable { 32 } else { 64 });
        let other = self.number();
        let number = self.pick(&[natural, natural, int(32), word(64), other, other, other]);
        let (name, ty) = (self.unique("k"), Ty::Number(number));
        let body = self.scoped(|this| {
            (this.scope, this.kernel) = (Scope::default(), Some(number));
            this.bind_all(&["c", "b", "a"], &ty);
            this.exp(&ty, SIZE)
        });
        self.kernel = None;
        let result = self.digest(&ty, &format!("({name} given)"), 0);
        let dec = format!(
            "fun {name} ((a, b, c, xs, ys, p, q) : operands{number}) : {ty} =\n    {body}\n"
        );
        optional(&dec)
            + &optional(&format!(
                "val () = while another {CALLS} do let val given = operands{number} ()\n  \
                 in note ({result} handle e => code e); stored{number} given end\n"
            ))
    }

    /// An expression inside the kernel on `number`. `ty` is that type, `int` or `bool`.
    pub fn kernel_exp(&mut self, number: Number, ty: &Ty, size: usize) -> String {
        let (own, half) = (Ty::Number(number), size / 2);
        match ty {
            Ty::Int => {
                let value = self.exp(&own, size);
                return self.as_int(number, &value);
            }
            Ty::Bool if size > 1 && self.chance(30) => {
                let op = self.pick(&["andalso", "orelse"]);
                return format!("({} {op} {})", self.exp(ty, half), self.exp(ty, half));
            }
            Ty::Bool if self.chance(15) => {
                let (value, divisor) = (self.exp(&own, half), self.number_literal(number));
                let remainder = match number.is_word || self.chance(70) {
                    true => format!("{value} mod {divisor}"),
                    false => format!("{number}.rem ({value}, {divisor})"),
                };
                return format!("({remainder} = {})", number.literal(self.pick(&[0, 0, 0, 1])));
            }
            Ty::Bool => {
                let left = if self.chance(70) { 0 } else { size };
                let op = self.comparison();
                return format!("({} {op} {})", self.exp(&own, left), self.exp(&own, 0));
            }
            _ if size == 0 => return self.kernel_leaf(number),
            _ => {}
        }
        match self.below(100) {
            0..24 => {
                let test = self.exp(&Ty::Bool, size / 4);
                format!("(if {test} then {} else {})", self.exp(ty, half), self.exp(ty, half))
            }
            24..32 if size > 2 => self.scoped(|this| {
                let (name, value) = (this.unique("v"), this.exp(ty, size / 3));
                this.bind_all(&[&name], ty);
                format!("let val {name} = {value}\n  in {} end", this.exp(ty, size * 2 / 3))
            }),
            32..42 if size > 3 => self.iteration(ty, ty, size),
            42..50 => {
                let (array, index) = (self.array(), self.exp(&Ty::Int, size / 4));
                match self.chance(70) {
                    true => format!(
                        "(Array.sub ({array}, {index}) handle Subscript => {})",
                        self.exp(ty, 0)
                    ),
                    false => format!("(Array.sub ({array}, {index}))"),
                }
            }
            50..58 => format!("({}{})", self.store(ty, size / 3), self.exp(ty, size * 2 / 3)),
            // It is not needed, but may raise.
            72..76 => {
                format!("(ignore {}; {})", self.arithmetic(number, 1), self.exp(ty, size - 1))
            }
            58..61 if size > 2 => self.switch(number, size),
            61..68 => {
                let name = self.pick(&["Overflow", "Overflow", "Subscript", "Div", "_"]);
                format!("({}\n  handle {name} => {})", self.exp(ty, size - 1), self.exp(ty, 0))
            }
            68..72 if size > 3 => self.scoped(|this| {
                let (name, test, some) =
                    (this.unique("v"), this.exp(&Ty::Bool, 1), this.exp(ty, size / 4));
                let (between, none) = (this.store(ty, size / 4), this.exp(ty, size / 4));
                this.bind_all(&[&name], ty);
                format!(
                    "let val {name} = if {test} then SOME {some} else NONE\n  \
                     in {between}case {name} of NONE => {none} | SOME {name} => {} end",
                    this.exp(ty, size / 4)
                )
            }),
            _ => self.arithmetic(number, size),
        }
    }

    /// A store, and the semicolon after it.
    fn store(&mut self, ty: &Ty, size: usize) -> String {
        let value = self.exp(ty, size);
        let store = if self.chance(50) {
            format!("{} := {value}", self.pick(&["p", "q"]))
        } else {
            let handler = if self.chance(80) { " handle Subscript => ()" } else { "" };
            let index = self.exp(&Ty::Int, size.min(1));
            format!("Array.update ({}, {index}, {value}){handler}", self.array())
        };
        optional(&format!("{store};\n  "))
    }

    pub fn length(&mut self, number: Number) -> String {
        let length = format!("(Array.length {})", self.array());
        self.converted_int(number, &length)
    }

    pub fn comparison(&mut self) -> &'static str {
        self.pick(&["<", "<", "<=", ">", ">=", "=", "<>"])
    }

    fn array(&mut self) -> &'static str {
        self.pick(&["xs", "xs", "ys"])
    }

    fn kernel_leaf(&mut self, number: Number) -> String {
        match self.below(100) {
            0..15 => self.number_literal(number),
            15..22 => self.length(number),
            22..32 => self.pick(&["(!p)", "(!q)"]).into(),
            _ => {
                let entries = self.scope.entries.len();
                let index = self.below(entries).max(self.below(entries));
                self.scope.entries[index].text.clone()
            }
        }
    }

    /// A `case` on constants that are mostly close together.
    fn switch(&mut self, number: Number, size: usize) -> String {
        let (ty, mut value) = (Ty::Number(number), self.pick(&[0, 0, 1, -2]));
        let subject = self.exp(&ty, size / 4);
        let rules = self.some(2, 7, |this| {
            let constant = match this.chance(85) {
                true => number.literal(value),
                false => this.number_literal(number),
            };
            value += this.pick(&[1, 1, 1, 2]);
            optional(&format!("{constant} => {}\n  | ", this.exp(&ty, size / 6)))
        });
        format!("(case {subject} of\n    {}_ => {})", rules.concat(), self.exp(&ty, size / 3))
    }
}
