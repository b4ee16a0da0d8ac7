//! From first-order Core to SSA.
//!
//! Expects monomorphic Core in which every function is at the top level and is only ever called,
//! and every exception is declared at the top level. Only what the top level reaches is lowered.
//!
//! A Core value becomes a list of SSA values (see [`repr`]). The top level becomes a row of
//! functions of bounded size, which `main` calls in turn. A top-level variable that another
//! function reads lives in a static cell, unless it is a constant.

mod arithmetic;
mod big;
mod emit;
mod equality;
mod exp;
mod foreign;
mod matching;
mod prim;
mod repr;
mod rounding;
mod strings;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use korma_core as core;
use korma_core::{Dec, ExpKind};
use korma_syntax::{Span, Symbol};
use rustc_hash::FxHashMap;

use self::emit::Dest;
pub use self::repr::MAX_LEAVES;
use self::repr::Reprs;
use crate::{Args, Block, Exit, Func, Function, Op, Program, Tables, Trail, Type, Value, cfg};

/// The number of Core expressions after which the top level goes on in a new function. Register
/// allocation takes more than linear time.
const PART_SIZE: usize = 2000;

/// A function that is made when something calls it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Callee {
    Source(core::Var),
    /// A primitive on `IntInf.int`.
    Big(core::Prim),
    /// `Div`, `Mod`, `Quot` or `Rem` by a divisor that is not positive.
    RareDivision(core::Prim, core::Type),
    CompareStrings(core::Type),
    Equal(core::Type),
    ExnName,
}

/// Where one SSA value of a top-level variable is found from other functions.
#[derive(Clone, Copy)]
enum Global {
    Const(Value),
    InCell(Value, Type),
}

struct Lowering<'a> {
    core: &'a mut core::Program,
    tables: Tables,
    reprs: Reprs,
    functions: PrimaryMap<Func, Function>,
    lambdas: FxHashMap<core::Var, core::Exp>,
    callees: FxHashMap<Callee, Func>,
    pending: Vec<(Callee, Func)>,
    /// Functions that go through a datatype's constructors, and so wait until all are known.
    pending_last: Vec<(Callee, Func)>,
    globals: FxHashMap<core::Var, Vec<Global>>,
    /// The value of each variable, with the function in which it is bound.
    locals: SecondaryMap<core::Var, Option<(Func, Args)>>,

    func: Func,
    block: Block,
    /// The block to which a raise jumps.
    handler: Option<Block>,
    span: Span,
}

pub fn lower(core: &mut core::Program) -> Program {
    let decs = core.decs.clone();
    let mut functions = PrimaryMap::new();
    let main = functions.push(top_level_function("main"));
    let bindings = decs.iter().flat_map(|dec| match dec {
        Dec::Fun { bindings, .. } => &bindings[..],
        Dec::Val { .. } | Dec::Exception(_) => &[],
    });
    let lambdas: FxHashMap<_, _> = bindings.map(|binding| (binding.var, binding.lambda)).collect();
    let mut lowering = Lowering {
        reprs: Reprs::new(core, lambdas.values().copied()),
        lambdas,
        core,
        tables: Tables::default(),
        block: functions[main].entry,
        functions,
        callees: FxHashMap::default(),
        pending: Vec::new(),
        pending_last: Vec::new(),
        globals: FxHashMap::default(),
        locals: SecondaryMap::new(),
        func: main,
        handler: None,
        span: Span::NONE,
    };
    let exn = lowering.data(lowering.core.builtins.exn);

    let parts = split_top_level(lowering.core, &decs);
    let shared = shared_variables(lowering.core, &parts);
    let parts: Vec<Func> = parts.iter().map(|part| lowering.part(part, &shared)).collect();
    lowering.main(main, &parts, Type::Data(exn));
    while let Some((callee, func)) = lowering.pending.pop().or_else(|| lowering.pending_last.pop())
    {
        lowering.define(callee, func);
    }

    let Lowering { core, tables, mut functions, callees, .. } = lowering;
    if core.journal.is_some() {
        functions.values_mut().for_each(|function| function.trail = Trail::of(None));
        for (callee, func) in callees {
            if let Callee::Source(var) = callee {
                functions[func].trail = Trail::of(Some(var));
            }
        }
    }
    functions.values_mut().for_each(cfg::sort);
    let mut program = Program { tables, functions, main, exn };
    rounding::pin(&mut program);
    program
}

fn top_level_function(name: &str) -> Function {
    Function { top_level: true, ..Function::new(Symbol::new(name), Span::NONE, &[], Vec::new()) }
}

/// The top-level `val`s, in runs of about [`PART_SIZE`].
fn split_top_level<'a>(core: &core::Program, decs: &'a [Dec]) -> Vec<Vec<&'a Dec>> {
    let mut parts: Vec<Vec<&Dec>> = Vec::new();
    let mut part = Vec::new();
    let mut size = 0;
    for dec in decs {
        let Dec::Val { exp, .. } = dec else { continue };
        part.push(dec);
        core.walk(*exp, &mut |_| size += 1);
        if size > PART_SIZE {
            parts.push(std::mem::take(&mut part));
            size = 0;
        }
    }
    parts.push(part);
    parts
}

/// Whether each top-level variable is used outside the part that binds it.
fn shared_variables(core: &core::Program, parts: &[Vec<&Dec>]) -> SecondaryMap<core::Var, bool> {
    let mut homes: SecondaryMap<core::Var, Option<usize>> = SecondaryMap::new();
    let mut users: FxHashMap<core::Exp, usize> = FxHashMap::default();
    for (index, part) in parts.iter().enumerate() {
        for dec in part {
            core.for_each_dec_var(dec, &mut |var| homes[var] = Some(index));
            dec.for_each_child(|exp| _ = users.insert(exp, index));
        }
    }
    let mut shared = SecondaryMap::new();
    for root in core.roots() {
        let user = users.get(&root).copied();
        core.walk(root, &mut |exp| match core[exp].kind {
            ExpKind::Var(var, _) if homes[var].is_some() && homes[var] != user => {
                shared[var] = true;
            }
            _ => {}
        });
    }
    shared
}

impl Lowering<'_> {
    /// Starts on the body of `func`, and gives its parameters.
    fn enter(&mut self, func: Func) -> Args {
        let function = &self.functions[func];
        (self.func, self.block, self.span) = (func, function.entry, function.span);
        self.handler = None;
        function.param_values(function.entry)
    }

    fn part(&mut self, decs: &[&Dec], shared: &SecondaryMap<core::Var, bool>) -> Func {
        let func = self.functions.push(top_level_function("top_level"));
        self.enter(func);
        for dec in decs {
            self.dec(dec);
            let mut vars = Vec::new();
            self.core.for_each_dec_var(dec, &mut |var| vars.push(var));
            for var in vars.into_iter().filter(|&var| shared[var]) {
                let places = self.variable(var).into_iter().map(|v| self.publish(v)).collect();
                self.globals.insert(var, places);
            }
        }
        self.finish(Dest::Return, Args::new());
        func
    }

    fn publish(&mut self, value: Value) -> Global {
        if value.constant().is_some() {
            return Global::Const(value);
        }
        let ty = self.type_of(value);
        let shape = self.tables.shape(&[ty]);
        let cell = self.tables.static_cell(shape).into();
        self.effect(Op::CellSet { field: 0 }, &[cell, value]);
        Global::InCell(cell, ty)
    }

    fn main(&mut self, main: Func, parts: &[Func], exn: Type) {
        self.enter(main);
        let handler = self.new_block(&[exn]);
        self.handler = Some(handler);
        for &part in parts {
            self.call(part, Args::new());
        }
        self.finish(Dest::Return, Args::new());

        self.handler = None;
        let packet = self.resume(handler);
        if let Some(uncaught) = self.core.uncaught {
            let failed_again = self.new_block(&[exn]);
            self.handler = Some(failed_again);
            self.bind(uncaught.packet, packet);
            self.value(uncaught.body);
            self.finish(Dest::Return, Args::new());
            self.resume(failed_again);
        }
        self.exit(Exit::Return(Args::new()));
    }

    fn bind(&mut self, var: core::Var, values: Args) {
        self.locals[var] = Some((self.func, values));
    }

    fn variable(&mut self, var: core::Var) -> Args {
        if let Some((func, values)) = &self.locals[var]
            && *func == self.func
        {
            return values.clone();
        }
        let Some(places) = self.globals.get(&var).cloned() else {
            panic!("`{}` is not in scope in first-order Core", self.core[var].name)
        };
        let read = |place: Global| match place {
            Global::Const(value) => value,
            Global::InCell(cell, ty) => {
                self.op(Op::CellGet { field: 0, frozen: true }, &[cell], ty)
            }
        };
        places.into_iter().map(read).collect()
    }

    /// The function for `callee`, whose body is lowered later.
    fn callee(&mut self, callee: Callee) -> Func {
        if let Some(&func) = self.callees.get(&callee) {
            return func;
        }
        let helper = |name: &str, params: &[Type], result: Type| {
            Function::new(Symbol::new(name), Span::NONE, params, vec![result])
        };
        let function = match callee {
            Callee::Source(var) => {
                let core::VarData { name, span, ty, .. } = self.core[var];
                let core::TypeKind::Arrow(params, result) = self.core.types[ty].clone() else {
                    panic!("`{name}` is called, but is not a function")
                };
                let params = self.all_leaves(&params);
                let cold = self.core.is_rare(self.lambdas[&var]);
                Function {
                    cold,
                    ..Function::new(name, span, &params, self.leaves(result).to_vec())
                }
            }
            Callee::Big(prim) => {
                helper(&format!("big_{}", prim.name()), &[Type::Big; 2], big::result_type(prim))
            }
            Callee::RareDivision(prim, ty) => {
                let ty = self.leaves(ty)[0];
                Function { cold: true, ..helper(prim.name(), &[ty; 2], ty) }
            }
            Callee::CompareStrings(ty) => {
                helper("compare_strings", &self.all_leaves(&[ty; 2]), Type::I64)
            }
            Callee::Equal(ty) => helper("equal", &self.all_leaves(&[ty; 2]), Type::Bool),
            Callee::ExnName => {
                let core::Builtins { exn, string, .. } = self.core.builtins;
                helper("exn_name", &self.leaves(exn), self.leaves(string)[0])
            }
        };
        let func = self.functions.push(function);
        self.callees.insert(callee, func);
        match callee {
            Callee::Equal(_) | Callee::ExnName => self.pending_last.push((callee, func)),
            _ => self.pending.push((callee, func)),
        }
        func
    }

    fn define(&mut self, callee: Callee, func: Func) {
        let params = self.enter(func);
        match callee {
            Callee::Source(var) => {
                let ExpKind::Fn(vars, body) = self.core[self.lambdas[&var]].kind.clone() else {
                    panic!("the function `{}` has no lambda", self.core[var].name)
                };
                self.bind_all(&vars, &params);
                self.exp(body, Dest::Return);
            }
            Callee::Big(prim) => self.define_big(prim, params[0], params[1]),
            Callee::RareDivision(prim, ty) => {
                self.define_rare_division(prim, ty, params[0], params[1]);
            }
            Callee::CompareStrings(_) => self.define_compare_strings(params[0], params[1]),
            Callee::Equal(ty) => self.define_equal(ty, params[0], params[1]),
            Callee::ExnName => self.define_exn_name(params[0]),
        }
    }

    /// Binds each of `vars` to its share of `values`.
    fn bind_all(&mut self, vars: &[core::Var], mut values: &[Value]) {
        for &var in vars {
            let (own, rest) = values.split_at(self.leaves(self.core[var].ty).len());
            self.bind(var, own.into());
            values = rest;
        }
    }
}
