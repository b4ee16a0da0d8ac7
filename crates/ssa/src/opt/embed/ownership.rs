//! Which fields of constructors own their references.

use std::collections::BTreeMap;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::liveness::Liveness;
use crate::cfg::Cfg;
use crate::opt::numbering::for_each_stored_constant;
use crate::{
    Block, Con, ConData, ConstData, Data, Func, Function, Op, Program, Tables, Type, Value, Var,
};

/// How many blocks may lie between a new reference and its owner. Looking further would take
/// quadratic time.
const MAX_DISTANCE: usize = 200;

/// A field of a constructor.
type Home = (Con, usize);

/// A block, and the place of an instruction in it.
type Position = (Block, usize);

/// A variable that holds the reference in a field of `owner`.
#[derive(Clone, Copy)]
pub struct Handle {
    home: Home,
    owner: Var,
    /// Where it is put in its owner, or taken from it.
    since: Position,
}

pub type Handles = FxHashMap<Var, Handle>;

pub struct Ownership {
    /// For each constructor that owns any of its fields, which.
    pub owned: BTreeMap<Con, Vec<bool>>,
    /// The variables that hold owned references.
    pub handles: SecondaryMap<Func, Handles>,
}

impl Ownership {
    pub fn find(program: &Program) -> Ownership {
        let tables = &program.tables;
        let mut search =
            Search { tables, large_fields: large_fields(tables), refused: FxHashSet::default() };
        for_each_stored_constant(program, |_, data| {
            if let ConstData::Construct(con, _) = *data {
                search.refuse_all(con);
            }
        });
        let mut handles: SecondaryMap<Func, Handles> = SecondaryMap::new();
        for (func, function) in &program.functions {
            handles[func] = search.function(function);
        }
        let mut owned = BTreeMap::new();
        for handles in handles.values_mut() {
            handles.retain(|_, handle| !search.refused.contains(&handle.home));
            for &Handle { home: (con, field), .. } in handles.values() {
                let none = || vec![false; tables.cons[con].fields.len()];
                owned.entry(con).or_insert_with(none)[field] = true;
            }
        }
        Ownership { owned, handles }
    }
}

struct Search<'a> {
    tables: &'a Tables,
    large_fields: SecondaryMap<Con, Vec<usize>>,
    refused: FxHashSet<Home>,
}

impl Search<'_> {
    fn refuse_all(&mut self, con: Con) {
        for home in (0..self.tables.cons[con].fields.len()).map(|field| (con, field)) {
            if self.is_candidate(home) {
                self.refused.insert(home);
            }
        }
    }

    /// A constructor of a reference alone already takes no object. A closure stays one of its own,
    /// so that `explain` can tell what it costs.
    fn is_candidate(&self, (con, field): Home) -> bool {
        let ConData { fields, is_closure, .. } = &self.tables.cons[con];
        fields.len() > 1 && !is_closure && matches!(fields[field], Type::Cell(_))
    }

    fn function(&mut self, function: &Function) -> Handles {
        let (mut handles, made) = self.find_handles(function);
        if !handles.is_empty() {
            let cfg = Cfg::new(function);
            for (var, made) in made {
                if let Some(handle) = handles.get(&var)
                    && !follows_once(&cfg, made, handle.since.0)
                {
                    self.refused.insert(handle.home);
                }
            }
            self.check_uses(function, &cfg, &handles);
            handles.retain(|_, handle| !self.refused.contains(&handle.home));
            self.check_space(function, &cfg, &handles);
        }
        handles
    }

    /// Also gives the block that makes each new reference.
    fn find_handles(&mut self, function: &Function) -> (Handles, FxHashMap<Var, Block>) {
        let (mut handles, mut made) = (Handles::default(), FxHashMap::default());
        for (block, data) in &function.blocks {
            for (inst, since) in data.insts.iter().zip((0..).map(|place| (block, place))) {
                match (inst.op, inst.result) {
                    (Op::CellNew, Some(cell)) => _ = made.insert(cell, block),
                    (Op::Reserve(con), _) => self.refuse_all(con),
                    (Op::Construct(con), Some(owner)) => {
                        for (field, arg) in inst.args.iter().enumerate() {
                            let home = (con, field);
                            let is_new =
                                |var: &Var| made.contains_key(var) && !handles.contains_key(var);
                            match arg.var().filter(is_new) {
                                _ if !self.is_candidate(home) => {}
                                Some(cell) => {
                                    _ = handles.insert(cell, Handle { home, owner, since })
                                }
                                None => _ = self.refused.insert(home),
                            }
                        }
                    }
                    (Op::Field(con, field), Some(cell)) => {
                        let home = (con, field as usize);
                        match inst.args[0].var() {
                            _ if !self.is_candidate(home) => {}
                            Some(owner) => _ = handles.insert(cell, Handle { home, owner, since }),
                            None => _ = self.refused.insert(home),
                        }
                    }
                    _ => {}
                }
            }
        }
        (handles, made)
    }

    /// Once it has its owner, a handle may be read, written, or compared with one of its own kind.
    fn check_uses(&mut self, function: &Function, cfg: &Cfg, handles: &Handles) {
        let handle = |value: &Value| handles.get(&value.var()?);
        let home = |value: &Value| handle(value).map(|handle| handle.home);
        for (block, data) in &function.blocks {
            for (place, inst) in data.insts.iter().enumerate() {
                for (index, arg) in inst.args.iter().enumerate() {
                    let Some(&Handle { home: own, since, .. }) = handle(arg) else { continue };
                    let has_owner = since < (block, place) && cfg.dominates(since.0, block);
                    let is_allowed = match inst.op {
                        Op::Construct(con) => since == (block, place) && own == (con, index),
                        Op::CellGet { .. } | Op::CellSet { .. } => has_owner && index == 0,
                        Op::Compare(_) => has_owner && home(&inst.args[1 - index]) == Some(own),
                        _ => false,
                    };
                    if !is_allowed {
                        self.refused.insert(own);
                    }
                }
            }
            self.refused.extend(data.exit.operands().iter().filter_map(home));
        }
    }

    /// A handle is to keep its whole owner alive. That is harmless for a moment, or if the other
    /// fields are small.
    fn check_space(&mut self, function: &Function, cfg: &Cfg, handles: &Handles) {
        let liveness = Liveness::new(function, self.tables, cfg);
        for (&cell, &Handle { home, owner, since }) in handles {
            if self.large_fields[home.0].iter().any(|&field| field != home.1)
                && liveness.outlasts(cell, since.0, owner)
            {
                self.refused.insert(home);
            }
        }
    }
}

/// For each constructor, the fields that may keep more than a few words alive.
fn large_fields(tables: &Tables) -> SecondaryMap<Con, Vec<usize>> {
    let mut holds_pointers: SecondaryMap<Data, bool> = SecondaryMap::new();
    for con in tables.cons.values() {
        holds_pointers[con.data] |= !con.fields.iter().all(|ty| ty.is_scalar());
    }
    let is_flat =
        |ty: Type| ty.is_scalar() || matches!(ty, Type::Data(data) if !holds_pointers[data]);
    let is_small = |ty: Type| match ty {
        Type::Cell(shape) => tables[shape].iter().all(|&ty| is_flat(ty)),
        _ => is_flat(ty),
    };
    let mut large = SecondaryMap::new();
    for (con, ConData { fields, .. }) in &tables.cons {
        large[con] = (0..fields.len()).filter(|&field| !is_small(fields[field])).collect();
    }
    large
}

/// Whether `later`, which `first` dominates, cannot run again unless `first` does. A way round that
/// avoids `first` has an edge from `later` or beyond to a block between the two.
fn follows_once(cfg: &Cfg, first: Block, later: Block) -> bool {
    let mut between = (first.index() + 1..later.index() + 1).map(Block::new);
    between.len() <= MAX_DISTANCE
        && between.all(|block| cfg.preds[block].iter().all(|&pred| pred < later))
}
