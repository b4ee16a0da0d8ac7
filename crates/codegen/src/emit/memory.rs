//! Reading and writing objects, with the write barrier.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, InstructionData, Opcode, types};
use korma_runtime::abi::{ELEMENTS, NURSERY_ZONE, ZONE_MASK};
use korma_ssa::{Con, Type, Value};

use super::Emitter;
use crate::layout::{Form, Record};

/// A record, or an element of an array.
#[derive(Clone, Copy)]
struct Place {
    owner: Value,
    /// The number of the owner's constructor.
    number: u32,
    base: ir::Value,
    offset: i32,
}

impl<'a> Emitter<'a> {
    /// The layout of a cell, or of an array's element.
    pub(super) fn contents(&self, ty: Type) -> &'a Record {
        match ty {
            Type::Cell(shape) | Type::Array(shape) => self.layouts.shape(shape),
            _ => panic!("only cells and arrays have contents"),
        }
    }

    pub(super) fn scaled(&mut self, index: ir::Value, stride: u32) -> ir::Value {
        match stride {
            1 => index,
            _ if stride.is_power_of_two() => {
                self.ins().ishl_imm_u(index, i64::from(stride.ilog2()))
            }
            _ => self.ins().imul_imm_u(index, i64::from(stride)),
        }
    }

    /// `operands` are a cell, or an array and an index.
    fn place(&mut self, operands: &[Value]) -> Place {
        let (owner, base) = (operands[0], self.value(operands[0]));
        let Some(&index) = operands.get(1) else {
            return Place { owner, number: 0, base, offset: 0 };
        };
        let (index, stride) = (self.value(index), self.contents(self.type_of(owner)).stride);
        let (index, near) = self.split_addend(index);
        let scaled = self.scaled(index, stride);
        let offset = ELEMENTS as i32 + i32::from(near) * stride as i32;
        Place { owner, number: 0, base: self.ins().iadd(base, scaled), offset }
    }

    /// An index as another plus a small constant, which can go in the addressing mode.
    fn split_addend(&self, mut index: ir::Value) -> (ir::Value, i8) {
        let dfg = &self.cursor.func.dfg;
        let definition = |value| dfg.value_def(value).inst().map(|inst| dfg.insts[inst]);
        let mut addend = 0i8;
        while let Some(InstructionData::Binary { opcode: Opcode::Iadd, args }) = definition(index)
            && let Some(InstructionData::UnaryImm { imm, .. }) = definition(args[1])
            && let Some(sum) = i8::try_from(imm.bits()).ok().and_then(|n| addend.checked_add(n))
        {
            (index, addend) = (args[0], sum);
        }
        (index, addend)
    }

    /// The object of a value that `con` built. A narrow tag comes off in the addressing mode.
    fn object(&mut self, con: Con, owner: Value) -> Place {
        let (layout, word) = (self.layouts.con(con), self.value(owner));
        let (base, offset) = match i32::try_from(layout.tag) {
            Ok(tag) => (word, -tag),
            Err(_) => (self.plus(word, (layout.tag as i64).wrapping_neg()), 0),
        };
        Place { owner, number: layout.number, base, offset }
    }

    pub(super) fn field(&mut self, con: Con, field: usize, owner: Value) -> ir::Value {
        let layout = self.layouts.con(con);
        let ty = self.layouts.machine_type(self.tables.cons[con].fields[field]);
        match &layout.form {
            Form::Nullary => panic!("the constructor has no fields"),
            Form::Packed(shifts) => {
                let word = self.value(owner);
                let shifted = self.ins().ushr_imm_u(word, i64::from(shifts[field]));
                self.ins().ireduce(ty, shifted)
            }
            Form::Inline => {
                let word = self.value(owner);
                self.plus(word, (layout.tag as i64).wrapping_neg())
            }
            Form::Boxed(record) => {
                let place = self.object(con, owner);
                self.load(ty, place.base, place.offset + record.offsets[field] as i32)
            }
        }
    }

    pub(super) fn get(&mut self, operands: &[Value], field: usize, ty: Type) -> ir::Value {
        let place = self.place(operands);
        let offset = self.contents(self.type_of(place.owner)).offsets[field];
        self.load(self.layouts.machine_type(ty), place.base, place.offset + offset as i32)
    }

    pub(super) fn set(&mut self, operands: &[Value], field: usize) {
        let (&value, operands) = operands.split_last().expect("a value is stored");
        let place = self.place(operands);
        self.write(place, self.contents(self.type_of(place.owner)).offsets[field], value, false);
    }

    pub(super) fn fill(&mut self, con: Con, field: usize, owner: Value, value: Value) {
        let Form::Boxed(record) = &self.layouts.con(con).form else {
            panic!("a reserved object is boxed")
        };
        let place = self.object(con, owner);
        self.write(place, record.offsets[field], value, true);
    }

    /// Stores `value` in a field, and has the place remembered if it is old and the value young. If
    /// the field's last value is young too, that has been done. `first`: it has had no value.
    fn write(&mut self, place: Place, field: u32, value: Value, first: bool) {
        let (ty, word, offset) =
            (self.type_of(value), self.value(value), place.offset + field as i32);
        if value.var().is_some() && self.layouts.is_traced(ty) && !self.is_known_young(place.owner)
        {
            let (done, remember) = (self.continuation(), self.new_block(true));
            if !first && !self.is_known_young(value) {
                let young = self.is_young(word, ty);
                let old = self.negate(young);
                self.leave_if(old, done);
            }
            let owner = self.value(place.owner);
            let mut needless =
                place.owner.var().map(|_| self.is_young(owner, self.type_of(place.owner)));
            if !first {
                needless.into_iter().for_each(|young| self.leave_if(young, done));
                let last = self.load(types::I64, place.base, offset);
                needless = Some(self.is_young(last, ty));
            }
            let needed = self.negate(needless.expect("a reserved object is no constant"));
            self.ins().brif(needed, remember, &[], done, &[]);

            self.resume(remember);
            self.begin_call(Vec::new());
            let layout =
                self.shared.statics.layout(self.type_of(place.owner), place.number, self.layouts);
            let args = [self.plus(place.base, place.offset.into()), self.word(layout)];
            self.call_preserving("korma_remember", &args);
            self.jump(done, &[]);
            self.resume(done);
            self.begin_plain();
        }
        self.store(word, place.base, offset);
    }

    /// Whether `word`, of type `ty`, points into the nursery. No other value passes for one that does.
    fn is_young(&mut self, word: ir::Value, ty: Type) -> ir::Value {
        let within = ZONE_MASK.trailing_zeros();
        let mask = match self.layouts.resolve(ty) {
            Type::Big => !0 << within | 1,
            _ if self.layouts.is_wide(ty) => ZONE_MASK,
            _ => {
                let zone = self.ins().ushr_imm_u(word, i64::from(within));
                return self.ins().icmp_imm_u(IntCC::Equal, zone, (NURSERY_ZONE >> within) as i64);
            }
        };
        let zone = self.ins().band_imm_s(word, mask as i64);
        self.ins().icmp_imm_u(IntCC::Equal, zone, NURSERY_ZONE as i64)
    }

    pub(super) fn copy_elements(&mut self, operands: &[Value]) {
        let ty = self.type_of(operands[0]);
        let element = self.contents(ty);
        let [to, from] = [&operands[..2], &operands[2..4]].map(|operands| {
            let place = self.place(operands);
            self.plus(place.base, place.offset.into())
        });
        let count = self.value(operands[4]);
        let bytes = self.scaled(count, element.stride);
        if element.traced.is_empty() {
            self.call_c("memmove", &[to, from, bytes]);
        } else {
            let layout = self.word(self.shared.statics.layout(ty, 0, self.layouts));
            self.call_c("korma_copy_traced", &[to, from, bytes, layout]);
        }
    }

    /// `operands` start with an array or an address, and an offset in bytes.
    fn raw_address(&mut self, operands: &[Value]) -> (ir::Value, i32) {
        let (base, offset) = (self.value(operands[0]), self.value(operands[1]));
        let start = if self.type_of(operands[0]) == Type::I64 { 0 } else { ELEMENTS as i32 };
        (self.ins().iadd(base, offset), start)
    }

    pub(super) fn load_raw(&mut self, operands: &[Value], ty: Type) -> ir::Value {
        let (base, offset) = self.raw_address(operands);
        self.load(self.layouts.machine_type(ty), base, offset)
    }

    pub(super) fn store_raw(&mut self, operands: &[Value]) {
        let ((base, offset), value) = (self.raw_address(operands), self.value(operands[2]));
        self.store(value, base, offset);
    }
}
