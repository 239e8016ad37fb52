use std::io::Cursor;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use abeam_bench::picture_size;
use abeam_client::{Api, BuoyQuery, Clock, Event, Identity, RelayUrl, Stream};
use abeam_nav::weather::{Conditions, Waves, Wind};
use abeam_nav::{Bearing, LatLon, Time};
use abeam_protocol::Secret;
use abeam_protocol::api::Model;
use abeam_protocol::stream::Watch;
use abeam_viewer::{CameraMode, Preset, Quality, Still};
use anyhow::{Context, Result, bail};

use crate::process::printable;
use crate::scenery::{SceneryArgs, backdrop};

/// Boats are drawn from as far off as a mast can be seen from a deck.
const SIGHT_M: f64 = 20_000.0;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The PNG file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    #[command(flatten)]
    picture: PictureArgs,
}

#[derive(Debug, clap::Args)]
pub(crate) struct PictureArgs {
    /// What the camera looks at
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    at: LatLon,

    /// Such as 2026-06-21T17:30:00Z. It sets the sun and the waves [default: now]
    #[arg(long, value_name = "T")]
    time: Option<Time>,

    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = picture_size)]
    size: [u32; 2],

    /// The way that the camera looks, clockwise from north
    #[arg(long, value_name = "DEG", default_value = "0", allow_hyphen_values = true, value_parser = within(-360.0..=360.0))]
    heading: f64,

    /// calm, fair, fresh, rain, storm or fog. The flags below change it further
    #[arg(long, value_name = "NAME")]
    preset: Option<Preset>,

    /// [default: 215]
    #[arg(long, value_name = "DEG", value_parser = within(0.0..=360.0))]
    wind_from: Option<f64>,

    /// The height of a swell, in place of the little that the wind brings
    #[arg(long, value_name = "M", value_parser = within(0.0..=15.0))]
    swell_m: Option<f64>,

    /// The wind's force, from 0 to 12 [default: 3.6]
    #[arg(long, value_name = "N", value_parser = within(0.0..=12.0))]
    beaufort: Option<f64>,

    /// How much of the sky is cloud [default: 30]
    #[arg(long, value_name = "PCT", value_parser = within(0.0..=100.0))]
    clouds: Option<f64>,

    /// It brings cloud and haze with it, unless those are given [default: 0]
    #[arg(long, value_name = "N", value_parser = within(0.0..=500.0))]
    rain_mm_h: Option<f64>,

    /// [default: 60000]
    #[arg(long, value_name = "M", value_parser = within(1.0..=1e6))]
    visibility_m: Option<f64>,

    /// How many simulated boats to draw [default: 5, or 0 with --relay]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=10_000))]
    boats: Option<u16>,

    /// How many simulated buoys to draw
    #[arg(long, value_name = "N", default_value = "0", value_parser = clap::value_parser!(u32).range(..=100_000))]
    buoys: u32,

    /// The first simulated boat: sloop, racer, dinghy, catamaran, llaut or workboat
    #[arg(long, value_name = "NAME")]
    model: Option<Model>,

    /// How fast that boat is turning to starboard
    #[arg(long, value_name = "DEG_PER_S", default_value = "0", allow_hyphen_values = true, value_parser = within(-30.0..=30.0))]
    turn: f64,

    /// Leave the boats' names out
    #[arg(long)]
    no_labels: bool,

    /// low, medium or high
    #[arg(long, default_value = "medium")]
    quality: Quality,

    /// follow, orbit, overhead, helm, masthead or underwater
    #[arg(long, value_name = "NAME", default_value = "orbit")]
    camera: CameraMode,

    /// How far the camera is from what it looks at
    #[arg(long, value_name = "M", value_parser = within(1.0..=4000.0))]
    distance_m: Option<f64>,

    /// How far below the level the camera looks
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = within(-89.0..=89.0))]
    tilt: Option<f64>,

    /// Stand the water round the boats on a table, in the room that this picture shows
    #[arg(long, value_name = "IMAGE")]
    backdrop: Option<PathBuf>,

    /// Switch off some of what the water on a table does
    #[arg(long, value_name = "EFFECTS", value_delimiter = ',', requires = "backdrop")]
    without: Vec<Effect>,

    #[command(flatten)]
    scenery: SceneryArgs,

    /// Draw this relay's weather for the time, and the boats and buoys that are there now
    #[arg(long, value_name = "URL")]
    relay: Option<RelayUrl>,

    /// A session's token, to see more than the relay's public boats
    #[arg(long, env = "ABEAM_TOKEN", hide_env_values = true)]
    token: Option<Secret>,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Effect {
    Reflection,
    Refraction,
    Caustics,
}

pub(crate) fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or(format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

pub(crate) async fn run(args: Args, is_offline: bool) -> Result<()> {
    let mut png = Cursor::new(Vec::new());
    args.picture
        .still(is_offline)
        .await?
        .draw()
        .await?
        .write_to(&mut png, image::ImageFormat::Png)?;
    let written = std::fs::write(&args.out, png.into_inner());
    written.with_context(|| format!("cannot write {}", args.out.display()))
}

impl PictureArgs {
    pub(crate) async fn still(&self, is_offline: bool) -> Result<Still> {
        let mut still = Still::new(self.at, self.time.unwrap_or_else(|| Clock::default().now()));
        (still.size, still.quality, still.has_labels) = (self.size, self.quality, !self.no_labels);
        (still.camera, still.distance_m, still.tilt_deg) =
            (self.camera, self.distance_m, self.tilt);
        (still.heading, still.model, still.turn_deg_per_s) =
            (Bearing::from_degrees(self.heading), self.model, self.turn);
        still.simulated_boats =
            self.boats.unwrap_or(if self.relay.is_some() { 0 } else { 5 }).into();
        still.simulated_buoys = self.buoys as usize;
        still.backdrop = self.backdrop.as_deref().map(backdrop).transpose()?;
        let effects = &mut still.effects;
        [effects.reflection, effects.refraction, effects.caustics] =
            [Effect::Reflection, Effect::Refraction, Effect::Caustics]
                .map(|effect| !self.without.contains(&effect));
        (still.coast, still.elevation, still.own_model) = self.scenery.load(is_offline)?;
        if let Some(relay) = &self.relay {
            fill_from(relay, self.token.clone(), &mut still).await?;
        }
        still.conditions = self.weather(still.conditions);
        Ok(still)
    }

    fn weather(&self, real: Conditions) -> Conditions {
        let mut weather = real;
        if self.beaufort.is_some() || self.wind_from.is_some() {
            let from = self.wind_from.map_or(weather.wind.from, Bearing::from_degrees);
            weather = weather.with_wind(Wind::of_beaufort(weather.wind.beaufort(), from));
        }
        weather = self.preset.map_or(weather, |preset| preset.conditions(&weather));
        weather = self.beaufort.map_or(weather, |force| {
            weather.with_wind(Wind::of_beaufort(force, weather.wind.from))
        });
        if let Some(height_m) = self.swell_m {
            weather.swell = Waves::swell(height_m, weather.swell.from);
        }
        weather = self.rain_mm_h.map_or(weather, |mm_h| weather.with_rain(mm_h));
        weather.cloud_cover = self.clouds.map_or(weather.cloud_cover, |percent| percent / 100.0);
        weather.visibility_m = self.visibility_m.unwrap_or(weather.visibility_m);
        weather
    }
}

async fn fill_from(relay: &RelayUrl, token: Option<Secret>, still: &mut Still) -> Result<()> {
    let mut stream = Stream::open(relay, Identity::user(token.clone()));
    stream.watch(Watch::around(still.at, SIGHT_M));
    loop {
        match stream.next().await? {
            Event::Watching => break,
            Event::Disconnected { reason, .. } => bail!("cannot reach {relay}: {reason}"),
            _ => {}
        }
    }
    still.sightings = stream.replica().boats().cloned().collect();
    let api = Api::new(relay.clone())?.with_token(token);
    let buoys = api.buoys(&BuoyQuery::around(still.at, 3000.0)).await?.buoys;
    still.buoys = buoys
        .iter()
        .filter_map(|buoy| {
            Some((LatLon::new(buoy.content.lat, buoy.content.lon).ok()?, buoy.content.kind))
        })
        .collect();
    let conditions = api.conditions(still.at, still.time).await?;
    still.conditions = conditions.to_draw();
    conditions
        .credit
        .into_iter()
        .for_each(|credit| eprintln!("{}", printable(&format!("{}, {}", credit.text, credit.url))));
    Ok(())
}
