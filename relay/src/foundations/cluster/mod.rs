//! Several relays as one. `docs/host/cluster.md` tells how a cluster behaves.
//!
//! What must not be missed comes from the store's change stream: records, and who is alive. NATS
//! carries only what the next message or the store makes good: fixes, and updates of races.

mod bus;
mod claims;
mod members;
mod subjects;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use abeam_protocol::RaceId;
use parking_lot::Mutex;
use tokio::sync::{Notify, watch};
use tokio::time::{Instant, sleep, timeout};

pub(crate) use self::bus::{Bus, Message};
pub(crate) use self::claims::Claim;
use self::claims::Contention;
use self::members::Members;
pub(crate) use self::members::{DEAD_AFTER, HEARTBEAT_PERIOD, Heartbeat, OUT_OF_TOUCH_AFTER};
pub(crate) use self::subjects::{AddressPart, BoatAddress, Subject};
use super::store::{Expect, Write};
use crate::foundations::clock;
use crate::foundations::error::{Error, Result};
use crate::foundations::live::Topic;
use crate::foundations::metrics::Metrics;
use crate::foundations::store::{Change, Scan, Store, StoreError};

/// This relay's place among the others. A relay that runs alone drives everything, and publishes nothing.
#[derive(Debug)]
pub(crate) struct Cluster(Option<ClusterState>);

#[derive(Debug)]
struct ClusterState {
    store: Store,
    bus: Bus,
    members: Mutex<Members>,
    /// The number of the last heartbeat that was begun.
    begun: AtomicU64,
    /// The number of the last heartbeat that has come back. Every change stored before it has come too.
    returned: watch::Sender<u64>,
    /// Asks for the next heartbeat at once.
    hurry: Notify,
    /// What this relay's viewers need to hear of.
    needs: watch::Sender<HashSet<AddressPart>>,
}

impl Cluster {
    pub(crate) fn alone() -> Self {
        Self(None)
    }

    /// The relays that the store names count as alive until they have been silent for long enough.
    pub(crate) async fn join(store: Store, bus: Bus) -> Result<Self, StoreError> {
        let mut members = Members::new(store.relay_id());
        for heartbeat in store.all::<Heartbeat>(Scan::everything()).await? {
            if let Ok(relay) = heartbeat.relay.parse()
                && heartbeat.expires > clock::now()
            {
                members.hear(relay, Some(heartbeat), Instant::now());
            }
        }
        Ok(Self(Some(ClusterState {
            store,
            bus,
            members: Mutex::new(members),
            begun: AtomicU64::new(0),
            returned: watch::Sender::new(0),
            hurry: Notify::new(),
            needs: watch::Sender::default(),
        })))
    }

    /// Whether the relay was started as one of a cluster, even if it is the only one alive.
    pub(crate) fn has_peers(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn bus(&self) -> Option<&Bus> {
        self.0.as_ref().map(|peers| &peers.bus)
    }

    /// Whether this is the one relay that does the work for an id, such as sailing a simulated boat.
    pub(crate) fn drives(&self, id: u64) -> bool {
        self.0.as_ref().is_none_or(|peers| peers.driver_of(id) == Some(peers.store.relay_id()))
    }

    /// Whether the store's changes are reaching this relay.
    pub(crate) fn is_in_touch(&self) -> bool {
        self.0.as_ref().is_none_or(|peers| peers.members.lock().is_in_touch(Instant::now()))
    }

    /// Whether every relay that is alive can reach NATS.
    pub(crate) fn all_have_nats(&self) -> bool {
        self.0.iter().all(|peers| peers.bus.is_connected() && peers.members.lock().all_have_nats())
    }

    /// For each relay that is alive, how often it may have lost messages.
    pub(crate) fn lapses(&self) -> BTreeMap<u64, u64> {
        self.0.as_ref().map(|peers| peers.members.lock().lapses()).unwrap_or_default()
    }

    /// The message is made only if there is a cluster. It is lost if NATS is down or slow.
    pub(crate) fn publish(&self, subject: Subject, message: impl FnOnce() -> Message) {
        if let Some(peers) = &self.0 {
            peers.bus.publish(subject, &message());
        }
    }

    /// Asks the relay that drives a race for its updates. The request holds for a few seconds.
    pub(crate) fn ask_for(&self, race: RaceId) {
        if let Some(driver) = self.0.as_ref().and_then(|peers| peers.driver_of(race.0)) {
            self.publish(Subject::Relay(driver), || Message::RaceWanted(race));
        }
    }

    /// Says what this relay's viewers are watching, so that it subscribes to no more.
    pub(crate) fn set_needs(&self, topics: &[Topic]) {
        if let Some(peers) = &self.0 {
            peers.needs.send_replace(topics.iter().copied().filter_map(AddressPart::of).collect());
        }
    }

    pub(crate) fn watch_needs(&self) -> Option<watch::Receiver<HashSet<AddressPart>>> {
        self.0.as_ref().map(|peers| peers.needs.subscribe())
    }

    /// Waits until memory has every change that any relay had stored by now.
    pub(crate) async fn catch_up(&self) -> Result<()> {
        let Some(peers) = &self.0 else { return Ok(()) };
        let wanted = peers.begun.load(Ordering::SeqCst) + 1;
        let mut returned = peers.returned.subscribe();
        peers.hurry.notify_one();
        match timeout(OUT_OF_TOUCH_AFTER, returned.wait_for(|&number| number >= wanted)).await {
            Ok(Ok(_)) => Ok(()),
            _ => Err(Error::unavailable("the store is not available")),
        }
    }

    /// Waits for a claim, and then until memory has all that its earlier holders did.
    pub(crate) async fn take(&self, claim: &Claim) -> Result<()> {
        let Some(peers) = &self.0 else { return Ok(()) };
        let began = Instant::now();
        while let Some(theirs) = claim.try_take().await? {
            // Otherwise a relay that has only just joined would be taken for dead.
            self.catch_up().await?;
            let contention = claim.contend(&theirs, &peers.members.lock(), began.elapsed());
            match contention {
                Contention::TakeOver if claim.take_over(&theirs).await? => break,
                Contention::GiveUp => {
                    return Err(Error::unavailable("another relay is changing the same thing"));
                }
                _ => sleep(Duration::from_millis(fastrand::u64(1..30))).await,
            }
        }
        self.catch_up().await
    }

    /// Takes in a heartbeat from the store's change stream.
    pub(crate) fn hear(&self, change: &Change) -> Result<(), StoreError> {
        let Some(peers) = &self.0 else { return Ok(()) };
        let relay = change.id()?;
        let heartbeat = change.record::<Heartbeat>()?;
        let number = heartbeat.as_ref().map(|heartbeat| heartbeat.number);
        peers.members.lock().hear(relay, heartbeat, Instant::now());
        if let Some(number) = number.filter(|_| relay == peers.store.relay_id()) {
            peers.returned.send_replace(number);
        }
        Ok(())
    }

    /// Writes this relay's heartbeats, for ever.
    pub(crate) async fn beat(&self, metrics: &Metrics) {
        let Some(peers) = &self.0 else { return };
        loop {
            let heartbeat = peers.next_heartbeat();
            let put = async { peers.store.write(Write::put(&heartbeat, Expect::Anything)?).await };
            if let Err(cause) = put.await {
                tracing::warn!(%cause, "a heartbeat was not stored");
                sleep(HEARTBEAT_PERIOD).await;
            }
            metrics.nats_connected.set(heartbeat.has_nats.into());
            metrics.cluster_relays.set(self.lapses().len() as i64);
            let _ = timeout(HEARTBEAT_PERIOD, peers.hurry.notified()).await;
        }
    }

    /// Lets the other relays take this one's share at once.
    pub(crate) async fn leave(&self) -> Result<()> {
        if let Some(peers) = &self.0 {
            peers.store.write(Write::delete(&peers.next_heartbeat(), None)).await?;
        }
        Ok(())
    }
}

impl ClusterState {
    fn driver_of(&self, id: u64) -> Option<u64> {
        self.members.lock().driver_of(id, Instant::now())
    }

    fn next_heartbeat(&self) -> Heartbeat {
        Heartbeat {
            relay: self.store.relay_id().to_string(),
            number: self.begun.fetch_add(1, Ordering::SeqCst) + 1,
            has_nats: self.bus.is_connected(),
            lapses: self.bus.lapses(),
            expires: clock::now() + 5 * DEAD_AFTER,
        }
    }
}
