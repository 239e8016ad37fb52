//! The production engine.
//!
//! The driver's futures must not be dropped part way, so whoever calls this runs it to its end on a
//! task of its own, and puts any time limit on that task's handle.

mod buckets;

use std::time::Duration;

use abeam_nav::Time;
use abeam_protocol::BoatId;
use futures_util::TryStreamExt;
use futures_util::future::join_all;
use mongodb::bson::{self, DateTime, Document, doc};
use mongodb::error::{ErrorKind, WriteFailure};
use mongodb::options::{ClientOptions, IndexOptions, ReturnDocument, WriteConcern};
use mongodb::{Client, Collection, Database, IndexModel};
use serde::Deserialize;
use serde_json::Value;

use self::buckets::Buckets;
use super::engine::{Engine, Expect, Kind, PackedFix, Row, Scan};
use super::{FORMAT_VERSION, Result, StoreError, check_format};

/// The driver's own 30 s would outlast a phone's patience for its 503.
const SERVER_SELECTION: Duration = Duration::from_secs(5);
const DUPLICATE_KEY: i32 = 11000;

#[derive(Debug)]
pub struct Mongo {
    db: Database,
    buckets: Buckets,
}

#[derive(Deserialize)]
struct Stored {
    body: Value,
}

impl From<mongodb::error::Error> for StoreError {
    fn from(error: mongodb::error::Error) -> Self {
        Self::engine(error.kind)
    }
}

impl Mongo {
    pub async fn open(url: &str) -> Result<Self> {
        let mut options = ClientOptions::parse(url).await?;
        options.app_name.get_or_insert_with(|| "abeam".into());
        options.server_selection_timeout.get_or_insert(SERVER_SELECTION);
        // Whatever the URL says: an acknowledgement promises that a write outlives a failover.
        let mut durable = WriteConcern::majority();
        durable.journal = Some(true);
        options.write_concern = Some(durable);
        let name = options.default_database.clone().unwrap_or_else(|| "abeam".into());
        let db = Client::with_options(options)?.database(&name);

        let mongo = Self { buckets: Buckets::new(db.clone()), db };
        mongo.claim().await?;
        let indexed = join_all(Kind::ALL.iter().map(|&kind| mongo.index(kind))).await;
        indexed.into_iter().collect::<Result<()>>()?;
        Ok(mongo)
    }

    /// Marks a new database with the format version, or checks the mark of one that has it.
    async fn claim(&self) -> Result<()> {
        let names = self.db.list_collection_names().await?;
        let ours = |name: &str| Kind::ALL.iter().any(|kind| kind.name() == name);
        if !names.iter().any(|name| name == "abeam") && names.iter().any(|name| ours(name)) {
            return Err(StoreError::Foreign);
        }
        let meta = self.db.collection::<Document>("abeam");
        let mark = doc! { "$setOnInsert": { "version": FORMAT_VERSION } };
        let claim = meta.find_one_and_update(doc! { "_id": "format" }, mark).upsert(true);
        let format = claim.return_document(ReturnDocument::After).await?.unwrap_or_default();
        let version =
            format.get("version").and_then(|it| bson::deserialize_from_bson(it.clone()).ok());
        let version: f64 = version.ok_or(StoreError::Damaged("the format version".into()))?;
        check_format(version as i32)
    }

    async fn index(&self, kind: Kind) -> Result<()> {
        let sparse = IndexOptions::builder().sparse(true).build();
        let indexes = [
            IndexModel::builder().keys(doc! { "owner": 1, "_id": 1 }).build(),
            IndexModel::builder().keys(doc! { "expires": 1 }).options(sparse).build(),
        ];
        self.records(kind).create_indexes(indexes).await?;
        Ok(())
    }

    fn records(&self, kind: Kind) -> Collection<Document> {
        self.db.collection(kind.name())
    }
}

fn document(row: Row) -> Result<Document> {
    let body = bson::serialize_to_bson(&row.body).map_err(StoreError::engine)?;
    let mut document = doc! { "_id": row.key, "body": body };
    if let Some(owner) = row.owner {
        document.insert("owner", owner.to_string());
    }
    if let Some(expires) = row.expires {
        document.insert("expires", DateTime::from_millis(expires.unix_ms()));
    }
    Ok(document)
}

fn is_duplicate(error: &mongodb::error::Error) -> bool {
    matches!(&*error.kind, ErrorKind::Write(WriteFailure::WriteError(e)) if e.code == DUPLICATE_KEY)
}

#[async_trait::async_trait]
impl Engine for Mongo {
    async fn ping(&self) -> Result<()> {
        self.db.run_command(doc! { "ping": 1 }).await?;
        Ok(())
    }

    async fn write(&self, kind: Kind, row: Row, expect: Expect) -> Result<bool> {
        let (records, same_key) = (self.records(kind), doc! { "_id": &row.key });
        let document = document(row)?;
        match expect {
            Expect::Anything => {
                records.replace_one(same_key, document).upsert(true).await?;
                Ok(true)
            }
            Expect::Absent => match records.insert_one(document).await {
                Ok(_) => Ok(true),
                Err(error) if is_duplicate(&error) => Ok(false),
                Err(error) => Err(error.into()),
            },
        }
    }

    async fn delete(&self, kind: Kind, key: String) -> Result<()> {
        self.records(kind).delete_one(doc! { "_id": key }).await?;
        Ok(())
    }

    async fn scan(&self, kind: Kind, scan: Scan, limit: usize) -> Result<Vec<Value>> {
        let mut filter = Document::new();
        if let Some(owner) = scan.owner {
            filter.insert("owner", owner.to_string());
        }
        if let Some(after) = scan.after {
            filter.insert("_id", doc! { "$gt": after });
        }
        let records = self.records(kind).clone_with_type::<Stored>();
        let found = records.find(filter).sort(doc! { "_id": 1 }).limit(limit as i64).await?;
        Ok(found.map_ok(|stored| stored.body).try_collect().await?)
    }

    async fn purge(&self, kind: Kind, now: Time) -> Result<()> {
        let expired = doc! { "expires": { "$lt": DateTime::from_millis(now.unix_ms()) } };
        self.records(kind).delete_many(expired).await?;
        Ok(())
    }

    async fn append_fixes(&self, fixes: Vec<(BoatId, PackedFix)>) -> Result<()> {
        self.buckets.append(fixes).await
    }

    async fn track(
        &self,
        boat: BoatId,
        from: Time,
        to: Time,
        limit: usize,
    ) -> Result<Vec<PackedFix>> {
        self.buckets.track(boat, from, to, limit).await
    }

    async fn newest_fix(&self, boat: BoatId) -> Result<Option<PackedFix>> {
        self.buckets.newest(boat).await
    }

    async fn delete_fixes(&self, boat: BoatId) -> Result<()> {
        self.buckets.delete(boat).await
    }
}
