//! How quickly it serves, and whether that holds when viewers stall, stampede or come and go.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use abeam_nav::Bearing;
use abeam_protocol::stream::Watch;
use anyhow::{Result, ensure};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, timeout};

use super::ScenarioRunner;
use super::client::{LoadClient, LoadCounters};
use super::fleet::{TestFleet, spectators, start_place};

/// The target allows a tick of 100 ms, and 50 more.
const MOST_LATENCY_MS: f64 = 150.0;

impl ScenarioRunner<'_> {
    pub(crate) async fn latency(&mut self, fleet: &TestFleet<'_>) -> Result<()> {
        for (what, stalls_every) in
            [("with all reading", usize::MAX), ("with one in ten stalled", 10)]
        {
            let ((relay, mut load), mut crowd) =
                (fleet.start_reporting(10, 2).await?, spectators(self.scaled(2000)));
            (1..).zip(&mut crowd).for_each(|(nth, client)| client.stalls = nth % stalls_every == 0);
            load.add(crowd).await?;
            let ours = load
                .measure(&relay, (self.args.seconds, 2), |_, seen| {
                    seen.len() == fleet.skippers.len()
                })
                .await?;
            println!("  {ours}; {} fell behind", relay.metric("resyncs_total").await?);
            self.at_most(&format!("p99 in ms, {what}"), ours.latency_ms[1], MOST_LATENCY_MS);
        }
        Ok(())
    }

    pub(crate) async fn stampede(&mut self, fleet: &TestFleet<'_>) -> Result<()> {
        let (relay, mut load) = fleet.start_reporting(2, 2).await?;
        load.add(spectators(self.scaled(5000))).await?;
        let (address, killed) = (relay.address.to_string(), Instant::now());
        drop(relay);
        let _relay = tokio::task::block_in_place(|| fleet.relay(&address, 2))?;
        while load.counters.drops.load(Relaxed) < load.len() {
            sleep(Duration::from_millis(10)).await;
        }
        load.until_ready(load.len()).await?;
        self.at_most(
            "seconds from the kill until all are back",
            killed.elapsed().as_secs_f64(),
            10.0,
        );
        Ok(())
    }

    /// Each visitor stays a few seconds, with a watch of its own. Some stall, and none says goodbye.
    pub(crate) async fn soak(&mut self, fleet: &TestFleet<'_>) -> Result<()> {
        let ((relay, _load), counters, mut visitors) =
            (fleet.start_reporting(10, 2).await?, Arc::<LoadCounters>::default(), JoinSet::new());
        let tokens: Vec<_> = fleet.skippers.iter().map(|skipper| skipper.token.clone()).collect();
        for _ in 0..self.scaled(500) {
            let (address, counters, tokens) =
                (relay.address, Arc::clone(&counters), tokens.clone());
            visitors.spawn(async move {
                loop {
                    let centre = start_place(100).travel(
                        Bearing::from_degrees(360.0 * fastrand::f64()),
                        1e5 * fastrand::f64().powi(4),
                    );
                    let watch = Watch::around(centre, 10f64.powf(3.0 + 3.0 * fastrand::f64()))
                        .with_friends()
                        .with_buoys()
                        .with_outlook();
                    let token = fastrand::choice(&tokens).filter(|_| fastrand::bool()).cloned();
                    let visitor = LoadClient {
                        token,
                        watch: Some(watch),
                        stalls: fastrand::u8(..10) == 0,
                        ..LoadClient::default()
                    };
                    let _ = timeout(
                        Duration::from_millis(fastrand::u64(500..20_000)),
                        visitor.run(address, Arc::clone(&counters)),
                    )
                    .await;
                }
            });
        }
        let mut memory_mib = Vec::new();
        for _ in 0..10 {
            sleep(Duration::from_secs(4 * self.args.seconds)).await;
            memory_mib.push(relay.memory_kib()? / 1024.0);
        }
        let visits = counters.ready.load(Relaxed);
        ensure!(visits > visitors.len(), "only {visits} visits were answered");
        println!("  {visits} visits. MiB after each tenth: {memory_mib:.1?}");
        self.at_most(
            "memory at the end, over that after three tenths",
            memory_mib[9] / memory_mib[2],
            1.1,
        );
        Ok(())
    }
}
