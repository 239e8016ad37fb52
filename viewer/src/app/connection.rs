//! One user's stream, as boats that move smoothly.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use abeam_client::{Event, Identity, Refusal, RelayUrl, Stream};
use abeam_nav::motion::Motion;
use abeam_nav::trail::Trail;
use abeam_nav::weather::Wind;
use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::api::Position;
use abeam_protocol::stream::{
    BoatCard, BuoyCard, Change, Outlook, RaceNews, Sighting, Steering, Watch,
};
use abeam_protocol::{BoatId, BuoyId, Secret};

use super::track::{self, Track};
use super::{Loaded, Remote};
use crate::OwnModel;
use crate::scene::{Boat, Buoy};

#[derive(Debug, Clone, PartialEq)]
pub enum Status {
    Connecting,
    Live,
    /// Why the connection was lost. It is being mended.
    Reconnecting(String),
    Refused(Refusal),
}

#[derive(Debug)]
pub struct Known {
    pub card: BoatCard,
    motion: Motion,
    /// For its wake.
    trail: Trail,
    /// For the chart.
    pub track: Track,
    /// The part of that from before the boat came on the stream, until it has been taken in.
    stored: Option<Loaded<Vec<Position>>>,
    pub steering: Option<Steering>,
}

impl Known {
    pub fn recall_track(&mut self, remote: &Remote, now: Time) {
        let (id, span) = (self.card.id, now.plus_seconds(-track::SPAN_S)..=now);
        let Some(stored) = &mut self.stored else { return };
        if let Some(fixes) = stored.get(remote, |api| async move { api.track(id, span).await }) {
            self.track.recall(fixes.iter().filter_map(|it| it.try_into().ok()));
        }
        self.stored.take_if(|it| it.value.is_some() || it.is_gone());
    }

    pub fn fix(&self) -> &Fix {
        self.motion.fix()
    }
}

#[derive(Debug)]
pub struct Connection {
    stream: Stream,
    watch: Option<Watch>,
    pub boats: BTreeMap<BoatId, Known>,
    pub buoys: BTreeMap<BuoyId, (Buoy, BuoyCard)>,
    pub outlook: Option<Outlook>,
    stale_after_s: f64,
    /// The boat of the share link that this connection came by.
    shared: Option<BoatId>,
    pub status: Status,
    username: Option<String>,
    /// Whether the relay has answered a watch, so that no boats means that there are none.
    pub has_looked: bool,
    /// What has come of the race that is watched, until it is taken.
    pub race_news: Vec<RaceNews>,
    /// How far behind the relay's clock its boats are.
    lag_s: f64,
}

impl Connection {
    pub fn open(relay: &RelayUrl, token: Option<Secret>) -> Self {
        Self {
            stream: Stream::open(relay, Identity::user(token)),
            watch: None,
            boats: BTreeMap::new(),
            buoys: BTreeMap::new(),
            outlook: None,
            stale_after_s: f64::INFINITY,
            shared: None,
            status: Status::Connecting,
            username: None,
            has_looked: false,
            race_news: Vec::new(),
            lag_s: 0.0,
        }
    }

    pub fn now(&self) -> Time {
        self.stream.clock().now()
    }

    /// For a race that is shown with a delay.
    pub fn lag_by(&mut self, seconds: f64) {
        if std::mem::replace(&mut self.lag_s, seconds) != seconds {
            let now = self.now().plus_seconds(-seconds);
            for known in self.boats.values_mut() {
                known.motion = Motion::new(*known.fix(), now);
                known.trail = Trail::astern_of(&known.motion, now);
            }
        }
    }

    pub fn watch(&mut self, watch: Watch) {
        if self.watch.as_ref() != Some(&watch) {
            self.stream.watch(self.watch.insert(watch).clone());
        }
    }

    /// Takes in all that has arrived.
    pub fn poll(&mut self, remote: &Remote) {
        loop {
            match self.stream.try_next() {
                Ok(Some(event)) => self.handle(event, remote),
                Ok(None) => return,
                Err(refusal) => {
                    (self.boats, self.buoys) = Default::default();
                    return self.status = Status::Refused(refusal);
                }
            }
        }
    }

    /// The user's own are drawn as `own_model`, if there is one.
    pub fn boats(&mut self, now: Time, own_model: Option<&Arc<OwnModel>>) -> Vec<Boat> {
        let now = now.plus_seconds(-self.lag_s);

        let boat = |Known { card, motion, trail, .. }: &mut Known| {
            trail.extend(now, |time| motion.pose(time).position);
            let silent_s = Some(now.seconds_since(motion.fix().time));
            Boat {
                silent_s: silent_s.filter(|&s| s > self.stale_after_s),
                trail: trail.clone(),
                own_model: own_model
                    .filter(|_| Some(&card.owner) == self.username.as_ref())
                    .cloned(),
                ..Boat::moving(card, motion, now)
            }
        };
        self.boats.values_mut().map(boat).collect()
    }

    pub fn is_guest(&self) -> bool {
        self.shared.is_some()
    }

    pub fn cards(&self) -> impl Iterator<Item = &BoatCard> {
        self.boats.values().map(|known| &known.card)
    }

    pub fn measured_wind(&self, at: LatLon) -> Option<Wind> {
        Wind::measured(self.boats.values().map(|known| *known.motion.fix()), at, self.now())
    }

    /// The boat to follow when the user has chosen none: a share link's, or else a fresh one before
    /// a stale one, and then their own before anyone else's. Among equals, the `current` one stays.
    pub fn most_interesting(&self, current: Option<BoatId>) -> Option<BoatId> {
        if self.shared.is_some() {
            return self.shared;
        }
        let now = self.now();
        let interest = |Known { card, motion, .. }: &&Known| {
            let is_fresh = now.seconds_since(motion.fix().time) <= self.stale_after_s;
            (is_fresh, Some(&card.owner) == self.username.as_ref(), Some(card.id) == current)
        };
        self.boats
            .values()
            .filter(|known| known.card.mmsi.is_none())
            .max_by_key(interest)
            .map(|known| known.card.id)
    }

    fn handle(&mut self, event: Event, remote: &Remote) {
        match event {
            Event::Connected(welcome) => {
                self.stale_after_s = welcome.stale_after_ms as f64 / 1000.0;
                self.shared = welcome.boat.map(|card| card.id);
                if self.status != Status::Connecting {
                    remote.outdate();
                }
                (self.status, self.username) = (Status::Live, welcome.username);
            }
            Event::Disconnected { reason, .. } => self.status = Status::Reconnecting(reason),
            Event::Changed(changes) => changes.into_iter().for_each(|change| self.apply(change)),
            Event::Outlook(outlook) => self.outlook = Some(outlook),
            Event::Notice(notice) => {
                remote.toasts.add_about(notice.text, notice.buoy);
                remote.outdate();
            }
            Event::Race(news) => self.race_news.push(news),
            Event::Route(_) => remote.outdate(),
            Event::Steering(steering) => {
                self.boats.entry(steering.boat).and_modify(|it| it.steering = Some(steering));
            }
            Event::Watching => self.has_looked = true,
            _ => {}
        }
    }

    fn apply(&mut self, change: Change) {
        let now = self.now().plus_seconds(-self.lag_s);
        match change {
            Change::Boat(Sighting { card, fix, .. }) => {
                let known = self.boats.entry(card.id).or_insert_with(|| {
                    let motion = Motion::new(fix, now);
                    let trail = Trail::astern_of(&motion, now);
                    Known {
                        card: card.clone(),
                        motion,
                        trail,
                        track: Track::default(),
                        stored: Some(Loaded::lasting(Duration::MAX)),
                        steering: None,
                    }
                });
                known.trail.extend(now, |time| known.motion.pose(time).position);
                known.motion.update(fix, now);
                known.track.add(fix);
                known.card = card;
            }
            Change::Buoy(card) => {
                self.buoys.extend(Buoy::of(&card).map(|buoy| (card.id, (buoy, card))))
            }
            Change::BuoyGone(id) => _ = self.buoys.remove(&id),
            Change::BoatGone(id) => drop(self.boats.remove(&id)),
            _ => {}
        }
    }
}
