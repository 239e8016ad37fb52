//! The WebSocket stream: its messages, the relay's [`GroupEncoder`] and the client's [`Replica`].

mod buoys;
mod close;
mod codec;
mod downlink;
mod encoder;
mod race;
mod replica;
mod sample;
mod uplink;
mod weather;

pub use close::CloseCode;
pub use codec::DecodeError;
pub use downlink::*;
pub use encoder::GroupEncoder;
pub use race::{FleetWind, RaceMoment, RaceUpdate, Racer, ReplayWindow};
pub use replica::{Change, Replica, ReplicaError, Sighting};
pub use uplink::{AisTarget, Batch, Hello, Ping, RawFix, Uplink, Watch};
pub use weather::LocalWeather;

/// The version that this crate speaks. Additions do not change it: readers skip what is new to them.
pub const VERSION: u32 = 1;

/// The path of the stream's WebSocket on a relay.
pub const PATH: &str = "/api/v1/stream";

/// The former name of [`LocalWeather`].
#[deprecated(note = "renamed to `LocalWeather`")]
pub type Outlook = LocalWeather;
/// The former name of [`RawFix`].
#[deprecated(note = "renamed to `RawFix`")]
pub type Report = RawFix;
/// The former name of [`AisTarget`].
#[deprecated(note = "renamed to `AisTarget`")]
pub type Target = AisTarget;
/// The former name of [`GroupEntry`].
#[deprecated(note = "renamed to `GroupEntry`")]
pub type Entry = GroupEntry;
/// The former name of [`ReplayWindow`].
#[deprecated(note = "renamed to `ReplayWindow`")]
pub type Window = ReplayWindow;
/// The former name of [`RaceMoment`].
#[deprecated(note = "renamed to `RaceMoment`")]
pub type Moment = RaceMoment;
/// The former name of [`RaceUpdate`].
#[deprecated(note = "renamed to `RaceUpdate`")]
pub type RaceNews = RaceUpdate;
/// The former name of [`RouteUpdate`].
#[deprecated(note = "renamed to `RouteUpdate`")]
pub type RouteNews = RouteUpdate;

#[cfg(test)]
mod tests;
