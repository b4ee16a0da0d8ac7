//! Text that a command writes.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use korma::Error;

use super::interrupt::Deferral;
use super::job::cannot;

/// Nothing if `path` means standard output.
pub fn file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-"))
}

/// Writes to a file, all or nothing, or else to standard output.
pub fn write(path: Option<&Path>, text: &str) -> Result<(), Error> {
    let Some(path) = file(path) else {
        return match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
            // The reader has seen all that it wants.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result.map_err(|error| cannot("write", "standard output".as_ref(), &error)),
        };
    };
    replace(path, text).map_err(|error| cannot("write", path, &error))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    // A device or a link, such as /dev/stdout, must stay what it is.
    if path.symlink_metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return fs::write(path, text);
    }
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let _deferral = Deferral::begin();
    let mut file =
        tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder)?;
    if let Ok(old) = path.metadata() {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(text.as_bytes())?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
