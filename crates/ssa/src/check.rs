//! The checker of SSA. It holds every function to these invariants:
//!
//! - Its blocks are all reachable, and numbered in reverse postorder. No edge leads to the entry.
//! - A block that an exit other than a jump names has no other edge into it.
//! - Each variable is bound once, and its definition dominates its uses.
//! - The operands and result of each instruction, exit and constant have the types that they must.
//! - The constructors in use are those that their datatypes list.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use crate::cfg::{self, Cfg};
use crate::{Binary, Block, Compare, Con, Const, ConstData, Exit, Function, Inst, Op, Program};
use crate::{Tables, Type, Value, Var};

/// Gives the first fault, with the text of the function that has it.
pub fn check(program: &Program) -> Result<(), String> {
    let mut listed = EntitySet::new();
    listed.extend(program.tables.datas.values().flat_map(|data| data.cons.iter().copied()));
    let mut constants = EntitySet::new();
    for (func, function) in &program.functions {
        let checker = Checker { program, tables: &program.tables, function, listed: &listed };
        let checked = checker.function().and_then(|()| checker.constants(&mut constants));
        checked.map_err(|fault| format!("{fault}, in\n{}", program.function_text(func)))?;
    }
    Ok(())
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

struct Checker<'a> {
    program: &'a Program,
    tables: &'a Tables,
    function: &'a Function,
    listed: &'a EntitySet<Con>,
}

impl Checker<'_> {
    fn function(&self) -> Result<(), String> {
        let blocks = &self.function.blocks;
        let preds = cfg::predecessors(self.function);
        let entry = self.function.entry;
        require(entry.index() == 0 && preds[entry].is_empty(), || "the entry is not first".into())?;
        for block in blocks.keys().skip(1) {
            let first = preds[block].first();
            require(first.is_some_and(|&p| p < block), || format!("{block} is out of order"))?;
            let jumped_to = preds[block].iter().all(|&p| matches!(blocks[p].exit, Exit::Jump(..)));
            require(jumped_to || preds[block].len() == 1, || format!("{block} is no proper join"))?;
        }

        let graph = Cfg::new(self.function);
        let mut homes: SecondaryMap<Var, Option<Block>> = SecondaryMap::new();
        for (block, data) in blocks {
            let define = |homes: &mut SecondaryMap<Var, Option<Block>>, var: Var| {
                require(homes[var].replace(block).is_none(), || format!("{var} is bound twice"))
            };
            let in_scope = |homes: &SecondaryMap<Var, Option<Block>>, values: &[Value]| {
                values.iter().filter_map(|value| value.var()).try_for_each(|var| {
                    let bound = homes[var].is_some_and(|home| graph.dominates(home, block));
                    require(bound, || format!("{var} is not in scope in {block}"))
                })
            };
            data.params.iter().try_for_each(|&param| define(&mut homes, param))?;
            for inst in &data.insts {
                in_scope(&homes, &inst.args)?;
                require(self.inst_is_typed(inst), || format!("{inst:?} is ill-typed in {block}"))?;
                inst.result.into_iter().try_for_each(|result| define(&mut homes, result))?;
            }
            in_scope(&homes, data.exit.operands())?;
            require(self.exit_is_typed(&data.exit), || format!("{block} has an ill-typed exit"))?;
        }
        Ok(())
    }

    fn constants(&self, seen: &mut EntitySet<Const>) -> Result<(), String> {
        let operands = self.function.blocks.values().flat_map(|block| block.operands());
        let mut stack: Vec<Const> = operands.filter_map(Value::constant).collect();
        while let Some(constant) = stack.pop() {
            if let ConstData::Construct(con, fields) = &self.tables[constant]
                && seen.insert(constant)
            {
                let types = fields.iter().map(|&field| self.tables.const_type(field));
                let fits = types.eq(self.tables.cons[*con].fields.iter().copied());
                require(fits && self.listed.contains(*con), || format!("{constant} is ill-typed"))?;
                stack.extend(fields);
            }
        }
        Ok(())
    }

    fn types(&self, values: &[Value]) -> Vec<Type> {
        values.iter().map(|&value| self.function.type_of(value, self.tables)).collect()
    }

    fn builds(&self, con: Con, ty: Type) -> bool {
        self.listed.contains(con) && ty == Type::Data(self.tables.cons[con].data)
    }

    fn inst_is_typed(&self, inst: &Inst) -> bool {
        use Type::{Array, Big, Bool, Cell, I32, I64};
        let tables = self.tables;
        let is_int = |ty: Type| ty != Bool && ty.bits().is_some();
        let is_number = |ty: Type| is_int(ty) || ty.is_float();
        let has = |fields: &[Type], field: u32, ty: Type| fields.get(field as usize) == Some(&ty);
        let result = inst.result.map(|var| self.function.vars[var]);
        match (inst.op, &self.types(&inst.args)[..], result) {
            (Op::Binary(Binary::And | Binary::Or | Binary::Xor), [Bool, Bool], Some(Bool)) => true,
            (Op::Binary(_), &[a, b], Some(r)) => is_int(a) && a == b && a == r,
            (Op::Compare(Compare::Equal | Compare::NotEqual), &[a, b], Some(Bool)) => {
                a == b && !a.is_float()
            }
            (Op::Compare(_) | Op::Overflows(_), &[a, b], Some(Bool)) => is_int(a) && a == b,
            (Op::Not, [Bool], Some(Bool)) => true,
            (Op::Choose, &[Bool, a, b], Some(r)) => a == b && a == r,
            (Op::LeadingZeros | Op::CountOnes, &[a], Some(r)) => is_int(a) && a == r,
            (Op::FloatBinary(_), &[a, b], Some(r)) => a.is_float() && a == b && a == r,
            (Op::FloatUnary(_), &[a], Some(r)) => a.is_float() && a == r,
            (Op::FloatCompare(_), &[a, b], Some(Bool)) => a.is_float() && a == b,
            (Op::ZeroExtend | Op::SignExtend, &[a], Some(r)) => is_int(r) && a < r,
            (Op::Truncate, &[a], Some(r)) => is_int(a) && is_int(r) && r < a,
            (Op::IntToFloat, [I32 | I64], Some(r)) => r.is_float(),
            (Op::FloatToInt, &[a], Some(I32 | I64)) => a.is_float(),
            (Op::FloatResize, &[a], Some(r)) => a.is_float() && r.is_float() && a != r,
            (Op::Bitcast, [Array(_)], Some(Array(_))) => true,
            (Op::Bitcast, &[a], Some(r)) => is_number(a) && a.is_float() != r.is_float(),
            (Op::BigIsSmall, [Big], Some(Bool))
            | (Op::BigToSmall, [Big], Some(I64))
            | (Op::BigFits, [I64], Some(Bool))
            | (Op::BigFromSmall, [I64], Some(Big))
            | (Op::ArrayNew, [I64], Some(Array(_)))
            | (Op::ArrayLength, [Array(_)], Some(I32 | I64)) => true,
            (Op::Construct(con) | Op::Reserve(con), args, Some(r)) => {
                self.builds(con, r) && args == tables.cons[con].fields
            }
            (Op::Field(con, field), &[object], Some(value))
            | (Op::Fill(con, field), &[object, value, Type::Data(_)], None) => {
                self.builds(con, object) && has(&tables.cons[con].fields, field, value)
            }
            (Op::CellNew, args, Some(Cell(shape))) => *args == tables[shape],
            (Op::CellGet { field, .. }, &[Cell(shape)], Some(value))
            | (Op::CellSet { field }, &[Cell(shape), value], None)
            | (Op::ArrayGet { field, .. }, &[Array(shape), I64], Some(value))
            | (Op::ArraySet { field }, &[Array(shape), I64, value], None) => {
                has(&tables[shape], field, value)
            }
            (Op::ArrayCopy, &[Array(to), I64, Array(from), I64, I64], None) => to == from,
            (Op::Load, &[Array(_) | I64, I64], Some(value))
            | (Op::Store, &[Array(_) | I64, I64, value], None) => is_number(value),
            (Op::Foreign(foreign), args, result) => {
                args == tables[foreign].params && result == tables[foreign].result
            }
            _ => false,
        }
    }

    fn exit_is_typed(&self, exit: &Exit) -> bool {
        let function = self.function;
        let operands = self.types(exit.operands());
        let exn = [Type::Data(self.program.exn)];
        let mut bare_targets = true;
        exit.for_each_successor(|next| bare_targets &= function.blocks[next].params.is_empty());
        let takes = |callee: &Function| callee.param_types(callee.entry) == operands;
        match exit {
            Exit::Jump(target, _) => function.param_types(*target) == operands,
            Exit::Branch { .. } => bare_targets && operands == [Type::Bool],
            Exit::Switch { .. } => bare_targets && operands[0].bits().is_some(),
            Exit::Case { cases, .. } => {
                bare_targets && cases.iter().all(|case| self.builds(case.0, operands[0]))
            }
            Exit::Call { callee, next, handler, .. } => {
                let callee = &self.program.functions[*callee];
                takes(callee)
                    && function.param_types(*next) == callee.results
                    && handler.is_none_or(|handler| function.param_types(handler) == exn)
            }
            Exit::TailCall { callee, .. } => {
                let callee = &self.program.functions[*callee];
                takes(callee) && callee.results == function.results
            }
            Exit::Return(_) => operands == function.results,
            Exit::Raise(_) => operands == exn,
            Exit::Unreachable => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use cranelift_entity::PrimaryMap;
    use korma_syntax::{Span, Symbol};

    use super::*;
    use crate::{Args, DataType};

    /// The verdict on `if test then x + x else x`, once `spoil` has had its three later blocks.
    fn verdict(spoil: impl FnOnce(&mut Function, [Block; 3])) -> Result<(), String> {
        let name = Symbol::new("f");
        let mut f = Function::new(name, Span::NONE, &[Type::Bool, Type::I64], vec![Type::I64]);
        let [test, x] = f.param_values(f.entry)[..] else { unreachable!() };
        let [yes, no, join] = [&[][..], &[], &[Type::I64]].map(|params| f.add_block(params));
        let twice = f.append(yes, Op::Binary(Binary::Add), &[x, x], Type::I64);
        f.blocks[f.entry].exit = Exit::Branch { test, yes, no };
        f.blocks[yes].exit = Exit::Jump(join, Args::from_elem(twice, 1));
        f.blocks[no].exit = Exit::Jump(join, Args::from_elem(x, 1));
        f.blocks[join].exit = Exit::Return(f.param_values(join));
        spoil(&mut f, [yes, no, join]);

        let (mut tables, mut functions) = (Tables::default(), PrimaryMap::new());
        let exn = tables.datas.push(DataType { name, cons: Vec::new() });
        let main = functions.push(f);
        check(&Program { tables, functions, main, exn })
    }

    fn assert_fault(expected: &str, spoil: impl FnOnce(&mut Function, [Block; 3])) {
        let fault = verdict(spoil).unwrap_err();
        assert!(fault.starts_with(expected), "{fault}");
    }

    #[test]
    fn accepts_a_diamond() {
        assert_eq!(verdict(|_, _| {}), Ok(()));
    }

    #[test]
    fn rejects_each_broken_invariant() {
        assert_fault("v3 is not in scope in b2", |f, [yes, no, _]| {
            f.blocks[no].exit = f.blocks[yes].exit.clone();
        });
        assert_fault("v3 is bound twice", |f, [yes, no, _]| {
            f.blocks[no].insts = f.blocks[yes].insts.clone();
        });
        assert_fault("b2 is no proper join", |f, [yes, no, _]| {
            f.blocks[yes].exit = Exit::Jump(no, Args::new());
        });
        assert_fault("b4 is out of order", |f, _| _ = f.add_block(&[]));
        assert_fault("b3 has an ill-typed exit", |f, [.., join]| {
            f.blocks[join].exit = Exit::Return(Args::new());
        });
        assert_fault("Inst", |f, [yes, ..]| f.blocks[yes].insts[0].args[0] = f.params()[0].into());
    }
}
