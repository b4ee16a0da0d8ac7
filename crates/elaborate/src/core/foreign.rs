//! `_prim` and `_import`.

use korma_core::{ForeignData, Origin, Prim, TyConKind};
use korma_syntax::Diagnostic;
use korma_syntax::ast::{self, Ident};

use crate::elaborator::Elaborator;
use crate::typed::Target;
use crate::types::{Node, Ty, Types, is_tuple};

impl Elaborator<'_> {
    pub fn primitive(&mut self, name: Ident, annotation: &ast::Ty) -> (Target, Ty) {
        let ty = self.ty(annotation);
        let prim = Prim::named(name.name.as_str());
        let problem = match (prim, prim.and_then(Prim::arity), self.operands(ty)) {
            (Some(prim), Some(arity), Some((operands, _)))
                if arity == 1 || arity == operands.len() =>
            {
                return (Target::Prim(prim), ty);
            }
            (_, Some(arity), _) => format!("it is a function of {arity} operands"),
            (_, None, _) => "there is no such primitive".to_owned(),
        };
        let title = format!("wrong use of the primitive `{}`", name.name);
        self.report(Diagnostic::error("E0310", title, name.span).label(problem));
        (Target::Absent, Types::ERROR)
    }

    pub fn import(&mut self, import: &ast::Import) -> (Target, Ty) {
        let (ty, span) = (self.ty(&import.ty), import.ty.span);
        let (symbol, pure, allocates) = (import.symbol.name, import.pure, import.allocates);
        let title = format!("`{symbol}` cannot be imported at this type");
        let error = Diagnostic::error("E0311", title, span);
        let Some((operands, result)) = self.operands(ty) else {
            self.report(error.label("this is not a function type"));
            return (Target::Absent, Types::ERROR);
        };
        if self.place.origin == Origin::Source {
            if let Some(&operand) = operands.iter().find(|&&ty| !self.is_c_argument(ty)) {
                let label = format!("C cannot take an argument of type `{}`", self.show(operand));
                self.report(error.label(label).note(
                    "C can take `bool`, `char`, numbers of 8, 16, 32 or 64 bits, pointers, and \
                     arrays, vectors and references of those",
                ));
            } else if !self.is_c_scalar(result) && !self.types.resembles(result, Types::UNIT) {
                let label = format!("C cannot return a result of type `{}`", self.show(result));
                self.report(error.label(label).note(
                    "C can return `unit`, `bool`, `char`, numbers of 8, 16, 32 or 64 bits, and \
                     pointers",
                ));
            }
        }
        (Target::Import(ForeignData { symbol, pure, allocates }), ty)
    }

    /// The components of the argument of a function type, and its result.
    fn operands(&mut self, ty: Ty) -> Option<(Vec<Ty>, Ty)> {
        let Node::Arrow(from, to) = self.types.reveal(ty) else { return None };
        match self.types.reveal(from) {
            Node::Record(fields) if fields.is_empty() || is_tuple(&fields) => {
                Some((fields.iter().map(|field| field.1).collect(), to))
            }
            _ => Some((vec![from], to)),
        }
    }

    fn is_c_scalar(&mut self, ty: Ty) -> bool {
        use TyConKind::{Char, Int, Real, Word};
        match self.types.primitive(ty) {
            Some(Int(bits) | Word(bits) | Char(bits) | Real(bits)) => {
                matches!(bits, 8 | 16 | 32 | 64)
            }
            _ => self.types.resembles(ty, self.builtins.bool),
        }
    }

    fn is_c_argument(&mut self, ty: Ty) -> bool {
        match (self.types.primitive(ty), self.types.reveal(ty)) {
            (Some(TyConKind::String), _) => true,
            (Some(TyConKind::Array | TyConKind::Vector | TyConKind::Ref), Node::App(_, args)) => {
                self.is_c_scalar(args[0])
            }
            _ => self.is_c_scalar(ty),
        }
    }
}
