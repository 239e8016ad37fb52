//! What the relay keeps: records, blobs and fixes, behind one narrow interface with two engines.
//!
//! A record is a small document under a key. Each domain defines its own and knows nothing of the
//! engines, which in turn know nothing of the domains. Fixes are too many to be records, and have
//! their own few operations. `docs/developer/storage.md` describes both layouts.

mod copy;
mod engine;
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
pub use self::engine::{Change, Kind, Scan};
use self::engine::{Engine, Expect, Order, Row};
use self::packed::PackedFix;
use crate::StoreLocation;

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
pub trait Record: Serialize + DeserializeOwned {
    const KIND: Kind;

    /// Unique within the kind, and ASCII. Scans are in the order of keys.
    fn key(&self) -> String;

    fn owner(&self) -> Option<UserId>;

    fn expires(&self) -> Option<Time> {
        None
    }

    /// One word to find it by.
    fn tag(&self) -> Option<&'static str> {
        None
    }

    fn place(&self) -> Option<LatLon> {
        None
    }
}

/// When a write returns `Ok`, it will survive a crash or a power cut.
#[derive(Debug, Clone)]
pub struct Store(Arc<dyn Engine>);

impl Store {
    /// With a `scratch` name, it opens a database of that name beside the one at `location`.
    pub async fn open(location: &StoreLocation, scratch: Option<&str>) -> Result<Self> {
        Ok(Self(match location {
            StoreLocation::Memory => Arc::new(sqlite::Sqlite::in_memory()?),
            StoreLocation::Sqlite(path) => Arc::new(sqlite::Sqlite::open(
                &scratch.map_or(path.clone(), |name| path.with_file_name(name)),
            )?),
            StoreLocation::Mongo(url) => Arc::new(mongo::Mongo::open(url.expose(), scratch).await?),
        }))
    }

    /// Deletes the whole database.
    pub async fn destroy(self) -> Result<()> {
        self.0.destroy().await
    }

    pub async fn ping(&self) -> Result<()> {
        self.0.ping().await
    }

    /// Returns false, and writes nothing, if the key is taken.
    pub async fn insert<R: Record>(&self, record: &R) -> Result<bool> {
        self.0.write(R::KIND, row(record)?, Expect::Absent).await
    }

    pub async fn insert_new<R: Record>(&self, records: &[R]) -> Result<()> {
        self.0.write_many(R::KIND, records.iter().map(row).collect::<Result<_>>()?).await
    }

    pub async fn put<R: Record>(&self, record: &R) -> Result<()> {
        self.0.write(changeable::<R>(), row(record)?, Expect::Anything).await.map(drop)
    }

    /// Returns false, and writes nothing, unless the stored record's `revision` is this one.
    pub async fn replace<R: Record>(&self, record: &R, revision: u64) -> Result<bool> {
        self.0.write(changeable::<R>(), row(record)?, Expect::Revision(revision)).await
    }

    /// Deleting what is not there succeeds.
    pub async fn delete<R: Record>(&self, record: &R) -> Result<()> {
        self.0.delete(changeable::<R>(), record.key()).await
    }

    pub async fn delete_all<R: Record>(&self, scan: Scan) -> Result<()> {
        for record in self.all::<R>(scan).await? {
            self.delete(&record).await?;
        }
        Ok(())
    }

    pub async fn get<R: Record>(&self, key: impl ToString) -> Result<Option<R>> {
        let keys = Some((key.to_string(), key.to_string()));
        Ok(self.page(Scan { keys, ..Scan::everything() }, 1).await?.pop())
    }

    pub async fn keys<R: Record>(&self, scan: Scan, limit: usize) -> Result<Vec<String>> {
        let rows = self.0.scan(R::KIND, Scan { keys_only: true, ..scan }, limit).await?;
        Ok(rows.into_iter().map(|(key, _)| key).collect())
    }

    pub async fn page<R: Record>(&self, scan: Scan, limit: usize) -> Result<Vec<R>> {
        let mut rows = Vec::new();
        for area in
            scan.area.map_or(vec![None], |area| area.parts().into_iter().map(Some).collect())
        {
            let part = Scan { area, ..scan.clone() };
            if area.is_some() {
                let found = self
                    .0
                    .scan(R::KIND, Scan { by_place: true, ..part.clone() }, SPARSE + 1)
                    .await?;
                if found.len() <= SPARSE {
                    rows.extend(found);
                    continue;
                }
            }
            rows.extend(self.0.scan(R::KIND, part, limit).await?);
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

    pub async fn all<R: Record>(&self, mut scan: Scan) -> Result<Vec<R>> {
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

    /// Deletes the records, of every passing kind, that expired before `now`.
    pub async fn purge(&self, now: Time) -> Result<()> {
        for &kind in Kind::PASSING {
            self.0.purge(kind, now).await?;
        }
        Ok(())
    }

    pub async fn put_blob(&self, key: String, bytes: Vec<u8>) -> Result<()> {
        self.0.put_blob(key, bytes).await
    }

    pub async fn blob(&self, key: String) -> Result<Option<Vec<u8>>> {
        self.0.blob(key).await
    }

    /// Deletes the blobs whose keys are `parent/…`.
    pub async fn delete_blobs(&self, parent: impl std::fmt::Display) -> Result<()> {
        self.0.delete_blobs((format!("{parent}/"), format!("{parent}/~"))).await
    }

    /// A fix is identified by its boat and time. Of two that are the same in those, the first stays.
    pub async fn append_fixes(&self, fixes: Vec<(BoatId, Fix)>) -> Result<()> {
        if fixes.is_empty() {
            return Ok(());
        }
        self.0.append_fixes(fixes.iter().map(|(boat, fix)| (*boat, fix.into())).collect()).await
    }

    /// The first `limit` fixes from `from` to `to` inclusive, in time order.
    pub async fn track(
        &self,
        boat: BoatId,
        from: Time,
        to: Time,
        limit: usize,
    ) -> Result<Vec<Fix>> {
        self.0.track(boat, from, to, limit).await?.into_iter().map(PackedFix::unpack).collect()
    }

    /// The last `limit` fixes that are earlier than `before`, in time order.
    pub async fn last_fixes(&self, boat: BoatId, before: Time, limit: usize) -> Result<Vec<Fix>> {
        self.0
            .last_fixes(boat, before, limit)
            .await?
            .into_iter()
            .rev()
            .map(PackedFix::unpack)
            .collect()
    }

    /// This and a fold must not run at once, on any relay: the fold could bring back what is deleted.
    pub async fn delete_fixes(&self, boat: BoatId, span: RangeInclusive<Time>) -> Result<()> {
        self.0.delete_fixes(boat, span).await
    }

    /// Puts the fixes that were stored before a time where they take least room.
    pub async fn fold_fixes(&self, before: Time) -> Result<()> {
        self.0.fold_fixes(before).await
    }

    pub async fn bytes_of_fixes(&self) -> Result<u64> {
        self.0.bytes_of_fixes().await
    }

    /// By any relay, as far as they are not yet folded. Of a backlog, only the last is sure to be here.
    pub async fn fixes_stored_since(&self, time: Time) -> Result<Vec<(BoatId, Fix)>> {
        self.0
            .fixes_stored_since(time)
            .await?
            .into_iter()
            .map(|(boat, fix)| Ok((boat, fix.unpack()?)))
            .collect()
    }

    /// Every write to those kinds from now on, by any relay, once and in the order that they were made.
    /// It outlasts outages, and ends only if the store can no longer tell what was missed.
    pub async fn changes(
        &self,
        kinds: &'static [Kind],
    ) -> Result<tokio::sync::mpsc::Receiver<Change>> {
        self.0.changes(kinds).await
    }
}

fn row<R: Record>(record: &R) -> Result<Row> {
    let body = serde_json::to_value(record).map_err(StoreError::engine)?;
    let (owner, expires, tag, place) =
        (record.owner(), record.expires(), record.tag().map(Into::into), record.place());
    Ok(Row { key: record.key(), owner, expires, tag, place, body })
}

/// Code that would change or delete an entry of the audit log does not compile.
fn changeable<R: Record>() -> Kind {
    const { assert!(!matches!(R::KIND, Kind::Audit), "the audit log is append-only") };
    R::KIND
}

impl Change {
    pub fn record<R: Record>(&self) -> Result<Option<R>> {
        let record = self.body.as_ref().map(R::deserialize).transpose();
        record.map_err(|error| StoreError::Damaged(format!("in {}: {error}", R::KIND.name())))
    }

    /// Whether it says only what is already known.
    pub fn is(&self, known: &impl Record) -> bool {
        self.body == serde_json::to_value(known).ok()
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
