//! What a run of declarations leaves for its end: overloading (appendix E), the ranges of literals
//! and flexible records (section 4.11).

use dashu_int::IBig;
use korma_core::{Label, Span, TyConKind};
use korma_syntax::ast::Literal;
use korma_syntax::{Diagnostic, ResolveScope};

use super::Site;
use crate::elaborator::Elaborator;
use crate::types::{Bounds, Class, Node, Ty, Types};

#[derive(Default)]
pub struct Pending<'a> {
    /// The operand types of operators.
    pub overloaded: Vec<Ty>,
    /// The expressions of sequences whose values are dropped.
    pub discarded: Vec<(Ty, Span)>,
    literals: Vec<(Ty, &'a Literal, Span)>,
    flexible: Vec<(Ty, Site<'a>)>,
    /// The count of errors when the run began.
    errors: usize,
}

impl<'a> Elaborator<'a> {
    /// The type of a literal, which is `wanted` if that is already known to be one that it can have.
    pub fn literal(&mut self, literal: &'a Literal, span: Span, wanted: Ty) -> Ty {
        let class = match literal {
            Literal::Int(_) => Class::INT,
            Literal::Word(_) => Class::WORD,
            Literal::Real(_) => Class::REAL,
            Literal::Char(_) => Class::CHAR,
            Literal::String(_) => Class::STRING,
        };
        let fits = self.types.require_class(wanted, class).is_ok();
        let ty = if fits { wanted } else { self.types.overloaded(class) };
        self.pending.literals.push((ty, literal, span));
        ty
    }

    pub fn flexible(&mut self, fields: Vec<(Label, Ty)>, site: Site<'a>) -> Ty {
        let ty = self.types.flexible(fields);
        self.pending.flexible.push((ty, site));
        ty
    }

    /// Ends a phrase of the given kind.
    pub fn resolve_pending(&mut self, ended: ResolveScope) {
        if ended < self.place.annotations.resolve_scope {
            return;
        }
        let pending = std::mem::take(&mut self.pending);
        let is_sound = self.errors == pending.errors;
        for &ty in pending.overloaded.iter().chain(pending.literals.iter().map(|it| &it.0)) {
            self.apply_default(ty);
        }
        for (ty, literal, span) in pending.literals {
            self.check_range(ty, literal, span);
        }
        // An error may have hidden the use that would have told the fields.
        if is_sound {
            self.check_flexible(pending.flexible);
        }
        for (ty, span) in pending.discarded {
            if !self.types.resembles(ty, Types::UNIT) {
                let label = format!("this has type `{}`, not `unit`", self.show(ty));
                let warning = Diagnostic::warning("W0205", "this value is thrown away", span);
                self.report_as(self.place.annotations.sequence_non_unit, warning.label(label));
            }
        }
        self.pending.errors = self.errors;
    }

    fn apply_default(&mut self, ty: Ty) {
        match self.types.node(ty) {
            Node::Unknown(Bounds { class: Some(class), .. }) => {
                let solved = self.types.unify(ty, self.builtins.default_of(class));
                debug_assert!(solved.is_ok(), "a class holds its own default");
            }
            // A string whose characters are of no particular width yet.
            Node::App(name, args) if name == self.builtins.vector => self.apply_default(args[0]),
            _ => {}
        }
    }

    fn check_flexible(&mut self, records: Vec<(Ty, Site<'a>)>) {
        let mut reported = rustc_hash::FxHashSet::default();
        for (ty, site) in records {
            if let Node::Flexible { spine, .. } = self.types.node(ty)
                && let (root, _, false) = self.types.spine(spine)
                && reported.insert(root)
            {
                self.unresolved_record(site, ty);
            }
        }
    }

    fn check_range(&mut self, ty: Ty, literal: &Literal, span: Span) {
        let power = |bits: u8| IBig::ONE << usize::from(bits);
        let range = |low: IBig, high: IBig| {
            format!("its values run from {low} to {}", high - 1).replace('-', "~")
        };
        let width = match (literal, self.types.reveal(ty)) {
            (Literal::String(_), Node::App(_, args)) if !args.is_empty() => args[0],
            _ => ty,
        };
        let fits_char = |code: u32, bits: u8| u64::from(code) >> bits == 0;
        let chars = |bits: u8| format!("its character codes run from 0 to {}", power(bits) - 1);
        let problem = match (literal, self.types.primitive(width)) {
            (Literal::Int(value), Some(TyConKind::Int(bits)))
                if !i64::try_from(value).is_ok_and(|n| matches!(n >> (bits - 1), 0 | -1)) =>
            {
                range(-power(bits - 1), power(bits - 1))
            }
            (Literal::Word(value), Some(TyConKind::Word(bits)))
                if !u64::try_from(value).is_ok_and(|n| u128::from(n) >> bits == 0) =>
            {
                range(IBig::ZERO, power(bits))
            }
            (Literal::Real(text), Some(TyConKind::Real(bits)))
                if crate::lower::real_value(text, bits).is_infinite() =>
            {
                let largest = if bits == 32 { "3.4E38" } else { "1.8E308" };
                format!("its largest finite value is about {largest}")
            }
            (Literal::Char(code), Some(TyConKind::Char(bits))) if !fits_char(*code, bits) => {
                chars(bits)
            }
            (Literal::String(codes), Some(TyConKind::Char(bits)))
                if !codes.iter().all(|&code| fits_char(code, bits)) =>
            {
                chars(bits)
            }
            (Literal::String(codes), Some(TyConKind::String))
                if !codes.iter().all(|&code| fits_char(code, 8)) =>
            {
                chars(8)
            }
            _ => return,
        };
        let title = format!("this constant does not fit in the type `{}`", self.show(ty));
        let mut error = Diagnostic::error("E0308", title, span).label(problem);
        if matches!(literal, Literal::Int(_)) {
            error = error.help("the type `IntInf.int` holds integers of any size");
        }
        self.report(error);
    }
}
