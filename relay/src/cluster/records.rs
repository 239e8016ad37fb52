//! Keeping memory in step with what any relay has stored, this one included.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc;

use crate::app::App;
use crate::buoys::Buoy;
use crate::live::Input;
use crate::routes::Route;
use crate::store::{Change, Kind, StoreError};

/// The kinds that memory or the stream holds anything of.
pub const FOLLOWED: &[Kind] = &[
    Kind::Alerts,
    Kind::Blocks,
    Kind::Boats,
    Kind::Buoys,
    Kind::FriendAsks,
    Kind::Links,
    Kind::Races,
    Kind::Regattas,
    Kind::Relays,
    Kind::Routes,
    Kind::Sessions,
    Kind::Users,
];

impl App {
    pub(super) async fn follow_records(self: Arc<Self>, mut changes: mpsc::Receiver<Change>) {
        while let Some(change) = changes.recv().await {
            while let Err(cause) = self.apply(&change).await {
                tracing::error!(%cause, "a change has not been applied");
                if matches!(cause, StoreError::Damaged(_)) {
                    break;
                }
                tokio::time::sleep(Duration::from_secs(1)).await;
            }
        }
        tracing::error!("the store can no longer tell this relay what it has missed");
        self.stopping.cancel();
    }

    /// It takes no turn, because whoever holds one may be waiting for it.
    async fn apply(&self, change: &Change) -> Result<(), StoreError> {
        match change.kind {
            Kind::Alerts => self.alerts.follow(change),
            Kind::Blocks | Kind::FriendAsks => self.follow_tie(change),
            Kind::Boats => self.follow_boat(change).await,
            Kind::Links => self.links.follow(change),
            Kind::Races => self.follow_race(change),
            Kind::Regattas => self.follow_regatta(change),
            Kind::Sessions => self.sessions.follow(change),
            Kind::Users => self.follow_user(change),
            Kind::Buoys => {
                let card = change.record::<Buoy>()?.and_then(|it| it.card());
                change
                    .key
                    .parse()
                    .into_iter()
                    .for_each(|id| self.hub.send(Input::StoredBuoy(id, card.clone())));
                Ok(())
            }
            Kind::Routes => {
                let route = change.record::<Route>()?;
                change.key.parse().into_iter().for_each(|id| self.reroute(id, route.as_ref()));
                Ok(())
            }
            _ => self.cluster.iter().try_for_each(|it| it.members.hear(change)),
        }
    }
}
