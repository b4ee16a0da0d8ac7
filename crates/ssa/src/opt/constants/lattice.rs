//! What is known of all the values that a place may hold.

use crate::{Con, Const, ConstData, Tables, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Abstract {
    Never,
    Const(Const),
    /// Built by constructors that are in this Bloom filter.
    Built(u64),
    /// An array of this length.
    Length(u64),
    Any,
}

fn bit(con: Con, tables: &Tables) -> u64 {
    1 << (tables.con_index(con) % 64)
}

impl Abstract {
    pub fn built_by(con: Con, tables: &Tables) -> Abstract {
        Abstract::Built(bit(con, tables))
    }

    /// What is left once its being one constant is forgotten.
    pub fn widened(self, tables: &Tables) -> Abstract {
        let Abstract::Const(constant) = self else { return self };
        match &tables[constant] {
            ConstData::Construct(con, _) => Abstract::built_by(*con, tables),
            _ => Abstract::Any,
        }
    }

    pub fn join(self, other: Abstract, tables: &Tables) -> Abstract {
        match (self, other) {
            _ if self == other => self,
            (Abstract::Never, known) | (known, Abstract::Never) => known,
            _ => match (self.widened(tables), other.widened(tables)) {
                (Abstract::Built(a), Abstract::Built(b)) => Abstract::Built(a | b),
                _ => Abstract::Any,
            },
        }
    }

    /// What is left of a widened value once `con` is ruled out.
    pub fn without(self, con: Con, tables: &Tables) -> Abstract {
        let is_exact = tables.cons_of(Type::Data(tables.cons[con].data)).len() <= 64;
        match self {
            Abstract::Built(filter) if is_exact => match filter & !bit(con, tables) {
                0 => Abstract::Never,
                rest => Abstract::Built(rest),
            },
            _ => self,
        }
    }

    pub fn admits(self, con: Con, tables: &Tables) -> bool {
        match self.widened(tables) {
            Abstract::Never => false,
            Abstract::Built(filter) => filter & bit(con, tables) != 0,
            _ => true,
        }
    }
}
