use std::sync::Arc;

use dashmap::DashMap;
use tokio::sync::{Mutex, OwnedMutexGuard};

/// Lets changes to one thing take turns, so that memory and the store see them in the same order.
#[derive(Debug, Default)]
pub struct Turns(DashMap<u64, Arc<Mutex<()>>>);

#[derive(Debug)]
pub struct Turn<'a> {
    turns: &'a Turns,
    id: u64,
    guard: Option<OwnedMutexGuard<()>>,
}

impl Turns {
    pub async fn take(&self, id: u64) -> Turn<'_> {
        let lock = Arc::clone(&self.0.entry(id).or_default());
        Turn { turns: self, id, guard: Some(lock.lock_owned().await) }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.guard.take();
        self.turns.0.remove_if(&self.id, |_, lock| Arc::strong_count(lock) == 1);
    }
}
