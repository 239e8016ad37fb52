//! Where the shoreline comes from: a pack at hand, or a relay's, a tile at a time.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use abeam_client::{Api, platform};
use abeam_nav::coast::{Pack, Ring, TileId};
use parking_lot::Mutex;

const RETRY: Duration = Duration::from_secs(15);

/// Each is `None` while it is on its way. Even the whole world's are only a few megabytes.
type Excerpts = Arc<Mutex<HashMap<TileId, Option<Vec<u8>>>>>;

/// Clones share what has been fetched.
#[derive(Debug, Clone)]
pub enum Coast {
    Pack(Arc<Pack>),
    Relay(Api, Excerpts),
}

impl Coast {
    pub fn of_relay(api: &Api) -> Self {
        Self::Relay(api.with_token(None), Excerpts::default())
    }

    /// Whether all are here. Any that are not are sent for.
    pub fn has(&self, ids: impl IntoIterator<Item = TileId>) -> bool {
        let Self::Relay(api, excerpts) = self else { return true };
        let (mut here, mut has_all) = (excerpts.lock(), true);
        for id in ids {
            let send_for = || {
                platform::spawn(fetch(api.clone(), id, Arc::clone(excerpts)));
                None
            };
            has_all &= here.entry(id).or_insert_with(send_for).is_some();
        }
        has_all
    }

    /// A tile that is not here, or is damaged, has none.
    pub fn land(&self, id: TileId) -> Vec<Ring> {
        let land = match self {
            Self::Pack(pack) => pack.tile(id),
            Self::Relay(_, excerpts) => match excerpts.lock().get(&id) {
                Some(Some(excerpt)) if !excerpt.is_empty() => id.land(excerpt),
                _ => Ok(Vec::new()),
            },
        };
        land.inspect_err(|error| tracing::warn!(%error, "there will be no coast here"))
            .unwrap_or_default()
    }
}

async fn fetch(api: Api, id: TileId, excerpts: Excerpts) {
    match api.coast(id).await {
        Ok(excerpt) => drop(excerpts.lock().insert(id, Some(excerpt))),
        Err(error) if error.status() == Some(404) => {
            drop(excerpts.lock().insert(id, Some(Vec::new())))
        }
        Err(_) => {
            platform::sleep(RETRY).await;
            excerpts.lock().remove(&id);
        }
    }
}
