//! Real servers for tests. Each runs as a child process, and stops when it is dropped.

#![expect(clippy::panic, clippy::unwrap_used, reason = "a test fails by panicking")]

mod chromium;
mod isolation;
mod mongod;
mod nats;
mod process;
mod proxy;
mod web;
mod xvfb;

use std::path::{Path, PathBuf};

pub use chromium::Chromium;
pub use isolation::ran_in_isolation;
pub use mongod::Mongod;
pub use nats::Nats;
pub use process::{PATIENCE, Process, eventually, free_port};
pub use proxy::{Mishap, MongoProxy};
pub use web::WebService;
pub use xvfb::Xvfb;

/// A file among the real recordings, which are kept beside the checkout.
pub fn shared_data(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data").join(path)
}

fn is_root() -> bool {
    std::process::Command::new("id").arg("-u").output().unwrap().stdout == b"0\n"
}
