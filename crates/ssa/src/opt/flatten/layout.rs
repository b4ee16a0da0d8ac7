//! How an object travels without its box.

use crate::{Args, Block, Con, Exit, Tables, Type, Value};

/// A tag is the place of a constructor in its datatype.
const TAG: Type = Type::I32;

/// A tag, if there are several constructors; then slots, which the constructors share. The `n`th
/// field of some type is in the `n`th slot of that type.
pub struct Layout {
    pub cons: Vec<Con>,
    pub types: Vec<Type>,
}

/// How many of the types before `index` equal the one there.
fn ordinal(types: &[Type], index: usize) -> usize {
    types[..index].iter().filter(|&&ty| ty == types[index]).count()
}

/// For each of `wanted`, the value of the same type and ordinal among `values`, or else filling.
fn select(wanted: &[Type], types: &[Type], values: &[Value], tables: &mut Tables) -> Args {
    let find = |(index, &ty): (usize, &Type)| {
        let mut same = types.iter().zip(values).filter(|entry| *entry.0 == ty);
        same.nth(ordinal(wanted, index)).map_or_else(|| tables.undefined(ty), |entry| *entry.1)
    };
    wanted.iter().enumerate().map(find).collect()
}

fn tag(con: Con, tables: &mut Tables) -> Value {
    tables.int(TAG, tables.con_index(con) as i64)
}

impl Layout {
    /// Nothing, if it would have more than `max_width` parts.
    pub fn new(cons: Vec<Con>, tables: &Tables, max_width: usize) -> Option<Layout> {
        let mut layout = Layout { types: vec![TAG; usize::from(cons.len() > 1)], cons };
        for fields in layout.cons.iter().map(|&con| &tables.cons[con].fields) {
            for (index, &ty) in fields.iter().enumerate() {
                let slots = &layout.types[usize::from(layout.cons.len() > 1)..];
                if slots.iter().filter(|&&slot| slot == ty).count() <= ordinal(fields, index) {
                    layout.types.push(ty);
                }
                if layout.types.len() > max_width {
                    return None;
                }
            }
        }
        Some(layout)
    }

    fn tags(&self) -> usize {
        usize::from(self.cons.len() > 1)
    }

    fn slots(&self) -> &[Type] {
        &self.types[self.tags()..]
    }

    fn with_tag(&self, tag: Value, slots: Args) -> Args {
        std::iter::repeat_n(tag, self.tags()).chain(slots).collect()
    }

    /// The parts of the object that `con` builds from `fields`.
    pub fn spread(&self, con: Con, fields: &[Value], tables: &mut Tables) -> Args {
        let types = tables.cons[con].fields.clone();
        self.with_tag(tag(con, tables), select(self.slots(), &types, fields, tables))
    }
}

/// An object, as its parts.
#[derive(Clone)]
pub struct Flat<'a> {
    pub layout: &'a Layout,
    pub parts: Args,
}

impl Flat<'_> {
    fn select(&self, wanted: &[Type], tables: &mut Tables) -> Args {
        select(wanted, self.layout.slots(), &self.parts[self.layout.tags()..], tables)
    }

    /// Its fields, where `con` has built it.
    pub fn fields(&self, con: Con, tables: &mut Tables) -> Args {
        self.select(&tables.cons[con].fields.clone(), tables)
    }

    /// Its parts in a layout that has all its constructors.
    pub fn convert(&self, layout: &Layout, tables: &mut Tables) -> Args {
        let tag = match self.layout.cons[..] {
            [only] => tag(only, tables),
            _ => self.parts[0],
        };
        layout.with_tag(tag, self.select(layout.slots(), tables))
    }

    /// The exit that goes to the arm for its constructor.
    pub fn dispatch(&self, tables: &Tables, arm: impl Fn(Con) -> Option<Block>) -> Exit {
        let arms = self
            .layout
            .cons
            .iter()
            .filter_map(|&con| Some((tables.con_index(con) as u64, arm(con)?)));
        let mut cases: Vec<(u64, Block)> = arms.collect();
        // At most one arm serves several constructors.
        let shared =
            |case: &&(u64, Block)| cases.iter().filter(|other| other.1 == case.1).count() > 1;
        let Some(&(_, default)) = cases.iter().find(shared).or(cases.last()) else {
            return Exit::Unreachable;
        };
        cases.retain(|case| case.1 != default);
        match cases.is_empty() {
            true => Exit::Jump(default, Args::new()),
            false => Exit::Switch { subject: self.parts[0], cases, default },
        }
    }
}
