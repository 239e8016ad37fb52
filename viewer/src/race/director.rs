//! Where the camera goes by itself. Time is cut into shots, and each shot's subject is chosen from
//! the moment at which it begins. So the director needs no foresight, and a replay has the cuts
//! that live had.

use abeam_nav::motion::Pose;
use abeam_nav::{Bearing, LatLon, LocalFrame, Time};
use abeam_protocol::api::RaceStatus;
use abeam_protocol::stream::{RaceMoment, Racer};
use glam::DVec2;

use super::laid_course::LaidCourse;
use crate::scene::{Camera, CameraMode};

const SHOT_S: f64 = 16.0;
/// Two boats that are to pass within these metres, on courses that differ by these degrees, make a
/// close crossing.
const CROSSING: (f64, f64) = (35.0, 50.0);
/// Roundings are shown of this many leaders, and a wide shot holds `PACK` boats.
const LEADERS: usize = 4;
const PACK: usize = 10;
/// From further off than this, even magnified boats are specks.
const FURTHEST_M: f64 = 1100.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RaceShotSubject {
    Start,
    /// An entry, and the element that it is coming to.
    Passing(u32, usize),
    Crossing(u32, u32),
    Boat(u32),
    /// The leaders of those that are still racing.
    Pack,
}

impl RaceShotSubject {
    pub(super) fn entries(self) -> [Option<u32>; 2] {
        match self {
            Self::Passing(entry, _) | Self::Boat(entry) => [Some(entry), None],
            Self::Crossing(one, other) => [Some(one), Some(other)],
            Self::Start | Self::Pack => [None; 2],
        }
    }
}

/// One stretch of time for which the director holds a subject.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct RaceShot {
    /// The starting signal falls in the middle of shot 0.
    number: i64,
    pub begins: Time,
    seconds: f64,
}

impl RaceShot {
    /// Returns the shot that holds a time. In a fast replay shots are longer, so that each is on
    /// the screen for a few seconds.
    pub(super) fn at(time: Time, signal: Time, speed: f64) -> Self {
        let seconds = SHOT_S * (speed / 3.0).max(1.0).log2().ceil().exp2();
        let number = (time.seconds_since(signal) / seconds + 0.5).floor();
        Self {
            number: number as i64,
            begins: signal.plus_seconds((number - 0.5) * seconds),
            seconds,
        }
    }

    /// Chooses what the shot is of. `opening` is the moment at which it begins.
    pub(super) fn subject(self, opening: &RaceMoment, laid_course: &LaidCourse) -> RaceShotSubject {
        let is_racing = |afloat: &(&Racer, Pose)| afloat.0.status() == Some(RaceStatus::Racing);
        let racing: Vec<_> = afloat(opening).filter(is_racing).collect();
        let is_quick = self.seconds > 2.0 * SHOT_S;
        let arrives = |(rank, &(racer, pose)): (usize, &(&Racer, Pose))| {
            let to_go_m = range_m(pose.position, laid_course.ends(racer.next)?);
            let has_finished_ahead =
                opening.racers.iter().take(LEADERS).all(|racer| racer.elapsed_s.is_some());
            let is_news = if laid_course.is_finish(racer.next) {
                true
            } else {
                rank < LEADERS && !has_finished_ahead
            };
            (is_news && to_go_m < 25.0 + pose.velocity.length() * SHOT_S)
                .then_some(RaceShotSubject::Passing(racer.entry, racer.next))
        };
        match racing.first() {
            _ if self.number <= 0 => RaceShotSubject::Start,
            None => afloat(opening)
                .last()
                .filter(|_| self.number > 4)
                .map_or(RaceShotSubject::Start, |(racer, _)| RaceShotSubject::Boat(racer.entry)),
            Some(_) if is_quick || self.number == 1 => RaceShotSubject::Pack,
            Some((leader, _)) => {
                let passing = racing.iter().enumerate().find_map(arrives);
                let usual = if self.number % 3 == 0 {
                    RaceShotSubject::Boat(leader.entry)
                } else {
                    RaceShotSubject::Pack
                };
                passing
                    .or_else(|| crossing(&racing).filter(|_| self.number % 3 != 1))
                    .unwrap_or(usual)
            }
        }
    }

    /// Places the camera. `pose` gives where an entry is at `time`. The bearing comes from
    /// `opening`, so that it holds steady.
    pub(super) fn camera(
        self,
        (subject, opening): (RaceShotSubject, &RaceMoment),
        laid_course: &LaidCourse,
        time: Time,
        pose: impl Fn(u32) -> Option<Pose>,
    ) -> Option<Camera> {
        let place = |entry| Some(pose(entry)?.position);
        let course = |entry| Some(opening.racer(entry)?.pose()?.heading);
        let side = if self.number % 2 == 0 { 1.0 } else { -1.0 };
        let (places, bearing, tilt_deg, least_m) = match subject {
            RaceShotSubject::Start => {
                let [one, other] = laid_course.ends(0)?;
                let ahead = laid_course.leg(0)?.0;
                // At the signal it looks along the line, from the end that is to starboard.
                let along = one.bearing_to(other);
                let along = if ahead.turn_to(along) > 0.0 { along.turned(180.0) } else { along };
                match self.number.rem_euclid(2) {
                    0 => {
                        return Some(self.along_line(
                            laid_course.middle(0)?,
                            along,
                            one.distance_m(other),
                            time,
                        ));
                    }
                    _ => (vec![one, other], ahead.turned(25.0), 24.0, 120.0),
                }
            }
            RaceShotSubject::Passing(entry, element) => {
                let boat = place(entry)?;
                let ends = laid_course.ends(element)?;
                let from = opening.racer(entry)?.pose()?.position;
                let nearer = if from.distance_m(ends[0]) < from.distance_m(ends[1]) {
                    ends[0]
                } else {
                    ends[1]
                };
                (
                    vec![boat, nearer],
                    laid_course.leg(element)?.0.turned(180.0 - 35.0 * side),
                    18.0,
                    80.0,
                )
            }
            RaceShotSubject::Crossing(one, other) => {
                let between = course(one)?.blend(course(other)?, 0.5);
                (vec![place(one)?, place(other)?], between.turned(180.0), 20.0, 80.0)
            }
            RaceShotSubject::Boat(entry) => {
                (vec![place(entry)?], course(entry)?.turned(125.0 * side), 5.0, 42.0)
            }
            RaceShotSubject::Pack => {
                let mut pack = afloat(opening)
                    .filter(|(racer, _)| racer.elapsed_s.is_none())
                    .take(PACK)
                    .peekable();
                let &(leader, at) = pack.peek()?;
                let near = pack
                    .filter(|(_, pose)| pose.position.distance_m(at.position) < 0.5 * FURTHEST_M);
                let bearing =
                    laid_course.leg(leader.next)?.0.turned(if side > 0.0 { 20.0 } else { 160.0 });
                (near.filter_map(|(racer, _)| place(racer.entry)).collect(), bearing, 22.0, 130.0)
            }
        };
        let (target, radius_m) = enclose(&places)?;
        let distance_m = (2.1 * radius_m + 0.5 * least_m).clamp(least_m, FURTHEST_M);
        let bearing = bearing.turned(8.0 * side * self.progress(time));
        Some(Camera { tilt_deg, distance_m, ..Camera::new(CameraMode::Orbit, target, bearing) })
    }

    fn along_line(self, middle: LatLon, along: Bearing, length_m: f64, time: Time) -> Camera {
        let length_m = length_m.min(FURTHEST_M);
        let target = middle.travel(along, -0.25 * length_m);
        let distance_m = 0.3 * length_m + 70.0;
        let bearing = along.turned(-16.0 - 6.0 * self.progress(time));
        Camera { tilt_deg: 17.0, distance_m, ..Camera::new(CameraMode::Orbit, target, bearing) }
    }

    /// Returns how far through the shot a time is, from -0.5 to 0.5.
    fn progress(self, time: Time) -> f64 {
        time.seconds_since(self.begins) / self.seconds - 0.5
    }
}

/// Returns the boats that have a position, the leader first.
fn afloat(moment: &RaceMoment) -> impl Iterator<Item = (&Racer, Pose)> {
    moment.racers.iter().filter_map(|racer| Some((racer, racer.pose()?)))
}

/// Returns the distance to the nearest part of a line.
fn range_m(place: LatLon, ends: [LatLon; 2]) -> f64 {
    let [one, other] = ends.map(|end| LocalFrame::at(place).locate(end));
    let share = (-one.dot(other - one) / one.distance_squared(other).max(1e-6)).clamp(0.0, 1.0);
    one.lerp(other, share).length()
}

/// Returns the best-placed pair of boats whose paths cross during the shot.
fn crossing(racing: &[(&Racer, Pose)]) -> Option<RaceShotSubject> {
    let contenders = &racing[..racing.len().min(2 * PACK)];
    contenders.iter().enumerate().find_map(|(index, (one, pose))| {
        let frame = LocalFrame::at(pose.position);
        let is_close = |(other, its): &&(&Racer, Pose)| {
            let apart = frame.locate(its.position);
            let closing: DVec2 = its.velocity - pose.velocity;
            let soonest_s = -apart.truncate().dot(closing) / closing.length_squared().max(0.01);
            other.next == one.next
                && pose.heading.turn_to(its.heading).abs() > CROSSING.1
                && (0.25 * SHOT_S..0.9 * SHOT_S).contains(&soonest_s)
                && (apart + soonest_s * closing.extend(0.0)).length() < CROSSING.0
        };
        contenders[..index]
            .iter()
            .find(is_close)
            .map(|(other, _)| RaceShotSubject::Crossing(other.entry, one.entry))
    })
}

/// Returns the middle of some places, and how far the furthest is from that.
fn enclose(places: &[LatLon]) -> Option<(LatLon, f64)> {
    let first = *places.first()?;
    let frame = LocalFrame::at(first);
    let points = || places.iter().map(|&place| frame.locate(place).truncate());
    let middle =
        points().fold(DVec2::ZERO, DVec2::min).midpoint(points().fold(DVec2::ZERO, DVec2::max));
    Some((first.offset(middle), points().map(|point| point.distance(middle)).fold(0.0, f64::max)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::race::simulated_race::SimulatedRace;

    /// Returns the subject, and whether the camera has each of its boats in a phone's upright
    /// picture.
    fn shot(race: &mut SimulatedRace, seconds: f64) -> (RaceShotSubject, bool) {
        let time = race.time(seconds);
        let laid_course = race.laid_course();
        let race_shot = RaceShot::at(time, race.signal, 1.0);
        let opening = race.moment_at(race_shot.begins);
        let now = race.moment_at(time);
        let subject = race_shot.subject(&opening, &laid_course);
        let pose = |entry| now.racer(entry)?.pose();
        let camera = race_shot.camera((subject, &opening), &laid_course, time, pose).unwrap();
        let view = camera.view(camera.eye_offset_m().as_vec3(), 0.46);
        let is_seen = |pose: Pose| {
            let at = view.project(LocalFrame::at(camera.target).locate(pose.position).as_vec3());
            at.is_some_and(|at| at.abs().max_element() < 1.0)
        };
        (subject, subject.entries().into_iter().flatten().filter_map(pose).all(is_seen))
    }

    #[test]
    fn it_is_at_the_start_a_crossing_the_first_rounding_and_the_finish() {
        let mut race = SimulatedRace::new();
        assert_eq!(shot(&mut race, 0.0).0, RaceShotSubject::Start);
        for element in [1, 2] {
            let seconds = race.first_at(element);
            let subject = shot(&mut race, seconds).0;
            assert!(
                matches!(subject, RaceShotSubject::Passing(_, passed) if passed == element),
                "{subject:?}"
            );
        }
        let end = race.first_at(2) as u32;
        let shots: Vec<_> =
            (0..end).step_by(5).map(|seconds| shot(&mut race, seconds.into())).collect();
        assert!(shots.iter().any(|(subject, _)| matches!(subject, RaceShotSubject::Crossing(..))));
        assert_eq!(shots.iter().find(|(_, is_seen)| !is_seen), None);
    }
}
