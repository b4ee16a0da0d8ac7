//! Which functions are worth lifting.

use cranelift_entity::SecondaryMap;
use korma_core::{Exp, ExpKind, Program, Type, TypeKind, Var};

use super::survey::{Function, Survey};
use crate::curried::{chain, chain_body};

/// The integer registers of the calling convention.
const ARGUMENT_REGISTERS: usize = 6;
/// What a closure may capture in the place of one function, whose own closure is then saved.
const IN_A_CLOSURE: usize = 2;
/// What a loop may take. It becomes a block of its caller, where its variables cost nothing, but
/// chains of loops must not grow without bound.
const IN_A_LOOP: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LiftPolicy {
    /// Every function that can move does.
    Always,
    /// A function stays if its variables would overflow the argument registers, or grow a closure
    /// that mentions it. A loop always moves, so that it never reads them from a closure.
    Profitable,
}

impl LiftPolicy {
    /// How many parameters each function may gain.
    pub(super) fn limits(
        self,
        program: &Program,
        survey: &Survey,
    ) -> SecondaryMap<Function, usize> {
        let mut limits = SecondaryMap::with_default(usize::MAX);
        if self == LiftPolicy::Always {
            return limits;
        }
        let mut census = Census { program, survey, usage: SecondaryMap::new(), closure: 0 };
        for root in program.roots() {
            census.exp(root, None, 0);
        }
        for (function, data) in &survey.functions {
            let usage = census.usage[function];
            let params = chain(program, data.lambda).flat_map(|lambda| params(program, lambda));
            let taken: usize = params.map(|&param| registers(program, program[param].ty)).sum();
            // Staying would cost a register too, for the closure.
            let free = ARGUMENT_REGISTERS.saturating_sub(taken).max(1);
            limits[function] = match usage {
                Usage { in_closure: true, .. } => free.min(IN_A_CLOSURE),
                Usage { escapes: false, calls: 0 | 1, .. } => IN_A_LOOP,
                Usage { .. } => free,
            };
        }
        limits
    }
}

fn params(program: &Program, lambda: Exp) -> &[Var] {
    if let ExpKind::Fn(params, _) = &program[lambda].kind { params } else { &[] }
}

/// A record is passed as its fields.
fn registers(program: &Program, ty: Type) -> usize {
    if let TypeKind::Record(fields) = &program.types[ty] { fields.len() } else { 1 }
}

#[derive(Clone, Copy, Default)]
struct Usage {
    /// The calls that need a frame: all but the tail calls of functions declared along with it.
    calls: u32,
    /// It is used without all its operands.
    escapes: bool,
    /// An anonymous function inside its scope mentions it.
    in_closure: bool,
}

struct Census<'a> {
    program: &'a Program,
    survey: &'a Survey,
    usage: SecondaryMap<Function, Usage>,
    /// The position of the innermost anonymous function around the walk.
    closure: u32,
}

impl Census<'_> {
    /// `exp` is applied to `operands` groups of operands, and that is the result of `tail_of`.
    fn exp(&mut self, exp: Exp, tail_of: Option<Function>, operands: usize) {
        let (program, survey) = (self.program, self.survey);
        let result_of = tail_of.filter(|_| operands == 0);
        match &program[exp].kind {
            ExpKind::Var(var, _) => {
                let Some(function) = survey.of_var[*var] else { return };
                let (data, usage) = (&survey.functions[function], &mut self.usage[function]);
                let is_jump = tail_of.is_some_and(|f| survey.functions[f].start == data.start);
                usage.calls += u32::from(!is_jump);
                usage.escapes |= operands < chain(program, data.lambda).count();
                usage.in_closure |= self.closure > data.start;
            }
            ExpKind::Apply(function, args) => {
                self.exp(*function, tail_of, operands + 1);
                args.iter().for_each(|&arg| self.exp(arg, None, 0));
            }
            ExpKind::Fn(..) => {
                let (named, outer) = (survey.named_by(exp), self.closure);
                if named.is_none() {
                    self.closure = survey.positions[exp];
                }
                self.exp(chain_body(program, exp), named, 0);
                self.closure = outer;
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| dec.for_each_child(|exp| self.exp(exp, None, 0)));
                self.exp(*body, result_of, 0);
            }
            ExpKind::If(test, yes, no) => {
                self.exp(*test, None, 0);
                [yes, no].into_iter().for_each(|&branch| self.exp(branch, result_of, 0));
            }
            ExpKind::Case(subjects, rules) => {
                subjects.iter().for_each(|&subject| self.exp(subject, None, 0));
                rules.iter().for_each(|rule| self.exp(rule.body, result_of, 0));
            }
            kind => kind.for_each_child(|child| self.exp(child, None, 0)),
        }
    }
}
