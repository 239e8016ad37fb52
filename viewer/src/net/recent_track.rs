//! Where a boat has lately been, for the chart.

use std::collections::VecDeque;

use abeam_nav::{Fix, LatLon, Time};

pub(super) const RECENT_TRACK_S: f64 = 1800.0;
/// Points that are closer than this would only be GPS noise.
const STEP_M: f64 = 12.0;
/// A boat that has moved faster than this was put there, and did not sail there.
const FASTEST_MPS: f64 = 45.0;

#[derive(Debug, Default)]
pub(crate) struct RecentTrack {
    points: VecDeque<(Time, LatLon)>,
    /// When the boat last reported, which may be long after it last moved.
    last_report: Option<Time>,
}

impl RecentTrack {
    pub(crate) fn add(&mut self, fix: Fix) {
        let since = self.last_report.replace(fix.time).unwrap_or(fix.time);
        if let Some(&(_, last)) = self.points.back() {
            match last.distance_m(fix.position) {
                ..STEP_M => return,
                moved_m
                    if moved_m
                        > STEP_M + FASTEST_MPS * fix.pace * fix.time.seconds_since(since) =>
                {
                    self.points.clear()
                }
                _ => {}
            }
        }
        self.points.push_back((fix.time, fix.position));
        while self
            .points
            .pop_front_if(|(time, _)| fix.time.seconds_since(*time) > RECENT_TRACK_S)
            .is_some()
        {}
    }

    /// Puts what the relay has stored before what has come since.
    pub(crate) fn prepend(&mut self, stored: impl IntoIterator<Item = Fix>) {
        let Self { points, last_report } = std::mem::take(self);
        let first = points.front().map_or(Time::MAX, |&(time, _)| time);
        let earlier = stored.into_iter().take_while(|fix| fix.time < first);
        earlier
            .chain(points.into_iter().map(|(time, place)| Fix::new(time, place)))
            .for_each(|fix| self.add(fix));
        self.last_report = last_report.or(self.last_report);
    }

    pub(crate) fn places(&self) -> impl Iterator<Item = LatLon> {
        self.points.iter().map(|&(_, place)| place)
    }
}

#[cfg(test)]
mod tests {
    use abeam_nav::Bearing;

    use super::*;

    fn fix(second: i64, north_m: f64) -> Fix {
        Fix::new(
            Time::from_unix_ms(1000 * second),
            LatLon::default().travel(Bearing::NORTH, north_m),
        )
    }

    fn metres(track: &RecentTrack) -> Vec<f64> {
        track.places().map(|place| LatLon::default().distance_m(place).round()).collect()
    }

    #[test]
    fn it_holds_the_last_half_hour_back_to_the_last_jump() {
        let mut track = RecentTrack::default();
        [fix(2000, 60.0), fix(2001, 63.0), fix(2010, 90.0)]
            .into_iter()
            .for_each(|fix| track.add(fix));
        track.prepend([fix(100, 0.0), fix(1990, 30.0), fix(2000, 60.0)]);
        assert_eq!(metres(&track), [30.0, 60.0, 90.0]);
        [fix(2600, 91.0), fix(2601, 900.0)].into_iter().for_each(|fix| track.add(fix));
        assert_eq!(metres(&track), [900.0]);
    }
}
