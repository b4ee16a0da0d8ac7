//! Counts the curried applications in programs, before and after each way of uncurrying.
//!
//!     cargo bench -p korma --bench curried -- FILE...
//!
//! Cargo runs it in `crates/korma`, so a FILE is best named by its absolute path.
//!
//! An application is curried if its operator is an application. It counts once where it is written.
//! Those of the Basis Library's own functions are left out, since `transform` cannot change them.

use korma::Job;
use korma_core::{ExpKind, Origin, Program};

/// The first is the program as it is written.
const WAYS: [&[&str]; 5] =
    [&[], &["uncurry-known"], &["coerce"], &["uncurry"], &["arity", "uncurry-wrap"]];

fn main() -> Result<(), korma::Error> {
    println!("source{}\tfile", WAYS.map(|passes| passes.join(",")).join("\t"));
    let mut totals = [0; WAYS.len()];
    for file in std::env::args().skip(1).filter(|word| word != "--bench") {
        for (passes, total) in WAYS.iter().zip(&mut totals) {
            let count = Job::file(&file).inspect(passes, &mut (), curried_applications)?;
            *total += count;
            print!("{count}\t");
        }
        println!("{file}");
    }
    println!("{}\tin all", totals.map(|total| total.to_string()).join("\t"));
    let gone =
        |left: usize| format!("{:.1}%", 100.0 - 100.0 * left as f64 / totals[0].max(1) as f64);
    println!("{}\tgone", totals.map(gone).join("\t"));
    Ok(())
}

fn curried_applications(program: &Program) -> usize {
    let mut count = 0;
    for root in program.roots() {
        program.walk(root, &mut |exp| {
            let (head, applications) = program.spine(exp);
            let is_basis = matches!(
                program[head].kind,
                ExpKind::Var(var, _) if program[var].origin == Origin::External
            );
            count += usize::from(applications.len() > 1 && !is_basis);
        });
    }
    count
}
