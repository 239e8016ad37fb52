//! A scratch store with skippers in it, and a relay process on that.

use abeam_nav::{Bearing, LatLon};
use abeam_protocol::stream::Watch;
use abeam_relay::bench::{Scratch, Skipper};
use anyhow::{Result, anyhow};

use super::client::{Boat, Client};
use super::load::Load;
use super::server::Server;
use crate::bench::Store;

pub(crate) struct Harbour<'a> {
    store: &'a Store,
    database: String,
    pub skippers: Vec<Skipper>,
}

/// Where the peers' fleet sails.
pub(crate) fn berth(index: usize) -> LatLon {
    LatLon::new(41.35 + 1e-4 * index as f64, 2.2).unwrap_or_default()
}

pub(crate) fn spectators(count: usize) -> Vec<Client> {
    vec![Client { watch: Some(Watch::around(berth(100), 5000.0)), ..Client::default() }; count]
}

impl<'a> Harbour<'a> {
    pub(crate) async fn build(
        store: &'a Store,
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

    /// Each has a connection of its own.
    pub(crate) fn trackers(&self, hz: u64, place: impl Fn(usize) -> LatLon) -> Vec<Client> {
        let (period_ms, mut dice) = (1000 / hz as i64, fastrand::Rng::with_seed(1));
        let tracker = |(index, Skipper { boat, .. }): (usize, &Skipper)| {
            let (course, phase_ms) =
                (Bearing::from_degrees(37.0 * index as f64), dice.i64(0..period_ms));
            let boat = Boat {
                id: boat.id,
                key: boat.tracker_key.clone(),
                place: place(index),
                course,
                period_ms,
                phase_ms,
            };
            Client { boat: Some(boat), ..Client::default() }
        };
        self.skippers.iter().enumerate().map(tracker).collect()
    }

    /// A relay with the whole fleet reporting to it.
    pub(crate) async fn afloat(&self, tick_hz: u64, hz: u64) -> Result<(Server, Load)> {
        let relay = self.relay("127.0.0.1:0", tick_hz)?;
        let mut load = Load::on(&relay);
        load.add(self.trackers(hz, berth)).await?;
        Ok((relay, load))
    }

    /// Drops the database, however the work has ended.
    pub(crate) async fn clear_after(&self, outcome: Result<()>) -> Result<()> {
        let dropped =
            Scratch::destroy_named(&self.store.store.expose().parse()?, &self.database).await;
        outcome.and(dropped.map_err(|error| anyhow!(error)))
    }
}
