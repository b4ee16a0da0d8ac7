//! Phrases nest up to a stated limit, and past it they are refused.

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
