//! The production engine.
//!
//! The driver's futures must not be dropped part way, so whoever calls this runs it to its end on a
//! task of its own, and puts any time limit on that task's handle.

mod buckets;
mod changes;
mod commits;
mod connections;
mod documents;
mod intake;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::time::Duration;

use abeam_nav::{LatLon, Time};
use abeam_protocol::BoatId;
use futures_util::TryStreamExt;
use futures_util::future::join_all;
use mongodb::bson::{self, DateTime, Document, doc};
use mongodb::options::{
    ClientOptions, Hint, IndexOptions, ReadConcern, ReturnDocument, WriteConcern,
};
use mongodb::{Client, Collection, Database, IndexModel};
use serde_json::Value;

use self::buckets::Buckets;
use self::commits::Commits;
use self::connections::Connections;
use self::documents::{StoredDocument, document};
use self::intake::Intake;
use super::engine::{
    Change, Commit, ConnectedRelays, Kind, Order, Scan, StoreEngine, StoredRow, Write,
};
use super::packed::PackedFix;
use super::{FORMAT_VERSION, Result, StoreError, check_format};

/// The driver's own 30 s would outlast a phone's patience for its 503.
const SERVER_SELECTION: Duration = Duration::from_secs(5);

/// So many fixes of one boat in a commit are a backlog or a file, and go straight to their buckets.
const BULK: usize = 50;

#[derive(Debug)]
pub(super) struct Mongo {
    db: Database,
    buckets: Buckets,
    intake: Intake,
    commits: Commits,
    connections: Connections,
}

impl From<mongodb::error::Error> for StoreError {
    fn from(error: mongodb::error::Error) -> Self {
        Self::engine(error.kind)
    }
}

impl Mongo {
    pub(super) async fn open(url: &str, database: Option<&str>, relay: u64) -> Result<Self> {
        let mut options = ClientOptions::parse(url).await?;
        options.app_name = Some(connections::app_name(options.app_name.as_deref(), relay));
        let username = options.credential.as_ref().and_then(|login| login.username.clone());
        options.server_selection_timeout.get_or_insert(SERVER_SELECTION);
        // Whatever the URL says: an acknowledgement promises that a write outlives a failover.
        let mut durable = WriteConcern::majority();
        durable.journal = Some(true);
        options.write_concern = Some(durable);
        // A revision or a lease that was read from a secondary could be out of date.
        options.selection_criteria = None;
        let name = database.or(options.default_database.as_deref()).unwrap_or("abeam").to_owned();
        let db = Client::with_options(options)?.database(&name);

        let mongo = Self {
            buckets: Buckets::new(db.clone()),
            intake: Intake::new(&db),
            commits: Commits::new(db.clone()).await?,
            connections: Connections::new(db.client(), relay, username),
            db,
        };
        mongo.check_format().await?;
        mongo.buckets.create().await;
        let indexed = join_all(Kind::ALL.iter().map(|&kind| mongo.index(kind))).await;
        indexed.into_iter().collect::<Result<()>>()?;
        Ok(mongo)
    }

    /// Marks a new database with the format version, or checks the mark of one that has it.
    async fn check_format(&self) -> Result<()> {
        let names = self.db.list_collection_names().await?;
        let ours = |name: &str| Kind::ALL.iter().any(|kind| kind.name() == name);
        if !names.iter().any(|name| name == "abeam") && names.iter().any(|name| ours(name)) {
            return Err(StoreError::Foreign);
        }
        let meta = self.db.collection::<Document>("abeam");
        let mark = doc! { "$setOnInsert": { "version": FORMAT_VERSION } };
        let claim = meta.find_one_and_update(doc! { "_id": "format" }, mark).upsert(true);
        let format = claim.return_document(ReturnDocument::After).await?.unwrap_or_default();
        let version = format
            .get("version")
            .and_then(|version| bson::deserialize_from_bson(version.clone()).ok());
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
        if Kind::SPATIAL.contains(&kind) {
            // The edges of a box are parallels and meridians, as in `2d`. In `2dsphere` they are great circles.
            indexes.push(IndexModel::builder().keys(doc! { "place": "2d" }).build());
        }
        self.records(kind).create_indexes(indexes).await?;
        Ok(())
    }

    /// If the intake and a bucket both hold a fix, the bucket's copy counts, as it will after the fold.
    async fn read_fixes(
        &self,
        boat: BoatId,
        span: RangeInclusive<Time>,
        order: Order,
        limit: usize,
    ) -> Result<Vec<PackedFix>> {
        let recent = self
            .intake
            .of_boat(boat)
            .await?
            .into_iter()
            .rev()
            .filter(|fix| span.contains(&fix.time));
        let folded = self.buckets.read(boat, span.clone(), order, limit).await?;
        let all: BTreeMap<_, _> = recent.chain(folded).map(|fix| (fix.time, fix)).collect();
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

fn filter(scan: &Scan) -> Document {
    let mut filter = Document::new();
    let mut key = Document::new();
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

#[async_trait::async_trait]
impl StoreEngine for Mongo {
    async fn ping(&self) -> Result<()> {
        self.db.run_command(doc! { "ping": 1 }).await?;
        Ok(())
    }

    async fn destroy(&self) -> Result<()> {
        Ok(self.db.drop().await?)
    }

    async fn commit(&self, id: u64, writes: Vec<Write>) -> Result<Commit> {
        self.commits.make(id, writes).await
    }

    async fn finish_commits(&self, id: Option<u64>) -> Result<()> {
        self.commits.finish(id).await
    }

    async fn read_durably(&self, kind: Kind, key: String) -> Result<Option<Value>> {
        let records = self.records(kind).clone_with_type::<StoredDocument>();
        let find = records.find_one(doc! { "_id": key }).read_concern(ReadConcern::majority());
        Ok(find.await?.map(|stored| stored.body))
    }

    fn clients(&self) -> Option<&dyn ConnectedRelays> {
        Some(&self.connections)
    }

    async fn write_many(&self, kind: Kind, rows: Vec<StoredRow>) -> Result<()> {
        let documents: Result<Vec<_>> = rows.into_iter().map(document).collect();
        self.records(kind).insert_many(documents?).await?;
        Ok(())
    }

    async fn scan(&self, kind: Kind, scan: Scan, limit: usize) -> Result<Vec<(String, Value)>> {
        let records = self.records(kind).clone_with_type::<StoredDocument>();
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

    async fn blob(&self, key: String) -> Result<Option<Vec<u8>>> {
        let found = self.blobs().find_one(doc! { "_id": key }).await?;
        let bytes = found.map(|blob| blob.get_binary_generic("bytes").cloned()).transpose();
        bytes.map_err(|_| StoreError::Damaged("a blob".into()))
    }

    async fn append_fixes(&self, fixes: Vec<(BoatId, PackedFix)>) -> Result<()> {
        let mut live = Vec::new();
        let mut bulk = Vec::new();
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

    async fn boats_with_fixes(&self) -> Result<Vec<BoatId>> {
        // The intake is read first, or a fold could pass between the two.
        let mut boats = self.intake.boats().await?;
        boats.extend(self.buckets.boats().await?);
        boats.sort_unstable();
        boats.dedup();
        Ok(boats)
    }

    async fn bytes_of_fixes(&self) -> Result<u64> {
        self.buckets.bytes().await
    }

    async fn fixes_stored_since(&self, time: Time) -> Result<Vec<(BoatId, PackedFix)>> {
        self.intake.stored_since(time).await
    }

    async fn changes(&self, kinds: Vec<Kind>) -> Result<tokio::sync::mpsc::Receiver<Change>> {
        changes::follow(self.db.clone(), kinds).await
    }

    async fn rows(&self, kind: Kind, after: String, limit: usize) -> Result<Vec<StoredRow>> {
        let records = self.records(kind).clone_with_type::<StoredDocument>();
        let found = records
            .find(doc! { "_id": { "$gt": after } })
            .sort(doc! { "_id": 1 })
            .limit(limit as i64)
            .await?;
        let row = |StoredDocument { key, body, owner, expires, tag, place }| {
            let expires = expires.map(|time: DateTime| Time::from_unix_ms(time.timestamp_millis()));
            let place = place.and_then(|[lon, lat]: [f64; 2]| LatLon::new(lat, lon).ok());
            StoredRow { key, owner, expires, tag, place, body }
        };
        Ok(found.map_ok(row).try_collect().await?)
    }

    async fn blob_keys(&self, after: String, limit: usize) -> Result<Vec<String>> {
        let blobs = self.blobs().clone_with_type::<StoredDocument>();
        let find = blobs.find(doc! { "_id": { "$gt": after } }).projection(doc! { "_id": 1 });
        Ok(find
            .sort(doc! { "_id": 1 })
            .limit(limit as i64)
            .await?
            .map_ok(|stored| stored.key)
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
