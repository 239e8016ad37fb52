//! Draws any moment of a script.

use std::collections::BTreeMap;
use std::time::Duration;

use abeam_client::platform;
use abeam_nav::LatLon;
use abeam_nav::coast::Plat;
use eframe::egui::{Pos2, Rect, TextureHandle, TextureOptions, vec2};
use image::RgbaImage;

use super::cards::{self, Chart};
use super::script::{Script, Shot, Subject, Take};
use super::{Film, FilmError, Result, cameras};
use crate::chart::{self, Map, Shores};
use crate::land::{Land, Surveyor};
use crate::noise::ease;
use crate::scene::{Buoy, Scene};
use crate::studio::Studio;
use crate::trip::Voyage;
use crate::ui::Palette;

/// How long one shot takes to dissolve into the next.
const DISSOLVE_S: f64 = 0.45;

/// So many times this pause is as long as the relay's coast is waited for.
const COAST_PATIENCE: (u32, Duration) = (600, Duration::from_millis(100));

/// A trip of a few minutes is charted with some water round it.
const CLOSEST_ZOOM: f64 = 16.0;

/// What a shot needs while it is on the screen.
enum Prop {
    Land(Land),
    Photo([TextureHandle; 2]),
    None,
}

pub struct Projector<'a> {
    film: &'a Film,
    voyage: &'a Voyage,
    script: &'a Script,
    studio: Studio,
    chart: Chart,
    surveyor: Option<Surveyor>,
    has_measured_land: bool,
    /// By the number of the shot. It holds two at most.
    props: BTreeMap<usize, Prop>,
}

impl<'a> Projector<'a> {
    pub async fn new(
        film: &'a Film,
        voyage: &'a Voyage,
        script: &'a Script,
        studio: Studio,
    ) -> Result<Self> {
        let picture = Rect::from_min_size(
            Pos2::ZERO,
            vec2(film.size[0] as f32, film.size[1] as f32) / scale(film),
        );
        let fitted = Map::fitting(&voyage.places(), picture.expand2(0.07 * picture.size()))
            .ok_or(FilmError::TooFewFixes(0))?;
        let map = Map::new(fitted.centre(), fitted.zoom().min(CLOSEST_ZOOM), picture);
        let mut tiles = Vec::new();
        if let Some(mut shores) = film.coast.clone().map(Shores::new) {
            let side = if scale(film) > 1.0 { 512 } else { 256 };
            for (tile, rect) in map.tiles(map.zoom().round() as u8) {
                let drawn =
                    once_the_coast_has_come(async || shores.picture(tile, side, &Palette::DAY))
                        .await?;
                tiles.push((
                    studio.context().load_texture("coast", drawn, TextureOptions::LINEAR),
                    rect,
                ));
            }
        }
        let surveyor = film.coast.clone().map(|it| Surveyor::new(it, film.elevation.clone()));
        Ok(Self {
            film,
            voyage,
            script,
            studio,
            chart: Chart { map, tiles },
            surveyor,
            has_measured_land: false,
            props: BTreeMap::new(),
        })
    }

    pub async fn frame(&mut self, at_s: f64) -> Result<RgbaImage> {
        let shots = &self.script.shots;
        let number = shots.partition_point(|it| it.from_s <= at_s).saturating_sub(1);
        self.props.retain(|&it, _| it >= number);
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
        let (shot, voyage, units) = (&self.script.shots[number], self.voyage, self.film.units);
        if !self.props.contains_key(&number) {
            let prop = self.fetch_prop(shot).await?;
            self.props.insert(number, prop);
        }
        let (prop, share) = (&self.props[&number], (at_s - shot.from_s) / shot.seconds);
        if let (Subject::Title(take) | Subject::Sea(take), Prop::Land(land)) = (&shot.subject, prop)
            && let Some(scene) = self.scene(shot, take, share, land.clone())
        {
            let stage = self.studio.stage(&scene);
            self.studio.renderer.draw(&stage, &self.studio.target);
        }
        self.studio.paint(scale(self.film), |ui, picture| match (&shot.subject, prop) {
            (Subject::Title(take), _) => cards::title(ui, picture, take),
            (Subject::Sea(take), _) => cards::caption(ui, picture, take),
            (&Subject::Photo(index), Prop::Photo(textures)) => cards::photo(
                ui,
                picture,
                textures,
                &voyage.story.photos[index].caption,
                share as f32,
            ),
            (Subject::Chart, _) => {
                let drawn = f64::from(ease(0.0, 0.8, share as f32));
                self.chart.route(ui, voyage, drawn);
                self.chart.odometer(ui, voyage, drawn, units);
            }
            _ => {
                self.chart.route(ui, voyage, 1.0);
                cards::closing(ui, picture, voyage, units, self.has_measured_land);
            }
        });
        Ok(self.studio.pixels().await?)
    }

    async fn fetch_prop(&mut self, shot: &Shot) -> Result<Prop> {
        match &shot.subject {
            Subject::Title(take) | Subject::Sea(take) => {
                let nowhere = Land::absent(Plat::near(self.chart.map.centre()));
                let eye = self
                    .scene(shot, take, 0.5, nowhere)
                    .ok_or(FilmError::TooFewFixes(0))?
                    .camera
                    .eye();
                let Some(surveyor) = &mut self.surveyor else {
                    return Ok(Prop::Land(Land::absent(Plat::near(eye))));
                };
                let land = once_the_coast_has_come(async || {
                    Some(surveyor.study(eye).await).filter(|it| !it.levels.is_empty())
                })
                .await?;
                self.has_measured_land |= land.is_measured;
                Ok(Prop::Land(land))
            }
            &Subject::Photo(index) => {
                let file =
                    self.film.api.download(&self.voyage.story.photos[index].photo.path).await?;
                let load = |side| {
                    Some(self.studio.context().load_texture(
                        "photo",
                        chart::decode(&file, side)?,
                        TextureOptions::LINEAR,
                    ))
                };
                let [width, height] = self.film.size;
                let textures = load(width.max(height) * 3 / 2).zip(load(6));
                textures.map(|it| Prop::Photo(it.into())).ok_or(FilmError::Photo)
            }
            _ => Ok(Prop::None),
        }
    }

    /// The sea goes at its own pace. A take at an end of the track is moved in, to have all its length.
    fn scene(&self, shot: &Shot, take: &Take, share: f64, land: Land) -> Option<Scene> {
        let track = &self.voyage.track;
        let run = track.run_at(take.time).or_else(|| {
            track.runs().iter().rev().map(Vec::as_slice).find(|it| it[0].time <= take.time)
        })?;
        let (first, last, half_s) =
            (run[0].time, run[run.len() - 1].time, shot.seconds / 2.0 + DISSOLVE_S);
        let middle = take.time.min(last.plus_seconds(-half_s)).max(first.plus_seconds(half_s));
        let time = middle.plus_seconds((share - 0.5) * shot.seconds);
        let [key, boats] = [middle, time]
            .map(|it| self.voyage.boats_at(it.clamp(first, last), self.film.own_model.as_ref()));
        let (camera, weather) = (
            cameras::camera(take.angle, (&key, middle), boats.first()?, share),
            self.voyage.weather_at(time),
        );
        let dropped = self
            .voyage
            .story
            .buoys
            .iter()
            .map(|it| &it.content)
            .filter(|it| it.observed <= Some(time));
        let buoys = dropped.filter_map(|it| {
            Some(Buoy { position: LatLon::new(it.lat, it.lon).ok()?, kind: Some(it.kind) })
        });
        Some(Scene {
            air_run_m: weather.air_run_m,
            boats,
            buoys: buoys.collect(),
            ..Scene::new(time, weather.conditions, camera, land)
        })
    }
}

/// Pixels to a point.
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
