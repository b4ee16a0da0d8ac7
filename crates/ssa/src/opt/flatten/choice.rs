//! Which parameters and results to flatten. Call each a *slot*.
//!
//! A slot is flattened where that *gains*, because some new object reaches it and some test or load
//! is reached from it, and where that cannot add an allocation, because it is one of:
//!
//! - *inspected*: what it holds is only taken apart, or passed to other inspected slots;
//! - *fresh*: all that it holds is new, and needs its box at most once, so the allocation only moves.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::layout::Layout;
use crate::cfg::Cfg;
use crate::loops::Loops;
use crate::opt::numbering::{Adjacency, Node, Numbering};
use crate::{Block, Con, Exit, Func, Function, Op, Program, Type, Value, Var};

/// The most parts of one object: in a block's parameters, and in a function's parameters or results.
const MAX_LOCAL_WIDTH: usize = 12;
const MAX_WIDTH: usize = 7;
/// The most parameters, and results, that flattening gives a function.
const MAX_PARAMS: usize = 12;
const MAX_RESULTS: usize = 8;
/// How many blocks are searched for a path between two uses.
const MAX_SEARCH: usize = 100;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    /// Not a slot: a value of unknown origin.
    #[default]
    Opaque,
    /// Not a slot: the result of a `Construct`.
    New,
    /// A parameter of a function, or of a loop.
    Param,
    /// Any other parameter of a block.
    Join,
    Result,
}

#[derive(Clone, Default)]
struct Info {
    kind: Kind,
    /// How many parts it may become.
    room: usize,
    ty: Option<Type>,
    /// The constructors that may reach it, by their places in the datatype.
    cons: u64,
    escapes: bool,
    taken_apart: bool,
    /// It is given an undefined value, as the part of a constructor that is not there.
    filled: bool,
    /// It is made in code that runs more than once.
    costs: bool,
}

/// A use that may need the box: it passes the value to a slot, or lets it escape.
#[derive(Clone, Copy)]
struct Use {
    var: Var,
    block: Block,
    slot: Option<Node>,
}

pub struct Choice {
    numbering: Numbering,
    /// The variables that take the results of calls stand for those results.
    aliases: Vec<Node>,
    layouts: FxHashMap<Node, Layout>,
}

struct Analysis<'a> {
    program: &'a Program,
    choice: Choice,
    infos: Vec<Info>,
    flows: Vec<(Node, Node)>,
    uses: Vec<Vec<Use>>,
}

impl Choice {
    pub fn new(program: &Program) -> Choice {
        let numbering = Numbering::new(program, true);
        let count = numbering.count;
        let choice =
            Choice { numbering, aliases: (0..count).collect(), layouts: FxHashMap::default() };
        let infos = vec![Info::default(); count];
        let mut analysis = Analysis { program, choice, infos, flows: Vec::new(), uses: Vec::new() };
        program.functions.iter().for_each(|(func, function)| analysis.declare(func, function));
        program.functions.iter().for_each(|(func, function)| analysis.connect(func, function));
        analysis.solve()
    }

    pub fn is_empty(&self) -> bool {
        self.layouts.is_empty()
    }

    fn node(&self, func: Func, var: Var) -> Node {
        self.aliases[self.numbering.var(func, var)]
    }

    pub fn var(&self, func: Func, var: Var) -> Option<&Layout> {
        self.layouts.get(&self.node(func, var))
    }

    pub fn result(&self, func: Func, index: usize) -> Option<&Layout> {
        self.layouts.get(&self.numbering.result(func, index))
    }
}

/// Extends `set` to the nodes that `graph` leads to from it, and that `allowed` lets in.
fn close(set: &mut [bool], graph: &Adjacency<Node>, allowed: impl Fn(Node) -> bool) {
    let mut work: Vec<Node> = (0..set.len()).filter(|&node| set[node]).collect();
    while let Some(node) = work.pop() {
        for &next in graph.of(node) {
            if allowed(next) && !std::mem::replace(&mut set[next], true) {
                work.push(next);
            }
        }
    }
}

impl Analysis<'_> {
    fn is_tracked(&self, ty: Type) -> bool {
        (1..=64).contains(&self.program.tables.cons_of(ty).len())
    }

    fn bit(&self, con: Con) -> u64 {
        1 << (self.program.tables.con_index(con) % 64)
    }

    fn add_slot(&mut self, node: Node, ty: Type, kind: Kind, room: usize) {
        if self.is_tracked(ty) {
            self.infos[node] = Info { kind, room, ty: Some(ty), ..Info::default() };
        }
    }

    fn declare(&mut self, func: Func, function: &Function) {
        let room = |most: usize, count: usize| MAX_WIDTH.min((most + 1).saturating_sub(count));
        for (index, &ty) in function.results.iter().enumerate() {
            let room = room(MAX_RESULTS, function.results.len());
            self.add_slot(self.choice.numbering.result(func, index), ty, Kind::Result, room);
        }
        for &param in function.params() {
            let room = room(MAX_PARAMS, function.params().len());
            self.add_slot(self.choice.node(func, param), function.vars[param], Kind::Param, room);
        }
        let in_cycles = function.top_level.then(|| crate::cfg::in_cycles(function));
        for (block, data) in &function.blocks {
            for inst in &data.insts {
                if let (Op::Construct(con), Some(result)) = (inst.op, inst.result) {
                    let costs = in_cycles.as_ref().is_none_or(|cycles| cycles[block.index()]);
                    let info =
                        Info { kind: Kind::New, cons: self.bit(con), costs, ..Info::default() };
                    self.infos[self.choice.node(func, result)] = info;
                }
            }
            match data.exit {
                Exit::Jump(target, _) => {
                    // The jumps back to a loop come last.
                    let kind = if target <= block { Kind::Param } else { Kind::Join };
                    for &param in &function.blocks[target].params {
                        let node = self.choice.node(func, param);
                        self.add_slot(node, function.vars[param], kind, MAX_LOCAL_WIDTH);
                    }
                }
                Exit::Call { callee, next, .. } => {
                    for (index, &param) in function.blocks[next].params.iter().enumerate() {
                        let numbering = &self.choice.numbering;
                        self.choice.aliases[numbering.var(func, param)] =
                            numbering.result(callee, index);
                    }
                }
                _ => {}
            }
        }
    }

    fn connect(&mut self, func: Func, function: &Function) {
        let mut uses = Vec::new();
        for (block, data) in &function.blocks {
            let mut visit = |this: &mut Self, value: Value, inspects: bool, slot: Option<Node>| {
                let slot = slot.filter(|&slot| this.infos[slot].ty.is_some());
                let Value::Var(var) = value else {
                    if let (Some(slot), Some((con, _))) =
                        (slot, this.program.tables.construction(value))
                    {
                        this.infos[slot].cons |= this.bit(con);
                    }
                    if let Some(slot) = slot {
                        this.infos[slot].filled |= this.program.tables.is_undefined(value);
                    }
                    return;
                };
                let node = this.choice.node(func, var);
                this.flows.extend(slot.map(|slot| (node, slot)));
                let info = &mut this.infos[node];
                info.taken_apart |= inspects;
                info.escapes |= !inspects && slot.is_none();
                if info.kind != Kind::Opaque && !inspects {
                    uses.push(Use { var, block, slot });
                }
            };
            for inst in &data.insts {
                let inspects = matches!(inst.op, Op::Field(..));
                inst.args.iter().for_each(|&arg| visit(self, arg, inspects, None));
            }
            for (index, &value) in data.exit.operands().iter().enumerate() {
                let slot = self.choice.numbering.receiver(self.program, func, &data.exit, index);
                visit(self, value, matches!(data.exit, Exit::Case { .. }), slot);
            }
        }
        self.uses.push(uses);
    }

    fn solve(mut self) -> Choice {
        let count = self.infos.len();
        let forward = Adjacency::new(count, &self.flows);
        let reversed: Vec<(Node, Node)> = self.flows.iter().map(|&(from, to)| (to, from)).collect();
        let backward = Adjacency::new(count, &reversed);
        self.spread_constructors(&forward);

        let infos = &self.infos;
        let is_slot = |node: Node| infos[node].ty.is_some();
        let all = |holds: &dyn Fn(Node) -> bool| (0..count).map(holds).collect::<Vec<bool>>();
        let gaining = |allowed: &dyn Fn(Node) -> bool| {
            let mut fed = all(&|node| infos[node].costs);
            close(&mut fed, &forward, allowed);
            let mut read = all(&|node| infos[node].taken_apart && fed[node] && allowed(node));
            close(&mut read, &backward, |node| fed[node] && allowed(node));
            read
        };
        // Slots that gain nothing themselves may still have to carry parts for those that do.
        let opaque_source =
            |node: Node| backward.of(node).iter().any(|&from| infos[from].kind == Kind::Opaque);
        let mut near = gaining(&is_slot);
        if !near.contains(&true) {
            return self.choice;
        }
        close(&mut near, &forward, is_slot);
        let mut layouts: FxHashMap<Node, Layout> = (0..count)
            .filter(|&node| near[node])
            .filter_map(|node| Some((node, self.layout(node, opaque_source(node))?)))
            .collect();

        let mut needs_box =
            all(&|node| is_slot(node) && (infos[node].escapes || !layouts.contains_key(&node)));
        close(&mut needs_box, &backward, is_slot);
        let mut stale = self.boxed_twice(&needs_box, &near);
        for node in (0..count).filter(|&node| infos[node].kind != Kind::New) {
            stale[node] |=
                !layouts.contains_key(&node) || (needs_box[node] && self.is_linked(node));
        }
        close(&mut stale, &forward, is_slot);
        let chosen =
            gaining(&|node| layouts.contains_key(&node) && !(needs_box[node] && stale[node]));
        // What may be undefined can be neither loaded from nor boxed on its way, so the slots that
        // it passes through are flattened together or not at all.
        let mut filled = all(&|node| infos[node].filled);
        close(&mut filled, &forward, is_slot);
        let ways = self.flows.iter().filter(|flow| filled[flow.0]);
        let ways: Vec<(Node, Node)> =
            ways.flat_map(|&(from, to)| [(from, to), (to, from)]).collect();
        let mut boxed = all(&|node| !chosen[node]);
        close(&mut boxed, &Adjacency::new(count, &ways), is_slot);
        layouts.retain(|&node, _| !boxed[node]);
        Choice { layouts, ..self.choice }
    }

    fn spread_constructors(&mut self, forward: &Adjacency<Node>) {
        let nodes = 0..self.infos.len();
        let mut work: Vec<Node> = nodes.filter(|&node| !forward.of(node).is_empty()).collect();
        while let Some(node) = work.pop() {
            let info = &self.infos[node];
            let cons = if info.kind == Kind::Opaque { u64::MAX } else { info.cons };
            for &slot in forward.of(node) {
                if self.infos[slot].cons | cons != self.infos[slot].cons {
                    self.infos[slot].cons |= cons;
                    work.push(slot);
                }
            }
        }
    }

    fn constructors(&self, node: Node) -> impl Iterator<Item = Con> {
        let all = self.infos[node].ty.map_or(&[][..], |ty| self.program.tables.cons_of(ty));
        all.iter().copied().filter(move |&con| self.infos[node].cons & self.bit(con) != 0)
    }

    fn layout(&self, node: Node, opaque_source: bool) -> Option<Layout> {
        let (info, cons) = (&self.infos[node], self.constructors(node).collect::<Vec<Con>>());
        // A loop over a list would test and load each cell a step early, for one allocation saved.
        if cons.is_empty() || (cons.len() > 1 && opaque_source && info.kind == Kind::Param) {
            return None;
        }
        Layout::new(cons, &self.program.tables, info.room)
    }

    /// Whether it holds a link of a list or a tree, which its user will box anyway.
    fn is_linked(&self, node: Node) -> bool {
        let ty = self.infos[node].ty;
        self.constructors(node)
            .any(|con| self.program.tables.cons[con].fields.iter().any(|&f| Some(f) == ty))
    }

    /// The nodes with a variable whose box may be needed more than once for each definition.
    fn boxed_twice(&self, needs_box: &[bool], near: &[bool]) -> Vec<bool> {
        let mut twice = vec![false; self.infos.len()];
        for ((func, function), uses) in self.program.functions.iter().zip(&self.uses) {
            let mut places: FxHashMap<Var, SmallVec<[Block; 4]>> = FxHashMap::default();
            let mut matters = false;
            for each in uses.iter().filter(|each| each.slot.is_none_or(|slot| needs_box[slot])) {
                places.entry(each.var).or_default().push(each.block);
                matters |= near[each.slot.unwrap_or(self.choice.node(func, each.var))]
                    || near[self.choice.node(func, each.var)];
            }
            if !matters {
                continue;
            }
            let loops = Loops::new(function, &Cfg::new(function));
            for (home, data) in &function.blocks {
                for (var, blocks) in
                    data.definitions().filter_map(|var| Some((var, places.get(&var)?)))
                {
                    let in_inner_loop = |&block: &Block| {
                        loops
                            .innermost(block)
                            .is_some_and(|inner| loops.around(home).all(|l| l != inner))
                    };
                    let mut earlier =
                        (1..blocks.len()).map(|next| (blocks[next - 1], &blocks[next..]));
                    twice[self.choice.node(func, var)] |= blocks.iter().any(in_inner_loop)
                        || earlier.any(|(from, later)| may_reach(function, from, later));
                }
            }
        }
        twice
    }
}

/// Whether forward edges may lead from `from` to one of the sorted `targets`.
fn may_reach(function: &Function, from: Block, targets: &[Block]) -> bool {
    let mut found = vec![from];
    let mut done = 0;
    while let Some(&block) = found.get(done) {
        if done > MAX_SEARCH || targets.binary_search(&block).is_ok() {
            return true;
        }
        function.blocks[block].exit.for_each_successor(|next| {
            if next > block && Some(&next) <= targets.last() && !found.contains(&next) {
                found.push(next);
            }
        });
        done += 1;
    }
    false
}
