//! A recorded track, played as if it were being sailed now.

use std::collections::VecDeque;

use abeam_nav::instruments::Vessel;
use abeam_nav::{Fix, Speed, Time};

/// The speeds of playing run from a crawl to a day in a second.
const SPEEDS: std::ops::RangeInclusive<f64> = 0.01..=Fix::MOST_PACE;

/// A speed at which a track cannot be played.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error("the speed must be from {least} to {most}, not {0}", least = SPEEDS.start(), most = SPEEDS.end())]
pub struct PlaybackError(f64);

/// A recorded track, which gives out its fixes as if it were being sailed now. It reads no clock.
#[derive(Debug)]
pub struct Playback {
    /// The fixes that are still to be played, in order and with their recorded times.
    fixes: VecDeque<Fix>,
    /// The AIS vessels that were heard meanwhile, by their recorded times.
    vessels: VecDeque<(Time, Vessel)>,
    origin: Time,
    speed: f64,
    last_played: Time,
}

impl Playback {
    /// Plays from `from`, or from the first fix, at `speed` times the recorded pace.
    pub fn new(mut fixes: Vec<Fix>, from: Option<Time>, speed: f64) -> Result<Self, PlaybackError> {
        if !SPEEDS.contains(&speed) {
            return Err(PlaybackError(speed));
        }
        fixes.sort_by_key(|fix| fix.time);
        let origin = from.or(fixes.first().map(|fix| fix.time)).unwrap_or(Time::MIN);
        let fixes = fixes.into_iter().filter(|fix| fix.time >= origin).collect();
        Ok(Self { fixes, vessels: VecDeque::new(), origin, speed, last_played: Time::MIN })
    }

    /// Adds the AIS vessels that were heard during the recording.
    pub fn with_vessels(self, vessels: impl Iterator<Item = Vessel>) -> Self {
        let timed = vessels.filter_map(|vessel| Some((vessel.fix?.time, vessel)));
        let mut vessels: Vec<_> = timed.filter(|&(time, _)| time >= self.origin).collect();
        vessels.sort_by_key(|&(time, _)| time);
        Self { vessels: vessels.into(), ..self }
    }

    /// Takes the vessels that were heard before the fix that is next.
    pub fn take_vessels(&mut self) -> impl Iterator<Item = Vessel> {
        let next = self.fixes.front().map_or(Time::MAX, |fix| fix.time);
        self.vessels
            .drain(..self.vessels.partition_point(|&(time, _)| time < next))
            .map(|(_, vessel)| vessel)
    }

    /// How many fixes are still to be played.
    pub fn remaining(&self) -> usize {
        self.fixes.len()
    }

    /// When the next fix is due, in a playback that began at `started`.
    pub fn next_due(&self, started: Time) -> Option<Time> {
        let played_s = self.fixes.front()?.time.seconds_since(self.origin) / self.speed;
        // A fix is known by its time, so no two may be squeezed into one millisecond.
        Some(started.plus_seconds(played_s).max(self.last_played.plus_ms(1)))
    }

    /// The next fix if it is due by `now`, with its time and speed as if it had just been measured.
    pub fn take_due(&mut self, started: Time, now: Time) -> Option<Fix> {
        self.last_played = self.next_due(started).filter(|&due| due <= now)?;
        let mut fix = self.fixes.pop_front()?;
        fix.time = self.last_played;
        Some(
            fix.with_pace(self.speed)
                .with_sog(fix.sog.map(|sog| Speed::from_mps(sog.mps() * self.speed))),
        )
    }
}

#[cfg(test)]
mod tests {
    use abeam_nav::LatLon;

    use super::*;

    fn played(recorded_ms: &[i64], from_ms: Option<i64>, speed: f64, until_ms: i64) -> Vec<i64> {
        let at = Time::from_unix_ms;
        let fixes = recorded_ms.iter().map(|&ms| Fix::new(at(ms), LatLon::default())).collect();
        let mut playback = Playback::new(fixes, from_ms.map(at), speed).unwrap();
        let due = std::iter::from_fn(|| playback.take_due(at(0), at(until_ms)));
        due.map(|fix| fix.time.unix_ms()).collect()
    }

    #[test]
    fn fixes_come_in_order_at_the_chosen_pace_and_not_early() {
        assert_eq!(played(&[9000, 5000, 7000, 60_000], None, 2.0, 2000), [0, 1000, 2000]);
    }

    #[test]
    fn tracks_started_from_one_moment_stay_in_step() {
        assert_eq!(played(&[1000, 5400, 6000], Some(5000), 1.0, 9000), [400, 1000]);
    }

    #[test]
    fn no_fix_is_lost_at_high_speed() {
        assert_eq!(played(&[0, 100, 200], None, 10_000.0, 50), [0, 1, 2]);
    }

    #[test]
    fn a_speed_that_is_not_one_is_refused() {
        for speed in [0.0, -1.0, f64::NAN] {
            assert!(Playback::new(Vec::new(), None, speed).is_err());
        }
    }
}
