//! Tiles from a web server. A browser keeps them by itself. Natively they are kept on disk.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use abeam_nav::mercator::Tile;
use reqwest::{StatusCode, header};

const PATIENCE: Duration = Duration::from_secs(15);
/// A real tile is under 200 kB, so anything over this is refused.
const MOST_BYTES: u64 = 1 << 20;
/// A tile that has not been asked for in this long is thrown away.
const UNWANTED: Duration = Duration::from_hours(24 * 90);

#[derive(Debug, Clone)]
pub(crate) struct TileServer {
    http: reqwest::Client,
    /// The address of the tiles, with `{z}`, `{x}` and `{y}` in it.
    url: String,
    folder: Option<PathBuf>,
    /// How long a tile that is kept serves, before the server is asked whether it has changed.
    fresh_for: Duration,
}

impl TileServer {
    pub(crate) fn new(url: &str, folder: Option<PathBuf>, fresh_for: Duration) -> Option<Self> {
        let http = reqwest::Client::builder();
        // Public servers ask to be told who is calling. A browser does that with the page's
        // address.
        #[cfg(not(target_arch = "wasm32"))]
        let http = http.user_agent(concat!("Abeam/", env!("CARGO_PKG_VERSION")));
        let files =
            folder.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
        for file in files.filter(|file| age(file).is_some_and(|age| age > UNWANTED.max(fresh_for)))
        {
            let _ = fs::remove_file(file);
        }
        Some(Self { http: http.build().ok()?, url: url.into(), folder, fresh_for })
    }

    /// Returns a tile, or `None` if the server says that it has no such tile. Only what `decode`
    /// takes is used.
    pub(crate) async fn fetch<T>(
        &self,
        Tile { zoom, x, y }: Tile,
        decode: impl Fn(&[u8]) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let file = self.folder.as_ref().map(|folder| folder.join(format!("{zoom}-{x}-{y}.tile")));
        let kept = file
            .as_deref()
            .and_then(read)
            .filter(|tile| tile.bytes.is_empty() || decode(&tile.bytes).is_some());
        let parts = [("{z}", zoom.into()), ("{x}", x), ("{y}", y)];
        let url = parts
            .iter()
            .fold(self.url.clone(), |url, (name, number)| url.replace(name, &number.to_string()));
        let tile = match kept {
            Some(kept) if file.as_deref().and_then(age).is_some_and(|age| age < self.fresh_for) => {
                kept
            }
            kept => match self.ask(&url, kept.as_ref()).await {
                Ok(tile) => {
                    // A tile that cannot be kept is fetched again next time.
                    let _ = file.map(|file| write(&file, &tile));
                    tile
                }
                // With no signal, an old tile is better than none.
                Err(cause) => kept.ok_or(cause)?,
            },
        };
        match &tile.bytes[..] {
            [] => Ok(None),
            bytes => decode(bytes).map(Some).ok_or_else(|| "a tile cannot be read".into()),
        }
    }

    async fn ask(&self, url: &str, kept: Option<&CachedTile>) -> Result<CachedTile, String> {
        let cause = |error: reqwest::Error| error.without_url().to_string();
        let mut request = self.http.get(url).timeout(PATIENCE);
        if let Some(kept) = kept.filter(|tile| !tile.tag.is_empty()) {
            request = request.header(header::IF_NONE_MATCH, &kept.tag);
        }
        let reply = request.send().await.map_err(cause)?;
        match (reply.status(), kept) {
            (StatusCode::NOT_FOUND, _) => Ok(CachedTile::default()),
            (StatusCode::NOT_MODIFIED, Some(kept)) => Ok(kept.clone()),
            _ if reply.content_length() > Some(MOST_BYTES) => Err("a tile is too large".into()),
            _ => {
                let reply = reply.error_for_status().map_err(cause)?;
                let tag = reply.headers().get(header::ETAG).and_then(|value| value.to_str().ok());
                let tag = tag.unwrap_or_default().to_owned();
                Ok(CachedTile { tag, bytes: reply.bytes().await.map_err(cause)?.into() })
            }
        }
    }
}

/// On disk, a tile is its ETag on a line of its own and then its bytes.
#[derive(Debug, Clone, Default)]
struct CachedTile {
    tag: String,
    bytes: Vec<u8>,
}

fn read(file: &Path) -> Option<CachedTile> {
    let all = fs::read(file).ok()?;
    let (tag, bytes) = all.split_at(all.iter().position(|&byte| byte == b'\n')?);
    Some(CachedTile { tag: str::from_utf8(tag).ok()?.into(), bytes: bytes[1..].into() })
}

fn write(file: &Path, tile: &CachedTile) -> io::Result<()> {
    file.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(file, [tile.tag.as_bytes(), b"\n", &tile.bytes].concat())
}

fn age(file: &Path) -> Option<Duration> {
    Some(fs::metadata(file).ok()?.modified().ok()?.elapsed().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use abeam_testkit::WebService;

    use super::*;

    #[tokio::test]
    async fn a_tile_is_asked_for_once_while_it_is_fresh_and_serves_on_with_no_signal() {
        let service = WebService::start(|path| match path {
            "/3/1/2" => (200, b"sea".into()),
            _ => (404, b"no such tile".into()),
        });
        let folder = tempfile::tempdir().unwrap();
        let fetch = async |url: &str, fresh_for, x| {
            let url = format!("{url}/{{z}}/{{x}}/{{y}}");
            let server = TileServer::new(&url, Some(folder.path().into()), fresh_for).unwrap();
            server.fetch(Tile::new(3, x, 2), |bytes| Some(bytes.len())).await
        };
        for _ in 0..2 {
            assert_eq!(fetch(&service.url, Duration::MAX, 1).await, Ok(Some(3)));
            assert_eq!(fetch(&service.url, Duration::MAX, 2).await, Ok(None));
        }
        assert_eq!(service.requests().len(), 2);
        assert_eq!(fetch(&service.url, Duration::ZERO, 1).await, Ok(Some(3)));
        assert_eq!(service.requests().len(), 3);

        let failing = WebService::start(|_| (503, Vec::new())).url;
        assert_eq!(fetch(&failing, Duration::ZERO, 1).await, Ok(Some(3)));
        assert!(fetch(&failing, Duration::ZERO, 3).await.is_err());
    }
}
