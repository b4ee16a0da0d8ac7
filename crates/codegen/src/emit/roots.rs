//! Keeping pointers where the collector finds them.
//!
//! A live pointer is in a Cranelift value, in a slot of the frame, or in both. It is saved at the
//! first call on its path that may collect, and loaded at its first use after each such call. So a
//! path that makes no call touches no memory, and a row of calls saves each pointer once. Where
//! paths join, they agree on one [`State`].

use cranelift_codegen::ir::{self, InstBuilder, types};
use korma_runtime::abi;
use korma_ssa::{Op, Value, Var};

use super::control::Edge;
use super::{Emitter, Values};
use crate::effects::may_collect;
use crate::flow::{Collects, Loop};

/// More pointers than this would not stay in registers anyway, and each that is kept in a value
/// costs code on every cold path that collects.
const MAX_IN_VALUES: usize = 10;

#[derive(Clone, Copy)]
struct Root {
    var: Var,
    value: Option<ir::Value>,
    slot: Option<u32>,
    /// Its object was allocated after the last chance to collect.
    young: bool,
    /// Where paths join: its value is a parameter of the block.
    passed: bool,
}

/// What holds at one point in the code.
#[derive(Clone, Default)]
pub struct State {
    /// In the order of their variables.
    roots: Vec<Root>,
    /// How many bytes may be allocated without a heap check.
    pub room: u32,
}

impl State {
    pub fn add(&mut self, var: Var, value: ir::Value) {
        let root = Root { var, value: Some(value), slot: None, young: false, passed: false };
        self.roots.insert(self.index(var), root);
    }

    fn index(&self, var: Var) -> usize {
        self.roots.partition_point(|root| root.var < var)
    }

    fn root(&self, var: Var) -> Root {
        self.roots[self.index(var)]
    }

    /// With only the roots in `live`.
    pub fn narrowed(&self, live: &[Var]) -> State {
        State { roots: live.iter().map(|&var| self.root(var)).collect(), room: self.room }
    }
}

/// The slots of the frame that hold live roots.
#[derive(Default)]
struct Slots {
    taken: Vec<bool>,
    lowest_free: usize,
}

impl Slots {
    fn of(roots: &[Root]) -> Slots {
        let mut slots = Slots::default();
        roots.iter().filter_map(|root| root.slot).for_each(|slot| _ = slots.take(slot));
        slots
    }

    /// Takes the slot `wish` if it is free, and otherwise the lowest that is.
    fn take(&mut self, wish: u32) -> u32 {
        let is_taken = |slot: usize| self.taken.get(slot) == Some(&true);
        while is_taken(self.lowest_free) {
            self.lowest_free += 1;
        }
        let slot = if is_taken(wish as usize) { self.lowest_free } else { wish as usize };
        self.taken.resize(self.taken.len().max(slot + 1), false);
        self.taken[slot] = true;
        slot as u32
    }
}

impl Emitter<'_> {
    /// Finds where each root is last used in the present block.
    pub(super) fn note_uses(&mut self) {
        let data = &self.function.blocks[self.block];
        let operands = data.insts.iter().map(|inst| &inst.args[..]).chain([data.exit.operands()]);
        for (args, position) in operands.zip(self.position..) {
            args.iter().filter_map(|arg| arg.var()).for_each(|var| self.last_use[var] = position);
        }
        let beyond = self.position + data.insts.len() as u32 + 1;
        data.exit.for_each_successor(|next| {
            self.flow.live[next].iter().for_each(|&var| self.last_use[var] = beyond);
        });
    }

    pub(super) fn note_youth(&mut self, var: Var, op: Op) {
        let record = matches!(op, Op::Construct(_) | Op::Reserve(_) | Op::CellNew);
        if record && may_collect(op, self.tables, self.layouts) {
            let index = self.state.index(var);
            self.state.roots[index].young = true;
        }
    }

    pub(super) fn is_known_young(&self, value: Value) -> bool {
        value.var().is_some_and(|var| self.flow.is_root[var] && self.state.root(var).young)
    }

    pub(super) fn root_value(&mut self, var: Var) -> ir::Value {
        let index = self.state.index(var);
        let root = self.state.roots[index];
        assert!(root.var == var, "a root is used where it is not live");
        let value = root.value.unwrap_or_else(|| self.load_slot(root));
        *self.state.roots[index].value.insert(value)
    }

    fn load_slot(&mut self, root: Root) -> ir::Value {
        let (area, slot) = (self.emitted.root_area, root.slot.expect("a root is somewhere"));
        self.ins().stack_load(types::I64, types::I64, area, 8 * slot as i32)
    }

    fn store_slot(&mut self, value: ir::Value, slot: u32) {
        let area = self.emitted.root_area;
        let size = &mut self.cursor.func.sized_stack_slots[area].size;
        *size = (*size).max(8 * (slot + 1));
        self.ins().stack_store(types::I64, value, area, 8 * slot as i32);
    }

    fn choose_slot(&mut self, var: Var, slots: &mut Slots) -> u32 {
        self.home_slot[var] = slots.take(self.home_slot[var]);
        self.home_slot[var]
    }

    /// Saves the roots that are `chosen`, and leaves them in their slots alone.
    fn spill(&mut self, chosen: impl Fn(&Self, Var) -> bool) {
        let mut slots = Slots::of(&self.state.roots);
        for index in 0..self.state.roots.len() {
            let Root { var, value, slot, .. } = self.state.roots[index];
            if let Some(value) = value.filter(|_| chosen(self, var)) {
                let slot = slot.unwrap_or_else(|| {
                    let slot = self.choose_slot(var, &mut slots);
                    self.store_slot(value, slot);
                    slot
                });
                let root = Root { var, value: None, slot: Some(slot), young: false, passed: false };
                self.state.roots[index] = root;
            }
        }
    }

    /// Drops the roots that nothing uses from `position` on.
    fn drop_dead(&mut self, position: u32) {
        self.state.roots.retain(|root| self.last_use[root.var] >= position);
    }

    /// Saves every root, and tells the collector of them at the next call.
    fn expose_roots(&mut self) {
        self.spill(|_, _| true);
        self.state.room = 0;
        let described = self.state.roots.iter().map(|root| abi::Root {
            offset: 8 * root.slot.expect("every root is saved") as i32,
            ty: self.shared.statics.type_ref(self.function.vars[root.var], self.layouts),
        });
        self.begin_call(described.collect());
    }

    /// Prepares for a call that may collect, whose operands have been fetched.
    pub(super) fn before_collecting_call(&mut self) {
        self.drop_dead(self.position + 1);
        self.expose_roots();
    }

    /// Prepares for [`Emitter::rejoin_after`], where the operands of the present instruction are
    /// still needed.
    pub(super) fn before_cold_collection(&mut self) {
        self.drop_dead(self.position);
        if self.state.roots.iter().filter(|root| root.value.is_some()).count() > MAX_IN_VALUES {
            self.spill(|this, var| this.last_use[var] > this.position + 4);
        }
    }

    /// Ends a usual path that has `results`, and joins it with the block `cold`, in which `collect`
    /// makes a call and gives the same results. Roots are saved on the cold path alone.
    pub(super) fn rejoin_after(
        &mut self,
        results: &[ir::Value],
        cold: ir::Block,
        collect: impl FnOnce(&mut Self) -> Values,
    ) -> Values {
        let mut joined = self.state.clone();
        let rest = self.continuation();
        let held = || joined.roots.iter().filter(|root| root.value.is_some());
        let usual = results.iter().copied().chain(held().filter_map(|root| root.value));
        self.jump(rest, &Values::from_iter(usual));

        self.resume(cold);
        self.expose_roots();
        let mut args = collect(self);
        args.extend(held().map(|root| self.root_value(root.var)));
        self.jump(rest, &args);

        self.resume(rest);
        let results = results.iter().map(|_| self.add_param(rest, types::I64)).collect();
        for root in &mut joined.roots {
            root.value = root.value.map(|_| self.add_param(rest, types::I64));
            root.young = false;
        }
        self.state = joined;
        self.begin_plain();
        results
    }

    /// The state on which `edges` agree to enter `block`, to which this adds parameters.
    pub(super) fn agree(
        &mut self,
        edges: &[Edge],
        block: ir::Block,
        heads: Option<&Loop>,
    ) -> State {
        let live = &self.flow.live[self.block];
        // Cold paths pay for the others, unless there are so many roots that the code would swell.
        let favour_hot = edges.iter().any(|edge| !edge.cold) && live.len() <= 2 * MAX_IN_VALUES;
        let mut slots = Slots::default();
        let mut roots = Vec::with_capacity(live.len());
        let mut need_slots = Vec::new();
        for index in 0..live.len() {
            let all = || edges.iter().map(|edge| edge.state.roots[index]);
            let favoured = edges.iter().filter(|edge| !(favour_hot && edge.cold));
            let first = edges[0].state.roots[index];
            let mut in_value =
                favoured.map(|edge| edge.state.roots[index]).all(|root| root.value.is_some());
            let same_slot = first.slot.filter(|_| all().all(|root| root.slot == first.slot));
            let mut in_slot = !in_value || same_slot.is_some();
            if let Some(Loop { collects, used }) = heads {
                let used = used.contains(&first.var);
                in_value = match collects {
                    Collects::Never => used || !in_slot,
                    Collects::Seldom | Collects::Often => used,
                    Collects::Always => false,
                };
                in_slot |= !in_value || *collects >= Collects::Often;
            }
            let same_value = heads.is_none() && all().all(|root| root.value == first.value);
            if in_slot && same_slot.is_none() {
                need_slots.push(index);
            }
            roots.push(Root {
                var: first.var,
                value: if in_value && !same_value {
                    Some(self.add_param(block, types::I64))
                } else {
                    first.value.filter(|_| in_value)
                },
                slot: same_slot.map(|slot| slots.take(slot)),
                young: heads.is_none() && all().all(|root| root.young),
                passed: in_value && !same_value,
            });
        }
        for index in need_slots {
            roots[index].slot = Some(self.choose_slot(live[index], &mut slots));
        }
        let room = edges.iter().map(|edge| edge.state.room).min().filter(|_| heads.is_none());
        State { roots, room: room.unwrap_or(0) }
    }

    /// Jumps to `block` with `args`, having put each root where `agreed` says.
    pub(super) fn conform(&mut self, agreed: &State, block: ir::Block, mut args: Values) {
        // One root's new slot may be another's old one, so all are fetched before any is stored.
        let mut stores = Vec::new();
        for root in &agreed.roots {
            if root.passed {
                args.push(self.root_value(root.var));
            }
            if let Some(slot) = root.slot.filter(|_| root.slot != self.state.root(root.var).slot) {
                stores.push((self.root_value(root.var), slot));
            }
        }
        stores.into_iter().for_each(|(value, slot)| self.store_slot(value, slot));
        self.jump(block, &args);
    }
}
