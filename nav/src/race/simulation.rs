//! A made-up fleet of differing skill, racing windward and leeward in a shifting wind.
//!
//! It is sailed on a plane whose y axis points up the course, from the middle of the start line.

use std::f64::consts::TAU;

use glam::{DVec2, dvec2};

use super::{Course, CourseError, Element, Side};
use crate::sailing::speed_on;
use crate::weather::Wind;
use crate::{Bearing, Fix, LatLon, Speed, Time};

/// The fleet comes out this long before the signal.
pub const PRELUDE_S: f64 = 120.0;
const ROOM_ON_LINE_M: f64 = 13.0;
const GATE_M: DVec2 = dvec2(45.0, 90.0);
const FINISH_HALF_M: f64 = 70.0;
const BEAT_DEG: f64 = 43.0;
const RUN_DEG: f64 = 148.0;
const TURN_DEG_PER_S: f64 = 18.0;
const INERTIA_S: f64 = 5.0;
/// How far apart boats try to keep, and how far ahead they look.
const CLEARANCE_M: f64 = 13.0;
const LOOK_AHEAD_S: f64 = 7.0;

/// A made-up fleet on a windward and leeward course, which is sailed a second at a time.
#[derive(Debug, Clone)]
pub struct Simulation {
    origin: LatLon,
    wind: Wind,
    beat_m: f64,
    laps: usize,
    signal: Time,
    /// The seconds since the signal.
    clock_s: f64,
    phase: f64,
    boats: Vec<Boat>,
}

#[derive(Debug, Clone)]
struct Boat {
    place: DVec2,
    heading: Bearing,
    speed_mps: f64,
    /// How well the boat is sailed, from 0 to 1.
    skill: f64,
    /// When it means to cross the line, from the signal.
    timing_s: f64,
    has_started: bool,
    /// 1 with the wind to port, and -1 with it to starboard.
    tack: f64,
    /// It holds its tack until then, unless it reaches a layline.
    patient_until_s: f64,
    /// The places that it has still to sail by, the last first.
    way: Vec<DVec2>,
}

impl Simulation {
    /// A boat's skill goes with its index, and all else with the `seed`.
    pub fn new(
        (origin, wind): (LatLon, Wind),
        (beat_m, laps): (f64, usize),
        (boats, signal): (usize, Time),
        seed: u64,
    ) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut slots: Vec<_> = (0..boats).collect();
        random.shuffle(&mut slots);
        let boat = |(index, slot): (usize, usize)| {
            let skill = (0.37 + 0.618_034 * index as f64).fract();
            let on_line = dvec2(ROOM_ON_LINE_M * (slot as f64 + 0.5 - boats as f64 / 2.0), 0.0);
            let heading = Bearing::from_degrees(-BEAT_DEG);
            Boat {
                place: on_line - heading.unit() * (110.0 + 40.0 * random.f64()),
                heading,
                speed_mps: 0.5,
                skill,
                // One in each race is too eager.
                timing_s: if slot == boats / 3 {
                    -7.0
                } else {
                    1.0 + 9.0 * (1.0 - skill) * random.f64()
                },
                has_started: false,
                tack: -1.0,
                patient_until_s: 20.0 + 70.0 * random.f64(),
                way: way_round(on_line, beat_m, laps, &mut random),
            }
        };
        let boats = slots.into_iter().enumerate().map(boat).collect();
        let phase = TAU * random.f64();
        Self { origin, wind, beat_m, laps, signal, clock_s: -PRELUDE_S, phase, boats }
    }

    /// The ends of the start line, the windward mark, the leeward gate and the ends of the finish.
    pub fn marks(&self) -> [LatLon; 7] {
        let half_m = ROOM_ON_LINE_M * self.boats.len() as f64 / 2.0 + 30.0;
        [
            dvec2(-half_m, 0.0),
            dvec2(half_m, 0.0),
            dvec2(0.0, self.beat_m),
            GATE_M * dvec2(-1.0, 1.0),
            GATE_M,
            dvec2(-FINISH_HALF_M, -40.0),
            dvec2(FINISH_HALF_M, -40.0),
        ]
        .map(|mark| self.on_earth(mark))
    }

    pub fn course(&self) -> Result<Course, CourseError> {
        let lap = [Element::Mark(2, Side::Port), Element::Line([3, 4])];
        let laps = lap.into_iter().cycle().take((2 * self.laps).saturating_sub(1));
        let elements =
            [Element::Line([0, 1])].into_iter().chain(laps).chain([Element::Line([5, 6])]);
        Course::new(self.marks().into(), elements.collect())
    }

    /// The time of the last step.
    pub fn time(&self) -> Time {
        self.signal.plus_seconds(self.clock_s)
    }

    pub fn is_over(&self) -> bool {
        self.boats.iter().all(|boat| boat.way.is_empty())
    }

    /// The true wind in the middle of the course.
    pub fn wind(&self) -> Wind {
        let wind = self.wind_at(dvec2(0.0, self.beat_m / 2.0));
        Wind { from: self.wind.from.turned(wind.from.degrees()), ..wind }
    }

    /// Sails on for a second, and gives each boat's fix.
    pub fn step(&mut self) -> Vec<Fix> {
        self.clock_s += 1.0;
        let before: Vec<_> = self.boats.iter().map(|boat| (boat.place, boat.velocity())).collect();
        for index in 0..self.boats.len() {
            let wind = self.wind_at(before[index].0);
            self.boats[index].sail(wind, self.clock_s, &before);
        }
        let fix = |boat: &Boat| {
            let heading = self.wind.from.turned(boat.heading.degrees());
            Fix::new(self.time(), self.on_earth(boat.place))
                .with_sog(Speed::from_mps(boat.speed_mps))
                .with_cog(heading)
                .with_heading(heading)
        };
        self.boats.iter().map(fix).collect()
    }

    fn on_earth(&self, place: DVec2) -> LatLon {
        self.origin.travel(self.wind.from.turned(Bearing::of(place).degrees()), place.length())
    }

    /// The wind at a place. It swings about the course's axis, and has more pressure now on one
    /// side and now on the other.
    fn wind_at(&self, place: DVec2) -> Wind {
        let wave = |period_s: f64, length_m: f64| {
            (self.phase + TAU * (self.clock_s / period_s + place.x / length_m)).sin()
        };
        // The line is square at the start.
        let shift_deg = (self.clock_s / 60.0).clamp(0.0, 1.0)
            * (8.0 * wave(410.0, 9000.0) + 3.0 * wave(130.0, 1500.0));
        let speed = Speed::from_mps(self.wind.speed.mps() * (1.0 + 0.12 * wave(290.0, -1100.0)));
        Wind { from: Bearing::from_degrees(shift_deg), speed }
    }
}

/// Each boat has a lane of its own round the marks.
fn way_round(on_line: DVec2, beat_m: f64, laps: usize, random: &mut fastrand::Rng) -> Vec<DVec2> {
    let mut way = vec![on_line];
    for lap in 1..=laps {
        let (off_m, side) = (20.0 + 14.0 * random.f64(), if random.bool() { 1.0 } else { -1.0 });
        let round_mark = [dvec2(1.0, -0.2), dvec2(0.2, 1.0), dvec2(-1.0, 0.6)];
        way.extend(round_mark.map(|offset| dvec2(0.0, beat_m) + off_m * offset));
        let round_gate = [dvec2(-1.0, 0.2), dvec2(-0.2, -1.0), dvec2(1.0, -0.5)];
        if lap < laps {
            way.extend(round_gate.map(|offset| (GATE_M + off_m * offset) * dvec2(side, 1.0)));
        }
    }
    let across_m = FINISH_HALF_M * (random.f64() - 0.5);
    way.extend([dvec2(across_m, -55.0), dvec2(3.0 * across_m, -230.0)]);
    way.reverse();
    way
}

impl Boat {
    fn velocity(&self) -> DVec2 {
        self.heading.unit() * self.speed_mps
    }

    /// `fleet` is where every boat is and how it moves, this one included.
    fn sail(&mut self, wind: Wind, clock_s: f64, fleet: &[(DVec2, DVec2)]) {
        let (mut course, mut power) = match self.way.last() {
            Some(&target) if self.has_started => (self.course_for(target, wind, clock_s), 1.0),
            Some(_) => self.approach(wind, clock_s),
            None => (wind.from.turned(100.0 * self.place.x.signum()), 0.3),
        };
        let here = self.place;
        for &(place, velocity) in fleet.iter().filter(|other| other.0 != here) {
            let (apart, closing) = (place - here, velocity - self.velocity());
            if apart.length() > 5.0 * CLEARANCE_M {
                continue;
            }
            let soonest_s = -apart.dot(closing) / closing.length_squared().max(0.01);
            let nearest = apart + closing * soonest_s.clamp(0.0, LOOK_AHEAD_S);
            let danger = (1.0 - nearest.length() / CLEARANCE_M).max(0.0);
            let ahead = self.heading.unit();
            course = course.turned(25.0 * danger * ahead.perp_dot(nearest).signum());
            power *= 1.0 - 0.4 * danger * ahead.dot(apart.normalize_or_zero()).max(0.0);
            self.place -=
                2.0 * apart.normalize_or_zero() * (1.0 - apart.length() / CLEARANCE_M).max(0.0);
        }
        let turn_deg = self.heading.turn_to(course).clamp(-TURN_DEG_PER_S, TURN_DEG_PER_S);
        self.heading = self.heading.turned(turn_deg);
        let wanted_mps = power * self.best_mps(self.heading, wind);
        self.speed_mps += (wanted_mps - self.speed_mps) / INERTIA_S;
        self.place += self.velocity();
        self.way.pop_if(|target| self.has_started && target.distance(self.place) < 12.0);
    }

    fn best_mps(&self, heading: Bearing, wind: Wind) -> f64 {
        (0.86 + 0.14 * self.skill) * speed_on(heading, wind).mps()
    }

    /// It creeps up to the line and then goes for it. If it is over at the signal, it goes back.
    fn approach(&mut self, wind: Wind, clock_s: f64) -> (Bearing, f64) {
        let beat = wind.from.turned(-BEAT_DEG);
        if clock_s >= 0.0 && self.place.y > -2.0 && self.timing_s < 0.0 {
            return (wind.from.turned(-160.0), 1.0);
        }
        if clock_s >= 0.0 {
            self.has_started = true;
            self.way.pop();
        }
        let needed_s = -self.place.y / beat.unit().y / self.best_mps(beat, wind) + 0.8 * INERTIA_S;
        (beat, if self.timing_s - clock_s > needed_s { 0.15 } else { 1.0 })
    }

    fn course_for(&mut self, target: DVec2, wind: Wind, clock_s: f64) -> Bearing {
        let direct_deg = wind.from.turn_to(Bearing::of(target - self.place));
        let angle_deg = direct_deg.abs().clamp(BEAT_DEG, RUN_DEG);
        if angle_deg == direct_deg.abs() {
            self.tack = direct_deg.signum();
        } else if clock_s > self.patient_until_s && self.place.distance(target) > 120.0 {
            // The better sailors see sooner that the other tack now points nearer the mark.
            let lean_deg = direct_deg.abs().min(180.0 - direct_deg.abs());
            if direct_deg * self.tack < 0.0 && lean_deg > 22.0 - 17.0 * self.skill {
                (self.tack, self.patient_until_s) = (-self.tack, clock_s + 45.0);
            }
        }
        wind.from.turned(self.tack * angle_deg)
    }
}
