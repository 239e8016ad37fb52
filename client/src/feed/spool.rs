//! A boat's unanswered fixes in an SQLite file.

use std::path::Path;

use abeam_nav::Fix;
use abeam_protocol::stream::{Batch, Uplink};
use rusqlite::Connection;

use super::FixStore;

/// Why a [`Spool`] could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SpoolError(String);

impl From<rusqlite::Error> for SpoolError {
    fn from(error: rusqlite::Error) -> Self {
        Self(error.to_string())
    }
}

/// Keeps fixes in an SQLite file until the relay has answered for them. They outlive `kill -9` and a
/// power cut. Two feeds of one boat can share a file, because a fix that is sent twice is harmless.
#[derive(Debug)]
pub struct Spool(Connection);

impl Spool {
    /// Opens the file, or makes it and its folder. A new file can be read only by its owner.
    pub fn open(path: &Path) -> Result<Self, SpoolError> {
        let mut options = std::fs::OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let made = path
            .parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| options.create(true).append(true).open(path));
        made.map_err(|error| SpoolError(error.to_string()))?;
        let db = Connection::open(path)?;
        // Each row is a message of the stream protocol, so it stays readable for as long as that does.
        db.execute_batch(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
             CREATE TABLE IF NOT EXISTS outbox (time INTEGER PRIMARY KEY, message BLOB NOT NULL) STRICT",
        )?;
        Ok(Self(db))
    }

    /// Returns every saved fix, oldest first.
    pub fn fixes(&self) -> Result<Vec<Fix>, SpoolError> {
        let fix = |message: rusqlite::Result<Vec<u8>>| match Uplink::decode(&message?) {
            Ok(Uplink::Fixes(Batch { reports, .. })) => {
                Ok(reports.first().and_then(|report| report.fix().ok()))
            }
            _ => Err(SpoolError("it holds something that is not a fix".into())),
        };
        let mut all = self.0.prepare("SELECT message FROM outbox ORDER BY time")?;
        all.query_map([], |row| row.get(0))?.map(fix).filter_map(Result::transpose).collect()
    }

    /// Saves fixes in one transaction. A fix whose time is already saved is ignored.
    pub fn add(&mut self, fixes: &[Fix]) -> Result<(), SpoolError> {
        let message = |fix: &Fix| Uplink::Fixes(Batch::new(0, vec![fix.into()])).encode();
        self.for_each(
            "INSERT OR IGNORE INTO outbox VALUES (?, ?)",
            fixes.iter().map(|fix| (fix.time.unix_ms(), message(fix))),
        )
    }

    /// Removes the fixes that have these fixes' times.
    pub fn remove<'a>(&mut self, fixes: impl Iterator<Item = &'a Fix>) -> Result<(), SpoolError> {
        self.for_each("DELETE FROM outbox WHERE time = ?", fixes.map(|fix| [fix.time.unix_ms()]))
    }

    fn for_each(
        &mut self,
        sql: &str,
        rows: impl Iterator<Item = impl rusqlite::Params>,
    ) -> Result<(), SpoolError> {
        let commit = self.0.transaction()?;
        for row in rows {
            commit.prepare_cached(sql)?.execute(row)?;
        }
        Ok(commit.commit()?)
    }
}

impl FixStore for Spool {
    type Error = SpoolError;

    fn load(&self) -> Result<Vec<Fix>, SpoolError> {
        self.fixes()
    }

    fn save(&mut self, fixes: &[Fix]) -> Result<(), SpoolError> {
        self.add(fixes)
    }

    fn discard(&mut self, fixes: &[Fix]) -> Result<(), SpoolError> {
        self.remove(fixes.iter())
    }
}
