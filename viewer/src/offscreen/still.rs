//! One picture, with no window.

use std::sync::Arc;

use abeam_nav::coast::{LocalProjection, Pack};
use abeam_nav::motion::{Motion, Pose};
use abeam_nav::trail::Trail;
use abeam_nav::weather::Conditions;
use abeam_nav::{Bearing, LatLon, Speed, Time, sailing};
use abeam_protocol::BoatId;
use abeam_protocol::api::{BuoyKind, Model};
use abeam_protocol::stream::Sighting;
use image::RgbImage;

use super::renderer::{OffscreenRenderer, StillError};
use crate::land::{CoastSource, Elevation, Land, LandBuilder};
use crate::models::OwnModel;
use crate::render::FrameStats;
use crate::scene::{
    Backdrop, Boat, Buoy, Camera, CameraMode, Effects, Quality, Scene, SeaArea, TableCamera,
};

const FLEET: [(&str, Model); 8] = [
    ("Tern", Model::Sloop),
    ("Petrel", Model::Racer),
    ("Gannet", Model::Catamaran),
    ("Fulmar", Model::Sloop),
    ("Skua", Model::Racer),
    ("Puffin", Model::Dinghy),
    ("Avocet", Model::Llaut),
    ("Curlew", Model::Sloop),
];
const GOLDEN: f64 = 0.618_034;

/// What to draw. The same still always gives the same picture on one driver.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Still {
    pub at: LatLon,
    pub time: Time,
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// The way that the camera looks.
    pub heading: Bearing,
    pub camera: CameraMode,
    /// These two replace the camera's own distance from `at`, and how far it looks down.
    pub distance_m: Option<f64>,
    pub tilt_deg: Option<f64>,
    pub conditions: Conditions,
    pub quality: Quality,
    pub has_labels: bool,
    /// The shoreline. With none, there is no land.
    pub coast: Option<Arc<Pack>>,
    /// Where the heights of the land come from. With none, they are made up.
    pub elevation: Option<Elevation>,
    /// How many made-up boats and buoys to add. The first boat is at `at`.
    pub simulated_boats: usize,
    pub simulated_buoys: usize,
    /// How the first made-up boat looks, and how fast it is turning to starboard.
    pub model: Option<Model>,
    pub own_model: Option<Arc<OwnModel>>,
    pub turn_deg_per_s: f64,
    /// Real boats, each drawn at its fix.
    pub sightings: Vec<Sighting>,
    pub buoys: Vec<(LatLon, BuoyKind)>,
    /// With a backdrop, the water round the boats stands on a table in this room.
    pub backdrop: Option<Backdrop>,
    pub effects: Effects,
}

impl Still {
    pub const MOST_PIXELS_A_SIDE: u32 = super::renderer::MOST_PIXELS_A_SIDE;

    pub fn new(at: LatLon, time: Time) -> Self {
        Self {
            at,
            time,
            size: [1280, 720],
            heading: Bearing::NORTH,
            camera: CameraMode::Orbit,
            distance_m: None,
            tilt_deg: None,
            conditions: Conditions::default(),
            quality: Quality::default(),
            has_labels: true,
            coast: None,
            elevation: None,
            simulated_boats: 0,
            simulated_buoys: 0,
            model: None,
            own_model: None,
            turn_deg_per_s: 0.0,
            sightings: Vec::new(),
            buoys: Vec::new(),
            backdrop: None,
            effects: Effects::ALL,
        }
    }

    pub async fn draw(&self) -> Result<RgbImage, StillError> {
        let PreparedStill { mut offscreen, scene } = self.prepare(true).await?;
        offscreen.draw(&scene, self.has_labels)?;
        offscreen.picture().await
    }

    /// The older name of [`Still::prepare`].
    #[doc(hidden)]
    #[deprecated = "renamed to `prepare`"]
    pub async fn rehearse(&self, has_wakes: bool) -> Result<PreparedStill, StillError> {
        self.prepare(has_wakes).await
    }

    /// Makes the scene and the renderer, so that a benchmark can time the drawing alone.
    #[doc(hidden)]
    pub async fn prepare(&self, has_wakes: bool) -> Result<PreparedStill, StillError> {
        let mut offscreen = OffscreenRenderer::new(self.size, self.quality, true).await?;
        offscreen.renderer.has_wakes = has_wakes;
        Ok(PreparedStill { offscreen, scene: self.scene().await })
    }

    pub(crate) async fn scene(&self) -> Scene {
        let mut camera = Camera::new(self.camera, self.at, self.heading);
        camera.distance_m *=
            self.own_model.as_ref().map_or(1.0, |model| Camera::room_for(&model.dimensions));
        camera.distance_m =
            self.distance_m.filter(|_| !self.camera.is_aboard()).unwrap_or(camera.distance_m);
        camera.tilt_deg = self.tilt_deg.unwrap_or(camera.tilt_deg);
        let land = match &self.coast {
            Some(pack) => {
                LandBuilder::new(CoastSource::Pack(Arc::clone(pack)), self.elevation.clone())
                    .build_all(camera.eye())
                    .await
            }
            None => Land::absent(LocalProjection::near(self.at)),
        };
        let mut scene = Scene::new(self.time, self.conditions, camera, land);
        let real = self.sightings.iter().map(|Sighting { card, fix, .. }| {
            let motion = Motion::new(*fix, fix.time);
            let Pose { position, velocity, .. } = motion.pose(fix.time);
            let trail = Trail::sampled(self.time, |time| {
                position.offset(velocity * time.seconds_since(self.time))
            });
            Boat { trail, ..Boat::moving(card, &motion, fix.time) }
        });
        // Only the first, which is where it was asked for, may be on land.
        let is_afloat =
            |position| scene.land.ground(scene.land.projection.locate(position)).y < -40.0;
        let boats = (0..self.simulated_boats).map(|index| self.made_up_boat(index));
        scene.boats = real
            .chain(boats.filter(|boat| boat.id.0 == 0 || is_afloat(boat.pose.position)))
            .collect();
        let buoys = (0..self.simulated_buoys).map(|index| self.made_up_buoy(index));
        scene.buoys = self
            .buoys
            .iter()
            .map(|&(position, kind)| Buoy { position, kind: Some(kind) })
            .chain(buoys.filter(|buoy| is_afloat(buoy.position)))
            .collect();
        let places: Vec<_> =
            scene.boats.iter().map(|boat| boat.pose.position).chain([self.at]).collect();
        match SeaArea::round(&places).filter(|_| self.backdrop.is_some()) {
            Some(area) => {
                let table_camera = TableCamera::seated(self.tilt_deg.unwrap_or(33.0) as f32);
                scene.on_table(
                    SeaArea { ahead: self.heading, ..area },
                    table_camera,
                    self.backdrop.clone(),
                    self.effects,
                )
            }
            None => scene,
        }
    }

    /// The fleet fans out beyond the first boat, and reaches across the wind.
    fn made_up_boat(&self, index: usize) -> Boat {
        let wind = self.conditions.wind;
        let nth = index as f64;
        let is_first = index == 0;
        let aside = 2.0 * (0.5 + nth * GOLDEN).fract() - 1.0;
        let position = self.at.travel(self.heading.turned(44.0 * aside), 38.0 * nth.powf(0.7));
        let course = match self.camera {
            CameraMode::Follow => self.heading.turned(-Camera::QUARTER_DEG),
            CameraMode::Helm | CameraMode::Masthead => self.heading,
            _ => wind.from.turned(65.0),
        };
        let heading = course.turned(7.0 * aside);
        let (bird, model) = FLEET[index % FLEET.len()];
        let name = match index / FLEET.len() {
            0 => bird.to_owned(),
            round => format!("{bird} {}", round + 1),
        };
        let mut boat = Boat::new(
            BoatId(index as u64),
            &name,
            Pose::new(position, Default::default(), heading),
        );
        boat.look.model = self.model.filter(|_| is_first).or(Some(model));
        boat.look.sail_number = Some(format!("ESP {}", 1207 + index * 613 % 8000));
        boat.own_model = self.own_model.clone().filter(|_| is_first);

        let speed = if boat.dimensions().has_sails() {
            sailing::speed_on(heading, wind)
        } else {
            Speed::from_knots(2.3 * f64::from(boat.dimensions().length_m).sqrt())
        };
        // Along a circle, whose chord is turned half as far as the boat is.
        let turn_deg_per_s = if is_first { self.turn_deg_per_s } else { 0.0 };
        boat.trail = Trail::sampled(self.time, |time| {
            let half_turn = (turn_deg_per_s * time.seconds_since(self.time) / 2.0).to_radians();
            let shortening = if half_turn == 0.0 { 1.0 } else { half_turn.sin() / half_turn };
            position.travel(
                heading.turned(half_turn.to_degrees()),
                speed.mps() * time.seconds_since(self.time) * shortening,
            )
        });
        boat.pose.velocity = heading.unit() * speed.mps();
        Boat { speed: Some(speed), simulated: true, ..boat }
    }

    fn made_up_buoy(&self, index: usize) -> Buoy {
        let aside = 2.0 * (0.9 + index as f64 * GOLDEN).fract() - 1.0;
        let position = self
            .at
            .travel(self.heading.turned(95.0 * aside), 13.0 * (1.0 + index as f64).powf(0.58));
        Buoy { position, kind: BuoyKind::ALL.iter().cycle().nth((index + 7) % 8).copied() }
    }
}

/// A still that is ready to be drawn again and again, for timing.
#[derive(Debug)]
pub struct PreparedStill {
    offscreen: OffscreenRenderer,
    scene: Scene,
}

impl PreparedStill {
    /// Lays out the scene and draws it.
    pub fn frame(&mut self) -> Result<FrameStats, StillError> {
        self.offscreen.draw(&self.scene, false)
    }
}
