//! What the relay keeps: records and fixes, behind one narrow interface with two engines.
//!
//! A record is a small document under a key. Each domain defines its own and knows nothing of the
//! engines, which in turn know nothing of the domains. Fixes are too many to be records, and have
//! their own few operations. `docs/storage.md` describes both layouts.

mod engine;
mod mongo;
mod sqlite;

use std::sync::Arc;

use abeam_nav::{Fix, Time};
use abeam_protocol::{BoatId, UserId};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::engine::{Engine, Expect, PackedFix, Row};
pub use self::engine::{Kind, Scan};
use crate::StoreLocation;

/// Raise this, and add a migration, whenever an older relay would misread what is stored.
const FORMAT_VERSION: i32 = 1;

/// How many records one round trip fetches when all are wanted.
const PAGE: usize = 2000;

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

    /// When the record may be purged.
    fn expires(&self) -> Option<Time> {
        None
    }
}

/// When a write returns `Ok`, it will survive a crash or a power cut.
#[derive(Debug, Clone)]
pub struct Store(Arc<dyn Engine>);

impl Store {
    pub async fn open(location: &StoreLocation) -> Result<Self> {
        Ok(Self(match location {
            StoreLocation::Memory => Arc::new(sqlite::Sqlite::in_memory()?),
            StoreLocation::Sqlite(path) => Arc::new(sqlite::Sqlite::open(path)?),
            StoreLocation::Mongo(url) => Arc::new(mongo::Mongo::open(url.expose()).await?),
        }))
    }

    pub async fn ping(&self) -> Result<()> {
        self.0.ping().await
    }

    /// Returns false, and writes nothing, if the key is taken.
    pub async fn insert<R: Record>(&self, record: &R) -> Result<bool> {
        self.0.write(R::KIND, row(record)?, Expect::Absent).await
    }

    pub async fn put<R: Record>(&self, record: &R) -> Result<()> {
        self.0.write(R::KIND, row(record)?, Expect::Anything).await.map(drop)
    }

    /// Deleting what is not there succeeds.
    pub async fn delete<R: Record>(&self, record: &R) -> Result<()> {
        self.0.delete(R::KIND, record.key()).await
    }

    pub async fn page<R: Record>(&self, scan: Scan, limit: usize) -> Result<Vec<R>> {
        let damaged = |error| StoreError::Damaged(format!("in {}: {error}", R::KIND.name()));
        let bodies = self.0.scan(R::KIND, scan, limit).await?;
        bodies.into_iter().map(|body| serde_json::from_value(body).map_err(damaged)).collect()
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

    /// Deletes the records, of every kind, that expired before `now`.
    pub async fn purge(&self, now: Time) -> Result<()> {
        for &kind in Kind::ALL {
            self.0.purge(kind, now).await?;
        }
        Ok(())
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

    pub async fn newest_fix(&self, boat: BoatId) -> Result<Option<Fix>> {
        self.0.newest_fix(boat).await?.map(PackedFix::unpack).transpose()
    }

    pub async fn delete_fixes(&self, boat: BoatId) -> Result<()> {
        self.0.delete_fixes(boat).await
    }
}

fn row<R: Record>(record: &R) -> Result<Row> {
    let body = serde_json::to_value(record).map_err(StoreError::engine)?;
    Ok(Row { key: record.key(), owner: record.owner(), expires: record.expires(), body })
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
