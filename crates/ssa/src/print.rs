//! SSA as text, for `--dump` and for the checker's messages.

use std::fmt::{self, Display, Formatter, Write};

use crate::{Block, Con, Const, ConstData, Exit, Func, Inst, Op, Program, Type, Value, Var};

/// How deep a constant is spelled out.
const CONST_DEPTH: usize = 3;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (data, definition) in self.tables.datas.iter().filter(|(_, d)| !d.cons.is_empty()) {
            let cons = definition.cons.iter().map(|&con| {
                format!("{}({})", self.con_name(con), self.types(&self.tables.cons[con].fields))
            });
            let cons: Vec<String> = cons.collect();
            writeln!(f, "datatype {} = {}", self.type_name(Type::Data(data)), cons.join(" | "))?;
        }
        self.functions.keys().try_for_each(|func| write!(f, "\n{}", self.function_text(func)))
    }
}

fn commas(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<String>>().join(", ")
}

impl Program {
    pub(crate) fn function_text(&self, func: Func) -> String {
        let function = &self.functions[func];
        let typed = |var: Var| format!("{var}: {}", self.type_name(function.vars[var]));
        let mut text =
            format!("fun {} -> ({})\n", self.func_name(func), self.types(&function.results));
        for (block, data) in &function.blocks {
            _ = writeln!(text, "  {block}({}):", commas(data.params.iter().copied().map(typed)));
            for Inst { result, op, args } in &data.insts {
                let result = result.map_or(String::new(), |var| format!("{} = ", typed(var)));
                _ = writeln!(text, "    {result}{}({})", self.op_name(*op), self.values(args));
            }
            _ = writeln!(text, "    {}", self.exit_text(&data.exit));
        }
        text
    }

    fn exit_text(&self, exit: &Exit) -> String {
        let operands = self.values(exit.operands());
        let otherwise = |default: Option<Block>| default.map(|block| format!("_ => {block}"));
        match exit {
            Exit::Jump(target, _) => format!("jump {target}({operands})"),
            Exit::Branch { yes, no, .. } => format!("if {operands} then {yes} else {no}"),
            Exit::Switch { cases, default, .. } => {
                let cases = cases.iter().map(|(value, block)| format!("{value} => {block}"));
                format!("switch {operands}: {}", commas(cases.chain(otherwise(Some(*default)))))
            }
            Exit::Case { cases, default, .. } => {
                let cases =
                    cases.iter().map(|&(con, to)| format!("{} => {to}", self.con_name(con)));
                format!("case {operands}: {}", commas(cases.chain(otherwise(*default))))
            }
            Exit::Call { callee, next, handler, .. } => {
                let handler = handler.map_or(String::new(), |block| format!(" handle {block}"));
                format!("call {}({operands}) then {next}{handler}", self.func_name(*callee))
            }
            Exit::TailCall { callee, .. } => {
                format!("tail {}({operands})", self.func_name(*callee))
            }
            Exit::Return(_) => format!("return ({operands})"),
            Exit::Raise(_) => format!("raise {operands}"),
            Exit::Unreachable => "unreachable".to_owned(),
        }
    }

    fn op_name(&self, op: Op) -> String {
        match op {
            Op::Binary(binary) => format!("{binary:?}"),
            Op::Compare(compare) => format!("{compare:?}"),
            Op::Construct(con) => self.con_name(con),
            Op::Field(con, field) => format!("{}#{field}", self.con_name(con)),
            Op::Foreign(foreign) => self.tables[foreign].symbol.to_string(),
            _ => format!("{op:?}"),
        }
    }

    fn func_name(&self, func: Func) -> String {
        format!("{}.{}", self.functions[func].name, func.as_u32())
    }

    fn con_name(&self, con: Con) -> String {
        format!("{}.{}", self.tables.cons[con].name, con.as_u32())
    }

    fn types(&self, types: &[Type]) -> String {
        commas(types.iter().map(|&ty| self.type_name(ty)))
    }

    fn type_name(&self, ty: Type) -> String {
        match ty {
            Type::Data(data) => format!("{}.{}", self.tables.datas[data].name, data.as_u32()),
            Type::Cell(shape) => format!("cell({})", self.types(&self.tables[shape])),
            Type::Array(shape) => format!("array({})", self.types(&self.tables[shape])),
            _ => format!("{ty:?}").to_lowercase(),
        }
    }

    fn values(&self, values: &[Value]) -> String {
        commas(values.iter().map(|&value| match value {
            Value::Var(var) => var.to_string(),
            Value::Const(constant) => self.const_text(constant, CONST_DEPTH),
        }))
    }

    fn const_text(&self, constant: Const, depth: usize) -> String {
        match &self.tables[constant] {
            ConstData::Scalar(Type::Bool, bits) => (*bits != 0).to_string(),
            ConstData::Scalar(Type::F32, bits) => format!("{:?}", f32::from_bits(*bits as u32)),
            ConstData::Scalar(Type::F64, bits) => format!("{:?}", f64::from_bits(*bits)),
            ConstData::Scalar(ty, bits) => ty.signed(*bits).to_string(),
            ConstData::Big(big) => format!("{big}n"),
            ConstData::Bytes(_, bytes) => format!("\"{}\"", bytes.escape_ascii()),
            ConstData::Construct(con, fields) if fields.is_empty() => self.con_name(*con),
            ConstData::Construct(..) if depth == 0 => constant.to_string(),
            ConstData::Construct(con, fields) => {
                let fields = fields.iter().map(|&field| self.const_text(field, depth - 1));
                format!("{}({})", self.con_name(*con), commas(fields))
            }
            ConstData::Cell(_, number) => format!("static{number}"),
            ConstData::Undefined(_) => "undefined".to_owned(),
        }
    }
}
