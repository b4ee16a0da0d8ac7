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
    let sandbox = Sandbox::with(&[("a.sml", "\x7FELF\x02\x01\x01\0\0\0\0")]);
    let done = sandbox.fails("korma check a.sml", 1, "`a.sml`: it is a binary file");
    assert_eq!(done.err.trim_end().lines().count(), 1);
}
