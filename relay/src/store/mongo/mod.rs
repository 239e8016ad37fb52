//! The production engine.
//!
//! The driver's futures must not be dropped part way, so whoever calls this runs it to its end on a
//! task of its own, and puts any time limit on that task's handle.

mod buckets;
mod changes;
mod intake;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::time::Duration;

use abeam_nav::{LatLon, Time};
use abeam_protocol::{BoatId, UserId};
use futures_util::TryStreamExt;
use futures_util::future::join_all;
use mongodb::bson::{self, DateTime, Document, doc};
use mongodb::error::{ErrorKind, WriteFailure};
use mongodb::options::{ClientOptions, Hint, IndexOptions, ReturnDocument, WriteConcern};
use mongodb::{Client, Collection, Database, IndexModel};
use serde::Deserialize;
use serde_json::Value;

use self::buckets::{Buckets, binary};
use self::intake::Intake;
use super::engine::{Change, Engine, Expect, Kind, Order, Row, Scan};
use super::packed::PackedFix;
use super::{FORMAT_VERSION, Result, StoreError, check_format};

/// The driver's own 30 s would outlast a phone's patience for its 503.
const SERVER_SELECTION: Duration = Duration::from_secs(5);
const DUPLICATE_KEY: i32 = 11000;
/// So many fixes of one boat in a commit are a backlog or a file, and go straight to their buckets.
const BULK: usize = 50;

#[derive(Debug)]
pub struct Mongo {
    db: Database,
    buckets: Buckets,
    intake: Intake,
}

#[derive(Deserialize)]
struct Stored {
    #[serde(rename = "_id")]
    key: String,
    #[serde(default)]
    body: Value,
    owner: Option<UserId>,
    expires: Option<DateTime>,
    tag: Option<String>,
    place: Option<[f64; 2]>,
}

impl From<mongodb::error::Error> for StoreError {
    fn from(error: mongodb::error::Error) -> Self {
        Self::engine(error.kind)
    }
}

impl Mongo {
    pub async fn open(url: &str, database: Option<&str>) -> Result<Self> {
        let mut options = ClientOptions::parse(url).await?;
        options.app_name.get_or_insert_with(|| "abeam".into());
        options.server_selection_timeout.get_or_insert(SERVER_SELECTION);
        // Whatever the URL says: an acknowledgement promises that a write outlives a failover.
        let mut durable = WriteConcern::majority();
        durable.journal = Some(true);
        options.write_concern = Some(durable);
        let name = database.or(options.default_database.as_deref()).unwrap_or("abeam").to_owned();
        let db = Client::with_options(options)?.database(&name);

        let mongo = Self { buckets: Buckets::new(db.clone()), intake: Intake::new(&db), db };
        mongo.claim().await?;
        mongo.buckets.create().await;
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
        let index = |field: &str, keys| {
            let partial = IndexOptions::builder()
                .partial_filter_expression(doc! { field: { "$exists": true } });
            IndexModel::builder().keys(keys).options(partial.build()).build()
        };
        let mut indexes = vec![
            index("owner", doc! { "owner": 1, "_id": 1 }),
            index("tag", doc! { "tag": 1, "_id": 1 }),
            index("expires", doc! { "expires": 1 }),
        ];
        if Kind::PLACED.contains(&kind) {
            // The edges of a box are parallels and meridians, as in `2d`. In `2dsphere` they are great circles.
            indexes.push(IndexModel::builder().keys(doc! { "place": "2d" }).build());
        }
        self.records(kind).create_indexes(indexes).await?;
        Ok(())
    }

    /// Of a fix that is in both, the bucket's counts, as it will after the fold.
    async fn read_fixes(
        &self,
        boat: BoatId,
        span: RangeInclusive<Time>,
        order: Order,
        limit: usize,
    ) -> Result<Vec<PackedFix>> {
        let recent =
            self.intake.of_boat(boat).await?.into_iter().rev().filter(|it| span.contains(&it.time));
        let folded = self.buckets.read(boat, span.clone(), order, limit).await?;
        let all: BTreeMap<_, _> = recent.chain(folded).map(|it| (it.time, it)).collect();
        Ok(match order {
            Order::Ascending => all.into_values().take(limit).collect(),
            Order::Descending => all.into_values().rev().take(limit).collect(),
        })
    }

    fn records(&self, kind: Kind) -> Collection<Document> {
        self.db.collection(kind.name())
    }

    fn blobs(&self) -> Collection<Document> {
        self.db.collection("blobs")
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
    if let Some(tag) = row.tag {
        document.insert("tag", tag);
    }
    if let Some(place) = row.place {
        document.insert("place", vec![place.lon(), place.lat()]);
    }
    Ok(document)
}

fn filter(scan: &Scan) -> Document {
    let (mut filter, mut key) = (Document::new(), Document::new());
    if let Some(owners) = &scan.owners {
        filter.insert(
            "owner",
            doc! { "$in": owners.iter().map(|id| id.to_string()).collect::<Vec<_>>() },
        );
    }
    if let Some(tags) = &scan.tags {
        filter.insert("tag", doc! { "$in": tags });
    }
    if let Some(area) = scan.area {
        let corners = doc! { "$box": [[area.west, area.south], [area.east, area.north]] };
        filter.insert("place", doc! { "$geoWithin": corners });
    }
    if let Some(time) = scan.expired_by {
        filter.insert("expires", doc! { "$lte": DateTime::from_millis(time.unix_ms()) });
    }
    if let Some((least, greatest)) = &scan.keys {
        key.extend(doc! { "$gte": least, "$lte": greatest });
    }
    if let Some(after) = &scan.after {
        key.insert(if scan.order == Order::Ascending { "$gt" } else { "$lt" }, after);
    }
    if !key.is_empty() {
        filter.insert("_id", key);
    }
    filter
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

    async fn destroy(&self) -> Result<()> {
        Ok(self.db.drop().await?)
    }

    async fn write(&self, kind: Kind, row: Row, expect: Expect) -> Result<bool> {
        let (records, mut same_key) = (self.records(kind), doc! { "_id": &row.key });
        let document = document(row)?;
        match expect {
            Expect::Anything => {
                records.replace_one(same_key, document).upsert(true).await?;
                Ok(true)
            }
            Expect::Revision(revision) => {
                same_key.insert("body.revision", revision.cast_signed());
                Ok(records.replace_one(same_key, document).await?.matched_count == 1)
            }
            Expect::Absent => match records.insert_one(document).await {
                Ok(_) => Ok(true),
                Err(error) if is_duplicate(&error) => Ok(false),
                Err(error) => Err(error.into()),
            },
        }
    }

    async fn write_many(&self, kind: Kind, rows: Vec<Row>) -> Result<()> {
        let documents: Result<Vec<_>> = rows.into_iter().map(document).collect();
        self.records(kind).insert_many(documents?).await?;
        Ok(())
    }

    async fn delete(&self, kind: Kind, key: String) -> Result<()> {
        self.records(kind).delete_one(doc! { "_id": key }).await?;
        Ok(())
    }

    async fn scan(&self, kind: Kind, scan: Scan, limit: usize) -> Result<Vec<(String, Value)>> {
        let records = self.records(kind).clone_with_type::<Stored>();
        let find = records.find(filter(&scan)).limit(limit as i64).batch_size(limit as u32);
        let wanted = if scan.keys_only { "_id" } else { "body" };
        let find = find.projection(doc! { wanted: 1 });
        let order = doc! { "_id": if scan.order == Order::Ascending { 1 } else { -1 } };
        // The planner remembers one plan for every size of box, so it is told which to use.
        let find = match (scan.by_place, scan.area) {
            (true, _) => find.hint(Hint::Keys(doc! { "place": "2d" })),
            (false, Some(_)) => find.sort(order).hint(Hint::Keys(doc! { "_id": 1 })),
            (false, None) => find.sort(order),
        };
        Ok(find.await?.map_ok(|stored| (stored.key, stored.body)).try_collect().await?)
    }

    async fn purge(&self, kind: Kind, now: Time) -> Result<()> {
        let expired = doc! { "expires": { "$lt": DateTime::from_millis(now.unix_ms()) } };
        self.records(kind).delete_many(expired).await?;
        Ok(())
    }

    async fn put_blob(&self, key: String, bytes: Vec<u8>) -> Result<()> {
        self.blobs()
            .replace_one(doc! { "_id": key }, doc! { "bytes": binary(bytes) })
            .upsert(true)
            .await?;
        Ok(())
    }

    async fn blob(&self, key: String) -> Result<Option<Vec<u8>>> {
        let found = self.blobs().find_one(doc! { "_id": key }).await?;
        let bytes = found.map(|blob| blob.get_binary_generic("bytes").cloned()).transpose();
        bytes.map_err(|_| StoreError::Damaged("a blob".into()))
    }

    async fn delete_blobs(&self, (least, greatest): (String, String)) -> Result<()> {
        self.blobs().delete_many(doc! { "_id": { "$gte": least, "$lte": greatest } }).await?;
        Ok(())
    }

    async fn append_fixes(&self, fixes: Vec<(BoatId, PackedFix)>) -> Result<()> {
        let (mut live, mut bulk) = (Vec::new(), Vec::new());
        for run in fixes.chunk_by(|one, other| one.0 == other.0) {
            // The newest is in the intake either way, for relays that find their fixes there.
            let (earlier, latest) = run.split_at(if run.len() < BULK { 0 } else { run.len() - 1 });
            bulk.extend_from_slice(earlier);
            live.extend_from_slice(latest);
        }
        self.buckets.append(bulk).await?;
        self.intake.append(live).await
    }

    async fn fold_fixes(&self, before: Time) -> Result<()> {
        self.intake.fold(&self.buckets, before).await
    }

    async fn bytes_of_fixes(&self) -> Result<u64> {
        self.buckets.bytes().await
    }

    async fn fixes_stored_since(&self, time: Time) -> Result<Vec<(BoatId, PackedFix)>> {
        self.intake.stored_since(time).await
    }

    async fn changes(&self, kinds: &'static [Kind]) -> Result<tokio::sync::mpsc::Receiver<Change>> {
        changes::follow(self.db.clone(), kinds).await
    }

    async fn rows(&self, kind: Kind, after: String, limit: usize) -> Result<Vec<Row>> {
        let records = self.records(kind).clone_with_type::<Stored>();
        let found = records
            .find(doc! { "_id": { "$gt": after } })
            .sort(doc! { "_id": 1 })
            .limit(limit as i64)
            .await?;
        let row = |Stored { key, body, owner, expires, tag, place }| {
            let expires = expires.map(|it: DateTime| Time::from_unix_ms(it.timestamp_millis()));
            let place = place.and_then(|[lon, lat]: [f64; 2]| LatLon::new(lat, lon).ok());
            Row { key, owner, expires, tag, place, body }
        };
        Ok(found.map_ok(row).try_collect().await?)
    }

    async fn blob_keys(&self, after: String, limit: usize) -> Result<Vec<String>> {
        let blobs = self.blobs().clone_with_type::<Stored>();
        let find = blobs.find(doc! { "_id": { "$gt": after } }).projection(doc! { "_id": 1 });
        Ok(find
            .sort(doc! { "_id": 1 })
            .limit(limit as i64)
            .await?
            .map_ok(|it| it.key)
            .try_collect()
            .await?)
    }

    async fn track(
        &self,
        boat: BoatId,
        from: Time,
        to: Time,
        limit: usize,
    ) -> Result<Vec<PackedFix>> {
        self.read_fixes(boat, from..=to, Order::Ascending, limit).await
    }

    async fn last_fixes(&self, boat: BoatId, before: Time, limit: usize) -> Result<Vec<PackedFix>> {
        self.read_fixes(boat, Time::MIN..=before.plus_ms(-1), Order::Descending, limit).await
    }

    async fn delete_fixes(&self, boat: BoatId, span: RangeInclusive<Time>) -> Result<()> {
        self.intake.fold_boat(&self.buckets, boat).await?;
        self.buckets.delete(boat, span).await
    }
}
