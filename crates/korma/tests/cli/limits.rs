//! Programs grow up to the stated limits, and past one they are refused with its name.

use crate::machine_written::join;
use crate::sandbox::Sandbox;

/// Programs that nest `depth` deep, each in its own way.
fn programs(depth: usize) -> Vec<String> {
    let nest = |start: &str, open: &str, core: &str, close: &str| {
        format!("{start}{}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    vec![
        nest("val x = ", "(", "1", ")"),
        nest("val x = ", "", "1", " + 1"),
        nest("val x = ", "1 :: ", "[]", ""),
        nest("val x = ", "", "true", " andalso true"),
        nest("val x = ", "if false then 0 else ", "1", ""),
        nest("val x = ", "", "1", " : int"),
        nest("val ", "(", "x", ")") + " = 1",
        nest("type t = ", "(", "int", ")"),
        nest("", "local in ", "", " end"),
        nest("structure A = ", "let in ", "struct end", " end"),
    ]
}

#[test]
fn deep_nesting_is_accepted() {
    let sandbox = Sandbox::with(&[]);
    for program in programs(50_000) {
        sandbox.write("a.sml", &program);
        sandbox.prints(&format!("korma check a.sml # {}", &program[..40]), "");
    }
}

#[test]
fn the_limit_on_nesting_is_named() {
    let sandbox = Sandbox::with(&[]);
    for program in programs(200_010) {
        sandbox.write("a.sml", &program);
        let done =
            sandbox.fails("ulimit -v 4000000; korma check a.sml", 1, "the limit is 200000 levels");
        assert!(done.err.len() < 1000, "{}", &program[..40]);
    }
    sandbox.write("a.mlb", "local ".repeat(200_010));
    sandbox.fails("korma check a.mlb", 1, "the limit is 200000 levels");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let sandbox = Sandbox::with(&[("a.sml", &"val = 1\n".repeat(20_000))]);
    sandbox.fails("korma check a.sml", 1, "and 19950 more errors");
}

#[test]
fn a_flood_of_warnings_on_one_line() {
    let program = join(5000, " ", |i| format!("fun f{i:04} 0 = 1 (* é *)"));
    let done = Sandbox::with(&[("a.sml", &program)]).prints("korma check a.sml", "");
    assert!(done.err.contains(&format!("a.sml:1:{}\n", 4999 * 24 + 5)));
    assert!(!done.err.contains(":::"));
}

/// `first`, and then `steps` declarations that each build on the one before.
fn tower(first: &str, steps: usize, step: &str) -> String {
    let step = |i: usize| step.replace("OLD", &i.to_string()).replace("NEW", &(i + 1).to_string());
    format!("{first}\n{}\n", join(steps, "\n", step))
}

#[track_caller]
fn refuses(command: &str, program: &str, limit: &str) {
    let sandbox = Sandbox::with(&[("a.sml", program)]);
    let done = sandbox.fails(&format!("ulimit -v 4000000; korma {command} a.sml"), 1, limit);
    assert_eq!(done.err.matches("error").count(), 1, "{}", done.err);
    assert_eq!(sandbox.list(""), ["a.sml"]);
}

fn doubling_functions(steps: usize) -> String {
    tower("fun f0 x = (x, x)", steps, "fun fNEW x = fOLD (fOLD x)")
}

#[test]
fn types_that_double() {
    let abbreviations = tower("type 'a t0 = 'a * 'a", 40, "type 'a tNEW = 'a tOLD tOLD");
    for command in ["check", "build", "transform"] {
        refuses(command, &doubling_functions(40), "more than 100000 distinct parts");
        refuses(command, &abbreviations, "more than 100000 distinct parts");
    }
}

#[test]
fn no_errors_follow_from_a_type_too_large() {
    let abbreviations = tower("type 'a t0 = 'a * 'a", 17, "type 'a tNEW = 'a tOLD tOLD");
    let program = abbreviations + "val _ : int t17 list = []; fun first (r : {a : int} t17) = #a r";
    refuses("check", &program, "more than 100000 distinct parts");
}

#[test]
fn too_many_large_types() {
    let program = doubling_functions(15) + &"val _ = f15 1\n".repeat(1000);
    refuses("check", &program, "the limit: 10000000 parts");
}

#[test]
fn no_errors_follow_from_too_many_types() {
    let rest =
        "structure S : sig datatype t = T of int list end = struct datatype t = T of int list end
        fun first (r : {a : int, b : int}) = #a r; fun second r = (first r; #b r)";
    let program = doubling_functions(15) + &"val _ = f15 1\n".repeat(1000);
    let functor = "functor F (type t) : sig eqtype u end = struct type u = int end";
    let program = format!("{functor} {program}; {rest} structure T = F (S)");
    refuses("check", &program, "the limit: 10000000 parts");
}

/// Copied path by path, the signatures here would need several times the room that there is.
#[test]
fn a_structure_that_many_paths_reach() {
    let values = join(100, " ", |i| format!("val f{i} : t * int -> t list * (t -> t option)"));
    let step = "signature SNEW = sig structure A : SOLD structure B : SOLD sharing A = B end";
    let signatures = tower(&format!("signature S0 = sig type t {values} end"), 10, step);
    let functions = join(100, " ", |i| format!("fun f{i} (x, n) = ([x, n + {i}], SOME)"));
    let step = "structure XNEW = struct structure A = XOLD structure B = XOLD end";
    let structures =
        tower(&format!("structure X0 = struct type t = int {functions} end"), 10, step);
    let step = "functor FNEW (X : S10) : S10 = FOLD (struct open X end)";
    let functors = tower("functor F0 (X : S10) : S10 = X", 20, step);
    let program = format!(
        "{signatures}{structures}{functors} structure Y = F20 (X10)
         val () = app (print o Int.toString) (#1 (Y.A.B.A.B.A.B.A.B.A.B.f40 (1, 2)))"
    );
    Sandbox::with(&[("a.sml", &program)]).prints("ulimit -v 4000000; korma run a.sml", "142");
}

#[test]
fn a_type_too_large_to_print() {
    let program = tower("type t0 = int", 60, "type tNEW = tOLD * tOLD") + "exception E of t60";
    refuses("transform", &program, "more than 1000000 parts, which is the limit");
}

#[test]
fn signatures_that_double() {
    let step = "signature SNEW = sig structure A : SOLD structure B : SOLD end";
    refuses("check", &tower("signature S0 = sig type t end", 40, step), "200000 components");
}

#[test]
fn structures_that_open_one_another() {
    let step = "structure SNEW = struct open SOLD val xNEW = xOLD end";
    let program = tower("structure S0 = struct val x0 = 0 end", 6000, step);
    refuses("check", &program, "15000000, which is the limit");
}

#[test]
fn too_many_variables_to_lift() {
    let locals = tower("fun f0 x = x", 2000, "val yNEW = y + NEW fun fNEW x = fOLD x + yNEW");
    let program = format!("fun f y = let {locals} in f2000 y end");
    refuses("transform --pass lift", &program, "the limit is 1000000 new parameters");
}

#[test]
fn functors_that_double() {
    let first = format!("functor F0 () = struct val x = 1 (* {} *) end", "long ".repeat(100));
    let step = "functor FNEW () = struct structure A = FOLD () structure B = FOLD () end";
    refuses("build", &tower(&first, 40, step), "50 MB, which is the limit");
}

#[test]
fn instances_that_double() {
    let step = "fun fNEW x = if !again then fOLD [x] else fOLD (SOME x)";
    let program =
        tower("val again = ref false fun f0 _ = print \"done\"", 40, step) + "val () = f40 1";
    refuses("build", &program, "the limit is 2000000 parts");
}

#[test]
fn too_many_constructors() {
    let constructors = |separator| join(524_288, separator, |i| format!("C{i}"));
    let program = format!(
        "datatype t = D of t | {} val () = app (fn C0 => print \"a\" | _ => ()) [D C0, {}]",
        constructors("|"),
        constructors(","),
    );
    refuses("build -O0", &program, "the limit is 524288");
}

#[test]
fn files_that_include_too_deeply() {
    let sandbox = Sandbox::with(&[("1000.mlb", "")]);
    (0..1000).for_each(|i| sandbox.write(&format!("{i}.mlb"), format!("{}.mlb", i + 1)));
    sandbox.prints("korma check 1.mlb", "");
    sandbox.fails("korma check 0.mlb", 1, "over 1000 levels deep");
    sandbox.fails("truncate -s 257M a.sml; korma check a.sml", 1, "the limit of 256 MB");
}

#[test]
fn a_long_program_of_the_calculus() {
    let nest = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    let sandbox = Sandbox::with(&[("a.core", &nest(249_999)), ("b.core", &nest(250_000))]);
    sandbox.prints("ulimit -v 4000000; korma eval --by value a.core", "1\nticks 0\n");
    sandbox.fails("korma eval --by value b.core", 1, "the limit is 500000 tokens");
}
