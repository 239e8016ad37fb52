//! A course through time: its marks stay where they were last put, or last reported.

use std::borrow::Cow;

use glam::DVec3;

use super::course::{Course, CourseGeometry};
use super::track::{Span, Track};
use crate::{Fix, LatLon, Time};

/// A mark that the organiser has moved.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MarkMove {
    pub mark: usize,
    pub time: Time,
    pub to: LatLon,
}

/// A course, with where each of its marks was at any time.
#[derive(Debug, Clone)]
pub(super) struct CourseHistory {
    pub course: Course,
    pub moves: Vec<MarkMove>,
    /// For each mark, the fixes of the boat that it is. Most have none.
    tracks: Vec<Track>,
    laid: CourseGeometry,
}

impl CourseHistory {
    pub(crate) fn new(course: Course) -> Self {
        let tracks = vec![Track::default(); course.marks().len()];
        Self { laid: course.as_laid(), course, moves: Vec::new(), tracks }
    }

    pub(crate) fn lay(&mut self, course: Course, moves: Vec<MarkMove>) {
        self.tracks.resize_with(course.marks().len(), Track::default);
        (self.laid, self.course, self.moves) = (course.as_laid(), course, moves);
    }

    /// Gives the times at which the course is no longer as it was.
    pub(crate) fn track(&mut self, mark: usize, fix: &Fix, spacing_ms: i64) -> Option<Span> {
        let track = self.tracks.get_mut(mark)?;
        let (from, to) = track.insert(fix, spacing_ms)?;
        Some((from, track.points().get(track.count_by(to)).map_or(Time::MAX, |next| next.time)))
    }

    pub(crate) fn at(&self, time: Time) -> Cow<'_, CourseGeometry> {
        if self.moves.is_empty() && self.tracks.iter().all(|track| track.points().is_empty()) {
            return Cow::Borrowed(&self.laid);
        }
        let marks = (0..self.tracks.len()).map(|mark| self.place_of(mark, time));
        Cow::Owned(CourseGeometry::new(self.course.elements(), marks.collect()))
    }

    fn place_of(&self, mark: usize, time: Time) -> DVec3 {
        let track = &self.tracks[mark];
        let reported =
            track.points()[..track.count_by(time)].last().map(|point| (point.time, point.place));
        let moves = self.moves.iter().filter(|moved| moved.mark == mark && moved.time <= time);
        let all = moves.map(|moved| (moved.time, moved.to.earth_centred())).chain(reported);
        all.max_by_key(|placed| placed.0).map_or(self.laid.marks[mark], |placed| placed.1)
    }
}
