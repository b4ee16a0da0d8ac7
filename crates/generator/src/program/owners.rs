//! Records of references, which a compiler may keep inside the record unless they are shared.

use super::Generator;
use super::types::{Container, Ty};
use crate::sample::optional;

/// How many records are in use at once.
const NODES: usize = 8;

impl Generator {
    /// Makes, links and changes such records hundreds of times.
    pub fn owners(&mut self) -> String {
        let (key, held) = (self.plain_ty(1), self.plain_ty(2));
        let fields =
            format!("{{key : {key}, a : {held} ref, b : {held} ref, next : node option ref}}");
        let (others, rest) = self.pick(&[("", ""), (" | Other of int", " | get _ = raise Div")]);
        self.report(1, |this| {
            this.scope.entries.retain(|entry| entry.ty.is_plain());
            let first = this.exp(&held, 0);
            let (make, steps) = this.scoped(|this| {
                this.bind_all(&["n"], &Ty::Int);
                let step = |this: &mut Self| optional(&format!("{};\n    ", this.change(&held)));
                (this.new_node(&key, &held), this.some(3, 7, step))
            });
            let read = "(#key (at n), ! (#b (at n)), ! (#a (get (getOpt (! (#next (at n)), node n)))), ! (!kept))";
            let seen = Ty::Tuple(vec![key.clone(), held.clone(), held.clone(), held.clone()]);
            let values = format!("(List.tabulate ({NODES}, fn n => {read}))");
            format!(
                "let datatype node = N of {fields}{others}\n  \
                 fun get (N fields) = fields{rest}\n  \
                 val outer : {held} ref = ref {first}\n  \
                 val kept = ref outer\n  \
                 fun make (n : int) : node = {make}\n  \
                 val nodes = Array.tabulate ({NODES}, make)\n  \
                 fun node (n : int) : node = Array.sub (nodes, n mod {NODES})\n  \
                 fun at (n : int) = get (node n)\n  \
                 fun steps (n : int) : unit = if n = 200 then () else\n    \
                 (({}()) handle _ => (); steps (n + 1))\n\
                 in steps 0; {} end",
                steps.concat(),
                this.digest(&Ty::of(Container::List, seen), &values, 0)
            )
        })
    }

    fn new_node(&mut self, key: &Ty, held: &Ty) -> String {
        let [key, a, b] = [key, held, held].map(|ty| self.construct(ty, 1));
        let node =
            |a: &str, b: &str| format!("N {{key = {key}, a = {a}, b = {b}, next = ref NONE}}");
        let fresh = format!("ref {b}");
        let body = match self.below(12) {
            0 => format!("(r := {b}; {})", node("r", &fresh)),
            1 => format!("let val made = {} in r := {b}; made end", node("r", &fresh)),
            2 => node("r", "r"),
            3 => node("r", &format!("if n mod 3 = 0 then outer else {fresh}")),
            4 => format!("if n mod 2 = 0 then {} else {}", node("r", &fresh), node(&fresh, "r")),
            5 => format!(
                "let fun chain (k : int, last : node option) : node =\n    \
                 let val made = {} in #next (get made) := last;\n    \
                 if k <= 0 then made else chain (k - 1, SOME made) end in chain (n mod 3, NONE) end",
                node("r", &fresh)
            ),
            _ => return node(&format!("ref {a}"), &fresh),
        };
        format!("let val r = ref {a} in {body} end")
    }

    fn some_node(&mut self) -> String {
        let node = format!("node (n * {} + {})", self.pick(&[1, 3, 5]), self.below(NODES));
        match self.chance(25) {
            true => format!("(getOpt (! (#next (get ({node}))), node n))"),
            false => format!("({node})"),
        }
    }

    fn some_reference(&mut self) -> String {
        format!("(#{} (get {}))", self.pick(&["a", "b"]), self.some_node())
    }

    fn change(&mut self, held: &Ty) -> String {
        let (r, s, node) = (self.some_reference(), self.some_reference(), self.some_node());
        match self.below(24) {
            0..5 => format!("{r} := {}", self.construct(held, 2)),
            5..7 => format!("{r} := ! {s}"),
            7..9 => format!("note {}", self.digest(held, &format!("(! {r})"), 0)),
            9..11 => format!("note (if {r} = {s} then 1 else 2)"),
            11..14 => format!("#next (at n) := SOME {node}"),
            14..17 => format!("Array.update (nodes, n * 3 mod {NODES}, make n)"),
            17..19 => format!(
                "let val (r, old) = ({r}, ! {s}) in {s} := !r; {}; r := old end",
                self.pick(&["()", "note n", "if n mod 64 = 9 then burden () else ()"])
            ),
            19 => format!("kept := {r}"),
            20 => format!("!kept := {}", self.construct(held, 1)),
            21 => format!("(if n mod 3 = 0 then {r} else {s}) := {}", self.construct(held, 1)),
            22 => format!(
                "#next (at n) := SOME (N {{key = #key (at n), a = {r}, b = ref (! {s}), next = ref NONE}})"
            ),
            _ => format!("#next (get {node}) := NONE"),
        }
    }
}
