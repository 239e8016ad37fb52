//! Sending this device's own position. Fixes are held on the device until the relay has stored
//! them.

use std::collections::BTreeMap;
use std::sync::Arc;

use abeam_client::{Feed, FeedEvent, platform};
use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::{BoatId, Secret};
use parking_lot::Mutex;
use tokio::sync::{mpsc, oneshot};

use super::client::RelayClient;
use crate::device::{Device, PositionReading};
use crate::format;
use crate::ui::Tone;

/// Fixes are stored in spans this long, so that a new one does not mean writing a whole day again.
const SPAN_MS: i64 = 300_000;

#[derive(Debug, Default)]
struct SenderStatus {
    held: usize,
    is_online: bool,
    has_fix: bool,
    trouble: Option<String>,
    is_refused: bool,
}

/// Sends this device's positions as a boat's, until it is dropped.
#[derive(Debug)]
pub(crate) struct PositionSender {
    pub boat: BoatId,
    state: Arc<Mutex<SenderStatus>>,
    _running: oneshot::Sender<()>,
}

impl PositionSender {
    pub(crate) fn start(device: &Device, relay: &RelayClient, boat: BoatId, key: Secret) -> Self {
        Self::send(device, relay, boat, key, Some(device.watch_position()))
    }

    fn send(
        device: &Device,
        relay: &RelayClient,
        boat: BoatId,
        key: Secret,
        mut readings: Option<mpsc::UnboundedReceiver<PositionReading>>,
    ) -> Self {
        let (running, mut stopped) = oneshot::channel();
        let state = Arc::<Mutex<SenderStatus>>::default();
        let mut feed = Feed::open(relay.api.relay(), key);
        let mut hold = FixStore::open(device.clone(), boat);
        let shared = Arc::clone(&state);
        platform::spawn(async move {
            hold.fixes().for_each(|fix| feed.push(fix));
            // Once stopped, it takes no more positions, but still sends those that it has.
            while readings.is_some() || feed.unanswered() > 0 {
                let is_running = readings.is_some();
                tokio::select! {
                    _ = &mut stopped, if is_running => readings = None,
                    Some(reading) = async { readings.as_mut()?.recv().await } => {
                        let mut state = shared.lock();
                        (state.has_fix, state.trouble) = (reading.is_ok(), reading.err().map(Into::into));
                        reading.into_iter().filter(|&fix| hold.add(fix)).for_each(|fix| feed.push(fix));
                    }
                    event = feed.next() => match event {
                        Ok(FeedEvent::Answered { stored, rejected }) => {
                            let mut state = shared.lock();
                            state.is_online = true;
                            state.trouble = rejected.last().map(|(_, why)| format::sentence(why));
                            hold.remove(stored.into_iter().chain(rejected.into_iter().map(|(fix, _)| fix)));
                        }
                        Ok(event) => shared.lock().is_online = matches!(event, FeedEvent::Connected(_)),
                        Err(_) => return shared.lock().is_refused = true,
                    }
                }
                shared.lock().held = feed.unanswered();
            }
        });
        Self { boat, state, _running: running }
    }

    /// Sends the fixes that the device still holds for a boat that it no longer tracks.
    pub(crate) fn send_held(device: &Device, relay: &RelayClient, boat: BoatId, key: Secret) {
        if !FixStore::open(device.clone(), boat).spans.is_empty() {
            Self::send(device, relay, boat, key, None);
        }
    }

    /// Takes a boat's held fixes off the device.
    pub(crate) fn erase_held(device: &Device, boat: BoatId) {
        let mut hold = FixStore::open(device.clone(), boat);
        std::mem::take(&mut hold.spans).into_keys().for_each(|number| hold.store(number));
        device.remove(&hold.key);
    }

    pub(crate) fn is_holding(&self) -> bool {
        self.state.lock().held > 1
    }

    pub(crate) fn is_refused(&self) -> bool {
        self.state.lock().is_refused
    }

    pub(crate) fn status(&self) -> (Tone, String) {
        match &*self.state.lock() {
            SenderStatus { trouble: Some(trouble), .. } => (Tone::Trouble, trouble.clone()),
            SenderStatus { is_online: false, held: held @ 1.., .. } => (
                Tone::Caution,
                format!(
                    "Holding {} until the relay can be reached.",
                    format::count(*held, "position")
                ),
            ),
            SenderStatus { has_fix: false, .. } => {
                (Tone::News, "Waiting for this device to find its position…".into())
            }
            _ => {
                (Tone::Good, "Sending this device's position. Keep this page on the screen.".into())
            }
        }
    }
}

/// By time in milliseconds: latitude, longitude, metres a second and course.
type StoredSpan = BTreeMap<i64, (f64, f64, Option<f32>, Option<f32>)>;

/// The fixes that the relay has not yet answered for.
struct FixStore {
    device: Device,
    key: String,
    spans: BTreeMap<i64, StoredSpan>,
}

impl FixStore {
    fn open(device: Device, boat: BoatId) -> Self {
        let key = format!("held-{boat}");
        let numbers: Vec<i64> = device.load(&key).unwrap_or_default();
        let span = |number| Some((number, device.load(&format!("{key}-{number}"))?));
        Self { spans: numbers.into_iter().filter_map(span).collect(), device, key }
    }

    fn fixes(&self) -> impl Iterator<Item = Fix> {
        self.spans.values().flatten().filter_map(|(&unix_ms, &(lat, lon, mps, course_deg))| {
            let fix = Fix::new(Time::from_unix_ms(unix_ms), LatLon::new(lat, lon).ok()?);
            let fix = fix.with_sog(mps.and_then(|mps| Speed::try_from_mps(mps.into())));
            Some(
                fix.with_cog(
                    course_deg.and_then(|degrees| Bearing::try_from_degrees(degrees.into())),
                ),
            )
        })
    }

    /// Whether it is new.
    fn add(&mut self, Fix { time, position, sog, cog, .. }: Fix) -> bool {
        let number = time.unix_ms() / SPAN_MS;
        let rounded = |degrees: f64| (degrees * 1e7).round() / 1e7;
        let row = (
            rounded(position.lat()),
            rounded(position.lon()),
            sog.map(|speed| speed.mps() as f32),
            cog.map(|course| course.degrees() as f32),
        );
        let is_new = self.spans.entry(number).or_default().insert(time.unix_ms(), row).is_none();
        self.store(number);
        is_new
    }

    fn remove(&mut self, fixes: impl Iterator<Item = Fix>) {
        let mut touched = std::collections::BTreeSet::new();
        for unix_ms in fixes.map(|fix| fix.time.unix_ms()) {
            self.spans.entry(unix_ms / SPAN_MS).or_default().remove(&unix_ms);
            touched.insert(unix_ms / SPAN_MS);
        }
        self.spans.retain(|_, span| !span.is_empty());
        touched.into_iter().for_each(|number| self.store(number));
    }

    fn store(&self, number: i64) {
        self.device.store(&format!("{}-{number}", self.key), &self.spans.get(&number));
        self.device.store(&self.key, &self.spans.keys().collect::<Vec<_>>());
    }
}
