//! The options of `korma explain`. What it says is tested by the files in `tests/explain`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, repository};

const MODULES: &str = "\
functor Stack () = struct fun size [] = 0 | size (_ :: rest) = 1 + size rest end
structure Names = Stack ()
structure Tree = struct fun size n = n end
structure Both = struct open Tree end
val twice = (fn x => x + 1) o Tree.size
val () = print (Int.toString (twice (Names.size (CommandLine.arguments ()))))
functor Extend (Base : sig val size : int -> int end) = struct open Base end
structure Outer = struct structure Inner = Extend (Tree) end
structure Alias = struct val size = Names.size end
structure Other = struct fun other x = x end
";

fn report(sandbox: &Sandbox, arguments: &str) -> Value {
    let done = sandbox.run(&format!("korma explain --json {arguments}"));
    serde_json::from_str(&done.out).unwrap_or_else(|_| panic!("{done:#?}"))
}

#[test]
fn a_function_is_chosen_by_its_name_and_structure() {
    let sandbox = Sandbox::with(&[("a.sml", MODULES)]);
    let lines = |name: &str| -> Vec<Value> {
        let report = report(&sandbox, &format!("--function {name} a.sml"));
        let functions = report["functions"].as_array().unwrap().iter();
        functions.map(|function| function["place"]["line"].clone()).collect()
    };
    assert_eq!(lines("size"), [1, 3]);
    assert_eq!(lines("Names.size"), [1]);
    assert_eq!(lines("Tree.size"), [3]);
    assert_eq!(lines("Both.size"), [3]);
    assert_eq!(lines("Outer.Inner.size"), [3]);
    assert_eq!(lines("Alias.size"), [1]);
    for path in ["Other.size", "Other.Inner.size"] {
        sandbox.fails(&format!("korma explain --function {path} a.sml"), 2, "declares no function");
    }
    assert_eq!(lines("twice"), [5]);
    sandbox.fails("korma explain --function sise a.sml", 2, "did you mean `size`?");
    sandbox.fails("korma explain --function String.size a.sml", 2, "no function `String.size`");
}

#[test]
fn inputs_and_outputs() {
    let sandbox = Sandbox::with(&[("a.sml", MODULES), ("bad.sml", "val x = 1 + true")]);
    assert_eq!(report(&sandbox, "- < a.sml")["files"][0], "<stdin>");
    sandbox.prints("korma explain --html - - < a.sml | head -1", "<!doctype html>\n");
    sandbox.fails("korma explain --html page.html bad.sml", 1, "error[E03");
    sandbox.fails("korma explain --html no/page.html a.sml", 1, "cannot write `no/page.html`");
    sandbox.fails("korma explain --html a.sml a.sml", 2, "one of the program's sources");
    sandbox.fails("korma explain --html page.html --json a.sml", 2, "cannot be used with");
    assert_eq!(sandbox.list(""), ["a.sml", "bad.sml"]);
}

/// Follows a program that has a list `all` of functions on integers.
const CALL_ALL: &str = "val () = app (fn f => print (Int.toString (f n))) all";

/// The report on `program`, which may use a number `n` that the optimizer does not know.
fn report_on(program: &str) -> Value {
    let text = format!("val n = length (CommandLine.arguments ())\n{program}");
    report(&Sandbox::with(&[("a.sml", &text)]), "a.sml")
}

fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|item| &item[field]).collect()
}

#[test]
fn a_call_of_a_result_is_one_call() {
    for (call, dispatch) in [
        ("hd fs n", "choice"),
        ("first fs n", "choice"),
        ("List.nth (fs, n) 5", "choice"),
        ("List.nth (fs, n) 5 + length (List.nth ([fs, []], n))", "choice"),
        ("valOf (List.find (fn _ => true) fs) 5", "choice"),
        ("(if n > 0 then a else b) n", "direct"),
    ] {
        let report = report_on(&format!(
            "fun a x = x + 1  fun b x = x * 2  fun first (x :: _) = x | first [] = raise Empty
             val fs = List.tabulate (n + 9, fn i => if i mod 3 = n then a else b)
             val () = print (Int.toString ({call}))"
        ));
        let calls = &report["calls"];
        assert_eq!(each(calls, "dispatch"), [dispatch], "{call}");
        assert_eq!(each(&calls[0]["targets"], "name"), ["a", "b"], "{call}");
        assert_eq!(
            (&calls[0]["place"]["line"], &calls[0]["inLibrary"]),
            (&json!(4), &json!(false))
        );
    }
}

#[test]
fn inlined_library_code_is_told_in_the_users_words() {
    let report = report_on(
        "val fs = List.tabulate (n + 9, fn i => fn y => y + i)
         val chain = foldl (op o) (fn y => y) fs
         val () = print (Int.toString (chain 0))",
    );
    let functions = report["functions"].as_array().unwrap();
    let composed = functions.iter().find(|it| it["kind"] == "derived").unwrap();
    assert_eq!(composed["name"], "op o");
    assert_ne!(composed["fate"], "removed");
    assert_eq!(each(&composed["closures"], "captures"), [&json!([])]);
    assert_eq!(each(&composed["closures"], "libraryCaptures"), [2]);
    let allocated = "allocated: it must be told apart from other closures, and is passed on by `foldl` at a.sml:3";
    assert_eq!(each(&composed["missed"], "message"), [allocated]);
    let choice = &report["calls"][0];
    assert_eq!(each(&choice["targets"], "name"), ["op o", "fn y => y"]);
    let varying = "not specialized: a loop in the library's `foldl` passes itself another function at a.sml:3";
    assert_eq!(each(&choice["missed"], "message"), [varying]);
}

#[test]
fn only_a_recursive_function_becomes_a_loop() {
    let regex = repository().join("crates/korma/tests/acceptance/bench/regex.sml");
    let line = format!("korma explain --function satisfy '{}'", regex.display());
    let out = Sandbox::with(&[]).run(&line).out;
    assert!(out.starts_with("function: `satisfy`: compiled as a function\n"), "{out}");
    assert!(out.contains("may reach itself through a call of a function value"), "{out}");
    assert!(!out.contains("became a loop") && !out.contains("a call of itself"), "{out}");
}

#[test]
fn rarer_reasons() {
    let doubling = (1..16).map(|level| {
        let below = format!("f{} g", level - 1);
        format!("fun f{level} g 0 = 0 | f{level} g k = {below} k + {below} 1 + f{level} g (k - 1) ")
    });
    let doubling = format!(
        "fun f0 g k = g k + 1 : int {} val all = [f15 (fn x => x + n), f15 (fn x => x * n)]",
        doubling.collect::<String>()
    );
    for (program, said) in [
        (doubling.as_str(), "over budget: the program would grow too much by clones of `f"),
        ("val all = [Int.abs, fn x => Int.max (x, n)]", "a choice among `Int.abs` (a.sml:1)"),
        (
            "val all = abs :: List.tabulate (n, fn i => fn x => x + i)",
            "stays curried: applied to its first argument by the library's `List.tabulate`",
        ),
        (
            "fun add x y = x + y fun loud x = (print \"!\"; fn y => x * y) \
             val all = map (fn f => fn x => f x n) [add, loud]",
            "stays curried: it meets `loud`, which does work before its next argument",
        ),
    ] {
        let text = format!("val n = length (CommandLine.arguments ()) {program} {CALL_ALL}");
        let both = "korma explain a.sml && korma explain --json a.sml";
        let out = Sandbox::with(&[("a.sml", &text)]).run(both).out;
        assert!(out.contains(said), "{said}\n{}", out.split("{\"").next().unwrap());
    }
}

#[test]
fn a_long_report_is_cut_short_and_shows_every_file() {
    let choice = |n| format!("val () = app (fn f => print (f {n})) [Int.toString, fn _ => \"\"]\n");
    let many: String = (0..25).map(choice).collect();
    let sandbox = Sandbox::with(&[("a.sml", &many), ("b.sml", &choice(0))]);
    let out = sandbox.run("korma explain a.sml b.sml").out;
    assert_eq!(out.matches("\nchoice: ").count(), 20, "{out}");
    assert!(out.contains("--> b.sml:1") && out.contains("\nand 6 more: "), "{out}");
}

#[test]
fn closures_with_like_reasons_share_an_entry() {
    let rule =
        |n: usize| format!("| thunk ({n}, x, y) = {} (fn () => x * y + {n})\n", ["A", "B"][n % 2]);
    let program = format!(
        "datatype thunk = A of unit -> int | B of unit -> int | C
         fun thunk (~1, _, _) = C\n{}| thunk _ = C
         val all = List.tabulate (length (CommandLine.arguments ()), fn i => thunk (i, i + 1, i + 2))
         val () = app (fn A f => print (Int.toString (f ())) | B f => print (Int.toString (~ (f ()))) | C => ()) all",
        (0..5).map(rule).collect::<String>()
    );
    let out = Sandbox::with(&[("a.sml", &program)]).run("korma explain a.sml").out;
    assert_eq!(out.matches("\nclosure: ").count(), 1, "{out}");
    assert!(out.contains("allocates 16 bytes, with 4 more functions like it"), "{out}");
    assert!(out.contains("the others are at a.sml:6 and a.sml:7"), "{out}");
}

fn collect_fields(value: &Value, fields: &mut BTreeSet<String>) {
    value.as_array().into_iter().flatten().for_each(|item| collect_fields(item, fields));
    for (field, inner) in value.as_object().into_iter().flatten() {
        fields.insert(field.clone());
        collect_fields(inner, fields);
    }
}

#[test]
fn the_manual_has_the_fields_of_the_json() {
    let (sandbox, mut fields) = (Sandbox::with(&[]), BTreeSet::new());
    for case in ["cloned", "partial"] {
        let path = repository().join(format!("crates/korma/tests/explain/{case}.sml"));
        collect_fields(&report(&sandbox, &format!("'{}'", path.display())), &mut fields);
    }
    let page = std::fs::read_to_string(repository().join("docs/explain.md")).unwrap();
    let rows = page.split_once("\n## JSON\n").unwrap().1.lines();
    let cells = rows.filter_map(|row| row.strip_prefix("| ")?.split(" |").next());
    let listed = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2).map(String::from));
    assert_eq!(listed.collect::<BTreeSet<_>>(), fields);
}
