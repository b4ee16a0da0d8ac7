//! Keeps references inside the objects that own them.
//!
//! A field of a constructor is *owned* if every object gets a new cell there, and the program only
//! reads, writes and compares that cell through the object. The fields of such a constructor move
//! into one cell, with the contents of each owned reference in its place. The constructor then
//! holds that cell alone, which takes no object of its own.
//!
//! Runs after `flatten`, which does better where the object need not exist at all, and after `trmc`,
//! whose objects it leaves alone. [`ownership`] decides, and keeps the change safe for space.

mod liveness;
mod ownership;

use rustc_hash::FxHashMap;

use self::ownership::{Handles, Ownership};
use super::local::simplify;
use crate::{Args, Block, Con, Function, Inst, Op, Program, Type, Value, Var};

/// The cell that holds the fields of a constructor.
struct Body {
    ty: Type,
    /// Where each field starts in it.
    starts: Vec<u32>,
}

pub fn embed_references(program: &mut Program) {
    let Ownership { owned, handles } = Ownership::find(program);
    let tables = &mut program.tables;
    let mut bodies = FxHashMap::default();
    for (con, is_owned) in owned {
        let (mut fields, mut starts) = (Vec::new(), Vec::new());
        for (&ty, is_owned) in tables.cons[con].fields.iter().zip(is_owned) {
            starts.push(fields.len() as u32);
            match ty {
                Type::Cell(shape) if is_owned => fields.extend_from_slice(&tables[shape]),
                _ => fields.push(ty),
            }
        }
        let ty = Type::Cell(tables.shape(&fields));
        tables.cons[con].fields = vec![ty];
        bodies.insert(con, Body { ty, starts });
    }
    for (func, function) in &mut program.functions {
        let mut insts = function.blocks.values().flat_map(|data| &data.insts);
        let is_affected = |inst: &Inst| match inst.op {
            Op::Construct(con) | Op::Field(con, _) => bodies.contains_key(&con),
            _ => false,
        };
        if insts.any(is_affected) {
            let (handles, contents, cells) =
                (&handles[func], Default::default(), Default::default());
            Rewriter { function, bodies: &bodies, handles, contents, cells }.run();
            simplify(func, function, tables);
        }
    }
}

struct Rewriter<'a> {
    function: &'a mut Function,
    bodies: &'a FxHashMap<Con, Body>,
    handles: &'a Handles,
    /// What each new reference holds, until its owner is made.
    contents: FxHashMap<Var, Args>,
    /// The body that stands for each owned reference, and where the reference starts in it.
    cells: FxHashMap<Var, (Value, u32)>,
}

impl Rewriter<'_> {
    fn run(&mut self) {
        for block in self.function.blocks.keys() {
            for inst in std::mem::take(&mut self.function.blocks[block].insts) {
                let kept = self.inst(block, inst);
                self.function.blocks[block].insts.extend(kept);
            }
        }
    }

    /// Appends what must precede `inst`, and gives what is left of it.
    fn inst(&mut self, block: Block, mut inst: Inst) -> Option<Inst> {
        let handle = inst.result.filter(|result| self.handles.contains_key(result));
        match (&mut inst.op, handle) {
            (Op::CellNew, Some(handle)) => {
                self.contents.insert(handle, inst.args);
                return None;
            }
            (Op::Construct(con), _) if let Some(body) = self.bodies.get(con) => {
                inst.args = Args::from_elem(self.new_body(block, body, &inst.args), 1);
            }
            (&mut Op::Field(con, index), _) if let Some(body) = self.bodies.get(&con) => {
                let cell = self.function.append(block, Op::Field(con, 0), &inst.args, body.ty);
                let field = body.starts[index as usize];
                if let Some(handle) = handle {
                    self.cells.insert(handle, (cell, field));
                    return None;
                }
                (inst.op, inst.args[0]) = (Op::CellGet { field, frozen: true }, cell);
            }
            (Op::CellGet { field, .. } | Op::CellSet { field }, _) => {
                *field += self.redirect(&mut inst.args[0]);
            }
            (Op::Compare(_), _) => inst.args.iter_mut().for_each(|arg| _ = self.redirect(arg)),
            _ => {}
        }
        Some(inst)
    }

    fn new_body(&mut self, block: Block, body: &Body, fields: &[Value]) -> Value {
        let mut args = Vec::new();
        for &field in fields {
            let contents = field.var().and_then(|var| self.contents.get(&var));
            args.extend_from_slice(contents.map_or(&[field], |contents| &contents[..]));
        }
        let cell = self.function.append(block, Op::CellNew, &args, body.ty);
        for (field, &start) in fields.iter().zip(&body.starts) {
            let handle = field.var().filter(|var| self.handles.contains_key(var));
            self.cells.extend(handle.map(|handle| (handle, (cell, start))));
        }
        cell
    }

    /// Replaces an owned reference by its owner's body, and gives its place in that.
    fn redirect(&self, operand: &mut Value) -> u32 {
        let Some(&(cell, start)) = operand.var().and_then(|var| self.cells.get(&var)) else {
            return 0;
        };
        *operand = cell;
        start
    }
}
