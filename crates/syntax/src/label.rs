//! The labels of records, as every stage knows them.

use std::cmp::Ordering;
use std::fmt;

use crate::Symbol;

/// The label of a record's field. Numbers sort first, then names by their text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// From 1.
    Number(u32),
    Name(Symbol),
}

impl Label {
    /// The label of the tuple component at `index`, from 0.
    pub fn position(index: usize) -> Label {
        Label::Number(index as u32 + 1)
    }

    /// Whether `fields` are labelled 1, 2, 3 and so on, in this order.
    pub fn are_positions<T>(fields: &[(Label, T)]) -> bool {
        fields.iter().enumerate().all(|(index, field)| field.0 == Label::position(index))
    }

    /// Whether `fields`, in this order, are those of a tuple or of `unit`.
    pub fn is_tuple<T>(fields: &[(Label, T)]) -> bool {
        fields.len() != 1 && Label::are_positions(fields)
    }
}

impl Ord for Label {
    fn cmp(&self, other: &Label) -> Ordering {
        match (self, other) {
            _ if self == other => Ordering::Equal,
            (Label::Number(a), Label::Number(b)) => a.cmp(b),
            (Label::Number(_), Label::Name(_)) => Ordering::Less,
            (Label::Name(_), Label::Number(_)) => Ordering::Greater,
            (Label::Name(a), Label::Name(b)) => a.as_str().cmp(b.as_str()),
        }
    }
}

impl PartialOrd for Label {
    fn partial_cmp(&self, other: &Label) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Label::Number(number) => number.fmt(f),
            Label::Name(name) => name.fmt(f),
        }
    }
}
