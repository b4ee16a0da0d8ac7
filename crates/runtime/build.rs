//! Compiles `src/linked.rs` into the one object file that is linked into every program.
//!
//! A Cargo of its own builds it as a static library, always optimized. A partial link then keeps
//! only what the exported functions reach, which makes each program's link several times quicker.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Merges the sections of the partial link, and drops those that no program needs. Nothing is left
/// in `.bss`, whose symbols `perf` would take for the code that follows it in the file.
const SECTIONS: &str = "SECTIONS {
    .text 0 : { *(.text .text.*) }
    .rodata 0 : { *(.rodata .rodata.*) }
    .data 0 : { *(.data .data.* .bss .bss.*) }
    /DISCARD/ : { *(.llvm* .comment .eh_frame .gcc_except_table*) }
}";

fn main() {
    println!("cargo::rerun-if-changed=src");
    if variable("CARGO_CFG_TARGET_ARCH") != "x86_64" || variable("CARGO_CFG_TARGET_OS") != "linux" {
        return println!("cargo::error=korma runs on x86-64 Linux only");
    }
    let out = PathBuf::from(variable("OUT_DIR"));
    let library = build_library(Path::new(&variable("CARGO_MANIFEST_DIR")), &out);
    let archive = fs::read(&library).expect("the runtime library is readable");

    let script = out.join("sections.ld");
    fs::write(&script, SECTIONS).expect("OUT_DIR is writable");
    let mut link = Command::new("cc");
    link.arg("-T").arg(script).arg("-fno-use-linker-plugin");
    link.args(["-r", "-nostdlib", "-Wl,--gc-sections,-S,-X,--wrap=_Unwind_Resume,-u,main"]);
    link.args(exported_symbols(&archive).map(|symbol| format!("-Wl,-u,{symbol}")));
    run(link.arg(&library).arg("-o").arg(out.join("runtime.o")));
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("Cargo sets {name}"))
}

fn run(command: &mut Command) {
    let status = command.status().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(status.success(), "{command:?} failed");
}

/// The manifest is written here because `cargo package` drops any folder that holds one.
fn build_library(package: &Path, out: &Path) -> PathBuf {
    let root = package.join("src/linked.rs");
    let manifest = format!(
        r#"
        [workspace]
        [package]
        name = "linked"
        edition = "2024"
        [lib]
        path = {root:?}
        crate-type = ["staticlib"]
        [dependencies]
        dashu-int = {{ version = "0.6", default-features = false }}
        libc = {{ version = "0.2", default-features = false }}
        [profile.release]
        panic = "abort"
        codegen-units = 1
        "#
    );
    fs::write(out.join("Cargo.toml"), manifest).expect("OUT_DIR is writable");
    let target = variable("TARGET");
    let flags = ["-Crelocation-model=static", "-Ctarget-cpu=x86-64-v2"];
    let mut cargo = Command::new(variable("CARGO"));
    cargo
        .args(["build", "--quiet", "--release", "--offline", "--target", &target])
        .arg("--manifest-path")
        .arg(out.join("Cargo.toml"))
        .arg("--target-dir")
        .arg(out.join("target"))
        .env("CARGO_BUILD_BUILD_DIR", out.join("target"))
        .env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"))
        .env_remove("RUSTC_WORKSPACE_WRAPPER");

    // The lock of the package or of its workspace picks the versions that were tested. A build that
    // has a lock of its own may have fetched others, which must then do.
    let lock = out.join("Cargo.lock");
    let mut locks = package.ancestors().take(3).map(|folder| folder.join("Cargo.lock"));
    let is_locked =
        locks.any(|tested| fs::read(tested).and_then(|text| fs::write(&lock, text)).is_ok());
    if !(is_locked && cargo.status().is_ok_and(|status| status.success())) {
        let _ = fs::remove_file(lock);
        run(&mut cargo);
    }
    out.join("target").join(target).join("release/liblinked.a")
}

/// The `korma_` names in the index of an `ar` archive. The index is the first member: a count, an
/// offset for each name, and the names.
fn exported_symbols(archive: &[u8]) -> impl Iterator<Item = &str> {
    let index = &archive[68..];
    let count = u32::from_be_bytes([index[0], index[1], index[2], index[3]]) as usize;
    let names = index[4 + 4 * count..].split(|&byte| byte == 0).take(count);
    names.filter_map(|name| str::from_utf8(name).ok()).filter(|name| name.starts_with("korma_"))
}
