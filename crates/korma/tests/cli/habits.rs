//! What people expect of any command.

use crate::sandbox::{HELLO, Sandbox};

const WARNS: &str = "fun first (x :: _) = x\nval () = print (first [\"one\"])\n";

#[test]
fn help_version_completions_and_manual() {
    let sandbox = Sandbox::with(&[]);
    sandbox.prints("korma --version", concat!("korma ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(sandbox.run("korma --help").out.contains("korma run hello.sml"));
    let manual = sandbox.run("korma manual").out;
    for part in [r"\fB\-\-default\-type", r"\fB\-\-dep\-file", r"lift\-lazy", "KORMA_MAX_HEAP"] {
        assert_eq!(manual.matches(part).count(), 1, "{part}");
    }
    for command in sandbox.commands() {
        assert!(manual.contains(&format!(".SS \"korma {command}")), "{command}");
    }
    let complete = "COMP_WORDS=(korma explain --h); COMP_CWORD=2; _korma korma --h explain";
    let line = format!("source <(korma completions bash); {complete}; echo ${{COMPREPLY[*]}}");
    sandbox.prints(&line, "--html --help\n");
    sandbox.prints("source <(korma completions bash) && complete -p korma | grep -c _korma", "1\n");
}

#[test]
fn bash_completes_passes_and_files() {
    let sandbox = Sandbox::with(&[]);
    // With no offer, bash goes on to the names of files.
    for (words, offers) in [
        ("build --disable simp", "simplify"),
        ("run --dump ela", "elaborate"),
        ("transform --pass lift,defu", "lift,defunctionalize"),
        ("run ''", ""),
        ("build a.sml ''", ""),
    ] {
        let line = format!(
            "source <(korma completions bash); COMP_WORDS=(korma {words})
             COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _korma korma \"${{COMP_WORDS[-1]}}\" \"${{COMP_WORDS[-2]}}\"; echo ${{COMPREPLY[*]}}"
        );
        sandbox.prints(&line, &format!("{offers}\n"));
    }
    sandbox
        .prints("source <(korma completions bash); complete -p korma | grep -c 'o default'", "1\n");
}

#[test]
fn help_and_version_take_one_dash_too() {
    let sandbox = Sandbox::with(&[]);
    for flag in ["-help", "-version"] {
        sandbox.prints(&format!("korma {flag}"), &sandbox.run(&format!("korma -{flag}")).out);
    }
    sandbox.fails("korma -verify a.sml", 2, "did you mean `--verify`?");
    sandbox.fails("korma -heap a.sml", 2, "did you mean `-help`?");
}

#[test]
fn every_command_has_examples_that_work() {
    let sandbox = Sandbox::with(&[
        ("hello.sml", HELLO),
        ("example.sml", HELLO),
        ("stack.sml", "val empty = []"),
        ("main.sml", "val _ = 1 :: empty"),
        ("project.mlb", "$(SML_LIB)/basis/basis.mlb hello.sml"),
        ("program.core", "1 + 2"),
    ]);
    for command in sandbox.commands().iter().map(String::as_str).chain([""]) {
        let help = sandbox.run(&format!("korma {command} --help")).out;
        let (_, examples) = help.split_once("\nExamples:\n").expect(command);
        for example in examples.lines().filter(|line| line.starts_with(' ')) {
            let done = sandbox.run(&format!("set -o pipefail; {example}"));
            assert_eq!(done.status, Some(0), "{example}\n{done:#?}");
        }
    }
}

#[test]
fn wrong_usage_gets_a_suggestion() {
    let sandbox = Sandbox::with(&[("a.sml", HELLO)]);
    sandbox.fails("korma biuld a.sml", 2, "'build'");
    sandbox.fails("korma build --verfy a.sml", 2, "'--verify'");
    sandbox.fails("korma explain --fuction f a.sml", 2, "'--function'");
    sandbox.fails("korma transform --pass uncury a.sml", 2, "'uncurry'");
    sandbox.fails("korma build --disable simplfy a.sml", 2, "did you mean `simplify`?");
    sandbox.fails("korma build --disable monomorphize a.sml", 2, "cannot be disabled");
    sandbox.fails("korma run a.sml one two", 1, "arguments for the program go after `--`");
    sandbox.fails("korma run", 2, "<FILE>");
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
fn run_names_the_process_after_the_program() {
    let program = "val () = print (TextIO.inputAll (TextIO.openIn \"/proc/self/comm\"))";
    let sandbox = Sandbox::with(&[("src/who.sml", program)]);
    sandbox.prints("korma run -O0 src/who.sml; korma run -O0 src/who.sml", "who.sml\nwho.sml\n");
    sandbox.prints("korma build -O0 src/who.sml -o built && (exec -a other ./built)", "built\n");
}

#[test]
fn a_script_takes_arguments() {
    let script =
        "#!/usr/bin/env -S korma run -O0 --\nval () = app print (CommandLine.arguments ())";
    Sandbox::with(&[("echo", script)]).prints("chmod +x echo; ./echo a.sml -- -O1", "a.sml---O1");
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
    sandbox.prints("truncate -s 999 ~/.cache/korma/*[0-9a-f]; korma run -O0 a.mlb", "two");
    sandbox.prints("HOME=$PWD/a.sml korma run -O0 a.mlb", "two");
    assert_eq!(sandbox.list("../tmp"), [""; 0]);
}

/// Puts a `cc` on the path that first runs `line`.
fn before_linking(sandbox: &Sandbox, line: &str) {
    sandbox.write("../bin/cc", format!("#!/bin/sh\n{line}\nPATH=${{PATH#*:}} exec cc \"$@\"\n"));
    sandbox.prints("chmod +x ../bin/cc", "");
}

#[test]
fn the_cache_may_be_deleted_during_a_build() {
    let sandbox = Sandbox::with(&[("a.sml", WARNS)]);
    before_linking(&sandbox, "rm -rf ~/.cache/korma");
    assert_eq!(sandbox.prints("korma run -O0 a.sml", "one").err.matches("warning").count(), 1);
}

#[test]
fn run_reads_a_source_once() {
    let sandbox = Sandbox::with(&[("a.sml", HELLO), ("uses.sml", "use \"pipe\";")]);
    sandbox.prints("mkfifo pipe; cat a.sml | korma run -O0 /dev/stdin", "hello\n");
    sandbox.prints("korma run -O0 <(cat a.sml)", "hello\n");
    for file in ["pipe", "pipe", "uses.sml"] {
        sandbox.prints(&format!("cat a.sml > pipe & korma run -O0 {file}"), "hello\n");
    }
    sandbox.fails("echo 'val x = (' | korma run /dev/stdin", 1, "E0110");
    sandbox.fails("printf 'text\\0' | korma run /dev/stdin", 1, "it is a binary file");
}

#[test]
fn an_edit_during_a_build_does_not_poison_the_cache() {
    let sandbox = Sandbox::with(&[("a.sml", WARNS)]);
    before_linking(&sandbox, "sed -i s/one/two/ a.sml");
    sandbox.prints("korma run -O0 a.sml; korma run -O0 a.sml", "onetwo");
    sandbox.prints("sed -i s/two/one/ a.sml; korma run -O0 a.sml", "one");
}

#[test]
fn a_cached_program_that_cannot_start_is_built_again() {
    let sandbox = Sandbox::with(&[("a.sml", WARNS)]);
    let run = "korma run -O0 a.sml";
    let line = format!("{run}; chmod -x ~/.cache/korma/*; {run}; PATH=../bin {run}");
    sandbox.prints(&format!("{line}; rm -r ~/.cache"), "oneoneone");
    // As on a `noexec` mount, nothing that is linked in the cache can be executed.
    let linker = "#!/bin/sh\nPATH=${PATH#*:} cc \"$@\" && case $TMPDIR in *$BAD*) chmod -x $TMPDIR/*; esac\n";
    sandbox.write("../bin/cc", linker);
    let done = sandbox.prints(&format!("chmod +x ../bin/cc; BAD=.cache {run}"), "one");
    assert_eq!(done.err.matches("warning").count(), 1);
    sandbox.fails(run, 1, "cannot run a program from");
}

#[test]
fn progress_shows_on_a_terminal_only() {
    let terminal = "#include <pty.h>\n#include <unistd.h>
        int main(int count, char **words) {
            int screen; char c;
            if (forkpty(&screen, 0, 0, 0) == 0) execvp(words[1], words + 1);
            while (read(screen, &c, 1) == 1 && write(1, &c, 1) == 1) {}
        }";
    let sandbox = Sandbox::with(&[("a.sml", HELLO), ("terminal.c", terminal)]);
    sandbox.prints("cc terminal.c -o terminal -lutil", "");
    before_linking(&sandbox, "sleep 1.5");
    let screen = sandbox.run("./terminal korma build -O0 a.sml").out;
    assert!(screen.ends_with(" s, link\r\x1B[K"), "{screen:?}");
    sandbox.prints("korma build -O0 a.sml 2>&1", "");
}

#[test]
fn executables_name_their_functions_and_lines() {
    let program = "\n\nfun fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\n\n\
                   val () = print (Int.toString (fib (length (CommandLine.arguments ()))))";
    let sandbox = Sandbox::with(&[("a.sml", program)]);
    let place = "nm a | sed -n 's/ . fib$//p' | addr2line --basenames -e a";
    sandbox.prints(&format!("korma build a.sml && {place}"), "a.sml:3\n");
}

#[test]
fn the_users_functions_get_the_plain_names() {
    let function = |f| format!("fun {f} n = if n < 2 then n else {f} (n - 1) + {f} (n - 2)\n");
    let uses = "val () = print (Int.toString (main (check (length (CommandLine.arguments ())))))";
    let sandbox = Sandbox::with(&[("a.sml", &(function("check") + &function("main") + uses))]);
    let places = "nm a | sed -En 's/ t (check|main)$//p' | addr2line --basenames -e a";
    sandbox.prints(&format!("korma build a.sml && {places}"), "a.sml:1\na.sml:2\n");
}

#[test]
fn standard_input_and_an_output_file() {
    let sandbox = Sandbox::with(&[("a.sml", HELLO)]);
    sandbox.prints("korma transform - -o b.sml < a.sml && korma run -O0 - < b.sml", "hello\n");
}

#[test]
fn a_rule_for_make() {
    let project = "$(SML_LIB)/basis/basis.mlb \"a b.sml\"";
    let sandbox = Sandbox::with(&[("p.mlb", project), ("a b.sml", HELLO), ("c.c", ""), ("m", "")]);
    let rule = "p: \\\n  p.mlb \\\n  a\\ b.sml \\\n  c.c \\\n  m\n\np.mlb:\na\\ b.sml:\nc.c:\nm:\n";
    sandbox.prints("korma build -O0 p.mlb c.c --mlb-path-map m --dep-file p.d && cat p.d", rule);
}

#[test]
fn make_reads_any_name_in_the_rule() {
    let names = ["k=v", "a;b", "a%b", "a|b", "a*b", "a[b]", "a\\ b", "a#b:$c"];
    let sandbox = Sandbox::with(&[("Makefile", "include p.d\np: ; @echo stale")]);
    if sandbox.run("make --version").status != Some(0) {
        return;
    }
    names.iter().for_each(|name| sandbox.write(&format!("src/{name}"), ""));
    sandbox.prints("korma build -O0 src/* -o p --dep-file p.d && touch -d 2001-01-01 p", "");
    for name in names {
        let line =
            format!("touch -d 2000-01-01 src/*; make -s p; echo -; touch 'src/{name}'; make -s p");
        sandbox.prints(&line, "-\nstale\n");
    }
    sandbox.prints("rm src/*; make -s p", "stale\n");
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
