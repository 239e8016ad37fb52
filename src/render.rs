use std::io::Cursor;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use abeam_client::{Clock, Event, Identity, RelayUrl, Stream};
use abeam_nav::sea::Wind;
use abeam_nav::{Bearing, LatLon, Time};
use abeam_protocol::Secret;
use abeam_protocol::stream::{Sighting, Watch};
use abeam_viewer::{CameraMode, Quality, Still};
use anyhow::{Context, Result, bail};

/// As far as a mast can be seen from a deck.
const SIGHT_M: f64 = 20_000.0;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// What the camera looks at
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    at: LatLon,

    /// Such as 2026-06-21T17:30:00Z. It sets the sun and the waves [default: now]
    #[arg(long, value_name = "T")]
    time: Option<Time>,

    /// The PNG file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    size: [u32; 2],

    /// The way that the camera looks, clockwise from north
    #[arg(long, value_name = "DEG", default_value = "0", allow_hyphen_values = true, value_parser = within(-360.0..=360.0))]
    heading: f64,

    /// The wind's force, from 0 to 12 [default: 3.6]
    #[arg(long, value_name = "N", value_parser = within(0.0..=12.0))]
    beaufort: Option<f64>,

    /// How much of the sky is cloud [default: 30]
    #[arg(long, value_name = "PCT", value_parser = within(0.0..=100.0))]
    clouds: Option<f64>,

    /// [default: 50000]
    #[arg(long, value_name = "M", value_parser = within(1.0..=1e6))]
    visibility_m: Option<f64>,

    /// How many simulated boats to draw [default: 5, or 0 with --relay]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=10_000))]
    boats: Option<u16>,

    /// low, medium or high
    #[arg(long, default_value = "medium")]
    quality: Quality,

    /// follow, orbit or overhead
    #[arg(long, value_name = "NAME", default_value = "orbit")]
    camera: CameraMode,

    /// Draw the boats that are near the place now on this relay
    #[arg(long, value_name = "URL")]
    relay: Option<RelayUrl>,

    /// A session's token, to see more than the relay's public boats
    #[arg(long, env = "ABEAM_TOKEN", hide_env_values = true)]
    token: Option<Secret>,
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let most = Still::MOST_PIXELS_A_SIDE;
    let side = |text: &str| text.parse().ok().filter(|side| (1..=most).contains(side));
    let sides = text.split_once(['x', 'X']).and_then(|(w, h)| Some([side(w)?, side(h)?]));
    sides.ok_or(format!("expected WIDTHxHEIGHT, each from 1 to {most}"))
}

fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or(format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

pub async fn run(args: Args) -> Result<()> {
    let mut still = Still::new(args.at, args.time.unwrap_or_else(|| Clock::default().now()));
    (still.size, still.camera, still.quality) = (args.size, args.camera, args.quality);
    still.heading = Bearing::from_degrees(args.heading);
    still.simulated_boats = args.boats.unwrap_or(if args.relay.is_some() { 0 } else { 5 }).into();
    let weather = &mut still.conditions;
    weather.wind =
        args.beaufort.map_or(weather.wind, |force| Wind::of_beaufort(force, weather.wind.from));
    weather.cloud_cover = args.clouds.map_or(weather.cloud_cover, |percent| percent / 100.0);
    weather.visibility_m = args.visibility_m.unwrap_or(weather.visibility_m);
    if let Some(relay) = &args.relay {
        still.sightings = boats_near(args.at, relay, args.token).await?;
    }

    let mut png = Cursor::new(Vec::new());
    still.draw()?.write_to(&mut png, image::ImageFormat::Png)?;
    let written = std::fs::write(&args.out, png.into_inner());
    written.with_context(|| format!("cannot write {}", args.out.display()))
}

async fn boats_near(at: LatLon, relay: &RelayUrl, token: Option<Secret>) -> Result<Vec<Sighting>> {
    let mut stream = Stream::open(relay, Identity::user(token));
    stream.watch(Watch::around(at, SIGHT_M));
    loop {
        match stream.next().await? {
            Event::Watching => return Ok(stream.replica().boats().cloned().collect()),
            Event::Disconnected { reason, .. } => bail!("cannot reach {relay}: {reason}"),
            _ => {}
        }
    }
}
