//! From one SSA function to Cranelift's IR.
//!
//! Both are in SSA form with block parameters, so most variables are simply Cranelift's values.
//! Those that live across a call or a collection get new values after it (see [`saving`]).

mod allocate;
mod arithmetic;
mod call;
mod control;
mod memory;
mod saving;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};
use cranelift_entity::SecondaryMap;
use korma_runtime::abi::Root;
use korma_ssa::{Block, Func, Function, Inst, Op, Tables, Type, Value, Var};
use korma_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use self::control::Edge;
use self::saving::State;
use crate::Shared;
use crate::flow::Flow;
use crate::layout::Layouts;

type Values = SmallVec<[ir::Value; 8]>;

/// The flags of every load and store in `function`.
///
/// Loads are never marked as free to move: one that moved past a collection would read an object's
/// old place. All of memory is one alias region. Cranelift 0.135 does not see that a call may read a
/// store that has none, and drops that store if another path overwrites it.
fn memory_flags(function: &mut ir::Function) -> MemFlagsData {
    let all = ir::AliasRegionData { user_id: 0, description: "memory".into() };
    let region = function.dfg.alias_regions.insert(all);
    MemFlagsData::new().with_notrap().with_alias_region(Some(region))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Func(Func),
    /// A function of the runtime or of a C library.
    Native(&'static str),
}

/// What the source location of an instruction stands for.
#[derive(PartialEq, Eq)]
pub struct Site {
    pub span: Span,
    /// For a call that may collect, by their offsets in the root area.
    pub roots: Vec<Root>,
    /// It is in a loop, and not cold.
    pub looping: bool,
    pub role: Role,
}

/// What the editing of machine code must know of a site. `on_overflow`: it tests an overflow flag
/// that nothing else uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    Branch {
        on_overflow: bool,
    },
    /// A conditional trap that stands for the raising of a constant.
    Check {
        packet: u64,
        on_overflow: bool,
    },
    /// `total`: the index is always in range.
    Table {
        total: bool,
        entries: u32,
    },
}

impl Role {
    pub fn is_on_overflow(self) -> bool {
        matches!(self, Role::Branch { on_overflow: true } | Role::Check { on_overflow: true, .. })
    }
}

/// What it takes to make sense of the machine code.
pub struct Emitted {
    /// By the number of their external names.
    pub callees: Vec<Callee>,
    pub sites: Vec<Site>,
    pub root_area: ir::StackSlot,
    pub largest_check: u32,
}

impl Emitted {
    pub fn site(&self, location: ir::SourceLoc) -> Option<&Site> {
        self.sites.get(location.bits() as usize)
    }

    pub fn is_looping(&self, location: ir::SourceLoc) -> bool {
        self.site(location).is_some_and(|site| site.looping)
    }
}

struct Emitter<'a> {
    shared: &'a Shared<'a>,
    tables: &'a Tables,
    layouts: &'a Layouts<'a>,
    function: &'a Function,
    flow: &'a Flow,
    cursor: FuncCursor<'a>,
    memory: MemFlagsData,
    emitted: Emitted,
    imports: FxHashMap<(Callee, ir::Signature), ir::FuncRef>,

    /// The variables that are not tracked.
    values: SecondaryMap<Var, Option<ir::Value>>,
    /// The ways into each block that has not been emitted yet.
    edges: SecondaryMap<Block, Vec<Edge>>,
    /// How a jump back to each loop header must leave things.
    headers: FxHashMap<Block, (ir::Block, State)>,
    /// Variables that may hold an exception that a handler has caught.
    caught: FxHashSet<Var>,

    block: Block,
    state: State,
    /// Instructions are numbered in the order of their emission.
    position: u32,
    /// The position of each tracked variable's last use in the present block; beyond it, if it is live after.
    last_use: SecondaryMap<Var, u32>,
    /// The slot that each variable was first saved in. Paths that agree on it join at no cost.
    home_slot: SecondaryMap<Var, u32>,
    /// The allocation pointer, and how much has been allocated that its register does not show.
    allocation: Option<(ir::Value, u32)>,
    /// The result of an `Overflows` in this block, which came with the operation itself.
    overflow: Option<(u32, ir::Value)>,
}

pub fn emit(shared: &Shared, func: Func, target: &mut ir::Function) -> Emitted {
    let mut function = shared.program.functions[func].clone();
    korma_ssa::sort(&mut function);
    let flow = Flow::new(&function, shared);
    let root_area = target.create_sized_stack_slot(ir::StackSlotData::new(
        ir::StackSlotKind::ExplicitSlot,
        0,
        3,
    ));
    let mut emitter = Emitter {
        shared,
        tables: &shared.program.tables,
        layouts: shared.layouts,
        function: &function,
        flow: &flow,
        memory: memory_flags(target),
        cursor: FuncCursor::new(target),
        emitted: Emitted { callees: Vec::new(), sites: Vec::new(), root_area, largest_check: 0 },
        imports: FxHashMap::default(),
        values: SecondaryMap::new(),
        edges: SecondaryMap::new(),
        headers: FxHashMap::default(),
        caught: FxHashSet::default(),
        block: function.entry,
        state: State::default(),
        position: 0,
        last_use: SecondaryMap::new(),
        home_slot: SecondaryMap::new(),
        allocation: None,
        overflow: None,
    };
    function.blocks.keys().for_each(|block| emitter.block(block));
    emitter.emitted
}

impl<'a> Emitter<'a> {
    fn block(&mut self, block: Block) {
        let data = &self.function.blocks[block];
        self.block = block;
        if block == self.function.entry {
            self.enter_function();
        } else if !self.enter_block() {
            return;
        }
        self.note_uses();
        self.begin_plain();
        for (index, inst) in data.insts.iter().enumerate() {
            let result = self.inst(inst, &data.insts[index + 1..]);
            if let (Some(var), Some(value)) = (inst.result, result) {
                self.define(var, value);
                self.note_youth(var, inst.op);
            }
            self.position += 1;
        }
        self.commit_allocation();
        self.exit(&data.exit);
        self.position += 2;
    }

    fn inst(&mut self, inst: &Inst, following: &[Inst]) -> Option<ir::Value> {
        let (args, function) = (&inst.args[..], self.function);
        let ty = || function.vars[inst.result.expect("the operation has a result")];
        match inst.op {
            Op::Construct(con) | Op::Reserve(con) => return Some(self.construct(con, args)),
            Op::CellNew => return Some(self.new_cell(ty(), args)),
            Op::ArrayNew => return Some(self.new_array(ty(), args[0])),
            Op::Field(con, field) => return Some(self.field(con, field as usize, args[0])),
            Op::CellGet { field, .. } | Op::ArrayGet { field, .. } => {
                return Some(self.get(args, field as usize, ty()));
            }
            Op::ArrayLength => {
                let array = self.value(args[0]);
                return Some(self.load(self.layouts.machine_type(ty()), array, 0));
            }
            Op::Load => return Some(self.load_raw(args, ty())),
            Op::Foreign(foreign) => return self.foreign(foreign, args),
            Op::Fill(con, field) => self.fill(con, field as usize, args[0], args[1]),
            Op::CellSet { field } | Op::ArraySet { field } => self.set(args, field as usize),
            Op::ArrayCopy => self.copy_elements(args),
            Op::Store => self.store_raw(args),
            _ => return Some(self.arithmetic(inst, ty(), following)),
        }
        None
    }

    /// A site in the present block.
    fn site(&self, role: Role) -> Site {
        let looping = self.flow.depth[self.block] > 0 && !self.flow.cold[self.block];
        Site { span: self.function.blocks[self.block].span, roots: Vec::new(), looping, role }
    }

    /// The instructions that follow belong to `site`.
    fn begin(&mut self, site: Site) {
        let sites = &mut self.emitted.sites;
        if sites.last() != Some(&site) {
            sites.push(site);
        }
        self.cursor.set_srcloc(ir::SourceLoc::new(sites.len() as u32 - 1));
    }

    fn begin_plain(&mut self) {
        self.begin(self.site(Role::Plain));
    }

    /// For a call into the collector, or one that may lead there.
    fn begin_call(&mut self, roots: Vec<Root>) {
        self.begin(Site { roots, looping: false, ..self.site(Role::Plain) });
    }

    fn ins(&mut self) -> impl InstBuilder<'_> {
        self.cursor.ins()
    }

    fn new_block(&mut self, cold: bool) -> ir::Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        if cold {
            self.cursor.func.layout.set_cold(block);
        }
        block
    }

    /// A block for the usual way on from the present one.
    fn continuation(&mut self) -> ir::Block {
        self.new_block(self.flow.cold[self.block])
    }

    fn add_param(&mut self, block: ir::Block, ty: ir::Type) -> ir::Value {
        self.cursor.func.dfg.append_block_param(block, ty)
    }

    fn resume(&mut self, block: ir::Block) {
        self.cursor.goto_bottom(block);
    }

    fn jump(&mut self, target: ir::Block, args: &[ir::Value]) {
        let args: SmallVec<[ir::BlockArg; 8]> = args.iter().map(|&arg| arg.into()).collect();
        self.ins().jump(target, &args);
    }

    /// Goes to `target` if `test` holds, and otherwise on.
    fn leave_if(&mut self, test: ir::Value, target: ir::Block) {
        let rest = self.continuation();
        self.ins().brif(test, target, &[], rest, &[]);
        self.resume(rest);
    }

    fn type_of(&self, value: Value) -> Type {
        self.function.type_of(value, self.tables)
    }

    fn machine_type_of(&self, value: ir::Value) -> ir::Type {
        self.cursor.func.dfg.value_type(value)
    }

    fn constant(&mut self, ty: ir::Type, bits: u64) -> ir::Value {
        match ty {
            types::F32 => self.ins().f32const(ir::immediates::Ieee32::with_bits(bits as u32)),
            types::F64 => self.ins().f64const(ir::immediates::Ieee64::with_bits(bits)),
            _ => self.ins().iconst(ty, (bits & u64::MAX >> (64 - ty.bits())) as i64),
        }
    }

    fn word(&mut self, bits: impl Into<u64>) -> ir::Value {
        self.constant(types::I64, bits.into())
    }

    fn bits_of(&self, value: Value) -> Option<u64> {
        Some(self.shared.statics.word(value.constant()?))
    }

    fn value(&mut self, value: Value) -> ir::Value {
        match value {
            Value::Var(var) if self.flow.is_tracked[var] => self.tracked_value(var),
            Value::Var(var) => self.values[var].expect("a definition comes before its uses"),
            Value::Const(constant) => {
                let ty = self.layouts.machine_type(self.tables.const_type(constant));
                self.constant(ty, self.shared.statics.word(constant))
            }
        }
    }

    fn all_values(&mut self, values: &[Value]) -> Values {
        values.iter().map(|&value| self.value(value)).collect()
    }

    fn define(&mut self, var: Var, value: ir::Value) {
        if self.flow.is_tracked[var] {
            self.state.add(var, value);
        } else {
            self.values[var] = Some(value);
        }
    }

    fn load(&mut self, ty: ir::Type, address: ir::Value, offset: i32) -> ir::Value {
        self.cursor.ins().load(ty, self.memory, address, offset)
    }

    fn store(&mut self, value: ir::Value, address: ir::Value, offset: i32) {
        self.cursor.ins().store(self.memory, value, address, offset);
    }

    fn plus(&mut self, value: ir::Value, addend: i64) -> ir::Value {
        if addend == 0 { value } else { self.ins().iadd_imm_s(value, addend) }
    }

    /// Zero-extends or truncates an integer.
    fn resize(&mut self, value: ir::Value, ty: ir::Type) -> ir::Value {
        match self.machine_type_of(value).bits().cmp(&ty.bits()) {
            std::cmp::Ordering::Less => self.ins().uextend(ty, value),
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.ins().ireduce(ty, value),
        }
    }
}
