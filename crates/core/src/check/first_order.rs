//! The check that a program has no function values.

use cranelift_entity::EntitySet;

use super::{Checked, describe, require};
use crate::{Dec, Exp, ExpKind, Origin, Program, Type, TypeKind, Var, print};

/// Checks that every function is declared by a top-level `fun` or outside the program, that it is
/// only ever called, and that no other term has an arrow in its type.
pub fn check_first_order(program: &Program) -> Result<(), String> {
    let mut checker = FirstOrder { program, functions: EntitySet::new() };
    for dec in &program.decs {
        if let Dec::Fun { bindings, .. } = dec {
            checker.functions.extend(bindings.iter().map(|binding| binding.var));
        }
    }
    for dec in &program.decs {
        match dec {
            Dec::Val { exp, .. } => checker.exp(*exp)?,
            Dec::Fun { bindings, .. } => bindings.iter().try_for_each(|binding| {
                let place = |fault| format!("in {}: {fault}", describe(program, binding.var));
                checker.function(binding.lambda).map_err(place)
            })?,
            Dec::Exception(con) => program[*con].arg.map_or(Ok(()), |arg| checker.data(arg))?,
        }
    }
    program.uncaught.map_or(Ok(()), |uncaught| checker.exp(uncaught.body))
}

struct FirstOrder<'a> {
    program: &'a Program,
    functions: EntitySet<Var>,
}

impl FirstOrder<'_> {
    fn data(&self, ty: Type) -> Checked {
        require(!self.program.types.has_arrow(ty), || {
            format!("a value has the type `{}`", print::describe_type(self.program, ty))
        })
    }

    fn function(&self, lambda: Exp) -> Checked {
        let program = self.program;
        let ExpKind::Fn(params, body) = &program[lambda].kind else { return self.exp(lambda) };
        params.iter().try_for_each(|&param| self.data(program[param].ty))?;
        self.exp(*body)
    }

    fn exp(&self, exp: Exp) -> Checked {
        let program = self.program;
        self.data(program[exp].ty)?;
        if let ExpKind::Apply(..) = program[exp].kind {
            return self.call(exp, false);
        }
        program[exp].kind.try_for_each_child(|child| self.exp(child))
    }

    /// Only an external function can be curried, since its type is not ours to change.
    fn call(&self, exp: Exp, is_curried: bool) -> Checked {
        let program = self.program;
        match &program[exp].kind {
            ExpKind::Apply(function, args) => {
                args.iter().try_for_each(|&arg| self.exp(arg))?;
                self.call(*function, matches!(program.types[program[exp].ty], TypeKind::Arrow(..)))
            }
            ExpKind::Var(var, _) => {
                let is_known = self.functions.contains(*var) && !is_curried;
                require(is_known || program[*var].origin == Origin::External, || {
                    format!("{} is called, but is no top-level `fun`", describe(program, *var))
                })
            }
            _ => Err("a computed function is called".into()),
        }
    }
}
