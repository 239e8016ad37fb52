//! `abeam video`. A file is made a trip on a relay in memory, so it is filmed just as a stored one is.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use abeam_client::{Api, RelayOrLink, RelayUrl};
use abeam_nav::Fix;
use abeam_nav::files::Format;
use abeam_protocol::api::{Colour, FileHints, Model, NewBoat, PhotoHints, TripChanges};
use abeam_protocol::{Secret, TripId, limits};
use abeam_relay::{Config, Relay, StoreLocation};
use abeam_viewer::{Film, FilmError, Progress, Quality, Viewpoint};
use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use crate::files::{HintArgs, print_skipped, read_photo, with_flags};
use crate::process::{printable, stop_signal};
use crate::relay::WeatherArgs;
use crate::scenery::SceneryArgs;

/// So many fixes, as a table, are well within what one upload may be.
const FIXES_AT_ONCE: usize = 100_000;

/// The day of a log that has only times of day. The sun of an equinox is the least wrong.
const UNKNOWN_DAY: &str = "2020-03-20";

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A track file, or a stored trip's link or address, such as http://127.0.0.1:8470/#trip=ID
    #[arg(value_name = "TRACK")]
    source: PathBuf,

    /// The MP4 file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    /// landscape, portrait or square, or a size in pixels
    #[arg(long, value_name = "WxH", default_value = "landscape", value_parser = size)]
    size: [u32; 2],

    /// How long it lasts [default: 20 to 30, by how much there is to show]
    #[arg(long, value_name = "N", value_parser = crate::render::within(Film::SECONDS))]
    seconds: Option<f64>,

    /// For a file: a folder of photos. Each is placed by when it was taken, and its name is its caption
    #[arg(long, value_name = "DIR")]
    photos: Option<PathBuf>,

    /// For a file [default: the name of its track]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// For a file: sloop, racer, dinghy, catamaran, llaut or workboat
    #[arg(long, value_name = "NAME")]
    model: Option<Model>,

    /// low, medium or high [default: high, or low with no GPU]
    #[arg(long)]
    quality: Option<Quality>,

    /// The relay on which TRACK is a trip's id
    #[arg(long, value_name = "URL")]
    relay: Option<RelayUrl>,

    /// A session's token, for a trip that has no link
    #[arg(long, env = "ABEAM_TOKEN", hide_env_values = true)]
    token: Option<Secret>,

    #[command(flatten)]
    weather: WeatherArgs,

    #[command(flatten)]
    scenery: SceneryArgs,

    #[command(flatten)]
    hints: HintArgs,
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let named =
        Film::SHAPES.iter().find(|shape| shape.1.eq_ignore_ascii_case(text)).map(|shape| shape.0);
    let size = named
        .or(abeam_bench::picture_size(text).ok())
        .ok_or("expected landscape, portrait, square or WIDTHxHEIGHT")?;
    Film::check_size(size).map(|()| size).map_err(|error| error.to_string())
}

pub(crate) async fn run(args: Args, is_offline: bool) -> Result<()> {
    let is_same = std::fs::canonicalize(&args.out)
        .is_ok_and(|out| args.source.canonicalize().is_ok_and(|source| source == out));
    ensure!(!is_same, "--out names the track file itself");
    let (mut film, _relay) = match args.stored()? {
        Some(film) => (film, None),
        None => args.import(is_offline).await.map(|(film, relay)| (film, Some(relay)))?,
    };
    let (coast, elevation, own_model) = args.scenery.load(is_offline)?;
    coast.into_iter().for_each(|pack| film.use_coast(pack));
    (film.size, film.seconds, film.quality, film.elevation, film.own_model) =
        (args.size, args.seconds, args.quality, elevation, own_model);

    let (progress, stop) = (Arc::<Progress>::default(), stop_signal()?);
    let bar = ProgressBar::new(100)
        .with_style(ProgressStyle::with_template("filming {wide_bar} {percent}%, {eta} to go")?);
    let (watched, shown) = (Arc::clone(&progress), bar.clone());
    let watch = tokio::spawn(async move {
        let show = async {
            loop {
                shown.set_position(watched.percent().into());
                tokio::time::sleep(Duration::from_millis(200)).await;
            }
        };
        tokio::select! { () = stop => watched.cancel(), () = show => {} }
    });
    let outcome = film.save(&args.out, &progress).await;
    watch.abort();
    bar.finish_and_clear();
    Ok(outcome?)
}

impl Args {
    fn stored(&self) -> Result<Option<Film>> {
        let text = self.source.to_string_lossy();
        let (relay, id, key) = match &self.relay {
            Some(relay) => {
                (relay.clone(), text.parse().context("with --relay, TRACK is a trip's id")?, None)
            }
            None if !text.contains("://") => return Ok(None),
            None => {
                let (RelayOrLink { relay, .. }, Viewpoint { trip, key, .. }) =
                    crate::view::address(&text)?;
                (relay, trip.context("that address names no trip: it has no #trip=")?, key)
            }
        };
        if self.photos.is_some() || self.title.is_some() || self.model.is_some() {
            bail!("--photos, --title and --model are for a file; a stored trip has its own");
        }
        Ok(Some(Film::of(
            Api::new(relay)?.with_token(self.token.clone()),
            id,
            key.map(|key| key.to_string().into()),
        )))
    }

    async fn import(&self, is_offline: bool) -> Result<(Film, Relay)> {
        let mut document = self.hints.read(&self.source)?;
        let has_date = self.hints.date.is_some()
            || document
                .tracks
                .iter()
                .flat_map(|track| &track.points)
                .any(|point| point.time.is_some());
        if !has_date {
            let mut hints = self.hints.clone();
            hints.date = Some(UNKNOWN_DAY.parse()?);
            document = hints.read(&self.source)?;
        }
        let named = document.tracks.iter().find_map(|track| track.name.clone());
        let fixes = document
            .fixes()
            .map_err(with_flags)
            .with_context(|| format!("cannot film {}", self.source.display()))?;
        print_skipped(&document.skipped);
        if !has_date {
            eprintln!(
                "note: they are filmed all the same, under the sun of an equinox and in simulated weather"
            );
        }
        ensure!(fixes.len() > 1, FilmError::TooFewFixes(fixes.len()));

        let mut config = Config::new("127.0.0.1:0".parse()?, StoreLocation::Memory);
        self.weather.configure(&mut config, is_offline || !has_date)?;
        let relay = Relay::start(config).await?;
        let (api, _) = abeam_demo::sign_up(&Api::new(relay.url().parse()?)?, "skipper").await?;
        let stem =
            self.source.file_stem().unwrap_or_default().to_string_lossy().replace(['_', '-'], " ");
        let title = self.title.clone().or(named).unwrap_or(stem);

        // A file does not name its boat. One that is named as the trip is goes unmentioned.
        let mut boat = NewBoat::new(
            Some(fitted(&title, *limits::BOAT_NAME_CHARS.end()))
                .filter(|name| !name.is_empty())
                .unwrap_or("a boat".into()),
        );
        (boat.look.model, boat.look.hull_colour) = (self.model, Some(Colour([22, 52, 120])));
        let (boat, mut trip) = (api.create_boat(&boat).await?.id, None);
        // Each part begins with the last fix of the one before, and so joins its trip.
        for start in (0..fixes.len() - 1).step_by(FIXES_AT_ONCE) {
            let part = as_table(&fixes[start..fixes.len().min(start + FIXES_AT_ONCE + 1)])?;
            let imported = api.import_trip(boat, part, &FileHints::new()).await?;
            imported
                .upload
                .skipped
                .iter()
                .for_each(|skipped| eprintln!("skipped {}: {}", skipped.count, skipped.reason));
            trip = Some(imported.trip.id);
        }
        let (trip, mut changes) = (trip.context("nothing was imported")?, TripChanges::new());
        changes.name = Some(fitted(&title, *limits::NAME_CHARS.end()));
        api.change_trip(trip, &changes).await?;
        if let Some(folder) = &self.photos {
            add_photos(&api, trip, folder)
                .await
                .with_context(|| format!("cannot read {}", folder.display()))?;
        }
        let mut film = Film::of(api, trip, None);
        film.shows_date = has_date;
        Ok((film, relay))
    }
}

fn as_table(fixes: &[Fix]) -> Result<Vec<u8>> {
    let mut table = Vec::new();
    Format::Csv.writer(&mut table).and_then(|mut writer| {
        writer.begin_track("")?;
        fixes.iter().try_for_each(|&fix| writer.point(&fix.into()))?;
        writer.finish()
    })?;
    Ok(table)
}

fn fitted(text: &str, most_chars: usize) -> String {
    text.replace(char::is_control, " ").trim().chars().take(most_chars).collect()
}

/// Adds a folder's photos to a trip. One that cannot be used is named and left out, and of more
/// than a trip holds an even share is taken.
async fn add_photos(api: &Api, trip: TripId, folder: &Path) -> Result<()> {
    let mut paths =
        std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| {
        path.is_file() && !path.file_name().unwrap_or_default().to_string_lossy().starts_with('.')
    });
    paths.sort();
    if paths.is_empty() {
        eprintln!("note: there are no photos in {}", folder.display());
    }
    for path in paths.iter().step_by(paths.len().div_ceil(limits::PHOTOS_PER_TRIP).max(1)) {
        let (name, mut hints) = (
            path.file_stem().unwrap_or_default().to_string_lossy().replace('_', " "),
            PhotoHints::new(),
        );
        let is_a_cameras = name.chars().filter(char::is_ascii_digit).count() >= 4
            && name.chars().filter(|letter| letter.is_lowercase()).count() < 6;
        hints.caption = (!is_a_cameras).then(|| fitted(&name, *limits::CAPTION_CHARS.end()));
        if let Err(error) =
            async { anyhow::Ok(api.add_trip_photo(trip, read_photo(path)?, &hints).await?) }.await
        {
            eprintln!("{}", printable(&format!("left out {}: {error}", path.display())));
        }
    }
    Ok(())
}
