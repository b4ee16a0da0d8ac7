//! How a Core type is held: as a list of SSA values, its *leaves*.
//!
//! A record of at most [`MAX_LEAVES`] leaves is those leaves, wherever it goes; a larger one is a
//! pointer. A datatype with one constructor is its argument. A constructor that is declared to
//! take a record holds the record's fields itself, however many. A record that a function builds
//! from several new references is a pointer too, so that they can be kept inside it.
//!
//! Each instance of a datatype is a datatype of its own, and gets a constructor when the program
//! first builds or matches it. So a datatype whose instances never end is no trouble.

use cranelift_entity::SecondaryMap;
use korma_core as core;
use korma_core::{ExpKind, List, Prim, TyConKind, TypeKind};
use korma_syntax::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use crate::{Args, Con, Data, DataType, Op, Shape, Type, Value};

/// Beyond this, copying a record costs more than allocating it once.
pub const MAX_LEAVES: usize = 4;

#[derive(Default)]
pub struct Reprs {
    leaves: SecondaryMap<core::Type, Option<List<Type>>>,
    records: FxHashMap<core::Type, Record>,
    datas: FxHashMap<core::Type, Data>,
    cons: FxHashMap<(core::Con, core::Type), Con>,
    transparent: FxHashMap<core::TyCon, bool>,
    leads_to_cycle: SecondaryMap<core::Type, Option<bool>>,
    /// The types of records that are built from several new references.
    mutable: FxHashSet<core::Type>,
}

impl Reprs {
    /// `functions` are all those of the program.
    pub fn new(core: &core::Program, functions: impl Iterator<Item = core::Exp>) -> Reprs {
        let is_new = |exp: core::Exp| matches!(core[exp].kind, ExpKind::Prim(Prim::Ref, _));
        let mut mutable = FxHashSet::default();
        for function in functions {
            core.walk(function, &mut |exp| {
                if let ExpKind::Record(fields) = &core[exp].kind
                    && fields.iter().filter(|field| is_new(field.1)).count() > 1
                {
                    mutable.insert(core[exp].ty);
                }
            });
        }
        Reprs { mutable, ..Reprs::default() }
    }
}

#[derive(Clone)]
pub struct Record {
    /// The leaves of all the fields.
    pub spread: List<Type>,
    /// Where each field starts among them, and where the last ends.
    pub starts: List<usize>,
    pub boxed: Option<Con>,
}

/// How a constructor is held.
#[derive(Clone, Copy)]
pub enum ConRepr {
    Bool(bool),
    /// As its argument.
    Transparent,
    /// `spread`: its fields are those of the record that it takes.
    Tagged {
        con: Con,
        spread: bool,
    },
}

fn container(bits: u8) -> Type {
    match bits {
        ..=8 => Type::I8,
        9..=16 => Type::I16,
        17..=32 => Type::I32,
        _ => Type::I64,
    }
}

impl Lowering<'_> {
    pub(super) fn leaves(&mut self, ty: core::Type) -> List<Type> {
        if let Some(leaves) = &self.reprs.leaves[ty] {
            return leaves.clone();
        }
        let leaves = match self.core.types[ty].clone() {
            TypeKind::Record(_) => match self.record(ty) {
                Record { boxed: Some(con), .. } => [Type::Data(self.tables.cons[con].data)].into(),
                Record { spread, .. } => spread,
            },
            TypeKind::App(tycon, _) if self.is_transparent(tycon) => {
                let con = self.constructors(tycon)[0];
                self.core.con_arg(con, ty).map_or_else(List::default, |arg| self.leaves(arg))
            }
            TypeKind::App(tycon, args) => [self.single_leaf(ty, tycon, &args)].into(),
            TypeKind::Var(_) | TypeKind::Arrow(..) => {
                panic!("a type variable or a function value is left in first-order Core")
            }
        };
        self.reprs.leaves[ty] = Some(leaves.clone());
        leaves
    }

    fn single_leaf(&mut self, ty: core::Type, tycon: core::TyCon, args: &[core::Type]) -> Type {
        match self.core[tycon].kind {
            _ if ty == self.core.builtins.bool => Type::Bool,
            TyConKind::Int(bits) | TyConKind::Word(bits) | TyConKind::Char(bits) => container(bits),
            TyConKind::Real(32) => Type::F32,
            TyConKind::Real(_) => Type::F64,
            TyConKind::IntInf => Type::Big,
            TyConKind::String => Type::Array(self.tables.shape(&[Type::I8])),
            TyConKind::Ref => Type::Cell(self.shape(args[0])),
            TyConKind::Array | TyConKind::Vector => Type::Array(self.shape(args[0])),
            TyConKind::Exn | TyConKind::Data(_) => Type::Data(self.data(ty)),
            TyConKind::Abstract { .. } => panic!("an external type is left in first-order Core"),
        }
    }

    pub(super) fn all_leaves(&mut self, types: &[core::Type]) -> Vec<Type> {
        let mut all = Vec::new();
        types.iter().for_each(|&ty| all.extend_from_slice(&self.leaves(ty)));
        all
    }

    fn shape(&mut self, contents: core::Type) -> Shape {
        let leaves = self.leaves(contents);
        self.tables.shape(&leaves)
    }

    pub(super) fn data(&mut self, ty: core::Type) -> Data {
        let name = match self.core.types[ty] {
            TypeKind::App(tycon, _) => self.core[tycon].name,
            _ => Symbol::new("record"),
        };
        let datas = &mut self.tables.datas;
        *self.reprs.datas.entry(ty).or_insert_with(|| datas.push(DataType { name, cons: vec![] }))
    }

    pub(super) fn field_types(&self, record: core::Type) -> Vec<core::Type> {
        self.core.types[record].children().collect()
    }

    pub(super) fn record(&mut self, ty: core::Type) -> Record {
        if let Some(record) = self.reprs.records.get(&ty) {
            return record.clone();
        }
        let (mut spread, mut starts) = (Vec::new(), vec![0]);
        for field in self.field_types(ty) {
            spread.extend_from_slice(&self.leaves(field));
            starts.push(spread.len());
        }
        let boxed = (spread.len() > MAX_LEAVES || self.reprs.mutable.contains(&ty)).then(|| {
            let data = self.data(ty);
            self.tables.add_con(data, Symbol::new("Record"), spread.clone())
        });
        let record = Record { spread: spread.into(), starts: starts.into(), boxed };
        self.reprs.records.insert(ty, record.clone());
        record
    }

    /// A record from the leaves of its fields.
    pub(super) fn pack(&mut self, ty: core::Type, spread: Args) -> Args {
        match self.record(ty).boxed {
            Some(con) => Args::from_elem(self.construct(con, &spread), 1),
            None => spread,
        }
    }

    /// The leaves of the fields of a record.
    pub(super) fn unpack(&mut self, ty: core::Type, record: Args) -> Args {
        match self.record(ty).boxed {
            Some(con) => self.fields(con, record[0]),
            None => record,
        }
    }

    pub(super) fn construct(&mut self, con: Con, fields: &[Value]) -> Value {
        self.op(Op::Construct(con), fields, Type::Data(self.tables.cons[con].data))
    }

    pub(super) fn field(&mut self, con: Con, index: usize, object: Value) -> Value {
        self.op(Op::Field(con, index as u32), &[object], self.tables.cons[con].fields[index])
    }

    pub(super) fn fields(&mut self, con: Con, object: Value) -> Args {
        (0..self.tables.cons[con].fields.len()).map(|i| self.field(con, i, object)).collect()
    }

    /// The constructors of a datatype; none for any other type.
    pub(super) fn constructors(&self, tycon: core::TyCon) -> List<core::Con> {
        match &self.core[tycon].kind {
            TyConKind::Data(cons) => cons.clone(),
            _ => List::default(),
        }
    }

    /// Whether the program builds or matches `con` at type `ty` anywhere that is lowered so far.
    pub(super) fn is_in_use(&self, con: core::Con, ty: core::Type) -> bool {
        self.reprs.cons.contains_key(&(con, ty))
    }

    /// How `con` is held, where it builds a value of type `ty`.
    pub(super) fn con(&mut self, source: core::Con, ty: core::Type) -> ConRepr {
        if ty == self.core.builtins.bool {
            return ConRepr::Bool(source == self.core.builtins.true_con);
        }
        let core::ConData { name, tycon, arg, .. } = self.core[source];
        if self.is_transparent(tycon) {
            return ConRepr::Transparent;
        }
        let spread = arg.is_some_and(|arg| matches!(self.core.types[arg], TypeKind::Record(_)));
        if let Some(&con) = self.reprs.cons.get(&(source, ty)) {
            return ConRepr::Tagged { con, spread };
        }
        let fields = match self.core.con_arg(source, ty) {
            Some(arg) if spread => self.record(arg).spread.to_vec(),
            Some(arg) => self.leaves(arg).to_vec(),
            None => Vec::new(),
        };
        let data = self.data(ty);
        let con = self.tables.add_con(data, name, fields);
        self.tables.cons[con].source = Some(source);
        self.tables.cons[con].is_closure = self.is_closure(tycon);
        self.reprs.cons.insert((source, ty), con);
        ConRepr::Tagged { con, spread }
    }

    fn is_closure(&self, tycon: core::TyCon) -> bool {
        self.core[tycon].origin == core::Origin::Generated
    }

    /// Whether `tycon` has one constructor, and leaves that do not depend on its own. A closure too
    /// large to be its leaves stays a datatype, and so is never taken for a tuple of the program.
    pub(super) fn is_transparent(&mut self, tycon: core::TyCon) -> bool {
        let [con] = self.constructors(tycon)[..] else { return false };
        if let Some(&known) = self.reprs.transparent.get(&tycon) {
            return known;
        }
        let mut seen = FxHashSet::default();
        let mut stack: Vec<core::Type> = self.core[con].arg.into_iter().collect();
        let mut recursive = false;
        while let Some(ty) = stack.pop() {
            if seen.insert(ty) && self.leads_to_cycle(ty) {
                recursive |=
                    matches!(self.core.types[ty], TypeKind::App(inner, _) if inner == tycon);
                stack.extend(self.inner_types(ty));
            }
        }
        let is_closure = self.is_closure(tycon);
        let captured = self.core[con]
            .arg
            .filter(|&arg| is_closure && matches!(self.core.types[arg], TypeKind::Record(_)));
        let transparent = !recursive && captured.is_none_or(|arg| self.record(arg).boxed.is_none());
        self.reprs.transparent.insert(tycon, transparent);
        transparent
    }

    /// The types on which the leaves of `ty` may depend.
    fn inner_types(&self, ty: core::Type) -> Vec<core::Type> {
        let kind = &self.core.types[ty];
        let wrapped = match *kind {
            TypeKind::App(tycon, _) => match self.constructors(tycon)[..] {
                [] => None,
                [only] => self.core[only].arg,
                _ => return Vec::new(),
            },
            _ => None,
        };
        kind.children().chain(wrapped).collect()
    }

    /// Remembering this spares each of a long chain of wrappers a walk to the chain's end.
    fn leads_to_cycle(&mut self, ty: core::Type) -> bool {
        if let Some(known) = self.reprs.leads_to_cycle[ty] {
            return known;
        }
        self.reprs.leads_to_cycle[ty] = Some(true);
        let found = self.inner_types(ty).into_iter().any(|inner| self.leads_to_cycle(inner));
        *self.reprs.leads_to_cycle[ty].insert(found)
    }
}
