//! Replacing variables by values.

use cranelift_entity::SecondaryMap;

use crate::{Function, Value, Var};

#[derive(Default)]
pub struct Renaming(SecondaryMap<Var, Option<Value>>);

impl Renaming {
    pub fn set(&mut self, var: Var, value: Value) {
        self.0[var] = Some(value).filter(|&value| value != var.into());
    }

    /// What stands for `value`, which may itself have been replaced since.
    pub fn get(&self, value: Value) -> Value {
        value.var().and_then(|var| self.0[var]).unwrap_or(value)
    }

    /// What stands for `value` in the end.
    pub fn last(&self, mut value: Value) -> Value {
        while let Some(next) = value.var().and_then(|var| self.0[var]) {
            value = next;
        }
        value
    }

    pub fn apply(&self, function: &mut Function) {
        for data in function.blocks.values_mut() {
            data.operands_mut().for_each(|operand| *operand = self.last(*operand));
        }
    }
}
