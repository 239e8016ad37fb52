//! Which relays are alive. Each writes a heartbeat to the store, and reads everyone's from its changes.
//!
//! Silence is measured against this relay's own heartbeat, so no clocks are compared, and a store that
//! is down makes nobody dead. This module reads no clock: each call is given the time.

use std::collections::BTreeMap;
use std::time::Duration;

use abeam_nav::Time;
use abeam_protocol::UserId;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tokio::time::Instant;

use crate::foundations::store::{Kind, Record};

pub(crate) const HEARTBEAT_PERIOD: Duration = Duration::from_secs(1);
/// A relay that has not seen its own heartbeat for this long stops driving, before others take over.
pub(crate) const OUT_OF_TOUCH_AFTER: Duration = Duration::from_secs(4);
pub(crate) const DEAD_AFTER: Duration = Duration::from_secs(6);

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Heartbeat {
    pub relay: String,
    pub number: u64,
    pub has_nats: bool,
    /// How often the relay may have lost messages on NATS.
    pub lapses: u64,
    /// When the record may be cleared away.
    pub expires: Time,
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
struct Member {
    heartbeat: Heartbeat,
    heard: Instant,
}

#[derive(Debug, derive_new::new)]
pub(super) struct Members {
    this_relay: u64,
    /// It includes this relay, once its own heartbeat has come back.
    #[new(default)]
    alive: BTreeMap<u64, Member>,
}

impl Members {
    /// With no heartbeat, the relay has left in good order.
    pub(super) fn hear(&mut self, relay: u64, heartbeat: Option<Heartbeat>, now: Instant) {
        let Some(heartbeat) = heartbeat else {
            self.alive.remove(&relay);
            return;
        };
        let before = self.alive.insert(relay, Member { heartbeat, heard: now });
        if relay == self.this_relay {
            // After a gap in our own heartbeats, the silence of the others proves nothing.
            if before.is_none_or(|before| now - before.heard > 2 * HEARTBEAT_PERIOD) {
                self.alive.values_mut().for_each(|member| member.heard = now);
            }
            self.alive.retain(|_, member| now - member.heard < DEAD_AFTER);
        }
    }

    pub(super) fn is_in_touch(&self, now: Instant) -> bool {
        self.alive.get(&self.this_relay).is_some_and(|own| now - own.heard < OUT_OF_TOUCH_AFTER)
    }

    pub(super) fn is_alive(&self, relay: u64) -> bool {
        self.alive.contains_key(&relay)
    }

    /// For each relay that is alive, how often it may have lost messages.
    pub(super) fn lapses(&self) -> BTreeMap<u64, u64> {
        self.alive.iter().map(|(&relay, member)| (relay, member.heartbeat.lapses)).collect()
    }

    pub(super) fn all_have_nats(&self) -> bool {
        self.alive.values().all(|member| member.heartbeat.has_nats)
    }

    /// The relay that does the work for an id. It is chosen by rendezvous hashing, so a relay that comes
    /// or goes moves only its own share.
    pub(super) fn driver_of(&self, id: u64, now: Instant) -> Option<u64> {
        let score =
            |relay: &u64| Sha256::digest([relay.to_be_bytes(), id.to_be_bytes()].as_flattened());
        self.is_in_touch(now).then(|| self.alive.keys().copied().max_by_key(score))?
    }
}
