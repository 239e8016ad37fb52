//! The delays that regattas put on their boats' positions, so that nobody ashore can coach a racer.

use std::collections::BTreeMap;
use std::sync::Arc;

use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::{BoatId, RegattaId};
use dashmap::DashMap;
use glam::DVec3;

/// An inshore race shows boats within twice its course's radius and this much more.
const MARGIN_M: f64 = 2000.0;

/// The waters and the hours of a race. Outside them, the race shows nothing of a boat.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct RaceArea {
    pub from: Time,
    pub until: Time,
    centre: DVec3,
    radius_m: f64,
}

impl RaceArea {
    /// The waters round a course, at one moment.
    pub(crate) fn around(course: &abeam_nav::race::Course, time: Time) -> Self {
        let marks = || course.marks().iter().map(|mark| mark.earth_centred());
        let centre = marks().sum::<DVec3>() / marks().count() as f64;
        let radius_m = match course.is_inshore() {
            true => 2.0 * marks().map(|mark| mark.distance(centre)).fold(0.0, f64::max) + MARGIN_M,
            false => f64::INFINITY,
        };
        Self { from: time, until: time, centre, radius_m }
    }

    pub(crate) fn between(self, from: Time, until: Time) -> Self {
        Self { from, until, ..self }
    }

    /// Grows the waters to take in a mark that has been moved.
    pub(crate) fn reach(&mut self, mark: LatLon) {
        self.radius_m = self.radius_m.max(mark.earth_centred().distance(self.centre) + MARGIN_M);
    }

    pub(crate) fn holds(&self, fix: &Fix) -> bool {
        (self.from..=self.until).contains(&fix.time)
            && fix.position.earth_centred().distance(self.centre) <= self.radius_m
    }

    pub(crate) fn covers_waters_of(&self, other: &Self) -> bool {
        self.centre.distance(other.centre) + other.radius_m <= self.radius_m
    }

    /// The same area, with room for a course that is changed or a mark that drifts.
    pub(crate) fn widened(self) -> Self {
        Self { radius_m: 3.0 * self.radius_m, ..self }
    }
}

/// One regatta's delay, and where it applies.
#[derive(Debug)]
pub(crate) struct Delay {
    pub seconds: u32,
    pub areas: Vec<RaceArea>,
}

/// The regattas keep this up to date, and the fleet consults it for every fix.
#[derive(Debug, Default)]
pub(crate) struct RaceDelays(DashMap<BoatId, BTreeMap<RegattaId, Arc<Delay>>>);

impl RaceDelays {
    pub(crate) fn set(&self, boat: BoatId, regatta: RegattaId, delay: Option<Arc<Delay>>) {
        match delay {
            Some(delay) => _ = self.0.entry(boat).or_default().insert(regatta, delay),
            None => {
                self.0.remove_if_mut(&boat, |_, all| {
                    all.remove(&regatta).is_some() && all.is_empty()
                });
            }
        }
    }

    /// The longest delay that any of the boat's regattas puts on a fix.
    pub(crate) fn seconds(&self, boat: BoatId, fix: &Fix) -> u32 {
        let Some(delays) = self.0.get(&boat) else { return 0 };
        let racing = delays.values().filter(|delay| delay.areas.iter().any(|area| area.holds(fix)));
        racing.map(|delay| delay.seconds).max().unwrap_or(0)
    }

    /// Whether a delay still keeps this fix from everyone but the boat's owner.
    pub(crate) fn withholds(&self, boat: BoatId, fix: &Fix, now: Time) -> bool {
        let seconds = self.seconds(boat, fix);
        seconds > 0 && fix.time.plus_seconds(seconds.into()) > now
    }
}
