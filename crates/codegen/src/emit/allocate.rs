//! Making objects, by bumping the allocation pointer.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use korma_runtime::abi::{ELEMENTS, Header, MAX_INLINE_ARRAY, NURSERY_END, STATICS};
use korma_ssa::{Con, Type, Value};

use super::{Emitter, Values};
use crate::layout::{Form, Record};

/// A heap check asks for at least this much, which then serves the allocations after it.
const LEAST_CHECK: u32 = 512;
/// The most bytes that a loop in line clears; `memset` is quicker for more.
const MAX_INLINE_CLEARED: u64 = 512;

impl Emitter<'_> {
    pub(super) fn construct(&mut self, con: Con, fields: &[Value]) -> ir::Value {
        let layout = self.layouts.con(con);
        match &layout.form {
            Form::Nullary => {
                let ty = self.layouts.machine_type(Type::Data(self.tables.cons[con].data));
                self.constant(ty, layout.tag)
            }
            Form::Packed(shifts) => {
                let tag = self.word(layout.tag);
                fields.iter().zip(shifts).fold(tag, |word, (&field, &shift)| {
                    let field = self.value(field);
                    let field = self.resize(field, types::I64);
                    let field = self.ins().ishl_imm_u(field, i64::from(shift));
                    self.ins().bor(word, field)
                })
            }
            Form::Inline => {
                let field = self.value(fields[0]);
                self.plus(field, layout.tag as i64)
            }
            Form::Boxed(record) => self.new_record(record, layout.tag, fields),
        }
    }

    pub(super) fn new_cell(&mut self, ty: Type, fields: &[Value]) -> ir::Value {
        self.new_record(self.contents(ty), 0, fields)
    }

    fn new_record(&mut self, record: &Record, tag: u64, fields: &[Value]) -> ir::Value {
        let bytes = record.bytes();
        if self.state.room < bytes {
            self.check_heap(bytes.max(LEAST_CHECK));
        }
        self.state.room -= bytes;
        let (base, start) =
            self.allocation.unwrap_or_else(|| (self.ins().get_pinned_reg(types::I64), 0));
        self.allocation = Some((base, start + bytes));
        for (&field, offset) in fields.iter().zip(&record.offsets) {
            let field = self.value(field);
            self.store(field, base, (start + offset) as i32);
        }
        self.plus(base, (tag + u64::from(start)) as i64)
    }

    /// Brings the allocation pointer's register up to date.
    pub(super) fn commit_allocation(&mut self) {
        if let Some((base, bytes)) = self.allocation.take() {
            let end = self.plus(base, bytes.into());
            self.ins().set_pinned_reg(end);
        }
    }

    fn check_heap(&mut self, bytes: u32) {
        self.commit_allocation();
        self.before_cold_collection();
        let (pointer, full) = (self.ins().get_pinned_reg(types::I64), self.new_block(true));
        let limit = NURSERY_END - u64::from(bytes);
        let beyond = self.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, pointer, limit as i64);
        self.leave_if(beyond, full);
        self.rejoin_after(&[], full, |this| {
            this.call_preserving("korma_collect", &[]);
            Values::new()
        });
        self.state.room = bytes;
        self.emitted.largest_check = self.emitted.largest_check.max(bytes);
    }

    pub(super) fn new_array(&mut self, ty: Type, length: Value) -> ir::Value {
        let element = self.contents(ty);
        let (stride, traced) = (u64::from(element.stride), !element.traced.is_empty());
        let longest = if traced { MAX_INLINE_CLEARED } else { MAX_INLINE_ARRAY } / stride.max(1);
        self.commit_allocation();
        self.before_cold_collection();
        let (length, slow) = (self.value(length), self.new_block(true));
        let long = self.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, length, longest as i64);
        self.leave_if(long, slow);

        let array = self.ins().get_pinned_reg(types::I64);
        let bytes = self.scaled(length, element.stride);
        let end = self.ins().iadd(array, bytes);
        let end = self.plus(end, ELEMENTS as i64 + 7);
        let end = self.ins().band_imm_s(end, -8);
        let beyond = self.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, end, NURSERY_END as i64);
        self.leave_if(beyond, slow);
        self.ins().set_pinned_reg(end);
        if traced {
            self.clear(array, end);
        }
        self.store(length, array, 0);

        let layout = self.shared.statics.layout(ty, 0, self.layouts);
        let array = self.rejoin_after(&[array], slow, |this| {
            let layout = this.word(layout);
            this.call_preserving("korma_new_array", &[length, layout]);
            let header = this.word(STATICS);
            Values::from_slice(&[this.load(
                types::I64,
                header,
                offset_of!(Header, new_array) as i32,
            )])
        });
        self.state.room = 0;
        array[0]
    }

    /// Zeroes from `start` to `end` in the nursery, and perhaps a few free words more.
    fn clear(&mut self, start: ir::Value, end: ir::Value) {
        let (again, done) = (self.continuation(), self.continuation());
        let pointer = self.add_param(again, types::I64);
        self.jump(again, &[start]);
        self.resume(again);
        let zero = self.word(0u64);
        [0, 8, 16, 24].into_iter().for_each(|offset| self.store(zero, pointer, offset));
        let next = self.plus(pointer, 32);
        let more = self.ins().icmp(IntCC::UnsignedLessThan, next, end);
        self.ins().brif(more, again, &[next.into()], done, &[]);
        self.resume(done);
    }
}
