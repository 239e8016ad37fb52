//! What the relay keeps: records, blobs and fixes, behind one narrow interface with two engines.
//!
//! A record is a small document under a key. Each domain defines its own and knows nothing of the
//! engines, which in turn know nothing of what a record's body means. Fixes are too many to be records, and have
//! their own few operations. `docs/developer/storage.md` describes both layouts.

mod copy;
mod engine;
mod location;
mod mongo;
mod packed;
mod sqlite;

use std::ops::RangeInclusive;
use std::sync::Arc;

use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::{BoatId, UserId};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::copy::{Copied, back_up, restore};
pub(crate) use self::engine::{Change, Kind, Scan};
pub(super) use self::engine::{Commit, ConnectedRelays, Expect, Write};
use self::engine::{Order, StoreEngine, StoredRow};
pub use self::location::{StoreLocation, StoreLocationError};
use self::packed::PackedFix;
use crate::foundations::ids::new_id;

/// Raise this, and add a migration, whenever an older relay would misread what is stored.
const FORMAT_VERSION: i32 = 1;

/// How many records one round trip fetches when all are wanted.
const PAGE: usize = 2000;
/// An area with no more records than this is read from the spatial index and sorted. In one with
/// more, a walk in the order of keys soon fills a page, however many there are.
const SPARSE: usize = if cfg!(test) { 3 } else { 2000 };

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    #[error(
        "it has format version {0}, written by a newer Abeam; this one reads up to version \
         {FORMAT_VERSION}. Nothing was changed: upgrade Abeam"
    )]
    NewerFormat(i32),
    #[error("it is another program's database")]
    Foreign,
    #[error("another relay is using it")]
    InUse,
    #[error("another relay is using it; relays share a store only when each is given --nats")]
    InUseWithoutCluster,
    #[error("only a MongoDB replica set can be shared by relays")]
    NotShared,
    #[error("a restore into it did not finish; run that again")]
    HalfRestored,
    #[error("the store is not empty")]
    NotEmpty,
    #[error("what is to be copied has no users, so it is not a relay's store")]
    Empty,
    #[error("stored data is damaged: {0}")]
    Damaged(String),
    #[error("{0}")]
    Engine(String),
}

type Result<T> = std::result::Result<T, StoreError>;

/// Something that is stored. Its serde form is part of the store's format.
pub(crate) trait Record: Serialize + DeserializeOwned {
    const KIND: Kind;

    /// A key is ASCII, and unique within its kind. Scans are in the order of keys.
    fn key(&self) -> String;

    fn owner(&self) -> Option<UserId>;

    fn expires(&self) -> Option<Time> {
        None
    }

    /// One word that a scan can find the record by.
    fn tag(&self) -> Option<&'static str> {
        None
    }

    fn place(&self) -> Option<LatLon> {
        None
    }
}

/// When a write returns `Ok`, it will survive a crash or a power cut.
///
/// Only the foundations can write records here. A domain changes them through `Records`.
#[derive(Debug, Clone)]
pub(crate) struct Store {
    engine: Arc<dyn StoreEngine>,
    relay: u64,
}

impl Store {
    /// With a `scratch` name, it opens a database of that name beside the one at `location`.
    pub(crate) async fn open(location: &StoreLocation, scratch: Option<&str>) -> Result<Self> {
        let relay = new_id();
        let engine: Arc<dyn StoreEngine> = match location {
            StoreLocation::Memory => Arc::new(sqlite::Sqlite::in_memory()?),
            StoreLocation::Sqlite(path) => Arc::new(sqlite::Sqlite::open(
                &scratch.map_or(path.clone(), |name| path.with_file_name(name)),
            )?),
            StoreLocation::Mongo(url) => {
                Arc::new(mongo::Mongo::open(url.expose(), scratch, relay).await?)
            }
        };
        Ok(Self { engine, relay })
    }

    /// Names this relay to the others, and to the database server. It is new at each start.
    pub(crate) fn relay_id(&self) -> u64 {
        self.relay
    }

    /// The same store, as another relay would have it.
    #[cfg(test)]
    pub(crate) fn as_relay(&self, relay: u64) -> Self {
        Self { engine: Arc::clone(&self.engine), relay }
    }

    /// Deletes the whole database.
    pub(crate) async fn destroy(self) -> Result<()> {
        self.engine.destroy().await
    }

    pub(crate) async fn ping(&self) -> Result<()> {
        self.engine.ping().await
    }

    /// Makes all of the writes or none. After an `Err`, none was made.
    pub(super) async fn commit(&self, id: u64, writes: Vec<Write>) -> Result<Commit> {
        self.engine.commit(id, writes).await
    }

    /// Makes one write, and returns whether its expectation was met. After an `Err` it may have been made.
    pub(super) async fn write(&self, write: Write) -> Result<bool> {
        match self.commit(0, vec![write]).await? {
            Commit::Written => Ok(true),
            Commit::Conflict => Ok(false),
            Commit::Unknown(cause) => Err(cause),
        }
    }

    /// Completes a commit that was cut short, or every such commit if no `id` is given.
    pub(super) async fn finish_commits(&self, id: Option<u64>) -> Result<()> {
        self.engine.finish_commits(id).await
    }

    /// Reads what has become of a record, leaving out any write that a failover could still undo.
    pub(super) async fn read_back(&self, kind: Kind, key: &str) -> Result<Change> {
        let body = self.engine.read_durably(kind, key.into()).await?;
        Ok(Change { kind, key: key.into(), body })
    }

    pub(super) fn clients(&self) -> Option<&dyn ConnectedRelays> {
        self.engine.clients()
    }

    /// Fills a benchmark's store with new records, in bulk and behind the back of memory.
    pub(crate) async fn seed<R: Record>(&self, records: &[R]) -> Result<()> {
        self.engine.write_many(R::KIND, records.iter().map(row).collect::<Result<_>>()?).await
    }

    /// Fills a benchmark's store with fixes, without waiting for the journal's pace.
    pub(crate) async fn seed_fixes(&self, fixes: Vec<(BoatId, Fix)>) -> Result<()> {
        self.append_fixes(fixes).await
    }

    /// Reads one page of a kind's records, each as the change that would have written it.
    pub(crate) async fn page_as_changes(
        &self,
        kind: Kind,
        after: Option<String>,
    ) -> Result<Vec<Change>> {
        let rows = self.engine.scan(kind, Scan { after, ..Scan::everything() }, PAGE).await?;
        Ok(rows.into_iter().map(|(key, body)| Change { kind, key, body: Some(body) }).collect())
    }

    pub(crate) async fn get<R: Record>(&self, key: impl ToString) -> Result<Option<R>> {
        let keys = Some((key.to_string(), key.to_string()));
        Ok(self.page(Scan { keys, ..Scan::everything() }, 1).await?.pop())
    }

    pub(crate) async fn keys<R: Record>(&self, scan: Scan, limit: usize) -> Result<Vec<String>> {
        let rows = self.engine.scan(R::KIND, Scan { keys_only: true, ..scan }, limit).await?;
        Ok(rows.into_iter().map(|(key, _)| key).collect())
    }

    pub(crate) async fn page<R: Record>(&self, scan: Scan, limit: usize) -> Result<Vec<R>> {
        let mut rows = Vec::new();
        for area in
            scan.area.map_or(vec![None], |area| area.parts().into_iter().map(Some).collect())
        {
            let part = Scan { area, ..scan.clone() };
            if area.is_some() {
                let found = self
                    .engine
                    .scan(R::KIND, Scan { by_place: true, ..part.clone() }, SPARSE + 1)
                    .await?;
                if found.len() <= SPARSE {
                    rows.extend(found);
                    continue;
                }
            }
            rows.extend(self.engine.scan(R::KIND, part, limit).await?);
        }
        rows.sort_by(
            |a, b| if scan.order == Order::Ascending { a.0.cmp(&b.0) } else { b.0.cmp(&a.0) },
        );
        let damaged = |error| StoreError::Damaged(format!("in {}: {error}", R::KIND.name()));
        rows.into_iter()
            .take(limit)
            .map(|(_, body)| serde_json::from_value(body).map_err(damaged))
            .collect()
    }

    pub(crate) async fn all<R: Record>(&self, mut scan: Scan) -> Result<Vec<R>> {
        let mut records = Vec::new();
        loop {
            let page: Vec<R> = self.page(scan.clone(), PAGE).await?;
            let is_last = page.len() < PAGE;
            scan.after = page.last().map(Record::key);
            records.extend(page);
            if is_last {
                return Ok(records);
            }
        }
    }

    /// Deletes the records, of every expiring kind, that expired before `now`.
    pub(crate) async fn purge(&self, now: Time) -> Result<()> {
        for &kind in Kind::EXPIRING {
            self.engine.purge(kind, now).await?;
        }
        Ok(())
    }

    pub(crate) async fn blob(&self, key: String) -> Result<Option<Vec<u8>>> {
        self.engine.blob(key).await
    }

    /// A fix is identified by its boat and time. Of two that are the same in those, the first stays.
    pub(super) async fn append_fixes(&self, fixes: Vec<(BoatId, Fix)>) -> Result<()> {
        if fixes.is_empty() {
            return Ok(());
        }
        self.engine
            .append_fixes(fixes.iter().map(|(boat, fix)| (*boat, fix.into())).collect())
            .await
    }

    /// The first `limit` fixes from `from` to `to` inclusive, in time order.
    pub(crate) async fn track(
        &self,
        boat: BoatId,
        from: Time,
        to: Time,
        limit: usize,
    ) -> Result<Vec<Fix>> {
        self.engine.track(boat, from, to, limit).await?.into_iter().map(PackedFix::unpack).collect()
    }

    /// The last `limit` fixes that are earlier than `before`, in time order.
    pub(crate) async fn last_fixes(
        &self,
        boat: BoatId,
        before: Time,
        limit: usize,
    ) -> Result<Vec<Fix>> {
        self.engine
            .last_fixes(boat, before, limit)
            .await?
            .into_iter()
            .rev()
            .map(PackedFix::unpack)
            .collect()
    }

    pub(super) async fn delete_fixes(
        &self,
        boat: BoatId,
        span: RangeInclusive<Time>,
    ) -> Result<()> {
        self.engine.delete_fixes(boat, span).await
    }

    /// Puts the fixes that were stored before a time where they take least room.
    pub(super) async fn fold_fixes(&self, before: Time) -> Result<()> {
        self.engine.fold_fixes(before).await
    }

    pub(crate) async fn boats_with_fixes(&self) -> Result<Vec<BoatId>> {
        self.engine.boats_with_fixes().await
    }

    pub(crate) async fn bytes_of_fixes(&self) -> Result<u64> {
        self.engine.bytes_of_fixes().await
    }

    /// The fixes that any relay has stored since a time, as far as they are not yet folded. Of a
    /// backlog, only the last fix is sure to be among them.
    pub(crate) async fn fixes_stored_since(&self, time: Time) -> Result<Vec<(BoatId, Fix)>> {
        self.engine
            .fixes_stored_since(time)
            .await?
            .into_iter()
            .map(|(boat, fix)| Ok((boat, fix.unpack()?)))
            .collect()
    }

    /// Every write to those kinds from now on, by any relay, once and in the order that they were made.
    /// It outlasts outages, and ends only if the store can no longer tell what was missed.
    pub(crate) async fn changes(
        &self,
        kinds: Vec<Kind>,
    ) -> Result<tokio::sync::mpsc::Receiver<Change>> {
        self.engine.changes(kinds).await
    }
}

fn row<R: Record>(record: &R) -> Result<StoredRow> {
    let body = serde_json::to_value(record).map_err(StoreError::engine)?;
    let owner = record.owner();
    let expires = record.expires();
    let tag = record.tag().map(Into::into);
    let place = record.place();
    Ok(StoredRow { key: record.key(), owner, expires, tag, place, body })
}

impl Write {
    pub(super) fn put<R: Record>(record: &R, expect: Expect) -> Result<Self> {
        Ok(Self::Put { kind: R::KIND, row: row(record)?, expect })
    }

    pub(super) fn delete<R: Record>(record: &R, revision: Option<u64>) -> Self {
        Self::Delete { kind: R::KIND, key: record.key(), revision }
    }

    /// What the write does to a record, if it changes one.
    pub(super) fn change(&self) -> Option<Change> {
        match self {
            Self::Put { kind, row, .. } => {
                Some(Change { kind: *kind, key: row.key.clone(), body: Some(row.body.clone()) })
            }
            Self::Delete { kind, key, .. } => {
                Some(Change { kind: *kind, key: key.clone(), body: None })
            }
            Self::Check { .. } | Self::PutBlob { .. } | Self::DeleteBlobs { .. } => None,
        }
    }
}

/// The least and the greatest key of the form `parent/…`.
fn keys_under(parent: impl std::fmt::Display) -> (String, String) {
    (format!("{parent}/"), format!("{parent}/~"))
}

impl Change {
    /// The record as it is now, or `None` if it was deleted.
    pub(crate) fn record<R: Record>(&self) -> Result<Option<R>> {
        let record = self.body.as_ref().map(R::deserialize).transpose();
        record.map_err(|error| StoreError::Damaged(format!("in {}: {error}", R::KIND.name())))
    }

    /// The record's id, for a kind whose key is its id.
    pub(crate) fn id<Id: std::str::FromStr>(&self) -> Result<Id> {
        let damaged =
            |_| StoreError::Damaged(format!("the key {} in {}", self.key, self.kind.name()));
        self.key.parse().map_err(damaged)
    }
}

impl StoreError {
    fn engine(cause: impl std::fmt::Display) -> Self {
        Self::Engine(cause.to_string())
    }
}

fn check_format(version: i32) -> Result<()> {
    if version > FORMAT_VERSION { Err(StoreError::NewerFormat(version)) } else { Ok(()) }
}

#[cfg(test)]
mod contract;
