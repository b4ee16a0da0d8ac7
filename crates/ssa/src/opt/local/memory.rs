//! What mutable memory is known to hold. Places of different types never overlap.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::{Exit, Function, Inst, Op, Tables, Type, Value};

/// More would only lengthen the lives of values.
const MAX_ENTRIES: usize = 12;

/// A set of kinds of place, as a Bloom filter.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Places(u64);

impl Places {
    const ALL: Places = Places(u64::MAX);
    /// Frozen fields: top-level variables, and what `embed` keeps beside a reference. No store
    /// changes one, but after a call it is cheaper to read it again than to have kept it.
    const GLOBALS: Places = Places(1 << 63);
    const ARRAYS: Places = Places(u32::MAX as u64);

    fn of(container: Type, field: u32, tables: &Tables) -> Places {
        let hash = |key| FxBuildHasher.hash_one(key) >> 20;
        match container {
            // A bit cast lets an array of reals be one of words.
            Type::Array(shape) => {
                let element = match tables[shape].get(field as usize) {
                    Some(Type::F32) => Type::I32,
                    Some(Type::F64) => Type::I64,
                    other => other.copied().unwrap_or(container),
                };
                Places(1 << (hash((element, field)) % 32))
            }
            _ => Places(1 << (32 + hash((container, field)) % 31)),
        }
    }

    pub fn written_by(inst: &Inst, function: &Function, tables: &Tables) -> Places {
        match inst.op {
            Op::CellSet { field } | Op::ArraySet { field } => {
                Places::of(function.type_of(inst.args[0], tables), field, tables)
            }
            Op::ArrayCopy | Op::Store => Places::ARRAYS,
            Op::Foreign(_) if inst.op.must_run(tables) => Places::ALL,
            _ => Places::default(),
        }
    }

    pub fn written_by_exit(exit: &Exit) -> Places {
        if matches!(exit, Exit::Call { .. }) { Places::ALL } else { Places::default() }
    }

    pub fn add(&mut self, other: Places) {
        self.0 |= other.0;
    }

    pub fn meets(self, other: Places) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    container: Value,
    index: Option<Value>,
    field: u32,
    pub kind: Places,
}

impl Place {
    pub fn new(access: Op, args: &[Value], function: &Function, tables: &Tables) -> Option<Place> {
        let (field, index) = match access {
            Op::CellGet { field, frozen: true } => {
                return Some(Place {
                    container: args[0],
                    index: None,
                    field,
                    kind: Places::GLOBALS,
                });
            }
            Op::CellGet { field, .. } | Op::CellSet { field } => (field, None),
            Op::ArrayGet { field, frozen: false } | Op::ArraySet { field } => {
                (field, Some(args[1]))
            }
            _ => return None,
        };
        let kind = Places::of(function.type_of(args[0], tables), field, tables);
        Some(Place { container: args[0], index, field, kind })
    }

    fn same(self, other: Place) -> bool {
        (self.container, self.index, self.field) == (other.container, other.index, other.field)
    }

    fn may_overlap(self, other: Place) -> bool {
        let apart = |a: Value, b: Value| a != b && a.var().is_none() && b.var().is_none();
        let other_index = self.index.zip(other.index).is_some_and(|(a, b)| apart(a, b));
        self.kind.meets(other.kind) && !apart(self.container, other.container) && !other_index
    }
}

#[derive(Clone, Default)]
pub struct Memory(Vec<(Place, Value)>);

impl Memory {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, place: Place) -> Option<Value> {
        self.0.iter().find(|entry| entry.0.same(place)).map(|entry| entry.1)
    }

    pub fn learn(&mut self, place: Place, value: Value) {
        if self.0.len() == MAX_ENTRIES {
            self.0.remove(0);
        }
        self.0.push((place, value));
    }

    pub fn store(&mut self, place: Place, value: Value) {
        self.0.retain(|entry| !entry.0.may_overlap(place));
        self.learn(place, value);
    }

    pub fn forget(&mut self, places: Places) {
        self.0.retain(|entry| !entry.0.kind.meets(places));
    }

    /// Keeps what `other` agrees on.
    pub fn intersect(&mut self, other: &Memory) {
        self.0.retain(|entry| other.0.contains(entry));
    }
}
