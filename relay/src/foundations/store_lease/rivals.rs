//! Telling whether the relays that used the store before are still running, without waiting for a
//! timeout after a crash.
//!
//! The evidence is tried in this order. On the same machine, a relay's lock file is certain. From another
//! machine, a heartbeat that moves shows life, and MongoDB having no connection from the relay shows
//! death. Failing those, a relay that has been silent for 6 s is taken for dead.

use std::collections::BTreeMap;
use std::fs::{File, TryLockError};
use std::path::PathBuf;

use tokio::time::Instant;

use super::LeaseRecord;
use crate::foundations::cluster::{DEAD_AFTER, Heartbeat};
use crate::foundations::error::Result;
use crate::foundations::store::{ConnectedRelays, Kind, Scan, Store, StoreError, Write};

/// What is known of a rival. Of several rivals, the greatest verdict counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RivalStatus {
    Dead,
    Unsure,
    Alive,
}

/// A file that is locked for as long as a relay's process lives.
#[derive(Debug)]
pub(super) struct ProcessLock {
    path: PathBuf,
    _file: File,
}

impl ProcessLock {
    /// A relay with no folder for temporary files does without.
    pub(super) fn create(relay: u64) -> Option<Self> {
        let path = Self::path(relay);
        let file = File::create_new(&path).ok()?;
        // An unlocked file would say that this relay is dead, so a failure must remove it.
        let lock = Self { path, _file: file };
        lock._file.try_lock().is_ok().then_some(lock)
    }

    /// Returns `None` if the relay has left no file here.
    fn is_held_by(relay: u64) -> Option<bool> {
        match File::open(Self::path(relay)).ok()?.try_lock_shared() {
            Ok(()) => Some(false),
            Err(TryLockError::WouldBlock) => Some(true),
            Err(TryLockError::Error(_)) => None,
        }
    }

    fn path(relay: u64) -> PathBuf {
        std::env::temp_dir().join(format!("abeam-relay-{relay:016x}.lock"))
    }
}

impl Drop for ProcessLock {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

/// The relays that may not run beside this one.
#[derive(derive_new::new)]
pub(super) struct Rivals<'a> {
    store: &'a Store,
    clients: &'a dyn ConnectedRelays,
    scope: &'a str,
    is_shared: bool,
    /// Each rival's count of heartbeats when it was first seen, and when that was.
    #[new(default)]
    first_seen: BTreeMap<u64, (u64, Instant)>,
}

impl Rivals<'_> {
    pub(super) async fn judge(
        &mut self,
        lease: Option<&LeaseRecord>,
        now: Instant,
    ) -> Result<RivalStatus, StoreError> {
        let mut counts = BTreeMap::new();
        match lease {
            Some(lease) if !lease.is_shared => {
                _ = counts.insert(lease.holder.clone(), lease.revision)
            }
            _ if self.is_shared => {}
            // The last relay to join a cluster may not have written a heartbeat yet.
            _ => {
                counts.extend(lease.map(|lease| (lease.holder.clone(), 0)));
                let heartbeats = self.store.all::<Heartbeat>(Scan::everything()).await?;
                counts.extend(heartbeats.into_iter().map(|beat| (beat.relay, beat.number)));
            }
        }
        let is_in_scope = lease.is_some_and(|lease| lease.scope == self.scope);
        let mut status = RivalStatus::Dead;
        for (relay, count) in counts {
            if let Ok(relay) = relay.parse() {
                status = status.max(self.judge_one(relay, count, is_in_scope, now).await);
            }
        }
        Ok(status)
    }

    async fn judge_one(
        &mut self,
        relay: u64,
        count: u64,
        is_in_scope: bool,
        now: Instant,
    ) -> RivalStatus {
        let (first_count, since) = *self.first_seen.entry(relay).or_insert((count, now));
        match ProcessLock::is_held_by(relay) {
            Some(true) => RivalStatus::Alive,
            Some(false) => RivalStatus::Dead,
            None if is_in_scope && self.clients.is_connected(relay).await == Some(false) => {
                RivalStatus::Dead
            }
            // One more heartbeat may have been on its way when the relay died.
            None if count > first_count + 1 => RivalStatus::Alive,
            None if now - since > DEAD_AFTER => {
                tracing::warn!(
                    "the relay that had the store has fallen silent, and is taken for dead"
                );
                RivalStatus::Dead
            }
            None => RivalStatus::Unsure,
        }
    }

    /// Removes what the dead rivals have left behind.
    pub(super) async fn clear_away(&self) -> Result<(), StoreError> {
        for &relay in self.first_seen.keys() {
            let _ = std::fs::remove_file(ProcessLock::path(relay));
            self.clients.abort_transactions_of(relay).await;
            let heartbeat =
                Write::Delete { kind: Kind::Relays, key: relay.to_string(), revision: None };
            self.store.write(heartbeat).await?;
        }
        Ok(())
    }
}
