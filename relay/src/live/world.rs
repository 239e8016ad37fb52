//! The live core. It is synchronous and reads no clock: inputs go in, and frames come out.

use std::collections::{HashMap, HashSet};
use std::mem;
use std::sync::Arc;
use std::time::Duration;

use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::stream::{BoatCard, BuoyCard, Downlink, Forget, GroupId};
use abeam_protocol::{BoatId, BuoyId, RaceId, UserId};
use bytes::Bytes;

use super::cells::Cell;
use super::groups::{Groups, Topic};
use super::moorings::{Load, Moorings};
use super::outlet::Outlet;
use super::races::Races;
use super::roll::Roll;
use super::skies::Skies;
use super::viewer::{Interest, Viewer, ViewerId};
use crate::access::{Audiences, Onlooker, may_see};
use crate::relations::Relations;
use crate::weather::WeatherCell;

/// A boat as the stream knows it.
#[derive(Debug, PartialEq)]
pub struct Listing {
    pub card: BoatCard,
    pub owner: UserId,
    pub audiences: Audiences,
}

#[derive(Debug)]
pub enum Input {
    /// The whole current state of a boat.
    Boat(Arc<Listing>, Fix),
    BoatRemoved(BoatId),
    /// Where a buoy was, and what it is now if it is afloat.
    Buoy {
        id: BuoyId,
        former: Option<LatLon>,
        present: Option<BuoyCard>,
    },
    /// The same from the store, which does not say where it was.
    StoredBuoy(BuoyId, Option<BuoyCard>),
    BuoysLoaded(Load, Vec<BuoyCard>),
    /// A boat as a race shows it.
    Racer(RaceId, Box<BoatCard>, Fix),
    RacerGone(RaceId, BoatId),
    RaceOff(RaceId),
    /// A message for all who watch a race's standings.
    RaceNews(RaceId, Bytes),
    /// A message for each of a user's connections.
    Tell(UserId, Bytes),
    /// This user's relations have changed.
    Reconsider(UserId),
    Join(ViewerId, Onlooker, Arc<dyn Outlet>),
    Watch(ViewerId, Interest),
    Leave(ViewerId),
}

#[derive(Debug)]
struct Boat {
    listing: Arc<Listing>,
    fix: Fix,
    /// One for each size of cell, one for its owner, and one for its guests.
    groups: Vec<(Topic, GroupId)>,
}

#[derive(Debug)]
pub struct World {
    relations: Arc<Relations>,
    gone_after: Duration,
    boats: HashMap<BoatId, Boat>,
    groups: Groups,
    moorings: Moorings,
    races: Races,
    pub skies: Skies,
    viewers: HashMap<ViewerId, Viewer>,
    watchers: Roll<Topic>,
    followers: Roll<BoatId>,
    logged_in: Roll<UserId>,
    /// Viewers whose groups may no longer be the right ones.
    unsettled: HashSet<ViewerId>,
    /// Viewers whose queue was full. They get nothing until it has drained.
    behind: HashSet<ViewerId>,
    /// Viewers that have been told something since the last tick.
    told: HashSet<ViewerId>,
    /// Those that have been given a frame.
    filled: Vec<Arc<dyn Outlet>>,
    swept: Time,
}

impl World {
    pub fn new(relations: Arc<Relations>, gone_after: Duration) -> Self {
        Self {
            relations,
            gone_after,
            boats: HashMap::new(),
            groups: Groups::default(),
            moorings: Moorings::default(),
            races: Races::default(),
            skies: Skies::default(),
            viewers: HashMap::new(),
            watchers: Roll::default(),
            followers: Roll::default(),
            logged_in: Roll::default(),
            unsettled: HashSet::new(),
            behind: HashSet::new(),
            told: HashSet::new(),
            filled: Vec::new(),
            swept: Time::MIN,
        }
    }

    pub fn boat_count(&self) -> usize {
        self.boats.len()
    }

    /// The cells whose buoys are wanted from the store.
    pub fn take_loads(&mut self) -> Vec<Load> {
        mem::take(&mut self.moorings.loads)
    }

    /// The outlets that the last tick has put a frame in.
    pub fn take_filled(&mut self) -> Vec<Arc<dyn Outlet>> {
        mem::take(&mut self.filled)
    }

    /// All that its viewers have to hear of, if that has changed since it was last given.
    pub fn take_needs(&mut self) -> Option<Vec<Topic>> {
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

    pub fn handle(&mut self, input: Input, now: Time) {
        match input {
            Input::Boat(listing, fix) if fix.time + self.gone_after <= now => {
                self.remove_boat(listing.card.id);
            }
            Input::Boat(listing, fix) => self.place_boat(listing, fix),
            Input::BoatRemoved(boat) => self.remove_boat(boat),
            Input::Buoy { id, former, present } => {
                self.moorings.change(id, former, present.as_ref())
            }
            Input::StoredBuoy(id, present) => self.moorings.replace(id, present.as_ref()),
            Input::BuoysLoaded(load, cards) => self.moorings.loaded(&load, cards),
            Input::Racer(race, card, fix) => {
                if self.races.place(&mut self.groups, race, *card, fix) {
                    self.unsettled.extend(self.watchers.get(Topic::Race(race)));
                }
            }
            Input::RacerGone(race, boat) => {
                self.unsettled.extend(self.races.remove(&mut self.groups, race, Some(boat)))
            }
            Input::RaceOff(race) => {
                self.unsettled.extend(self.races.remove(&mut self.groups, race, None))
            }
            Input::RaceNews(race, block) => {
                let wants = |id: &ViewerId| {
                    self.viewers.get(id).and_then(|it| it.interest).is_some_and(|it| it.standings)
                };
                self.tell(self.watchers.get(Topic::Race(race)).filter(wants).collect(), &block);
            }
            Input::Tell(user, block) => self.tell(self.logged_in.get(user).collect(), &block),
            Input::Reconsider(user) => self.unsettled.extend(self.logged_in.get(user)),
            Input::Join(id, onlooker, outlet) => {
                self.logged_in.add(onlooker.user(), id);
                self.viewers.insert(id, Viewer::new(onlooker, outlet));
            }
            Input::Watch(id, interest) => self.watch(id, interest),
            Input::Leave(id) => self.leave(id),
        }
    }

    /// Sends each viewer at most one frame. Returns how many of them fell behind.
    pub fn tick(&mut self, now: Time) -> usize {
        self.remove_silent_boats(now);
        let drained = |id: &ViewerId| {
            self.viewers.get(id).is_some_and(|it| it.outlet.queue().lock().is_empty())
        };
        self.unsettled.extend(self.behind.extract_if(drained));

        // Before the deltas, so that nobody gets one more after losing the right to.
        let mut addressed: Vec<_> = mem::take(&mut self.unsettled).into_iter().collect();
        addressed.retain(|id| !self.behind.contains(id));
        addressed.iter().for_each(|&id| self.settle(id));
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
        self.moorings.flush(&mut distribute);
        self.skies.flush(&mut distribute);
        addressed.into_iter().filter(|&id| !self.deliver(id)).count()
    }

    fn tell(&mut self, viewers: Vec<ViewerId>, block: &Bytes) {
        for id in viewers.into_iter().filter(|id| !self.behind.contains(id)) {
            self.viewers.get_mut(&id).into_iter().for_each(|it| it.frame.push(block.clone()));
            self.told.insert(id);
        }
    }

    fn place_boat(&mut self, listing: Arc<Listing>, fix: Fix) {
        let (id, point) = (listing.card.id, fix.position.earth_centred());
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
                    self.unsettled.extend(self.groups.remove(former, id));
                }
            }
        }
        self.boats.insert(id, Boat { listing, fix, groups });

        let left_behind = |follower: &ViewerId| {
            self.viewers.get(follower).is_none_or(|viewer| {
                viewer.cover.as_ref().is_none_or(|cover| !cover.serves(point))
                    || viewer.sky.is_some_and(|cell| cell != WeatherCell::of(fix.position))
            })
        };
        self.unsettled.extend(self.followers.get(id).filter(left_behind));
    }

    fn enter(&mut self, topic: Topic, listing: &Listing, fix: &Fix) -> GroupId {
        let Audiences { usual, guests } = listing.audiences;
        let audience = if let Topic::Boat(_) = topic { guests } else { usual };
        let (group, is_new) = self.groups.put(topic, audience, &listing.card, fix);
        if is_new {
            let admitted = |id: &ViewerId| {
                let viewer = self.viewers.get(id);
                viewer.is_some_and(|it| may_see(it.onlooker, audience, &self.relations))
            };
            self.unsettled.extend(self.watchers.get(topic).filter(admitted));
        }
        group
    }

    fn remove_boat(&mut self, id: BoatId) {
        for (_, group) in self.boats.remove(&id).into_iter().flat_map(|boat| boat.groups) {
            self.unsettled.extend(self.groups.remove(group, id));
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
        self.unsettled.insert(id);
    }

    fn leave(&mut self, id: ViewerId) {
        let Some(viewer) = self.viewers.remove(&id) else { return };
        self.followers.remove(viewer.followed(), id);
        self.logged_in.remove(viewer.onlooker.user(), id);
        self.watchers.remove(viewer.topics, id);
        viewer.groups.into_iter().for_each(|group| self.groups.unsubscribe(group, id));
        viewer.moorings.into_iter().for_each(|cell| drop(self.moorings.unsubscribe(cell, id)));
        self.skies.unsubscribe(viewer.sky, id);
        self.behind.remove(&id);
    }

    /// Works out the viewer's groups afresh, and tells it of the difference.
    fn settle(&mut self, id: ViewerId) {
        let viewer = self.viewers.get_mut(&id);
        let Some(viewer) = viewer.filter(|viewer| viewer.interest.is_some()) else { return };
        let (onlooker, relations) = (viewer.onlooker, &*self.relations);
        // Following a hidden boat must not move the circle: its neighbours would give it away.
        let followed = viewer.followed().and_then(|boat| self.boats.get(&boat));
        if let Some(boat) = followed.filter(|it| it.listing.audiences.include(onlooker, relations))
        {
            viewer.centre = Some(boat.fix.position.earth_centred());
        }
        let topics = viewer.aim(relations);
        self.watchers.remove(viewer.topics.difference(&topics).copied(), id);
        self.watchers.add(topics.difference(&viewer.topics).copied(), id);
        viewer.topics = topics;

        let on_offer = viewer.topics.iter().flat_map(|&topic| self.groups.of_topic(topic));
        let allowed = on_offer.filter(|&(audience, _)| may_see(onlooker, audience, relations));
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
        for &cell in viewer.moorings.symmetric_difference(&cells) {
            let block = match cells.contains(&cell) {
                true => self.moorings.subscribe(cell, id, || self.groups.spare_id()),
                false => self.moorings.unsubscribe(cell, id),
            };
            block.into_iter().for_each(|block| viewer.frame.push(block));
        }
        viewer.moorings = cells;

        let sky = viewer.cell_for_weather();
        if viewer.sky != sky {
            self.skies.unsubscribe(mem::replace(&mut viewer.sky, sky), id);
            let block = sky.and_then(|cell| self.skies.subscribe(cell, id));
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
        if viewer.outlet.queue().lock().offer(mem::take(&mut viewer.frame)) {
            self.filled.push(Arc::clone(&viewer.outlet));
            return true;
        }
        // Later deltas would build on the frame that was lost, so the viewer starts again.
        viewer.groups.drain().for_each(|group| self.groups.unsubscribe(group, id));
        viewer.moorings.drain().for_each(|cell| drop(self.moorings.unsubscribe(cell, id)));
        self.skies.unsubscribe(viewer.sky.take(), id);
        (viewer.needs_reset, viewer.awaits_answer) = (true, true);
        self.behind.insert(id);
        false
    }

    /// Whether nothing at all is held.
    #[cfg(test)]
    pub fn is_empty(&self) -> bool {
        let rolls =
            self.watchers.is_empty() && self.followers.is_empty() && self.logged_in.is_empty();
        let viewers =
            self.viewers.is_empty() && self.behind.is_empty() && self.unsettled.is_empty();
        rolls
            && viewers
            && self.boats.is_empty()
            && self.groups.is_empty()
            && self.moorings.is_empty()
            && self.skies.is_empty()
    }
}
