//! All that a picture depends on. Nothing here keeps history or touches a GPU.
//!
//! World space is metres east, north and up, from the point on the sea below the eye. That keeps
//! what the GPU sees small enough for f32 anywhere on Earth.

mod boat;
mod camera;

use abeam_nav::sea::{Sea, Wind};
use abeam_nav::{LatLon, LocalFrame, Time, sun};
use glam::{DVec2, Vec3};

pub use self::boat::{Boat, Floating};
pub use self::camera::{Camera, CameraMode, View};

/// The Earth's radius, made larger by a sixth because air bends light round it.
pub const HORIZON_RADIUS_M: f64 = 7_430_000.0;

/// The weather in a picture.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Conditions {
    pub wind: Wind,
    /// From 0 for a clear sky to 1 for overcast.
    pub cloud_cover: f64,
    pub visibility_m: f64,
}

impl Default for Conditions {
    fn default() -> Self {
        Self { wind: Wind::fair(), cloud_cover: 0.3, visibility_m: 50_000.0 }
    }
}

#[derive(Debug, Clone)]
pub struct Scene {
    pub time: Time,
    /// Where the pattern of waves is pinned to the Earth. It should be within 100 km of the camera.
    pub anchor: LatLon,
    pub conditions: Conditions,
    pub camera: Camera,
    pub boats: Vec<Boat>,
}

/// A scene laid out in world space.
#[derive(Debug)]
pub struct Stage<'a> {
    pub scene: &'a Scene,
    pub sea: Sea,
    /// Where world space's origin is, from the anchor.
    pub origin_m: DVec2,
    pub view: View,
    pub towards_sun: Vec3,
    /// Nearest first.
    pub boats: Vec<Floating<'a>>,
}

/// Further than this, a boat is a name in a list and not a thing on the water.
const SIGHT_M: f64 = 40_000.0;

impl Scene {
    /// `aspect` is the picture's width over its height.
    pub fn stage(&self, aspect: f32) -> Stage<'_> {
        let (frame, sea) = (LocalFrame::at(self.anchor), Sea::raised_by(self.conditions.wind));
        let target = frame.locate(self.camera.target);
        let origin_m = target.truncate() + self.camera.eye_offset_m().truncate();
        let view = self.camera.view(aspect, sea.height_m(origin_m, self.time));
        let towards_sun = sun::position(self.camera.target, self.time).unit().as_vec3();
        let mut stage = Stage { scene: self, sea, origin_m, view, towards_sun, boats: Vec::new() };

        let float = |boat| {
            let Boat { pose, .. }: &Boat = boat;
            let place = frame.locate(pose.position);
            (place.distance(target) < SIGHT_M)
                .then(|| Floating::new(boat, place.truncate(), &stage))
        };
        let mut boats: Vec<_> = self.boats.iter().filter_map(float).collect();
        boats.sort_by(|a, b| a.range_m().total_cmp(&b.range_m()));
        stage.boats = boats;
        stage
    }
}

#[cfg(test)]
mod tests {
    use abeam_nav::motion::Pose;
    use abeam_nav::{Bearing, Speed};
    use abeam_protocol::BoatId;

    use super::*;

    fn scene(at: &str, boats: impl IntoIterator<Item = DVec2>) -> Scene {
        let anchor: LatLon = at.parse().unwrap();
        let boat = |offset| {
            Boat::new(BoatId(1), "Tern", Pose::new(anchor.offset(offset), DVec2::Y, Bearing::NORTH))
        };
        Scene {
            time: "2026-06-01T12:00:00Z".parse().unwrap(),
            anchor,
            conditions: Conditions::default(),
            camera: Camera::new(CameraMode::Orbit, anchor, Bearing::NORTH),
            boats: boats.into_iter().map(boat).collect(),
        }
    }

    #[test]
    fn a_boat_to_the_east_is_on_the_right_even_across_the_date_line() {
        let scene = scene("-16.5,179.99999", [DVec2::ZERO, DVec2::new(20.0, 50.0)]);
        let stage = scene.stage(1.5);
        let on_screen = |index: usize| stage.view.project(stage.boats[index].masthead()).unwrap();
        assert!(on_screen(0).x.abs() < 0.15);
        assert!((0.15..1.0).contains(&on_screen(1).x));
    }

    #[test]
    fn a_boat_on_the_far_side_of_the_earth_is_not_drawn_underfoot() {
        let mut scene = scene("41,2", [DVec2::ZERO]);
        scene.boats[0].pose.position = "-41,-178".parse().unwrap();
        assert!(scene.stage(1.0).boats.is_empty());
    }

    #[test]
    fn a_boat_rides_the_waves_and_heels_away_from_the_wind() {
        let mut scene = scene("41,2", [DVec2::ZERO]);
        scene.conditions.wind =
            Wind { from: Bearing::from_degrees(300.0), speed: Speed::from_knots(20.0) };
        let (mut heights, mut lean) = (Vec::new(), 0.0);
        for _ in 0..40 {
            scene.time = scene.time.plus_ms(700);
            let stage = scene.stage(1.0);
            let hull = stage.boats[0].world_from_boat;
            let water_m = stage.sea.height_m(DVec2::ZERO, scene.time) as f32;
            assert!((hull.translation.z - water_m).abs() < 0.45);
            heights.push(hull.translation.z);
            lean += hull.transform_vector3(Vec3::Z).x / 40.0;
        }
        assert!(heights.iter().any(|&z| z > 0.3) && heights.iter().any(|&z| z < -0.3));
        assert!(lean > 0.15, "the mast leans east, by {lean}");
    }
}
