//! A MongoDB replica set of a test's own.

use abeam_testkit::Mongod;
use mongodb::bson::{Document, doc};

use crate::club::poll;

pub(crate) struct Replicas(pub Vec<Mongod>);

async fn command(member: &Mongod, command: Document) -> Option<Document> {
    let url = format!("{}/?directConnection=true&serverSelectionTimeoutMS=500", member.url());
    mongodb::Client::with_uri_str(url).await.ok()?.database("admin").run_command(command).await.ok()
}

impl Replicas {
    pub(crate) async fn start(count: usize) -> Self {
        let start = |_| {
            Mongod::start_in(&std::env::temp_dir(), &["--replSet", "club", "--oplogSize", "64"])
        };
        let set = Self((0..count).map(start).collect());
        let members: Vec<_> =
            (0..).zip(set.hosts()).map(|(id, host)| doc! { "_id": id, "host": host }).collect();
        let settings = doc! { "electionTimeoutMillis": 3000, "heartbeatIntervalMillis": 500 };
        let initiate =
            doc! { "replSetInitiate": { "_id": "club", "members": members, "settings": settings } };
        command(&set.0[0], initiate).await.unwrap();
        set.primary().await;
        set
    }

    fn hosts(&self) -> Vec<String> {
        self.0.iter().map(|it| format!("127.0.0.1:{}", it.port)).collect()
    }

    pub(crate) fn url(&self) -> String {
        format!("mongodb://{}/?replicaSet=club", self.hosts().join(","))
    }

    /// Waits until there is one, and gives its index.
    pub(crate) async fn primary(&self) -> usize {
        poll(async || {
            for (index, member) in self.0.iter().enumerate() {
                if command(member, doc! { "hello": 1 })
                    .await
                    .is_some_and(|it| it.get_bool("isWritablePrimary").unwrap())
                {
                    return Some(index);
                }
            }
            None
        })
        .await
    }
}
