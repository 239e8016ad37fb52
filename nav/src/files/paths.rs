//! What follows from the points of a track or a route: its length, and fixes along it.

use super::{MAX_POINTS, Path, Point};
use crate::{Fix, LatLon, Speed, Time, plausibility};

/// Made-up fixes are this close, or a long leg would look like a boat that had fallen silent.
const MADE_UP_INTERVAL_S: f64 = 10.0;

fn length_m(places: &[LatLon]) -> f64 {
    places.windows(2).fold(0.0, |sum, leg| sum + leg[0].distance_m(leg[1]))
}

impl Path {
    /// The points that have times, as fixes in time order.
    pub fn fixes(&self) -> Vec<Fix> {
        let mut fixes: Vec<_> = self.points.iter().filter_map(Point::fix).collect();
        fixes.sort_by_key(|fix| fix.time);
        fixes
    }

    /// The length through every point, in the file's order.
    pub fn length_m(&self) -> f64 {
        length_m(&self.points.iter().map(|point| point.position).collect::<Vec<_>>())
    }

    /// The distance that was sailed, without the GPS spikes, and how many of those there are.
    /// Spikes can be told only if every point has a time.
    pub fn sailed_m(&self) -> (f64, usize) {
        let fixes = self.fixes();
        if fixes.len() < self.points.len() {
            return (self.length_m(), 0);
        }
        let believed = plausibility::without_spikes(fixes);
        let places: Vec<_> = believed.iter().map(|fix| fix.position).collect();
        (length_m(&places), self.points.len() - places.len())
    }

    /// The fixes of a boat that follows the points at a steady speed, setting out at the Unix epoch.
    /// It is `None` if there are no points, or there would be over [`MAX_POINTS`] fixes.
    pub fn sailed_at(&self, speed: Speed) -> Option<Vec<Fix>> {
        let mut time = Time::UNIX_EPOCH;
        let mut fixes = Vec::new();
        for leg in self.points.windows(2) {
            let (from, to) = (leg[0].position, leg[1].position);
            let (bearing, leg_m) = (from.bearing_to(to), from.distance_m(to));
            let steps = (leg_m / speed.mps() / MADE_UP_INTERVAL_S).ceil();
            if fixes.len() as f64 + steps > MAX_POINTS as f64 {
                return None;
            }
            for step in 0..steps as u32 {
                let place = from.travel(bearing, leg_m * f64::from(step) / steps);
                fixes.push(Fix::new(time, place).with_sog(speed).with_cog(place.bearing_to(to)));
                time = time.plus_seconds(leg_m / steps / speed.mps());
            }
        }
        fixes.push(Fix::new(time, self.points.last()?.position));
        Some(fixes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Bearing;

    fn north(metres: f64) -> LatLon {
        LatLon::new(41.0, 2.0).unwrap().travel(Bearing::NORTH, metres)
    }

    #[test]
    fn a_line_with_no_times_is_sailed_with_a_fix_every_ten_seconds_at_most() {
        let line = Path { name: None, points: [0.0, 95.0].map(north).map(Point::at).into() };
        let fixes = line.sailed_at(Speed::from_mps(2.0)).unwrap();
        let times_s: Vec<_> = fixes.iter().map(|fix| fix.time.unix_s()).collect();
        assert_eq!(times_s, [0.0, 9.5, 19.0, 28.5, 38.0, 47.5]);
        assert_eq!(line.sailed_at(Speed::default()), None);
        assert_eq!(Path::default().sailed_at(Speed::from_mps(2.0)), None);
    }

    #[test]
    fn a_spike_adds_to_the_length_and_not_to_the_distance_sailed() {
        let point = |(second, metres): (i64, f64)| {
            Fix::new(Time::from_unix_ms(1000 * second), north(metres)).into()
        };
        let points = (0..).zip([0.0, 3.0, 9000.0, 9.0, 12.0]).map(point).collect();
        let track = Path { name: None, points };
        let (sailed_m, spikes) = track.sailed_m();
        assert_eq!((sailed_m.round(), spikes, track.length_m().round()), (12.0, 1, 17_994.0));
    }
}
