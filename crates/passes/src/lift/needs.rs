//! The least solution of the constraints of section 5: a function needs what it mentions, and what
//! the functions that it names need.
//!
//! Each need travels along the uses of functions until it meets its binder, so the solver ends,
//! where that of Figure 8 may not. A function that has to stay where it is hands its needs to the
//! function around it instead, and holds back the functions that name it.

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexSet;
use korma_core::{Program, Refusal, TyVar};
use rustc_hash::FxBuildHasher;

use super::survey::{Function, Need, Position, Survey, Value};
use crate::tyvars::TyVarsIn;

/// The most parameters for all the functions that have no limit of their own. A row of `n` local
/// functions, each of which calls the one before and mentions a variable of its own, needs `n² / 2`.
const MAX_PARAMETERS: usize = 1_000_000;

#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    /// To make parameters of values, up to a limit for each function.
    Parameters(&'a SecondaryMap<Function, usize>),
    /// To find the functions that call back into one around them.
    Recursion,
    /// To move the functions that need no values.
    Floating,
}

pub(super) struct Needs {
    sets: SecondaryMap<Function, IndexSet<Need, FxBuildHasher>>,
    staying: EntitySet<Function>,
}

impl Needs {
    pub fn solve(program: &Program, survey: &Survey, goal: Goal) -> Needs {
        let mut solver = Solver {
            program,
            survey,
            goal,
            needs: Needs { sets: SecondaryMap::new(), staying: EntitySet::new() },
            pending: Vec::new(),
            users: SecondaryMap::new(),
            tyvars_in: TyVarsIn::default(),
            parameters: 0,
        };
        for function in survey.functions.keys() {
            let users: IndexSet<Function, FxBuildHasher> = survey.users(function).collect();
            solver.users[function] = users.into_iter().collect();
        }
        for mention in &survey.mentions {
            let is_wanted = match goal {
                Goal::Parameters(_) => matches!(mention.need, Need::Value(_) | Need::Anchor(_)),
                Goal::Recursion => matches!(mention.need, Need::Recursion(_) | Need::Anchor(_)),
                Goal::Floating => true,
            };
            if is_wanted {
                solver.pending.push((mention.within, mention.need.clone()));
                solver.propagate();
            }
        }
        solver.needs
    }

    pub fn stays(&self, function: Function) -> bool {
        self.staying.contains(function)
    }

    pub fn values(&self, function: Function) -> impl Iterator<Item = &Value> {
        self.sets[function].iter().filter_map(|need| match need {
            Need::Value(value) => Some(value),
            _ => None,
        })
    }

    pub fn tyvars(&self, function: Function) -> impl Iterator<Item = TyVar> {
        self.sets[function].iter().filter_map(|need| match need {
            Need::TyVar(tyvar) => Some(*tyvar),
            _ => None,
        })
    }

    /// The outermost of the functions around `function` that it calls back into.
    pub fn recursion(&self, function: Function) -> Option<Position> {
        let positions = self.sets[function].iter().filter_map(|need| match need {
            Need::Recursion(position) => Some(*position),
            _ => None,
        });
        positions.min()
    }
}

struct Solver<'a> {
    program: &'a Program,
    survey: &'a Survey,
    goal: Goal<'a>,
    needs: Needs,
    pending: Vec<(Function, Need)>,
    users: SecondaryMap<Function, Vec<Function>>,
    tyvars_in: TyVarsIn,
    parameters: usize,
}

impl Solver<'_> {
    fn propagate(&mut self) {
        while let Some((function, need)) = self.pending.pop() {
            let data = &self.survey.functions[function];
            if self.survey.position(&need) >= data.start
                || !self.needs.sets[function].insert(need.clone())
            {
                continue;
            }
            if self.needs.stays(function) {
                self.pending.extend(data.place.within.map(|parent| (parent, need)));
            } else if self.can_move(function, &need) {
                self.count_parameter(function);
                self.pending.extend(self.users[function].iter().map(|&user| (user, need.clone())));
            } else {
                self.needs.staying.insert(function);
                let anchor = Need::Anchor(data.start - 1);
                self.pending
                    .extend(self.users[function].iter().map(|&user| (user, anchor.clone())));
                if let Some(parent) = data.place.within {
                    let needs = self.needs.sets[function].iter();
                    self.pending.extend(needs.map(|need| (parent, need.clone())));
                }
            }
        }
    }

    fn count_parameter(&mut self, function: Function) {
        let is_unlimited =
            matches!(self.goal, Goal::Parameters(all) if all[function] == usize::MAX);
        self.parameters += usize::from(is_unlimited);
        if self.parameters > MAX_PARAMETERS {
            let name = self.program[self.survey.functions[function].var].name;
            Refusal(format!(
                "the local functions of this program have too many free variables to lift, among \
                 them `{name}`\nthe limit is {MAX_PARAMETERS} new parameters in all"
            ))
            .raise()
        }
    }

    /// Whether `function` can still move, now that it has `need` too.
    fn can_move(&mut self, function: Function, need: &Need) -> bool {
        let (survey, data) = (self.survey, &self.survey.functions[function]);
        match (need, self.goal) {
            (Need::Anchor(_), _) => false,
            // A parameter has one type, which cannot depend on what is bound inside the function.
            (Need::Value(value), Goal::Parameters(limits)) => {
                let is_outside = |tyvar: &TyVar| survey.tyvars[*tyvar].start < data.start;
                self.needs.sets[function].len() <= limits[function]
                    && (value.args.iter())
                        .all(|&arg| self.tyvars_in.ty(self.program, arg).iter().all(is_outside))
            }
            (Need::Value(_), _) => false,
            (Need::Recursion(_) | Need::TyVar(_), Goal::Parameters(_) | Goal::Recursion) => true,
            // It would join the declaration that it calls back into, where recursion is monomorphic.
            (Need::Recursion(_) | Need::TyVar(_), Goal::Floating) => {
                let own = self.program[data.var].tyvars.iter().copied();
                let mut tyvars = own.chain(self.needs.tyvars(function));
                let recursion = self.needs.recursion(function);
                recursion.is_none_or(|bodies| tyvars.all(|t| survey.tyvars[t].start < bodies))
            }
        }
    }
}
