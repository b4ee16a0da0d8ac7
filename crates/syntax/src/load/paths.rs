//! From a path as it is written to a file: path variables, `$(SML_LIB)` and relative paths.

use std::path::{Component, Path, PathBuf};

use super::{Files, Settings};
use crate::{Diagnostic, Span};

const SML_LIB: &str = "$(SML_LIB)";

pub enum Target {
    File(PathBuf),
    /// A file of `$(SML_LIB)/basis`.
    BuiltIn(String),
}

/// Resolves the path at `span` of an ML Basis file in `folder`.
pub fn resolve(
    written: &str,
    span: Span,
    folder: &Path,
    settings: &Settings,
    files: &dyn Files,
) -> Result<Target, Box<Diagnostic>> {
    let expanded = expand(written, span, settings, &mut Vec::new())?;
    let Some(rest) = expanded.strip_prefix(SML_LIB) else {
        let path = tidy(&folder.join(expanded), files);
        // A library may reach its sibling, the Basis, by a relative path.
        let in_basis = |root: &PathBuf| path.strip_prefix(root.join("basis")).ok();
        return Ok(match settings.library_folders.iter().find_map(in_basis) {
            Some(name) => Target::BuiltIn(name.display().to_string()),
            None => Target::File(path),
        });
    };
    let rest = rest.trim_start_matches('/');
    if let Some(name) = rest.strip_prefix("basis/") {
        return Ok(Target::BuiltIn(name.trim_start_matches('/').into()));
    }
    let mut candidates = settings.library_folders.iter().map(|root| root.join(rest));
    candidates.find(|path| files.exists(path)).map(Target::File).ok_or_else(|| {
        let library = rest.split('/').next().unwrap_or(rest);
        let mut error = Diagnostic::error("E0004", format!("cannot find `{SML_LIB}/{rest}`"), span)
            .note("korma ships the Basis Library only");
        for root in &settings.library_folders {
            error = error.note(format!("it is not in `{}`", root.display()));
        }
        let help = format!(
            "install MLton, whose libraries korma finds by itself, \
             or pass `--lib DIR` or set KORMA_LIB to the folder that holds `{library}`"
        );
        error.help(help).into()
    })
}

/// Replaces each `$(NAME)` but `$(SML_LIB)`. `active` holds the variables being replaced.
fn expand<'a>(
    text: &'a str,
    span: Span,
    settings: &'a Settings,
    active: &mut Vec<&'a str>,
) -> Result<String, Box<Diagnostic>> {
    let fail = |title: String| Diagnostic::error("E0003", title, span);
    let (mut expanded, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("$(") {
        let (name, after) =
            after.split_once(')').ok_or_else(|| fail(format!("a `$(` in `{text}` has no `)`")))?;
        expanded += before;
        rest = after;
        if active.contains(&name) {
            return Err(fail(format!("the path variable `{name}` is defined by itself")).into());
        }
        let defined = settings.path_variables.iter().rfind(|(other, _)| other == name);
        let value = match (name, defined) {
            ("SML_LIB", _) => {
                expanded += SML_LIB;
                continue;
            }
            (_, Some((_, value))) => value,
            ("MLTON_ROOT", None) => SML_LIB,
            (_, None) => {
                let help = format!("pass `--mlb-path-var '{name} VALUE'` or `--mlb-path-map FILE`");
                return Err(fail(format!("the path variable `{name}` is not defined"))
                    .help(help)
                    .into());
            }
        };
        active.push(name);
        expanded += &expand(value, span, settings, active)?;
        active.pop();
        if expanded.len() > 1 << 16 {
            return Err(fail(format!("the value of `{name}` is too long for a path")).into());
        }
    }
    Ok(expanded + rest)
}

/// The file that `use` names: from the current folder, as in an interactive system, or failing
/// that from the folder of the file that asks.
pub fn used_file(folder: &Path, written: &str, files: &dyn Files) -> PathBuf {
    let beside = tidy(&folder.join(written), files);
    if files.exists(&beside) || !files.exists(Path::new(written)) { beside } else { written.into() }
}

pub fn folder(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// Drops `.`, and each `folder/..` where the folder is no symbolic link.
fn tidy(path: &Path, files: &dyn Files) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() && !files.is_link(&tidied) => {
                tidied.pop();
            }
            _ => tidied.push(component),
        }
    }
    tidied
}

/// Says where a missing file may come from.
pub fn advise_on_missing(error: Diagnostic, path: &Path, files: &dyn Files) -> Diagnostic {
    if files.exists(path) {
        return error;
    }
    let generator = [("lex", "mllex"), ("grm", "mlyacc")].into_iter().find(|(suffix, _)| {
        path.with_extension("").extension().is_some_and(|found| found == *suffix)
    });
    if let Some((_, tool)) = generator {
        return error.help(format!("make it with `{tool} {}`", path.with_extension("").display()));
    }
    if path.to_string_lossy().contains("lib/github.com/") {
        return error.help("`smlpkg sync` fetches the packages of a project");
    }
    let mut suffixed = ["sml", "mlb"].into_iter().map(|suffix| path.with_extension(suffix));
    match suffixed.find(|other| files.exists(other)) {
        Some(other) => error.help(format!("did you mean `{}`?", other.display())),
        None => error,
    }
}
