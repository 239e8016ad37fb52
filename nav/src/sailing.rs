//! A sailing boat that steers itself: speed from the wind, tacks and gybes as needed.

use crate::sea::Wind;
use crate::{Bearing, Fix, LatLon, Speed, Time};

/// The closest useful angle to the true wind, and the deepest.
const BEAT_DEG: f64 = 43.0;
const RUN_DEG: f64 = 155.0;
/// How far past dead upwind or downwind the target must be before the boat changes tack.
const COMMITMENT_DEG: f64 = 25.0;
const TURN_DEG_PER_S: f64 = 12.0;
/// The time constant of gathering and losing way.
const INERTIA_S: f64 = 6.0;

/// Boat speed over wind speed at each true wind angle, for a ten-metre cruiser in a light breeze.
const POLAR: [(f64, f64); 7] = [
    (0.0, 0.0),
    (30.0, 0.25),
    (43.0, 0.52),
    (60.0, 0.64),
    (100.0, 0.70),
    (150.0, 0.54),
    (180.0, 0.45),
];
/// The hull's own waves keep it from going much faster.
const HULL_SPEED_MPS: f64 = 4.3;

/// The steady speed of the boat on a heading.
pub fn speed_on(heading: Bearing, wind: Wind) -> Speed {
    let angle = heading.turn_to(wind.from).abs();
    let upper = POLAR.iter().position(|&(at, _)| at > angle).unwrap_or(POLAR.len() - 1);
    let ((low_deg, low), (high_deg, high)) = (POLAR[upper - 1], POLAR[upper]);
    let ratio = low + (high - low) * (angle - low_deg) / (high_deg - low_deg);
    Speed::from_mps(HULL_SPEED_MPS * (1.3 * ratio * wind.speed.mps() / HULL_SPEED_MPS).tanh())
}

/// The state of a simulated boat.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sailboat {
    position: LatLon,
    heading: Bearing,
    speed: Speed,
}

impl Sailboat {
    /// A boat already at its steady speed.
    pub fn under_way(position: LatLon, heading: Bearing, wind: Wind) -> Self {
        Self { position, heading, speed: speed_on(heading, wind) }
    }

    pub fn position(&self) -> LatLon {
        self.position
    }

    pub fn fix(&self, time: Time) -> Fix {
        Fix::new(time, self.position)
            .with_sog(self.speed)
            .with_cog(self.heading)
            .with_heading(self.heading)
    }

    /// The heading that makes the best way to `target`, on the present tack while that pays.
    pub fn course_for(&self, target: LatLon, wind: Wind) -> Bearing {
        let direct = wind.from.turn_to(self.position.bearing_to(target));
        let undecided = !(COMMITMENT_DEG..180.0 - COMMITMENT_DEG / 2.0).contains(&direct.abs());
        let side = if undecided { wind.from.turn_to(self.heading) } else { direct };
        wind.from.turned(direct.abs().clamp(BEAT_DEG, RUN_DEG).copysign(side))
    }

    /// Sails for a step of up to a second or so, turning towards `course`.
    pub fn sail(&mut self, course: Bearing, wind: Wind, step_s: f64) {
        let most_deg = TURN_DEG_PER_S * step_s.abs();
        self.heading = self.heading.turned(self.heading.turn_to(course).clamp(-most_deg, most_deg));
        let shortfall = speed_on(self.heading, wind).mps() - self.speed.mps();
        let gained = shortfall * (1.0 - (-step_s / INERTIA_S).exp());
        self.speed = Speed::from_mps(self.speed.mps() + gained);
        self.position = self.position.travel(self.heading, self.speed.mps() * step_s);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tacks and gybes on the way to a mark a kilometre off, or `None` if it is not reached.
    fn manoeuvres(off_the_wind_deg: f64) -> Option<usize> {
        let wind = Wind::fair();
        let start = LatLon::new(41.36, 2.21).unwrap();
        let mark = start.travel(wind.from.turned(off_the_wind_deg), 1000.0);
        let mut boat = Sailboat::under_way(start, wind.from.turned(90.0), wind);
        let on_port = |boat: &Sailboat| wind.from.turn_to(boat.heading) > 0.0;
        let mut count = 0;
        for _ in 0..1200 {
            let before = on_port(&boat);
            boat.sail(boat.course_for(mark, wind), wind, 1.0);
            count += usize::from(before != on_port(&boat));
            if boat.position.distance_m(mark) < 40.0 {
                return Some(count);
            }
        }
        None
    }

    #[test]
    fn marks_upwind_and_downwind_are_reached_by_changing_tack() {
        assert!(matches!(manoeuvres(0.0), Some(1..=8)), "{:?}", manoeuvres(0.0));
        assert!(matches!(manoeuvres(180.0), Some(1..=10)), "{:?}", manoeuvres(180.0));
        assert_eq!(manoeuvres(90.0), Some(0));
    }

    #[test]
    fn a_reach_is_fastest_and_head_to_wind_is_a_stop() {
        let wind = Wind::fair();
        let knots = |angle| speed_on(wind.from.turned(angle), wind).knots();
        assert_eq!(knots(0.0), 0.0);
        assert!(knots(100.0) > knots(45.0) && knots(100.0) > knots(180.0));
        assert!((5.5..8.0).contains(&knots(100.0)));
    }
}
