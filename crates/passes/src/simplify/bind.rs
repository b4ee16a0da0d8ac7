//! What the reducer learns from declarations.
//!
//! The declaration of a lambda, or of a record or constructor of atoms, waits until reduced code
//! mentions its variable. If none does by the end of its scope, it is dropped.

use korma_core::{Binding, Dec, Exp, ExpKind, Pat, PatKind, Var};

use super::policy::{SMALL, holds_function, size};
use super::reduce::Reducer;
use crate::curried::{fresh_var, is_atom, named_functions};

/// How many levels of an operand's or a subject's records and constructors get names, if no
/// function is in them. Constant data is best left whole.
const DISSECTED_LEVELS: u32 = 3;

#[derive(Clone, Copy, Default)]
pub(super) enum Known {
    #[default]
    Nothing,
    /// This atom replaces the variable.
    Alias(Exp),
    /// A record or a constructor, of atoms.
    Built(Exp),
    Function(Function),
}

#[derive(Clone, Copy)]
pub(super) struct Function {
    pub lambda: Exp,
    pub top_level: bool,
    /// Present once it is reduced, unless it breaks a cycle of calls.
    pub size: Option<usize>,
}

/// How far the value of a variable is reduced.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Progress {
    Waiting,
    Started,
    /// It has started, and has reached itself.
    Recursive,
    #[default]
    Done,
}

impl Reducer<'_> {
    /// What the top level declares lives for ever, so the temporaries of a declaration join it
    /// only where that makes a function known.
    pub fn top_level_dec(&mut self, dec: &Dec, out: &mut Vec<Dec>) {
        if let Some((tyvars, bindings)) = named_functions(self.program, dec) {
            self.functions(&bindings, true);
            return out.push(Dec::Fun { tyvars, bindings });
        }
        let &Dec::Val { ref tyvars, pat, exp } = dec else { return self.dec(dec, out) };
        let mut exported = false;
        self.program.for_each_pat_var(pat, &mut |var| exported |= self.exported[var]);
        if exported || !tyvars.is_empty() {
            return out.push(Dec::Val { tyvars: tyvars.clone(), pat, exp: self.closed(exp) });
        }
        let mut decs = Vec::new();
        let head = self.head(exp, &mut decs);
        let shows_function =
            self.is_open(head) && holds_function(self.program, self.program[pat].ty);
        if decs.is_empty() || shows_function {
            out.append(&mut decs);
            self.bind_declared(pat, head, out);
        } else {
            out.push(Dec::Val { tyvars: tyvars.clone(), pat, exp: self.close(decs, head) });
        }
    }

    pub fn dec(&mut self, dec: &Dec, out: &mut Vec<Dec>) {
        match *dec {
            Dec::Val { ref tyvars, pat, exp } if tyvars.is_empty() => {
                let head = self.head(exp, out);
                self.bind_declared(pat, head, out);
            }
            Dec::Val { ref tyvars, pat, exp } => {
                out.push(Dec::Val { tyvars: tyvars.clone(), pat, exp: self.closed(exp) })
            }
            Dec::Fun { ref bindings, .. } => {
                self.functions(bindings, false);
                out.push(dec.clone());
            }
            Dec::Exception(_) => out.push(dec.clone()),
        }
    }

    /// Reduces at once the functions that cannot move. The first to start breaks any cycle of calls
    /// that it is on and is never copied, so the largest goes first.
    fn functions(&mut self, bindings: &[Binding], top_level: bool) {
        for &Binding { var, lambda } in bindings {
            self.known[var] = Known::Function(Function { lambda, top_level, size: None });
            self.progress[var] = Progress::Waiting;
        }
        let mut shared: Vec<&Binding> =
            bindings.iter().filter(|binding| self.census.uses[binding.var] > 1).collect();
        if shared.len() > 1 {
            shared.sort_by_cached_key(|b| std::cmp::Reverse(size(self.program, b.lambda, SMALL)));
        }
        shared.into_iter().for_each(|binding| self.demand(binding.var));
    }

    /// Notes that reduced code mentions `var`, and reduces its value if that was waiting.
    pub fn demand(&mut self, var: Var) {
        match (self.progress[var], self.known[var]) {
            (Progress::Started, _) => self.progress[var] = Progress::Recursive,
            (Progress::Waiting, Known::Built(value)) => {
                self.progress[var] = Progress::Done;
                self.finish(value);
            }
            (Progress::Waiting, Known::Function(function)) => {
                self.progress[var] = Progress::Started;
                self.finish(function.lambda);
                if self.progress[var] == Progress::Started {
                    let size = Some(size(self.program, function.lambda, SMALL));
                    self.known[var] = Known::Function(Function { size, ..function });
                }
                self.progress[var] = Progress::Done;
            }
            _ => {}
        }
    }

    /// `decs` without what is still waiting at the end of its scope.
    pub fn demanded(&mut self, mut decs: Vec<Dec>) -> Vec<Dec> {
        let waits = |var: Var| self.progress[var] == Progress::Waiting;
        decs.retain_mut(|dec| match dec {
            Dec::Val { pat, .. } => {
                !matches!(self.program[*pat].kind, PatKind::Var(v, _) if waits(v))
            }
            Dec::Fun { bindings, .. } => {
                if bindings.iter().any(|binding| waits(binding.var)) {
                    *bindings = bindings.iter().copied().filter(|b| !waits(b.var)).collect();
                }
                !bindings.is_empty()
            }
            Dec::Exception(_) => true,
        });
        decs
    }

    /// Whether `head` is of a form that its context can take apart or apply.
    fn is_open(&self, head: Exp) -> bool {
        is_atom(self.program, head)
            || matches!(
                self.program[head].kind,
                ExpKind::Fn(..) | ExpKind::Record(_) | ExpKind::Con(..)
            )
    }

    /// Reduces `exp` to an atom, by naming it if need be.
    pub fn atom(&mut self, exp: Exp, out: &mut Vec<Dec>) -> Exp {
        let head = self.head(exp, out);
        self.name(head, DISSECTED_LEVELS, out)
    }

    /// Prepares `head` for being matched: if anything is known of it, it becomes an atom.
    pub fn subject(&mut self, head: Exp, out: &mut Vec<Dec>) -> Exp {
        if self.is_open(head) { self.name(head, DISSECTED_LEVELS, out) } else { head }
    }

    fn name(&mut self, head: Exp, levels: u32, out: &mut Vec<Dec>) -> Exp {
        if is_atom(self.program, head) {
            return head;
        }
        let (ty, span) = (self.program[head].ty, self.program[head].span);
        let var = fresh_var(self.program, ty, span);
        self.census.uses[var] = 1;
        self.bind(var, head, levels, out);
        self.program.use_var(var, span)
    }

    pub fn add_uses(&mut self, atom: Exp, more: u32) {
        if let ExpKind::Var(var, _) = self.program[atom].kind {
            self.census.uses[var] = self.census.uses[var].saturating_add(more);
        }
    }

    pub fn bind_operand(&mut self, param: Var, head: Exp, out: &mut Vec<Dec>) {
        self.bind(param, head, DISSECTED_LEVELS, out);
    }

    fn bind_declared(&mut self, pat: Pat, head: Exp, out: &mut Vec<Dec>) {
        if let PatKind::Var(var, None) = self.program[pat].kind {
            return self.bind(var, head, 0, out);
        }
        let subject = self.subject(head, out);
        self.bind_pat(pat, subject, out);
    }

    pub fn bind(&mut self, var: Var, head: Exp, levels: u32, out: &mut Vec<Dec>) {
        if is_atom(self.program, head) {
            self.add_uses(head, self.census.uses[var].saturating_sub(1));
            self.known[var] = Known::Alias(head);
            return;
        }
        let dissect = levels > 0 || holds_function(self.program, self.program[head].ty);
        let mut part = |reducer: &mut Self, exp: Exp| {
            let head = reducer.head(exp, out);
            reducer.name(head, levels.saturating_sub(1), out)
        };
        self.known[var] = match self.program[head].kind.clone() {
            ExpKind::Fn(..) => {
                Known::Function(Function { lambda: head, top_level: false, size: None })
            }
            ExpKind::Record(fields) if dissect => {
                let fields = fields.iter().map(|&(label, exp)| (label, part(self, exp))).collect();
                self.program[head].kind = ExpKind::Record(fields);
                Known::Built(head)
            }
            ExpKind::Con(con, Some(arg)) if dissect => {
                self.program[head].kind = ExpKind::Con(con, Some(part(self, arg)));
                Known::Built(head)
            }
            _ => {
                self.finish(head);
                return out.push(self.program.val(var, head));
            }
        };
        self.progress[var] = Progress::Waiting;
        out.push(self.program.val(var, head));
    }
}
