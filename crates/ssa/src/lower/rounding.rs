//! Programs that change the rounding mode.
//!
//! Every later stage takes arithmetic on reals to be pure, and so shares and moves it. In a program
//! that can change the mode, each operation that rounds becomes a call of the runtime instead, which
//! stays where it is. Other programs pay nothing.

use korma_syntax::Symbol;

use crate::{FloatBinary, FloatUnary, ForeignData, Op, Program, Type, Value};

const SETTERS: [&str; 2] = ["korma_set_rounding", "fesetround"];

pub fn pin(program: &mut Program) {
    let Program { tables, functions, .. } = program;
    let blocks = functions.values().flat_map(|function| function.blocks.values());
    let sets_mode = blocks.flat_map(|block| &block.insts).any(|inst| {
        matches!(inst.op, Op::Foreign(foreign) if SETTERS.contains(&tables[foreign].symbol.as_str()))
    });
    if !sets_mode {
        return;
    }
    for function in functions.values_mut() {
        for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
            let result = inst.result.map(|var| function.vars[var]).filter(|ty| ty.is_float());
            let Some(result) = result else { continue };
            let params: Vec<Type> = (inst.args.iter())
                .map(|&arg| match arg {
                    Value::Var(var) => function.vars[var],
                    Value::Const(constant) => tables.const_type(constant),
                })
                .collect();
            let name = match inst.op {
                Op::FloatBinary(FloatBinary::Add) => "add",
                Op::FloatBinary(FloatBinary::Sub) => "subtract",
                Op::FloatBinary(FloatBinary::Mul) => "multiply",
                Op::FloatBinary(FloatBinary::Div) => "divide",
                Op::FloatUnary(FloatUnary::Sqrt) => "sqrt",
                Op::IntToFloat if params == [Type::I32] => "from_i32",
                Op::IntToFloat => "from_i64",
                Op::FloatResize if result == Type::F32 => "from_f64",
                Op::Foreign(foreign) => {
                    let data = ForeignData { pure: false, ..tables[foreign].clone() };
                    inst.op = Op::Foreign(tables.foreign(data));
                    continue;
                }
                _ => continue,
            };
            let width = if result == Type::F32 { 32 } else { 64 };
            inst.op = Op::Foreign(tables.foreign(ForeignData {
                symbol: Symbol::new(&format!("korma_f{width}_{name}")),
                params,
                result: Some(result),
                pure: false,
                allocates: false,
            }));
        }
    }
}
