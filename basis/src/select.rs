//! The files that a program needs: a depth-first search from the names that it mentions.

use korma_syntax::ast::LibraryRole::{self, Internal, Portable, Proposal, Public, TopLevel};
use korma_syntax::ast::{LibraryUnit, ModuleKind};
use korma_syntax::{Diagnostic, Mentions, SourceMap, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Basis, File, Name, Needs};

/// A file, and whether it is loaded as portable code. A file of `generic/` may be loaded both ways.
type Node = (usize, bool);

struct Search<'a> {
    basis: &'a Basis,
    index: FxHashMap<Name<'a>, Vec<usize>>,
    sources: &'a mut SourceMap,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// Of the file that was parsed last.
    mentions: Mentions,
    seen: FxHashSet<Node>,
    /// The files whose dependencies are being loaded.
    path: Vec<Node>,
    units: Vec<LibraryUnit>,
}

pub fn select(
    basis: &Basis,
    mentions: &Mentions,
    needs: Needs,
    sources: &mut SourceMap,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<LibraryUnit> {
    let (index, seen) = (basis.index(), FxHashSet::default());
    let (path, units) = (Vec::new(), Vec::new());
    let mut search = Search {
        basis,
        index,
        sources,
        diagnostics,
        mentions: Mentions::default(),
        seen,
        path,
        units,
    };
    search.mentions.substructures = basis.substructures();
    if needs.exit {
        for file in search.declaring([(Some(ModuleKind::Structure), "Exit")].into_iter()) {
            search.visit((file, false));
        }
    }
    let files = if needs.everything {
        (0..basis.files.len()).collect()
    } else {
        search.mentioned(mentions)
    };
    for file in files {
        match basis.files[file].role() {
            Public | TopLevel | Proposal => search.visit((file, false)),
            Portable if needs.portable => search.visit((file, true)),
            Portable | Internal => {}
        }
    }
    search.units.sort_by_key(|unit| (unit.role == Proposal, unit.role == Portable));
    search.units
}

impl<'a> Search<'a> {
    /// The files that declare any of these names, in order.
    fn declaring(&self, names: impl Iterator<Item = Name<'a>>) -> Vec<usize> {
        let mut files: Vec<usize> =
            names.filter_map(|name| self.index.get(&name)).flatten().copied().collect();
        files.sort_unstable();
        files.dedup();
        files
    }

    fn mentioned(&self, mentions: &Mentions) -> Vec<usize> {
        let modules = mentions.modules.iter().map(|&(kind, name)| (Some(kind), name.as_str()));
        self.declaring(modules.chain(mentions.unqualified.iter().map(|name| (None, name.as_str()))))
    }

    fn visit(&mut self, node: Node) {
        let (number, is_portable) = node;
        if !self.seen.insert(node) {
            // Portable files may mention one another's names, and mean the public ones.
            if !is_portable && self.path.contains(&node) {
                self.report_cycle(node);
            }
            return;
        }
        let file = &self.basis.files[number];
        let unit = file.parse(&mut self.basis.fixities.clone(), self.sources, self.diagnostics);
        self.mentions.modules.clear();
        self.mentions.unqualified.clear();
        self.mentions.add_unit(&unit);
        self.path.push(node);
        for other in self.mentioned(&self.mentions).into_iter().filter(|&other| other != number) {
            if let Some(as_portable) = dependency(file, is_portable, &self.basis.files[other]) {
                self.visit((other, as_portable));
            }
        }
        self.path.pop();
        let role: LibraryRole = if is_portable { Portable } else { file.role() };
        self.units.push(LibraryUnit { role, unit });
    }

    fn report_cycle(&mut self, node: Node) {
        let cycle = self.path.iter().skip_while(|&&other| other != node).chain([&node]);
        let paths: Vec<&str> = cycle.map(|&(file, _)| &*self.basis.files[file].path).collect();
        let title = format!("files of the Basis Library need one another: {}", paths.join(" -> "));
        self.diagnostics.push(Diagnostic::error("E0002", title, Span::NONE));
    }
}

/// Whether `file` sees `other`, and if so whether as portable code.
fn dependency(file: &File, is_portable: bool, other: &File) -> Option<bool> {
    match other.role() {
        Public => Some(false),
        Internal => Some(is_portable && other.is_generic()),
        TopLevel => matches!(file.role(), Portable | Proposal).then_some(false),
        Portable => (file.role() == Portable).then_some(true),
        Proposal => (file.role() == Proposal).then_some(false),
    }
}
