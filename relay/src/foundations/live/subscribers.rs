//! The viewers that are subscribed to each key, such as a topic or a boat.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::viewer::ViewerId;

#[derive(Debug)]
pub(super) struct Subscribers<K> {
    viewers: HashMap<K, HashSet<ViewerId>>,
    /// A key has come or gone since this was last cleared.
    pub has_new_keys: bool,
}

impl<K> Default for Subscribers<K> {
    fn default() -> Self {
        Self { viewers: HashMap::new(), has_new_keys: false }
    }
}

impl<K: Hash + Eq + Copy> Subscribers<K> {
    pub(super) fn get(&self, key: K) -> impl Iterator<Item = ViewerId> {
        self.viewers.get(&key).into_iter().flatten().copied()
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = K> {
        self.viewers.keys().copied()
    }

    pub(super) fn add(&mut self, keys: impl IntoIterator<Item = K>, viewer: ViewerId) {
        for key in keys {
            let all = self.viewers.entry(key).or_default();
            self.has_new_keys |= all.is_empty();
            all.insert(viewer);
        }
    }

    pub(super) fn remove(&mut self, keys: impl IntoIterator<Item = K>, viewer: ViewerId) {
        for key in keys {
            if self.viewers.get_mut(&key).is_some_and(|all| all.remove(&viewer) && all.is_empty()) {
                self.viewers.remove(&key);
                self.has_new_keys = true;
            }
        }
    }

    #[cfg(test)]
    pub(super) fn is_empty(&self) -> bool {
        self.viewers.is_empty()
    }
}
