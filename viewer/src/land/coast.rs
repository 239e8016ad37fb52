//! Where the shoreline comes from: a pack at hand, or a relay's, a tile at a time.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use abeam_client::{Api, platform};
use abeam_nav::coast::{Pack, Ring, TileId};
use parking_lot::Mutex;

const RETRY: Duration = Duration::from_secs(15);

/// A tile is `None` while it is on its way. Even the whole world's tiles are only a few megabytes.
type CoastTiles = Arc<Mutex<HashMap<TileId, Option<Vec<u8>>>>>;

/// Where the shoreline comes from. Clones share what has been fetched.
#[derive(Debug, Clone)]
pub(crate) enum CoastSource {
    Pack(Arc<Pack>),
    Relay(Api, CoastTiles),
}

impl CoastSource {
    pub(crate) fn of_relay(api: &Api) -> Self {
        Self::Relay(api.with_token(None), CoastTiles::default())
    }

    /// Whether all these tiles are here. Any that are not are sent for.
    pub(crate) fn has(&self, ids: impl IntoIterator<Item = TileId>) -> bool {
        let Self::Relay(api, tiles) = self else { return true };
        let mut here = tiles.lock();
        let mut has_all = true;
        for id in ids {
            let send_for = || {
                platform::spawn(fetch(api.clone(), id, Arc::clone(tiles)));
                None
            };
            has_all &= here.entry(id).or_insert_with(send_for).is_some();
        }
        has_all
    }

    /// Returns the rings of land in a tile. A tile that is not here, or is damaged, has none.
    pub(crate) fn land(&self, id: TileId) -> Vec<Ring> {
        let land = match self {
            Self::Pack(pack) => pack.tile(id),
            Self::Relay(_, tiles) => match tiles.lock().get(&id) {
                Some(Some(tile)) if !tile.is_empty() => id.land(tile),
                _ => Ok(Vec::new()),
            },
        };
        land.inspect_err(|error| tracing::warn!(%error, "there will be no coast here"))
            .unwrap_or_default()
    }
}

async fn fetch(api: Api, id: TileId, tiles: CoastTiles) {
    match api.coast(id).await {
        Ok(tile) => drop(tiles.lock().insert(id, Some(tile))),
        Err(error) if error.status() == Some(404) => {
            drop(tiles.lock().insert(id, Some(Vec::new())))
        }
        Err(_) => {
            platform::sleep(RETRY).await;
            tiles.lock().remove(&id);
        }
    }
}
