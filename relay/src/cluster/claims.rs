//! A turn among relays: a record that names its holder, and counts for as long as that is alive.

use std::time::Duration;

use abeam_protocol::{UserId, limits};
use serde::{Deserialize, Serialize};
use tokio::time::{Instant, sleep};

use super::Cluster;
use crate::error::{Error, Result};
use crate::store::{Kind, Record, Store};

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Holding {
    id: String,
    holder: String,
    /// It differs for each holding, so that of two relays only one can take over from a dead one.
    revision: u64,
}

impl Record for Holding {
    const KIND: Kind = Kind::Turns;

    fn key(&self) -> String {
        self.id.clone()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

/// One relay has one at a time for each id.
#[derive(Debug, Clone)]
pub struct Claim(Holding, Store);

impl Claim {
    pub fn on(id: u64, cluster: &Cluster, store: &Store) -> Self {
        let holding = Holding {
            id: id.to_string(),
            holder: cluster.id.to_string(),
            revision: fastrand::u64(..1 << 53),
        };
        Self(holding, store.clone())
    }

    pub async fn take(&self, cluster: &Cluster) -> Result<()> {
        let (Self(ours, store), began) = (self, Instant::now());
        while !store.insert(ours).await? {
            if let Some(theirs) = store.get::<Holding>(&ours.id).await? {
                // A relay that has only just joined is not dead.
                cluster.catch_up().await?;
                let is_held = theirs.holder != ours.holder
                    && theirs.holder.parse().is_ok_and(|it| cluster.members.is_alive(it));
                if !is_held && store.replace(ours, theirs.revision).await? {
                    break;
                }
                if began.elapsed() > limits::REQUEST_TIME {
                    return Err(Error::unavailable("another relay is changing the same thing"));
                }
                sleep(Duration::from_millis(fastrand::u64(1..30))).await;
            }
        }
        Ok(())
    }

    /// Tries until the store answers, because every other relay waits for it.
    pub async fn release(self) {
        let Self(ours, store) = &self;
        let attempt = async || match store.get::<Holding>(&ours.id).await? {
            Some(held) if held.holder == ours.holder => store.delete(&held).await,
            _ => Ok(()),
        };
        while attempt().await.is_err() {
            sleep(Duration::from_secs(1)).await;
        }
    }
}
