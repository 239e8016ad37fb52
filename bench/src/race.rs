//! That a race costs no more late than early: to take a fix, and to seek in.

use std::time::Instant;

use abeam_client::{Api, Clock, Feed};
use abeam_nav::race::Race;
use abeam_nav::race::simulation::Simulation;
use abeam_nav::weather::Wind;
use abeam_nav::{Fix, Time};
use abeam_protocol::api::{NewBoat, NewEntry, NewRace, RegattaRules};
use anyhow::{Context, Result, anyhow, ensure};

const MOST_RATIO: f64 = 1.5;
const ROUNDS: usize = 7;
const LAPS: usize = 4;
/// The fleet sails about this much beat in an hour of racing.
const BEAT_M_AN_HOUR: f64 = 1150.0;
/// Where in the race it is measured.
const SHARES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
/// Fixes are timed over this many seconds of the race, which holds several estimates of the wind.
const TIMED_S: usize = 120;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    store: super::StoreArgs,

    #[arg(long, default_value = "100", value_parser = clap::value_parser!(u16).range(2..=250))]
    boats: u16,

    /// How long the race is, with a fix a second from each boat
    #[arg(long, default_value = "3", value_parser = clap::value_parser!(u8).range(1..=6))]
    hours: u8,
}

pub(crate) async fn run(args: Args) -> Result<()> {
    let seconds = 3600 * usize::from(args.hours);
    let signal = Time::from_unix(Clock::default().now().unix_s().floor() - 2.0 * seconds as f64);
    let course = (BEAT_M_AN_HOUR * f64::from(args.hours), LAPS);
    let mut fleet = Simulation::new(
        ("41.3,2.3".parse()?, Wind::fair()),
        course,
        (args.boats.into(), signal),
        1,
    );
    let steps: Vec<_> = (0..seconds).map(|_| fleet.step()).collect();
    println!(
        "{} boats for {} h. Quickest of {ROUNDS}, at {SHARES:?} of the race",
        args.boats, args.hours
    );

    let fix_ratio =
        report("a new fix, µs", 1e6, time_fixes(Race::new(fleet.course()?, Some(signal)), &steps));
    let scratch = args.store.scratch().await?;
    let seeks = time_seeks(Api::new(scratch.0.url().parse()?)?, (&fleet, signal), &steps).await;
    scratch.destroy().await.map_err(|error| anyhow!(error))?;
    let seek_ratio = report("a seek, ms", 1e3, seeks?);
    ensure!(fix_ratio.max(seek_ratio) <= MOST_RATIO, "a ratio is above the target of {MOST_RATIO}");
    Ok(())
}

fn report(what: &str, scale: f64, seconds: [f64; 5]) -> f64 {
    let ratio =
        seconds.into_iter().fold(0.0, f64::max) / seconds.into_iter().fold(f64::INFINITY, f64::min);
    println!(
        "{what:14} {:.1?}, slowest over quickest {ratio:.2}",
        seconds.map(|seconds| scale * seconds)
    );
    ratio
}

/// The race is brought up to date after every single fix.
fn time_fixes(mut race: Race, steps: &[Vec<Fix>]) -> [f64; 5] {
    let mut fed = 0;
    SHARES.map(|share| {
        let from = (share * steps.len() as f64) as usize;
        for step in &steps[std::mem::replace(&mut fed, from)..from] {
            (0..).zip(step).for_each(|(boat, fix)| race.add_fix(boat, fix));
        }
        race.analysis();
        let round = |_| {
            let mut race = race.clone();
            let mut feed = |step: &Vec<Fix>| {
                for (boat, fix) in (0..).zip(step) {
                    race.add_fix(boat, fix);
                    std::hint::black_box(race.analysis());
                }
            };
            // A copy has no room to grow in, so its first fixes would copy every track again.
            feed(&steps[from]);
            let started = Instant::now();
            steps[from + 1..=from + TIMED_S].iter().for_each(feed);
            started.elapsed().as_secs_f64() / (TIMED_S * steps[0].len()) as f64
        };
        (0..ROUNDS).map(round).fold(f64::INFINITY, f64::min)
    })
}

/// A seek is what a viewer does: it fetches and decodes the finest window at that time.
async fn time_seeks(
    api: Api,
    (fleet, signal): (&Simulation, Time),
    steps: &[Vec<Fix>],
) -> Result<[f64; 5]> {
    let (api, _) = abeam_demo::sign_up(&api, "bench").await?;
    let regatta = api.create_regatta(&RegattaRules::new("Bench")).await?;
    let race = api
        .create_race(regatta.id, &NewRace::new(signal, abeam_demo::course_of(fleet, LAPS)))
        .await?
        .id;
    for index in 0..steps[0].len() {
        let boat = api.create_boat(&NewBoat::new(format!("Boat {index}"))).await?;
        let mut feed = Feed::open(api.relay(), boat.tracker_key);
        steps.iter().for_each(|step| feed.push(step[index]));
        feed.drain().await?;
        let mut entry = NewEntry::new(regatta.join_code.as_ref().context("no join code")?, boat.id);
        entry.with_past_races = true;
        api.enter(&entry).await?;
    }
    let started = Instant::now();
    api.race(race).await?;
    println!("Loaded from the store in {:.1} s", started.elapsed().as_secs_f64());

    let mut seconds = [f64::INFINITY; 5];
    for index in (0..ROUNDS * SHARES.len()).map(|turn| turn % SHARES.len()) {
        let (step, started) =
            (&steps[(SHARES[index] * steps.len() as f64) as usize], Instant::now());
        let window = api.window(race, step[0].time, 1).await?;
        seconds[index] = seconds[index].min(started.elapsed().as_secs_f64());
        let moment = window.moments.iter().find(|moment| moment.time == step[0].time);
        let found = moment
            .and_then(|moment| moment.racer(1)?.pose())
            .context("the window lacks the first boat")?;
        ensure!(
            found.position.distance_m(step[0].position) < 0.5,
            "the window has the wrong position"
        );
    }
    Ok(seconds)
}
