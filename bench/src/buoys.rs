//! That a search for buoys costs what it returns, however many others the store has.

use std::time::Instant;

use abeam_client::{Api, BuoyQuery};
use abeam_nav::{Bounds, LatLon};
use abeam_relay::bench::Scratch;
use anyhow::{Result, anyhow, ensure};
use indicatif::ProgressBar;

use super::StoreArgs;

/// The box that is asked for, and the sea that all the other buoys are in.
const BAY: &str = "2.1,41.2,2.3,41.4";
const SEA: &str = "-5,30,36,45";
const IN_THE_BAY: usize = 100;
const MOST_RATIO: f64 = 3.0;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    store: StoreArgs,
    #[arg(long, default_value = "10000")]
    few: usize,
    #[arg(long, default_value = "1000000")]
    many: usize,
    /// How many times each is asked
    #[arg(long, default_value = "200")]
    rounds: std::num::NonZeroUsize,
}

pub(crate) async fn run(Args { store, few, many, rounds }: Args) -> Result<()> {
    ensure!(few.min(many) >= IN_THE_BAY, "--few and --many must be at least {IN_THE_BAY}");
    let relays = [store.scratch().await?, store.scratch().await?];
    let outcome = compare_box_queries(&relays, [few, many], rounds.get()).await;
    for relay in relays {
        relay.destroy().await.map_err(|error| anyhow!(error))?;
    }
    outcome
}

async fn compare_box_queries(
    relays: &[Scratch; 2],
    counts: [usize; 2],
    rounds: usize,
) -> Result<()> {
    let (mut apis, progress) = (Vec::new(), ProgressBar::new(counts.iter().sum::<usize>() as u64));
    for (relay, count) in relays.iter().zip(counts) {
        for places in scatter(count)?.chunks(10_000) {
            relay.add_buoys(places).await.map_err(|error| anyhow!(error))?;
            progress.inc(places.len() as u64);
        }
        apis.push(Api::new(relay.0.url().parse()?)?);
    }
    progress.finish_and_clear();

    println!("Median of {rounds} requests over {} and {} buoys", counts[0], counts[1]);
    let mut ratios = Vec::new();
    for (name, area) in [("a bay", BAY.parse()?), ("the whole Earth", Bounds::EARTH)] {
        let (query, mut times_ms) =
            (BuoyQuery::within(area).in_pages_of(IN_THE_BAY), [Vec::new(), Vec::new()]);
        // They take turns, so that whatever else the machine is doing falls on both.
        for side in (0..2 * rounds).map(|turn| turn % 2) {
            let started = Instant::now();
            let found = apis[side].buoys(&query).await?.buoys.len();
            times_ms[side].push(started.elapsed().as_secs_f64() * 1000.0);
            ensure!(found == IN_THE_BAY, "{name} gave {found} buoys");
        }
        let [few_ms, many_ms] =
            times_ms.map(|mut times| *times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1);
        println!(
            "{IN_THE_BAY} buoys in {name}: {few_ms:.2} ms and {many_ms:.2} ms, ratio {:.2}",
            many_ms / few_ms
        );
        ratios.push(many_ms / few_ms);
    }
    ensure!(ratios[0] <= MOST_RATIO, "the bay's ratio is above the target of {MOST_RATIO}");
    Ok(())
}

/// Places for buoys. The bay has the same ones whatever the count, spread evenly among the others,
/// which come right up to its edges.
fn scatter(count: usize) -> Result<Vec<LatLon>> {
    let (bay, sea): (Bounds, Bounds) = (BAY.parse()?, SEA.parse()?);
    let places_in = |area: Bounds| {
        let mut random = fastrand::Rng::with_seed(1);
        std::iter::from_fn(move || {
            let lat = area.south + random.f64() * (area.north - area.south);
            LatLon::new(lat, area.west + random.f64() * (area.east - area.west)).ok()
        })
    };
    let mut inside = places_in(bay).take(IN_THE_BAY);
    let mut outside = places_in(sea).filter(|&place| !bay.contains(place));
    let place = |index| {
        (index % (count / IN_THE_BAY) == 0)
            .then(|| inside.next())
            .flatten()
            .or_else(|| outside.next())
    };
    Ok((0..count).filter_map(place).collect())
}
