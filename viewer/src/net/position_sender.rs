//! Sending this device's own position. Fixes are held on the device until the relay has stored
//! them.

use std::sync::Arc;

use abeam_client::{DurableFeed, FeedEvent, KeyValueSpool, platform};
use abeam_protocol::{BoatId, Secret};
use parking_lot::Mutex;
use tokio::sync::{mpsc, oneshot};

use super::client::RelayClient;
use crate::device::{Device, PositionReading};
use crate::format;
use crate::ui::Tone;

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
    status: Arc<Mutex<SenderStatus>>,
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
        let status = Arc::<Mutex<SenderStatus>>::default();
        let Ok(mut feed) =
            DurableFeed::open(relay.api.relay(), key, KeyValueSpool::open(device.clone(), boat));
        let shared = Arc::clone(&status);
        platform::spawn(async move {
            // Once stopped, the task takes no more positions, but still sends those that it has.
            while readings.is_some() || feed.unanswered() > 0 {
                let is_running = readings.is_some();
                tokio::select! {
                    _ = &mut stopped, if is_running => readings = None,
                    Some(reading) = async { readings.as_mut()?.recv().await } => {
                        feed.push(reading.ok().as_slice());
                        let mut status = shared.lock();
                        status.has_fix = reading.is_ok();
                        status.trouble = reading.err().map(Into::into);
                    }
                    event = feed.next() => match event {
                        Ok(FeedEvent::Answered { rejected, .. }) => {
                            let why = rejected.last().map(|(_, why)| format::sentence(why));
                            shared.lock().trouble = why;
                        }
                        Ok(_) => {}
                        Err(_) => return shared.lock().is_refused = true,
                    }
                }
                let mut status = shared.lock();
                status.is_online = feed.status().is_online;
                status.held = feed.unanswered();
            }
        });
        Self { boat, status, _running: running }
    }

    /// Sends the fixes that the device still holds for a boat that it no longer tracks.
    pub(crate) fn send_held(device: &Device, relay: &RelayClient, boat: BoatId, key: Secret) {
        if !KeyValueSpool::open(device.clone(), boat).is_empty() {
            Self::send(device, relay, boat, key, None);
        }
    }

    /// Takes a boat's held fixes off the device.
    pub(crate) fn erase_held(device: &Device, boat: BoatId) {
        KeyValueSpool::open(device.clone(), boat).erase();
    }

    pub(crate) fn is_holding(&self) -> bool {
        self.status.lock().held > 1
    }

    pub(crate) fn is_refused(&self) -> bool {
        self.status.lock().is_refused
    }

    pub(crate) fn status(&self) -> (Tone, String) {
        match &*self.status.lock() {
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
