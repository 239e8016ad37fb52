//! Getting Terrarium tiles in the background, and keeping them on disk.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Duration;

use abeam_client::platform;
use futures_util::StreamExt;
use tokio::sync::mpsc;

use super::relief::{self, Tile};

const AT_ONCE: usize = 6;
const PATIENCE: Duration = Duration::from_secs(10);
/// A tile is under 200 kB.
const MOST_BYTES: u64 = 1 << 20;

/// Where real heights of land come from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Elevation {
    /// With `{z}`, `{x}` and `{y}` in it.
    pub url: String,
    /// A folder to keep tiles in. They never change.
    pub cache: Option<PathBuf>,
}

impl Elevation {
    pub const TERRARIUM: &str =
        "https://s3.amazonaws.com/elevation-tiles-prod/terrarium/{z}/{x}/{y}.png";

    pub fn new(url: impl Into<String>) -> Self {
        Self { url: url.into(), cache: None }
    }

    async fn load(
        &self,
        http: &reqwest::Client,
        Tile { zoom, x, y }: Tile,
    ) -> Result<Vec<f32>, String> {
        let file = self.cache.as_ref().map(|folder| folder.join(format!("{zoom}-{x}-{y}.png")));
        if let Some(heights) = file.as_ref().and_then(|it| relief::decode(&std::fs::read(it).ok()?))
        {
            return Ok(heights);
        }
        let parts = [("{z}", zoom.into()), ("{x}", x), ("{y}", y)];
        let url = parts
            .iter()
            .fold(self.url.clone(), |url, (name, it)| url.replace(name, &it.to_string()));
        let cause = |error: reqwest::Error| error.without_url().to_string();
        let response = http.get(url).timeout(PATIENCE).send().await;
        let response = response.and_then(reqwest::Response::error_for_status).map_err(cause)?;
        if response.content_length() > Some(MOST_BYTES) {
            return Err("a tile is too large".into());
        }
        let png = response.bytes().await.map_err(cause)?;
        let heights = relief::decode(&png).ok_or("a tile is not a Terrarium PNG")?;
        if let Some((folder, file)) = self.cache.as_ref().zip(file) {
            // A tile that cannot be kept is fetched again next time.
            let _ = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(file, png));
        }
        Ok(heights)
    }
}

type Arrival = (Tile, Result<Vec<f32>, String>);

#[derive(Debug)]
pub struct Fetcher {
    requests: mpsc::UnboundedSender<Tile>,
    arrivals: mpsc::UnboundedReceiver<Arrival>,
    asked: HashSet<Tile>,
    awaited: usize,
    has_warned: bool,
}

impl Fetcher {
    pub fn start(source: Elevation) -> Self {
        let ((requests, mut wanted), (deliver, arrivals)) =
            (mpsc::unbounded_channel(), mpsc::unbounded_channel());
        platform::spawn(async move {
            let Ok(http) = reqwest::Client::builder().build() else { return };
            let (source, http, deliver) = (&source, &http, &deliver);
            let tiles = futures_util::stream::poll_fn(|context| wanted.poll_recv(context));
            let fetch =
                |tile| async move { drop(deliver.send((tile, source.load(http, tile).await))) };
            tiles.for_each_concurrent(AT_ONCE, fetch).await;
        });
        Self { requests, arrivals, asked: HashSet::new(), awaited: 0, has_warned: false }
    }

    /// Each tile is tried once, until [`Fetcher::forget`].
    pub fn ask(&mut self, tile: Tile) {
        self.awaited += usize::from(self.asked.insert(tile) && self.requests.send(tile).is_ok());
    }

    pub fn forget(&mut self) {
        self.asked.clear();
    }

    /// `None` once every tile that was asked for has come or failed. Safe to cancel.
    pub async fn next(&mut self) -> Option<(Tile, Vec<f32>)> {
        while self.awaited > 0 {
            let (tile, outcome) = self.arrivals.recv().await?;
            self.awaited -= 1;
            match outcome {
                Ok(heights) => return Some((tile, heights)),
                Err(cause) if !std::mem::replace(&mut self.has_warned, true) => {
                    tracing::warn!(
                        cause,
                        "heights of land are made up where they cannot be fetched"
                    );
                }
                Err(_) => {}
            }
        }
        None
    }
}
