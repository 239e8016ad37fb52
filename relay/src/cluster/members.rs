//! Which relays are alive. Each writes a heartbeat to the store, and reads everyone's from its changes.
//!
//! Silence is measured against this relay's own heartbeat, so no clocks are compared, and a store that
//! is down makes nobody dead. Seeing its own come back also tells it that it has seen all before that.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use abeam_nav::Time;
use abeam_protocol::UserId;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tokio::sync::{Notify, watch};
use tokio::time::{Instant, timeout};

use crate::app::App;
use crate::clock;
use crate::error::{Error, Result};
use crate::store::{Change, Kind, Record, Scan, Store, StoreError};

const BEAT: Duration = Duration::from_secs(1);
/// A relay that has not seen its own heartbeat for this long stops driving, before others take over.
const OUT_OF_TOUCH: Duration = Duration::from_secs(4);
const DEAD: Duration = Duration::from_secs(6);

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Heartbeat {
    relay: String,
    number: u64,
    has_nats: bool,
    lapses: u64,
    /// When its record may be cleared away.
    expires: Time,
}

impl Record for Heartbeat {
    const KIND: Kind = Kind::Relays;

    fn key(&self) -> String {
        self.relay.clone()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }

    fn expires(&self) -> Option<Time> {
        Some(self.expires)
    }
}

#[derive(Debug)]
pub struct Members {
    id: u64,
    /// Those that are alive, this one too once it has been heard.
    heard: Mutex<BTreeMap<u64, (Heartbeat, Instant)>>,
    /// The number of the last heartbeat that was begun, and of the last that has come back.
    begun: AtomicU64,
    returned: watch::Sender<u64>,
    hurry: Notify,
}

impl Members {
    /// Those that the store names count as alive until they have been silent for long enough.
    pub async fn load(id: u64, store: &Store) -> Result<Self, StoreError> {
        let stored = store
            .all::<Heartbeat>(Scan::everything())
            .await?
            .into_iter()
            .filter(|it| it.expires > clock::now());
        let heard =
            stored.filter_map(|it| Some((it.relay.parse().ok()?, (it, Instant::now())))).collect();
        let (begun, returned, hurry) = Default::default();
        Ok(Self { id, heard: Mutex::new(heard), begun, returned, hurry })
    }

    pub fn hear(&self, change: &Change) -> Result<(), StoreError> {
        let (Ok(relay), now, mut heard) = (change.key.parse(), Instant::now(), self.heard.lock())
        else {
            return Ok(());
        };
        let Some(beat) = change.record::<Heartbeat>()? else {
            heard.remove(&relay);
            return Ok(());
        };
        let number = beat.number;
        let before = heard.insert(relay, (beat, now));
        if relay == self.id {
            if before.is_none_or(|it| now - it.1 > 2 * BEAT) {
                heard.values_mut().for_each(|it| it.1 = now);
            }
            heard.retain(|_, it| now - it.1 < DEAD);
            self.returned.send_replace(number);
        }
        Ok(())
    }

    pub fn is_in_touch(&self) -> bool {
        self.heard.lock().get(&self.id).is_some_and(|it| it.1.elapsed() < OUT_OF_TOUCH)
    }

    pub fn is_alive(&self, relay: u64) -> bool {
        self.heard.lock().contains_key(&relay)
    }

    /// For each relay that is alive, how often it may have lost messages.
    pub fn lapses(&self) -> BTreeMap<u64, u64> {
        self.heard.lock().iter().map(|(&relay, it)| (relay, it.0.lapses)).collect()
    }

    pub fn all_have_nats(&self) -> bool {
        self.heard.lock().values().all(|it| it.0.has_nats)
    }

    /// By rendezvous hashing, so a relay that comes or goes moves only its own share.
    pub fn driver_of(&self, id: u64) -> Option<u64> {
        let claim =
            |relay: &u64| Sha256::digest([relay.to_be_bytes(), id.to_be_bytes()].as_flattened());
        self.is_in_touch().then(|| self.heard.lock().keys().copied().max_by_key(claim))?
    }

    pub async fn catch_up(&self) -> Result<()> {
        let (wanted, mut returned) =
            (self.begun.load(Ordering::SeqCst) + 1, self.returned.subscribe());
        self.hurry.notify_one();
        match timeout(OUT_OF_TOUCH, returned.wait_for(|&it| it >= wanted)).await {
            Ok(Ok(_)) => Ok(()),
            _ => Err(Error::unavailable("the store is not available")),
        }
    }
}

impl App {
    fn heartbeat(&self) -> Option<Heartbeat> {
        let cluster = self.cluster.as_ref()?;
        Some(Heartbeat {
            relay: cluster.id.to_string(),
            number: cluster.members.begun.fetch_add(1, Ordering::SeqCst) + 1,
            has_nats: cluster.bus.is_connected(),
            lapses: cluster.bus.lapses(),
            expires: clock::now() + 5 * DEAD,
        })
    }

    pub(super) async fn beat(self: Arc<Self>) {
        while let Some((cluster, beat)) = self.cluster.as_ref().zip(self.heartbeat()) {
            if let Err(cause) = self.store.put(&beat).await {
                tracing::warn!(%cause, "a heartbeat was not stored");
                tokio::time::sleep(BEAT).await;
            }
            self.metrics.nats_connected.set(beat.has_nats.into());
            self.metrics.cluster_relays.set(cluster.members.lapses().len() as i64);
            let _ = timeout(BEAT, cluster.members.hurry.notified()).await;
        }
    }

    /// The others then take its share at once.
    pub async fn leave_cluster(&self) -> Result<()> {
        match self.heartbeat() {
            Some(beat) => Ok(self.store.delete(&beat).await?),
            None => Ok(()),
        }
    }
}
