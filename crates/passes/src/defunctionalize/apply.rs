//! The datatype and the apply function of each class of arrows.

use cranelift_entity::EntitySet;
use indexmap::IndexMap;
use korma_core::{Binding, Con, ConData, Dec, Exp, ExpKind, List, Origin, Pat, PatKind};
use korma_core::{Program, Rule, Span, Symbol, TyCon, TyConData, TyConKind, Type, Var};
use korma_core::{TypeKind, VarData};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Target;
use super::encode::copy_of;
use super::forwarders::Forwarding;
use super::names;
use super::plan::{MAX_LIFTED, Plan};
use crate::flow::{Arrow, ArrowRule, Class, Retyper};

/// A lambda, as a case of an apply function.
pub(super) struct Arm {
    pub con: Con,
    pub captured: Vec<Var>,
    pub params: List<Var>,
    pub body: Exp,
    pub place: Option<Symbol>,
}

/// What stands for the functions of one class.
struct Code {
    tycon: TyCon,
    ty: Type,
    cons: Vec<Con>,
    forwarders: FxHashMap<Forwarding, Con>,
    arms: Vec<Arm>,
    /// The types of the parameters, and of the result.
    signature: Option<(Vec<Type>, Type)>,
    apply: Option<Var>,
}

pub(super) struct Codes {
    target: Target,
    encoded: EntitySet<Class>,
    codes: IndexMap<Class, Code, FxBuildHasher>,
}

impl ArrowRule for Codes {
    fn arrow(&mut self, retyper: &mut Retyper, program: &mut Program, arrow: Arrow) -> Type {
        if !self.encoded.contains(arrow.class) {
            return retyper.arrow(program, self, arrow);
        }
        let declare = || {
            let tycon = new_datatype(program, Symbol::new("code"));
            let (ty, forwarders) = (program.types.app(tycon, []), FxHashMap::default());
            Code { tycon, ty, cons: vec![], forwarders, arms: vec![], signature: None, apply: None }
        };
        self.codes.entry(arrow.class).or_insert_with(declare).ty
    }
}

/// A datatype that has no constructors yet.
fn new_datatype(program: &mut Program, name: Symbol) -> TyCon {
    let (params, kind) = (List::default(), TyConKind::Data(List::default()));
    program.tycons.push(TyConData {
        name,
        params,
        kind,
        span: Span::NONE,
        origin: Origin::Generated,
    })
}

/// The constructor of a new datatype for the `record` of a named function's variables. That keeps
/// it apart from the program's own tuples, in the optimizer's analyses and in `korma explain`.
pub(super) fn environment(program: &mut Program, record: Var) -> Con {
    let VarData { name, ty, span, .. } = program[record];
    let tycon = new_datatype(program, name);
    let con =
        program.cons.push(ConData { name, tycon, arg: Some(ty), span, origin: Origin::Generated });
    program[tycon].kind = TyConKind::Data([con].into());
    program[record].ty = program.types.app(tycon, []);
    con
}

impl Codes {
    /// Declares the datatypes, as yet without constructors, and retypes the program.
    pub fn declare(program: &mut Program, plan: &Plan) -> Codes {
        let mut codes = Codes {
            target: plan.target,
            encoded: plan.encoded.clone(),
            codes: IndexMap::default(),
        };
        let mut retyper = Retyper::new(&plan.flow);
        retyper.program(program, &mut codes);
        for arrow in plan.flow.arrows() {
            if codes.codes.get(&arrow.class).is_some_and(|code| code.signature.is_none()) {
                let params = retyper.types(program, &mut codes, arrow.params);
                let result = retyper.ty(program, &mut codes, arrow.result);
                codes.codes[&arrow.class].signature = Some((params, result));
            }
        }
        codes
    }

    pub fn constructor_for(&self, class: Class, forwarding: &Forwarding) -> Option<Con> {
        self.codes[&class].forwarders.get(forwarding).copied()
    }

    pub fn constructor(
        &mut self,
        program: &mut Program,
        class: Class,
        name: &str,
        captured: &[Type],
        span: Span,
        forwarding: Option<Forwarding>,
    ) -> Con {
        let code = &mut self.codes[&class];
        // A constructor that takes a record holds its fields, so it would copy a captured one.
        let is_copied = |ty: Type| {
            self.target == Target::Native && matches!(program.types[ty], TypeKind::Record(_))
        };
        let arg = match *captured {
            [] => None,
            [only] if !is_copied(only) => Some(only),
            _ => Some(program.types.tuple(captured)),
        };
        let (name, origin) = (Symbol::new(name), Origin::Generated);
        let con = program.cons.push(ConData { name, tycon: code.tycon, arg, span, origin });
        code.cons.push(con);
        code.forwarders.extend(forwarding.map(|key| (key, con)));
        con
    }

    /// The one constructor of a class that has no function, or none that is called.
    pub fn uncalled(&mut self, program: &mut Program, class: Class) -> Con {
        let known = self.codes[&class].cons.first().copied();
        known.unwrap_or_else(|| self.constructor(program, class, "Never", &[], Span::NONE, None))
    }

    pub fn add_arm(&mut self, class: Class, arm: Arm) {
        self.codes[&class].arms.push(arm);
    }

    /// The apply function of `class`. The first to ask names it, and its datatype.
    pub fn apply_function(&mut self, program: &mut Program, class: Class, name: &str) -> Var {
        let code = &mut self.codes[&class];
        *code.apply.get_or_insert_with(|| {
            let (params, result) = code.signature.as_ref().expect("the class is of an expression");
            let ty = program.types.arrow([&[code.ty], &params[..]].concat(), *result);
            program[code.tycon].name = Symbol::new(name);
            program.fresh_var(&names::apply(name), ty, Span::NONE)
        })
    }

    /// Completes the datatypes, and puts the apply functions at the start of the program.
    pub fn finish(mut self, program: &mut Program, plan: &Plan) {
        let mut others = std::mem::take(&mut program.decs);
        for class in self.codes.keys().copied().collect::<Vec<_>>() {
            self.uncalled(program, class);
            if let Some(arm) = self.codes[&class].arms.first() {
                self.apply_function(program, class, &names::set(arm.place, None));
            }
            let code = &mut self.codes[&class];
            code.arms.sort_by_key(|arm| arm.con);
            program[code.tycon].kind = TyConKind::Data(code.cons.as_slice().into());
            let (Some(var), Some(signature)) = (code.apply, &code.signature) else { continue };
            if let ([arm], Target::Native) = (&code.arms[..], plan.target) {
                program[var].name = names::function(arm.place);
                program[var].span = program[arm.con].span;
                program.record(|_, journal| journal.arms.push((arm.con, var)));
            }
            program.record(|_, journal| journal.applies.push((class.as_u32(), var)));
            let lambda = dispatch(program, plan, code, &signature.0, signature.1);
            declare(program, Binding { var, lambda });
        }
        program.decs.append(&mut others);
    }
}

fn declare(program: &mut Program, binding: Binding) {
    program.decs.push(Dec::monomorphic_fun([binding]));
}

/// The lambda of an apply function.
fn dispatch(program: &mut Program, plan: &Plan, code: &Code, params: &[Type], result: Type) -> Exp {
    // A choice has no place of its own: once inlined, it is blamed on its call.
    let span = if let [only] = &code.arms[..] { program[only.con].span } else { Span::NONE };
    let mut vars = vec![program.fresh_var("closure", code.ty, span)];
    vars.extend(params.iter().map(|&ty| program.fresh_var("x", ty, span)));
    let mut rules = Vec::new();
    for arm in &code.arms {
        if plan.target == Target::Native && code.arms.len() > 1 {
            rules.push(call_apart(program, code.ty, arm, &vars));
        } else {
            clauses(program, plan, code.ty, arm, &mut rules);
        }
    }
    let body = match rules.first() {
        Some(rule) => {
            let subjects = vars[..rule.pats.len()].iter().map(|&var| program.use_var(var, span));
            let case = ExpKind::Case(subjects.collect(), rules.into());
            program.exp(case, result, span)
        }
        None => program.raise(program.builtins.match_exn, result, span),
    };
    program.lambda(vars, body, span)
}

fn closure_pattern(program: &mut Program, ty: Type, con: Con, captured: &[Var]) -> Pat {
    let span = program[con].span;
    let arg = match *captured {
        [] => None,
        [only] if program[con].arg == Some(program[only].ty) => Some(program.var_pat(only)),
        _ => Some(tuple_pattern(program, captured, span)),
    };
    program.pat(PatKind::Con(con, arg), ty, span)
}

/// The rules for `arm`, over the closure and the operands. A lambda that starts by matching its
/// parameters gives a rule for each of its own.
fn clauses(program: &mut Program, plan: &Plan, ty: Type, arm: &Arm, rules: &mut Vec<Rule>) {
    let is_subject = |(&subject, &param): (&Exp, &Var)| {
        matches!(program[subject].kind, ExpKind::Var(var, _) if var == param)
            && plan.scopes.uses[param] == 1
    };
    let own = match &program[arm.body].kind {
        ExpKind::Case(subjects, own)
            if subjects.len() == arm.params.len()
                && subjects.iter().zip(&*arm.params).all(is_subject)
                && (own.len() == 1 || arm.captured.is_empty()) =>
        {
            own.to_vec()
        }
        _ => {
            let pats = arm.params.iter().map(|&param| program.var_pat(param)).collect();
            vec![Rule { pats, body: arm.body }]
        }
    };
    for Rule { pats, body } in own {
        let closure = closure_pattern(program, ty, arm.con, &arm.captured);
        rules.push(Rule { pats: [&[closure], &*pats].concat().into(), body });
    }
}

/// Makes `arm` a function of its own, and gives the rule that calls it. Whether it joins the apply
/// function is left to the inliner, which bounds the size of functions.
fn call_apart(program: &mut Program, ty: Type, arm: &Arm, vars: &[Var]) -> Rule {
    let span = program[arm.con].span;
    let (pat, body);
    let (passed, taken): (Vec<Var>, Vec<Var>);
    if arm.captured.len() <= MAX_LIFTED {
        passed = arm.captured.iter().map(|&var| copy_of(program, var)).collect();
        pat = closure_pattern(program, ty, arm.con, &passed);
        (taken, body) = (arm.captured.clone(), arm.body);
    } else {
        let wild = program[arm.con].arg.map(|arg| program.pat(PatKind::Wild, arg, span));
        pat = program.pat(PatKind::Con(arm.con, wild), ty, span);
        (passed, taken) = (vec![vars[0]], vec![copy_of(program, vars[0])]);
        let pat = closure_pattern(program, ty, arm.con, &arm.captured);
        let exp = program.use_var(taken[0], span);
        body = program.let_in(vec![Dec::monomorphic_val(pat, exp)], arm.body);
    }
    let lambda = program.lambda([&taken, &*arm.params].concat(), body, span);
    let var = program.fresh_var(names::function(arm.place).as_str(), program[lambda].ty, span);
    declare(program, Binding { var, lambda });
    program.record(|_, journal| journal.arms.push((arm.con, var)));
    let args: List<Exp> =
        passed.iter().chain(&vars[1..]).map(|&v| program.use_var(v, span)).collect();
    let function = program.use_var(var, span);
    Rule { pats: [pat].into(), body: program.apply(function, args, span) }
}

/// The argument with which `con` holds `values`.
pub(super) fn pack(program: &mut Program, con: Con, values: &[Exp], span: Span) -> Option<Exp> {
    match *values {
        [] => None,
        [only] if program[con].arg == Some(program[only].ty) => Some(only),
        _ => Some(program.tuple(values, span)),
    }
}

pub(super) fn tuple_pattern(program: &mut Program, vars: &[Var], span: Span) -> Pat {
    let pats: List<Pat> = vars.iter().map(|&var| program.var_pat(var)).collect();
    let types: Vec<Type> = vars.iter().map(|&var| program[var].ty).collect();
    let ty = program.types.tuple(&types);
    program.pat(PatKind::Record(pats), ty, span)
}
