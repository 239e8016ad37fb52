use std::str::FromStr;

use abeam_nav::{Bearing, LatLon};
use glam::{DVec3, Mat4, Vec2, Vec3, Vec4Swizzles};

use crate::UnknownName;

/// The camera aims a third of the way up a mast.
const AIM_HEIGHT_M: f64 = 5.5;
/// The eye stays this far above the wave beneath it.
const CLEARANCE_M: f64 = 1.5;
const NEAR_M: f32 = 0.5;
/// The tangent of half of the narrower field of view, which is 48°.
const HALF_VIEW: f32 = 0.445;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CameraMode {
    /// From astern, turning with the boat.
    #[default]
    Follow,
    /// On a compass bearing, however the boat turns.
    Orbit,
    /// From high above.
    Overhead,
}

impl FromStr for CameraMode {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        match text {
            "follow" | "chase" => Ok(Self::Follow),
            "orbit" => Ok(Self::Orbit),
            "overhead" => Ok(Self::Overhead),
            _ => Err(UnknownName("follow, orbit, overhead")),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    pub target: LatLon,
    /// The way that it looks.
    pub bearing: Bearing,
    /// How far below the level it looks.
    pub tilt_deg: f64,
    pub distance_m: f64,
}

impl Camera {
    /// The follow camera starts this far round on the quarter, from where the sails can be seen.
    pub const QUARTER_DEG: f64 = 30.0;

    pub fn new(mode: CameraMode, target: LatLon, bearing: Bearing) -> Self {
        let (tilt_deg, distance_m) = match mode {
            CameraMode::Follow => (3.0, 30.0),
            CameraMode::Orbit => (4.0, 40.0),
            CameraMode::Overhead => (80.0, 220.0),
        };
        Self { target, bearing, tilt_deg, distance_m }
    }

    /// From the sea at the target to the eye.
    pub fn eye_offset_m(&self) -> DVec3 {
        AIM_HEIGHT_M * DVec3::Z - self.distance_m * self.forward()
    }

    pub fn view(&self, aspect: f32, sea_below_m: f64) -> View {
        let height_m = self.eye_offset_m().z.max(sea_below_m + CLEARANCE_M);
        let forward = self.forward().as_vec3();
        let right = self.bearing.turned(90.0).unit().extend(0.0).as_vec3();
        let half = HALF_VIEW * Vec2::new(aspect.max(1.0), aspect.recip().max(1.0));
        View { eye: Vec3::Z * height_m as f32, forward, right, up: right.cross(forward), half }
    }

    fn forward(&self) -> DVec3 {
        let (down, level) = self.tilt_deg.to_radians().sin_cos();
        (self.bearing.unit() * level).extend(-down)
    }
}

/// A camera in world space.
#[derive(Debug, Clone, Copy)]
pub struct View {
    pub eye: Vec3,
    pub forward: Vec3,
    pub right: Vec3,
    pub up: Vec3,
    /// The tangents of half of the field of view, across and up.
    pub half: Vec2,
}

impl View {
    /// Depth is reversed, from 1 at the near plane to 0 at infinity, for precision at the horizon.
    pub fn clip_from_world(&self) -> Mat4 {
        let row = |axis: Vec3| axis.extend(-axis.dot(self.eye));
        let (x, y) = (row(self.right / self.half.x), row(self.up / self.half.y));
        Mat4::from_cols(x, y, Vec3::ZERO.extend(NEAR_M), row(self.forward)).transpose()
    }

    /// The picture spans -1 to 1, rightwards and upwards. `None` is behind the eye.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let clip = self.clip_from_world() * point.extend(1.0);
        (clip.w > NEAR_M).then(|| clip.xy() / clip.w)
    }
}
