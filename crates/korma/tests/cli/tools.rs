//! Debuggers and profilers show the user's own functions and lines. A tool that is missing is not
//! tested.

use crate::sandbox::Sandbox;

const PROGRAM: &str = "\
fun fib n =
  if n < 2 then n else fib (n - 1) + fib (n - 2)
val n = valOf (Int.fromString (hd (CommandLine.arguments ())))
val () = print (Int.toString (fib n) ^ \"\\n\")
";

/// What `line` prints beside the executable `a`, if `probe` shows that its tool works here.
fn shown(probe: &str, line: &str) -> Option<String> {
    let sandbox = Sandbox::with(&[("a.sml", PROGRAM)]);
    (sandbox.run(probe).status == Some(0))
        .then(|| sandbox.run(&format!("exec 2>&1; korma build a.sml && {line}")).out)
}

#[test]
fn gdb_stops_in_a_function_and_shows_its_callers() {
    let gdb = "gdb -nx -batch -iex 'set debuginfod enabled off'";
    let line = format!("{gdb} -ex 'break fib' -ex run -ex 'continue 3' -ex bt --args ./a 20");
    let Some(out) = shown(&format!("{gdb} -ex run true"), &line) else { return };
    for frame in ["in fib () at a.sml:2", "in top_level () at a.sml:4"] {
        assert!(out.lines().any(|line| line.starts_with('#') && line.ends_with(frame)), "{out}");
    }
}

#[test]
fn valgrind_counts_by_function_and_file() {
    let line = "valgrind -q --vgdb=no --tool=callgrind --callgrind-out-file=counts ./a 10 \
                && grep -o -e ' fib$' -e 'a.sml$' counts | LC_ALL=C sort -u";
    let Some(out) = shown("valgrind --version", line) else { return };
    assert_eq!(out, "55\n fib\na.sml\n");
}

#[test]
fn perf_samples_by_function_and_line() {
    let record = "perf record -q -N -e cpu-clock:u -o samples";
    let line = format!("{record} ./a 36 && perf report -i samples --stdio -q -s sym,srcline");
    let Some(out) = shown(&format!("{record} true"), &line) else { return };
    assert!(out.lines().any(|line| line.contains("] fib ") && line.contains("a.sml:2")), "{out}");
}

#[test]
fn gdb_is_told_where_the_sources_are() {
    let gdb = "gdb -nx -batch -iex 'set debuginfod enabled off'";
    let line = format!("cd ~ && {gdb} -d ../work -ex 'list a.sml:1,1' ../work/a");
    let Some(out) = shown("gdb --version", &line) else { return };
    assert!(out.contains("1\tfun fib n ="), "{out}");
}
