//! The scopes and uses of names, as positions in the printed program.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{identifier, sugar};
use crate::{Con, Dec, Exp, ExpKind, Origin, Pat, PatKind, Program, Var};

pub type Position = u32;

#[derive(Clone, Copy)]
pub struct Binder<T = Var> {
    pub bound: T,
    pub start: Position,
    pub end: Position,
    /// The variables of one pattern, clause or `fun` must differ even if they are never used.
    pub group: Position,
}

impl<T> Binder<T> {
    pub fn is_top_level(&self) -> bool {
        self.end == Position::MAX
    }

    /// Whether one of the sorted `uses` is in its scope.
    pub fn covers(&self, uses: &[Position]) -> bool {
        let first = uses.partition_point(|&position| position < self.start);
        uses.get(first).is_some_and(|&position| position < self.end)
    }
}

#[derive(Default)]
pub struct Scopes {
    pub top_level: Vec<Binder>,
    /// The local variables of each top-level declaration, in the order in which their scopes start.
    pub locals: Vec<Vec<Binder>>,
    /// In the order in which their scopes start.
    pub exceptions: Vec<Binder<Con>>,
    pub con_uses: SecondaryMap<Con, Vec<Position>>,
    pub uses: SecondaryMap<Var, Vec<Position>>,
    /// The uses of what is declared outside the program, by name.
    pub external_uses: FxHashMap<&'static str, Vec<Position>>,
    pub external_cons: FxHashSet<Con>,
}

impl Scopes {
    pub fn of(program: &Program, counts: &SecondaryMap<Var, u32>) -> Scopes {
        let mut walk = Walk {
            program,
            counts,
            scopes: Scopes::default(),
            binders: Vec::new(),
            open: Vec::new(),
            open_exceptions: Vec::new(),
            position: 0,
        };
        for dec in &program.decs {
            walk.dec(dec);
            let binders = std::mem::take(&mut walk.binders).into_iter();
            let (top_level, locals): (Vec<_>, _) = binders.partition(Binder::is_top_level);
            walk.scopes.top_level.extend(top_level);
            walk.scopes.locals.push(locals);
            walk.open.clear();
            walk.open_exceptions.clear();
        }
        if let Some(uncaught) = program.uncaught {
            walk.scoped(|walk, group| {
                walk.bind(uncaught.packet, group);
                walk.exp(uncaught.body);
            });
            walk.scopes.locals.push(walk.binders);
        }
        walk.scopes
    }
}

struct Walk<'a> {
    program: &'a Program,
    counts: &'a SecondaryMap<Var, u32>,
    scopes: Scopes,
    binders: Vec<Binder>,
    /// The binders whose scopes have not ended.
    open: Vec<usize>,
    open_exceptions: Vec<usize>,
    position: Position,
}

impl Walk<'_> {
    fn advance(&mut self) -> Position {
        self.position += 1;
        self.position
    }

    fn bind(&mut self, var: Var, group: Position) {
        let start = self.advance();
        self.open.push(self.binders.len());
        self.binders.push(Binder { bound: var, start, end: Position::MAX, group });
    }

    /// Runs `walk` with a new group, then ends the scopes that it opened.
    fn scoped(&mut self, walk: impl FnOnce(&mut Self, Position)) {
        let (mark, group) = (self.open.len(), self.advance());
        let exceptions = self.open_exceptions.len();
        walk(self, group);
        let end = self.advance();
        self.open.drain(mark..).for_each(|index| self.binders[index].end = end);
        for index in self.open_exceptions.drain(exceptions..) {
            self.scopes.exceptions[index].end = end;
        }
    }

    fn use_external(&mut self, name: &'static str) {
        let position = self.advance();
        self.scopes.external_uses.entry(name).or_default().push(position);
    }

    fn use_con(&mut self, con: Con) {
        let position = self.advance();
        self.scopes.con_uses[con].push(position);
        if self.program[con].origin == Origin::External {
            self.scopes.external_cons.insert(con);
        }
    }

    fn pat(&mut self, pat: Pat, group: Position) {
        let kind = &self.program[pat].kind;
        match *kind {
            PatKind::Var(var, _) => self.bind(var, group),
            PatKind::Con(con, _) => self.use_con(con),
            _ => {}
        }
        kind.children().iter().for_each(|&child| self.pat(child, group));
    }

    fn rule(&mut self, pats: &[Pat], body: Exp, group: Option<Position>) {
        self.scoped(|this, own_group| {
            pats.iter().for_each(|&pat| this.pat(pat, group.unwrap_or(own_group)));
            this.exp(body);
        });
    }

    fn function(&mut self, lambda: Exp, is_curried: bool) {
        let clauses = sugar::clauses(self.program, self.counts, lambda, is_curried);
        self.scoped(|this, group| {
            let params = clauses.params.iter().copied().flatten();
            params.filter(|var| !clauses.subjects.contains(var)).for_each(|&v| this.bind(v, group));
            clauses.rules.iter().for_each(|&(pats, body)| this.rule(pats, body, Some(group)));
        });
    }

    fn dec(&mut self, dec: &Dec) {
        let group = self.advance();
        match dec {
            Dec::Val { pat, exp, .. } => {
                self.exp(*exp);
                self.pat(*pat, group);
            }
            Dec::Fun { bindings, .. } => {
                bindings.iter().for_each(|binding| self.bind(binding.var, group));
                bindings.iter().for_each(|binding| self.function(binding.lambda, true));
            }
            Dec::Exception(con) => {
                self.open_exceptions.push(self.scopes.exceptions.len());
                let binder = Binder { bound: *con, start: group, end: Position::MAX, group };
                self.scopes.exceptions.push(binder);
            }
        }
    }

    fn exp(&mut self, exp: Exp) {
        let program = self.program;
        match &program[exp].kind {
            ExpKind::Var(var, _) if program[*var].origin == Origin::External => {
                self.use_external(program[*var].name.as_str());
            }
            ExpKind::Var(var, _) => {
                let position = self.advance();
                self.scopes.uses[*var].push(position);
            }
            ExpKind::Fn(..) => self.function(exp, false),
            ExpKind::Let(decs, body) => self.scoped(|this, _| {
                decs.iter().for_each(|dec| this.dec(dec));
                this.exp(*body);
            }),
            ExpKind::Case(subjects, rules) => {
                subjects.iter().for_each(|&subject| self.exp(subject));
                rules.iter().for_each(|rule| self.rule(&rule.pats, rule.body, None));
            }
            ExpKind::Handle(body, rules) => {
                self.exp(*body);
                rules.iter().for_each(|rule| self.rule(&rule.pats, rule.body, None));
            }
            kind => {
                match *kind {
                    ExpKind::Con(con, _) => self.use_con(con),
                    ExpKind::Prim(prim, _) => {
                        identifier::operator(prim).into_iter().for_each(|op| self.use_external(op));
                    }
                    _ => {}
                }
                kind.for_each_child(|child| self.exp(child));
            }
        }
    }
}
