//! How each type is held in a register and in memory.
//!
//! A value of a datatype is one word: the constructor's tag (see `korma_runtime::abi`), plus an
//! address, a few bits of fields, or nothing. Objects have no headers.

use std::cmp::Reverse;

use cranelift_codegen::ir::{self, types};
use cranelift_entity::SecondaryMap;
use korma_runtime::abi::WIDE_TAG_SHIFT;
use korma_ssa::{Con, Data, Func, Op, Program, Shape, Tables, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;

const HIGH_TAGS: usize = 1 << (64 - WIDE_TAG_SHIFT);
const MAX_CONSTRUCTORS: usize = 8 * HIGH_TAGS;

/// Where a datatype keeps the number of its constructor.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Tagging {
    /// No constructor has fields, and the value is the number.
    #[default]
    Enumeration,
    /// In the low three bits.
    Narrow,
    /// In the high sixteen bits.
    Wide,
    /// In the high sixteen bits, and the rest of it in the low three.
    Giant,
}

/// What a value holds besides its tag.
#[derive(Clone, Default)]
pub enum Form {
    #[default]
    Nullary,
    /// Its fields, each shifted left by so many bits.
    Packed(Vec<u32>),
    /// Its one field: an address with no tag of its own, or anything if there is no other constructor.
    Inline,
    /// The address of its fields.
    Boxed(Record),
}

#[derive(Clone, Default)]
pub struct ConLayout {
    pub number: u32,
    /// The bits that all of its values have.
    pub tag: u64,
    pub form: Form,
}

/// The fields of an object, or of an element of an array.
#[derive(Clone, Default)]
pub struct Record {
    pub offsets: Vec<u32>,
    /// The types of the fields that the collector follows, which come first.
    pub traced: Vec<Type>,
    /// The size of an element.
    pub stride: u32,
}

impl Record {
    /// The size of an object, which has an address of its own even without fields.
    pub fn bytes(&self) -> u32 {
        self.stride.next_multiple_of(8).max(8)
    }
}

#[derive(Clone, Copy, Default)]
struct DataLayout {
    /// A datatype with one constructor of one field is held as this other type.
    same_as: Option<Type>,
    tagging: Tagging,
    traced: bool,
}

pub struct Layouts<'a> {
    tables: &'a Tables,
    datas: SecondaryMap<Data, DataLayout>,
    cons: SecondaryMap<Con, ConLayout>,
    shapes: FxHashMap<Shape, Record>,
    /// Constructors whose fields are set after they are built, and so must be in memory.
    reserved: FxHashSet<Con>,
}

impl<'a> Layouts<'a> {
    pub fn new(program: &'a Program, functions: &[Func]) -> Result<Layouts<'a>, Error> {
        let tables = &program.tables;
        let blocks = functions.iter().flat_map(|&func| program.functions[func].blocks.values());
        let reserved = blocks.flat_map(|block| &block.insts).filter_map(|inst| match inst.op {
            Op::Reserve(con) | Op::Fill(con, _) => Some(con),
            _ => None,
        });
        let mut layouts = Layouts {
            tables,
            datas: SecondaryMap::new(),
            cons: SecondaryMap::new(),
            shapes: FxHashMap::default(),
            reserved: reserved.collect(),
        };
        // Each step asks of other types only what the steps before it have settled.
        for data in tables.datas.keys() {
            layouts.choose_tagging(data)?;
        }
        for (data, declared) in &tables.datas {
            layouts.datas[data].traced = declared.cons.iter().any(|&con| layouts.has_address(con));
        }
        tables.datas.keys().for_each(|data| layouts.choose_forms(data));
        Ok(layouts)
    }

    fn choose_tagging(&mut self, data: Data) -> Result<(), Error> {
        let cons = &self.tables.datas[data].cons;
        if let [con] = cons[..]
            && let [field] = self.tables.cons[con].fields[..]
            && !self.reserved.contains(&con)
            && self.resolve(field) != Type::Data(data)
        {
            self.datas[data].same_as = Some(self.resolve(field));
        }
        self.datas[data].tagging = match cons.len() {
            _ if cons.iter().all(|&con| self.tables.cons[con].fields.is_empty()) => {
                Tagging::Enumeration
            }
            ..=8 => Tagging::Narrow,
            9..=HIGH_TAGS => Tagging::Wide,
            count if count <= MAX_CONSTRUCTORS => Tagging::Giant,
            count => {
                return Err(Error(format!(
                    "a type has {count} constructors, exceptions or functions; the limit is \
                     {MAX_CONSTRUCTORS}"
                )));
            }
        };
        Ok(())
    }

    fn choose_forms(&mut self, data: Data) {
        let DataLayout { same_as, tagging, .. } = self.datas[data];
        // One without fields goes first, so that it is zero.
        let mut cons = self.tables.datas[data].cons.clone();
        cons.sort_by_key(|&con| !self.tables.cons[con].fields.is_empty());
        for (con, number) in cons.into_iter().zip(0u32..) {
            let mut tag = match tagging {
                Tagging::Enumeration | Tagging::Narrow => number.into(),
                Tagging::Wide | Tagging::Giant => u64::from(number).rotate_left(WIDE_TAG_SHIFT),
            };
            let form = match &self.tables.cons[con].fields[..] {
                [] => Form::Nullary,
                _ if same_as.is_some() => Form::Inline,
                fields if !self.has_address(con) => {
                    // The word must never look like an address in the nursery.
                    let (mut end, mark) =
                        if tagging == Tagging::Narrow { (32, 0) } else { (8, 1 << 47) };
                    tag |= mark;
                    let widths = fields.iter().map(|&field| self.machine_type(field).bits());
                    Form::Packed(widths.map(|bits| (end, end += bits).0).collect())
                }
                &[field] if self.is_bare_address(field, data) && !self.reserved.contains(&con) => {
                    Form::Inline
                }
                fields => Form::Boxed(self.record(fields)),
            };
            self.cons[con] = ConLayout { number, tag, form };
        }
    }

    /// Whether the fields of `con` are more than fits beside a tag.
    fn has_address(&self, con: Con) -> bool {
        let bits = |&field| {
            Some(self.machine_type(field)).filter(|ty| ty.is_int()).map_or(64, |ty| ty.bits())
        };
        self.reserved.contains(&con)
            || self.tables.cons[con].fields.iter().map(bits).sum::<u32>() > 32
    }

    /// Whether every value of `ty`, a field in `owner`, is the untagged address of an object.
    fn is_bare_address(&self, ty: Type, owner: Data) -> bool {
        match self.resolve(ty) {
            Type::Cell(_) | Type::Array(_) => true,
            Type::Data(data) => {
                let sole = |data: Data| self.tables.datas[data].cons.len() == 1;
                sole(data) && !sole(owner) && self.datas[data].traced
            }
            _ => false,
        }
    }

    /// Traced fields first, then the others from the largest down, so that each is aligned.
    fn record(&self, fields: &[Type]) -> Record {
        let size = |field: usize| self.machine_type(fields[field]).bytes();
        let mut order: Vec<usize> = (0..fields.len()).collect();
        order.sort_by_key(|&field| (!self.is_traced(fields[field]), Reverse(size(field))));
        let mut record = Record { offsets: vec![0; fields.len()], ..Record::default() };
        for &field in &order {
            record.offsets[field] = record.stride;
            record.stride += size(field);
            record.traced.extend(Some(fields[field]).filter(|&ty| self.is_traced(ty)));
        }
        record.stride =
            record.stride.next_multiple_of(order.first().map_or(1, |&first| size(first)));
        record
    }

    /// The type that `ty` is held as.
    pub fn resolve(&self, mut ty: Type) -> Type {
        while let Type::Data(data) = ty
            && let Some(inner) = self.datas[data].same_as
        {
            ty = inner;
        }
        ty
    }

    pub fn machine_type(&self, ty: Type) -> ir::Type {
        match self.resolve(ty) {
            Type::Bool | Type::I8 => types::I8,
            Type::I16 => types::I16,
            Type::I32 => types::I32,
            Type::F32 => types::F32,
            Type::F64 => types::F64,
            Type::Data(data) if self.tagging(data) == Tagging::Enumeration => {
                if self.tables.datas[data].cons.len() <= 256 { types::I8 } else { types::I32 }
            }
            Type::I64 | Type::Big | Type::Data(_) | Type::Cell(_) | Type::Array(_) => types::I64,
        }
    }

    /// Whether a value of this type may point to an object.
    pub fn is_traced(&self, ty: Type) -> bool {
        match self.resolve(ty) {
            Type::Big | Type::Cell(_) | Type::Array(_) => true,
            Type::Data(data) => self.datas[data].traced,
            _ => false,
        }
    }

    pub fn tagging(&self, data: Data) -> Tagging {
        self.datas[data].tagging
    }

    pub fn is_wide(&self, ty: Type) -> bool {
        matches!(self.resolve(ty), Type::Data(data) if matches!(self.tagging(data), Tagging::Wide | Tagging::Giant))
    }

    pub fn con(&self, con: Con) -> &ConLayout {
        &self.cons[con]
    }

    /// Lays out a shape, if that has not been done.
    pub fn add_shape(&mut self, shape: Shape) -> &Record {
        if !self.shapes.contains_key(&shape) {
            self.shapes.insert(shape, self.record(&self.tables[shape]));
        }
        self.shape(shape)
    }

    pub fn shape(&self, shape: Shape) -> &Record {
        &self.shapes[&shape]
    }
}
