//! Which relays are connected to MongoDB. Each puts its id in the name that its connections carry.

use futures_util::TryStreamExt;
use mongodb::bson::{Document, doc};
use mongodb::{Client, Database};

use crate::foundations::store::engine::ConnectedRelays;
use crate::foundations::store::{Result, StoreError};

pub(super) fn app_name(from_url: Option<&str>, relay: u64) -> String {
    format!("{} {relay:016x}", from_url.unwrap_or("abeam"))
}

#[derive(Debug)]
pub(super) struct Connections {
    admin: Database,
    relay: u64,
    username: Option<String>,
}

impl Connections {
    pub(super) fn new(client: &Client, relay: u64, username: Option<String>) -> Self {
        Self { admin: client.database("admin"), relay, username }
    }

    /// Lists a relay's connections and open transactions. A user needs no privilege to see their own.
    async fn of(&self, relay: u64) -> Result<Vec<Document>> {
        let pipeline = [
            doc! { "$currentOp": { "idleConnections": true, "idleSessions": true, "localOps": true } },
            doc! { "$match": { "appName": { "$regex": format!(" {relay:016x}$") } } },
            doc! { "$project": { "type": 1, "lsid": 1, "transaction.parameters": 1 } },
        ];
        Ok(self.admin.aggregate(pipeline).await?.try_collect().await?)
    }
}

#[async_trait::async_trait]
impl ConnectedRelays for Connections {
    async fn scope(&self) -> Result<String> {
        let hello = self.admin.run_command(doc! { "hello": 1 }).await?;
        let version = hello.get_document("topologyVersion");
        let process = version.and_then(|version| version.get_object_id("processId"));
        let username = self.username.as_deref().unwrap_or_default();
        Ok(format!("{}/{username}", process.map_err(StoreError::engine)?))
    }

    async fn is_connected(&self, relay: u64) -> Option<bool> {
        // A server that does not show our own connections would not show another relay's.
        self.of(self.relay).await.ok()?.first()?;
        let is_connection = |entry: &Document| entry.get_str("type").ok() != Some("idleSession");
        Some(self.of(relay).await.ok()?.iter().any(is_connection))
    }

    async fn abort_transactions_of(&self, relay: u64) {
        let session_of = |entry: &Document| {
            entry.get("transaction")?;
            Some(doc! { "id": entry.get_document("lsid").ok()?.get("id")? })
        };
        let found = self.of(relay).await.unwrap_or_default();
        let sessions: Vec<_> = found.iter().filter_map(session_of).collect();
        // An empty list would end every session of ours.
        if !sessions.is_empty()
            && let Err(error) = self.admin.run_command(doc! { "killSessions": sessions }).await
        {
            tracing::warn!(cause = %error.kind, "a dead relay's transactions are left to time out");
        }
    }
}
