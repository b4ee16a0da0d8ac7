//! The paper's *functional*: a type whose values may hold a function.

use cranelift_entity::SecondaryMap;
use korma_core::{Binding, Exp, ExpKind, Program, TyCon, Type, TypeKind};

use crate::flow::datatypes_with_functions;

pub(crate) struct Functional {
    datatypes: SecondaryMap<TyCon, bool>,
    answers: SecondaryMap<Type, Option<bool>>,
}

impl Functional {
    pub fn new(program: &Program) -> Functional {
        Functional { datatypes: datatypes_with_functions(program), answers: SecondaryMap::new() }
    }

    fn ty(&mut self, program: &Program, ty: Type) -> bool {
        if let Some(answer) = self.answers[ty] {
            return answer;
        }
        let answer = match &program.types[ty] {
            TypeKind::Arrow(..) => true,
            TypeKind::App(tycon, _) if self.datatypes[*tycon] => true,
            kind => kind.children().any(|part| self.ty(program, part)),
        };
        self.answers[ty] = Some(answer);
        answer
    }

    /// Whether a call of `lambda`, on all its adjacent parameters, takes or gives a function.
    pub fn lambda(&mut self, program: &Program, lambda: Exp) -> bool {
        match &program[lambda].kind {
            ExpKind::Fn(params, body) => {
                params.iter().any(|&param| self.ty(program, program[param].ty))
                    || self.lambda(program, *body)
            }
            _ => self.ty(program, program[lambda].ty),
        }
    }

    pub fn group(&mut self, program: &Program, bindings: &[Binding]) -> bool {
        bindings.iter().any(|binding| self.lambda(program, binding.lambda))
    }
}
