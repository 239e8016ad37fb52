//! What an engine must do. `contract.rs` holds both to it.

use std::ops::RangeInclusive;

use abeam_nav::{Bounds, LatLon, Time};
use abeam_protocol::{BoatId, UserId};
use serde_json::Value;
use tokio::sync::mpsc;

use super::packed::PackedFix;
use super::{Result, StoreError};

#[async_trait::async_trait]
pub trait Engine: Send + Sync + std::fmt::Debug {
    async fn ping(&self) -> Result<()>;
    async fn destroy(&self) -> Result<()>;

    /// Returns whether what was there met the expectation, and so whether the row was written.
    async fn write(&self, kind: Kind, row: Row, expect: Expect) -> Result<bool>;
    /// Writes rows whose keys are all new.
    async fn write_many(&self, kind: Kind, rows: Vec<Row>) -> Result<()>;
    async fn delete(&self, kind: Kind, key: String) -> Result<()>;
    /// Keys with their bodies.
    async fn scan(&self, kind: Kind, scan: Scan, limit: usize) -> Result<Vec<(String, Value)>>;
    async fn purge(&self, kind: Kind, now: Time) -> Result<()>;

    async fn put_blob(&self, key: String, bytes: Vec<u8>) -> Result<()>;
    async fn blob(&self, key: String) -> Result<Option<Vec<u8>>>;
    /// Deletes those from the first key to the second.
    async fn delete_blobs(&self, keys: (String, String)) -> Result<()>;

    async fn append_fixes(&self, fixes: Vec<(BoatId, PackedFix)>) -> Result<()>;
    async fn track(
        &self,
        boat: BoatId,
        from: Time,
        to: Time,
        limit: usize,
    ) -> Result<Vec<PackedFix>>;
    /// Newest first.
    async fn last_fixes(&self, boat: BoatId, before: Time, limit: usize) -> Result<Vec<PackedFix>>;
    async fn delete_fixes(&self, boat: BoatId, span: RangeInclusive<Time>) -> Result<()>;
    async fn bytes_of_fixes(&self) -> Result<u64>;

    /// Whole, for a copy. These two are in the order of keys.
    async fn rows(&self, kind: Kind, after: String, limit: usize) -> Result<Vec<Row>>;
    async fn blob_keys(&self, after: String, limit: usize) -> Result<Vec<String>>;

    /// Puts the fixes that were stored before a time where they take least room.
    async fn fold_fixes(&self, _before: Time) -> Result<()> {
        Ok(())
    }

    /// These two are for an engine that several relays can share.
    async fn fixes_stored_since(&self, _time: Time) -> Result<Vec<(BoatId, PackedFix)>> {
        Err(StoreError::NotShared)
    }

    async fn changes(&self, _kinds: &'static [Kind]) -> Result<mpsc::Receiver<Change>> {
        Err(StoreError::NotShared)
    }
}

/// A record that has been written, or with no body, deleted.
#[derive(Debug, Clone)]
pub struct Change {
    pub kind: Kind,
    pub key: String,
    pub body: Option<Value>,
}

macro_rules! kinds {
    ($($kind:ident = $name:literal,)*) => {
        /// A kind of record: a collection in MongoDB, a table in SQLite.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Kind {
            $($kind,)*
        }

        impl Kind {
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)*
                }
            }
        }
    };
}

kinds! {
    Alerts = "alerts",
    Amendments = "amendments",
    Announcements = "announcements",
    Audit = "audit",
    Blocks = "blocks",
    Boats = "boats",
    Bookmarks = "bookmarks",
    Buoys = "buoys",
    Confirmations = "confirmations",
    FriendAsks = "friend_asks",
    Invitations = "invitations",
    Links = "links",
    Notices = "notices",
    Races = "races",
    Receipts = "receipts",
    Regattas = "regattas",
    Relays = "relays",
    Reports = "reports",
    Routes = "routes",
    Sessions = "sessions",
    Settings = "settings",
    Trips = "trips",
    Turns = "turns",
    Users = "users",
}

impl Kind {
    /// The kinds whose records are deleted once they expire.
    pub const PASSING: &[Self] = &[
        Self::Invitations,
        Self::Links,
        Self::Notices,
        Self::Receipts,
        Self::Relays,
        Self::Sessions,
    ];
    /// The kinds with a spatial index.
    pub const PLACED: &[Self] = &[Self::Buoys, Self::Routes];
}

/// A record's body, and the parts of it that are indexed.
#[derive(Debug)]
pub struct Row {
    pub key: String,
    pub owner: Option<UserId>,
    pub expires: Option<Time>,
    pub tag: Option<String>,
    pub place: Option<LatLon>,
    pub body: Value,
}

#[derive(Debug, Clone, Copy)]
pub enum Expect {
    Anything,
    Absent,
    /// A record whose body has this `revision`.
    Revision(u64),
}

/// Which records to read. Each part that is given narrows it.
#[derive(Debug, Clone, Default)]
pub struct Scan {
    pub owners: Option<Vec<UserId>>,
    pub tags: Option<Vec<&'static str>>,
    /// The least and the greatest key.
    pub keys: Option<(String, String)>,
    /// An engine is never given one that crosses 180°.
    pub area: Option<Bounds>,
    pub expired_by: Option<Time>,
    pub order: Order,
    /// The key at which the previous page ended.
    pub after: Option<String>,
    /// Has the engine search its spatial index, and return what it finds in any order.
    pub(super) by_place: bool,
    /// Leaves each body null.
    pub(super) keys_only: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    Ascending,
    /// Ids rise with time, so this is the newest first.
    Descending,
}

impl Scan {
    pub fn everything() -> Self {
        Self::default()
    }

    pub fn owned_by(owner: UserId) -> Self {
        Self { owners: Some(vec![owner]), ..Self::default() }
    }

    pub fn within(area: Bounds) -> Self {
        Self { area: Some(area), ..Self::default() }
    }

    /// The records whose keys are `parent/…`.
    pub fn under(parent: impl std::fmt::Display) -> Self {
        Self { keys: Some((format!("{parent}/"), format!("{parent}/~"))), ..Self::default() }
    }

    pub fn tagged(self, tags: impl IntoIterator<Item = &'static str>) -> Self {
        Self { tags: Some(tags.into_iter().collect()), ..self }
    }

    pub fn newest_first(self) -> Self {
        Self { order: Order::Descending, ..self }
    }
}
