//! Changes to records that are made together or not at all.

use std::sync::Arc;

use super::locks::{Guard, HeldLock, LockKey};
use crate::foundations::error::{Error, Result};
use crate::foundations::store::{Change, Expect, Record, StoreError, Write};

/// Says which lock must be held to write a record. A record with no such lock cannot be written,
/// unless it is [`Appendable`] or a [`Marker`].
pub(crate) trait GuardedBy<K: LockKey>: Record {
    fn is_guarded_by(&self, key: K) -> bool;
}

/// A record that can be changed after it is made.
pub(crate) trait Revised: Record {
    /// The field named `revision`, which counts the record's writes. It is 0 in a new record, and
    /// defaults to 0 in one that was stored without it.
    fn revision_mut(&mut self) -> &mut u64;
}

/// A record that anyone may add under a new key, with no lock.
pub(crate) trait Appendable: Record {}

/// A record whose key says all that it holds. Two writers cannot disagree about it, so it needs no lock.
pub(crate) trait Marker: Record {}

#[derive(Default)]
#[must_use = "a batch does nothing until it is committed"]
pub(crate) struct Batch {
    writes: Vec<Write>,
    /// What the writes do to records, each with the id of the lock that guards it.
    changes: Vec<(Change, Option<u64>)>,
    locks: Vec<Arc<HeldLock>>,
    effects: Vec<Box<dyn FnOnce() + Send>>,
    /// The first mistake that was made in building the batch. Committing reports it.
    fault: Option<String>,
}

impl std::fmt::Debug for Batch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Batch({} writes)", self.writes.len())
    }
}

impl Batch {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    /// Writes a new or changed record, and raises its revision. The commit fails unless the store still
    /// has the revision that was read.
    pub(crate) fn put<K: LockKey>(
        &mut self,
        guard: &Guard<K>,
        record: &mut (impl Revised + GuardedBy<K>),
    ) {
        let lock = self.hold(guard, record);
        let read = *record.revision_mut();
        *record.revision_mut() += 1;
        self.push(Write::put(record, Expect::Revision(read)), lock);
    }

    /// Writes a record that never changes. The commit fails if its key is taken.
    pub(crate) fn insert<K: LockKey>(&mut self, guard: &Guard<K>, record: &impl GuardedBy<K>) {
        let lock = self.hold(guard, record);
        self.push(Write::put(record, Expect::Absent), lock);
    }

    /// If the record has a revision, the commit fails unless the store still has that one.
    pub(crate) fn delete<K: LockKey>(&mut self, guard: &Guard<K>, record: &impl GuardedBy<K>) {
        let lock = self.hold(guard, record);
        let body = serde_json::to_value(record).unwrap_or_default();
        let revision = body["revision"].as_u64().filter(|&revision| revision > 0);
        self.push(Ok(Write::delete(record, revision)), lock);
    }

    /// The commit fails if the record's key is taken.
    pub(crate) fn append(&mut self, record: &impl Appendable) {
        self.push(Write::put(record, Expect::Absent), None);
    }

    pub(crate) fn set_marker(&mut self, marker: &impl Marker) {
        self.push(Write::put(marker, Expect::Anything), None);
    }

    pub(crate) fn clear_marker(&mut self, marker: &impl Marker) {
        self.push(Ok(Write::delete(marker, None)), None);
    }

    /// A blob belongs to a record, and goes in the batch that makes the record name it.
    pub(crate) fn put_blob(&mut self, key: String, bytes: Vec<u8>) {
        self.push(Ok(Write::PutBlob { key, bytes }), None);
    }

    /// Deletes the blobs whose keys are `parent/…`.
    pub(crate) fn delete_blobs(&mut self, parent: impl ToString) {
        self.push(Ok(Write::DeleteBlobs { parent: parent.to_string() }), None);
    }

    /// Runs `effect` once the batch is written, and not otherwise. It is for telling people.
    pub(crate) fn on_commit(&mut self, effect: impl FnOnce() + Send + 'static) {
        self.effects.push(Box::new(effect));
    }

    fn hold<K: LockKey, R: GuardedBy<K>>(&mut self, guard: &Guard<K>, record: &R) -> Option<u64> {
        if !record.is_guarded_by(guard.key()) {
            let kind = R::KIND.name();
            let key = record.key();
            self.fault.get_or_insert(format!("{:?} does not guard {key} in {kind}", guard.key()));
        }
        if !self.locks.iter().any(|held| Arc::ptr_eq(held, &guard.held)) {
            self.locks.push(Arc::clone(&guard.held));
        }
        Some(guard.key().lock_id())
    }

    fn push(&mut self, write: Result<Write, StoreError>, lock: Option<u64>) {
        match write {
            Ok(write) => {
                self.changes.extend(write.change().map(|change| (change, lock)));
                self.writes.push(write);
            }
            Err(cause) => _ = self.fault.get_or_insert(cause.to_string()),
        }
    }

    pub(super) fn check(&mut self) -> Result<()> {
        self.fault.take().map_or(Ok(()), |fault| Err(Error::internal(fault)))
    }

    pub(super) fn changes(&self) -> Vec<Change> {
        self.changes.iter().map(|(change, _)| change.clone()).collect()
    }

    /// The changes that a lock guards, each with that lock's id.
    pub(super) fn locked_records(&self) -> Vec<(u64, Change)> {
        self.changes.iter().filter_map(|(change, lock)| Some(((*lock)?, change.clone()))).collect()
    }

    /// In a cluster, the writes begin with a check that each lock is still this relay's.
    pub(super) fn take_writes(&mut self) -> Vec<Write> {
        let checks = self.locks.iter().filter_map(|held| held.check());
        checks.chain(self.writes.drain(..)).collect()
    }

    pub(super) fn run_effects(&mut self) {
        self.effects.drain(..).for_each(|effect| effect());
    }
}
