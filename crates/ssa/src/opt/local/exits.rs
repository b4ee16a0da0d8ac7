//! Folding the exits of blocks, and what each outcome of a test shows.

use super::fold::{Fact, Folder};
use crate::{Args, Block, Compare, Con, ConstData, Exit, Op, Tables, Type, Value};

/// Where a test goes if `fact` holds of its subject. Nowhere, if no value can be so.
pub fn successor(exit: &Exit, fact: Fact, tables: &Tables) -> Option<Option<Block>> {
    match fact {
        Fact::Built(con) => Some(exit.arm_for_con(con)),
        Fact::Is(constant) => match tables[constant] {
            ConstData::Scalar(_, bits) => Some(exit.arm_for(bits)),
            ConstData::Undefined(_) => Some(None),
            _ => None,
        },
    }
}

impl Folder<'_> {
    pub fn fold_exit(&mut self) {
        let mut exit = std::mem::take(&mut self.function.blocks[self.block].exit);
        exit.operands_mut().iter_mut().for_each(|value| *value = self.renaming.get(*value));
        while let Some(simpler) = self.simpler_test(&mut exit) {
            exit = simpler;
            self.outcome.changed = true;
        }
        if let Some(subject) = exit.subject() {
            let fact = self.known(subject, self.block);
            match fact.and_then(|fact| successor(&exit, fact, self.tables)) {
                Some(next) => {
                    exit = next.map_or(Exit::Unreachable, |next| Exit::Jump(next, Args::new()));
                    (self.outcome.changed, self.outcome.again) = (true, true);
                }
                None => self.record_outcomes(&exit),
            }
        }
        self.function.blocks[self.block].exit = exit;
    }

    fn simpler_test(&mut self, exit: &mut Exit) -> Option<Exit> {
        match *exit {
            Exit::Branch { test, yes, no } => match self.definition(test)? {
                (Op::Not, &[test]) => Some(Exit::Branch { test, yes: no, no: yes }),
                (Op::Compare(Compare::Equal), &[subject, other]) => {
                    let (con, []) = self.tables.construction(other)? else { return None };
                    Some(Exit::Case { subject, cases: vec![(con, yes)], default: Some(no) })
                }
                _ => None,
            },
            Exit::Switch { subject, ref cases, default } => {
                let [(bits, yes)] = cases[..] else { return None };
                let other =
                    self.tables.int(self.function.type_of(subject, self.tables), bits as i64);
                let test = self.emit(Op::Compare(Compare::Equal), &[subject, other], Type::Bool);
                Some(Exit::Branch { test, yes, no: default })
            }
            Exit::Case { subject, ref mut cases, default: Some(default) } => {
                let all = self.tables.cons_of(self.function.type_of(subject, self.tables));
                if all.len() > cases.len() + 1 {
                    return None;
                }
                let mut tested: Vec<Con> = cases.iter().map(|case| case.0).collect();
                tested.sort();
                let last = all.iter().find(|con| tested.binary_search(con).is_err());
                cases.extend(last.map(|&con| (con, default)));
                Some(Exit::Case { subject, cases: std::mem::take(cases), default: None })
            }
            _ => None,
        }
    }

    fn record_outcomes(&mut self, exit: &Exit) {
        let Some(Value::Var(subject)) = exit.subject() else { return };
        let ty = self.function.vars[subject];
        let mut is = |block: Block, bits: u64| {
            let constant = self.tables.constant(ConstData::Scalar(ty, bits));
            self.on_entry[block] = Some((subject, Fact::Is(constant)));
        };
        match exit {
            Exit::Branch { yes, no, .. } => {
                is(*yes, 1);
                is(*no, 0);
            }
            Exit::Switch { cases, .. } => cases.iter().for_each(|&(bits, block)| is(block, bits)),
            Exit::Case { cases, .. } => {
                for &(con, block) in cases {
                    self.on_entry[block] = Some((subject, Fact::Built(con)));
                }
            }
            _ => {}
        }
    }
}
