//! The flags for what a relay gives to viewers: the bundle for browsers, the coast and tile servers.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use abeam_protocol::api::{ChartLayer, Credit};
use abeam_relay::{Bundle, Config};
use anyhow::{Context, Result, ensure};

const OPENSTREETMAP: &str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const OPENSEAMAP: &str = "https://tiles.openseamap.org/seamark/{z}/{x}/{y}.png";
const TERRARIUM: &str = "https://s3.amazonaws.com/elevation-tiles-prod/terrarium/{z}/{x}/{y}.png";

/// The URL of a server's tiles, or `off`.
#[derive(Debug, Clone)]
pub(crate) struct TileUrl(Option<String>);

impl FromStr for TileUrl {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_web = text.starts_with("http://") || text.starts_with("https://");
        match text {
            "off" => Ok(Self(None)),
            _ if is_web
                && ["{z}", "{x}", "{y}"].iter().all(|placeholder| text.contains(placeholder)) =>
            {
                Ok(Self(Some(text.into())))
            }
            _ => Err("expected off, or a URL with {z}, {x} and {y}"),
        }
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct ElevationArgs {
    /// Terrarium tiles for the heights of land, with {z}, {x} and {y}; or off [default: Mapzen's]
    #[arg(long, env = "ABEAM_ELEVATION_URL", value_name = "URL", default_value = TERRARIUM, hide_default_value = true)]
    elevation_url: TileUrl,
}

impl ElevationArgs {
    pub(crate) fn url(&self, is_offline: bool) -> Option<String> {
        self.elevation_url.0.clone().filter(|_| !is_offline)
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct SiteArgs {
    /// The viewer for browsers, as deploy/bundle builds it [default: the folder web beside this program]
    #[arg(long, env = "ABEAM_WEB", value_name = "FOLDER")]
    web: Option<PathBuf>,

    /// Tiles for the chart, with {z}, {x} and {y}; or off [default: OpenStreetMap's]
    #[arg(long, env = "ABEAM_CHART_URL", value_name = "URL", default_value = OPENSTREETMAP, hide_default_value = true)]
    chart_url: TileUrl,

    /// Whom to credit for those tiles, if not only OpenStreetMap's contributors
    #[arg(long, env = "ABEAM_CHART_CREDIT", value_name = "TEXT")]
    chart_credit: Option<String>,

    /// Tiles of seamarks to lay over them; or off [default: OpenSeaMap's]
    #[arg(long, env = "ABEAM_SEAMARK_URL", value_name = "URL", default_value = OPENSEAMAP, hide_default_value = true)]
    seamark_url: TileUrl,
}

impl SiteArgs {
    pub(crate) fn configure(
        &self,
        config: &mut Config,
        heights: &ElevationArgs,
        is_offline: bool,
    ) -> Result<()> {
        let beside_us = || Some(std::env::current_exe().ok()?.with_file_name("web"));
        if let Some(folder) =
            self.web.clone().or_else(|| beside_us().filter(|folder| folder.is_dir()))
        {
            let blame = || format!("cannot use {} as the viewer for browsers", folder.display());
            config.bundle = Some(Bundle::open(&folder).with_context(blame)?);
        }
        config.coast = Some(Arc::new(crate::coast::best_pack()?));
        config.elevation_url = heights.url(is_offline);

        let chart_credit = match &self.chart_credit {
            Some(text) => Credit::new(text, ""),
            None => Credit::new(
                "© OpenStreetMap contributors",
                "https://www.openstreetmap.org/copyright",
            ),
        };
        ensure!(!chart_credit.text.trim().is_empty(), "--chart-credit must not be empty");
        let seamark_credit = Credit::new("© OpenSeaMap", "https://www.openseamap.org");
        // There are no seamarks on a chart of a whole sea, so none are asked for.
        let layers =
            [(&self.chart_url, 0, 19, chart_credit), (&self.seamark_url, 9, 18, seamark_credit)];
        let layer = |(url, least, most, credit): (&TileUrl, _, _, _)| {
            Some(ChartLayer::new(url.0.as_ref()?, least, most, credit))
        };
        config.charts = layers.into_iter().filter(|_| !is_offline).filter_map(layer).collect();
        Ok(())
    }
}
