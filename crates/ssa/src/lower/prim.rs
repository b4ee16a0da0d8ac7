//! Primitives: the choice of an operation by type, and those on memory.

use korma_core as core;
use korma_core::{Prim, TyConKind};

use super::arithmetic::Fixed;
use super::emit::Dest;
use super::{Callee, Lowering};
use crate::{Args, Binary, Compare, Exit, Op, Type, Value};

impl Lowering<'_> {
    /// `prim` on `args`, which have `types`; its result has type `result`.
    pub(super) fn prim(
        &mut self,
        prim: Prim,
        args: &[Args],
        types: &[core::Type],
        result: core::Type,
    ) -> Args {
        let leaves = self.leaves(result);
        let index = |this: &mut Self, at: usize| this.natural(args[at][0], types[at], Type::I64);
        let value = match prim {
            Prim::Deref => {
                return self.read(result, |field| Op::CellGet { field, frozen: false }, &args[0]);
            }
            Prim::Assign => return self.write(|field| Op::CellSet { field }, &args[0], &args[1]),
            Prim::Index => {
                let frozen = self.core.tycon_kind(types[0]) != Some(&TyConKind::Array);
                let place = [args[0][0], index(self, 1)];
                return self.read(result, |field| Op::ArrayGet { field, frozen }, &place);
            }
            Prim::Update => {
                let place = [args[0][0], index(self, 1)];
                return self.write(|field| Op::ArraySet { field }, &place, &args[2]);
            }
            Prim::Copy => {
                let operands =
                    [args[0][0], index(self, 1), args[2][0], index(self, 3), index(self, 4)];
                self.effect(Op::ArrayCopy, &operands);
                return Args::new();
            }
            Prim::Store => {
                let place = [args[0][0], index(self, 1)];
                return self.write(|_| Op::Store, &place, &args[2]);
            }
            Prim::Rarely => return Args::new(),
            Prim::Foreign(foreign) => {
                return self.import(foreign, args, types, leaves.first().copied());
            }

            Prim::Ref => self.op(Op::CellNew, &args[0], leaves[0]),
            Prim::Allocate => {
                let length = index(self, 0);
                self.op(Op::ArrayNew, &[length], leaves[0])
            }
            Prim::Length if leaves[0] == Type::I32 => self.op(Op::ArrayLength, &args[0], Type::I32),
            Prim::Length => {
                let length = self.op(Op::ArrayLength, &args[0], Type::I64);
                match self.fixed(result) {
                    Some(kind) => self.resize(length, Fixed::INT64, kind),
                    None => self.op(Op::BigFromSmall, &[length], Type::Big),
                }
            }
            Prim::Load => {
                let place = [args[0][0], index(self, 1)];
                self.op(Op::Load, &place, leaves[0])
            }
            Prim::Freeze | Prim::Reinterpret => self.bitcast(args[0][0], leaves[0]),
            Prim::Convert => self.convert(args[0][0], types[0], result),
            Prim::Equal | Prim::NotEqual => {
                let equal = |this: &mut Self, dest| this.equal(types[0], &args[0], &args[1], dest);
                let same = self.joined(&leaves, equal)[0];
                if prim == Prim::Equal { same } else { self.not(same) }
            }
            Prim::Identical => self.identical(&args[0], &args[1]),
            Prim::HoldsPointer => {
                let holds = args[0].iter().any(|&leaf| !self.type_of(leaf).is_scalar());
                self.tables.bool(holds)
            }
            Prim::ExnName => {
                let callee = self.callee(Callee::ExnName);
                self.call(callee, args[0].clone())[0]
            }
            Prim::ShiftLeft | Prim::ShiftRight | Prim::ShiftRightSigned => {
                let amount = self.natural(args[1][0], types[1], leaves[0]);
                self.on_fixed(prim, types[0], &[args[0][0], amount])
            }
            _ => {
                let operands: Args = args.iter().map(|arg| arg[0]).collect();
                match self.type_of(operands[0]) {
                    Type::Big => self.on_bigs(prim, &operands),
                    Type::F32 | Type::F64 => self.on_reals(prim, &operands),
                    Type::Array(_) => self.on_strings(prim, types[0], operands),
                    _ => self.on_fixed(prim, types[0], &operands),
                }
            }
        };
        Args::from_elem(value, 1)
    }

    /// Reads each leaf of a value of type `ty` from `place`.
    pub(super) fn read(
        &mut self,
        ty: core::Type,
        get: impl Fn(u32) -> Op,
        place: &[Value],
    ) -> Args {
        self.leaves(ty).iter().zip(0..).map(|(&ty, field)| self.op(get(field), place, ty)).collect()
    }

    /// Writes each of `leaves` to `place`, and gives `()`.
    fn write(&mut self, set: impl Fn(u32) -> Op, place: &[Value], leaves: &[Value]) -> Args {
        for (&leaf, field) in leaves.iter().zip(0..) {
            self.effect(set(field), &[place, &[leaf]].concat());
        }
        Args::new()
    }

    fn bitcast(&mut self, value: Value, ty: Type) -> Value {
        if self.type_of(value) == ty { value } else { self.op(Op::Bitcast, &[value], ty) }
    }

    fn identical(&mut self, a: &[Value], b: &[Value]) -> Value {
        let truth = self.tables.bool(true);
        a.iter().zip(b).fold(truth, |so_far, (&a, &b)| {
            let bits = match self.type_of(a) {
                Type::F32 => Type::I32,
                Type::F64 => Type::I64,
                other => other,
            };
            let (a, b) = (self.bitcast(a, bits), self.bitcast(b, bits));
            let same = self.compare(Compare::Equal, a, b);
            self.binary(Binary::And, so_far, same)
        })
    }

    fn on_strings(&mut self, prim: Prim, ty: core::Type, operands: Args) -> Value {
        let callee = self.callee(Callee::CompareStrings(ty));
        let order = self.call(callee, operands)[0];
        let zero = self.int_like(order, 0);
        match prim {
            Prim::Less => self.compare(Compare::SignedLess, order, zero),
            Prim::LessEqual => self.compare(Compare::SignedLessEqual, order, zero),
            Prim::Greater => self.compare(Compare::SignedLess, zero, order),
            Prim::GreaterEqual => self.compare(Compare::SignedLessEqual, zero, order),
            _ => panic!("`{}` does not apply to strings", prim.name()),
        }
    }

    pub(super) fn define_exn_name(&mut self, packet: Value) {
        let core::Builtins { exn, string, .. } = self.core.builtins;
        let (start, data) = (self.block, self.data(exn));
        let mut cases = Vec::new();
        for con in self.tables.datas[data].cons.clone() {
            let block = self.new_block(&[]);
            cases.push((con, block));
            self.resume(block);
            let name = self.tables.cons[con].name.as_str().as_bytes();
            let name = self.literal(&core::Const::String(name.into()), string);
            self.finish_with(Dest::Return, name);
        }
        self.resume(start);
        self.exit(Exit::Case { subject: packet, cases, default: None });
    }
}
