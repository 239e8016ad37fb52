//! Locks among relays. A claim is a record that names its holder, and counts while that relay is alive.
//!
//! A relay that was only paused may wake after another has taken its claim over. So every commit checks
//! the claim's revision, in the same transaction as its writes.

use std::time::Duration;

use abeam_protocol::{UserId, limits};
use serde::{Deserialize, Serialize};

use super::members::Members;
use crate::foundations::error::Result;
use crate::foundations::store::{Expect, Kind, Record, Store, StoreError, Write};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct ClaimRecord {
    id: String,
    holder: String,
    /// It is random, so no two holdings of one lock have the same.
    revision: u64,
}

impl Record for ClaimRecord {
    const KIND: Kind = Kind::Claims;

    fn key(&self) -> String {
        self.id.clone()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

/// What to do about a claim that is already held.
#[derive(Debug, PartialEq)]
pub(super) enum Contention {
    TakeOver,
    Wait,
    GiveUp,
}

/// One relay's attempt to hold one lock. A relay makes one at a time for each lock.
#[derive(Debug)]
pub(crate) struct Claim {
    ours: ClaimRecord,
    store: Store,
}

impl Claim {
    pub(crate) fn new(lock: u64, store: Store) -> Self {
        let ours = ClaimRecord {
            id: lock.to_string(),
            holder: store.relay_id().to_string(),
            revision: fastrand::u64(1..1 << 53),
        };
        Self { ours, store }
    }

    /// Takes the claim if it is free. Otherwise returns the record of whoever holds it.
    pub(super) async fn try_take(&self) -> Result<Option<ClaimRecord>, StoreError> {
        while !self.store.write(Write::put(&self.ours, Expect::Absent)?).await? {
            if let Some(theirs) = self.store.get(&self.ours.id).await? {
                return Ok(Some(theirs));
            }
        }
        Ok(None)
    }

    pub(super) fn contend(
        &self,
        theirs: &ClaimRecord,
        members: &Members,
        waited: Duration,
    ) -> Contention {
        // A claim in our own name is left over from a write whose reply was lost.
        let is_held = theirs.holder != self.ours.holder
            && theirs.holder.parse().is_ok_and(|relay| members.is_alive(relay));
        match is_held {
            false => Contention::TakeOver,
            true if waited > limits::REQUEST_TIME => Contention::GiveUp,
            true => Contention::Wait,
        }
    }

    /// Returns false if the claim has changed hands meanwhile.
    pub(super) async fn take_over(&self, theirs: &ClaimRecord) -> Result<bool, StoreError> {
        if let (Some(clients), Ok(relay)) = (self.store.clients(), theirs.holder.parse())
            && relay != self.store.relay_id()
        {
            clients.abort_transactions_of(relay).await;
        }
        self.store.write(Write::put(&self.ours, Expect::Revision(theirs.revision))?).await
    }

    /// The write that fails a commit unless the claim is still ours.
    pub(crate) fn check(&self) -> Write {
        Write::Check { kind: Kind::Claims, key: self.ours.key(), revision: self.ours.revision }
    }

    /// Tries until the store answers, because every other relay waits for it.
    pub(crate) async fn release(self) {
        while self.store.write(Write::delete(&self.ours, Some(self.ours.revision))).await.is_err() {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
    }
}
