//! A boat as the store holds it.

use abeam_nav::Time;
use abeam_protocol::api::{Helm, Look, Visibility};
use abeam_protocol::{BoatId, RouteId, UserId};
use serde::{Deserialize, Serialize};

use crate::foundations::records::{GuardedBy, Revised};
use crate::foundations::secrets::Digest;
use crate::foundations::store::{Kind, Record};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct BoatRecord {
    pub id: BoatId,
    #[serde(default)]
    pub revision: u64,
    pub owner: UserId,
    pub name: String,
    pub visibility: Visibility,
    pub simulated: bool,
    #[serde(default)]
    pub look: Look,
    pub key_digest: Digest,
    pub created: Time,
    pub passage: Option<SavedPassage>,
    /// How the relay is sailing the boat, and when it was last given an order.
    pub helm: Option<(Helm, Time)>,
    /// When and where the boat was last put on the water, for the relay that sails it.
    #[serde(default)]
    pub placed: Option<(Time, [f64; 2])>,
    /// When a span of its track was last deleted, and that span, so that every relay forgets it.
    #[serde(default)]
    pub erased: Option<(Time, [Time; 2])>,
}

/// A boat's active route, and how far along it the boat had got.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct SavedPassage {
    pub route: RouteId,
    pub repeats: bool,
    pub next: usize,
    pub from: Option<[f64; 2]>,
    /// The boat's revision when the route was set. It tells a route that is set again from mere progress.
    #[serde(default)]
    pub activation: u64,
}

impl Record for BoatRecord {
    const KIND: Kind = Kind::Boats;

    fn key(&self) -> String {
        self.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.owner)
    }
}

impl GuardedBy<UserId> for BoatRecord {
    fn is_guarded_by(&self, user: UserId) -> bool {
        self.owner == user
    }
}

impl Revised for BoatRecord {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}
