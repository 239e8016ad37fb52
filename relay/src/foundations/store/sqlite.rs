//! The embedded engine: one file, and no server to run.

use std::fs::{File, OpenOptions, TryLockError};
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use abeam_nav::{LatLon, Time};
use abeam_protocol::BoatId;
use parking_lot::Mutex;
use rusqlite::types::Value as Sql;
use rusqlite::{
    Connection, OpenFlags, OptionalExtension, TransactionBehavior, params, params_from_iter,
};
use serde_json::Value;

use super::engine::{Commit, Expect, Kind, Order, Scan, StoreEngine, StoredRow, Write};
use super::packed::PackedFix;
use super::{FORMAT_VERSION, Result, StoreError, check_format, keys_under};

/// "ABEM" in the file's header tells an Abeam store from any other SQLite file.
const APPLICATION_ID: i32 = 0x4142_454d;

type Shared = Arc<Mutex<Connection>>;

#[derive(Debug)]
pub(super) struct Sqlite {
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
    pub(super) fn in_memory() -> Result<Self> {
        let writer = Arc::new(Mutex::new(prepare(Connection::open_in_memory()?)?));
        Ok(Self { reader: Arc::clone(&writer), writer, _lock: None })
    }

    /// The store as it is at this moment, whatever a relay goes on to write in it.
    pub(super) fn snapshot(path: &Path) -> Result<Self> {
        std::fs::metadata(path).map_err(StoreError::engine)?;
        let db = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        db.execute_batch("PRAGMA query_only = ON; BEGIN")?;
        check_ours(&db)?;
        let reader = Arc::new(Mutex::new(db));
        Ok(Self { writer: Arc::clone(&reader), reader, _lock: None })
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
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

fn check_ours(db: &Connection) -> Result<()> {
    let number = |sql| db.query_row(sql, [], |row| row.get::<_, i32>(0));
    let is_empty = number("SELECT count(*) FROM sqlite_schema")? == 0;
    if !is_empty && number("PRAGMA application_id")? != APPLICATION_ID {
        return Err(StoreError::Foreign);
    }
    check_format(number("PRAGMA user_version")?)
}

fn prepare(mut db: Connection) -> Result<Connection> {
    check_ours(&db)?;

    db.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON",
    )?;
    let schema = db.transaction()?;
    schema.execute_batch(&format!(
        "PRAGMA application_id = {APPLICATION_ID};
         PRAGMA user_version = {FORMAT_VERSION};
         CREATE TABLE IF NOT EXISTS fixes (
             boat INTEGER, time INTEGER, packed BLOB NOT NULL, PRIMARY KEY (boat, time)
         ) STRICT, WITHOUT ROWID;
         CREATE TABLE IF NOT EXISTS blobs (key TEXT PRIMARY KEY, bytes BLOB NOT NULL) STRICT;"
    ))?;
    for table in Kind::ALL.iter().map(|kind| kind.name()) {
        schema.execute_batch(&format!(
            "CREATE TABLE IF NOT EXISTS {table} (
                 id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE,
                 owner TEXT, expires INTEGER, tag TEXT, lat REAL, lon REAL, body TEXT NOT NULL
             ) STRICT;
             CREATE INDEX IF NOT EXISTS {table}_by_owner ON {table} (owner, key);
             CREATE INDEX IF NOT EXISTS {table}_by_tag ON {table} (tag, key) WHERE tag IS NOT NULL;
             CREATE INDEX IF NOT EXISTS {table}_by_expiry ON {table} (expires)
                 WHERE expires IS NOT NULL;"
        ))?;
    }
    for table in Kind::SPATIAL.iter().map(|kind| kind.name()) {
        let enter = format!(
            "INSERT INTO {table}_by_place SELECT new.id, new.lon, new.lon, new.lat, new.lat
             WHERE new.lat IS NOT NULL;"
        );
        let leave = format!("DELETE FROM {table}_by_place WHERE id = old.id;");
        schema.execute_batch(&format!(
            "CREATE VIRTUAL TABLE IF NOT EXISTS {table}_by_place USING rtree (id, west, east, south, north);
             CREATE TRIGGER IF NOT EXISTS {table}_insert AFTER INSERT ON {table} BEGIN {enter} END;
             CREATE TRIGGER IF NOT EXISTS {table}_update AFTER UPDATE ON {table} BEGIN {leave} {enter} END;
             CREATE TRIGGER IF NOT EXISTS {table}_delete AFTER DELETE ON {table} BEGIN {leave} END;"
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

fn write_row(
    db: &Connection,
    kind: Kind,
    row: StoredRow,
    expect: Expect,
) -> rusqlite::Result<bool> {
    let table = kind.name();
    let insert =
        format!("INSERT INTO {table} VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT (key)");
    let set = "SET owner = ?2, expires = ?3, tag = ?4, lat = ?5, lon = ?6, body = ?7";
    let (sql, revision) = match expect {
        Expect::Anything => (format!("{insert} DO UPDATE {set}"), None),
        Expect::Absent => (format!("{insert} DO NOTHING"), None),
        Expect::Revision(0) => {
            (format!("{insert} DO UPDATE {set} WHERE body ->> 'revision' IS NULL"), None)
        }
        Expect::Revision(revision) => {
            let sql = format!("UPDATE {table} {set} WHERE key = ?1 AND body ->> 'revision' = ?8");
            (sql, Some(revision.cast_signed().into()))
        }
    };
    let values: [Sql; 7] = [
        row.key.into(),
        row.owner.map(|id| id.to_string()).into(),
        row.expires.map(Time::unix_ms).into(),
        row.tag.into(),
        row.place.map(|place| place.lat()).into(),
        row.place.map(|place| place.lon()).into(),
        row.body.to_string().into(),
    ];
    Ok(db.prepare_cached(&sql)?.execute(params_from_iter(values.into_iter().chain(revision)))? == 1)
}

/// Returns whether the write found what it expected.
fn apply(db: &Connection, write: Write) -> rusqlite::Result<bool> {
    let at_revision = |verb: &str, kind: Kind| {
        let table = kind.name();
        db.prepare_cached(&format!("{verb} FROM {table} WHERE key = ? AND body ->> 'revision' = ?"))
    };
    match write {
        Write::Put { kind, row, expect } => write_row(db, kind, row, expect),
        Write::Delete { kind, key, revision: None } => {
            db.execute(&format!("DELETE FROM {} WHERE key = ?", kind.name()), [key]).map(|_| true)
        }
        Write::Delete { kind, key, revision: Some(revision) } => {
            Ok(at_revision("DELETE", kind)?.execute((key, revision.cast_signed()))? == 1)
        }
        Write::Check { kind, key, revision } => {
            at_revision("SELECT 1", kind)?.exists((key, revision.cast_signed()))
        }
        Write::PutBlob { key, bytes } => {
            db.execute("INSERT OR REPLACE INTO blobs VALUES (?, ?)", (key, bytes)).map(|_| true)
        }
        Write::DeleteBlobs { parent } => {
            let sql = "DELETE FROM blobs WHERE key BETWEEN ? AND ?";
            db.execute(sql, keys_under(parent)).map(|_| true)
        }
    }
}

/// Every value is a parameter. Only the names of tables are in the text.
fn select(kind: Kind, scan: Scan, limit: usize) -> (String, Vec<Sql>) {
    let table = kind.name();
    // A cross join makes SQLite start from the spatial index.
    let first =
        if scan.by_place { format!("{table}_by_place AS box CROSS JOIN") } else { String::new() };
    let body = if scan.keys_only { "'null'" } else { "body" };
    let mut sql = format!("SELECT key, {body} FROM {first} {table} AS row WHERE true");
    let mut values = Vec::new();
    let mut and = |condition: &str, more: Vec<Sql>| {
        sql += &format!(" AND {condition}");
        values.extend(more);
    };
    let owners =
        scan.owners.map(|owners| owners.iter().map(|id| id.to_string().into()).collect::<Vec<_>>());
    let tags = scan.tags.map(|tags| tags.iter().map(|tag| tag.to_string().into()).collect());
    for (column, choices) in [("owner", owners), ("tag", tags)] {
        if let Some(choices) = choices {
            and(&format!("{column} IN ({})", vec!["?"; choices.len()].join(", ")), choices);
        }
    }
    if let Some((least, greatest)) = scan.keys {
        and("key BETWEEN ? AND ?", vec![least.into(), greatest.into()]);
    }
    if let Some(area) = scan.area {
        let edges = || [area.west, area.east, area.south, area.north].map(Sql::from).to_vec();
        and("lon BETWEEN ? AND ? AND lat BETWEEN ? AND ?", edges());
        if scan.by_place {
            and(
                "row.id = box.id AND east >= ? AND west <= ? AND north >= ? AND south <= ?",
                edges(),
            );
        }
    }
    if let Some(time) = scan.expired_by {
        and("expires <= ?", vec![time.unix_ms().into()]);
    }
    let (beyond, order) = match scan.order {
        Order::Ascending => ("key > ?", " ORDER BY key"),
        Order::Descending => ("key < ?", " ORDER BY key DESC"),
    };
    if let Some(after) = scan.after {
        and(beyond, vec![after.into()]);
    }
    values.push((limit as i64).into());
    (sql + if scan.by_place { "" } else { order } + " LIMIT ?", values)
}

fn packed_fix(row: &rusqlite::Row<'_>) -> rusqlite::Result<PackedFix> {
    Ok(PackedFix { time: Time::from_unix_ms(row.get(0)?), values: row.get(1)? })
}

#[async_trait::async_trait]
impl StoreEngine for Sqlite {
    async fn ping(&self) -> Result<()> {
        run(&self.writer, |db| db.query_row("PRAGMA user_version", [], |_| Ok(()))).await
    }

    async fn destroy(&self) -> Result<()> {
        let path = self.writer.lock().path().unwrap_or_default().to_owned();
        let files = ["", "-wal", "-shm", "-lock"].map(|suffix| format!("{path}{suffix}"));
        let mut found = files.iter().filter(|file| !path.is_empty() && Path::new(file).exists());
        found.try_for_each(std::fs::remove_file).map_err(StoreError::engine)
    }

    async fn commit(&self, _id: u64, writes: Vec<Write>) -> Result<Commit> {
        let outcome = run(&self.writer, move |db| {
            let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            for write in writes {
                if !apply(&transaction, write)? {
                    return Ok(Commit::Conflict);
                }
            }
            transaction.commit().map(|()| Commit::Written)
        });
        Ok(outcome.await.unwrap_or_else(Commit::Unknown))
    }

    async fn write_many(&self, kind: Kind, rows: Vec<StoredRow>) -> Result<()> {
        run(&self.writer, move |db| {
            let commit = db.transaction()?;
            for row in rows {
                write_row(&commit, kind, row, Expect::Absent)?;
            }
            commit.commit()
        })
        .await
    }

    async fn scan(&self, kind: Kind, scan: Scan, limit: usize) -> Result<Vec<(String, Value)>> {
        let (sql, values) = select(kind, scan, limit);
        let rows: Vec<(String, String)> = run(&self.reader, move |db| {
            db.prepare_cached(&sql)?
                .query_map(params_from_iter(values), |row| row.try_into())?
                .collect()
        })
        .await?;
        let damaged = |error| StoreError::Damaged(format!("in {}: {error}", kind.name()));
        let parse =
            |(key, body): (_, String)| Ok((key, serde_json::from_str(&body).map_err(damaged)?));
        rows.into_iter().map(parse).collect()
    }

    async fn purge(&self, kind: Kind, now: Time) -> Result<()> {
        let sql = format!("DELETE FROM {} WHERE expires < ?", kind.name());
        run(&self.writer, move |db| db.execute(&sql, [now.unix_ms()]).map(drop)).await
    }

    async fn blob(&self, key: String) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT bytes FROM blobs WHERE key = ?";
        run(&self.reader, move |db| db.query_row(sql, [key], |row| row.get(0)).optional()).await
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

    async fn last_fixes(&self, boat: BoatId, before: Time, limit: usize) -> Result<Vec<PackedFix>> {
        let sql =
            "SELECT time, packed FROM fixes WHERE boat = ? AND time < ? ORDER BY time DESC LIMIT ?";
        let values = [boat.0.cast_signed(), before.unix_ms(), limit as i64];
        run(&self.reader, move |db| {
            db.prepare_cached(sql)?.query_map(values, packed_fix)?.collect()
        })
        .await
    }

    async fn bytes_of_fixes(&self) -> Result<u64> {
        let sql = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
        run(&self.reader, |db| db.query_row(sql, [], |row| row.get::<_, i64>(0)))
            .await
            .map(i64::cast_unsigned)
    }

    async fn boats_with_fixes(&self) -> Result<Vec<BoatId>> {
        // One seek for each boat, where `DISTINCT` could read every fix.
        let sql = "WITH RECURSIVE found(id) AS (
                       SELECT min(boat) FROM fixes
                       UNION ALL
                       SELECT (SELECT min(boat) FROM fixes WHERE boat > id) FROM found WHERE id IS NOT NULL
                   ) SELECT id FROM found WHERE id IS NOT NULL";
        let boat = |row: &rusqlite::Row<'_>| Ok(BoatId(row.get::<_, i64>(0)?.cast_unsigned()));
        run(&self.reader, move |db| db.prepare(sql)?.query_map([], boat)?.collect()).await
    }

    async fn rows(&self, kind: Kind, after: String, limit: usize) -> Result<Vec<StoredRow>> {
        type Columns =
            (String, Option<String>, Option<i64>, Option<String>, Option<f64>, Option<f64>, String);
        let sql = format!(
            "SELECT key, owner, expires, tag, lat, lon, body FROM {} WHERE key > ? ORDER BY key LIMIT ?",
            kind.name()
        );
        let found: Vec<Columns> =
            run(&self.reader, move |db| match db.table_exists(None, kind.name())? {
                true => db
                    .prepare_cached(&sql)?
                    .query_map((after, limit as i64), |row| row.try_into())?
                    .collect(),
                false => Ok(Vec::new()),
            })
            .await?;
        let row = |(key, owner, expires, tag, lat, lon, body): Columns| {
            Some(StoredRow {
                owner: owner.map(|owner| owner.parse()).transpose().ok()?,
                expires: expires.map(Time::from_unix_ms),
                place: lat.zip(lon).map(|(lat, lon)| LatLon::new(lat, lon)).transpose().ok()?,
                body: serde_json::from_str(&body).ok()?,
                key,
                tag,
            })
        };
        found
            .into_iter()
            .map(row)
            .collect::<Option<_>>()
            .ok_or_else(|| StoreError::Damaged(format!("in {}", kind.name())))
    }

    async fn blob_keys(&self, after: String, limit: usize) -> Result<Vec<String>> {
        let sql = "SELECT key FROM blobs WHERE key > ? ORDER BY key LIMIT ?";
        run(&self.reader, move |db| {
            db.prepare_cached(sql)?.query_map((after, limit as i64), |row| row.get(0))?.collect()
        })
        .await
    }

    async fn delete_fixes(&self, boat: BoatId, span: RangeInclusive<Time>) -> Result<()> {
        let sql = "DELETE FROM fixes WHERE boat = ? AND time BETWEEN ? AND ?";
        let values = [boat.0.cast_signed(), span.start().unix_ms(), span.end().unix_ms()];
        run(&self.writer, move |db| db.execute(sql, values).map(drop)).await
    }
}
