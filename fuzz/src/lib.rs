//! What the fuzzer runs, what it starts from, and how it changes an input.
//!
//! A target takes any bytes, and panics if it finds a fault. None of them touches a file.

mod archive;
mod mutate;
mod seeds;
mod targets;

pub use mutate::{graft, mutate};

pub struct Target {
    pub name: &'static str,
    /// The suffix of the test files that seed it.
    suffix: &'static str,
    pub run: fn(&[u8]),
    /// Whether an input gets far enough to be worth running.
    pub is_promising: fn(&[u8]) -> bool,
}

pub const TARGETS: [Target; 4] = [
    Target { name: "sml", suffix: "sml", run: targets::sml, is_promising: |_| true },
    Target { name: "mlb", suffix: "mlb", run: targets::mlb, is_promising: |_| true },
    Target { name: "core", suffix: "core", run: targets::core, is_promising: targets::is_core },
    Target {
        name: "elaborate",
        suffix: "sml",
        run: targets::elaborate,
        is_promising: targets::is_sml,
    },
];

impl Target {
    /// The first promising input that `change` gives in a few tries, or else the last.
    pub fn promising(&self, mut change: impl FnMut() -> Vec<u8>) -> Vec<u8> {
        let promising = (0..8).map(|_| change()).find(|input| (self.is_promising)(input));
        promising.unwrap_or_else(change)
    }
}

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;
    use std::thread;

    use super::{TARGETS, Target, graft, mutate};

    fn try_mutations(target: &Target) {
        let (seeds, mut random) = (target.seeds(), fastrand::Rng::with_seed(1));
        for _ in 0..500 {
            let [seed, donor] = [(); 2].map(|()| &seeds[random.usize(..seeds.len())]);
            let input = target.promising(|| match random.u8(..4) {
                0 => graft(seed, donor, &mut random),
                _ => mutate(seed, &mut random),
            });
            let outcome = catch_unwind(|| (target.run)(&input));
            assert!(outcome.is_ok(), "{}:\n{}", target.name, String::from_utf8_lossy(&input));
        }
    }

    #[test]
    fn damaged_test_files_break_no_target() {
        let builder = thread::Builder::new().stack_size(1 << 30);
        builder.spawn(|| TARGETS.iter().for_each(try_mutations)).unwrap().join().unwrap();
    }
}
