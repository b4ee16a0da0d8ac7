//! Moves the declarations of exceptions to the top level.
//!
//! A declaration inside a function makes a new exception at each call. Where a pattern could tell
//! those apart, the declaration leaves a *stamp* behind, a fresh `unit ref`. The constructor takes
//! the stamp along with its argument, and a rule that matches it also compares the stamps.
//!
//! An exception whose argument has a type variable stays where it is. None has after `monomorphize`.

use cranelift_entity::EntitySet;
use korma_core::{Binding, Con, Dec, Exp, ExpKind, List, Pat, PatKind, Prim, Program, Rule};
use korma_core::{Span, Type, Var};
use rustc_hash::FxHashMap;

use crate::sets::set_of;

pub fn hoist_exceptions(program: &mut Program) {
    let is_ground = |con: &Con| program[*con].arg.is_none_or(|arg| !program.types.has_vars(arg));
    let ground: EntitySet<Con> = set_of(program.cons.keys().filter(is_ground));
    hoist_some_exceptions(program, &|con| ground.contains(con));
}

/// Moves the local exceptions that are `chosen`.
pub(crate) fn hoist_some_exceptions(program: &mut Program, chosen: &dyn Fn(Con) -> bool) {
    let mut hoister = Hoister {
        chosen,
        matched: matched_constructors(program),
        stamps: FxHashMap::default(),
        hoisted: Vec::new(),
        depth: 0,
    };
    for dec in std::mem::take(&mut program.decs) {
        dec.for_each_child(|exp| hoister.exp(program, exp));
        program.decs.append(&mut hoister.hoisted);
        program.decs.push(dec);
    }
    if let Some(uncaught) = program.uncaught {
        hoister.exp(program, uncaught.body);
        program.decs.append(&mut hoister.hoisted);
    }
}

fn matched_constructors(program: &Program) -> EntitySet<Con> {
    let constructor = |kind: &PatKind| match *kind {
        PatKind::Con(con, _) => Some(con),
        _ => None,
    };
    set_of(program.pats.values().filter_map(|pat| constructor(&pat.kind)))
}

struct Hoister<'a> {
    chosen: &'a dyn Fn(Con) -> bool,
    matched: EntitySet<Con>,
    stamps: FxHashMap<Con, Var>,
    hoisted: Vec<Dec>,
    /// The number of functions around the place of the walk.
    depth: usize,
}

/// The stamp that a pattern found, and the one that it wants.
type Guard = (Var, Var);

impl Hoister<'_> {
    fn exp(&mut self, program: &mut Program, exp: Exp) {
        let (kind, span) = (program[exp].kind.clone(), program[exp].span);
        if let ExpKind::Let(decs, body) = kind {
            let mut kept = Vec::with_capacity(decs.len());
            decs.iter().for_each(|dec| self.dec(program, dec, &mut kept));
            self.exp(program, body);
            return program.set_let(exp, kept, body);
        }
        let is_function = usize::from(matches!(kind, ExpKind::Fn(..)));
        self.depth += is_function;
        kind.for_each_child(|child| self.exp(program, child));
        self.depth -= is_function;
        if self.stamps.is_empty() {
            return;
        }
        match kind {
            ExpKind::Con(con, arg) if self.stamps.contains_key(&con) => {
                let stamp = program.use_var(self.stamps[&con], span);
                let arg = arg.map_or(stamp, |arg| program.tuple(&[stamp, arg], span));
                program[exp].kind = ExpKind::Con(con, Some(arg));
            }
            ExpKind::Case(subjects, rules) => {
                let Some(rules) = self.guarded_rules(program, &rules) else { return };
                let mut decs = Vec::new();
                let name = |&subject: &Exp| match &program[subject].kind {
                    ExpKind::Var(var, args) if args.is_empty() => *var,
                    _ => {
                        let var = program.fresh_var("x", program[subject].ty, span);
                        decs.push(program.val(var, subject));
                        var
                    }
                };
                let vars: Vec<Var> = subjects.iter().map(name).collect();
                let body =
                    Matching { vars: &vars, ty: program[exp].ty, span }.build(program, &rules);
                program.set_let(exp, decs, body);
            }
            ExpKind::Handle(body, rules) => {
                let Some(mut rules) = self.guarded_rules(program, &rules) else { return };
                let (ty, exn) = (program[exp].ty, program.builtins.exn);
                let packet = program.fresh_var("packet", exn, span);
                let matching = Matching { vars: &[packet], ty, span };
                let again = program.use_var(packet, span);
                let pass_on = program.exp(ExpKind::Raise(again), ty, Span::NONE);
                rules.push((matching.otherwise(program, pass_on), Vec::new()));
                let handler = matching.build(program, &rules);
                let rule = Rule { pats: [program.var_pat(packet)].into(), body: handler };
                program[exp].kind = ExpKind::Handle(body, [rule].into());
            }
            _ => {}
        }
    }

    fn dec(&mut self, program: &mut Program, dec: &Dec, kept: &mut Vec<Dec>) {
        dec.for_each_child(|exp| self.exp(program, exp));
        match *dec {
            Dec::Exception(con) if (self.chosen)(con) => {
                self.hoisted.push(dec.clone());
                if self.depth > 0 && self.matched.contains(con) {
                    kept.push(self.declare_stamp(program, con));
                }
            }
            Dec::Val { pat, .. } if !self.stamps.is_empty() => {
                kept.push(dec.clone());
                let mut guards = Vec::new();
                self.pat(program, pat, &mut guards);
                if guards.is_empty() {
                    return;
                }
                let (span, builtins) = (program[pat].span, program.builtins);
                let tyvars: List<_> = dec.tyvars().into();
                guards.iter().for_each(|guard| program[guard.0].tyvars = tyvars.clone());
                let fail = program.raise(builtins.bind_exn, builtins.unit, span);
                let (test, pass) = (test(program, &guards, span), program.tuple(&[], span));
                let exp = program.exp(ExpKind::If(test, pass, fail), builtins.unit, span);
                let pat = program.pat(PatKind::Wild, builtins.unit, span);
                kept.push(Dec::monomorphic_val(pat, exp));
            }
            _ => kept.push(dec.clone()),
        }
    }

    fn declare_stamp(&mut self, program: &mut Program, con: Con) -> Dec {
        let (span, builtins) = (program[con].span, program.builtins);
        let ty = program.types.app(builtins.reference, [builtins.unit]);
        let stamp = program.fresh_var("stamp", ty, span);
        self.stamps.insert(con, stamp);
        let arg = program[con].arg.map_or(ty, |arg| program.types.tuple(&[ty, arg]));
        program[con].arg = Some(arg);
        let unit = program.tuple(&[], span);
        let fresh = program.exp(ExpKind::Prim(Prim::Ref, [unit].into()), ty, span);
        program.val(stamp, fresh)
    }

    /// Each rule with its guards, if any has one.
    fn guarded_rules(
        &self,
        program: &mut Program,
        rules: &[Rule],
    ) -> Option<Vec<(Rule, Vec<Guard>)>> {
        let guard = |rule: &Rule| {
            let mut guards = Vec::new();
            rule.pats.iter().for_each(|&pat| self.pat(program, pat, &mut guards));
            (rule.clone(), guards)
        };
        let rules: Vec<_> = rules.iter().map(guard).collect();
        rules.iter().any(|rule| !rule.1.is_empty()).then_some(rules)
    }

    /// Makes `pat` bind the stamp of each stamped exception in it.
    fn pat(&self, program: &mut Program, pat: Pat, guards: &mut Vec<Guard>) {
        let (kind, span) = (program[pat].kind.clone(), program[pat].span);
        kind.children().iter().for_each(|&child| self.pat(program, child, guards));
        if let PatKind::Con(con, arg) = kind
            && let Some(&wanted) = self.stamps.get(&con)
        {
            let found = program.fresh_var("found", program[wanted].ty, span);
            guards.push((found, wanted));
            let mut inner = program.var_pat(found);
            if let (Some(arg), Some(pair)) = (arg, program[con].arg) {
                inner = program.pat(PatKind::Record([inner, arg].into()), pair, span);
            }
            program[pat].kind = PatKind::Con(con, Some(inner));
        }
    }
}

/// Whether all of `guards`, of which there is at least one, hold.
fn test(program: &mut Program, guards: &[Guard], span: Span) -> Exp {
    let ((found, wanted), builtins) = (guards[0], program.builtins);
    let args = vec![builtins.unit; program[found].tyvars.len()];
    let found = program.exp(ExpKind::Var(found, args.into()), program[found].ty, span);
    let operands = [found, program.use_var(wanted, span)];
    let same = program.exp(ExpKind::Prim(Prim::Equal, operands.into()), builtins.bool, span);
    if guards.len() == 1 {
        return same;
    }
    let rest = test(program, &guards[1..], span);
    let no = program.exp(ExpKind::Con(builtins.false_con, None), builtins.bool, span);
    program.exp(ExpKind::If(same, rest, no), builtins.bool, span)
}

/// A match on variables, with a result of type `ty`.
struct Matching<'a> {
    vars: &'a [Var],
    ty: Type,
    span: Span,
}

impl Matching<'_> {
    /// Core has no guards, so the rules after a guarded one become a function, which is called if
    /// its pattern or its guard fails.
    fn build(&self, program: &mut Program, rules: &[(Rule, Vec<Guard>)]) -> Exp {
        let (ty, span) = (self.ty, self.span);
        if rules.is_empty() {
            return program.raise(program.builtins.match_exn, ty, span);
        }
        if rules[0].0.pats.iter().all(|&pat| matches!(program[pat].kind, PatKind::Wild)) {
            return rules[0].0.body;
        }
        let plain = rules.iter().take_while(|rule| rule.1.is_empty()).count();
        let mut arms: Vec<Rule> = rules[..plain].iter().map(|rule| rule.0.clone()).collect();
        let mut decs = Vec::new();
        if let Some((rule, guards)) = rules.get(plain) {
            let rest = self.build(program, &rules[plain + 1..]);
            let param = program.fresh_var("unit", program.builtins.unit, span);
            let lambda = program.lambda([param], rest, span);
            let var = program.fresh_var("otherwise", program[lambda].ty, span);
            decs.push(Dec::monomorphic_fun([Binding { var, lambda }]));
            let [guard_fails, pattern_fails] = [(); 2].map(|()| {
                let (function, unit) = (program.use_var(var, span), program.tuple(&[], span));
                program.apply(function, [unit], span)
            });
            let test = test(program, guards, span);
            let body = program.exp(ExpKind::If(test, rule.body, guard_fails), ty, span);
            arms.push(Rule { pats: rule.pats.clone(), body });
            arms.push(self.otherwise(program, pattern_fails));
        }
        let subjects = self.vars.iter().map(|&var| program.use_var(var, span)).collect();
        let case = program.exp(ExpKind::Case(subjects, arms.into()), ty, span);
        program.let_in(decs, case)
    }

    fn otherwise(&self, program: &mut Program, body: Exp) -> Rule {
        let wild = |&var: &Var| program.pat(PatKind::Wild, program[var].ty, self.span);
        Rule { pats: self.vars.iter().map(wild).collect(), body }
    }
}
