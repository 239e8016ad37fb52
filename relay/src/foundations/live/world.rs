//! The live core. It is synchronous and reads no clock: inputs go in, and frames come out.

use std::collections::{HashMap, HashSet};
use std::mem;
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::stream::{BoatCard, BuoyCard, Downlink, Forget, GroupId};
use abeam_protocol::{BoatId, BuoyId, RaceId, UserId};
use bytes::Bytes;

use super::buoy_cache::{BuoyCache, BuoyLoad};
use super::cells::Cell;
use super::frame_queue::FrameSink;
use super::groups::{Groups, Topic};
use super::races::Races;
use super::subscribers::Subscribers;
use super::viewer::{Interest, Viewer, ViewerId};
use super::weather_cache::{WeatherCache, WeatherCell};
use crate::foundations::access::{Audiences, Relations, Requester, may_see};

/// A boat as the stream knows it.
#[derive(Debug, PartialEq)]
pub(crate) struct BoatListing {
    pub card: BoatCard,
    pub owner: UserId,
    pub audiences: Audiences,
}

#[derive(Debug)]
pub(crate) enum Input {
    /// The whole current state of a boat.
    Boat(Arc<BoatListing>, Fix),
    BoatRemoved(BoatId),
    /// A buoy has changed. It has a card if it is afloat.
    Buoy(BuoyId, Option<BuoyCard>),
    BuoysLoaded(BuoyLoad, Vec<BuoyCard>),
    /// A boat as a race shows it.
    Racer(RaceId, Box<BoatCard>, Fix),
    RacerGone(RaceId, BoatId),
    RaceOff(RaceId),
    /// A message for all who watch a race's standings.
    RaceNews(RaceId, Bytes),
    /// A message for each of a user's connections.
    ToUser(UserId, Bytes),
    /// This user's relations have changed.
    RelationsChanged(UserId),
    Join(ViewerId, Requester, Arc<dyn FrameSink>),
    Watch(ViewerId, Interest),
    Leave(ViewerId),
}

#[derive(Debug)]
struct LiveBoat {
    listing: Arc<BoatListing>,
    fix: Fix,
    /// The boat has one group for each size of cell, one for its owner, and one for its guests.
    groups: Vec<(Topic, GroupId)>,
}

#[derive(Debug)]
pub(crate) struct LiveWorld {
    relations: Arc<Relations>,
    gone_after: Duration,
    boats: HashMap<BoatId, LiveBoat>,
    groups: Groups,
    buoy_cache: BuoyCache,
    races: Races,
    pub weather_cache: WeatherCache,
    viewers: HashMap<ViewerId, Viewer>,
    watchers: Subscribers<Topic>,
    followers: Subscribers<BoatId>,
    logged_in: Subscribers<UserId>,
    /// Viewers whose groups may no longer be the right ones.
    to_review: HashSet<ViewerId>,
    /// Viewers whose queue was full. They get nothing until it has drained.
    behind: HashSet<ViewerId>,
    /// Viewers that have been told something since the last tick.
    told: HashSet<ViewerId>,
    /// The sinks that have been given a frame since they were last taken.
    filled: Vec<Arc<dyn FrameSink>>,
    swept: Time,
}

impl LiveWorld {
    pub(crate) fn new(relations: Arc<Relations>, gone_after: Duration) -> Self {
        Self {
            relations,
            gone_after,
            boats: HashMap::new(),
            groups: Groups::default(),
            buoy_cache: BuoyCache::default(),
            races: Races::default(),
            weather_cache: WeatherCache::default(),
            viewers: HashMap::new(),
            watchers: Subscribers::default(),
            followers: Subscribers::default(),
            logged_in: Subscribers::default(),
            to_review: HashSet::new(),
            behind: HashSet::new(),
            told: HashSet::new(),
            filled: Vec::new(),
            swept: Time::MIN,
        }
    }

    pub(crate) fn boat_count(&self) -> usize {
        self.boats.len()
    }

    /// The cells whose buoys are wanted from the store.
    pub(crate) fn take_loads(&mut self) -> Vec<BuoyLoad> {
        mem::take(&mut self.buoy_cache.loads)
    }

    /// The sinks that the last tick has put a frame in.
    pub(crate) fn take_filled(&mut self) -> Vec<Arc<dyn FrameSink>> {
        mem::take(&mut self.filled)
    }

    /// Every topic that a viewer needs, if that has changed since the last call.
    pub(crate) fn take_needs(&mut self) -> Option<Vec<Topic>> {
        let flags = [
            &mut self.watchers.has_new_keys,
            &mut self.followers.has_new_keys,
            &mut self.logged_in.has_new_keys,
        ]
        .map(mem::take);
        let named =
            self.followers.keys().map(Topic::Boat).chain(self.logged_in.keys().map(Topic::Owner));
        flags.contains(&true).then(|| self.watchers.keys().chain(named).collect())
    }

    pub(crate) fn handle(&mut self, input: Input, now: Time) {
        match input {
            Input::Boat(listing, fix) if fix.time + self.gone_after <= now => {
                self.remove_boat(listing.card.id);
            }
            Input::Boat(listing, fix) => self.place_boat(listing, fix),
            Input::BoatRemoved(boat) => self.remove_boat(boat),
            Input::Buoy(id, card) => self.buoy_cache.change(id, card.as_ref()),
            Input::BuoysLoaded(load, cards) => self.buoy_cache.loaded(&load, cards),
            Input::Racer(race, card, fix) => {
                if self.races.place(&mut self.groups, race, *card, fix) {
                    self.to_review.extend(self.watchers.get(Topic::Race(race)));
                }
            }
            Input::RacerGone(race, boat) => {
                self.to_review.extend(self.races.remove(&mut self.groups, race, Some(boat)))
            }
            Input::RaceOff(race) => {
                self.to_review.extend(self.races.remove(&mut self.groups, race, None))
            }
            Input::RaceNews(race, block) => {
                let wants = |id: &ViewerId| {
                    self.viewers
                        .get(id)
                        .and_then(|viewer| viewer.interest)
                        .is_some_and(|interest| interest.standings)
                };
                self.tell(self.watchers.get(Topic::Race(race)).filter(wants).collect(), &block);
            }
            Input::ToUser(user, block) => self.tell(self.logged_in.get(user).collect(), &block),
            Input::RelationsChanged(user) => self.to_review.extend(self.logged_in.get(user)),
            Input::Join(id, requester, sink) => {
                self.logged_in.add(requester.user(), id);
                self.viewers.insert(id, Viewer::new(requester, sink));
            }
            Input::Watch(id, interest) => self.watch(id, interest),
            Input::Leave(id) => self.leave(id),
        }
    }

    /// Sends each viewer at most one frame. Returns how many of them fell behind.
    pub(crate) fn tick(&mut self, now: Time) -> usize {
        self.remove_silent_boats(now);
        let drained = |id: &ViewerId| {
            self.viewers.get(id).is_some_and(|viewer| viewer.sink.queue().lock().is_empty())
        };
        self.to_review.extend(self.behind.extract_if(drained));

        // Before the deltas, so that nobody gets one more after losing the right to.
        let mut addressed: Vec<_> = mem::take(&mut self.to_review).into_iter().collect();
        addressed.retain(|id| !self.behind.contains(id));
        addressed.iter().for_each(|&id| self.review_viewer(id));
        addressed.extend(self.told.drain());

        let mut distribute = |block: &Bytes, subscribers: &HashSet<ViewerId>| {
            for id in subscribers {
                if let Some(viewer) = self.viewers.get_mut(id) {
                    addressed.extend(viewer.frame.is_empty().then_some(id));
                    viewer.frame.push(block.clone());
                }
            }
        };
        self.groups.flush(now, &mut distribute);
        self.buoy_cache.flush(&mut distribute);
        self.weather_cache.flush(&mut distribute);
        addressed.into_iter().filter(|&id| !self.deliver(id)).count()
    }

    fn tell(&mut self, viewers: Vec<ViewerId>, block: &Bytes) {
        for id in viewers.into_iter().filter(|id| !self.behind.contains(id)) {
            self.viewers
                .get_mut(&id)
                .into_iter()
                .for_each(|viewer| viewer.frame.push(block.clone()));
            self.told.insert(id);
        }
    }

    fn place_boat(&mut self, listing: Arc<BoatListing>, fix: Fix) {
        let id = listing.card.id;
        let point = fix.position.earth_centred();
        let relisted = self.boats.get(&id).is_none_or(|boat| boat.listing != listing);
        let mut groups = self.boats.remove(&id).map(|boat| boat.groups).unwrap_or_default();
        if groups.is_empty() {
            // An AIS vessel is nobody's boat, and is only where it is.
            let own = [Topic::Owner(listing.owner), Topic::Boat(id)]
                .into_iter()
                .filter(|_| listing.card.mmsi.is_none());
            let topics = Cell::all_around(point).map(Topic::Cell).chain(own);
            groups.extend(topics.map(|topic| (topic, self.enter(topic, &listing, &fix))));
        } else {
            for (topic, group) in &mut groups {
                let home = match *topic {
                    Topic::Cell(cell) => Topic::Cell(cell.follow(point)),
                    other => other,
                };
                if home == *topic && !relisted {
                    self.groups.advance(*group, id, &fix);
                    continue;
                }
                *topic = home;
                let former = mem::replace(group, self.enter(home, &listing, &fix));
                if former != *group {
                    self.to_review.extend(self.groups.remove(former, id));
                }
            }
        }
        self.boats.insert(id, LiveBoat { listing, fix, groups });

        let left_behind = |follower: &ViewerId| {
            self.viewers.get(follower).is_none_or(|viewer| {
                viewer.cover.as_ref().is_none_or(|cover| !cover.serves(point))
                    || viewer.weather_cell.is_some_and(|cell| cell != WeatherCell::of(fix.position))
            })
        };
        self.to_review.extend(self.followers.get(id).filter(left_behind));
    }

    fn enter(&mut self, topic: Topic, listing: &BoatListing, fix: &Fix) -> GroupId {
        let Audiences { usual, guests } = listing.audiences;
        let audience = if let Topic::Boat(_) = topic { guests } else { usual };
        let (group, is_new) = self.groups.put(topic, audience, &listing.card, fix);
        if is_new {
            let admitted = |id: &ViewerId| {
                let viewer = self.viewers.get(id);
                viewer.is_some_and(|viewer| may_see(viewer.requester, audience, &self.relations))
            };
            self.to_review.extend(self.watchers.get(topic).filter(admitted));
        }
        group
    }

    fn remove_boat(&mut self, id: BoatId) {
        for (_, group) in self.boats.remove(&id).into_iter().flat_map(|boat| boat.groups) {
            self.to_review.extend(self.groups.remove(group, id));
        }
    }

    fn remove_silent_boats(&mut self, now: Time) {
        if now.seconds_since(self.swept).abs() < 1.0 {
            return;
        }
        self.swept = now;
        let cutoff = now - self.gone_after;
        let silent = self.boats.iter().filter(|(_, boat)| boat.fix.time <= cutoff);
        for id in silent.map(|(&id, _)| id).collect::<Vec<_>>() {
            self.remove_boat(id);
        }
    }

    fn watch(&mut self, id: ViewerId, interest: Interest) {
        let Some(viewer) = self.viewers.get_mut(&id) else { return };
        self.followers.remove(viewer.followed(), id);
        self.followers.add(interest.follow, id);
        viewer.interest = Some(interest);
        viewer.centre = interest.centre.map(LatLon::earth_centred);
        viewer.awaits_answer = true;
        self.to_review.insert(id);
    }

    fn leave(&mut self, id: ViewerId) {
        let Some(viewer) = self.viewers.remove(&id) else { return };
        self.followers.remove(viewer.followed(), id);
        self.logged_in.remove(viewer.requester.user(), id);
        self.watchers.remove(viewer.topics, id);
        viewer.groups.into_iter().for_each(|group| self.groups.unsubscribe(group, id));
        viewer.buoy_cells.into_iter().for_each(|cell| drop(self.buoy_cache.unsubscribe(cell, id)));
        self.weather_cache.unsubscribe(viewer.weather_cell, id);
        self.behind.remove(&id);
    }

    /// Works out the viewer's groups afresh, and tells it of the difference.
    fn review_viewer(&mut self, id: ViewerId) {
        let viewer = self.viewers.get_mut(&id);
        let Some(viewer) = viewer.filter(|viewer| viewer.interest.is_some()) else { return };
        let requester = viewer.requester;
        let relations = &*self.relations;
        // Following a hidden boat must not move the circle: its neighbours would give it away.
        let followed = viewer.followed().and_then(|boat| self.boats.get(&boat));
        if let Some(boat) =
            followed.filter(|boat| boat.listing.audiences.include(requester, relations))
        {
            viewer.centre = Some(boat.fix.position.earth_centred());
        }
        let topics = viewer.topics_of_interest(relations);
        self.watchers.remove(viewer.topics.difference(&topics).copied(), id);
        self.watchers.add(topics.difference(&viewer.topics).copied(), id);
        viewer.topics = topics;

        let on_offer = viewer.topics.iter().flat_map(|&topic| self.groups.of_topic(topic));
        let allowed = on_offer.filter(|&(audience, _)| may_see(requester, audience, relations));
        let groups: HashSet<_> = allowed.map(|(_, group)| group).collect();

        if mem::take(&mut viewer.needs_reset) {
            viewer.frame.push(Downlink::Reset.encode());
        }
        for &group in viewer.groups.difference(&groups) {
            self.groups.unsubscribe(group, id);
            viewer.frame.push(Downlink::Forget(Forget::new(group)).encode());
        }
        let look_up = |topic, boat| match topic {
            Topic::Race(race) => self.races.boat(race, boat),
            _ => self.boats.get(&boat).map(|boat| (&boat.listing.card, &boat.fix)),
        };
        for &group in groups.difference(&viewer.groups) {
            if let Some(snapshot) = self.groups.subscribe(group, id, look_up) {
                viewer.frame.push(snapshot);
            }
        }
        viewer.groups = groups;

        let cells = viewer.cells_for_buoys();
        for &cell in viewer.buoy_cells.symmetric_difference(&cells) {
            let block = match cells.contains(&cell) {
                true => self.buoy_cache.subscribe(cell, id, || self.groups.spare_id()),
                false => self.buoy_cache.unsubscribe(cell, id),
            };
            block.into_iter().for_each(|block| viewer.frame.push(block));
        }
        viewer.buoy_cells = cells;

        let weather_cell = viewer.cell_for_weather();
        if viewer.weather_cell != weather_cell {
            self.weather_cache
                .unsubscribe(mem::replace(&mut viewer.weather_cell, weather_cell), id);
            let block = weather_cell.and_then(|cell| self.weather_cache.subscribe(cell, id));
            block.into_iter().for_each(|block| viewer.frame.push(block));
        }
        if mem::take(&mut viewer.awaits_answer) {
            viewer.frame.push(Downlink::Watching.encode());
        }
    }

    /// Returns false if the viewer has fallen behind.
    fn deliver(&mut self, id: ViewerId) -> bool {
        let Some(viewer) = self.viewers.get_mut(&id) else { return true };
        if viewer.frame.is_empty() {
            return true;
        }
        if viewer.sink.queue().lock().offer(mem::take(&mut viewer.frame)) {
            self.filled.push(Arc::clone(&viewer.sink));
            return true;
        }
        // Later deltas would build on the frame that was lost, so the viewer starts again.
        viewer.groups.drain().for_each(|group| self.groups.unsubscribe(group, id));
        viewer.buoy_cells.drain().for_each(|cell| drop(self.buoy_cache.unsubscribe(cell, id)));
        self.weather_cache.unsubscribe(viewer.weather_cell.take(), id);
        viewer.needs_reset = true;
        viewer.awaits_answer = true;
        self.behind.insert(id);
        false
    }

    /// Whether nothing at all is held.
    #[cfg(test)]
    pub(crate) fn is_empty(&self) -> bool {
        let subscribers =
            self.watchers.is_empty() && self.followers.is_empty() && self.logged_in.is_empty();
        let viewers =
            self.viewers.is_empty() && self.behind.is_empty() && self.to_review.is_empty();
        subscribers
            && viewers
            && self.boats.is_empty()
            && self.groups.is_empty()
            && self.buoy_cache.is_empty()
            && self.weather_cache.is_empty()
    }
}
