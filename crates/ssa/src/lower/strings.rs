//! The equality and order of strings.
//!
//! Most strings are short or differ early, so their first word is compared in line, and only the rest
//! by the C library. An array fills whole words, so one that is not empty has a first word to read.

use super::Lowering;
use super::emit::Dest;
use crate::{Binary, Compare, Op, Type, Value};

const WORD_BYTES: i64 = 8;

impl Lowering<'_> {
    /// Returns whether two arrays of `length` bytes are equal.
    pub(super) fn equal_bytes(&mut self, a: Value, b: Value, length: Value) {
        let [zero, one, word] = [0, 1, WORD_BYTES].map(|number| self.int_like(length, number));
        let last = self.binary(Binary::Sub, length, one);
        let is_one_word = self.compare(Compare::UnsignedLess, last, word);
        self.require(is_one_word, |this| {
            let order = this.order_by_library(a, b, length);
            let same = this.compare(Compare::Equal, order, zero);
            this.finish_with(Dest::Return, same);
        });
        let different = self.different_bits(a, b);
        let different = self.keep_bytes(different, length);
        let same = self.compare(Compare::Equal, different, zero);
        self.finish_with(Dest::Return, same);
    }

    /// Returns a number that is negative, zero or positive as `a` is less, equal or greater.
    pub(super) fn define_compare_strings(&mut self, a: Value, b: Value) {
        let lengths = [a, b].map(|string| self.op(Op::ArrayLength, &[string], Type::I64));
        let common = self.least(lengths[0], lengths[1]);
        let Type::Array(shape) = self.type_of(a) else { panic!("a string is not a sequence") };
        match self.tables[shape][0] {
            Type::I8 => self.return_if_bytes_differ(a, b, common),
            wide => self.for_each_index(common, |this, index| {
                let order = this.order_at(a, b, index, wide);
                this.return_unless_zero(order);
            }),
        }
        let order = self.binary(Binary::Sub, lengths[0], lengths[1]);
        self.finish_with(Dest::Return, order);
    }

    fn return_if_bytes_differ(&mut self, a: Value, b: Value, count: Value) {
        let [zero, one, word] = [0, 1, WORD_BYTES].map(|number| self.int_like(count, number));
        self.joined(&[], |this, alike| {
            let any = this.compare(Compare::SignedLess, zero, count);
            this.require(any, |this| this.finish(alike, Default::default()));
            let (different, leading) = (this.different_bits(a, b), this.least(count, word));
            let relevant = this.keep_bytes(different, leading);
            let same = this.compare(Compare::Equal, relevant, zero);
            this.require(same, |this| {
                // The ones up to the lowest bit that differs, less that bit.
                let less = this.binary(Binary::Sub, different, one);
                let through = this.binary(Binary::Xor, different, less);
                let below = this.binary(Binary::UnsignedShiftRight, through, one);
                let bits = this.op(Op::CountOnes, &[below], Type::I64);
                let index = this.binary(Binary::UnsignedDiv, bits, word);
                let order = this.order_at(a, b, index, Type::I8);
                this.finish_with(Dest::Return, order);
            });
            let more = this.compare(Compare::SignedLess, word, count);
            this.require(more, |this| this.finish(alike, Default::default()));
            let order = this.order_by_library(a, b, count);
            this.return_unless_zero(order);
            this.finish(alike, Default::default());
        });
    }

    /// Of the first words of two arrays of bytes.
    fn different_bits(&mut self, a: Value, b: Value) -> Value {
        let start = self.tables.int(Type::I64, 0);
        let [a, b] = [a, b].map(|bytes| self.op(Op::Load, &[bytes, start], Type::I64));
        self.binary(Binary::Xor, a, b)
    }

    /// Shifts all but the first `count` bytes, from one to eight, out of `word`.
    fn keep_bytes(&mut self, word: Value, count: Value) -> Value {
        let minus_byte = self.int_like(count, -8);
        let amount = self.binary(Binary::Mul, count, minus_byte);
        self.binary(Binary::ShiftLeft, word, amount)
    }

    fn least(&mut self, a: Value, b: Value) -> Value {
        let less = self.compare(Compare::SignedLess, a, b);
        self.op(Op::Choose, &[less, a, b], Type::I64)
    }

    fn order_at(&mut self, a: Value, b: Value, index: Value, character: Type) -> Value {
        let [a, b] = [a, b].map(|string| {
            let get = Op::ArrayGet { field: 0, frozen: true };
            let code = self.op(get, &[string, index], character);
            self.op(Op::ZeroExtend, &[code], Type::I64)
        });
        self.binary(Binary::Sub, a, b)
    }

    fn order_by_library(&mut self, a: Value, b: Value, count: Value) -> Value {
        let order = self.foreign("memcmp", &[a, b, count], Type::I32);
        self.op(Op::SignExtend, &[order], Type::I64)
    }

    fn return_unless_zero(&mut self, order: Value) {
        let zero = self.int_like(order, 0);
        let same = self.compare(Compare::Equal, order, zero);
        self.require(same, |this| this.finish_with(Dest::Return, order));
    }
}
