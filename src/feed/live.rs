use std::time::Duration;

use abeam_client::sources::{Address, Source, SourceEvent};
use abeam_nav::instruments::{Observation, TimeKnown, Timestamper};
use abeam_nav::{Fix, Time};
use anyhow::{Result, bail};
use tokio::time::Instant;

use super::console::ConsoleFeed;
use crate::files::print_skipped;

/// A gap in a piped recording is waited out for no longer than this.
const LONGEST_PAUSE: Duration = Duration::from_secs(10);

/// Sends what the source says, until it ends or `stop` resolves.
pub(crate) async fn listen(
    address: Address,
    keep_times: bool,
    console: &mut ConsoleFeed,
    stop: impl Future<Output = ()>,
) -> Result<()> {
    let mut live = LiveFeed {
        is_piped: address == Address::StandardInput,
        source: Source::open(address),
        keep_times,
        clock: Timestamper::default(),
        last: None,
        has_warned: false,
    };
    let outcome = tokio::select! {
        ended = live.run(console) => ended,
        () = stop => Ok(()),
    };
    print_skipped(live.source.skipped());
    outcome
}

/// Passes a live source's fixes to a feed, each with a believable time.
struct LiveFeed {
    source: Source,
    is_piped: bool,
    keep_times: bool,
    clock: Timestamper,
    /// The last fix's time as the source told it, and when it was taken.
    last: Option<(Time, Instant)>,
    has_warned: bool,
}

impl LiveFeed {
    async fn run(&mut self, console: &mut ConsoleFeed) -> Result<()> {
        let mut loss = None;
        loop {
            let event = tokio::select! {
                event = self.source.next() => event,
                worked = console.work() => {
                    worked?;
                    continue;
                }
            };
            match event {
                Some(SourceEvent::Heard(Observation::Fix(fix, dating))) => {
                    self.take(fix, dating, console).await?
                }
                Some(SourceEvent::Heard(Observation::Vessel(vessel, _))) => {
                    console.feed.sight(&vessel)
                }
                Some(SourceEvent::Connected) => {
                    console.say("listening to the source");
                    loss = None;
                }
                Some(SourceEvent::Lost { reason }) if loss.as_ref() != Some(&reason) => {
                    console.say(&format!("waiting for the source: {reason}"));
                    loss = Some(reason);
                }
                Some(_) => {}
                None if self.last.is_none() && console.is_unused() => {
                    bail!("the input had no NMEA position; give a track file by its name")
                }
                None => return console.drain().await,
            }
        }
    }

    async fn take(
        &mut self,
        mut fix: Fix,
        dating: TimeKnown,
        console: &mut ConsoleFeed,
    ) -> Result<()> {
        let told = fix.time;
        if !(self.keep_times && dating == TimeKnown::Dated) {
            // A pipe gives a whole recording at once, so it is held to the pace that it was sailed at.
            if let Some((before, taken)) =
                self.last.filter(|_| self.is_piped && self.clock.is_overruling())
            {
                let gap =
                    Duration::try_from_secs_f64(told.seconds_since(before)).unwrap_or_default();
                while let Ok(worked) =
                    tokio::time::timeout_at(taken + gap.min(LONGEST_PAUSE), console.work()).await
                {
                    worked?;
                }
            }
            let relay_clock = console.feed.clock();
            fix = self.clock.stamp(fix, dating, relay_clock.now(), relay_clock.is_set());
            if self.clock.is_overruling()
                && dating == TimeKnown::Dated
                && !std::mem::replace(&mut self.has_warned, true)
            {
                console.say(&format!("the source says that it is {told}, so fixes get the time that they come; --keep-times believes it"));
            }
        }
        self.last = Some((told, Instant::now()));
        console.push(&[fix]);
        Ok(())
    }
}
