//! Keeps a MongoDB database to one relay, or to the relays of one cluster.
//!
//! A relay serves from memory, so it would go on honouring what another relay had revoked. The *lease*
//! is a record that names the last relay to start. A relay takes it only once every rival is known to be
//! dead, and looks at it each second afterwards. A relay that finds it has lost the lease stops.

mod rivals;
mod status;

use std::time::Duration;

use abeam_protocol::UserId;
use serde::{Deserialize, Serialize};
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, timeout_at};

use self::rivals::{ProcessLock, RivalStatus, Rivals};
use self::status::LeaseStatus;
use super::store::{Expect, Write};
use crate::foundations::cluster::HEARTBEAT_PERIOD;
use crate::foundations::error::{Error, Result};
use crate::foundations::store::{Kind, Record, Store, StoreError};

/// How often a starting relay looks at its rivals.
const POLL: Duration = Duration::from_millis(50);
/// A relay's scope changes only when MongoDB restarts or fails over, so it is asked for this seldom.
const RENEWALS_PER_SCOPE: u64 = 10;
/// So many renewals may be waiting for a store that hangs.
const MOST_RENEWALS: usize = 3;
const TAKEN_OVER: &str = "another relay has taken the store over";

#[derive(Debug, Clone, Serialize, Deserialize)]
struct LeaseRecord {
    holder: String,
    /// Whether the holder is one of a cluster, whose other relays may use the store too.
    is_shared: bool,
    /// Which MongoDB process the holder is connected to, and under which login.
    scope: String,
    /// A relay that runs alone raises this each second, which shows that it is alive.
    revision: u64,
}

impl LeaseRecord {
    const KEY: &str = "store";
}

impl Record for LeaseRecord {
    const KIND: Kind = Kind::Claims;

    fn key(&self) -> String {
        Self::KEY.into()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

/// This relay's right to use the store. With SQLite, the file's own lock does this job.
#[derive(Debug)]
pub(crate) struct StoreLease(Option<HeldLease>);

#[derive(Debug)]
struct HeldLease {
    renewer: Renewer,
    status: watch::Sender<LeaseStatus>,
    _process_lock: Option<ProcessLock>,
}

#[derive(Debug, Clone)]
struct Renewer {
    store: Store,
    is_shared: bool,
}

impl StoreLease {
    /// `is_shared` says that this relay is one of a cluster.
    pub(crate) async fn take(store: &Store, is_shared: bool) -> Result<Self, StoreError> {
        let Some(clients) = store.clients() else { return Ok(Self(None)) };
        let process_lock = ProcessLock::create(store.relay_id());
        let scope = clients.scope().await?;
        let mut rivals = Rivals::new(store, clients, &scope, is_shared);
        loop {
            let began = Instant::now();
            let lease = store.get::<LeaseRecord>(LeaseRecord::KEY).await?;
            match rivals.judge(lease.as_ref(), began).await? {
                RivalStatus::Alive => return Err(StoreError::InUseWithoutCluster),
                RivalStatus::Unsure => sleep(POLL).await,
                RivalStatus::Dead => {
                    let read = lease.map_or(0, |lease| lease.revision);
                    let holder = store.relay_id().to_string();
                    let ours =
                        LeaseRecord { holder, is_shared, scope: scope.clone(), revision: read + 1 };
                    if store.write(Write::put(&ours, Expect::Revision(read))?).await? {
                        rivals.clear_away().await?;
                        return Ok(Self(Some(HeldLease {
                            renewer: Renewer { store: store.clone(), is_shared },
                            status: watch::Sender::new(LeaseStatus::confirmed_at(began)),
                            _process_lock: process_lock,
                        })));
                    }
                }
            }
        }
    }

    /// Looks at the lease each second, and returns once it is lost.
    pub(crate) async fn keep(&self) {
        let Some(HeldLease { renewer, status, .. }) = &self.0 else {
            return std::future::pending().await;
        };
        let mut renewals = JoinSet::new();
        loop {
            let began = Instant::now();
            // A renewal can hang on one dead connection, so the next does not wait for it.
            if renewals.len() < MOST_RENEWALS {
                let renewer = renewer.clone();
                renewals.spawn(async move { (began, renewer.renew().await) });
            }
            let next = began + HEARTBEAT_PERIOD;
            let mut is_answered = false;
            while let Ok(Some(finished)) = timeout_at(next, renewals.join_next()).await {
                match finished {
                    Ok((asked, Ok(true))) => status.send_modify(|known| known.confirm(asked)),
                    Ok((_, Ok(false))) => {
                        tracing::error!("{TAKEN_OVER}");
                        return status.send_modify(LeaseStatus::lose);
                    }
                    _ => continue,
                }
                is_answered = true;
            }
            if !is_answered {
                status.send_modify(|known| known.note_no_answer(Instant::now()));
            }
            tokio::time::sleep_until(next).await;
        }
    }

    /// Asks the store whether the lease is still ours. A read may be served through an outage, but a write
    /// must never land behind the back of a relay that has taken over.
    pub(crate) async fn confirm(&self) -> Result<()> {
        let Some(HeldLease { renewer, .. }) = &self.0 else { return Ok(()) };
        let lease = renewer.store.get::<LeaseRecord>(LeaseRecord::KEY).await?;
        let is_ours = lease.is_some_and(|lease| renewer.admits_us(&lease));
        is_ours.then_some(()).ok_or_else(|| Error::unavailable(TAKEN_OVER))
    }

    /// Passes at once, unless the relay has just woken from a pause in which it may have lost the lease.
    /// It then waits for the next look.
    pub(crate) async fn check(&self) -> Result<()> {
        let Some(held) = &self.0 else { return Ok(()) };
        let mut status = held.status.subscribe();
        let known = status.wait_for(|known| known.is_settled(Instant::now())).await;
        match known.is_ok_and(|known| !known.is_lost()) {
            true => Ok(()),
            false => Err(Error::unavailable(TAKEN_OVER)),
        }
    }

    /// Lets the next relay start at once. A cluster's lease stays, for the relays that go on.
    pub(crate) async fn release(&self) -> Result<()> {
        if let Some(HeldLease { renewer: renewer @ Renewer { is_shared: false, store }, .. }) =
            &self.0
        {
            // A renewal can pass between the read and the write.
            while let Some(lease) = store.get::<LeaseRecord>(LeaseRecord::KEY).await?
                && renewer.admits_us(&lease)
                && !store.write(Write::delete(&lease, Some(lease.revision))).await?
            {}
        }
        Ok(())
    }
}

impl Renewer {
    fn admits_us(&self, lease: &LeaseRecord) -> bool {
        match self.is_shared {
            true => lease.is_shared,
            false => lease.holder == self.store.relay_id().to_string(),
        }
    }

    /// Returns whether the lease is still ours.
    async fn renew(self) -> Result<bool, StoreError> {
        loop {
            let lease = self.store.get::<LeaseRecord>(LeaseRecord::KEY).await?;
            let Some(mut lease) = lease.filter(|lease| self.admits_us(lease)) else {
                return Ok(false);
            };
            if self.is_shared {
                return Ok(true);
            }
            let read = lease.revision;
            lease.revision += 1;
            if let Some(clients) = self.store.clients().filter(|_| read % RENEWALS_PER_SCOPE == 0) {
                lease.scope = clients.scope().await?;
            }
            if self.store.write(Write::put(&lease, Expect::Revision(read))?).await? {
                return Ok(true);
            }
        }
    }
}
