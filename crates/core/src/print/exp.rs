//! Expressions.

use super::identifier::{self, Fixity};
use super::layout::{Doc, Indent};
use super::literal::literal;
use super::{Printer, sugar};
use crate::{Con, Dec, Exp, ExpKind, Label, Prim, Rule, TypeKind};

/// How tightly a phrase binds, or must bind to stand in some place without parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// It may end in a match, which would swallow the rules that follow.
    Open,
    /// `if` and `raise`, which reach as far to the right as they can.
    Closed,
    OrElse,
    AndAlso,
    Infix(u8),
    Apply,
    Atom,
}

impl Precedence {
    pub fn of_operands(fixity: Fixity) -> [Precedence; 2] {
        let (same, tighter) =
            (Precedence::Infix(fixity.precedence), Precedence::Infix(fixity.precedence + 1));
        if fixity.is_right { [tighter, same] } else { [same, tighter] }
    }

    /// The place of the body of a rule.
    pub fn of_rule(index: usize, count: usize) -> Precedence {
        if index + 1 == count { Precedence::Open } else { Precedence::Closed }
    }
}

/// An infix application, or `andalso` or `orelse`.
struct Binary {
    name: &'static str,
    precedence: Precedence,
    is_right: bool,
    operands: [Exp; 2],
}

impl<'a> Printer<'a> {
    pub fn exp(&self, exp: Exp, context: Precedence) -> Doc<'a> {
        if self.annotations.exps.contains(exp) {
            let bare = self.bare(exp, Precedence::Infix(0));
            return self.typed(bare, self.program[exp].ty).parens();
        }
        self.bare(exp, context)
    }

    fn bare(&self, exp: Exp, context: Precedence) -> Doc<'a> {
        let (doc, precedence) = match self.binary(exp) {
            Some(binary) => self.chain(binary),
            None => self.phrase(exp, context),
        };
        self.docs.parens_if(context > precedence, doc)
    }

    /// An identifier that a space follows.
    pub fn operator(&self, name: &'static str) -> Doc<'a> {
        match self.names.fixity(name) {
            Some(_) => self.docs.text("op ").append(name),
            None => self.docs.text(name),
        }
    }

    /// An identifier that a parenthesis may follow, which must not look like the end of a comment.
    pub fn identifier(&self, name: &'static str) -> Doc<'a> {
        self.operator(name).append(name.ends_with('*').then_some(" "))
    }

    fn phrase(&self, exp: Exp, context: Precedence) -> (Doc<'a>, Precedence) {
        let (program, docs) = (self.program, self.docs);
        let open = |&exp: &Exp| self.exp(exp, Precedence::Open);
        let atom = |doc| (doc, Precedence::Atom);
        let name = |name: &'static str| match self.names.fixity(name) {
            Some(_) => (self.identifier(name), Precedence::Apply),
            None => atom(self.identifier(name)),
        };
        // What ends in a subexpression hands it the duty to be closed, unless it is in parentheses.
        let tail = if context == Precedence::Closed { context } else { Precedence::Open };
        match &program[exp].kind {
            ExpKind::Const(value) => atom(docs.text(literal(program, value, program[exp].ty))),
            ExpKind::Var(var, _) => name(self.names.var(program, *var)),
            ExpKind::Record(fields) if Label::is_tuple(fields) => {
                atom(docs.tuple(fields.iter().map(|field| open(&field.1))))
            }
            ExpKind::Record(fields) => {
                let fields = fields.iter().map(|(label, value)| {
                    docs.hang(docs.text(format!("{label} =")), 2, open(value))
                });
                atom(docs.commas("{", fields, "}"))
            }
            ExpKind::Select(label, record) => {
                self.call(self.selector(exp, *label, *record), &[&[*record]])
            }
            ExpKind::Con(con, None) => atom(self.constant(*con)),
            ExpKind::Con(con, Some(arg)) => {
                self.call(self.operator(self.names.con(program, *con)), &[&[*arg]])
            }
            ExpKind::List(items) => atom(docs.commas("[", items.iter().map(open), "]")),
            ExpKind::Prim(prim, args) => self.primitive(*prim, args),
            ExpKind::Fn(..)
                if let Some((operator, args)) = sugar::operator_function(program, exp) =>
            {
                match self.annotations.exps.contains(args[0]) {
                    true => atom(self.typed(self.operator(operator), program[exp].ty).parens()),
                    false => name(operator),
                }
            }
            ExpKind::Fn(..) => match sugar::constructor_function(program, exp) {
                Some(con) => name(self.names.con(program, con)),
                None => (self.lambda(exp), Precedence::Open),
            },
            ExpKind::Apply(..) => self.application(exp),
            ExpKind::Let(decs, body) if decs.is_empty() => atom(self.exp(*body, context)),
            ExpKind::Let(..) => atom(self.block(exp)),
            ExpKind::If(..) => (self.conditional(exp, tail), Precedence::Closed),
            ExpKind::Case(subjects, rules) => {
                let subject = match &**subjects {
                    [subject] => open(subject),
                    _ => docs.tuple(subjects.iter().map(open)),
                };
                let head = docs.text("case ").append(subject).append(" of");
                let indent = docs.text(if rules.len() > 1 { "  " } else { "" }).flat_alt("");
                let rules = docs.line().append(indent).append(self.rules(rules));
                (head.append(rules.indented(2)).group().aligned(), Precedence::Open)
            }
            ExpKind::Raise(packet) => (
                docs.text("raise ").append(self.exp(*packet, Precedence::Apply)),
                Precedence::Closed,
            ),
            ExpKind::Handle(body, rules) if rules.is_empty() => atom(self.exp(*body, context)),
            ExpKind::Handle(body, rules) => {
                let handler = docs.text("handle ").append(self.rules(rules).indented(5));
                let body = self.exp(*body, Precedence::OrElse);
                (body.append(docs.line()).append(handler).group().aligned(), Precedence::Open)
            }
        }
    }

    fn selector(&self, selection: Exp, label: Label, record: Exp) -> Doc<'a> {
        let docs = self.docs;
        match &self.program.types[self.program[record].ty] {
            TypeKind::Record(fields) if self.annotations.spelled_out.contains(selection) => {
                let pat = |other: Label| if other == label { "it" } else { "_" };
                let pat = if Label::is_tuple(fields) {
                    docs.tuple(fields.iter().map(|field| docs.text(pat(field.0))))
                } else {
                    let field = |&(label, _)| docs.text(format!("{label} = {}", pat(label)));
                    docs.commas("{", fields.iter().map(field), "}")
                };
                pat.enclose("(fn ", " => it)")
            }
            _ => {
                let label = label.to_string();
                let gap = if identifier::is_symbolic(&label) { " " } else { "" };
                docs.text(format!("#{gap}{label}"))
            }
        }
    }

    fn primitive(&self, prim: Prim, args: &[Exp]) -> (Doc<'a>, Precedence) {
        let program = self.program;
        let head = match (identifier::operator(prim), prim) {
            (Some(name @ ("!" | "~")), _)
                if let ExpKind::Var(var, _) = program[args[0]].kind
                    && self.names.fixity(name).is_none()
                    && !identifier::is_symbolic(self.names.var(program, var)) =>
            {
                let operand = self.exp(args[0], Precedence::Atom);
                return (self.docs.text(name).append(operand), Precedence::Apply);
            }
            (Some(name), _) => self.operator(name),
            (None, Prim::Foreign(foreign)) => {
                self.docs.text(format!("_import \"{}\"", program.foreigns[foreign].symbol))
            }
            (None, _) => self.docs.text(format!("_prim \"{}\"", prim.name())),
        };
        self.call(head, &[args])
    }

    fn application(&self, exp: Exp) -> (Doc<'a>, Precedence) {
        let (mut function, mut operands) = (exp, Vec::new());
        while let ExpKind::Apply(inner, args) = &self.program[function].kind
            && (function == exp || self.binary(function).is_none())
        {
            operands.push(&**args);
            function = *inner;
        }
        operands.reverse();
        let head = match self.program[function].kind {
            ExpKind::Var(var, _) => self.operator(self.names.var(self.program, var)),
            _ => self.exp(function, Precedence::Atom),
        };
        self.call(head, &operands)
    }

    fn call(&self, head: Doc<'a>, operands: &[&[Exp]]) -> (Doc<'a>, Precedence) {
        let docs = self.docs;
        let operands = operands.iter().map(|args| {
            let operand = match **args {
                [arg] => self.exp(arg, Precedence::Atom),
                _ => docs.tuple(args.iter().map(|&arg| self.exp(arg, Precedence::Open))),
            };
            docs.line().append(operand).group()
        });
        (head.append(docs.concat(operands).indented(2)).aligned(), Precedence::Apply)
    }

    fn binary(&self, exp: Exp) -> Option<Binary> {
        let program = self.program;
        let is =
            |exp: Exp, con: Con| matches!(program[exp].kind, ExpKind::Con(c, None) if c == con);
        let connective = |name, precedence, operands| {
            Some(Binary { name, precedence, is_right: false, operands })
        };
        let (name, args) = match &program[exp].kind {
            &ExpKind::If(test, yes, no) if is(no, program.builtins.false_con) => {
                return connective("andalso", Precedence::AndAlso, [test, yes]);
            }
            &ExpKind::If(test, yes, no) if is(yes, program.builtins.true_con) => {
                return connective("orelse", Precedence::OrElse, [test, no]);
            }
            ExpKind::Con(con, Some(arg)) => {
                (self.names.con(program, *con), std::slice::from_ref(arg))
            }
            ExpKind::Prim(prim, args) => (identifier::operator(*prim)?, &**args),
            ExpKind::Apply(function, args) => match program[*function].kind {
                ExpKind::Var(var, _) => (self.names.var(program, var), &**args),
                _ => return None,
            },
            _ => return None,
        };
        let (left, right) = sugar::operand_pair(program, args)?;
        let Fixity { precedence, is_right } = self.names.fixity(name)?;
        let precedence = Precedence::Infix(precedence);
        Some(Binary { name, precedence, is_right, operands: [left, right] })
    }

    /// A run of operators of one precedence, which breaks before an operator.
    fn chain(&self, binary: Binary) -> (Doc<'a>, Precedence) {
        let (docs, precedence) = (self.docs, binary.precedence);
        let tighter = match precedence {
            Precedence::Infix(level) => Precedence::Infix(level + 1),
            Precedence::OrElse => Precedence::AndAlso,
            _ => Precedence::Infix(0),
        };
        let mut links = Vec::new();
        self.links(binary, "", &mut links);
        let links = links.into_iter().map(|(name, operand)| match name {
            "" => self.exp(operand, tighter),
            _ => docs.line().append(name).append(" ").append(self.exp(operand, tighter)).group(),
        });
        (docs.concat(links).aligned(), precedence)
    }

    /// Lists each operand with the operator before it.
    fn links(&self, binary: Binary, before: &'static str, links: &mut Vec<(&'static str, Exp)>) {
        let is_associative = !matches!(binary.precedence, Precedence::Infix(_));
        for (side, name) in [before, binary.name].into_iter().enumerate() {
            let operand = binary.operands[side];
            match self.binary(operand) {
                Some(inner)
                    if inner.precedence == binary.precedence
                        && (is_associative || binary.is_right == (side == 1))
                        && !self.annotations.exps.contains(operand) =>
                {
                    self.links(inner, name, links);
                }
                _ => links.push((name, operand)),
            }
        }
    }

    fn conditional(&self, exp: Exp, tail: Precedence) -> Doc<'a> {
        let docs = self.docs;
        let (mut arms, mut rest) = (Vec::new(), exp);
        while let ExpKind::If(test, yes, no) = self.program[rest].kind
            && (rest == exp || self.binary(rest).is_none() && !self.annotations.exps.contains(rest))
        {
            let test = self.exp(test, Precedence::OrElse).enclose("if ", " then");
            let is_raise = matches!(self.program[yes].kind, ExpKind::Raise(_));
            let context = if is_raise { Precedence::Closed } else { Precedence::OrElse };
            let arm = docs.hang(test, 2, self.exp(yes, context));
            arms.push(if rest == exp { arm } else { docs.text("else ").append(arm) });
            rest = no;
        }
        arms.push(docs.hang(docs.text("else"), 2, self.exp(rest, tail)));
        docs.join(arms, docs.line()).group().aligned()
    }

    fn block(&self, exp: Exp) -> Doc<'a> {
        let docs = self.docs;
        let (decs, steps) = sugar::block(self.program, exp);
        let steps = steps.into_iter().map(|step| self.exp(step, Precedence::Open));
        let steps = docs.join(steps, docs.text(";").append(docs.line())).group();
        if decs.is_empty() {
            return steps.aligned().parens();
        }
        let is_short = matches!(*decs, [Dec::Val { .. } | Dec::Fun { .. }]);
        let gap = if is_short { docs.line() } else { docs.newline() };
        let decs = docs.join(decs.into_iter().map(|dec| self.dec(dec)), docs.newline());
        let parts = [
            docs.text("let").append(gap.clone().append(decs).indented(2)),
            docs.text("in").append(gap.clone().append(steps).indented(2)),
            docs.text("end"),
        ];
        docs.join(parts, gap).group().aligned()
    }

    fn lambda(&self, lambda: Exp) -> Doc<'a> {
        let docs = self.docs;
        let clauses = sugar::clauses(self.program, self.uses, lambda, false);
        let count = clauses.rules.len();
        let rules = clauses.rules.iter().enumerate().map(|(index, &(pats, body))| {
            let pat = self.parameters(clauses.params[0], &clauses, pats, Precedence::OrElse);
            let head = docs.text(if index == 0 { "fn " } else { " | " }).append(pat).append(" =>");
            let body = self.exp(body, Precedence::of_rule(index, count));
            docs.hang(head, if count == 1 { 2 } else { 5 }, body)
        });
        docs.join(rules, docs.newline()).aligned()
    }

    /// The rules of a `case` or a handler. Two or more take a line each.
    fn rules(&self, rules: &[Rule]) -> Doc<'a> {
        let docs = self.docs;
        if rules.is_empty() {
            return docs.text("_ => raise General.Match");
        }
        let lines = rules.iter().enumerate().map(|(index, rule)| {
            let pat = match *rule.pats {
                [pat] => self.pat(pat, Precedence::Open),
                _ => docs.tuple(rule.pats.iter().map(|&pat| self.pat(pat, Precedence::Open))),
            };
            let body = self.exp(rule.body, Precedence::of_rule(index, rules.len()));
            docs.hang(pat.append(" =>"), if rules.len() == 1 { 2 } else { 4 }, body)
        });
        docs.join(lines, docs.newline().append("| "))
    }
}
