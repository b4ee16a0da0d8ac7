//! The Standard ML Basis Library of the korma compiler, and the choice of what a program needs.
//!
//! A file is loaded if it declares a module that the program or another loaded file mentions.
//! Its folder says who sees it; `docs/basis.md` lists them.

mod scan;
mod select;

use std::borrow::Cow;
use std::io;
use std::path::Path;

use korma_syntax::ast::{LibraryRole, LibraryUnit, ModuleKind, Unit};
use korma_syntax::{Annotations, Diagnostic, Extensions, Fixities, Mentions, SourceMap, Symbol};
use rustc_hash::FxHashMap;

/// The path, the text and the declared names of each file.
static EMBEDDED: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

pub struct Basis {
    files: Vec<File>,
    prelude: Unit,
    fixities: Fixities,
}

struct File {
    path: Cow<'static, str>,
    text: Cow<'static, str>,
    /// As `scan::declared_names` gives them.
    names: Cow<'static, str>,
}

/// A kind of module, or none for values and types, and a name.
type Name<'a> = (Option<ModuleKind>, &'a str);

/// What is wanted of the library besides the names that the program mentions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    /// The code that ends an executable.
    pub exit: bool,
    /// The higher-order functions, as code that any Standard ML system accepts.
    pub portable: bool,
    /// All that a user could name.
    pub everything: bool,
}

impl Basis {
    /// The embedded library, or the one in `folder`. Its prelude is added to `sources`.
    pub fn open(
        folder: Option<&Path>,
        sources: &mut SourceMap,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> io::Result<Basis> {
        let embedded = |&(path, text, names): &(&'static str, &'static str, &'static str)| File {
            path: path.into(),
            text: text.into(),
            names: names.into(),
        };
        let on_disk = |(path, text): (String, String)| File {
            path: path.into(),
            names: scan::declared_names(&text).into(),
            text: text.into(),
        };
        let mut files: Vec<File> = match folder {
            Some(folder) => scan::read_folder(folder)?.into_iter().map(on_disk).collect(),
            None => EMBEDDED.iter().map(embedded).collect(),
        };
        let prelude = files.iter().position(|file| file.path == "prelude.sml");
        let prelude = files.remove(prelude.ok_or(io::Error::other("it has no prelude.sml"))?);
        let mut fixities = Fixities::default();
        let prelude = prelude.parse(&mut fixities, sources, diagnostics);
        Ok(Basis { files, prelude, fixities })
    }

    /// The fixities of the top-level environment.
    pub fn fixities(&self) -> &Fixities {
        &self.fixities
    }

    /// Parses the files that a program needs, and gives them in an order in which they elaborate.
    pub fn load(
        &self,
        mentions: &Mentions,
        needs: Needs,
        sources: &mut SourceMap,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<LibraryUnit> {
        let mut units = vec![LibraryUnit { role: LibraryRole::Public, unit: self.prelude.clone() }];
        units.extend(select::select(self, mentions, needs, sources, diagnostics));
        units
    }

    /// What `open` of an internal structure binds. These names may hide public ones.
    fn substructures(&self) -> FxHashMap<Symbol, Vec<Symbol>> {
        let internal = self.files.iter().filter(|file| file.role() == LibraryRole::Internal);
        let lines = internal.flat_map(|file| file.names.lines());
        let mut table: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (owner, member) in
            lines.filter_map(|line| line.strip_prefix("member ")?.split_once('.'))
        {
            table.entry(Symbol::new(owner)).or_default().push(Symbol::new(member));
        }
        table
    }

    /// The files that declare each name.
    fn index(&self) -> FxHashMap<Name<'_>, Vec<usize>> {
        let mut index: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (number, file) in self.files.iter().enumerate() {
            file.names().for_each(|name| index.entry(name).or_default().push(number));
        }
        index
    }
}

impl File {
    fn role(&self) -> LibraryRole {
        match self.path.split('/').next() {
            Some("internal" | "generic") => LibraryRole::Internal,
            Some("top-level") => LibraryRole::TopLevel,
            Some("portable") => LibraryRole::Portable,
            Some("proposal") => LibraryRole::Proposal,
            _ => LibraryRole::Public,
        }
    }

    fn is_generic(&self) -> bool {
        self.path.starts_with("generic/")
    }

    fn names(&self) -> impl Iterator<Item = Name<'_>> {
        self.names.lines().filter_map(|line| {
            let (keyword, name) = line.split_once(' ')?;
            let kind = match keyword {
                "structure" => Some(ModuleKind::Structure),
                "signature" => Some(ModuleKind::Signature),
                "functor" => Some(ModuleKind::Functor),
                "name" => None,
                _ => return None,
            };
            Some((kind, name))
        })
    }

    fn parse(
        &self,
        fixities: &mut Fixities,
        sources: &mut SourceMap,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Unit {
        let allow = Extensions { prim: true, ffi: true, ..Extensions::default() };
        let file = sources.add_library(format!("<basis>/{}", self.path), self.text.clone());
        let annotations = Annotations { allow, ..Annotations::default() };
        korma_syntax::parse(&file, annotations, fixities, diagnostics)
    }
}
