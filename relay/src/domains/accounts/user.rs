//! A user as the store holds them.

use abeam_nav::{LatLon, Time};
use abeam_protocol::{UserId, api};
use serde::{Deserialize, Serialize};
use tokio_util::sync::CancellationToken;

use crate::foundations::clock;
use crate::foundations::records::{GuardedBy, Revised};
use crate::foundations::store::{Kind, Record};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct User {
    pub id: UserId,
    #[serde(default)]
    revision: u64,
    pub username: String,
    pub(super) password_hash: String,
    pub role: api::Role,
    created: Time,
    pub zones: Vec<api::PrivacyZone>,
    /// The reason for their ban, while they are banned.
    pub banned: Option<String>,
    /// A ban cancels this, which closes their streams.
    #[serde(skip)]
    pub ban_signal: CancellationToken,
}

impl Record for User {
    const KIND: Kind = Kind::Users;

    /// The store itself keeps usernames unique, whatever their case.
    fn key(&self) -> String {
        self.username.to_ascii_lowercase()
    }

    fn owner(&self) -> Option<UserId> {
        Some(self.id)
    }
}

impl GuardedBy<UserId> for User {
    fn is_guarded_by(&self, user: UserId) -> bool {
        self.id == user
    }
}

impl Revised for User {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

impl User {
    pub(crate) fn new(
        id: UserId,
        username: String,
        password_hash: String,
        role: api::Role,
    ) -> Self {
        Self {
            id,
            revision: 1,
            username,
            password_hash,
            role,
            created: clock::now(),
            zones: Vec::new(),
            banned: None,
            ban_signal: CancellationToken::new(),
        }
    }

    pub(crate) fn body(&self) -> api::User {
        api::User::new(self.username.clone(), self.role)
    }

    /// The user as moderators see them.
    pub(crate) fn member(&self) -> api::Member {
        api::Member::new(self.username.clone(), self.role, self.created, self.banned.clone())
    }

    pub(crate) fn is_staff(&self) -> bool {
        self.role >= api::Role::Moderator
    }

    /// Whether a position is in one of their privacy zones, and so is kept from everyone else.
    pub(crate) fn is_in_zone(&self, position: LatLon) -> bool {
        self.zones.iter().any(|api::PrivacyZone { covers, .. }| {
            // A chord is never longer than its arc, and within the limit is a metre shorter at most.
            let centre = LatLon::new(covers.lat, covers.lon).unwrap_or(position);
            centre.earth_centred().distance(position.earth_centred()) <= covers.radius_m
        })
    }
}
