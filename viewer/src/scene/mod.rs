//! All that a picture depends on. Nothing here keeps history or touches a GPU.
//!
//! World space is metres east, north and up, from the sea at the camera's target. That keeps what
//! the GPU sees small enough for f32 anywhere on Earth.

mod boat;
mod buoy;
mod camera;
mod floating;
mod names;
mod preset;
mod quality;
mod racing;
pub(crate) mod table;
pub(crate) mod wake;
mod water;

use abeam_nav::sky::Sky;
use abeam_nav::weather::{Conditions, Wind};
use abeam_nav::{LatLon, LocalFrame, Time};
use glam::{Affine3A, DVec2, Vec2, Vec3};

pub(crate) use self::boat::Boat;
pub(crate) use self::buoy::Buoy;
pub use self::camera::CameraMode;
pub(crate) use self::camera::{Camera, CameraView};
pub(crate) use self::floating::FloatingBoat;
pub use self::names::UnknownName;
pub use self::preset::Preset;
pub use self::quality::Quality;
pub(crate) use self::racing::{CourseLine, CourseLineKind, LineStyle, RaceMark, RaceRank};
pub use self::table::{Backdrop, Effects};
pub(crate) use self::table::{SeaArea, TableCamera, TableScene};
pub(crate) use self::water::WaterSurface;
use crate::land::Land;
use crate::models::MARK_HEIGHT_M;

/// The Earth's radius, made larger by a sixth because air bends light round it.
pub(crate) const HORIZON_RADIUS_M: f32 = 7_430_000.0;
/// Further than these from the eye, a boat is only a name in a list, and a buoy is less than a
/// pixel.
const SIGHT_M: (f32, f32) = (40_000.0, 3000.0);
/// The eye stays this far from the waves, and twice as far from the ground.
const CLEARANCE_M: f32 = 1.2;
/// If they were magnified more than this, the boats of a fleet would be drawn through one another.
const MOST_MAGNIFIED: f32 = 6.0;

/// All that one picture shows.
#[derive(Debug, Clone)]
pub(crate) struct Scene {
    pub time: Time,
    /// The time that places the sun, the moon and the stars. It is `time`, unless the user has
    /// moved it.
    pub sky_time: Time,
    pub conditions: Conditions,
    /// How far the air has moved, which is what carries clouds, gusts and rain along.
    pub air_run_m: DVec2,
    pub camera: Camera,
    /// The land, as it was built round [`Camera::eye`].
    pub land: Land,
    pub boats: Vec<Boat>,
    pub buoys: Vec<Buoy>,
    /// A line to show on the water, in pieces that are short enough to be straight.
    pub route: Vec<LatLon>,
    pub marks: Vec<RaceMark>,
    pub course_lines: Vec<CourseLine>,
    /// A boat that would span less than this angle, in radians, is drawn larger than life.
    pub least_angle: f32,
    /// With a table, the sea ends at its edge, and is seen through the table's camera.
    pub table: Option<TableScene>,
}

/// A scene laid out in world space.
#[derive(Debug)]
pub(crate) struct PlacedScene<'a> {
    pub scene: &'a Scene,
    pub frame: LocalFrame,
    pub sky: Sky,
    pub water: WaterSurface<'a>,
    pub view: CameraView,
    pub is_submerged: bool,
    /// The boats, nearest first.
    pub boats: Vec<FloatingBoat<'a>>,
    /// Only the buoys that may be in the picture.
    pub buoys: Vec<(&'a Buoy, Affine3A)>,
    pub marks: Vec<(&'a RaceMark, Affine3A)>,
}

impl Scene {
    /// Makes a scene with no boats or buoys.
    pub(crate) fn new(time: Time, conditions: Conditions, camera: Camera, land: Land) -> Self {
        let air_run_m = Self::usual_air_run_m(conditions.wind, time);
        let sky_time = time;
        Self {
            time,
            sky_time,
            conditions,
            air_run_m,
            camera,
            land,
            boats: Vec::new(),
            buoys: Vec::new(),
            route: Vec::new(),
            marks: Vec::new(),
            course_lines: Vec::new(),
            least_angle: 0.0,
            table: None,
        }
    }

    /// Returns how far the air would have moved if the wind had been the same since midnight, which
    /// gives each day its own clouds.
    pub(crate) fn usual_air_run_m(wind: Wind, time: Time) -> DVec2 {
        let days = (time.unix_s() / 86_400.0).floor();
        wind.velocity() * (time.unix_s() - 86_400.0 * days) + 7919.0 * days
    }

    /// Places the scene in world space. `aspect` is the picture's width over its height.
    pub(crate) fn lay_out(&self, aspect: f32, quality: Quality) -> PlacedScene<'_> {
        let frame = LocalFrame::at(self.camera.target);
        let mut water = WaterSurface::new(self, quality);
        let rough_eye = water.eye;
        let locate = |position: LatLon, sight_m: f32| {
            let place = frame.locate(position).as_vec3();
            (place.distance(rough_eye) < sight_m).then_some(place.truncate())
        };
        let places = self
            .boats
            .iter()
            .filter_map(|boat| Some((boat, locate(boat.pose.position, SIGHT_M.0)?)));
        let places: Vec<_> = places.collect();
        places.iter().for_each(|&(_, place)| water.clear(place));
        let float = |&(boat, place): &(_, Vec2), water: &WaterSurface<'_>| {
            FloatingBoat::new(boat, place, water, self.conditions.wind)
        };

        let ridden =
            places.iter().filter(|(_, place)| place.length() < 1.0 && self.camera.mode.is_aboard());
        water.eye = match (ridden.map(|boat| float(boat, &water)).next(), self.camera.mode) {
            (Some(boat), CameraMode::Helm) => boat.helm(),
            (Some(boat), _) => boat.masthead() + 0.8 * Vec3::Z,
            (None, mode) => kept_clear(&water, mode == CameraMode::Underwater),
        };
        let view = self.table.as_ref().map_or_else(
            || self.camera.view(water.eye, aspect),
            |table| CameraView::of_table(table, aspect),
        );
        water.eye = view.eye;
        let magnified = |size_m: f32, range_m: f32| {
            (self.least_angle * range_m / size_m).clamp(1.0, MOST_MAGNIFIED)
        };
        let mut boats: Vec<_> = places.iter().map(|boat| float(boat, &water)).collect();
        boats.iter_mut().for_each(|boat| boat.magnify(magnified(boat.radius_m(), boat.range_m)));
        boats.sort_by(|one, other| one.range_m.total_cmp(&other.range_m));

        let swing = Vec3::new(8.0, 8.0, 4.0 + self.conditions.wave_height_m() as f32);
        let buoys = self.buoys.iter().filter_map(|buoy| {
            let place = locate(buoy.position, SIGHT_M.1)
                .filter(|place| view.sees(place.extend(0.0), swing))?;
            Some((buoy, Buoy::ride(place, &water)))
        });
        let marks = self.marks.iter().filter_map(|mark| {
            let place = locate(mark.position, SIGHT_M.0)?;
            let scale = magnified(2.0 * MARK_HEIGHT_M, place.extend(0.0).distance(view.eye));
            Some((mark, Buoy::ride(place, &water) * Affine3A::from_scale(Vec3::splat(scale))))
        });
        PlacedScene {
            scene: self,
            marks: marks.collect(),
            frame,
            sky: Sky::over(self.camera.target, self.sky_time),
            is_submerged: view.eye.z < water.height_m(view.eye.truncate(), 0.0)
                && self.camera.mode == CameraMode::Underwater,
            buoys: buoys.collect(),
            water,
            view,
            boats,
        }
    }
}

/// The eye rises and falls with the longer waves at the target, and never touches water or ground.
fn kept_clear(water: &WaterSurface<'_>, would_dive: bool) -> Vec3 {
    let place = water.eye.truncate();
    let wanted_m = water.eye.z + 0.8 * water.height_m(Vec2::ZERO, 15.0);
    let around = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y]
        .map(|step| water.ground_m(place + 4.0 * step));
    let surface_m = water.height_m(place, 0.0);
    let ground_m = around.into_iter().fold(f32::MIN, f32::max);
    let floor_m = ground_m + 0.5 * CLEARANCE_M;
    let ceiling_m = surface_m - 0.7 * CLEARANCE_M;
    place.extend(match would_dive && floor_m < ceiling_m {
        true => wanted_m.clamp(floor_m, ceiling_m),
        false => wanted_m.max(surface_m + CLEARANCE_M).max(ground_m + 2.0 * CLEARANCE_M),
    })
}
