//! Following a route: when a waypoint is reached, how far off the track the boat is, and when it
//! will arrive.

use crate::{Bearing, Fix, LatLon, Time};

/// The arrival circle: several lengths of a yacht, and more than a motor boat's turning circle.
pub const ARRIVAL_M: f64 = 50.0;

/// The shortest path with both its ends, in pieces that are short enough to draw straight.
pub fn great_circle(from: LatLon, to: LatLon) -> Vec<LatLon> {
    let (bearing, distance_m) = (from.bearing_to(to), from.distance_m(to));
    let pieces = (distance_m / 10_000.0).ceil().clamp(1.0, 64.0);
    let along = |piece: u32| from.travel(bearing, distance_m * f64::from(piece) / pieces);
    [from].into_iter().chain((1..pieces as u32).map(along)).chain([to]).collect()
}
/// The last waypoint is not left behind by a boat that draws level with it further off than this.
const LAST_ABEAM_M: f64 = 500.0;
/// The time constant of the speed made good: long enough to span a tack.
const SMOOTHING_S: f64 = 120.0;
/// Closing slower than this, a boat is not on its way.
const LEAST_CLOSING_MPS: f64 = 0.1;
const MEAN_RADIUS_M: f64 = 6_371_009.0;

/// How far along its route a boat has got. This is all that need be stored.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ActiveLeg {
    /// The index of the waypoint ahead. After the last, it is the number of waypoints.
    pub next: usize,
    /// Where the leg began. `None` is wherever the next fix is.
    pub from: Option<LatLon>,
}

/// The way from a boat to its next waypoint, and on to the last.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Guidance {
    /// The bearing and the distance of the next waypoint.
    pub bearing: Bearing,
    pub distance_m: f64,
    /// The distance from the leg's track, positive to starboard of it.
    pub cross_track_m: f64,
    /// The distance to the last waypoint, by way of all the others.
    pub remaining_m: f64,
    /// When the boat should reach the next waypoint at the speed lately made good, or `None` if it
    /// is not closing.
    pub next_eta: Option<Time>,
    pub eta: Option<Time>,
}

/// Follows a boat along a route, a fix at a time.
#[derive(Debug, Clone)]
pub struct Navigator {
    /// Each waypoint, with the distance from it to the route's end.
    waypoints: Vec<(LatLon, f64)>,
    repeats: bool,
    leg: ActiveLeg,
    fix: Option<Fix>,
    closing_mps: Option<f64>,
    /// How long it has been closing.
    closing_s: f64,
}

impl Navigator {
    /// A route that `repeats` goes on from its last waypoint to its first.
    pub fn new(waypoints: &[LatLon], repeats: bool, leg: ActiveLeg) -> Self {
        let mut waypoints: Vec<_> = waypoints.iter().map(|&waypoint| (waypoint, 0.0)).collect();
        for after in (1..waypoints.len()).rev() {
            let (place, beyond_m) = waypoints[after];
            waypoints[after - 1].1 = beyond_m + waypoints[after - 1].0.distance_m(place);
        }
        let leg = ActiveLeg { next: leg.next.min(waypoints.len()), ..leg };
        Self { waypoints, repeats, leg, fix: None, closing_mps: None, closing_s: 0.0 }
    }

    /// Carries on along an edited route, to the same waypoint if the route still has it.
    pub fn rerouted(&self, waypoints: &[LatLon]) -> Self {
        let ActiveLeg { next, from } = self.leg;
        let same = (0..waypoints.len()).filter(|&index| Some(waypoints[index]) == self.target());
        let leg = match (same.min_by_key(|index| index.abs_diff(next)), self.target()) {
            (Some(next), _) => ActiveLeg { next, from },
            (None, Some(_)) => {
                ActiveLeg { next: next.min(waypoints.len().saturating_sub(1)), from: None }
            }
            (None, None) => ActiveLeg { next: waypoints.len(), from },
        };
        Self::new(waypoints, self.repeats, leg)
    }

    pub fn leg(&self) -> ActiveLeg {
        self.leg
    }

    /// The waypoint ahead, or `None` after arriving.
    pub fn target(&self) -> Option<LatLon> {
        self.waypoints.get(self.leg.next).map(|waypoint| waypoint.0)
    }

    /// Takes in the boat's newest fix.
    pub fn update(&mut self, fix: Fix) {
        self.measure_closing(&fix);
        self.fix = Some(fix);
        // After a gap in the fixes, several waypoints may have been passed. Never a whole lap.
        for _ in 1..self.waypoints.len().max(2) {
            let Some(target) = self.target() else { return };
            let from = *self.leg.from.get_or_insert(fix.position);
            let is_last = self.leg.next + 1 == self.waypoints.len();
            let (distance_m, angle) = seen_from(target, from, fix.position);
            let is_abeam =
                angle.cos() < 0.0 && (!is_last || self.repeats || distance_m < LAST_ABEAM_M);
            if distance_m > ARRIVAL_M && !is_abeam {
                return;
            }
            let next = if is_last && self.repeats { 0 } else { self.leg.next + 1 };
            self.leg = ActiveLeg { next, from: Some(target) };
        }
    }

    /// The way to the next waypoint. It is `None` before the first fix, and after arriving.
    pub fn guidance(&self) -> Option<Guidance> {
        let (fix, &(target, beyond_m)) = (self.fix?, self.waypoints.get(self.leg.next)?);
        let (distance_m, angle) = seen_from(target, self.leg.from?, fix.position);
        let closing_mps = self.closing_mps.filter(|&mps| mps >= LEAST_CLOSING_MPS);
        let eta =
            |metres: f64| closing_mps.map(|mps| fix.time.plus_seconds((metres / mps).round()));
        Some(Guidance {
            bearing: fix.position.bearing_to(target),
            distance_m,
            cross_track_m: -MEAN_RADIUS_M
                * ((distance_m / MEAN_RADIUS_M).sin() * angle.sin()).asin(),
            remaining_m: distance_m + beyond_m,
            next_eta: eta(distance_m),
            eta: eta(distance_m + beyond_m),
        })
    }

    fn measure_closing(&mut self, fix: &Fix) {
        let Some(target) = self.target() else { return };
        let Some(before) = self.fix.filter(|before| before.time < fix.time) else {
            let towards = fix.position.bearing_to(target).unit();
            let reported =
                fix.sog.zip(fix.cog).map(|(sog, cog)| sog.mps() * cog.unit().dot(towards));
            self.closing_mps = self.closing_mps.or(reported);
            return;
        };
        let elapsed_s = fix.time.seconds_since(before.time);
        let mps =
            (before.position.distance_m(target) - fix.position.distance_m(target)) / elapsed_s;
        // A boat that has just got under way should not wait minutes for a sensible estimate.
        let known = self.closing_mps.filter(|&known| known >= LEAST_CLOSING_MPS);
        self.closing_s = known.map_or(0.0, |_| self.closing_s) + elapsed_s;
        let share_kept = (-elapsed_s / SMOOTHING_S.min(self.closing_s / 2.0)).exp();
        self.closing_mps = Some(mps + (known.unwrap_or(mps) - mps) * share_kept);
    }
}

/// From a waypoint: the boat's distance, and its angle in radians clockwise from the leg's start.
fn seen_from(waypoint: LatLon, from: LatLon, boat: LatLon) -> (f64, f64) {
    let angle_deg = waypoint.bearing_to(from).turn_to(waypoint.bearing_to(boat));
    (waypoint.distance_m(boat), angle_deg.to_radians())
}

/// The former name of [`ActiveLeg`].
#[deprecated(note = "renamed to `ActiveLeg`")]
pub type Leg = ActiveLeg;

#[cfg(test)]
mod tests {
    use glam::DVec2;

    use super::*;

    /// Metres east and north of a place on 180°.
    fn at(east: f64, north: f64) -> LatLon {
        LatLon::new(-16.5, 180.0).unwrap().offset(DVec2::new(east, north))
    }

    fn fix(seconds: i64, east: f64, north: f64) -> Fix {
        Fix::new(Time::from_unix_ms(1000 * seconds), at(east, north))
    }

    fn dogleg() -> [LatLon; 3] {
        [at(-1000.0, 0.0), at(1000.0, 0.0), at(1000.0, 3000.0)]
    }

    fn started(repeats: bool) -> Navigator {
        let mut navigator = Navigator::new(&dogleg(), repeats, ActiveLeg::default());
        navigator.update(fix(0, -1000.0, 0.0));
        navigator
    }

    #[test]
    fn guidance_gives_the_side_of_the_track_and_the_times_of_arrival() {
        let mut navigator = started(false);
        navigator.update(fix(250, -500.0, 0.0));
        let guidance = navigator.guidance().unwrap();
        let etas = [guidance.next_eta, guidance.eta].map(|eta| eta.unwrap().unix_s());
        assert_eq!((guidance.remaining_m.round(), etas), (4500.0, [1000.0, 2500.0]));

        navigator.update(fix(500, 0.0, -120.0));
        assert_eq!(
            navigator.guidance().unwrap().cross_track_m.round(),
            120.0,
            "south is to starboard"
        );
        navigator.update(fix(1000, -600.0, 80.0));
        let guidance = navigator.guidance().unwrap();
        assert_eq!((guidance.cross_track_m.round(), guidance.eta), (-80.0, None));
    }

    #[test]
    fn a_waypoint_is_passed_in_its_circle_or_abeam_but_the_last_only_nearby() {
        let next_after = |fixes: &[(f64, f64)]| {
            let mut navigator = started(false);
            (1..).zip(fixes).for_each(|(second, at)| navigator.update(fix(second, at.0, at.1)));
            navigator.leg().next
        };
        assert_eq!(next_after(&[(940.0, 0.0)]), 1);
        assert_eq!(next_after(&[(960.0, 0.0)]), 2);
        assert_eq!(next_after(&[(1010.0, -700.0)]), 2);
        assert_eq!(next_after(&[(1010.0, 0.0), (2500.0, 3100.0)]), 2);
        assert_eq!(next_after(&[(1100.0, 3100.0)]), 3, "two waypoints in one gap");
    }

    #[test]
    fn a_repeating_route_starts_again() {
        let mut navigator = started(true);
        navigator.update(fix(1, 1000.0, 0.0));
        navigator.update(fix(2, 1000.0, 3000.0));
        assert_eq!(navigator.target(), Some(dogleg()[0]));
    }

    #[test]
    fn an_edit_keeps_the_boat_bound_for_the_same_waypoint() {
        let [first, second, third] = dogleg();
        assert_eq!(
            started(false).rerouted(&[at(-2000.0, 0.0), first, second, third]).leg().next,
            2
        );
        assert_eq!(started(false).rerouted(&[first, third]).target(), Some(third));
    }
}
