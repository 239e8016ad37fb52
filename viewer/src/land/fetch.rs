//! Getting Terrarium tiles in the background.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Duration;

use abeam_client::platform;
use abeam_nav::mercator::Tile;
use futures_util::StreamExt;
use tokio::sync::mpsc;

use super::relief;
use super::tile_server::TileServer;

const AT_ONCE: usize = 6;

/// Where real heights of land come from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Elevation {
    /// The address of the Terrarium tiles, with `{z}`, `{x}` and `{y}` in it.
    pub url: String,
    /// A folder to keep tiles in. They never change.
    pub cache: Option<PathBuf>,
}

impl Elevation {
    pub fn new(url: impl Into<String>) -> Self {
        Self { url: url.into(), cache: None }
    }
}

type ElevationResult = (Tile, Result<Vec<f32>, String>);

#[derive(Debug)]
pub(super) struct ElevationFetcher {
    requests: mpsc::UnboundedSender<Tile>,
    arrivals: mpsc::UnboundedReceiver<ElevationResult>,
    asked: HashSet<Tile>,
    awaited: usize,
    has_warned: bool,
}

impl ElevationFetcher {
    pub(super) fn start(source: Elevation) -> Self {
        let (requests, mut wanted) = mpsc::unbounded_channel();
        let (deliver, arrivals) = mpsc::unbounded_channel();
        platform::spawn(async move {
            let Some(server) = TileServer::new(&source.url, source.cache, Duration::MAX) else {
                return;
            };
            let server = &server;
            let deliver = &deliver;
            let tiles = futures_util::stream::poll_fn(|context| wanted.poll_recv(context));
            let fetch = |tile| async move {
                let heights = server.fetch(tile, relief::decode).await;
                drop(deliver.send((
                    tile,
                    heights.and_then(|heights| heights.ok_or("a tile is missing".into())),
                )));
            };
            tiles.for_each_concurrent(AT_ONCE, fetch).await;
        });
        Self { requests, arrivals, asked: HashSet::new(), awaited: 0, has_warned: false }
    }

    /// Asks for a tile. Each is tried only once, until [`ElevationFetcher::forget`].
    pub(super) fn ask(&mut self, tile: Tile) {
        self.awaited += usize::from(self.asked.insert(tile) && self.requests.send(tile).is_ok());
    }

    pub(super) fn forget(&mut self) {
        self.asked.clear();
    }

    /// Returns a tile that has come, if any has.
    pub(super) fn try_next(&mut self) -> Option<(Tile, Vec<f32>)> {
        loop {
            let arrival = self.arrivals.try_recv().ok()?;
            if let Some(tile) = self.take(arrival) {
                return Some(tile);
            }
        }
    }

    /// Waits for a tile. Returns `None` once every tile that was asked for has come or failed.
    pub(super) async fn next(&mut self) -> Option<(Tile, Vec<f32>)> {
        while self.awaited > 0 {
            let arrival = self.arrivals.recv().await?;
            if let Some(tile) = self.take(arrival) {
                return Some(tile);
            }
        }
        None
    }

    fn take(&mut self, (tile, outcome): ElevationResult) -> Option<(Tile, Vec<f32>)> {
        self.awaited -= 1;
        if let Err(cause) = &outcome
            && !std::mem::replace(&mut self.has_warned, true)
        {
            tracing::warn!(cause, "heights of land are made up where they cannot be fetched");
        }
        Some((tile, outcome.ok()?))
    }
}
