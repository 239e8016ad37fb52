use std::time::Duration;

use abeam_client::Playback;
use abeam_nav::files::{Day, Document, FixesError, Path};
use abeam_nav::instruments::Vessel;
use abeam_nav::{Fix, Speed, Time, plausibility};
use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use super::Args;
use super::console::ConsoleFeed;
use crate::files::{tell_skipped, with_flags};

/// How a line with no times is sailed.
const UNTIMED_KNOTS: f64 = 6.0;

#[derive(Debug)]
pub enum Recording {
    Upload(Vec<Fix>),
    Play(Playback),
}

impl Recording {
    pub fn read(args: &mut Args) -> Result<Self> {
        if !args.keep_times {
            args.hints.date.get_or_insert(Day::ANY);
        }
        let mut document = args.hints.read(&args.source)?;
        let mut fixes = match document.fixes() {
            Err(FixesError::None) if !args.keep_times => sailed(&document).ok_or(FixesError::None),
            fixes => fixes,
        }
        .map_err(with_flags)
        .with_context(|| args.source.display().to_string())?;
        let all = fixes.len();
        fixes.retain(|fix| !plausibility::is_null_island(fix));
        document
            .skipped
            .extend(Some(("point at 0, 0", all - fixes.len())).filter(|&(_, count)| count > 0));
        tell_skipped(&document.skipped);

        let last = fixes.last().map(|fix| fix.time).ok_or(FixesError::None)?;
        fixes.retain(|fix| args.from.is_none_or(|from| fix.time >= from));
        ensure!(!fixes.is_empty(), "--from is after the last fix, which is at {last}");
        if args.keep_times {
            return Ok(Self::Upload(fixes));
        }
        let vessels = document.traffic.iter().flat_map(|it| {
            it.path
                .points
                .iter()
                .map(|point| Vessel::new(it.mmsi, it.path.name.clone(), point.fix()))
        });
        Ok(Self::Play(
            Playback::new(fixes, args.from, args.speed.unwrap_or(1.0))?.with_vessels(vessels),
        ))
    }

    pub async fn send(self, console: &mut ConsoleFeed) -> Result<()> {
        let count = match &self {
            Self::Upload(fixes) => fixes.len(),
            Self::Play(playback) => playback.remaining(),
        };
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} fixes")?;
        console.progress =
            ProgressBar::new((count + console.feed.unanswered()) as u64).with_style(style);
        match self {
            // The file itself is their outbox.
            Self::Upload(fixes) => fixes.into_iter().for_each(|fix| console.feed.push_unsaved(fix)),
            Self::Play(playback) => play(playback, console).await?,
        }
        console.drain().await
    }
}

async fn play(mut playback: Playback, console: &mut ConsoleFeed) -> Result<()> {
    // The first connection brings the relay's clock.
    while !console.feed.status().has_tried {
        console.work().await?;
    }
    let clock = console.feed.clock().clone();
    let started = clock.now();
    while let Some(due) = playback.next_due(started) {
        let wait = Duration::try_from_secs_f64(due.seconds_since(clock.now())).unwrap_or_default();
        if let Ok(worked) = tokio::time::timeout(wait, console.work()).await {
            worked?;
        }
        let due: Vec<_> = std::iter::from_fn(|| playback.take_due(started, clock.now())).collect();
        console.push(&due);
        playback.take_vessels().for_each(|vessel| console.feed.sight(&vessel));
    }
    Ok(())
}

/// The first track or route, with times that are made up.
fn sailed(document: &Document) -> Option<Vec<Fix>> {
    let Path { points, .. } =
        document.tracks.iter().chain(&document.routes).find(|path| !path.points.is_empty())?;
    eprintln!("note: the file has no times, so it is sailed at {UNTIMED_KNOTS} knots");
    let (speed, mut time) = (Speed::from_knots(UNTIMED_KNOTS), Time::UNIX_EPOCH);
    let mut fixes = Vec::new();
    for (from, to) in points.iter().zip(&points[1..]).map(|(from, to)| (from.position, to.position))
    {
        // A fix every ten seconds, or a long leg would look like a boat that had fallen silent.
        let (bearing, leg_m) = (from.bearing_to(to), from.distance_m(to));
        let steps = (leg_m / speed.mps() / 10.0).ceil();
        for step in 0..steps as u32 {
            let place = from.travel(bearing, leg_m * f64::from(step) / steps);
            fixes.push(Fix::new(time, place).with_sog(speed).with_cog(place.bearing_to(to)));
            time = time.plus_seconds(leg_m / steps / speed.mps());
        }
        if fixes.len() > abeam_nav::files::MAX_POINTS {
            return None;
        }
    }
    fixes.push(Fix::new(time, points.last()?.position));
    Some(fixes)
}
