//! Datatypes, in the shapes that a compiler lays out differently.

use super::Generator;
use super::types::{Container, Data, PARAMETER, Ty, UNIT};

/// The datatype `tN` has the constructors `CN_0`, `CN_1` and so on. The first does not recur.
pub struct Datatype {
    pub data: Data,
    pub args: Vec<Option<Ty>>,
}

/// The constructor `number` of `data`, with its operand if it has one.
pub fn constructed(data: Data, number: usize, arg: Option<String>) -> String {
    let arg = arg.map(|arg| format!(" {arg}")).unwrap_or_default();
    format!("C{}_{number}{arg}", data.index)
}

impl Generator {
    /// A datatype and its digest. It recurs only in positive places, so that it cannot tie a knot.
    pub fn datatype(&mut self) -> String {
        let data = Data { index: self.datatypes.len(), is_plain: self.chance(55) };
        let count = self.pick(&[1, 2, 2, 2, 3, 3, 3, 4, 5, 9]);
        let constants = self.pick(&[0, 20, 20, 50, 90]);
        let args = (0..count).map(|number| {
            let is_constant = self.chance(if number == 0 && count > 1 { 60 } else { constants });
            (!is_constant).then(|| self.constructor_arg(data, number > 0))
        });
        let args: Vec<Option<Ty>> = args.collect();
        let cons = args.iter().enumerate().map(|(number, arg)| {
            constructed(data, number, arg.as_ref().map(|arg| format!("of {arg}")))
        });
        let cons = cons.collect::<Vec<_>>().join(" | ");
        self.datatypes.push(Datatype { data, args });
        format!("datatype {PARAMETER} t{} = {cons}\n{}\n", data.index, self.datatype_digest(data))
    }

    fn constructor_arg(&mut self, data: Data, may_recur: bool) -> Ty {
        let element = Ty::Opaque(PARAMETER.into());
        let itself = Ty::Data(data, element.clone().into());
        let most = self.pick(&[1, 2, 3, 3, 5]);
        let mut fields = self.some(1, most, |this| match this.below(20) {
            0..5 => element.clone(),
            5..7 if may_recur && !data.is_plain => itself.clone(),
            7 if may_recur && !data.is_plain => Ty::fun(UNIT, itself.clone()),
            8 if may_recur && !data.is_plain => Ty::of(Container::List, itself.clone()),
            9 if !data.is_plain => Ty::fun(Ty::Int, Ty::fun(Ty::Int, element.clone())),
            10 if !data.is_plain => Ty::fun(Ty::Int, Ty::Int),
            11..13 => Ty::of(this.container(), this.base_ty()),
            13..16 => this.narrow_ty(),
            _ => this.base_ty(),
        });
        if may_recur && self.chance(35) {
            let place = self.below(fields.len() + 1);
            fields.insert(place, itself);
        }
        if fields.len() == 1 { fields.remove(0) } else { Ty::Tuple(fields) }
    }

    /// The arguments of the constructors of `element data`.
    pub fn constructor_args(&self, data: Data, element: &Ty) -> Vec<Option<Ty>> {
        let substitution = vec![(PARAMETER.to_string(), element.clone())];
        let args = self.datatypes[data.index].args.iter();
        args.map(|arg| arg.as_ref().map(|arg| arg.substitute(&substitution))).collect()
    }

    /// Whether `=` takes `ty`, and takes no longer than its operands took to build.
    pub fn is_comparable(&self, ty: &Ty) -> bool {
        let is_real = |ty: &Ty| matches!(ty, Ty::Real(_));
        let holds_real = |ty: &Ty| match ty {
            Ty::Data(data, _) => {
                self.datatypes[data.index].args.iter().flatten().any(|arg| arg.any(&is_real))
            }
            _ => is_real(ty),
        };
        ty.is_plain() && !ty.any(&holds_real)
    }
}
