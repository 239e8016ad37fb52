//! What each release offered and stored must keep working: its routes, its flags and its stores.
//!
//! `tests/releases` has a folder for each release, which `record` made. `tests/rust-api` checks the
//! public Rust items against the same folders.

mod flags;
mod program;
mod promises;
mod record;
mod routes;
mod sample_club;
mod snapshot;
mod stores;

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The folder of what one release offered and stored.
struct Release(PathBuf);

impl Release {
    /// The releases that are recorded in the repository.
    fn committed() -> Vec<Self> {
        Self::all_in("tests/releases")
    }

    /// The releases whose larger stores, with real tracks, are kept beside the checkout.
    fn shared() -> Vec<Self> {
        Self::all_in("../shared/released")
    }

    fn all_in(folder: &str) -> Vec<Self> {
        let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
        let paths = entries.map(|entry| entry.unwrap().path());
        let releases: Vec<_> = paths.filter(|path| path.is_dir()).map(Self).collect();
        assert!(!releases.is_empty(), "{folder} has no releases");
        releases
    }

    /// Reads the file that has this name with `.gz` after it.
    fn read(&self, name: &str) -> Vec<u8> {
        let path = self.0.join(format!("{name}.gz"));
        let file = std::fs::File::open(&path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        let mut bytes = Vec::new();
        GzDecoder::new(file).read_to_end(&mut bytes).unwrap();
        bytes
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let file = std::fs::File::create(self.0.join(format!("{name}.gz"))).unwrap();
        let mut encoder = GzEncoder::new(file, Compression::best());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap();
    }

    fn read_json<T: DeserializeOwned>(&self, name: &str) -> T {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    fn write_json(&self, name: &str, value: &impl Serialize) {
        self.write(name, &serde_json::to_vec_pretty(value).unwrap());
    }

    /// Fails the test if anything is broken, and lists all that is.
    #[track_caller]
    fn assert_kept(&self, broken: &[String]) {
        assert!(broken.is_empty(), "{} no longer holds:\n{}", self.0.display(), broken.join("\n"));
    }
}
