//! A boat's way along its active route.

use std::sync::Arc;

use abeam_nav::route::{ActiveLeg, Guidance, Navigator};
use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::api::{RouteActivation, RouteProgress};
use abeam_protocol::stream::{ActiveRoute, Steering};
use abeam_protocol::{BoatId, RouteId, UserId};

use super::Fleet;
use super::record::{BoatRecord, SavedPassage};
use super::state::BoatInMemory;
use crate::domains::routes::Route;
use crate::foundations::access::Requester;
use crate::foundations::checks;
use crate::foundations::error::Result;
use crate::foundations::rounding::tenths;
use crate::foundations::store::{Change, StoreError};

/// A boat's active route, and the navigator that follows the boat along it.
#[derive(Debug)]
pub(super) struct Passage {
    pub route: Arc<Route>,
    pub navigator: Navigator,
    repeats: bool,
    activation: u64,
}

impl Passage {
    /// Starts the present leg again, from wherever the boat is next.
    pub(super) fn restart_leg(&mut self) {
        let leg = ActiveLeg { from: None, ..self.navigator.leg() };
        self.navigator = Navigator::new(&self.route.positions(), self.repeats, leg);
    }

    pub(super) fn saved(&self) -> SavedPassage {
        let ActiveLeg { next, from } = self.navigator.leg();
        SavedPassage {
            route: self.route.id,
            repeats: self.repeats,
            next,
            from: from.map(|from| [from.lat(), from.lon()]),
            activation: self.activation,
        }
    }

    pub(super) fn active(&self) -> ActiveRoute {
        ActiveRoute::new(self.route.id, self.route.revision, self.navigator.leg().next)
    }

    pub(super) fn steering(&self, boat: BoatId) -> Option<Steering> {
        let guidance = self.navigator.guidance()?;
        let [bearing_deg, distance_m, cross_track_m, remaining_m] = figures(&guidance);
        let mut steering = Steering::new(boat, bearing_deg, distance_m, cross_track_m, remaining_m);
        steering.next_eta = guidance.next_eta;
        steering.eta = guidance.eta;
        Some(steering)
    }

    pub(super) fn progress(&self) -> RouteProgress {
        let next = self.navigator.target().map(|_| self.navigator.leg().next);
        let mut progress = RouteProgress::new(self.route.id, next);
        if let Some(guidance) = self.navigator.guidance() {
            [
                progress.bearing_deg,
                progress.distance_m,
                progress.cross_track_m,
                progress.remaining_m,
            ] = figures(&guidance).map(Some);
            progress.next_eta = guidance.next_eta;
            progress.eta = guidance.eta;
        }
        progress
    }
}

fn figures(guidance: &Guidance) -> [f64; 4] {
    let &Guidance { bearing, distance_m, cross_track_m, remaining_m, .. } = guidance;
    [bearing.degrees(), distance_m, cross_track_m, remaining_m].map(tenths)
}

impl Fleet {
    pub(crate) async fn activate_route(
        &self,
        user: UserId,
        id: BoatId,
        activation: RouteActivation,
    ) -> Result<()> {
        let (guard, _) = self.lock_own(user, id).await?;
        let requester = Requester::User(user);
        self.routes
            .get(requester, activation.route)
            .await
            .map_err(|error| error.in_field("route"))?;
        // An edit of the route must come either before the boat loads it, or after the boat has it.
        let _route = self.records.lock(activation.route).await?;
        let last = self.routes.get(requester, activation.route).await?.positions().len() - 1;
        let mut boat = self.own_record(user, id)?;
        boat.passage = Some(SavedPassage {
            route: activation.route,
            repeats: activation.repeat,
            next: checks::within("next_waypoint", activation.next_waypoint, 0..=last)?,
            from: None,
            activation: boat.revision + 1,
        });
        self.records.put(&guard, &mut boat).await
    }

    pub(crate) async fn deactivate_route(&self, user: UserId, id: BoatId) -> Result<()> {
        let (guard, boat) = self.lock_own(user, id).await?;
        self.records.put(&guard, &mut BoatRecord { passage: None, ..boat }).await
    }

    /// Moves the boats that follow a route on to its new revision, or ends their passage if it is deleted.
    pub(crate) fn apply_route(&self, change: &Change, now: Time) -> Result<(), StoreError> {
        let id: RouteId = change.id()?;
        let edited = change.record::<Route>()?.map(Arc::new);
        if edited.as_ref().is_some_and(|route| route.revision == 1) {
            return Ok(());
        }
        let is_outdated = |passage: &mut Passage| {
            passage.route.id == id
                && edited.as_ref().is_none_or(|new| new.revision > passage.route.revision)
        };
        for mut state in self.boats.iter_mut() {
            let Some(former) = state.passage.take_if(is_outdated) else { continue };
            state.passage = edited.clone().map(|route| Passage {
                navigator: former.navigator.rerouted(&route.positions()),
                route,
                ..former
            });
            self.unsaved.insert(state.boat.id);
            self.review_passage(&mut state);
            self.navigate_from_here(&mut state, now);
            self.announce(&mut state, now);
        }
        Ok(())
    }

    /// Stores how far each boat has got, so that a restart goes on from the same leg.
    pub(crate) async fn save_passages(&self) -> Result<()> {
        for id in self.unsaved.iter().map(|id| *id).collect::<Vec<_>>() {
            let Some(owner) = self.boats.get(&id).map(|state| state.boat.owner) else {
                self.unsaved.remove(&id);
                continue;
            };
            let guard = self.records.lock(owner).await?;
            self.unsaved.remove(&id);
            if let Ok(mut boat) = self.own_record(owner, id) {
                self.records
                    .put(&guard, &mut boat)
                    .await
                    .inspect_err(|_| _ = self.unsaved.insert(id))?;
            }
        }
        Ok(())
    }

    pub(super) async fn load_passage(
        &self,
        boat: &BoatRecord,
    ) -> Result<Option<Passage>, StoreError> {
        let Some(SavedPassage { route, repeats, next, from, activation }) = boat.passage else {
            return Ok(None);
        };
        let route = self.records.get::<Route>(route).await?;
        let route =
            route.filter(|route| self.routes.is_visible(Requester::User(boat.owner), route));
        let from = from.and_then(|[lat, lon]| LatLon::new(lat, lon).ok());
        Ok(route.map(|route| Passage {
            navigator: Navigator::new(&route.positions(), repeats, ActiveLeg { next, from }),
            route: Arc::new(route),
            repeats,
            activation,
        }))
    }

    /// Ends a passage along a route that the boat's owner may no longer see.
    pub(super) fn review_passage(&self, state: &mut BoatInMemory) {
        let owner = Requester::User(state.boat.owner);
        if state.passage.take_if(|passage| !self.routes.is_visible(owner, &passage.route)).is_some()
        {
            self.unsaved.insert(state.boat.id);
        }
    }

    pub(super) fn navigate(&self, state: &mut BoatInMemory, fix: Fix) {
        let Some(Passage { navigator, .. }) = &mut state.passage else { return };
        let before = navigator.leg();
        navigator.update(fix);
        if navigator.leg() != before {
            self.unsaved.insert(state.boat.id);
        }
    }

    /// Only a recent fix counts, since one from another day says nothing of where this leg begins.
    pub(super) fn navigate_from_here(&self, state: &mut BoatInMemory, now: Time) {
        if let Some(fix) = state.newest.filter(|fix| fix.time + self.settings.gone_after > now) {
            self.navigate(state, fix);
        }
    }
}
