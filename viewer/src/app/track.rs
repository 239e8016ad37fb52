//! Where a boat has lately been, for the chart.

use std::collections::VecDeque;

use abeam_nav::{Fix, LatLon, Time};

pub const SPAN_S: f64 = 1800.0;
/// Closer points than this would only be GPS noise.
const STEP_M: f64 = 12.0;
/// Anything faster was put there, and did not sail there.
const FASTEST_MPS: f64 = 45.0;

#[derive(Debug, Default)]
pub struct Track {
    points: VecDeque<(Time, LatLon)>,
    /// When it last reported, which may be long after it last moved.
    heard: Option<Time>,
}

impl Track {
    pub fn add(&mut self, fix: Fix) {
        let since = self.heard.replace(fix.time).unwrap_or(fix.time);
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
        while self.points.pop_front_if(|(time, _)| fix.time.seconds_since(*time) > SPAN_S).is_some()
        {
        }
    }

    /// Puts what the relay has stored before what has come since.
    pub fn recall(&mut self, stored: impl IntoIterator<Item = Fix>) {
        let Self { points, heard } = std::mem::take(self);
        let first = points.front().map_or(Time::MAX, |it| it.0);
        let earlier = stored.into_iter().take_while(|fix| fix.time < first);
        earlier
            .chain(points.into_iter().map(|(time, place)| Fix::new(time, place)))
            .for_each(|fix| self.add(fix));
        self.heard = heard.or(self.heard);
    }

    pub fn places(&self) -> impl Iterator<Item = LatLon> {
        self.points.iter().map(|it| it.1)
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

    fn metres(track: &Track) -> Vec<f64> {
        track.places().map(|it| LatLon::default().distance_m(it).round()).collect()
    }

    #[test]
    fn it_holds_the_last_half_hour_back_to_the_last_jump() {
        let mut track = Track::default();
        [fix(2000, 60.0), fix(2001, 63.0), fix(2010, 90.0)]
            .into_iter()
            .for_each(|it| track.add(it));
        track.recall([fix(100, 0.0), fix(1990, 30.0), fix(2000, 60.0)]);
        assert_eq!(metres(&track), [30.0, 60.0, 90.0]);
        [fix(2600, 91.0), fix(2601, 900.0)].into_iter().for_each(|it| track.add(it));
        assert_eq!(metres(&track), [900.0]);
    }
}
