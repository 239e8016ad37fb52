//! Draws any moment of a script.

use std::collections::BTreeMap;
use std::time::Duration;

use abeam_client::platform;
use abeam_nav::LatLon;
use abeam_nav::coast::LocalProjection;
use eframe::egui::{Pos2, Rect, TextureHandle, TextureOptions, vec2};
use image::RgbaImage;

use super::cameras;
use super::cards::{self, TripChart};
use super::error::{FilmError, Result};
use super::script::{FilmScript, FilmShot, SeaShot, ShotContent};
use super::spec::Film;
use crate::chart::{self, ChartCoast, MapViewport};
use crate::land::{Land, LandBuilder};
use crate::noise::ease;
use crate::offscreen::OffscreenRenderer;
use crate::scene::{Buoy, Scene};
use crate::trip::TripData;
use crate::ui::Palette;

/// How long one shot takes to dissolve into the next.
const DISSOLVE_S: f64 = 0.45;

/// How many times to try for the relay's coast, and the pause between tries.
const COAST_PATIENCE: (u32, Duration) = (600, Duration::from_millis(100));

/// A trip of a few minutes is charted with some water round it.
const CLOSEST_ZOOM: f64 = 16.0;

/// What a shot needs while it is on the screen.
enum ShotAssets {
    Land(Land),
    Photo([TextureHandle; 2]),
    None,
}

/// Draws the frames of a film.
pub(super) struct FilmRenderer<'a> {
    film: &'a Film,
    trip_data: &'a TripData,
    script: &'a FilmScript,
    offscreen: OffscreenRenderer,
    chart: TripChart,
    land_builder: Option<LandBuilder>,
    has_measured_land: bool,
    /// The assets of at most two shots, by the number of the shot.
    assets: BTreeMap<usize, ShotAssets>,
}

impl<'a> FilmRenderer<'a> {
    pub(super) async fn new(
        film: &'a Film,
        trip_data: &'a TripData,
        script: &'a FilmScript,
        offscreen: OffscreenRenderer,
    ) -> Result<Self> {
        let picture = Rect::from_min_size(
            Pos2::ZERO,
            vec2(film.size[0] as f32, film.size[1] as f32) / scale(film),
        );
        let fitted =
            MapViewport::fitting(&trip_data.places(), picture.expand2(0.07 * picture.size()))
                .ok_or(FilmError::TooFewFixes(0))?;
        let map = MapViewport::new(fitted.centre(), fitted.zoom().min(CLOSEST_ZOOM), picture);
        let mut tiles = Vec::new();
        if let Some(mut coast) = film.coast.clone().map(ChartCoast::new) {
            let side = if scale(film) > 1.0 { 512 } else { 256 };
            for (tile, rect) in map.tiles(map.zoom().round() as u8) {
                let drawn =
                    once_the_coast_has_come(async || coast.picture(tile, side, &Palette::DAY))
                        .await?;
                tiles.push((
                    offscreen.context().load_texture("coast", drawn, TextureOptions::LINEAR),
                    rect,
                ));
            }
        }
        let land_builder =
            film.coast.clone().map(|coast| LandBuilder::new(coast, film.elevation.clone()));
        Ok(Self {
            film,
            trip_data,
            script,
            offscreen,
            chart: TripChart { map, tiles },
            land_builder,
            has_measured_land: false,
            assets: BTreeMap::new(),
        })
    }

    pub(super) async fn frame(&mut self, at_s: f64) -> Result<RgbaImage> {
        let shots = &self.script.shots;
        let number = shots.partition_point(|shot| shot.from_s <= at_s).saturating_sub(1);
        self.assets.retain(|&shot_number, _| shot_number >= number);
        let mut picture = self.shot(number, at_s).await?;

        let dissolve_s = DISSOLVE_S.min(shots[number].seconds / 3.0);
        let share = shots
            .get(number + 1)
            .map_or(0.0, |next| ease(dissolve_s as f32, 0.0, (next.from_s - at_s) as f32));
        if share > 0.0 {
            let next = self.shot(number + 1, at_s).await?;
            for (byte, &other) in picture.iter_mut().zip(next.iter()) {
                *byte = (f32::from(*byte) * (1.0 - share) + f32::from(other) * share + 0.5) as u8;
            }
        }
        Ok(picture)
    }

    async fn shot(&mut self, number: usize, at_s: f64) -> Result<RgbaImage> {
        let shot = &self.script.shots[number];
        let trip_data = self.trip_data;
        let units = self.film.units;
        if !self.assets.contains_key(&number) {
            let shot_assets = self.fetch_assets(shot).await?;
            self.assets.insert(number, shot_assets);
        }
        let shot_assets = &self.assets[&number];
        let share = (at_s - shot.from_s) / shot.seconds;
        if let (ShotContent::Title(sea_shot) | ShotContent::Sea(sea_shot), ShotAssets::Land(land)) =
            (&shot.subject, shot_assets)
            && let Some(scene) = self.scene(shot, sea_shot, share, land.clone())
        {
            let placed = self.offscreen.lay_out(&scene);
            self.offscreen.renderer.draw(&placed, &self.offscreen.textures);
        }
        self.offscreen.paint(scale(self.film), |ui, picture| match (&shot.subject, shot_assets) {
            (ShotContent::Title(sea_shot), _) => cards::title(ui, picture, sea_shot),
            (ShotContent::Sea(sea_shot), _) => cards::caption(ui, picture, sea_shot),
            (&ShotContent::Photo(index), ShotAssets::Photo(textures)) => cards::photo(
                ui,
                picture,
                textures,
                &trip_data.details.photos[index].caption,
                share as f32,
            ),
            (ShotContent::Chart, _) => {
                let drawn = f64::from(ease(0.0, 0.8, share as f32));
                self.chart.route(ui, trip_data, drawn);
                self.chart.odometer(ui, trip_data, drawn, units);
            }
            _ => {
                self.chart.route(ui, trip_data, 1.0);
                cards::closing(ui, picture, trip_data, units, self.has_measured_land);
            }
        });
        Ok(self.offscreen.pixels().await?)
    }

    async fn fetch_assets(&mut self, shot: &FilmShot) -> Result<ShotAssets> {
        match &shot.subject {
            ShotContent::Title(sea_shot) | ShotContent::Sea(sea_shot) => {
                let nowhere = Land::absent(LocalProjection::near(self.chart.map.centre()));
                let eye = self
                    .scene(shot, sea_shot, 0.5, nowhere)
                    .ok_or(FilmError::TooFewFixes(0))?
                    .camera
                    .eye();
                let Some(land_builder) = &mut self.land_builder else {
                    return Ok(ShotAssets::Land(Land::absent(LocalProjection::near(eye))));
                };
                let land = once_the_coast_has_come(async || {
                    Some(land_builder.build_all(eye).await).filter(|land| !land.levels.is_empty())
                })
                .await?;
                self.has_measured_land |= land.is_measured;
                Ok(ShotAssets::Land(land))
            }
            &ShotContent::Photo(index) => {
                let file = self
                    .film
                    .api
                    .download(&self.trip_data.details.photos[index].photo.path)
                    .await?;
                let load = |side| {
                    Some(self.offscreen.context().load_texture(
                        "photo",
                        chart::decode(&file, side)?,
                        TextureOptions::LINEAR,
                    ))
                };
                let [width, height] = self.film.size;
                let textures = load(width.max(height) * 3 / 2).zip(load(6));
                textures.map(|pair| ShotAssets::Photo(pair.into())).ok_or(FilmError::Photo)
            }
            _ => Ok(ShotAssets::None),
        }
    }

    /// Returns the scene part way through a shot, in real time. A shot at an end of the track is
    /// moved in, to have all its length.
    fn scene(&self, shot: &FilmShot, sea_shot: &SeaShot, share: f64, land: Land) -> Option<Scene> {
        let track = &self.trip_data.track;
        let run = track.run_at(sea_shot.time).or_else(|| {
            track.runs().iter().rev().map(Vec::as_slice).find(|run| run[0].time <= sea_shot.time)
        })?;
        let first = run[0].time;
        let last = run[run.len() - 1].time;
        let half_s = shot.seconds / 2.0 + DISSOLVE_S;
        let middle = sea_shot.time.min(last.plus_seconds(-half_s)).max(first.plus_seconds(half_s));
        let time = middle.plus_seconds((share - 0.5) * shot.seconds);
        let [key, boats] = [middle, time].map(|moment| {
            self.trip_data.boats_at(moment.clamp(first, last), self.film.own_model.as_ref())
        });
        let camera = cameras::camera(sea_shot.angle, (&key, middle), boats.first()?, share);
        let weather = self.trip_data.weather_at(time);
        let dropped = self
            .trip_data
            .details
            .buoys
            .iter()
            .map(|buoy| &buoy.content)
            .filter(|content| content.observed <= Some(time));
        let buoys = dropped.filter_map(|content| {
            Some(Buoy {
                position: LatLon::new(content.lat, content.lon).ok()?,
                kind: Some(content.kind),
            })
        });
        Some(Scene {
            air_run_m: weather.air_run_m,
            boats,
            buoys: buoys.collect(),
            ..Scene::new(time, weather.conditions, camera, land)
        })
    }
}

/// Returns how many pixels the film has to a point.
fn scale(film: &Film) -> f32 {
    film.size[0].min(film.size[1]) as f32 / cards::POINTS
}

async fn once_the_coast_has_come<T>(mut attempt: impl AsyncFnMut() -> Option<T>) -> Result<T> {
    for _ in 0..COAST_PATIENCE.0 {
        if let Some(made) = attempt().await {
            return Ok(made);
        }
        platform::sleep(COAST_PATIENCE.1).await;
    }
    Err(FilmError::Coast)
}
