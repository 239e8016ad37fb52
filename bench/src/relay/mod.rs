//! What a relay costs and what it withstands, as a process of its own behind real sockets.

mod client;
mod costs;
mod fleet;
pub(crate) mod floor;
mod load;
mod server;
mod stress;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use self::fleet::TestFleet;

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Scenario {
    /// 200 boats at 2 Hz and 2,000 spectators, beside the floor and the peers
    Crowd,
    /// The same at a tick of 10 Hz, and then with one spectator in ten not reading
    Latency,
    /// 10,000 spectators of one race
    Race,
    /// 1,000 boats and then 10,000 along a coast, each watching its surroundings
    Coast,
    /// The room that an hour of tracks takes
    Disk,
    /// 5,000 spectators whose relay is killed and started again
    Stampede,
    /// Memory while spectators come and go. It is run only if it is named
    Soak,
}

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Which to run
    #[arg(default_values = ["crowd", "latency", "race", "coast", "disk", "stampede"])]
    works: Vec<Scenario>,

    #[command(flatten)]
    store: super::StoreArgs,

    /// The folder with fanout.mjs and its packages. `deploy/compare` sets that up
    #[arg(long, value_name = "DIR")]
    peers: Option<PathBuf>,

    /// How long each is measured for. A soak lasts 40 times as long
    #[arg(long, default_value = "15", value_parser = clap::value_parser!(u64).range(1..=600))]
    seconds: u64,

    /// Divide every count of boats and spectators by this, for a quick try
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u16).range(1..=50))]
    shrink: u16,
}

/// Runs the scenarios, and remembers which targets were missed.
struct ScenarioRunner<'a> {
    args: &'a Args,
    missed: Vec<String>,
}

impl ScenarioRunner<'_> {
    fn scaled(&self, count: usize) -> usize {
        count.div_ceil(self.args.shrink.into())
    }

    fn at_most(&mut self, what: &str, figure: f64, most: f64) {
        let is_met = figure <= most;
        println!(
            "  {what}: {figure:.2}, target at most {most}{}",
            if is_met { "" } else { ": MISSED" }
        );
        self.missed.extend((!is_met).then(|| what.into()));
    }

    async fn scenario(&mut self, scenario: Scenario) -> Result<()> {
        let boats = match scenario {
            Scenario::Coast => return self.coast().await,
            Scenario::Disk => return self.disk().await,
            Scenario::Race => 35,
            _ => 200,
        };
        let fleet = TestFleet::build(&self.args.store, self.scaled(boats), |_| true).await?;
        let outcome = match scenario {
            Scenario::Crowd => self.crowd(&fleet).await,
            Scenario::Latency => self.latency(&fleet).await,
            Scenario::Race => self.race(&fleet).await,
            Scenario::Stampede => self.stampede(&fleet).await,
            _ => self.soak(&fleet).await,
        };
        fleet.clear_after(outcome).await
    }
}

pub(crate) async fn run(args: Args) -> Result<()> {
    let mut run = ScenarioRunner { args: &args, missed: Vec::new() };
    for &scenario in &args.works {
        println!("{scenario:?}");
        run.scenario(scenario).await?;
    }
    ensure!(run.missed.is_empty(), "targets were missed: {}", run.missed.join("; "));
    Ok(())
}
