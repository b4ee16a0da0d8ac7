//! A whole program, with its types and constants.

use std::ops::Index;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use dashu_int::IBig;
use indexmap::IndexSet;
use korma_syntax::{SourceMap, Span, Symbol};
use rustc_hash::FxBuildHasher;

use super::{Function, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Func(u32);
entity_impl!(Func, "f");

/// A datatype.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Data(u32);
entity_impl!(Data, "data");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Con(u32);
entity_impl!(Con, "con");

/// An interned list of types: the fields of a cell, or of one element of an array. It may be empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape(u32);
entity_impl!(Shape, "shape");

/// An interned constant. Its parts have lower numbers than it has.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Const(u32);
entity_impl!(Const, "const");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Foreign(u32);
entity_impl!(Foreign, "foreign");

/// Integers have no sign; operations do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Bool,
    I8,
    I16,
    I32,
    I64,
    F32,
    F64,
    /// An `IntInf.int`: one word, which is a small integer or points to limbs.
    Big,
    Data(Data),
    /// A mutable object, with an identity even where it has no fields.
    Cell(Shape),
    /// An array, a vector or a string.
    Array(Shape),
}

impl Type {
    /// The width of an integer or a `Bool`.
    pub fn bits(self) -> Option<u32> {
        match self {
            Type::Bool => Some(1),
            Type::I8 => Some(8),
            Type::I16 => Some(16),
            Type::I32 => Some(32),
            Type::I64 => Some(64),
            _ => None,
        }
    }

    pub fn is_scalar(self) -> bool {
        self.bits().is_some() || self.is_float()
    }

    pub fn is_float(self) -> bool {
        matches!(self, Type::F32 | Type::F64)
    }

    /// The low bits of `value` that this integer type holds.
    pub fn truncate(self, value: u64) -> u64 {
        value & (u64::MAX >> (64 - self.bits().unwrap_or(64)))
    }

    /// What the bits of a value of this integer type mean in two's complement.
    pub fn signed(self, value: u64) -> i64 {
        let spare = 64 - self.bits().unwrap_or(64);
        ((value << spare) as i64) >> spare
    }
}

#[derive(Clone, Debug)]
pub struct DataType {
    pub name: Symbol,
    /// In increasing order; there may be none. A constructor that is not listed here is in use nowhere.
    pub cons: Vec<Con>,
}

#[derive(Clone, Debug)]
pub struct ConData {
    pub name: Symbol,
    pub data: Data,
    pub fields: Vec<Type>,
    /// Absent for a record.
    pub source: Option<korma_core::Con>,
    /// It stands for a function value.
    pub is_closure: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ConstData {
    /// A `Bool`, an integer (zero-extended) or a float (the bits of its own width).
    Scalar(Type, u64),
    /// Small or not.
    Big(IBig),
    /// An immutable array whose element is one integer, as little-endian bytes.
    Bytes(Shape, Box<[u8]>),
    Construct(Con, Box<[Const]>),
    /// A cell in static memory, told from the others by its number. The program writes each field
    /// before it reads it. Top-level variables and references live in these.
    Cell(Shape, u32),
    /// Filling that no computation looks at, but that the collector may meet. It travels through
    /// parameters and results, so no pass may load from one of those sooner than the program does.
    Undefined(Type),
}

/// A C function. A `Bool` passes as a 32-bit integer; an array or a cell as the address of its
/// contents; a `Big` as its word. Integers narrower than 32 bits are zero-extended.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ForeignData {
    pub symbol: Symbol,
    pub params: Vec<Type>,
    pub result: Option<Type>,
    /// It has no effect, and its result depends on its operands alone.
    pub pure: bool,
    /// It is part of the runtime and may collect; it may return an array or a large `Big`.
    pub allocates: bool,
}

/// All of a program but its code. Optimization leaves entries that nothing uses any longer, and
/// such a constant may no longer fit its constructor: read only those that the code reaches.
#[derive(Clone, Default)]
pub struct Tables {
    pub datas: PrimaryMap<Data, DataType>,
    pub cons: PrimaryMap<Con, ConData>,
    shapes: IndexSet<Box<[Type]>, FxBuildHasher>,
    consts: IndexSet<ConstData, FxBuildHasher>,
    foreigns: IndexSet<ForeignData, FxBuildHasher>,
}

#[derive(Clone)]
pub struct Program {
    pub tables: Tables,
    pub functions: PrimaryMap<Func, Function>,
    /// It has no parameters and no results, and nothing calls it. It handles every exception.
    pub main: Func,
    /// The type of exceptions.
    pub exn: Data,
}

impl Program {
    /// Takes away the places that are in the Basis Library. Once inlined, that code is then blamed on
    /// its caller, for an exception or in a profile.
    pub fn forget_library_places(&mut self, sources: &SourceMap) {
        for block in self.functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
            if sources.file(block.span).is_some_and(|file| file.is_library) {
                block.span = Span::NONE;
            }
        }
    }
}

impl Tables {
    pub fn shape(&mut self, fields: &[Type]) -> Shape {
        let known = self.shapes.get_index_of(fields);
        Shape::new(known.unwrap_or_else(|| self.shapes.insert_full(fields.into()).0))
    }

    pub fn constant(&mut self, data: ConstData) -> Const {
        Const::new(self.consts.insert_full(data).0)
    }

    pub fn foreign(&mut self, data: ForeignData) -> Foreign {
        Foreign::new(self.foreigns.insert_full(data).0)
    }

    /// A static cell that differs from every other.
    pub fn static_cell(&mut self, shape: Shape) -> Const {
        self.constant(ConstData::Cell(shape, self.consts.len() as u32))
    }

    /// The integer of type `ty` that has the low bits of `value`.
    pub(crate) fn int(&mut self, ty: Type, value: i64) -> Value {
        self.constant(ConstData::Scalar(ty, ty.truncate(value as u64))).into()
    }

    pub(crate) fn bool(&mut self, value: bool) -> Value {
        self.int(Type::Bool, value.into())
    }

    pub(crate) fn undefined(&mut self, ty: Type) -> Value {
        self.constant(ConstData::Undefined(ty)).into()
    }

    /// The bits of `value`, if it is a scalar constant.
    pub(crate) fn scalar(&self, value: Value) -> Option<u64> {
        match self[value.constant()?] {
            ConstData::Scalar(_, bits) => Some(bits),
            _ => None,
        }
    }

    pub(crate) fn is_undefined(&self, value: Value) -> bool {
        value.constant().is_some_and(|constant| matches!(self[constant], ConstData::Undefined(_)))
    }

    /// The constructor and the fields of `value`, if it is a constant of a datatype.
    pub(crate) fn construction(&self, value: Value) -> Option<(Con, &[Const])> {
        match &self[value.constant()?] {
            ConstData::Construct(con, fields) => Some((*con, fields)),
            _ => None,
        }
    }

    pub(crate) fn is_nullary(&self, value: Value) -> bool {
        self.construction(value).is_some_and(|(_, fields)| fields.is_empty())
    }

    /// The constructors of `ty`; none if it is no datatype.
    pub(crate) fn cons_of(&self, ty: Type) -> &[Con] {
        match ty {
            Type::Data(data) => &self.datas[data].cons,
            _ => &[],
        }
    }

    /// The place of `con` among the constructors of its datatype.
    pub(crate) fn con_index(&self, con: Con) -> usize {
        self.datas[self.cons[con].data].cons.partition_point(|&other| other < con)
    }

    pub(crate) fn add_con(&mut self, data: Data, name: Symbol, fields: Vec<Type>) -> Con {
        let con = self.cons.push(ConData { name, data, fields, source: None, is_closure: false });
        self.datas[data].cons.push(con);
        con
    }

    pub fn const_count(&self) -> usize {
        self.consts.len()
    }

    pub fn const_type(&self, constant: Const) -> Type {
        match self[constant] {
            ConstData::Scalar(ty, _) | ConstData::Undefined(ty) => ty,
            ConstData::Big(_) => Type::Big,
            ConstData::Bytes(shape, _) => Type::Array(shape),
            ConstData::Construct(con, _) => Type::Data(self.cons[con].data),
            ConstData::Cell(shape, _) => Type::Cell(shape),
        }
    }
}

impl Index<Shape> for Tables {
    type Output = [Type];

    fn index(&self, shape: Shape) -> &[Type] {
        &self.shapes[shape.index()]
    }
}

impl Index<Const> for Tables {
    type Output = ConstData;

    fn index(&self, constant: Const) -> &ConstData {
        &self.consts[constant.index()]
    }
}

impl Index<Foreign> for Tables {
    type Output = ForeignData;

    fn index(&self, foreign: Foreign) -> &ForeignData {
        &self.foreigns[foreign.index()]
    }
}
