//! The functions and calls that the source has, from the program as it was elaborated.
//!
//! A functor's body is there once for each application, and is counted once.

use std::collections::BTreeMap;

use korma_core::{Dec, Exp, ExpKind, Origin, PatKind, Program, Span, Symbol, TypeKind, Var};
use rustc_hash::FxHashMap;

use super::model::Value;

#[derive(Default)]
pub struct Source {
    pub functions: BTreeMap<Span, Written>,
    /// The function that each lambda is a part of. The name of a function stands for its wrapper.
    pub owners: FxHashMap<Span, Span>,
    /// The calls of function values, each with its operator.
    pub calls: BTreeMap<Span, Span>,
    /// The call that each application is a part of: `f a b` is one call, and two applications.
    pub applications: FxHashMap<Span, Span>,
    /// The call of which each variable is the operator, where that may hold any function.
    pub operators: FxHashMap<Span, Span>,
    /// The expressions that name a function, or apply one that they name.
    pub mentions: FxHashMap<Span, Mention>,
    /// The applications of each function to fewer arguments than it has.
    pub partials: FxHashMap<Span, Vec<Span>>,
    /// The first use of each function that applies it to nothing.
    pub passed: FxHashMap<Span, Span>,
    /// The user's own such uses of each value of the Basis Library.
    pub library_operands: FxHashMap<Span, Vec<Span>>,
    /// The uses of variables, but for the names of functions.
    pub variables: FxHashMap<Span, Symbol>,
    /// The other variables that a `val` declares.
    pub values: Vec<Value>,
    /// The top-level values of the Basis Library, with their names.
    library: BTreeMap<Span, Symbol>,
}

pub struct Written {
    pub name: Option<(Symbol, Span)>,
    /// The curried parameters.
    pub params: Vec<Span>,
    /// The function whose result it is.
    pub returned_by: Option<Span>,
}

#[derive(Clone, Copy)]
pub struct Mention {
    pub operator: Span,
    /// The operator with all that it is applied to.
    pub whole: Span,
    /// Absent for a variable that may hold any function.
    pub function: Option<Known>,
    pub arguments: usize,
}

#[derive(Clone, Copy)]
pub struct Known {
    pub span: Span,
    pub arity: usize,
    /// The declared type of some parameter has an arrow in it.
    pub takes_function: bool,
}

impl Source {
    pub fn of(program: &Program) -> Source {
        let mut survey = Survey { program, source: Source::default(), known: FxHashMap::default() };
        for dec in &program.decs {
            survey.dec(dec);
            survey.name_library_values(dec);
        }
        survey.source
    }

    /// The top-level value of the Basis Library that holds `span`.
    pub fn library_value(&self, span: Span) -> Option<(Span, Symbol)> {
        let (&around, &name) = self.library.range(..=Span { end: u32::MAX, ..span }).next_back()?;
        around.contains(span).then_some((around, name))
    }
}

struct Survey<'a> {
    program: &'a Program,
    source: Source,
    /// The variables that name a function.
    known: FxHashMap<Var, Known>,
}

impl Survey<'_> {
    fn is_own(&self, span: Span) -> bool {
        self.program.own_source.contains(span)
    }

    fn name_library_values(&mut self, dec: &Dec) {
        let program = self.program;
        let (mut vars, mut values) = (Vec::new(), Vec::new());
        program.for_each_dec_var(dec, &mut |var| vars.push(&program[var]));
        dec.for_each_child(|exp| values.push(program[exp].span));
        for (var, value) in vars.into_iter().zip(values) {
            if var.origin == Origin::Basis {
                let span = if value.contains(var.span) { value } else { var.span.to(value) };
                self.source.library.entry(span).or_insert(var.name);
            }
        }
    }

    fn dec(&mut self, dec: &Dec) {
        let program = self.program;
        match *dec {
            Dec::Fun { ref bindings, .. } => {
                bindings.iter().for_each(|binding| self.declare(binding.var, binding.lambda));
                bindings.iter().for_each(|b| self.function(b.lambda, Some(b.var), None));
            }
            Dec::Val { pat, exp, .. } => match (&program[pat].kind, &program[exp].kind) {
                (&PatKind::Var(var, None), ExpKind::Fn(..)) => {
                    self.declare(var, exp);
                    self.function(exp, Some(var), None);
                }
                (&PatKind::Var(var, None), ExpKind::Var(original, _))
                    if self.known.contains_key(original) =>
                {
                    self.known.insert(var, self.known[original]);
                    self.name_value(var, self.known[original].span);
                }
                // The library's functions are its own business, however it defines them.
                (&PatKind::Var(var, None), _) if program[var].origin == Origin::Basis => {
                    let span = program[exp].span;
                    self.known.insert(var, Known { span, arity: usize::MAX, takes_function: true });
                }
                _ => {
                    program
                        .for_each_pat_var(pat, &mut |var| self.name_value(var, program[exp].span));
                    self.exp(exp, None);
                }
            },
            Dec::Exception(_) => {}
        }
    }

    /// A datatype may hide a function from the type, as a parser's often does, so any value counts.
    fn name_value(&mut self, var: Var, value: Span) {
        if self.program[var].origin == Origin::Source && self.is_own(value) {
            let (name, declared_at) = (self.program[var].name, self.program[var].span);
            self.source.values.push(Value { name, declared_at, text: value });
        }
    }

    fn declare(&mut self, var: Var, lambda: Exp) {
        let (program, lambdas) = (self.program, self.lambdas(lambda));
        let takes_function = lambdas.iter().any(|it| program.types.has_arrow(program[it.1].ty));
        let (span, arity) = (program[lambda].span, lambdas.len());
        self.known.insert(var, Known { span, arity, takes_function });
    }

    /// `lambda`, and those that follow it after nothing but a pattern.
    fn lambdas(&self, mut exp: Exp) -> Vec<(Exp, Var, Exp)> {
        let (program, mut lambdas) = (self.program, Vec::new());
        while let ExpKind::Fn(params, body) = &program[exp].kind {
            lambdas.push((exp, params[0], *body));
            exp = match &program[*body].kind {
                ExpKind::Case(_, rules)
                    if rules.len() == 1 && program[*body].span == program[exp].span =>
                {
                    rules[0].body
                }
                _ => *body,
            };
        }
        lambdas
    }

    fn function(&mut self, lambda: Exp, name: Option<Var>, returned_by: Option<Span>) {
        let (program, span) = (self.program, self.program[lambda].span);
        if !self.is_own(span) {
            return;
        }
        let lambdas = self.lambdas(lambda);
        // The elaborator makes lambdas too: for `while`, and for `op +` or `SOME` as a value.
        let is_made_up = name.is_none() && program[lambdas[0].1].span == span;
        let name = name.map(|var| &program[var]);
        let is_written = !is_made_up && name.is_none_or(|var| var.origin != Origin::Generated);
        if is_written {
            let parts = lambdas.iter().map(|level| program[level.0].span);
            self.source.owners.extend(parts.chain(name.map(|var| var.span)).map(|at| (at, span)));
            let params = lambdas.iter().map(|level| program[level.1].span).collect();
            let name = name.map(|var| (var.name, var.span));
            self.source.functions.insert(span, Written { name, params, returned_by });
        }
        if let Some(&(_, _, body)) = lambdas.last() {
            self.exp(body, is_written.then_some(span));
        }
    }

    /// `exp` gives the result of the function `result_of`.
    fn exp(&mut self, exp: Exp, result_of: Option<Span>) {
        match &self.program[exp].kind {
            ExpKind::Fn(..) => self.function(exp, None, result_of),
            ExpKind::Var(..) | ExpKind::Apply(..) => self.application(exp),
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.exp(*body, result_of);
            }
            ExpKind::If(test, yes, no) => {
                self.exp(*test, None);
                [yes, no].into_iter().for_each(|&branch| self.exp(branch, result_of));
            }
            ExpKind::Case(subjects, rules) => {
                subjects.iter().for_each(|&subject| self.exp(subject, None));
                rules.iter().for_each(|rule| self.exp(rule.body, result_of));
            }
            kind => kind.for_each_child(|child| self.exp(child, None)),
        }
    }

    /// An operator, applied any number of times.
    fn application(&mut self, exp: Exp) {
        let program = self.program;
        let (head, spine) = program.spine(exp);
        spine.iter().flat_map(|level| level.1.iter()).for_each(|&operand| self.exp(operand, None));
        let function = match program[head].kind {
            ExpKind::Var(var, _) => self.known.get(&var).copied(),
            _ => {
                self.exp(head, None);
                None
            }
        };
        let (operator, whole) = (program[head].span, program[exp].span);
        match (&program[head].kind, function) {
            (_, Some(known)) if spine.is_empty() => {
                self.source.passed.entry(known.span).or_insert(whole);
                let library = self.source.library_value(known.span);
                if let Some((value, _)) = library.filter(|_| self.is_own(whole)) {
                    self.source.library_operands.entry(value).or_default().push(whole);
                }
            }
            (_, Some(known)) if (1..known.arity).contains(&spine.len()) => {
                self.source.partials.entry(known.span).or_default().push(whole);
            }
            (&ExpKind::Var(var, _), None) if program[var].origin != Origin::Generated => {
                self.source.variables.insert(operator, program[var].name);
            }
            _ => {}
        }
        if !self.is_own(whole) || !matches!(program.types[program[head].ty], TypeKind::Arrow(..)) {
            return;
        }
        let spans = spine.iter().map(|level| program[level.0].span);
        if let ExpKind::Var(..) = program[head].kind {
            let mention =
                |(arguments, span)| (span, Mention { operator, whole, function, arguments });
            let all = [operator].into_iter().chain(spans.clone());
            self.source.mentions.extend(all.enumerate().map(mention));
            if function.is_none() && !spine.is_empty() {
                self.source.operators.insert(operator, whole);
            }
        }
        for span in spans.skip(function.map_or(0, |known| known.arity)) {
            self.source.applications.insert(span, whole);
            self.source.calls.insert(whole, operator);
        }
    }
}
