//! Expressions and declarations.

use korma_core as core;
use korma_core::{Dec, Exp, ExpData, ExpKind, Label, Rule};

use super::emit::Dest;
use super::repr::ConRepr;
use super::{Callee, Lowering};
use crate::{Args, Con, ConstData, Exit, Func, Type, Value};

/// A longer list of computed elements is built backwards and then reversed. Keeping each element
/// live until the last is known would take quadratic time and space to compile.
const LONG_LIST: usize = 64;

impl Lowering<'_> {
    /// Evaluates `exp`, and ends the block by sending its value to `dest`.
    pub(super) fn exp(&mut self, exp: Exp, dest: Dest) {
        let ExpData { kind, span, .. } = self.core[exp].clone();
        match kind {
            ExpKind::Apply(function, args) => {
                let (callee, args) = (self.operator(function), self.values(&args));
                self.span = span;
                self.call_to(callee, args, dest);
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.exp(body, dest);
            }
            ExpKind::If(test, then, otherwise) => {
                let (yes, no) = (self.new_block(&[]), self.new_block(&[]));
                self.exp(test, Dest::Test { yes, no });
                self.resume(yes);
                self.exp(then, dest);
                self.resume(no);
                self.exp(otherwise, dest);
            }
            ExpKind::Case(subjects, rules) => {
                let subjects = subjects.iter().map(|&subject| self.subject(subject)).collect();
                let failure = self.packet(self.core.builtins.match_exn);
                self.span = span;
                self.rules(subjects, &rules, failure, dest);
            }
            ExpKind::Raise(packet) => {
                let packet = self.value(packet)[0];
                self.span = span;
                self.raise(packet);
            }
            ExpKind::Handle(body, rules) => self.handle(body, &rules, dest),
            _ => {
                let values = self.value(exp);
                self.finish(dest, values);
            }
        }
    }

    /// Evaluates `exp`, and goes on with its leaves.
    pub(super) fn value(&mut self, exp: Exp) -> Args {
        let ExpData { kind, ty, span } = self.core[exp].clone();
        match kind {
            ExpKind::Const(constant) => Args::from_elem(self.literal(&constant, ty), 1),
            ExpKind::Var(var, _) => self.variable(var),
            ExpKind::Record(_) => {
                let spread = self.spread(exp);
                self.pack(ty, spread)
            }
            ExpKind::Select(label, record) => self.select(label, record),
            ExpKind::Con(con, arg) => match self.con(con, ty) {
                ConRepr::Bool(truth) => Args::from_elem(self.tables.bool(truth), 1),
                ConRepr::Transparent => self.values(arg.as_slice()),
                ConRepr::Tagged { con, spread } => {
                    let fields = match arg {
                        Some(record) if spread => self.spread(record),
                        _ => self.values(arg.as_slice()),
                    };
                    Args::from_elem(self.construct(con, &fields), 1)
                }
            },
            ExpKind::List(elements) => Args::from_elem(self.list(&elements, ty), 1),
            ExpKind::Prim(prim, operands) => {
                let args: Vec<Args> = operands.iter().map(|&operand| self.value(operand)).collect();
                let types: Vec<core::Type> = operands.iter().map(|&e| self.core[e].ty).collect();
                self.span = span;
                self.prim(prim, &args, &types, ty)
            }
            ExpKind::Apply(function, args) => {
                let (callee, args) = (self.operator(function), self.values(&args));
                self.span = span;
                self.call(callee, args)
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.value(body)
            }
            ExpKind::Raise(_) => {
                self.exp(exp, Dest::Return);
                let types = self.leaves(ty);
                self.no_value(&types)
            }
            ExpKind::If(..) | ExpKind::Case(..) | ExpKind::Handle(..) => {
                let types = self.leaves(ty);
                self.joined(&types, |this, dest| this.exp(exp, dest))
            }
            ExpKind::Fn(..) => panic!("a function value is left in first-order Core"),
        }
    }

    fn values(&mut self, exps: &[Exp]) -> Args {
        exps.iter().flat_map(|&exp| self.value(exp)).collect()
    }

    /// The leaves of the fields of a record, which is not allocated if `exp` builds it.
    pub(super) fn spread(&mut self, exp: Exp) -> Args {
        let ExpKind::Record(fields) = self.core[exp].kind.clone() else {
            let record = self.value(exp);
            return self.unpack(self.core[exp].ty, record);
        };
        let mut values: Vec<(Label, Args)> =
            fields.iter().map(|&(label, field)| (label, self.value(field))).collect();
        values.sort_by_key(|field| field.0);
        values.into_iter().flat_map(|field| field.1).collect()
    }

    fn select(&mut self, label: Label, exp: Exp) -> Args {
        let ty = self.core[exp].ty;
        let (index, _) = self.core.types.field(ty, label).expect("the record has the field");
        let (record, values) = (self.record(ty), self.value(exp));
        let range = record.starts[index]..record.starts[index + 1];
        match record.boxed {
            Some(con) => range.map(|leaf| self.field(con, leaf, values[0])).collect(),
            None => values[range].into(),
        }
    }

    fn list(&mut self, elements: &[Exp], ty: core::Type) -> Value {
        let core::Builtins { nil, cons, .. } = self.core.builtins;
        let (ConRepr::Tagged { con: nil, .. }, ConRepr::Tagged { con: cons, .. }) =
            (self.con(nil, ty), self.con(cons, ty))
        else {
            unreachable!("lists are tagged")
        };
        let end = self.construct(nil, &[]);
        if elements.len() > LONG_LIST && !elements.iter().all(|&e| self.core.is_value(e)) {
            let backwards = elements.iter().fold(end, |rest, &element| {
                let head = self.value(element);
                self.prepend(cons, head, rest)
            });
            return self.reverse(cons, backwards, end);
        }
        let elements: Vec<Args> = elements.iter().map(|&element| self.value(element)).collect();
        elements.into_iter().rfold(end, |tail, head| self.prepend(cons, head, tail))
    }

    fn prepend(&mut self, cons: Con, mut head: Args, tail: Value) -> Value {
        head.push(tail);
        self.construct(cons, &head)
    }

    /// The elements of `list` in reverse, before `end`.
    fn reverse(&mut self, cons: Con, list: Value, end: Value) -> Value {
        let ty = self.type_of(list);
        let (again, more, done) =
            (self.new_block(&[ty; 2]), self.new_block(&[]), self.new_block(&[]));
        self.jump(again, &[list, end]);
        let [subject, reversed] = self.resume(again)[..] else {
            unreachable!("it takes two lists")
        };
        self.exit(Exit::Case { subject, cases: vec![(cons, more)], default: Some(done) });
        self.resume(more);
        let mut head = self.fields(cons, subject);
        let rest = head.pop().expect("a cell has a tail");
        let longer = self.prepend(cons, head, reversed);
        self.jump(again, &[rest, longer]);
        self.resume(done);
        reversed
    }

    pub(super) fn literal(&mut self, constant: &core::Const, ty: core::Type) -> Value {
        let data = match (constant, self.leaves(ty)[0]) {
            (core::Const::Int(value), Type::Big) => ConstData::Big((**value).clone()),
            (core::Const::Int(value), ty) => {
                let value = i128::try_from(&**value).expect("a literal fits its type");
                ConstData::Scalar(ty, ty.truncate(value as u64))
            }
            (&core::Const::Real(bits), Type::F32) => {
                ConstData::Scalar(Type::F32, (f64::from_bits(bits) as f32).to_bits().into())
            }
            (&core::Const::Real(bits), ty) => ConstData::Scalar(ty, bits),
            (core::Const::String(bytes), Type::Array(shape)) => {
                let bytes = match self.tables[shape] {
                    [Type::I16] => bytes.chunks(4).flat_map(|code| [code[0], code[1]]).collect(),
                    _ => bytes[..].into(),
                };
                ConstData::Bytes(shape, bytes)
            }
            (core::Const::String(_), _) => panic!("a string literal is not a sequence"),
        };
        self.tables.constant(data).into()
    }

    fn operator(&mut self, function: Exp) -> Func {
        match self.core[function].kind {
            ExpKind::Var(var, _) if self.lambdas.contains_key(&var) => {
                self.callee(Callee::Source(var))
            }
            _ => panic!("a call of an unknown function is left in first-order Core"),
        }
    }

    fn handle(&mut self, body: Exp, rules: &[Rule], dest: Dest) {
        let exn = self.core.builtins.exn;
        let params = self.leaves(exn);
        let handler = self.new_block(&params);
        let outer = self.handler.replace(handler);
        self.exp(body, dest);
        self.handler = outer;

        let packet = self.resume(handler);
        // An exception that passes on was raised elsewhere.
        self.span = core::Span::NONE;
        self.rules(
            vec![super::matching::Subject::whole(exn, packet.clone())],
            rules,
            packet[0],
            dest,
        );
    }

    pub(super) fn dec(&mut self, dec: &Dec) {
        match *dec {
            Dec::Val { pat, exp, .. } => match self.core[pat].kind {
                core::PatKind::Wild => _ = self.value(exp),
                core::PatKind::Var(var, None) => {
                    let values = self.value(exp);
                    self.bind(var, values);
                }
                _ => {
                    let subject = self.subject(exp);
                    let failure = self.packet(self.core.builtins.bind_exn);
                    self.span = self.core[pat].span;
                    let matched = self.select_rule(vec![subject], &[&[pat]], failure);
                    self.resume(matched[0]);
                }
            },
            Dec::Fun { .. } | Dec::Exception(_) => {
                panic!("a local function or exception is left in first-order Core")
            }
        }
    }
}
