//! A fleet and its viewers on one server, and what is measured of them.

use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use abeam_protocol::BoatId;
use anyhow::{Result, ensure};
use parking_lot::Mutex;
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep};

use super::client::{LoadClient, LoadCounters, SampledViewer};
use super::server::Server;

/// So many of each crowd decode all that they get.
const SAMPLED: usize = 10;
const WARM_UP: Duration = Duration::from_secs(4);
/// The time that is allowed after the window for its last fixes to arrive.
const RUN_OUT: Duration = Duration::from_secs(3);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(60);

/// The clients of one server. Dropping the load closes their connections.
pub(crate) struct Load {
    address: SocketAddr,
    pub counters: Arc<LoadCounters>,
    tasks: JoinSet<()>,
    /// The sampled viewers, each with its index in its crowd.
    samples: Vec<(usize, Arc<Mutex<SampledViewer>>)>,
}

/// What was measured of a server under a load.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LoadFigures {
    /// The share that arrived of the fixes that sampled viewers should have had.
    pub delivered: f64,
    /// The share that was acknowledged of the fixes that were sent.
    pub stored: f64,
    pub bytes: f64,
    pub cpu_ns: f64,
    pub cpu_share: f64,
    pub updates_a_second: f64,
    /// The median and the 99th percentile of the time from fix to viewer.
    pub latency_ms: [f64; 2],
}

impl Load {
    pub(crate) fn on(server: &Server) -> Self {
        Self {
            address: server.address,
            counters: Arc::default(),
            tasks: JoinSet::new(),
            samples: Vec::new(),
        }
    }

    /// Connects more clients, and returns once all have been answered.
    pub(crate) async fn add(&mut self, clients: Vec<LoadClient>) -> Result<()> {
        let (every, mut count) = (clients.len().div_ceil(SAMPLED) | 1, self.tasks.len());
        for (index, mut client) in clients.into_iter().enumerate() {
            if client.watch.is_some() && !client.stalls && index % every == every / 2 {
                self.samples.push((index, Arc::clone(client.sample.insert(Arc::default()))));
            }
            self.tasks.spawn(client.run(self.address, Arc::clone(&self.counters)));
            count += 1;
            if index % 1000 == 999 {
                self.until_ready(count).await?;
            }
        }
        self.until_ready(count).await
    }

    pub(crate) fn len(&self) -> usize {
        self.tasks.len()
    }

    pub(crate) async fn until_ready(&self, count: usize) -> Result<()> {
        let began = Instant::now();
        while self.counters.ready.load(Relaxed) != count {
            ensure!(
                began.elapsed() < CONNECT_TIMEOUT,
                "{} of {count} are connected",
                self.counters.ready.load(Relaxed)
            );
            sleep(Duration::from_millis(10)).await;
        }
        Ok(())
    }

    /// The server's CPU seconds and the bytes that have come, over a time.
    pub(crate) async fn cost(&self, server: &Server, seconds: u64) -> Result<(f64, f64)> {
        let (cpu_s, bytes) = (server.cpu_s()?, self.counters.bytes.load(Relaxed));
        sleep(Duration::from_secs(seconds)).await;
        Ok((server.cpu_s()? - cpu_s, (self.counters.bytes.load(Relaxed) - bytes) as f64))
    }

    /// Each boat reports `hz` times a second. `check` is given each sampled viewer's index and boats.
    pub(crate) async fn measure(
        &self,
        server: &Server,
        (seconds, hz): (u64, u64),
        check: impl Fn(usize, &[BoatId]) -> bool,
    ) -> Result<LoadFigures> {
        sleep(WARM_UP).await;
        let (counters, from) = (&self.counters, self.counters.clock.now());
        *counters.window.lock() = Some((from, from.plus_seconds(seconds as f64)));
        for mut sample in self.samples.iter().map(|numbered| numbered.1.lock()) {
            (sample.bytes, sample.updates, sample.latencies_ms) = Default::default();
        }
        let drops = counters.drops.load(Relaxed);
        let (cpu_s, bytes) = self.cost(server, seconds).await?;
        let sent = counters.sent.load(Relaxed);
        sleep(RUN_OUT).await;
        ensure!(counters.drops.load(Relaxed) == drops, "connections were lost");

        let (mut latencies_ms, [mut due, mut sampled_bytes, mut updates]) = (Vec::new(), [0; 3]);
        for (index, sample) in &self.samples {
            let sample = sample.lock();
            let boats: Vec<_> = sample.replica.boats().map(|boat| boat.card.id).collect();
            ensure!(
                sample.wrong == 0,
                "viewer {index} decoded {} fixes that were never sent",
                sample.wrong
            );
            ensure!(
                check(*index, &boats),
                "viewer {index} has the wrong boats, {} in all",
                boats.len()
            );
            latencies_ms.extend(&sample.latencies_ms);
            due += boats.len() as u64 * hz * seconds;
            (sampled_bytes, updates) = (sampled_bytes + sample.bytes, updates + sample.updates);
        }
        ensure!(!latencies_ms.is_empty(), "nothing was delivered");
        latencies_ms.sort_by(f64::total_cmp);
        let bytes_each = sampled_bytes as f64 / updates as f64;
        Ok(LoadFigures {
            delivered: latencies_ms.len() as f64 / due as f64,
            stored: (counters.acknowledged.load(Relaxed) as f64 / sent as f64).min(1.0),
            bytes: bytes_each,
            cpu_ns: 1e9 * cpu_s * bytes_each / bytes,
            cpu_share: cpu_s / seconds as f64,
            updates_a_second: bytes / bytes_each / seconds as f64,
            latency_ms: [50, 99].map(|percent| latencies_ms[latencies_ms.len() * percent / 100]),
        })
    }
}

impl std::fmt::Display for LoadFigures {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self {
            delivered,
            stored,
            bytes,
            cpu_ns,
            cpu_share,
            updates_a_second,
            latency_ms: [median, worst],
        } = self;
        write!(
            f,
            "{:.2}% delivered, {:.2}% stored, {updates_a_second:.0} updates/s, ",
            100.0 * delivered,
            100.0 * stored
        )?;
        write!(f, "{bytes:.2} bytes and {cpu_ns:.0} ns each, {:.1}% CPU, ", 100.0 * cpu_share)?;
        write!(f, "latency {median:.0} ms, p99 {worst:.0} ms")
    }
}
