use std::time::Duration;

use abeam_client::Playback;
use abeam_nav::files::{Day, Document, FixesError};
use abeam_nav::instruments::Vessel;
use abeam_nav::{Fix, Speed, plausibility};
use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use super::Args;
use super::console::ConsoleFeed;
use crate::files::{print_skipped, with_flags};

/// The speed at which a line with no times is sailed.
const UNTIMED_KNOTS: f64 = 6.0;

/// A track file's fixes, to be uploaded with their own times or played as if sailed now.
#[derive(Debug)]
pub(crate) enum FileFeed {
    Upload(Vec<Fix>),
    Play(Playback),
}

impl FileFeed {
    pub(crate) fn read(args: &mut Args) -> Result<Self> {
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
        print_skipped(&document.skipped);

        let last = fixes.last().map(|fix| fix.time).ok_or(FixesError::None)?;
        fixes.retain(|fix| args.from.is_none_or(|from| fix.time >= from));
        ensure!(!fixes.is_empty(), "--from is after the last fix, which is at {last}");
        if args.keep_times {
            return Ok(Self::Upload(fixes));
        }
        let vessels = document.traffic.iter().flat_map(|vessel| {
            vessel
                .path
                .points
                .iter()
                .map(|point| Vessel::new(vessel.mmsi, vessel.path.name.clone(), point.fix()))
        });
        Ok(Self::Play(
            Playback::new(fixes, args.from, args.speed.unwrap_or(1.0))?.with_vessels(vessels),
        ))
    }

    pub(crate) async fn send(self, console: &mut ConsoleFeed) -> Result<()> {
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
    let path =
        document.tracks.iter().chain(&document.routes).find(|path| !path.points.is_empty())?;
    eprintln!("note: the file has no times, so it is sailed at {UNTIMED_KNOTS} knots");
    path.sailed_at(Speed::from_knots(UNTIMED_KNOTS))
}
