//! Hands the target that `KORMA_FUZZ_TARGET` names to libFuzzer.

#![no_main]

use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs};

use fastrand::Rng;
use korma_fuzz::{TARGETS, Target, graft, mutate};
use libfuzzer_sys::{fuzz_crossover, fuzz_mutator, fuzz_target, fuzzer_mutate};

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let name = env::var("KORMA_FUZZ_TARGET").unwrap_or_default();
    let target = TARGETS.into_iter().find(|target| target.name == name);
    target.expect("KORMA_FUZZ_TARGET is `sml`, `mlb`, `core` or `elaborate`")
});

/// Adds the seeds to the corpus, if the first argument is a folder and not an input to replay.
fn sow() {
    let Some(corpus) = env::args().nth(1).filter(|path| Path::new(path).is_dir()) else { return };
    for (number, seed) in TARGET.seeds().iter().enumerate() {
        fs::write(format!("{corpus}/seed-{number}"), seed).expect("the corpus is writable");
    }
}

/// Copies as much of `input` as fits, and says how much that was.
fn fill(buffer: &mut [u8], input: &[u8]) -> usize {
    let size = input.len().min(buffer.len());
    buffer[..size].copy_from_slice(&input[..size]);
    size
}

fuzz_target!(init: sow(), |input: &[u8]| (TARGET.run)(input));

fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let (original, mut random) = (buffer[..size].to_vec(), Rng::with_seed(seed.into()));
    let input = TARGET.promising(|| {
        if random.u8(..3) > 0 {
            return mutate(&original, &mut random);
        }
        fill(buffer, &original);
        let size = fuzzer_mutate(buffer, size, max_size);
        buffer[..size].to_vec()
    });
    fill(&mut buffer[..max_size], &input)
});

fuzz_crossover!(|host: &[u8], donor: &[u8], buffer: &mut [u8], seed: u32| {
    let mut random = Rng::with_seed(seed.into());
    fill(buffer, &TARGET.promising(|| graft(host, donor, &mut random)))
});
