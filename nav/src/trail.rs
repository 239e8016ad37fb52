//! Where a boat has just been, which is what its wake is drawn from.

use std::collections::VecDeque;

use crate::motion::Motion;
use crate::{Fix, LatLon, Time};

/// How many seconds a trail goes back. By then the last foam has gone.
pub const TRAIL_S: i64 = 36;

/// A boat's place on each of the last whole seconds, newest first.
///
/// Whole seconds of the clock are the same whenever one looks, so a wake stays where it was laid.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Trail(VecDeque<(Time, LatLon)>);

impl Trail {
    /// The trail up to `now`, from anything that knows where the boat was at a time.
    pub fn sampled(now: Time, place_at: impl Fn(Time) -> LatLon) -> Self {
        let mut trail = Self::default();
        trail.extend(now, place_at);
        trail
    }

    /// The trail from a recording in time order. Before its first fix, the boat lay there.
    pub fn of_track(fixes: &[Fix], now: Time) -> Self {
        let Some(first) = fixes.first() else { return Self::default() };
        Self::sampled(now, |time| {
            let next = fixes.partition_point(|fix| fix.time <= time);
            let before = fixes[..next].last().unwrap_or(first);
            let Some(after) = fixes.get(next).filter(|_| next > 0) else { return before.position };
            let share = time.seconds_since(before.time) / after.time.seconds_since(before.time);
            let [from, to] = [before, after].map(|fix| fix.position.earth_centred());
            LatLon::from_earth_centred(from.lerp(to, share))
        })
    }

    /// The trail of a boat that has only just been seen, which is taken to have come in a straight
    /// line.
    pub fn astern_of(motion: &Motion, now: Time) -> Self {
        let pose = motion.pose(now);
        Self::sampled(now, |time| pose.position.offset(pose.velocity * time.seconds_since(now)))
    }

    /// Adds the seconds that have passed since it was last extended.
    pub fn extend(&mut self, now: Time, place_at: impl Fn(Time) -> LatLon) {
        let second = |time: Time| time.unix_ms().div_euclid(1000);
        let known = self.0.front().map_or(i64::MIN, |&(time, _)| second(time));
        for second in (known + 1).max(second(now) - TRAIL_S)..=second(now) {
            let time = Time::from_unix_ms(1000 * second);
            self.0.push_front((time, place_at(time)));
        }
        self.0.truncate(TRAIL_S as usize + 1);
    }

    pub fn points(&self) -> impl Iterator<Item = (Time, LatLon)> {
        self.0.iter().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Bearing;

    #[test]
    fn a_trail_is_the_same_whether_played_to_or_jumped_to() {
        let circling = |time: Time| {
            let centre = LatLon::new(0.0, 180.0).unwrap();
            centre.travel(Bearing::from_degrees(5.0 * time.unix_s()), 40.0)
        };
        let mut played = Trail::default();
        (0..=6000).for_each(|frame| played.extend(Time::from_unix_ms(17 * frame), circling));
        let now = Time::from_unix_ms(102_000);
        assert_eq!(played, Trail::sampled(now, circling));

        let times = (0..400).map(|step| Time::from_unix_ms(300 * step));
        let fixes: Vec<_> = times.map(|time| Fix::new(time, circling(time))).collect();
        let recorded = Trail::of_track(&fixes, now);
        assert_eq!(recorded.points().count(), 37);
        assert!(played.points().zip(recorded.points()).all(|(a, b)| a.1.distance_m(b.1) < 0.01));
    }
}
