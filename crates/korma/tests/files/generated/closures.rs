//! Programs on which specialization by lambda sets may take exponential time or space.

use std::fmt::Write;
use std::fs;

use crate::case::Case;
use crate::{Outcome, programs};

/// Declarations that end by binding `result`, and its value. They may use `zero`, whose value the
/// compiler does not know.
type Sample = (String, u64);
type MakeSample = fn() -> Sample;

pub const SAMPLES: [(&str, MakeSample); 5] = [
    ("doubling-chain", doubling_chain),
    ("chained-binds", chained_binds),
    ("folded-composition", folded_composition),
    ("many-closures", many_closures),
    ("nested-closures", nested_closures),
];

const MODULUS: u64 = 1_000_003;

pub fn builds_and_runs((declarations, result): Sample) -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("closures.sml");
    let start = "val zero = length (CommandLine.arguments ())";
    fs::write(&path, format!("{start}\n{declarations}\nval () = print (Int.toString result)"))?;
    fs::write(path.with_extension("out"), result.to_string())?;
    programs::runs(&Case::read(&path), &[])
}

fn lines(numbers: impl Iterator<Item = u64>, line: impl Fn(u64) -> String) -> String {
    numbers.fold(String::new(), |mut text, number| {
        _ = writeln!(text, "{}", line(number));
        text
    })
}

fn doubling_chain() -> Sample {
    let chain = lines(1..22, |i| format!("fun f{} g = f{i} (f{i} g)", i + 1));
    (format!("fun f1 g x = g x + 1\n{chain}val result = f22 (fn x => x) zero"), 1 << 21)
}

fn chained_binds() -> Sample {
    let monad = "infix 1 >>=
        fun return x s = (x, s)
        fun (m >>= f) s = let val (x, s) = m s in f x s end
        fun tick n s = (n + s, s + 1)";
    let binds = lines(0..300, |i| format!("tick x{i} >>= (fn x{} =>", i + 1));
    let sum = lines(1..=300, |i| format!("+ x{i}"));
    let run = "val (result, _) = chain zero zero";
    let source =
        format!("{monad}\nfun chain x0 = {binds} return (0 {sum}){}\n{run}", ")".repeat(300));
    (source, (0..300).map(|i| i * (i + 1) / 2).sum())
}

fn folded_composition() -> Sample {
    let steps = format!("List.tabulate (100000, fn i => fn x => (3 * x + i) mod {MODULUS})");
    let result = (0..100_000).fold(0, |x, i| (3 * x + i) % MODULUS);
    (format!("val result = foldl (op o) (fn x => x) ({steps}) zero"), result)
}

fn many_closures() -> Sample {
    let steps = lines(0..5000, |i| format!("fn x => (3 * x + n + {i}) mod {MODULUS},"));
    let run = "val result = foldl (fn (f, x) => f x) zero (steps zero)";
    let result = (0..5000).fold(0, |x, i| (3 * x + i) % MODULUS);
    (format!("fun steps n = [{steps} fn x => x]\n{run}"), result)
}

fn nested_closures() -> Sample {
    let wrap = |i| format!("fun wrap{i} f = fn x => if x < 0 then f (f x) else f (x + 1) + {i}");
    let nest = lines(0..100, |i| format!("wrap{i} ("));
    let closure = format!("val closure = ref ({nest} fn x => x{})", ")".repeat(100));
    (format!("{}{closure}\nval result = !closure zero", lines(0..100, wrap)), 100 + 4950)
}
