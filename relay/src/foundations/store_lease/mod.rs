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
use tokio::time::{Instant, sleep, timeout};
use tokio_util::task::AbortOnDropHandle;

use self::rivals::{Liveness, ProcessLock, Rivals};
use self::status::LeaseStatus;
use super::store::{Expect, Write};
use crate::foundations::cluster::HEARTBEAT_PERIOD;
use crate::foundations::error::{Error, Result};
use crate::foundations::store::{Kind, Record, Store, StoreError};

/// How often a starting relay looks at its rivals.
const POLL: Duration = Duration::from_millis(50);
/// A relay's scope changes only when MongoDB restarts or fails over, so it is asked for this seldom.
const RENEWALS_PER_SCOPE: u64 = 10;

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
                Liveness::Alive => return Err(StoreError::InUseWithoutCluster),
                Liveness::Unsure => sleep(POLL).await,
                Liveness::Dead => {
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
        loop {
            let began = Instant::now();
            let mut renewal = AbortOnDropHandle::new(tokio::spawn(renewer.clone().renew()));
            loop {
                match timeout(HEARTBEAT_PERIOD, &mut renewal).await {
                    Ok(Ok(Ok(true))) => break status.send_modify(|known| known.confirm(began)),
                    Ok(Ok(Ok(false))) => {
                        tracing::error!("another relay has taken the store over");
                        return status.send_modify(LeaseStatus::lose);
                    }
                    unanswered => {
                        status.send_modify(|known| known.note_no_answer(Instant::now()));
                        if unanswered.is_ok() {
                            break;
                        }
                    }
                }
            }
            tokio::time::sleep_until(began + HEARTBEAT_PERIOD).await;
        }
    }

    /// Passes at once, unless the relay has just woken from a pause in which it may have lost the lease.
    /// It then waits for the next look.
    pub(crate) async fn check(&self) -> Result<()> {
        let Some(held) = &self.0 else { return Ok(()) };
        let mut status = held.status.subscribe();
        let known = status.wait_for(|known| known.is_settled(Instant::now())).await;
        match known.is_ok_and(|known| !known.is_lost()) {
            true => Ok(()),
            false => Err(Error::unavailable("another relay has taken the store over")),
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
