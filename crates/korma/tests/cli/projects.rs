//! What projects ask of the command line. The ML Basis language itself is tested by files.

use crate::sandbox::{HELLO, Sandbox};

#[test]
fn several_files_share_one_scope() {
    let sandbox = Sandbox::with(&[
        ("lib.mlb", "local $(SML_LIB)/basis/basis.mlb in lib.sml end"),
        ("lib.sml", "structure List = struct val word = \"mine\" end"),
        ("a.sml", "infix 5 ++ fun a ++ b = a ^ \"+\" ^ b"),
        ("b.sml", "val () = print (List.word ++ \"b\")"),
    ]);
    sandbox.prints("korma build -O0 lib.mlb a.sml b.sml && ./b", "mine+b");
    sandbox.prints("korma files lib.mlb a.sml b.sml", "lib.mlb\nlib.sml\na.sml\nb.sml\n");
}

#[test]
fn path_variables() {
    let sandbox = Sandbox::with(&[
        ("main.mlb", "$(SOURCES)/$(TARGET_OS)-$(DEFAULT_INT).sml"),
        ("map", "ROOT old\n\nSOURCES $(ROOT)/src\n"),
        ("new/src/linux-int32.sml", ""),
    ]);
    let flags = "--mlb-path-map map --mlb-path-var 'ROOT new' --default-type int32";
    sandbox.prints(&format!("korma files {flags} main.mlb"), "main.mlb\nnew/src/linux-int32.sml\n");
    sandbox.fails(
        "korma files --mlb-path-var 'SOURCES $(SOURCES)' main.mlb",
        1,
        "defined by itself",
    );
    sandbox.fails("korma files --mlb-path-var SOURCES main.mlb", 2, "a name, a space and a value");
}

#[test]
fn libraries_are_looked_for_in_order() {
    let sandbox =
        Sandbox::with(&[("main.mlb", "$(SML_LIB)/extra/lib.mlb"), ("mlton/bin/mlton", "")]);
    for root in ["first", "second", "mlton/lib/mlton/sml"] {
        sandbox.write(&format!("{root}/extra/lib.mlb"), "../basis/basis.mlb");
    }
    let found = |line: &str| sandbox.run(&format!("PATH=mlton/bin:$PATH {line} main.mlb")).out;
    assert_eq!(
        found("KORMA_LIB=second korma files --lib first"),
        "main.mlb\nfirst/extra/lib.mlb\n"
    );
    assert_eq!(found("KORMA_LIB=none:second korma files"), "main.mlb\nsecond/extra/lib.mlb\n");
    assert!(found("korma files").ends_with("/mlton/lib/mlton/sml/extra/lib.mlb\n"));
    sandbox.fails("korma check main.mlb", 1, "pass `--lib DIR` or set KORMA_LIB");
}

#[test]
fn a_library_may_need_continuations_in_a_part_that_is_not_used() {
    let sandbox = Sandbox::with(&[
        (
            "lib/x/x.mlb",
            "$(SML_LIB)/basis/basis.mlb local $(SML_LIB)/basis/sml-nj.mlb $(SML_LIB)/basis/mlton.mlb in x.sml end",
        ),
        (
            "lib/x/x.sml",
            "fun escape f = SMLofNJ.Cont.callcc (f o SMLofNJ.Cont.throw)\n\
             fun spawn f = MLton.Thread.new f\n\
             val alarm = MLton.Itimer.signal MLton.Itimer.Real",
        ),
        ("main.mlb", "$(SML_LIB)/x/x.mlb main.sml"),
        ("main.sml", HELLO),
    ]);
    sandbox.prints("korma run -O0 --lib lib main.mlb", "hello\n");
    sandbox.write("main.sml", "val n = escape (fn return => return 1)");
    sandbox.fails(
        "korma run --lib lib main.mlb",
        1,
        "E0008]: korma does not support continuations",
    );
}

#[test]
fn mlton_flags() {
    let sandbox = Sandbox::with(&[
        ("main.mlb", "$(SML_LIB)/basis/basis.mlb $(NAME).sml"),
        ("a.sml", "do print (Int.toString (valOf Int.precision))"),
    ]);
    let flags = "-default-ann 'allowDoDecls true' -mlb-path-var 'NAME a' -default-type int32";
    let tuning =
        "@MLton max-heap 1g -- -const 'Exn.keepHistory true' -link-opt '-lm -s' -verbose 1";
    let done =
        sandbox.prints(&format!("korma {tuning} {flags} -output out main.mlb && ./out"), "32");
    assert!(done.err.contains("note: korma ignores `@MLton`, `-const Exn.keepHistory true`"));
    sandbox.prints(&format!("korma {flags} -stop f main.mlb"), "main.mlb\na.sml\n");
    sandbox.prints(&format!("korma {flags} -stop tc -output other main.mlb"), "");
    assert_eq!(sandbox.list(""), ["a.sml", "main.mlb", "out"]);
    sandbox.fails("korma -outptu x main.mlb", 2, "did you mean `-output`?");
}

#[test]
fn c_files_are_linked() {
    let sandbox = Sandbox::with(&[
        ("twice.c", "long twice(long n) { return 2 * n; }"),
        (
            "main.sml",
            "val twice = _import \"twice\" : int -> int; val () = print (Int.toString (twice 21))",
        ),
    ]);
    sandbox.prints("korma -default-ann 'allowFFI true' main.sml twice.c && ./main", "42");
    sandbox.fails("korma build --default-ann 'allowFFI true' main.sml", 1, "twice");
}

#[test]
fn a_lattice_of_includes_is_read_once() {
    let sandbox = Sandbox::with(&[("0.mlb", "$(SML_LIB)/basis/basis.mlb a.sml"), ("a.sml", HELLO)]);
    for level in 1..=100 {
        let below = format!("{}.mlb", level - 1);
        sandbox
            .write(&format!("{level}.mlb"), format!("{below} ./{below} basis b = bas {below} end"));
    }
    sandbox.prints("korma run -O0 100.mlb", "hello\n");
}

#[test]
fn the_whole_basis_is_well_typed() {
    let sandbox = Sandbox::with(&[("a.sml", "")]);
    for types in ["int64,word64", "int32,word32", "intinf"] {
        let done =
            sandbox.prints(&format!("korma check --check-basis --default-type {types} a.sml"), "");
        assert_eq!(done.err, "");
    }
}
