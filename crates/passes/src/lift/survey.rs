//! One walk that finds the local functions, what each mentions, and where everything is bound.
//!
//! Binders and expressions are numbered in the order of the text. Whatever a function mentions is
//! in scope there, so it is free in the function just if its position is before the function's.

use crate::tyvars::TyVarsIn;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use korma_core::{Binding, Con, Dec, Exp, ExpKind, List, Pat, PatKind, Program, Rule};
use korma_core::{TyVar, Type, Var};

/// From 1. What is bound at the top level or outside the program has the position 0.
pub(super) type Position = u32;

/// A function that a local `fun` declares. One that is around another has the smaller number.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Function(u32);
entity_impl!(Function, "function");

pub(super) struct FunctionData {
    pub var: Var,
    pub lambda: Exp,
    /// Where its declaration starts.
    pub start: Position,
    /// The place of that declaration.
    pub place: Place,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// The innermost local function around it.
    pub within: Option<Function>,
    /// The top-level declaration around it. The handler of uncaught exceptions follows the last.
    pub home: usize,
}

/// A variable at one instance of its type.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Value {
    pub var: Var,
    pub args: List<Type>,
}

/// Something that a function needs from around it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Need {
    /// A local variable that is not a function's name.
    Value(Value),
    TyVar(TyVar),
    /// A function whose declaration is around the mention, and whose bodies start here.
    Recursion(Position),
    /// Something that can neither move nor be passed, and is bound here.
    Anchor(Position),
}

pub(super) struct Mention {
    pub need: Need,
    pub at: Exp,
    pub within: Function,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    pub start: Position,
    pub end: Position,
}

impl Scope {
    pub fn contains(self, position: Position) -> bool {
        self.start < position && position <= self.end
    }
}

#[derive(Default)]
pub(super) struct Survey {
    pub functions: PrimaryMap<Function, FunctionData>,
    pub of_var: SecondaryMap<Var, Option<Function>>,
    /// What the local functions mention, each apart from the functions inside it.
    pub mentions: Vec<Mention>,
    /// Every expression, in the order of the text.
    pub exps: Vec<Exp>,
    pub positions: SecondaryMap<Exp, Position>,
    pub places: SecondaryMap<Exp, Place>,
    pub uses: SecondaryMap<Var, Vec<Exp>>,
    /// The scopes of the local variables.
    pub scopes: SecondaryMap<Var, Scope>,
    pub tyvars: SecondaryMap<TyVar, Scope>,
}

impl Survey {
    pub fn of(program: &Program) -> Survey {
        let mut walk = Walk {
            program,
            survey: Survey::default(),
            position: 0,
            place: Place::default(),
            open: Vec::new(),
            exceptions: SecondaryMap::new(),
            bodies: SecondaryMap::new(),
            tyvars_in: TyVarsIn::default(),
        };
        for dec in &program.decs {
            walk.dec(dec, None);
            walk.place.home += 1;
        }
        if let Some(uncaught) = program.uncaught {
            walk.scoped(|walk| {
                walk.bind(uncaught.packet);
                walk.exp(uncaught.body);
            });
        }
        walk.survey
    }

    pub fn position(&self, need: &Need) -> Position {
        match need {
            Need::Value(value) => self.scopes[value.var].start,
            Need::TyVar(tyvar) => self.tyvars[*tyvar].start,
            Need::Recursion(position) | Need::Anchor(position) => *position,
        }
    }

    /// The local functions that name `function`, once for each time that they do.
    pub fn users(&self, function: Function) -> impl Iterator<Item = Function> {
        self.uses[self.functions[function].var].iter().filter_map(|&exp| self.places[exp].within)
    }

    /// The local function whose lambda is `exp`.
    pub fn named_by(&self, exp: Exp) -> Option<Function> {
        self.places[exp].within.filter(|&function| self.functions[function].lambda == exp)
    }

    /// The functions of every `fun`: those of the top level, then the local ones.
    pub fn bindings(&self, program: &Program) -> Vec<Binding> {
        let top_level = program.decs.iter().flat_map(|dec| match dec {
            Dec::Fun { bindings, .. } => &**bindings,
            Dec::Val { .. } | Dec::Exception(_) => &[],
        });
        let local = self.functions.values().map(|f| Binding { var: f.var, lambda: f.lambda });
        top_level.copied().chain(local).collect()
    }

    pub fn in_binding_order<'a>(&self, values: impl Iterator<Item = &'a Value>) -> List<Value> {
        let mut values: Vec<Value> = values.cloned().collect();
        values.sort_by_key(|value| (self.scopes[value.var].start, value.var));
        values.into()
    }
}

struct Walk<'a> {
    program: &'a Program,
    survey: Survey,
    position: Position,
    place: Place,
    /// The local variables in scope.
    open: Vec<Var>,
    exceptions: SecondaryMap<Con, Position>,
    /// For a function whose declaration is being walked, where its bodies start.
    bodies: SecondaryMap<Var, Option<Position>>,
    tyvars_in: TyVarsIn,
}

impl Walk<'_> {
    fn advance(&mut self) -> Position {
        self.position += 1;
        self.position
    }

    fn bind(&mut self, var: Var) {
        self.survey.scopes[var].start = self.advance();
        self.open.push(var);
    }

    fn scoped(&mut self, walk: impl FnOnce(&mut Self)) {
        let mark = self.open.len();
        walk(self);
        self.open.drain(mark..).for_each(|var| self.survey.scopes[var].end = self.position);
    }

    fn mention(&mut self, need: Need, at: Exp) {
        if let Some(within) = self.place.within
            && self.survey.position(&need) > 0
        {
            self.survey.mentions.push(Mention { need, at, within });
        }
    }

    fn ty(&mut self, ty: Type, at: Exp) {
        if self.program.types.has_vars(ty) && self.place.within.is_some() {
            let tyvars = self.tyvars_in.ty(self.program, ty);
            tyvars.iter().for_each(|&tyvar| self.mention(Need::TyVar(tyvar), at));
        }
    }

    /// `block` is the `let` of a local declaration.
    fn dec(&mut self, dec: &Dec, block: Option<Exp>) {
        let start = self.advance();
        dec.tyvars().iter().for_each(|&tyvar| self.survey.tyvars[tyvar].start = self.advance());
        match (dec, block) {
            (Dec::Val { pat, exp, .. }, _) => {
                self.exp(*exp);
                block.into_iter().for_each(|block| self.pat(*pat, block));
            }
            (Dec::Fun { bindings, .. }, _) => {
                let place = self.place;
                for binding in bindings.iter().filter(|_| block.is_some()) {
                    let (var, lambda) = (binding.var, binding.lambda);
                    let function =
                        self.survey.functions.push(FunctionData { var, lambda, start, place });
                    self.survey.of_var[var] = Some(function);
                    self.bind(var);
                }
                let bodies = self.advance();
                bindings.iter().for_each(|binding| self.bodies[binding.var] = Some(bodies));
                for binding in bindings.iter() {
                    self.place.within = self.survey.of_var[binding.var];
                    self.exp(binding.lambda);
                }
                bindings.iter().for_each(|binding| self.bodies[binding.var] = None);
                self.place = place;
            }
            (Dec::Exception(con), Some(block)) => {
                self.exceptions[*con] = start;
                self.program[*con].arg.into_iter().for_each(|arg| self.ty(arg, block));
            }
            (Dec::Exception(_), None) => {}
        }
        dec.tyvars().iter().for_each(|&tyvar| self.survey.tyvars[tyvar].end = self.position);
    }

    fn pat(&mut self, pat: Pat, at: Exp) {
        let data = &self.program[pat];
        match data.kind {
            PatKind::Var(var, _) => self.bind(var),
            PatKind::Con(con, arg) => {
                self.mention(Need::Anchor(self.exceptions[con]), at);
                arg.into_iter().for_each(|arg| self.ty(self.program[arg].ty, at));
            }
            _ => {}
        }
        data.kind.children().iter().for_each(|&child| self.pat(child, at));
    }

    fn rules(&mut self, rules: &[Rule], at: Exp) {
        for rule in rules {
            self.scoped(|this| {
                rule.pats.iter().for_each(|&pat| this.pat(pat, at));
                this.exp(rule.body);
            });
        }
    }

    fn exp(&mut self, exp: Exp) {
        let data = &self.program[exp];
        self.survey.exps.push(exp);
        self.survey.positions[exp] = self.advance();
        self.survey.places[exp] = self.place;
        self.ty(data.ty, exp);
        match &data.kind {
            ExpKind::Var(var, args) => {
                self.survey.uses[*var].push(exp);
                args.iter().for_each(|&arg| self.ty(arg, exp));
                if let Some(bodies) = self.bodies[*var] {
                    self.mention(Need::Recursion(bodies), exp);
                } else if self.survey.of_var[*var].is_none() {
                    self.mention(Need::Value(Value { var: *var, args: args.clone() }), exp);
                }
            }
            ExpKind::Fn(params, body) => self.scoped(|this| {
                params.iter().for_each(|&param| this.bind(param));
                this.exp(*body);
            }),
            ExpKind::Let(decs, body) => self.scoped(|this| {
                decs.iter().for_each(|dec| this.dec(dec, Some(exp)));
                this.exp(*body);
            }),
            ExpKind::Case(subjects, rules) => {
                subjects.iter().for_each(|&subject| self.exp(subject));
                self.rules(rules, exp);
            }
            ExpKind::Handle(body, rules) => {
                self.exp(*body);
                self.rules(rules, exp);
            }
            kind => {
                if let ExpKind::Con(con, _) = kind {
                    self.mention(Need::Anchor(self.exceptions[*con]), exp);
                }
                kind.for_each_child(|child| self.exp(child));
            }
        }
    }
}
