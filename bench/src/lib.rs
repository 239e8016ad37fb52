//! The benchmarks that `abeam bench` runs. Each measures both sides of a ratio in one run, and fails
//! if it misses its target.

mod backlog;
mod buoys;
mod files;
mod race;
mod relay;
#[cfg(feature = "viewer")]
mod render;

use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, Fix, LatLon, Readings, Speed, Time};
use abeam_protocol::Secret;
use abeam_relay::bench::Scratch;
use anyhow::{Context, Result, anyhow};

#[cfg(feature = "viewer")]
pub use self::render::picture_size;

// A doc comment here would become the help of `abeam bench`.
#[derive(Debug, clap::Subcommand)]
pub enum Benchmark {
    /// Time a box query over few buoys and over many, with the same result
    Buoys(buoys::Args),
    /// Time a backlog of fixes from the outbox into the store
    Backlog(backlog::Args),
    /// Time the reading of a file, and of one ten times as large
    Files(files::Args),
    /// Time a new fix and a seek, early and late in a long race
    Race(race::Args),
    /// Measure a relay under crowds of viewers and boats
    Relay(relay::Args),
    /// The server that `relay` is compared with
    #[command(hide = true)]
    Floor(relay::floor::Args),
    /// Time pictures with and without wakes, crowds and quality
    #[cfg(feature = "viewer")]
    Render(render::Args),
}

/// Runs a benchmark, and prints its figures. Some start this same program again as the server to
/// measure, so the program must be `abeam`.
pub async fn run(benchmark: Benchmark) -> Result<()> {
    match benchmark {
        Benchmark::Buoys(args) => buoys::run(args).await,
        Benchmark::Backlog(args) => backlog::run(args).await,
        Benchmark::Files(args) => files::run(&args),
        Benchmark::Relay(args) => relay::run(args).await,
        Benchmark::Floor(args) => relay::floor::run(args).await,
        Benchmark::Race(args) => race::run(args).await,
        #[cfg(feature = "viewer")]
        Benchmark::Render(args) => render::run(args).await,
    }
}

#[derive(Debug, clap::Args)]
struct StoreArgs {
    /// A mongodb:// URL or an SQLite file. Scratch databases are made beside it, and then dropped
    #[arg(long, env = "ABEAM_STORE", hide_env_values = true)]
    store: Secret,
}

impl StoreArgs {
    async fn scratch(&self) -> Result<Scratch> {
        Scratch::start(self.store.expose().parse().context("--store")?)
            .await
            .map_err(|error| anyhow!(error))
    }
}

/// A fix a second from a boat with every instrument, sailing in a circle.
fn circling_fixes(start: Time, count: usize) -> impl Iterator<Item = Fix> {
    (0..count).map(move |second| {
        let (second, centre) = (second as f64, LatLon::new(41.3, 2.3).unwrap_or_default());
        let radial = Bearing::from_degrees(second / 20.0);
        let readings =
            Readings::new(Some(Wind::fair()), Some(40.0 + second % 7.0), Some(21.5), Some(12.0));
        Fix::new(start.plus_seconds(second), centre.travel(radial, 3500.0))
            .with_sog(Speed::from_knots(6.0))
            .with_cog(radial.turned(90.0))
            .with_heading(radial.turned(93.0))
            .with_readings(readings)
    })
}
