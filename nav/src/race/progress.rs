//! What a boat did: the sequence of candidates that best fits the course.

use std::cmp::Reverse;

use glam::DVec2;

use super::candidates::{Candidate, GPS_ERROR_M, PassingQuality};
use super::history::CourseHistory;
use super::track::{CompactFix, Span, Track};
use crate::Time;

/// A boat that is over the line by less at the signal has the benefit of the doubt.
const OVER_M: f64 = 5.0;
/// A boat that is further than this from the line at the signal is not starting at all.
const STARTING_AREA_M: f64 = 200.0;
/// Across a longer gap in its fixes, nobody knows where a boat was at the signal.
const LONGEST_GAP_AT_SIGNAL_S: f64 = 10.0;
/// A boat that only just misses a mark, and then passes it cleanly within this, passed it then.
const VISIT_S: f64 = 60.0;

/// The fixes within this of a crossing all have a say in its time.
const FIT_S: f64 = 2.0;

/// What a passing adds to a sequence's score, if it was seen and if it was not.
const SEEN: i32 = 100;
const UNSEEN: i32 = 55;
/// What a missed element takes away. While the race is on, one passing is not enough to show that:
/// it may be a crossing on the wrong leg, and the boat can still go back.
const MISSED: i32 = 110;
const MISSED_IN_THE_END: i32 = 30;

/// A boat's passing of one element of the course.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Passing {
    /// The element's index in the course.
    pub element: usize,
    pub time: Time,
    /// Whether the passing fell in a gap in the track.
    pub is_estimated: bool,
}

/// Where a boat was at the starting signal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum AtSignal {
    /// The boat was behind the line, or nowhere near it.
    #[default]
    Clear,
    /// The boat counts as having started at the signal.
    Starting(PassingQuality),
    Early,
}

impl AtSignal {
    pub(crate) fn of(
        track: &Track,
        candidates: &[Candidate],
        history: &CourseHistory,
        signal: Time,
    ) -> Self {
        let line = history.at(signal).barriers[0];
        let Some((before, after, share)) = track.between(signal) else {
            let began_on_course = track
                .points()
                .first()
                .is_some_and(|first| first.time > signal && line.past_m(first.place) > 0.0);
            return if began_on_course {
                Self::Starting(PassingQuality::Unseen)
            } else {
                Self::Clear
            };
        };
        let is_seen = after.time.seconds_since(before.time) <= LONGEST_GAP_AT_SIGNAL_S;
        let place = if is_seen { before.place.lerp(after.place, share) } else { before.place };
        let first = candidates.partition_point(|candidate| candidate.after < before.time);
        let crossed_in_gap = candidates
            .get(first)
            .is_some_and(|candidate| !is_seen && candidate.element == 0 && candidate.time < signal);
        match line.past_m(place) {
            _ if crossed_in_gap => Self::Starting(PassingQuality::Unseen),
            _ if line.is_two_way => Self::Clear,
            0.0..=OVER_M if line.miss_m(place) <= GPS_ERROR_M => {
                Self::Starting(PassingQuality::Close)
            }
            OVER_M.. if line.nearest(place).distance(place) <= STARTING_AREA_M => Self::Early,
            _ => Self::Clear,
        }
    }
}

/// What one boat has passed of the course.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CourseProgress {
    /// The boat's passings, in order. Elements that it missed are left out.
    pub passings: Vec<Passing>,
    /// Whether the boat was on the course side at the signal.
    pub was_early: bool,
}

impl CourseProgress {
    pub(super) fn of(
        candidates: &[Candidate],
        (signal, at_signal): (Time, AtSignal),
        elements: usize,
        is_closed: bool,
    ) -> Self {
        let is_bettered = |index: usize, candidate: &Candidate| {
            let mut soon = candidates[index..]
                .iter()
                .take_while(|later| later.after.seconds_since(candidate.time) < VISIT_S);
            soon.any(|later| {
                later.element == candidate.element && later.evidence == PassingQuality::Clean
            })
        };
        let counts = |&(index, candidate): &(usize, &Candidate)| {
            candidate.time >= signal
                && (candidate.evidence != PassingQuality::Close || !is_bettered(index, candidate))
        };
        let mut racing: Vec<_> =
            candidates.iter().enumerate().filter(counts).map(|numbered| *numbered.1).collect();
        if let AtSignal::Starting(evidence) = at_signal {
            racing.push(Candidate { after: signal, time: signal, element: 0, evidence });
        }
        // Later elements come first, so that one crossing cannot serve for two laps.
        racing.sort_by_key(|candidate| (candidate.time, Reverse(candidate.element)));

        let finishes = |sequence: &Vec<Passing>| {
            sequence.last().is_some_and(|last| last.element + 1 == elements)
        };
        let mut passings = best_sequence(&racing, elements, MISSED);
        if is_closed && !finishes(&passings) {
            let lenient = best_sequence(&racing, elements, MISSED_IN_THE_END);
            passings = if finishes(&lenient) { lenient } else { passings };
        }
        Self { passings, was_early: at_signal == AtSignal::Early }
    }

    /// Whether a change to the track can bear on the time of a passing.
    pub(super) fn is_touched_by(&self, (from, to): Span) -> bool {
        let near = from.plus_seconds(-2.0 * FIT_S)..=to.plus_seconds(2.0 * FIT_S);
        self.passings.iter().any(|passing| near.contains(&passing.time))
    }

    /// The first of a noisy track's crossings comes too early. Where fixes are dense, each time is
    /// taken from a straight line that is fitted through those round it.
    pub(super) fn refined(mut self, track: &Track, history: &CourseHistory, signal: Time) -> Self {
        let mut earliest = signal;
        for passing in &mut self.passings {
            let [from, to] =
                [-FIT_S, FIT_S].map(|off_s| track.count_by(passing.time.plus_seconds(off_s)));
            let sample = |point: &CompactFix| {
                let past_m = history.at(point.time).barriers[passing.element].past_m(point.place);
                DVec2::new(point.time.seconds_since(passing.time), past_m)
            };
            let samples: Vec<_> = track.points()[from..to].iter().map(sample).collect();
            let off_s =
                root_of_fit(&samples).filter(|_| !passing.is_estimated && passing.time > signal);
            passing.time = passing.time.plus_seconds(off_s.unwrap_or(0.0)).max(earliest);
            earliest = passing.time;
        }
        self
    }

    /// The passings that had been made by a time.
    pub fn by(&self, time: Time) -> &[Passing] {
        &self.passings[..self.passings.partition_point(|passing| passing.time <= time)]
    }

    /// The index of the element ahead. After the finish, it is the number of elements.
    pub fn next(&self, time: Time) -> usize {
        self.by(time).last().map_or(0, |last| last.element + 1)
    }

    pub fn passing(&self, element: usize) -> Option<&Passing> {
        self.passings.iter().find(|passing| passing.element == element)
    }

    /// Each element that it went on without, and when it passed the next.
    pub fn missed(&self) -> impl Iterator<Item = (usize, Time)> {
        let expected =
            [0].into_iter().chain(self.passings.iter().map(|passing| passing.element + 1));
        expected
            .zip(&self.passings)
            .flat_map(|(from, passing)| (from..passing.element).map(|at| (at, passing.time)))
    }
}

/// Where the least-squares line crosses zero, if that is among enough samples.
fn root_of_fit(samples: &[DVec2]) -> Option<f64> {
    let mean = samples.iter().sum::<DVec2>() / samples.len() as f64;
    let spread = samples.iter().map(|&sample| (sample - mean) * (sample.x - mean.x)).sum::<DVec2>();
    Some(mean.x - mean.y * spread.x / spread.y)
        .filter(|root_s| samples.len() >= 4 && root_s.abs() < FIT_S)
}

/// Finds the sequence of passings that best fits the course, by dynamic programming over candidates
/// in time order. Of equal sequences, the earliest wins.
fn best_sequence(candidates: &[Candidate], elements: usize, missed: i32) -> Vec<Passing> {
    // For each element, the best score of a sequence that ends at it, and the candidate that ends it.
    let mut best = vec![None::<(i32, usize)>; elements];
    let mut earlier = vec![None; candidates.len()];
    for (index, candidate) in candidates.iter().enumerate() {
        let skipping = |from: usize| missed * (candidate.element - from) as i32;
        let mut before = (-skipping(0), None);
        for (element, ending) in best[..candidate.element].iter().enumerate() {
            let option = ending.map(|(score, last)| (score - skipping(element + 1), Some(last)));
            before = option.filter(|option| option.0 > before.0).unwrap_or(before);
        }
        let score =
            before.0 + if candidate.evidence == PassingQuality::Unseen { UNSEEN } else { SEEN };
        if best[candidate.element].is_none_or(|(so_far, _)| score > so_far) {
            (best[candidate.element], earlier[index]) = (Some((score, index)), before.1);
        }
    }
    let last = best
        .into_iter()
        .flatten()
        .filter(|scored| scored.0 > 0)
        .min_by_key(|scored| Reverse(scored.0));
    let passing = |index: usize| {
        let Candidate { element, time, evidence, .. } = candidates[index];
        Passing { element, time, is_estimated: evidence == PassingQuality::Unseen }
    };
    let mut passings: Vec<_> =
        std::iter::successors(last.map(|scored| scored.1), |&index| earlier[index])
            .map(passing)
            .collect();
    passings.reverse();
    passings
}
