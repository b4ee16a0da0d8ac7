//! What people expect of any command.

use crate::sandbox::{HELLO, Sandbox};

const WARNS: &str = "fun first (x :: _) = x\nval () = print (first [\"one\"])\n";

#[test]
fn help_version_completions_and_manual() {
    let sandbox = Sandbox::with(&[]);
    sandbox.prints("korma --version", concat!("korma ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(sandbox.run("korma --help").out.contains("korma run hello.sml"));
    assert!(sandbox.run("korma manual").out.contains(r"\-\-default\-type"));
    sandbox.prints("source <(korma completions bash) && complete -p korma | grep -c _korma", "1\n");
}

#[test]
fn wrong_usage_gets_a_suggestion() {
    let sandbox = Sandbox::with(&[("a.sml", HELLO)]);
    sandbox.fails("korma biuld a.sml", 2, "'build'");
    sandbox.fails("korma build --verfy a.sml", 2, "'--verify'");
    sandbox.fails("korma transform --pass uncury a.sml", 2, "'uncurry'");
    sandbox.fails("korma build --disable simplfy a.sml", 2, "did you mean `simplify`?");
    sandbox.fails("korma build --disable monomorphize a.sml", 2, "cannot be disabled");
    sandbox.fails("korma check --default-ann 'allowFFI yes' a.sml", 2, "`true` or `false`");
}

#[test]
fn run_passes_on_arguments_input_and_status() {
    let program = "val () = app print (CommandLine.arguments () @ [TextIO.inputAll TextIO.stdIn])\n\
                   val () = (TextIO.flushOut TextIO.stdOut; Posix.Process.exit 0w7)";
    let done =
        Sandbox::with(&[("a.sml", program)]).run("echo in | korma run -O0 a.sml -- -x 'y z'");
    assert_eq!((done.status, done.out.as_str()), (Some(7), "-xy zin\n"));
}

#[test]
fn run_builds_again_only_after_a_change() {
    let project = "$(SML_LIB)/basis/basis.mlb a.sml";
    let sandbox = Sandbox::with(&[("a.mlb", project), ("a.sml", WARNS)]);
    let first = sandbox.prints("korma run -O0 a.mlb", "one");
    assert!(first.err.starts_with("warning"));
    // With no `cc` on the path, only a cached program can run.
    assert_eq!(sandbox.prints("PATH=../bin korma run -O0 a.mlb", "one").err, first.err);
    sandbox.fails("PATH=../bin korma run -O0 --default-type int32 a.mlb", 1, "`cc`");
    let edit = "cp -p a.sml old; sed -i s/one/two/ a.sml; touch -r old a.sml";
    sandbox.prints(&format!("{edit}; korma run -O0 a.mlb"), "two");
    sandbox.prints("rm -r ~/.cache/korma; korma run -O0 a.mlb", "two");
    sandbox.prints("HOME=$PWD/a.sml korma run -O0 a.mlb", "two");
    assert_eq!(sandbox.list("../tmp"), [""; 0]);
}

#[test]
fn standard_input_and_an_output_file() {
    let sandbox = Sandbox::with(&[("a.sml", HELLO)]);
    sandbox.prints("korma transform - -o b.sml < a.sml && korma run -O0 - < b.sml", "hello\n");
}

#[test]
fn a_rule_for_make() {
    let project = "$(SML_LIB)/basis/basis.mlb \"a b.sml\"";
    let sandbox = Sandbox::with(&[("p.mlb", project), ("a b.sml", HELLO)]);
    let rule = "p: \\\n  p.mlb \\\n  a\\ b.sml\n\np.mlb:\na\\ b.sml:\n";
    sandbox.prints("korma build -O0 p.mlb --dep-file p.d && cat p.d", rule);
}

#[test]
fn colour() {
    let sandbox = Sandbox::with(&[("a.sml", "val x = (")]);
    let is_coloured = |line: &str| sandbox.fails(line, 1, "E0110").err.contains('\x1B');
    assert!(!is_coloured("korma check a.sml"));
    assert!(is_coloured("korma check --color always a.sml"));
    assert!(is_coloured("CLICOLOR_FORCE=1 korma check a.sml"));
    assert!(!is_coloured("CLICOLOR_FORCE=1 NO_COLOR=1 korma check a.sml"));
}

#[test]
fn messages_as_json() {
    let sandbox = Sandbox::with(&[("a.sml", "val s = \"é\"\tval x = {a = 1, a = 2}")]);
    let done = sandbox.fails("korma check --message-format json a.sml", 1, "E0120");
    let message: serde_json::Value = serde_json::from_str(&done.err).unwrap();
    assert_eq!(message["severity"], "error");
    let place =
        r#"{"column":29,"endColumn":30,"endLine":1,"file":"a.sml","label":"again here","line":1}"#;
    assert_eq!(message["place"].to_string(), place);
    assert_eq!(message["related"][0]["column"], 22);
}

#[test]
fn passes_are_timed_dumped_and_disabled() {
    let sandbox = Sandbox::with(&[("a.sml", "fun add x y = x + y")]);
    let report =
        sandbox.prints("korma build --timings --disable lift --dump elaborate,lower a.sml", "").err;
    for part in
        ["(* after elaborate *)", "fun add x y", "(* after lower *)", "\nsimplify ", "\ntotal "]
    {
        assert!(report.contains(part), "{part}");
    }
    assert!(!report.contains("\nlift "));
}

#[test]
fn a_build_lifts_only_where_it_pays() {
    let source = "fun run (a, b, c, d, e, f, g) =
      let
        fun small n = if n = 0 then a else b + small (n - 1)
        fun wide n = if n = 0 then a + b + c + d + e + f + g else 1 + wide (n - 1)
        fun loop n = if n = 0 then a + b + c + d + e + f + g else loop (n - 1)
        fun captured n = if n = 0 then a + b + c else 1 + captured (n - 1)
      in
        (small 1 + wide 1 + loop 1, fn n => captured n)
      end
    val _ = run (1, 2, 3, 4, 5, 6, 7)";
    let sandbox = Sandbox::with(&[("a.sml", source)]);
    let dump = sandbox.prints("korma build --disable simplify --dump lift a.sml", "").err;
    for head in
        ["\nfun small a b n", "\nfun loop a b c d e f g n", " fun wide n", " fun captured n"]
    {
        assert!(dump.contains(head), "{head}\n{dump}");
    }
}
