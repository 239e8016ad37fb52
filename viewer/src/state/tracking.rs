//! Whether this device is sending its own position as a boat's.

use abeam_protocol::{BoatId, Secret};

use super::session::RelaySession;
use crate::device::Device;
use crate::net::{PositionSender, RelayClient};
use crate::ui::Tone;

/// The storage key of the boat that is being tracked, so that tracking goes on after a reload.
const TRACKED_BOAT: &str = "beacon";

/// A change to what this device tracks.
#[derive(Debug)]
pub(crate) enum TrackingCommand {
    /// Starts to track this boat, in place of any other.
    Start {
        boat: BoatId,
        key: Secret,
    },
    Stop,
    /// Stops only if this is the boat that is being tracked.
    StopFor(BoatId),
    /// Stops tracking this boat, and throws away its fixes that have not been sent.
    Erase(BoatId),
}

/// Whether this device is sending its position, and as which boat's.
#[derive(Debug)]
pub(crate) struct DeviceTracking {
    device: Device,
    sender: Option<PositionSender>,
}

impl DeviceTracking {
    /// Goes on from before the viewer was last closed, and sends what is still held for any other
    /// boat.
    pub(crate) fn resume(device: &Device, session: &RelaySession) -> Self {
        let mut tracking = Self { device: device.clone(), sender: None };
        if session.is_spectator {
            return tracking;
        }
        let tracked = device.load(TRACKED_BOAT);
        for (boat, _, key) in session.account.keys() {
            match Some(boat) == tracked {
                true => tracking.start(&session.relay, boat, key.clone()),
                false => PositionSender::send_held(device, &session.relay, boat, key.clone()),
            }
        }
        tracking
    }

    pub(crate) fn boat(&self) -> Option<BoatId> {
        self.sender.as_ref().map(|sender| sender.boat)
    }

    /// Whether there are fixes that logging out would lose.
    pub(crate) fn is_holding(&self) -> bool {
        self.sender.as_ref().is_some_and(PositionSender::is_holding)
    }

    /// Returns what to tell the user about the tracking, while it is on.
    pub(crate) fn status(&self) -> Option<(Tone, String)> {
        self.sender.as_ref().map(PositionSender::status)
    }

    pub(crate) fn apply(&mut self, command: TrackingCommand, relay: &RelayClient) {
        match command {
            TrackingCommand::Start { boat, key } => {
                self.stop();
                self.start(relay, boat, key);
            }
            TrackingCommand::Stop => self.stop(),
            TrackingCommand::StopFor(boat) => self.stop_for(boat),
            TrackingCommand::Erase(boat) => self.erase(boat),
        }
    }

    /// Stops if the relay has refused the key, and returns the boat that the key was for.
    pub(crate) fn stop_if_refused(&mut self) -> Option<BoatId> {
        let boat = self.sender.as_ref().filter(|sender| sender.is_refused())?.boat;
        self.stop();
        Some(boat)
    }

    fn start(&mut self, relay: &RelayClient, boat: BoatId, key: Secret) {
        self.device.store(TRACKED_BOAT, &boat);
        self.sender = Some(PositionSender::start(&self.device, relay, boat, key));
    }

    pub(super) fn stop(&mut self) {
        if self.sender.take().is_some() {
            self.device.remove(TRACKED_BOAT);
        }
    }

    fn stop_for(&mut self, boat: BoatId) {
        if self.boat() == Some(boat) {
            self.stop();
        }
    }

    pub(super) fn erase(&mut self, boat: BoatId) {
        self.stop_for(boat);
        PositionSender::erase_held(&self.device, boat);
    }
}
