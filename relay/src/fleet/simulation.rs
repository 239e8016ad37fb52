//! Boats that the relay sails itself.

use std::collections::BTreeSet;
use std::time::Duration;

use abeam_nav::sailing::{Drive, SimulatedBoat};
use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::api::{Helm, HelmOrder, Placement, Propulsion};
use abeam_protocol::{BoatId, UserId, limits};

use super::{Berth, Boat, Passage};
use crate::app::App;
use crate::error::{Error, Result};
use crate::weather::WeatherCell;
use crate::{checks, clock};

/// As often as a good tracker reports.
pub const SIMULATION_STEP: Duration = Duration::from_millis(500);
/// One fix is stored in each of these spans: enough for a track, and for a restart to go on from.
const STORED_MS: i64 = 2000;
/// A boat does not make up for time in which the relay was not running.
const LONGEST_STEP_S: f64 = 2.0;
/// Force 2. A simulated boat always has this much wind, so that a calm does not end the game.
const LEAST_WIND_MPS: f64 = 2.5;
/// The throttle that an autopilot opens, if it finds it shut.
const CRUISING: f64 = 0.5;

fn checked(helm: Helm) -> Result<(Helm, Time)> {
    checks::within("heading_deg", helm.heading_deg, 0.0..=360.0)?;
    checks::within("throttle", helm.throttle, 0.0..=1.0)?;
    Ok((helm, clock::now()))
}

impl App {
    pub async fn place_boat(&self, user: UserId, id: BoatId, placement: Placement) -> Result<()> {
        let _turn = self.turn_of(user).await?;
        let mut boat = self.own_boat(user, id)?;
        if !boat.simulated {
            return Err(Error::conflict("only a boat that was added as simulated can be placed"));
        }
        let others = self
            .fleet
            .owned_by(user)
            .into_iter()
            .filter(|&it| it != id && self.fleet.is_simulating(it));
        checks::room(others.count(), limits::SIMULATIONS_PER_USER, "simulated boats under way")?;
        let position = checks::position("", placement.lat, placement.lon)?;
        let propulsion = placement.propulsion.unwrap_or(Propulsion::Sail);
        let heading_deg = placement
            .heading_deg
            .unwrap_or_else(|| self.wind_at(position).from.turned(90.0).degrees());
        let throttle =
            placement.throttle.unwrap_or(if propulsion == Propulsion::Sail { 1.0 } else { 0.0 });
        boat.helm = Some(checked(Helm::new(propulsion, heading_deg, throttle, false))?);
        boat.placed = Some((clock::now(), [position.lat(), position.lon()]));
        let mut fix = None;
        self.save_boat(boat, |berth| fix = self.put_in_place(berth)).await?;
        self.record(fix.map(|fix| (id, fix)).into_iter().collect()).await
    }

    /// Sets it sailing from where its record says that it was placed.
    pub(super) fn put_in_place(&self, berth: &mut Berth) -> Option<Fix> {
        let ((helm, _), (_, [lat, lon])) = (berth.boat.helm.as_ref()?, berth.boat.placed?);
        let position = LatLon::new(lat, lon).ok()?;
        let placed = SimulatedBoat::under_way(
            position,
            Bearing::from_degrees(helm.heading_deg),
            self.drive(helm, position),
        );
        let fix =
            placed.fix(berth.newest.map_or(Time::MIN, |it| it.time.plus_ms(1)).max(clock::now()));
        berth.passage.iter_mut().for_each(Passage::restart_leg);
        berth.simulation = Some(placed);
        self.advance(berth, fix);
        Some(fix)
    }

    pub async fn steer_boat(&self, user: UserId, id: BoatId, order: HelmOrder) -> Result<()> {
        let _turn = self.turn_of(user).await?;
        let mut boat = self.own_boat(user, id)?;
        let (mut helm, _) = boat.helm.ok_or_else(|| Error::conflict("place the boat first"))?;
        if order.autopilot == Some(true) && boat.passage.is_none() {
            return Err(
                Error::conflict("the autopilot needs an active route").in_field("autopilot")
            );
        }
        // A hand that takes over from the autopilot holds the heading that it finds.
        self.freshen(vec![id]).await;
        let found = self.fleet.newest(id).and_then(|it| it.heading).filter(|_| helm.autopilot);
        helm.heading_deg =
            order.heading_deg.or(found.map(Bearing::degrees)).unwrap_or(helm.heading_deg);
        helm.autopilot = order.autopilot.unwrap_or(helm.autopilot && order.heading_deg.is_none());
        let must_start = order.autopilot == Some(true) && helm.throttle == 0.0;
        helm.throttle = order.throttle.unwrap_or(if must_start { CRUISING } else { helm.throttle });
        boat.helm = Some(checked(helm)?);
        let mut due = None;
        self.save_boat(boat, |berth| {
            due = self.drives(id.0).then(|| self.step(berth, clock::now())).flatten()
        })
        .await?;
        self.record(due.map(|fix| (id, fix)).into_iter().collect()).await
    }

    pub async fn stop_simulation(&self, user: UserId, id: BoatId) -> Result<()> {
        let _turn = self.turn_of(user).await?;
        let boat = Boat { helm: None, ..self.own_boat(user, id)? };
        self.save_boat(boat, |berth| berth.simulation = None).await
    }

    pub async fn step_simulations(&self) {
        let boats: BTreeSet<_> =
            self.fleet.simulated.iter().map(|id| *id).filter(|id| self.drives(id.0)).collect();
        // One that is taken over from another relay goes on from where that left it.
        let taken_over = boats.difference(&self.fleet.driven.lock()).copied().collect();
        self.freshen(taken_over).await;
        self.fleet.driven.lock().clone_from(&boats);
        self.metrics.driven_boats.set(boats.len() as i64);

        let now = clock::now();
        let step = |id| Some((id, self.step(&mut *self.fleet.berths.get_mut(&id)?, now)?));
        // Nobody waits to hear that these are stored.
        drop(self.record(boats.into_iter().filter_map(step).collect()));
    }

    fn wind_at(&self, place: LatLon) -> Wind {
        let report = self.forecasts.present(WeatherCell::of(place), clock::now());
        let wind = report.map_or(Wind::fair(), |report| report.conditions.wind);
        Wind { speed: Speed::from_mps(wind.speed.mps().max(LEAST_WIND_MPS)), ..wind }
    }

    fn drive(&self, helm: &Helm, place: LatLon) -> Drive {
        match helm.propulsion {
            Propulsion::Motor => Drive::Motor(helm.throttle),
            _ => Drive::Sail(self.wind_at(place), helm.throttle),
        }
    }

    fn advance(&self, berth: &mut Berth, fix: Fix) {
        berth.take_firsthand(fix);
        self.navigate(berth, fix);
        self.announce(berth);
    }

    /// Sails on until `now`. Returns the new fix if it is one to store.
    fn step(&self, berth: &mut Berth, now: Time) -> Option<Fix> {
        let ((helm, ordered), last) = (berth.boat.helm.as_ref()?, berth.newest?);
        let is_abandoned = *ordered + self.config.simulation_lifetime < now;
        if is_abandoned
            || now <= last.time
            || self.users.in_good_standing(berth.boat.owner).is_err()
        {
            return None;
        }
        let resumed = || {
            SimulatedBoat::under_way(
                last.position,
                last.heading.unwrap_or_default(),
                self.drive(helm, last.position),
            )
        };
        let boat = berth.simulation.get_or_insert_with(resumed);
        let drive = self.drive(helm, last.position);
        let (course, drive) =
            match (helm.autopilot, berth.passage.as_ref().and_then(|it| it.navigator.target())) {
                (true, Some(target)) => (boat.course_for(target, drive), drive),
                (true, None) => (boat.heading(), Drive::Motor(0.0)),
                (false, _) => (Bearing::from_degrees(helm.heading_deg), drive),
            };
        boat.sail(course, drive, now.seconds_since(last.time).min(LONGEST_STEP_S));
        let fix = boat.fix(now);
        self.advance(berth, fix);
        (now.unix_ms() / STORED_MS != last.time.unix_ms() / STORED_MS).then_some(fix)
    }
}
