//! Backups. A backup is an SQLite store, so restoring it is the same copy the other way.

use std::path::Path;
use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::{BoatId, UserId};
use serde::{Deserialize, Serialize};

use super::engine::{Commit, Expect, StoreEngine, Write};
use super::sqlite::Sqlite;
use super::{Kind, PAGE, Record, Result, Store, StoreError, StoreLocation};

const FIXES_AT_ONCE: usize = 10_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Copied {
    pub records: usize,
    /// Each photo counts twice, because it has a thumbnail.
    pub pictures: usize,
    pub fixes: usize,
}

/// This record is in a store from before a restore writes anything until it has written all.
#[derive(Serialize, Deserialize)]
struct UnfinishedRestore {}

impl Record for UnfinishedRestore {
    const KIND: Kind = Kind::Settings;

    fn key(&self) -> String {
        "restoring".into()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

impl Store {
    pub(crate) async fn check_whole(&self) -> Result<()> {
        self.get::<UnfinishedRestore>(UnfinishedRestore {}.key())
            .await?
            .map_or(Ok(()), |_| Err(StoreError::HalfRestored))
    }

    /// Opens a store to copy from. A relay may be using it.
    async fn to_copy(location: &StoreLocation) -> Result<Self> {
        let store = match location {
            StoreLocation::Sqlite(path) => {
                Self { engine: Arc::new(Sqlite::snapshot(path)?), relay: 0 }
            }
            _ => Self::open(location, None).await?,
        };
        if !store.has_any(Kind::Users).await? {
            return Err(StoreError::Empty);
        }
        store.check_whole().await.map(|()| store)
    }

    async fn has_any(&self, kind: Kind) -> Result<bool> {
        Ok(!self.engine.rows(kind, String::new(), 1).await?.is_empty())
    }
}

/// Copies a store, which a relay may be using, to a new file. The file appears only once it is whole.
pub async fn back_up(store: &StoreLocation, file: &Path) -> Result<Copied> {
    let exists = || StoreError::engine(format!("{} is there already", file.display()));
    if file.exists() {
        return Err(exists());
    }
    let from = Store::to_copy(store).await?;
    let beside =
        file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folder = tempfile::tempdir_in(beside).map_err(StoreError::engine)?;
    let draft = folder.path().join("backup");
    // Closing the draft writes its log into the file.
    let copied = copy(&*from.engine, &Sqlite::open(&draft)?).await?;
    let draft = tempfile::TempPath::try_from_path(draft).map_err(StoreError::engine)?;
    draft.persist_noclobber(file).map_err(StoreError::engine)?;
    Ok(copied)
}

/// Copies a backup into a store that is empty, or that an earlier restore did not finish.
pub async fn restore(file: &Path, store: &StoreLocation) -> Result<Copied> {
    let from = Store::to_copy(&StoreLocation::Sqlite(file.into())).await?;
    let mut to = Store::open(store, None).await?;
    match to.check_whole().await {
        Err(StoreError::HalfRestored) => {
            to.destroy().await?;
            to = Store::open(store, None).await?;
        }
        whole => whole?,
    }
    for &kind in Kind::ALL.iter().filter(|kind| !kind.is_transient()) {
        if to.has_any(kind).await? {
            return Err(StoreError::NotEmpty);
        }
    }
    to.write(Write::put(&UnfinishedRestore {}, Expect::Anything)?).await?;
    let copied = copy(&*from.engine, &*to.engine).await?;
    to.write(Write::delete(&UnfinishedRestore {}, None)).await.map(|_| copied)
}

/// Users come last, so that nothing that is made meanwhile is copied without its owner.
async fn copy(from: &dyn StoreEngine, to: &dyn StoreEngine) -> Result<Copied> {
    let mut copied = Copied::default();
    for &kind in Kind::ALL.iter().filter(|kind| !kind.is_transient()) {
        let mut after = String::new();
        while let rows = from.rows(kind, after, PAGE).await?
            && let Some(last) = rows.last()
        {
            after = last.key.clone();
            copied.records += rows.len();
            for row in rows.iter().filter(|_| kind == Kind::Boats) {
                let boat =
                    row.key.parse().map_err(|_| StoreError::Damaged("a boat's id".into()))?;
                copied.fixes += copy_track(from, to, boat).await?;
            }
            to.write_many(kind, rows).await?;
        }
    }
    let mut keys = from.blob_keys(String::new(), PAGE).await?;
    while let Some(last) = keys.last().cloned() {
        for key in keys {
            if let Some(bytes) = from.blob(key.clone()).await? {
                if let Commit::Unknown(cause) =
                    to.commit(0, vec![Write::PutBlob { key, bytes }]).await?
                {
                    return Err(cause);
                }
                copied.pictures += 1;
            }
        }
        keys = from.blob_keys(last, PAGE).await?;
    }
    Ok(copied)
}

async fn copy_track(from: &dyn StoreEngine, to: &dyn StoreEngine, boat: BoatId) -> Result<usize> {
    let mut next = Time::MIN;
    let mut count = 0;
    while let fixes = from.track(boat, next, Time::MAX, FIXES_AT_ONCE).await?
        && let Some(last) = fixes.last()
    {
        next = last.time.plus_ms(1);
        count += fixes.len();
        to.append_fixes(fixes.into_iter().map(|fix| (boat, fix)).collect()).await?;
    }
    Ok(count)
}
