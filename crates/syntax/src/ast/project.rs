//! Whole programs: source files, and the ML Basis files that arrange them.
//!
//! Paths, fixity and `ann` are dealt with while a project is loaded, so what remains of an ML
//! Basis file is its scoping.

use cranelift_entity::{PrimaryMap, entity_impl};

use super::{Ident, TopDec};
use crate::Annotations;

/// A parsed file of Standard ML.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    /// The declarations, in the groups that top-level semicolons make.
    pub groups: Vec<Vec<TopDec>>,
    pub annotations: Annotations,
}

/// The user's program. A lone `.sml` file is `[Library(All), Source(unit)]`.
#[derive(Debug, Default)]
pub struct Project {
    /// Elaborated in an empty basis.
    pub root: Vec<BasDec>,
    /// Each is elaborated once, in an empty basis, where it is first included.
    pub mlbs: PrimaryMap<Mlb, Vec<BasDec>>,
}

/// An ML Basis file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mlb(u32);
entity_impl!(Mlb, "mlb");

#[derive(Debug)]
pub enum BasDec {
    /// Binds a part of what users can see of the Basis Library and of the built-in types and values.
    Library(LibraryPart),
    Source(Unit),
    Include(Mlb),
    Local(Vec<BasDec>, Vec<BasDec>),
    /// `basis a = exp and b = exp`
    Basis(Vec<(Ident, BasExp)>),
    /// The loader has checked that each name is bound, as it has for `BasExp::Name`.
    Open(Vec<Ident>),
    /// `structure new = old and ...`, and likewise for signatures and functors.
    Rename(ModuleKind, Vec<Rename>),
}

/// What one of the files in `$(SML_LIB)/basis` binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LibraryPart {
    All,
    /// The top-level values and types.
    Pervasive,
    /// Those, and the modules of no other part.
    Standard,
    MLton,
    SmlNj,
    Unsafe,
    CTypes,
}

impl LibraryPart {
    /// Whether it has the module of this name, or for `None` the values and types.
    pub fn includes(self, module: Option<&str>) -> bool {
        use LibraryPart::*;
        let home = match module {
            None => Pervasive,
            Some("SMLofNJ" | "SML_OF_NJ") => SmlNj,
            Some(name) if name == "MLton" || name.starts_with("MLTON") => MLton,
            Some(name) if name == "Unsafe" || name.starts_with("UNSAFE") => Unsafe,
            Some(name) if name.starts_with("C_") => CTypes,
            Some(_) => Standard,
        };
        self == All || self == home || (self, home) == (Standard, Pervasive)
    }
}

#[derive(Debug)]
pub enum BasExp {
    Bas(Vec<BasDec>),
    Name(Ident),
    Let(Vec<BasDec>, Box<BasExp>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModuleKind {
    Structure,
    Signature,
    Functor,
}

#[derive(Clone, Copy, Debug)]
pub struct Rename {
    pub new: Ident,
    pub old: Ident,
}

/// A file of the Basis Library that the program needs. A list of them starts with the prelude,
/// and each file comes after those that it depends on.
#[derive(Debug)]
pub struct LibraryUnit {
    pub role: LibraryRole,
    pub unit: Unit,
}

/// Who sees what a file of the Basis Library declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LibraryRole {
    /// Users and the rest of the library: the prelude and most other files.
    Public,
    /// The rest of the library only.
    Internal,
    /// Users only.
    TopLevel,
    /// Written over the Basis of any Standard ML system, to be printed with the user's program.
    Portable,
    /// Like `Portable`, but for every goal. Where it adds values to a standard structure, `open`
    /// lets none hide a name, so that a program written without them keeps its meaning.
    Proposal,
}
