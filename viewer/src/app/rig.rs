//! The camera under the user's hand.

use abeam_nav::{Bearing, LatLon};
use eframe::egui::Vec2;

use crate::scene::{Camera, CameraMode};

const TILT_DEG: (f64, f64) = (-4.0, 88.0);
const DISTANCE_M: (f64, f64) = (12.0, 4000.0);
const DEGREES_A_POINT: f64 = 0.25;
/// The time constant with which the camera swings round behind a boat that has turned.
const SWING_S: f64 = 1.8;
/// The waves are pinned afresh, with one jump, this far from their anchor.
const ANCHOR_RANGE_M: f64 = 100_000.0;

#[derive(Debug)]
pub struct Rig {
    mode: CameraMode,
    pub camera: Camera,
    pub anchor: LatLon,
    /// Where the follow camera looks, from the boat's heading.
    off_the_bow_deg: f64,
}

impl Rig {
    pub fn new(mode: CameraMode, target: LatLon) -> Self {
        let camera = Camera::new(mode, target, Bearing::NORTH);
        Self { mode, camera, anchor: target, off_the_bow_deg: Camera::QUARTER_DEG }
    }

    pub fn mode(&self) -> CameraMode {
        self.mode
    }

    pub fn set_mode(&mut self, mode: CameraMode) {
        self.camera = Camera::new(mode, self.camera.target, self.camera.bearing);
        (self.mode, self.off_the_bow_deg) = (mode, Camera::QUARTER_DEG);
    }

    /// `dragged` is in points, and a `zoom` above 1 is inwards.
    pub fn steer(&mut self, dragged: Vec2, zoom: f32) {
        let [turn_deg, tilt_deg] = [dragged.x, dragged.y].map(|it| f64::from(it) * DEGREES_A_POINT);
        let camera = &mut self.camera;
        self.off_the_bow_deg += turn_deg;
        camera.bearing = camera.bearing.turned(turn_deg);
        camera.tilt_deg = (camera.tilt_deg + tilt_deg).clamp(TILT_DEG.0, TILT_DEG.1);
        camera.distance_m = (camera.distance_m / f64::from(zoom)).clamp(DISTANCE_M.0, DISTANCE_M.1);
    }

    pub fn track(&mut self, position: LatLon, heading: Bearing, elapsed_s: f64) {
        self.camera.target = position;
        if self.anchor.distance_m(position) > ANCHOR_RANGE_M {
            self.anchor = position;
        }
        if self.mode == CameraMode::Follow {
            let lag_deg = self.camera.bearing.turn_to(heading.turned(self.off_the_bow_deg));
            let swing_deg = lag_deg * (1.0 - (-elapsed_s / SWING_S).exp());
            self.camera.bearing = self.camera.bearing.turned(swing_deg);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_follow_camera_turns_with_the_boat_and_it_keeps_the_angle_dragged_to() {
        let bearing_after_a_turn = |mode| {
            let mut rig = Rig::new(mode, LatLon::default());
            rig.steer(Vec2::new(40.0, 0.0), 1.0);
            (0..600).for_each(|_| rig.track(LatLon::default(), Bearing::from_degrees(200.0), 0.05));
            rig.camera.bearing.degrees().round()
        };
        assert_eq!(bearing_after_a_turn(CameraMode::Follow), 200.0 + Camera::QUARTER_DEG + 10.0);
        assert_eq!(bearing_after_a_turn(CameraMode::Orbit), 10.0);
    }
}
