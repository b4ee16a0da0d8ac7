//! Files as people save them mean the same as clean ones.

use crate::sandbox::{HELLO, Sandbox};

const PROGRAM: &str = "(* café *)\nval text =\n  \"é\\\n  \\t\"\nval () = print text\n";
const PROJECT: &str = "(* café *)\n$(SML_LIB)/basis/basis.mlb\nlocal\n  main.sml\nin\nend\n";

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16", utf16(&marked, u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("UTF-32", marked.chars().flat_map(|c| (c as u32).to_le_bytes()).collect()),
        ("Latin-1", text.chars().map(|c| c as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs and form feeds", text.replace("  ", "\t\x0C").into()),
        ("no final newline", text.trim_end().into()),
        ("Ctrl-Z", format!("{text}\x1A").into()),
    ]
}

#[test]
fn encodings_and_line_ends() {
    let sandbox = Sandbox::with(&[("main.sml", PROGRAM), ("main.mlb", PROJECT)]);
    sandbox.prints("korma run -O0 main.mlb", "ét");
    let clean = sandbox.run("korma transform main.mlb").out;
    for ((name, program), (_, project)) in variants(PROGRAM).into_iter().zip(variants(PROJECT)) {
        sandbox.write("main.sml", program);
        sandbox.write("main.mlb", project);
        sandbox.prints(&format!("korma transform main.mlb # {name}"), &clean);
    }
}

#[test]
fn empty_files_and_scripts() {
    let script = format!("#!/usr/bin/env -S korma run -O0\n{HELLO}");
    let sandbox = Sandbox::with(&[("empty.sml", ""), ("empty.mlb", ""), ("script", &script)]);
    sandbox.prints("korma run -O0 empty.sml && korma run -O0 empty.mlb", "");
    sandbox.write("script.mlb", "#!/usr/bin/env korma\n$(SML_LIB)/basis/basis.mlb a.sml");
    sandbox.prints("cp script a.sml && korma run -O0 script.mlb", "hello\n");
    sandbox.prints("chmod +x script && ./script", "hello\n");
}

#[test]
fn names_of_files() {
    let project =
        "$(SML_LIB)/basis/basis.mlb a.ML b.SML c.sig d.fun \"my files/é;$x.sml\" größe.sml";
    let sandbox = Sandbox::with(&[("-my project.MLB", project)]);
    for name in ["a.ML", "b.SML", "c.sig", "d.fun", "my files/é;$x.sml", "größe.sml"] {
        sandbox.write(name, HELLO);
    }
    sandbox.prints("korma build -O0 -- '-my project.MLB' && './-my project'", &"hello\n".repeat(6));
}

#[test]
fn a_binary_file_gets_one_line() {
    let (with_zeros, without) = ("\x7FELF\x02\x01\x01\0\0\0\0", "\x7FELF\x02\x01\x01\x03>");
    for (name, bytes) in [("a.sml", with_zeros), ("a.sml", without), ("a.mlb", without)] {
        let cause = format!("`{name}`: it is a binary file");
        let done = Sandbox::with(&[(name, bytes)]).fails(&format!("korma check {name}"), 1, &cause);
        assert_eq!(done.err.trim_end().lines().count(), 1);
    }
}

#[test]
fn a_pasted_character_gets_one_message_in_any_encoding() {
    let sandbox = Sandbox::with(&[]);
    let cases: [(&str, &[u8], &str); 5] = [
        ("a.sml", b"val s = \x93hi\x94\r\nval t = \x93hi\x94", "a curly quote"),
        ("a.sml", b"val\xA0x\xA0= 1", "a no-break space"),
        ("a.mlb", "“a.sml” “b.sml”".as_bytes(), "a curly quote"),
        ("a.mlb", b"(* a.sml", "comment is never closed"),
        ("a.mlb", b"\"a.sml", "string is not closed"),
    ];
    for (name, text, cause) in cases {
        sandbox.write(name, text);
        let done = sandbox.fails(&format!("korma check {name}"), 1, cause);
        assert_eq!(done.err.matches("error").count(), 1);
    }
}

#[test]
fn places_are_the_same_in_any_encoding() {
    let sandbox = Sandbox::with(&[]);
    for (name, text) in variants("(* é *)\n  (* é *) val x = y\n") {
        sandbox.write("a.sml", text);
        sandbox.fails(&format!("korma check a.sml # {name}"), 1, "a.sml:2:19");
    }
}
