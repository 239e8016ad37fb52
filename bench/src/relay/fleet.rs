//! A scratch store with skippers in it, and a relay process on that.

use abeam_nav::{Bearing, LatLon};
use abeam_protocol::stream::Watch;
use abeam_relay::bench::{Scratch, Skipper};
use anyhow::{Result, anyhow};

use super::client::{LoadBoat, LoadClient};
use super::load::Load;
use super::server::Server;
use crate::StoreArgs;

/// Skippers with a boat each, in a scratch database.
pub(crate) struct TestFleet<'a> {
    store: &'a StoreArgs,
    database: String,
    pub skippers: Vec<Skipper>,
}

/// Where a boat starts, which is where that boat of the peers' fleet does.
pub(crate) fn start_place(index: usize) -> LatLon {
    LatLon::new(41.35 + 1e-4 * index as f64, 2.2).unwrap_or_default()
}

pub(crate) fn spectators(count: usize) -> Vec<LoadClient> {
    vec![
        LoadClient { watch: Some(Watch::around(start_place(100), 5000.0)), ..LoadClient::default() };
        count
    ]
}

impl<'a> TestFleet<'a> {
    pub(crate) async fn build(
        store: &'a StoreArgs,
        skippers: usize,
        is_public: fn(usize) -> bool,
    ) -> Result<Self> {
        let scratch = store.scratch().await?;
        let skippers =
            scratch.add_skippers(skippers, is_public).await.map_err(|error| anyhow!(error))?;
        Ok(Self { store, database: scratch.hand_over().await, skippers })
    }

    pub(crate) fn relay(&self, address: &str, tick_hz: u64) -> Result<Server> {
        let arguments = [
            "relay",
            "--listen",
            address,
            "--scratch",
            &self.database,
            "--tick-hz",
            &tick_hz.to_string(),
        ];
        Server::start(&arguments, self.store.store.expose())
    }

    /// A tracker for each boat, with a connection of its own.
    pub(crate) fn trackers(&self, hz: u64, place: impl Fn(usize) -> LatLon) -> Vec<LoadClient> {
        let (period_ms, mut random) = (1000 / hz as i64, fastrand::Rng::with_seed(1));
        let tracker = |(index, Skipper { boat, .. }): (usize, &Skipper)| {
            let (course, phase_ms) =
                (Bearing::from_degrees(37.0 * index as f64), random.i64(0..period_ms));
            let boat = LoadBoat {
                id: boat.id,
                key: boat.tracker_key.clone(),
                place: place(index),
                course,
                period_ms,
                phase_ms,
            };
            LoadClient { boat: Some(boat), ..LoadClient::default() }
        };
        self.skippers.iter().enumerate().map(tracker).collect()
    }

    /// Starts a relay with the whole fleet reporting to it.
    pub(crate) async fn start_reporting(&self, tick_hz: u64, hz: u64) -> Result<(Server, Load)> {
        let relay = self.relay("127.0.0.1:0", tick_hz)?;
        let mut load = Load::on(&relay);
        load.add(self.trackers(hz, start_place)).await?;
        Ok((relay, load))
    }

    /// Drops the database, however the work has ended.
    pub(crate) async fn clear_after(&self, outcome: Result<()>) -> Result<()> {
        let dropped =
            Scratch::destroy_named(&self.store.store.expose().parse()?, &self.database).await;
        outcome.and(dropped.map_err(|error| anyhow!(error)))
    }
}
