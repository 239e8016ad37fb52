//! How a boat sailed each leg.

use super::course::distance_m;
use super::track::Track;
use super::{Analysis, Passing};
use crate::{Bearing, Speed, Time};

/// A track is measured in steps of at least this long, so that GPS noise adds little to it.
const STEP_S: f64 = 4.0;
/// Closer to the wind or to dead downwind than this, a boat is on neither tack.
const ON_A_TACK_DEG: std::ops::Range<f64> = 15.0..172.0;
/// A boat has changed tack once it has been on the other for so many steps.
const SETTLED_STEPS: u32 = 2;

/// How one boat sailed one leg.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LegStatistics {
    /// The index of the element that it leads to.
    pub to: usize,
    /// The boat's place at the end of the leg, or `None` while it is still on the leg.
    pub rank: Option<usize>,
    pub seconds: f64,
    pub sailed_m: f64,
    pub mean_speed: Speed,
    pub top_speed: Speed,
    /// The straight distance from where the boat began the leg to where it has got, over the time.
    pub made_good: Speed,
    /// The counts of tacks and of gybes, or `None` if the race has no wind to tell them by.
    pub manoeuvres: Option<[u32; 2]>,
}

impl Analysis<'_> {
    /// The legs that a boat had begun by a time, as far as it had sailed them.
    pub fn legs(self, boat: u32, time: Time) -> Vec<LegStatistics> {
        let Some(boat) = self.race.fleet.get(&boat) else { return Vec::new() };
        let time = boat.track.points().last().map_or(time, |last| last.time.min(time));
        let passings = boat.record.by(time);
        let leg = |(index, from): (usize, &Passing)| {
            let end = passings.get(index + 1);
            let to = end.map_or(from.element + 1, |end| end.element);
            self.course().elements().get(to)?;
            let rank = end.map(|end| {
                let others = self.records().filter_map(|(_, record)| record.passing(to));
                1 + others.filter(|other| other.time < end.time).count()
            });
            let span = (from.time, end.map_or(time, |end| end.time));
            Some(LegStatistics { to, rank, ..self.measure(&boat.track, span)? })
        };
        passings.iter().enumerate().filter_map(leg).collect()
    }

    fn measure(self, track: &Track, (from, to): (Time, Time)) -> Option<LegStatistics> {
        let from = from.max(track.points().first()?.time);
        let seconds = Some(to.seconds_since(from)).filter(|&seconds| seconds > 0.0)?;
        let mut times = vec![from];
        for point in &track.points()[track.count_by(from)..track.count_by(to)] {
            if times.last().is_some_and(|&last| point.time.seconds_since(last) >= STEP_S) {
                times.push(point.time);
            }
        }
        times.push(to);
        let places: Vec<_> = times.iter().filter_map(|&time| track.place_at(time)).collect();
        let sailed_m = places.windows(2).map(|pair| distance_m(pair[0], pair[1])).sum::<f64>();
        let sailings = || times.iter().filter_map(|&time| Some((time, track.sailing_at(time)?)));
        let top_mps =
            sailings().map(|timed| timed.1.speed().mps()).fold(sailed_m / seconds, f64::max);

        // With hindsight, the leg's first minutes have the wind that was found by its end.
        let manoeuvres = self.breeze(to).map(|at_last| {
            count_manoeuvres(sailings().map(|(time, motion)| {
                self.breeze(time).unwrap_or(at_last).from.turn_to(Bearing::of(motion.pose.velocity))
            }))
        });
        Some(LegStatistics {
            to: 0,
            rank: None,
            seconds,
            sailed_m,
            mean_speed: Speed::from_mps(sailed_m / seconds),
            top_speed: Speed::from_mps(top_mps),
            made_good: Speed::from_mps(distance_m(*places.first()?, *places.last()?) / seconds),
            manoeuvres,
        })
    }
}

/// Counts tacks and gybes from the angles between the wind and the boat's course, which are signed
/// by its tack.
fn count_manoeuvres(angles_deg: impl Iterator<Item = f64>) -> [u32; 2] {
    let (mut counts, mut settled_deg, mut steps_over) = ([0; 2], None, 0);
    for angle_deg in angles_deg.filter(|angle_deg| ON_A_TACK_DEG.contains(&angle_deg.abs())) {
        let before_deg: f64 = *settled_deg.get_or_insert(angle_deg);
        let is_over = before_deg * angle_deg < 0.0;
        steps_over = if is_over { steps_over + 1 } else { 0 };
        if steps_over == SETTLED_STEPS {
            // It went the short way round: through the wind's eye, or else away from it.
            counts[usize::from((angle_deg - before_deg).abs() > 180.0)] += 1;
            steps_over = 0;
        }
        if steps_over == 0 {
            settled_deg = Some(angle_deg);
        }
    }
    counts
}
