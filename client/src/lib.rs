//! Talking to an Abeam relay: typed calls with [`Api`], the live picture with [`Stream`], and
//! sending positions with [`Feed`] or, so that they outlive a crash, with [`DurableFeed`].
//!
//! ```no_run
//! # async fn run() -> Result<(), Box<dyn std::error::Error>> {
//! use abeam_client::{Event, Identity, Stream};
//! use abeam_protocol::stream::Watch;
//!
//! let mut stream = Stream::open(&"http://127.0.0.1:8470".parse()?, Identity::default());
//! stream.watch(Watch::around("41.37,2.21".parse()?, 5000.0));
//! loop {
//!     if let Event::Changed(_) = stream.next().await? {
//!         println!("{} boats in sight", stream.replica().boats().count());
//!     }
//! }
//! # }
//! ```

#![warn(missing_docs)]

mod api;
mod backoff;
mod circle;
mod clock;
mod connection;
mod feed;
pub mod platform;
mod playback;
mod relay_url;
#[cfg(not(target_arch = "wasm32"))]
pub mod sources;
mod stream;

pub use api::{Api, ApiError, BuoyQuery, BuoySelection, TripQuery};
pub use circle::{CircleEvent, CircleFilter};
pub use clock::Clock;
pub use feed::{DurableFeed, Feed, FeedEvent, FeedStatus, FixStore, KeyValueSpool, KeyValueStore};
#[cfg(not(target_arch = "wasm32"))]
pub use feed::{Spool, SpoolError};
pub use playback::{Playback, PlaybackError};
pub use relay_url::{RelayOrLink, RelayUrl, RelayUrlError};
pub use stream::{Event, Identity, Refusal, Stream};

/// The former name of [`TripQuery`].
#[deprecated(note = "renamed to `TripQuery`")]
pub type Telling = TripQuery;
/// The former name of [`CircleFilter`].
#[deprecated(note = "renamed to `CircleFilter`")]
pub type Lookout = CircleFilter;
/// The former name of [`CircleEvent`].
#[deprecated(note = "renamed to `CircleEvent`")]
pub type Report = CircleEvent;
/// The former name of [`BuoySelection`].
#[deprecated(note = "renamed to `BuoySelection`")]
pub type Buoys = BuoySelection;
