//! From a client to the relay: one message in each WebSocket frame.

use abeam_nav::{Bearing, Fix, LatLon, PositionError, Readings, Speed, Time};

use super::codec::{self, DecodeError, messages, records};
use crate::{BoatId, RaceId, Secret};

messages! {
    pub enum Uplink {
        Hello(Hello) = 0,
        Ping(Ping) = 1,
        Watch(Watch) = 2,
        Fixes(Batch) = 3,
        Vessel(AisTarget) = 4,
        ..
    }
}

impl Uplink {
    pub fn encode(&self) -> Vec<u8> {
        codec::encode(self)
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        codec::decode(bytes)
    }
}

records! {
    /// The first message of every connection.
    pub struct Hello {
        pub version: u32,
        ..
        /// A session's or a share link's. With none, only what is public is seen.
        pub token: Option<Secret>,
        /// Needed to send fixes.
        pub tracker_key: Option<Secret>,
    }

    pub struct Ping {
        /// Any number. The pong repeats it.
        pub nonce: u64,
        ..
    }

    /// What to stream. It replaces the previous watch.
    pub struct Watch {
        pub radius_m: f64,
        ..
        pub lat: Option<f64>,
        pub lon: Option<f64>,
        /// The circle moves with this boat for as long as the user may see it.
        pub follow: Option<BoatId>,
        /// Also stream the user's own and friends' boats, wherever they are.
        pub friends: bool,
        /// Also stream the buoys in the circle.
        pub buoys: bool,
        /// Also stream the weather and the sea at the circle's centre.
        pub outlook: bool,
        /// Also stream this race's boats, as late as its delay makes them.
        pub race: Option<RaceId>,
        /// Also stream its standings.
        pub standings: bool,
    }

    pub struct Batch {
        /// Any number. The answer repeats it.
        pub id: u64,
        pub reports: Vec<RawFix>,
        ..
    }

    /// A fix as it was sent, not yet checked.
    pub struct RawFix {
        pub time: Time,
        pub lat: f64,
        pub lon: f64,
        ..
        pub sog_mps: Option<f64>,
        pub cog_deg: Option<f64>,
        pub heading_deg: Option<f64>,
        /// As in [`Readings::numbers`].
        pub readings: Vec<Option<f64>>,
        /// For a recording that is played so many times as fast as it was sailed.
        pub pace: Option<f64>,
    }

    /// A vessel that the boat has heard by AIS. It is shown as of when this comes.
    pub struct AisTarget {
        pub mmsi: u32,
        ..
        pub name: Option<String>,
        pub report: Option<RawFix>,
    }
}

impl Watch {
    pub fn around(centre: LatLon, radius_m: f64) -> Self {
        Self { lat: Some(centre.lat()), lon: Some(centre.lon()), ..Self::new(radius_m) }
    }

    pub fn following(boat: BoatId, radius_m: f64) -> Self {
        Self { follow: Some(boat), ..Self::new(radius_m) }
    }

    /// Its boats and its standings, and nothing else.
    pub fn of_race(race: RaceId) -> Self {
        Self { race: Some(race), standings: true, ..Self::new(1.0) }
    }

    pub fn with_friends(self) -> Self {
        Self { friends: true, ..self }
    }

    pub fn with_buoys(self) -> Self {
        Self { buoys: true, ..self }
    }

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
    /// A speed or direction that cannot be one counts as not measured.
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
