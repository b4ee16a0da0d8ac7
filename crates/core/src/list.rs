//! The lists inside terms and types.

use std::borrow::Borrow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

/// A shared, immutable list. It makes a node cheap to clone, so that a pass can look at a node
/// while it changes the program. An empty one, as most variables have for their types, takes no
/// memory and has no count to update.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct List<T>(Option<Rc<[T]>>);

impl<T> List<T> {
    fn new(items: Rc<[T]>) -> List<T> {
        List(Some(items).filter(|items| !items.is_empty()))
    }
}

impl<T: Clone> List<T> {
    /// Its items, which are copied first if they are shared.
    pub fn make_mut(&mut self) -> &mut [T] {
        self.0.as_mut().map(Rc::make_mut).unwrap_or_default()
    }
}

impl<T> Default for List<T> {
    fn default() -> List<T> {
        List(None)
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> List<T> {
        List(self.0.clone())
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl<T> Borrow<[T]> for List<T> {
    fn borrow(&self) -> &[T] {
        self
    }
}

impl<T: Hash> Hash for List<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> List<T> {
        let items = items.into_iter();
        if items.size_hint().1 == Some(0) { List(None) } else { List::new(items.collect()) }
    }
}

impl<T, const N: usize> From<[T; N]> for List<T> {
    fn from(items: [T; N]) -> List<T> {
        List((N > 0).then(|| items.into()))
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> List<T> {
        List((!items.is_empty()).then(|| items.into()))
    }
}

impl<T: Clone> From<&[T]> for List<T> {
    fn from(items: &[T]) -> List<T> {
        List((!items.is_empty()).then(|| items.into()))
    }
}
