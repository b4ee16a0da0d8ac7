//! Expressions.

use korma_core::{self as core, Binding, Const, Label, List, Prim, Span, TyConKind};
use korma_core::{ExpKind as Core, Type, TypeKind, Var};
use korma_syntax::ast::Literal;

use super::Lowerer;
use crate::typed::{Exp, ExpKind, Target};
use crate::types::{Ty, is_tuple};

/// A real constant, rounded once to a precision of 32 or 64 bits.
pub fn real_value(text: &str, bits: u8) -> f64 {
    let value = if bits == 32 { text.parse::<f32>().map(f64::from) } else { text.parse() };
    value.expect("the lexer writes reals as Rust reads them")
}

impl Lowerer<'_, '_> {
    pub fn exp(&mut self, exp: &Exp) -> core::Exp {
        let (ty, span) = (self.ty(exp.ty), exp.span);
        let kind = match &exp.kind {
            ExpKind::Literal(literal) => Core::Const(self.constant(literal, ty)),
            ExpKind::Value(target, _, args) => return self.value(*target, args, ty, span),
            ExpKind::Record(fields) => {
                Core::Record(fields.iter().map(|(label, exp)| (*label, self.exp(exp))).collect())
            }
            ExpKind::List(elements) | ExpKind::Vector(elements) => {
                let elements = elements.iter().map(|element| self.exp(element)).collect();
                return match exp.kind {
                    ExpKind::List(_) => self.list(elements, ty, span),
                    _ => self.vector(elements, ty, span),
                };
            }
            ExpKind::Sequence(exps) => {
                let (last, effects) = exps.split_last().expect("a sequence is not empty");
                Core::Let(effects.iter().map(|exp| self.effect(exp)).collect(), self.exp(last))
            }
            ExpKind::Let(decs, body) if decs.is_empty() => return self.exp(body),
            ExpKind::Let(decs, body) => {
                Core::Let(decs.iter().map(|dec| self.dec(dec)).collect(), self.exp(body))
            }
            ExpKind::Apply(pair) => match pair[0].kind {
                ExpKind::Value(target, ..) if !matches!(target, Target::Variable(_)) => {
                    let operand = self.exp(&pair[1]);
                    return self.operation(target, operand, ty, span);
                }
                _ => Core::Apply(self.exp(&pair[0]), [self.exp(&pair[1])].into()),
            },
            ExpKind::If(exps) => {
                Core::If(self.exp(&exps[0]), self.exp(&exps[1]), self.exp(&exps[2]))
            }
            ExpKind::While(pair) => return self.repeat(&pair[0], &pair[1], span),
            ExpKind::Raise(packet) => Core::Raise(self.exp(packet)),
            ExpKind::Handle(body, rules) => return self.handle(body, rules, span),
            ExpKind::Case(subject, rules) => {
                let subject = self.exp(subject);
                return self.case(&[subject], rules, span);
            }
            ExpKind::Fn(rules) => return self.function(rules, span),
        };
        self.to.exp(kind, ty, span)
    }

    pub fn constant(&self, literal: &Literal, ty: Type) -> Const {
        let kind = match (literal, &self.to.types[ty]) {
            (Literal::String(_), TypeKind::App(_, args)) if !args.is_empty() => {
                self.to.tycon_kind(args[0])
            }
            _ => self.to.tycon_kind(ty),
        };
        match (literal, kind) {
            (Literal::Int(value) | Literal::Word(value), _) => Const::int(value.clone()),
            (Literal::Char(code), _) => Const::int(*code),
            (Literal::Real(text), kind) => {
                let bits = if kind == Some(&TyConKind::Real(32)) { 32 } else { 64 };
                Const::Real(real_value(text, bits).to_bits())
            }
            (Literal::String(codes), Some(TyConKind::Char(16 | 32))) => {
                Const::String(codes.iter().flat_map(|code| code.to_le_bytes()).collect())
            }
            (Literal::String(codes), _) => {
                Const::String(codes.iter().map(|&it| it as u8).collect())
            }
        }
    }

    /// An identifier that is not applied.
    fn value(&mut self, target: Target, args: &[Ty], ty: Type, span: Span) -> core::Exp {
        match (target, self.to.types[ty].clone()) {
            (Target::Variable(variable), _) => {
                let var = self.var(variable);
                if args.is_empty() {
                    return self.to.use_var(var, span);
                }
                let args =
                    self.type_args(&self.from.variables[variable].scheme.params.clone(), args);
                self.to.exp(Core::Var(var, args), ty, span)
            }
            (_, TypeKind::Arrow(params, result)) => {
                let param = self.to.fresh_var("x", params[0], span);
                let operand = self.to.use_var(param, span);
                let body = self.operation(target, operand, result, span);
                self.to.lambda([param], body, span)
            }
            (Target::Constructor(constructor), _) => {
                let con = self.con(constructor);
                self.to.exp(Core::Con(con, None), ty, span)
            }
            _ => unreachable!("primitives and selectors are functions"),
        }
    }

    /// The application of anything but a variable.
    fn operation(&mut self, target: Target, operand: core::Exp, ty: Type, span: Span) -> core::Exp {
        let kind = match target {
            Target::Constructor(constructor) => Core::Con(self.con(constructor), Some(operand)),
            Target::Selector(label) => Core::Select(label, operand),
            Target::Prim(prim) => return self.primitive(prim, operand, ty, span),
            Target::Import(data) => {
                let id = *self.foreigns.entry(data).or_insert_with(|| self.to.foreigns.push(data));
                return self.primitive(Prim::Foreign(id), operand, ty, span);
            }
            Target::Variable(_) | Target::Absent => unreachable!("it is no operation"),
        };
        self.to.exp(kind, ty, span)
    }

    /// A primitive takes the components of a tuple as separate operands.
    fn primitive(&mut self, prim: Prim, operand: core::Exp, ty: Type, span: Span) -> core::Exp {
        let mut decs = Vec::new();
        let operands = match (self.to.types[self.to[operand].ty].clone(), &self.to[operand].kind) {
            _ if prim.arity() == Some(1) => [operand].into(),
            (_, Core::Record(fields)) if is_tuple(fields) && fields.is_sorted_by_key(|it| it.0) => {
                fields.iter().map(|field| field.1).collect()
            }
            (TypeKind::Record(fields), _) if is_tuple(&fields) => {
                let tuple = self.named(operand, &mut decs);
                let select = |&(label, ty): &(Label, Type)| {
                    let tuple = self.to.use_var(tuple, span);
                    self.to.exp(Core::Select(label, tuple), ty, span)
                };
                fields.iter().map(select).collect()
            }
            _ => [operand].into(),
        };
        let body = self.to.exp(Core::Prim(prim, operands), ty, span);
        self.to.let_in(decs, body)
    }

    /// A variable that holds the value of `exp`, declared in `decs` unless it is one already.
    pub fn named(&mut self, exp: core::Exp, decs: &mut Vec<core::Dec>) -> Var {
        match &self.to[exp].kind {
            Core::Var(var, args) if args.is_empty() => *var,
            _ => {
                let var = self.to.fresh_var("x", self.to[exp].ty, self.to[exp].span);
                decs.push(self.to.val(var, exp));
                var
            }
        }
    }

    fn effect(&mut self, exp: &Exp) -> core::Dec {
        let exp = self.exp(exp);
        self.discard(exp)
    }

    pub fn discard(&mut self, exp: core::Exp) -> core::Dec {
        let pat = self.to.pat(core::PatKind::Wild, self.to[exp].ty, self.to[exp].span);
        core::Dec::monomorphic_val(pat, exp)
    }

    /// Declares `function` as `fn params => body`, which takes `()` if there are none.
    pub fn define(&mut self, function: Var, params: &[Var], body: core::Exp) -> core::Dec {
        let span = self.to[function].span;
        let params: List<Var> = match params {
            [] => [self.to.fresh_var("x", self.to.builtins.unit, span)].into(),
            _ => params.into(),
        };
        let lambda = self.to.lambda(params, body, span);
        self.to[function].ty = self.to[lambda].ty;
        core::Dec::monomorphic_fun([Binding { var: function, lambda }])
    }

    /// Calls a function that `define` declares.
    pub fn call(&mut self, function: Var, args: &[Var]) -> core::Exp {
        let span = self.to[function].span;
        let args: List<core::Exp> = match args {
            [] => [self.to.tuple(&[], span)].into(),
            _ => args.iter().map(|&arg| self.to.use_var(arg, span)).collect(),
        };
        let function = self.to.use_var(function, span);
        self.to.apply(function, args, span)
    }

    /// `while test do body`
    fn repeat(&mut self, test: &Exp, body: &Exp, span: Span) -> core::Exp {
        let unit = self.to.builtins.unit;
        let ty = self.to.types.arrow([unit], unit);
        let function = self.to.fresh_var("loop", ty, span);
        let (test, step, again) = (self.exp(test), self.effect(body), self.call(function, &[]));
        let (yes, no) = (self.to.let_in(vec![step], again), self.to.tuple(&[], span));
        let body = self.to.exp(Core::If(test, yes, no), unit, span);
        let (dec, start) = (self.define(function, &[], body), self.call(function, &[]));
        self.to.let_in(vec![dec], start)
    }

    pub fn list(&mut self, elements: Vec<core::Exp>, ty: Type, span: Span) -> core::Exp {
        let kind = match elements.is_empty() {
            true => Core::Con(self.to.builtins.nil, None),
            false => Core::List(elements.into()),
        };
        self.to.exp(kind, ty, span)
    }
}
