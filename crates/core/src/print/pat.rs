//! Patterns.

use super::exp::Precedence;
use super::layout::{Doc, Indent};
use super::literal::literal;
use super::{Printer, sugar};
use crate::{Con, Label, Pat, PatKind, Type, TypeKind, Var};

impl<'a> Printer<'a> {
    pub fn pat(&self, pat: Pat, context: Precedence) -> Doc<'a> {
        let (program, docs) = (self.program, self.docs);
        let ty = program[pat].ty;
        match &program[pat].kind {
            PatKind::Wild => docs.text("_"),
            PatKind::Var(var, None) => self.binder(*var, context),
            PatKind::Var(var, Some(inner)) => {
                let layered = self.binder(*var, Precedence::Open).append(" as ");
                let layered = layered.append(self.pat(*inner, Precedence::Open));
                docs.parens_if(context > Precedence::Closed, layered)
            }
            PatKind::Const(value) => {
                let text = docs.text(literal(program, value, ty));
                if self.annotations.pats.contains(pat) {
                    self.typed(text, ty).parens()
                } else {
                    text
                }
            }
            PatKind::Record(pats) => self.record_pat(pat, pats),
            PatKind::Con(con, None) => self.constant(*con),
            PatKind::Con(con, Some(_)) if *con == program.builtins.cons => {
                self.list_pat(pat, context)
            }
            PatKind::Con(con, Some(arg)) => {
                self.applied_pat(self.names.con(program, *con), *arg, context)
            }
            PatKind::Ref(inner) => self.applied_pat("ref", *inner, context),
        }
    }

    pub fn binder(&self, var: Var, context: Precedence) -> Doc<'a> {
        let name = self.identifier(self.names.var(self.program, var));
        if !self.annotations.vars.contains(var) {
            return name;
        }
        self.docs.parens_if(context > Precedence::Closed, self.typed(name, self.program[var].ty))
    }

    pub fn typed(&self, doc: Doc<'a>, ty: Type) -> Doc<'a> {
        doc.append(" : ").append(self.ty(ty))
    }

    pub fn ty(&self, ty: Type) -> Doc<'a> {
        let docs = self.docs;
        // Long types break between fields and components.
        let text = self.types.ty(ty).replace(", ", ",\n").replace(" * ", " *\n");
        let pieces = text.lines().map(|piece| docs.text(piece.to_string()));
        docs.join(pieces, docs.line().group()).indented(1).aligned()
    }

    /// A constructor without an argument.
    pub fn constant(&self, con: Con) -> Doc<'a> {
        if con == self.program.builtins.nil {
            return self.docs.text("[]");
        }
        self.identifier(self.names.con(self.program, con))
    }

    fn applied_pat(&self, name: &'static str, arg: Pat, context: Precedence) -> Doc<'a> {
        if let Some(fixity) = self.names.fixity(name)
            && let Some((left, right)) = sugar::pattern_pair(self.program, arg)
        {
            let [left_context, right_context] = Precedence::of_operands(fixity);
            let left = self.pat(left, left_context).append(" ").append(name).append(" ");
            let whole = left.append(self.pat(right, right_context));
            return self.docs.parens_if(context > Precedence::Infix(fixity.precedence), whole);
        }
        let whole = self.operator(name).append(" ").append(self.pat(arg, Precedence::Atom));
        self.docs.parens_if(context > Precedence::Apply, whole)
    }

    /// `[a, b]` or `a :: b :: rest`.
    fn list_pat(&self, pat: Pat, context: Precedence) -> Doc<'a> {
        let (program, docs) = (self.program, self.docs);
        let (mut items, mut rest) = (Vec::new(), pat);
        while let PatKind::Con(_, Some(cell)) = program[rest].kind {
            match sugar::pattern_pair(program, cell) {
                Some((item, tail)) => {
                    items.push(item);
                    rest = tail;
                }
                None if items.is_empty() => return self.applied_pat("::", cell, context),
                None => break,
            }
        }
        if let PatKind::Con(_, None) = program[rest].kind {
            return docs.commas(
                "[",
                items.iter().map(|&item| self.pat(item, Precedence::Open)),
                "]",
            );
        }
        let parts = items.into_iter().chain([rest]).map(|p| self.pat(p, Precedence::Infix(6)));
        docs.parens_if(context > Precedence::Infix(5), docs.join(parts, docs.text(" :: ")))
    }

    fn record_pat(&self, record: Pat, pats: &[Pat]) -> Doc<'a> {
        let (program, docs) = (self.program, self.docs);
        let fields = match &program.types[program[record].ty] {
            TypeKind::Record(fields) if !Label::is_tuple(fields) => fields,
            _ => return docs.tuple(pats.iter().map(|&pat| self.pat(pat, Precedence::Open))),
        };
        let is_elided = self.annotations.elided.contains(record);
        let shown = fields.iter().zip(pats).filter_map(|(&(label, _), &pat)| {
            let doc = self.pat(pat, Precedence::Open);
            match program[pat].kind {
                PatKind::Wild if is_elided => None,
                PatKind::Var(var, _) if self.is_punned(label, var) => Some(doc),
                _ => Some(docs.text(format!("{label} = ")).append(doc)),
            }
        });
        docs.commas("{", shown.chain(is_elided.then(|| docs.text("..."))), "}")
    }

    fn is_punned(&self, label: Label, var: Var) -> bool {
        let name = self.names.var(self.program, var);
        matches!(label, Label::Name(l) if l.as_str() == name) && self.names.fixity(name).is_none()
    }
}
