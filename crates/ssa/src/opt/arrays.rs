//! Which variables may hold the same array, or arrays that are copied into each other. Values that
//! flow together are unified, as in Steensgaard, "Points-to Analysis in Almost Linear Time".

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::numbering::{Node, Numbering};
use crate::{Exit, Func, Function, Inst, Op, Program, Type, Value};

pub struct ArrayClasses {
    classes: UnionFind<usize>,
    /// Stands for the arrays that C code, or a load of bytes, may read.
    foreign: Node,
    /// For each type of array, one variable that is stored in or loaded from a cell or an array.
    stored: FxHashMap<Type, Node>,
}

impl ArrayClasses {
    /// `numbering` must share results, and `foreign` be a node of it that nothing else uses.
    pub fn new(program: &Program, numbering: &Numbering, foreign: Node) -> ArrayClasses {
        let classes = UnionFind::new(numbering.count);
        let mut arrays = ArrayClasses { classes, foreign, stored: FxHashMap::default() };
        for (func, function) in &program.functions {
            let node = |value: Value| {
                let var =
                    value.var().filter(|&var| matches!(function.vars[var], Type::Array(_)))?;
                Some((numbering.var(func, var), function.vars[var]))
            };
            for data in function.blocks.values() {
                data.insts.iter().for_each(|inst| arrays.inst(inst, numbering, node));
                arrays.exit(&data.exit, program, (func, function), numbering, node);
            }
        }
        arrays
    }

    /// The node that stands for the class of `node`.
    pub fn of(&self, node: Node) -> Node {
        self.classes.find(node)
    }

    fn inst(
        &mut self,
        inst: &Inst,
        numbering: &Numbering,
        node: impl Fn(Value) -> Option<(Node, Type)>,
    ) {
        let values = inst.args.iter().copied().chain(inst.result.map(Value::Var));
        let mut first = None;
        for (index, (array, ty)) in values.enumerate().filter_map(|(i, v)| Some((i, node(v)?))) {
            let other = match inst.op {
                Op::Construct(con) | Op::Reserve(con) => numbering.field(con, index),
                Op::Field(con, field) | Op::Fill(con, field) => {
                    numbering.field(con, field as usize)
                }
                Op::ArrayNew | Op::ArrayLength | Op::Compare(_) => continue,
                Op::ArrayGet { .. } | Op::ArraySet { .. } if index == 0 => continue,
                Op::ArrayGet { .. }
                | Op::ArraySet { .. }
                | Op::CellNew
                | Op::CellGet { .. }
                | Op::CellSet { .. } => *self.stored.entry(ty).or_insert(array),
                Op::ArrayCopy | Op::Bitcast | Op::Choose => *first.get_or_insert(array),
                _ => self.foreign,
            };
            self.classes.union(array, other);
        }
    }

    fn exit(
        &mut self,
        exit: &Exit,
        program: &Program,
        (func, function): (Func, &Function),
        numbering: &Numbering,
        node: impl Fn(Value) -> Option<(Node, Type)>,
    ) {
        for (index, &value) in exit.operands().iter().enumerate() {
            if let Some((array, _)) = node(value)
                && let Some(target) = numbering.receiver(program, func, exit, index)
            {
                self.classes.union(array, target);
            }
        }
        if let Exit::Call { callee, next, .. } = *exit {
            for (index, &param) in function.blocks[next].params.iter().enumerate() {
                if let Some((array, _)) = node(param.into()) {
                    self.classes.union(array, numbering.result(callee, index));
                }
            }
        }
    }
}
