//! What a storage engine must do. The tests in `contract.rs` hold both engines to it.

use std::ops::RangeInclusive;

use abeam_nav::{Bounds, LatLon, Time};
use abeam_protocol::{BoatId, UserId};
use serde_json::Value;
use tokio::sync::mpsc;

use super::packed::PackedFix;
use super::{Result, StoreError, keys_under};

#[async_trait::async_trait]
pub(super) trait StoreEngine: Send + Sync + std::fmt::Debug {
    async fn ping(&self) -> Result<()>;
    async fn destroy(&self) -> Result<()>;

    /// Makes all of the writes or none. `id` is unique to this call. After an `Err`, none was made.
    async fn commit(&self, id: u64, writes: Vec<Write>) -> Result<Commit>;
    /// Writes rows whose keys are all new.
    async fn write_many(&self, kind: Kind, rows: Vec<StoredRow>) -> Result<()>;
    /// Returns the keys that match, each with its body.
    async fn scan(&self, kind: Kind, scan: Scan, limit: usize) -> Result<Vec<(String, Value)>>;
    async fn purge(&self, kind: Kind, now: Time) -> Result<()>;

    async fn blob(&self, key: String) -> Result<Option<Vec<u8>>>;

    async fn append_fixes(&self, fixes: Vec<(BoatId, PackedFix)>) -> Result<()>;
    async fn track(
        &self,
        boat: BoatId,
        from: Time,
        to: Time,
        limit: usize,
    ) -> Result<Vec<PackedFix>>;
    /// Returns the newest fix first.
    async fn last_fixes(&self, boat: BoatId, before: Time, limit: usize) -> Result<Vec<PackedFix>>;
    async fn delete_fixes(&self, boat: BoatId, span: RangeInclusive<Time>) -> Result<()>;
    async fn bytes_of_fixes(&self) -> Result<u64>;
    async fn boats_with_fixes(&self) -> Result<Vec<BoatId>>;

    /// Returns whole rows for a copy, in the order of their keys.
    async fn rows(&self, kind: Kind, after: String, limit: usize) -> Result<Vec<StoredRow>>;
    async fn blob_keys(&self, after: String, limit: usize) -> Result<Vec<String>>;

    /// Puts the fixes that were stored before a time where they take least room.
    async fn fold_fixes(&self, _before: Time) -> Result<()> {
        Ok(())
    }

    /// Completes a commit that was cut short, or every such commit if no `id` is given. Only an engine
    /// with no transactions can leave one half made.
    async fn finish_commits(&self, _id: Option<u64>) -> Result<()> {
        Ok(())
    }

    /// Reads a record's body as it will be after any failover.
    async fn read_durably(&self, kind: Kind, key: String) -> Result<Option<Value>> {
        let scan = Scan { keys: Some((key.clone(), key)), ..Scan::everything() };
        Ok(self.scan(kind, scan, 1).await?.pop().map(|(_, body)| body))
    }

    /// Only an engine that is a server has clients. A file is kept to one relay by its lock.
    fn clients(&self) -> Option<&dyn ConnectedRelays> {
        None
    }

    async fn fixes_stored_since(&self, _time: Time) -> Result<Vec<(BoatId, PackedFix)>> {
        Err(StoreError::NotShared)
    }

    async fn changes(&self, _kinds: Vec<Kind>) -> Result<mpsc::Receiver<Change>> {
        Err(StoreError::NotShared)
    }
}

/// What a database server knows of the relays that are connected to it.
#[async_trait::async_trait]
pub(crate) trait ConnectedRelays: Send + Sync {
    /// Names the server's process and our login to it. Two relays with the same scope can see each
    /// other's connections.
    async fn scope(&self) -> Result<String>;
    /// Returns `None` if the server does not tell.
    async fn is_connected(&self, relay: u64) -> Option<bool>;
    /// Rolls back what a relay left open, which would otherwise block its records for a minute.
    async fn abort_transactions_of(&self, relay: u64);
}

/// One step of a commit.
#[derive(Debug, Clone)]
pub(crate) enum Write {
    Put {
        kind: Kind,
        row: StoredRow,
        expect: Expect,
    },
    /// With no revision, deleting a record that is not there succeeds.
    Delete {
        kind: Kind,
        key: String,
        revision: Option<u64>,
    },
    /// Changes nothing, but fails the commit unless the record is at this revision.
    Check {
        kind: Kind,
        key: String,
        revision: u64,
    },
    PutBlob {
        key: String,
        bytes: Vec<u8>,
    },
    /// Deletes the blobs whose keys are `parent/…`.
    DeleteBlobs {
        parent: String,
    },
}

/// How a commit ended.
#[derive(Debug)]
pub(crate) enum Commit {
    Written,
    /// A record was not as a write expected it, so nothing was written.
    Conflict,
    /// The store failed after it had been asked, so the commit may have been made.
    Unknown(StoreError),
}

/// A record that has been written or deleted. A deleted record has no body.
#[derive(Debug, Clone)]
pub(crate) struct Change {
    pub kind: Kind,
    pub key: String,
    pub body: Option<Value>,
}

/// A kind of record: a collection in MongoDB, a table in SQLite. Both are named in snake case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Kind {
    Alerts,
    Amendments,
    Announcements,
    Audit,
    Blocks,
    Boats,
    Bookmarks,
    Buoys,
    Confirmations,
    FriendAsks,
    Invitations,
    Jobs,
    Links,
    Notices,
    Races,
    Receipts,
    Regattas,
    Relays,
    Reports,
    Routes,
    Sessions,
    Settings,
    Trips,
    /// The locks of a cluster, and the store's lease.
    #[strum(serialize = "turns")]
    Claims,
    Users,
}

impl Kind {
    /// The kinds whose records are deleted once they expire.
    pub const EXPIRING: &[Self] = &[
        Self::Invitations,
        Self::Links,
        Self::Notices,
        Self::Receipts,
        Self::Relays,
        Self::Sessions,
    ];
    /// The kinds with a spatial index.
    pub const SPATIAL: &[Self] = &[Self::Buoys, Self::Routes];
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether its records describe the relays that are running, and so are no part of a backup.
    pub fn is_transient(self) -> bool {
        matches!(self, Self::Relays | Self::Claims)
    }
}

/// A record's body, and the parts of it that are indexed.
#[derive(Debug, Clone)]
pub(crate) struct StoredRow {
    pub key: String,
    pub owner: Option<UserId>,
    pub expires: Option<Time>,
    pub tag: Option<String>,
    pub place: Option<LatLon>,
    pub body: Value,
}

/// What a write must find under its key.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Expect {
    Anything,
    Absent,
    /// A record whose body has this `revision`. Revision 0 is no record, or one with no such field.
    Revision(u64),
}

/// Which records to read. Each part that is given narrows it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Scan {
    pub owners: Option<Vec<UserId>>,
    pub tags: Option<Vec<&'static str>>,
    /// The least and the greatest key.
    pub keys: Option<(String, String)>,
    /// An engine is never given an area that crosses 180°.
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
pub(crate) enum Order {
    #[default]
    Ascending,
    /// Ids rise with time, so this is the newest first.
    Descending,
}

impl Scan {
    pub(crate) fn everything() -> Self {
        Self::default()
    }

    pub(crate) fn owned_by(owner: UserId) -> Self {
        Self { owners: Some(vec![owner]), ..Self::default() }
    }

    pub(crate) fn within(area: Bounds) -> Self {
        Self { area: Some(area), ..Self::default() }
    }

    /// The records whose keys are `parent/…`.
    pub(crate) fn under(parent: impl std::fmt::Display) -> Self {
        Self { keys: Some(keys_under(parent)), ..Self::default() }
    }

    pub(crate) fn tagged(self, tags: impl IntoIterator<Item = &'static str>) -> Self {
        Self { tags: Some(tags.into_iter().collect()), ..self }
    }

    pub(crate) fn newest_first(self) -> Self {
        Self { order: Order::Descending, ..self }
    }
}
