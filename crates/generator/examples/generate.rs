//! Prints the program for a seed: `cargo run -p korma-generator --example generate -- SEED`.

use korma_generator::{Options, generate};

fn main() -> Result<(), std::num::ParseIntError> {
    let seed = std::env::args().nth(1).unwrap_or_default().parse()?;
    print!("{}", generate(seed, Options { allocating: true, ..Options::default() }).text());
    Ok(())
}
