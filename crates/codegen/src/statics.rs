//! Static data: the header, constants, static cells, and the layouts that the collector reads.
//!
//! It is linked at a fixed address, so every address in it is a number, and it needs no relocation.

use std::mem::{offset_of, size_of};

use cranelift_entity::{EntityRef, SecondaryMap};
use dashu_int::IBig;
use korma_runtime::abi::{self, Header, Kind, Layout, MAX_STATICS, Root, STATICS, TypeRef};
use korma_ssa::{Con, Const, ConstData, Func, Program, Tables, Type};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::layout::{Form, Layouts, Record};

pub struct Statics {
    pub bytes: Vec<u8>,
    /// The bits of each constant that the code uses.
    words: SecondaryMap<Const, u64>,
    /// By the type that a value is held as.
    types: FxHashMap<Type, TypeRef>,
    /// Types that have an address, but whose layouts are not yet written there.
    pending: Vec<Type>,
    /// Where arguments and results go that the registers do not hold.
    pub overflow_area: u32,
}

impl Statics {
    pub fn new(
        program: &Program,
        functions: &[Func],
        layouts: &mut Layouts,
    ) -> Result<Statics, Error> {
        let tables = &program.tables;
        let mut statics = Statics {
            bytes: vec![0; size_of::<Header>()],
            words: SecondaryMap::new(),
            types: FxHashMap::default(),
            pending: Vec::new(),
            overflow_area: 0,
        };
        let mut used = vec![false; tables.const_count()];
        let mut widest = 0;
        for function in functions.iter().map(|&func| &program.functions[func]) {
            widest = widest.max(function.params().len()).max(function.results.len());
            for block in function.blocks.values() {
                block.operands().filter_map(|v| v.constant()).for_each(|c| used[c.index()] = true);
                block
                    .definitions()
                    .for_each(|var| _ = statics.add_type(function.vars[var], tables, layouts));
            }
        }
        statics.overflow_area = statics.allocate(8 * widest);

        for index in (0..used.len()).rev() {
            if let (true, ConstData::Construct(_, parts)) =
                (used[index], &tables[Const::new(index)])
            {
                parts.iter().for_each(|part| used[part.index()] = true);
            }
        }
        let mut globals = Vec::new();
        for constant in (0..used.len()).filter(|&index| used[index]).map(Const::new) {
            statics.add_type(tables.const_type(constant), tables, layouts);
            statics.words[constant] = statics.add_constant(constant, tables, layouts, &mut globals);
            statics.check_size()?;
        }
        while let Some(ty) = statics.pending.pop() {
            statics.describe(ty, tables, layouts);
        }
        let globals = statics.add_roots(&globals);
        statics.set_header(offset_of!(Header, globals), &[globals]);
        Ok(statics)
    }

    pub fn word(&self, constant: Const) -> u64 {
        self.words[constant]
    }

    pub fn type_ref(&self, ty: Type, layouts: &Layouts) -> TypeRef {
        self.types[&layouts.resolve(ty)]
    }

    /// The address of the layout of constructor `number` of `ty`; arrays and cells have one.
    pub fn layout(&self, ty: Type, number: u32, layouts: &Layouts) -> u32 {
        (self.type_ref(ty, layouts).0 & !1) + number * size_of::<Layout>() as u32
    }

    pub fn end(&self) -> u32 {
        STATICS + self.bytes.len() as u32
    }

    pub fn check_size(&self) -> Result<(), Error> {
        if self.bytes.len() > MAX_STATICS as usize {
            let megabytes = MAX_STATICS >> 20;
            return Err(Error(format!(
                "the program's constants exceed the limit of {megabytes} MB"
            )));
        }
        Ok(())
    }

    /// Zeroed, and aligned to a word.
    fn allocate(&mut self, bytes: usize) -> u32 {
        let address = self.end();
        self.bytes.resize(self.bytes.len() + bytes.next_multiple_of(8), 0);
        address
    }

    fn write(&mut self, address: u32, bytes: &[u8]) {
        self.bytes[(address - STATICS) as usize..][..bytes.len()].copy_from_slice(bytes);
    }

    fn write_numbers(&mut self, address: u32, numbers: &[u32]) {
        for (&number, address) in numbers.iter().zip((address..).step_by(4)) {
            self.write(address, &number.to_le_bytes());
        }
    }

    pub fn set_header(&mut self, offset: usize, numbers: &[u32]) {
        self.write_numbers(STATICS + offset as u32, numbers);
    }

    pub fn add_bytes(&mut self, bytes: &[u8]) -> u32 {
        let address = self.allocate(bytes.len());
        self.write(address, bytes);
        address
    }

    pub fn add_numbers(&mut self, numbers: &[u32]) -> u32 {
        let address = self.allocate(4 * numbers.len());
        self.write_numbers(address, numbers);
        address
    }

    /// A count, then the items.
    pub fn add_list<const N: usize>(&mut self, items: &[[u32; N]]) -> u32 {
        self.add_numbers(&[&[items.len() as u32], items.as_flattened()].concat())
    }

    pub fn add_roots(&mut self, roots: &[Root]) -> u32 {
        self.add_list(&Vec::from_iter(roots.iter().map(|root| [root.offset as u32, root.ty.0])))
    }

    fn add_array(&mut self, length: usize, elements: &[u8]) -> u64 {
        let array = self.add_bytes(&(length as u64).to_le_bytes());
        self.add_bytes(elements);
        array.into()
    }

    fn add_constant(
        &mut self,
        constant: Const,
        tables: &Tables,
        layouts: &mut Layouts,
        globals: &mut Vec<Root>,
    ) -> u64 {
        match tables[constant] {
            ConstData::Scalar(_, bits) => bits,
            ConstData::Undefined(_) => 0,
            ConstData::Big(ref value) => self.add_big(value),
            ConstData::Bytes(shape, ref bytes) => {
                self.add_array(bytes.len() / layouts.shape(shape).stride as usize, bytes)
            }
            ConstData::Construct(con, ref parts) => self.add_construct(con, parts, tables, layouts),
            ConstData::Cell(shape, _) => {
                let record = layouts.shape(shape).clone();
                let cell = self.allocate(record.bytes() as usize);
                for (&ty, offset) in record.traced.iter().zip((cell as i32..).step_by(8)) {
                    globals.push(Root { offset, ty: self.add_type(ty, tables, layouts) });
                }
                cell.into()
            }
        }
    }

    fn add_big(&mut self, value: &IBig) -> u64 {
        if let Some(double) = i64::try_from(value).ok().and_then(|small| small.checked_mul(2)) {
            return double as u64 | 1;
        }
        let limbs = value.as_sign_words().1;
        let bytes: Vec<u8> = limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect();
        self.add_array(limbs.len(), &bytes)
            + if *value < IBig::ZERO { abi::BIG_NEGATIVE } else { 0 }
    }

    fn add_construct(
        &mut self,
        con: Con,
        parts: &[Const],
        tables: &Tables,
        layouts: &Layouts,
    ) -> u64 {
        let layout = layouts.con(con);
        let rest = match &layout.form {
            Form::Nullary => 0,
            Form::Packed(shifts) => {
                parts.iter().zip(shifts).map(|(&part, shift)| self.words[part] << shift).sum()
            }
            Form::Inline => self.words[parts[0]],
            Form::Boxed(record) => {
                let object = self.allocate(record.bytes() as usize);
                for (&part, offset) in parts.iter().zip(&record.offsets) {
                    let size = layouts.machine_type(tables.const_type(part)).bytes() as usize;
                    self.write(object + offset, &self.words[part].to_le_bytes()[..size]);
                }
                object.into()
            }
        };
        layout.tag + rest
    }

    /// Finds room for the layouts of `ty`. A type that is not traced has none.
    fn add_type(&mut self, ty: Type, tables: &Tables, layouts: &mut Layouts) -> TypeRef {
        let ty = layouts.resolve(ty);
        if !layouts.is_traced(ty) {
            return TypeRef(0);
        }
        if let Some(&known) = self.types.get(&ty) {
            return known;
        }
        let tags = match ty {
            Type::Data(data) => tables.datas[data].cons.len(),
            Type::Cell(shape) | Type::Array(shape) => {
                layouts.add_shape(shape);
                1
            }
            _ => 8,
        };
        let type_ref =
            TypeRef(self.allocate(tags * size_of::<Layout>()) + u32::from(layouts.is_wide(ty)));
        self.types.insert(ty, type_ref);
        self.pending.push(ty);
        type_ref
    }

    /// Writes the layouts of `ty`. Those that it skips stay zero, which is `Kind::Immediate`.
    fn describe(&mut self, ty: Type, tables: &Tables, layouts: &mut Layouts) {
        let objects: Vec<(u32, Option<(Kind, Record)>)> = match ty {
            Type::Big => {
                let limb = Record { stride: 8, ..Record::default() };
                [0, abi::BIG_NEGATIVE as u32]
                    .map(|tag| (tag, Some((Kind::Array, limb.clone()))))
                    .into()
            }
            Type::Data(data) => (tables.datas[data].cons.iter())
                .map(|&con| (layouts.con(con).number, object_of_con(con, tables, layouts)))
                .collect(),
            _ => vec![(0, object_of_type(ty, tables, layouts))],
        };
        for (number, object) in objects {
            let Some((kind, record)) = object else { continue };
            let fields = record.traced.iter().map(|&field| self.add_type(field, tables, layouts).0);
            let fields: Vec<u32> = fields.collect();
            let bytes = if kind == Kind::Array { record.stride } else { record.bytes() };
            let layout = [kind as u32, bytes, fields.len() as u32, self.add_numbers(&fields)];
            self.write_numbers(self.layout(ty, number, layouts), &layout);
        }
    }
}

/// What a value that `con` builds points to.
fn object_of_con(con: Con, tables: &Tables, layouts: &mut Layouts) -> Option<(Kind, Record)> {
    match &layouts.con(con).form {
        Form::Nullary | Form::Packed(_) => None,
        Form::Inline => object_of_type(tables.cons[con].fields[0], tables, layouts),
        Form::Boxed(record) => Some((Kind::Record, record.clone())),
    }
}

/// What a value points to, of a type that has no tags.
fn object_of_type(ty: Type, tables: &Tables, layouts: &mut Layouts) -> Option<(Kind, Record)> {
    match layouts.resolve(ty) {
        Type::Cell(shape) => Some((Kind::Record, layouts.add_shape(shape).clone())),
        Type::Array(shape) => Some((Kind::Array, layouts.add_shape(shape).clone())),
        Type::Data(data) => object_of_con(tables.datas[data].cons[0], tables, layouts),
        _ => None,
    }
}
