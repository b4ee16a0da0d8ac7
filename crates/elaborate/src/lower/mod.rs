//! From the typed tree to Core.
//!
//! Expects a program without errors, whose types are solved. Leaves abstract types replaced by
//! their representations, the derived forms expanded, and none of the library's functions that the
//! program does not reach.

mod exp;
mod matches;
mod types;
mod vectors;

use cranelift_entity::{EntitySet, SecondaryMap};
use korma_core::{self as core, Binding, Con, Origin, Program, TyCon, TyVar, Type, Uncaught, Var};
use korma_core::{Foreign, ForeignData, List, VarData};
use rustc_hash::FxHashMap;

pub use exp::real_value;

use crate::elaborator::Elaborator;
use crate::typed::{Constructor, Dec, PatKind, Roots, Variable};
use crate::types::{Ty, TyName};

struct Lowerer<'e, 'a> {
    from: &'e mut Elaborator<'a>,
    to: Program,
    types: SecondaryMap<Ty, Option<Type>>,
    /// One for a type variable, and one for each field that a flexible record leaves out.
    tyvars: FxHashMap<Ty, List<TyVar>>,
    tycons: SecondaryMap<TyName, Option<TyCon>>,
    cons: SecondaryMap<Constructor, Option<Con>>,
    vars: SecondaryMap<Variable, Option<Var>>,
    foreigns: FxHashMap<ForeignData, Foreign>,
    vector_functions: FxHashMap<vectors::VectorFunction, Var>,
}

pub fn lower<'a>(from: &mut Elaborator<'a>, roots: &Roots<'a>) -> Program {
    let live = live_decs(from, roots);
    let mut lowerer = Lowerer {
        to: Program::new(&from.options.defaults),
        from,
        types: SecondaryMap::new(),
        tyvars: FxHashMap::default(),
        tycons: SecondaryMap::new(),
        cons: SecondaryMap::new(),
        vars: SecondaryMap::new(),
        foreigns: FxHashMap::default(),
        vector_functions: FxHashMap::default(),
    };
    lowerer.connect_builtins();
    let decs = live.into_iter().map(|dec| lowerer.dec(dec)).collect();
    let exports = roots.exports.iter().map(|&variable| lowerer.var(variable)).collect();
    let uncaught = roots.uncaught.as_ref().map(|handler| {
        let packet = lowerer.to.fresh_var("packet", lowerer.to.builtins.exn, handler.span);
        let (handler, operand) = (lowerer.exp(handler), lowerer.to.use_var(packet, handler.span));
        Uncaught { packet, body: lowerer.to.apply(handler, [operand], core::Span::NONE) }
    });
    let files = lowerer.from.sources.files().filter(|file| !file.is_library);
    let own_source = files.map(|file| file.span(0..file.text.len())).reduce(core::Span::to);
    Program { decs, exports, uncaught, own_source: own_source.unwrap_or_default(), ..lowerer.to }
}

/// The top-level declarations, less the library's plain values that nothing reaches.
fn live_decs<'r, 'a>(from: &Elaborator<'a>, roots: &'r Roots<'a>) -> Vec<&'r Dec<'a>> {
    let mut used = EntitySet::new();
    roots.uncaught.iter().for_each(|exp| exp.for_each_use(&mut |it| _ = used.insert(it)));
    let mut live = Vec::new();
    for dec in roots.decs.iter().rev() {
        let is_idle =
            |it: Variable| from.variables[it].origin == Origin::Basis && !used.contains(it);
        let is_dead = match dec {
            Dec::Fun { functions, .. } => functions.iter().all(|function| is_idle(function.0)),
            Dec::Val { pat, exp, .. } => {
                matches!(pat.kind, PatKind::Variable(variable, None) if is_idle(variable))
                    && exp.is_nonexpansive()
            }
            Dec::Exception(_) => false,
        };
        if !is_dead || from.options.check_library {
            dec.for_each_use(&mut |variable| _ = used.insert(variable));
            live.push(dec);
        }
    }
    live.reverse();
    live
}

impl Lowerer<'_, '_> {
    fn var(&mut self, variable: Variable) -> Var {
        self.vars[variable].unwrap_or_else(|| self.rename(variable))
    }

    /// Makes a new variable for `variable` to stand for from now on.
    fn rename(&mut self, variable: Variable) -> Var {
        let data = &self.from.variables[variable];
        let (name, scheme, span, origin) = (data.name, data.scheme.clone(), data.span, data.origin);
        let tyvars = self.bind_params(&scheme.params);
        let ty = self.ty(scheme.ty);
        let var = self.to.vars.push(VarData { name, tyvars, ty, span, origin });
        self.vars[variable] = Some(var);
        var
    }

    fn dec(&mut self, dec: &Dec) -> core::Dec {
        match dec {
            Dec::Val { pat, exp, .. } if pat.is_extended() => self.extended_val(pat, exp),
            Dec::Val { params, pat, exp } => {
                let tyvars = self.bind_params(params);
                core::Dec::Val {
                    tyvars,
                    exp: self.exp(exp),
                    pat: self.pat(pat, &mut Default::default()),
                }
            }
            Dec::Fun { params, functions } => {
                let tyvars = self.bind_params(params);
                let bindings = functions.iter().map(|(variable, lambda)| Binding {
                    var: self.var(*variable),
                    lambda: self.exp(lambda),
                });
                core::Dec::Fun { tyvars, bindings: bindings.collect() }
            }
            Dec::Exception(constructor) => core::Dec::Exception(self.con(*constructor)),
        }
    }
}
