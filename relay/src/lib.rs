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
//!
//! Its layers are `transport`, `use_cases`, `domains` and `foundations`. Each uses only those after it.
//! `server` builds them all, and `docs/architecture.md` says what goes where.

#[doc(hidden)]
pub mod bench;
mod config;
mod domains;
mod foundations;
mod server;
#[cfg(test)]
mod tests;
mod transport;
mod use_cases;

pub use config::{Bundle, Config};
pub use domains::weather::WeatherService;
pub use foundations::store::{
    Copied, StoreError, StoreLocation, StoreLocationError, back_up, restore,
};
pub use server::{Relay, StartError};
