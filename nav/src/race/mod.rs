//! The race engine: from a course and the fleet's fixes to passings, ranks and statistics.
//!
//! All that it gives is a function of the set of fixes, so late ones lead to exactly what a complete
//! track would have. A new fix costs the same however long the race has run, because only the steps
//! beside it are looked at again.
//!
//! ```
//! # use abeam_nav::race::{Course, Element, Race, Status};
//! # use abeam_nav::{Fix, LatLon, Time};
//! let at = |lat, lon| LatLon::new(lat, lon).unwrap();
//! let marks = vec![at(50.0, 0.0), at(50.0, 0.002), at(50.01, 0.0), at(50.01, 0.002)];
//! let course = Course::new(marks, vec![Element::Line([0, 1]), Element::Line([2, 3])]).unwrap();
//! let signal = Time::UNIX_EPOCH;
//! let mut race = Race::new(course, Some(signal));
//! race.add_fix(7, &Fix::new(signal, at(49.999, 0.001)));
//! race.add_fix(7, &Fix::new(signal.plus_seconds(240.0), at(50.011, 0.001)));
//!
//! let moment = race.analysis().moment(signal.plus_seconds(230.0));
//! assert_eq!((moment.standings[0].boat, moment.standings[0].status), (7, Status::Finished));
//! ```

mod breeze;
mod candidates;
mod course;
mod history;
mod legs;
mod progress;
pub mod simulation;
mod standings;
mod track;

use std::collections::BTreeMap;

pub use self::breeze::Breeze;
use self::breeze::BreezeHistory;
use self::candidates::Candidates;
pub use self::course::{Course, CourseError, Element, Side};
use self::history::CourseHistory;
pub use self::history::MarkMove;
pub use self::legs::LegStatistics;
use self::progress::AtSignal;
pub use self::progress::{CourseProgress, Passing};
pub use self::standings::{RaceMoment, Standing, Status};
pub use self::track::BoatMotion;
use self::track::{Span, Track, widened};
use crate::{Fix, Time};

/// A boat is followed for this long after it finishes. Its way home is its own affair.
const AFTER_FINISH_S: f64 = 60.0;
const ALWAYS: Span = (Time::MIN, Time::MAX);

#[derive(Debug, Clone, Default)]
struct Competitor {
    track: Track,
    /// The part of the track that has changed since the rest of this was worked out.
    unreviewed: Option<Span>,
    candidates: Candidates,
    at_signal: AtSignal,
    record: CourseProgress,
}

/// A race that takes fixes in any order. Boats are known by numbers that the caller chooses.
#[derive(Debug, Clone)]
pub struct Race {
    history: CourseHistory,
    signal: Option<Time>,
    closed: Option<Time>,
    spacing_ms: i64,
    fleet: BTreeMap<u32, Competitor>,
    breezes: BreezeHistory,
    /// The first time at which the wind may no longer be as it was worked out.
    wind_stale_from: Option<Time>,
    /// The signal, the course or the close has changed, which bears on every record.
    is_setup_changed: bool,
}

impl Race {
    /// With no starting signal, the race is postponed.
    pub fn new(course: Course, signal: Option<Time>) -> Self {
        Self {
            history: CourseHistory::new(course),
            signal,
            closed: None,
            spacing_ms: 1,
            fleet: BTreeMap::new(),
            breezes: BreezeHistory::default(),
            wind_stale_from: None,
            is_setup_changed: false,
        }
    }

    /// Bounds the race's memory: of a boat's fixes in each such span of the clock, only the first
    /// is kept.
    pub fn with_spacing_ms(self, spacing_ms: i64) -> Self {
        Self { spacing_ms: spacing_ms.max(1), ..self }
    }

    /// Changes the course, and keeps the fixes. Returns whether it is any different.
    pub fn lay(&mut self, course: Course, moves: Vec<MarkMove>) -> bool {
        let is_new = (&course, &moves) != (&self.history.course, &self.history.moves);
        if is_new {
            self.history.lay(course, moves);
            self.review_all(ALWAYS);
            self.is_setup_changed = true;
        }
        is_new
    }

    /// Closes the race, so that a boat that has not finished by then never will. `None` opens it
    /// again.
    pub fn close(&mut self, time: Option<Time>) {
        self.is_setup_changed |= std::mem::replace(&mut self.closed, time) != time;
    }

    /// Adds a boat with no fixes, or takes away all that it has.
    pub fn enter(&mut self, boat: u32) {
        self.withdraw(boat);
        self.fleet.insert(boat, Competitor::default());
    }

    pub fn withdraw(&mut self, boat: u32) {
        if self.fleet.remove(&boat).is_some() {
            self.invalidate_wind(Time::MIN);
        }
    }

    /// Adds a boat's fix, and enters the boat if it was not entered.
    pub fn add_fix(&mut self, boat: u32, fix: &Fix) {
        let boat = self.fleet.entry(boat).or_default();
        if let Some(span) = boat.track.insert(fix, self.spacing_ms) {
            boat.unreviewed = widened(boat.unreviewed, span);
            self.invalidate_wind(span.0);
        }
    }

    /// Adds a fix of a mark that is a boat with a tracker.
    pub fn add_fix_of_mark(&mut self, mark: usize, fix: &Fix) {
        if let Some(span) = self.history.track(mark, fix, self.spacing_ms) {
            self.review_all(span);
        }
    }

    /// Brings the passings and the wind up to date with the fixes so far.
    pub fn analysis(&mut self) -> Analysis<'_> {
        let is_setup_changed = std::mem::take(&mut self.is_setup_changed);
        let (elements, mut wind_stale_from) =
            (self.history.course.elements().len(), self.wind_stale_from.take());
        for boat in
            self.fleet.values_mut().filter(|boat| is_setup_changed || boat.unreviewed.is_some())
        {
            let Competitor { track, unreviewed, candidates, at_signal, record } = boat;
            let is_new = unreviewed.take().is_some_and(|span| {
                candidates.review(track, &self.history, span) || record.is_touched_by(span)
            });
            let Some(signal) = self.signal else { continue };
            let start = AtSignal::of(track, &candidates.0, &self.history, signal);
            if std::mem::replace(at_signal, start) != start || is_new || is_setup_changed {
                let new = CourseProgress::of(
                    &candidates.0,
                    (signal, start),
                    elements,
                    self.closed.is_some(),
                )
                .refined(track, &self.history, signal);
                wind_stale_from =
                    wind_stale_from.into_iter().chain(first_difference(record, &new)).min();
                *record = new;
            }
        }
        if let Some((time, signal)) = wind_stale_from.zip(self.signal) {
            self.breezes.forget_from(time, signal);
            if self.history.course.is_inshore() {
                self.breezes.extend(&self.fleet, &self.history, signal);
            }
        }
        Analysis { race: self, ends: self.ends(), is_inshore: self.history.course.is_inshore() }
    }

    fn review_all(&mut self, span: Span) {
        self.fleet.values_mut().for_each(|boat| boat.unreviewed = widened(boat.unreviewed, span));
        self.invalidate_wind(span.0);
    }

    fn invalidate_wind(&mut self, time: Time) {
        self.wind_stale_from = Some(self.wind_stale_from.map_or(time, |former| former.min(time)));
    }

    fn ends(&self) -> Option<Time> {
        let finish = self.history.course.elements().len() - 1;
        let is_out = |record: &&CourseProgress| !record.passings.is_empty() || record.was_early;
        let span = |record: &CourseProgress| {
            let began = record
                .passings
                .first()
                .filter(|_| !record.was_early)
                .map_or(Time::MIN, |start| start.time);
            (
                began,
                record
                    .passing(finish)
                    .map_or(Time::MAX, |finished| finished.time.plus_seconds(AFTER_FINISH_S)),
            )
        };
        let mut starters: Vec<_> =
            self.fleet.values().map(|boat| &boat.record).filter(is_out).map(span).collect();
        starters.sort_unstable();
        // A boat that crosses the line once all the others are home is not starting this race.
        let all_home = starters
            .into_iter()
            .reduce(|all, next| if next.0 > all.1 { all } else { (all.0, all.1.max(next.1)) });
        all_home
            .map(|span| span.1)
            .filter(|&end| end < Time::MAX)
            .into_iter()
            .chain(self.closed)
            .min()
    }
}

fn first_difference(old: &CourseProgress, new: &CourseProgress) -> Option<Time> {
    let same = old.passings.iter().zip(&new.passings).take_while(|(old, new)| old == new).count();
    [old, new]
        .iter()
        .filter_map(|record| record.passings.get(same))
        .map(|passing| passing.time)
        .min()
}

/// A race that is up to date with its fixes.
#[derive(Debug, Clone, Copy)]
pub struct Analysis<'a> {
    race: &'a Race,
    /// When the race was closed, or if that is sooner, a minute after the last starter finished.
    ends: Option<Time>,
    is_inshore: bool,
}

impl<'a> Analysis<'a> {
    pub fn course(self) -> &'a Course {
        &self.race.history.course
    }

    /// When the race was closed, or if that is sooner, a minute after the last starter finished.
    pub fn ends(self) -> Option<Time> {
        self.ends
    }

    pub fn records(self) -> impl Iterator<Item = (u32, &'a CourseProgress)> {
        self.race.fleet.iter().map(|(&number, boat)| (number, &boat.record))
    }

    pub fn record(self, boat: u32) -> Option<&'a CourseProgress> {
        self.race.fleet.get(&boat).map(|boat| &boat.record)
    }

    /// Where a boat is and how it moves. It is `None` before the boat's first fix, and from a
    /// minute after it finishes.
    pub fn sailing(self, boat: u32, time: Time) -> Option<BoatMotion> {
        let Competitor { track, record, .. } = self.race.fleet.get(&boat)?;
        let last = record
            .passings
            .last()
            .filter(|passing| passing.element + 1 == self.course().elements().len());
        let is_home = last.is_some_and(|passing| time.seconds_since(passing.time) > AFTER_FINISH_S);
        track.sailing_at(time).filter(|_| !is_home)
    }

    pub fn breeze(self, time: Time) -> Option<Breeze> {
        self.race.breezes.at(time, self.race.signal?)
    }
}

/// The former name of [`CourseProgress`].
#[deprecated(note = "renamed to `CourseProgress`")]
pub type Record = CourseProgress;
/// The former name of [`BoatMotion`].
#[deprecated(note = "renamed to `BoatMotion`")]
pub type Sailing = BoatMotion;
/// The former name of [`MarkMove`].
#[deprecated(note = "renamed to `MarkMove`")]
pub type Move = MarkMove;
/// The former name of [`RaceMoment`].
#[deprecated(note = "renamed to `RaceMoment`")]
pub type Moment = RaceMoment;
/// The former name of [`LegStatistics`].
#[deprecated(note = "renamed to `LegStatistics`")]
pub type Leg = LegStatistics;

#[cfg(test)]
mod tests;
