//! The flags that every command with a picture shares.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use abeam_nav::coast::Pack;
use abeam_viewer::{Backdrop, Elevation, Options, OwnModel};
use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use crate::process::user_folder;
use crate::site::ElevationArgs;

#[derive(Debug, clap::Args)]
pub(crate) struct SceneryArgs {
    /// A glTF model to draw your boat as, here only
    #[arg(long, env = "ABEAM_BOAT_MODEL", value_name = "FILE")]
    boat_model: Option<PathBuf>,

    #[command(flatten)]
    pub heights: ElevationArgs,
}

/// The coast, the heights of the land, and the user's own boat model.
type Assets = (Option<Arc<Pack>>, Option<Elevation>, Option<Arc<OwnModel>>);

impl SceneryArgs {
    pub(crate) fn load(&self, is_offline: bool) -> Result<Assets> {
        let open = |path: &PathBuf| {
            OwnModel::open(path).with_context(|| format!("cannot use {}", path.display()))
        };
        let own_model = self.boat_model.as_ref().map(open).transpose()?.map(Arc::new);
        let elevation = self.heights.url(is_offline).map(|url| {
            let name = format!("heights-{}", hex::encode(&Sha256::digest(&url)[..4]));
            let mut elevation = Elevation::new(url);
            elevation.cache = user_folder("XDG_CACHE_HOME", ".cache").map(|cache| cache.join(name));
            elevation
        });
        Ok((Some(Arc::new(crate::coast::best_pack()?)), elevation, own_model))
    }

    pub(crate) fn configure(&self, options: &mut Options, is_offline: bool) -> Result<()> {
        (options.coast, options.elevation, options.own_model) = self.load(is_offline)?;
        options.state_folder =
            user_folder("XDG_STATE_HOME", ".local/state").map(|state| state.join("viewer"));
        options.tile_folder =
            user_folder("XDG_CACHE_HOME", ".cache").map(|cache| cache.join("charts"));
        options.outline_file = std::env::var_os("ABEAM_OUTLINE").map(PathBuf::from);
        options.is_offline = is_offline;
        Ok(())
    }
}

pub(crate) fn backdrop(path: &Path) -> Result<Backdrop> {
    let read = || anyhow::Ok(Backdrop::read(&crate::files::read_photo(path)?)?);
    read().with_context(|| format!("cannot use {} as a backdrop", path.display()))
}
