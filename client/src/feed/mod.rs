//! Sending one boat's fixes to a relay, and keeping each until the relay has answered for it.
//!
//! `state` is the logic, and has no socket and reads no clock. [`DurableFeed`] joins it to a stream
//! and to a [`FixStore`], and [`Feed`] is the same with no store.

mod durable;
mod key_value;
mod outbox;
#[cfg(not(target_arch = "wasm32"))]
mod spool;
mod state;
mod store;

use abeam_nav::Fix;
use abeam_nav::instruments::Vessel;
use abeam_protocol::Secret;
use abeam_protocol::stream::BoatCard;

pub use self::durable::DurableFeed;
pub use self::key_value::{KeyValueSpool, KeyValueStore};
#[cfg(not(target_arch = "wasm32"))]
pub use self::spool::{Spool, SpoolError};
pub use self::state::FeedStatus;
pub use self::store::FixStore;
use self::store::NoStore;
use crate::{Clock, Refusal, RelayUrl};

/// What has happened to a feed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum FeedEvent {
    /// The feed has connected, and the relay knows the tracker key as this boat's.
    Connected(BoatCard),
    /// The feed is keeping fixes until the relay can take them.
    Delayed {
        /// Why the relay cannot take them now, in words for the user.
        reason: String,
    },
    /// The relay has answered for a batch, and the feed has let go of its fixes.
    Answered {
        /// The fixes that the relay has stored for good.
        stored: Vec<Fix>,
        /// The fixes that the relay will never take, each with its reason.
        rejected: Vec<(Fix, String)>,
    },
}

/// Sends one boat's fixes, and keeps each in memory until the relay has answered for it.
///
/// Use a [`DurableFeed`] for fixes that must outlive the process.
#[derive(Debug)]
pub struct Feed(DurableFeed<NoStore>);

impl Feed {
    /// Starts connecting in the background, as the boat whose tracker key this is.
    pub fn open(relay: &RelayUrl, tracker_key: Secret) -> Self {
        Self(DurableFeed::in_memory(relay, tracker_key))
    }

    /// Queues a fix. Fixes are sent only while [`Feed::next`] is awaited.
    pub fn push(&mut self, fix: Fix) {
        self.0.push_unsaved(fix);
    }

    /// Shows the boat's owner an AIS vessel that the boat has heard. See [`DurableFeed::sight`].
    pub fn sight(&self, vessel: &Vessel) {
        self.0.sight(vessel);
    }

    /// How many fixes the relay has not yet answered for.
    pub fn unanswered(&self) -> usize {
        self.0.unanswered()
    }

    /// The relay's clock, which is the one to stamp fixes by.
    pub fn clock(&self) -> &Clock {
        self.0.clock()
    }

    /// Sends fixes until something happens. It is safe to cancel.
    pub async fn next(&mut self) -> Result<FeedEvent, Refusal> {
        self.0.next().await
    }

    /// Sends fixes until the relay has answered for them all, however long it is away.
    pub async fn drain(&mut self) -> Result<(), Refusal> {
        self.0.drain().await
    }
}

#[cfg(test)]
mod tests;
