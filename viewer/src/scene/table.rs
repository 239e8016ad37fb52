//! A round piece of the sea, standing on a table.
//!
//! The water is shrunk and the boats are not. So they stay legible, and their wakes, shadows and
//! reflections keep their size with them, with nothing in the renderer the wiser.

use std::hash::Hash;
use std::io::Cursor;
use std::sync::Arc;

use abeam_nav::coast::LocalProjection;
use abeam_nav::motion::Pose;
use abeam_nav::trail::Trail;
use abeam_nav::weather::{Conditions, Waves, Wind};
use abeam_nav::{Bearing, LatLon, LocalFrame, Time};
use glam::{DVec2, DVec3, Quat, Vec2, Vec3};
use image::{DynamicImage, ImageDecoder, ImageReader, RgbaImage};

use super::Scene;
use super::boat::Boat;
use super::camera::{Camera, CameraMode, CameraView};
use super::racing::{CourseLine, RaceMark};
use crate::land::Land;

/// The water's radius, in lengths of a boat: for one, what each other adds, and the most.
const LENGTHS: [f32; 3] = [6.0, 0.15, 11.0];

/// The water's depth, as a share of its radius.
pub(crate) const DEPTH: f32 = 0.2;

/// The grid of land has this many points a side.
pub(crate) const SHORE_SIDE: usize = 128;

/// How many lengths of the boat its wake is drawn for. A whole one would cross the table.
const WAKE_LENGTHS: f64 = 3.0;

/// A place and a time at which the sun lights the table as a window would: from high on the left.
const LIGHTING: (f64, i64) = (42.0, 1_782_052_200_000);

/// A picture of the room.
#[derive(Debug, Clone)]
pub struct Backdrop(pub(crate) Arc<RgbaImage>);

impl Backdrop {
    /// Every device can hold a texture of this size.
    const MOST_PIXELS_A_SIDE: u32 = 2048;

    /// Reads a JPEG, PNG or WebP file, and sets the picture upright.
    pub fn read(file: &[u8]) -> image::ImageResult<Self> {
        let mut decoder =
            ImageReader::new(Cursor::new(file)).with_guessed_format()?.into_decoder()?;
        image::Limits::default().reserve(decoder.total_bytes())?;
        let orientation = decoder.orientation()?;
        let most = Self::MOST_PIXELS_A_SIDE;
        let mut picture = DynamicImage::from_decoder(decoder)?;
        if picture.width().max(picture.height()) > most {
            picture = picture.thumbnail(most, most);
        }
        picture.apply_orientation(orientation);
        Ok(Self(Arc::new(picture.into_rgba8())))
    }
}

/// What the water on a table does with the room's light.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Effects {
    pub reflection: bool,
    pub refraction: bool,
    pub caustics: bool,
}

impl Effects {
    pub const ALL: Self = Self { reflection: true, refraction: true, caustics: true };
    pub const NONE: Self = Self { reflection: false, refraction: false, caustics: false };
}

/// The piece of the sea that is shown.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SeaArea {
    pub centre: LatLon,
    pub radius_m: f64,
    /// The way that points away from the user.
    pub ahead: Bearing,
}

impl SeaArea {
    /// Returns a circle that holds some places, with room to sail round them.
    pub(crate) fn round(places: &[LatLon]) -> Option<Self> {
        let first = *places.first()?;
        let frame = LocalFrame::at(*places.first()?);
        let points = places.iter().map(|&place| frame.locate(place));
        let (low, high) = points.fold((DVec3::ZERO, DVec3::ZERO), |(low, high), point| {
            (low.min(point), high.max(point))
        });
        let centre = first.offset(low.midpoint(high).truncate());
        let radius_m = places
            .iter()
            .map(|place| place.earth_centred().distance(centre.earth_centred()))
            .fold(0.0, f64::max);
        Some(Self { centre, radius_m: 1.25 * radius_m, ahead: Bearing::NORTH })
    }
}

/// Where the room is seen from. Its axes are the room's: right, away and up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TableCamera {
    /// The eye's offset from the middle of the table under the water, in the water's radii.
    pub eye: Vec3,
    /// Unturned, the camera looks straight down, with the far side at the top.
    pub rotation: Quat,
    /// The tangent of half of its field of view upwards, if that is known.
    pub half_height: Option<f32>,
}

impl TableCamera {
    /// Returns the view of someone who sits at the table, looking down by an angle.
    pub(crate) fn seated(tilt_deg: f32) -> Self {
        let rotation = Quat::from_rotation_x((90.0 - tilt_deg).to_radians());
        Self { eye: rotation * Vec3::Z * 2.6 + 0.5 * DEPTH * Vec3::Z, rotation, half_height: None }
    }

    /// Returns the tangents of half of the field of view, as in [`CameraView::half`].
    pub(crate) fn half(&self, aspect: f32) -> Vec2 {
        self.half_height.map_or(CameraView::usual_half(aspect), |half_height| {
            half_height * Vec2::new(aspect, 1.0)
        })
    }
}

/// The table that a scene stands on.
#[derive(Debug, Clone)]
pub(crate) struct TableScene {
    pub radius_m: f32,
    pub table_camera: TableCamera,
    /// The picture of the room. With none, the water stands on a plain table.
    pub room: Option<Backdrop>,
    pub effects: Effects,
    /// Over the square round the water: how far inland, and how high, both in the water's radii.
    pub shore: Vec<Vec2>,
}

impl CameraView {
    pub(crate) fn of_table(
        &TableScene { table_camera, radius_m, .. }: &TableScene,
        aspect: f32,
    ) -> Self {
        let [right, up, forward] =
            [Vec3::X, Vec3::Y, Vec3::NEG_Z].map(|axis| table_camera.rotation * axis);
        // From any lower, the surface would be seen from beneath.
        let eye = table_camera.eye.with_z((table_camera.eye.z - DEPTH).max(0.05)) * radius_m;
        Self { eye, forward, right, up, half: table_camera.half(aspect), near_m: 0.05 * radius_m }
    }
}

impl Scene {
    /// Shrinks the scene onto a table. Its land must have been built round the centre of the area.
    pub(crate) fn on_table(
        self,
        area: SeaArea,
        table_camera: TableCamera,
        room: Option<Backdrop>,
        effects: Effects,
    ) -> Self {
        let length_m = self
            .boats
            .iter()
            .map(|boat| boat.dimensions().length_m)
            .reduce(f32::max)
            .unwrap_or(10.0);
        let radius_m = length_m
            * (LENGTHS[0] + LENGTHS[1] * self.boats.len().saturating_sub(1) as f32).min(LENGTHS[2]);
        let real_m = area.radius_m.max(radius_m.into());
        let origin = LatLon::new(LIGHTING.0, 0.0).unwrap_or_default();
        let frame = LocalFrame::at(area.centre);
        let turn = DVec2::from_angle(area.ahead.radians());
        let point = |place| turn.rotate(frame.locate(place).truncate());
        let shrunk = |place| point(place) * f64::from(radius_m) / real_m;
        let is_on = |place| shrunk(place).length() < 0.96 * f64::from(radius_m);
        let turned = |bearing: Bearing| bearing.turned(-area.ahead.degrees());

        let model = |boat: &Boat| {
            let Pose { position, velocity, heading, .. } = boat.pose;
            let wake_s =
                WAKE_LENGTHS * f64::from(boat.dimensions().length_m) / velocity.length().max(0.1);
            let wake: Vec<_> = boat
                .trail
                .points()
                .filter(|&(time, _)| self.time.seconds_since(time) <= wake_s)
                .collect();
            let astern = |time| {
                wake.iter()
                    .find(|&&(then, _)| then <= time)
                    .or(wake.last())
                    .map_or(position, |&(_, place)| place)
            };
            Boat {
                pose: Pose::new(
                    origin.offset(shrunk(position)),
                    turn.rotate(velocity),
                    turned(heading),
                ),
                trail: Trail::sampled(self.time, |time| {
                    origin.offset(shrunk(position) + point(astern(time)) - point(position))
                }),
                ..boat.clone()
            }
        };
        let marks = self.marks.iter().filter(|mark| is_on(mark.position));
        let line = |line: &CourseLine| CourseLine {
            kind: line.kind,
            places: line.places.iter().map(|&place| origin.offset(shrunk(place))).collect(),
        };

        let projection = &self.land.projection;
        let cells = 0..SHORE_SIDE * SHORE_SIDE;
        let middle = projection.locate(area.centre);
        let scale = projection.scale_at(area.centre);
        let shore = cells.map(|index| {
            let at = (DVec2::new((index % SHORE_SIDE) as f64, (index / SHORE_SIDE) as f64) + 0.5)
                * 2.0
                / SHORE_SIDE as f64
                - 1.0;
            let ground =
                self.land.ground(middle + DVec2::new(turn.x, -turn.y).rotate(at) * real_m * scale);
            Vec2::new(ground.y, ground.x.max(0.0)) / real_m as f32
        });

        let mut conditions = Conditions::default();
        let wind = self.conditions.wind;
        conditions.wind = Wind { from: turned(wind.from), ..wind };
        conditions.cloud_cover = 0.0;
        conditions.wind_sea = Waves::of_height(0.12, conditions.wind.from);
        conditions.swell = Waves::default();
        let camera = Camera {
            distance_m: radius_m.into(),
            ..Camera::new(CameraMode::Free, origin, Bearing::NORTH)
        };
        Self {
            sky_time: Time::from_unix_ms(LIGHTING.1),
            boats: self.boats.iter().filter(|boat| is_on(boat.pose.position)).map(model).collect(),
            marks: marks
                .map(|mark| RaceMark { position: origin.offset(shrunk(mark.position)), ..*mark })
                .collect(),
            course_lines: self.course_lines.iter().map(line).collect(),
            table: Some(TableScene {
                radius_m,
                table_camera,
                room,
                effects,
                shore: shore.collect(),
            }),
            ..Self::new(self.time, conditions, camera, Land::absent(LocalProjection::near(origin)))
        }
    }
}
