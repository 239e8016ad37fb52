//! What is on the water in this frame, and the stream that tells of it.

use abeam_nav::Time;
use abeam_protocol::BoatId;

use super::active_routes::ActiveRoutes;
use super::weather::WeatherState;
use crate::net::{LiveStream, RelayClient};
use crate::scene::Boat;

/// The stored tracks of at most this many boats are fetched.
const MOST_STORED_TRACKS: usize = 24;

/// The boats, buoys, routes and weather of this frame.
#[derive(Debug)]
pub(crate) struct FrameWorld {
    pub stream: LiveStream,
    /// The time on the relay's clock.
    pub now: Time,
    /// The boats to show: those of the stream, or those of the race or the trip.
    pub boats: Vec<Boat>,
    pub routes: ActiveRoutes,
    pub weather: WeatherState,
}

impl FrameWorld {
    pub(crate) fn new(relay: &RelayClient) -> Self {
        let stream = LiveStream::open(&relay.api);
        Self {
            now: stream.now(),
            stream,
            boats: Vec::new(),
            routes: ActiveRoutes::default(),
            weather: WeatherState::default(),
        }
    }

    pub(crate) fn boat(&self, id: BoatId) -> Option<&Boat> {
        self.boats.iter().find(|boat| boat.id == id)
    }

    /// Extends these boats' tracks back to before the viewer was opened. The first have priority.
    pub(super) fn fetch_stored_tracks(
        &mut self,
        relay: &RelayClient,
        boats: impl Iterator<Item = BoatId>,
    ) {
        let afloat: Vec<_> = boats
            .filter(|id| self.stream.boats.contains_key(id))
            .take(MOST_STORED_TRACKS)
            .collect();
        for id in afloat {
            if let Some(boat) = self.stream.boats.get_mut(&id) {
                boat.fetch_stored_track(relay, self.now);
            }
        }
    }
}
