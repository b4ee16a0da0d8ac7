//! From the files on the command line to a `Project`: reads ML Basis files and follows `use`.
//!
//! How a file parses depends on the fixities in its scope, so ML Basis files are evaluated here
//! as far as fixities and the names of bases go. The elaborator does the rest.

mod files;
mod mlb;
mod mlb_lex;
mod paths;
mod scope;
mod stand_ins;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use self::files::{Disk, Files};
use self::scope::{Exports, Scope};
pub use self::stand_ins::StandIns;
use crate::ast::{BasDec, LibraryPart, Mlb, Project};
use crate::parse::{Script, blame_split_numbers};
use crate::{
    Annotations, Diagnostic, Fixities, Mentions, SourceFile, SourceMap, Span, Symbol,
    describe_io_error,
};

/// A part of the program, as the user names it.
#[derive(Clone, Debug)]
pub enum Input {
    /// A source file, or an ML Basis file if its suffix is `.mlb`.
    File(PathBuf),
    /// Standard ML that is in no file.
    Text { name: String, text: String },
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// What holds where no `ann` says otherwise.
    pub annotations: Annotations,
    /// A later definition hides an earlier one.
    pub path_variables: Vec<(String, String)>,
    /// Where `$(SML_LIB)` is looked for, in order.
    pub library_folders: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Loaded {
    pub project: Project,
    pub mentions: Mentions,
    /// Every file that was read, in order.
    pub files: Vec<PathBuf>,
    pub stand_ins: StandIns,
    /// The source files that cannot see the Basis Library.
    bare_files: Vec<Span>,
    /// The source files of the libraries under `$(SML_LIB)`.
    installed_files: Vec<Span>,
    /// What would be constants, such as `1_000`, if an annotation allowed them.
    split_numbers: Vec<Span>,
}

impl Loaded {
    /// Drops the warnings about installed libraries, which the user cannot mend, and adds to the
    /// errors what only the layout and the annotations of the project can explain.
    pub fn advise(&self, diagnostics: &mut Vec<Diagnostic>) {
        blame_split_numbers(&self.split_numbers, diagnostics);
        diagnostics.retain(|diagnostic| {
            diagnostic.is_error()
                || !self.installed_files.iter().any(|file| file.contains(diagnostic.primary.span))
        });
        if let Some(error) = diagnostics.iter_mut().find(|diagnostic| diagnostic.is_error())
            && self.bare_files.iter().any(|file| file.contains(error.primary.span))
        {
            let help = "this file cannot see the Basis Library: \
                        name `$(SML_LIB)/basis/basis.mlb` before it, in the same `.mlb` file";
            error.help.push(help.into());
        }
    }
}

/// Reads and parses a program. The result is incomplete if errors were added to `diagnostics`.
pub fn load(
    inputs: &[Input],
    files: &dyn Files,
    settings: &Settings,
    library_fixities: &Fixities,
    sources: &mut SourceMap,
    diagnostics: &mut Vec<Diagnostic>,
) -> Loaded {
    let mut loader = Loader {
        files,
        settings,
        library: Scope::with_fixities(library_fixities.clone()).into_exports(),
        sources,
        diagnostics,
        loaded: Loaded::default(),
        finished: FxHashMap::default(),
        in_progress: Vec::new(),
        stand_ins: FxHashMap::default(),
        is_incomplete: false,
    };
    let (mut scope, mut root) = (Scope::default(), Vec::new());
    let mut has_library = false;
    for input in inputs {
        if let Input::File(path) = input
            && is_mlb(path)
        {
            root.extend(loader.include(path, Span::NONE, &mut scope));
            continue;
        }
        if !std::mem::replace(&mut has_library, true) {
            // Under what earlier ML Basis files bind, not over it.
            root.insert(0, BasDec::Library(LibraryPart::All));
            let earlier = std::mem::take(&mut scope).into_exports();
            scope.open(&loader.library);
            scope.open(&earlier);
        }
        match input {
            Input::File(path) => loader.script_file(path, Span::NONE, &mut scope, &mut root),
            Input::Text { name, text } => {
                let file = loader.sources.add(name, text.clone());
                loader.script(&file, Path::new(""), &mut scope, &mut root);
            }
        }
    }
    loader.loaded.project.root = root;
    loader.loaded
}

/// How deep files may include one another.
const MAX_INCLUDE_DEPTH: usize = 1000;

struct Loader<'a> {
    files: &'a dyn Files,
    settings: &'a Settings,
    library: Rc<Exports>,
    sources: &'a mut SourceMap,
    diagnostics: &'a mut Vec<Diagnostic>,
    loaded: Loaded,
    /// The ML Basis files that have been read, by canonical path.
    finished: FxHashMap<PathBuf, (Mlb, Rc<Exports>)>,
    /// The files being read, outermost first: the canonical path, and the path as found.
    in_progress: Vec<(PathBuf, PathBuf)>,
    stand_ins: FxHashMap<LibraryPart, Mlb>,
    /// A file was lost, and with it perhaps fixities: later syntax errors could be spurious.
    is_incomplete: bool,
}

fn is_mlb(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("mlb"))
}

impl Loader<'_> {
    fn lose(&mut self, error: Diagnostic) {
        self.is_incomplete = true;
        self.diagnostics.push(error);
    }

    fn is_installed(&self, path: &Path) -> bool {
        self.settings.library_folders.iter().any(|folder| path.starts_with(folder))
    }

    /// Reads the file that is asked for at `request`.
    fn read(&mut self, path: &Path, request: Span) -> Option<Arc<SourceFile>> {
        let name = path.display().to_string();
        if path.extension().is_some_and(|suffix| suffix == "cm") {
            let title = format!("`{name}` is for the Compilation Manager of SML/NJ");
            let help = "list the sources in an ML Basis file, or name them on the command line";
            self.lose(Diagnostic::error("E0001", title, request).help(help));
            return None;
        }
        let room = (u32::MAX / 2).saturating_sub(self.sources.next_offset()) as usize;
        let cause = match self.files.read(path) {
            Ok(text) if text.len() < room => {
                self.loaded.files.push(path.into());
                return Some(self.sources.add(name, text));
            }
            Ok(_) => "the program is over the limit of 2 GB".into(),
            Err(error) => describe_io_error(&error),
        };
        let error = Diagnostic::error("E0001", format!("cannot read `{name}`: {cause}"), request);
        self.lose(paths::advise_on_missing(error, path, self.files));
        None
    }

    /// Reads a file that may ask for others, and runs `process` on it, unless that would loop.
    fn enter<T>(
        &mut self,
        path: &Path,
        request: Span,
        process: impl FnOnce(&mut Self, &SourceFile) -> T,
    ) -> Option<T> {
        let identity = self.files.identity(path);
        if let Some(start) = self.in_progress.iter().position(|(other, _)| *other == identity) {
            let cycle = self.in_progress[start..].iter().map(|(_, path)| &**path).chain([path]);
            let names: Vec<_> = cycle.map(|path| path.display().to_string()).collect();
            let title = format!("`{}` includes itself", path.display());
            let note = format!("the cycle is {}", names.join(" -> "));
            self.lose(Diagnostic::error("E0002", title, request).note(note));
            return None;
        }
        if self.in_progress.len() == MAX_INCLUDE_DEPTH {
            let title = format!("files include one another over {MAX_INCLUDE_DEPTH} levels deep");
            self.lose(Diagnostic::error("E0002", title, request));
            return None;
        }
        let file = self.read(path, request)?;
        self.in_progress.push((identity, path.into()));
        let result = process(self, &file);
        self.in_progress.pop();
        Some(result)
    }

    fn script_file(
        &mut self,
        path: &Path,
        request: Span,
        scope: &mut Scope,
        decs: &mut Vec<BasDec>,
    ) {
        self.enter(path, request, |loader, file| {
            loader.script(file, paths::folder(path), scope, decs)
        });
    }

    /// A source file outside any ML Basis file, where `use` is followed.
    fn script(
        &mut self,
        file: &SourceFile,
        folder: &Path,
        scope: &mut Scope,
        decs: &mut Vec<BasDec>,
    ) {
        let mut script = Script::new(file, self.settings.annotations, self.diagnostics);
        self.loaded.split_numbers.append(&mut script.split_numbers);
        while !self.is_incomplete {
            let (unit, used) = script.next(&mut scope.fixities, self.diagnostics);
            self.loaded.mentions.add_unit(&unit);
            decs.push(BasDec::Source(unit));
            let Some(used) = used else { break };
            let path = paths::used_file(folder, &used.path, self.files);
            self.script_file(&path, used.span, scope, decs);
        }
    }

    /// A source file that an ML Basis file names.
    fn source(
        &mut self,
        path: &Path,
        request: Span,
        annotations: Annotations,
        scope: &mut Scope,
    ) -> Option<BasDec> {
        let file = self.read(path, request).filter(|_| !self.is_incomplete)?;
        if scope.fixities.get(Symbol::new("=")).is_none() {
            self.loaded.bare_files.push(file.span(0..file.text.len()));
        }
        if self.is_installed(path) {
            self.loaded.installed_files.push(file.span(0..file.text.len()));
        }
        let mut script = Script::new(&file, annotations, self.diagnostics);
        self.loaded.split_numbers.append(&mut script.split_numbers);
        let unit = script.whole(&mut scope.fixities, self.diagnostics);
        self.loaded.mentions.add_unit(&unit);
        Some(BasDec::Source(unit))
    }

    /// An ML Basis file. It is read once, in an empty scope and with the default annotations.
    fn include(&mut self, path: &Path, request: Span, scope: &mut Scope) -> Option<BasDec> {
        let identity = self.files.identity(path);
        if !self.finished.contains_key(&identity) {
            let mut inner = Scope::default();
            let decs = self.enter(path, request, |loader, file| {
                mlb::evaluate(loader, file, paths::folder(path), &mut inner)
            })?;
            let mlb = self.loaded.project.mlbs.push(decs);
            self.finished.insert(identity.clone(), (mlb, inner.into_exports()));
        }
        let (mlb, exports) = &self.finished[&identity];
        scope.open(exports);
        Some(BasDec::Include(*mlb))
    }

    /// A file of `$(SML_LIB)/basis`. These are korma's own.
    fn built_in(&mut self, name: &str, request: Span, scope: &mut Scope) -> Option<BasDec> {
        let part = match name.strip_suffix(".mlb").unwrap_or_default() {
            "default" => LibraryPart::All,
            "basis" | "basis-2002" => LibraryPart::Standard,
            "pervasive" | "pervasive-types" | "pervasive-exns" | "pervasive-vals" | "overloads"
            | "equal" | "infixes" => LibraryPart::Pervasive,
            "mlton" => LibraryPart::MLton,
            "sml-nj" => LibraryPart::SmlNj,
            "unsafe" => LibraryPart::Unsafe,
            "c-types" => LibraryPart::CTypes,
            _ => {
                let title = format!("korma has no `$(SML_LIB)/basis/{name}`");
                let note = "it has basis, pervasive, mlton, sml-nj, unsafe and c-types";
                self.lose(Diagnostic::error("E0004", title, request).note(note));
                return None;
            }
        };
        if part.includes(None) {
            scope.open(&self.library);
        }
        let is_for_library =
            self.in_progress.last().is_some_and(|(_, path)| self.is_installed(path));
        let stand_in = is_for_library.then(|| self.stand_in(part));
        Some(stand_in.flatten().map_or(BasDec::Library(part), BasDec::Include))
    }
}
