//! Regattas, through the API and the stream, and `abeam race analyse`.

mod committee;
mod files;
mod recorded;
mod secrecy;

use abeam_nav::{Bearing, Fix, LatLon, Time};
use abeam_protocol::RaceId;
use abeam_protocol::api::{BoatKey, Course, NewEntry, NewRace, Regatta, RegattaRules, Visibility};

pub(crate) use self::files::write_track;
use crate::club::*;

/// Metres east and north of the middle of the start line.
pub(crate) fn at(east: f64, north: f64) -> LatLon {
    place("41.35,2.24").travel(Bearing::NORTH, north).travel(Bearing::from_degrees(90.0), east)
}

/// Up to a mark 500 m north, and back.
pub(crate) fn up_and_down() -> Course {
    Course::windward_leeward(at(0.0, 0.0), Bearing::NORTH, 500.0, 1)
}

pub(crate) fn minutes_ago(minutes: f64) -> Time {
    Time::from_unix(now().unix_s().floor() - 60.0 * minutes)
}

/// A fix every 20 m, from 20 m behind the line at the signal. It turns at `top_m`, and finishes after
/// twice that and 60 m more.
pub(crate) fn track(signal: Time, mps: f64, top_m: u32) -> Vec<Fix> {
    let way = || (0..=top_m / 20 + 1).map(|step| 20.0 * f64::from(step) - 20.0);
    let places = way().map(|north| at(20.0, north)).chain([at(0.0, top_m.into())]);
    let places = places.chain(way().rev().map(|north| at(-20.0, north)));
    places
        .zip(0..)
        .map(|(it, step)| Fix::new(signal.plus_seconds(20.0 * f64::from(step) / mps), it))
        .collect()
}

pub(crate) struct Meeting {
    pub organiser: Sailor,
    pub regatta: Regatta,
}

impl Meeting {
    pub(crate) async fn call(club: &Club, change: impl FnOnce(&mut RegattaRules)) -> Self {
        let (organiser, mut rules) = (club.member("olga").await, RegattaRules::new("Spring Cup"));
        change(&mut rules);
        Self { regatta: organiser.create_regatta(&rules).await.unwrap(), organiser }
    }

    pub(crate) async fn race(&self, signal: Time) -> RaceId {
        let race = NewRace::new(signal, up_and_down());
        self.organiser.create_race(self.regatta.id, &race).await.unwrap().id
    }

    pub(crate) fn entry(&self, boat: &BoatKey) -> NewEntry {
        let mut entry = NewEntry::new(self.regatta.join_code.clone().unwrap(), boat.id);
        entry.with_past_races = true;
        entry
    }

    /// A private boat of the organiser's.
    pub(crate) async fn enter(&self, name: &str) -> BoatKey {
        let boat = self.organiser.launch(name, Visibility::Private).await;
        self.organiser.enter(&self.entry(&boat)).await.unwrap();
        boat
    }
}
