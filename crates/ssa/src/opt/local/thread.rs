//! Jump threading: a jump to a short block whose test it settles takes a copy of that block, and
//! goes straight to the outcome. This is case-of-case, and case of a known constructor.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::exits::successor;
use super::fold::{Fact, Folder};
use crate::evaluate::evaluate;
use crate::opt::repair::Copies;
use crate::{Args, Block, Effect, Exit, Op, Value, Var};

/// The most instructions that are copied to spare a test, and to spare an allocation too.
const MAX_COPIED: usize = 5;
const MAX_COPIED_FOR_OBJECT: usize = 14;

impl Folder<'_> {
    /// Runs after the sweep, whose facts it uses.
    pub fn thread(&mut self) {
        let mut threads = Vec::new();
        for join in self.function.blocks.keys() {
            let data = &self.function.blocks[join];
            // To thread a loop's header would unroll the loop, or give it a second entry.
            if self.cfg.preds[join].len() < 2
                || self.cfg.is_reentered(join)
                || !self.reached[join.index()]
                || data.exit.subject().is_none()
                || data.insts.len() > MAX_COPIED_FOR_OBJECT
            {
                continue;
            }
            for pred in self.live_preds(join).collect::<SmallVec<[Block; 8]>>() {
                threads.extend(self.outcome_from(pred, join).map(|next| (pred, join, next)));
            }
        }
        if threads.is_empty() {
            return;
        }
        let mut copies = Copies::default();
        for (pred, join, next) in threads {
            let copy = copies.copy(self.function, &[join])[0];
            self.function.blocks[copy].exit =
                next.map_or(Exit::Unreachable, |next| Exit::Jump(next, Args::new()));
            self.function.blocks[pred].exit.for_each_successor_mut(|target| *target = copy);
        }
        copies.finish(self.function, self.tables);
        (self.outcome.changed, self.outcome.again) = (true, true);
    }

    /// Where `join` goes when `pred` jumps to it, if that is known and worth a copy.
    fn outcome_from(&mut self, pred: Block, join: Block) -> Option<Option<Block>> {
        let data = &self.function.blocks[join];
        let args = self.function.jump_args(pred).iter().map(|&arg| self.narrowed(arg, pred));
        let mut values: SmallVec<[(Var, Value); 8]> =
            data.params.iter().copied().zip(args).collect();
        let lookup = |values: &[(Var, Value)], value: Value| {
            values.iter().find(|entry| value == entry.0.into()).map_or(value, |entry| entry.1)
        };
        for inst in &data.insts {
            let Some(result) = inst.result else { continue };
            let here = |&arg: &Value| match lookup(&values, arg) {
                same if same == arg && !data.definitions().any(|var| arg == var.into()) => {
                    self.narrowed(arg, pred)
                }
                value => value,
            };
            let args: Args = inst.args.iter().map(here).collect();
            let ty = self.function.vars[result];
            let value = match (inst.op, args.first().and_then(|&arg| self.definition(arg))) {
                (Op::Field(con, field), Some((Op::Construct(built), fields))) if con == built => {
                    Some(fields[field as usize])
                }
                (op, _) if op.effect(self.tables) == Effect::Pure => {
                    evaluate(self.tables, op, &args, ty)
                }
                _ => None,
            };
            values.extend(value.map(|value| (result, value)));
        }
        let subject = lookup(&values, data.exit.subject()?);
        let fact = self.known(subject, pred)?;
        let spares_object = matches!(fact, Fact::Built(_)) && self.definition(subject).is_some();
        if data.insts.len() > MAX_COPIED && !spares_object {
            return None;
        }
        successor(&data.exit, fact, self.tables)
    }
}
