//! Saving variables in the frame: pointers where the collector finds them, and anything else where
//! it outlasts a call.
//!
//! A tracked variable is in a Cranelift value, in a slot of the frame, or in both. It is saved at the
//! first call on its path that needs it saved, and loaded at its first use after each such call. So a
//! path that makes no call touches no memory, and a row of calls saves each variable once, which is
//! better than the register allocator does. Where paths join, they agree on one [`State`].

use cranelift_codegen::ir::{self, InstBuilder, types};
use korma_runtime::abi;
use korma_ssa::{Op, Value, Var};

use super::control::Edge;
use super::{Emitter, Values};
use crate::effects::may_collect;
use crate::flow::{Calls, Loop};

/// More pointers than this would not stay in registers anyway, and each that is kept in a value
/// costs code on every cold path that collects.
const MAX_IN_VALUES: usize = 10;

/// Where a live variable is.
#[derive(Clone, Copy)]
struct Held {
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
    vars: Vec<Held>,
    /// How many bytes may be allocated without a heap check.
    pub room: u32,
}

impl State {
    pub fn add(&mut self, var: Var, value: ir::Value) {
        let held = Held { var, value: Some(value), slot: None, young: false, passed: false };
        self.vars.insert(self.index(var), held);
    }

    fn index(&self, var: Var) -> usize {
        self.vars.partition_point(|held| held.var < var)
    }

    fn held(&self, var: Var) -> Held {
        self.vars[self.index(var)]
    }

    /// With only the variables in `live`.
    pub fn narrowed(&self, live: &[Var]) -> State {
        State { vars: live.iter().map(|&var| self.held(var)).collect(), room: self.room }
    }
}

/// The slots of the frame that hold live variables.
#[derive(Default)]
struct Slots {
    taken: Vec<bool>,
    lowest_free: usize,
}

impl Slots {
    fn of(vars: &[Held]) -> Slots {
        let mut slots = Slots::default();
        vars.iter().filter_map(|held| held.slot).for_each(|slot| _ = slots.take(slot));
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
    /// Finds where each variable is last used in the present block.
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
            self.state.vars[index].young = true;
        }
    }

    pub(super) fn is_known_young(&self, value: Value) -> bool {
        value.var().is_some_and(|var| self.flow.is_tracked[var] && self.state.held(var).young)
    }

    pub(super) fn tracked_value(&mut self, var: Var) -> ir::Value {
        let index = self.state.index(var);
        let held = self.state.vars[index];
        assert!(held.var == var, "a variable is used where it is not live");
        let value = held.value.unwrap_or_else(|| self.load_slot(held));
        *self.state.vars[index].value.insert(value)
    }

    fn load_slot(&mut self, held: Held) -> ir::Value {
        let (area, slot) = (self.emitted.root_area, held.slot.expect("a variable is somewhere"));
        let ty = self.type_of_var(held.var);
        let address = self.ins().stack_addr(types::I64, area, 8 * slot as i32);
        self.load(ty, address, 0)
    }

    fn store_slot(&mut self, value: ir::Value, slot: u32) {
        let area = self.emitted.root_area;
        let size = &mut self.cursor.func.sized_stack_slots[area].size;
        *size = (*size).max(8 * (slot + 1));
        let address = self.ins().stack_addr(types::I64, area, 8 * slot as i32);
        self.store(value, address, 0);
    }

    fn choose_slot(&mut self, var: Var, slots: &mut Slots) -> u32 {
        self.home_slot[var] = slots.take(self.home_slot[var]);
        self.home_slot[var]
    }

    /// Saves the variables that are `chosen`, and leaves them in their slots alone.
    fn spill(&mut self, chosen: impl Fn(&Self, Var) -> bool) {
        let mut slots = Slots::of(&self.state.vars);
        for index in 0..self.state.vars.len() {
            let Held { var, value, slot, .. } = self.state.vars[index];
            if let Some(value) = value.filter(|_| chosen(self, var)) {
                let slot = slot.unwrap_or_else(|| {
                    let slot = self.choose_slot(var, &mut slots);
                    self.store_slot(value, slot);
                    slot
                });
                let held = Held { var, value: None, slot: Some(slot), young: false, passed: false };
                self.state.vars[index] = held;
            }
        }
    }

    /// Drops the variables that nothing uses from `position` on.
    fn drop_dead(&mut self, position: u32) {
        self.state.vars.retain(|held| self.last_use[held.var] >= position);
    }

    fn is_pointer(&self, var: Var) -> bool {
        self.layouts.is_traced(self.function.vars[var])
    }

    fn type_of_var(&self, var: Var) -> ir::Type {
        self.layouts.machine_type(self.function.vars[var])
    }

    /// Saves every pointer, and tells the collector of them at the next call.
    fn expose_pointers(&mut self) {
        self.spill(Self::is_pointer);
        self.state.room = 0;
        let pointers = self.state.vars.iter().filter(|held| self.is_pointer(held.var));
        let described = pointers.map(|held| abi::Root {
            offset: 8 * held.slot.expect("every pointer is saved") as i32,
            ty: self.shared.statics.type_ref(self.function.vars[held.var], self.layouts),
        });
        self.begin_call(described.collect());
    }

    /// Prepares for a call, whose operands have been fetched.
    pub(super) fn before_call(&mut self, clobbers: bool, collects: bool) {
        self.drop_dead(self.position + 1);
        if clobbers {
            self.spill(|_, _| true);
        }
        if collects {
            self.expose_pointers();
        }
    }

    /// Prepares for [`Emitter::rejoin_after`], where the operands of the present instruction are
    /// still needed.
    pub(super) fn before_cold_collection(&mut self) {
        self.drop_dead(self.position);
        if self.pointers_in_values().len() > MAX_IN_VALUES {
            self.spill(|this, var| this.is_pointer(var) && this.last_use[var] > this.position + 4);
        }
    }

    fn pointers_in_values(&self) -> Vec<Var> {
        let in_values = self.state.vars.iter().filter(|held| held.value.is_some());
        in_values.map(|held| held.var).filter(|&var| self.is_pointer(var)).collect()
    }

    /// Ends a usual path that has `results`, and joins it with the block `cold`, in which `collect`
    /// makes a call and gives the same results. Pointers are saved on the cold path alone.
    pub(super) fn rejoin_after(
        &mut self,
        results: &[ir::Value],
        cold: ir::Block,
        collect: impl FnOnce(&mut Self) -> Values,
    ) -> Values {
        let mut joined = self.state.clone();
        let rest = self.continuation();
        let pointers = self.pointers_in_values();
        let usual: Values = results
            .iter()
            .copied()
            .chain(pointers.iter().map(|&var| self.tracked_value(var)))
            .collect();
        self.jump(rest, &usual);

        self.resume(cold);
        self.expose_pointers();
        let mut args = collect(self);
        args.extend(pointers.iter().map(|&var| self.tracked_value(var)));
        self.jump(rest, &args);

        self.resume(rest);
        let results = results.iter().map(|_| self.add_param(rest, types::I64)).collect();
        for var in pointers {
            let index = joined.index(var);
            joined.vars[index].value = Some(self.add_param(rest, types::I64));
        }
        joined.vars.iter_mut().for_each(|held| held.young = false);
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
        // Cold paths pay for the others, unless there are so many variables that the code would swell.
        let favour_hot = edges.iter().any(|edge| !edge.cold) && live.len() <= 3 * MAX_IN_VALUES;
        let mut slots = Slots::default();
        let mut vars = Vec::with_capacity(live.len());
        let mut need_slots = Vec::new();
        for index in 0..live.len() {
            let all = || edges.iter().map(|edge| edge.state.vars[index]);
            let favoured = edges.iter().filter(|edge| !(favour_hot && edge.cold));
            let first = edges[0].state.vars[index];
            let mut in_value =
                favoured.map(|edge| edge.state.vars[index]).all(|held| held.value.is_some());
            let same_slot = first.slot.filter(|_| all().all(|held| held.slot == first.slot));
            let mut in_slot = !in_value || same_slot.is_some();
            if let Some(Loop { calls, used }) = heads {
                let used = used.contains(&first.var);
                in_value = match calls {
                    Calls::Never => used || !in_slot,
                    Calls::Seldom | Calls::Often => used,
                    Calls::Always => false,
                };
                in_slot |= !in_value || *calls >= Calls::Often;
            }
            let same_value = heads.is_none() && all().all(|held| held.value == first.value);
            if in_slot && same_slot.is_none() {
                need_slots.push(index);
            }
            vars.push(Held {
                var: first.var,
                value: if in_value && !same_value {
                    Some(self.add_param(block, self.type_of_var(first.var)))
                } else {
                    first.value.filter(|_| in_value)
                },
                slot: same_slot.map(|slot| slots.take(slot)),
                young: heads.is_none() && all().all(|held| held.young),
                passed: in_value && !same_value,
            });
        }
        for index in need_slots {
            vars[index].slot = Some(self.choose_slot(live[index], &mut slots));
        }
        let room = edges.iter().map(|edge| edge.state.room).min().filter(|_| heads.is_none());
        State { vars, room: room.unwrap_or(0) }
    }

    /// Jumps to `block` with `args`, having put each variable where `agreed` says.
    pub(super) fn conform(&mut self, agreed: &State, block: ir::Block, mut args: Values) {
        // One variable's new slot may be another's old one, so all are fetched before any is stored.
        let mut stores = Vec::new();
        for held in &agreed.vars {
            if held.passed {
                args.push(self.tracked_value(held.var));
            }
            if let Some(slot) = held.slot.filter(|_| held.slot != self.state.held(held.var).slot) {
                stores.push((self.tracked_value(held.var), slot));
            }
        }
        stores.into_iter().for_each(|(value, slot)| self.store_slot(value, slot));
        self.jump(block, &args);
    }
}
