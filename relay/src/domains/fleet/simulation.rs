//! Boats that the relay sails itself.

use std::collections::BTreeSet;
use std::time::Duration;

use abeam_nav::sailing::{Drive, SimulatedBoat};
use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::api::{Helm, HelmOrder, Placement, Propulsion};
use abeam_protocol::{BoatId, UserId, limits};

use super::Fleet;
use super::fixes::QueuedFixes;
use super::passages::Passage;
use super::record::BoatRecord;
use super::state::BoatInMemory;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::live::WeatherCell;

/// A simulated boat moves as often as a good tracker reports.
pub(crate) const SIMULATION_STEP: Duration = Duration::from_millis(500);
/// One fix is stored in each of these spans: enough for a track, and for a restart to go on from.
const STORED_MS: i64 = 2000;
/// A boat does not make up for time in which the relay was not running.
const LONGEST_STEP_S: f64 = 2.0;
/// A simulated boat always has this much wind, which is force 2, so that a calm does not end the game.
const LEAST_WIND_MPS: f64 = 2.5;
/// The throttle that an autopilot opens, if it finds it shut.
const CRUISING: f64 = 0.5;

fn checked(helm: Helm) -> Result<Helm> {
    checks::within("heading_deg", helm.heading_deg, 0.0..=360.0)?;
    checks::within("throttle", helm.throttle, 0.0..=1.0)?;
    Ok(helm)
}

impl Fleet {
    pub(crate) async fn place(
        &self,
        user: UserId,
        id: BoatId,
        placement: Placement,
        now: Time,
    ) -> Result<Option<QueuedFixes>> {
        let (guard, mut boat) = self.lock_own(user, id).await?;
        if !boat.simulated {
            return Err(Error::conflict("only a boat that was added as simulated can be placed"));
        }
        let others = self
            .owned_by(user)
            .into_iter()
            .filter(|other| *other != id && self.simulated.contains(other));
        checks::room(others.count(), limits::SIMULATIONS_PER_USER, "simulated boats under way")?;
        let position = checks::position("", placement.lat, placement.lon)?;
        let propulsion = placement.propulsion.unwrap_or(Propulsion::Sail);
        let on_a_reach = || self.wind_at(position, now).from.turned(90.0).degrees();
        let heading_deg = placement.heading_deg.unwrap_or_else(on_a_reach);
        let throttle =
            placement.throttle.unwrap_or(if propulsion == Propulsion::Sail { 1.0 } else { 0.0 });
        boat.helm = Some((checked(Helm::new(propulsion, heading_deg, throttle, false))?, now));
        boat.placed = Some((now, [position.lat(), position.lon()]));
        self.records.put(&guard, &mut boat).await?;

        // Applying the record has placed the boat on the relay that sails it. The reply must show it too.
        let Some(mut state) = self.boats.get_mut(&id) else { return Ok(None) };
        if !self.cluster.drives(id.0) {
            self.put_in_place(&mut state, now);
        }
        Ok(state.newest.map(|fix| self.queue(&state, vec![fix])))
    }

    pub(crate) async fn steer(
        &self,
        user: UserId,
        id: BoatId,
        order: HelmOrder,
        now: Time,
    ) -> Result<Option<QueuedFixes>> {
        let (guard, mut boat) = self.lock_own(user, id).await?;
        let (mut helm, _) = boat.helm.ok_or_else(|| Error::conflict("place the boat first"))?;
        if order.autopilot == Some(true) && boat.passage.is_none() {
            return Err(
                Error::conflict("the autopilot needs an active route").in_field("autopilot")
            );
        }
        // A hand that takes over from the autopilot holds the heading that it finds.
        self.refresh(vec![id], now).await;
        let found = self.newest(id).and_then(|fix| fix.heading).filter(|_| helm.autopilot);
        helm.heading_deg =
            order.heading_deg.or(found.map(Bearing::degrees)).unwrap_or(helm.heading_deg);
        helm.autopilot = order.autopilot.unwrap_or(helm.autopilot && order.heading_deg.is_none());
        let must_start = order.autopilot == Some(true) && helm.throttle == 0.0;
        helm.throttle = order.throttle.unwrap_or(if must_start { CRUISING } else { helm.throttle });
        boat.helm = Some((checked(helm)?, now));
        self.records.put(&guard, &mut boat).await?;
        Ok(self.cluster.drives(id.0).then(|| self.step(id, now)).flatten())
    }

    pub(crate) async fn stop_simulation(&self, user: UserId, id: BoatId) -> Result<()> {
        let (guard, boat) = self.lock_own(user, id).await?;
        self.records.put(&guard, &mut BoatRecord { helm: None, ..boat }).await
    }

    /// Sails every simulated boat that this relay drives on until `now`.
    pub(crate) async fn step_simulations(&self, now: Time) -> Vec<QueuedFixes> {
        let boats: BTreeSet<_> =
            self.simulated.iter().map(|id| *id).filter(|id| self.cluster.drives(id.0)).collect();
        // A boat that is taken over from another relay goes on from where that relay left it.
        let taken_over = boats.difference(&self.driven.lock()).copied().collect();
        self.refresh(taken_over, now).await;
        self.driven.lock().clone_from(&boats);
        self.metrics.driven_boats.set(boats.len() as i64);
        boats.into_iter().filter_map(|id| self.step(id, now)).collect()
    }

    /// Sets the boat sailing from where its record says that it was placed.
    pub(super) fn put_in_place(&self, state: &mut BoatInMemory, now: Time) {
        let (Some((helm, _)), Some((_, [lat, lon]))) = (&state.boat.helm, state.boat.placed) else {
            return;
        };
        let Ok(position) = LatLon::new(lat, lon) else { return };
        let heading = Bearing::from_degrees(helm.heading_deg);
        let placed = SimulatedBoat::under_way(position, heading, self.drive(helm, position, now));
        let fix = placed.fix(state.newest.map_or(now, |newest| newest.time.plus_ms(1).max(now)));
        state.passage.iter_mut().for_each(Passage::restart_leg);
        state.simulation = Some(placed);
        self.advance(state, fix, now);
    }

    fn wind_at(&self, place: LatLon, now: Time) -> Wind {
        let report = self.forecasts.present(WeatherCell::of(place), now);
        let wind = report.map_or(Wind::fair(), |report| report.conditions.wind);
        Wind { speed: Speed::from_mps(wind.speed.mps().max(LEAST_WIND_MPS)), ..wind }
    }

    fn drive(&self, helm: &Helm, place: LatLon, now: Time) -> Drive {
        match helm.propulsion {
            Propulsion::Motor => Drive::Motor(helm.throttle),
            _ => Drive::Sail(self.wind_at(place, now), helm.throttle),
        }
    }

    fn advance(&self, state: &mut BoatInMemory, fix: Fix, now: Time) {
        state.take_own_fix(fix);
        self.navigate(state, fix);
        self.announce(state, now);
    }

    /// Sails a boat on until `now`, and queues the new fix if it is one to store.
    fn step(&self, id: BoatId, now: Time) -> Option<QueuedFixes> {
        let state = &mut *self.boats.get_mut(&id)?;
        let (helm, ordered) = state.boat.helm.as_ref()?;
        let last = state.newest?;
        let is_abandoned = *ordered + self.settings.simulation_lifetime < now;
        if is_abandoned
            || now <= last.time
            || self.accounts.in_good_standing(state.boat.owner).is_err()
        {
            return None;
        }
        let drive = self.drive(helm, last.position, now);
        let resumed =
            || SimulatedBoat::under_way(last.position, last.heading.unwrap_or_default(), drive);
        let boat = state.simulation.get_or_insert_with(resumed);
        let target = state.passage.as_ref().and_then(|passage| passage.navigator.target());
        let (course, drive) = match (helm.autopilot, target) {
            (true, Some(target)) => (boat.course_for(target, drive), drive),
            (true, None) => (boat.heading(), Drive::Motor(0.0)),
            (false, _) => (Bearing::from_degrees(helm.heading_deg), drive),
        };
        boat.sail(course, drive, now.seconds_since(last.time).min(LONGEST_STEP_S));
        let fix = boat.fix(now);
        self.advance(state, fix, now);
        (now.unix_ms() / STORED_MS != last.time.unix_ms() / STORED_MS)
            .then(|| self.queue(state, vec![fix]))
    }
}
