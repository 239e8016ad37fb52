//! How a record is laid out as a MongoDB document.

use abeam_protocol::UserId;
use mongodb::bson::{self, DateTime, Document, doc};
use serde::Deserialize;
use serde_json::Value;

use crate::foundations::store::engine::StoredRow;
use crate::foundations::store::{Result, StoreError};

/// A record's document, or as much of it as was asked for.
#[derive(Deserialize)]
pub(super) struct StoredDocument {
    #[serde(rename = "_id")]
    pub key: String,
    #[serde(default)]
    pub body: Value,
    pub owner: Option<UserId>,
    pub expires: Option<DateTime>,
    pub tag: Option<String>,
    pub place: Option<[f64; 2]>,
}

pub(super) fn document(row: StoredRow) -> Result<Document> {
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
