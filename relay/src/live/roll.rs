//! Which viewers have to do with each key.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::viewer::ViewerId;

#[derive(Debug)]
pub struct Roll<K> {
    viewers: HashMap<K, HashSet<ViewerId>>,
    /// A key has come or gone since this was last cleared.
    pub has_new_keys: bool,
}

impl<K> Default for Roll<K> {
    fn default() -> Self {
        Self { viewers: HashMap::new(), has_new_keys: false }
    }
}

impl<K: Hash + Eq + Copy> Roll<K> {
    pub fn get(&self, key: K) -> impl Iterator<Item = ViewerId> {
        self.viewers.get(&key).into_iter().flatten().copied()
    }

    pub fn keys(&self) -> impl Iterator<Item = K> {
        self.viewers.keys().copied()
    }

    pub fn add(&mut self, keys: impl IntoIterator<Item = K>, viewer: ViewerId) {
        for key in keys {
            let all = self.viewers.entry(key).or_default();
            self.has_new_keys |= all.is_empty();
            all.insert(viewer);
        }
    }

    pub fn remove(&mut self, keys: impl IntoIterator<Item = K>, viewer: ViewerId) {
        for key in keys {
            if self.viewers.get_mut(&key).is_some_and(|all| all.remove(&viewer) && all.is_empty()) {
                self.viewers.remove(&key);
                self.has_new_keys = true;
            }
        }
    }

    #[cfg(test)]
    pub fn is_empty(&self) -> bool {
        self.viewers.is_empty()
    }
}
