//! Locks that make changes to one thing happen one at a time, within a relay and across a cluster.
//!
//! To avoid deadlock, take locks in this order: a user, then an invitation, a username, a pair of users,
//! a regatta, a route or a buoy, and last the stored fixes. Hold one lock of each type at a time.
//! All types share one space of ids, so check that an id from a request names a record before locking it.

use std::fmt::Debug;
use std::sync::Arc;

use abeam_protocol::{BuoyId, InvitationId, RegattaId, RouteId, UserId};
use dashmap::DashMap;
use tokio::sync::{Mutex, OwnedMutexGuard};

use crate::foundations::cluster::{Claim, Cluster};
use crate::foundations::error::Result;
use crate::foundations::store::{Store, Write};

/// Something that can be locked.
pub(crate) trait LockKey: Copy + Debug + Send + Sync + 'static {
    fn lock_id(self) -> u64;
}

macro_rules! lock_by_id {
    ($($id:ty),*) => {$(
        impl LockKey for $id {
            fn lock_id(self) -> u64 {
                self.0
            }
        }
    )*};
}

lock_by_id!(BuoyId, InvitationId, RegattaId, RouteId, UserId);

/// Proof that a lock is held. The lock is released when this and every batch that used it are gone.
#[derive(Debug)]
pub(crate) struct Guard<K> {
    key: K,
    pub(super) held: Arc<HeldLock>,
}

impl<K: LockKey> Guard<K> {
    pub(crate) fn key(&self) -> K {
        self.key
    }
}

type Mutexes = Arc<DashMap<u64, Arc<Mutex<()>>>>;

#[derive(Debug, derive_new::new)]
pub(super) struct Locks {
    store: Store,
    cluster: Arc<Cluster>,
    #[new(default)]
    mutexes: Mutexes,
}

impl Locks {
    pub(super) async fn acquire<K: LockKey>(&self, key: K) -> Result<Guard<K>> {
        let local = self.acquire_locally(key.lock_id()).await;
        let claim = self.cluster.has_peers().then(|| Claim::new(key.lock_id(), self.store.clone()));
        // The claim is released even if taking it seems to fail, because its write may have been made.
        let held = Arc::new(HeldLock { local: Some(local), claim });
        if let Some(claim) = &held.claim {
            self.cluster.take(claim).await?;
        }
        Ok(Guard { key, held })
    }

    pub(super) async fn acquire_locally(&self, id: u64) -> LocalLock {
        let mutex = Arc::clone(&self.mutexes.entry(id).or_default());
        LocalLock { mutexes: Arc::clone(&self.mutexes), id, guard: Some(mutex.lock_owned().await) }
    }
}

/// A lock among this relay's own tasks.
#[derive(Debug)]
pub(super) struct LocalLock {
    mutexes: Mutexes,
    id: u64,
    guard: Option<OwnedMutexGuard<()>>,
}

impl Drop for LocalLock {
    fn drop(&mut self) {
        self.guard.take();
        self.mutexes.remove_if(&self.id, |_, mutex| Arc::strong_count(mutex) == 1);
    }
}

#[derive(Debug)]
pub(super) struct HeldLock {
    local: Option<LocalLock>,
    /// The same lock among the relays of a cluster.
    claim: Option<Claim>,
}

impl HeldLock {
    /// The write that fails a commit if another relay has taken the lock over.
    pub(super) fn check(&self) -> Option<Write> {
        self.claim.as_ref().map(Claim::check)
    }
}

impl Drop for HeldLock {
    fn drop(&mut self) {
        if let Some(claim) = self.claim.take() {
            let local = self.local.take();
            tokio::spawn(async move {
                claim.release().await;
                drop(local);
            });
        }
    }
}
