//! The passes from source to source, and the calculus. `acceptance/papers/README.md` gives the form.

use libtest_mimic::Failed;
use regex_lite::Regex;

use crate::case::{Case, expect_contents, expect_status, text};
use crate::{Outcome, oracle};

fn transform(case: &Case, passes: &str) -> Result<String, Failed> {
    let mut command = case.korma(&["transform", "--verify"]);
    if passes != "none" {
        command.args(["--pass", passes]);
    }
    Ok(text(&expect_status(&mut command, 0)?.stdout))
}

/// The passes that the header names, or else the folder.
fn transform_as_named(case: &Case) -> Result<String, Failed> {
    let folder = case.folder().file_name().unwrap_or_default().to_string_lossy();
    transform(case, case.header("pass").next().unwrap_or(&folder))
}

pub fn snapshot(case: &Case) -> Outcome {
    let program = transform_as_named(case)?;
    case.snapshot(&program);
    check_printed(case, &program)
}

pub fn transforms(case: &Case) -> Outcome {
    check_printed(case, &transform_as_named(case)?)
}

pub fn benchmark(case: &Case, pass: &str) -> Outcome {
    expect_contents(&oracle::run(&[&transform(case, pass)?])?, &case.sibling("small.out"))
}

/// The printed program behaves as its source does, and has the form that the header asks for.
fn check_printed(case: &Case, program: &str) -> Outcome {
    if case.header("oracle").next() != Some("none") {
        let pieces: Vec<&str> = [program].into_iter().chain(case.header("probe")).collect();
        let output = oracle::run(&pieces)?;
        if case.sibling("out").exists() {
            expect_contents(&output, &case.sibling("out"))?;
        } else if output != oracle::run(&[&case.source])? {
            return Err(format!("the result prints {:?}, unlike its source", text(&output)).into());
        }
    }
    let code = code_only(program);
    for (field, wanted) in [("present", true), ("absent", false)] {
        for pattern in case.header(field) {
            if Regex::new(pattern)?.is_match(&code) != wanted {
                return Err(format!("`{field}: {pattern}` does not hold of\n{program}").into());
            }
        }
    }
    Ok(())
}

/// The program without its comments, and with its strings emptied.
fn code_only(program: &str) -> String {
    let string = Regex::new(r#"^"(?:\\\s+\\|\\.|[^"\\])*""#).expect("the pattern is valid");
    let (mut code, mut rest, mut depth) = (String::new(), program, 0);
    while let Some(first) = rest.chars().next() {
        let (kept, length) = match first {
            '(' if rest.starts_with("(*") => {
                depth += 1;
                ("", 2)
            }
            '*' if depth > 0 && rest.starts_with("*)") => {
                depth -= 1;
                (" ", 2)
            }
            _ if depth > 0 => ("", first.len_utf8()),
            '"' => ("\"\"", string.find(rest).map_or(1, |found| found.end())),
            _ => (&rest[..first.len_utf8()], first.len_utf8()),
        };
        code += kept;
        rest = &rest[length..];
    }
    code
}

/// A `.core` file has the outcomes that its comments give.
pub fn evaluates(case: &Case) -> Outcome {
    let mut outcomes: Vec<(&str, &str)> = case
        .source
        .lines()
        .filter_map(|line| line.strip_prefix("-- by ")?.split_once(": "))
        .collect();
    if case.source.lines().any(|line| line == "-- ill-typed") {
        outcomes.extend(["value", "need", "name"].map(|order| (order, "ill-typed")));
    }
    if outcomes.is_empty() {
        return Err("the case names no outcome".into());
    }
    for (order, outcome) in outcomes {
        let status = match outcome {
            "ill-typed" => 1,
            "error" => 2,
            _ => 0,
        };
        let printed =
            text(&expect_status(&mut case.korma(&["eval", "--by", order]), status)?.stdout);
        if status == 0 && printed != outcome.replacen(' ', "\n", 1) + "\n" {
            return Err(format!("by {order}: expected {outcome:?}, found {printed:?}").into());
        }
    }
    Ok(())
}
