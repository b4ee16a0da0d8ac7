//! Types, as text.

use std::cell::RefCell;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::names::Names;
use crate::{Label, Program, Refusal, TyCon, TyVar, Type, TypeKind};

/// How many nodes of a type a message shows.
const LARGEST_DESCRIPTION: usize = 200;
const LARGEST_SIGNATURE: usize = 30;

/// How many nodes a type may take to write. Core has no abbreviations to write it with.
const MAX_WRITTEN: usize = 1_000_000;

/// `ty` for a message about Core. Several parameters show as `[a, b] -> c`, and a type constructor
/// with its number, since two may have one name.
pub fn describe_type(program: &Program, ty: Type) -> String {
    let writer = TypeWriter { program, names: None, is_exact: true, tyvars: RefCell::default() };
    writer.write(ty, Place::Whole, &mut { LARGEST_DESCRIPTION })
}

/// The type of a function of these parameters, as its programmer would write it, but cut short.
pub fn show_signature(program: &Program, params: &[Type], result: Type) -> String {
    let writer = TypeWriter { program, names: None, is_exact: false, tyvars: RefCell::default() };
    writer.arrow(params, result, &mut { LARGEST_SIGNATURE })
}

/// Whether `ty` takes at most `limit` nodes to write.
pub fn is_writable(program: &Program, ty: Type, limit: usize) -> bool {
    let mut pending = vec![ty];
    for _ in 0..=limit {
        let Some(ty) = pending.pop() else { return true };
        pending.extend(program.types[ty].children());
    }
    false
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Whole,
    Domain,
    Operand,
}

/// Writes the types of one top-level declaration, lettering its type variables as they come.
pub struct TypeWriter<'a> {
    program: &'a Program,
    names: Option<&'a Names>,
    /// It tells apart what Standard ML would write alike.
    is_exact: bool,
    tyvars: RefCell<IndexSet<TyVar, FxBuildHasher>>,
}

impl<'a> TypeWriter<'a> {
    pub fn new(program: &'a Program, names: &'a Names) -> TypeWriter<'a> {
        TypeWriter { program, names: Some(names), is_exact: false, tyvars: RefCell::default() }
    }

    pub fn ty(&self, ty: Type) -> String {
        if !is_writable(self.program, ty, MAX_WRITTEN) {
            let cause =
                format!("written out, it has more than {MAX_WRITTEN} parts, which is the limit");
            Refusal(format!("a type is too large to print: {cause}")).raise();
        }
        self.write(ty, Place::Whole, &mut { usize::MAX })
    }

    /// The type variables that a declaration binds, ready to stand before its name.
    pub fn binders(&self, tyvars: impl Iterator<Item = TyVar>) -> String {
        sequence(tyvars.map(|tyvar| self.tyvar(tyvar)).collect())
    }

    /// Starts again from `'a`.
    pub fn forget_tyvars(&self) {
        self.tyvars.borrow_mut().clear();
    }

    fn tyvar(&self, tyvar: TyVar) -> String {
        let primes = if self.program[tyvar].equality { "''" } else { "'" };
        let index = self.tyvars.borrow_mut().insert_full(tyvar).0;
        match index {
            _ if self.is_exact => tyvar.to_string(),
            0..26 => format!("{primes}{}", char::from(b'a' + index as u8)),
            _ => format!("{primes}t{index}"),
        }
    }

    fn tycon(&self, tycon: TyCon) -> String {
        match self.names {
            Some(names) => names.tycon(self.program, tycon).into(),
            None if self.is_exact => format!("{}/{}", self.program[tycon].name, tycon.as_u32()),
            None => self.program[tycon].name.to_string(),
        }
    }

    fn write(&self, ty: Type, place: Place, fuel: &mut usize) -> String {
        let Some(left) = fuel.checked_sub(1) else { return "...".into() };
        *fuel = left;
        let mut list = |types: &mut dyn Iterator<Item = Type>, place| -> Vec<String> {
            types.map(|ty| self.write(ty, place, fuel)).collect()
        };
        let kind = &self.program.types[ty];
        let (text, tightest) = match kind {
            _ if ty == self.program.builtins.string => ("string".into(), Place::Operand),
            TypeKind::Var(tyvar) => (self.tyvar(*tyvar), Place::Operand),
            TypeKind::App(tycon, args) => {
                let place = if args.len() == 1 { Place::Operand } else { Place::Whole };
                (sequence(list(&mut kind.children(), place)) + &self.tycon(*tycon), Place::Operand)
            }
            TypeKind::Record(fields) if fields.is_empty() => ("unit".into(), Place::Operand),
            TypeKind::Record(fields) if Label::is_tuple(fields) => {
                (list(&mut kind.children(), Place::Operand).join(" * "), Place::Domain)
            }
            TypeKind::Record(fields) => {
                let types = list(&mut kind.children(), Place::Whole);
                let fields =
                    fields.iter().zip(types).map(|((label, _), t)| format!("{label} : {t}"));
                (format!("{{{}}}", fields.collect::<Vec<_>>().join(", ")), Place::Operand)
            }
            TypeKind::Arrow(params, result) => (self.arrow(params, *result, fuel), Place::Whole),
        };
        if place > tightest { format!("({text})") } else { text }
    }

    fn arrow(&self, params: &[Type], result: Type, fuel: &mut usize) -> String {
        let mut list =
            |place| params.iter().map(|&ty| self.write(ty, place, fuel)).collect::<Vec<_>>();
        let domain = match params.len() {
            0 => "unit".into(),
            1 => list(Place::Domain).concat(),
            _ if self.is_exact => format!("[{}]", list(Place::Whole).join(", ")),
            _ => list(Place::Operand).join(" * "),
        };
        format!("{domain} -> {}", self.write(result, Place::Whole, fuel))
    }
}

fn sequence(items: Vec<String>) -> String {
    match &*items {
        [] => String::new(),
        [item] => format!("{item} "),
        _ => format!("({}) ", items.join(", ")),
    }
}
