//! The line that a wake is laid along.

use abeam_nav::{LocalFrame, Time};
use glam::Vec2;

use super::Floating;

/// Points that are closer together than this are a boat at rest, and GPS noise.
const LEAST_STEP_M: f32 = 0.45;
/// Faster than this between two points, the boat was put somewhere else.
const MOST_SPEED_MPS: f32 = 35.0;

/// A place that the boat has passed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Station {
    pub place: Vec2,
    pub ahead: Vec2,
    /// Along the track, from the bow.
    pub astern_m: f32,
    pub age_s: f32,
    pub speed_mps: f32,
    /// Radians a metre, positive for a turn to port.
    pub curvature: f32,
}

/// From just ahead of the bow to the oldest point of the trail, and at least to just past the stern.
pub fn stations(floating: &Floating<'_>, frame: &LocalFrame, now: Time) -> Vec<Station> {
    let (boat, half_m) = (floating.boat, floating.particulars.length_m / 2.0);
    let (place, ahead) = (floating.position().truncate(), boat.pose.heading.unit().as_vec2());
    let speed_mps = boat.pose.velocity.length() as f32;
    let middle = Station { place, ahead, astern_m: half_m, age_s: 0.0, speed_mps, curvature: 0.0 };
    let along_hull =
        |aft_m: f32| Station { place: place - aft_m * ahead, astern_m: half_m + aft_m, ..middle };
    let mut stations = vec![along_hull(-half_m - 1.5), middle];

    let mut last = middle;
    for (time, position) in boat.trail.points() {
        let (place, age_s) =
            (frame.locate(position).truncate().as_vec2(), now.seconds_since(time) as f32);
        let (ahead, step_m) = (last.place - place).normalize_and_length();
        if step_m < LEAST_STEP_M {
            continue;
        }
        let speed_mps = step_m / (age_s - last.age_s).max(0.01);
        if speed_mps > MOST_SPEED_MPS || ahead.dot(last.ahead) < -0.3 {
            break;
        }
        last = Station {
            place,
            ahead,
            astern_m: last.astern_m + step_m,
            age_s,
            speed_mps,
            curvature: 0.0,
        };
        stations.push(last);
    }
    // Each so far points along the step that ends at it. It should point between that and the next.
    for index in 2..stations.len().saturating_sub(1) {
        let (newer, older) = (stations[index], stations[index + 1]);
        stations[index].curvature =
            older.ahead.angle_to(newer.ahead) / (older.astern_m - newer.astern_m).max(1.0);
        stations[index].ahead = (newer.ahead + older.ahead).normalize_or(newer.ahead);
    }
    // The track of the middle of the hull is not its outline, which is straight.
    stations.retain(|it| it.age_s == 0.0 || it.astern_m > 2.0 * half_m + 1.0);
    let stern_age_s = if stations.len() > 2 { half_m / speed_mps.max(0.5) } else { 0.0 };
    stations.insert(2, Station { age_s: stern_age_s, ..along_hull(half_m) });
    if stations.len() == 3 {
        stations.push(Station { speed_mps: 0.0, ..along_hull(half_m + 1.5) });
    }
    stations
}
