//! Pipelines of lazy streams: loops whose state is a closure that changes as it goes.

use super::Generator;
use super::types::Ty;
use crate::sample::piece;

/// The stages, each with its definition.
const STAGES: [(&str, &str); 5] = [
    (
        "mapped",
        "(f : 'a -> 'a) (s : 'a stream) () : 'a node =
  case s () of Done => Done | Next (x, s) => Next (f x, mapped f s)",
    ),
    (
        "kept",
        "(p : 'a -> bool) (s : 'a stream) () : 'a node =
  case s () of Done => Done | Next (x, s) => if p x then Next (x, kept p s) else kept p s ()",
    ),
    (
        "taken",
        "(n : int) (s : 'a stream) () : 'a node =
  if n <= 0 then Done else case s () of Done => Done | Next (x, s) => Next (x, taken (n - 1) s)",
    ),
    (
        "joined",
        "(s : 'a stream) (t : 'a stream) () : 'a node =
  case s () of Done => t () | Next (x, s) => Next (x, joined s t)",
    ),
    (
        "woven",
        "(s : 'a stream) (t : 'a stream) () : 'a node =
  case s () of Done => t () | Next (x, s) => Next (x, woven t s)",
    ),
];

const ENDS: &str = "datatype 'a node = Done | Next of 'a * (unit -> 'a node)
type 'a stream = unit -> 'a node
fun counted (n : int) (f : int -> 'a) () : 'a node = if n <= 0 then Done else Next (f n, counted (n - 1) f)
fun drained (f : 'a -> int) (sum : int) (s : 'a stream) : int =
  case s () of Done => sum | Next (x, s) => drained f (mix (sum, f x)) s
";

impl Generator {
    pub fn pipeline(&mut self) -> String {
        let element = self.ty(1);
        let report = self.report(16, |this| {
            let (digest, length) = (this.digest(&element, "item", 0), 1 + this.below(3));
            format!(
                "(drained (fn item : {element} => {digest}) 0 {})",
                this.stream(&element, length)
            )
        });
        let used = STAGES.iter().filter(|(name, _)| report.contains(name));
        used.fold(ENDS.into(), |text: String, (name, rest)| text + &format!("fun {name} {rest}\n"))
            + &report
    }

    fn stream(&mut self, element: &Ty, stages: usize) -> String {
        let taking = |result: &Ty| Ty::fun(element.clone(), result.clone());
        let text = if stages == 0 {
            let make = self.construct(&Ty::fun(Ty::Int, element.clone()), 2);
            format!("(counted {} {make})", self.pick(&["i", "j", "5"]))
        } else {
            let (name, _) = self.pick(&STAGES);
            let operand = match name {
                "mapped" => self.construct(&taking(element), 3),
                "kept" => self.construct(&taking(&Ty::Bool), 3),
                "taken" => self.exp(&Ty::Int, 0),
                _ => self.stream(element, stages / 2),
            };
            format!("({name} {operand} {})", self.stream(element, stages - 1))
        };
        piece("(fn () => Done)", &text)
    }
}
