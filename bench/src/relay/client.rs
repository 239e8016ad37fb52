//! One connection of the load. Most only count what they get, so that the load leaves the relay room.

use std::collections::{HashMap, VecDeque};
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::time::Duration;

use abeam_client::Clock;
use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::stream::{Batch, Change, Frame, Hello, PATH, Replica, Uplink, VERSION, Watch};
use abeam_protocol::{BoatId, Secret};
use anyhow::{Context, Result};
use futures_util::{SinkExt, StreamExt};
use parking_lot::Mutex;
use tokio::net::TcpSocket;
use tokio::time::sleep;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;

/// How an acknowledgement's frame begins, and how the answer to a watch ends.
const ACK: [u8; 3] = [0x91, 0x93, 0x03];
const WATCHING: [u8; 2] = [0x91, 0x09];
/// Each boat's last so many fixes are kept, to check what viewers decode.
const FIXES_KEPT: usize = 64;

/// What all the connections of one load share.
#[derive(Debug, Default)]
pub(crate) struct LoadCounters {
    pub clock: Clock,
    pub bytes: AtomicU64,
    pub sent: AtomicU64,
    pub acknowledged: AtomicU64,
    /// How many have been answered on their present connection, and how often one has lost that.
    pub ready: AtomicUsize,
    pub drops: AtomicUsize,
    /// Sampled viewers count the fixes whose times are in this.
    pub window: Mutex<Option<(Time, Time)>>,
    pub fixes: Mutex<HashMap<BoatId, VecDeque<Fix>>>,
}

/// What a sampled viewer has decoded.
#[derive(Debug, Default)]
pub(crate) struct SampledViewer {
    pub replica: Replica,
    pub bytes: u64,
    pub updates: u64,
    /// The time from fix to viewer, for each update in the window.
    pub latencies_ms: Vec<f64>,
    pub wrong: usize,
}

/// A boat that reports to the relay. It moves as the peers' boats do.
#[derive(Debug, Clone)]
pub(crate) struct LoadBoat {
    pub id: BoatId,
    pub key: Secret,
    pub place: LatLon,
    pub course: Bearing,
    pub period_ms: i64,
    /// Trackers do not report in step.
    pub phase_ms: i64,
}

/// One connection of the load: a tracker, a viewer, or both.
#[derive(Debug, Clone, Default)]
pub(crate) struct LoadClient {
    pub token: Option<Secret>,
    pub boat: Option<LoadBoat>,
    pub watch: Option<Watch>,
    pub sample: Option<Arc<Mutex<SampledViewer>>>,
    /// Whether the client reads nothing after the answer to its watch.
    pub stalls: bool,
}

impl LoadBoat {
    fn due_after(&self, time: Time) -> Time {
        time.plus_ms(self.period_ms - (time.unix_ms() - self.phase_ms).rem_euclid(self.period_ms))
    }

    fn sail(&mut self, time: Time) -> Fix {
        let mps = 3.0 + 0.4 * fastrand::f64();
        self.course = self.course.turned(4.0 * (fastrand::f64() - 0.5));
        self.place = self.place.offset(self.course.unit() * mps * self.period_ms as f64 / 1000.0);
        Fix::new(time, self.place)
            .with_sog(Speed::from_mps(mps))
            .with_cog(self.course)
            .with_heading(self.course.turned(3.0))
    }
}

/// Whether a viewer has seen the fix that was sent, to the stream's precision.
fn is_same(sent: &Fix, seen: &Fix) -> bool {
    let angles = [sent.cog.zip(seen.cog), sent.heading.zip(seen.heading)];
    sent.time == seen.time
        && sent.position.earth_centred().distance(seen.position.earth_centred()) < 0.1
        && sent
            .sog
            .zip(seen.sog)
            .is_some_and(|speeds| (speeds.0.mps() - speeds.1.mps()).abs() < 0.006)
        && angles.iter().all(|pair| pair.is_some_and(|pair| pair.0.turn_to(pair.1).abs() < 0.06))
}

impl SampledViewer {
    fn take(&mut self, bytes: &[u8], counters: &LoadCounters) -> Result<()> {
        let (now, window, sent) =
            (counters.clock.now(), *counters.window.lock(), counters.fixes.lock());
        self.bytes += bytes.len() as u64;
        for change in self.replica.apply(&Frame::decode(bytes)?)? {
            let Change::Boat(boat) = change else { continue };
            self.updates += 1;
            if window.is_some_and(|(from, to)| (from..to).contains(&boat.fix.time)) {
                self.latencies_ms.push(1000.0 * now.seconds_since(boat.fix.time));
                let mut recent = sent.get(&boat.card.id).into_iter().flatten().rev();
                self.wrong += usize::from(!recent.any(|sent| is_same(sent, &boat.fix)));
            }
        }
        Ok(())
    }
}

impl LoadClient {
    /// Connects, and connects again as Abeam's own client does, until it is dropped.
    pub(crate) async fn run(mut self, address: SocketAddr, counters: Arc<LoadCounters>) {
        let mut ceiling = Duration::from_millis(250);
        loop {
            let mut is_ready = false;
            let _ = self.run_once(address, &counters, &mut is_ready).await;
            if is_ready {
                counters.ready.fetch_sub(1, Relaxed);
                counters.drops.fetch_add(1, Relaxed);
                ceiling = Duration::from_millis(250);
            }
            sleep(ceiling.mul_f64(0.5 + 0.5 * fastrand::f64())).await;
            ceiling = (2 * ceiling).min(Duration::from_secs(8));
        }
    }

    async fn run_once(
        &mut self,
        address: SocketAddr,
        counters: &LoadCounters,
        is_ready: &mut bool,
    ) -> Result<()> {
        let socket = TcpSocket::new_v4()?;
        if self.stalls {
            socket.set_recv_buffer_size(4096)?;
        }
        let socket = socket.connect(address).await?;
        socket.set_nodelay(true)?;
        let (url, config) =
            (format!("ws://{address}{PATH}"), WebSocketConfig::default().read_buffer_size(4096));
        let mut socket =
            tokio_tungstenite::client_async_with_config(url, socket, Some(config)).await?.0;

        let mut hello = Hello::new(VERSION);
        (hello.token, hello.tracker_key) =
            (self.token.clone(), self.boat.as_ref().map(|boat| boat.key.clone()));
        for message in [Some(Uplink::Hello(hello)), self.watch.clone().map(Uplink::Watch)]
            .into_iter()
            .flatten()
        {
            socket.send(Message::binary(message.encode())).await?;
        }
        let mut due = self.boat.as_ref().map(|boat| boat.due_after(counters.clock.now()));
        loop {
            let wait = async {
                sleep(Duration::from_secs_f64(due?.seconds_since(counters.clock.now()).max(0.0)))
                    .await;
                Some(())
            };
            tokio::select! {
                message = socket.next(), if !(self.stalls && *is_ready) => {
                    let Message::Binary(bytes) = message.context("closed")?? else { continue };
                    if bytes.starts_with(&ACK) {
                        counters.acknowledged.fetch_add(1, Relaxed);
                        continue;
                    }
                    counters.bytes.fetch_add(bytes.len() as u64, Relaxed);
                    self.sample.iter().try_for_each(|sample| sample.lock().take(&bytes, counters))?;
                    if !*is_ready && (self.watch.is_none() || bytes.windows(2).any(|pair| pair == WATCHING)) {
                        *is_ready = true;
                        counters.ready.fetch_add(1, Relaxed);
                    }
                }
                Some(()) = wait => {
                    let Some((boat, time)) = self.boat.as_mut().zip(due) else { continue };
                    let fix = boat.sail(time);
                    counters.remember(boat.id, fix);
                    due = Some(boat.due_after(time));
                    socket.send(Message::binary(Uplink::Fixes(Batch::new(0, vec![(&fix).into()])).encode())).await?;
                }
                else => std::future::pending().await,
            }
        }
    }
}

impl LoadCounters {
    fn remember(&self, boat: BoatId, fix: Fix) {
        let mut all = self.fixes.lock();
        let fixes = all.entry(boat).or_default();
        fixes.push_back(fix);
        fixes.drain(..fixes.len().saturating_sub(FIXES_KEPT));
        self.sent.fetch_add(1, Relaxed);
    }
}
