//! Compares korma's output with Poly/ML's, program by program. Poly/ML has faults of its own, so
//! where the two disagree MLton decides, if it is installed.

use std::fs;

use super::process::{Failure, Printed, limited, printed};
use super::{Tally, agreeing, poly, sections};
use crate::program::{HEADING, OUTPUT_HEADING};

/// `expected` is what `source` prints under korma.
pub fn compare(source: &str, expected: &str) -> Result<Tally, Failure> {
    let mut pieces = source.split(HEADING);
    let prelude = pieces.next().unwrap_or_default();
    let programs: Vec<String> = pieces.map(|rest| format!("{HEADING}{rest}")).collect();
    let mut due = programs.iter().map(String::as_str).zip(sections(expected)).peekable();
    let mut tally = Tally::default();
    // A failure ends Poly/ML, which then starts again at the next program.
    while due.peek().is_some() {
        let pieces: Vec<&str> = [prelude].into_iter().chain(due.clone().map(|d| d.0)).collect();
        let (output, errors) = match poly::run(&pieces) {
            Ok(output) => (output, String::new()),
            Err(Failure { message, output }) => (output, message),
        };
        let found: Vec<&str> = sections(&output).collect();
        if found.is_empty() {
            return Err(Failure { message: errors, output });
        }
        for (index, (program, expected)) in due.by_ref().take(found.len()).enumerate() {
            let errors = if index + 1 == found.len() { &errors } else { "" };
            let [found, expected] =
                [found[index], expected].map(|s| format!("{OUTPUT_HEADING}{s}"));
            let verdict = match agreeing(Ok(found), &expected) {
                Ok(_) => "Poly/ML agrees",
                Err(_) if poly::has_given_up(errors) => "Poly/ML cannot compile it",
                Err(Failure { message, output }) => {
                    agreeing(mlton(&[prelude, program].concat()), &expected).map_err(|ruling| {
                        let message = format!("{message}\n{errors}\nMLton: {}", ruling.message);
                        Failure { message, output }
                    })?;
                    "Poly/ML disagrees, and MLton agrees with korma"
                }
            };
            tally.count(verdict, 1);
        }
    }
    Ok(tally)
}

fn mlton(source: &str) -> Printed {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("main.sml"), source)?;
    printed(limited("mlton", folder.path()).args(["-default-type", "int64", "main.sml"]))?;
    printed(&mut limited(folder.path().join("main"), folder.path()))
}
