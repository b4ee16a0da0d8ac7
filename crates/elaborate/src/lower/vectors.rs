//! The operations behind vector expressions and patterns: primitives in an executable, and the
//! functions of `Vector` in a program that is to be printed.

use korma_core::{self as core, Const, Origin, Prim, Span, Symbol, TyVarData, Type, TypeKind};
use korma_core::{ExpKind as Core, Var, VarData};

use super::Lowerer;
use crate::Goal;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum VectorFunction {
    FromList,
    Length,
    Sub,
}

impl Lowerer<'_, '_> {
    fn is_printed(&self) -> bool {
        self.from.options.goal == Goal::Interface
    }

    fn number(&mut self, number: usize, span: Span) -> core::Exp {
        self.to.exp(Core::Const(Const::int(number)), self.to.builtins.int, span)
    }

    fn element_of(&self, vector: Type) -> Type {
        let TypeKind::App(_, args) = &self.to.types[vector] else {
            unreachable!("a vector has a vector's type")
        };
        args[0]
    }

    fn external(&mut self, function: VectorFunction) -> Var {
        if let Some(&var) = self.vector_functions.get(&function) {
            return var;
        }
        let tyvar = self.to.tyvars.push(TyVarData { equality: false });
        let (types, builtins) = (&mut self.to.types, self.to.builtins);
        let element = types.var(tyvar);
        let vector = types.app(builtins.vector, [element]);
        let (name, from, to) = match function {
            VectorFunction::FromList => {
                ("Vector.fromList", types.app(builtins.list, [element]), vector)
            }
            VectorFunction::Length => ("Vector.length", vector, builtins.int),
            VectorFunction::Sub => ("Vector.sub", types.tuple(&[vector, builtins.int]), element),
        };
        let (name, tyvars, ty) = (Symbol::new(name), [tyvar].into(), types.arrow([from], to));
        let (span, origin) = (Span::NONE, Origin::External);
        let var = self.to.vars.push(VarData { name, tyvars, ty, span, origin });
        self.vector_functions.insert(function, var);
        var
    }

    /// Applies a function of `Vector`, for vectors of type `vector`.
    fn call_external(
        &mut self,
        function: VectorFunction,
        vector: Type,
        arg: core::Exp,
    ) -> core::Exp {
        let (var, element, span) =
            (self.external(function), self.element_of(vector), self.to[arg].span);
        let VarData { ty, tyvars, .. } = self.to[var].clone();
        let ty = self.to.types.instantiate(ty, &tyvars, &[element]);
        let function = self.to.exp(Core::Var(var, [element].into()), ty, span);
        self.to.apply(function, [arg], span)
    }

    /// `#[elements]`
    pub fn vector(&mut self, elements: Vec<core::Exp>, ty: Type, span: Span) -> core::Exp {
        let (element, builtins) = (self.element_of(ty), self.to.builtins);
        if self.is_printed() {
            let list = self.to.types.app(builtins.list, [element]);
            let list = self.list(elements, list, span);
            return self.call_external(VectorFunction::FromList, ty, list);
        }
        let mut decs = Vec::new();
        let values: Vec<Var> = elements.into_iter().map(|it| self.named(it, &mut decs)).collect();
        let array_ty = self.to.types.app(builtins.array, [element]);
        let length = self.number(values.len(), span);
        let array = self.to.exp(Core::Prim(Prim::Allocate, [length].into()), array_ty, span);
        let array = self.named(array, &mut decs);
        for (index, value) in values.into_iter().enumerate() {
            let index = self.number(index, span);
            let operands = [self.to.use_var(array, span), index, self.to.use_var(value, span)];
            let update =
                self.to.exp(Core::Prim(Prim::Update, operands.into()), builtins.unit, span);
            decs.push(self.discard(update));
        }
        let array = self.to.use_var(array, span);
        let vector = self.to.exp(Core::Prim(Prim::Freeze, [array].into()), ty, span);
        self.to.let_in(decs, vector)
    }

    /// The element at an index that is known to be in bounds.
    pub fn element(&mut self, vector: Var, index: usize, span: Span) -> core::Exp {
        let ty = self.to[vector].ty;
        let operands = [self.to.use_var(vector, span), self.number(index, span)];
        if self.is_printed() {
            let pair = self.to.tuple(&operands, span);
            return self.call_external(VectorFunction::Sub, ty, pair);
        }
        self.to.exp(Core::Prim(Prim::Index, operands.into()), self.element_of(ty), span)
    }

    pub fn has_length(&mut self, vector: Var, length: usize, span: Span) -> core::Exp {
        let (ty, operand) = (self.to[vector].ty, self.to.use_var(vector, span));
        let actual = match self.is_printed() {
            true => self.call_external(VectorFunction::Length, ty, operand),
            false => {
                self.to.exp(Core::Prim(Prim::Length, [operand].into()), self.to.builtins.int, span)
            }
        };
        let lengths = [actual, self.number(length, span)];
        self.to.exp(Core::Prim(Prim::Equal, lengths.into()), self.to.builtins.bool, span)
    }
}
