//! Equality by type.
//!
//! Flat values are compared in line. Each boxed record, datatype and vector gets a function, which
//! compares its last part by a tail call, so that a list takes a loop.

use korma_core as core;
use korma_core::{Prim, TyConKind, TypeKind};

use super::emit::Dest;
use super::repr::ConRepr;
use super::{Callee, Lowering};
use crate::{Args, Compare, Exit, FloatCompare, Op, Type, Value};

/// The most constructors of a type whose values are compared without regard to their addresses.
const MAX_SHALLOW: usize = 4;

impl Lowering<'_> {
    /// Sends `a = b` to `dest`.
    pub(super) fn equal(&mut self, ty: core::Type, a: &[Value], b: &[Value], dest: Dest) {
        let callee = match self.core.types[ty].clone() {
            TypeKind::Record(_) if self.record(ty).boxed.is_none() => {
                return self.all_equal(&self.field_types(ty), a, b, dest);
            }
            TypeKind::App(tycon, _) if self.is_transparent(tycon) => {
                let arg = self.core.con_arg(self.constructors(tycon)[0], ty);
                return self.all_equal(arg.as_slice(), a, b, dest);
            }
            _ if self.type_of(a[0]) == Type::Big => Callee::Big(Prim::Equal),
            _ if self.equal_as_words(ty, a[0], b[0]) => {
                let same = match self.type_of(a[0]).is_float() {
                    true => Op::FloatCompare(FloatCompare::Equal),
                    false => Op::Compare(Compare::Equal),
                };
                let same = self.op(same, &[a[0], b[0]], Type::Bool);
                return self.finish_with(dest, same);
            }
            _ => Callee::Equal(ty),
        };
        let callee = self.callee(callee);
        self.call_to(callee, Args::from_slice(&[a[0], b[0]]), dest);
    }

    /// Whether one machine comparison tells if `a = b`.
    fn equal_as_words(&self, ty: core::Type, a: Value, b: Value) -> bool {
        let is_nullary = |value: Value| self.tables.is_nullary(value);
        match self.core.tycon_kind(ty) {
            None | Some(TyConKind::Vector | TyConKind::String) => false,
            Some(TyConKind::Data(cons)) => {
                is_nullary(a) || is_nullary(b) || cons.iter().all(|&c| self.core[c].arg.is_none())
            }
            Some(_) => true,
        }
    }

    /// Compares values of `types`, whose leaves stand one after another.
    fn all_equal(&mut self, types: &[core::Type], mut a: &[Value], mut b: &[Value], dest: Dest) {
        let Some((&last, others)) = types.split_last() else {
            return self.finish_bool(dest, true);
        };
        let no = self.new_block(&[]);
        for &ty in others {
            let (count, yes) = (self.leaves(ty).len(), self.new_block(&[]));
            if count == 0 {
                continue;
            }
            self.equal(ty, &a[..count], &b[..count], Dest::Test { yes, no });
            self.resume(yes);
            (a, b) = (&a[count..], &b[count..]);
        }
        self.equal(last, a, b, dest);
        self.resume(no);
        self.finish_bool(dest, false);
    }

    pub(super) fn finish_bool(&mut self, dest: Dest, truth: bool) {
        let truth = self.tables.bool(truth);
        self.finish_with(dest, truth);
    }

    pub(super) fn define_equal(&mut self, ty: core::Type, a: Value, b: Value) {
        // Comparing addresses first needs both boxes, so it pays only where it can spare much.
        let cons = self.tables.cons_of(self.type_of(a));
        let fields = || cons.iter().flat_map(|&con| &self.tables.cons[con].fields);
        let shallow = (1..=MAX_SHALLOW).contains(&cons.len()) && fields().all(|ty| ty.is_scalar());
        if !shallow {
            let apart = self.compare(Compare::NotEqual, a, b);
            self.require(apart, |this| this.finish_bool(Dest::Return, true));
        }
        match self.core.types[ty].clone() {
            TypeKind::App(_, args) if matches!(self.type_of(a), Type::Array(_)) => {
                let element = args.first().copied().unwrap_or(self.core.builtins.char);
                self.equal_vectors(element, a, b);
            }
            TypeKind::App(tycon, _) => self.equal_constructors(tycon, ty, [a, b], shallow),
            _ => {
                let [a, b] = [a, b].map(|record| self.unpack(ty, Args::from_elem(record, 1)));
                self.all_equal(&self.field_types(ty), &a, &b, Dest::Return);
            }
        }
    }

    /// Unless `may_be_same`, `a` and `b` are different words, so a constructor without fields
    /// settles it.
    fn equal_constructors(
        &mut self,
        tycon: core::TyCon,
        ty: core::Type,
        [a, b]: [Value; 2],
        may_be_same: bool,
    ) {
        let (start, unequal) = (self.block, self.new_block(&[]));
        let mut cases = Vec::new();
        for &source in self.constructors(tycon).iter() {
            let arg = self.core.con_arg(source, ty);
            if self.is_in_use(source, ty)
                && (arg.is_some() || may_be_same)
                && let ConRepr::Tagged { con, spread } = self.con(source, ty)
            {
                let (first, both, other) =
                    (self.new_block(&[]), self.new_block(&[]), self.new_block(&[]));
                cases.push((con, first));
                self.resume(first);
                self.exit(Exit::Case {
                    subject: b,
                    cases: vec![(con, both)],
                    default: Some(other),
                });
                self.resume(other);
                self.finish_bool(Dest::Return, false);
                self.resume(both);
                let (a, b) = (self.fields(con, a), self.fields(con, b));
                let types = match arg {
                    Some(arg) if spread => self.field_types(arg),
                    _ => Vec::from_iter(arg),
                };
                self.all_equal(&types, &a, &b, Dest::Return);
            }
        }
        self.resume(start);
        self.exit(Exit::Case { subject: a, cases, default: Some(unequal) });
        self.resume(unequal);
        self.finish_bool(Dest::Return, false);
    }

    fn equal_vectors(&mut self, element: core::Type, a: Value, b: Value) {
        let [length, other] = [a, b].map(|vector| self.op(Op::ArrayLength, &[vector], Type::I64));
        let same_length = self.compare(Compare::Equal, length, other);
        self.require(same_length, |this| this.finish_bool(Dest::Return, false));
        if *self.leaves(element) == [Type::I8] {
            return self.equal_bytes(a, b, length);
        }
        self.for_each_index(length, |this, index| {
            let get = |field| Op::ArrayGet { field, frozen: true };
            let [a, b] = [a, b].map(|vector| this.read(element, get, &[vector, index]));
            let (yes, no) = (this.new_block(&[]), this.new_block(&[]));
            this.equal(element, &a, &b, Dest::Test { yes, no });
            this.resume(no);
            this.finish_bool(Dest::Return, false);
            this.resume(yes);
        });
        self.finish_bool(Dest::Return, true);
    }
}
