//! The flags that every command with a picture shares.

use std::path::PathBuf;
use std::sync::Arc;

use abeam_nav::coast::Pack;
use abeam_viewer::{Elevation, Options, OwnModel};
use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};

use crate::process::user_folder;

#[derive(Debug, clap::Args)]
pub struct Scenery {
    /// A glTF model to draw your boat as, here only
    #[arg(long, env = "ABEAM_BOAT_MODEL", value_name = "FILE")]
    boat_model: Option<PathBuf>,

    /// Terrarium tiles for the heights of land, with {z}, {x} and {y}; or off [default: Mapzen's]
    #[arg(long, env = "ABEAM_ELEVATION_URL", value_name = "URL")]
    elevation_url: Option<String>,
}

type Loaded = (Option<Arc<Pack>>, Option<Elevation>, Option<Arc<OwnModel>>);

impl Scenery {
    pub fn load(&self, is_offline: bool) -> Result<Loaded> {
        let open = |path: &PathBuf| {
            OwnModel::open(path).with_context(|| format!("cannot use {}", path.display()))
        };
        let own_model = self.boat_model.as_ref().map(open).transpose()?.map(Arc::new);
        let url = self.elevation_url.as_deref().unwrap_or(Elevation::TERRARIUM);
        let is_template =
            url.starts_with("http") && ["{z}", "{x}", "{y}"].iter().all(|it| url.contains(it));
        ensure!(
            is_template || url == "off",
            "--elevation-url must be off, or a URL with {{z}}, {{x}} and {{y}}"
        );
        let elevation = (is_template && !is_offline).then(|| {
            let (mut elevation, name) =
                (Elevation::new(url), hex::encode(&Sha256::digest(url)[..4]));
            elevation.cache = user_folder("XDG_CACHE_HOME", ".cache")
                .map(|it| it.join(format!("heights-{name}")));
            elevation
        });
        Ok((Some(Arc::new(crate::coast::best_pack()?)), elevation, own_model))
    }

    pub fn furnish(&self, options: &mut Options, is_offline: bool) -> Result<()> {
        (options.coast, options.elevation, options.own_model) = self.load(is_offline)?;
        Ok(())
    }
}
