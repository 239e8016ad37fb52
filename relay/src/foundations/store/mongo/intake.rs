//! Where live fixes go first. Adding one to its boat's bucket would cost MongoDB an update for each
//! fix. Here a commit is a few inserts for any number of boats, and once a minute they are folded into
//! the buckets.

use std::collections::BTreeMap;

use abeam_nav::Time;
use abeam_protocol::BoatId;
use futures_util::TryStreamExt;
use mongodb::bson::{Bson, Document, doc};
use mongodb::{Collection, Database};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::buckets::{Buckets, binary};
use crate::foundations::ids::{first_id_at, new_id};
use crate::foundations::store::packed::PackedFix;
use crate::foundations::store::{Result, StoreError};

/// Reading a track looks through only one of these shards.
const SHARDS: u64 = 64;
/// So many batches are folded at a time.
const FOLD_PAGE: i64 = 1000;

/// The fixes of one commit and one shard.
#[derive(Debug, Serialize, Deserialize)]
struct FixBatch {
    /// The shard, and then an id that rises with time.
    #[serde(rename = "_id")]
    key: ByteBuf,
    boats: Vec<i64>,
    /// MessagePack that holds, for each fix, the boat, the time and the packed fix.
    fixes: ByteBuf,
}

impl FixBatch {
    fn open(&self) -> Result<Vec<(BoatId, PackedFix)>> {
        let rows: Vec<(u64, Time, ByteBuf)> = rmp_serde::from_slice(&self.fixes)
            .map_err(|_| StoreError::Damaged("a batch of fixes".into()))?;
        Ok(rows
            .into_iter()
            .map(|(boat, time, values)| {
                (BoatId(boat), PackedFix { time, values: values.into_vec() })
            })
            .collect())
    }
}

fn shard_of(boat: BoatId) -> u8 {
    // The low bits of ids that were made together are not random.
    (boat.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32 & (SHARDS - 1)) as u8
}

fn key(shard: u8, id: u64) -> Vec<u8> {
    [&[shard][..], &id.to_be_bytes()].concat()
}

fn between(shard: u8, from: u64, to: u64) -> Document {
    doc! { "_id": { "$gte": binary(key(shard, from)), "$lte": binary(key(shard, to)) } }
}

fn holding(boat: BoatId) -> Document {
    let mut filter = between(shard_of(boat), 0, u64::MAX);
    filter.insert("boats", boat.0.cast_signed());
    filter
}

#[derive(Debug)]
pub(super) struct Intake(Collection<FixBatch>);

impl Intake {
    pub(super) fn new(db: &Database) -> Self {
        Self(db.collection("intake"))
    }

    pub(super) async fn append(&self, fixes: Vec<(BoatId, PackedFix)>) -> Result<()> {
        let (mut shards, id) = (BTreeMap::<_, Vec<_>>::new(), new_id());
        for (boat, fix) in fixes {
            shards.entry(shard_of(boat)).or_default().push((
                boat.0,
                fix.time,
                ByteBuf::from(fix.values),
            ));
        }
        let batch = |(shard, rows): (u8, Vec<(u64, Time, ByteBuf)>)| {
            let mut boats: Vec<_> = rows.iter().map(|(boat, ..)| boat.cast_signed()).collect();
            boats.dedup();
            let fixes = rmp_serde::to_vec(&rows).map_err(StoreError::engine)?.into();
            Ok(FixBatch { key: key(shard, id).into(), boats, fixes })
        };
        self.0.insert_many(shards.into_iter().map(batch).collect::<Result<Vec<_>>>()?).await?;
        Ok(())
    }

    /// A boat's fixes, in the order that they were stored. Read these before the buckets, or a fold could pass between.
    pub(super) async fn of_boat(&self, boat: BoatId) -> Result<Vec<PackedFix>> {
        let fixes = self.read(holding(boat), 0).await?.1;
        Ok(fixes.into_iter().filter(|(other, _)| *other == boat).map(|(_, fix)| fix).collect())
    }

    pub(super) async fn boats(&self) -> Result<Vec<BoatId>> {
        let ids = self.0.distinct("boats", doc! {}).await?;
        Ok(ids.iter().filter_map(Bson::as_i64).map(|id| BoatId(id.cast_unsigned())).collect())
    }

    pub(super) async fn stored_since(&self, time: Time) -> Result<Vec<(BoatId, PackedFix)>> {
        let shards: Vec<_> =
            (0..SHARDS as u8).map(|shard| between(shard, first_id_at(time), u64::MAX)).collect();
        Ok(self.read(doc! { "$or": shards }, 0).await?.1)
    }

    /// Folds all that was stored before a time.
    pub(super) async fn fold(&self, into: &Buckets, before: Time) -> Result<()> {
        for shard in 0..SHARDS as u8 {
            self.fold_where(into, between(shard, 0, first_id_at(before))).await?;
        }
        Ok(())
    }

    pub(super) async fn fold_boat(&self, into: &Buckets, boat: BoatId) -> Result<()> {
        self.fold_where(into, holding(boat)).await
    }

    /// A crash between its two writes leaves fixes in both places, which changes nothing.
    async fn fold_where(&self, into: &Buckets, filter: Document) -> Result<()> {
        loop {
            let (keys, fixes) = self.read(filter.clone(), FOLD_PAGE).await?;
            if keys.is_empty() {
                return Ok(());
            }
            into.append(fixes).await?;
            self.0.delete_many(doc! { "_id": { "$in": keys } }).await?;
        }
    }

    /// Returns the keys of the batches that match, and their fixes. A limit of 0 means no limit.
    async fn read(
        &self,
        filter: Document,
        limit: i64,
    ) -> Result<(Vec<Bson>, Vec<(BoatId, PackedFix)>)> {
        let batches: Vec<_> =
            self.0.find(filter).sort(doc! { "_id": 1 }).limit(limit).await?.try_collect().await?;
        let fixes = batches.iter().map(FixBatch::open).collect::<Result<Vec<_>>>()?;
        Ok((
            batches.into_iter().map(|batch| binary(batch.key.into_vec())).collect(),
            fixes.into_iter().flatten().collect(),
        ))
    }
}
