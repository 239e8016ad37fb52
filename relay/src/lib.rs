//! The relay: the authority on who is where, and on who may know it.
//!
//! ```no_run
//! # async fn run() -> Result<(), Box<dyn std::error::Error>> {
//! use abeam_relay::{Config, Relay};
//!
//! let relay = Relay::start(Config::new("127.0.0.1:8470".parse()?, "club.db".parse()?)).await?;
//! println!("listening on {}", relay.url());
//! relay.shut_down().await;
//! # Ok(()) }
//! ```

mod access;
mod accounts;
mod alerts;
mod app;
mod attempts;
#[doc(hidden)]
pub mod bench;
mod bundle;
mod buoys;
mod checks;
mod clock;
mod cluster;
mod config;
mod darkroom;
mod door;
mod downloads;
mod error;
mod fleet;
mod http;
mod ingest;
mod live;
mod logbook;
mod metrics;
mod moderation;
mod paging;
mod regattas;
mod relations;
mod routes;
mod secrets;
mod server;
mod store;
mod stream;
mod throttle;
mod turns;
mod upkeep;
mod weather;
mod workers;

pub use bundle::Bundle;
pub use config::{Config, StoreLocation, StoreLocationError};
pub use server::{Relay, StartError};
pub use store::{Copied, StoreError, back_up, restore};
pub use weather::WeatherService;
