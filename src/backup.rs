//! Copying a store to a file, and back into either kind of store.

use std::path::PathBuf;

use abeam_protocol::Secret;
use abeam_relay::{Copied, StoreLocation};
use anyhow::{Context, Result};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The backup
    file: PathBuf,

    /// An SQLite file, or a mongodb:// URL
    #[arg(long, env = "ABEAM_STORE", hide_env_values = true, default_value = "abeam.db")]
    store: Secret,
}

impl Args {
    fn store(&self) -> Result<StoreLocation> {
        self.store.expose().parse().context("--store")
    }
}

pub(crate) async fn back_up(args: Args) -> Result<()> {
    let (store, file) = (args.store()?, args.file.display());
    let copied = abeam_relay::back_up(&store, &args.file).await;
    println!(
        "{} are in {file}",
        summary(copied.with_context(|| format!("cannot back up {store}"))?)
    );
    Ok(())
}

pub(crate) async fn restore(args: Args) -> Result<()> {
    let (store, file) = (args.store()?, args.file.display());
    let copied = abeam_relay::restore(&args.file, &store).await;
    println!(
        "{} are in {store}",
        summary(copied.with_context(|| format!("cannot restore {file} into {store}"))?)
    );
    Ok(())
}

fn summary(Copied { records, pictures, fixes, .. }: Copied) -> String {
    format!("{records} records, {pictures} pictures and {fixes} fixes")
}
