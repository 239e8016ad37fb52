//! That a backlog of fixes goes from the outbox into the store far faster than it was sailed.

use std::time::Instant;

use abeam_client::{Api, Clock, DurableFeed, Spool};
use abeam_nav::Time;
use abeam_protocol::api::NewBoat;
use anyhow::{Result, anyhow, ensure};

use super::{StoreArgs, circling_fixes};

/// The target is six hours of fixes in ten seconds.
const LEAST_RATIO: f64 = 2160.0;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    store: StoreArgs,
    /// How many seconds of sailing are waiting, at a fix a second
    #[arg(long, default_value = "21600")]
    seconds: usize,
}

pub(crate) async fn run(args: Args) -> Result<()> {
    let relay = args.store.scratch().await?;
    let outcome = drain(&Api::new(relay.0.url().parse()?)?, args.seconds).await;
    relay.destroy().await.map_err(|error| anyhow!(error))?;
    outcome
}

async fn drain(api: &Api, seconds: usize) -> Result<()> {
    let (api, _) = abeam_demo::sign_up(api, "bench").await?;
    let (boat, folder) = (api.create_boat(&NewBoat::new("Bench")).await?, tempfile::tempdir()?);
    let (outbox, start) =
        (folder.path().join("outbox.db"), Clock::default().now().plus_seconds(-(seconds as f64)));
    Spool::open(&outbox)?.add(&circling_fixes(start, seconds).collect::<Vec<_>>())?;

    let started = Instant::now();
    DurableFeed::open(api.relay(), boat.tracker_key, Spool::open(&outbox)?)?.drain().await?;
    let taken_s = started.elapsed().as_secs_f64();
    let stored = api.track(boat.id, Time::MIN..=Time::MAX).await?.len();
    ensure!(stored == seconds, "only {stored} fixes were stored");
    let ratio = seconds as f64 / taken_s;
    println!(
        "{seconds} fixes drained in {taken_s:.2} s, {ratio:.0} times as fast as they were sailed"
    );
    ensure!(ratio >= LEAST_RATIO, "that is below the target of {LEAST_RATIO}");
    Ok(())
}
