//! Declarations.

use super::datatypes::constructors;
use super::exp::Precedence;
use super::layout::{Doc, Indent};
use super::sugar::{self, Clauses};
use super::{Printer, identifier};
use crate::{Binding, Con, Dec, Origin, Pat, TyCon, TyVar, Uncaught, Var};

impl<'a> Printer<'a> {
    pub fn dec(&self, dec: &Dec) -> Doc<'a> {
        let docs = self.docs;
        match dec {
            Dec::Val { tyvars, pat, exp } => {
                let head = self.keyword("val ", tyvars).append(self.pat(*pat, Precedence::Open));
                docs.hang(head.append(" ="), 2, self.exp(*exp, Precedence::Open))
            }
            Dec::Fun { tyvars, bindings } => {
                let functions = bindings.iter().enumerate().map(|(index, binding)| {
                    let keyword = self.keyword("fun ", tyvars);
                    self.function(if index == 0 { keyword } else { docs.text("and ") }, binding)
                });
                docs.join(functions, docs.newline())
            }
            Dec::Exception(con) => self.exception(*con),
        }
    }

    /// A keyword with the type variables that annotations mention, so that they are bound here.
    fn keyword(&self, keyword: &'static str, tyvars: &[TyVar]) -> Doc<'a> {
        let named = tyvars.iter().copied().filter(|&v| self.annotations.tyvars.contains(v));
        self.docs.text(keyword).append(self.types.binders(named))
    }

    fn function(&self, keyword: Doc<'a>, binding: &Binding) -> Doc<'a> {
        let docs = self.docs;
        let name = self.names.var(self.program, binding.var);
        let clauses = sugar::clauses(self.program, self.uses, binding.lambda, true);
        let count = clauses.rules.len();
        let lines = clauses.rules.iter().enumerate().map(|(index, &(pats, body))| {
            let lead = if index == 0 { keyword.clone() } else { docs.text("  | ") };
            let body = self.exp(body, Precedence::of_rule(index, count));
            let head = lead.append(self.clause_head(name, &clauses, pats)).append(" =");
            docs.hang(head, if count == 1 { 2 } else { 6 }, body)
        });
        docs.join(lines, docs.newline())
    }

    fn clause_head(&self, name: &'static str, clauses: &Clauses, pats: &[Pat]) -> Doc<'a> {
        let docs = self.docs;
        let column = |var| self.column(var, clauses, pats, Precedence::Atom);
        if self.names.fixity(name).is_some() {
            let operands = match *clauses.params {
                [&[left, right]] => Some([column(left), column(right)]),
                [params] if *params == *clauses.subjects && pats.len() == 1 => {
                    let pair = sugar::pattern_pair(self.program, pats[0]);
                    pair.map(|(l, r)| [l, r].map(|pat| self.pat(pat, Precedence::Atom)))
                }
                _ => None,
            };
            if let Some([left, right]) = operands {
                return left.append(" ").append(name).append(" ").append(right);
            }
        }
        let params = clauses.params.iter().map(|params| {
            docs.line().append(self.parameters(params, clauses, pats, Precedence::Atom)).group()
        });
        self.operator(name).append(docs.concat(params).indented(8))
    }

    /// The parameters of one lambda, in the clause that has the patterns `pats`.
    pub fn parameters(
        &self,
        params: &[Var],
        clauses: &Clauses,
        pats: &[Pat],
        context: Precedence,
    ) -> Doc<'a> {
        match *params {
            [param] => self.column(param, clauses, pats, context),
            _ => self
                .docs
                .tuple(params.iter().map(|&var| self.column(var, clauses, pats, Precedence::Open))),
        }
    }

    fn column(&self, param: Var, clauses: &Clauses, pats: &[Pat], context: Precedence) -> Doc<'a> {
        match clauses.subjects.iter().position(|&subject| subject == param) {
            Some(index) => self.pat(pats[index], context),
            None if self.uses[param] == 0 && self.program[param].origin == Origin::Generated => {
                self.docs.text("_")
            }
            None => self.binder(param, context),
        }
    }

    fn constructor(&self, name: &'static str, con: Con) -> Doc<'a> {
        let arg = self.program[con].arg.map(|arg| self.docs.text(" of ").append(self.ty(arg)));
        self.operator(name).append(arg)
    }

    fn exception(&self, con: Con) -> Doc<'a> {
        let docs = self.docs;
        let (name, original) = (self.names.con(self.program, con), self.program[con].name.as_str());
        let declare = |name| docs.text("exception ").append(self.constructor(name, con));
        if let Some((structure, _)) = name.split_once('.') {
            let head = docs.text(format!("structure {structure} ="));
            return docs.hang(head, 2, declare(original).enclose("struct ", " end"));
        }
        if name == original
            || !self.names.shows_exception_names
            || !identifier::is_well_formed(original)
        {
            return declare(name);
        }
        // `exnName` must still give the original name.
        let alias = docs.text(format!("in exception {name} = ")).append(self.operator(original));
        docs.hang(docs.text("local ").append(declare(original)), 0, alias.append(" end"))
    }

    pub fn datatypes(&self, group: &[TyCon]) -> Doc<'a> {
        let (program, docs) = (self.program, self.docs);
        let datatypes = group.iter().enumerate().map(|(index, &tycon)| {
            self.types.forget_tyvars();
            let keyword = if index == 0 { "datatype" } else { "and" };
            let params = self.types.binders(program[tycon].params.iter().copied());
            let name = self.names.tycon(program, tycon);
            let cons = constructors(program, tycon).iter();
            let mut cons: Vec<_> =
                cons.map(|&con| self.constructor(self.names.con(program, con), con)).collect();
            if cons.is_empty() {
                // Standard ML has no empty datatype, but no value of this one can be built.
                let name = identifier::spell_out(name);
                cons.push(docs.text(format!("No'{name} of {params}{name}")));
            }
            let first = docs.line().append(docs.text("  ").flat_alt(""));
            let cons = first.append(docs.join(cons, docs.line().append("| "))).indented(2).group();
            docs.text(format!("{keyword} {params}{name} =")).append(cons)
        });
        docs.join(datatypes, docs.newline())
    }

    pub fn export(&self, var: Var) -> Doc<'a> {
        let name = self.operator(self.program[var].name.as_str());
        let value = self.operator(self.names.var(self.program, var));
        self.docs.text("val ").append(name).append(" = ").append(value)
    }

    pub fn uncaught(&self, Uncaught { packet, body }: Uncaught) -> Doc<'a> {
        let head = self.docs.text("val _ = (* on an uncaught exception *) fn ");
        let head = head.append(self.binder(packet, Precedence::Atom)).append(" =>");
        self.docs.hang(head, 2, self.exp(body, Precedence::Open))
    }
}
