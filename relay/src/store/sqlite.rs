//! The embedded engine: one file, and no server to run.

use std::fs::{File, OpenOptions, TryLockError};
use std::path::Path;
use std::sync::Arc;

use abeam_nav::Time;
use abeam_protocol::BoatId;
use parking_lot::Mutex;
use rusqlite::types::Value as Sql;
use rusqlite::{Connection, OptionalExtension, params, params_from_iter};
use serde_json::Value;

use super::engine::{Engine, Expect, Kind, PackedFix, Row, Scan};
use super::{FORMAT_VERSION, Result, StoreError, check_format};

/// "ABEM" in the file's header tells an Abeam store from any other SQLite file.
const APPLICATION_ID: i32 = 0x4142_454d;

type Shared = Arc<Mutex<Connection>>;

#[derive(Debug)]
pub struct Sqlite {
    writer: Shared,
    /// A second connection, so that reading a long track holds up no commit.
    reader: Shared,
    /// Two relays on one file would each miss the other's changes.
    _lock: Option<File>,
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        Self::engine(error)
    }
}

impl Sqlite {
    pub fn in_memory() -> Result<Self> {
        let writer = Arc::new(Mutex::new(prepare(Connection::open_in_memory()?)?));
        Ok(Self { reader: Arc::clone(&writer), writer, _lock: None })
    }

    pub fn open(path: &Path) -> Result<Self> {
        create_private(path)?;
        let mut lock_path = path.as_os_str().to_owned();
        lock_path.push("-lock");
        let lock = create_private(lock_path.as_ref())?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => StoreError::InUse,
            TryLockError::Error(error) => StoreError::engine(error),
        })?;
        let writer = Arc::new(Mutex::new(prepare(Connection::open(path)?)?));
        let reader = Arc::new(Mutex::new(Connection::open(path)?));
        Ok(Self { writer, reader, _lock: Some(lock) })
    }
}

/// The store holds where people have been, so only the relay's own user may read it.
fn create_private(path: &Path) -> Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.create(true).append(true).open(path).map_err(StoreError::engine)
}

fn prepare(mut db: Connection) -> Result<Connection> {
    let number = |sql| db.query_row(sql, [], |row| row.get::<_, i32>(0));
    let is_empty = number("SELECT count(*) FROM sqlite_schema")? == 0;
    if !is_empty && number("PRAGMA application_id")? != APPLICATION_ID {
        return Err(StoreError::Foreign);
    }
    check_format(number("PRAGMA user_version")?)?;

    db.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")?;
    let schema = db.transaction()?;
    schema.execute_batch(&format!(
        "PRAGMA application_id = {APPLICATION_ID};
         PRAGMA user_version = {FORMAT_VERSION};
         CREATE TABLE IF NOT EXISTS fixes (
             boat INTEGER, time INTEGER, packed BLOB NOT NULL, PRIMARY KEY (boat, time)
         ) STRICT, WITHOUT ROWID;"
    ))?;
    for table in Kind::ALL.iter().map(|kind| kind.name()) {
        schema.execute_batch(&format!(
            "CREATE TABLE IF NOT EXISTS {table} (
                 id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE,
                 owner TEXT, expires INTEGER, body TEXT NOT NULL
             ) STRICT;
             CREATE INDEX IF NOT EXISTS {table}_by_owner ON {table} (owner, key);
             CREATE INDEX IF NOT EXISTS {table}_by_expiry ON {table} (expires)
                 WHERE expires IS NOT NULL;"
        ))?;
    }
    schema.commit()?;
    Ok(db)
}

async fn run<T: Send + 'static>(
    connection: &Shared,
    work: impl FnOnce(&mut Connection) -> rusqlite::Result<T> + Send + 'static,
) -> Result<T> {
    let connection = Arc::clone(connection);
    let task = tokio::task::spawn_blocking(move || work(&mut connection.lock()));
    Ok(task.await.map_err(StoreError::engine)??)
}

fn packed_fix(row: &rusqlite::Row<'_>) -> rusqlite::Result<PackedFix> {
    Ok(PackedFix { time: Time::from_unix_ms(row.get(0)?), values: row.get(1)? })
}

#[async_trait::async_trait]
impl Engine for Sqlite {
    async fn ping(&self) -> Result<()> {
        run(&self.writer, |db| db.query_row("PRAGMA user_version", [], |_| Ok(()))).await
    }

    async fn write(&self, kind: Kind, row: Row, expect: Expect) -> Result<bool> {
        let on_conflict = match expect {
            Expect::Anything => "UPDATE SET owner = ?2, expires = ?3, body = ?4",
            Expect::Absent => "NOTHING",
        };
        let sql = format!(
            "INSERT INTO {} (key, owner, expires, body) VALUES (?1, ?2, ?3, ?4)
             ON CONFLICT (key) DO {on_conflict}",
            kind.name()
        );
        let (owner, expires) = (row.owner.map(|id| id.to_string()), row.expires.map(Time::unix_ms));
        let values = (row.key, owner, expires, row.body.to_string());
        run(&self.writer, move |db| Ok(db.prepare_cached(&sql)?.execute(values)? == 1)).await
    }

    async fn delete(&self, kind: Kind, key: String) -> Result<()> {
        let sql = format!("DELETE FROM {} WHERE key = ?", kind.name());
        run(&self.writer, move |db| db.execute(&sql, [key]).map(drop)).await
    }

    async fn scan(&self, kind: Kind, scan: Scan, limit: usize) -> Result<Vec<Value>> {
        let mut sql = format!("SELECT body FROM {} WHERE true", kind.name());
        let mut values = Vec::<Sql>::new();
        if let Some(owner) = scan.owner {
            sql += " AND owner = ?";
            values.push(owner.to_string().into());
        }
        if let Some(after) = scan.after {
            sql += " AND key > ?";
            values.push(after.into());
        }
        sql += " ORDER BY key LIMIT ?";
        values.push((limit as i64).into());
        let bodies: Vec<String> = run(&self.reader, move |db| {
            db.prepare_cached(&sql)?
                .query_map(params_from_iter(values), |row| row.get(0))?
                .collect()
        })
        .await?;
        let damaged = |error| StoreError::Damaged(format!("in {}: {error}", kind.name()));
        bodies.iter().map(|body| serde_json::from_str(body).map_err(damaged)).collect()
    }

    async fn purge(&self, kind: Kind, now: Time) -> Result<()> {
        let sql = format!("DELETE FROM {} WHERE expires < ?", kind.name());
        run(&self.writer, move |db| db.execute(&sql, [now.unix_ms()]).map(drop)).await
    }

    async fn append_fixes(&self, fixes: Vec<(BoatId, PackedFix)>) -> Result<()> {
        run(&self.writer, move |db| {
            let commit = db.transaction()?;
            let mut insert =
                commit.prepare_cached("INSERT OR IGNORE INTO fixes VALUES (?, ?, ?)")?;
            for (boat, fix) in fixes {
                insert.execute(params![boat.0.cast_signed(), fix.time.unix_ms(), fix.values])?;
            }
            drop(insert);
            commit.commit()
        })
        .await
    }

    async fn track(
        &self,
        boat: BoatId,
        from: Time,
        to: Time,
        limit: usize,
    ) -> Result<Vec<PackedFix>> {
        let sql = "SELECT time, packed FROM fixes WHERE boat = ? AND time BETWEEN ? AND ?
                   ORDER BY time LIMIT ?";
        let values = [boat.0.cast_signed(), from.unix_ms(), to.unix_ms(), limit as i64];
        run(&self.reader, move |db| {
            db.prepare_cached(sql)?.query_map(values, packed_fix)?.collect()
        })
        .await
    }

    async fn newest_fix(&self, boat: BoatId) -> Result<Option<PackedFix>> {
        let sql = "SELECT time, packed FROM fixes WHERE boat = ? ORDER BY time DESC LIMIT 1";
        run(&self.reader, move |db| {
            db.prepare_cached(sql)?.query_row([boat.0.cast_signed()], packed_fix).optional()
        })
        .await
    }

    async fn delete_fixes(&self, boat: BoatId) -> Result<()> {
        let sql = "DELETE FROM fixes WHERE boat = ?";
        run(&self.writer, move |db| db.execute(sql, [boat.0.cast_signed()]).map(drop)).await
    }
}
