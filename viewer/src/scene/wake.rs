//! The line that a wake is laid along.

use abeam_nav::{LocalFrame, Time};
use glam::Vec2;

use super::floating::FloatingBoat;

/// Points that are closer together than this are a boat at rest, and GPS noise.
const LEAST_STEP_M: f32 = 0.45;
/// A boat that moved faster than this between two points was put somewhere else.
const MOST_SPEED_MPS: f32 = 35.0;

/// A place that the boat has passed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WakePoint {
    pub place: Vec2,
    pub ahead: Vec2,
    /// The distance along the track, from the bow.
    pub astern_m: f32,
    pub age_s: f32,
    pub speed_mps: f32,
    /// The curvature in radians a metre, positive for a turn to port.
    pub curvature: f32,
}

/// Returns the points of a wake, from just ahead of the bow to the oldest point of the trail, and
/// at least to just past the stern.
pub(crate) fn wake_points(
    floating: &FloatingBoat<'_>,
    frame: &LocalFrame,
    now: Time,
) -> Vec<WakePoint> {
    let boat = floating.boat;
    let half_m = floating.dimensions.length_m / 2.0;
    let place = floating.position().truncate();
    let ahead = boat.pose.heading.unit().as_vec2();
    let speed_mps = boat.pose.velocity.length() as f32;
    let middle =
        WakePoint { place, ahead, astern_m: half_m, age_s: 0.0, speed_mps, curvature: 0.0 };
    let along_hull =
        |aft_m: f32| WakePoint { place: place - aft_m * ahead, astern_m: half_m + aft_m, ..middle };
    let mut wake_points = vec![along_hull(-half_m - 1.5), middle];

    let mut last = middle;
    for (time, position) in boat.trail.points() {
        let place = frame.locate(position).truncate().as_vec2();
        let age_s = now.seconds_since(time) as f32;
        let (ahead, step_m) = (last.place - place).normalize_and_length();
        if step_m < LEAST_STEP_M {
            continue;
        }
        let speed_mps = step_m / (age_s - last.age_s).max(0.01);
        if speed_mps > MOST_SPEED_MPS || ahead.dot(last.ahead) < -0.3 {
            break;
        }
        last = WakePoint {
            place,
            ahead,
            astern_m: last.astern_m + step_m,
            age_s,
            speed_mps,
            curvature: 0.0,
        };
        wake_points.push(last);
    }
    // Each so far points along the step that ends at it. It should point between that and the next.
    for index in 2..wake_points.len().saturating_sub(1) {
        let newer = wake_points[index];
        let older = wake_points[index + 1];
        wake_points[index].curvature =
            older.ahead.angle_to(newer.ahead) / (older.astern_m - newer.astern_m).max(1.0);
        wake_points[index].ahead = (newer.ahead + older.ahead).normalize_or(newer.ahead);
    }
    // The track of the middle of the hull is not its outline, which is straight.
    wake_points
        .retain(|wake_point| wake_point.age_s == 0.0 || wake_point.astern_m > 2.0 * half_m + 1.0);
    let stern_age_s = if wake_points.len() > 2 { half_m / speed_mps.max(0.5) } else { 0.0 };
    wake_points.insert(2, WakePoint { age_s: stern_age_s, ..along_hull(half_m) });
    if wake_points.len() == 3 {
        wake_points.push(WakePoint { speed_mps: 0.0, ..along_hull(half_m + 1.5) });
    }
    wake_points
}
