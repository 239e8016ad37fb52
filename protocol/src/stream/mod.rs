//! The WebSocket stream: its messages, the relay's [`GroupEncoder`] and the client's [`Replica`].

mod buoys;
mod close;
mod codec;
mod downlink;
mod encoder;
mod outlook;
mod race;
mod replica;
mod sample;
mod uplink;

pub use close::CloseCode;
pub use codec::DecodeError;
pub use downlink::*;
pub use encoder::GroupEncoder;
pub use outlook::Outlook;
pub use race::{FleetWind, Moment, RaceNews, Racer, Window};
pub use replica::{Change, Replica, ReplicaError, Sighting};
pub use uplink::{Batch, Hello, Ping, Report, Target, Uplink, Watch};

/// The version that this crate speaks. Additions do not change it: readers skip what is new to them.
pub const VERSION: u32 = 1;

pub const PATH: &str = "/api/v1/stream";

#[cfg(test)]
mod tests;
