//! What all programs start with: `prelude.sml`, and for each base type `T` a function `someT` from
//! integers to its values.

use super::numbers::Number;
use super::types::Ty;
use super::{Options, kernel};
use crate::sample::optional;

pub fn text(options: Options) -> String {
    let mut decs: Vec<String> =
        include_str!("prelude.sml").trim_end().split("\n\n").map(String::from).collect();
    let reals = Ty::reals(options).iter().cloned();
    let numbers = Number::all(options).into_iter().map(Ty::Number);
    for ty in [Ty::Char, Ty::String].into_iter().chain(reals).chain(numbers) {
        let (name, mut values) = (ty.structure(), literals(&ty));
        if let Ty::Real(_) = ty {
            values.extend(["1.0 / 0.0", "~1.0 / 0.0", "0.0 / 0.0", "~0.0"].map(String::from));
        }
        let (count, values) = (values.len(), values.join(", "));
        decs.push(format!(
            "val all{name} : {ty} vector = Vector.fromList [{values}]\n\
             fun some{name} (i : int) : {ty} = Vector.sub (all{name}, i mod {count})"
        ));
    }
    decs.extend(Number::all(options).into_iter().map(kernel::helpers));
    decs.iter().map(|dec| optional(&format!("{dec}\n"))).collect()
}

/// The constants of a base type other than `int` and `bool`.
pub fn literals(ty: &Ty) -> Vec<String> {
    match ty {
        Ty::Char => ["a", "b", "Z", "\\n", "\\000", "\\255"].map(|c| format!("#\"{c}\"")).into(),
        Ty::String => {
            let texts = ["", "a", "ab", "(*", "\\\"\\\\", "\\200z", "abcdefghi", "abcdefghj"];
            texts.map(|text| format!("\"{text}\"")).into()
        }
        Ty::Real(_) => {
            let texts = ["0.0", "1.0", "~1.5", "0.1", "2.0", "3.25", "1.0e10", "2.5e~3", "~0.5"];
            texts.map(String::from).into()
        }
        Ty::Number(number) => number.landmarks().iter().map(|&n| number.digits(n)).collect(),
        _ => Vec::new(),
    }
}
