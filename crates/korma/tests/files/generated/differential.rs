//! A short run of the generator's differential test.

use std::path::Path;

use korma_generator::differential::{BLOCK, Batch, Compiler};
use libtest_mimic::Trial;

use crate::Outcome;
use crate::case::korma_path;

/// Blocks of seeds that have each dialect and each setting of the collector's stress.
const BLOCKS: [u64; 4] = [0, 1, 3, 6];

pub fn trials() -> Vec<Trial> {
    let in_turn = BLOCKS
        .map(|block| block * BLOCK)
        .map(|first| Batch { seeds: first..first + 25, every_mode: false });
    let batches = in_turn.into_iter().chain([Batch { seeds: 50..54, every_mode: true }]);
    let trial = |batch: Batch| {
        Trial::test(format!("generated/differential/{:?}", batch.seeds), move || agrees(&batch))
    };
    batches.map(trial).chain([Trial::test("generated/differential/passes", finds_passes)]).collect()
}

fn compiler() -> Result<Compiler, String> {
    Compiler::new(Path::new(&korma_path()))
}

fn agrees(batch: &Batch) -> Outcome {
    let compiler = compiler()?;
    let outcome = batch.compare(&compiler);
    outcome.map(drop).map_err(|fault| format!("{fault}\n{}", fault.shrunk(&compiler)).into())
}

/// It learns of the passes from the command line, and must miss none.
fn finds_passes() -> Outcome {
    let compiler = compiler()?;
    assert_eq!(compiler.optional, korma::optional_passes());
    assert!(korma::passes().all(|pass| compiler.transforms.iter().any(|name| name == pass.name)));
    Ok(())
}
