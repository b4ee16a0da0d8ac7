//! Runs `heap.sml` with more and more live data, and prints that table of `docs/performance.md`.
//!
//!     cargo bench -p korma --bench heap

use std::error::Error;
use std::path::Path;
use std::process::Command;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Each figure is the least of this many runs.
const RUNS: usize = 2;
/// A tree takes 750 bytes.
const TREES: [usize; 3] = [10_000, 100_000, 1_000_000];

fn main() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    let program = folder.path().join("heap");
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/heap.sml");
    let mut korma = Command::new(env!("CARGO_BIN_EXE_korma"));
    if !korma.arg("build").arg(source).arg("-o").arg(&program).status()?.success() {
        return Err("korma cannot build heap.sml".into());
    }
    println!("| The new tree | 7.5 MB live | 75 MB | 750 MB |\n|---|--:|--:|--:|");
    for (fate, among) in [
        ("Is dropped at once", 0),
        ("Replaces one of the first 10,000", TREES[0]),
        ("Replaces any other, and so lives longer too", usize::MAX),
    ] {
        let mut best = [f64::MAX; TREES.len()];
        for _ in 0..RUNS {
            for (best, count) in best.iter_mut().zip(TREES) {
                *best = best.min(nanoseconds(&program, count, among.min(count))?);
            }
        }
        let [small, medium, large] = best;
        let (first, second) = (medium / small, large / medium);
        println!("| {fate} | {small} | {medium} ({first:.2}) | {large} ({second:.2}) |");
    }
    Ok(())
}

fn nanoseconds(program: &Path, count: usize, among: usize) -> Outcome<f64> {
    let output = Command::new(program).args([count, among].map(|n| n.to_string())).output()?;
    let text = String::from_utf8(output.stdout)?;
    let (time, _) = text.split_once(' ').ok_or_else(|| String::from_utf8_lossy(&output.stderr))?;
    Ok(time.parse()?)
}
