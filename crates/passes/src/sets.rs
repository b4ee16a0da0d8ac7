//! Sets of entities.

use cranelift_entity::{EntityRef, EntitySet};

pub(crate) fn set_of<K: EntityRef>(members: impl IntoIterator<Item = K>) -> EntitySet<K> {
    let mut set = EntitySet::new();
    set.extend(members);
    set
}
