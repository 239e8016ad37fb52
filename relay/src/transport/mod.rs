//! What sets the relay to work: HTTP requests, WebSockets, other relays' messages and the clock.
//!
//! A transport reads the clock, turns its input into a call of a domain or a use case, and words the answer.

pub(crate) mod cluster_listener;
mod connection_limiter;
mod http;
pub(crate) mod listener;
pub(crate) mod state;
mod stream;
pub(crate) mod ticker;
pub(crate) mod trackers;
pub(crate) mod upkeep;
