//! Declarations that keep the collector busy.

use super::Generator;
use super::scope::Entry;
use super::types::{Container, Ty};
use crate::sample::optional;

/// How many elements of an array are in use. They are spread evenly.
const PLACES: usize = 32;

impl Generator {
    /// Builds and digests a long list, so that what the program holds lives through collections.
    pub fn churn(&mut self) -> String {
        self.report(1, |this| {
            this.scope.entries.retain(|entry| entry.ty.is_plain());
            let element = Ty::Tuple(this.some(2, 3, |this| this.plain_ty(2)));
            let list = this.scoped(|this| {
                this.bind_all(&["n"], &Ty::Int);
                let (item, store) = (this.construct(&element, 0), this.effect(0));
                format!("(List.tabulate (5000, fn n => ({store} handle _ => (); {item})))")
            });
            this.digest(&Ty::of(Container::List, element), &list, 0)
        })
    }

    /// Stores new objects in old arrays and references, and moves them about, hundreds of times.
    pub fn mutation(&mut self) -> String {
        let element = match self.chance(50) {
            true => self.ty(2),
            false => Ty::Tuple(vec![Ty::of(Container::List, Ty::Int), self.ty(1)]),
        };
        // The wider spacing makes arrays that the collector does not move.
        let spacing = self.pick(&[1, 1, 3, 300]);
        self.report(1, |this| {
            let (length, first) = (PLACES * spacing, this.exp(&element, 0));
            let steps = this.scoped(|this| {
                this.bind_all(&["n"], &Ty::Int);
                this.some(2, 5, |this| optional(&format!("{};\n    ", this.step(&element))))
            });
            // What is not digested may be of no use, unless it is copied.
            let mut read = vec!["Array.sub (xs, at n)"];
            let others = ["Array.sub (ys, at n)", "!p", "! (List.nth (!cells, n mod 2))"];
            read.extend(others.into_iter().filter(|_| this.chance(50)));
            let values =
                format!("(List.concat (List.tabulate ({PLACES}, fn n => [{}])))", read.join(", "));
            format!(
                "let val first : {element} = {first}\n  \
                 val (xs, ys) = (Array.array ({length}, first), Array.array ({length}, first))\n  \
                 val (p, cells) = (ref first, ref [ref first, ref first])\n  \
                 fun at (n : int) : int = n mod {PLACES} * {spacing}\n  \
                 fun steps (n : int) : unit = if n = 300 then () else\n    \
                 (({}()) handle _ => (); steps (n + 1))\n\
                 in steps 0; {} end",
                steps.concat(),
                this.digest(&Ty::of(Container::List, element.clone()), &values, 0)
            )
        })
    }

    fn place(&mut self) -> String {
        format!("{}, at (n * {})", self.pick(&["xs", "ys"]), self.pick(&[1, 3, 7, 13]))
    }

    fn step(&mut self, element: &Ty) -> String {
        match self.below(12) {
            0..4 => format!("Array.update ({}, {})", self.place(), self.fresh(element)),
            4 => format!("Array.update ({}, Array.sub ({}))", self.place(), self.place()),
            5 => format!("Array.update ({}, !p); p := {}", self.place(), self.fresh(element)),
            6..8 => {
                let (first, second) = (self.fresh(element), self.fresh(element));
                let link = "cells := [cell, hd (!cells)]";
                let read = format!("Array.update ({}, ! (List.last (!cells)))", self.place());
                format!("let val cell = ref {first} in cell := {second}; {link} end; {read}")
            }
            8..10 => {
                let [from, to] =
                    self.pick(&[["ys", "xs"], ["ys", "xs"], ["xs", "ys"], ["xs", "xs"]]);
                let source = format!("ArraySlice.slice ({from}, at (n mod 28), SOME (at 3))");
                format!("ArraySlice.copy {{src = {source}, dst = {to}, di = at (n * 5 mod 28)}}")
            }
            10 => {
                let source = format!("Vector.fromList [{}]", self.fresh(element));
                format!("Array.copyVec {{src = {source}, dst = xs, di = at n}}")
            }
            _ => "if n mod 64 = 9 then burden () else ()".into(),
        }
    }

    /// A new element. It is made from an old one only if that cannot make a call take longer each time.
    fn fresh(&mut self, element: &Ty) -> String {
        self.scoped(|this| {
            if element.is_plain() && this.chance(30) {
                let text = format!("(Array.sub ({}))", this.place());
                this.bind(Entry { text, ..Entry::variable("xs", element.clone()) });
            }
            if this.chance(70) { this.construct(element, 2) } else { this.exp(element, 3) }
        })
    }
}
