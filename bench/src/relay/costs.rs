//! What it costs to show a fleet, and to keep its tracks.

use std::process::Command;
use std::time::Duration;

use abeam_client::{Api, Clock};
use abeam_nav::{Bearing, Fix, LatLon, Speed};
use abeam_protocol::BoatId;
use abeam_protocol::api::{Course, NewEntry, NewRace, RegattaRules};
use abeam_protocol::stream::Watch;
use anyhow::{Context, Result, anyhow, ensure};

use super::ScenarioRunner;
use super::client::LoadClient;
use super::fleet::{TestFleet, spectators, start_place};
use super::load::{Load, LoadFigures};
use super::server::Server;

/// Along the coast: how far apart the boats are, and how far each looks.
const SPACING_M: f64 = 200.0;
const SURROUNDINGS_M: f64 = 2000.0;

fn along_coast(index: usize) -> LatLon {
    start_place(0).travel(Bearing::from_degrees(200.0), SPACING_M * index as f64)
}

impl ScenarioRunner<'_> {
    pub(crate) async fn crowd(&mut self, fleet: &TestFleet<'_>) -> Result<()> {
        let (boats, crowd, seconds) = (fleet.skippers.len(), self.scaled(2000), self.args.seconds);
        let ours = {
            let (relay, mut load) = fleet.start_reporting(2, 2).await?;
            load.add(spectators(crowd)).await?;
            load.measure(&relay, (seconds, 2), |_, seen| seen.len() == boats).await?
        };
        println!("  Abeam: {ours}");
        self.at_most("bytes an update", ours.bytes, 7.0);

        let floor_ns = {
            let floor = Server::start(
                &["bench", "floor", &format!("{:.0}", ours.bytes * boats as f64), "2"],
                "",
            )?;
            let mut load = Load::on(&floor);
            load.add(vec![LoadClient::default(); crowd]).await?;
            let (cpu_s, bytes) = load.cost(&floor, seconds).await?;
            1e9 * cpu_s * ours.bytes / bytes
        };
        println!("  The floor: {floor_ns:.0} ns");
        self.at_most("CPU over the floor's", ours.cpu_ns / floor_ns, 1.5);

        if let Some(colyseus_ns) = self.peer("colyseus", boats, crowd)? {
            self.at_most("CPU over Colyseus's", ours.cpu_ns / colyseus_ns, 0.7);
        }
        self.peer("signalk", boats, self.scaled(50)).map(drop)
    }

    /// Measures another project's server, if there are peers, and returns its CPU nanoseconds for
    /// an update.
    fn peer(&self, name: &str, boats: usize, crowd: usize) -> Result<Option<f64>> {
        let Some(folder) = &self.args.peers else { return Ok(None) };
        let mut node = Command::new("node");
        node.current_dir(folder).args([
            "fanout.mjs",
            name,
            &boats.to_string(),
            &crowd.to_string(),
            "2",
        ]);
        let output = node.output().context("cannot run node")?;
        let failed = || format!("{name} failed: {}", String::from_utf8_lossy(&output.stderr));
        let result: serde_json::Value =
            serde_json::from_slice(&output.stdout).with_context(failed)?;
        let [share, bytes, ns] = ["delivered", "bytesPerUpdate", "nsPerUpdate"]
            .map(|key| result[key].as_f64().unwrap_or(f64::NAN));
        println!(
            "  {name}, with {crowd} spectators: {:.0}% delivered, {bytes} bytes and {ns} ns each",
            100.0 * share
        );
        Ok(Some(ns))
    }

    pub(crate) async fn race(&mut self, fleet: &TestFleet<'_>) -> Result<()> {
        let (relay, mut load) = fleet.start_reporting(2, 1).await?;
        let api = Api::new(relay.address.to_string().parse()?)?;
        let organiser = api.with_token(fleet.skippers[0].token.clone());
        let regatta = organiser.create_regatta(&RegattaRules::new("Bench")).await?;
        let course = Course::windward_leeward(start_place(0), Bearing::NORTH, 1000.0, 2);
        let race = organiser
            .create_race(regatta.id, &NewRace::new(Clock::default().now(), course))
            .await?
            .id;
        for skipper in &fleet.skippers {
            let entry =
                NewEntry::new(regatta.join_code.as_ref().context("no join code")?, skipper.boat.id);
            api.with_token(skipper.token.clone()).enter(&entry).await?;
        }

        let (crowd, before_kib) = (self.scaled(10_000), relay.memory_kib()?);
        load.add(vec![
            LoadClient { watch: Some(Watch::of_race(race)), ..LoadClient::default() };
            crowd
        ])
        .await?;
        let ours = load
            .measure(&relay, (self.args.seconds, 1), |_, seen| seen.len() == fleet.skippers.len())
            .await?;
        println!("  {crowd} spectators, with standings: {ours}");
        self.at_most(
            "KiB for a spectator",
            (relay.memory_kib()? - before_kib) / crowd as f64,
            16.0,
        );
        self.check_nothing_lost("a race", &relay, ours).await
    }

    /// A viewer that is not sampled can lose an update only by falling behind, which the relay counts.
    async fn check_nothing_lost(
        &mut self,
        what: &str,
        relay: &Server,
        figures: LoadFigures,
    ) -> Result<()> {
        self.at_most(
            &format!("percent of {what} not delivered or not stored"),
            100.0 * (1.0 - figures.delivered.min(figures.stored)),
            0.0,
        );
        self.at_most(
            &format!("viewers of {what} that fell behind"),
            relay.metric("resyncs_total").await? as f64,
            0.0,
        );
        Ok(())
    }

    pub(crate) async fn coast(&mut self) -> Result<()> {
        let mut cpu_ns = Vec::new();
        for boats in [1000, 10_000].map(|count| self.scaled(count)) {
            let fleet = TestFleet::build(&self.args.store, boats, |index| index % 2 == 0).await?;
            let outcome = self.sail_coast(&fleet).await.map(|cost_ns| cpu_ns.push(cost_ns));
            fleet.clear_after(outcome).await?;
        }
        self.at_most(
            "CPU for an update, of the larger fleet over the smaller",
            cpu_ns[1] / cpu_ns[0],
            1.3,
        );
        Ok(())
    }

    async fn sail_coast(&mut self, fleet: &TestFleet<'_>) -> Result<f64> {
        let (relay, skippers, mut clients) =
            (fleet.relay("127.0.0.1:0", 2)?, &fleet.skippers, fleet.trackers(1, along_coast));
        for (index, client) in clients.iter_mut().enumerate() {
            client.token = Some(skippers[index].token.clone());
            client.watch = Some(Watch::around(along_coast(index), SURROUNDINGS_M));
        }
        let is_right = |viewer: usize, seen: &[BoatId]| {
            skippers.iter().enumerate().all(|(index, skipper)| {
                let (places_off, is_seen) =
                    (index.abs_diff(viewer), seen.contains(&skipper.boat.id));
                let is_near = SPACING_M * places_off as f64 <= SURROUNDINGS_M / 2.0;
                if skipper.is_public || places_off <= 1 { is_seen || !is_near } else { !is_seen }
            })
        };
        let mut load = Load::on(&relay);
        load.add(clients).await?;
        let ours = load.measure(&relay, (self.args.seconds, 1), is_right).await?;
        println!("  {} boats: {ours}", skippers.len());
        self.check_nothing_lost(&format!("{} boats", skippers.len()), &relay, ours)
            .await
            .map(|()| ours.cpu_ns)
    }

    /// Measures the store with a fix a second, which has a metre of noise and all of its readings'
    /// digits in use.
    pub(crate) async fn disk(&mut self) -> Result<()> {
        const SECONDS: u32 = 3600;
        let (scratch, boats) = (self.args.store.scratch().await?, self.scaled(200));
        let (start, mut random) =
            (Clock::default().now() - Duration::from_hours(2), fastrand::Rng::with_seed(1));
        let mut fleet: Vec<_> = (0..boats)
            .map(|index| (start_place(index), Bearing::from_degrees(37.0 * index as f64)))
            .collect();
        let size = async {
            for second in 0..SECONDS {
                let sail = |(id, (place, course)): (u64, &mut (LatLon, Bearing))| {
                    let mps = 3.0 + 0.4 * random.f64();
                    *course = course.turned(4.0 * (random.f64() - 0.5));
                    *place = place.travel(*course, mps);
                    let seen = place
                        .travel(Bearing::from_degrees(360.0 * random.f64()), 2.0 * random.f64());
                    let fix =
                        Fix::new(start.plus_ms(1000 * i64::from(second) + random.i64(0..20)), seen);
                    (
                        BoatId(id),
                        fix.with_sog(Speed::from_mps(mps))
                            .with_cog(*course)
                            .with_heading(course.turned(6.0 * random.f64())),
                    )
                };
                scratch.add_fixes((1..).zip(&mut fleet).map(sail).collect()).await?;
                if second % 60 == 59 {
                    scratch.bytes_of_fixes().await?;
                }
            }
            scratch.bytes_of_fixes().await
        };
        let size = size.await;
        scratch.destroy().await.map_err(|error| anyhow!(error))?;
        let size = size.map_err(|error| anyhow!(error))?;
        ensure!(size > 0, "nothing was stored");
        self.at_most(
            "bytes on disk for a fix",
            size as f64 / (boats as f64 * f64::from(SECONDS)),
            30.0,
        );
        Ok(())
    }
}
