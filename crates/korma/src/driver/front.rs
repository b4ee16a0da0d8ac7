//! From the inputs to Core: loading, the choice of Basis files, and elaboration.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use korma_basis::{Basis, Needs};
use korma_core::{Defaults, Program, TyConKind};
use korma_elaborate::Goal;
use korma_syntax::ast::{LibraryUnit, Project};
use korma_syntax::{AnnotationError, Diagnostic, Loaded, Settings, SourceMap, StandIns};

use super::Driver;
use crate::{DefaultType, Error, Input, Message, Options, Sources};

const UNBOUND_NAME: &str = "E0201";

/// A program without syntax errors, and the part of the Basis Library that it needs.
pub struct Parsed {
    loaded: Loaded,
    basis: Basis,
    needs: Needs,
    library: Vec<LibraryUnit>,
    sources: SourceMap,
    warnings: Vec<Diagnostic>,
}

impl Parsed {
    pub fn project(&self) -> &Project {
        &self.loaded.project
    }

    pub fn stand_ins(&self) -> StandIns {
        self.loaded.stand_ins.clone()
    }

    pub fn summary(&self, options: &Options) -> Sources {
        let half = |seed: u8| {
            let mut hasher = DefaultHasher::new();
            (seed, options).hash(&mut hasher);
            self.sources.files().for_each(|file| (&file.name, &file.text).hash(&mut hasher));
            u128::from(hasher.finish())
        };
        Sources { files: self.loaded.files.clone(), fingerprint: half(0) << 64 | half(1) }
    }
}

impl Driver<'_> {
    pub(super) fn parse(&mut self, needs: Needs) -> Result<Parsed, Error> {
        let options = &self.job.options;
        let (files, settings) = (self.files, settings(options)?);
        let inputs: Vec<_> = self.job.inputs.iter().cloned().map(loader_input).collect();
        let needs = Needs { everything: options.check_basis, ..needs };
        let (mut sources, mut diagnostics) = (SourceMap::default(), Vec::new());
        let (basis, loaded, library) = self.timed("parse", || {
            let basis = Basis::open(options.basis.as_deref(), &mut sources, &mut diagnostics)
                .map_err(|error| {
                    let cause = korma_syntax::describe_io_error(&error);
                    Error::Environment(format!("cannot read the Basis Library's folder: {cause}"))
                })?;
            let loaded = korma_syntax::load(
                &inputs,
                files,
                &settings,
                basis.fixities(),
                &mut sources,
                &mut diagnostics,
            );
            let library = basis.load(&loaded.mentions, needs, &mut sources, &mut diagnostics);
            Ok((basis, loaded, library))
        })?;
        if diagnostics.iter().any(Diagnostic::is_error) {
            loaded.advise(&mut diagnostics);
            self.tell(diagnostics, &Arc::new(sources));
            return Err(Error::Rejected);
        }
        Ok(Parsed { loaded, basis, needs, library, sources, warnings: diagnostics })
    }

    pub(super) fn elaborate(
        &mut self,
        parsed: Parsed,
        goal: Goal,
    ) -> Result<(Option<Program>, Arc<SourceMap>), Error> {
        let Parsed { loaded, basis, needs, library, mut sources, mut warnings } = parsed;
        let options = korma_elaborate::Options {
            goal,
            defaults: defaults(&self.job.options.default_types),
            check_library: self.job.options.check_basis,
            untyped: self.job.options.untyped,
        };
        let elaborate = |library: &[LibraryUnit], sources: &SourceMap| {
            korma_elaborate::elaborate(library, &loaded.project, sources, &options)
        };
        let mut result = self.timed("elaborate", || elaborate(&library, &sources));
        let is_rejected = result.diagnostics.iter().any(Diagnostic::is_error);
        if !needs.everything && result.diagnostics.iter().any(|error| error.code == UNBOUND_NAME) {
            // A misspelt name loads nothing, yet its suggestion may be anywhere in the library.
            let (needs, mut faults) = (Needs { everything: true, ..needs }, Vec::new());
            let library = basis.load(&loaded.mentions, needs, &mut sources, &mut faults);
            let wider = elaborate(&library, &sources);
            if faults.is_empty() && wider.diagnostics.len() == result.diagnostics.len() {
                result = wider;
            }
        }
        let sources = Arc::new(sources);
        warnings.append(&mut result.diagnostics);
        loaded.advise(&mut warnings);
        self.tell(warnings, &sources);
        if is_rejected { Err(Error::Rejected) } else { Ok((result.program, sources)) }
    }

    /// Elaborates for a goal that has a program.
    pub(super) fn core(
        &mut self,
        parsed: Parsed,
        goal: Goal,
    ) -> Result<(Program, Arc<SourceMap>), Error> {
        let (core, sources) = self.elaborate(parsed, goal)?;
        let core =
            core.ok_or_else(|| self.internal("there is neither a program nor an error".into()))?;
        self.inspect_core(&core)?;
        Ok((core, sources))
    }

    /// Refuses a program that needs a feature which libraries see in name only.
    pub(super) fn refuse_stand_ins(
        &mut self,
        core: &mut Program,
        stand_ins: &StandIns,
        sources: &Arc<SourceMap>,
    ) -> Result<(), Error> {
        if stand_ins.is_empty() {
            return Ok(());
        }
        korma_passes::prune(core, korma_passes::Prune::All);
        let mut errors = Vec::new();
        for dec in &core.decs {
            core.for_each_dec_var(dec, &mut |var| {
                errors.extend(stand_ins.refuse(core.vars[var].name, core.vars[var].span))
            });
        }
        let verdict = if errors.is_empty() { Ok(()) } else { Err(Error::Rejected) };
        self.tell(errors, sources);
        verdict
    }

    pub(super) fn tell(&mut self, diagnostics: Vec<Diagnostic>, sources: &Arc<SourceMap>) {
        for diagnostic in diagnostics {
            self.observer.message(Message { diagnostic, sources: Arc::clone(sources) });
        }
    }
}

fn loader_input(input: Input) -> korma_syntax::Input {
    match input {
        Input::File(path) => korma_syntax::Input::File(path),
        Input::Text { name, text } => korma_syntax::Input::Text { name, text },
    }
}

fn settings(options: &Options) -> Result<Settings, Error> {
    let mut annotations = korma_syntax::Annotations::default();
    for text in &options.annotations {
        annotations.apply(text).map_err(|error| {
            Error::Usage(match error {
                AnnotationError::Unknown => format!("the annotation `{text}` is unknown"),
                AnnotationError::BadValue(values) => {
                    format!("the annotation `{text}` takes {values}")
                }
            })
        })?;
    }
    let Defaults { int, word, .. } = defaults(&options.default_types);
    let bits = |kind| match kind {
        TyConKind::Int(bits) | TyConKind::Word(bits) => bits.to_string(),
        _ => "inf".into(),
    };
    let (int, word) = (format!("int{}", bits(int)), format!("word{}", bits(word)));
    let predefined = [
        ("TARGET_ARCH", "amd64"),
        ("TARGET_OS", "linux"),
        ("OBJPTR_REP", "rep64"),
        ("DEFAULT_CHAR", "char8"),
        ("DEFAULT_WIDECHAR", "widechar32"),
        ("DEFAULT_INT", &int),
        ("DEFAULT_WORD", &word),
        ("DEFAULT_REAL", "real64"),
    ];
    let mut path_variables = Vec::from(predefined.map(|(name, value)| (name.into(), value.into())));
    path_variables.extend_from_slice(&options.path_variables);
    Ok(Settings { annotations, path_variables, library_folders: options.library_folders.clone() })
}

fn defaults(choices: &[DefaultType]) -> Defaults {
    let mut defaults = Defaults::default();
    for choice in choices {
        match choice {
            DefaultType::Int32 => defaults.int = TyConKind::Int(32),
            DefaultType::Int64 => defaults.int = TyConKind::Int(64),
            DefaultType::Intinf => defaults.int = TyConKind::IntInf,
            DefaultType::Word32 => defaults.word = TyConKind::Word(32),
            DefaultType::Word64 => defaults.word = TyConKind::Word(64),
            DefaultType::Real64 => defaults.real = TyConKind::Real(64),
        }
    }
    defaults
}
