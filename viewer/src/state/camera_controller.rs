//! The camera as the user steers it.

use abeam_nav::{Bearing, LatLon};
use eframe::egui::Vec2;

use crate::scene::{Camera, CameraMode};

const TILT_DEG: (f64, f64) = (-12.0, 88.0);
const DISTANCE_M: (f64, f64) = (9.0, 4000.0);
const DEGREES_A_POINT: f64 = 0.25;
/// The time constant with which the camera swings round behind a boat that has turned.
const SWING_S: f64 = 1.8;

#[derive(Debug)]
pub(crate) struct CameraController {
    pub camera: Camera,
    /// Where the follow camera looks, from the boat's heading.
    off_the_bow_deg: f64,
}

impl CameraController {
    pub(crate) fn new(mode: CameraMode, target: LatLon) -> Self {
        let off_the_bow_deg = if mode.is_aboard() { 0.0 } else { Camera::QUARTER_DEG };
        Self { camera: Camera::new(mode, target, Bearing::NORTH), off_the_bow_deg }
    }

    pub(crate) fn set_mode(&mut self, mode: CameraMode) {
        let Camera { target, bearing, .. } = self.camera;
        *self = Self::new(mode, target);
        self.camera.bearing = bearing;
    }

    /// Turns and zooms the camera. `dragged` is in points, and a `zoom` above 1 is inwards.
    pub(crate) fn steer(&mut self, dragged: Vec2, zoom: f32) {
        let [turn_deg, tilt_deg] =
            [dragged.x, dragged.y].map(|points| f64::from(points) * DEGREES_A_POINT);
        let camera = &mut self.camera;
        self.off_the_bow_deg += turn_deg;
        camera.bearing = camera.bearing.turned(turn_deg);
        let (tilts_deg, distances_m) = match camera.mode {
            CameraMode::Helm | CameraMode::Masthead => ((-70.0, 80.0), (0.0, 0.0)),
            CameraMode::Underwater => ((-85.0, -3.0), (4.0, 30.0)),
            _ => (TILT_DEG, DISTANCE_M),
        };
        camera.tilt_deg = (camera.tilt_deg + tilt_deg).clamp(tilts_deg.0, tilts_deg.1);
        camera.distance_m =
            (camera.distance_m / f64::from(zoom)).clamp(distances_m.0, distances_m.1);
    }

    /// Moves a free camera over the sea. `by` is in shares of its distance, rightwards and
    /// forwards.
    pub(crate) fn fly(&mut self, by: Vec2) {
        let Camera { target, bearing, distance_m, .. } = self.camera;
        let along =
            bearing.turned(90.0).unit() * f64::from(by.x) + bearing.unit() * f64::from(by.y);
        self.camera.target = target.offset(along * distance_m);
    }

    pub(crate) fn turns_with_boat(&self) -> bool {
        self.camera.mode == CameraMode::Follow || self.camera.mode.is_aboard()
    }

    pub(crate) fn track(&mut self, position: LatLon, heading: Bearing, elapsed_s: f64) {
        self.camera.target = position;
        if self.turns_with_boat() {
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
            let mut controller = CameraController::new(mode, LatLon::default());
            controller.steer(Vec2::new(40.0, 0.0), 1.0);
            (0..600).for_each(|_| {
                controller.track(LatLon::default(), Bearing::from_degrees(200.0), 0.05)
            });
            controller.camera.bearing.degrees().round()
        };
        assert_eq!(bearing_after_a_turn(CameraMode::Follow), 200.0 + Camera::QUARTER_DEG + 10.0);
        assert_eq!(bearing_after_a_turn(CameraMode::Orbit), 10.0);
    }
}
