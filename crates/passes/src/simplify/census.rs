//! Counts the uses of variables in live code, and tidies declarations on the way.
//!
//! It walks each scope backwards, so that it knows every use of a variable when it meets the
//! binder. Then it drops a dead binding, and puts one that is used once back in its place.

use cranelift_entity::SecondaryMap;
use korma_core::{Binding, Dec, Exp, ExpKind, PatKind, Program, Var};

use crate::curried::named_functions;
use crate::purity::{Effect, binding_effect, effect};

/// How many nodes to look through for the single use of a variable.
const SEARCH_LIMIT: u32 = 48;

#[derive(Default)]
pub(super) struct Census {
    pub uses: SecondaryMap<Var, u32>,
    /// The number of live expressions.
    pub nodes: usize,
    /// The lambdas of the functions that no live code has mentioned yet.
    dormant: SecondaryMap<Var, Option<Exp>>,
}

impl Census {
    pub fn take(program: &mut Program) -> Census {
        let mut census = Census::default();
        // An export is never used just once, for other programs see it.
        program.exports.iter().for_each(|&var| census.uses[var] += 2);
        if let Some(uncaught) = program.uncaught {
            census.exp(program, uncaught.body);
        }
        let decs = std::mem::take(&mut program.decs);
        program.decs = census.decs(program, &decs, None);
        census
    }

    /// Keeps the function `var` from being moved or copied.
    pub fn pin(&mut self, var: Var) {
        self.uses[var] = u32::MAX / 2;
    }

    pub fn is_pinned(&self, var: Var) -> bool {
        self.uses[var] >= u32::MAX / 2
    }

    pub fn exp(&mut self, program: &mut Program, exp: Exp) {
        self.nodes += 1;
        match program[exp].kind.clone() {
            ExpKind::Var(var, _) => {
                self.uses[var] += 1;
                self.wake(program, var);
            }
            ExpKind::Let(decs, body) => {
                self.exp(program, body);
                let decs = self.decs(program, &decs, Some(body));
                program.set_let(exp, decs, body);
            }
            kind => kind.for_each_child(|child| self.exp(program, child)),
        }
    }

    fn wake(&mut self, program: &mut Program, var: Var) {
        if let Some(lambda) = self.dormant[var] {
            self.dormant[var] = None;
            self.exp(program, lambda);
        }
    }

    /// The live ones of `decs`, whose scope has been counted.
    fn decs(&mut self, program: &mut Program, decs: &[Dec], body: Option<Exp>) -> Vec<Dec> {
        let mut kept: Vec<Dec> = Vec::with_capacity(decs.len());
        for dec in decs.iter().rev() {
            match *dec {
                Dec::Val { ref tyvars, pat, exp } => {
                    let mut used = false;
                    program.for_each_pat_var(pat, &mut |var| used |= self.uses[var] > 0);
                    if !used && binding_effect(program, dec).max(effect(program, exp)) < Effect::Any
                    {
                        continue;
                    }
                    self.exp(program, exp);
                    if let PatKind::Var(var, None) = program[pat].kind
                        && self.uses[var] == 1
                        && tyvars.is_empty()
                        && let Some(place) = first_evaluated(program, var, &kept, body)
                    {
                        program[place] = program[exp].clone();
                    } else if let Some((tyvars, bindings)) = named_functions(program, dec) {
                        kept.push(Dec::Fun { tyvars, bindings });
                    } else {
                        kept.push(dec.clone());
                    }
                }
                Dec::Fun { ref tyvars, ref bindings } => {
                    let bindings = self.functions(program, bindings);
                    if !bindings.is_empty() {
                        kept.push(Dec::Fun { tyvars: tyvars.clone(), bindings: bindings.into() });
                    }
                }
                Dec::Exception(_) => kept.push(dec.clone()),
            }
        }
        kept.reverse();
        kept
    }

    fn functions(&mut self, program: &mut Program, bindings: &[Binding]) -> Vec<Binding> {
        bindings.iter().for_each(|binding| self.dormant[binding.var] = Some(binding.lambda));
        for binding in bindings {
            if self.uses[binding.var] > 0 {
                self.wake(program, binding.var);
            }
        }
        bindings.iter().copied().filter(|binding| self.uses[binding.var] > 0).collect()
    }
}

/// The use of `var` that is evaluated before anything that could have an effect, in the
/// declarations `reversed` and then in `body`.
fn first_evaluated(
    program: &Program,
    var: Var,
    reversed: &[Dec],
    body: Option<Exp>,
) -> Option<Exp> {
    let mut search = Search { program, var, fuel: SEARCH_LIMIT };
    let outcome = reversed.iter().rev().try_for_each(|dec| search.dec(dec));
    outcome.and_then(|()| body.map_or(Ok(()), |body| search.exp(body))).err()?
}

struct Search<'a> {
    program: &'a Program,
    var: Var,
    fuel: u32,
}

/// `Ok` lets the search go on; `Err` ends it, with the use if it was found.
type Outcome = Result<(), Option<Exp>>;

impl Search<'_> {
    fn spend(&mut self) -> Outcome {
        self.fuel = self.fuel.checked_sub(1).ok_or(None)?;
        Ok(())
    }

    fn dec(&mut self, dec: &Dec) -> Outcome {
        self.spend()?;
        match dec {
            Dec::Val { tyvars, exp, .. } if tyvars.is_empty() => self.exp(*exp)?,
            Dec::Val { .. } | Dec::Fun { .. } | Dec::Exception(_) => {}
        }
        if binding_effect(self.program, dec) == Effect::None { Ok(()) } else { Err(None) }
    }

    fn exps(&mut self, exps: &[Exp]) -> Outcome {
        exps.iter().try_for_each(|&exp| self.exp(exp))
    }

    fn exp(&mut self, exp: Exp) -> Outcome {
        self.spend()?;
        match &self.program[exp].kind {
            ExpKind::Var(var, _) if *var == self.var => Err(Some(exp)),
            ExpKind::Var(..) | ExpKind::Const(_) | ExpKind::Fn(..) | ExpKind::Con(_, None) => {
                Ok(())
            }
            ExpKind::Select(_, inner) | ExpKind::Con(_, Some(inner)) => self.exp(*inner),
            ExpKind::Record(fields) => fields.iter().try_for_each(|field| self.exp(field.1)),
            ExpKind::List(elements) => self.exps(elements),
            ExpKind::Let(decs, body) => {
                decs.iter().try_for_each(|dec| self.dec(dec))?;
                self.exp(*body)
            }
            ExpKind::Apply(operator, operands) => {
                self.exp(*operator)?;
                self.exps(operands).and(Err(None))
            }
            ExpKind::Prim(_, first) | ExpKind::Case(first, _) => self.exps(first).and(Err(None)),
            ExpKind::If(first, ..) | ExpKind::Raise(first) => self.exp(*first).and(Err(None)),
            ExpKind::Handle(..) => Err(None),
        }
    }
}
