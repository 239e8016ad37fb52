use std::str::FromStr;

use abeam_nav::{Bearing, LatLon};
use glam::{DVec3, Mat4, Vec2, Vec3, Vec4Swizzles};

use super::{Table, table};
use crate::UnknownName;
use crate::models::Particulars;

/// The tangent of half of the narrower field of view, which is 48°, and the most for the wider one.
const HALF_VIEW: (f32, f32) = (0.445, 1.3);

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
    /// From where the boat is steered.
    Helm,
    Masthead,
    /// From below the boat, where the water is deep enough.
    Underwater,
    /// Tied to no boat.
    Free,
}

impl CameraMode {
    pub(crate) const ALL: [(Self, &str); 7] = [
        (Self::Follow, "chase"),
        (Self::Orbit, "orbit"),
        (Self::Helm, "helm"),
        (Self::Masthead, "masthead"),
        (Self::Overhead, "overhead"),
        (Self::Underwater, "underwater"),
        (Self::Free, "free"),
    ];

    pub(crate) fn is_aboard(self) -> bool {
        matches!(self, Self::Helm | Self::Masthead)
    }
}

impl FromStr for CameraMode {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let named = Self::ALL.iter().find(|(_, name)| *name == text).map(|it| it.0);
        named
            .or((text == "follow").then_some(Self::Follow))
            .ok_or(UnknownName("follow, orbit, overhead, helm, masthead, underwater, free"))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    pub mode: CameraMode,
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

    /// How much further off than usual a camera must stand to show a boat of this size.
    pub fn room_for(particulars: &Particulars) -> f64 {
        f64::from(particulars.radius_m() / 20.0).max(1.0)
    }

    /// From the sea at the target to the eye, before waves, ground or a deck have a say.
    pub fn eye_offset_m(&self) -> DVec3 {
        let aim_m = match self.mode {
            CameraMode::Underwater => -0.8,
            CameraMode::Helm => 2.4,
            CameraMode::Masthead => 15.0,
            // A third of the way up a mast, and lower from close by.
            _ => (0.19 * self.distance_m).min(5.5),
        };
        aim_m * DVec3::Z - self.distance_m * self.forward()
    }

    /// The place that the eye is over.
    pub fn eye(&self) -> LatLon {
        self.target.offset(self.eye_offset_m().truncate())
    }

    pub fn view(&self, eye: Vec3, aspect: f32) -> View {
        let forward = self.forward().as_vec3();
        let right = self.bearing.turned(90.0).unit().extend(0.0).as_vec3();
        let half = View::usual_half(aspect);
        // WebGL's depth is coarse, so the near plane is kept as far off as it can be.
        let near_m = (0.004 * self.distance_m as f32).clamp(0.2, 1.0);
        View { eye, forward, right, up: right.cross(forward), half, near_m }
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
    near_m: f32,
}

impl View {
    pub fn usual_half(aspect: f32) -> Vec2 {
        let half = HALF_VIEW.0 * Vec2::new(aspect.max(1.0), aspect.recip().max(1.0));
        half * (HALF_VIEW.1 / half.max_element()).min(1.0)
    }

    pub fn of_table(&Table { lens, radius_m, .. }: &Table, aspect: f32) -> Self {
        let [right, up, forward] = [Vec3::X, Vec3::Y, Vec3::NEG_Z].map(|it| lens.rotation * it);
        // From any lower, the surface would be seen from beneath.
        let eye = lens.eye.with_z((lens.eye.z - table::DEPTH).max(0.05)) * radius_m;
        Self { eye, forward, right, up, half: lens.half(aspect), near_m: 0.05 * radius_m }
    }

    /// Depth is reversed, from 1 at the near plane to 0 at infinity, for precision at the horizon.
    pub fn clip_from_world(&self) -> Mat4 {
        let row = |axis: Vec3| axis.extend(-axis.dot(self.eye));
        let (x, y) = (row(self.right / self.half.x), row(self.up / self.half.y));
        Mat4::from_cols(x, y, Vec3::ZERO.extend(self.near_m), row(self.forward)).transpose()
    }

    /// The picture spans -1 to 1, rightwards and upwards. `None` is behind the eye.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let clip = self.clip_from_world() * point.extend(1.0);
        (clip.w > self.near_m).then(|| clip.xy() / clip.w)
    }

    /// Where the level of the sea is at a point of the picture. `None` is sky.
    pub fn sea_at(&self, at: Vec2) -> Option<Vec2> {
        let ray = self.forward + at.x * self.half.x * self.right + at.y * self.half.y * self.up;
        let distance = -self.eye.z / ray.z;
        (distance > 0.0 && distance.is_finite()).then(|| (self.eye + distance * ray).truncate())
    }

    /// Whether any of a box may be in the picture.
    pub fn sees(&self, middle: Vec3, half_size: Vec3) -> bool {
        let (across, up) = (self.right / self.half.x, self.up / self.half.y);
        let is_inside = |side: Vec3| {
            let inwards = self.forward + side;
            inwards.dot(middle - self.eye) + inwards.abs().dot(half_size) > 0.0
        };
        [across, -across, up, -up].into_iter().all(is_inside)
    }
}
