//! Linking, by the system's C compiler.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, io};

use korma_syntax::describe_io_error;

use crate::elf::SECTIONS;
use crate::sections::name_code_text;
use crate::{Error, Object};

/// Links `object` with the runtime into the executable `output`, which is replaced at one stroke or
/// not at all. `options` go to `cc`, after the objects.
pub fn link(object: &Object, output: &Path, options: &[String]) -> Result<(), Error> {
    let cannot_write = |error: io::Error| {
        Error(format!("cannot write `{}`: {}", output.display(), describe_io_error(&error)))
    };
    // The work is done beside the output, since a rename cannot cross file systems.
    let output_path = std::path::absolute(output).map_err(cannot_write)?;
    let folder = output_path.parent().unwrap_or(&output_path);
    // A device or a pipe, such as /dev/null, is written to and not replaced.
    let is_special = output.metadata().is_ok_and(|metadata| !metadata.is_file());
    let scratch = if is_special {
        let temporary = std::env::temp_dir();
        private_folder(&temporary).map_err(|error| {
            let cause = describe_io_error(&error);
            Error(format!(
                "cannot write in the temporary folder `{}`: {cause}",
                temporary.display()
            ))
        })?
    } else {
        private_folder(folder).map_err(cannot_write)?
    };
    let [program, runtime, executable] =
        ["program.o", "runtime.o", "program"].map(|name| scratch.path().join(name));
    fs::write(&program, &object.0).map_err(cannot_write)?;
    fs::write(&runtime, korma_runtime::OBJECT).map_err(cannot_write)?;

    let linked = Command::new("cc")
        .args(["-no-pie", "-fno-use-linker-plugin", "-o"])
        .args([&executable, &program, &runtime])
        .args(SECTIONS.map(|(name, address)| format!("-Wl,--section-start={name}={address:#x}")))
        .args(options)
        .args(["-Wl,--as-needed", "-lm"])
        .env("TMPDIR", scratch.path())
        .stdin(Stdio::null())
        .output();
    if linked.as_ref().is_ok_and(|linked| linked.status.success()) {
        name_code_text(&executable).map_err(cannot_write)?;
    }
    match linked {
        Ok(linked) if linked.status.success() && is_special => {
            fs::read(&executable).and_then(|bytes| fs::write(output, bytes)).map_err(cannot_write)
        }
        Ok(linked) if linked.status.success() => {
            fs::rename(&executable, output).map_err(cannot_write)
        }
        Ok(linked) => {
            let said = String::from_utf8_lossy(&linked.stderr);
            let said = said.replace(&format!("{}/", scratch.path().display()), "");
            Err(Error(format!(
                "linking failed ({}); `cc` said:\n{}",
                linked.status,
                said.trim_end()
            )))
        }
        Err(error) if error.kind() == ErrorKind::NotFound => Err(Error(
            "cannot find `cc`, which korma links with; install a C compiler, such as gcc or clang"
                .into(),
        )),
        Err(error) => Err(Error(format!("cannot run `cc`, which korma links with: {error}"))),
    }
}

fn private_folder(parent: &Path) -> io::Result<tempfile::TempDir> {
    let owner_only = std::os::unix::fs::PermissionsExt::from_mode(0o700);
    tempfile::Builder::new().prefix(".korma").permissions(owner_only).tempdir_in(parent)
}
