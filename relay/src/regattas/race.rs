//! A race as it is stored, and where and when it shows its boats.

use abeam_nav::race::{Course, Move};
use abeam_nav::{Fix, LatLon, Time};
use abeam_protocol::api::{self, Correction, CourseFault, LogEntry, Plan, RaceState};
use abeam_protocol::{RaceId, RegattaId, UserId, limits};
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::results::Outcome;
use crate::store::{Kind, Record};

/// An inshore race shows boats within twice its course's radius and this much more.
const MARGIN_M: f64 = 2000.0;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct RaceRecord {
    pub id: RaceId,
    pub regatta: RegattaId,
    pub name: String,
    pub course: api::Course,
    /// Each is a mark's index, a time, and a latitude and longitude.
    pub moves: Vec<(usize, Time, [f64; 2])>,
    pub shortened_to: Option<usize>,
    pub start: Time,
    pub time_limit_s: u32,
    pub is_postponed: bool,
    pub is_abandoned: bool,
    /// When the organiser ended or abandoned it.
    pub ended: Option<Time>,
    pub corrections: Vec<Correction>,
    pub confirmed: Option<Vec<Outcome>>,
    pub log: Vec<LogEntry>,
    /// Since when sailors could know that the race would show those waters, and the course then.
    pub announced: (Time, api::Course),
}

impl Record for RaceRecord {
    const KIND: Kind = Kind::Races;

    fn key(&self) -> String {
        self.id.to_string()
    }

    fn owner(&self) -> Option<UserId> {
        None
    }
}

/// Outside this, a race shows nothing of a boat.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Arena {
    pub from: Time,
    pub until: Time,
    centre: DVec3,
    radius_m: f64,
}

impl Arena {
    fn round(course: &Course, time: Time) -> Self {
        let marks = || course.marks().iter().map(|it| it.earth_centred());
        let centre = marks().sum::<DVec3>() / marks().count() as f64;
        let radius_m = match course.is_inshore() {
            true => 2.0 * marks().map(|it| it.distance(centre)).fold(0.0, f64::max) + MARGIN_M,
            false => f64::INFINITY,
        };
        Self { from: time, until: time, centre, radius_m }
    }

    pub fn holds(&self, fix: &Fix) -> bool {
        (self.from..=self.until).contains(&fix.time)
            && fix.position.earth_centred().distance(self.centre) <= self.radius_m
    }

    /// With room for a course that is changed, or a mark that drifts.
    pub fn widened(self) -> Self {
        Self { radius_m: 3.0 * self.radius_m, ..self }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Race {
    pub record: RaceRecord,
    pub plan: Plan,
    pub arena: Arena,
}

impl Race {
    pub fn of(record: RaceRecord) -> Result<Self, CourseFault> {
        let plan = record.course.plan()?;
        let mut arena = Arena::round(&plan.course, record.start);
        for place in record.moves.iter().filter_map(|it| LatLon::new(it.2[0], it.2[1]).ok()) {
            arena.radius_m =
                arena.radius_m.max(place.earth_centred().distance(arena.centre) + MARGIN_M);
        }
        let mut race = Self { arena, record, plan };
        race.arena = race.arena_before(None);
        Ok(race)
    }

    /// A race that has been moved to other waters counts as announced only now.
    pub fn announce_if_moved(&mut self, now: Time) {
        let told = self.record.announced.1.plan().map(|it| Arena::round(&it.course, now).widened());
        if !told.is_ok_and(|it| {
            it.centre.distance(self.arena.centre) + self.arena.radius_m <= it.radius_m
        }) {
            self.record.announced = (now, self.record.course.clone());
        }
    }

    /// A race ends by the start of the next, or a boat that had retired would finish it with that one.
    pub fn arena_before(&self, next_start: Option<Time>) -> Arena {
        let RaceRecord { start, time_limit_s, ended, .. } = self.record;
        let until = ended
            .into_iter()
            .chain(next_start)
            .fold(start.plus_seconds(time_limit_s.into()), Time::min);
        Arena { from: until.min(start - limits::RACE_PRELUDE), until, ..self.arena }
    }

    pub fn signal(&self) -> Option<Time> {
        Some(self.record.start).filter(|_| !self.record.is_postponed)
    }

    /// As it is to be sailed.
    pub fn course(&self) -> (Course, Vec<Move>) {
        let moved = |&(mark, time, [lat, lon]): &(usize, Time, [f64; 2])| {
            Some(Move { mark, time, to: LatLon::new(lat, lon).ok()? })
        };
        let course =
            self.plan.course.clone().shortened(self.record.shortened_to.unwrap_or(usize::MAX));
        (course, self.record.moves.iter().filter_map(moved).collect())
    }

    /// `all_home` is when its tracks say that it ended, if that is known.
    pub fn state(&self, clock: Time, all_home: Option<Time>) -> RaceState {
        match &self.record {
            it if it.is_abandoned => RaceState::Abandoned,
            it if it.confirmed.is_some() => RaceState::Confirmed,
            it if it.is_postponed => RaceState::Postponed,
            it if clock < it.start => RaceState::Scheduled,
            _ if clock < all_home.unwrap_or(self.arena.until) => RaceState::Racing,
            _ => RaceState::Finished,
        }
    }
}
