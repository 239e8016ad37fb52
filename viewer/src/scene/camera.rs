//! The camera of a scene, and what it sees in world space.

use abeam_nav::{Bearing, LatLon};
use glam::{DVec3, Mat4, Vec2, Vec3, Vec4Swizzles};
use strum::{EnumString, IntoStaticStr};

use super::names::UnknownName;
use crate::models::BoatDimensions;

/// The tangent of half of the narrower field of view, which is 48°, and the most for the wider one.
const HALF_VIEW: (f32, f32) = (0.445, 1.3);

/// Where the camera stands, and how it moves with a boat.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, EnumString, IntoStaticStr)]
#[strum(serialize_all = "lowercase", parse_err_ty = UnknownName, parse_err_fn = unknown_camera)]
#[non_exhaustive]
pub enum CameraMode {
    /// The camera looks from astern, turning with the boat.
    #[default]
    #[strum(to_string = "chase", serialize = "follow")]
    Follow,
    /// The camera holds a compass bearing, however the boat turns.
    Orbit,
    /// The camera looks from high above.
    Overhead,
    /// The camera looks from where the boat is steered.
    Helm,
    Masthead,
    /// The camera looks from below the boat, where the water is deep enough.
    Underwater,
    /// The camera is tied to no boat.
    Free,
}

impl CameraMode {
    /// Every mode, in the order that the user is offered them.
    pub(crate) const MENU: [Self; 7] = [
        Self::Follow,
        Self::Orbit,
        Self::Helm,
        Self::Masthead,
        Self::Overhead,
        Self::Underwater,
        Self::Free,
    ];

    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    pub(crate) fn is_aboard(self) -> bool {
        matches!(self, Self::Helm | Self::Masthead)
    }
}

fn unknown_camera(_: &str) -> UnknownName {
    UnknownName("follow, orbit, overhead, helm, masthead, underwater, free")
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Camera {
    pub mode: CameraMode,
    pub target: LatLon,
    /// The way that the camera looks.
    pub bearing: Bearing,
    /// How far below the level the camera looks.
    pub tilt_deg: f64,
    pub distance_m: f64,
}

impl Camera {
    /// The follow camera starts this far round on the quarter, from where the sails can be seen.
    pub(crate) const QUARTER_DEG: f64 = 30.0;

    pub(crate) fn new(mode: CameraMode, target: LatLon, bearing: Bearing) -> Self {
        let (tilt_deg, distance_m) = match mode {
            CameraMode::Follow => (1.0, 27.0),
            CameraMode::Orbit => (2.0, 32.0),
            CameraMode::Overhead => (80.0, 130.0),
            CameraMode::Free => (12.0, 120.0),
            CameraMode::Helm => (3.0, 0.0),
            CameraMode::Masthead => (12.0, 0.0),
            CameraMode::Underwater => (-20.0, 11.0),
        };
        Self { mode, target, bearing, tilt_deg, distance_m }
    }

    /// Returns how much further off than usual a camera must stand to show a boat of this size.
    pub(crate) fn room_for(dimensions: &BoatDimensions) -> f64 {
        f64::from(dimensions.radius_m() / 20.0).max(1.0)
    }

    /// Returns the offset from the sea at the target to the eye, before waves, ground or a deck
    /// have a say.
    pub(crate) fn eye_offset_m(&self) -> DVec3 {
        let aim_m = match self.mode {
            CameraMode::Underwater => -0.8,
            CameraMode::Helm => 2.4,
            CameraMode::Masthead => 15.0,
            // A third of the way up a mast, and lower from close by.
            _ => (0.19 * self.distance_m).min(5.5),
        };
        aim_m * DVec3::Z - self.distance_m * self.forward()
    }

    /// Returns the place that the eye is over.
    pub(crate) fn eye(&self) -> LatLon {
        self.target.offset(self.eye_offset_m().truncate())
    }

    pub(crate) fn view(&self, eye: Vec3, aspect: f32) -> CameraView {
        let forward = self.forward().as_vec3();
        let right = self.bearing.turned(90.0).unit().extend(0.0).as_vec3();
        let half = CameraView::usual_half(aspect);
        // WebGL's depth is coarse, so the near plane is kept as far off as it can be.
        let near_m = (0.004 * self.distance_m as f32).clamp(0.2, 1.0);
        CameraView { eye, forward, right, up: right.cross(forward), half, near_m }
    }

    fn forward(&self) -> DVec3 {
        let (down, level) = self.tilt_deg.to_radians().sin_cos();
        (self.bearing.unit() * level).extend(-down)
    }
}

/// A camera in world space.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CameraView {
    pub eye: Vec3,
    pub forward: Vec3,
    pub right: Vec3,
    pub up: Vec3,
    /// The tangents of half of the field of view, across and up.
    pub half: Vec2,
    pub(super) near_m: f32,
}

impl CameraView {
    pub(crate) fn usual_half(aspect: f32) -> Vec2 {
        let half = HALF_VIEW.0 * Vec2::new(aspect.max(1.0), aspect.recip().max(1.0));
        half * (HALF_VIEW.1 / half.max_element()).min(1.0)
    }

    /// Depth is reversed, from 1 at the near plane to 0 at infinity, for precision at the horizon.
    pub(crate) fn clip_from_world(&self) -> Mat4 {
        let row = |axis: Vec3| axis.extend(-axis.dot(self.eye));
        let x = row(self.right / self.half.x);
        let y = row(self.up / self.half.y);
        Mat4::from_cols(x, y, Vec3::ZERO.extend(self.near_m), row(self.forward)).transpose()
    }

    /// Returns where a point is in the picture, which spans -1 to 1 rightwards and upwards, or
    /// `None` if it is behind the eye.
    pub(crate) fn project(&self, point: Vec3) -> Option<Vec2> {
        let clip = self.clip_from_world() * point.extend(1.0);
        (clip.w > self.near_m).then(|| clip.xy() / clip.w)
    }

    /// Returns where the level of the sea is at a point of the picture, or `None` if that is sky.
    pub(crate) fn sea_at(&self, at: Vec2) -> Option<Vec2> {
        let ray = self.forward + at.x * self.half.x * self.right + at.y * self.half.y * self.up;
        let distance = -self.eye.z / ray.z;
        (distance > 0.0 && distance.is_finite()).then(|| (self.eye + distance * ray).truncate())
    }

    /// Whether any of a box may be in the picture.
    pub(crate) fn sees(&self, middle: Vec3, half_size: Vec3) -> bool {
        let across = self.right / self.half.x;
        let up = self.up / self.half.y;
        let is_inside = |side: Vec3| {
            let inwards = self.forward + side;
            inwards.dot(middle - self.eye) + inwards.abs().dot(half_size) > 0.0
        };
        [across, -across, up, -up].into_iter().all(is_inside)
    }
}
