//! One user's stream, as boats that move smoothly.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use abeam_client::{Api, Event, Identity, Refusal, Stream};
use abeam_nav::motion::Motion;
use abeam_nav::trail::Trail;
use abeam_nav::weather::Wind;
use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::api::Position;
use abeam_protocol::stream::{
    BoatCard, BuoyCard, Change, LocalWeather, RaceUpdate, Sighting, Steering, Watch,
};
use abeam_protocol::{BoatId, BuoyId};

use super::client::RelayClient;
use super::fetched::Fetched;
use super::recent_track::{RECENT_TRACK_S, RecentTrack};
use crate::models::OwnModel;
use crate::scene::{Boat, Buoy};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum StreamStatus {
    Connecting,
    Live,
    /// The connection was lost for this reason, and is being made again.
    Reconnecting(String),
    Refused(Refusal),
}

/// A boat on the stream.
#[derive(Debug)]
pub(crate) struct LiveBoat {
    pub card: BoatCard,
    motion: Motion,
    /// The last few seconds of the boat's path, for its wake.
    trail: Trail,
    /// The last half hour of the boat's path, for the chart.
    pub track: RecentTrack,
    /// The request for the track from before the boat came on the stream, until its answer has been
    /// taken in.
    stored: Option<Fetched<Vec<Position>>>,
    pub steering: Option<Steering>,
}

impl LiveBoat {
    pub(crate) fn fetch_stored_track(&mut self, relay: &RelayClient, now: Time) {
        let id = self.card.id;
        let span = now.plus_seconds(-RECENT_TRACK_S)..=now;
        let Some(stored) = &mut self.stored else { return };
        if let Some(fixes) = stored.get(relay, |api| async move { api.track(id, span).await }) {
            self.track.prepend(fixes.iter().filter_map(|position| position.try_into().ok()));
        }
        self.stored.take_if(|stored| stored.value.is_some() || stored.is_gone());
    }

    pub(crate) fn fix(&self) -> &Fix {
        self.motion.fix()
    }
}

/// The stream from the relay, and the boats and buoys that it has told of.
#[derive(Debug)]
pub(crate) struct LiveStream {
    stream: Stream,
    watch: Option<Watch>,
    pub boats: BTreeMap<BoatId, LiveBoat>,
    pub buoys: BTreeMap<BuoyId, (Buoy, BuoyCard)>,
    pub outlook: Option<LocalWeather>,
    stale_after_s: f64,
    /// The boat of the share link that this connection came by.
    shared: Option<BoatId>,
    pub status: StreamStatus,
    username: Option<String>,
    /// Whether the relay has answered a watch, so that no boats means that there are none.
    pub has_answered_watch: bool,
    /// What has come of the race that is watched, until it is taken.
    pub race_updates: Vec<RaceUpdate>,
    /// How far behind the relay's clock the boats are shown.
    lag_s: f64,
}

impl LiveStream {
    pub(crate) fn open(api: &Api) -> Self {
        Self {
            stream: Stream::open(api.relay(), Identity::user(api.token().cloned())),
            watch: None,
            boats: BTreeMap::new(),
            buoys: BTreeMap::new(),
            outlook: None,
            stale_after_s: f64::INFINITY,
            shared: None,
            status: StreamStatus::Connecting,
            username: None,
            has_answered_watch: false,
            race_updates: Vec::new(),
            lag_s: 0.0,
        }
    }

    pub(crate) fn now(&self) -> Time {
        self.stream.clock().now()
    }

    /// Shows the boats this long behind the clock, for a race that has a delay.
    pub(crate) fn lag_by(&mut self, seconds: f64) {
        if std::mem::replace(&mut self.lag_s, seconds) != seconds {
            let now = self.now().plus_seconds(-seconds);
            for known in self.boats.values_mut() {
                known.motion = Motion::new(*known.fix(), now);
                known.trail = Trail::astern_of(&known.motion, now);
            }
        }
    }

    pub(crate) fn watch(&mut self, watch: Watch) {
        if self.watch.as_ref() != Some(&watch) {
            self.stream.watch(self.watch.insert(watch).clone());
        }
    }

    /// Takes in all that has arrived.
    pub(crate) fn poll(&mut self, relay: &RelayClient) {
        loop {
            match self.stream.try_next() {
                Ok(Some(event)) => self.handle(event, relay),
                Ok(None) => return,
                Err(refusal) => {
                    (self.boats, self.buoys) = Default::default();
                    return self.status = StreamStatus::Refused(refusal);
                }
            }
        }
    }

    /// Returns each boat as it is at this time. The user's own are drawn as `own_model`, if there
    /// is one.
    pub(crate) fn boats(&mut self, now: Time, own_model: Option<&Arc<OwnModel>>) -> Vec<Boat> {
        let now = now.plus_seconds(-self.lag_s);

        let boat = |LiveBoat { card, motion, trail, .. }: &mut LiveBoat| {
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

    pub(crate) fn is_guest(&self) -> bool {
        self.shared.is_some()
    }

    pub(crate) fn cards(&self) -> impl Iterator<Item = &BoatCard> {
        self.boats.values().map(|known| &known.card)
    }

    pub(crate) fn measured_wind(&self, at: LatLon) -> Option<Wind> {
        Wind::measured(self.boats.values().map(|known| *known.motion.fix()), at, self.now())
    }

    /// Returns the boat to follow when the user has chosen none: a share link's, or else a fresh
    /// one before a stale one, and then their own before anyone else's. Among equals, the `current`
    /// one stays.
    pub(crate) fn most_interesting(&self, current: Option<BoatId>) -> Option<BoatId> {
        if self.shared.is_some() {
            return self.shared;
        }
        let now = self.now();
        let interest = |LiveBoat { card, motion, .. }: &&LiveBoat| {
            let is_fresh = now.seconds_since(motion.fix().time) <= self.stale_after_s;
            (is_fresh, Some(&card.owner) == self.username.as_ref(), Some(card.id) == current)
        };
        self.boats
            .values()
            .filter(|known| known.card.mmsi.is_none())
            .max_by_key(interest)
            .map(|known| known.card.id)
    }

    fn handle(&mut self, event: Event, relay: &RelayClient) {
        match event {
            Event::Connected(welcome) => {
                self.stale_after_s = welcome.stale_after_ms as f64 / 1000.0;
                self.shared = welcome.boat.map(|card| card.id);
                if self.status != StreamStatus::Connecting {
                    relay.invalidate();
                }
                self.status = StreamStatus::Live;
                self.username = welcome.username;
            }
            Event::Disconnected { reason, .. } => self.status = StreamStatus::Reconnecting(reason),
            Event::Changed(changes) => changes.into_iter().for_each(|change| self.apply(change)),
            Event::Outlook(outlook) => self.outlook = Some(outlook),
            Event::Notice(notice) => {
                relay.toasts.add_about(notice.text, notice.buoy);
                relay.invalidate();
            }
            Event::Race(news) => self.race_updates.push(news),
            Event::Route(_) => relay.invalidate(),
            Event::Steering(steering) => {
                self.boats.entry(steering.boat).and_modify(|boat| boat.steering = Some(steering));
            }
            Event::Watching => self.has_answered_watch = true,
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
                    LiveBoat {
                        card: card.clone(),
                        motion,
                        trail,
                        track: RecentTrack::default(),
                        stored: Some(Fetched::with_max_age(Duration::MAX)),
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
