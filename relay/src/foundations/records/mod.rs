//! The one way to change a record.
//!
//! 1. Take the lock that guards it, with [`Records::lock`].
//! 2. Read it, and add the changed record to a [`Batch`], which demands that lock's [`Guard`].
//! 3. Call [`Records::commit`]. The batch is written whole or not at all, and only if each record is
//!    still at the revision that was read and each lock is still held.
//!
//! No domain changes its own memory after a write. Each change is handed to one [`ApplyChange`]: by
//! `commit` in a relay that runs alone, and by the store's change stream in a cluster. Either way,
//! memory has the change before `commit` returns.

mod batch;
mod locks;

use std::ops::Deref;
use std::sync::{Arc, OnceLock, Weak};
use std::time::Duration;

use tokio::sync::oneshot;
use tokio::time::{Instant, sleep};

pub(crate) use self::batch::{Appendable, Batch, GuardedBy, Marker, Revised};
use self::locks::Locks;
pub(crate) use self::locks::{Guard, LockKey};
use super::store::Commit;
use crate::foundations::cluster::{Cluster, OUT_OF_TOUCH_AFTER};
use crate::foundations::error::{Error, Result};
use crate::foundations::ids::new_id;
use crate::foundations::store::{Change, Kind, Store, StoreError};
use crate::foundations::store_lease::StoreLease;

/// How long to wait before asking a store that has failed again.
const RETRY: Duration = Duration::from_secs(1);
/// A write that was lost on its way can still arrive. Its records are read again after these waits.
const LATE_READS: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(60)];

/// Keeps memory in step with the store.
#[async_trait::async_trait]
pub(crate) trait ApplyChange: Send + Sync {
    /// Whether memory holds anything of this kind of record.
    fn follows(&self, kind: Kind) -> bool;

    /// Applying a change a second time does no harm.
    async fn apply(&self, change: &Change) -> Result<(), StoreError>;
}

/// The store, as the domains use it. Reads go straight to the [`Store`], and take no lock.
#[derive(Debug, Clone)]
pub(crate) struct Records(Arc<RecordsInner>);

#[derive(Debug)]
struct RecordsInner {
    store: Store,
    cluster: Arc<Cluster>,
    lease: Arc<StoreLease>,
    locks: Locks,
    /// The domains hold the records, so a strong reference back would keep both alive for ever.
    memory: OnceLock<Weak<dyn ApplyChange>>,
}

impl Deref for Records {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.0.store
    }
}

/// Answers the caller of a commit once, while the commit itself may go on.
struct CommitReply(Option<oneshot::Sender<Result<bool>>>);

impl CommitReply {
    fn send(&mut self, outcome: Result<bool>) {
        if let Some(caller) = self.0.take() {
            // A caller that has gone needs no answer.
            let _ = caller.send(outcome);
        }
    }
}

impl Records {
    /// Completes any commit that a crash cut short.
    pub(crate) async fn open(
        store: Store,
        cluster: Arc<Cluster>,
        lease: Arc<StoreLease>,
    ) -> Result<Self, StoreError> {
        store.finish_commits(None).await?;
        let locks = Locks::new(store.clone(), Arc::clone(&cluster));
        Ok(Self(Arc::new(RecordsInner { store, cluster, lease, locks, memory: OnceLock::new() })))
    }

    /// Names what every commit from now on is applied to. Only the first call counts.
    pub(crate) fn apply_to(&self, memory: Weak<dyn ApplyChange>) {
        let _ = self.0.memory.set(memory);
    }

    /// Waits for a lock. Memory then has all that was done under it before, on any relay.
    pub(crate) async fn lock<K: LockKey>(&self, key: K) -> Result<Guard<K>> {
        self.0.locks.acquire(key).await
    }

    /// Commits a batch that holds only [`Batch::put`].
    pub(crate) async fn put<K: LockKey>(
        &self,
        guard: &Guard<K>,
        record: &mut (impl Revised + GuardedBy<K>),
    ) -> Result<()> {
        let mut batch = Batch::new();
        batch.put(guard, record);
        self.commit(batch).await
    }

    /// Commits a batch that holds only [`Batch::insert`].
    pub(crate) async fn insert<K: LockKey>(
        &self,
        guard: &Guard<K>,
        record: &impl GuardedBy<K>,
    ) -> Result<()> {
        let mut batch = Batch::new();
        batch.insert(guard, record);
        self.commit(batch).await
    }

    /// Commits a batch that holds only [`Batch::delete`].
    pub(crate) async fn delete<K: LockKey>(
        &self,
        guard: &Guard<K>,
        record: &impl GuardedBy<K>,
    ) -> Result<()> {
        let mut batch = Batch::new();
        batch.delete(guard, record);
        self.commit(batch).await
    }

    pub(crate) async fn commit(&self, batch: Batch) -> Result<()> {
        let conflict = || Error::conflict("that was changed meanwhile; try again");
        self.try_commit(batch).await?.then_some(()).ok_or_else(conflict)
    }

    /// Returns false, and writes nothing, if a record has changed, a key is taken or a lock was lost.
    ///
    /// After an error the batch may still have been written. Its locks then stay held until the store
    /// has said whether it was, and memory matches.
    pub(crate) async fn try_commit(&self, mut batch: Batch) -> Result<bool> {
        batch.check()?;
        let (sender, outcome) = oneshot::channel();
        // It has a task of its own, so that a caller that is dropped cannot part the store from memory.
        tokio::spawn(self.clone().run(batch, CommitReply(Some(sender))));
        outcome.await.map_err(Error::internal)?
    }

    async fn run(self, mut batch: Batch, mut reply: CommitReply) {
        let began = Instant::now();
        if let Err(error) = self.0.lease.confirm().await {
            return reply.send(Err(error));
        }
        let id = new_id();
        let intended = batch.changes();
        let (changes, outcome) = match self.0.store.commit(id, batch.take_writes()).await {
            Err(cause) => return reply.send(Err(cause.into())),
            Ok(Commit::Written) => (intended, Ok(true)),
            // Memory may be what is out of date.
            Ok(Commit::Conflict) => (self.read_back(None, &intended, &mut reply).await, Ok(false)),
            Ok(Commit::Unknown(cause)) => {
                let found = self.read_back(Some(id), &intended, &mut reply).await;
                let bodies = found.iter().map(|change| &change.body);
                if !found.is_empty() && bodies.eq(intended.iter().map(|change| &change.body)) {
                    tracing::warn!(%cause, "a write's reply was lost, but the write was made");
                    (found, Ok(true))
                } else {
                    tokio::spawn(self.clone().read_late(batch.locked_records()));
                    (found, Err(cause.into()))
                }
            }
        };
        // A commit that was held up may have landed after another relay took the store over.
        if began.elapsed() > OUT_OF_TOUCH_AFTER
            && let Err(error) = self.0.lease.confirm().await
        {
            reply.send(Err(error));
        }
        self.apply(&changes, &mut reply).await;
        if matches!(outcome, Ok(true)) {
            batch.run_effects();
        }
        drop(batch);
        reply.send(outcome);
    }

    /// Reads the records that a batch names, until the store answers. The caller is not kept waiting
    /// past the first failure.
    async fn read_back(
        &self,
        unfinished: Option<u64>,
        intended: &[Change],
        reply: &mut CommitReply,
    ) -> Vec<Change> {
        loop {
            match self.try_read_back(unfinished, intended).await {
                Ok(found) => return found,
                Err(cause) => reply.send(Err(cause.into())),
            }
            if self.memory().is_none() {
                return Vec::new();
            }
            sleep(RETRY).await;
        }
    }

    async fn try_read_back(
        &self,
        unfinished: Option<u64>,
        intended: &[Change],
    ) -> Result<Vec<Change>, StoreError> {
        if unfinished.is_some() {
            self.0.store.finish_commits(unfinished).await?;
        }
        let mut found = Vec::new();
        for change in intended {
            found.push(self.0.store.read_back(change.kind, &change.key).await?);
        }
        Ok(found)
    }

    /// Catches a write that reached the store only after it had been read back. In a cluster, the
    /// change stream does that.
    async fn read_late(self, mut records: Vec<(u64, Change)>) {
        let is_followed = |kind| self.memory().is_some_and(|memory| memory.follows(kind));
        records.retain(|(_, change)| is_followed(change.kind) && !self.0.cluster.has_peers());
        // Waiting must not keep the store open once the relay has stopped.
        let shared = Arc::downgrade(&self.0);
        drop(self);
        for wait in LATE_READS.into_iter().filter(|_| !records.is_empty()) {
            sleep(wait).await;
            let Some(this) = shared.upgrade().map(Self) else { return };
            for (lock, change) in &records {
                let _held = this.0.locks.acquire_locally(*lock).await;
                let mut nobody = CommitReply(None);
                let found = this.read_back(None, std::slice::from_ref(change), &mut nobody).await;
                this.apply(&found, &mut nobody).await;
            }
        }
    }

    /// Returns once memory has the changes.
    async fn apply(&self, changes: &[Change], reply: &mut CommitReply) {
        let Some(memory) = self.memory() else { return };
        let mut followed = changes.iter().filter(|change| memory.follows(change.kind));
        if self.0.cluster.has_peers() {
            // The change stream applies them, in the one order that every relay sees.
            if followed.next().is_some()
                && let Err(error) = self.0.cluster.catch_up().await
            {
                reply.send(Err(error));
            }
            return;
        }
        for change in followed {
            apply_until_done(&*memory, change, |error| reply.send(Err(error))).await;
        }
    }

    fn memory(&self) -> Option<Arc<dyn ApplyChange>> {
        self.0.memory.get()?.upgrade()
    }
}

/// Applying a change can need the store, so it is tried until that answers. A damaged record is skipped.
pub(crate) async fn apply_until_done(
    memory: &dyn ApplyChange,
    change: &Change,
    mut on_failure: impl FnMut(Error),
) {
    while let Err(cause) = memory.apply(change).await {
        let is_damaged = matches!(cause, StoreError::Damaged(_));
        on_failure(cause.into());
        if is_damaged {
            return;
        }
        sleep(RETRY).await;
    }
}
