//! Several relays as one. `docs/host/cluster.md` tells how it behaves.
//!
//! What must not be missed comes from the store's change stream: records, and who is alive. NATS
//! carries only what the next message or the store makes good: fixes, and races' bulletins.

mod address;
mod bus;
mod claims;
mod hearing;
mod members;
mod records;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use abeam_protocol::RaceId;
use parking_lot::Mutex;
use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;
use tokio::time::Instant;

pub use self::address::{Address, Key, Subject};
pub use self::bus::Message;
use self::bus::{Bus, Outbox};
pub use self::claims::Claim;
use self::members::Members;
use crate::app::App;
use crate::error::Result;
use crate::live::Topic;
use crate::regattas::Ticket;
use crate::store::{Change, Store};
use crate::{Config, attempts};

#[derive(Debug)]
pub struct Cluster {
    /// It is new at each start.
    id: u64,
    members: Members,
    bus: Bus,
    /// What this relay's viewers need to hear of.
    needs: watch::Sender<HashSet<Key>>,
    /// The races that this relay drives for other relays' viewers, and when those last asked.
    tickets: Mutex<HashMap<RaceId, (Ticket, Instant)>>,
}

/// What a cluster has to do once there is an app to do it for.
#[derive(Debug)]
pub struct Duties {
    changes: mpsc::Receiver<Change>,
    outbox: Outbox,
}

impl Cluster {
    /// `None` if the configuration names no NATS server.
    pub async fn join(config: &Config, store: &Store) -> Result<Option<(Self, Duties)>, String> {
        let Some(servers) = &config.nats else { return Ok(None) };
        let unshared = |error| format!("--nats needs a MongoDB replica set as its store ({error})");
        let changes = store.changes(records::FOLLOWED).await.map_err(unshared)?;
        let (id, (bus, outbox)) = (attempts::fresh_id(), Bus::open(servers.expose()).await?);
        let members = Members::load(id, store).await.map_err(|error| error.to_string())?;
        let (needs, tickets) = Default::default();
        Ok(Some((Self { id, members, bus, needs, tickets }, Duties { changes, outbox })))
    }

    pub fn need(&self, topics: &[Topic]) {
        self.needs.send_replace(topics.iter().filter_map(|&it| Key::of(it)).collect());
    }

    /// It is lost if NATS is down or slow.
    pub fn publish(&self, subject: Subject, message: &Message) {
        self.bus.publish(subject, message);
    }

    /// Asks the relay that drives a race for its bulletins. That holds for a few seconds.
    pub fn ask_for(&self, race: RaceId) {
        self.members
            .driver_of(race.0)
            .into_iter()
            .for_each(|it| self.publish(Subject::Relay(it), &Message::Wanted(race)));
    }

    /// Waits until memory has every change that any relay had stored by now.
    pub async fn catch_up(&self) -> Result<()> {
        self.members.catch_up().await
    }

    pub fn is_in_touch(&self) -> bool {
        self.members.is_in_touch()
    }
}

impl Duties {
    pub async fn start(self, app: &Arc<App>, tasks: &mut JoinSet<()>) -> Result<()> {
        tasks.spawn(self.outbox.send_all());
        tasks.spawn(Arc::clone(app).follow_records(self.changes));
        tasks.spawn(Arc::clone(app).beat());
        tasks.spawn(Arc::clone(app).listen());
        tasks.spawn(Arc::clone(app).make_good());
        match &app.cluster {
            Some(cluster) => cluster.catch_up().await,
            None => Ok(()),
        }
    }
}

impl App {
    /// Whether this is the one relay that is to do what belongs to that id.
    pub fn drives(&self, id: u64) -> bool {
        self.cluster.as_ref().is_none_or(|it| it.members.driver_of(id) == Some(it.id))
    }

    /// Sends a message to each of a user's connections, on every relay.
    pub fn tell(&self, user: abeam_protocol::UserId, message: &abeam_protocol::stream::Downlink) {
        self.hub.tell(user, message);
        if let Some(cluster) = &self.cluster {
            cluster.publish(
                Subject::Boat(Address::of_owner(user)),
                &Message::Tell(user, message.encode().to_vec().into()),
            );
        }
    }
}
