//! The surface as it is drawn, and the ground under it. `waves.wgsl` and `ground.wgsl` do the same.

use abeam_nav::sea::Sea;
use glam::{DVec2, FloatExt, Vec2, Vec3};

use super::quality::Quality;
use super::{HORIZON_RADIUS_M, Scene};
use crate::land::Land;
use crate::noise::ease;

/// Water that is made round a boat that the shoreline puts on land, as it does in many harbours.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LandClearing {
    pub middle: Vec2,
    /// Beyond this the bed rises to a shore, and then to the land as it was.
    pub radius_m: f32,
}

impl LandClearing {
    /// Returns how open the water is, from 1 in the middle to 0 at nine times the radius.
    fn openness(&self, place: Vec2) -> f32 {
        ((9.0 - place.distance(self.middle) / self.radius_m) / 8.0).clamp(0.0, 1.0)
    }
}

#[derive(Debug)]
pub(crate) struct WaterSurface<'a> {
    pub sea: Sea,
    pub land: &'a Land,
    /// World space's origin on the land's projection, and how many of that's metres there are in
    /// one of world space.
    pub origin: DVec2,
    pub scale: DVec2,
    pub eye: Vec3,
    /// The shortest wave that the mesh can show, over its distance from the eye.
    pub coarseness: f32,
    /// How far offshore the waves reach their full height.
    pub lee_m: f32,
    pub clearings: Vec<LandClearing>,
}

impl<'a> WaterSurface<'a> {
    /// Nearer than this to the eye, the mesh gets no finer.
    pub(crate) const NEAREST_M: f32 = 5.0;

    pub(crate) fn new(scene: &'a Scene, quality: Quality) -> Self {
        let target = scene.camera.target;
        let land = &scene.land;
        Self {
            sea: Sea::at(target, scene.time, &scene.conditions),
            land,
            origin: land.projection.locate(target),
            scale: land.projection.scale_at(target),
            eye: scene.camera.eye_offset_m().as_vec3(),
            coarseness: 5.0 / quality.sea_cells() as f32,
            lee_m: 45.0 + 50.0 * scene.conditions.wave_height_m() as f32,
            clearings: Vec::new(),
        }
    }

    /// Makes sure that there is water at a place.
    pub(crate) fn clear(&mut self, middle: Vec2) {
        // Distant land is drawn coarsely, and needs a wider berth.
        let slack_m = 0.03 * middle.distance(self.eye.truncate());
        let radius_m = (self.surveyed(middle).y + 12.0 + slack_m).min(90.0 + slack_m);
        self.clearings.extend((radius_m > 0.0).then_some(LandClearing { middle, radius_m }));
    }

    pub(crate) fn ground_m(&self, place: Vec2) -> f32 {
        let openness =
            self.clearings.iter().map(|clearing| clearing.openness(place)).fold(1e-4, f32::max);
        self.surveyed(place).x.min(45.0 * (1.0 - openness) / openness - 4.0)
    }

    /// Returns how much of a light in that direction shows above the land, from the origin.
    pub(crate) fn clear_of_land(&self, towards: Vec3) -> f32 {
        let margin = |step: i32| {
            let along = towards * 30.0 * 1.15f32.powi(step);
            let ground_m = self.ground_m(along.truncate()) - self.fall_m(along.truncate());
            if ground_m > 0.0 { (3.0 + along.z - ground_m) / along.length() } else { 1.0 }
        };
        ease(-0.008, 0.008, (0..50).map(margin).fold(1.0, f32::min))
    }

    /// Returns what is left of the waves at a place, from 1 in the open to a little at the shore.
    pub(crate) fn exposure(&self, place: Vec2) -> f32 {
        0.05.lerp(1.0, ease(0.0, self.lee_m, -self.surveyed(place).y))
    }

    /// Returns the height of the surface, as it is felt by something that waves shorter than
    /// `least_m` do not move.
    pub(crate) fn height_m(&self, place: Vec2, least_m: f32) -> f32 {
        let shortest_m =
            self.coarseness * place.extend(0.0).distance(self.eye).max(Self::NEAREST_M);
        let shortest_m = shortest_m.max(least_m).into();
        let exposure = self.exposure(place).into();
        self.sea.smoothed_height_m(place.as_dvec2(), shortest_m, exposure) as f32
            - self.fall_m(place)
    }

    /// Returns how far the Earth has curved away from under the eye.
    pub(crate) fn fall_m(&self, place: Vec2) -> f32 {
        place.distance_squared(self.eye.truncate()) / (2.0 * HORIZON_RADIUS_M)
    }

    pub(crate) fn place_of(&self, point: DVec2) -> Vec2 {
        ((point - self.origin) / self.scale).as_vec2()
    }

    fn surveyed(&self, place: Vec2) -> Vec2 {
        self.land.ground(self.origin + place.as_dvec2() * self.scale)
    }
}
