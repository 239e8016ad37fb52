//! One user's stream, as boats that move smoothly.

use std::collections::BTreeMap;

use abeam_client::{Event, Identity, Refusal, RelayUrl, Stream};
use abeam_nav::Time;
use abeam_nav::motion::Motion;
use abeam_protocol::stream::{BoatCard, Change, Watch};
use abeam_protocol::{BoatId, Secret};

use crate::scene::Boat;

#[derive(Debug, Clone, PartialEq)]
pub enum Status {
    Connecting,
    Live,
    /// Why the connection was lost. It is being mended.
    Reconnecting(String),
    Refused(Refusal),
}

#[derive(Debug)]
pub struct Connection {
    stream: Stream,
    watch: Option<Watch>,
    boats: BTreeMap<BoatId, (BoatCard, Motion)>,
    stale_after_s: f64,
    /// The boat of the share link that this connection came by.
    shared: Option<BoatId>,
    pub status: Status,
    pub username: Option<String>,
    /// Whether the relay has answered a watch, so that no boats means that there are none.
    pub has_looked: bool,
}

impl Connection {
    pub fn open(relay: &RelayUrl, token: Option<Secret>) -> Self {
        Self {
            stream: Stream::open(relay, Identity::user(token)),
            watch: None,
            boats: BTreeMap::new(),
            stale_after_s: f64::INFINITY,
            shared: None,
            status: Status::Connecting,
            username: None,
            has_looked: false,
        }
    }

    pub fn now(&self) -> Time {
        self.stream.clock().now()
    }

    pub fn watch(&mut self, watch: Watch) {
        if self.watch.as_ref() != Some(&watch) {
            self.stream.watch(self.watch.insert(watch).clone());
        }
    }

    /// Takes in all that has arrived.
    pub fn poll(&mut self) {
        loop {
            match self.stream.try_next() {
                Ok(Some(event)) => self.handle(event),
                Ok(None) => return,
                Err(refusal) => return self.status = Status::Refused(refusal),
            }
        }
    }

    pub fn boats(&self, now: Time) -> Vec<Boat> {
        let boat = |(card, motion): &(BoatCard, Motion)| {
            let silent_s = Some(now.seconds_since(motion.fix().time));
            Boat {
                silent_s: silent_s.filter(|&s| s > self.stale_after_s),
                ..Boat::moving(card, motion, now)
            }
        };
        self.boats.values().map(boat).collect()
    }

    /// The boat to follow when the user has chosen none: a share link's, or else a fresh one before a stale one, and then
    /// their own before anyone else's. Among equals, the `current` one stays.
    pub fn most_interesting(&self, current: Option<BoatId>) -> Option<BoatId> {
        if self.shared.is_some() {
            return self.shared;
        }
        let now = self.now();
        let interest = |(card, motion): &&(BoatCard, Motion)| {
            let is_fresh = now.seconds_since(motion.fix().time) <= self.stale_after_s;
            (is_fresh, Some(&card.owner) == self.username.as_ref(), Some(card.id) == current)
        };
        self.boats
            .values()
            .filter(|(card, _)| card.mmsi.is_none())
            .max_by_key(interest)
            .map(|(card, _)| card.id)
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Connected(welcome) => {
                self.stale_after_s = welcome.stale_after_ms as f64 / 1000.0;
                self.shared = welcome.boat.map(|card| card.id);
                (self.status, self.username) = (Status::Live, welcome.username);
            }
            Event::Disconnected { reason, .. } => self.status = Status::Reconnecting(reason),
            Event::Changed(changes) => changes.into_iter().for_each(|change| self.apply(change)),
            Event::Watching => self.has_looked = true,
            _ => {}
        }
    }

    fn apply(&mut self, change: Change) {
        let now = self.now();
        match change {
            Change::Boat(seen) => {
                let known = self.boats.remove(&seen.card.id);
                let mut motion =
                    known.map_or_else(|| Motion::new(seen.fix, now), |(_, motion)| motion);
                motion.update(seen.fix, now);
                self.boats.insert(seen.card.id, (seen.card, motion));
            }
            Change::BoatGone(id) => drop(self.boats.remove(&id)),
            _ => {}
        }
    }
}
