//! Embeds `sml/`, with the names that each file declares, so that no run has to look for them.

#[path = "src/scan.rs"]
mod scan;

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=sml");
    let mut table = String::from("&[\n");
    for (path, text) in scan::read_folder("sml".as_ref())? {
        let contents =
            format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/sml/{path}"))"#);
        let names = scan::declared_names(&text);
        writeln!(table, "({path:?}, {contents}, {names:?}),").expect("a string takes any text");
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("files.rs"), table + "]")
}
