//! Every moment at which a boat may have passed an element, on whatever leg it was.

use super::course::{CrossingLine, distance_m};
use super::history::CourseHistory;
use super::track::{CompactFix, Span, Track};
use crate::Time;

/// How far on the wrong side GPS can put a boat that was on the right one: its own error, and that of
/// the mark's position.
pub(super) const GPS_ERROR_M: f64 = 15.0;
/// Between fixes that are further apart than this, a boat may not have gone straight.
const GAP_S: f64 = 3.0;
/// Inshore, nobody finishes in a longer gap than this.
const SILENCE_S: f64 = 300.0;
/// In a gap in its track, a boat may have gone this much faster than it did just before or after.
const SPEED_MARGIN: f64 = 1.25;

/// How well a track shows that a boat passed an element, from the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PassingQuality {
    /// The track crosses where it should.
    Clean,
    /// The track is on the wrong side, by no more than GPS can explain.
    Close,
    /// The track has a gap, in which the boat had time to pass.
    Unseen,
}

/// A moment at which a boat may have passed an element.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Candidate {
    /// The time of the fix before it.
    pub after: Time,
    pub time: Time,
    pub element: usize,
    pub evidence: PassingQuality,
}

/// All of one boat's candidates, in the order of its track.
#[derive(Debug, Clone, Default)]
pub(super) struct Candidates(pub Vec<Candidate>);

impl Candidates {
    /// Looks again at the steps that a change can bear on. Returns whether any candidate changed.
    pub(crate) fn review(
        &mut self,
        track: &Track,
        history: &CourseHistory,
        (from, to): Span,
    ) -> bool {
        let points = track.points();
        // A step is judged with the one before it and the one after.
        let first = points.partition_point(|point| point.time < from).saturating_sub(2);
        let end = points.len().min(track.count_by(to) + 1);
        let since = points.get(first).map_or(from, |point| point.time.min(from));
        let until = points.get(end).map_or(Time::MAX, |point| point.time);

        let mut found = Vec::new();
        let mut layout = history.at(points.get(first).map_or(from, |point| point.time));
        for index in first..end.min(points.len().saturating_sub(1)) {
            let step = Step::new(points, index);
            let before = std::mem::replace(&mut layout, history.at(step.to.time));
            // A line that is moved over a boat has not been crossed.
            let is_moved = history
                .moves
                .iter()
                .any(|moved| step.from.time < moved.time && moved.time <= step.to.time);
            let (before, known) = (if is_moved { &layout } else { &before }, found.len());
            for (element, barriers) in before.barriers.iter().zip(&layout.barriers).enumerate() {
                let is_finish = element + 1 == layout.barriers.len();
                found.extend(step.passes(barriers, (element, is_finish)).map(
                    |(share, evidence)| Candidate {
                        after: step.from.time,
                        time: step.from.time.plus_seconds(share * step.seconds),
                        element,
                        evidence,
                    },
                ));
            }
            // A boat that went silent on the course, and is next heard of at home, has retired.
            let is_home = found[known..].last().is_some_and(|candidate: &Candidate| {
                candidate.element + 1 == layout.barriers.len()
            });
            if is_home && step.seconds > SILENCE_S && history.course.is_inshore() {
                found.truncate(known);
            }
        }
        let [low, high] =
            [since, until].map(|time| self.0.partition_point(|candidate| candidate.after < time));
        let has_changed = self.0[low..high] != found;
        self.0.splice(low..high, found);
        has_changed
    }
}

/// A boat's move from one fix to the next.
struct Step<'a> {
    from: &'a CompactFix,
    to: &'a CompactFix,
    seconds: f64,
    /// How far the boat can have sailed in it, if it is a gap.
    reach_m: f64,
    is_last: bool,
}

impl<'a> Step<'a> {
    fn new(points: &'a [CompactFix], index: usize) -> Self {
        let (from, to) = (&points[index], &points[index + 1]);
        let seconds = to.time.seconds_since(from.time);
        let around = points[index.saturating_sub(1)..points.len().min(index + 3)].windows(2);
        let speed = |pair: &[CompactFix]| {
            distance_m(pair[0].place, pair[1].place) / pair[1].time.seconds_since(pair[0].time)
        };
        let reach_m = match seconds > GAP_S {
            true => SPEED_MARGIN * seconds * around.map(speed).fold(0.0, f64::max),
            false => 0.0,
        };
        Self { from, to, seconds, reach_m, is_last: index + 2 == points.len() }
    }

    /// How far through the step the boat passed a barrier, if it did. The barrier is given as it
    /// was at each end of the step.
    fn passes(
        &self,
        (then, now): (&CrossingLine, &CrossingLine),
        (element, is_finish): (usize, bool),
    ) -> Option<(f64, PassingQuality)> {
        let (from, to) = (self.from.place, self.to.place);
        let (before_m, after_m) = (then.past_m(from), now.past_m(to));
        let crosses = (before_m < 0.0) != (after_m < 0.0) && (before_m < 0.0 || now.is_two_way);
        let share = if crosses { before_m / (before_m - after_m) } else { 0.5 };
        let place = from.lerp(to, share);
        match now.miss_m(place) {
            0.0 if crosses => return Some((share, PassingQuality::Clean)),
            ..=GPS_ERROR_M if crosses => return Some((share, PassingQuality::Close)),
            _ => {}
        }
        // A boat that is only nearing a mark must not be taken to have been round it, so this waits
        // for the next fix.
        // It is given a finish unseen only if it was right at the line, and may have dipped it.
        let may_have_turned = element > 0
            && (!is_finish || before_m.max(after_m) > -GPS_ERROR_M)
            && !self.is_last
            && (!now.is_line() || before_m < 0.0);
        if self.reach_m == 0.0 || !(crosses || may_have_turned) {
            return None;
        }
        let [there_m, back_m] = [from, to].map(|end| distance_m(end, now.nearest(place)));
        (there_m + back_m <= self.reach_m)
            .then(|| (there_m / (there_m + back_m), PassingQuality::Unseen))
    }
}
