//! Calls of the C functions that a program imports.
//!
//! A `bool` takes a byte here and 32 bits in C. So a reference or a sequence of them passes as a
//! wider copy, which is read back after the call.

use korma_core as core;
use korma_core::TyConKind;

use super::Lowering;
use super::arithmetic::Fixed;
use crate::{Args, Compare, ForeignData, Op, Type, Value};

impl Lowering<'_> {
    /// Calls `foreign` on `args`, which have `types`.
    pub(super) fn import(
        &mut self,
        foreign: core::Foreign,
        args: &[Args],
        types: &[core::Type],
        result: Option<Type>,
    ) -> Args {
        let (mut passed, mut copies) = (Args::new(), Vec::new());
        for (arg, &ty) in args.iter().zip(types) {
            for &value in arg {
                let Some(copy) = self.wide_copy(value) else {
                    passed.push(self.promoted(value, ty));
                    continue;
                };
                passed.push(copy);
                if self.core.tycon_kind(ty) != Some(&TyConKind::Vector) {
                    copies.push((copy, value));
                }
            }
        }

        let core::ForeignData { symbol, pure, allocates } = self.core.foreigns[foreign];
        let params = passed.iter().map(|&arg| self.type_of(arg)).collect();
        let data = ForeignData { symbol, params, result, pure, allocates };
        let op = Op::Foreign(self.tables.foreign(data));
        if result.is_none() {
            self.effect(op, &passed);
        }
        let results = result.into_iter().map(|ty| self.op(op, &passed, ty)).collect();

        copies.into_iter().for_each(|(copy, original)| self.read_back(copy, original));
        results
    }

    /// A callee may count on a narrow integer's being extended to 32 bits as its sign requires.
    fn promoted(&mut self, value: Value, ty: core::Type) -> Value {
        match self.fixed(ty) {
            Some(kind @ Fixed { ty: Type::I8 | Type::I16, signed: true, .. }) => {
                self.resize(value, kind, Fixed { ty: Type::I32, bits: 32, signed: true })
            }
            _ => value,
        }
    }

    /// If `value` is a cell or an array of `Bool`s, a copy of it with 32 bits for each.
    fn wide_copy(&mut self, value: Value) -> Option<Value> {
        let ty = self.type_of(value);
        let (Type::Cell(shape) | Type::Array(shape)) = ty else { return None };
        if self.tables[shape] != [Type::Bool] {
            return None;
        }
        let wide = self.tables.shape(&[Type::I32]);
        let read = |this: &mut Self, get: Op, place: &[Value]| {
            let truth = this.op(get, place, Type::Bool);
            this.op(Op::ZeroExtend, &[truth], Type::I32)
        };
        if let Type::Cell(_) = ty {
            let number = read(self, Op::CellGet { field: 0, frozen: false }, &[value]);
            return Some(self.op(Op::CellNew, &[number], Type::Cell(wide)));
        }
        let length = self.op(Op::ArrayLength, &[value], Type::I64);
        let copy = self.op(Op::ArrayNew, &[length], Type::Array(wide));
        self.for_each_index(length, |this, index| {
            let number = read(this, Op::ArrayGet { field: 0, frozen: false }, &[value, index]);
            this.effect(Op::ArraySet { field: 0 }, &[copy, index, number]);
        });
        Some(copy)
    }

    /// The converse of `wide_copy`.
    fn read_back(&mut self, copy: Value, original: Value) {
        let read = |this: &mut Self, get: Op, place: &[Value]| {
            let (number, zero) = (this.op(get, place, Type::I32), this.tables.int(Type::I32, 0));
            this.compare(Compare::NotEqual, number, zero)
        };
        if let Type::Cell(_) = self.type_of(copy) {
            let truth = read(self, Op::CellGet { field: 0, frozen: false }, &[copy]);
            return self.effect(Op::CellSet { field: 0 }, &[original, truth]);
        }
        let length = self.op(Op::ArrayLength, &[copy], Type::I64);
        self.for_each_index(length, |this, index| {
            let truth = read(this, Op::ArrayGet { field: 0, frozen: false }, &[copy, index]);
            this.effect(Op::ArraySet { field: 0 }, &[original, index, truth]);
        });
    }
}
