//! The language: monomorphic, first-order, in static single assignment form with block parameters.
//!
//! It has no tuples and no `unit`. A small record is its fields, each a value of its own, wherever
//! it goes: in variables, results, constructors, cells and arrays. A boxed record is a datatype with
//! one constructor.

mod function;
mod op;
mod program;
mod trail;

pub use function::{Args, Block, BlockData, Exit, Function, Inst, Value, Var, Vars};
pub use op::{Binary, Compare, Effect, FloatBinary, FloatCompare, FloatUnary, Op};
pub use program::{Con, ConData, Const, ConstData, Data, DataType, Foreign, ForeignData};
pub use program::{Func, Program, Shape, Tables, Type};
pub use trail::{Guest, History, Trail};
