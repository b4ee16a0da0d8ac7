//! Faults around the compiler are explained, and leave nothing behind.

use crate::sandbox::{HELLO, Sandbox};

fn with_old_output() -> Sandbox {
    Sandbox::with(&[("a.sml", HELLO), ("a", "old")])
}

#[track_caller]
fn assert_untouched(sandbox: &Sandbox) {
    assert_eq!(sandbox.list(""), ["a", "a.sml"]);
    assert_eq!(sandbox.list("../tmp"), [""; 0]);
    sandbox.prints("cat a a.sml", &format!("old{HELLO}"));
}

#[test]
fn a_missing_or_failing_linker() {
    let sandbox = with_old_output();
    sandbox.fails("PATH=../bin korma build -O0 a.sml", 1, "cannot find `cc`");
    sandbox.fails("korma build -O0 a.sml --link-opt -lno-such-library", 1, "no-such-library");
    assert_untouched(&sandbox);
}

#[test]
fn an_output_with_no_place() {
    let sandbox = with_old_output();
    sandbox.fails("korma build a.sml -o missing/a", 1, "its folder does not exist");
    sandbox.fails("korma build a.sml -o ../tmp", 1, "it is a folder");
    sandbox.fails("korma transform a.sml -o missing/a", 1, "cannot write `missing/a`");
    sandbox.fails("korma transform a.sml > /dev/full", 1, "no space left");
    sandbox.fails("TMPDIR=missing korma build a.sml -o /dev/null", 1, "temporary folder `missing`");
    assert_untouched(&sandbox);
}

#[test]
fn a_private_output_stays_private() {
    let line = "chmod 600 a; korma transform a.sml -o a; stat -c %a a; korma run a";
    with_old_output().prints(line, "600\nhello\n");
}

#[test]
fn a_script_whose_name_starts_with_a_dash() {
    Sandbox::with(&[("-a.sml", HELLO)]).prints("korma run -- -a.sml -x", "hello\n");
}

#[test]
fn an_output_that_is_a_source() {
    let sandbox = with_old_output();
    sandbox.write("../home/p.mlb", "$(SML_LIB)/basis/basis.mlb ../work/a.sml");
    for command in ["build a.sml -o ./a.sml", "build ~/p.mlb -o a.sml", "transform a.sml -o a.sml"]
    {
        sandbox.fails(&format!("korma {command}"), 2, "one of the program's sources");
    }
    sandbox.fails(
        "korma build -O0 a.sml -o ~/a --dep-file a.sml",
        2,
        "one of the program's sources",
    );
    sandbox.fails("korma build a", 2, "-o OUT");
    assert_untouched(&sandbox);
}

#[test]
fn an_output_that_is_another_source_or_output() {
    let kept = ["keep.sml", "keep.mlb", "p.grm", "map"];
    let sandbox = Sandbox::with(&[("a.sml", HELLO), ("p.grm.sml", HELLO)]);
    kept.iter().for_each(|name| sandbox.write(name, "A b\n"));
    sandbox.prints("ln -s keep.sml link; ln -s a later", "");
    for (command, cause) in [
        ("explain --html keep.sml a.sml", "would replace a source file"),
        ("explain --html link a.sml", "would replace a source file"),
        ("build -o keep.sml a.sml", "would replace a source file"),
        ("build p.grm.sml", "would replace a source file"),
        ("build --dep-file keep.mlb a.sml", "would replace a source file"),
        ("explain --mlb-path-map map --html map a.sml", "one of the program's sources"),
        ("build -o p --dep-file ./p a.sml", "would replace the executable"),
        ("build --dep-file later a.sml", "would replace the executable"),
        ("build -o - a.sml", "cannot go to standard output"),
    ] {
        sandbox.fails(&format!("korma {command}"), 2, cause);
    }
    sandbox.prints(&format!("cat {}", kept.join(" ")), &"A b\n".repeat(kept.len()));
    assert_eq!(sandbox.list("").len(), kept.len() + 4);
    sandbox.prints("korma transform a.sml -o keep.sml && cat keep.sml", HELLO);
    sandbox
        .prints("for _ in 1 2; do korma build -O0 a.sml -o a.fun; ./a.fun; done", "hello\nhello\n");
}

#[test]
fn a_source_that_is_a_pipe_is_read_once() {
    let sandbox = Sandbox::with(&[("a.sml", HELLO), ("out", "")]);
    sandbox.prints("mkfifo pipe", "");
    for command in ["transform -o", "explain --html", "build -O0 -o a --dep-file"] {
        sandbox.prints(&format!("cat a.sml > pipe & korma {command} out pipe"), "");
    }
    sandbox.prints("./a", "hello\n");
}

#[test]
fn an_output_that_is_a_pipe_stays_one() {
    let sandbox = Sandbox::with(&[("a.sml", HELLO)]);
    let line = "mkfifo pipe; cat pipe > copy & korma build -O0 a.sml -o pipe; wait";
    sandbox.prints(&format!("{line}; test -p pipe && chmod +x copy && ./copy"), "hello\n");
}

#[test]
fn a_rejected_program_writes_nothing() {
    let sandbox = with_old_output();
    sandbox.fails("echo 'val x = y' | korma build - -o a", 1, "<stdin>:1:9");
    sandbox.fails("korma build missing.sml -o a", 1, "cannot read `missing.sml`");
    assert_untouched(&sandbox);
}

#[test]
fn a_signal_while_linking() {
    let sandbox = with_old_output();
    sandbox.write("../bin/cc", "#!/bin/sh\nkill -TERM $PPID $$\n");
    sandbox.prints("chmod +x ../bin/cc; korma build -O0 a.sml; echo $?", "143\n");
    assert_untouched(&sandbox);
}

#[test]
fn builds_at_once_and_elsewhere_give_the_same_bytes() {
    let program = include_str!("../../../../examples/queens.sml");
    let sandbox = Sandbox::with(&[("a.sml", program), ("deep/er/a.sml", program)]);
    let builds = "korma build a.sml & korma build a.sml & (cd deep/er; RAYON_NUM_THREADS=1 korma build a.sml)";
    sandbox.prints(&format!("{builds}; wait; cmp a deep/er/a && ./a | tail -1"), "92 solutions\n");
    assert_eq!(sandbox.list(""), ["a", "a.sml", "deep"]);
}

#[test]
fn a_limited_address_space() {
    Sandbox::with(&[("a.sml", HELLO)]).prints("ulimit -v 4000000; korma run a.sml", "hello\n");
}

#[test]
fn an_internal_error_takes_the_blame() {
    let broken = "structure Exit = struct val finish = () fun uncaught _ = () end";
    let sandbox =
        Sandbox::with(&[("a.sml", ""), ("basis/prelude.sml", ""), ("basis/exit.sml", broken)]);
    sandbox.fails("KORMA_BASIS=basis korma build --verify a.sml", 70, "This is a fault in korma");
}

#[test]
fn an_output_that_is_another_input() {
    let sandbox = Sandbox::with(&[("a.sml", HELLO), ("b.c", "int b;"), ("map", "A b")]);
    for arguments in ["b.c -o b.c", "--link-opt b.c -o b.c", "--mlb-path-map map -o map"] {
        sandbox.fails(&format!("korma build a.sml {arguments}"), 2, "one of the program's sources");
    }
    sandbox.fails("ln -s a.sml link; korma transform a.sml -o link", 2, "one of the program's");
    sandbox.prints("cat a.sml b.c map", &format!("{HELLO}int b;A b"));
}

#[test]
fn no_room_for_the_output() {
    let sandbox = with_old_output();
    sandbox.write("../home/long.sml", HELLO.repeat(100));
    sandbox.fails("ulimit -f 1; korma build -O0 a.sml", 1, "cannot write `a`: file too large");
    sandbox.fails("ulimit -f 1; korma transform ~/long.sml -o a", 1, "file too large");
    assert_untouched(&sandbox);
}

#[test]
fn ctrl_c_while_compiling() {
    let sandbox = with_old_output();
    // Opening the pipe to write waits until korma has opened it to read.
    let start = "mkfifo ~/slow.sml; set -m; korma build ~/slow.sml -o a & exec 3> ~/slow.sml";
    sandbox.prints(&format!("{start}; kill -INT $!; trap : INT; wait $!; echo $?"), "130\n");
    assert_untouched(&sandbox);
}

#[test]
fn temporary_files_are_private() {
    let sandbox = with_old_output();
    sandbox.write("../bin/cc", "#!/bin/sh\nstat -c 'mode %a' \"$TMPDIR\" .korma* >&2; exit 1\n");
    sandbox.fails("chmod +x ../bin/cc; umask 0; korma build -O0 a.sml", 1, "mode 700\n  mode 700");
    assert_untouched(&sandbox);
}

#[test]
fn no_name_passes_through_a_shell() {
    let sandbox = Sandbox::with(&[("@a $(touch b); `touch c`/-d.sml", HELLO)]);
    sandbox.prints("korma build -O0 @*/*.sml && @*/-d; ls -A | wc -l", "hello\n1\n");
}

#[test]
fn the_name_of_the_output_leaves_no_mark() {
    let sandbox = Sandbox::with(&[("a.sml", "val () = raise Fail \"here\"")]);
    let other = "RAYON_NUM_THREADS=7 TZ=Asia/Tokyo korma build a.sml -o ~/another";
    sandbox.prints(&format!("korma build a.sml && {other} && cmp a ~/another"), "");
}
