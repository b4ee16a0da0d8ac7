//! Sets of entities.

use cranelift_entity::{EntityRef, EntitySet};
use korma_core::{Program, Var};

pub(crate) fn set_of<K: EntityRef>(members: impl IntoIterator<Item = K>) -> EntitySet<K> {
    let mut set = EntitySet::new();
    set.extend(members);
    set
}

/// The variables that a pass must leave as they are: the exports, if it is to keep the interface.
pub(crate) fn interface(program: &Program, keep_interface: bool) -> EntitySet<Var> {
    set_of(program.exports.iter().copied().filter(|_| keep_interface))
}
