//! Lets changes to one thing take turns, so that memory and the store see them in the same order.

use std::sync::Arc;

use dashmap::DashMap;
use tokio::sync::{Mutex, OwnedMutexGuard};

use crate::app::App;
use crate::cluster::Claim;
use crate::error::Result;

type Locks = Arc<DashMap<u64, Arc<Mutex<()>>>>;

#[derive(Debug, Default)]
pub struct Turns(Locks);

/// A turn among this relay's own tasks.
#[derive(Debug)]
struct Local {
    locks: Locks,
    id: u64,
    guard: Option<OwnedMutexGuard<()>>,
}

impl Drop for Local {
    fn drop(&mut self) {
        self.guard.take();
        self.locks.remove_if(&self.id, |_, lock| Arc::strong_count(lock) == 1);
    }
}

#[derive(Debug)]
pub struct Turn(Option<(Local, Option<Claim>)>);

impl Drop for Turn {
    fn drop(&mut self) {
        if let Some((local, Some(claim))) = self.0.take() {
            tokio::spawn(async move {
                claim.release().await;
                drop(local);
            });
        }
    }
}

impl App {
    /// In a cluster, memory then has all that was done in every earlier turn, on any relay.
    pub async fn turn(&self, id: u64) -> Result<Turn> {
        let lock = Arc::clone(&self.turns.0.entry(id).or_default());
        let local =
            Local { locks: Arc::clone(&self.turns.0), id, guard: Some(lock.lock_owned().await) };
        let Some(cluster) = &self.cluster else { return Ok(Turn(Some((local, None)))) };
        // It is given back even if taking it seems to fail, because the write may have been made.
        let claim = Claim::on(id, cluster, &self.store);
        let turn = Turn(Some((local, Some(claim.clone()))));
        claim.take(cluster).await?;
        cluster.catch_up().await.map(|()| turn)
    }
}
