use std::path::PathBuf;
use std::time::Duration;

use abeam_client::{Feed, FeedEvent, Playback, RelayUrl};
use abeam_nav::{Fix, Time};
use abeam_protocol::Secret;
use anyhow::{Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use crate::inspect;
use crate::process::{printable, stop_signal};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A GPX file, which is played as if it were being sailed now
    source: PathBuf,

    /// The relay, such as http://127.0.0.1:8470
    #[arg(long, value_name = "URL", env = "ABEAM_RELAY")]
    relay: RelayUrl,

    /// The boat's tracker key
    #[arg(long, value_name = "TRACKER_KEY", env = "ABEAM_KEY", hide_env_values = true)]
    key: Secret,

    /// Play this many times as fast
    #[arg(long, value_name = "N", default_value = "1", conflicts_with = "keep_times")]
    speed: f64,

    /// Upload it all at once, with its own times
    #[arg(long)]
    keep_times: bool,

    /// Start at this time in the file. Files that are started from one time stay in step
    #[arg(long, value_name = "T")]
    from: Option<Time>,
}

pub async fn run(args: Args) -> Result<()> {
    let fixes = fixes_of(&args)?;
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} fixes")?;
    let progress = ProgressBar::new(fixes.len() as u64).with_style(style);
    let mut feed = Feed::open(&args.relay, args.key);
    let (upload, play) = if args.keep_times { (fixes, Vec::new()) } else { (Vec::new(), fixes) };
    upload.into_iter().for_each(|fix| feed.push(fix));
    let mut playback = Playback::new(play, args.from, args.speed)?;

    let (mut started, mut tally) = (None, Tally::default());
    let mut stop = std::pin::pin!(stop_signal()?);
    while playback.remaining() + feed.unanswered() > 0 {
        let due = started.and_then(|started| playback.next_due(started));
        let wait_s = due.map_or(0.0, |due| due.seconds_since(feed.clock().now()).max(0.0));
        tokio::select! {
            event = feed.next() => {
                let event = event?;
                // Playback waits for the first connection, which brings the relay's clock.
                if let FeedEvent::Connected(_) = event {
                    started.get_or_insert(feed.clock().now());
                }
                progress.suspend(|| tally.note(event));
                progress.set_position((tally.stored + tally.rejected) as u64);
            }
            () = tokio::time::sleep(Duration::from_secs_f64(wait_s)), if due.is_some() => {
                while let Some(fix) = started.and_then(|it| playback.take_due(it, feed.clock().now())) {
                    feed.push(fix);
                }
            }
            () = &mut stop => break,
        }
    }
    progress.finish_and_clear();
    tally.conclude(feed.unanswered())
}

fn fixes_of(args: &Args) -> Result<Vec<Fix>> {
    let document = inspect::read(&args.source)?;
    let points = || document.tracks.iter().flat_map(|track| &track.points);
    let mut fixes: Vec<_> = points().filter_map(|point| point.fix()).collect();
    ensure!(!fixes.is_empty(), "{} has no track points with times", args.source.display());
    let timed = fixes.len();
    fixes.sort_by_key(|fix| fix.time);
    fixes.dedup_by_key(|fix| fix.time);
    let unusable = [
        ("a point with no time", points().count() - timed),
        ("a point with the same time as another", timed - fixes.len()),
    ];
    for (reason, count) in
        document.skipped.clone().into_iter().chain(unusable).filter(|it| it.1 > 0)
    {
        eprintln!("skipped {count}: {reason}");
    }
    let last = fixes.last().map_or(Time::MIN, |fix| fix.time);
    fixes.retain(|fix| args.from.is_none_or(|from| fix.time >= from));
    ensure!(!fixes.is_empty(), "--from is after the last fix, which is at {last}");
    Ok(fixes)
}

/// What has become of the fixes, told as it happens.
#[derive(Debug, Default)]
struct Tally {
    stored: usize,
    rejected: usize,
    first_rejection: Option<String>,
    /// The last that was told, so that an outage is one line.
    delay: Option<String>,
}

impl Tally {
    fn note(&mut self, event: FeedEvent) {
        match event {
            FeedEvent::Connected(boat) => eprintln!("feeding {}", printable(&boat.name)),
            FeedEvent::Delayed { reason } if self.delay.as_ref() != Some(&reason) => {
                eprintln!("keeping fixes until the relay can take them: {}", printable(&reason));
                self.delay = Some(reason);
            }
            FeedEvent::Answered { stored, rejected } => {
                self.stored += stored.len();
                self.rejected += rejected.len();
                self.delay = None;
                let reason = rejected.first().map(|(_, reason)| printable(reason));
                self.first_rejection = self.first_rejection.take().or(reason);
            }
            _ => {}
        }
    }

    fn conclude(self, unanswered: usize) -> Result<()> {
        eprintln!("{} fixes stored", self.stored);
        if let Some(reason) = self.first_rejection {
            bail!("{} fixes were rejected, the first because {reason}", self.rejected);
        }
        ensure!(unanswered == 0, "stopped before the relay had answered for {unanswered} fixes");
        Ok(())
    }
}
