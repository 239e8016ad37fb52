//! Sending this device's own position. Fixes are held on the device until the relay has stored them.

use std::collections::BTreeMap;
use std::sync::Arc;

use abeam_client::{Feed, FeedEvent, platform};
use abeam_nav::{Bearing, Fix, LatLon, Speed, Time};
use abeam_protocol::{BoatId, Secret};
use parking_lot::Mutex;
use tokio::sync::{mpsc, oneshot};

use super::{Account, Remote};
use crate::device::{Device, Reading};
use crate::ui::Tone;
use crate::words;

/// Fixes are stored in spans this long, so that a new one does not mean writing a whole day again.
const SPAN_MS: i64 = 300_000;

#[derive(Debug, Default)]
struct State {
    held: usize,
    is_online: bool,
    has_fix: bool,
    trouble: Option<String>,
    is_refused: bool,
}

#[derive(Debug)]
pub struct Beacon {
    pub boat: BoatId,
    state: Arc<Mutex<State>>,
    _running: oneshot::Sender<()>,
}

impl Beacon {
    pub fn start(device: &Device, remote: &Remote, boat: BoatId, key: Secret) -> Self {
        device.remember("beacon", &boat);
        Self::send(device, remote, boat, key, Some(device.watch_position()))
    }

    fn send(
        device: &Device,
        remote: &Remote,
        boat: BoatId,
        key: Secret,
        mut readings: Option<mpsc::UnboundedReceiver<Reading>>,
    ) -> Self {
        let ((running, mut stopped), state) = (oneshot::channel(), Arc::<Mutex<State>>::default());
        let (mut feed, mut hold) =
            (Feed::open(remote.api.relay(), key), Hold::open(device.clone(), boat));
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
                            state.trouble = rejected.last().map(|(_, why)| words::sentence(why));
                            hold.remove(stored.into_iter().chain(rejected.into_iter().map(|it| it.0)));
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

    /// Goes on from before the page was last closed, and sends what is held for any other boat.
    pub fn resume(device: &Device, remote: &Remote, account: &Account) -> Option<Self> {
        let tracked = device.recall("beacon");
        for (boat, _, key) in account.keys().filter(|it| Some(it.0) != tracked) {
            if !Hold::open(device.clone(), boat).spans.is_empty() {
                Self::send(device, remote, boat, key.clone(), None);
            }
        }
        Some(Self::start(device, remote, tracked?, account.key(tracked?)?.clone()))
    }

    /// Takes a boat's held fixes off the device.
    pub fn erase(device: &Device, boat: BoatId) {
        let mut hold = Hold::open(device.clone(), boat);
        std::mem::take(&mut hold.spans).into_keys().for_each(|number| hold.store(number));
        device.forget(&hold.key);
    }

    pub fn is_holding(&self) -> bool {
        self.state.lock().held > 1
    }

    pub fn stop(self, device: &Device) {
        device.forget("beacon");
    }

    pub fn is_refused(&self) -> bool {
        self.state.lock().is_refused
    }

    pub fn status(&self) -> (Tone, String) {
        match &*self.state.lock() {
            State { trouble: Some(trouble), .. } => (Tone::Trouble, trouble.clone()),
            State { is_online: false, held: held @ 1.., .. } => (
                Tone::Caution,
                format!(
                    "Holding {} until the relay can be reached.",
                    words::count(*held, "position")
                ),
            ),
            State { has_fix: false, .. } => {
                (Tone::News, "Waiting for this device to find its position…".into())
            }
            _ => {
                (Tone::Good, "Sending this device's position. Keep this page on the screen.".into())
            }
        }
    }
}

/// By time in milliseconds: latitude, longitude, metres a second and course.
type Span = BTreeMap<i64, (f64, f64, Option<f32>, Option<f32>)>;

/// The fixes that the relay has not yet answered for.
struct Hold {
    device: Device,
    key: String,
    spans: BTreeMap<i64, Span>,
}

impl Hold {
    fn open(device: Device, boat: BoatId) -> Self {
        let key = format!("held-{boat}");
        let numbers: Vec<i64> = device.recall(&key).unwrap_or_default();
        let span = |number| Some((number, device.recall(&format!("{key}-{number}"))?));
        Self { spans: numbers.into_iter().filter_map(span).collect(), device, key }
    }

    fn fixes(&self) -> impl Iterator<Item = Fix> {
        self.spans.values().flatten().filter_map(|(&unix_ms, &(lat, lon, mps, course_deg))| {
            let fix = Fix::new(Time::from_unix_ms(unix_ms), LatLon::new(lat, lon).ok()?);
            let fix = fix.with_sog(mps.and_then(|it| Speed::try_from_mps(it.into())));
            Some(fix.with_cog(course_deg.and_then(|it| Bearing::try_from_degrees(it.into()))))
        })
    }

    /// Whether it is new.
    fn add(&mut self, Fix { time, position, sog, cog, .. }: Fix) -> bool {
        let (number, rounded) =
            (time.unix_ms() / SPAN_MS, |degrees: f64| (degrees * 1e7).round() / 1e7);
        let row = (
            rounded(position.lat()),
            rounded(position.lon()),
            sog.map(|it| it.mps() as f32),
            cog.map(|it| it.degrees() as f32),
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
        self.device.remember(&format!("{}-{number}", self.key), &self.spans.get(&number));
        self.device.remember(&self.key, &self.spans.keys().collect::<Vec<_>>());
    }
}
