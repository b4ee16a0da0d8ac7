//! The paper's propositions on generated programs, and snapshots of the files in `cases/`.

mod generate;
mod reference;

use korma_syntax::SourceMap;

use crate::{Order, Program, machine};

const ORDERS: [Order; 3] = [Order::Value, Order::Need, Order::Name];
const PROGRAMS: u64 = 1500;

fn parse(text: &str) -> Program {
    let file = SourceMap::default().add("generated.core", text.to_owned());
    Program::parse(&file).unwrap_or_else(|error| panic!("{error:?} in\n{text}"))
}

fn programs() -> impl Iterator<Item = Program> {
    (0..PROGRAMS).map(|seed| parse(&generate::program(seed)))
}

/// Each file gives its error, or else its expansions and a trace on each machine.
#[test]
fn cases() {
    insta::glob!("cases/*.core", |path| {
        let text = std::fs::read_to_string(path).expect("the case is readable");
        let mut sources = SourceMap::default();
        let file = sources.add("case.core", text.clone());
        let mut report = vec![text];
        let mut errors = Vec::new();
        match Program::parse(&file) {
            Err(error) => errors.push(error),
            Ok(program) => {
                for order in [Order::Value, Order::Need] {
                    let expanded = program.clone().expand(order);
                    report.push(format!("-- by {order:?}\n{expanded}\n"));
                    let outcome = expanded.run(Some(&mut |step| {
                        report.push(step.to_owned());
                        true
                    }));
                    report.extend(
                        outcome.map(|done| format!("{done}\n")).map_err(|e| errors.push(e)),
                    );
                }
            }
        }
        report.extend(errors.iter().map(|error| error.render(&sources, false)));
        insta::with_settings!({ snapshot_path => "cases", prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!("case", report.join("\n"), "");
        });
    });
}

/// Proposition 2. Printing and parsing checks the types afresh.
#[test]
fn an_expanded_program_is_well_typed_and_eta_long() {
    for program in programs() {
        for order in [Order::Value, Order::Need] {
            let text = program.clone().expand(order).to_string();
            let again = parse(&text);
            assert!(again.is_eta_long(), "{text}");
            assert_eq!(again.to_string(), text);
        }
    }
}

/// Propositions 1 and 3, and section 6.3. The reference gives the meaning of a program as written.
#[test]
fn expansion_keeps_the_result_and_the_ticks_and_never_gets_stuck() {
    let (mut errors, mut ticking) = (0, 0);
    for program in programs() {
        for order in ORDERS {
            let outcome = program.clone().expand(order).run(None).map_err(|error| error.code);
            let expected = reference::run(&program, order).ok_or("E0905");
            assert_eq!(outcome, expected, "by {order:?}:\n{program}");
            errors += u64::from(outcome.is_err());
            ticking += u64::from(outcome.is_ok_and(|outcome| outcome.ticks > 1));
        }
    }
    assert!(errors > PROGRAMS / 20 && ticking > PROGRAMS / 2, "{errors} fail, {ticking} tick");
}

/// Sections 4.1 and 4.2: the machine needs the expansion, and the checker knows when.
#[test]
fn only_a_program_that_is_not_eta_long_goes_wrong_unexpanded() {
    let (mut stuck, mut wrong) = (0, 0);
    for program in programs() {
        let outcome = machine::run(&program.arena, program.root, Order::Value, None);
        let outcome = outcome.map_err(|error| error.code);
        if outcome != reference::run(&program, Order::Value).ok_or("E0905") {
            assert!(!program.is_eta_long(), "{program}");
            *if outcome == Err("E0906") { &mut stuck } else { &mut wrong } += 1;
        }
    }
    assert!(stuck > 0 && wrong > 0, "{stuck} got stuck, {wrong} gave a wrong result");
}
