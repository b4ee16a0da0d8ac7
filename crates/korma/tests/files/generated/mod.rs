//! Tests on generated programs. A failure shows its program shrunk.

mod closures;
mod differential;
mod maximal;
mod properties;
mod uncurrying;

use std::ops::Range;

use libtest_mimic::Trial;

/// The seeds that `KORMA_SEEDS=FIRST..END` names, or else the first `count`.
fn seeds(count: u64) -> Range<u64> {
    let Ok(range) = std::env::var("KORMA_SEEDS") else { return 0..count };
    let bounds = range.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    bounds.expect("KORMA_SEEDS has the form FIRST..END")
}

pub fn trials() -> Vec<Trial> {
    let mut trials = differential::trials();
    for property in properties::PROPERTIES {
        trials.push(Trial::test(format!("generated/properties/{}", property.name), || {
            seeds(12).try_for_each(|seed| property.test(seed))
        }));
    }
    for (name, sample) in closures::SAMPLES {
        let test = move || closures::builds_and_runs(sample());
        trials.push(Trial::test(format!("generated/closures/{name}"), test));
    }
    trials.push(Trial::test("generated/uncurry-is-maximal", maximal::test));
    trials
}
