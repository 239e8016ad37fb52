//! A boat's way along its active route.

use std::sync::Arc;

use abeam_nav::route::{Guidance, Leg, Navigator};
use abeam_nav::{Fix, LatLon};
use abeam_protocol::api::{Activation, Progress};
use abeam_protocol::stream::{ActiveRoute, Steering};
use abeam_protocol::{BoatId, RouteId, UserId};
use serde::{Deserialize, Serialize};

use super::{Berth, Boat};
use crate::access::Onlooker;
use crate::app::App;
use crate::checks;
use crate::error::Result;
use crate::routes::{Route, tenths};
use crate::store::StoreError;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SavedPassage {
    route: RouteId,
    repeats: bool,
    next: usize,
    from: Option<[f64; 2]>,
}

#[derive(Debug)]
pub struct Passage {
    pub route: Arc<Route>,
    repeats: bool,
    pub navigator: Navigator,
}

impl Passage {
    fn new(route: Arc<Route>, repeats: bool, leg: Leg) -> Self {
        Self { navigator: Navigator::new(&route.positions(), repeats, leg), route, repeats }
    }

    /// Starts the present leg again, from wherever the boat is next.
    pub fn restart_leg(&mut self) {
        let leg = Leg { from: None, ..self.navigator.leg() };
        *self = Self::new(Arc::clone(&self.route), self.repeats, leg);
    }

    pub fn saved(&self) -> SavedPassage {
        let Leg { next, from } = self.navigator.leg();
        let from = from.map(|from| [from.lat(), from.lon()]);
        SavedPassage { route: self.route.id, repeats: self.repeats, next, from }
    }

    pub fn active(&self) -> ActiveRoute {
        ActiveRoute::new(self.route.id, self.route.revision, self.navigator.leg().next)
    }

    pub fn steering(&self, boat: BoatId) -> Option<Steering> {
        let guidance = self.navigator.guidance()?;
        let [bearing_deg, distance_m, cross_track_m, remaining_m] = figures(&guidance);
        let mut steering = Steering::new(boat, bearing_deg, distance_m, cross_track_m, remaining_m);
        (steering.next_eta, steering.eta) = (guidance.next_eta, guidance.eta);
        Some(steering)
    }

    pub fn progress(&self) -> Progress {
        let next = self.navigator.target().map(|_| self.navigator.leg().next);
        let mut progress = Progress::new(self.route.id, next);
        if let Some(guidance) = self.navigator.guidance() {
            [
                progress.bearing_deg,
                progress.distance_m,
                progress.cross_track_m,
                progress.remaining_m,
            ] = figures(&guidance).map(Some);
            (progress.next_eta, progress.eta) = (guidance.next_eta, guidance.eta);
        }
        progress
    }
}

fn figures(it: &Guidance) -> [f64; 4] {
    [it.bearing.degrees(), it.distance_m, it.cross_track_m, it.remaining_m].map(tenths)
}

impl App {
    pub(super) async fn load_passage(&self, boat: &Boat) -> Result<Option<Passage>, StoreError> {
        let Some(SavedPassage { route, repeats, next, from }) = boat.passage else {
            return Ok(None);
        };
        let route = self.store.get(route).await?;
        let route = route.filter(|route| self.may_see_route(Onlooker::User(boat.owner), route));
        let from = from.and_then(|[lat, lon]| LatLon::new(lat, lon).ok());
        Ok(route.map(|route| Passage::new(Arc::new(route), repeats, Leg { next, from })))
    }

    pub async fn activate_route(
        &self,
        user: UserId,
        id: BoatId,
        activation: Activation,
    ) -> Result<()> {
        let _turn = self.turn_of(user).await?;
        let mut boat = self.own_boat(user, id)?;
        // Read before its turn is taken, so that no id can name a turn that is already held.
        self.route(Onlooker::User(user), activation.route)
            .await
            .map_err(|it| it.in_field("route"))?;
        let _route_turn = self.turn(activation.route.0).await?;
        let route = self.route(Onlooker::User(user), activation.route).await?;
        let next = checks::within(
            "next_waypoint",
            activation.next_waypoint,
            0..=route.positions().len() - 1,
        )?;
        let passage = Passage::new(Arc::new(route), activation.repeat, Leg { next, from: None });
        boat.passage = Some(passage.saved());
        let start = |berth: &mut Berth| {
            berth.passage = Some(passage);
            self.navigate_from_here(berth);
        };
        self.save_boat(boat, start).await
    }

    pub async fn deactivate_route(&self, user: UserId, id: BoatId) -> Result<()> {
        let _turn = self.turn_of(user).await?;
        let boat = Boat { passage: None, ..self.own_boat(user, id)? };
        self.save_boat(boat, |berth| berth.passage = None).await
    }

    /// Tells the boats that follow a route of its edit, or with `None`, of its deletion.
    pub fn reroute(&self, id: RouteId, edited: Option<&Route>) {
        let edited = edited.cloned().map(Arc::new);
        for mut berth in self.fleet.berths.iter_mut() {
            let is_outdated = |it: &mut Passage| {
                it.route.id == id
                    && edited.as_ref().is_none_or(|new| new.revision > it.route.revision)
            };
            let Some(former) = berth.passage.take_if(is_outdated) else {
                continue;
            };
            berth.passage = edited.clone().map(|route| Passage {
                navigator: former.navigator.rerouted(&route.positions()),
                route,
                ..former
            });
            self.fleet.unsaved.insert(berth.boat.id);
            self.review_passage(&mut berth);
            self.navigate_from_here(&mut berth);
            self.announce(&mut berth);
        }
    }

    pub async fn save_passages(&self) -> Result<()> {
        for id in self.fleet.unsaved.iter().map(|id| *id).collect::<Vec<_>>() {
            let owner = self.fleet.berths.get(&id).map(|berth| berth.boat.owner);
            let _turn = self.turn(owner.map_or(id.0, |owner| owner.0)).await?;
            self.fleet.unsaved.remove(&id);
            if let Some(boat) = owner.and_then(|owner| self.own_boat(owner, id).ok()) {
                self.store.put(&boat).await.inspect_err(|_| _ = self.fleet.unsaved.insert(id))?;
            }
        }
        Ok(())
    }

    /// Ends a passage along a route that the boat's owner may no longer see.
    pub(super) fn review_passage(&self, berth: &mut Berth) {
        let owner = Onlooker::User(berth.boat.owner);
        if berth.passage.take_if(|passage| !self.may_see_route(owner, &passage.route)).is_some() {
            self.fleet.unsaved.insert(berth.boat.id);
        }
    }

    pub(super) fn navigate(&self, berth: &mut Berth, fix: Fix) {
        let Berth { boat, passage: Some(Passage { navigator, .. }), .. } = berth else { return };
        let before = navigator.leg();
        navigator.update(fix);
        if navigator.leg() != before {
            self.fleet.unsaved.insert(boat.id);
        }
    }

    /// A fix from another day says nothing of where this leg begins.
    pub(super) fn navigate_from_here(&self, berth: &mut Berth) {
        let recent =
            berth.newest.filter(|fix| fix.time + self.config.gone_after > crate::clock::now());
        recent.into_iter().for_each(|fix| self.navigate(berth, fix));
    }
}
