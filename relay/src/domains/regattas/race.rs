//! A race as it is stored, and where and when it shows its boats.

use abeam_nav::race::{Course, MarkMove};
use abeam_nav::{LatLon, Time};
use abeam_protocol::api::{self, Correction, CourseFault, ExpandedCourse, LogEntry, RaceState};
use abeam_protocol::{RaceId, RegattaId, UserId, limits};
use serde::{Deserialize, Serialize};

use super::results::EntryResult;
use crate::foundations::access::RaceArea;
use crate::foundations::error::Result;
use crate::foundations::records::{GuardedBy, Revised};
use crate::foundations::store::{Kind, Record};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct RaceRecord {
    pub id: RaceId,
    #[serde(default)]
    pub revision: u64,
    pub regatta: RegattaId,
    pub name: String,
    pub course: api::Course,
    /// Each move is a mark's index, a time, and a latitude and longitude.
    pub moves: Vec<(usize, Time, [f64; 2])>,
    pub shortened_to: Option<usize>,
    pub start: Time,
    pub time_limit_s: u32,
    pub is_postponed: bool,
    pub is_abandoned: bool,
    /// When the organiser ended or abandoned the race.
    pub ended: Option<Time>,
    pub corrections: Vec<Correction>,
    pub confirmed: Option<Vec<EntryResult>>,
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

impl GuardedBy<RegattaId> for RaceRecord {
    fn is_guarded_by(&self, regatta: RegattaId) -> bool {
        self.regatta == regatta
    }
}

impl Revised for RaceRecord {
    fn revision_mut(&mut self) -> &mut u64 {
        &mut self.revision
    }
}

/// A race's record, with what is worked out from that once.
#[derive(Debug, Clone)]
pub(super) struct Race {
    pub record: RaceRecord,
    pub plan: ExpandedCourse,
    pub area: RaceArea,
}

impl Race {
    pub(super) fn of(record: RaceRecord) -> Result<Self, CourseFault> {
        let plan = record.course.plan()?;
        let mut area = RaceArea::around(&plan.course, record.start);
        let moved_to =
            record.moves.iter().filter_map(|&(_, _, [lat, lon])| LatLon::new(lat, lon).ok());
        moved_to.for_each(|mark| area.reach(mark));
        let mut race = Self { area, record, plan };
        race.area = race.area_before(None);
        Ok(race)
    }

    /// A race that has been moved to other waters counts as announced only now.
    pub(super) fn announce_if_moved(&mut self, now: Time) {
        let announced = self.record.announced.1.plan();
        let announced = announced.map(|plan| RaceArea::around(&plan.course, now).widened());
        if !announced.is_ok_and(|waters| waters.covers_waters_of(&self.area)) {
            self.record.announced = (now, self.record.course.clone());
        }
    }

    /// A race ends by the start of the next, or a boat that had retired would finish it with that one.
    pub(super) fn area_before(&self, next_start: Option<Time>) -> RaceArea {
        let RaceRecord { start, time_limit_s, ended, .. } = self.record;
        let until = ended
            .into_iter()
            .chain(next_start)
            .fold(start.plus_seconds(time_limit_s.into()), Time::min);
        self.area.between(until.min(start - limits::RACE_PRELUDE), until)
    }

    /// The time of the starting signal, unless the race is postponed.
    pub(super) fn signal(&self) -> Option<Time> {
        Some(self.record.start).filter(|_| !self.record.is_postponed)
    }

    /// The course as race is to be sailed, and the moves of its marks.
    pub(super) fn course(&self) -> (Course, Vec<MarkMove>) {
        let moved = |&(mark, time, [lat, lon]): &(usize, Time, [f64; 2])| {
            Some(MarkMove { mark, time, to: LatLon::new(lat, lon).ok()? })
        };
        let course =
            self.plan.course.clone().shortened(self.record.shortened_to.unwrap_or(usize::MAX));
        (course, self.record.moves.iter().filter_map(moved).collect())
    }

    /// `all_home` is when its tracks say that it ended, if that is known.
    pub(super) fn state(&self, clock: Time, all_home: Option<Time>) -> RaceState {
        match &self.record {
            race if race.is_abandoned => RaceState::Abandoned,
            race if race.confirmed.is_some() => RaceState::Confirmed,
            race if race.is_postponed => RaceState::Postponed,
            race if clock < race.start => RaceState::Scheduled,
            _ if clock < all_home.unwrap_or(self.area.until) => RaceState::Racing,
            _ => RaceState::Finished,
        }
    }
}
