//! What is known of integers in each block: an interval, and bounds in terms of other variables.

use super::interval::Interval;
use crate::cfg::Cfg;
use crate::opt::fact_log::FactLog;
use crate::{Block, Function, Tables, Value, Var};

/// How many of the latest facts about a variable are searched, and how many are chained in a proof.
const FACTS_SEARCHED: usize = 10;
const PROOF_DEPTH: usize = 3;

#[derive(Clone, Copy)]
enum Fact {
    Within(Interval),
    /// The variable is at most this one plus a constant.
    AtMost(Var, i64),
}

pub struct Facts<'a> {
    function: &'a Function,
    tables: &'a Tables,
    cfg: &'a Cfg,
    /// The block in which facts are added and looked up.
    pub block: Block,
    log: FactLog<Fact>,
}

impl<'a> Facts<'a> {
    pub fn new(function: &'a Function, tables: &'a Tables, cfg: &'a Cfg) -> Facts<'a> {
        Facts { function, tables, cfg, block: function.entry, log: FactLog::new() }
    }

    fn about(&self, var: Var) -> impl Iterator<Item = Fact> {
        // Those of other branches are skipped, but only so many.
        self.log.about(var, self.block, self.cfg, 8 * FACTS_SEARCHED).take(FACTS_SEARCHED)
    }

    pub fn interval(&self, value: Value) -> Interval {
        let ty = self.function.type_of(value, self.tables);
        let known = match value {
            Value::Const(_) => {
                self.tables.scalar(value).map(|bits| Interval::point(ty.signed(bits).into()))
            }
            Value::Var(var) => self.about(var).find_map(|fact| match fact {
                Fact::Within(interval) => Some(interval),
                Fact::AtMost(..) => None,
            }),
        };
        known.unwrap_or(Interval::full(ty))
    }

    pub fn assume_within(&mut self, value: Value, interval: Interval) {
        let old = self.interval(value);
        if let Some(var) = value.var().filter(|_| old.within(interval) != old) {
            self.log.add(var, self.block, Fact::Within(old.within(interval)));
        }
    }

    /// Learns that `a <= b + offset`.
    pub fn assume_at_most(&mut self, a: Value, b: Value, offset: i64) {
        let (left, right) = (self.interval(a), self.interval(b));
        self.assume_within(a, Interval::new(left.low, right.high + i128::from(offset)));
        self.assume_within(b, Interval::new(left.low - i128::from(offset), right.high));
        if let (Value::Var(a), Value::Var(b)) = (a, b) {
            self.log.add(a, self.block, Fact::AtMost(b, offset));
        }
    }

    /// Whether surely `a <= b + offset`.
    pub fn at_most(&self, a: Value, b: Value, offset: i64) -> bool {
        self.interval(a).high <= self.interval(b).low + i128::from(offset)
            || a.var()
                .zip(b.var())
                .is_some_and(|(a, b)| self.chain(a, b, offset.into(), PROOF_DEPTH))
    }

    fn chain(&self, a: Var, b: Var, slack: i128, depth: usize) -> bool {
        if a == b || depth == 0 {
            return a == b && slack >= 0;
        }
        self.about(a).any(|fact| match fact {
            Fact::AtMost(next, offset) => {
                self.chain(next, b, slack - i128::from(offset), depth - 1)
            }
            Fact::Within(_) => false,
        })
    }
}
