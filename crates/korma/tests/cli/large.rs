//! Large programs, as machines write them, build within 4 GB and print the right value.

use crate::machine_written::{self, PRELUDE, Program, join, sum};
use crate::sandbox::Sandbox;

#[track_caller]
fn runs(program: &Program, flags: &str) {
    let line = format!("ulimit -v 4000000; korma build {flags} a.sml && ./a # {}", program.name);
    Sandbox::with(&[("a.sml", &program.text)]).prints(&line, &program.output);
}

#[track_caller]
fn shows(declarations: &str, result: &str, expected: usize) {
    runs(&Program::new(result.into(), declarations, result, expected), "");
}

#[test]
fn the_programs_that_the_manual_measures() {
    machine_written::programs(1).iter().for_each(|program| runs(program, ""));
}

#[test]
fn a_list_of_rows() {
    let rows = join(20_000, ",\n", |i| format!("(\"row {i:05}\", {i}.5, SOME {i})"));
    let total = "foldl (fn ((s, r, n), sum) => sum + size s + floor r + valOf n) zero all";
    shows(&format!("val all = [{rows}]"), total, 9 * 20_000 + 2 * sum(20_000));
}

#[test]
fn a_list_of_computed_elements() {
    let elements = join(10_000, ", ", |i| format!("x + {i}"));
    let total = "foldl op + 0 (from zero @ from 1)";
    shows(&format!("fun from x = [{elements}]"), total, 2 * sum(10_000) + 10_000);
}

#[test]
fn functions_in_one_declaration() {
    let ring = |i| format!("f{i} n = if n = 0 then {i} else f{} (n - 1)", (i + 1) % 5000);
    shows(&format!("fun {}", join(5000, "\nand ", ring)), "f0 (zero + 7777)", 2777);
    let polymorphic = join(20_000, "\nand ", |i| format!("f{i} x = (count {i}; x)"));
    let group = format!("val sum = ref zero fun {polymorphic} and count n = sum := !sum + n");
    shows(&group, "size (f7 \"a\") + f19999 1 + !sum", 2 + 7 + 19_999);
}

#[test]
fn more_constructors_than_16_bits_can_number() {
    let constructors = join(66_000, " | ", |i| format!("C{i} of int list"));
    let values = join(66_000, ", ", |i| format!("C{i} [{i}]"));
    let program = format!(
        "datatype t = {constructors}
         val all = C65539 [zero + 1] :: [{values}]
         fun weigh (C3 [n]) = n | weigh (C65539 [n]) = 10 * n | weigh _ = 0
         val () = MLton.GC.collect ()"
    );
    shows(&program, "foldl op + 0 (map weigh all)", 3 + 655_390 + 10);
}

#[test]
fn nested_locals() {
    let ends = " end".repeat(5000);
    let locals = join(5000, "\n", |i| format!("local val y = x{i} + 1 in val x{} = y", i + 1));
    shows(&format!("val x0 = zero val y = 7 {locals} {ends}"), "x5000 + y", 5007);
}

/// Of several types, in a loop and under a handler, while the collector moves what they point to.
#[test]
fn variables_that_outlive_many_calls() {
    let values = join(400, "\n", |i| {
        format!("val (s{i}, r{i}, b{i}) = (Int.toString (n + {i}), real (n + {i}), n < 1000 + {i})")
    });
    let sizes = join(400, " + ", |i| format!("(if b{i} then size s{i} else floor r{i} - n)"));
    let declarations = format!(
        "fun f n =
           let
             {values}
             fun loop (0, sum) = (sum div zero handle Div => sum + size s0 + size s399)
               | loop (turns, sum) = (MLton.GC.collect (); loop (turns - 1, sum + {sizes}))
           in loop (3, 0) end"
    );
    let (result, expected) = ("f (zero + 100) + f 10000", 3 * 1200 + 6 + 3 * sum(400) + 10);
    let program = Program::new("live variables".into(), &declarations, result, expected);
    runs(&program, "--verify");
    runs(&program, "--verify -O0");
}

#[test]
fn references_that_outlive_many_branches() {
    let step = |i| format!("val r{i} = ref {i} val () = if x > {i} then r{i} := 0 else ()");
    let total = join(5000, " + ", |i| format!("!r{i}"));
    let function = format!("fun f x = let {} in {total} end", join(5000, "\n", step));
    shows(&function, "f zero + f 100", 2 * sum(5000) - sum(100));
}

/// Its pieces are entered from branches, joins, a loop and handlers, and hand on pointers and reals.
#[test]
fn a_function_that_is_cut_into_pieces() {
    let elements =
        join(1500, ", ", |i| format!("{i} div n handle Div => size (text ^ \"{i:04}\")"));
    let steps = join(1500, "; ", |i| format!("if n = 2 + {i} then raise Fail text else add {i}"));
    let declarations = format!(
        "fun f (turns, text, real) =
           let
             val sum = ref 0
             fun add n = sum := !sum + n
             fun loop n =
               if n = turns then floor real
               else
                 ( if n < 2 then app add [{elements}] else MLton.GC.collect ()
                 ; ({steps}) handle Fail why => add (size why)
                 ; loop (n + 1) )
           in loop 0 + !sum + size text end"
    );
    let result = "f (zero + 3, Int.toString (zero + 10), 7.5) + f (zero, \"\", 1.5)";
    let expected = 1500 * 6 + 3 * sum(1500) + 2 + 7 + 2 + 1;
    let program = Program::new("pieces".into(), &declarations, result, expected);
    runs(&program, "--verify");
    runs(&program, "--verify -O0");
}

/// Every element is live until the last is known.
#[test]
fn a_chain_that_nests_to_the_right() {
    let elements = join(20_000, " :: ", |i| format!("x + {i}"));
    let total = "foldl op + 0 (from zero @ from 1)";
    shows(&format!("fun from x = {elements} :: nil"), total, 2 * sum(20_000) + 20_000);
}

#[test]
fn closures_that_wrap_one_another() {
    let functions = join(5000, "\n", |i| format!("fun f{} g x = f{i} (fn y => g y + 1) x", i + 1));
    let declarations = format!("fun f0 g x = g x {functions}");
    runs(&Program::new("wrappers".into(), &declarations, "f5000 ~ zero", 5000), "-O0");
}

#[test]
fn chains_of_other_kinds() {
    let chain = |separator, item: &dyn Fn(usize) -> String| join(5000, separator, item);
    let program = format!(
        "val list = {} :: nil
         val text = {}
         fun isOutside x = {}
         fun triple x = {} else 0
         fun count cell = ({}; !cell)",
        chain(" :: ", &|i| i.to_string()),
        chain(" ^ ", &|_| "\"ab\"".into()),
        chain(" andalso ", &|i| format!("x <> {i}")),
        chain(" else ", &|i| format!("if x = {i} then {}", 3 * i)),
        chain("; ", &|_| "cell := !cell + 1".into()),
    );
    let total = "length list + size text + count (ref zero) \
                 + (if isOutside (zero + 4999) then 0 else triple (zero + 1000))";
    shows(&program, total, 5000 + 10_000 + 5000 + 3000);
}

#[test]
fn a_long_pattern() {
    let function =
        format!("fun f ({} :: x :: _) = x | f _ = 0", join(10_000, " :: ", |_| "_".into()));
    shows(&function, "f (List.tabulate (zero + 20000, fn i => i)) + f [1]", 10_000);
}

#[test]
fn deep_types() {
    let nest = |open: &str, close: &str| format!("{}n{}", open.repeat(1000), close.repeat(1000));
    let program =
        format!("fun f n = ({}, {}, {})", nest("SOME (", ")"), nest("(n, ", ")"), nest("[", "]"));
    shows(&program, "if f zero = f 0 andalso f zero <> f 1 then 1 else 0", 1);
}

#[test]
fn a_type_that_doubles_but_shares_its_halves() {
    let values = join(60, "\n", |i| format!("val x{} = (x{i}, x{i})", i + 1));
    let leaf = format!("{}x60{} 4", "(#1 ".repeat(60), ")".repeat(60));
    shows(&format!("val x0 = fn n : int => n + zero {values}"), &leaf, 4);
}

#[test]
fn deep_nesting_prints_in_proportion() {
    let nest = |open: &str, close: &str| format!("{}x{}", open.repeat(3000), close.repeat(3000));
    let program = format!(
        "{PRELUDE} fun f x = {} + {} val () = show (f zero)",
        nest("let val x = ", " in x + 1 end"),
        nest("1 + (", ")"),
    );
    let sandbox = Sandbox::with(&[("a.sml", &program)]);
    sandbox.prints("korma transform a.sml -o b.sml && korma run -O0 b.sml", "6000");
    assert!(sandbox.path("b.sml").metadata().unwrap().len() < 30 * program.len() as u64);
}
