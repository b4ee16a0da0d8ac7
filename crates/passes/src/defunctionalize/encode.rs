//! The rewriting: Encode and ApplVar, and the move of the local functions that closures call.

use cranelift_entity::SecondaryMap;
use korma_core::{Binding, Dec, Exp, ExpKind, List, Origin, PatKind, Program, Span, Symbol};
use korma_core::{TyConKind, Type, Var};
use rustc_hash::FxHashMap;

use super::Target;
use super::apply::{Arm, Codes, environment, pack, tuple_pattern};
use super::forwarders::Forwarding;
use super::names::{self, Role};
use super::plan::{Captures, Plan};
use super::scopes::Lambda;
use crate::curried::{arrow_parts, lambda_parts};
use crate::flow::Class;

/// The apply functions come first at the top level, whatever they mention.
pub(super) fn encode(program: &mut Program, plan: &Plan) {
    let mut encoder = Encoder {
        plan,
        codes: Codes::declare(program, plan),
        renamed: SecondaryMap::new(),
        moved: Vec::new(),
        place: None,
        roles: FxHashMap::default(),
    };
    for dec in std::mem::take(&mut program.decs) {
        encoder.place = None;
        program.for_each_dec_var(&dec, &mut |var| encoder.place = Some(program[var].name));
        encoder.dec_in_place(program, &dec);
        program.decs.append(&mut encoder.moved);
        program.decs.push(dec);
    }
    if let Some(uncaught) = program.uncaught {
        encoder.exp(program, uncaught.body);
        program.decs.append(&mut encoder.moved);
    }
    encoder.codes.finish(program, plan);
}

struct Encoder<'a> {
    plan: &'a Plan,
    codes: Codes,
    /// What stands for each captured variable inside the lambda that is being moved.
    renamed: SecondaryMap<Var, Option<Var>>,
    moved: Vec<Dec>,
    /// The name of the innermost function or top-level value.
    place: Option<Symbol>,
    /// What the surroundings of a lambda say that it is for.
    roles: FxHashMap<Exp, Role>,
}

impl Encoder<'_> {
    fn current(&self, var: Var) -> Var {
        self.renamed[var].unwrap_or(var)
    }

    fn values(&self, program: &mut Program, vars: &[Var], span: Span) -> Vec<Exp> {
        vars.iter().map(|&var| program.use_var(self.current(var), span)).collect()
    }

    fn exp(&mut self, program: &mut Program, exp: Exp) {
        if self.plan.target != Target::Native {
            self.roles.extend(names::roles(program, exp));
        }
        match program[exp].kind.clone() {
            ExpKind::Var(var, args) => program[exp].kind = ExpKind::Var(self.current(var), args),
            ExpKind::Fn(params, body) => match self.plan.encoded_class(exp) {
                Some(class) => self.closure(program, exp, class, params, body),
                None => self.exp(program, body),
            },
            ExpKind::Apply(function, args) => self.call(program, exp, function, &args),
            ExpKind::Let(decs, body) => {
                let mut kept = Vec::with_capacity(decs.len());
                decs.iter().for_each(|dec| self.local_dec(program, dec, &mut kept));
                let is_closure = matches!(program[body].kind, ExpKind::Fn(..));
                self.exp(program, body);
                if is_closure && self.evaluate_in_place(program, &kept, body) {
                    kept.clear();
                }
                program.set_let(exp, kept, body);
            }
            kind => kind.for_each_child(|child| self.exp(program, child)),
        }
    }

    fn call(&mut self, program: &mut Program, exp: Exp, function: Exp, args: &[Exp]) {
        let span = program[exp].span;
        let class = self.plan.encoded_class(function);
        let callee = match program[function].kind {
            ExpKind::Var(var, _) => Some(var),
            _ => None,
        };
        self.exp(program, function);
        args.iter().for_each(|&arg| self.exp(program, arg));
        if let Some(class) = class {
            let owner = callee.and_then(|var| self.plan.scopes.owners[var]);
            let place = owner.map(|owner| program[owner].name).or(self.place);
            let name = names::set(place, callee.map(|var| &program[var]));
            let apply = self.codes.apply_function(program, class, &name);
            let args = [&[function], args].concat().into();
            program[exp].kind = ExpKind::Apply(program.use_var(apply, span), args);
        } else if let Some(captures) = callee.and_then(|var| self.plan.captures_of(var))
            && !captures.vars.is_empty()
        {
            program[function].ty = with_params_first(program, captures, program[function].ty);
            let args = [&self.values(program, captures.passed(), span), args].concat().into();
            program[exp].kind = ExpKind::Apply(function, args);
        }
    }

    fn closure(
        &mut self,
        program: &mut Program,
        exp: Exp,
        class: Class,
        params: List<Var>,
        body: Exp,
    ) {
        let (plan, span) = (self.plan, program[exp].span);
        if plan.target == Target::Native && !plan.called.contains(class) {
            program[exp].kind = ExpKind::Con(self.codes.uncalled(program, class), None);
            return;
        }
        let captures = plan.captures[plan.scopes.of_exp[&exp]].as_ref();
        let captured = &captures.expect("an encoded lambda moves").vars;
        let forwarding = Forwarding::of(program, exp, captured);
        let known = forwarding.as_ref().and_then(|key| self.codes.constructor_for(class, key));
        let con = known.unwrap_or_else(|| {
            let name = names::constructor(program, self.place, self.roles.get(&exp), exp);
            let types: Vec<Type> = captured.iter().map(|&var| program[var].ty).collect();
            let con = self.codes.constructor(program, class, &name, &types, span, forwarding);
            let captured = self.with_copies(program, captured, body);
            let place = self.place;
            self.codes.add_arm(class, Arm { con, captured, params, body, place });
            con
        });
        let values = self.values(program, captured, span);
        program[exp].kind = ExpKind::Con(con, pack(program, con, &values, span));
        program.record(|_, journal| journal.closures.push((exp, con)));
    }

    /// Rewrites `body` to use copies of `vars`, and gives the copies.
    fn with_copies(&mut self, program: &mut Program, vars: &[Var], body: Exp) -> Vec<Var> {
        let copies: Vec<Var> = vars.iter().map(|&var| copy_of(program, var)).collect();
        self.with_renamed(program, vars, &copies, body);
        copies
    }

    fn with_renamed(&mut self, program: &mut Program, vars: &[Var], copies: &[Var], body: Exp) {
        let outer: Vec<_> =
            vars.iter().zip(copies).map(|(&var, &copy)| self.renamed[var].replace(copy)).collect();
        self.exp(program, body);
        vars.iter().zip(outer).for_each(|(&var, outer)| self.renamed[var] = outer);
    }

    /// Turns `let val x = e in C (y, x) end` into `C (y, e)`, where [`super::known_calls`] made `x`.
    fn evaluate_in_place(&self, program: &mut Program, decs: &[Dec], closure: Exp) -> bool {
        let ExpKind::Con(_, Some(arg)) = program[closure].kind else { return false };
        let slots: Vec<Exp> = match &program[arg].kind {
            ExpKind::Record(fields) => fields.iter().map(|field| field.1).collect(),
            _ => vec![arg],
        };
        let mut slots = slots.into_iter();
        let slot_for = |dec: &Dec| {
            let &Dec::Val { pat, exp, .. } = dec else { return None };
            let PatKind::Var(var, None) = program[pat].kind else { return None };
            let holds = |&slot: &Exp| matches!(program[slot].kind, ExpKind::Var(v, _) if v == var);
            let is_temporary =
                program[var].origin == Origin::Generated && self.plan.scopes.uses[var] == 1;
            Some((slots.find(holds).filter(|_| is_temporary)?, exp))
        };
        let Some(moves): Option<Vec<_>> = decs.iter().map(slot_for).collect() else { return false };
        moves.into_iter().for_each(|(slot, exp)| program[slot] = program[exp].clone());
        true
    }

    fn dec_in_place(&mut self, program: &mut Program, dec: &Dec) {
        let Dec::Fun { bindings, .. } = dec else {
            return dec.for_each_child(|exp| self.exp(program, exp));
        };
        let outer = self.place;
        for binding in bindings.iter() {
            self.place = Some(program[binding.var].name);
            self.exp(program, binding.lambda);
        }
        self.place = outer;
    }

    fn local_dec(&mut self, program: &mut Program, dec: &Dec, kept: &mut Vec<Dec>) {
        let plan = self.plan;
        let bindings = match dec {
            Dec::Fun { bindings, .. } if plan.captures_of(bindings[0].var).is_some() => bindings,
            _ => {
                self.dec_in_place(program, dec);
                return kept.push(dec.clone());
            }
        };
        let group: Vec<Lambda> = bindings.iter().map(|b| plan.scopes.of_exp[&b.lambda]).collect();
        for component in plan.components(&group) {
            if let Some(Captures { vars, record: Some(record) }) = &plan.captures[component[0]] {
                let span = program[*record].span;
                let values = self.values(program, vars, span);
                let mut value = program.tuple(&values, span);
                program[*record].ty = program[value].ty;
                if plan.target == Target::Native {
                    let (con, owner) = (environment(program, *record), component[0]);
                    value = program.exp(ExpKind::Con(con, Some(value)), program[*record].ty, span);
                    let owner = plan.scopes.lambdas[owner].exp;
                    program.record(|_, journal| journal.closures.push((owner, con)));
                }
                kept.push(program.val(*record, value));
            }
        }
        let outer = self.place;
        for (binding, lambda) in bindings.iter().zip(group) {
            self.place = Some(program[binding.var].name);
            if let Some(captures) = &plan.captures[lambda] {
                self.close_function(program, *binding, captures);
            }
        }
        self.place = outer;
        self.moved.push(dec.clone());
    }

    /// Makes a local function take what it captures.
    fn close_function(&mut self, program: &mut Program, binding: Binding, captures: &Captures) {
        let (params, mut body) = lambda_parts(program, binding.lambda);
        let vars = [captures.record.as_slice(), &captures.vars].concat();
        let mut copies = self.with_copies(program, &vars, body);
        if captures.record.is_some() {
            let span = program[body].span;
            let mut pat = tuple_pattern(program, &copies.split_off(1), span);
            let ty = program[copies[0]].ty;
            if let Some(TyConKind::Data(cons)) = program.tycon_kind(ty) {
                pat = program.pat(PatKind::Con(cons[0], Some(pat)), ty, span);
            }
            let exp = program.use_var(copies[0], span);
            body = program.let_in(vec![Dec::monomorphic_val(pat, exp)], body);
        }
        let ty = with_params_first(program, captures, program[binding.var].ty);
        program[binding.lambda].kind = ExpKind::Fn([&copies, &*params].concat().into(), body);
        (program[binding.lambda].ty, program[binding.var].ty) = (ty, ty);
    }
}

pub(super) fn copy_of(program: &mut Program, var: Var) -> Var {
    program.vars.push(program[var].clone())
}

/// The type `arrow`, with parameters for `captures` in front.
fn with_params_first(program: &mut Program, captures: &Captures, arrow: Type) -> Type {
    let (params, result) = arrow_parts(program, arrow);
    let first = captures.passed().iter().map(|&var| program[var].ty);
    let params: List<Type> = first.chain(params.iter().copied()).collect();
    program.types.arrow(params, result)
}
