//! Fixes in MongoDB: one document for each boat and minute.
//!
//! A document for each fix would spend more on its index entry than on the fix, and a time-series
//! collection cannot refuse a duplicate. Here a fix's millisecond is its field name, so a resend
//! changes nothing, and no document can outgrow 60,000 fixes.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use abeam_nav::Time;
use abeam_protocol::BoatId;
use futures_util::TryStreamExt;
use mongodb::bson::spec::BinarySubtype;
use mongodb::bson::{Binary, Bson, Document, doc};
use mongodb::{Collection, Database};

use crate::foundations::store::engine::Order;
use crate::foundations::store::packed::PackedFix;
use crate::foundations::store::{Result, StoreError};

const COLLECTION: &str = "fixes";
const MINUTE_MS: i64 = 60_000;
/// This keeps a command far below MongoDB's 16 MB.
const FIXES_PER_COMMAND: usize = 20_000;

#[derive(Debug)]
pub(super) struct Buckets {
    db: Database,
}

impl Buckets {
    pub(super) fn new(db: Database) -> Self {
        Self { db }
    }

    /// Zstandard takes a third less room than MongoDB's usual compression. A host may not allow the choice.
    pub(super) async fn create(&self) {
        let zstd = doc! { "wiredTiger": { "configString": "block_compressor=zstd" } };
        let _ = self.db.create_collection(COLLECTION).storage_engine(zstd).await;
    }

    /// The size on disk, with the index.
    pub(super) async fn bytes(&self) -> Result<u64> {
        self.db.client().database("admin").run_command(doc! { "fsync": 1 }).await?;
        let total =
            self.db.run_command(doc! { "collStats": COLLECTION }).await?.remove("totalSize");
        let total: Option<f64> =
            total.and_then(|size| mongodb::bson::deserialize_from_bson(size).ok());
        Ok(total.ok_or_else(|| StoreError::engine("MongoDB gave no size"))? as u64)
    }

    pub(super) async fn append(&self, fixes: Vec<(BoatId, PackedFix)>) -> Result<()> {
        let mut fixes = fixes.into_iter();
        while fixes.len() > 0 {
            self.merge(fixes.by_ref().take(FIXES_PER_COMMAND)).await?;
        }
        Ok(())
    }

    async fn merge(&self, fixes: impl Iterator<Item = (BoatId, PackedFix)>) -> Result<()> {
        let mut buckets = BTreeMap::<_, Document>::new();
        for (boat, fix) in fixes {
            let bucket = buckets.entry(bucket_key(boat, fix.time)).or_default();
            let millisecond = fix.time.unix_ms().rem_euclid(MINUTE_MS).to_string();
            bucket.entry(millisecond).or_insert(binary(fix.values));
        }
        // The stored fixes are merged last, so they win.
        let update = |(key, fixes): ([u8; 12], Document)| {
            let merge =
                doc! { "$set": { "at": { "$mergeObjects": [{ "$literal": fixes }, "$at"] } } };
            doc! { "q": { "_id": binary(key) }, "u": [merge], "upsert": true }
        };
        // The driver's `bulk_write` needs MongoDB 8; this command works on every version.
        let command = doc! {
            "update": COLLECTION,
            "updates": buckets.into_iter().map(update).collect::<Vec<_>>(),
            "ordered": false,
            "writeConcern": { "w": "majority", "j": true },
        };
        let reply = self.db.run_command(command).await?;
        let first_failure = reply.get_array("writeErrors").ok().and_then(|errors| errors.first());
        match first_failure.or(reply.get("writeConcernError")) {
            Some(failure) => Err(StoreError::engine(failure)),
            None => Ok(()),
        }
    }

    pub(super) async fn read(
        &self,
        boat: BoatId,
        span: RangeInclusive<Time>,
        order: Order,
        limit: usize,
    ) -> Result<Vec<PackedFix>> {
        let buckets = self.collection();
        let direction = if order == Order::Ascending { 1 } else { -1 };
        let find =
            buckets.find(between(boat, *span.start(), *span.end())).sort(doc! { "_id": direction });
        // At a fix a second, one batch is enough.
        let mut found = find.batch_size(2 + (limit / 60).min(200) as u32).await?;
        let mut fixes = Vec::new();
        while fixes.len() < limit
            && let Some(bucket) = found.try_next().await?
        {
            let mut minute = unpack(&bucket)?;
            minute.sort_by_key(|fix| i64::from(direction) * fix.time.unix_ms());
            fixes.extend(minute.into_iter().filter(|fix| span.contains(&fix.time)));
        }
        fixes.truncate(limit);
        Ok(fixes)
    }

    pub(super) async fn delete(&self, boat: BoatId, span: RangeInclusive<Time>) -> Result<()> {
        let [first, last] = [*span.start(), *span.end()].map(|time| binary(bucket_key(boat, time)));
        self.collection().delete_many(doc! { "_id": { "$gt": &first, "$lt": &last } }).await?;
        // The minutes at either end may be only partly in the span.
        for key in [first, last] {
            let Some(bucket) = self.collection().find_one(doc! { "_id": &key }).await? else {
                continue;
            };
            let field = |time: Time| format!("at.{}", time.unix_ms().rem_euclid(MINUTE_MS));
            let times = unpack(&bucket)?.into_iter().map(|fix| fix.time);
            let fields =
                times.filter(|time| span.contains(time)).map(|time| (field(time), "".into()));
            let unset = doc! { "$unset": fields.collect::<Document>() };
            self.collection().update_one(doc! { "_id": &key }, unset).await?;
            self.collection().delete_one(doc! { "_id": key, "at": {} }).await?;
        }
        Ok(())
    }

    /// Every boat that has a bucket, found with one seek for each.
    pub(super) async fn boats(&self) -> Result<Vec<BoatId>> {
        let buckets = self.collection();
        let mut boats = Vec::new();
        let mut filter = Document::new();
        while let Some(bucket) =
            buckets.find_one(filter).sort(doc! { "_id": 1 }).projection(doc! { "_id": 1 }).await?
        {
            let id = bucket.get_binary_generic("_id").ok().and_then(|key| key.first_chunk());
            let id = id.ok_or_else(|| StoreError::Damaged("a bucket of fixes".into()))?;
            boats.push(BoatId(u64::from_be_bytes(*id)));
            filter = doc! { "_id": { "$gt": binary([&id[..], &[u8::MAX; 4]].concat()) } };
        }
        Ok(boats)
    }

    fn collection(&self) -> Collection<Document> {
        self.db.collection(COLLECTION)
    }
}

/// The boat, then the minute, both big-endian, so that the one index orders a track.
fn bucket_key(boat: BoatId, time: Time) -> [u8; 12] {
    let mut key = [0; 12];
    key[..8].copy_from_slice(&boat.0.to_be_bytes());
    key[8..].copy_from_slice(&minute_number(time).to_be_bytes());
    key
}

/// Minutes are counted from the year 1, so that earlier is always smaller.
fn minute_number(time: Time) -> u32 {
    u32::try_from((time.unix_ms() - Time::MIN.unix_ms()) / MINUTE_MS).unwrap_or(u32::MAX)
}

pub(super) fn binary(bytes: impl Into<Vec<u8>>) -> Bson {
    Bson::Binary(Binary { subtype: BinarySubtype::Generic, bytes: bytes.into() })
}

fn between(boat: BoatId, from: Time, to: Time) -> Document {
    doc! { "_id": { "$gte": binary(bucket_key(boat, from)), "$lte": binary(bucket_key(boat, to)) } }
}

fn unpack(bucket: &Document) -> Result<Vec<PackedFix>> {
    let read = || {
        let minute = u32::from_be_bytes(*bucket.get_binary_generic("_id").ok()?.last_chunk()?);
        let start = Time::MIN.plus_ms(i64::from(minute) * MINUTE_MS);
        let fix = |(millisecond, packed): (&String, &Bson)| {
            let Bson::Binary(packed) = packed else { return None };
            let time = start.plus_ms(millisecond.parse().ok()?);
            Some(PackedFix { time, values: packed.bytes.clone() })
        };
        bucket.get_document("at").ok()?.iter().map(fix).collect::<Option<Vec<_>>>()
    };
    read().ok_or_else(|| StoreError::Damaged("a bucket of fixes".into()))
}
