//! A simulated boat: speed from the wind or a throttle, with tacks and gybes as needed.

use crate::weather::Wind;
use crate::{Bearing, Fix, LatLon, Speed, Time};

/// The closest useful angle to the true wind, and the deepest.
const BEAT_DEG: f64 = 43.0;
const RUN_DEG: f64 = 155.0;
/// How far past dead upwind or downwind the target must be before the boat changes tack.
const COMMITMENT_DEG: f64 = 25.0;
/// At full throttle this is a circle of 30 m radius.
const TURN_DEG_PER_S: f64 = 20.0;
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
/// Twenty knots: a planing motor boat's cruising speed.
const FULL_THROTTLE_MPS: f64 = 10.29;

/// The steady speed of the boat on a heading.
pub fn speed_on(heading: Bearing, wind: Wind) -> Speed {
    let angle = heading.turn_to(wind.from).abs();
    let upper = POLAR.iter().position(|&(at, _)| at > angle).unwrap_or(POLAR.len() - 1);
    let ((low_deg, low), (high_deg, high)) = (POLAR[upper - 1], POLAR[upper]);
    let ratio = low + (high - low) * (angle - low_deg) / (high_deg - low_deg);
    Speed::from_mps(HULL_SPEED_MPS * (1.3 * ratio * wind.speed.mps() / HULL_SPEED_MPS).tanh())
}

/// What drives a simulated boat.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Drive {
    /// In this wind, with this share of its sail set, from 0 to 1.
    Sail(Wind, f64),
    /// At this share of full throttle, from 0 to 1.
    Motor(f64),
}

impl Drive {
    fn speed_on(self, heading: Bearing) -> Speed {
        Speed::from_mps(match self {
            Self::Sail(wind, share) => share * speed_on(heading, wind).mps(),
            Self::Motor(throttle) => throttle * FULL_THROTTLE_MPS,
        })
    }
}

/// The state of a simulated boat.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SimulatedBoat {
    position: LatLon,
    heading: Bearing,
    speed: Speed,
}

impl SimulatedBoat {
    /// A boat already at its steady speed.
    pub fn under_way(position: LatLon, heading: Bearing, drive: Drive) -> Self {
        Self { position, heading, speed: drive.speed_on(heading) }
    }

    pub fn position(&self) -> LatLon {
        self.position
    }

    pub fn heading(&self) -> Bearing {
        self.heading
    }

    pub fn fix(&self, time: Time) -> Fix {
        Fix::new(time, self.position)
            .with_sog(self.speed)
            .with_cog(self.heading)
            .with_heading(self.heading)
    }

    /// The heading that makes the best way to `target`, on the present tack while that pays.
    pub fn course_for(&self, target: LatLon, drive: Drive) -> Bearing {
        let Drive::Sail(wind, _) = drive else { return self.position.bearing_to(target) };
        let direct = wind.from.turn_to(self.position.bearing_to(target));
        let undecided = !(COMMITMENT_DEG..180.0 - COMMITMENT_DEG / 2.0).contains(&direct.abs());
        let side = if undecided { wind.from.turn_to(self.heading) } else { direct };
        wind.from.turned(direct.abs().clamp(BEAT_DEG, RUN_DEG).copysign(side))
    }

    /// Sails for a step of up to a second or so, turning towards `course`.
    pub fn sail(&mut self, course: Bearing, drive: Drive, step_s: f64) {
        let most_deg = TURN_DEG_PER_S * step_s.abs();
        self.heading = self.heading.turned(self.heading.turn_to(course).clamp(-most_deg, most_deg));
        let shortfall = drive.speed_on(self.heading).mps() - self.speed.mps();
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
        let drive = Drive::Sail(wind, 1.0);
        let start = LatLon::new(41.36, 2.21).unwrap();
        let mark = start.travel(wind.from.turned(off_the_wind_deg), 1000.0);
        let mut boat = SimulatedBoat::under_way(start, wind.from.turned(90.0), drive);
        let on_port = |boat: &SimulatedBoat| wind.from.turn_to(boat.heading) > 0.0;
        let mut count = 0;
        for _ in 0..1200 {
            let before = on_port(&boat);
            boat.sail(boat.course_for(mark, drive), drive, 1.0);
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

    #[test]
    fn a_motor_boat_goes_straight_at_its_throttle_and_coasts_to_a_stop() {
        let mut boat =
            SimulatedBoat::under_way(LatLon::default(), Bearing::NORTH, Drive::Motor(0.0));
        let mark = LatLon::default().travel(Wind::fair().from, 50_000.0);
        let mut run = |drive| {
            (0..90).for_each(|_| boat.sail(boat.course_for(mark, drive), drive, 1.0));
            (boat.speed.knots().round(), boat.heading.degrees().round())
        };
        assert_eq!([run(Drive::Motor(0.5)), run(Drive::Motor(0.0))], [(10.0, 215.0), (0.0, 215.0)]);
    }
}
