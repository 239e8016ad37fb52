//! From a client to the relay: one message in each WebSocket frame.

use abeam_nav::{Bearing, Fix, LatLon, PositionError, Readings, Speed, Time};

use super::codec::{self, DecodeError, messages, records};
use crate::{BoatId, RaceId, Secret};

messages! {
    /// A message from a client to the relay.
    pub enum Uplink {
        /// The first message of every connection.
        Hello(Hello) = 0,
        /// A request for the relay's time, which also keeps the connection alive.
        Ping(Ping) = 1,
        /// A request to stream something, in place of what was asked for before.
        Watch(Watch) = 2,
        /// Fixes of the boat whose tracker key the hello held.
        Fixes(Batch) = 3,
        /// A vessel that this boat has heard by AIS.
        Vessel(AisTarget) = 4,
        ..
    }
}

impl Uplink {
    /// The message as MessagePack, which is the payload of a WebSocket message.
    pub fn encode(&self) -> Vec<u8> {
        codec::encode(self)
    }

    /// Reads the payload of one WebSocket message.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        codec::decode(bytes)
    }
}

records! {
    /// The first message of every connection.
    pub struct Hello {
        /// The version of the stream that the client speaks, which is [`VERSION`](super::VERSION).
        pub version: u32,
        ..
        /// A session's token or a share link's. With none, the client sees only what is public.
        pub token: Option<Secret>,
        /// A boat's tracker key, which is needed to send fixes.
        pub tracker_key: Option<Secret>,
    }

    /// A request for a [`Pong`](super::Pong).
    pub struct Ping {
        /// Any number. The pong repeats it.
        pub nonce: u64,
        ..
    }

    /// What to stream. It replaces the previous watch.
    pub struct Watch {
        /// The radius of the circle to stream, in metres.
        pub radius_m: f64,
        ..
        /// The latitude of the circle's centre in degrees, if the circle is fixed.
        pub lat: Option<f64>,
        /// The longitude of the circle's centre in degrees, if the circle is fixed.
        pub lon: Option<f64>,
        /// The circle moves with this boat for as long as the user may see it.
        pub follow: Option<BoatId>,
        /// Whether to stream the user's own and friends' boats too, wherever they are.
        pub friends: bool,
        /// Whether to stream the buoys in the circle too.
        pub buoys: bool,
        /// Whether to stream the weather and the sea at the circle's centre too.
        pub outlook: bool,
        /// A race whose boats to stream too, as late as its delay makes them.
        pub race: Option<RaceId>,
        /// Whether to stream that race's standings too.
        pub standings: bool,
    }

    /// Fixes that the relay answers for together, with an [`Ack`](super::Ack) or a
    /// [`Retry`](super::Retry).
    pub struct Batch {
        /// Any number. The answer repeats it.
        pub id: u64,
        /// Up to [`BATCH_FIXES`](crate::limits::BATCH_FIXES) fixes.
        pub reports: Vec<RawFix>,
        ..
    }

    /// A fix as it was sent, not yet checked.
    pub struct RawFix {
        /// When the fix was taken.
        pub time: Time,
        /// The latitude in degrees, positive to the north.
        pub lat: f64,
        /// The longitude in degrees, positive to the east.
        pub lon: f64,
        ..
        /// The speed over ground in metres a second, if it was measured.
        pub sog_mps: Option<f64>,
        /// The course over ground in degrees true, if it was measured.
        pub cog_deg: Option<f64>,
        /// The way that the bow points in degrees true, if it was measured.
        pub heading_deg: Option<f64>,
        /// The other instruments' readings, in the order of [`Readings::numbers`]. It is empty if
        /// there are none.
        pub readings: Vec<Option<f64>>,
        /// How many times as fast as it was sailed a recording is being played. It is `None` for a
        /// live boat.
        pub pace: Option<f64>,
    }

    /// A vessel that the boat has heard by AIS. It is shown as of when this comes.
    pub struct AisTarget {
        /// The vessel's MMSI.
        pub mmsi: u32,
        ..
        /// The vessel's name, if it has been heard.
        pub name: Option<String>,
        /// The vessel's position. It is `None` if only its name has been heard.
        pub report: Option<RawFix>,
    }
}

impl Watch {
    /// Watches the boats in a fixed circle.
    pub fn around(centre: LatLon, radius_m: f64) -> Self {
        Self { lat: Some(centre.lat()), lon: Some(centre.lon()), ..Self::new(radius_m) }
    }

    /// Watches the boats in a circle that moves with one boat.
    pub fn following(boat: BoatId, radius_m: f64) -> Self {
        Self { follow: Some(boat), ..Self::new(radius_m) }
    }

    /// Watches a race's boats and its standings, and nothing else.
    pub fn of_race(race: RaceId) -> Self {
        Self { race: Some(race), standings: true, ..Self::new(1.0) }
    }

    /// Also watches the user's own and friends' boats, wherever they are.
    pub fn with_friends(self) -> Self {
        Self { friends: true, ..self }
    }

    /// Also watches the buoys in the circle.
    pub fn with_buoys(self) -> Self {
        Self { buoys: true, ..self }
    }

    /// Also watches the weather and the sea at the circle's centre.
    pub fn with_outlook(self) -> Self {
        Self { outlook: true, ..self }
    }

    /// The fixed centre, if one is given. Half of one is an error.
    pub fn centre(&self) -> Result<Option<LatLon>, PositionError> {
        match (self.lat, self.lon) {
            (Some(lat), Some(lon)) => LatLon::new(lat, lon).map(Some),
            (None, None) => Ok(None),
            _ => Err(PositionError::Syntax),
        }
    }
}

impl RawFix {
    /// Checks the position, and makes a fix. A speed or direction that cannot be one counts as not
    /// measured.
    pub fn fix(&self) -> Result<Fix, PositionError> {
        Ok(Fix::new(self.time, LatLon::new(self.lat, self.lon)?)
            .with_sog(self.sog_mps.and_then(Speed::try_from_mps))
            .with_cog(self.cog_deg.and_then(Bearing::try_from_degrees))
            .with_heading(self.heading_deg.and_then(Bearing::try_from_degrees))
            .with_readings(Readings::from_numbers(std::array::from_fn(|i| {
                *self.readings.get(i)?
            })))
            .with_pace(self.pace))
    }
}

impl From<&Fix> for RawFix {
    fn from(fix: &Fix) -> Self {
        Self {
            sog_mps: fix.sog.map(Speed::mps),
            cog_deg: fix.cog.map(Bearing::degrees),
            heading_deg: fix.heading.map(Bearing::degrees),
            readings: if fix.readings == Readings::default() {
                Vec::new()
            } else {
                fix.readings.numbers().into()
            },
            pace: Some(fix.pace).filter(|&pace| pace != 1.0),
            ..Self::new(fix.time, fix.position.lat(), fix.position.lon())
        }
    }
}
