//! Type expressions (rules 44 to 49).

use korma_core::{List, Span};
use korma_syntax::Diagnostic;
use korma_syntax::ast::{self, TyKind};

use super::tyvars::Unguarded;
use crate::elaborator::Elaborator;
use crate::env::{Item, Space};
use crate::types::{GENERIC, Level, SIZE_LIMIT, Scheme, Ty, TyFun, Types};

/// The most nodes that the types of a whole program may have, and how many more for each byte of it.
const TOTAL_LIMIT: usize = 10_000_000;
const TOTAL_PER_BYTE: usize = 2;

impl Elaborator<'_> {
    /// `C ⊢ ty ⇒ τ`
    pub fn ty(&mut self, ty: &ast::Ty) -> Ty {
        match &ty.kind {
            // Rule 44.
            TyKind::Var(name) => match self.scope.get(Space::TypeVariable, *name) {
                Some(&Item::TypeVariable(ty)) => ty,
                _ => {
                    let title = format!("the type variable `{name}` is not in scope");
                    let help = format!("make it a parameter, as in `datatype {name} t = ...`");
                    let error = Diagnostic::error("E0206", title, ty.span);
                    self.report(error.label("nothing binds it").help(help));
                    self.scope.bind(*name, Item::TypeVariable(Types::ERROR));
                    Types::ERROR
                }
            },
            // Rules 45 and 49.
            TyKind::Record(fields) => {
                let fields = fields.iter().map(|it| (it.label, self.ty(&it.value))).collect();
                self.types.record(fields)
            }
            TyKind::Tuple(components) => {
                let components: Vec<Ty> = components.iter().map(|ty| self.ty(ty)).collect();
                self.types.tuple(&components)
            }
            // Rule 46.
            TyKind::Apply(args, path) => {
                let args: Vec<Ty> = args.iter().map(|ty| self.ty(ty)).collect();
                let Some(tystr) = self.lookup_type(path) else { return Types::ERROR };
                if self.types.find(tystr.fun.ty) == Types::ERROR
                    || self.is_oversized(tystr.fun.ty, ty.span)
                {
                    return Types::ERROR;
                }
                if tystr.fun.params.len() != args.len() {
                    self.wrong_type_arity(ty, path, &tystr, args.len());
                    return Types::ERROR;
                }
                let before = self.types.size();
                let result = self.types.apply(&tystr.fun, &args);
                let is_too_large = self.types.size() - before > SIZE_LIMIT;
                if is_too_large { self.too_large(tystr.fun.ty, ty.span) } else { result }
            }
            // Rule 47.
            TyKind::Arrow(from, to) => {
                let (from, to) = (self.ty(from), self.ty(to));
                self.types.arrow(from, to)
            }
        }
    }

    /// Reports the body of a scheme or type function, which is not to be used again.
    pub fn too_large(&mut self, body: Ty, span: Span) -> Ty {
        self.clues.oversized.push(body);
        self.report(
            Diagnostic::error("E0309", "this type is too large", span)
                .label(format!("it has more than {SIZE_LIMIT} distinct parts, which is the limit"))
                .note("a type can double in size with each declaration that builds on the last"),
        );
        Types::ERROR
    }

    /// Whether the body of a scheme or type function is not to be copied, for lack of room.
    pub fn is_oversized(&mut self, body: Ty, span: Span) -> bool {
        let limit = TOTAL_LIMIT + TOTAL_PER_BYTE * self.sources.next_offset() as usize;
        let is_full = self.types.size() > limit;
        if is_full && !std::mem::replace(&mut self.clues.is_full, true) {
            let label = format!(
                "here they pass the limit: {TOTAL_LIMIT} parts, and {TOTAL_PER_BYTE} for each byte of source"
            );
            let error = Diagnostic::error("E0309", "the types of this program are too large", span);
            self.report_always(error.label(label));
        }
        let is_oversized = is_full || self.clues.oversized.contains(&body);
        self.errors += usize::from(is_oversized);
        is_oversized
    }

    /// Brings explicit type variables into scope.
    pub fn bind_tyvars(&mut self, tyvars: &[ast::Ident], level: Level) -> List<Ty> {
        let bind = |tyvar: &ast::Ident| {
            let ty = self.types.explicit(tyvar.name, level);
            self.scope.bind(tyvar.name, Item::TypeVariable(ty));
            ty
        };
        tyvars.iter().map(bind).collect()
    }

    /// `Λ tyvars . ty` (rule 27).
    pub fn type_function(&mut self, tyvars: &[ast::Ident], ty: &ast::Ty) -> TyFun {
        let mark = self.scope.mark();
        let fun = TyFun { params: self.bind_tyvars(tyvars, GENERIC), ty: self.ty(ty) };
        self.scope.restore(mark);
        fun
    }

    /// The closure of a type over all its variables (rule 68).
    pub fn closed_scheme(&mut self, ty: &ast::Ty) -> Scheme {
        let mut tyvars = Unguarded::default();
        tyvars.ty(ty);
        self.type_function(&tyvars.found(), ty)
    }
}
