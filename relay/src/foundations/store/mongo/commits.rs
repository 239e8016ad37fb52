//! Making several writes as one.
//!
//! A replica set has transactions. A single server has none, so there the writes are first stored
//! together as one *intent*, then made, and then the intent is deleted. An intent that is found later
//! is carried out again, which changes nothing that was already done. That is safe because only one
//! relay can use a single server, and it holds the records' locks until the intent is gone.

use std::time::Duration;

use futures_util::TryStreamExt;
use mongodb::bson::{self, Document, doc};
use mongodb::error::{Error, ErrorKind, TRANSIENT_TRANSACTION_ERROR, WriteFailure};
use mongodb::options::{ReturnDocument, WriteConcern};
use mongodb::{ClientSession, Collection, Database};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use tokio::time::{Instant, sleep};

use super::buckets::binary;
use super::documents::document;
use crate::foundations::store::engine::{Commit, Expect, Write};
use crate::foundations::store::{Result, StoreError, keys_under};

const DUPLICATE_KEY: i32 = 11000;
/// How long a transaction is tried again while another has one of its documents.
const CONTENTION_TIME: Duration = Duration::from_secs(5);

/// A [`Write`] in MongoDB's terms.
#[derive(Debug, Serialize, Deserialize)]
struct Operation {
    collection: String,
    filter: Document,
    action: Action,
}

#[derive(Debug, Serialize, Deserialize)]
enum Action {
    /// Replaces the document that matches, and fails if none does.
    Replace(Document),
    /// Replaces the document that matches, or adds one. It fails if another document has the key.
    Upsert(Document),
    /// Deletes the document that matches, and fails if none does.
    DeleteOne,
    DeleteAll,
    /// Fails if no document matches. It writes a counter, since a transaction conflicts only with
    /// changes to what it has written.
    Touch,
}

#[derive(Debug, Serialize, Deserialize)]
struct CommitIntent {
    #[serde(rename = "_id")]
    id: String,
    /// Each is an [`Operation`] as BSON, because a filter cannot be stored as it is.
    operations: Vec<ByteBuf>,
}

#[derive(Debug)]
pub(super) struct Commits {
    db: Database,
    has_transactions: bool,
}

impl Commits {
    pub(super) async fn new(db: Database) -> Result<Self> {
        let hello = db.run_command(doc! { "hello": 1 }).await?;
        let is_sharded = hello.get_str("msg").is_ok_and(|kind| kind == "isdbgrid");
        Ok(Self { db, has_transactions: hello.contains_key("setName") || is_sharded })
    }

    pub(super) async fn make(&self, id: u64, writes: Vec<Write>) -> Result<Commit> {
        let operations = writes.into_iter().map(Operation::of).collect::<Result<Vec<_>>>()?;
        match &operations[..] {
            [] => Ok(Commit::Written),
            [only] => outcome(only.run(&self.db, &mut self.session().await?, None).await),
            all if self.has_transactions => self.in_transaction(all).await,
            all => self.by_intent(id, all).await,
        }
    }

    /// Carries out the intent of one commit, or every intent that is stored.
    pub(super) async fn finish(&self, id: Option<u64>) -> Result<()> {
        let intents = self.intents();
        match id {
            Some(_) if self.has_transactions => {}
            Some(id) => {
                // An empty intent takes the key, in case the real one is still on its way.
                let blank = doc! { "$setOnInsert": { "operations": [] } };
                let find = intents.find_one_and_update(doc! { "_id": intent_key(id) }, blank);
                let found = find.upsert(true).return_document(ReturnDocument::After).await?;
                if let Some(intent) = found.filter(|intent| !intent.operations.is_empty()) {
                    self.carry_out(&intent).await?;
                }
            }
            None => {
                let mut found = intents.find(doc! {}).sort(doc! { "_id": 1 }).await?;
                while let Some(intent) = found.try_next().await? {
                    self.carry_out(&intent).await?;
                }
            }
        }
        Ok(())
    }

    async fn in_transaction(&self, operations: &[Operation]) -> Result<Commit> {
        let mut session = self.session().await?;
        let began = Instant::now();
        loop {
            session.start_transaction().await?;
            let error = match self.run_all(operations, &mut session).await {
                Ok(true) => match session.commit_transaction().await {
                    Ok(()) => return Ok(Commit::Written),
                    Err(error) if error.contains_label(TRANSIENT_TRANSACTION_ERROR) => error,
                    Err(error) => return Ok(Commit::Unknown(error.into())),
                },
                refused => {
                    // If this fails, the server rolls the transaction back within a minute.
                    let _ = session.abort_transaction().await;
                    let Err(error) = refused else { return Ok(Commit::Conflict) };
                    error
                }
            };
            if !error.contains_label(TRANSIENT_TRANSACTION_ERROR)
                || began.elapsed() > CONTENTION_TIME
            {
                return Err(error.into());
            }
            sleep(Duration::from_millis(fastrand::u64(1..20))).await;
        }
    }

    async fn run_all(
        &self,
        operations: &[Operation],
        session: &mut ClientSession,
    ) -> std::result::Result<bool, Error> {
        for operation in operations {
            if !operation.run(&self.db, session, None).await? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    async fn by_intent(&self, id: u64, operations: &[Operation]) -> Result<Commit> {
        for operation in operations {
            if !operation.would_succeed(&self.db).await? {
                return Ok(Commit::Conflict);
            }
        }
        let encoded = operations.iter().map(|step| bson::serialize_to_vec(step).map(ByteBuf::from));
        let operations =
            encoded.collect::<std::result::Result<_, _>>().map_err(StoreError::engine)?;
        let intent = CommitIntent { id: intent_key(id), operations };
        if let Err(error) = self.intents().insert_one(&intent).write_concern(unsynced()).await {
            return outcome(Err(error));
        }
        Ok(self.carry_out(&intent).await.map_or_else(Commit::Unknown, |()| Commit::Written))
    }

    /// MongoDB's journal keeps writes in order, so only the last of these has to wait for the disk.
    async fn carry_out(&self, intent: &CommitIntent) -> Result<()> {
        let mut session = self.session().await?;
        for encoded in &intent.operations {
            let operation: Operation = bson::deserialize_from_slice(encoded)
                .map_err(|error| StoreError::Damaged(format!("in an intent: {error}")))?;
            // An operation that does not find what it expects has been done before.
            operation.run(&self.db, &mut session, Some(unsynced())).await?;
        }
        self.intents().delete_one(doc! { "_id": &intent.id }).await?;
        Ok(())
    }

    async fn session(&self) -> Result<ClientSession> {
        Ok(self.db.client().start_session().await?)
    }

    fn intents(&self) -> Collection<CommitIntent> {
        self.db.collection("intents")
    }
}

impl Operation {
    fn of(write: Write) -> Result<Self> {
        let at = |key: String, revision: u64| {
            doc! { "_id": key, "body.revision": revision.cast_signed() }
        };
        let (collection, filter, action) = match write {
            Write::Put { kind, row, expect } => {
                let key = row.key.clone();
                let document = document(row)?;
                let (filter, action) = match expect {
                    Expect::Anything => (doc! { "_id": key }, Action::Upsert(document)),
                    // Every record has a body, so this filter matches none.
                    Expect::Absent => (
                        doc! { "_id": key, "body": { "$exists": false } },
                        Action::Upsert(document),
                    ),
                    Expect::Revision(0) => {
                        let filter = doc! { "_id": key, "body.revision": { "$exists": false } };
                        (filter, Action::Upsert(document))
                    }
                    Expect::Revision(revision) => (at(key, revision), Action::Replace(document)),
                };
                (kind.name(), filter, action)
            }
            Write::Delete { kind, key, revision: None } => {
                (kind.name(), doc! { "_id": key }, Action::DeleteAll)
            }
            Write::Delete { kind, key, revision: Some(revision) } => {
                (kind.name(), at(key, revision), Action::DeleteOne)
            }
            Write::Check { kind, key, revision } => (kind.name(), at(key, revision), Action::Touch),
            Write::PutBlob { key, bytes } => {
                ("blobs", doc! { "_id": key }, Action::Upsert(doc! { "bytes": binary(bytes) }))
            }
            Write::DeleteBlobs { parent } => {
                let (least, greatest) = keys_under(parent);
                ("blobs", doc! { "_id": { "$gte": least, "$lte": greatest } }, Action::DeleteAll)
            }
        };
        Ok(Self { collection: collection.into(), filter, action })
    }

    /// Returns whether the operation found what it expected.
    async fn run(
        &self,
        db: &Database,
        session: &mut ClientSession,
        concern: Option<WriteConcern>,
    ) -> std::result::Result<bool, Error> {
        let mut options = mongodb::options::CollectionOptions::default();
        options.write_concern = concern;
        let collection = db.collection_with_options::<Document>(&self.collection, options);
        let filter = self.filter.clone();
        Ok(match &self.action {
            Action::Replace(new) => {
                collection.replace_one(filter, new).session(session).await?.matched_count == 1
            }
            Action::Upsert(new) => {
                match collection.replace_one(filter, new).upsert(true).session(session).await {
                    Err(error) if is_duplicate(&error) => false,
                    written => written.map(|_| true)?,
                }
            }
            Action::DeleteOne => {
                collection.delete_one(filter).session(session).await?.deleted_count == 1
            }
            // Unlike `delete_many`, the driver tries this again after a failover.
            Action::DeleteAll if self.filter.get_str("_id").is_ok() => {
                collection.delete_one(filter).session(session).await.map(|_| true)?
            }
            Action::DeleteAll => {
                collection.delete_many(filter).session(session).await.map(|_| true)?
            }
            Action::Touch => {
                let count = doc! { "$inc": { "checks": 1 } };
                collection.update_one(filter, count).session(session).await?.matched_count == 1
            }
        })
    }

    async fn would_succeed(&self, db: &Database) -> Result<bool> {
        let collection = db.collection::<Document>(&self.collection);
        let exists = async |filter: Document| {
            collection
                .find_one(filter)
                .projection(doc! { "_id": 1 })
                .await
                .map(|found| found.is_some())
        };
        Ok(match self.action {
            Action::Replace(_) | Action::DeleteOne | Action::Touch => {
                exists(self.filter.clone()).await?
            }
            Action::Upsert(_) => {
                !exists(doc! { "_id": self.filter.get("_id"), "$nor": [&self.filter] }).await?
            }
            Action::DeleteAll => true,
        })
    }
}

/// Sorts the result of the write that decides a commit.
fn outcome(result: std::result::Result<bool, Error>) -> Result<Commit> {
    match result {
        Ok(true) => Ok(Commit::Written),
        Ok(false) => Ok(Commit::Conflict),
        // With no server to send it to, the write was never sent.
        Err(error) if matches!(*error.kind, ErrorKind::ServerSelection { .. }) => Err(error.into()),
        Err(error) => Ok(Commit::Unknown(error.into())),
    }
}

fn intent_key(id: u64) -> String {
    format!("{id:016x}")
}

fn unsynced() -> WriteConcern {
    let mut concern = WriteConcern::nodes(1);
    concern.journal = Some(false);
    concern
}

fn is_duplicate(error: &Error) -> bool {
    let ErrorKind::Write(WriteFailure::WriteError(failure)) = &*error.kind else { return false };
    failure.code == DUPLICATE_KEY
}
