//! Flattening: an object that is only built to be taken apart travels as its fields instead, in
//! parameters of functions and blocks and in results. Where several constructors may build it, a tag
//! goes with them, so an `option` is returned in registers.
//!
//! [`choice`] decides which places to flatten; this module rewrites the program.

mod choice;
mod layout;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use self::choice::Choice;
use self::layout::{Flat, Layout};
use super::local::simplify;
use super::rename::Renaming;
use crate::{Args, Block, Con, Exit, Func, Function, Inst, Op, Program, Tables, Type, Value, Var};

/// Says whether anything was flattened. What was inside it may then be flattened in turn.
pub fn flatten(program: &mut Program) -> bool {
    let choice = Choice::new(program);
    if choice.is_empty() {
        return false;
    }
    let params: Vec<Vec<Option<&Layout>>> = program
        .functions
        .iter()
        .map(|(func, function)| function.params().iter().map(|&p| choice.var(func, p)).collect())
        .collect();
    let mut changed = Vec::new();
    for (func, function) in &mut program.functions {
        let flat_params = |callee: Func| params[callee.index()].iter().any(Option::is_some);
        let touched = function.vars.keys().any(|var| choice.var(func, var).is_some())
            || (0..function.results.len()).any(|index| choice.result(func, index).is_some())
            || function.callees().any(flat_params);
        if touched {
            let mut rewriter = Rewriter {
                block: function.entry,
                func,
                function,
                tables: &mut program.tables,
                choice: &choice,
                params: &params,
                flat: FxHashMap::default(),
                built: FxHashMap::default(),
                renaming: Renaming::default(),
            };
            rewriter.run();
            changed.push(func);
        }
    }
    changed
        .into_iter()
        .for_each(|func| simplify(func, &mut program.functions[func], &mut program.tables));
    true
}

struct Rewriter<'a> {
    func: Func,
    function: &'a mut Function,
    tables: &'a mut Tables,
    choice: &'a Choice,
    params: &'a [Vec<Option<&'a Layout>>],
    flat: FxHashMap<Var, Flat<'a>>,
    built: FxHashMap<Var, (Con, Args)>,
    renaming: Renaming,
    /// Where code is being added.
    block: Block,
}

impl<'a> Rewriter<'a> {
    fn run(&mut self) {
        let (func, choice) = (self.func, self.choice);
        let mut targets: SecondaryMap<Block, Vec<Option<&Layout>>> = SecondaryMap::new();
        for block in self.function.blocks.keys() {
            for param in std::mem::take(&mut self.function.blocks[block].params) {
                let layout = choice.var(func, param);
                targets[block].push(layout);
                let Some(layout) = layout else {
                    self.function.blocks[block].params.push(param);
                    continue;
                };
                let parts =
                    layout.types.iter().map(|&ty| self.function.add_param(block, ty).into());
                self.flat.insert(param, Flat { layout, parts: parts.collect() });
            }
        }
        let results: Vec<_> =
            (0..self.function.results.len()).map(|i| choice.result(func, i)).collect();
        let types = self.function.results.iter().zip(&results);
        self.function.results =
            types.flat_map(|(&ty, layout)| layout.map_or(vec![ty], |l| l.types.clone())).collect();

        for block in self.function.blocks.keys() {
            self.block = block;
            let data = &mut self.function.blocks[block];
            let (insts, mut exit, span) =
                (std::mem::take(&mut data.insts), std::mem::take(&mut data.exit), data.span);
            insts.into_iter().for_each(|inst| self.inst(inst));
            match &mut exit {
                Exit::Jump(target, args) => *args = self.pass(args, &targets[*target]),
                Exit::Call { callee, args, .. } | Exit::TailCall { callee, args } => {
                    *args = self.pass(args, &self.params[callee.index()]);
                }
                Exit::Return(values) => *values = self.pass(values, &results),
                Exit::Case { subject: Value::Var(var), .. } if self.flat.contains_key(var) => {
                    let flat = self.flat[var].clone();
                    exit = flat.dispatch(self.tables, |con| exit.arm_for_con(con));
                }
                _ => exit.operands_mut().iter_mut().for_each(|value| *value = self.boxed(*value)),
            }
            let data = &mut self.function.blocks[self.block];
            (data.exit, data.span) = (exit, span);
        }
    }

    fn inst(&mut self, mut inst: Inst) {
        if let (Op::Field(con, index), Some(result)) = (inst.op, inst.result)
            && let Some(flat) = inst.args[0].var().and_then(|var| self.flat.get(&var))
        {
            return self.renaming.set(result, flat.fields(con, self.tables)[index as usize]);
        }
        inst.args.iter_mut().for_each(|arg| *arg = self.boxed(*arg));
        if let (Op::Construct(con), Some(result)) = (inst.op, inst.result) {
            self.built.insert(result, (con, inst.args.clone()));
        }
        self.function.blocks[self.block].insts.push(inst);
    }

    fn pass(&mut self, values: &[Value], layouts: &[Option<&Layout>]) -> Args {
        let mut args = Args::new();
        for (&value, layout) in values.iter().zip(layouts) {
            match layout {
                Some(layout) => args.extend(self.unboxed(value, layout)),
                None => args.push(self.boxed(value)),
            }
        }
        args
    }

    /// `value` as one word, which is built here if it has been flattened.
    fn boxed(&mut self, value: Value) -> Value {
        let Some(flat) = value.var().and_then(|var| self.flat.get(&var)).cloned() else {
            return self.renaming.get(value);
        };
        let ty = self.function.type_of(value, self.tables);
        let (start, join) = (self.block, self.function.add_block(&[ty]));
        let arms = self.arms(flat.layout, join, |this, con| {
            let fields = flat.fields(con, this.tables);
            Args::from_elem(this.function.append(this.block, Op::Construct(con), &fields, ty), 1)
        });
        let arm = |con: Con| arms.iter().find(|arm| arm.0 == con).map(|arm| arm.1);
        self.function.blocks[start].exit = flat.dispatch(self.tables, arm);
        self.function.param_values(join)[0]
    }

    /// The parts of `value` in `layout`, which are loaded here if they are not at hand.
    fn unboxed(&mut self, value: Value, layout: &Layout) -> Args {
        if let Some(flat) = value.var().and_then(|var| self.flat.get(&var)) {
            return flat.convert(layout, self.tables);
        }
        let value = self.renaming.get(value);
        if let Some((con, fields)) = value.var().and_then(|var| self.built.get(&var)) {
            return layout.spread(*con, fields, self.tables);
        }
        let (start, join) = (self.block, self.function.add_block(&layout.types));
        let cases = self.arms(layout, join, |this, con| {
            let types: Vec<Type> = this.tables.cons[con].fields.clone();
            let load =
                |(ty, index)| this.function.append(this.block, Op::Field(con, index), &[value], ty);
            let fields: Args = types.into_iter().zip(0..).map(load).collect();
            layout.spread(con, &fields, this.tables)
        });
        self.function.blocks[start].exit = match self.tables.is_undefined(value) {
            true => {
                Exit::Jump(join, layout.types.iter().map(|&ty| self.tables.undefined(ty)).collect())
            }
            false => Exit::Case { subject: value, cases, default: None },
        };
        self.function.param_values(join)
    }

    /// A block for each constructor of `layout`, which passes what `body` gives to `join`. Goes on
    /// in `join`.
    fn arms(
        &mut self,
        layout: &Layout,
        join: Block,
        body: impl Fn(&mut Self, Con) -> Args,
    ) -> Vec<(Con, Block)> {
        let mut arms = Vec::new();
        for &con in &layout.cons {
            self.block = self.function.add_block(&[]);
            self.function.blocks[self.block].exit = Exit::Jump(join, body(self, con));
            arms.push((con, self.block));
        }
        self.block = join;
        arms
    }
}
