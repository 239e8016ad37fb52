//! Following what every relay writes, by MongoDB's change stream.

use std::time::Duration;

use futures_util::TryStreamExt;
use mongodb::Database;
use mongodb::bson::doc;
use mongodb::change_stream::ChangeStream;
use mongodb::change_stream::event::{ChangeStreamEvent, ResumeToken};
use mongodb::error::ErrorKind;
use tokio::sync::mpsc;

use super::documents::StoredDocument;
use crate::foundations::store::{Change, Kind, Result};

const RETRY: Duration = Duration::from_secs(1);
/// The codes with which MongoDB says that its log no longer reaches back to where the stream was.
const HISTORY_LOST: [i32; 2] = [280, 286];

type Events = ChangeStream<ChangeStreamEvent<StoredDocument>>;

async fn open(
    db: &Database,
    kinds: &[Kind],
    after: Option<ResumeToken>,
) -> mongodb::error::Result<Events> {
    let names: Vec<_> = kinds.iter().map(|kind| kind.name()).collect();
    let only = doc! { "$match": { "ns.coll": { "$in": names }, "operationType": { "$in": ["insert", "replace", "delete"] } } };
    Ok(db.watch().pipeline([only]).resume_after(after).await?.with_type())
}

pub(super) async fn follow(db: Database, kinds: Vec<Kind>) -> Result<mpsc::Receiver<Change>> {
    let mut events = open(&db, &kinds, None).await?;
    let (sender, receiver) = mpsc::channel(256);
    tokio::spawn(async move {
        let mut after = events.resume_token();
        while let Err(mut error) = forward(&mut events, &kinds, &sender).await {
            after = events.resume_token().or(after);
            events = loop {
                if sender.is_closed()
                    || matches!(&*error.kind, ErrorKind::Command(failure) if HISTORY_LOST.contains(&failure.code))
                {
                    return;
                }
                tracing::warn!(cause = %error.kind, "the store's changes are not coming");
                tokio::time::sleep(RETRY).await;
                match open(&db, &kinds, after.clone()).await {
                    Ok(events) => break events,
                    Err(again) => error = again,
                }
            };
        }
    });
    Ok(receiver)
}

/// Returns `Ok` when nobody is listening any longer, or the database is gone.
async fn forward(
    events: &mut Events,
    kinds: &[Kind],
    to: &mpsc::Sender<Change>,
) -> mongodb::error::Result<()> {
    while let Some(event) = events.try_next().await? {
        let name = event.ns.and_then(|namespace| namespace.coll);
        let kind = kinds.iter().find(|kind| Some(kind.name()) == name.as_deref());
        let key = event.document_key.as_ref().and_then(|key| key.get_str("_id").ok());
        if let Some((&kind, key)) = kind.zip(key)
            && to
                .send(Change {
                    kind,
                    key: key.into(),
                    body: event.full_document.map(|stored| stored.body),
                })
                .await
                .is_err()
        {
            break;
        }
    }
    Ok(())
}
